"""Choosing a case and a step of any model's solution, and the times of its steps."""

from collections.abc import Sequence

from pilefe import fem
from pilefe.errors import InputError


def check_case(case: int, count: int) -> None:
    if case not in range(count):
        raise InputError(f"{case} does not exist. Give a case from 0 to {count - 1}.", "case")


def step_index(solution: fem.Solution, step: int, case: int) -> int:
    """Counted from the start of the case's path."""
    check_case(case, len(solution.last))
    if not -(count := len(solution.path(case))) <= step < count:
        raise InputError(f"{step} does not exist. Give a step from 0 to {count - 1}.", "step")
    return step % count


def step_times(path: Sequence[fem.Step], case: int) -> dict[int, float]:
    """In s, by their places in the path. Each stage in time goes on from the end of the one before."""
    found: dict[int, float] = {}
    start = 0.0
    for at, step in enumerate(path):
        if isinstance(step, fem.TimeStep) and step.time[case] > 0:
            if not found:  # the state that it starts from
                found[at - 1] = 0.0
            elif step.stage[case] != path[last := next(reversed(found))].stage[case]:
                start = found[last]
            found[at] = start + step.time[case].item()
    return found
