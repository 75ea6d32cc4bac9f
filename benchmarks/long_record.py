"""The time and the memory of a long stage in time, on sand with hysteresis and dashpots. The motion is synthetic.

python benchmarks/long_record.py [STEPS...]
"""

import resource
import sys
import time

from piles import synthetic_motion

import pilefe as pf

INTERVAL = 0.005  # s


def case(steps: int) -> pf.Case:
    sand = {"model": "api-sand", "phi": 35, "k": 22_000}
    return pf.Case(
        pile={"embedment": 20, "diameter": 1, "wall": 0.02, "E": 210e6, "unit_weight": 78.5, "head_mass": 60},
        layers=[{"bottom": 20, "effective_unit_weight": 10, "lateral": sand, "hysteresis": "masing", "dashpot": 200}],
        stages=[{"ground_motion": synthetic_motion(steps, INTERVAL), "time_step": INTERVAL}],
        analysis={"elements": 20},
    )


if __name__ == "__main__":
    pf.solve(case(100))  # so that no import is timed
    for steps in list(map(int, sys.argv[1:])) or [10_000, 100_000]:
        start = time.process_time()
        history = pf.solve(case(steps)).time_history
        taken, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        each, left = 1e6 * taken / steps, history.energy.unbalanced
        print(
            f"{steps:,} steps: {taken:.1f} s, {each:.0f} µs each, {peak:.0f} MB at most, {left:.0e} of the energy lost"
        )
