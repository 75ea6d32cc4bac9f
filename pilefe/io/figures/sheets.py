"""The whole figures that `--out` writes. They never touch pyplot, so they need no screen."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from pilefe.analysis.capacity import Envelope
from pilefe.analysis.modes import Modes
from pilefe.analysis.solve import AnyResult, Solvable
from pilefe.case.case import Problem
from pilefe.case.space.pushes import is_pushed
from pilefe.case.space.scope import is_spatial
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.drivers import PAIRS, PAIRS_IN_SPACE, STILL, driver
from pilefe.io.figures import analyses, pile, studies
from pilefe.io.figures.drawing import literal, new_sheet
from pilefe.io.figures.in_time import time_figures
from pilefe.io.figures.plan import plan_figure
from pilefe.io.figures.sketch import draw_ground, scoured_to
from pilefe.io.quantities import row_noun
from pilefe.io.summaries.in_time import ends_in_motion
from pilefe.io.summaries.pile import LISTED, criterion, where
from pilefe.results.group_result import each_pile
from pilefe.results.result import Result
from pilefe.results.space.result import SpaceGroupResult
from pilefe.results.strength.moment_curvature import SectionCurves, moment_curvature
from pilefe.study.load_cases import LoadCaseResults

LONG_LABEL = 26  # letters
TALL = 0.75  # of the embedment: under a longer free length, the buried part gets a figure of its own
PLANES = {
    "x-z": ("deflection", "rotation", "moment", "shear", "soil_reaction"),
    "y-z": ("deflection_y", "rotation_x", "moment_x", "shear_y", "soil_reaction_y"),
}


def result_figures(source: AnyResult | LoadCaseResults, worst: str, units: str) -> Iterator[tuple[str, Figure]]:
    """Each with the name of its file. Of load cases, a figure that can show only one shows the `worst`."""
    results = source.results if isinstance(source, LoadCaseResults) else {"": source}
    result, pile_ = results[worst], source.case.pile
    shown = {name: each for name, each in results.items() if len(results) <= LISTED or name == worst}
    outputs = dict.fromkeys(name for each in each_pile(result) for name in each.profile.fields)
    yield "sketch", sketch_figure(result if worst == "" else _most_scoured(source.case, results), units)
    if isinstance(result, SpaceGroupResult):
        yield "plan", plan_figure(source if isinstance(source, LoadCaseResults) else result, units)
    draw = (
        partial(load_cases_figure, source)
        if isinstance(source, LoadCaseResults) and source.envelopes
        else partial(profiles_figure, result)
    )
    yield "profiles", draw(units)
    if pile_.free_length > TALL * pile_.embedment:
        yield "buried", _buried(draw(units), pile_.embedment * Units(units).of("m")[1])
    if spatial := is_spatial(result.case):
        for plane, names in PLANES.items():
            yield plane, _of_load_case(profiles_figure(result, units, names), worst)
    if (along := _along_the_axis(result)) and (spatial or worst == ""):
        yield "axial", _of_load_case(profiles_figure(result, units, along), worst)
    if "secant_EI" in outputs and worst == "":
        bending = pile.RESULTANTS[:2] if spatial else ("deflection", "rotation", "moment")
        yield "secant-EI", profiles_figure(result, units, (*bending, "secant_EI"))
    if sheet := demands_figure(shown, units):
        yield "moment-curvature", sheet
    fields = [name for name in outputs if name != "secant_EI"]
    for count, start in enumerate(range(0, len(fields), 5), 1):
        yield f"fields-{count}", _of_load_case(profiles_figure(result, units, fields[start : start + 5]), worst)
    yield from time_figures(result, units)
    if not result.time_histories or any(is_pushed(stage) for stage in result.case.stages if not stage.in_time):
        yield "path", path_figure(shown, units)
    yield "curves", _of_load_case(curves_figure(result, units), worst)
    if result.loops or any(layer._remembers for layer in result.case.layers):
        pile.p_y_history(result, axes=(sheet := new_sheet("", 7, 4.5)).subplots(), units=units)
        yield "p-y-history", _of_load_case(sheet, worst)


def _along_the_axis(result: AnyResult) -> list[str]:
    """The profiles of what acts along a pile's axis and about it, where it has any."""
    names = ["settlement", "axial_force"] if result.case.axial.model == "springs" else []
    profiles: list[Any] = [each.profile for each in each_pile(result)]
    if is_spatial(result.case) and max(np.abs(each.twist).max() for each in profiles) > STILL:
        names += ["twist", "torque"]
    return names


def _of_load_case(sheet: Figure, name: str) -> Figure:
    if name:
        sheet.suptitle(f"Load case: {name[:50]}\n{sheet.get_suptitle()}".strip(), parse_math=False, fontsize=11)
    return sheet


def _most_scoured(case: Problem, results: Mapping[str, AnyResult]) -> Problem:
    """For a sketch of all the load cases."""
    return case.model_copy(update={"ground": max((each.case for each in results.values()), key=scoured_to).ground})


def _buried(sheet: Figure, tip: float) -> Figure:
    """Profiles, cut to the part in the ground, and scaled to what is left."""
    top = -0.04 * tip
    for panel in sheet.axes[1:]:
        seen = np.concatenate([x[y >= top] for x, y in (np.array(line.get_data(), float) for line in panel.lines[1:])])
        low, high = np.nanmin(seen, initial=0), np.nanmax(seen, initial=0)
        if high > low:
            panel.set_xlim(low - 0.06 * (high - low), high + 0.06 * (high - low))
    sheet.axes[0].set_ylim(1.03 * tip, top)
    return sheet


def sketch_figure(source: Problem | AnyResult, units: str) -> Figure:
    """In space, both planes."""
    planes = 2 if is_spatial(source if isinstance(source, Problem) else source.case) else 1
    sheet = Figure(figsize=(3.8 * planes, 4.6), layout="constrained")
    for plane, axes in enumerate(sheet.subplots(1, planes, squeeze=False)[0]):
        draw_ground(source, axes, units, detail=True, along_y=bool(plane))
    return sheet


def path_figure(results: Mapping[str, AnyResult], units: str) -> Figure:
    """A panel for each load that drives a load case. A cap has three movements, and anything in space has six."""
    named = [(literal(name), result) for name, result in results.items()]
    panels: dict[tuple[str, str], list[tuple[str, AnyResult]]] = defaultdict(list)
    for name, result in named:
        panels[driver(result)].append((name, result))
    spatial = is_spatial(named[0][1].case)
    pairs = PAIRS_IN_SPACE if spatial else {} if isinstance(named[0][1], Result) else PAIRS
    for load, movement in pairs.items():
        acting = [(name, result) for name, result in named if getattr(result.path, load).any()]
        if acting and not (spatial and all(np.ptp(getattr(each.path, movement)) <= STILL for _, each in acting)):
            panels[load, movement] = acting
    if spatial:  # forces first, and then moments
        panels = {pair: panels[pair] for pair in (*pairs.items(), *panels) if pair in panels}
    rows = -(-len(panels) // 3) if spatial else 1
    sheet = new_sheet("", *((5.2, 3.7) if len(panels) == 1 else (11, 3.4 * rows)))
    for number, (pair, drawn) in enumerate(panels.items(), 1):
        axes = sheet.add_subplot(rows, -(-len(panels) // rows), number)
        axes.set_prop_cycle(color=[to_hex(f"C{[name for name, _ in named].index(name)}") for name, _ in drawn])
        pile.draw_loads(drawn, *pair, axes, units).locator_params(axis="x", nbins=3 if spatial else 5)
    return sheet


def load_cases_figure(found: LoadCaseResults, units: str) -> Figure:
    missing = ", ".join(map(repr, found.envelopes[0].left_out))[:200]
    sheet = new_sheet("", 10, 5.8, missing and f"INCOMPLETE: it leaves out {missing}, not carried.")
    names = [*studies.panel_names(found.case), *(["axial_force"] if found.case.axial.model != "constant" else [])]
    _, first, *_ = studies.draw_envelopes(found, names, sheet.subplots(1, len(names) + 1, sharey=True), units)
    sheet.axes[-1].locator_params(axis="x", nbins=3, min_n_ticks=2, steps=[1, 2, 4, 5, 10])
    first.legend().remove()  # it would cover the curves
    sheet.legend(*first.get_legend_handles_labels(), loc="outside lower center", ncols=4, fontsize=9)
    return sheet


def demands_figure(results: Mapping[str, AnyResult], units: str) -> Figure | None:
    """The section that is most used, with what each load case asks of it."""
    every = [(name, each) for name, result in results.items() for each in result._demands]
    if not (possible := [pair for pair in every if 0 <= pair[1].N / pair[1].axial_resistance * pair[1].factor < 1]):
        return None
    _, worst = max(possible, key=lambda pair: pair[1].utilisation)
    if worst.direction is not None:  # the curves and the diagram are for bending about one axis
        return None
    alike = sorted((pair for pair in every if pair[1].keys == worst.keys), key=lambda pair: pair[1].utilisation)
    points = {key: dict(alike)[key] for key in results if key in dict(alike)}  # of several rows, the worst
    forces = list(dict.fromkeys(each.N for key, each in points.items() if (key, each) in possible))
    curves = replace(moment_curvature(worst.shaft.pile, N=forces or [worst.N], depth=worst.depth), row=worst.row)
    ended = {key: "" if each.status == "converged" else " (not carried)" for key, each in results.items()}
    demands = {(key or "demand") + ended[key]: (each.N, each.moment) for key, each in points.items()}
    sheet = section_figure(curves, units, noun=row_noun(next(iter(results.values())).case), demands=demands)
    if diagram := curves.nominal_interaction or curves.interaction:
        for factor, dashes in zip(sorted({each.factor for each in points.values()} - {1}), cycle(["--", ":", "-."])):
            scaled = factor * diagram[0], factor * diagram[1]
            names = [key[:20] for key, each in points.items() if each.factor == factor]
            label = f"with a factor of {factor:g}" + (
                "" if len(names) == len(points) else f",\nfor {', '.join(names[:3])}"
            )
            analyses.draw_diagram(sheet.axes[1], scaled, units, literal(label), color="0.1", ls=dashes)
        sheet.axes[1].legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return sheet


def profiles_figure(result: AnyResult, units: str, names: Sequence[str] = ()) -> Figure:
    show, largest, spatial = Units(units), result.max_moment, is_spatial(result.case)
    names = names or (pile.RESULTANTS if spatial else pile.DEFAULT_PROFILES)
    note = "" if result.status == "converged" else f"{result.status.upper()}: {show.text(result.message)}"
    sheet = new_sheet(_instant(result), 1.85 * (len(names) + 1), 5.8, note)
    _, *panels = pile.profiles(result, names=names, axes=sheet.subplots(1, len(names) + 1, sharey=True), units=units)
    if (moment := "resultant_moment" if spatial else "moment") in names:
        axes = panels[names.index(moment)]
        axes.plot(show.of("kN m")[1] * largest.value, show.of("m")[1] * largest.depth, "o", color="C3")
        label = f"{show.figure(largest.value, 'kN m')} at {show.figure(largest.depth, 'm', digits=3)}"
        axes.set_title(label, fontsize=9, color="C3")
    return sheet


def _instant(result: AnyResult) -> str:
    """Without these words, the last state of a motion would pass for its worst."""
    if not ends_in_motion(result):
        return ""
    return f"At the last instant, t = {significant(result.time_history.time[-1])} s, and not at the peak"


def curves_figure(source: Solvable, units: str, **options: Any) -> Figure:
    title = source.title if isinstance(source, Problem) else _instant(source) if isinstance(source, AnyResult) else ""
    sheet = new_sheet(title, 5.6, 3.7)
    axes = pile.curves(source, axes=sheet.subplots(), units=units, **options)
    if max(map(len, axes.get_legend_handles_labels()[1]), default=0) > LONG_LABEL:  # it would squeeze the plot
        axes.legend().remove()
        sheet.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, fontsize=7, frameon=False)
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


def section_figure(curves: SectionCurves, units: str, title: str = "", noun: str = "row", **options: Any) -> Figure:
    note = f"The section {where(curves, Units(units), noun)}"
    sheet = new_sheet(title, 10 if curves.interaction else 6, 4, note)
    analyses.moment_curvature(curves, axes=sheet.subplots(1, 2 if curves.interaction else 1), units=units, **options)
    return sheet
