"""A group's report."""

from collections.abc import Mapping

import numpy as np

from pilefe.io.display import Units
from pilefe.io.group_tables import path_table, shares_table
from pilefe.io.reports.page import input_blocks, listed_steps, render, sources, written
from pilefe.io.summaries.group import figures
from pilefe.io.summaries.rows import with_trust
from pilefe.results.group_result import GroupResult

_AASHTO = (
    "p-multipliers",
    "By row and spacing, straight between 3 and 5 widths",
    "AASHTO LRFD Table 10.7.2.4-1",
    "vertical piles",
)


def group_html(result: GroupResult, pictures: Mapping[str, bytes], units: str) -> str:
    show, plain, steps = Units(units), Units(units, millimetres=False), listed_steps(result.path)
    blocks = input_blocks(result.case, plain)
    del next(block for block in blocks if block.title == "pile").columns["head"]  # each row has its own
    return render(
        "group.html",
        result=result,
        units=units,
        summary=with_trust(result, figures(result, show), show),
        pictures=pictures,
        shares=written(shares_table(result, show)),
        stiffness=_stiffness(result, plain),
        blocks=blocks,
        path=written({name: column[steps] for name, column in path_table(result, show).items()}),
        steps=len(steps),
        sources=[*sources(result.case), *[_AASHTO] * any(row.p_multiplier is None for row in result.case.rows)],
    )


def _stiffness(result: GroupResult, units: Units) -> list[list[str]]:
    if (matrix := result.summary()["stiffness"]) is None:
        return []
    loads = [units.of(unit) for unit in ("kN", "kN", "kN m")]
    moves = [units.of("m", "y"), units.of("m", "y"), units.of("rad")]
    across = [f"per {name} [{u}]" for name, (u, _) in zip(("deflection", "settlement", "rotation"), moves, strict=True)]
    shown = np.array(matrix) * np.outer([factor for _, factor in loads], [1 / factor for _, factor in moves])
    rows = zip("HVM", loads, shown, strict=True)
    return [["", *across], *([f"{name} [{unit}]", *(f"{v:z,.1f}" for v in row)] for name, (unit, _), row in rows)]
