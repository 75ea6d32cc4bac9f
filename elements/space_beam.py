"""The elastic beam-column in space."""

from collections.abc import Mapping

import numpy as np

from pilefe.arrays import Values, for_matvec
from pilefe.elements.beam_column import BeamColumn
from pilefe.fem import Array, Line, SpaceLine
from pilefe.fem.space_line import Pair, both


class SpaceBeam(BeamColumn):
    """A `BeamColumn` in each of a line's two planes, with one axial force, and uniform torsion. Rotations are small.

    `EI`, `GA` and `lean` are one value, or a tuple with one for each plane. `inertia` is the polar moment of mass per
    length. With `p_delta=False`, the force from the member's own shortening gives no P-Δ.
    """

    symmetric = concave = True

    def __init__(
        self,
        line: SpaceLine,
        EI: Pair,
        EA: Values | None = None,
        GJ: Values | None = None,
        *,
        density: Values = 0.0,
        inertia: Values = 0.0,
        compression: Mapping[str, Values] | None = None,
        lean: Pair = 0.0,
        GA: Pair | None = None,
        p_delta: bool = True,
    ) -> None:
        line.planes[0]._check_at_points(GJ=GJ, inertia=inertia)
        shears = (None, None) if GA is None else both(GA)
        super().__init__(line.planes[0], both(EI)[0], EA, density, compression, GA=shears[0])
        second = BeamColumn(line.planes[1], both(EI)[1], EA, density, compression, GA=shears[1])
        self.space_line, self.inertia = line, np.asarray(inertia)

        # The second plane's third deformation would be the stretch again, so the twist takes its place.
        twisting = line.local_twist[:, :, 1:] - line.local_twist[:, :, :1]
        flexibility = np.inf if GJ is None else self.line.integrate(1 / np.asarray(GJ)[..., None, None])
        B = np.concatenate([second.B[..., :2, :], twisting], axis=-2)
        stiffness = second.stiffness * [1, 1, 0] + np.diag([0, 0, 1.0]) / flexibility
        resists = np.concatenate(np.broadcast_arrays(self.resists, B.mT @ stiffness), axis=-1)
        self.B, self.resists = for_matvec(np.concatenate([self.B, B], axis=-2)), for_matvec(resists)
        self.tangent = self.resists @ self.B

        self.given = {name: matrix + second.given[name] for name, matrix in self.given.items()}
        self.unit = self.unit + second.unit if p_delta and self.unit is not None and second.unit is not None else None
        self.symmetric = type(self).symmetric and self.unit is None
        self.has_p_delta = self.unit is not None or bool(self.given)
        self.leaning = sum(each * _rigid_turn(plane) for each, plane in zip(both(lean), line.planes, strict=True))

    def mass(self) -> Array:
        line, sideways = self.line, self.space_line.planes[1].deflection
        mass = super().mass() + line.by_member(line.stiffness(self.density, sideways))
        return (
            mass + line.by_member(line.stiffness(self.inertia, self.space_line.twist)) if self.inertia.any() else mass
        )


def _rigid_turn(plane: Line) -> Array:
    """The displacements of a member that turns by one radian about its first node."""
    local, length = plane.local, plane.member_length
    turn: Array = (local[:, :, 1] + local[:, :, 3]) / length - length * local[:, :, 2]
    return turn
