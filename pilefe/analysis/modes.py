"""Buckling loads and natural frequencies of a pile or a group, about a state under load."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from pilefe import fem
from pilefe.analysis.mesh_error import difference
from pilefe.analysis.run import Run
from pilefe.analysis.solve import AnyResult, Solvable, foundation_of, problem_of, reached, solve_adaptively
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.case.loading import Stage
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.discretise.stages import LoadStage
from pilefe.errors import InputError, NotReached
from pilefe.results.group_result import GroupResult
from pilefe.results.state import State
from pilefe.results.stiffness import for_tangent, refuse_if_undefined

MOST_MODES = 50

Found = TypeVar("Found")


@dataclass(frozen=True)
class Modes:
    """Buckling loads or natural frequencies, with their shapes. `values` are loads V in kN, or frequencies in Hz.

    `shapes` is (modes, depths), or (modes, rows, depths) for a group. A shape holds the horizontal movement, and is
    scaled so that the largest movement is 1. So it shows little of a mode that mostly settles. It is NaN below the tip
    of a shorter row.
    """

    values: Array
    unit: str  # of the values
    depth: Array
    shapes: Array
    result: AnyResult  # the state that the modes start from; its error estimate covers the values too
    before_lateral_load: Array | None = None  # the frequencies before any lateral load was applied


@dataclass(frozen=True, kw_only=True)
class SpaceModes(Modes):
    """Modes in three dimensions. `shapes` is the movement along x, and `shapes_y` and `twists` have the same scale.

    The modes of a round pile come in pairs, and any combination of a pair is also a mode.
    """

    shapes_y: Array  # the movement along y
    twists: Array  # the rotation about the vertical, times half the pile's width


def buckling(case: Solvable, *, count: int = 3, stage: int | None = None) -> Modes:
    """Find the V at which the piles buckle. The soil has its tangent stiffness after `stage`.

    Stage 0 is the unloaded pile, and the default is the last stage.
    """

    def analyse(state: State) -> fem.Modes:
        more, shapes = fem.buckling(state.step, {"V": 1.0}, count)
        return fem.Modes(more + state.level("V").item(), shapes)

    foundation = foundation_of(problem_of(case), modal=True)
    foundation.seeks_buckling = True
    return _modes(foundation, count, stage, analyse, "kN")


def vibration(case: Solvable, *, count: int = 3, stage: int | None = None) -> Modes:
    """Find the undamped natural frequencies after `stage`. The soil adds no mass.

    Stage 0 is the unloaded pile, and the default is the last stage.
    """
    foundation = foundation_of(problem_of(case), modal=True)
    pile, axial = foundation.case.pile, foundation.case.axial
    carried = pile.head_mass or pile.head_inertia or pile.added_mass or foundation.case.masses
    if not (carried or any(mesher.shaft.has_self_weight for mesher in foundation.meshers)):
        raise InputError("The pile has no mass. Give it a unit_weight, a weight or a head_mass.", "pile")
    if axial.model == "friction":
        raise InputError(
            "Fully mobilised friction does not describe small vibrations. Use another model.", "axial.model"
        )
    modes = _modes(foundation, count, stage, lambda state: fem.vibration(state.step, count), "Hz")
    if (pushed := foundation.first_push().item()) > (len(foundation.case.stages) if stage is None else stage):
        return modes
    try:
        parted, before = _with_V_before_push(foundation.case, int(pushed))
        return replace(modes, before_lateral_load=vibration(parted, count=count, stage=before).values)
    except (InputError, NotReached):  # as on curves that start vertically, where the straight pile has none
        return modes


def _with_V_before_push(case: Any, pushed: int) -> tuple[Case | Group, int]:
    """The case up to its first push, and the last stage before that. The push stays, since it sets the leading row."""
    *stages, push = case.stages[:pushed]
    if push.V is not None or not stages:
        stages.append(Stage(V=push.V or 0))
    return case._with_other_stages([*stages, push]), len(stages)


def _modes(
    foundation: Foundation, count: int, stage: int | None, analyse: Callable[[State], fem.Modes], unit: str
) -> Modes:
    if not isinstance(count, Integral) or not 1 <= count <= MOST_MODES:
        raise InputError(f"{count!r} cannot be used. Ask for 1 to {MOST_MODES} modes.", "count")
    result, found = about_state(foundation, stage, analyse, _change)
    depth = max((result._history.profile(row).depth for row in result._rows), key=lambda each: each[-1])
    if foundation.is_spatial:
        moved = np.array([_shapes_in_space(State(result._run.model, step), depth) for step in found.shapes])
        x, y, twist = np.moveaxis(moved if isinstance(result, GroupResult) else moved[:, 0], -1, 0)
        return SpaceModes(found.values, unit, depth, x, result, shapes_y=y, twists=twist)
    shapes = np.array([_shape(State(result._run.model, step), depth) for step in found.shapes])
    return Modes(found.values, unit, depth, shapes if isinstance(result, GroupResult) else shapes[:, 0], result)


def _change(coarse: fem.Modes, fine: fem.Modes) -> float:
    return float(np.abs(coarse.values / fine.values - 1).max()) if len(coarse.values) == len(fine.values) else np.inf


def about_state(
    foundation: Foundation,
    stage: int | None,
    analyse: Callable[[State], Found],
    change: Callable[[Found, Found], float],
) -> tuple[AnyResult, Found]:
    """What `analyse` finds after a stage, on a mesh so fine that its relative `change` is small too."""
    if stage is not None and not (isinstance(stage, Integral) and 0 <= stage <= len(foundation.case.stages)):
        raise InputError(f"{stage!r} does not exist. Give a stage from 0 to {len(foundation.case.stages)}.", "stage")
    if stage != 0 and foundation.case.stages[-1 if stage is None else stage - 1].in_time:
        problem = f"The {foundation.noun} is moving at the end of a stage in time, so it has no single stiffness."
        raise InputError(
            f"{problem} Ask about a static stage, before it or after it, or about stage 0 (unloaded).", "stage"
        )
    stages = [each for each in foundation.stages() if stage is None or each.number <= stage] or [LoadStage(number=1)]
    found: dict[Run, Found] = {}
    foundation.stops_after = None if stage == len(foundation.case.stages) else stage

    def solver(model: FoundationModel) -> Run:
        run = Run(model, stages)
        if run.solution.reached[0]:
            refuse_if_undefined(run.solution, run.final)
            found[run] = analyse(for_tangent(run.solution, run.final))
        return run

    def measure(coarse: Run, fine: Run) -> Array:
        if coarse not in found or fine not in found:
            return difference(coarse, fine)
        return np.asarray(np.maximum(difference(coarse, fine), change(found[coarse], found[fine])))

    result = reached(solve_adaptively(foundation, solver, measure))
    return result, found[result._run]


def _shape(state: State, depth: Array) -> Array:
    moved = []
    for pile in state.piles:
        tip = pile.pile.shaft.tip
        moved.append(np.where(depth <= tip, pile.horizontal(np.minimum(depth, tip)), np.nan))
    shape: Array = state.by_row(moved)[0]
    largest = shape.flat[np.nanargmax(np.abs(shape))]
    return shape / largest if abs(largest) > 0.5 else shape


def _shapes_in_space(state: Any, depth: Array) -> Array:
    """(piles, depths, 3), of which the largest is 1 unless the mode mostly settles."""
    found = []
    for pile in state.piles:
        shaft = pile.pile.shaft
        moved, turned = pile.in_plan(at := np.minimum(depth, shaft.tip))
        shape = np.concatenate([moved, turned[..., 2:] * shaft("width", at)[..., None] / 2], axis=-1)
        found.append(np.where((depth <= shaft.tip)[..., None], shape, np.nan))
    shapes: Array = state.by_row(found)[0]
    return np.asarray(shapes[..., [0, 1, 3]] / shapes.flat[np.nanargmax(np.abs(shapes))])
