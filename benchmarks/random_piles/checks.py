"""What the samples share: the record of a run, its limit of time, and the finer run that judges it."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

import pilefe as pf
from pilefe.analysis.run import Run
from pilefe.analysis.solve import AnyResult, result_of
from pilefe.analysis.step_error import asked
from pilefe.case.loading import LEAST_STEPS
from pilefe.discretise.round_off import RoundOff

TOLERANCE = 1e-3


@dataclass
class Check:
    """`error` is NaN where no finer run could judge it. A run that is `warned` says that it may be inexact."""

    seed: int
    job: str
    status: str
    error: float
    estimate: float
    fault: str = ""
    seconds: float = 0.0
    warned: bool = False


class OutOfTime(BaseException):
    """It is no `Exception`, so that nothing takes it for a fault of an element."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Of processor time. Windows has no such timer, and so no limit."""

    def stop(*_: object) -> None:
        raise OutOfTime

    if not hasattr(signal, "setitimer"):
        yield
        return
    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def outcome(case: pf.Case | pf.Group) -> AnyResult:
    try:
        return pf.solve(case)
    except pf.NotReached as error:
        return error.result


def much_finer(result: AnyResult, halvings: int, times_steps: int = 1) -> AnyResult:
    """The same case with each element halved so many times, and with more steps in each stage that pushes."""
    run, meshes = result._run, []
    for pile in run.model.piles:
        mesh, shortest = pile.mesh, RoundOff(pile).shortest
        for _ in range(halvings):
            mesh = pile.mesher.halved(mesh, lambda depth, shortest=shortest: shortest(depth) / 2)
        meshes.append(mesh)
    model = run.model.foundation.discretise(meshes)
    if times_steps > 1:
        counts = [times_steps * max(asked(stage), LEAST_STEPS) for stage in run.solved_stages]
        model.steps = lambda at, stage: counts[at] if stage.drive or stage.loads.keys() - {"V"} else stage.steps
    if (finer := Run(model)).interrupted:
        raise KeyboardInterrupt
    return result_of(finer, lambda: np.zeros(1))
