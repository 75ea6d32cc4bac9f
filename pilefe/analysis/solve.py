"""From a case to a result."""

from collections.abc import Callable
from dataclasses import asdict, dataclass

from pilefe.analysis.adaptation import Measure, Solver, refine
from pilefe.analysis.mesh_error import difference
from pilefe.analysis.run import Run
from pilefe.case.case import Case
from pilefe.case.loading import Stage
from pilefe.discretise.mesh import Mesher
from pilefe.errors import InputError, Interrupted, NotReached
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.results.path import head_of
from pilefe.results.records import HeadState
from pilefe.results.result import Result
from pilefe.results.state import PileState


@dataclass(frozen=True, kw_only=True)
class Progress(HeadState):
    """A step, as it is solved. Each finer mesh replays every stage, with more `elements`."""

    stage: int
    fraction: float  # of the way to the stage's target
    elements: int


Callback = Callable[[Progress], object]


def solve(case: Case | Result, *more: Stage, callback: Callback | None = None) -> Result:
    """Solve a case, or go on from a result with `more` stages. `callback` gets each step as it is solved.

    A target that is not reached raises `NotReached`, and Ctrl-C `Interrupted`, each with the result so far.
    """
    case = case_of(case)
    if more:
        case = case.replace(stages=(*case.stages, *more))
    watching = [watcher(callback)]
    result = settle(Mesher(case), lambda pile: Run(pile, pile.stages(), watching[0]))
    watching[0] = None  # a fixed mesh's error is estimated later, and quietly
    return reached(result)


def case_of(start: Case | Result) -> Case:
    if not isinstance(start, Case | Result):
        raise InputError(f"This takes one pile, not a {type(start).__name__}. Give a Case or its Result.")
    if isinstance(start, Case) and start.load_cases:
        raise InputError("This takes one loading. Use `pilefe run` or pf.solve_load_cases, or pick one.", "load_case")
    return start if isinstance(start, Case) else start.case


def watcher(callback: Callback | None) -> Callable[[PileState], object] | None:
    def watch(state: PileState) -> None:
        stage, fraction = int(state.step.stage[0]) - state.pile.shaft.heavy, float(state.step.progress[0])
        if callback and stage:
            callback(
                Progress(**asdict(head_of(state)), stage=stage, fraction=fraction, elements=state.pile.mesh.elements)
            )

    return watch if callback else None


def settle(mesher: Mesher, solver: Solver, measure: Measure = difference) -> Result:
    """The result on a mesh that is fine enough, however it ends."""
    with naming_faulty_extensions():
        run, error = refine(mesher, solver, measure)
    if run.interrupted:
        raise Interrupted(Result(run, lambda: [float("inf")]))
    return Result(run, error)


def reached(result: Result) -> Result:
    if result.status != "converged":
        raise NotReached(result.message, result)
    return result
