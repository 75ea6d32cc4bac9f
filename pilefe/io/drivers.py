"""What drives a load path, and the movement that shows it best."""

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.loading import Stage
from pilefe.results.records import PATH_UNITS

# Loads that are not on the head: the stage's key, the solver's name for its level, and the unit of its size.
ALONG_THE_PILE = {"soil_movement": ("soil", "m"), "line_load": ("line", "kN"), "point_load": ("point", "kN")}
STILL = 1e-12  # m or radians: a smaller movement is round-off


def driver(result: AnyResult) -> tuple[str, str]:
    """The movement that there is, and the load that changes in the stage where it changes most."""
    path = result.path
    moves = (name for name in ("deflection", "rotation", "settlement") if np.ptp(getattr(path, name)) > STILL)
    movement = next(moves, "deflection")
    travel = np.bincount(path.stage[1:], np.abs(np.diff(getattr(path, movement))), minlength=1)
    number = int(travel.argmax() or path.stage[-1])
    changes = [name for name in "HMV" if np.diff(getattr(path, name))[path.stage[1:] == number].any()]
    if number and result._row is None:
        stage = result.case.stages[number - 1]
        if stage.rotation is not None and "H" not in changes:
            return "rotation", movement
        if not {"H", "M"} & set(changes):
            changes = [key for key in ALONG_THE_PILE if getattr(stage, key) is not None] + changes
    return next(iter(changes or [name for name in "HMV" if getattr(path, name).any()]), "stage"), movement


def along_path(result: AnyResult, name: str) -> tuple[Array, str]:
    """One column of the path, or the size of a load along the pile, and its unit."""
    if name in PATH_UNITS:
        return getattr(result.path, name), PATH_UNITS[name]
    (kind, unit), levels, sizes = ALONG_THE_PILE[name], [], []
    for number, stage in enumerate(result.case.stages, 1):
        if getattr(stage, name):
            levels.append([step.level(f"{kind} {number}")[0] for step in result.steps])
            sizes.append(_size(stage, name))
    if not all(sizes):  # loads that cancel, or moments alone, are told as a share of the whole
        sizes, unit = [1.0] * len(sizes), "-"
    return np.interp(
        np.arange(len(result.path.H)), result.kept_steps, np.dot(sizes or [0], levels or [[0] * len(result.steps)])
    ), unit


def _size(stage: Stage, name: str) -> float:
    """The largest movement of the soil, or the sum of the forces."""
    if name == "soil_movement" and stage.soil_movement:
        return max(stage.soil_movement.y, key=abs, default=0.0)
    if name == "line_load":
        return sum(float(np.mean(load.q)) * (load.bottom - load.top) for load in stage.line_load or ())
    return sum(load.H for load in stage.point_load or ())
