"""Warnings about soil that is unloaded with no rule for that, or with one that does not suit its curve."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, columns
from pilefe.discretise.soil_springs import SoilSprings
from pilefe.materials import Hysteresis
from pilefe.materials.spring import reaction
from pilefe.results.diagnostics.by_case import Warnings, in_each
from pilefe.results.loops import reverses
from pilefe.results.state import State

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

STIFFENS = 2.05  # times the reaction at twice the movement, with room for round-off
SHARES = 1, 0.5, 0.25, 0.125  # of the furthest movement, at which a curve is tried for that
COMES_BACK = 0.1  # of the largest movement: under a growing load, springs at depth come back by less


def of_unloading(run: "Run") -> Warnings:
    foundation = run.model.foundation
    ends = [run.end_of(number) for number in sorted({0, *run.kept_ends})]
    unloaded, furthest = _unloaded(run, ends), State(run.model, run.final.step._replace(u=run.solution._furthest))
    for index, pile in enumerate(run.model.piles):
        for springs in pile.soil_springs:
            if springs.role not in unloaded or not unloaded[springs.role].any() or springs.curve.straight:
                continue
            if springs.own_model:
                continue
            first = int(springs.site.group.layers[0])
            key, acts = f"layer.{first + 1}.{springs.role}", springs.acts[..., None]
            text = (
                f"{key}: When the soil is unloaded, it retraces its curve. "
                'For permanent movement, set hysteresis = "masing".'
            )
            if pile.case.layers[first].hysteresis:
                acts = acts & _stiffens(springs, springs.movement(furthest.piles[index].step))
                text = f"{key}: The curve stiffens as it moves, so Masing's rule makes it create energy."
            applies = np.broadcast_to(acts.any(axis=(1, 2)), pile.model.cases).reshape(foundation.cases, -1).any(axis=1)
            yield from in_each(unloaded[springs.role] & applies, text)
    case = foundation.case
    is_alone = not any(each.axial or isinstance(each.hysteresis, Hysteresis) for each in case.layers)
    if is_alone and (tip := case.axial.tip) and not (tip.straight or tip._remembers):
        text = "axial.tip: When the tip is unloaded, it retraces its curve, so no settlement remains."
        yield from in_each(unloaded["axial"], text)


def _unloaded(run: "Run", ends: list[State]) -> dict[str, Array]:
    """For each role of spring, the cases in which it is unloaded."""
    foundation = run.model.foundation
    if run.in_time:
        return dict.fromkeys(("lateral", "moment", "axial"), np.ones(foundation.cases, dtype=bool))
    V = np.diff([state.level("V") for state in ends], axis=0)
    back = reverses(np.array([state.sway for state in ends]), foundation.first_push())
    axial = (V > 0).any(axis=0) & (V < 0).any(axis=0) | _dragged_in_turn(run, ends, V != 0)
    if foundation.is_spatial:  # a twist works the shaft's friction, and in a group the p-y springs too
        lateral, axial = back[: 3 if run.model.parts else 2].any(axis=0), axial | back[2]
    else:
        lateral = back.any(axis=0)
    lateral = lateral | _comes_back_below_the_head(run, ends) | _let_go_by_softening_soil(run)
    return dict.fromkeys(("lateral", "moment"), np.asarray(lateral)) | {"axial": axial}


def _comes_back_below_the_head(run: "Run", ends: list[State]) -> Array:
    """A prop may hold the head still, and the soil may move and return without it."""
    foundation = run.model.foundation
    if len(ends) < 3 or not (foundation.case.props or any(stage.soil_movement for stage in foundation.case.stages)):
        return np.zeros(foundation.cases, dtype=bool)
    strains = [np.zeros((len(ends), foundation.cases, 1))]
    for index, pile in enumerate(run.model.piles):
        for springs in (each for each in pile.soil_springs if each.role == "lateral"):
            at_ends = np.array([springs.strain(state.piles[index].step) for state in ends])
            at_ends = at_ends.reshape(*at_ends.shape[:3], -1) * springs.acts[..., None]  # in space, with both parts
            strains.append(at_ends.reshape(len(ends), foundation.cases, -1))
    y = np.concatenate(strains, axis=2)
    moves = np.diff(y, axis=0) * (np.arange(1, len(ends))[:, None] >= foundation.first_push())[..., None]
    back = np.minimum(moves.clip(0).sum(axis=0), (-moves).clip(0).sum(axis=0))
    return np.asarray(back.max(axis=1) > COMES_BACK * np.abs(y).max(axis=(0, 2)))


def _let_go_by_softening_soil(run: "Run") -> Array:
    """As such soil flows past a pile, the head comes back within the stage."""
    foundation = run.model.foundation
    blocks = (springs.block for pile in run.model.piles for springs in pile.soil_springs)
    if all(block.concave for block in blocks) or not any(stage.soil_movement for stage in foundation.case.stages):
        return np.zeros(foundation.cases, dtype=bool)
    sway = np.array([np.linalg.norm(State(run.model, step).sway, axis=0) for step in run.solution.steps])
    furthest = (sway * (run.stage_of >= 0)).max(axis=0)
    return np.asarray(np.linalg.norm(run.final.sway, axis=0) < (1 - COMES_BACK) * furthest)


def _dragged_in_turn(run: "Run", ends: list[State], loading: Array) -> Array:
    """Friction reverses if the soil settles in one stage, and V or more settlement comes in another."""
    settling = np.zeros_like(loading)
    for number, stage in enumerate(run.model.foundation.case.stages, 1):
        if (moved := stage.soil_movement) and moved.settlement:
            grows = np.diff([state.level(f"soil {number}") for state in ends], axis=0) != 0
            settling = settling | grows & columns(moved.settlement).any(axis=1)
    return np.asarray(settling.any(axis=0) & ((settling | loading).sum(axis=0) > 1))


def _stiffens(springs: SoilSprings, furthest: Array) -> Array:
    curve, site = springs.curve, springs.site
    tried = [site.width / 50 + np.zeros(furthest.shape), *(share * furthest for share in SHARES)]
    stiffer = [reaction(curve, site, y) > STIFFENS * reaction(curve, site, y / 2) for y in tried]
    return np.asarray(np.any(stiffer, axis=0))
