"""Tries each stated limit on size, at its value and just beyond, and prints the time and the peak memory.

    OMP_NUM_THREADS=1 python benchmarks/at_the_limits.py [WORDS OF A NAME]

Each try is a process of its own, with 4 GB of address space and 120 s of processor time. The histories whose
names start with "long:" get an hour. It needs Linux. The exit code is 1 unless every try at a limit is answered or says
why not, and every one beyond is refused.
"""

import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import pilefe as pf
from pilefe.elements import Distributed
from pilefe.io.readers.logs import read_log
from pilefe.materials import APISand, DepthTable, Linear, Table

BYTES, SECONDS, SECONDS_IF_LONG = 4 * 2**30, 120, 3600
PILE = {"embedment": 30, "diameter": 1, "wall": 0.02, "E": 210e6}
WEAK = {"yield_stress": 4e4, "hardening": 0.05}  # so that it does yield
SAND = {"bottom": 30, "effective_unit_weight": 10, "lateral": APISand(phi=35, k=22_000)}
TEXT = 'layers = "site.{}"\nstage = [{{ H = 300 }}]\n[pile]\nembedment = 30\ndiameter = 1\nEI = 1.5e6\n'
HEADINGS, ROW = ["bottom", "effective_unit_weight", "model", "phi"], [10, "api-sand", 35]


class Collar(pf.Attachment):
    def element(self, line: Any, site: Any) -> Any:
        return Distributed(line, line.deflection, lambda y, state: (10 * y, np.full(y.shape, 10.0), None))


def case(**keys: Any) -> pf.Case:
    return pf.Case(**{"pile": PILE, "layers": [SAND], "stages": [{"H": 300}]} | keys)


def run(**keys: Any) -> Any:
    return pf.solve(case(**keys)).summary()


def depths(count: int) -> list[float]:
    return np.linspace(0, 30, count + 1)[1:].tolist()


def points(count: int, *names: str) -> dict[str, Any]:
    rising = np.linspace(0, 1, count + 1)[1:]
    return dict(zip(names, (0.1 * rising**2, 3000 * rising), strict=True))


def group(rows: int, elements: int | None = None, steps: int | None = None) -> Any:
    keys = case(analysis={"elements": elements}, stages=[{"H": 100 * rows, "steps": steps}]).plain()
    keys |= {"axial": {"model": "springs"}, "row": [{"x": 4 * n} for n in range(rows)]}
    keys["layer"] = layers(1, axial=Linear(k=3e4))
    return pf.solve(pf.Group(**keys)).summary()


def from_table(rows: int, size: int = 0) -> Any:
    lines = [HEADINGS, *([bottom, *ROW] for bottom in depths(rows))]
    Path("site.csv").write_text("\n".join(",".join(map(str, line)) for line in lines))
    Path("case.toml").write_text(TEXT.format("csv").ljust(size, "#"))
    return pf.solve(pf.read_case("case.toml")).summary()


def from_workbook(cells: int) -> Any:
    """The end of each row counts as a cell."""
    import openpyxl

    sheet = (book := openpyxl.Workbook(write_only=True)).create_sheet()
    sheet.append(HEADINGS + [f"note {n}" for n in range(95)])
    for bottom in depths(cells // 100 - 1):
        sheet.append([bottom, *ROW, *[1] * 95])
    if cells % 100:
        sheet.append([""])
    book.save("site.xlsx")
    Path("case.toml").write_text(TEXT.format("xlsx"))
    return pf.solve(pf.read_case("case.toml")).summary()


def layers(count: int, **keys: Any) -> list[dict[str, Any]]:
    return [SAND | {"bottom": z, "lateral": APISand(phi=30 + z / 4, k=22_000)} | keys for z in depths(count)]


def pushed(steps: int, elements: int | None = None, **keys: Any) -> Any:
    return run(stages=[{"H": 300, "steps": steps}], analysis={"elements": elements}, **keys)


def oblique(steps: int, elements: int, **keys: Any) -> Any:
    return run(stages=[{"H": 300, "Hy": 100, "steps": steps}], analysis={"elements": elements}, **keys)


def cycled(count: int) -> Any:
    stages = pf.cycles(count, H=(300, -300))
    return run(stages=stages, layers=layers(1, hysteresis="masing"), analysis={"elements": 12})


def piles(count: int, elements: int | None = None, stages: Any = None) -> Any:
    keys = case(analysis={"elements": elements}).plain() | {"axial": {"model": "springs"}}
    keys |= {"layer": layers(1, axial=Linear(k=3e4)), "stage": stages or [{"H": 50 * count, "Hy": 30 * count}]}
    positions = [{"x": 4 * (n // 20), "y": 4 * (n % 20)} for n in range(count)]
    return pf.solve(pf.Group(**keys, position=positions)).summary()


def swept_round(directions: int) -> Any:
    angles = np.linspace(0, 2 * np.pi, directions, endpoint=False)
    return piles(4, stages=[{"H": 400 * np.cos(angle), "Hy": 400 * np.sin(angle)} for angle in angles])


def shaken(elements: int = 8, **stage: Any) -> Any:
    """In 20 steps, unless the stage says otherwise, since it is the input's size that is tried."""
    stages = [{"duration": 0.2, "time_step": 0.01} | stage]
    return run(pile=PILE | {"head_mass": 50}, stages=stages, analysis={"elements": elements})


def wave(count: int) -> Any:
    return np.sin(0.05 * np.arange(count))


def free_field(count: int) -> Any:
    moved = np.outer([0, 0.01], wave(count))
    return shaken(1000, free_field={"interval": 0.1, "depth": [0, *depths(count - 1)], "displacement": moved})


def record(size: int = 0) -> str:
    """A synthetic one, in PEER's layout."""
    values = wave(max(size - 200, 300) // 15)
    head = f"synthetic\n\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {len(values)}, DT= .0100 SEC\n"
    Path("motion.AT2").write_text((head + "".join(f"{0.1 * value:14.6E}\n" for value in values)).ljust(size))
    return "motion.AT2"


def suite(count: int) -> Any:
    motions = [
        pf.GroundMotion(interval=0.01, acceleration=(1 + n / count) * wave(20), name=str(n)) for n in range(count)
    ]
    stages = [{"ground_motion": motions[0], "time_step": 0.01}]
    shaking = case(pile=PILE | {"head_mass": 50}, stages=stages, analysis={"elements": 8})
    return pf.sweep(shaking, {"stage.1.ground_motion.record": motions})


def named_files(count: int) -> Any:
    """Two to a stage, since the stages have a lower limit."""
    one = f'[[stage]]\nground_motion.record = "{record()}"\n'
    stages = count // 2 * f'{one}ground_motion.record_y = "{record()}"\n' + count % 2 * one
    Path("case.toml").write_text(
        "layer = [{ bottom = 30, lateral = { model = 'linear', k = 1e4 } }]\n"
        f"pile = {{ embedment = 30, diameter = 1, EI = 1.5e6, head_mass = 50 }}\n{stages}"
    )
    return pf.read_case("case.toml")


def site_log(size: int) -> Any:
    """Synthetic cone tests of 2,000 readings each, of which one is read."""
    head = '"GROUP","SCPT"\n"HEADING","LOCA_ID","SCPG_TESN","SCPT_DPTH","SCPT_RES","SCPT_FRES"\n'
    head += '"UNIT","","","m","MPa","MPa"\n"TYPE","ID","X","2DP","3DP","3DP"\n'
    rows = (f'"DATA","C{n // 2000:04}","1","{n % 2000 / 50:05.2f}","8.000","0.050"\n' for n in range(size // 44))
    Path("log.ags").write_text((head + "".join(rows)).ljust(size))
    return read_log(Path("log.ags"), "C0001")


# A name, its limit, and a job of that size.
LIMITS = {
    "bytes in a case file": (5_000_000, lambda n: from_table(1, n)),
    "layers": (5000, lambda n: run(layers=layers(n))),
    "layers in a CSV file": (5000, from_table),
    "cells in a workbook": (500_000, from_workbook),
    "sections": (1000, lambda n: run(pile=PILE | {"sections": [{"bottom": z, "E": 2e8 + 1e6 * z} for z in depths(n)]})),
    "stages": (25_000, lambda n: run(stages=[{"H": 10 * z} for z in depths(n)])),
    "stages with soil movement": (
        1000,
        lambda n: run(stages=[{"soil_movement": {"depth": [0, 5], "y": [z / 1000, 0]}} for z in depths(n)]),
    ),
    "long: cycles of 40 steps each way": (12_499, cycled),
    "springs": (200, lambda n: run(springs=[{"depth": z, "lateral_stiffness": 1e3} for z in depths(n)])),
    "masses": (200, lambda n: pf.vibration(case(masses=[{"depth": z, "mass": 1} for z in depths(n)]))),
    "attachments": (200, lambda n: run(attachments=[Collar(bottom=z) for z in depths(n)])),
    "props": (200, lambda n: run(props=[{"depth": z} for z in depths(n)])),
    "point loads": (200, lambda n: run(stages=[{"point_load": [{"depth": z, "H": 5} for z in depths(n)]}])),
    "line loads": (200, lambda n: run(stages=[{"line_load": [{"top": 0, "bottom": z, "q": 1} for z in depths(n)]}])),
    "load cases": (
        200,
        lambda n: pf.solve_load_cases(
            case(stages=[], load_cases=[{"name": str(z), "stages": [{"H": 10 * z}]} for z in depths(n)])
        ).summary(),
    ),
    "points in a table": (1000, lambda n: run(layers=layers(1, lateral=Table(**points(n, "y", "p"))))),
    "points in a depth table": (
        1000,
        lambda n: run(layers=layers(1, lateral=DepthTable(depth=depths(n), y=[0.01] * n, p=100 + np.arange(n)))),
    ),
    "points of moment-curvature": (
        100,
        lambda n: run(pile={"embedment": 30, "diameter": 1, "moment_curvature": points(n, "curvature", "moment")}),
    ),
    "points of soil movement": (
        10_000,
        lambda n: run(stages=[{"soil_movement": {"depth": depths(n), "y": 0.01 * np.cos(np.array(depths(n)) / 5)}}]),
    ),
    "metres of pile": (10_000, lambda n: run(pile=PILE | {"embedment": n}, layers=[SAND | {"bottom": n}])),
    "steps": (10_000, pushed),
    "elements": (10_000, lambda n: pushed(1, n)),
    "steps of 10,000 elements": (2000, lambda n: pushed(n, 10_000)),
    "history: 9,999 elements with hysteresis": (50, lambda n: pushed(n, 9999, layers=layers(1, hysteresis="masing"))),
    "history: 5,000 layers with hysteresis": (100, lambda n: pushed(n, layers=layers(5000, hysteresis="masing"))),
    "history: 249 yielding elements": (400, lambda n: pushed(n, 249, pile=PILE | {"yield_stress": 355e3})),
    "history: 500 rows of 100 elements": (100, lambda n: group(500, 100, n)),
    "modes": (50, lambda n: pf.buckling(case(), count=n)),
    "points of an envelope": (360, lambda n: pf.envelope(case(), points=n, deflection=0.02)),
    "lengths": (1000, lambda n: pf.length_study(case(), deflection=0.02, points=n)),
    "lumped springs": (1000, lambda n: pf.lumped_springs(case(), 30 / n).summary()),
    "readings of a fit": (
        1000,
        lambda n: pf.fit(
            case(layers=layers(1, lateral=Linear(k=1e4))),
            "layer.1.lateral.k",
            H=depths(n),
            deflection=np.array(depths(n)) * 3e-5,
        ),
    ),
    "rows of a group": (500, group),
    "elements in each of 500 rows": (100, lambda n: group(500, n)),
    "space: piles": (500, piles),
    "space: elements in each of 500 piles": (20, lambda n: piles(500, n)),
    "space: directions of load": (100, swept_round),
    "space: steps of 10,000 elements": (2000, lambda n: oblique(n, 10_000)),
    "space: 999 elements with hysteresis": (500, lambda n: oblique(n, 999, layers=layers(1, hysteresis="masing"))),
    "space: 249 yielding elements": (400, lambda n: oblique(n, 249, pile=PILE | WEAK)),
    "long: steps in time": (200_000, lambda n: shaken(ground_motion=record(), duration=n / 128, time_step=1 / 128)),
    "time: stages": (50, lambda n: run(pile=PILE | {"head_mass": 50}, stages=n * [{"ground_motion": record()}])),
    "time: elements": (10_000, lambda n: shaken(n, ground_motion=record())),
    "time: values in a record": (
        1_000_000,
        lambda n: shaken(ground_motion={"interval": 0.01, "acceleration": wave(n)}),
    ),
    "time: depths of a free field": (500, free_field),
    "time: bytes in a record": (5_000_000, lambda n: shaken(ground_motion=record(n))),
    "time: files of one case": (100, named_files),
    "time: records in a sweep": (1000, suite),
    "frequencies": (2000, lambda n: pf.impedance(case(pile=PILE | {"head_mass": 50}), frequencies=depths(n))),
    "periods": (1000, lambda n: pf.response_spectrum(pf.GroundMotion(record=record(60_000)), periods=depths(n))),
    "bytes in a site log": (50_000_000, site_log),
    "rows of a sweep": (
        1_000_000,
        lambda n: pf.sweep(case(analysis={"elements": 8}), {"stage.1.H": np.linspace(1, 30, n)}),
    ),
}


def attempt(name: str, size: int) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    seconds = SECONDS_IF_LONG if name.startswith("long:") else SECONDS
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    start = time.process_time()
    try:
        LIMITS[name][1](size)
        ending = "answered"
    except pf.InputError as error:
        ending = f"refused: {error}"
    except pf.NotReached as error:
        ending = f"answered that it {error.result.status}: {error}"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{time.process_time() - start:6.1f} s {peak:6.0f} MB  {ending[:110]}")


def main(words: str) -> bool:
    sound = True
    for name, (limit, _) in LIMITS.items():
        if words not in name:
            continue
        for size, expected in ((limit, "answered"), (limit + 1, "refused")):
            with tempfile.TemporaryDirectory() as folder:
                command = [sys.executable, Path(__file__).resolve(), "--one", name, str(size)]
                done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            told = done.stdout.rstrip() or f"CRASHED: {done.stderr.strip()[-110:]!r}"
            if done.returncode == -signal.SIGKILL:
                told = "TIMED OUT"
            sound &= f"MB  {expected}" in told
            print(f"{size:>9,} {name:<42}{told}", flush=True)
    return sound


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        attempt(sys.argv[2], int(sys.argv[3]))
    else:
        sys.exit(not main(" ".join(sys.argv[1:])))
