"""A pile with a free tip as a boundary-value problem, in kN and m. Depth z runs down, and N is compression.

    y″ = M / EI        M′ = Q − N y′ − m        Q′ = −p        N′ = weight − (4 μ p / π) cos y′

m = μ D p / 2 is the moment of the shaft's friction (Jiang, Fu, Chai and Ou 2023, Eqs. 11 and 14).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_bvp
from scipy.optimize import minimize_scalar

Curve = Callable[[np.ndarray, np.ndarray], np.ndarray]  # p at depths z and deflections y >= 0

Y, SLOPE, M, Q, N = range(5)
TOLERANCE = 1e-6  # on the residuals; the figures are far more accurate than these
ROUGH = 1e-2  # for the steps on the way, which only give the next one its start


class Segment(NamedTuple):
    """A length of pile within which nothing jumps."""

    top: float
    bottom: float
    EI: float
    curve: Curve | None = None
    weight: float = 0.0  # kN/m


@dataclass(frozen=True)
class Pile:
    """Each segment is mapped onto 0 <= x <= 1, and their states are solved for side by side."""

    D: float
    segments: list[Segment]
    V: float = 0.0
    head_spring: float = 0.0  # kN m/rad
    mu: float = 0.0

    @property
    def scales(self) -> np.ndarray:
        """Typical sizes of the five states, since the solver's tolerance has no units."""
        y, length, EI = self.D / 100, 5 * self.D, self.segments[0].EI
        return np.array([y, y / length, EI * y / length**2, EI * y / length**3, EI / length**2])[:, None]

    def states(self, scaled: np.ndarray) -> np.ndarray:
        """(segments, 5, points)"""
        return scaled.reshape(len(self.segments), 5, -1) * self.scales

    def rates(self, x: np.ndarray, scaled: np.ndarray) -> np.ndarray:
        rates = []
        for (top, bottom, EI, curve, weight), state in zip(self.segments, self.states(scaled), strict=True):
            y, slope, moment, shear, compression = state
            p = np.sign(y) * curve(top + x * (bottom - top), np.abs(y)) if curve else np.zeros_like(y)
            moment_rate = shear - compression * slope - self.mu * self.D * p / 2
            compression_rate = weight - 4 * self.mu * p / np.pi * np.cos(slope)
            rates.append((bottom - top) * np.array([slope, moment / EI, moment_rate, -p, compression_rate]))
        return (np.array(rates) / self.scales).reshape(scaled.shape)


class Answer:
    def __init__(self, pile: Pile, found: Any) -> None:
        self.found = found
        x = np.linspace(0, 1, 50_001)
        states = pile.states(found.sol(x))
        depth = np.array([each.top + x * (each.bottom - each.top) for each in pile.segments])
        self.deflection, self.rotation, self.H = states[0, Y, 0], -states[0, SLOPE, 0], states[0, Q, 0]
        largest = np.abs(states[:, M]).argmax()
        self.moment, self.moment_depth = states[:, M].flat[largest], depth.flat[largest]
        self.reaction = (-np.diff(states[:, Q]) / np.diff(depth)).max()


def solve(
    pile: Pile, H: float = 0, moment: float = 0, y: float | None = None, start: Answer | None = None, steps: int = 8
) -> Answer:
    """Under H, or driven to a deflection y. It is loaded in `steps`, unless an answer nearby is given to `start` at."""
    x = np.linspace(0, 1, 201)
    guess = start.found.sol(x) if start else np.zeros((5 * len(pile.segments), len(x)))
    for share in [1.0] if start else (np.arange(1, steps + 1) / steps) ** 2:
        conditions = _conditions(pile, share * H, share * moment, None if y is None else share * y)
        found = solve_bvp(pile.rates, conditions, x, guess, tol=ROUGH, max_nodes=20_000)
        guess = found.sol(x)
    found = solve_bvp(pile.rates, conditions, found.x, found.y, tol=TOLERANCE, max_nodes=200_000)
    if not found.success:
        raise RuntimeError(found.message)
    return Answer(pile, found)


def peak(pile: Pile, low: float, high: float) -> float:
    """The greatest H, which lies between two deflections."""
    start = solve(pile, y=(low + high) / 2)
    found = minimize_scalar(lambda y: -solve(pile, y=y, start=start).H, bounds=(low, high), method="bounded")
    return -found.fun


def _conditions(pile: Pile, H: float, moment: float, y: float | None) -> Callable[..., np.ndarray]:
    def residuals(at_tops: np.ndarray, at_bottoms: np.ndarray) -> np.ndarray:
        tops, bottoms, scales = pile.states(at_tops)[..., 0], pile.states(at_bottoms)[..., 0], pile.scales[:, 0]
        head, tip = tops[0], bottoms[-1]
        ends = [
            (head[Q] - H) / scales[Q] if y is None else (head[Y] - y) / scales[Y],
            (head[M] - moment - pile.head_spring * head[SLOPE]) / scales[M],
            (head[N] - pile.V) / scales[N],
            tip[M] / scales[M],
            tip[Q] / scales[Q],
        ]
        return np.concatenate([ends, ((tops[1:] - bottoms[:-1]) / scales).ravel()])

    return residuals
