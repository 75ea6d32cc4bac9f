"""What drives a load path, and the movement that shows it best."""

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.loading import Stage
from pilefe.io.quantities import UNITS
from pilefe.results import records
from pilefe.results.space import records as space

# Each load on the head, and the movement that it does work on.
PAIRS = {"H": "deflection", "V": "settlement", "M": "rotation"}
PAIRS_IN_SPACE = {"H": "deflection", "Hy": "deflection_y", "V": "settlement"}
PAIRS_IN_SPACE |= {"M": "rotation", "Mx": "rotation_x", "T": "twist"}

# Loads that are not on the head: the stage's key, the solver's name for its level, and the unit of its size.
ALONG_THE_PILE = {"soil_movement": ("soil", "m"), "line_load": ("line", "kN"), "point_load": ("point", "kN")}
_ALONG_Y = "deflection_y", "rotation_x"
STILL = 1e-12  # m or radians: a smaller movement is round-off


def driver(result: AnyResult) -> tuple[str, str]:
    """The movement that there is, and the load that changes in the stage where it changes most."""
    path = result.path
    movement, loads = _movement(path)
    travel = np.bincount(path.stage[1:], np.abs(np.diff(getattr(path, movement))), minlength=1)
    number = int(travel.argmax() or path.stage[-1])
    changes = [name for name in loads if np.diff(getattr(path, name))[path.stage[1:] == number].any()]
    if number and result._row is None:
        stage = result.case.stages[number - 1]
        if stage.rotation is not None and "H" not in changes:
            return "rotation", movement
        if not set(changes) - {"V"}:
            changes = [key for key in ALONG_THE_PILE if getattr(stage, key) is not None] + changes
    return next(iter(changes or [name for name in loads if getattr(path, name).any()]), "stage"), movement


def _movement(path: records.LoadPath) -> tuple[str, list[str]]:
    """With the loads that might cause it, the likeliest first. In space it is in the plane that moves more."""
    names, loads = ["deflection", "rotation", "settlement"], ["H", "M", "V"]
    if isinstance(path, space.SpaceLoadPath):
        names, loads = ["deflection", "rotation", "twist", "settlement"], ["H", "M", "Hy", "Mx", "T", "V"]
        in_x, in_y = ([np.ptp(getattr(path, name)) for name in pair] for pair in (names[:2], _ALONG_Y))
        if [each * (each > STILL) for each in in_y] > [each * (each > STILL) for each in in_x]:
            names[:2], loads[:4] = _ALONG_Y, ["Hy", "Mx", "H", "M"]
        if path.T.any() and not any(getattr(path, name).any() for name in loads[:4]):
            names.insert(0, "twist")  # an uneven group sways a little under torque alone
    return next((name for name in names if np.ptp(getattr(path, name)) > STILL), "deflection"), loads


def along_path(result: AnyResult, name: str, movement: str) -> tuple[Array, str]:
    """One column of the path, or the size of a load along the pile in the plane of a `movement`, and its unit."""
    if name in UNITS:
        return getattr(result.path, name), UNITS[name]
    (kind, unit), levels, sizes = ALONG_THE_PILE[name], [], []
    for number, stage in enumerate(result.case.stages, 1):
        if getattr(stage, name):
            levels.append([step.level(f"{kind} {number}")[0] for step in result.steps])
            sizes.append(_size(stage, name, movement in _ALONG_Y))
    if not all(sizes):  # loads that cancel, or moments alone, are told as a share of the whole
        sizes, unit = [1.0] * len(sizes), "-"
    return np.interp(
        np.arange(len(result.path.H)), result.kept_steps, np.dot(sizes or [0], levels or [[0] * len(result.steps)])
    ), unit


def _size(stage: Stage, name: str, along_y: bool) -> float:
    """The largest movement of the soil, or the sum of the forces."""
    if name == "soil_movement" and stage.soil_movement:
        return max((stage.soil_movement.across or ()) if along_y else stage.soil_movement.y, key=abs, default=0.0)
    if name == "line_load":
        key = "qy" if along_y else "q"
        return sum(float(np.mean(load._ends(key))) * (load.bottom - load.top) for load in stage.line_load or ())
    return sum(load._part("Hy" if along_y else "H") for load in stage.point_load or ())
