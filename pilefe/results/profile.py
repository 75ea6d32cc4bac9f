"""A result's values along a pile."""

from collections.abc import Callable

from pilefe.arrays import Array
from pilefe.results.records import PROFILE_UNITS


class Profile:
    """Values along the pile, one for each of `depth`. On a battered pile they are in its own axes."""

    def __init__(
        self, depth: Array, values: Callable[[str], Array], fields: Callable[[], dict[str, Array]] = dict
    ) -> None:
        self.depth, self._values, self._fields = depth, values, fields

    @property
    def deflection(self) -> Array:
        """m, positive along +H."""
        return self._values("deflection")

    @property
    def rotation(self) -> Array:
        """-dy/dz, in radians."""
        return self._values("rotation")

    @property
    def settlement(self) -> Array:
        """m, downward. It is zero unless there are axial springs or the beam is corotational."""
        return self._values("settlement")

    @property
    def shear(self) -> Array:
        """The horizontal force, in kN."""
        return self._values("shear")

    @property
    def moment(self) -> Array:
        """EI d²y/dz², in kN m."""
        return self._values("moment")

    @property
    def axial_force(self) -> Array:
        """The vertical force, in kN, positive in compression."""
        return self._values("axial_force")

    @property
    def curvature(self) -> Array:
        """In 1/m. In a very sharp hinge, it depends on the mesh."""
        return self._values("curvature")

    @property
    def secant_EI(self) -> Array:
        """The moment divided by the curvature, in kN m², at the greatest curvature so far."""
        return self._values("secant_EI")

    @property
    def soil_movement(self) -> Array:
        """The movement of the free field, in m."""
        return self._values("soil_movement")

    @property
    def soil_reaction(self) -> Array:
        """p, in kN/m, positive where it resists a positive deflection."""
        return self._values("soil_reaction")

    @property
    def shaft_moment(self) -> Array:
        """m, in kN m/m, positive where it resists a positive rotation."""
        return self._values("shaft_moment")

    @property
    def mobilised(self) -> Array:
        """The magnitude of p, divided by the curve's ultimate reaction. It is 0 if the curve has none."""
        return self._values("mobilised")

    @property
    def fields(self) -> dict[str, Array]:
        """What attached elements output, as "model.field". It is NaN where the element does not act."""
        return self._fields()

    def __repr__(self) -> str:
        return f"<Profile at {len(self.depth)} depths: {', '.join(PROFILE_UNITS)}>"


QUANTITIES = tuple(name for name, member in vars(Profile).items() if isinstance(member, property) and name != "fields")
