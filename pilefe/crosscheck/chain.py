"""Joins the intervals into one banded system.

Multiplying their matrices together (Mei and Li, Eq. 11) would lose every digit on a long pile.
"""

import numpy as np
from scipy.linalg import solve_banded

from pilefe.arrays import Array
from pilefe.case.pile import Head
from pilefe.crosscheck.problem import Problem

Y, ROTATION, MOMENT, SHEAR = range(4)
_WIDTH = 5  # diagonals on each side of the main one


class Chain:
    """The unknowns are the states just below each node. At each node, `own` state − `carried` state above = `loads`.

    Above the head there is no moment or shear, and none is left below the tip. These are Mei and Li's Eqs. 3 to 6;
    their Eqs. 12 and 13 take each other's rows.
    """

    def __init__(self, problem: Problem, nodes: Array, EI: float) -> None:
        self.problem, self.nodes, count = problem, nodes, len(nodes)
        self.own = np.tile(np.eye(4), (count, 1, 1))
        self.carried, self.loads = np.ones((count, 4)), np.zeros((count, 4))
        self._under_tip = problem.soil_movement(nodes[-1:]).item()
        self._add_loads_and_springs()
        self._head = self.own[0, MOMENT:].copy(), self.loads[0, MOMENT:].copy()
        self._add_drive()
        self._add_supports()
        self._units = np.array([1, 1, EI, EI]) / (problem.length / 16) ** np.arange(4)  # so that pivots compare fairly

    def _node(self, depth: float) -> int:
        return int(np.abs(self.nodes - depth).argmin())

    def _add_loads_and_springs(self) -> None:
        problem, head = self.problem, self.problem.case.pile.head
        self.loads[0, MOMENT:] = problem.M, problem.H
        for load in problem.point_loads:
            self.loads[self._node(load.depth), MOMENT:] += load.M, load.H
        for spring in problem.case.springs:
            own = self.own[self._node(spring.depth)]
            own[[SHEAR, MOMENT], [Y, ROTATION]] += spring.lateral_stiffness, spring.rotational_stiffness
        self.own[0, MOMENT, ROTATION] += head.rotational_stiffness if isinstance(head, Head) else 0

    def _add_drive(self) -> None:
        """What is added to M and H is unknown, but their ratio is not."""
        if self.problem.deflection is not None:
            M, H = self.problem.drive
            self.own[0, MOMENT], self.loads[0, MOMENT] = (np.array([H, -M]) @ side for side in self._head)
            self._hold(0, Y, self.problem.deflection)

    def _add_supports(self) -> None:
        pile = self.problem.case.pile
        for prop in self.problem.case.props:
            self._hold(self._node(prop.depth), Y)
        if pile.tip != "free":
            self._hold(-1, Y)
        if pile.head == "fixed":
            self._hold(0, ROTATION, self.problem.rotation)
        if pile.tip == "fixed":
            self._hold(-1, ROTATION)

    def _hold(self, node: int, movement: int, value: float = 0.0) -> None:
        """The reaction is unknown, so the movement replaces its equation."""
        row = SHEAR if movement == Y else MOMENT
        self.own[node, row], self.carried[node, row], self.loads[node, row] = np.eye(4)[movement], 0, value

    def solve(self, transfer: Array, base: Array) -> Array:
        """`base` holds the stiffness under the tip against its deflection and its rotation."""
        count = len(self.nodes)
        rows = np.zeros((count + 1, 4, 9))  # factors of the state above and of its own, and the right-hand side
        rows[:-1, :, 4:8], rows[:-1, :, 8] = self.own * self._units, self.loads
        rows[1:-1, :, :4] = -self.carried[1:, :, None] * transfer[..., :4] * self._units
        rows[1:-1, :, 8] += self.carried[1:] * transfer[..., 4]
        base = base * self.carried[-1, [SHEAR, MOMENT]]  # a support takes the spring's place
        rows[-2, [SHEAR, MOMENT], [4 + Y, 4 + ROTATION]] += base * self._units[:2]
        rows[-2, SHEAR, 8] += base[0] * self._under_tip
        rows[-1, [0, 1], [MOMENT, SHEAR]] = 1
        rows /= np.maximum(np.abs(rows[..., :8]) @ np.ones(8), np.finfo(float).tiny)[..., None]
        band = np.zeros((2 * _WIDTH + 1, count + 2, 4))
        for row, column in np.ndindex(4, 8):
            node, part = divmod(column, 4)
            band[_WIDTH + 2 + row - column, node : node + count + 1, part] = rows[:, row, column]
        matrix, right = band[:, 1:-1].reshape(len(band), -1), rows[..., 8].ravel()[2:-2]
        tops = solve_banded((_WIDTH, _WIDTH), matrix, right, check_finite=False).reshape(-1, 4)[:-1] * self._units
        return np.stack([tops, np.matvec(transfer[..., :4], tops) + transfer[..., 4]], axis=1)

    def head_loads(self, states: Array) -> tuple[float, float]:
        """The H and M on the head."""
        problem, added = self.problem, 0.0
        if problem.deflection is not None:
            which = int(problem.drive[1] != 0)
            added = float((self._head[0] @ states[0, 0] - self._head[1])[which] / problem.drive[which])
        return problem.H + added * problem.drive[1], problem.M + added * problem.drive[0]
