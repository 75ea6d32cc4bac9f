"""From a case or a group to its result."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar, overload

import numpy as np

from pilefe.analysis.adaptation import refine
from pilefe.analysis.mesh_error import difference
from pilefe.analysis.run import Run, Watcher
from pilefe.analysis.step_error import Measure, Solver
from pilefe.analysis.uncrushed import may_stay_uncrushed, uncrushed_first
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.case.loading import Stage
from pilefe.case.space.scope import is_spatial, refuse_if_spatial
from pilefe.discretise.cap import CappedGroup
from pilefe.discretise.foundation import Foundation, FoundationModel, LonePile
from pilefe.errors import InputError, Interrupted, NotReached
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.results.group_result import GroupResult
from pilefe.results.records import HeadState
from pilefe.results.result import Result
from pilefe.results.space.records import SpaceHeadState
from pilefe.results.space.result import SpaceGroupResult, SpaceResult
from pilefe.results.state import State

AnyResult: TypeAlias = Result | GroupResult
Solvable: TypeAlias = Case | Group | AnyResult
OneResult = TypeVar("OneResult", bound=AnyResult)


@dataclass(frozen=True, kw_only=True)
class Progress(HeadState):
    """One step, reported as it is solved. Each finer mesh solves every stage again, with more `elements`."""

    stage: int
    fraction: float  # how much of the stage is complete, from 0 to 1
    elements: int


@dataclass(frozen=True, kw_only=True)
class SpaceProgress(Progress, SpaceHeadState):
    """The same in three dimensions."""


Callback = Callable[[Progress], object]


@overload
def solve(start: Case | Result, /, *more: Stage, callback: Callback | None = None) -> Result: ...
@overload
def solve(start: Group | GroupResult, /, *more: Stage, callback: Callback | None = None) -> GroupResult: ...
def solve(start: Solvable, /, *more: Stage, callback: Callback | None = None) -> AnyResult:
    """Solve a case or a group, or continue from a result with `more` stages.

    `callback` is called with each step as it is solved. If a stage does not reach its target, it raises `NotReached`.
    Ctrl-C raises `Interrupted`. Both exceptions hold the result so far.
    """
    case, watch = problem_of(start), watcher(callback)
    if more:
        case = case.replace(stages=(*case.stages, *more))
    foundation = foundation_of(case)
    # A callback sees every step, and sees it once on each mesh.
    earlier = [] if callback or isinstance(start, Case | Group) else [start._run, *start._compared]
    runs: list[Run] = []

    def run_of(model: FoundationModel, own_watch: Watcher | None = None) -> Run:
        run = Run(model, watch=own_watch or watch, earlier=earlier)
        if earlier and not (run.is_thinned or run.in_time):
            runs.append(run)
        return run

    is_uncrushed = not callback and may_stay_uncrushed(foundation)
    result = solve_adaptively(foundation, uncrushed_first(foundation, run_of) if is_uncrushed else run_of)
    result._compared = runs
    watch, earlier = None, []  # a fixed mesh's error is estimated later, and quietly
    return reached(result)


def problem_of(start: Solvable) -> Case | Group:
    """The case or the group, with one loading, that a function was given by itself or through its result."""
    if not isinstance(start, Case | Group):
        if not isinstance(start, Result | GroupResult):
            raise InputError(f"A {type(start).__name__} cannot be used. Give a Case, a Group, or the result of one.")
        start._whole()
        return start.case
    if start.load_cases:
        raise InputError(
            "This analysis takes one load case. Use `pilefe run` or pf.solve_load_cases, or pick one.", "load_case"
        )
    return start


def case_of(start: Solvable, analysis: str, why_no_group: str) -> Case:
    """The same, where only one pile in one plane will do."""
    refuse_if_spatial(case := problem_of(start), analysis)
    if isinstance(case, Group):
        raise InputError(f"This analysis takes one pile, and not a Group. {why_no_group}", "row")
    return case


def foundation_of(
    case: Case | Group, cases: int = 1, modal: bool = False, movements: Array | None = None
) -> Foundation:
    """`movements` are those of a `SpaceGroup`, if they are known."""
    if is_spatial(case):
        from pilefe.analysis.shadowing import following_movement
        from pilefe.discretise.space.group import SpaceGroup
        from pilefe.discretise.space.lone_pile import SpacePile

        if not isinstance(case, Group):
            return SpacePile(case, cases, modal)
        group = SpaceGroup(case, cases, modal, movements)
        return following_movement(group) if movements is None else group
    return CappedGroup(case, cases, modal) if isinstance(case, Group) else LonePile(case, cases, modal)


def result_of(run: Run, error: Callable[[], Array] = lambda: np.array([np.inf])) -> AnyResult:
    is_group = isinstance(run.model.foundation.case, Group)
    if run.model.foundation.is_spatial:
        return (SpaceGroupResult if is_group else SpaceResult)(run, error)
    return (GroupResult if is_group else Result)(run, error)


def watcher(callback: Callback | None) -> Watcher | None:
    def watch(state: State, stage: int) -> None:
        if callback and stage:
            head, fraction = np.ravel(state.head()).tolist(), float(state.step.progress[0])
            kind = SpaceProgress if state.model.foundation.is_spatial else Progress
            callback(kind(*head, stage=stage, fraction=fraction, elements=state.model.elements))

    return watch if callback else None


def solve_adaptively(foundation: Foundation, solver: Solver, measure: Measure = difference) -> AnyResult:
    """The result on a mesh that is fine enough, however it ends."""
    with naming_faulty_extensions():
        run, error = refine(foundation, solver, measure)
    if run.interrupted:
        raise Interrupted(result_of(run))
    return result_of(run, error)


def reached(result: OneResult) -> OneResult:
    if result.status != "converged":
        raise NotReached(result.message, result)
    return result
