"""A pile's movements and forces at both ends of every element, for a batch of steps in time.

The forces are the nodal forces of all that lies on an element: the beam, its springs, loads, inertia and damping. So
they are in equilibrium, as those of `InternalForces` are, at a small part of the cost.
"""

from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, pick
from pilefe.discretise.pile import PileModel
from pilefe.fem.dynamic.batch import times_each
from pilefe.fem.line import powers
from pilefe.fem.part import Part

AT_A_NODE = 1e-9  # of an element's length


_PLANES = ("ux", "ry", 1), ("uy", "rx", -1)  # a translation, a rotation, and the sign that makes that a plane pile's
_CUBIC = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [-3, 3, 2, 1], [2, -2, -1, -1]])  # Hermite's, as in `fem.line`


class ElementEnds:
    """Its tables are (steps, piles, elements, rows, 2), where the piles are those of the stack of all cases.

    The rows of each plane are the deflection, its slope, the accelerations of both, the shear and the moment.
    A pile that settles has a last row with its axial force.
    """

    def __init__(self, pile: PileModel, part: Part | None, start: fem.Step) -> None:
        self.pile, self.piles, self.planes = pile, pile.model.cases, len(pile.planes)
        self._blocks = part._blocks if part else pile.model.blocks
        counts = np.tile(part._counts, start.assembler.cases) if part else np.ones(self.piles)
        self._dofs = [dof for plane in _PLANES[: self.planes] for dof in plane[:2]]
        self._signs = np.array([each for plane in _PLANES[: self.planes] for each in (1, plane[2])])
        nodes = (part.nodes if part else np.arange(pile.mesh.elements + 1)[None])[:, pile.line.members]
        self._equations = np.stack([start.assembler.numbering.of(nodes, dof) for dof in pile.line.dofs], axis=-1)
        self._at_ends = np.concatenate([_at_ends(plane.line) for plane in pile.planes], axis=2)
        self._sums = [
            self._summing(own.nodes, own.dofs, pile.points.get(own, getattr(own, "line", None)), 1 / counts)
            for own in pile.model.blocks
        ]
        self._of_loads = self._held_loads(start)

    def table(self, batch: fem.Batch) -> Array:
        steps, elements = len(batch.time), self.pile.mesh.elements
        forces = self._of_loads
        for block, summing in zip(self._blocks, self._sums, strict=True):
            if summing is not None:
                parts = batch.force(block), batch.inertia_force(block), batch.damping_force(block)
                total: Any = sum(each for each in parts if each is not None)
                forces = forces + summing @ total.reshape(steps, -1).T
        forces = forces.T.reshape(steps, self.piles, elements, -1, 2)
        moved, accelerated = (
            times_each(self._at_ends, each.take(self._equations, axis=2).reshape(*forces.shape[:3], -1)).reshape(
                *forces.shape[:3], -1, 2
            )
            for each in (batch.u, batch.acceleration)
        )
        planes = [
            each[..., 2 * at : 2 * at + 2, :] for at in range(self.planes) for each in (moved, accelerated, forces)
        ]
        return np.concatenate([*planes, forces[..., 2 * self.planes :, :]], axis=3)

    def _summing(self, nodes: Array, dofs: tuple[str, ...], line: Any, factors: Array) -> Any:
        """The sparse matrix from a block's nodal forces to the shear, the moment and the axial force at the ends."""
        from scipy.sparse import coo_array

        if np.shape(nodes)[-1] != 2:
            return None
        signs = dict(zip(self._dofs, self._signs, strict=True)) | ({"uz": -1} if self.pile.axial.has_settlement else {})
        member = np.broadcast_to(np.asarray(nodes)[..., 0], (self.piles, np.shape(nodes)[-2]))
        weight = factors[:, None] * np.ones(member.shape)
        if np.shape(getattr(line, "xi", ()))[-1:] == (1,):  # what acts at a node lies between two elements
            weight = weight * (np.abs(line.xi[..., 0] - 0.5) < 0.5 - AT_A_NODE)
        sources = np.arange(member.size * 2 * len(dofs)).reshape(*member.shape, 2, len(dofs))
        targets = np.arange(self.piles * self.pile.mesh.elements * len(signs) * 2)
        places = pick(targets.reshape(self.piles, -1, len(signs), 2), member)
        summing = coo_array((len(targets), sources.size))
        for row, (dof, sign) in enumerate(signs.items()):
            if dof in dofs:
                values, columns = sign * weight[..., None] * [1, -1], sources[..., dofs.index(dof)]
                summing += coo_array((values.ravel(), (places[:, :, row].ravel(), columns.ravel())), summing.shape)
        return summing.tocsr()

    def _held_loads(self, start: fem.Step) -> Array:
        """The share of the loads along the pile, which no stage in time changes."""
        found = np.zeros((1, 1))
        for name, line, intensity, shape in self.pile.model._line_loads:
            level = start.level(name).repeat(self.piles // start.assembler.cases)
            nodal = line.forces(intensity, shape) * np.ones((self.piles, 1, 1))
            found = found - self._summing(line.nodes, line.dofs, line, level) @ nodal.reshape(-1, 1)
        return found


def _at_ends(line: fem.Line) -> Array:
    """From an element's displacements to its deflections, and then its slopes: (cases, elements, 4, n)."""
    ends = [line.at(line.member, np.full(line.member.shape, xi)) for xi in (0.0, 1.0)]
    return np.concatenate([*(end.deflection for end in ends), *(end.slope for end in ends)], axis=2)


def along(table: Array, length: Array, xi: Array, planes: int, every: bool = True) -> dict[str, Array]:
    """Each quantity at fractions `xi` of the elements of a table, on a new last axis in place of its last two.

    Movements are cubic. The moment is the parabola that the two shears give, and the other forces are straight.
    The rotation is the slope of the axis. Unless `every` one is wanted, there are only the deflection and the moment.
    """
    cubic, straight, h = powers(xi, 4) @ _CUBIC, np.array([1 - xi, xi]), length[..., None]
    slope = -(powers(xi, 3) * [1, 2, 3]) @ _CUBIC[1:]
    parabola, found = np.array([*straight, xi * (1 - xi) / 2, xi * (xi - 1) / 2]), {}
    for at, suffix in enumerate(("", "_y")[:planes]):
        y, turn, acceleration, angular, Q, M = np.moveaxis(table[..., 6 * at : 6 * at + 6, :], -2, 0)
        moved = np.concatenate([y, h * turn], axis=-1)
        found[f"deflection{suffix}"] = _times(moved, cubic.T)
        if every:
            found[f"rotation{suffix}"] = _times(moved / h, slope.T)
            found[f"acceleration{suffix}"] = _times(np.concatenate([acceleration, h * angular], axis=-1), cubic.T)
            found[f"shear{suffix}"] = _times(Q, straight)
        found[f"moment{suffix}"] = _times(np.concatenate([M, h * Q], axis=-1), parabola)
    if every and table.shape[-2] > 6 * planes:
        found["axial_force"] = _times(table[..., -1, :], straight)
    return found


def greatest_forces(table: Array, planes: int) -> Array:
    """The size of the shear, the compression and the tension, anywhere along each pile: (steps, piles, 3)."""
    shear = np.abs(table[..., 4, :]) if planes == 1 else np.hypot(table[..., 4, :], table[..., 10, :])
    axial = table[..., -1, :] if table.shape[-2] > 6 * planes else np.zeros((*table.shape[:2], 1))
    return np.stack([each.reshape(*table.shape[:2], -1).max(axis=2) for each in (shear, axial, -axial)], axis=2)


def _times(values: Array, matrix: Array) -> Array:
    """As one product, which is many times quicker than one for each step."""
    return (values.reshape(-1, values.shape[-1]) @ matrix).reshape(*values.shape[:-1], -1)
