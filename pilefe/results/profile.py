"""A result's values along the pile."""

from functools import cached_property

import numpy as np

from pilefe.arrays import Array, pick, ratio, search
from pilefe.discretise.pile import PileModel
from pilefe.soil.reactions import Reactions, soil_movements
from pilefe.results.records import PROFILE_UNITS
from pilefe.results.state import PileState
from pilefe.results.internal_forces import between_points


class Profile:
    """Values along the pile, one for each of `depth`. Each is worked out when it is first asked for."""

    def __init__(self, state: PileState, depth: Array) -> None:
        self._state, self._depth, self.depth = state, depth[None], depth

    @cached_property
    def _movement(self) -> tuple[Array, Array]:
        return self._state.movement(self._depth)

    @property
    def _remembers(self) -> bool:
        return any(layer.hysteresis for layer in self._state.pile.case.layers)

    def _from_springs(self, name: str) -> Array:
        """A reaction that depends on its history is known only at the springs, so it is interpolated."""
        pile = self._state.pile
        cell = search(pile.mesh.edges[:, 1:-1], self._depth, "right")
        along = ratio(self._depth - pick(pile.mesh.edges, cell), pick(pile.sizes, cell))
        return between_points(pick(self._state._fields[name], cell), along)[0]

    @cached_property
    def _reactions(self) -> Reactions:
        return self._state.reactions(self._depth)

    @property
    def deflection(self) -> Array:
        """m, positive along +H."""
        return self._movement[0][0]

    @property
    def rotation(self) -> Array:
        """-dy/dz, in radians."""
        return self._movement[1][0]

    @property
    def settlement(self) -> Array:
        """m, downward. It is zero unless there are axial springs or the beam is corotational."""
        return self._state.settlement(self._depth)[0]

    @cached_property
    def shear(self) -> Array:
        """The horizontal force, in kN."""
        return self._state.statics.at(self._depth)[0][0]

    @cached_property
    def moment(self) -> Array:
        """EI d²y/dz², in kN m."""
        return self._state.statics.moment_at(self._depth)[0]

    @cached_property
    def axial_force(self) -> Array:
        """The vertical force, in kN, positive in compression."""
        return self._state.axial_force(self._depth)[0]

    @cached_property
    def curvature(self) -> Array:
        """In 1/m. In a hinge that is all but a kink, it depends on the mesh."""
        return self._state.curvature(self._depth)[0]

    @cached_property
    def secant_EI(self) -> Array:
        """The moment over the curvature, in kN m², when that was greatest."""
        return self._state.secant_EI(self._depth)[0]

    @cached_property
    def soil_movement(self) -> Array:
        """Of the free field, in m."""
        moved = soil_movements(self._state.pile.case, self._depth)
        return sum((self._state.level(name) * y for name, y in moved.items()), 0 * self._depth)[0]

    @cached_property
    def soil_reaction(self) -> Array:
        """p, in kN/m, positive where it resists a positive deflection."""
        if self._remembers:
            ultimate = self._reactions.ultimate[0]
            return np.clip(self._from_springs("soil_reaction"), -ultimate, ultimate)
        return self._reactions.lateral(self._movement[0] - self.soil_movement)[0][0]

    @cached_property
    def shaft_moment(self) -> Array:
        """m, in kN m/m, positive where it resists a positive rotation."""
        if self._remembers:
            return self._from_springs("shaft_moment")
        reactions, rotation, p = self._reactions, self._movement[1], self.soil_reaction
        return (
            reactions.moment(rotation)[0] + reactions.arm * p + reactions.moment_per_reaction(rotation)[0] * np.abs(p)
        )[0]

    @cached_property
    def mobilised(self) -> Array:
        """The size of p over the curve's greatest p, and 0 where there is no greatest."""
        return np.abs(ratio(self.soil_reaction, self._reactions.ultimate[0]))

    @cached_property
    def fields(self) -> dict[str, Array]:
        """What attached elements output, as "model.field". It is NaN where the element does not act."""
        return {name: values[0] for name, values in self._state.fields(self._depth).items()}

    def __repr__(self) -> str:
        return f"<Profile at {np.size(self.depth)} depths: {', '.join(PROFILE_UNITS)}>"


def usual_depths(pile: PileModel) -> Array:
    """Some points in every cell, and one just above every boundary, so that jumps show."""
    edges, cuts = pile.mesh.edges[0], pile.mesher.cuts[0]
    parts = min(-(-120 // (len(edges) - 1)), 12)
    depths = np.interp(np.arange((len(edges) - 1) * parts + 1), np.arange(0, len(edges) * parts, parts), edges)
    return np.union1d(depths, cuts - 1e-12 * (edges[-1] - edges[0])) if cuts.size else depths
