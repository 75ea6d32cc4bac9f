"""A spatial result's values along a pile."""

from functools import cached_property

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.discretise.space.springs import free_field
from pilefe.results.profile import QUANTITIES as PLANE_QUANTITIES
from pilefe.results.profile import Profile
from pilefe.results.profile_values import ProfileValues
from pilefe.results.space.pile_state import SpacePileState
from pilefe.soil.reactions import Reactions


class SpaceProfile(Profile):
    """Values along a spatial pile, in its own axes. The names that a plane profile has are for the x-z plane."""

    @property
    def deflection_y(self) -> Array:
        """m, positive along +Hy."""
        return self._values("deflection_y")

    @property
    def rotation_x(self) -> Array:
        """Radians, with the sign of Mx."""
        return self._values("rotation_x")

    @property
    def twist(self) -> Array:
        """Radians, with the sign of T."""
        return self._values("twist")

    @property
    def shear_y(self) -> Array:
        """kN, with the sign of Hy."""
        return self._values("shear_y")

    @property
    def moment_x(self) -> Array:
        """kN m, with the sign of Mx."""
        return self._values("moment_x")

    @property
    def torque(self) -> Array:
        """kN m, with the sign of T."""
        return self._values("torque")

    @property
    def soil_movement_y(self) -> Array:
        """The movement of the free field along y, in m."""
        return self._values("soil_movement_y")

    @property
    def soil_reaction_y(self) -> Array:
        """kN/m, positive where it resists a positive deflection_y."""
        return self._values("soil_reaction_y")

    @property
    def shaft_moment_x(self) -> Array:
        """kN m/m, positive where it resists a positive rotation_x."""
        return self._values("shaft_moment_x")

    @property
    def resultant_deflection(self) -> Array:
        """m"""
        return np.hypot(self.deflection, self.deflection_y)

    @property
    def resultant_moment(self) -> Array:
        """kN m"""
        return np.hypot(self.moment, self.moment_x)

    @property
    def resultant_shear(self) -> Array:
        """kN"""
        return np.hypot(self.shear, self.shear_y)

    @property
    def resultant_reaction(self) -> Array:
        """The resultant soil reaction, in kN/m."""
        return np.hypot(self.soil_reaction, self.soil_reaction_y)


_OWN = [name for name, member in vars(SpaceProfile).items() if isinstance(member, property)]
QUANTITIES = (*PLANE_QUANTITIES, *(name for name in _OWN if not name.startswith("resultant")))


class SpaceProfileValues(ProfileValues):
    """The soil's reactions are pairs, for the planes x-z and y-z."""

    state: SpacePileState

    @cached_property
    def _y(self) -> ProfileValues:
        return ProfileValues(self.state.along_y, self.depth)

    @property
    def deflection_y(self) -> Array:
        return self._y.deflection

    @property
    def rotation_x(self) -> Array:
        return 0.0 - self._y.rotation

    @property
    def twist(self) -> Array:
        return self.state.twist(self.depth)

    @property
    def shear_y(self) -> Array:
        return self._y.shear

    @property
    def moment_x(self) -> Array:
        return 0.0 - self._y.moment

    @property
    def torque(self) -> Array:
        return self.state.torque.at(self.depth)

    @cached_property
    def _free_field(self) -> Array:
        moved = [self.state.level(name) * each for name, each in free_field(self.state.pile, self.depth).items()]
        return sum(moved, np.zeros((3, *self.depth.shape)))

    @cached_property
    def soil_movement(self) -> Array:
        return np.asarray(self._free_field[0])

    @property
    def soil_movement_y(self) -> Array:
        return np.asarray(self._free_field[1])

    @cached_property
    def _both_reactions(self) -> tuple[Reactions, Reactions]:
        soil = self.pile.mesher.soil_y
        return self._reactions, self._reactions if soil is None else Reactions(soil, self.depth, self.state.level("V"))

    @cached_property
    def _p(self) -> Array:
        if self._remembers:
            p = np.array([self._between_springs(self._at_springs(name)) for name in ("H", "Hy")])
            return np.asarray(p / np.maximum(self._share_of_strength(p), 1))  # a cubic overshoots where soil yields
        moved = np.array([self.deflection, self.deflection_y]) - self._free_field[:2]
        size = np.hypot(*moved)
        return np.asarray(
            self._multiplier * ratio(moved, size) * [each.lateral(size)[0] for each in self._both_reactions]
        )

    @cached_property
    def _m(self) -> Array:
        if self._remembers:
            return np.array([self._between_springs(self._at_springs(name)) for name in ("M", "Mx")])
        turned = np.array([self.rotation, self.rotation_x])
        size = np.hypot(*turned)
        return np.asarray(ratio(turned, size) * [each.moment(size)[0] for each in self._both_reactions])

    def _share_of_strength(self, p: Array) -> Array:
        return np.asarray(
            np.hypot(
                *(
                    ratio(part, self._ultimate(abs(part), each))
                    for part, each in zip(p, self._both_reactions, strict=True)
                )
            )
        )

    @cached_property
    def soil_reaction(self) -> Array:
        return np.asarray(self._p[0])

    @property
    def soil_reaction_y(self) -> Array:
        return np.asarray(self._p[1])

    @cached_property
    def shaft_moment(self) -> Array:
        return np.asarray(self._m[0])

    @property
    def shaft_moment_x(self) -> Array:
        return np.asarray(self._m[1])

    @cached_property
    def mobilised(self) -> Array:
        return self._share_of_strength(self._p)
