"""Elastic piles on every curve. Each is pushed to a deflection, loaded on its rising branch, and overloaded."""

import time

import numpy as np

import pilefe as pf
from pilefe import materials
from pilefe.discretise.mesh import Mesher
from pilefe.soil.reactions import Reactions

from .checks import TOLERANCE, Check, much_finer, outcome


def spread(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def draw_curve(rng: np.random.Generator, D: float, bottom: float) -> materials.Curve:
    su, k, cyclic = spread(rng, 10, 95), spread(rng, 2e3, 1e5), bool(rng.random() < 0.4)
    pu = 9 * su * D
    choices = [
        lambda: materials.Linear(k=(k * rng.random(), k)),
        lambda: materials.PowerLaw(m=k / 5, n=rng.uniform(0.3, 1.2), z0=rng.uniform(0, 0.5)),
        lambda: materials.ElasticPlastic(k=k, pu=(pu * rng.random(), pu)),
        lambda: materials.Hyperbolic(k=(k * rng.random(), k), pu=pu),
        lambda: materials.Table(
            y=np.array([0, 0.4, 1.5, rng.uniform(3, 10)]) * pu / k, p=np.array([0, 0.5, 1, rng.uniform(0.3, 1.2)]) * pu
        ),
        lambda: materials.APISand(phi=rng.uniform(26, 40), k=spread(rng, 5e3, 6e4), cyclic=cyclic),
        lambda: materials.APIClay(su=(su * rng.random(), su), eps50=spread(rng, 0.005, 0.02), cyclic=cyclic),
        lambda: materials.MatlockClay(su=(su * rng.random(), su), eps50=spread(rng, 0.005, 0.02), cyclic=cyclic),
        lambda: materials.ReeseSand(phi=rng.uniform(28, 42), k=spread(rng, 5e3, 6e4), cyclic=cyclic),
        lambda: materials.WelchReeseClay(
            su=50 + 2 * su, cycles=100 if cyclic else 1, k=10 * k if rng.random() < 0.3 else None
        ),
        lambda: materials.StiffClayFreeWater(su=100 + 2 * su, cyclic=cyclic, yp_from="Ac" if cyclic else None),
        lambda: materials.WeakRock(qu=50 * su, E_ir=1e4 * su, RQD=rng.uniform(10, 90), k_rm=spread(rng, 5e-5, 5e-4)),
        lambda: materials.JeanjeanClay(su=(su * rng.random(), su)),
        lambda: materials.LiquefiedSand() if bottom < 12 else materials.APISand(phi=30),  # its data end at 6 m
        lambda: materials.MMethod(m=k),
        lambda: materials.DepthTable(
            depth=[0, 0, 20 * D, 20 * D], y=np.array([1, 5, 1, 3]) * pu / k, p=np.array([0.2, 0.3, 0.7, 1]) * pu
        ),
        lambda: materials.PISASand(Dr=rng.uniform(0.45, 0.9), e0=0.65),
        lambda: materials.PISAClay(su=50 + su, G0=600 * (50 + su)),
        lambda: materials.HyperbolicSand(phi=rng.uniform(28, 42), n_h=k / 2, xi=4),
        lambda: materials.SlopeClay(su=su, E50=300 * su, adhesion=rng.random()),
        lambda: materials.WedgeSand(phi=rng.uniform(28, 42), n_h=k / 2),
    ]
    return choices[rng.integers(len(choices))]()


def buckling_load(case: pf.Case) -> float:
    """Roughly: on linear springs with the soil's secant stiffness at a hundredth of the width."""
    D, L = case.pile.diameter, case.pile.embedment
    soil, depth = Mesher(case).soil, np.linspace(0, L, 41)[None]
    secants = 100 / D * Reactions(soil, (depth[:, 1:] + depth[:, :-1]) / 2).lateral(np.full((1, 40), D / 100))[0][0]
    linear = [pf.Layer(bottom=z, lateral=materials.Linear(k=k + 1)) for z, k in zip(depth[0, 1:], secants, strict=True)]
    return pf.buckling(case.replace(layers=linear, analysis={"tolerance": 0.05}), count=1).values[0]


def draw(seed: int) -> pf.Case:
    """A pile under its axial load, whose last stage pushes it to a deflection."""
    rng = np.random.default_rng(seed)
    D = spread(rng, 0.25, 9)
    L = D * spread(rng, 3, min(70, 150 / D))
    section = {"E": 210e6, "wall": D / rng.uniform(30, 100)} if rng.random() < 0.6 else {"E": 30e6}
    pile = pf.Pile(
        embedment=L,
        diameter=D,
        free_length=D * rng.uniform(0, 8) * (rng.random() < 0.5),
        head="fixed" if rng.random() < 0.3 else "free",
        **section,
    )
    bottoms = [*np.sort(rng.uniform(0, L, rng.integers(5))), L]
    layers = [
        pf.Layer(bottom=z, effective_unit_weight=rng.uniform(6, 11), lateral=draw_curve(rng, D, z)) for z in bottoms
    ]
    case = pf.Case(pile=pile, layers=layers, stages=[pf.Stage(V=0)])
    most = min(0.4 * buckling_load(case), 8000 * D**2)
    V = most * rng.choice([0, rng.random(), -rng.random()], p=[0.35, 0.5, 0.15])
    control = "arc-length" if rng.random() < 0.5 else "displacement"
    return case.replace(stages=[pf.Stage(V=V), pf.Stage(deflection=D * spread(rng, 0.03, 1.5), control=control)])


def error_of(result: pf.Result, exact: pf.Result) -> float:
    if result.status != exact.status:
        return np.inf
    if not exact.peak.H:  # it buckled under V, as it can where soil has liquefied
        return abs(result.head.V - exact.head.V) / (abs(result.case.stages[0].V) + 1e-30) + abs(result.peak.H)
    errors = [result.peak.H / exact.peak.H - 1]
    if result.status == "converged":
        errors.append(abs(result.max_moment.value / exact.max_moment.value) - 1)
        errors.append(result.head.deflection / exact.head.deflection - 1)
        errors.append((result.head.H - exact.head.H) / max(abs(exact.peak.H), abs(exact.head.H)))
    return float(np.abs(errors).max())


def plastic_capacity(result: pf.Result) -> float:
    """By limit equilibrium, with all the soil at its ultimate reaction (Broms 1964)."""
    pile = result.case.pile
    ends = np.linspace(0, pile.embedment, 200_001)
    depth = (ends[1:] + ends[:-1]) / 2
    force = Reactions(Mesher(result.case).soil, depth[None], result.head.V).ultimate[0] * ends[1]
    if pile.head == "fixed" or not np.isfinite(force).all():
        return float(force.sum())
    moment = np.cumsum(force * (depth + pile.free_length))
    return float(2 * np.interp(moment[-1] / 2, moment, np.cumsum(force)) - force.sum())


def is_a_peak(limit: pf.Result) -> bool:
    """Whether short steps of deflection find a peak there too. A pushover's usual steps can pass a slight one."""
    y, stages = limit.head.deflection, limit.case.stages[:1]
    around = [pf.Stage(deflection=0.9 * y), pf.Stage(deflection=1.1 * y, steps=100)]
    H = outcome(limit.case.replace(stages=[*stages, *around])).path.H
    falls = np.flatnonzero(np.diff(H) < 0)
    return bool(len(falls) and abs(H[falls[0]] / limit.head.H - 1) <= TOLERANCE)


def examine(seed: int) -> list[Check]:
    case, checks = draw(seed), []

    def run(job: str, stage: pf.Stage, wanted: str = "") -> tuple[pf.Result, pf.Result]:
        start = time.process_time()
        result = outcome(case.replace(stages=[case.stages[0], stage]))
        seconds = time.process_time() - start
        exact = much_finer(result, 3)
        if exact.status == "failed":
            print(f"seed {seed}, {job}: the finest mesh gave up, so one four times as fine is used")
            exact = much_finer(result, 2)
        error = error_of(result, exact)
        fault = "failed" if result.status == "failed" else "wrong" if not error <= TOLERANCE else ""
        fault = fault or (f"not {wanted}" if wanted and result.status != wanted else "")
        checks.append(Check(seed, job, result.status, error, result.error_estimate or 0, fault, seconds))
        return result, exact

    _, pushed = run("push", case.stages[1])
    H = pushed.path.H[pushed.path.stage == 2]
    if not len(H):
        return checks
    falls = np.flatnonzero(H[1:] < np.maximum.accumulate(H)[:-1] * (1 - 2 * case.analysis._settings().plateau))
    top = H[: falls[0] + 1].max() if len(falls) else H.max()
    loaded, _ = run("load", pf.Stage(H=top * np.random.default_rng(seed).uniform(0.05, 0.98)), "converged")
    if checks[-1].fault == "not converged" and "first peak" in loaded.message and is_a_peak(loaded):
        checks[-1].fault, checks[-1].warned = "", True
    if (
        not len(falls)
        and case.stages[0].V == 0
        and all(layer.lateral.concave and "pisa" not in layer.lateral.name for layer in case.layers)
    ):
        top, falls = plastic_capacity(pushed), np.zeros(1)
    if len(falls) and np.isfinite(top):
        result, _ = run("overload", pf.Stage(H=1.2 * top), "limit")
        if not abs(result.peak.H / top - 1) <= 0.01:
            checks[-1].fault += f" peak {result.peak.H:.6g} for {top:.6g}"
    return checks
