"""One self-contained HTML page that an engineer can file."""

from collections.abc import Mapping

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.shaft import Shaft
from pilefe.io.display import Units
from pilefe.io.outlines import section_ends, section_property
from pilefe.io.reports.page import input_blocks, listed_steps, render, sources, written
from pilefe.io.summaries.pile import figures, with_trust
from pilefe.io.summaries.strengths import Strength, strength_rows
from pilefe.io.summaries.studies import stiffness_units
from pilefe.io.tables import by_row, path_table, profile_table, shares_table
from pilefe.results.group_result import GroupResult, each_pile, worst_pile

_AASHTO = (
    "p-multipliers",
    "By row and spacing, straight between 3 and 5 widths",
    "AASHTO LRFD Table 10.7.2.4-1",
    "vertical piles",
)


def pile_html(result: AnyResult, strengths: list[Strength], pictures: Mapping[str, bytes], units: str) -> str:
    show, plain, held = Units(units), Units(units, millimetres=False), result._row is not None
    worst, group = worst_pile(result), result if isinstance(result, GroupResult) else None
    steps = listed_steps(result.path, int(np.abs(result.path.H - result.peak.H).argmin()))
    pile = worst.case.pile
    depths = _round_depths(-pile.free_length, pile.embedment, show.of("m")[1], result.max_moment.depth)
    tabled = group and any(row.p_multiplier is None for row in group.case.rows)
    *rows, balance = figures(result, show)
    return render(
        "pile.html",
        result=result,
        held=held,
        units=units,
        summary=with_trust(result, [*rows, *strength_rows(strengths, show), balance], show),
        pictures=pictures,
        shares=group and written(shares_table(group, show)),
        stiffness=group and _stiffness(group, units),
        blocks=input_blocks(result.case, plain, held),
        sections=written(by_row(result.case, [_sections(each.case, plain) for each in each_pile(result)])),
        crests=[
            plain.figure(slope.crest_distance, "m") for each in each_pile(result) if (slope := each.case.ground.slope)
        ],
        path=written({name: column[steps] for name, column in path_table(result, show).items()}),
        profile=written(profile_table(worst.profile_at(depths), show, result.case)),
        steps=len(steps),
        sources=[*sources(result.case), *([_AASHTO] if tabled else [])],
    )


def _stiffness(result: GroupResult, units: str) -> list[list[str]]:
    if (matrix := result.summary()["stiffness"]) is None:
        return []
    table = [["", "per deflection", "per settlement", "per rotation"]]
    for (load, entries), row in zip(stiffness_units(units, 3).items(), matrix, strict=True):
        table.append([load, *(f"{k * v:z,.1f} {unit}" for (unit, k), v in zip(entries.values(), row, strict=True))])
    return table


def _round_depths(head: float, tip: float, scale: float, extra: float) -> Array:
    """Depths that are round numbers as they are shown, with the two ends."""
    rough = scale * (tip - head) / 30
    spacing = min(s for s in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough)) if s >= rough) / scale
    within = spacing * np.arange(np.ceil(head / spacing), tip / spacing)
    return np.unique(np.round([head, *within, extra, tip], 10))


def _sections(case: Case, units: Units) -> dict[str, Array]:
    """A row for each section, or for both ends of each if any tapers."""
    shaft, ends = Shaft(case.pile), section_ends(case.pile)
    tapers = any(isinstance(value, tuple) for _, keys in case.pile._lengths() for value in keys.values())
    first, depth = ("depth", ends.ravel()) if tapers else ("bottom", ends[:, 1])
    names = {"width": "m", "height": "m", "EI": "kN m^2", "EA": "kN", "weight": "kN/m"}
    values = {name: section_property(shaft, name, depth) for name in names} | {first: depth}
    names = {first: "m"} | {name: unit for name, unit in names.items() if np.isfinite(values[name]).any()}
    return {f"{name} [{units.of(u, name)[0]}]": units.of(u, name)[1] * values[name] for name, u in names.items()}
