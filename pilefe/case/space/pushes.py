"""Which way the stages of a spatial case push. A force or a direction in plan is x + iy."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.case.direction import largest_push, on_all_piles, pushes_along_x
from pilefe.case.loading import Stage
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.case.case import Problem

_ALONG_X = 1e-9  # of H: a smaller Hy is the round-off of an angle
DRIVEN = 1e12  # kN: under a deflection, H is whatever the pile needs, so it outweighs any other load


def pushes_along_y(stage: Stage) -> dict[str, Any]:
    """As `pushes_along_x`, so a moment is positive if it moves the head along +y."""
    pushes = {"H": stage.Hy, "M": None if stage.Mx is None else -stage.Mx}
    if stage.line_load is not None:
        pushes["line"] = sum(sum(load._ends("qy")) / 2 * (load.bottom - load.top) for load in stage.line_load)
    if stage.point_load is not None:
        pushes["point H"] = sum(load._part("Hy") for load in stage.point_load)
        pushes["point M"] = -sum(load._part("Mx") for load in stage.point_load)
    if stage.soil_movement:
        pushes["soil"] = -sum(stage.soil_movement.across or ())
    return {name: value for name, value in pushes.items() if value is not None}


def torques(stage: Stage) -> dict[str, Any]:
    found = {} if stage.T is None else {"T": stage.T}
    if stage.point_load is not None:
        found["point T"] = sum(load._part("T") for load in stage.point_load)
    return found


def is_pushed(stage: Stage) -> Array:
    """In each case, whether the stage names any load but V that is not zero."""
    loads = [*pushes_along_x(stage).values(), *pushes_along_y(stage).values(), *torques(stage).values()]
    return np.asarray(sum(map(np.abs, loads), 0.0 if stage.deflection is None else np.abs(stage.deflection)) != 0)


def drive_directions(case: "Problem") -> Iterator[Array]:
    """For each stage, the unit direction along which a `deflection` would be measured.

    It is that of the stage's H and Hy. With H alone it is +x, as in a plane. With neither, it is that of the last
    stage that gave either, if there is any Hy.
    """
    x: Any = 0.0  # the loads that act, or NaN for one that a deflection has decided
    y: Any = 0.0
    way: Array = np.ones((), complex)
    for number, stage in enumerate((each._as_static for each in case.stages), 1):
        if stage._ratio:
            way = _unit(0j if stage.Hy is None else (0.0 if stage.H is None else stage.H) + 1j * stage.Hy)
        elif stage.H is not None or stage.Hy is not None:
            x, y = x if stage.H is None else stage.H, y if stage.Hy is None else stage.Hy
            with np.errstate(invalid="ignore"):
                way = _unit(np.where((y == 0) | (np.abs(y) < _ALONG_X * np.abs(x)), 0, x + 1j * y))
        if stage.deflection is not None:
            if np.isnan(way).any():
                problem = "Its direction would depend on a load that an earlier deflection decides."
                raise InputError(f"{problem} Give it a direction, with H and Hy.", f"stage.{number}.deflection")
            x, y = np.where(way.real, np.nan, x), np.where(way.imag, np.nan, y)
        yield way


def resultants(case: "Problem") -> Iterator[tuple[Array, Array]]:
    """The horizontal force and the torque that act at the end of each stage, and zeros if it does not push.

    A moment counts as the force that it is over the pile's length. A stage in time pushes only if none has before.
    """
    x: dict[str, Any] = defaultdict(float)
    y: dict[str, Any] = defaultdict(float)
    torque: dict[str, Any] = {}
    length, begun = case.pile.embedment + case.pile.free_length, np.array(False)
    for stage, way in zip(case.stages, drive_directions(case), strict=True):
        left = stage._as_static
        x, y = x | on_all_piles(case, pushes_along_x(left)), y | on_all_piles(case, pushes_along_y(left))
        torque |= on_all_piles(case, torques(left))
        if stage.in_time:
            force, twist = _largest_in_time(stage, length)
            yield force * ~begun, twist * ~begun
            begun = begun | (force != 0) | (twist != 0)
            continue
        if stage.deflection is not None:
            driven = np.sign(stage.deflection) * DRIVEN * way
            x["H"], y["H"] = driven.real, driven.imag
        along = [each["H"] + each["line"] + each["point H"] + (each["M"] + each["point M"]) / length for each in (x, y)]
        force, pushed = along[0] + 1j * along[1], is_pushed(stage)
        others = x["rotation"] + x["soil"] + 1j * y["soil"]
        yield np.where(force == 0, others, force) * pushed, np.asarray(sum(torque.values()) * pushed, float)
        begun = begun | pushed


def motion_in_plan(stage: Stage) -> Array:
    """The ground's acceleration or the free field's displacement in a stage, as x + iy: (cases, values)."""
    if not (series := stage.ground_motion or stage.free_field):
        return np.zeros((1, 1), complex)
    x, y = (series.at(series.times(), axis) for axis in "xy")
    return np.asarray((x + 1j * y).reshape(len(x), -1))


def _largest_in_time(stage: Stage, length: Values) -> tuple[Array, Array]:
    """The force and the torque of a history. Shaking goes both ways, so it counts as a push towards +x and +y."""
    motion, T = motion_in_plan(stage), np.append(stage._on_head("T"), 0.0)
    shaking = np.abs(motion.real).max(axis=1) + 1j * np.abs(motion.imag).max(axis=1)
    force = largest_push(stage.history, length) if stage.history else 0j
    return np.where(force == 0, shaking, force), np.asarray(T[np.abs(T).argmax()])


def _unit(vector: Any) -> Array:
    """+x for a vector of no length."""
    return np.where(vector == 0, 1, vector * ratio(1.0, np.abs(vector))).astype(complex)
