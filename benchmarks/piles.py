"""The piles that the benchmarks time, each with its deflection and largest moment by benchmarks/collocation."""

import numpy as np

import pilefe as pf
from pilefe.materials import APIClay, APISand

TUBE, LAYERED = (0.0213737, 10_899.6), (0.0467861, 2500.05)


def tube(elements: int | None, steps: int | None = None, phi: float = 35) -> pf.Case:
    return pf.Case(
        pile=pf.Pile(embedment=30, diameter=2, wall=0.05, E=210e6),
        layers=[pf.Layer(bottom=30, effective_unit_weight=10, lateral=APISand(phi=phi, k=22_000))],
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


def solve(case: pf.Case) -> tuple[float, np.ndarray]:
    result = pf.solve(case)
    return result.head.deflection, result.profile.moment


def error(answer: tuple[float, np.ndarray], exact: tuple[float, float]) -> float:
    """The worse of the relative errors in the head's deflection and the largest moment."""
    return float(np.abs(np.array([answer[0], np.abs(answer[1]).max()]) / exact - 1).max())
