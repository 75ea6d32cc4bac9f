"""Straight two-node members in space. Each bends in two planes, and each plane is a `Line` of its own."""

import copy
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, Values
from pilefe.errors import InputError
from pilefe.fem.line import Line

SPACE = ("ux", "uy", "uz", "rx", "ry", "rz")  # right-handed, with z up
PARALLEL = 1e-9  # the sine of an angle that is taken as none

Pair = Values | tuple[Values, Values]  # one value for both bending planes, or a tuple with one for each


class SpaceLine:
    """Straight members in space with their integration points, as in `Line`.

    The first of the two `planes` contains the member and the vector `facing`. By default that plane is vertical, and
    for a vertical member it is the x-z plane. A member that runs downwards then deflects along x in its first plane,
    and along y in its second. In each plane the rotation is -dv/ds. A shape matrix of both planes is (cases, rows,
    points, 2, n).
    """

    def __init__(
        self,
        coordinates: Array,
        members: ArrayLike,
        dofs: tuple[str, ...] = SPACE,
        *,
        facing: ArrayLike | None = None,
        shear: Pair | None = None,
    ) -> None:
        """`facing` is a vector, or one for each member. `shear` is EI / κGA of each member, for a Timoshenko beam."""
        self.coordinates, self.members, self.dofs = coordinates, np.asarray(members).reshape(-1, 2), dofs
        chords = Line(coordinates, self.members, dofs)
        span, self.member_length = chords.span, chords.member_length
        self.axes = _member_axes(span / self.member_length, facing)  # (cases, members, along and each deflection, xyz)
        along, first, second = np.moveaxis(self.axes, -2, 0)
        shears = (None, None) if shear is None else both(shear)
        self.planes: tuple[Line, Line] = (
            _BendingPlane(self, along, first, second, shears[0]),
            _BendingPlane(self, along, second, -first, shears[1]),
        )
        self.local_twist = _at_both_ends(0 * along, along, dofs)  # (cases, members, 2 ends, n)

    def pieces(self, member: Array, start: Array, end: Array) -> "SpaceLine":
        """A line with Gauss points on parts of members. The ends are fractions of their length.

        All are (cases, rows).
        """
        return self._with(*(plane.pieces(member, start, end) for plane in self.planes))

    def at(self, member: Array, xi: Array) -> "SpaceLine":
        """A line with single points of weight 1, for things that act at one place. Both arguments are (cases, rows)."""
        return self._with(*(plane.at(member, xi) for plane in self.planes))

    def _with(self, *planes: Line) -> "SpaceLine":
        line = copy.copy(self)
        line.planes = planes[0], planes[1]
        for shape in ("deflection", "rotation", "twist"):
            vars(line).pop(shape, None)
        return line

    @property
    def nodes(self) -> Array:
        """(cases, rows, 2)"""
        return self.planes[0].nodes

    @property
    def weights(self) -> Array:
        """The length that each point represents: (cases, rows, points)."""
        return self.planes[0].weights

    @property
    def position(self) -> Array:
        """x, y and z of each point: (cases, rows, points, 3)."""
        return self.planes[0].position

    @cached_property
    def deflection(self) -> Array:
        """The deflection in both planes."""
        return np.stack([plane.deflection for plane in self.planes], axis=-2)

    @cached_property
    def rotation(self) -> Array:
        """The rotation of the section in both planes."""
        return np.stack([plane.rotation for plane in self.planes], axis=-2)

    @property
    def axial(self) -> Array:
        """The movement along the member."""
        return self.planes[0].axial

    @cached_property
    def twist(self) -> Array:
        """The right-handed rotation about the member, looking from its first node to its second."""
        if not self.local_twist.any():
            raise InputError("The twist of this line is read, but it has no such freedom. Add rx, ry and rz to `dofs`.")
        plane = self.planes[0]
        twist: Array = np.stack([1 - plane.xi, plane.xi], axis=-1) @ plane._by_row(self.local_twist)
        return twist

    def of(self, dof: str) -> Array:
        """The shape matrix of any one freedom, interpolated linearly between the nodes."""
        return self.planes[0].of(dof)


class _BendingPlane(Line):
    """One plane of members in space, which deflect `across` and rotate `about`."""

    def __init__(self, line: SpaceLine, along: Array, across: Array, about: Array, shear: Values | None) -> None:
        super().__init__(line.coordinates, line.members, line.dofs, shear)
        self.axes, none = line.axes, np.zeros(along.shape)
        v, turn = _at_both_ends(across, none, line.dofs), _at_both_ends(none, about * line.member_length, line.dofs)
        bending = np.stack([v, turn], axis=3).reshape(*v.shape[:2], 4, -1)
        self.local = np.concatenate([bending, _at_both_ends(along, none, line.dofs)], axis=2)


def both(value: Pair) -> tuple[Values, Values]:
    """The value in each plane."""
    if not isinstance(value, tuple):
        return value, value
    if len(value) != 2:
        raise InputError("Give one value for both bending planes, or a tuple of two.")
    return value


def _member_axes(along: Array, facing: ArrayLike | None) -> Array:
    if facing is None:
        second = np.cross([0.0, 0, 1], along)
        second = np.where(np.linalg.norm(second, axis=-1, keepdims=True) > PARALLEL, second, [0.0, 1, 0])
    else:
        facing = np.asarray(facing, dtype=float)
        if facing.shape[-1:] != (3,) or facing.shape[-2:-1] not in ((), (1,), along.shape[1:2]):
            raise InputError("Give x, y and z of one vector, or of one for each member.", "facing")
        second = np.cross(facing, along)
        if not (np.linalg.norm(second, axis=-1) > PARALLEL * np.linalg.norm(facing, axis=-1)).all():
            raise InputError("It lies along a member, so it gives no plane. Give a vector across it.", "facing")
    second = second / np.linalg.norm(second, axis=-1, keepdims=True)
    return np.stack(np.broadcast_arrays(along, np.cross(along, second), second), axis=-2)


def _at_both_ends(translation: Array, rotation: Array, dofs: tuple[str, ...]) -> Array:
    """What picks a node's movement along one vector plus its rotation about another, at each end of a member."""
    one_end = np.concatenate([translation, rotation], axis=-1) @ np.equal.outer(SPACE, dofs)
    picks = np.zeros((*one_end.shape[:2], 2, 2, len(dofs)))
    picks[:, :, 0, 0] = picks[:, :, 1, 1] = one_end
    return picks.reshape(*one_end.shape[:2], 2, -1)
