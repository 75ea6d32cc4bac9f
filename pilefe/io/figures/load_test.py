"""Plots of a load test. Bands and bars reach two standard errors each way."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, expect, name_axes, new_axes
from pilefe.results.records import PROFILE_UNITS
from pilefe.study.load_test.interpretation import CRITERION, Interpretation
from pilefe.study.load_test.uplift_test import UpliftInterpretation

MAX_LINES = 6  # loads, or depths, in one figure
PROFILES = ("moment", "deflection", "soil_reaction")


def load_test(found: Interpretation, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """H against the ground's deflection, and the profiles of moment, deflection and soil reaction, on four axes."""
    expect(found, Interpretation, "pf.study.interpret")
    axes = new_axes(13, 5.5, 4, sharey=False) if axes is None else axes
    path, *panels = checked_axes(axes, 4, "one for the loads, and one for each profile")
    show = Units(units)
    (across, along), (force, up), (length, down) = show.of("m", "y"), show.of("kN"), show.of("m")
    y, error = (along * each for each in found.ground_deflection)
    path.errorbar(y, up * found.H, xerr=2 * error, fmt="o", ms=4, label="measured")
    if found.curves:
        path.plot(along * found.replayed, up * found.H, "x", color="0.3", label="on the fitted layers")
    if found.capacity:
        label = f"{show.figure(float(found.capacity.value), 'kN')} at {CRITERION} D"
        path.plot(along * CRITERION * found.test.diameter, up * found.capacity.value, "s", color="C3", label=label)
    name_axes(path, f"Ground deflection [{across}]", f"H [{force}]")
    path.set(xlim=(0, None), ylim=(0, None))
    path.legend(loc="lower right")
    loads, depth, gauges = _evenly_spaced(len(found.H)), down * found.depth, down * np.array(found.test.gauge_depths)
    for load, colour in zip(loads, colormaps["viridis"](np.linspace(0.85, 0, len(loads))), strict=True):
        panels[0].plot(show.of("kN m")[1] * found.gauge_moment[load], gauges, "o", color=colour, ms=3)
        for panel, name in zip(panels, PROFILES, strict=True):
            unit, factor = show.of(PROFILE_UNITS[name], name)
            value, error = (factor * each[load] for each in getattr(found, name))
            panel.plot(value, depth, color=colour, linewidth=1, label=f"H = {show.figure(found.H[load], 'kN')}")
            panel.fill_betweenx(depth, value - 2 * error, value + 2 * error, color=colour, alpha=0.2, linewidth=0)
            name_axes(panel, f"{name.replace('_', ' ').capitalize()} [{unit}]")
            panel.set_ylim(down * found.test.embedment, min(gauges[0], 0))
    panels[0].set_ylabel(f"Depth [{length}]")
    panels[1].legend(loc="lower right", fontsize=8)
    return [path, *panels]


def load_test_curves(found: Interpretation, /, *, axes: Axes | None = None, units: str = "si") -> Axes:
    """The p-y points of a load test, and the curves fitted to them."""
    expect(found, Interpretation, "pf.study.interpret")
    if not found.curves:
        raise InputError("The test gave no p-y curves. Read its warnings.")
    show, axes = Units(units), axes or new_axes(8, 5.5)
    (across, along), (unit, up) = show.of("m", "y"), show.of("kN/m")
    for count, curve in enumerate(found.curves[index] for index in _evenly_spaced(len(found.curves))):
        (y, y_error), (p, p_error) = found.points(curve.depth)
        side, moved, colour = np.sign(y[-1]), np.linspace(0, curve.reach, 100), f"C{count}"
        errors: dict[str, Any] = {"yerr": 2 * up * p_error, "xerr": 2 * along * y_error}
        axes.errorbar(along * side * y, up * side * p, **errors, fmt="o", color=colour, ms=4, linewidth=0.7)
        label = show.figure(curve.depth, "m", digits=3) + (", pushed back" if side < 0 else "")
        axes.plot(along * moved, up * curve(moved), color=colour, label=label)
    name_axes(axes, f"y [{across}]", f"p [{unit}]")
    axes.legend(title="Depth", loc="center left", bbox_to_anchor=(1, 0.5))
    return axes


def uplift_test(found: UpliftInterpretation, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """The load against the uplift. A test with gauges takes two more axes, for the tension and the side friction."""
    expect(found, UpliftInterpretation, "pf.study.interpret")
    if found.depth.size:
        axes = new_axes(12, 5.5, 3, sharey=False) if axes is None else axes
        path, *panels = checked_axes(axes, 3, "one for the loads, one for the tension and one for the friction")
    else:
        path, panels = axes or new_axes(6, 5.5), []
    show = Units(units)
    (across, along), (force, up), (length, down) = show.of("m", "y"), show.of("kN"), show.of("m")
    path.plot(along * np.r_[0, found.uplift], up * np.r_[0, found.T], "o-", ms=4, label="measured")
    if found.capacity:
        path.axhline(up * found.capacity, color="C3", ls="--", label=f"capacity, {show.figure(found.capacity, 'kN')}")
    name_axes(path, f"Uplift [{across}]", f"T [{force}]")
    path.set(xlim=(0, None), ylim=(0, None))
    path.legend(loc="lower right")
    if panels:
        (stress, per_stress), loads, depth = show.of("kPa"), _evenly_spaced(len(found.T)), down * found.depth
        for load, colour in zip(loads, colormaps["viridis"](np.linspace(0.85, 0, len(loads))), strict=True):
            label, friction = f"T = {show.figure(found.T[load], 'kN')}", per_stress * found.side_friction[load]
            panels[0].plot(up * found.tension[load], depth, "o-", color=colour, ms=3, label=label)
            panels[1].plot(friction.repeat(2), depth.repeat(2)[1:-1], color=colour)
        for panel, name in zip(panels, (f"Tension [{force}]", f"Mean side friction [{stress}]"), strict=True):
            name_axes(panel, name, f"Depth [{length}]")
            panel.set_ylim(depth[-1], 0)
        panels[0].legend(loc="lower right", fontsize=8)
    return [path, *panels]


def _evenly_spaced(count: int) -> list[int]:
    return [round(index) for index in np.linspace(0, count - 1, min(count, MAX_LINES))]
