"""Times pilefe against OpenSeesPy, from a case in memory to the head's deflection and the moment profile.

    OMP_NUM_THREADS=1 python benchmarks/speed.py [WORD...]      with words, only the jobs whose names hold one

Nothing is kept between calls. OpenSeesPy slows down as a process builds more models, so each job has a new process.
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import peer
import piles
from piles import error, layered, solve, tube
from timing import in_turn, seconds

import pilefe as pf

CALLS = 3  # in a turn, so that the median call has warm caches


class Job(NamedTuple):
    case: pf.Case | pf.Group
    their_elements: int  # with which OpenSeesPy is within the tolerance
    exact: tuple[float, ...]
    tolerance: float = piles.ELASTIC_TOLERANCE
    rows: int = 0  # of a sweep, which is timed for each row


JOBS = {
    "Tube, one load, 20 elements": Job(tube(20), 120, piles.TUBE),
    "Tube, one load, mesh chosen": Job(tube(None), 120, piles.TUBE),
    "Tube, 50 steps, 20 elements": Job(tube(20, 50), 120, piles.TUBE),
    "Tube, 50 steps, mesh chosen": Job(tube(None, 50), 120, piles.TUBE),
    "Tube, 50 steps, 600 elements": Job(tube(600, 50), 600, piles.TUBE),
    "Tube, each of 5,000 rows": Job(tube(20), 120, piles.TUBE, rows=5000),
    "Layered, one load, 20 elements": Job(layered(20), 120, piles.LAYERED),
    "Layered, one load, mesh chosen": Job(layered(None), 120, piles.LAYERED),
    "Layered, 50 steps, 20 elements": Job(layered(20, 50), 120, piles.LAYERED),
}
for kind, make, theirs, exact in (
    ("Yielding steel", piles.steel, 40, piles.STEEL),
    ("Reinforced concrete", piles.concrete, 60, piles.CONCRETE),
    ("Ten Masing cycles", piles.cycles, 60, piles.CYCLES),
    ("Group of five rows", piles.group, 30, piles.GROUP),
):
    JOBS[f"{kind}, 20 elements"] = Job(make(20), theirs, exact, piles.INELASTIC_TOLERANCE)
    JOBS[f"{kind}, mesh chosen"] = Job(make(None), theirs, exact, piles.INELASTIC_TOLERANCE)
    JOBS[f"{kind}, each of 100 rows"] = Job(make(20), theirs, exact, piles.INELASTIC_TOLERANCE, rows=100)
JOBS["Earthquake, 20 elements"] = shaken = Job(piles.earthquake(20), 30, piles.EARTHQUAKE, piles.TOLERANCE_IN_TIME)
JOBS["Earthquake, each of 100 rows"] = shaken._replace(rows=100)


def race(name: str) -> str:
    """A row of the table. Both answers must be within the tolerance."""
    case, their_elements, exact, tolerance, rows = JOBS[name]
    ours = partial(sweep, case, rows) if rows else partial(solve, case)
    theirs = partial(peer.solve, case, their_elements)
    for program, job in {"pilefe": ours, "OpenSeesPy": theirs}.items():
        if (found := error(job(), exact)) > tolerance:
            raise RuntimeError(f"{name}: {program} is {found:.2%} out")
    times = in_turn([ours, theirs], [1 if rows else CALLS, CALLS], lasting=1) / [rows or 1, 1]
    ms, their_ms = np.median(times, axis=0)
    return f"{name:40}{ms:9.3f}{their_ms:12.2f}{np.median(times[:, 1] / times[:, 0]):14.2f}"


def sweep(case: pf.Case | pf.Group, rows: int) -> tuple[float, np.ndarray]:
    """Of the friction angle, in one process. It gives the figures of the first row, which is the case itself."""
    table = pf.sweep(case, {"layer.1.lateral.phi": np.r_[35, np.linspace(34, 38, rows - 1)]}, workers=1)
    if case.stages[-1].ground_motion:
        return table["extremes.deflection"][0], table["extremes.moment"][:1]
    return table["head.H" if case.stages[-1].deflection else "head.deflection"][0], table["max_moment.value"][:1]


def growth(what: str, jobs: dict[int, Callable[[], object]], repeats: int) -> None:
    print(f"\n{what:>8}{'ms':>10}{'µs each':>10}{'MB':>8}")
    for count, job in jobs.items():
        taken = np.median([seconds(job) for _ in range(repeats)])
        tracemalloc.start()
        job()
        memory = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{count:8}{1e3 * taken:10.1f}{1e6 * taken / count:10.1f}{memory / 1e6:8.1f}")


def start_up() -> None:
    example = (Path(__file__).parents[1] / "examples" / "tube_in_layered_ground.toml").read_text()
    compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as an installed package is
    with tempfile.TemporaryDirectory() as folder:
        for name, E in (("SI units", "210 GPa"), ("a unit that needs Pint", "2.1e6 bar")):
            (path := Path(folder, "case.toml")).write_text(example.replace("210 GPa", E))
            command = [sys.executable, "-m", "pilefe", "run", path, "--json"]
            run = partial(subprocess.run, command, check=True, capture_output=True, env=compiled)
            taken = np.median([seconds(run, time.perf_counter) for _ in range(7)])
            print(f"pilefe run --json, {name}: {taken:.2f} s")


if __name__ == "__main__":
    words = sys.argv[1:]
    names = [name for name in JOBS if not words or any(word in name for word in words)]
    print(f"{'ms':40}{'pilefe':>9}{'OpenSeesPy':>12}{'median ratio':>14}")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for row in pool.map(race, names):
            print(row, flush=True)
    if not words:
        growth("elements", {count: partial(solve, tube(count)) for count in (100, 1000, 10_000)}, 9)
        growth("cases", {count: partial(sweep, tube(20), count) for count in (1000, 10_000, 100_000)}, 1)
        print()
        start_up()
