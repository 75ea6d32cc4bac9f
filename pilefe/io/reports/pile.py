"""One self-contained HTML page that an engineer can file."""

from collections.abc import Mapping

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.shaft import Shaft
from pilefe.io.display import Units
from pilefe.io.outlines import section_ends, section_property
from pilefe.io.reports.page import input_blocks, listed_steps, render, sources, written
from pilefe.io.summaries.pile import figures
from pilefe.io.summaries.rows import with_trust
from pilefe.io.summaries.strengths import Strength, strength_rows
from pilefe.io.tables import path_table, profile_table
from pilefe.results.result import Result


def pile_html(result: Result, strengths: list[Strength], pictures: Mapping[str, bytes], units: str) -> str:
    show, plain = Units(units), Units(units, millimetres=False)
    path, pile = result.path, result.case.pile
    steps = listed_steps(path, int(np.abs(path.H - result.peak.H).argmin()))
    depths = _round_depths(-pile.free_length, pile.embedment, show.of("m")[1], result.max_moment.depth)
    *rows, balance = figures(result, show)
    return render(
        "pile.html",
        result=result,
        units=units,
        summary=with_trust(result, [*rows, *strength_rows(strengths, show), balance], show),
        pictures=pictures,
        blocks=input_blocks(result.case, plain),
        sections=written(_sections(result.case, plain)),
        path=written({name: column[steps] for name, column in path_table(result, show).items()}),
        profile=written(profile_table(result.profile_at(depths), show, result.case)),
        steps=len(steps),
        sources=list(sources(result.case)),
    )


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
