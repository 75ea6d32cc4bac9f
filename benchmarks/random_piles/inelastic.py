"""Piles and groups that yield, or whose soil remembers. Each has one history of load."""

import time
from typing import Any

import numpy as np

import pilefe as pf
from pilefe import materials
from pilefe.analysis.solve import AnyResult

from .checks import TOLERANCE, Check, OutOfTime, much_finer, outcome, time_limit
from .elastic import buckling_load, draw_curve, spread

SLOW, STOPPED = 10, 15  # s of processor time
FINER = (2, 4), (1, 2)  # halvings of the mesh, and times the steps: the second is for when the first gives up
JOBS = "push", "load", "release", "load cycles", "deflection cycles", "soil movement"
DOUBTS = "estimated error", "out of balance", "snaps back", "unstable even"  # in warnings that the figures may be out


def draw_section(rng: np.random.Generator, kind: str, D: float) -> tuple[dict[str, Any], float]:
    """Its keys, and its squash load."""
    if kind == "concrete":
        strength, count = rng.uniform(25e3, 50e3), int(rng.integers(8, 25))
        bar = D * np.sqrt(rng.uniform(0.008, 0.025) / count)
        bars = {"count": count, "diameter": bar, "cover": 0.06, "yield_stress": 5e5, "hardening": rng.choice([0, 0.01])}
        return {"E": 30e6, "concrete": {"strength": strength}, "bars": bars}, strength * np.pi * D**2 / 4
    wall, stress = D / rng.uniform(30, 90), rng.uniform(235e3, 450e3)
    yields = {"yield_stress": stress, "hardening": rng.choice([0, 0.005, 0.02])} if kind == "steel" else {}
    return {"E": 210e6, "wall": wall, **yields}, stress * np.pi * D * wall


def draw_layers(rng: np.random.Generator, D: float, L: float, memory: str) -> list[pf.Layer]:
    bottoms, layers = [*np.sort(rng.uniform(0, L, rng.integers(4))), L], []
    for bottom in bottoms:
        keys: dict[str, Any] = {"hysteresis": "masing"} if memory else {}
        if memory in ("gap", "drag") and (not layers or rng.random() < 0.5):
            keys |= {"gap": True, "drag": rng.uniform(0.05, 0.4) if memory == "drag" else 0}
        if bottom < L / 2 and rng.random() < 0.25:
            keys["p_multiplier"] = 0
        curve = draw_curve(rng, D, bottom)
        layers.append(pf.Layer(bottom=bottom, effective_unit_weight=rng.uniform(6, 11), lateral=curve, **keys))
    return layers


def as_group(rng: np.random.Generator, case: pf.Case, V: float) -> pf.Group:
    """Rows of the case's pile, on friction that carries its squash load or thereabouts."""
    pile, count, piles = case.pile, int(rng.integers(2, 5)), int(rng.integers(1, 4))
    spacing, batter = pile.diameter * rng.uniform(3, 5), rng.choice([0, 0, 10])
    row = {"piles": piles, "spacing": spacing if piles > 1 else None, "head": str(rng.choice(["fixed", "pinned"]))}
    rows = [pf.Row(x=x * spacing * (count - 1) / 2, batter=batter * x, **row) for x in np.linspace(-1, 1, count)]
    friction = max(3 * V / pile.embedment, rng.uniform(40, 100) * np.pi * pile.diameter)
    axial = materials.Hyperbolic(k=friction / 0.002, pu=friction)
    return pf.Group(
        pile={name: getattr(pile, name) for name in pile.model_fields_set - {"head"}},
        layers=[layer.replace(axial=axial) for layer in case.layers],
        axial={"model": "springs"},
        rows=rows,
        stages=[pf.Stage(V=V * count * piles)],
    )


def draw_history(rng: np.random.Generator, job: str, case: pf.Case | pf.Group) -> list[pf.Stage]:
    D, L = case.pile.diameter, case.pile.embedment
    y = spread(rng, 0.02, 0.3) * (D + case.pile.free_length / 4)
    if job == "push":
        return [pf.Stage(deflection=1.5 * y, control="arc-length" if rng.random() < 0.25 else "displacement")]
    if job == "soil movement":
        depth = L * rng.uniform(0.15, 0.6)
        return [pf.Stage(soil_movement={"depth": [0, depth * rng.uniform(0.3, 0.9), depth], "y": [2 * y, 2 * y, 0]})]
    count, back = int(rng.integers(1, 3)), rng.choice([-1, -0.5, 0])
    if job == "deflection cycles":
        return pf.cycles(count, deflection=(y / 2, back * y / 2))
    pushed = outcome(case.replace(stages=[*case.stages, pf.Stage(deflection=y)], analysis={"elements": 20}))
    H = float(f"{pushed.peak.H * rng.uniform(0.4, 1.2 if job == 'load' else 0.95):.3g}")
    if job == "load cycles":
        return pf.cycles(count, H=(H, back * H))
    return [pf.Stage(H=H)] if job == "load" else [pf.Stage(H=H), pf.Stage(H=0)]


def draw(seed: int) -> tuple[str, pf.Case | pf.Group]:
    """A few words on what was drawn, and the case."""
    rng = np.random.default_rng([seed, 1])
    job, kind = str(rng.choice(JOBS)), str(rng.choice(["elastic", "steel", "concrete"]))
    memory = str(rng.choice(["masing", "gap", "drag"]))
    if kind != "elastic" and rng.random() < (0.7 if job in ("push", "load", "soil movement") else 0.2):
        memory = ""
    D = spread(rng, 0.5, 2.5)
    L, (section, squash) = D * spread(rng, 6, 35), draw_section(rng, kind, D)
    shape = {"embedment": L, "diameter": D, "free_length": D * rng.uniform(0, 6) * (rng.random() < 0.5)}
    shape["head"] = "fixed" if rng.random() < 0.35 else "free"
    case = pf.Case(pile=shape | section, layers=draw_layers(rng, D, L, memory), stages=[pf.Stage(V=0)])
    elastic = case.replace(pile=shape | {key: section[key] for key in section.keys() & {"E", "wall"}})
    V = min(0.15 * buckling_load(elastic), 0.25 * squash) * rng.random() * (rng.random() < 0.6)
    is_group = rng.random() < 0.2
    loaded = as_group(rng, case, V) if is_group else case.replace(stages=[pf.Stage(V=V)])
    words = filter(None, [job, kind, memory, "group" if is_group else ""])
    return ", ".join(words), loaded.replace(stages=[*loaded.stages, *draw_history(rng, job, loaded)])


def at_ends(result: AnyResult) -> np.ndarray:
    """The head's deflection, H and the size of the largest moment, at the end of each stage."""
    states = map(result._run.end_of, result._run.kept_ends)
    return np.array([[each.deflection[0], each.level("H")[0], abs(each.largest_moment()[0][0])] for each in states])


def error_of(result: AnyResult, exact: AnyResult) -> float:
    """Each figure is measured against its largest in the run. At a limit only the load is sharply defined."""
    if result.status != exact.status or result.path.stage[-1] != exact.path.stage[-1]:
        return np.inf
    H = np.abs(exact.path.H).max() + 1e-9
    if result.status == "limit":
        levels, exact_levels = result._run.final.step.levels, exact._run.final.step.levels
        driven = exact._run.stage(exact.path.stage[-1]).drive
        reached = (result.head.deflection, exact.head.deflection) if driven else (levels, exact_levels)
        return float(np.abs(reached[0] - reached[1]).max() / (np.abs(reached[1]).max() + 1e-9))
    ends, exact_ends = at_ends(result), at_ends(exact)
    largest = np.abs(exact.path.deflection).max(), H, exact_ends[:, 2].max()
    errors = np.abs(ends - exact_ends) / np.maximum(largest, 1e-6)
    if any("loose in its gap" in text for text in result.warnings):
        errors[-1, 0] = 0  # it says that it could stand elsewhere
    return float(max(errors.max(), abs(abs(result.peak.H) - abs(exact.peak.H)) / H))


def judged(result: AnyResult) -> float:
    """Its error; or NaN if the finer runs give up too."""
    for halvings, times_steps in FINER:
        try:
            with time_limit(STOPPED):
                if (exact := much_finer(result, halvings, times_steps)).status != "failed":
                    return error_of(result, exact)
        except OutOfTime:
            continue
    return np.nan


def examine(seed: int) -> list[Check]:
    job, start = "drawing", time.process_time()
    try:
        with time_limit(STOPPED):
            job, case = draw(seed)
        start = time.process_time()
        with time_limit(STOPPED):
            result = outcome(case)
            warned = any(doubt in text for text in result.warnings for doubt in DOUBTS)
    except OutOfTime:
        return [Check(seed, job, "stopped", np.nan, 0, "slow", STOPPED)]
    except Exception as error:
        return [Check(seed, job, "raised", np.nan, 0, repr(error), time.process_time() - start)]
    seconds = time.process_time() - start
    error = np.nan if result.status == "failed" else judged(result)
    faults = {"failed": result.status == "failed", "wrong": error > TOLERANCE and not warned, "slow": seconds > SLOW}
    fault = ", ".join(name for name, found in faults.items() if found)
    return [Check(seed, job, result.status, error, result.error_estimate or 0, fault, seconds, warned)]
