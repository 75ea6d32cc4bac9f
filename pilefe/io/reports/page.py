"""What the HTML pages share: the templates, and inputs and tables laid out to fit a printed page."""

import re
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from pilefe import __version__
from pilefe.arrays import Array
from pilefe.formatting import significant
from pilefe.inputs import Input, Named
from pilefe.io.display import Units
from pilefe.io.summaries.listing import Entry, listing
from pilefe.results.records import LoadPath

ROWS, COLUMNS = 40, 10  # what a printed page holds


class Block(NamedTuple):
    """The inputs of one kind: a single table of keys, or numbered rows with a column for each key."""

    title: str
    columns: dict[str, Entry]
    rows: list[tuple[str, dict[str, Entry]]]


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("pilefe.io.reports", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["png"] = lambda data: f"data:image/png;base64,{b64encode(data).decode()}"
    environment.filters["entry_text"] = _entry_text
    environment.globals.update(ROWS=ROWS, version=__version__)
    return environment


def input_blocks(case: Input, units: Units, held: bool = False) -> list[Block]:
    groups = defaultdict(list)
    for prefix, part, entries in listing(case, units, held):
        numbers, title = re.findall(r"\.(\d+)\b", prefix), re.sub(r"\.\d+\b", "", prefix).rstrip(".")
        if title:  # the case's own key is the page's heading
            groups[title, type(part)].append((".".join(numbers), {entry.key: entry for entry in entries}))
    blocks = []
    for (title, _), rows in groups.items():
        columns = {key: entry for _, row in rows for key, entry in row.items()}
        if rows[0][0] and "model" in columns:
            title += f": {columns.pop('model').values[0]}"
        blocks.append(Block(title, columns, rows))
    return blocks


def _entry_text(entry: Entry) -> str:
    texts = [_value_text(value) for value in entry.values]
    return f"[{'; '.join(texts)}]" if len(texts) > 1 else "".join(texts) or "left out"


def _value_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return significant(value, 6) if isinstance(value, float) else str(value)


def written(table: dict[str, Array]) -> list[list[tuple[str, ...]]]:
    """Tables that fit a page, each with the first column, and with its headings as the first row.

    A column has five digits of its largest value, so that the points line up and round-off does not show.
    """
    columns = []
    for heading, values in table.items():
        largest = np.abs(values[np.isfinite(values)]).max(initial=0)
        whole = not largest or (heading.endswith("[-]") and (values == np.round(values)).all())
        decimals = 0 if whole else max(0, (2 if heading.endswith("[-]") else 4) - int(np.floor(np.log10(largest))))
        form = f"z,.{decimals}f" if decimals < 10 else "z.3e"
        columns.append([heading.replace("_", " "), *("" if np.isnan(v) else format(v, form) for v in values)])
    first, *rest = columns
    across = ceil(len(rest) / ceil(len(rest) / (COLUMNS - 1)))
    return [list(zip(first, *rest[at : at + across], strict=True)) for at in range(0, len(rest), across)]


def sources(case: Input) -> Iterator[tuple[str, str, str, str]]:
    for kind in dict.fromkeys(type(part) for _, part in case.parts() if isinstance(part, Named)):
        yield kind.name, kind.__doc__ or "", kind.source or "not given", kind.valid_for or "not given"


def listed_steps(path: LoadPath, *also: int) -> Array:
    """A page of evenly spread steps, and the end of every stage."""
    evenly = np.linspace(0, len(path.H) - 1, ROWS).round().astype(int)
    return np.unique([*evenly, *np.flatnonzero(np.diff(path.stage, append=-1)), *also])
