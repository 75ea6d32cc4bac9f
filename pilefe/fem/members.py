"""The section forces along a block's members, from their end forces and the equilibrium of what acts between.

Vectors in the plane are complex numbers, x + iz. Moments have the sign of ry, which turns z towards x.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, pick, search, total
from pilefe.errors import InputError
from pilefe.fem.element import Element
from pilefe.fem.line import CUBIC_FIT, GAUSS_POINTS, GAUSS_WEIGHTS, PLANE, Line, powers

if TYPE_CHECKING:
    from pilefe.fem.solution import Step

ALONG = np.linspace(0, 1, 9)
# From the force on each Gauss point to the cubic, in the fraction along its row, of the force per fraction.
_CUBIC = CUBIC_FIT / GAUSS_WEIGHTS
_LINEAR = np.array([[4.0, -2], [-2, 4]])  # from ∫ q (1 - ξ) dξ and ∫ q ξ dξ to the ends of a straight q


class SectionForces(NamedTuple):
    """Each is (cases, members, points), and `position` and `displacement` end in x and z.

    Compression is positive. The moment has the sign of the line's curvature, so it is positive where a member that
    runs from left to right sags. The shear is its rate of change along the member, apart from P-Δ.
    """

    position: Array
    displacement: Array
    axial_force: Array
    shear: Array
    moment: Array


class Members:
    """Those of one block, at one step. All the beams between two nodes are one member."""

    freedoms: tuple[str, ...] = PLANE

    def __init__(self, step: "Step", block: Element) -> None:
        self.step, self.model = step, step.assembler.built
        self.block = step.assembler.blocks[step.assembler.index(block)]
        if np.shape(block.nodes)[-1] != 2:
            raise InputError("Its elements do not have two nodes, so they have no section forces.", "block")
        pairs = _pairs(block)[0]
        self._first_rows = np.sort(np.unique(self._keys(pairs), return_index=True)[1])
        self.nodes = pairs[self._first_rows]
        self.is_corotational = getattr(step._as_given(block)[0], "is_corotational", False)

    @cached_property
    def ends(self) -> Array:
        return np.asarray(self.model.coordinates[:, self.nodes] @ np.array([1, 1j]))

    @property
    def span(self) -> Array:
        """(cases, members, 1)"""
        return np.diff(self.ends)

    def fixed_end_forces(self) -> Array:
        """Of the loads along them, shaped as the block's own forces. The first beam between two nodes has them."""
        assembler, dofs, pairs = self.step.assembler, self.block.dofs, _pairs(self.block)
        earlier = assembler.blocks[: assembler.blocks.index(self.block)]
        taken = [self._keys(_pairs(each)[0]) for each in earlier if each.is_beam]
        loads = self._nodal((line.nodes, line.dofs, forces.sum(axis=2)) for line, forces in self._loads())
        member, _, reverse = self._find(pairs)
        first = np.diff(member, prepend=-1) != 0  # of the rows on one member
        has_them = first & ~np.isin(self._keys(pairs), np.concatenate([[], *taken]))
        loads = np.where(reverse[..., None, None], pick(loads, member)[:, :, ::-1], pick(loads, member))
        forces: Array = -has_them[..., None, None].astype(float) * loads @ self._selection(dofs).T
        return forces.reshape(*forces.shape[:2], -1)

    def section_forces(self, along: ArrayLike = ALONG) -> SectionForces:
        xi = stations(along)
        moved, bow = self._movement(xi)
        position, displacement = self.ends[..., :1] + xi * self.span, moved + 1j * bow * _unit(self.chord)
        if placed := getattr(self.block, "_placed", None):  # its loads are those of the part's own model
            part, block = placed
            own = Members(part.step(self.step), block).section_forces(xi)
            forces = [part._joined(each) for each in own[2:]]
        else:
            forces = self._forces(xi, bow)
        position = np.broadcast_to(position, displacement.shape)
        return SectionForces(*(np.stack([each.real, each.imag], axis=-1) for each in (position, displacement)), *forces)

    def _forces(self, xi: Array, bow: Array) -> list[Array]:
        step, actions = self.step, [*self._loads(), *self._springs()]
        beams = [each for each in step.assembler.blocks if each is self.block or each.is_beam]
        held = self._nodal((_pairs(each), each.dofs, step._respond(each).force) for each in beams)
        held -= self._nodal((line.nodes, line.dofs, forces.sum(axis=2)) for line, forces in actions)
        at = np.append(xi, 1.0)
        force = (held[:, :, 0, :1] + 1j * held[:, :, 0, 1:2]) * np.ones(len(at))
        integral, couple = force * at, held[:, :, 0, 2:]  # the first is ∫ force dξ
        for line, forces in actions:
            sums = self._before(line, forces, at)
            force, integral, couple = force + sums[0], integral + sums[1], couple + sums[2]
        chord = self.chord
        moment = couple + (integral * chord.conj()).imag
        local = force[..., :-1] * _unit(chord).conj()
        N = local.real + sum(self._given_compression(each, xi) for each in beams)
        left_over = moment[..., -1:] + held[:, :, 1, 2:]  # the P-Δ of the chord, which grows evenly
        moment = moment[..., :-1] - left_over * xi
        if not self._ends_turn():  # then they share the moment
            moment = moment + left_over * (xi - 0.5)
        elif not self._can_sway():
            raise InputError("Its members cannot move sideways, so their shear is unknown. Give ux and uz.", "dofs")
        second_order = sum(self._lies_on(each) for each in beams if self._has_p_delta(each))
        return [N, local.imag, moment - np.where(second_order, N * bow, 0)]

    def _ends_turn(self) -> bool:
        return "ry" in self.block.dofs

    def _can_sway(self) -> bool:
        return bool(self._flat_line(self.block.dofs).local[:, :, 0].any(axis=-1).all())

    def _flat_line(self, dofs: tuple[str, ...]) -> Line:
        return Line(self.model.coordinates, self.nodes, dofs)

    def _selection(self, dofs: tuple[str, ...]) -> Array:
        """From these freedoms to `freedoms`."""
        return np.array([[dof == each for each in self.freedoms] for dof in dofs], dtype=float)

    def _in_plane(self, nodal: Array, member: Array) -> Array:
        """From `freedoms` to ux, uz and ry, for rows that lie on these members."""
        return nodal

    def _before(self, line: Line, forces: Array, xi: Array) -> list[Array]:
        """Of what acts on a line's points before each station: the force, its integral by ξ, and the couple."""
        member, found, reverse = self._find(line.nodes)
        nodal = forces.reshape(*forces.shape[:3], 2, -1) @ self._selection(line.dofs) * found[..., None, None, None]
        nodal = self._in_plane(nodal, member)
        ends, span = nodal[..., 0] + 1j * nodal[..., 1], pick(self.span, member) * np.where(reverse, -1, 1)[..., None]
        arms = np.stack([-line.xi, 1 - line.xi], axis=-1) * span[..., None]
        force, couple = ends.sum(axis=-1), (nodal[..., 2] - (arms.conj() * ends).imag).sum(axis=-1)
        back = reverse[..., None]
        points = np.where(back, 1 - line.xi[..., ::-1], line.xi)
        force, couple = (np.where(back, each[..., ::-1], each) for each in (force, couple))
        if points.shape[-1] == 1:  # a station on the point is just beyond it, except at the end
            share = ((xi >= points) & (points < 1))[..., None] * 1.0
            lever = share * (xi - points)[..., None]
            share = np.where(np.arange(len(xi))[:, None] == len(xi) - 1, 1.0, share)
        else:
            extent = line.share.sum(axis=-1, keepdims=True)
            start = points[..., :1] - extent * GAUSS_POINTS[0]
            t = powers(((xi - start) / np.where(extent > 0, extent, 1)).clip(0, 1), 6)
            share = t[..., 1:5] / np.arange(1, 5) @ _CUBIC
            lever = (xi - start)[..., None] * share - extent[..., None] * (t[..., 2:] / np.arange(2, 6) @ _CUBIC)
        sums = (np.matvec(share, force), np.matvec(lever, force), np.matvec(share, couple))
        count = len(self.nodes)
        vectors = [total(member, each.real, count) + 1j * total(member, each.imag, count) for each in sums[:2]]
        return [*vectors, total(member, sums[2], count)]

    def _loads(self) -> Iterator[tuple[Line, Array]]:
        """Each load along members, as the nodal forces that come from each of its points."""
        for name, line, intensity, shape in self.model._line_loads:
            if name in self.step.assembler.load_names:
                yield line, (self.step.level(name)[:, None, None] * intensity * line.weights)[..., None] * shape

    def _springs(self) -> Iterator[tuple[Line, Array]]:
        """The same for the foundations that they lie on."""
        for block in self.step.assembler.blocks:
            own, (u, state, loads) = self.step._as_given(block)
            if block is self.block or block.is_beam or np.shape(block.nodes)[-1] != 2:
                continue
            if not (own.grounded or hasattr(own, "line")) or not self._find(_pairs(block))[1].any():
                continue
            line, forces = own._point_forces(u, state, loads) or self._spread(block)
            yield line, -forces

    def _spread(self, block: Element) -> tuple[Line, Array]:
        """A cubic load across each member and a straight one along it, which have the block's nodal forces."""
        line = self._flat_line(PLANE)
        nodal = self._nodal([(_pairs(block), block.dofs, self.step._respond(block).force)])
        nodal = nodal.reshape(*nodal.shape[:2], -1)
        shapes = np.concatenate([line.deflection, line.axial[:, :, [0, -1]]], axis=2)
        sizes = np.linalg.solve(shapes.mT, nodal[..., None])
        on_ends = (sizes[:, :, 4:, 0] @ np.stack([1 - GAUSS_POINTS, GAUSS_POINTS], axis=-1)[[0, -1]]) @ _LINEAR
        axial = GAUSS_WEIGHTS * (on_ends @ np.array([1 - GAUSS_POINTS, GAUSS_POINTS]))
        return line, sizes[:, :, :4] * line.deflection + axial[..., None] * line.axial

    def _given_compression(self, beam: Element, xi: Array) -> Array:
        """That which a beam-column is told of, as a straight line along each member."""
        own, (_, _, loads) = self.step._as_given(beam)
        if not (given := getattr(own, "compression", None)):
            return np.zeros(1)
        line: Line = vars(own)["line"]
        N = sum(loads[name] * per_level for name, per_level in given.items()) * line.share
        ends = np.stack([(N * (1 - line.xi)).sum(axis=-1), (N * line.xi).sum(axis=-1)], axis=-1) @ _LINEAR
        member, found, reverse = self._find(line.nodes)
        ends = np.where(reverse[..., None], ends[..., ::-1], ends) * found[..., None]
        return np.asarray(total(member, ends, len(self.nodes)) @ np.array([1 - xi, xi]))

    def _has_p_delta(self, beam: Element) -> bool:
        own, (u, _, loads) = self.step._as_given(beam)
        return getattr(own, "has_p_delta", True) and own.stress_stiffness(u, u, loads) is not None

    def _lies_on(self, beam: Element) -> Array:
        return np.isin(self._keys(self.nodes), self._keys(_pairs(beam)))[:, None]

    def _at_nodes(self, since_added: bool) -> Array:
        numbering = self.step.assembler.numbering
        table = numbering.table[self.nodes]
        nodal: Array = np.where(table < 0, 0, self.step.u[:, table]) @ self._selection(tuple(numbering.names))
        if since_added and (origin := getattr(self.block, "_origin", None)) is not None:
            nodal -= origin[:, self._first_rows].reshape(*nodal.shape[:3], -1) @ self._selection(self.block.dofs)
        return nodal

    def _displacements(self, since_added: bool = True) -> tuple[Array, Array]:
        """The movement and the rotation of both ends, (cases, members, 2). A block is straight when it is added."""
        nodal = self._at_nodes(since_added)
        return (nodal[..., 0] + 1j * nodal[..., 1]) * np.exp(1j * self.model._angles[:, self.nodes]), nodal[..., 2]

    @property
    def chord(self) -> Array:
        """The forces of a corotational beam are in equilibrium where it has moved to."""
        return np.asarray(self.span + np.diff(self._displacements()[0]) if self.is_corotational else self.span)

    def _movement(self, xi: Array) -> tuple[Array, Array]:
        """That of the chord, and the deflection from it by Hermite's cubic."""
        moved, rotation = self._displacements()
        change = np.diff(moved) / self.span
        bent = np.angle(np.exp(1j * rotation) * (1 + change)) if self.is_corotational else rotation + change.imag
        bow = np.abs(self.span) * (bent @ (xi * (1 - xi) * np.array([xi - 1, xi])))
        return self._displacements(since_added=False)[0] @ np.array([1 - xi, xi]), bow

    def _nodal(self, blocks: Iterable[tuple[Array, tuple[str, ...], Array]]) -> Array:
        """The sum of rows' nodal forces on each member: (cases, members, 2 ends, ux uz ry)."""
        sums = np.zeros((len(self.step.u), len(self.nodes), 2, len(self.freedoms)))
        for pairs, dofs, forces in blocks:
            member, found, reverse = self._find(pairs)
            nodal = forces.reshape(*forces.shape[:2], 2, -1) @ self._selection(dofs) * found[..., None, None]
            sums += total(member, np.where(reverse[..., None, None], nodal[:, :, ::-1], nodal), len(self.nodes))
        return self._in_plane(sums, np.arange(len(self.nodes))[None])

    def _find(self, pairs: Array) -> tuple[Array, Array, Array]:
        """For pairs of nodes (cases, rows, 2): the member, whether there is one, and whether it runs the other way."""
        own, keys = self._keys(self.nodes), self._keys(pairs)
        order = own.argsort()
        member = order[np.minimum(search(own[order][None], keys), len(own) - 1)]
        return member, own[member] == keys, self.nodes[member, 0] != pairs[..., 0]

    def _keys(self, pairs: Array) -> Array:
        keys: Array = pairs.min(axis=-1) * self.model.coordinates.shape[1] + pairs.max(axis=-1)
        return keys


def _pairs(block: Element) -> Array:
    return np.reshape(block.nodes, (-1, *np.shape(block.nodes)[-2:]))


def stations(along: ArrayLike) -> Array:
    xi = np.atleast_1d(np.asarray(along, dtype=float))
    if xi.ndim != 1 or not ((xi >= 0) & (xi <= 1)).all():
        raise InputError("Give a list of fractions of a member's length, from 0 to 1.", "along")
    return xi


def _unit(vector: Array) -> Array:
    unit: Array = vector / np.abs(vector)
    return unit
