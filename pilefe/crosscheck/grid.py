"""A problem on one set of nodes. A state is (y, θ, M, Q), where θ is the section's rotation:

    y′ = −s        θ′ = −M / EI        M′ = S − m        Q′ = q − p

S = Q + N (s + tilt) is the force across the section, and the slope is s = θ + S / κGA.
An array of states is (intervals, 2, 4): each interval's top and bottom, since M and Q can jump at a node.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.crosscheck.chain import Chain
from pilefe.crosscheck.problem import COINCIDENT, FIRST_STRAIN, Problem
from pilefe.crosscheck.settlement import solve_settlement
from pilefe.crosscheck.springs import secant
from pilefe.soil.reactions import Reactions, tip_companion


class Terms(NamedTuple):
    """The linear equations of each interval: p = k y, and m = `turning` θ + `arm` p − `couple`.

    Here y is measured from the soil, whose movement grows with depth at the rate `drift`. `sway` is N times the tilt.
    `k`, `arm` and `q` have a column for each point at which the method samples the interval.
    """

    h: Array
    EI: Array
    flexibility: Array  # 1 / κGA
    N: Array
    sway: Array
    drift: Array
    turning: Array
    couple: Array
    k: Array
    arm: Array
    q: Array
    base: Array  # the secants under the tip, against deflection and rotation

    def slope(self, rotation: Array, shear: Array, one: Array) -> Array:
        """s, where each quantity is a row of factors of a state and 1."""
        flexibility, N, sway = self.flexibility[:, None], self.N[:, None], self.sway[:, None]
        return np.asarray((rotation + flexibility * (shear + sway * one)) / (1 - flexibility * N))


class Method(NamedTuple):
    """`transfer` gives each interval's 4 × 5 matrix from (the state at its top, 1) to the state at its bottom."""

    name: str
    points: tuple[float, ...]
    transfer: Callable[[Terms], Array]


class Grid:
    def __init__(self, problem: Problem, method: Method, nodes: Array) -> None:
        self.problem, self.method, self.nodes, self.h = problem, method, nodes, np.diff(nodes)
        middle, self._points = nodes[:-1] + self.h / 2, np.array(method.points)
        depth = self.within(self._points)
        ends = self.within(np.array([0, 1]))
        self._EI, self._flexibility = problem.section("EI", middle), problem.shear_flexibility(middle)
        self.settlement, self._N = np.zeros_like(nodes), problem.compression(middle)
        if problem.case.axial.model == "springs":
            self.settlement, self._N = solve_settlement(problem, self.h, ends)
        self._moved, self._under_tip = problem.soil_movement(ends), problem.soil_movement(nodes[-1:])
        self._base = [tip_companion(problem.soil, "lateral", name, problem.V) for name in ("base_shear", "base_moment")]
        self._q, self._width = problem.line_load(depth), problem.section("width", depth.ravel()).reshape(depth.shape)
        self._soil = problem.reactions(depth.ravel())
        self._arm, drag = self._soil.arm.reshape(depth.shape), self._soil.drag.reshape(depth.shape)
        self._drag = drag * problem.direction if problem.case.axial.model == "friction" else 0.0
        self.chain = Chain(problem, nodes, self._EI.mean())

    def within(self, fractions: Array) -> Array:
        """Depths in each interval, kept just clear of its ends so that each belongs to that interval's layer."""
        h = self.h[:, None]
        clear = np.minimum(2 * COINCIDENT * self.problem.length, h / 2)
        return np.asarray(self.nodes[:-1, None] + np.clip(h * fractions, clear, h - clear))

    def sample(self, states: Array, x: Array) -> tuple[Array, Array]:
        """y and θ at fractions `x` of each interval, from the cubic through its ends."""
        y, rotation = states[..., 0], states[..., 1]
        line = np.array([1 - x, x])
        bow = (self.h[:, None] * rotation + np.diff(y)) @ (x * (1 - x) * np.array([x - 1, x]))
        return y @ line + bow, rotation @ line

    def strains(self, states: Array, x: Array) -> tuple[Array, Array]:
        """What the springs feel there: y less the soil's movement, and θ."""
        y, rotation = self.sample(states, x)
        return y - self._moved @ np.array([1 - x, x]), rotation

    def terms(self, states: Array | None) -> Terms:
        """With the springs' secants at these states, or else near rest."""
        if states is None:
            y, rotation = FIRST_STRAIN * self._width, np.full(self._width.shape, FIRST_STRAIN)
            tip = y[-1, -1:], rotation[-1, -1:]
        else:
            y, rotation = self.strains(states, self._points)
            tip = states[-1, 1:, 0] - self._under_tip, states[-1, 1:, 1]
        k = secant(self._soil.lateral, y)
        none = np.zeros_like(self.h)
        turning = _turning(self._soil, k * y, rotation).mean(axis=1) if self.problem.resists_rotation else none
        base = np.array([secant(law, at).item() if law else 0 for law, at in zip(self._base, tip, strict=True)])
        # Jiang, Fu, Chai and Ou 2023, Eq. 14
        friction = none if states is None else self.h * (self._drag * k * y * np.cos(rotation)).mean(axis=1)
        N, drift = self._N - friction.cumsum() + friction / 2, np.diff(self._moved)[:, 0] / self.h
        beam = self.h, self._EI, self._flexibility, N, N * self.problem.tilt
        return Terms(*beam, drift, turning, none, k, self._arm, self._q, base)

    def corrected(self, terms: Terms, states: Array) -> Terms:
        """With the reactions that the secants miss at the intervals' ends put on as loads, by Simpson's rule."""
        ends = self.problem.reactions(self.within(np.array([0, 1])).ravel())
        y, rotation = self.strains(states, np.array([0, 1]))
        p = ends.lateral(y.reshape(1, -1))[0].reshape(-1, 2)
        force = (p - terms.k * y).sum(axis=1)
        moment = ((_turning(ends, p, rotation) - terms.turning[:, None]) * rotation).sum(axis=1)
        return terms._replace(q=terms.q - force[:, None] / 6, couple=terms.couple - moment / 6)

    def solve(self, terms: Terms) -> Array:
        transfer, (top, bottom) = self.method.transfer(terms), self._moved.T
        transfer[..., 4] -= transfer[..., 0] * top[:, None]  # a method measures y from the moving soil
        transfer[:, 0, 4] += bottom
        return self.chain.solve(transfer, terms.base)


def _turning(soil: Reactions, p: Array, rotation: Array) -> Array:
    """The secant of the shaft moment that resists rotation."""
    return np.asarray(secant(soil.moment, rotation) + np.abs(p) * secant(soil.moment_per_reaction, rotation))
