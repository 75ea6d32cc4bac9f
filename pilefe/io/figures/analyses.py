"""Plots of mode shapes, the H-M envelope and a section's curves."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pilefe.analysis.capacity import Envelope
from pilefe.analysis.modes import Modes
from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, expect, name_axes, new_axes
from pilefe.io.figures.sketch import draw_ground
from pilefe.results.moment_curvature import SectionCurves

_ROW_STYLES = ("-", "--", ":", "-.")


def modes(found: Modes, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """The ground, and the shapes of buckling or vibration, on two axes. A group's mode has a line for each row."""
    expect(found, Modes, "pf.buckling or pf.vibration")
    axes = new_axes(8, 6, 2) if axes is None else axes
    ground, panel = checked_axes(axes, 2, "one for the ground, and one for the shapes")
    show = Units(units)
    draw_ground(found.result, ground, units)
    for number, (value, shape) in enumerate(zip(found.values, found.shapes, strict=True)):
        for row, y in enumerate(np.atleast_2d(shape)):
            label = "" if row else show.figure(value, found.unit, digits=5)
            panel.plot(
                y,
                show.of("m")[1] * found.depth,
                color=f"C{number}",
                ls=_ROW_STYLES[row % len(_ROW_STYLES)],
                label=label,
            )
    if found.shapes.ndim > 2 and found.shapes.shape[1] <= len(_ROW_STYLES):
        for row in range(found.shapes.shape[1]):
            panel.plot([], [], color="0.3", ls=_ROW_STYLES[row], label=f"row {row + 1}")
    panel.set_ylim(ground.get_ylim())
    name_axes(panel, "Mode shape")
    panel.legend()
    return [ground, panel]


def envelope(found: Envelope, /, *, axes: Axes | None = None, units: str = "si") -> Axes:
    """The capacities all round the H-M plane."""
    expect(found, Envelope, "pf.envelope")
    (force, along), (moment, up), axes = Units(units).of("kN"), Units(units).of("kN m"), axes or new_axes(7, 5.5)
    axes.plot(along * np.r_[found.H, found.H[0]], up * np.r_[found.M, found.M[0]], ".-")
    name_axes(axes, f"H [{force}]", f"M [{moment}]")
    return axes


def moment_curvature(curves: SectionCurves, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """Moment against curvature, and on a second axes the N-M diagram, which a section given by a table lacks."""
    expect(curves, SectionCurves, "pf.moment_curvature")
    show, count = Units(units), 2 if curves.interaction else 1
    (bend, per_bend), (moment, per_moment), (force, per_force) = map(show.of, ("1/m", "kN m", "kN"))
    axes = new_axes(5 * count, 4.5, count, sharey=False) if axes is None else axes
    main, *diagram = [axes] if isinstance(axes, Axes) else checked_axes(axes, count, "the curves, and any N-M diagram")
    for N, M, most in zip(curves.N, curves.moment, curves.ultimate_moment, strict=True):
        (line,) = main.plot(per_bend * curves.curvature, per_moment * M, label=f"N = {show.figure(N, 'kN')}")
        for each in diagram:
            each.plot(per_moment * most, per_force * N, "o", color=line.get_color(), zorder=3, clip_on=False)
    name_axes(main, f"Curvature [{bend}]", f"Moment [{moment}]")
    main.legend()
    if diagram and curves.interaction:
        diagram[0].plot(per_moment * curves.interaction[1], per_force * curves.interaction[0], color="0.2")
        name_axes(diagram[0], f"Ultimate moment [{moment}]", f"N, compression positive [{force}]")
    for each in (main, *diagram):
        each.set_xlim(left=0)
        each.locator_params(axis="x", nbins=5)
    return [main, *diagram]
