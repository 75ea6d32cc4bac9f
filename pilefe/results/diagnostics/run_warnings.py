"""Warnings about answers that have left the theory. Each is found for all cases at once, and given with its case."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.checks.curve_ranges import pulled_shaft_warnings
from pilefe.case.space.checks import ACROSS
from pilefe.discretise.soil_springs import SoilSprings, starts_vertically
from pilefe.discretise.stages import HEAD
from pilefe.extension_errors import is_users
from pilefe.fem import Ending, TimeStep
from pilefe.formatting import significant
from pilefe.materials.spring import NEAR_REST
from pilefe.results.diagnostics import directions
from pilefe.results.diagnostics.by_case import Warnings, in_each
from pilefe.results.diagnostics.cracking import of_concrete
from pilefe.results.diagnostics.looseness import of_looseness
from pilefe.results.diagnostics.messages import listed_rows
from pilefe.results.diagnostics.unloading import of_unloading
from pilefe.results.pile_state import PileState
from pilefe.results.space.shadowing import of_multipliers
from pilefe.results.state import State
from pilefe.results.stiffness import stable_when_held
from pilefe.results.unsupported import flat_starts

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

SETBACK = 1e-3  # of a stage's target: a path that loses more than this has passed a peak
PULLED = 1e-3  # of the largest axial force: less tension is not worth a warning
SLIDES = 0.1  # of the width: the usual criterion of axial failure
LAGS = 1e-5  # of the greatest force: a law whose new state changes its forces by more is updated explicitly


def of_run(run: "Run") -> Warnings:
    states = [run.final] if len(run.solution.steps) == 2 else [State(run.model, step) for step in run.solution.steps]
    taken = (run.stage_of >= 0)[-len(states) :]
    yield from _of_rotation(run, states, taken)
    yield from _beyond_range(run, states, taken)
    yield from _of_the_model(run)
    if run.model.foundation.seeks_buckling:
        yield from _of_buckling_loads(run)
    if run.model.foundation.yields:
        yield from of_concrete(run, states, taken)
    yield from _of_the_path(run)
    yield from _of_flat_starts(run)
    yield from _of_explicit_laws(run, states)
    if len(run.stages) > 1 or run.in_time or run.model.foundation.case.stages[0].soil_movement:
        yield from of_unloading(run)
    if len(run.stages) > 1 and not isinstance(run.final.step, TimeStep):
        yield from of_looseness(run)
    yield from directions.of_the_leading_row(run)
    yield from directions.of_pulling_back(run)
    yield from directions.of_the_way_it_moves(run)
    yield from _of_pulled_shafts(run, states, taken)
    if run.model.parts:
        yield from _of_sliding_piles(run, states, taken)
    if run.model.foundation.is_spatial:
        yield from of_multipliers(run)
        yield from _of_the_line_of_pins(run)


def _row(run: "Run", row: int) -> str:
    foundation = run.model.foundation
    return f" ({'Pile' if foundation.is_spatial else 'Row'} {row + 1}.)" if foundation.noun == "group" else ""


def _of_rotation(run: "Run", states: list[State], taken: Array) -> Warnings:
    by_step = [state.by_row([pile.bending[..., 1].max(axis=1) for pile in state.piles]) for state in states]
    rotation = np.max(by_step * taken[..., None], axis=0)
    beam = run.model.piles[0].beam
    for case in np.flatnonzero(rotation.max(axis=1) > beam.valid_rotation).tolist():
        row = int(rotation[case].argmax())
        pile = run.model.piles[run.model.foundation.find(row)[0]]
        remedy = "" if pile.mesher.held or run.model.foundation.is_spatial else pile.beam.remedy
        turns = f"The pile rotates by {significant(rotation[case, row], 3)} rad"
        yield case, f"{turns}, {beam.beyond} {remedy}".strip() + _row(run, row)
    if run.model.foundation.is_spatial and run.model.parts:  # a cap can twist, or turn on pins, while its piles do not
        about = [[state.step.displacement(HEAD, dof) for state in states] for dof in ("rx", "ry", "rz")]
        of_cap = (np.linalg.norm(about, axis=0) * taken).max(axis=0) * (rotation.max(axis=1) <= beam.valid_rotation)
        for case in np.flatnonzero(of_cap > beam.valid_rotation).tolist():
            yield case, f"The cap rotates by {significant(of_cap[case], 3)} rad, and the theory is for small rotations."


def _beyond_range(run: "Run", states: list[State], taken: Array) -> Warnings:
    foundation, said = run.model.foundation, set()
    for index, (pile, rows) in enumerate(zip(run.model.piles, foundation.rows, strict=True)):
        for springs in pile.soil_springs:
            if not np.isfinite(valid := springs.valid_movement).any():
                continue
            strains = np.array([springs.movement(state.piles[index].step) for state in states])
            moved = np.max(strains * taken.repeat(len(rows), axis=1)[..., None, None], axis=0) * springs.acts[..., None]
            layer = pile.mesher.soil.layer_at(springs.site.below) + 1
            tables = np.broadcast_arrays(moved / valid, moved, springs.site.below, layer)
            beyond, moved, depth, layer = (each.reshape(foundation.cases, -1) for each in tables)
            for case in np.flatnonzero(beyond.max(axis=1) > 1).tolist():
                at = case, int(beyond[case].argmax())
                key, unit = f"layer.{layer[at]}.{springs.role}", "rad" if springs.role == "moment" else "m"
                size, limit, where = (significant(each, 3) for each in (moved[at], moved[at] / beyond[at], depth[at]))
                text = f"reaches {size} {unit} at a depth of {where} m, beyond the curve's range of {limit} {unit}."
                text += springs.curve._beyond_reach
                if (case, key) not in said:
                    said.add((case, key))
                    yield case, f"{key}: The movement {text}{_row(run, rows[at[1] * len(rows) // beyond.shape[1]])}"


def _of_the_model(run: "Run") -> Warnings:
    foundation, piles = run.model.foundation, run.model.piles
    everywhere, ground = np.ones(foundation.cases, dtype=bool), foundation.case.ground
    sites = [springs.site for pile in piles for springs in pile.soil_springs]
    sites += [attached.site for pile in piles for attached in pile.attached]
    if ground.layering and not any(site.read("equivalent") for site in sites):
        text = "ground.layering: It changes nothing, since no layer's curve uses an equivalent depth."
        yield from in_each(everywhere, text)
    if np.any(ground.surcharge) and not any(site.read("stress") for site in sites):
        text = "ground.surcharge: It changes nothing, since no layer's curve uses the overburden."
        yield from in_each(everywhere & (ground.surcharge != 0), text)
    if foundation.stops_after is not None and foundation.case._is_checked:
        text = f"The stages after stage {foundation.stops_after} are not solved, so the checks do not cover them."
        yield from in_each(everywhere, text)
    if any(map(starts_vertically, piles)):
        final = State(run.model, run.final.step._replace(u=run.solution._furthest))  # not where it sprang back to
        moved = [
            pile.bending[..., 0].max(axis=1) / pile.pile.shaft.sections["width"].max(axis=1) for pile in final.piles
        ]
        furthest = final.by_row(moved).max(axis=1)
        text = (
            "The deflection is so small that it is overstated: a p-y curve starts "
            "vertically, and the solver replaces that start with a straight line."
        )
        yield from in_each(final.is_bent & (furthest < NEAR_REST), text)


def _of_the_path(run: "Run") -> Warnings:
    noun, head = run.model.foundation.noun, run.model.foundation.head_name
    progress = np.array([step.progress for step in run.solution.steps])
    for index, cases in run.solution._jumps.items():
        text = (
            f"stage.{run.numbers[index]}: The path snaps back or turns sharply on the way to its target. The solver "
            f"jumped to an equilibrium just beyond that point. With its inertia, a real {noun} may jump further."
        )
        yield from in_each(cases, text)
    for stage, within in run.kept_stages():
        if stage.number in run.in_time:
            continue
        lost = np.maximum.accumulate(np.maximum(progress, 0) * within) - progress
        how = "snaps back" if stage.drive else "passes a peak"
        text = (
            f"stage.{stage.number}: The path {how} on the way to its target. "
            f"At that point a real {noun} would jump to a new position."
        )
        yield from in_each((lost * within > SETBACK).any(axis=0), text)
    if (unstable := run.solution.reached & ~run.final.step.stable).any():
        held = stable_when_held(run.final, unstable)
        text = f"The last step is past a peak: the {noun} stays there only while its deflection is held."
        yield from in_each(unstable & held, text)
        text = f"The last step is unstable even with the {head} held: a real {noun} would buckle before it got there."
        yield from in_each(unstable & ~held, text)


def _of_buckling_loads(run: "Run") -> Warnings:
    """They are extrapolated from the present stiffness, which V itself may change."""
    everywhere, remedy = np.ones(run.model.foundation.cases, dtype=bool), "so solve the case with that load as V."
    curved = {each.role for pile in run.model.piles for each in pile.soil_springs if not each.curve.straight}
    if run.model.foundation.yields:
        text = "The modes keep the section's present stiffness. The pile may yield well below a buckling load,"
        yield from in_each(everywhere, f"{text} {remedy}")
    if "axial" in curved:
        text = "The modes keep the t-z springs' present stiffness. Under a buckling load the shaft may slip,"
        yield from in_each(everywhere, f"{text} and the pile may buckle well below it, {remedy}")
    if curved - {"axial"}:
        text = "The modes keep the soil's present stiffness. But V increases the deflection, which softens the soil."
        yield from in_each(run.final.is_bent, f"{text} The pile may collapse well below a buckling load, {remedy}")


def _of_flat_starts(run: "Run") -> Warnings:
    """Such a curve's trace of stiffness could pass for support against buckling."""
    foundation = run.model.foundation
    if run.solution.reached.all() and not foundation.seeks_buckling:
        return
    buckles = foundation.seeks_buckling | (run.solution.ending == Ending.UNSTABLE)
    for pile in run.model.piles:
        for springs, _ in flat_starts(pile):
            text = (
                f"layer.{springs.site.group.layers[0] + 1}.lateral: The curve starts with no stiffness, so it does not "
                "hold a straight pile. If nothing else holds it, the true buckling load is zero. Apply H with V to see "
                "whether the deflected pile carries it."
            )
            yield from in_each(buckles & ~run.final.is_bent, text)


def _of_explicit_laws(run: "Run", states: list[State]) -> Warnings:
    """Their lag can hide a peak or pass for one, and the error estimate does not show how much."""
    if run.solution.reached.all():
        return
    lags = np.zeros(run.model.foundation.cases, dtype=bool)
    for index, pile in enumerate(run.model.piles):
        for springs in (each for each in pile.soil_springs if each.own_model and is_users(each.own_model)):
            for step in (state.piles[index].step for state in states):
                old, new = (
                    each.response(springs.block).force.reshape(len(lags), -1)
                    for each in (step, step._replace(old_states=step.states))
                )
                lags |= np.abs(new - old).max(axis=1) > LAGS * np.abs(old).max(axis=1)
    text = (
        "A soil law calculates p from the state of the previous step, so this limit may be much too high or too low. "
        "Give the stage a deflection instead of a load."
    )
    yield from in_each(lags & ~run.solution.reached, text)


def _of_pulled_shafts(run: "Run", states: list[State], taken: Array) -> Warnings:
    """A moment can pull some piles of a group. Where V does, the input has the same warning."""
    if not run.model.parts:
        return
    forces = np.array([state.head_forces[..., 3] for state in states])
    pulls = ((forces < -PULLED * np.abs(forces).max(axis=(0, 2))[:, None]) & taken[..., None]).any(axis=0)
    pulls &= ~np.any([state.level("V") < 0 for state in states], axis=0)[:, None]
    for row in np.flatnonzero(pulls.any(axis=0)).tolist():
        for text in pulled_shaft_warnings(run.model.foundation.row_cases[row]):
            yield from in_each(pulls[:, row], text)


def _of_sliding_piles(run: "Run", states: list[State], taken: Array) -> Warnings:
    """A group can carry more after some piles have failed axially, even all of them if they are battered."""
    shafts = [[each for each in pile.soil_springs if each.role == "axial"] for pile in run.model.piles]
    if all(each.curve.straight for shaft in shafts for each in shaft):
        return

    def slip(state: PileState, shaft: list[SoilSprings]) -> Array:
        """The least along each pile, in widths. If its tip stands still, it is the soil that moves."""
        moved = [np.where(each.acts[..., None], each.movement(state.step) / each.site.width, np.inf) for each in shaft]
        tip = state.pile.shaft.tip
        of_tip = np.abs(state.settlement(tip) / state.pile.shaft("width", tip))[:, 0]
        return np.min([of_tip, *(each.min(axis=(1, 2)) for each in moved)], axis=0) if moved else np.zeros(1)

    by_step = np.array([state.by_row(list(map(slip, state.piles, shafts))) for state in states])
    slid = np.asarray(((by_step > SLIDES) & taken[..., None]).any(axis=0))
    for case in np.flatnonzero(slid.any(axis=1) & run.solution.reached).tolist():
        which = listed_rows(np.flatnonzero(slid[case]).tolist(), "pile" if run.model.foundation.is_spatial else "row")
        problem = f"In {which}, the whole shaft slides through the soil by over a tenth of its width."
        yield case, f"{problem} That is usually taken as an axial failure, though the group carries its loads."


def _of_the_line_of_pins(run: "Run") -> Warnings:
    """The spring that stops a cap turning about such a line must carry nothing."""
    if not (run.model.parts and (spring := run.model.head_spring)):
        return
    held = np.linalg.norm(run.final.step.response(spring).force[:, 0], axis=1)
    scale = np.maximum(np.abs(run.final.largest_moment()[0]), ACROSS * run.final.imbalance[1][:, 1])
    for case in np.flatnonzero(held > ACROSS * scale).tolist():
        problem = "The heads are all pinned and stand in one line, and the loads would turn the cap about it."
        effect = (
            f"It is held by a moment of {significant(held[case], 3)} kN m, so the figures are not for pinned heads."
        )
        yield case, f"{problem} {effect} Give each head a rotational_stiffness."
