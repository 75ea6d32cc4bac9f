"""Materials that act in two directions at once. Strains and stresses end in an axis of 2, and tangents in two."""

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.errors import InputError
from pilefe.fem import Loads, Material, State
from pilefe.fem.material import BaseMaterial, as_material
from pilefe.materials.material import Wrapper

IDENTITY = np.eye(2)


def two_way(material: Material, second: Material | None = None) -> BaseMaterial:
    """A one-way material, made to act against the resultant of two movements.

    With a `second`, each gives the reaction along one axis, as for a section with two widths.
    """
    if second is not None:
        return ByDirection(two_way(material), two_way(second))
    return Resultant(material)


class Resultant(Wrapper):
    """A one-way material with no memory, which acts against the resultant movement: p = P(r) n, for y = r n."""

    concave = True  # if its material is

    def under(self, loads: Loads) -> "Resultant":
        return Resultant(self.material.under(loads))

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        size = np.hypot(strain[..., 0], strain[..., 1])
        stress, slope, state = self.material(size, None)
        if state is not None:
            raise InputError("A law with memory acts along one line, so it cannot act against a resultant movement.")
        way, secant = ratio(strain, size[..., None]), np.where(size > 0, ratio(stress, size), slope)
        along = way[..., :, None] * way[..., None, :]
        tangent = secant[..., None, None] * IDENTITY + (slope - secant)[..., None, None] * along
        return stress[..., None] * way, tangent, None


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
