"""Which way a case pushes its pile. Slopes, shaft friction and a group's leading row depend on it."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array, Values, per_case
from pilefe.case.depths import placed
from pilefe.case.loading import Stage
from pilefe.case.time.histories import LoadHistory
from pilefe.inputs.quantity import LARGEST

if TYPE_CHECKING:
    from pilefe.case.case import Problem


def pushes_along_x(stage: Stage) -> dict[str, Values]:
    """The horizontal loads that a stage names, each as its resultant."""
    pushes = {"H": stage.H, "M": stage.M, "rotation": stage.rotation}
    if stage.line_load is not None:
        pushes["line"] = sum(sum(load._ends("q")) / 2 * (load.bottom - load.top) for load in stage.line_load)
    if stage.point_load is not None:
        pushes["point H"], pushes["point M"] = (sum(getattr(each, key) for each in stage.point_load) for key in "HM")
    if stage.soil_movement:
        pushes["soil"] = -sum(stage.soil_movement.y)  # the pile presses on the soil that comes at it
    return {name: value for name, value in pushes.items() if value is not None}


def on_all_piles(case: "Problem", pushes: dict[str, Any]) -> dict[str, Any]:
    """A stage's pushes on the whole foundation: loads along a pile act on every pile of a group."""
    from pilefe.case.group import Group, pile_count

    count = pile_count(case) if isinstance(case, Group) else 1
    return {name: count * value if name.startswith(("line", "point")) else value for name, value in pushes.items()}


def has_uplift(case: "Problem") -> bool:
    return any((stage._on_head("V") < 0).any() for stage in case.stages)


def history_in_plan(history: LoadHistory) -> tuple[Array, Array]:
    """Its forces and its moments, each as the x + iy along which it moves the head."""
    loads = history.at(times := history.times())
    H, Hy, M, Mx = (loads.get(key, np.zeros(len(times))) for key in ("H", "Hy", "M", "Mx"))
    return H + 1j * Hy, M - 1j * Mx


def largest_push(history: LoadHistory, length: Values) -> Array:
    """In plan, as x + iy, for each case. A moment counts as the force that it is over the pile's length."""
    force, moment = history_in_plan(history)
    push = force + moment / per_case(length)
    return np.asarray(push[np.arange(len(push)), np.abs(push).argmax(axis=1)].squeeze())


def _first_sign(*values: Values) -> Array:
    sign = np.array(0.0)
    for value in values:
        sign = np.where(sign == 0, np.sign(value), sign)
    return sign


def push_sign(stage: Stage) -> Array:
    """+1 along +H, -1 against it, or 0: the sign of the first of deflection, H, M and the other loads."""
    named = defaultdict(float, pushes_along_x(stage))
    others = named["line"] + named["point H"], named["point M"], named["rotation"], named["soil"]
    return _first_sign(0.0 if stage.deflection is None else stage.deflection, named["H"], named["M"], *others)


def push_signs(case: "Problem") -> set[int]:
    return {int(push_sign(stage)) for stage in case.stages} - {0}


def moves_with_its_loads(case: "Problem") -> bool:
    """Whether it must go the way of `push_signs`: no load opposes another, and nothing can lever it the other way."""
    if case.props or case.springs or case.attachments or case.pile.tilt or any(z > 0 for _, z in placed(case)):
        return False
    pushes = [push for stage in case.stages for push in (stage.deflection or 0, *pushes_along_x(stage).values())]
    return len({np.sign(push) for push in pushes} - {0}) <= 1


def directions(case: "Problem") -> list[Array]:
    """The sign of the push during each stage, by all the loads that act then and not only the new ones.

    A moment counts as the force that it is over the pile's length. A stage that does not push keeps the sign of the
    one before, or has that of the first push. A history that comes before any other push has the sign of its largest.
    """
    from pilefe.case.group import Group

    held: dict[str, Values] = defaultdict(float)
    length, signs, firsts = case.pile.embedment + case.pile.free_length, [], []
    for stage in case.stages:
        held |= (named := on_all_piles(case, pushes_along_x(stage._as_static)))
        if stage.deflection is not None:  # H is then whatever the pile needs, so it outweighs any other load
            held["H"] = np.sign(stage.deflection) * LARGEST
        resultant = held["H"] + held["line"] + held["point H"] + (held["M"] + held["point M"]) / length
        # In a group, to take one load off may leave the others pushing the other way.
        is_new = (push_sign(stage) != 0) | (bool(named) and isinstance(case, Group) and not stage.in_time)
        signs.append(np.where(is_new, _first_sign(resultant, push_sign(stage)), 0.0))
        firsts.append(largest_push(stage.history, length).real if stage.history else signs[-1])
    found = [_first_sign(*firsts, 1.0)]
    for sign in signs:
        found.append(_first_sign(sign, found[-1]))
    return found[1:]


def direction(case: "Problem") -> Array:
    """That of the last stage."""
    return directions(case)[-1]
