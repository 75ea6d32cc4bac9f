"""Plots of the envelope of load cases, and of a study of length."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pilefe.arrays import Array
from pilefe.case.case import Problem
from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, expect, name_axes, new_axes
from pilefe.io.figures.pile import RESULTANTS, profiles
from pilefe.io.quantities import UNITS
from pilefe.io.summaries.pile import LISTED, loaded_part
from pilefe.results.records import PROFILE_UNITS
from pilefe.study.length import LengthStudy, in_order
from pilefe.study.load_cases import LoadCaseResults, ProfileEnvelope

PANELS = ("deflection", "moment", "shear", "soil_reaction")


def load_cases(found: LoadCaseResults, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """The ground, and the envelopes of deflection, moment, shear and soil reaction, on five axes.

    A group has an envelope for each row, with the lines of the load case that governs the moment. In three
    dimensions the panels are of the resultants, and a group has one envelope of all its piles.
    """
    expect(found, LoadCaseResults, "pf.solve_load_cases")
    if not found.envelopes:
        raise InputError("No load case is carried, so there is no envelope. Plot one result's profiles.")
    return draw_envelopes(found, panel_names(found.case), axes, units)


def panel_names(case: Problem) -> Sequence[str]:
    return RESULTANTS[: len(PANELS)] if is_spatial(case) else PANELS


def draw_envelopes(found: LoadCaseResults, names: Sequence[str], axes: Any, units: str) -> list[Axes]:
    show, left_out, is_group = Units(units), found.envelopes[0].left_out, isinstance(found.case, Group)
    drawn = {name: each for name, each in found.results.items() if name not in left_out}
    if is_group:
        drawn = dict([max(drawn.items(), key=lambda each: abs(each[1].max_moment.value))])
    elif len(drawn) > LISTED:  # only those that govern get a line
        drawn = {name: drawn[name] for name in found.governing.values() if name in drawn} or dict([*drawn.items()][:1])
    ground, *panels = profiles(drawn, names=names, axes=axes, units=units)
    by_row = is_group and not is_spatial(found.case)
    for row, envelope in enumerate([_of_all(found.envelopes)] if is_group and not by_row else found.envelopes):
        colour, label = "0.4", "" if row else "INCOMPLETE envelope" if left_out else "envelope"
        if by_row and len(found.envelopes) <= LISTED:
            colour, label = f"C{row}", f"{'INCOMPLETE ' if left_out else ''}envelope of row {row + 1}"
        for name, panel in zip(names, panels, strict=True):
            factor, depth = show.of(UNITS[name], name)[1], show.of("m")[1] * envelope.depth
            ends = factor * envelope.least[name], factor * envelope.greatest[name]
            panel.fill_betweenx(depth, *ends, facecolor=colour, alpha=0.3, label=label)
    panels[0].legend(fontsize=8)
    return [ground, *panels]


def _of_all(envelopes: list[ProfileEnvelope]) -> ProfileEnvelope:
    """At each depth, of the piles that reach it."""
    depth = np.unique(np.concatenate([each.depth for each in envelopes]))

    def over(end: str, name: str) -> list[Array]:
        return [np.interp(depth, each.depth, getattr(each, end)[name], right=np.nan) for each in envelopes]

    least = {name: np.nanmin(over("least", name), axis=0) for name in envelopes[0].least}
    greatest = {name: np.nanmax(over("greatest", name), axis=0) for name in least}
    return ProfileEnvelope(depth, least, greatest, envelopes[0].left_out)


def length_study(study: LengthStudy, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """Draw the deflection against the embedment. If the rotation has a limit, it is drawn on a second axes."""
    expect(study, LengthStudy, "pf.length_study")
    show, names = Units(units), ["deflection", "rotation"] if "rotation" in study.limits else ["deflection"]
    axes = new_axes(6 * len(names), 4.5, len(names), sharey=False) if axes is None else axes
    given = [axes] if isinstance(axes, Axes) else axes
    panels = checked_axes(given, len(names), f"one for {' and one for '.join(names)}")
    trials, (unit, scale) = in_order(study), show.of("m")
    length = scale * np.array([trial.embedment for trial in trials])
    for name, panel in zip(names, panels, strict=True):
        shown, factor = show.of(PROFILE_UNITS[name], name)
        values = factor * np.array([getattr(trial, name) for trial in trials], dtype=float)
        panel.plot(length, values, ".-")
        for status, marker, label in (("limit", "x", "overloaded"), ("failed", "s", "not solved")):
            if (unsolved := np.array([trial.status == status for trial in trials])).any():
                at_top = length[unsolved], np.full(unsolved.sum(), 0.97)
                panel.plot(*at_top, marker, color="C3", label=label, transform=panel.get_xaxis_transform())
        if limit := study.limits.get(name):
            label = f"limit, {show.figure(limit, PROFILE_UNITS[name], name)}"
            panel.axhline(factor * limit, color="0.3", linestyle="--", label=label)
        if best := study.shortest:
            panel.plot(scale * best.embedment, factor * getattr(best, name), "D", mec="black", label="shortest")
        panel.set_ylim(0, 1.1 * panel.get_ylim()[1])
        at = loaded_part(study.case) if study.at == "head" else study.at
        name_axes(panel, f"Embedment [{unit}]", f"{at.title()} {name} [{shown}]")
        if panel.get_legend_handles_labels()[0]:
            panel.legend(fontsize=8, loc="center right")
    return panels
