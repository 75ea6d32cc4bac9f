"""Times jobs against each other on a machine whose speed drifts."""

import time
from collections.abc import Callable, Sequence

import numpy as np


def seconds(job: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    job()
    return clock() - start


def in_turn(jobs: Sequence[Callable[[], object]], calls: int | Sequence[int], lasting: float = 1.5) -> np.ndarray:
    """Processor times in ms, (rounds, jobs). In a round each job has a turn of so many calls, and the median counts."""
    rounds, end = [], time.perf_counter() + lasting
    turns = list(zip(jobs, np.broadcast_to(calls, len(jobs)), strict=True))
    while len(rounds) < 5 or time.perf_counter() < end:
        rounds.append([np.median([seconds(job) for _ in range(count)]) for job, count in turns])
    return 1e3 * np.array(rounds)
