"""Warnings about a model that was built for a push one way, and has moved the other."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.direction import direction as assumed_direction
from pilefe.fem import TimeStep
from pilefe.results.diagnostics.by_case import Warnings, in_each
from pilefe.results.state import State
from pilefe.results.through_soil import movement_through_soil, start_of_push

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

OFF_CENTRE = 1e-3  # of the width: piles that are further than this on the wrong side are truly there
CLEARLY = 0.02  # of the largest deflection: a movement in the soil that is less has no clear direction
PULLED = 0.25  # of the greatest load before: with less against the push, the rows' forces are too small to matter
AT_REST = 1e-6  # of the width: nor has one that is less than this, such as is left after unloading


def of_the_leading_row(run: "Run") -> Warnings:
    """The p-multipliers follow the direction of the loads, which need not be that of the movement."""
    foundation, final = run.model.foundation, run.final
    if not (directions := foundation.shadow_directions) or isinstance(final.step, TimeStep):
        return
    shaft = foundation.meshers[0].shaft
    numbers = np.array([1, *(max(stage.number, 1) for stage in run.stages)])[final.step.stage]
    direction, moved = np.array(directions)[numbers - 1], movement_through_soil(final).real.mean(axis=1)
    if start := start_of_push(run, directions, int(numbers.max())):
        since = movement_through_soil(final, start).real.mean(axis=1)
        moved = np.where(direction * since > 0, since, moved)
    for sign, word in ((1, "+"), (-1, "-")):
        text = f"row: The p-multipliers are those for a push along {word}H, but the piles move the other way"
        wrong = (direction == sign) & (sign * moved < -OFF_CENTRE * shaft.sections["width"].min())
        yield from in_each(
            wrong, f"{text} through the soil. If they are pushed that way, give each row its p_multiplier."
        )


def of_pulling_back(run: "Run") -> Warnings:
    """The sign of a `deflection` gives the leading row, even where the cap is pulled back to it."""
    foundation = run.model.foundation
    found, greatest = np.zeros(foundation.cases, dtype=bool), np.zeros(foundation.cases)
    furthest = {1: greatest, -1: greatest}  # of the cap so far, each way
    for number in filter(None, run.kept_ends) if foundation.shadow_directions else ():
        way, end = foundation.shadow_directions[number - 1], run.end_of(number)
        if run.stage(number).drive:
            found |= (way * end.deflection < furthest[way]) & (-way * end.push > PULLED * greatest)
        furthest = {sign: np.maximum(most, sign * end.deflection) for sign, most in furthest.items()}
        greatest = np.maximum(greatest, np.abs(end.push))
    problem = "row: A stage pulls the cap back to its `deflection`, but the p-multipliers stay those of the push."
    yield from in_each(found, f"{problem} The forces of the rows do not hold for that stage. Give it H instead.")


def of_the_way_it_moves(run: "Run") -> Warnings:
    """A prop or an opposed moment can move a pile against its loads."""
    case = run.model.foundation.case
    rest = "the other way through the soil. The answer does not hold for this movement."
    if case.axial.model == "friction":
        wrong = assumed_direction(case) * _way_moved(run.final) < 0
        yield from in_each(wrong, f"axial.model: The friction's sign is for a pile that moves {rest}")
    one_way = [each for each in run.model.piles[0].soil_springs if each.curve.slope_side in ("front", "behind")]
    if one_way and (slope := case.ground.slope):
        moved = np.array([_way_moved(state) for state in {run.final, run.furthest_sideways}])  # it may be unloaded
        for springs in one_way:
            way = np.sign(slope.angle) * (1 if slope.side == springs.curve.slope_side else -1)
            key = f"layer.{springs.site.group.layers[0] + 1}.lateral"
            yield from in_each((way * moved < 0).any(axis=0), f"{key}: The curve is for a pile that moves {rest}")


def _way_moved(state: State) -> Array:
    """The sign of the first pile's movement through the soil, or 0 if that is not clear."""
    largest = state.by_row([each.bending[..., 0].max(axis=1) for each in state.piles]).max(axis=1)
    least = np.maximum(CLEARLY * largest, AT_REST * state.model.piles[0].shaft.sections["width"].min())
    moved = movement_through_soil(state)[:, 0].real
    return np.asarray(np.sign(moved) * (np.abs(moved) > least))
