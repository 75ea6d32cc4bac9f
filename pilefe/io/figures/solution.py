"""A step of any model: its deformed shape, and the diagrams of its beams' section forces."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pilefe import fem
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.fem.members import SectionForces
from pilefe.fem.space_members import SpaceMembers, SpaceSectionForces
from pilefe.formatting import significant
from pilefe.io.figures.drawing import checked_axes
from pilefe.io.solution_steps import check_case, step_index

DIAGRAMS = {"axial_force": "Axial force (compression +)", "shear": "Shear", "moment": "Moment (on the tension side)"}
SPACE_DIAGRAMS = {
    "axial_force": DIAGRAMS["axial_force"],
    "shear": "Shear (the resultant)",
    "moment": "Moment in the first plane (on the tension side)",
    "moment_2": "Moment in the second plane (on the tension side)",
    "torque": "Torque",
}
VIEW = np.array([0.87 - 0.17j, 0.5 + 0.3j, 0.94j])  # x, y and z on the page, seen from 20° above and 30° aside
SIZE = 0.12  # of the model: that of the largest displacement, and of each diagram
ROUND_OFF = 1e-9  # of the largest force, or moment over the model's size


def beams_of(step: fem.Step, case: int) -> dict[int, SectionForces | SpaceSectionForces]:
    """The section forces of one case, by the number of each block of beams, counted from 1."""
    check_case(case, len(step.u))
    beams = {number: block for number, block in enumerate(step.assembler.blocks, 1) if block.is_beam}
    found = {number: step.section_forces(block) for number, block in beams.items()}
    return {number: type(forces)(*(each[case] for each in forces)) for number, forces in found.items()}


def layout(step: fem.Step) -> tuple[int, int, tuple[float, float]]:
    """The rows, the columns and the size of a figure that suits the model's shape."""
    if step.assembler.built.is_spatial:
        return 2, 3, (13, 8)
    width, height = np.ptp(step.assembler.built.coordinates[0], axis=0)
    if width > 3 * height:
        return 4, 1, (9, 9)
    return (1, 4, (13, 6)) if height > 1.2 * width else (2, 2, (10, 8))


def plot_solution(solution: fem.Solution, step: int, case: int, axes: Any) -> list[Axes]:
    step = step_index(solution, step, case)
    panels = draw_step(solution.path(case)[step], case, axes)
    if (status := solution.status[case]) != "converged":
        panels[0].set_title(f"NOT CONVERGED: {status}\n{panels[0].get_title()}", fontsize=10)
    return panels


def draw_step(step: fem.Step, case: int, axes: Any = None) -> list[Axes]:
    if not (beams := list(beams_of(step, case).values())):
        raise InputError("The model has no beams to draw. If a block of your own is one, give it is_beam = True.")
    if axes is None:
        from matplotlib import pyplot  # so that notebooks and pyplot.show() find the figure

        rows, columns, inches = layout(step)
        axes = pyplot.subplots(rows, columns, figsize=inches, layout="constrained")[1].ravel()
    forces = type(beams[0])(*map(np.concatenate, zip(*beams, strict=True)))
    if spatial := isinstance(forces, SpaceSectionForces):
        panels = checked_axes(
            axes, 6, "for the deformed shape, the axial force, the shear, both moments and the torque"
        )
        view, diagrams, sides = VIEW, SPACE_DIAGRAMS, _planes(step, case) @ VIEW
        forces = forces._replace(shear=np.hypot(forces.shear, forces.shear_2))
    else:
        panels = checked_axes(axes, 4, "for the deformed shape, the axial force, the shear and the moment")
        view, diagrams = np.array([1, 1j]), DIAGRAMS
        sides = 1j * np.exp(1j * np.angle(np.diff(forces.position[:, [0, -1]] @ view)))
    points, size = forces.position @ view, float(np.ptp(forces.position, axis=(0, 1)).max())
    _shape(panels[0], points, forces.displacement @ view, size, np.linalg.norm(forces.displacement, axis=-1).max())
    arms = {name: 1 if name in ("axial_force", "shear") else size for name in diagrams}
    largest = max(np.abs(getattr(forces, name)).max() / arm for name, arm in arms.items())
    for panel, (name, title) in zip(panels[1:], diagrams.items(), strict=True):
        values, side = getattr(forces, name), sides[:, [int(name == "moment_2")]]
        values = np.where(np.abs(values) > ROUND_OFF * largest * arms[name], values, 0)
        _diagram(panel, points, values, side * SIZE * size * (-1 if "moment" in name else 1))
        panel.set_title(f"{title}\nfrom {significant(values.min())} to {significant(values.max())}", fontsize=10)
    for panel in panels:
        if spatial:
            _show_axes(panel)
        else:
            panel.set(xlabel="x", ylabel="z")
        panel.set_aspect("equal", adjustable="datalim")
        panel.autoscale_view()
    return panels


def _planes(step: fem.Step, case: int) -> Array:
    """The way that each member deflects in each of its planes: (members, 2, xyz)."""
    found = [SpaceMembers(step, block).axes for block in step.assembler.blocks if block.is_beam]
    return np.concatenate([each[case % len(each), :, 1:] for each in found])


def _show_axes(axes: Axes) -> None:
    """As three short lines in a corner, since an oblique view has no scale."""
    axes.set(xticks=[], yticks=[])
    for name, way in zip("xyz", 22 * VIEW, strict=True):
        line = {"arrowstyle": "-", "color": "0.4", "shrinkA": 0, "shrinkB": 0}
        place: dict[str, Any] = {
            "xycoords": "axes fraction",
            "textcoords": "offset points",
            "ha": "center",
            "va": "center",
        }
        axes.annotate(name, (0.03, 0.05), (way.real, way.imag), arrowprops=line, fontsize=8, **place)


def _shape(axes: Axes, points: Array, moved: Array, size: float, furthest: float) -> None:
    scale = max(float(f"{SIZE * size / furthest:.1g}"), 1) if furthest else 1
    axes.add_collection(LineCollection(_xz(points), colors="0.7", linewidths=1))
    axes.add_collection(LineCollection(_xz(points + scale * moved), colors="C0", linewidths=2))
    axes.set_title(f"Displacement, drawn {scale:g} times\nat most {significant(furthest)}", fontsize=10)


def _diagram(axes: Axes, points: Array, values: Array, side: Array) -> None:
    """`side` leads from each member to where the largest value would lie, if it were positive."""
    offsets = side * values / (np.abs(values).max() or 1)
    for chosen, colour in ((values > 0, "C0"), (values < 0, "C3")):
        outlines = np.hstack([points + offsets * chosen, points[:, ::-1]])
        axes.add_collection(PolyCollection(_xz(outlines), facecolors=colour, alpha=0.4, linewidths=0))
    axes.add_collection(LineCollection(_xz(points + offsets), colors="0.3", linewidths=0.7))
    axes.add_collection(LineCollection(_xz(points), colors="k", linewidths=1.5))


def _xz(points: Array) -> list[Array]:
    return list(np.stack([points.real, points.imag], axis=-1))
