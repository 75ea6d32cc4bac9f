"""The tables, the plot and the ParaView series of any model's solution, in its own units."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.io.figures.drawing import new_sheet, save, with_ending
from pilefe.io.figures.solution import beams_of, draw_step, layout
from pilefe.io.folder import writing_into
from pilefe.io.tables import write_rows
from pilefe.io.vtk.paraview import write_series


def write_solution(solution: fem.Solution, folder: Path, case: int = 0) -> None:
    beams, status = beams_of(solution.final, case), solution.status[case]
    steps = solution.path(case)
    loads = list(dict.fromkeys(name for step in steps for name in step.assembler.load_names))
    dofs = list(dict.fromkeys(name for step in steps for name in step.assembler.numbering.names))
    axes = "xyz" if solution.assembler.built.is_spatial else "xz"
    with writing_into(folder, "solution") as draft:
        write_rows(
            draft / "steps.csv", ["step", "stage", "status", "stable", *loads], _steps(steps, case, status, loads)
        )
        write_rows(draft / "nodes.csv", ["step", "node", *axes, *dofs], _nodes(steps, case, dofs))
        write_series(solution, draft, "series", case)
        if beams:
            names = [*axes, *(f"u{axis}" for axis in axes), *next(iter(beams.values()))._fields[2:]]
            write_rows(draft / "beams.csv", ["step", "block", "member", *names], _beams(steps, case))
            rows, columns, size = layout(steps[-1])
            sheet = new_sheet(f"Stage {steps[-1].stage[case]}, step {len(steps) - 1}", *size)
            draw_step(steps[-1], case, sheet.subplots(rows, columns).ravel())
            save(with_ending(sheet, status), draft / "diagrams.png")


def _steps(steps: list[fem.Step], case: int, status: str, loads: list[str]) -> Iterator[list[Any]]:
    for number, step in enumerate(steps):
        levels = dict(zip(step.assembler.load_names, step.levels[case].tolist(), strict=True))
        yield [number, step.stage[case], status, step.stable[case], *(levels.get(name, 0.0) for name in loads)]


def _nodes(steps: list[fem.Step], case: int, dofs: list[str]) -> Iterator[list[Any]]:
    """A freedom that a node lacks is an empty cell."""
    for number, step in enumerate(steps):
        numbering, coordinates = step.assembler.numbering, step.assembler.built.coordinates
        for node, equations in enumerate(numbering.table):
            moved = {dof: step.u[case, at] for dof, at in zip(numbering.names, equations, strict=True) if at >= 0}
            yield [number, node, *coordinates[case % len(coordinates), node] + 0.0, *map(moved.get, dofs)]


def _beams(steps: list[fem.Step], case: int) -> Iterator[list[Any]]:
    for number, step in enumerate(steps):
        for block, forces in beams_of(step, case).items():
            for member, points in enumerate(np.dstack(forces) + 0.0):
                yield from ([number, block, member, *point] for point in points.tolist())
