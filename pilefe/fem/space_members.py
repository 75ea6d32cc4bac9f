"""The section forces of members in space. Each bending plane is a plane problem in the member's own axes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, pick
from pilefe.fem.element import Element
from pilefe.fem.line import Line
from pilefe.fem.members import ALONG, Members, stations
from pilefe.fem.space_line import SPACE, SpaceLine


class SpaceSectionForces(NamedTuple):
    """As `SectionForces`, with x, y and z. `shear` and `moment` are in the members' first plane, and `shear_2` and
    `moment_2` in their second. The torque is positive where the twist grows along the member.
    """

    position: Array
    displacement: Array
    axial_force: Array
    shear: Array
    moment: Array
    shear_2: Array
    moment_2: Array
    torque: Array


class SpaceMembers(Members):
    """Their planes are those of the block's `space_line` or `line`, if it keeps one."""

    freedoms = SPACE

    @cached_property
    def line(self) -> SpaceLine:
        own = self.step._as_given(self.block)[0]
        for line in (getattr(own, name, None) for name in ("space_line", "line")):
            if line is not None and hasattr(line, "axes"):
                member, found, _ = self._find(line.members[None])
                rows = np.flatnonzero(found[0])[member[found].argsort()]
                return SpaceLine(self.model.coordinates, self.nodes, facing=line.axes[:, rows, 1])
        return SpaceLine(self.model.coordinates, self.nodes)

    @property
    def axes(self) -> Array:
        """Along each member and across it in each plane, in the model's axes: (cases, members, 3, xyz)."""
        if not (placed := getattr(self.block, "_placed", None)):
            return self.line.axes
        own = SpaceMembers(placed[0].step(self.step), placed[1])
        return np.asarray(placed[0]._joined(own.axes @ own._node_axes) @ self._node_axes.mT)

    def in_space(self, along: ArrayLike = ALONG) -> SpaceSectionForces:
        xi = stations(along)
        if placed := getattr(self.block, "_placed", None):  # its loads are those of the part's own model
            part, block = placed
            own = SpaceMembers(part.step(self.step), block)
            displacement, *forces = (part._joined(each) for each in own.in_space(xi)[1:])
            displacement = displacement @ part._joined(own.axes).mT @ self.axes
        else:
            displacement, forces = self._in_own_model(xi)
        ends = self.model.coordinates[:, self.nodes]
        position = np.broadcast_to(np.column_stack([1 - xi, xi]) @ ends, displacement.shape)
        return SpaceSectionForces(position, displacement, *forces)

    @property
    def _node_axes(self) -> Array:
        return self.model._angles[:, self.nodes[:, 0]]

    def _in_own_model(self, xi: Array) -> tuple[Array, list[Array]]:
        along, first, second = np.moveaxis(self.line.axes, -2, 0)
        none = np.zeros(along.shape)
        planes = [
            _InPlane(self, [[along, none], [first, none], [none, second]]),
            _InPlane(self, [[along, none], [second, none], [none, -first]]),
        ]
        (moved, bow), (moved_2, bow_2) = (plane._movement(xi) for plane in planes)
        local = np.stack([moved.real, moved.imag + bow, moved_2.imag + bow_2], axis=-1)
        torsion = _InTorsion(self, [[none, along], [none, none], [none, none]])
        forces = [*planes[0]._forces(xi, bow), *planes[1]._forces(xi, bow_2)[1:], -torsion._forces(xi, 0 * bow)[0]]
        return local @ self.line.axes, forces


class _InPlane(Members):
    """Each member lies along x. The `rows` take ux, uz and ry there from a translation and a rotation in space."""

    freedoms = SPACE

    def __init__(self, members: SpaceMembers, rows: list[list[Array]]) -> None:
        vars(self).update(vars(members))
        self.onto = np.stack([np.concatenate(row, axis=-1) for row in rows], axis=-2)  # (cases, members, 3, 6)
        self.ends = members.line.member_length * np.array([0, 1 + 0j])

    def _in_plane(self, nodal: Array, member: Array) -> Array:
        onto = pick(self.onto, member)
        return np.asarray(np.matvec(onto.reshape(*onto.shape[:2], *[1] * (nodal.ndim - 3), 3, 6), nodal))

    def _flat_line(self, dofs: tuple[str, ...]) -> Line:
        ends = self.ends.reshape(len(self.ends), -1)
        return Line(np.stack([ends.real, ends.imag], axis=-1), np.arange(ends.shape[1]), dofs)

    def _spread(self, block: Element) -> tuple[Line, Array]:
        forces = super()._spread(block)[1]
        forces = forces.reshape(*forces.shape[:3], 2, 3) @ self.onto[:, :, None]
        return Line(self.model.coordinates, self.nodes, SPACE), forces.reshape(*forces.shape[:3], -1)

    def _ends_turn(self) -> bool:
        return bool((self.onto[:, :, 2] @ self._selection(self.block.dofs).T).any())

    def _can_sway(self) -> bool:
        return bool((self.onto[:, :, 1] @ self._selection(self.block.dofs).T).any(axis=-1).all())

    def _displacements(self, since_added: bool = True) -> tuple[Array, Array]:
        nodal = self._in_plane(self._at_nodes(since_added), np.arange(len(self.nodes))[None])
        return nodal[..., 0] + 1j * nodal[..., 1], nodal[..., 2]


class _InTorsion(_InPlane):
    """The torque adds up along a member as an axial force does."""

    def _given_compression(self, beam: Element, xi: Array) -> Array:
        return np.zeros(1)
