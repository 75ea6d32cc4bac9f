"""From a case or a group to its result."""

from dataclasses import asdict
from typing import overload

from pilefe.analysis import solve as pile
from pilefe.analysis.solve import Callback, Progress
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.case.loading import Stage
from pilefe.errors import Interrupted, NotReached
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.group.refine import refine
from pilefe.group.result import GroupResult
from pilefe.group.run import GroupRun
from pilefe.group.state import GroupState
from pilefe.results.result import Result


@overload
def solve(start: Case | Result, /, *more: Stage, callback: Callback | None = None) -> Result: ...
@overload
def solve(start: Group | GroupResult, /, *more: Stage, callback: Callback | None = None) -> GroupResult: ...
def solve(
    start: Case | Result | Group | GroupResult, /, *more: Stage, callback: Callback | None = None
) -> Result | GroupResult:
    """Solve a case or a group, or go on from a result with `more` stages. `callback` gets each step as it is solved.

    A target that is not reached raises `NotReached`, and Ctrl-C `Interrupted`, each with the result so far.
    """
    if not isinstance(start, Group | GroupResult):
        return pile.solve(start, *more, callback=callback)
    group = start if isinstance(start, Group) else start.case
    if more:
        group = group.replace(stages=(*group.stages, *more))

    def watch(state: GroupState, stage: int) -> None:
        if callback and stage:
            fraction, elements = float(state.step.progress[0]), state.model.elements
            callback(Progress(**asdict(state.cap), stage=stage, fraction=fraction, elements=elements))

    with naming_faulty_extensions():
        run, error = refine(group, lambda model: GroupRun(model, watch))
    result = GroupResult(run, error)
    if run.interrupted:
        raise Interrupted(result)
    if result.status != "converged":
        raise NotReached(result.message, result)
    return result
