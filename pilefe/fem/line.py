"""Straight two-node members in the x-z plane, with Hermite shape functions at points along them."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, Bins, Values, all_of, pick
from pilefe.errors import InputError

PLANE = ("ux", "uz", "ry")  # x to the right, z up, and ry turns z towards x
LATERAL = ("ux", "ry")  # all that an upright member needs to bend
KINK = "kink"  # the rotation of a member's first end, less that of its node

_roots, _weights = np.polynomial.legendre.leggauss(4)
GAUSS_POINTS, GAUSS_WEIGHTS = (_roots + 1) / 2, _weights / 2

# Rows: 1, ξ, ξ², ξ³. Columns: deflection and (length × rotation) at the first node, then at the second.
_HERMITE = np.array([[1.0, 0, 0, 0], [0, -1, 0, 0], [-3, 2, 3, 1], [2, -1, -2, -1]])
_DERIVATIVE = np.diag([1.0, 2, 3], k=1)
_SLOPE = -_DERIVATIVE @ _HERMITE
_AT_THE_NODE = np.zeros((1, 1))
_GAUSS_POWERS = np.vander(GAUSS_POINTS, increasing=True)[None, None]
CUBIC_FIT = np.linalg.inv(_GAUSS_POWERS[0, 0])  # from values at the Gauss points to the coefficients of 1, ξ, ξ² and ξ³

# One end's (v, length × rotation, axial movement) from its (ux, uz, ry, any other), for each of (cos, sin, length).
_END = np.zeros((3, 3, 4))
_END[0, 0, 1], _END[1, 0, 0], _END[2, 1, 2], _END[0, 2, 0], _END[1, 2, 1] = 1, -1, 1, 1, 1
_BOTH_ENDS = np.zeros((3, 6, 2, 4))
_BOTH_ENDS[:, [0, 1, 4], 0] = _BOTH_ENDS[:, [2, 3, 5], 1] = _END


class Line:
    """Straight members with their integration points. The points are in rows, and by default each member has one row.

    Looking from a member's first node to its second, its deflection v is to the left, its rotation is -dv/ds and its
    curvature is d²v/ds². Each shape matrix is (cases, rows, points, n). It turns a row's nodal displacements into the
    quantity that it is named after.
    """

    def __init__(
        self,
        coordinates: Array,
        members: ArrayLike,
        dofs: tuple[str, ...] = PLANE,
        shear: Values | str | None = None,
        jointed: bool = False,
    ) -> None:
        """`shear` is EI / κGA of each member, for a Timoshenko beam. Its sections then rotate less than its axis.

        Or it names the freedom by which they do so. A `jointed` line has the freedom `kink` at each member's start.
        """
        self.shear, self.jointed = shear, jointed
        self.coordinates, self.members, self.dofs = coordinates, np.asarray(members).reshape(-1, 2), dofs
        self.member = np.arange(len(self.members))[None]  # the member that each row lies on
        self.xi, self.share, self._whole = GAUSS_POINTS[None, None], GAUSS_WEIGHTS[None, None], True
        self._start = _AT_THE_NODE  # the fraction along its member at which each row begins
        ends = coordinates.take(self.members, axis=1)
        self.span = ends[:, :, 1] - ends[:, :, 0]
        self.member_length = np.hypot.reduce(self.span, axis=-1, keepdims=True)
        if not all_of(self.member_length):
            raise InputError("A member has no length. Give its two nodes different coordinates.")

    def pieces(self, member: Array, start: Array, end: Array) -> "Line":
        """A line with Gauss points on parts of members. The ends are fractions of their length.

        All are (cases, rows).
        """
        extent = (end - start)[..., None]
        return self._with(member, start, start[..., None] + extent * GAUSS_POINTS, extent * GAUSS_WEIGHTS)

    def at(self, member: Array, xi: Array) -> "Line":
        """A line with single points of weight 1, for things that act at one place. Both arguments are (cases, rows)."""
        return self._with(member, xi, xi[..., None], 1 / pick(self.member_length, member))

    def _with(self, member: Array, start: Array, xi: Array, share: Array) -> "Line":
        line = object.__new__(Line)
        line.coordinates, line.members, line.dofs = self.coordinates, self.members, self.dofs
        line.shear, line.jointed, line.local, line._start = self.shear, self.jointed, self.local, start
        line.span, line.member_length = self.span, self.member_length
        line.member, line.xi, line.share, line._whole = member, xi, share, False
        return line

    def _check_at_points(self, **values: Values | None) -> None:
        """A plain list would be spread over the points of every member, which is seldom what is meant."""
        for name, value in values.items():
            if value is None or np.ndim(value) != 1 or (size := np.size(value)) == 1:
                continue
            if size != self.xi.shape[-1] or size == self.member.shape[-1]:
                remedy = "For one value on each member, give a column, as in np.array(values)[:, None]."
                raise InputError(f"A list does not say where its values lie. {remedy}", name)

    def integrate(self, values: Array) -> Array:
        """The integral over each member of `values` (cases, rows, points, a, b)."""
        return self.by_member((self.weights[..., None, None] * values).sum(axis=2))

    def by_member(self, rows: Array) -> Array:
        """Values (cases, rows, ...), summed over the rows of each member."""
        if self._whole:
            return rows
        if rows.shape not in self._bins:
            self._bins[rows.shape] = Bins(self.member, rows.shape, len(self.members))
        return self._bins[rows.shape].total(rows)

    @cached_property
    def _bins(self) -> dict[tuple[int, ...], Bins]:
        return {}

    def _by_row(self, table: Array) -> Array:
        """From a value for each member to one for each row."""
        return table if self._whole else pick(table, self.member)

    @property
    def nodes(self) -> Array:
        """(cases, rows, 2)"""
        return self._by_row(self.members[None])

    @property
    def length(self) -> Array:
        """The length of each row's member: (cases, rows, 1)."""
        return self._by_row(self.member_length)

    @cached_property
    def weights(self) -> Array:
        """The length that each point represents: (cases, rows, points)."""
        return self.share * self.length

    @cached_property
    def position(self) -> Array:
        """x and z of each point: (cases, rows, points, 2)."""
        first = pick(self.coordinates, self.nodes[..., 0])[:, :, None]
        return first + self.xi[..., None] * self._by_row(self.span)[:, :, None]

    @cached_property
    def local(self) -> Array:
        """The matrix from nodal displacements to (v, length × rotation) at both ends, and then the axial movements."""
        terms = _BOTH_ENDS.take([PLANE.index(dof) if dof in PLANE else 3 for dof in self.dofs], axis=-1)
        factors = np.concatenate([self.span / self.member_length, self.member_length], axis=-1)
        local: Array = (factors @ terms.reshape(3, -1)).reshape(*factors.shape[:2], 6, -1)
        if self.jointed:
            local[:, :, 1] += self.member_length * self._at_ends(KINK)[0]
        return local

    @cached_property
    def powers(self) -> Array:
        """1, ξ, ξ² and ξ³ at each point, where ξ is the fraction along its member."""
        return _GAUSS_POWERS if self._whole else powers(self.xi, 4)

    @cached_property
    def deflection(self) -> Array:
        """v"""
        if "ry" not in self.dofs and not self.local[:, :, 0].any():
            raise self._lacks("across")
        return self._shape(_HERMITE)

    @cached_property
    def slope(self) -> Array:
        """-dv/ds"""
        return self._shape(_SLOPE) / self.length[..., None]

    @cached_property
    def rotation(self) -> Array:
        """The rotation of the section."""
        if self.shear is None:
            return self.slope
        if isinstance(self.shear, str):
            return self.slope - self.of(self.shear)
        return self.slope + (self._by_row(self._sheared) / self.length)[:, :, None]

    @cached_property
    def _sheared(self) -> Array:
        """The shear angle times the length, which is constant along a member that is loaded at its ends."""
        bent = (self.local[:, :, 1] + self.local[:, :, 3]) / 2 + self.local[:, :, 2] - self.local[:, :, 0]
        shear = 12 * np.asarray(self.shear)[..., None]
        sheared: Array = bent * shear / (shear + self.member_length**2)
        return sheared

    @cached_property
    def curvature(self) -> Array:
        """d²v/ds²"""
        curvature: Array = self._shape(-_DERIVATIVE @ _SLOPE) / self.length[..., None] ** 2
        return curvature

    @cached_property
    def axial(self) -> Array:
        """The movement along the member."""
        if not self.local[:, :, 4:].any():
            raise self._lacks("along")
        return self._axial

    def _lacks(self, way: str) -> InputError:
        upright = not self.span[..., 0].any()
        dof = "uz" if upright == (way == "along") else "ux"
        return InputError(f"The movement {way} this line is read, but it has no freedom {dof!r}. Add that to `dofs`.")

    @property
    def _translations(self) -> Array:
        """The deflection and the axial movement, (cases, rows, points, 2, n), with zeros for one that it lacks."""
        return np.stack([self._shape(_HERMITE), self._axial], axis=-2)

    @cached_property
    def _axial(self) -> Array:
        axial: Array = np.stack([1 - self.xi, self.xi], axis=-1) @ self._by_row(self.local)[:, :, 4:]
        return axial

    def of(self, dof: str) -> Array:
        """The shape matrix of any one freedom, interpolated linearly between the nodes."""
        first, second = self._at_ends(dof)
        xi = np.broadcast_to(self.xi, self.weights.shape)[..., None]
        shape: Array = (1 - xi) * first + xi * second
        return shape

    def gradient(self, dof: str) -> Array:
        """The rate of change of `of(dof)` along the member."""
        first, second = self._at_ends(dof)
        return np.broadcast_to((second - first) / self.length[..., None], (*self.weights.shape, len(first)))

    @cached_property
    def kink(self) -> Array:
        """The rotation across the joint where a row begins, or zero: (cases, rows, 1, n). Its point has weight 1."""
        if not self.jointed:
            raise InputError("The kink is read, but this line has no joints. Give the beam a method `joints`.")
        begins = (self._start == 0) & self.weights.any(axis=-1)
        kink: Array = begins[..., None, None] * self._at_ends(KINK)[0]
        return kink

    def _at_ends(self, dof: str) -> Array:
        """What picks one freedom from a member's displacements, at its first and at its second node: (2, n)."""
        if dof not in self.dofs:
            raise InputError(f"This line has no freedom {dof!r}. Add it to `dofs`.")
        return np.eye(2 * len(self.dofs))[self.dofs.index(dof) :: len(self.dofs)]

    def forces(self, stress: Values, B: Array) -> Array:
        """∫ Bᵀ stress ds on each row, for a stress at the points."""
        forces: Array = np.vecmat(stress * self.weights, B)
        return forces

    def stiffness(self, modulus: Values, B: Array) -> Array:
        """∫ Bᵀ modulus B ds on each row."""
        return B.mT @ ((modulus * self.weights)[..., None] * B)

    def _shape(self, polynomials: Array) -> Array:
        local = self.local[:, :, :4]
        if isinstance(self.shear, str):
            local = local.copy()
            local[:, :, 1::2] += self.member_length[..., None] * self._at_ends(self.shear)
        elif self.shear is not None:
            local = local - self._sheared[:, :, None] * np.array([[0], [1], [0], [1]])
        return self.powers @ self._by_row(polynomials @ local)


def powers(x: Array, count: int) -> Array:
    """1, x, x², ... along a new last axis."""
    table = x[..., None].repeat(count, axis=-1)
    table[..., 0] = 1
    return np.multiply.accumulate(table, axis=-1, dtype=float)
