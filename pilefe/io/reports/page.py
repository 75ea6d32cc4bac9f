"""What the HTML pages share: the templates, and numbers laid out to fit a printed page."""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from math import ceil
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from pilefe import __version__
from pilefe.arrays import Array
from pilefe.formatting import significant

ROWS, COLUMNS = 40, 10  # what a printed page holds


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
    environment.filters["css"] = lambda text: "".join(f"\\{ord(letter):06x}" for letter in text)  # so it stays text
    environment.globals.update(ROWS=ROWS, version=__version__)
    return environment


def written(table: dict[str, Array], aligned: bool = True, digits: int = 4) -> list[list[tuple[str, ...]]]:
    """Tables that fit a page, each with the first column, and with its headings as the first row."""
    columns = []
    for heading, values in table.items():
        cells = _aligned(values, heading.endswith("[-]"), digits) if aligned else [significant(each) for each in values]
        name = heading.replace("_", " ")
        columns.append([name[0].upper() + name[1:], *np.where(np.isnan(values), "", cells).tolist()])
    first, *rest = columns
    across = ceil(len(rest) / ceil(len(rest) / (COLUMNS - 1))) if rest else 1
    return [list(zip(first, *rest[at : at + across], strict=True)) for at in range(0, len(rest), across)]


def by_page(table: Sequence[Sequence[str]]) -> list[list[Sequence[str]]]:
    """In parts that are short enough not to be folded, each with the headings."""
    headings, *rows = table
    each = ceil(len(rows) / ceil(len(rows) / ROWS))
    return [[headings, *rows[at : at + each]] for at in range(0, len(rows), each)]


def _aligned(values: Array, is_ratio: bool, digits: int) -> list[str]:
    """With so many digits of the largest value, so that the points line up and round-off does not show."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    whole = not largest or (is_ratio and (values == np.round(values)).all())
    decimals = 0 if whole else max(0, (2 if is_ratio else digits - 1) - int(np.floor(np.log10(largest * (1 + 1e-9)))))
    return [format(value, f"z,.{decimals}f" if decimals < 10 else "z.3e") for value in values]
