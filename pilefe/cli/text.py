"""Results as a few lines of text."""

import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pilefe.analysis.solve import AnyResult
from pilefe.cli.common import Outcome, writer
from pilefe.io.display import Units
from pilefe.io.pile_forces import at_their_worst
from pilefe.io.summaries import space
from pilefe.io.summaries.pile import figures, with_trust
from pilefe.io.summaries.verdict import check_rows
from pilefe.results.space.result import SpaceGroupResult

if TYPE_CHECKING:
    from pilefe.study import LoadCaseResults


def outcome_of(result: AnyResult, units: str = "si") -> Outcome:
    def text() -> str:
        checks = check_rows(result, Units(units)) if result.case._is_checked else []
        lines = [describe(result, figures(result, Units(units)) + checks, units)]
        if isinstance(result, SpaceGroupResult):
            peaks = at_their_worst([result]) if result.time_histories else None
            lines += ["", *columns(space.pile_table(result, Units(units), peaks)), f"  {space.STARS}"]
            lines += ["  These are the peaks in time."] if peaks else []
        return "\n".join(lines)

    return Outcome(result.summary(), text, writer(result, units))


def outcome_of_load_cases(found: "LoadCaseResults", units: str = "si") -> Outcome:
    def text() -> str:
        from pilefe.io.summaries.load_cases import comparison, overall

        each, show = [outcome_of(result, units).text() for result in found.results.values()], Units(units)
        side_by_side = "\n".join([*columns(comparison(found.results, show)), *labelled(overall(found, show))])
        return "\n\n".join([f"{len(each)} load case{'s' if len(each) > 1 else ''}", *each, side_by_side])

    return Outcome(found.summary(), text, writer(found, units))


def outcome_about(
    result: AnyResult, data: dict[str, Any], rows: list[tuple[str, str]], units: str, write: Callable[[Path], None]
) -> Outcome:
    """Of an analysis that rests on a result, and can be trusted as far as that can."""
    trust = {name: getattr(result, name) for name in ("warnings", "elements", "error_estimate")}
    data = {"status": "converged", "message": ""} | trust | data
    return Outcome(data, lambda: describe(result, rows, units, status=False), write)


def describe(result: AnyResult, rows: list[tuple[str, str]], units: str, status: bool = True) -> str:
    """The title, the rows, and how far the result can be trusted."""
    return "\n".join([result.case.title, *labelled(with_trust(result, rows, Units(units), status))])


def labelled(rows: list[tuple[str, str]]) -> list[str]:
    return [textwrap.fill(text, 100, initial_indent=f"  {name:18} ", subsequent_indent=" " * 21) for name, text in rows]


def columns(table: Sequence[Sequence[str]]) -> list[str]:
    """A table whose first row is headings. Their units go on a second line, to keep it narrow."""
    names, _, units = zip(*(heading.partition(" [") for heading in table[0]), strict=True)
    return aligned([names, [unit and f"[{unit}" for unit in units], *table[1:]])


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [2 + max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return ["".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]
