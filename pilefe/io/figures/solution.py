"""A step of any model: its deformed shape, and the diagrams of its beams' section forces."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pilefe import fem
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.fem.members import SectionForces
from pilefe.formatting import significant
from pilefe.io.figures.drawing import checked_axes

DIAGRAMS = {"axial_force": "Axial force (compression +)", "shear": "Shear", "moment": "Moment (on the tension side)"}
SIZE = 0.12  # of the model: that of the largest displacement, and of each diagram
ROUND_OFF = 1e-9  # of the largest force, or moment over the model's size


def beams_of(step: fem.Step, case: int) -> dict[int, SectionForces]:
    """The section forces of one case, by the number of each block of beams, counted from 1."""
    _check_case(case, len(step.u))
    beams = {number: block for number, block in enumerate(step.assembler.blocks, 1) if block.is_beam}
    return {n: SectionForces(*(each[case] for each in step.section_forces(block))) for n, block in beams.items()}


def _check_case(case: int, count: int) -> None:
    if case not in range(count):
        raise InputError(f"{case} does not exist. Give a case from 0 to {count - 1}.", "case")


def layout(step: fem.Step) -> tuple[int, int, tuple[float, float]]:
    """The rows, the columns and the size of a figure that suits the model's shape."""
    width, height = np.ptp(step.assembler.built.coordinates[0], axis=0)
    if width > 3 * height:
        return 4, 1, (9, 9)
    return (1, 4, (13, 6)) if height > 1.2 * width else (2, 2, (10, 8))


def plot_solution(solution: fem.Solution, step: int, case: int, axes: Any) -> list[Axes]:
    _check_case(case, len(solution.last))
    if not -len(steps := solution.path(case)) <= step < len(steps):
        raise InputError(f"{step} does not exist. Give a step from 0 to {len(steps) - 1}.", "step")
    panels = draw_step(steps[step], case, axes)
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
    panels = checked_axes(axes, 4, "for the deformed shape, the axial force, the shear and the moment")
    forces = SectionForces(*map(np.concatenate, zip(*beams, strict=True)))
    points, moved = (each @ np.array([1, 1j]) for each in forces[:2])
    size = float(np.ptp(forces.position, axis=(0, 1)).max())
    _shape(panels[0], points, moved, size)
    largest = max(np.abs(forces.axial_force).max(), np.abs(forces.shear).max(), np.abs(forces.moment).max() / size)
    for panel, (name, title) in zip(panels[1:], DIAGRAMS.items(), strict=True):
        values = getattr(forces, name)
        values = np.where(np.abs(values) > ROUND_OFF * largest * (size if name == "moment" else 1), values, 0)
        _diagram(panel, points, values, SIZE * size * (-1 if name == "moment" else 1))
        panel.set_title(f"{title}\nfrom {significant(values.min())} to {significant(values.max())}", fontsize=10)
    for panel in panels:
        panel.set(xlabel="x", ylabel="z")
        panel.set_aspect("equal", adjustable="datalim")
        panel.autoscale_view()
    return panels


def _shape(axes: Axes, points: Array, moved: Array, size: float) -> None:
    furthest = np.abs(moved).max()
    scale = max(float(f"{SIZE * size / furthest:.1g}"), 1) if furthest else 1
    axes.add_collection(LineCollection(_xz(points), colors="0.7", linewidths=1))
    axes.add_collection(LineCollection(_xz(points + scale * moved), colors="C0", linewidths=2))
    axes.set_title(f"Displacement, drawn {scale:g} times\nat most {significant(furthest)}", fontsize=10)


def _diagram(axes: Axes, points: Array, values: Array, size: float) -> None:
    """Positive values lie to the left of a member, if `size` is positive."""
    left = 1j * np.exp(1j * np.angle(points[:, -1:] - points[:, :1]))
    offsets = left * values * size / (np.abs(values).max() or 1)
    for chosen, colour in ((values > 0, "C0"), (values < 0, "C3")):
        outlines = np.hstack([points + offsets * chosen, points[:, ::-1]])
        axes.add_collection(PolyCollection(_xz(outlines), facecolors=colour, alpha=0.4, linewidths=0))
    axes.add_collection(LineCollection(_xz(points + offsets), colors="0.3", linewidths=0.7))
    axes.add_collection(LineCollection(_xz(points), colors="k", linewidths=1.5))


def _xz(points: Array) -> list[Array]:
    return list(np.stack([points.real, points.imag], axis=-1))
