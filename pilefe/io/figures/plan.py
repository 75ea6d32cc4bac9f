"""A spatial group seen from above."""

import numpy as np
from matplotlib.figure import Figure

from pilefe.case.space.layout import Layout
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.figures.drawing import name_axes, new_sheet
from pilefe.io.summaries.space import NOISE
from pilefe.results.space.result import SpaceGroupResult

_ARROW = 0.4  # of the least spacing, so that no arrow reaches the next pile


def plan_figure(result: SpaceGroupResult, units: str) -> Figure:
    """Each pile's number and axial force at its head. An arrow points towards a battered pile's tip."""
    show, layout = Units(units), Layout(result.case)
    (length, per_metre), (force, per_kN) = show.of("m"), show.of("kN")
    heads, leans = per_metre * layout.heads[0], layout.angles[0][0] != 0
    towards = np.sign(layout.angles[0][0]) * np.exp(1j * layout.angles[1][0])
    apart = np.abs(heads[:, None] - heads)
    spacing = apart[apart > 0].min() if apart.any() else per_metre
    axial = per_kN * np.array([pile.axial_force for pile in result.piles])
    axial = np.where(np.abs(axial) > NOISE * np.abs(axial).max(), axial, 0.0)
    side = float(np.clip(0.7 * max(np.ptp(heads.real), np.ptp(heads.imag)) / spacing, 6, 20))
    axes = (sheet := new_sheet("", side, side)).subplots()
    for number, (head, load) in enumerate(zip(heads, axial, strict=True)):
        at = head.real, head.imag
        if leans[number]:
            step = _ARROW * spacing * towards[number]
            axes.arrow(*at, step.real, step.imag, width=0.01 * spacing, color="0.5", length_includes_head=True)
        axes.plot(*at, "o", ms=17, mec="black", mfc="mistyrose" if load < 0 else "white")
        axes.text(*at, str(number + 1), ha="center", va="center", fontsize=8)
        axes.annotate(significant(load), at, (8, -16), textcoords="offset points", fontsize=8)
    axes.set_xlim(heads.real.min() - 0.7 * spacing, heads.real.max() + 0.7 * spacing)
    axes.set_ylim(heads.imag.min() - 0.7 * spacing, heads.imag.max() + 0.7 * spacing)
    axes.set_aspect("equal")
    name_axes(axes, f"x [{length}]", f"y [{length}]")
    notes = [f"Axial force at each head [{force}], compression positive"]
    notes += ["At the last instant, not at the peak"] if result.time_histories else []
    notes += ["An arrow points towards a battered pile's tip"] if leans.any() else []
    axes.set_title("\n".join(notes), fontsize=9)
    return sheet
