"""The piles that the benchmarks time, each with its converged deflection (or H, if driven) and largest moment."""

import numpy as np

import pilefe as pf
from pilefe.materials import APIClay, APISand, Linear

TUBE, LAYERED = (0.0213737, 10_899.6), (0.0467861, 2500.05)  # by benchmarks/collocation
# By OpenSeesPy: peer.solve(case, elements=480, detail=8).
STEEL, CONCRETE = (1667.9, 6773.4), (0.040366, 1608.6)
CYCLES, GROUP = (0.012145, 1022.2), (0.018434, 988.58)
EARTHQUAKE = (0.0091415,)  # the largest deflection, with the case's own time step
ELASTIC_TOLERANCE, INELASTIC_TOLERANCE, TOLERANCE_IN_TIME = 0.001, 0.005, 0.01


def tube(elements: int | None, steps: int | None = None) -> pf.Case:
    return pf.Case(
        pile=pf.Pile(embedment=30, diameter=2, wall=0.05, E=210e6),
        layers=_sand(30),
        stages=[pf.Stage(H=3000, steps=steps)],
        analysis=pf.Analysis(elements=elements),
    )


def layered(elements: int | None, steps: int | None = None) -> pf.Case:
    """A stepped tube with P-Δ and a spring at its head, in sand and the API's kinked clay."""
    sections = [pf.Section(bottom=9, wall=0.03), pf.Section(bottom=24, wall=0.018)]
    head = pf.Head(rotational_stiffness=2e5)
    return pf.Case(
        pile=pf.Pile(
            embedment=24, free_length=3, diameter=1.2, E=210e6, unit_weight=78.5, head=head, sections=sections
        ),
        ground=pf.Ground(water_table=1.5),
        layers=[
            pf.Layer(bottom=3.3, unit_weight=18, lateral=APISand(phi=31, k=9000)),
            pf.Layer(bottom=8.7, unit_weight=17, lateral=APIClay(su=(25, 45), eps50=0.012)),
            pf.Layer(bottom=30, unit_weight=20, lateral=APISand(phi=37, k=30_000)),
        ],
        stages=[pf.Stage(V=2500), pf.Stage(H=700, steps=steps)],
        analysis=pf.Analysis(elements=elements),
    )


def steel(elements: int | None) -> pf.Case:
    """A tube under axial load, pushed past its peak."""
    return pf.Case(
        pile=pf.Pile(embedment=20, diameter=1, wall=0.02, E=210e6, yield_stress=355e3, hardening=0.005),
        layers=_sand(20),
        stages=[pf.Stage(V=4000), pf.Stage(deflection=0.3, steps=20)],
        analysis=_inelastic(elements),
    )


def concrete(elements: int | None) -> pf.Case:
    """A reinforced shaft that cracks."""
    bars = {"count": 16, "diameter": 0.032, "cover": 0.075, "yield_stress": 500e3}
    return pf.Case(
        pile=pf.Pile(embedment=15, diameter=1, E=30e6, concrete={"strength": 30e3}, bars=bars),
        layers=_sand(15),
        stages=[pf.Stage(V=2000), pf.Stage(H=700)],
        analysis=_inelastic(elements),
    )


def cycles(elements: int | None) -> pf.Case:
    """Ten cycles each way, in sand that follows Masing's rule."""
    return pf.Case(
        pile=pf.Pile(embedment=20, diameter=1, wall=0.02, E=210e6),
        layers=_sand(20, hysteresis="masing"),
        stages=[pf.Stage(H=H, steps=20) for H in [500, -500] * 10],
        analysis=_inelastic(elements),
    )


def group(elements: int | None) -> pf.Group:
    """Five rows of tubes under a rigid cap."""
    return pf.Group(
        pile=pf.Pile(embedment=18, diameter=0.6, wall=0.0127, E=210e6),
        rows=[pf.Row(x=2.1 * (row - 2), p_multiplier=0.3 + 0.125 * row) for row in range(5)],
        axial=pf.Axial(model="springs"),
        layers=_sand(18, axial=Linear(k=3e4)),
        stages=[pf.Stage(V=2500), pf.Stage(H=2000, steps=20)],
        analysis=_inelastic(elements),
    )


def earthquake(elements: int) -> pf.Case:
    """A weightless tube under 60 t, in sand with Masing's rule and dashpots, for 1,000 steps."""
    return pf.Case(
        pile=pf.Pile(embedment=20, diameter=1, wall=0.02, E=210e6, head_mass=60),
        layers=_sand(20, hysteresis="masing", dashpot=200),
        stages=[pf.Stage(ground_motion=synthetic_motion(1000, 0.01), time_step=0.01)],
        analysis=pf.Analysis(elements=elements),
    )


def synthetic_motion(steps: int, interval: float) -> dict[str, object]:
    """Twenty sines from 0.5 to 10 Hz, with random phases."""
    phases, times = np.random.default_rng(0).uniform(0, 2 * np.pi, 20), interval * np.arange(steps + 1)
    sines = np.sin(2 * np.pi * np.outer(times, np.geomspace(0.5, 10, 20)) + phases)
    return {"interval": interval, "acceleration": 0.4 * sines.sum(axis=1)}


def _sand(bottom: float, **more: object) -> list[pf.Layer]:
    return [pf.Layer(bottom=bottom, effective_unit_weight=10, lateral=APISand(phi=35, k=22_000), **more)]


def _inelastic(elements: int | None) -> pf.Analysis:
    return pf.Analysis(elements=elements) if elements else pf.Analysis(tolerance=INELASTIC_TOLERANCE)


def solve(case: pf.Case | pf.Group) -> tuple[float, np.ndarray]:
    """The same figures as the peer's. Of a group's moments, it gives the largest."""
    result = pf.solve(case)
    if result.extremes:
        return result.extremes.deflection, np.array([result.extremes.moment])
    moments = np.array([result.max_moment.value]) if isinstance(case, pf.Group) else result.profile.moment
    return result.head.H if case.stages[-1].deflection else result.head.deflection, moments


def error(answer: tuple[float, np.ndarray], exact: tuple[float, ...]) -> float:
    """The worse of the relative errors in the head's figure and, if that is known, the largest moment."""
    found = np.array([abs(answer[0]), np.abs(answer[1]).max()])
    return float(np.abs(found[: len(exact)] / exact - 1).max())
