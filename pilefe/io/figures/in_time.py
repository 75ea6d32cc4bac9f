"""Plots of a stage in time: histories, envelopes along the pile, energy and response spectra."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pilefe.analysis.solve import AnyResult
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError, suggest
from pilefe.formatting import significant
from pilefe.inputs import shown
from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, name_axes, new_axes, new_sheet
from pilefe.io.figures.sketch import draw_ground, shade_layers
from pilefe.io.in_time import peak_along, rows_of, spectra, unit_of
from pilefe.io.quantities import quantity_name, row_noun
from pilefe.io.summaries.pile import LISTED, loaded_part
from pilefe.results.time.history import Quantities, TimeHistory
from pilefe.study.spectrum import Spectrum, history_of

ENVELOPES = ("deflection", "moment", "shear", "acceleration")
_LOADS = ("H", "M", "V", "Hy", "Mx", "T")


def time_history(
    result: AnyResult,
    /,
    *,
    name: str = "deflection",
    depth: float | None = None,
    row: int | None = None,
    stage: int | None = None,
    axes: Axes | None = None,
    units: str = "si",
) -> Axes:
    """Draw one quantity against time, and mark its peak. It is that of the head or the cap, unless you give a `depth`.

    In a group, give the `row` with the depth. The default `stage` is the last stage in time. In three dimensions, the
    component along y is drawn too.
    """
    history, show = history_of(result, stage), Units(units)
    if depth is None and row is not None:
        raise InputError("Without a depth the history is the cap's. Give one, or leave this out.", "row")
    source = history if depth is None else history.at(depth, row)
    (unit, factor), axes = unit_of(_known(name, source), show), axes or new_axes(8, 3)
    parts = [each for each in (name, f"{name}_y", f"{name}_x") if each in source.names]
    for part, label in zip(parts, ("x–z plane", "y–z plane"), strict=False):
        values = factor * getattr(source, part)
        (line,) = axes.plot(source.time, values, linewidth=0.9, label=label if len(parts) > 1 else "")
        peak = np.abs(values).argmax()
        axes.plot(source.time[peak], values[peak], "o", color=line.get_color(), ms=4)
    if len(parts) > 1:
        axes.legend(fontsize=8)
    else:
        peak_words = f"peak {significant(values[peak])} at {significant(source.time[peak])} s"
        axes.set_title(peak_words, fontsize=8, loc="right")
    place = (
        f"At the {loaded_part(result.case)}" if depth is None else f"At a depth of {show.figure(depth, 'm', digits=3)}"
    )
    if not name.startswith("ground"):
        axes.set_title(place + (f", in {row_noun(result.case)} {row}" if row else ""), fontsize=8, loc="left")
    axes.margins(x=0)
    name_axes(axes, "Time [s]", _title(name, unit).replace(" acc", "\nacc"))
    return axes


def time_envelopes(
    result: AnyResult,
    /,
    *,
    names: Sequence[str] = ENVELOPES,
    stage: int | None = None,
    axes: Any = None,
    units: str = "si",
) -> list[Axes]:
    """Draw the ground, and the envelope in time of each name. So give one more of `axes` than of names."""
    history, show, names = history_of(result, stage), Units(units), [names] if isinstance(names, str) else names
    axes = new_axes(2 * len(names) + 2, 6, len(names) + 1) if axes is None else axes
    ground, *panels = checked_axes(axes, len(names) + 1, "one for the ground, and one for each envelope")
    rows, scale, spatial = rows_of(result), show.of("m")[1], is_spatial(result.case)
    draw_ground(result, ground, units)
    for name, panel in zip(names, panels, strict=True):
        shade_layers(result.case, panel, 0.25, scale)
        panel.axvline(0, color="0.5", linewidth=0.6)
        for number, row in enumerate(rows):
            envelope = history.envelope(row)
            unit, factor = unit_of(_known(name, envelope), show)
            values, colour = factor * getattr(envelope, name), f"C{number}" if len(rows) <= LISTED else "C0"
            lines = panel.plot(values.T, scale * envelope.depth, color=colour, linewidth=1.2)
            if not row:
                panel.fill_betweenx(scale * envelope.depth, *values, color=colour, alpha=0.2, linewidth=0)
            elif len(rows) <= LISTED and panel is panels[0]:
                lines[0].set_label(f"{row_noun(result.case)} {row}")
                panel.legend(fontsize=8)
        panel.locator_params(axis="x", nbins=3)
        panel.set_ylim(ground.get_ylim())
        name_axes(panel, _title(quantity_name(name, spatial, "\n"), unit))
    return [ground, *panels]


def energy(result: AnyResult, /, *, stage: int | None = None, axes: Axes | None = None, units: str = "si") -> Axes:
    """Draw the input energy against time, with the kinetic, strain, damped and hysteretic energies."""
    history, (unit, factor), axes = history_of(result, stage), Units(units).of("kN m"), axes or new_axes(6, 4)
    supplied, *parts = vars(history.energy).items()
    for name, values in parts:
        axes.plot(history.time, factor * values, linewidth=1, label=name)
    axes.plot(history.time, factor * supplied[1], "k", label="input")
    axes.plot(
        history.time, factor * sum(values for _, values in parts), "--", color="0.7", lw=1, label="sum of the four"
    )
    axes.margins(x=0)
    name_axes(axes, "Time [s]", f"Energy [{unit}]")
    axes.legend(fontsize=8)
    return axes


def spectrum(
    source: Spectrum | AnyResult, /, *, stage: int | None = None, axes: Axes | None = None, units: str = "si"
) -> Axes:
    """Draw a spectrum from `pf.response_spectrum`. For a result, draw the spectra of the head and of any shaking."""
    found = {"": source} if isinstance(source, Spectrum) else spectra(source, history_of(source, stage))
    (unit, factor), axes = Units(units).of("m/s^2"), axes or new_axes(6, 4)
    for name, each in found.items():
        label = name if isinstance(source, Spectrum) else name.replace("head", loaded_part(source.case))
        order, style = each.period.argsort(), "--" if name.startswith("ground") else "-"
        axes.plot(each.period[order], factor * each.acceleration[order], style, label=label.replace("_y", ", along y"))
        axes.set_title(f"{100 * each.damping:g} % damping", fontsize=8, loc="right")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_ylim(bottom=0)
    name_axes(axes, "Period [s]", _title("pseudo-acceleration", unit))
    if axes.get_legend_handles_labels()[1]:
        axes.legend(fontsize=8)
    return axes


def time_figures(result: AnyResult, units: str) -> Iterator[tuple[str, Figure]]:
    """Those that `--out` writes, each with the name of its file."""
    for history in result.time_histories:
        stage = history.stage
        number, title = (f"-{stage}", f"Stage {stage}") if len(result.time_histories) > 1 else ("", "")
        names = [name for name in ("ground_acceleration", *_LOADS) if _varies(history, name)]
        sheet = new_sheet(title, 9, 0.6 + 1.65 * (len(names) + 3))
        *panels, last = sheet.subplots(len(names) + 3, sharex=True)
        for name, panel in zip([*names, "deflection", "acceleration"], panels, strict=True):
            time_history(result, name=name, stage=stage, axes=panel, units=units).set_xlabel("")
        resultant = "resultant_" if "deflection_y" in history.names else ""
        _, depth, row = peak_along(result, f"{resultant}moment", history)
        time_history(result, name="moment", depth=depth, row=row, stage=stage, axes=last, units=units)
        yield f"time-history{number}", sheet

        names = [resultant + name for name in ENVELOPES if not (resultant and name == "acceleration")]
        names += ["axial_force"] if "settlement" in history.names else []
        sheet = new_sheet(title, 1.85 * (len(names) + 1), 5.8)
        time_envelopes(
            result, names=names, stage=stage, axes=sheet.subplots(1, len(names) + 1, sharey=True), units=units
        )
        yield f"time-envelopes{number}", sheet
        for name, draw in (("energy", energy), ("spectrum", spectrum)):
            draw(result, stage=stage, axes=(sheet := new_sheet(title, 5.6, 4)).subplots(), units=units)
            yield f"{name}{number}", sheet


def _varies(history: TimeHistory, name: str) -> bool:
    return any(np.ptp(getattr(history, each)) > 0 for each in (name, f"{name}_y") if each in history.names)


def _known(name: str, source: Quantities) -> str:
    if name not in source.names:
        raise InputError(f"{shown(name)} is not known there. {suggest(name, source.names)}", "name")
    return name


def _title(name: str, unit: str) -> str:
    return f"{name[0].upper()}{name[1:].replace('_', ' ')} [{unit.replace('^2', '²')}]"
