"""Draws plausible piles, and compares each answer with that on a much finer mesh.

python -m benchmarks.random_piles [--kind inelastic] [--count 2000] [--first 0] [--workers 2] [--verbose]
"""

import argparse
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np

from . import elastic, inelastic
from .checks import TOLERANCE, Check

KINDS = {"elastic": elastic.examine, "inelastic": inelastic.examine}


def summarise(checks: list[Check]) -> None:
    for (job, status), count in sorted(Counter((each.job.partition(",")[0], each.status) for each in checks).items()):
        print(f"{job:19}{status:10}{count:6}")
    errors, estimates, seconds = np.array([(each.error, each.estimate, each.seconds) for each in checks]).T
    warned = np.array([each.warned for each in checks])
    print(f"largest error {np.nanmax(errors):.2e}, median {np.nanmedian(errors):.1e}")
    print(f"median run {np.median(seconds):.3f} s; slowest", checks[seconds.argmax()])
    print(f"of {len(checks)} runs, {np.isnan(errors).sum()} were not compared")
    print(f"{np.sum(errors > estimates + 1e-6)} were above their estimate")
    print(f"{warned.sum()} warned of their accuracy, and {np.sum(errors[warned] > TOLERANCE)} of those were out")
    print("faults:", dict(Counter(each.fault for each in checks if each.fault)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kind", choices=KINDS, default="elastic")
    parser.add_argument("--verbose", action="store_true", help="list every run, and not only the faults")
    for name, default in (("count", 2000), ("first", 0), ("workers", 2)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options, start, checks = parser.parse_args(), time.perf_counter(), []
    seeds = range(options.first, options.first + options.count)
    with ProcessPoolExecutor(options.workers) as pool, suppress(KeyboardInterrupt):  # Ctrl-C still gives the counts
        for found in (pool.map if options.workers > 1 else map)(KINDS[options.kind], seeds):
            checks += found
            print(*(f"{each}\n" for each in found if each.fault or options.verbose), sep="", end="", flush=True)
    summarise(checks)
    print(f"{len({each.seed for each in checks})} piles in {time.perf_counter() - start:.0f} s")
    return int(any(each.fault for each in checks))


if __name__ == "__main__":
    raise SystemExit(main())
