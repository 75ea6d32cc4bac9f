"""The whole figures that `--out` writes. They never touch pyplot, so they need no screen."""

from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.figure import Figure

from pilefe.analysis.capacity import Envelope
from pilefe.analysis.modes import Modes
from pilefe.analysis.solve import AnyResult, Solvable
from pilefe.case.case import Problem
from pilefe.io.display import Units
from pilefe.io.figures import analyses, pile
from pilefe.io.figures.drawing import new_sheet
from pilefe.io.figures.sketch import draw_ground
from pilefe.io.summaries.pile import criterion, where
from pilefe.io.summaries.strengths import Strength
from pilefe.results.group_result import each_pile
from pilefe.results.moment_curvature import SectionCurves
from pilefe.results.result import Result


def result_figures(result: AnyResult, strengths: list[Strength], units: str) -> Iterator[tuple[str, Figure]]:
    """Each with the name of its file."""
    outputs = dict.fromkeys(name for each in each_pile(result) for name in each.profile.fields)
    yield "sketch", sketch_figure(result, units)
    yield "profiles", profiles_figure(result, units)
    if result.case.axial.model == "springs":
        yield "axial", profiles_figure(result, units, ("settlement", "axial_force"))
    if "secant_EI" in outputs:
        yield "secant-EI", profiles_figure(result, units, ("deflection", "rotation", "moment", "secant_EI"))
    if strengths:
        yield "moment-curvature", section_figure(max(strengths, key=lambda each: each.utilisation).curves, units)
    fields = [name for name in outputs if name != "secant_EI"]
    for count, start in enumerate(range(0, len(fields), 5), 1):
        yield f"fields-{count}", profiles_figure(result, units, fields[start : start + 5])
    yield "path", path_figure(result, units)
    yield "curves", curves_figure(result, units)
    if result.loops or any(layer._remembers for layer in result.case.layers):
        pile.p_y_history(result, axes=(sheet := new_sheet(result.case.title, 7, 4.5)).subplots(), units=units)
        yield "p-y-history", sheet


def sketch_figure(source: Problem | AnyResult, units: str) -> Figure:
    sheet = Figure(figsize=(3.8, 4.6), layout="constrained")
    draw_ground(source, sheet.subplots(), units, detail=True)
    return sheet


def path_figure(result: AnyResult, units: str) -> Figure:
    """A cap has three movements."""
    if isinstance(result, Result):
        pile.load_path(result, axes=(sheet := new_sheet(result.case.title, 5.6, 4)).subplots(), units=units)
        return sheet
    sheet = new_sheet(result.case.title, 11, 3.6)
    for load, movement, axes in zip("HVM", ("deflection", "settlement", "rotation"), sheet.subplots(1, 3), strict=True):
        pile.draw_loads([("", result)], load, movement, axes, units).locator_params(axis="x", nbins=4)
    return sheet


def profiles_figure(result: AnyResult, units: str, names: Sequence[str] = pile.DEFAULT_PROFILES) -> Figure:
    show, largest = Units(units), result.max_moment
    note = "" if result.status == "converged" else f"{result.status.upper()}: {show.text(result.message)}"
    sheet = new_sheet(result.case.title, 1.85 * (len(names) + 1), 5.8, note)
    _, *panels = pile.profiles(result, names=names, axes=sheet.subplots(1, len(names) + 1, sharey=True), units=units)
    if "moment" in names:
        axes = panels[names.index("moment")]
        axes.plot(show.of("kN m")[1] * largest.value, show.of("m")[1] * largest.depth, "o", color="C3")
        label = f"{show.figure(largest.value, 'kN m')} at {show.figure(largest.depth, 'm', digits=3)}"
        axes.set_title(label, fontsize=9, color="C3")
    return sheet


def curves_figure(source: Solvable, units: str, **options: Any) -> Figure:
    sheet = new_sheet((source if isinstance(source, Problem) else source.case).title, 5.6, 4)
    pile.curves(source, axes=sheet.subplots(), units=units, **options)
    return sheet


def modes_figure(modes: Modes, units: str) -> Figure:
    sheet = new_sheet(modes.result.case.title, 8, 6)
    analyses.modes(modes, axes=sheet.subplots(1, 2, sharey=True, width_ratios=[1, 2]), units=units)
    return sheet


def envelope_figure(envelope: Envelope, units: str) -> Figure:
    criteria = " or ".join(sorted({criterion(point) for point in envelope.points}))
    note = f"Capacity under V = {Units(units).figure(envelope.V, 'kN')}, governed by {criteria}"
    sheet = new_sheet(envelope.points[0].result.case.title, 7, 5.5, note)
    analyses.envelope(envelope, axes=sheet.subplots(), units=units)
    return sheet


def section_figure(curves: SectionCurves, units: str, title: str = "") -> Figure:
    note = f"The section {where(curves, Units(units))}"
    sheet = new_sheet(title, 10 if curves.interaction else 6, 4.5, note)
    analyses.moment_curvature(curves, axes=sheet.subplots(1, 2 if curves.interaction else 1), units=units)
    return sheet
