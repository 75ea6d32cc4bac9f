"""A .pvd series of VTU files. x is along +H and z is up."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from pilefe import fem
from pilefe.analysis.modes import Modes
from pilefe.errors import InputError
from pilefe.io.folder import writing_into
from pilefe.io.in_time import frame_times
from pilefe.io.solution_steps import check_case, step_times
from pilefe.io.vtk.files import Parts, write_pvd
from pilefe.io.vtk.foundation import FoundationGrids
from pilefe.io.vtk.model import model_grids
from pilefe.results.group_result import GroupResult
from pilefe.results.result import Result

Solved = Result | GroupResult | Modes | fem.Solution | fem.Modes


def write_paraview(thing: Solved, /, folder: str | os.PathLike[str], *, case: int = 0) -> Path:
    """Write a result, a solution or the modes of either, and return the file to open. `case` picks one of a stack."""
    with writing_into(Path(folder), "series") as draft:
        write_series(thing, draft, "series", case)
    return Path(folder, "series.pvd")


def write_series(thing: Solved, folder: Path, name: str = "pile", case: int = 0) -> None:
    """name.pvd and frames/. Time is the number of the step or of the mode, since a load can fall.

    Of a result with stages in time it is in seconds, and the static steps are in name-static.pvd.
    """
    if isinstance(thing, Result | GroupResult | Modes):
        check_case(case, 1)
    if isinstance(thing, Result | GroupResult):
        grids = FoundationGrids(thing._at_kept_steps())
        times = frame_times(thing)
        _write_steps(folder, name, thing.steps, thing.kept_steps, times, grids.step, grids.ground, thing.status)
    elif isinstance(thing, Modes):
        grids = FoundationGrids(thing.result)
        write_pvd(folder, name, grids.modes(thing), grids.ground, start=1)
    elif isinstance(thing, fem.Solution):
        check_case(case, thing.assembler.cases)
        path = thing.path(case)
        _write_steps(
            folder, name, path, range(len(path)), step_times(path, case), lambda at: model_grids(path[at], case), {}
        )
    elif isinstance(thing, fem.Modes):
        check_case(case, thing.shapes[0].assembler.cases)
        frames = (model_grids(shape, case, value) for value, shape in zip(*thing, strict=True))
        write_pvd(folder, name, frames, {}, start=1)
    else:
        raise InputError(f"A {type(thing).__name__} cannot be shown. Give what solve, buckling or vibration returns.")


def _write_steps(
    folder: Path,
    name: str,
    steps: Sequence[fem.Step],
    numbers: Sequence[int],
    times: dict[int, float],
    frame: Callable[[int], Parts],
    ground: Parts,
    status: str = "converged",
) -> None:
    if times:
        write_pvd(folder, name, map(frame, times), ground, 0, status, list(times.values()))
    static = [at for at, step in enumerate(steps) if not isinstance(step, fem.TimeStep)]
    if len(static) > 1 or not times:
        name = f"{name}-static" if times else name
        write_pvd(folder, name, map(frame, static), ground, 0, status, [numbers[at] for at in static])
