"""Materials that act in two directions at once. Strains and stresses end in an axis of 2, and tangents in two."""

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.fem import Loads, Material, State
from pilefe.fem.material import BaseMaterial, as_material
from pilefe.materials.hysteresis.gapping import Gapping
from pilefe.materials.hysteresis.masing import Masing
from pilefe.materials.hysteresis.rule import RuleMaterial
from pilefe.materials.hysteresis.sliders import Sliders
from pilefe.materials.material import Scaled, Wrapper


def two_way(material: Material, second: Material | None = None) -> BaseMaterial:
    """Make an ordinary material act against the resultant of two movements.

    Masing's rule becomes a set of sliders with circular yield surfaces. If you give a `second` material, each of the
    two gives the reaction along one axis, as for a section with two widths.
    """
    if second is not None:
        return ByDirection(two_way(material), two_way(second))
    if isinstance(material, Scaled):
        return _ScaledBothWays(two_way(material.material), material.factor, material.per_level)
    spring = getattr(material, "spring", material)
    curve, sided = getattr(getattr(spring, "curve", None), "name", None), bool(getattr(spring, "_sides", None))
    if isinstance(material, Gapping):
        raise _refusal("A gap is modelled in one direction only", "Remove `gap`")
    if isinstance(material, RuleMaterial):
        raise _refusal(f"The rule {material.rule.name!r} acts in one direction only", "Use Masing's rule")
    if getattr(spring, "law", None):
        raise _refusal(
            f"The law {curve!r} keeps its history in one direction only", "Use a backbone with Masing's rule"
        )
    if getattr(getattr(spring, "curve", None), "signed_deflection", False):
        raise _refusal("signed_deflection holds in one direction only", "Leave it out")
    if sided and getattr(spring, "role", None) != "axial":
        raise _refusal(f"Beside a slope, {curve!r} holds only towards it and away from it", "Use level ground")
    if not isinstance(material, Masing):
        return Resultant(material, sided)
    if sided or material.loads:
        why = "differs between tension and compression" if sided else "changes with V"
        raise _refusal(f"{curve!r} {why}, and its hysteresis holds in one direction only", "Remove `hysteresis`")
    return Sliders(material.spring)


def _refusal(problem: str, remedy: str) -> InputError:
    return InputError(f"{problem}, so it cannot be used in three dimensions. {remedy}, or keep the case in one plane.")


class Resultant(Wrapper):
    """A one-way material with no memory, which acts against the resultant movement: p = P(r) n, for y = r n.

    If it is `sided`, P passes from that of a positive movement to that of a negative one as n's first part does.
    """

    concave = True  # if its material is

    def __init__(self, material: Material, sided: bool = False) -> None:
        super().__init__(material)
        self.sided, self.symmetric = sided, not sided

    def under(self, loads: Loads) -> "Resultant":
        return Resultant(self.material.under(loads), self.sided)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        # The parts are kept apart, since NumPy is slow along an axis of two.
        size = np.hypot(strain[..., 0], strain[..., 1])
        divisor = np.where(size, size, np.inf)
        cos, sin = strain[..., 0] / divisor, strain[..., 1] / divisor
        stress, slope, state = self.material(size, None)
        if state is not None:
            raise _refusal("This material keeps its history in one direction only", "Give it strains of two parts")
        if self.sided:
            back, back_slope, _ = self.material(-size, None)
            share, turning = (1 - cos) / 2, (stress + back) / (2 * divisor)
            stress, slope = stress - share * (back + stress), slope + share * (back_slope - slope)
        secant = np.where(size, stress / divisor, slope)
        by_x, by_y = (slope - secant) * cos, (slope - secant) * sin  # the gradient of the secant, times the size
        if self.sided:
            by_x, by_y = by_x + turning * (1 - cos * cos), by_y - turning * cos * sin
        tangent = np.empty((*secant.shape, 2, 2))
        tangent[..., 0, 0], tangent[..., 0, 1] = secant + cos * by_x, cos * by_y
        tangent[..., 1, 0], tangent[..., 1, 1] = sin * by_x, secant + sin * by_y
        return np.stack([stress * cos, stress * sin], axis=-1), tangent, None


class _ScaledBothWays(Scaled):
    concave = True  # if its material is

    def under(self, loads: Loads) -> Scaled:
        scaled = super().under(loads)
        return _ScaledBothWays(scaled.material, scaled.factor)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope, state = self.material(strain, state)
        factor = np.asarray(self.factor)[..., None]
        return factor * stress, factor[..., None] * slope, state


class ByDirection(BaseMaterial):
    """For a section with two widths. Both materials feel the whole movement, and each gives the stress along its axis.

    So it is exact along either axis and for linear springs, and its strength lies on an ellipse between them.
    """

    concave = True  # if its materials are
    symmetric = False

    def __init__(self, first: Material, second: Material) -> None:
        self.materials = a, b = as_material(first), as_material(second)
        self.concave, self.loads = self.concave and a.concave and b.concave, tuple(dict.fromkeys(a.loads + b.loads))
        self.has_gaps, self.starts_vertically = a.has_gaps or b.has_gaps, a.starts_vertically or b.starts_vertically

    def under(self, loads: Loads) -> "ByDirection":
        return ByDirection(*(each.under(loads) if each.loads else each for each in self.materials))

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        a, b = (each(strain, old) for each, old in zip(self.materials, state or (None, None), strict=True))
        stress = np.stack([a[0][..., 0], b[0][..., 1]], axis=-1)
        tangent = np.stack([a[1][..., 0, :], b[1][..., 1, :]], axis=-2)
        return stress, tangent, None if a[2] is None and b[2] is None else (a[2], b[2])
