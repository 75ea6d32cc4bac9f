"""Plots of mode shapes, the H-M envelope and a section's curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pilefe.analysis.capacity import Envelope, PlanEnvelope
from pilefe.analysis.modes import Modes, SpaceModes
from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, expect, literal, name_axes, new_axes
from pilefe.io.figures.sketch import draw_ground
from pilefe.results.strength.moment_curvature import SectionCurves

_ROW_STYLES = ("-", "--", ":", "-.")
_UNSEEN = 1e-3  # of a mode's largest part
_MARKERS = "osD^vP*X<>"  # so that the points can be told apart in black and white


def modes(found: Modes, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """Draw the ground and the mode shapes, on two axes. A group's mode has a line for each row.

    In three dimensions, a mode has lines for its movements along x and y and for its twist. Each line is that of the
    pile in which the movement is largest.
    """
    expect(found, Modes, "pf.buckling or pf.vibration")
    axes = new_axes(8, 6, 2) if axes is None else axes
    ground, panel = checked_axes(axes, 2, "one for the ground, and one for the shapes")
    show = Units(units)
    draw_ground(found.result, ground, units)
    shapes, parts = found.shapes, [f"row {row + 1}" for row in range(found.shapes[0].size // len(found.depth))]
    if isinstance(found, SpaceModes):
        shapes, parts = _largest_parts(found), ["along x", "along y", "twist × half the width"]
    for number, (value, shape) in enumerate(zip(found.values, shapes, strict=True)):
        for row, y in enumerate(np.atleast_2d(shape)):
            label = "" if row else show.figure(value, found.unit, digits=5)
            panel.plot(
                y,
                show.of("m")[1] * found.depth,
                color=f"C{number}",
                ls=_ROW_STYLES[row % len(_ROW_STYLES)],
                label=label,
            )
    if shapes.ndim > 2 and len(parts) <= len(_ROW_STYLES):
        for part, style in zip(parts, _ROW_STYLES, strict=False):
            panel.plot([], [], color="0.3", ls=style, label=part)
    panel.set_ylim(ground.get_ylim())
    name_axes(panel, "Mode shape")
    panel.legend()
    return [ground, panel]


def _largest_parts(found: SpaceModes) -> Array:
    """(modes, 3, depths), with NaN for a part that is too small to see."""
    parts = np.stack([found.shapes, found.shapes_y, found.twists], axis=1)
    parts = parts.reshape(len(parts), 3, -1, len(found.depth))
    sizes = np.nanmax(np.abs(parts), axis=-1, keepdims=True)
    chosen = np.take_along_axis(parts, sizes.argmax(axis=2, keepdims=True), axis=2)[:, :, 0]
    return np.where(sizes.max(axis=2) > _UNSEEN * sizes.max(axis=(1, 2), keepdims=True)[:, 0], chosen, np.nan)


def envelope(found: Envelope, /, *, axes: Axes | None = None, units: str = "si") -> Axes:
    """Draw the capacity in every direction of H and M, or in three dimensions of H and Hy."""
    expect(found, Envelope, "pf.envelope")
    (force, along), (moment, up), axes = Units(units).of("kN"), Units(units).of("kN m"), axes or new_axes(7, 5.5)
    if isinstance(found, PlanEnvelope):
        axes.plot(along * np.r_[found.H, found.H[0]], along * np.r_[found.Hy, found.Hy[0]], ".-")
        name_axes(axes, f"H [{force}]", f"Hy [{force}]")
        axes.set_aspect("equal", "datalim")
        return axes
    axes.plot(along * np.r_[found.H, found.H[0]], up * np.r_[found.M, found.M[0]], ".-")
    name_axes(axes, f"H [{force}]", f"M [{moment}]")
    return axes


def moment_curvature(
    curves: SectionCurves,
    /,
    *,
    axes: Any = None,
    units: str = "si",
    demands: Mapping[str, tuple[float, float]] | None = None,
) -> list[Axes]:
    """Draw moment against curvature, and the N-M diagram, on two axes. A section given by a table has no N-M diagram.

    `demands` are points (N, M) in kN and kN m, which are marked on the diagram with their names.
    """
    expect(curves, SectionCurves, "pf.moment_curvature")
    show, count = Units(units), 2 if curves.interaction else 1
    (bend, per_bend), (moment, per_moment), (force, per_force) = map(show.of, ("1/m", "kN m", "kN"))
    axes = new_axes(5 * count, 4.5, count, sharey=False) if axes is None else axes
    main, *diagram = [axes] if isinstance(axes, Axes) else checked_axes(axes, count, "the curves, and any N-M diagram")
    for N, M, most in zip(curves.N, curves.moment, curves.ultimate_moment, strict=True):
        (line,) = main.plot(per_bend * curves.curvature, per_moment * M, label=f"N = {show.figure(N, 'kN')}")
        for each in [] if demands else diagram:
            each.plot(per_moment * most, per_force * N, "o", color=line.get_color(), zorder=3, clip_on=False)
    name_axes(main, f"Curvature [{bend}]", f"Moment [{moment}]")
    main.legend(fontsize=8, loc="lower center")
    if diagram and curves.interaction:
        draw_diagram(diagram[0], curves.interaction, units, "ultimate, by fibres", color="0.5")
        if curves.nominal_interaction:
            draw_diagram(diagram[0], curves.nominal_interaction, units, "nominal, by the stress block", color="0.1")
        for number, (name, (N, M)) in enumerate((demands or {}).items()):
            style: dict[str, Any] = {
                "marker": _MARKERS[number % len(_MARKERS)],
                "color": f"C{number}",
                "mec": "black",
                "ls": "",
            }
            diagram[0].plot(per_moment * abs(M), per_force * N, label=literal(name), zorder=3, clip_on=False, **style)
        name_axes(diagram[0], f"Moment [{moment}]", f"N, compression positive [{force}]")
        diagram[0].legend(fontsize=8)
    for each in (main, *diagram):
        each.set_xlim(left=0)
        each.locator_params(axis="x", nbins=5)
    return [main, *diagram]


def draw_diagram(axes: Axes, diagram: tuple[Array, Array], units: str, label: str, **style: Any) -> None:
    N, M = diagram
    axes.plot(Units(units).of("kN m")[1] * M, Units(units).of("kN")[1] * N, label=label, **style)
