"""The piles that the tests, examples and benchmarks solve. Each function gives its figures in the order quoted."""

from collections.abc import Callable
from functools import cache

import curves
import numpy as np
from beam import Answer, Pile, Segment, peak, solve

Figures = list[float]
CASES: dict[str, tuple[Callable[[], Figures], list[str]]] = {}


def quoted(figures: str) -> Callable[[Callable[[], Figures]], Callable[[], Figures]]:
    """Lists a case with its figures, to the digits that the tests quote."""

    def register(case: Callable[[], Figures]) -> Callable[[], Figures]:
        CASES[case.__name__] = case, figures.split()
        return case

    return register


def tube_EI(D: float, wall: float, E: float = 210e6) -> float:
    return E * np.pi * (D**4 - (D - 2 * wall) ** 4) / 64


def tube_weight(D: float, wall: float) -> float:
    return 78.5 * np.pi * wall * (D - wall)


def rise(value: float, base: float) -> float:
    return 100 * (value / base - 1)


@quoted("0.0213737 10899.6")
def tube() -> Figures:
    """`tube` in tests/common.py: the head's deflection and the largest moment."""
    sand = curves.api_sand(35, 22_000, 2, lambda z: 10 * z)
    found = solve(Pile(2, [Segment(0, 30, tube_EI(2, 0.05), sand)]), H=3000, steps=2)
    return [found.deflection, found.moment]


@quoted("630.462 506.027")
def column() -> Figures:
    """`column` in tests/common.py: the greatest H, and H at a deflection of 1 m."""
    EI, sand = tube_EI(1, 0.02), curves.api_sand(34, 18_000, 1, lambda z: 10 * z)
    pile = Pile(1, [Segment(-4, 0, EI), Segment(0, 8, EI, sand)], V=2000)
    return [peak(pile, 0.3, 0.36), solve(pile, y=1, steps=20).H]


@quoted("1450.14 699.795")
def softening_soil() -> Figures:
    """A table that falls: the greatest H, and H at a deflection of 0.25 m."""

    def table(z: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.interp(y, [0, 0.005, 0.015, 0.08], [0, 300, 400, 150])

    pile = Pile(1.5, [Segment(0, 10, tube_EI(1.5, 0.04), table)])
    return [peak(pile, 0.02, 0.06), solve(pile, y=0.25, steps=20).H]


@quoted("0.0467861 2500.05")
def layered() -> Figures:
    """The stepped tube of tests/data/format-1/layered.toml: the head's deflection and the largest moment."""

    def stress(z: np.ndarray) -> np.ndarray:
        total = np.interp(z, [0, 3.3, 8.7, 30], np.cumsum([0, 18 * 3.3, 17 * 5.4, 20 * 21.3]))
        return total - 9.81 * np.maximum(z - 1.5, 0)

    loose, dense = curves.api_sand(31, 9000, 1.2, stress), curves.api_sand(37, 30_000, 1.2, stress)
    clay = curves.soft_clay(lambda z: np.interp(z, [3.3, 8.7], [25, 45]), 0.012, 1.2, stress, curves.api_lines)
    lengths = (-3, 0, 0.03, None), (0, 3.3, 0.03, loose), (3.3, 8.7, 0.03, clay), (8.7, 9, 0.03, dense)
    segments = [
        Segment(top, bottom, tube_EI(1.2, wall), curve, tube_weight(1.2, wall))
        for top, bottom, wall, curve in (*lengths, (9, 24, 0.018, dense))
    ]
    found = solve(Pile(1.2, segments, V=2500, head_spring=2e5), H=700)
    return [found.deflection, found.moment]


def _in_soft_clay(shape: curves.Profile, start: Answer | None = None) -> Answer:
    clay = curves.soft_clay(lambda z: 20 + 2 * z, 0.01, 1, lambda z: 7 * z, shape)
    return solve(Pile(1, [Segment(0, 25, tube_EI(1, 0.025), clay)]), H=400, start=start)


@quoted("0.0411851 1417.15")
def api_clay() -> Figures:
    """A tube in the API's soft clay: the head's deflection and the largest moment."""
    found = _in_soft_clay(curves.api_lines)
    return [found.deflection, found.moment]


@quoted("0.038971 1413.89")
def matlock_clay() -> Figures:
    """The same in Matlock's clay, whose rounding is taken down until it no longer shows."""
    found = None
    for rounding in np.geomspace(0.1, 1e-5, 9):
        found = _in_soft_clay(curves.cube_root(rounding), found)
    return [found.deflection, found.moment]


@cache
def _near_clay_slope(
    angle: float, H: float = 0, y: float | None = None, su: float = 40, adhesion: float = 1, B: float = 0.3
) -> Answer:
    clay = curves.slope_clay(su, 14_000, adhesion, 0.6, 184_490, angle, B)
    return solve(Pile(0.6, [Segment(0, 14, 184_490, clay)]), H=H, y=y)


@quoted("0.100015 2.6 12.2 31.1 1.064 2.074 12 32 75.2 75.7 1.95 9.4 25.9 6.4 33.7 115")
def jiang_2018_clay_slope() -> Figures:
    """The deflection under 600 kN at 30°, and then the example's `figures`."""
    at, angles = _near_clay_slope, (10, 30, 50)
    return [
        at(30, 600).deflection,
        *(rise(at(angle, 600).moment, at(0, 600).moment) for angle in angles),
        *(at(angle, 750).deflection / at(0, 750).deflection for angle in (10, 50)),
        *(rise(at(angle, 600).moment_depth, at(0, 600).moment_depth) for angle in (30, 50)),
        *(-rise(at(angle, 500).deflection, at(angle, 500, su=20).deflection) for angle in (0, 30)),
        *(rise(at(angle, y=0.2, B=3.6).H, at(angle, y=0.2).H) for angle in angles),
        *(rise(at(angle, 500, adhesion=0).deflection, at(0, 500, adhesion=0).deflection) for angle in angles),
    ]


def _monopile(mu: float) -> Answer:
    sand = curves.hyperbolic_sand(40.5, 35_000, 4, 6, 17)
    pile = Pile(6, [Segment(0, 38.9, tube_EI(6, 0.07), sand, tube_weight(6, 0.07))], mu=mu)
    return solve(pile, H=16_000, moment=855_000)


def _model_pile(preload: float) -> Answer:
    sand = curves.hyperbolic_sand(34, 35_000, 4.5, 0.03, 16.01, preload)
    segment = Segment(0, 0.75, tube_EI(0.03, 0.002), sand, tube_weight(0.03, 0.002))
    return solve(Pile(0.03, [segment], V=preload * 1.417, mu=np.tan(np.radians(0.6 * 34))), H=0.4)


@quoted("0.114048 0.00206604 0.0685238 114.05 116.03 123.73 50 59 37 46 22 30 2 5")
def jiang_2023_vertical_then_horizontal() -> Figures:
    """The monopile's deflection, the model pile's with its largest moment at 0.4 V_ult, and the example's `figures`."""
    mu = np.tan(np.radians(0.6 * 40.5))
    monopiles = [_monopile(each).deflection for each in (mu, mu * np.pi / 4, 0)]
    base, *preloaded = map(_model_pile, (0, 0.4, 0.8))
    figures = [monopiles[0], preloaded[0].deflection, preloaded[0].moment, *(1e3 * y for y in monopiles)]
    for name, sign in {"deflection": -1, "rotation": -1, "moment": -1, "reaction": 1}.items():
        figures += [sign * rise(getattr(each, name), getattr(base, name)) for each in preloaded]
    return figures


def _centrifuge(softens: bool) -> Answer:
    sand = curves.wedge_sand(31, 0.65, 42_000, 4, 15.3, softens)
    return solve(Pile(4, [Segment(-10, 0, 311e6), Segment(0, 60, 311e6, sand)]), H=110_000)


@quoted("4.79697 4.67 0.103358 5146.21")
def jiang_2023_sand_slope() -> Figures:
    """The centrifuge pile's deflection and the example's figure; the deflection and largest moment near a slope."""
    softened, EI = _centrifuge(True), tube_EI(1, 0.5, E=25.2e6)
    sand = curves.wedge_sand(28.5, 0.9, 43_000, 1, 9, angle=30, b=4)
    near = solve(Pile(1, [Segment(-0.3, 0, EI), Segment(0, 21, EI, sand)]), H=1500)
    return [softened.deflection, rise(softened.moment, _centrifuge(False).moment), near.deflection, near.moment]
