"""The pile's properties at any depth, as arrays over cases."""

from typing import Any

import numpy as np

from pilefe.arrays import Array, Values, any_of, columns, interpolate, join, per_case, pick, search
from pilefe.case.axial import Axial
from pilefe.case.pile import Pile
from pilefe.case.section_properties import properties, properties_along_y, shear_factor
from pilefe.case.strength import can_yield
from pilefe.soil.site import JUST_ABOVE

POISSON = 0.3  # of steel
PIECES = 8  # of a taper, for the torsion constant: that of a rectangle is no polynomial
_FIT = np.linalg.inv(np.vander(np.linspace(0, 1, 5), increasing=True)).T
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class Shaft:
    """Depths given to its methods are (cases, ...).

    `head`, `tip`, and the `top` and the length of the `buried` part are (cases, 1). So is `above_tip`, which is in the
    layer and the section of the tip even if they end there.
    """

    crushes = True  # its concrete, unless a solve is trying whether it need not

    def __init__(self, pile: Pile, along_y: bool = False) -> None:
        """With `along_y`, the width, the height and EI are those for a movement along y."""
        of_section = properties_along_y if along_y else properties
        self.pile, self.head, self.tip = pile, per_case(0.0 - pile.free_length), per_case(pile.embedment)
        self.top = np.maximum(self.head, 0.0)
        self.buried, self.above_tip = self.tip - self.top, self.tip * JUST_ABOVE
        bottoms, keys = zip(*pile._lengths(), strict=True)
        self.joints, self._bottoms = columns(bottoms[:-1]), bottoms
        self.sections = _gathered([of_section(each) for each in keys])  # at the top of each
        # As the dimensions taper, each property in one plane is a polynomial of at most the fourth degree.
        tapers = any(tuple in map(type, each.values()) for each in keys)
        self._pieces = PIECES if along_y else 1
        samples = np.linspace(0, 1, 4 * self._pieces + 1) if tapers else ()
        self._tapered = [_gathered([of_section(each, along) for each in keys]) for along in samples]
        self.uniform = not self.joints.size and not tapers
        self.has_self_weight = any_of(self.sections["weight"])
        self.yields = any(map(can_yield, keys))
        self.in_fibres: dict[bool, Any] = {}  # for its meshes to share, with and without crushing

    def __call__(self, name: str, depth: Array) -> Array:
        """One of `sections.properties`, such as width, EI or weight. The result broadcasts against `depth`."""
        if self.uniform:
            return self.sections[name].reshape(-1, *[1] * (depth.ndim - 1))
        section = search(self.joints, depth, "right")
        if not self._tapered:
            return pick(self.sections[name], section)
        top, bottom = pick(join(self.head, self.joints), section), pick(columns(self._bottoms), section)
        samples, pieces = np.stack([each[name] for each in self._tapered], axis=-1), self._pieces
        polynomials = samples[..., 4 * np.arange(pieces)[:, None] + np.arange(5)].reshape(len(samples), -1, 5) @ _FIT
        along = np.clip((depth - top) / (bottom - top), 0, 1)  # the soil above a buried head may ask for a width too
        piece = np.minimum(along * pieces, pieces - 1).astype(int)
        powers = (along * pieces - piece)[..., None] ** np.arange(5)
        return np.asarray(np.vecdot(pick(polynomials, section * pieces + piece), powers))

    def shear_stiffness(self, depth: Array) -> Array:
        """κ G A"""
        poisson = self._poisson(depth)
        if self.pile.shear_factor is None:
            factor = shear_factor(self("bore", depth) / self("width", depth), poisson)
        else:
            factor = _like(depth, self.pile.shear_factor)
        return np.asarray(factor * self("EA", depth) / (2 + 2 * poisson))

    def torsional_stiffness(self, depth: Array) -> Array:
        """GJ, of a shaft that is `along_y`."""
        given = self("GJ", depth)
        return np.where(np.isnan(given), self("J", depth) / (2 + 2 * self._poisson(depth)), given)

    def friction_radius(self, depth: Array) -> Array:
        """The lever of the shaft's friction. For any shape, its mean is twice the area over the perimeter."""
        return np.asarray(2 * self("tip_area", depth) / self("perimeter", depth))

    def _poisson(self, depth: Array) -> Array:
        return _like(depth, POISSON if self.pile.poisson is None else self.pile.poisson)

    def weight_above(self, depth: Array) -> Array:
        """By two-point Gauss rules, which are exact for a taper."""

        def between(top: Array, bottom: Array) -> Array:
            return np.asarray(
                sum(self("weight", top + (bottom - top) * along) for along in _GAUSS) * (bottom - top) / 2
            )

        tops, section = join(self.head, np.minimum(self.joints, self.tip)), search(self.joints, depth, "right")
        above = join(np.zeros((1, 1)), between(tops[:, :-1], tops[:, 1:]).cumsum(axis=1))
        return pick(above, section) + between(pick(tops, section), depth)

    def compression(self, axial: Axial, depth: Array) -> dict[str, Array]:
        """The axial force under a unit V, and under the pile's own weight."""
        if axial.model in ("constant", "friction", "springs"):
            left, carried_to = np.ones(depth.shape), depth
        else:
            if axial.tip_fraction is not None:
                knots, fractions = join(self.top, self.tip), columns([1.0, axial.tip_fraction])
            else:
                knots = join(self.top, np.maximum(columns(axial.depth or ()), self.top))
                fractions = columns([1.0, *(axial.fraction or ())])
            top = _like(depth, self.top)
            left = np.where(depth < top, 1.0, interpolate(depth, knots, fractions))
            carried_to = np.minimum(depth, top)
        return {"V": left} | ({"weight": left * self.weight_above(carried_to)} if self.has_self_weight else {})


def _like(depth: Array, values: Values) -> Array:
    """A value for each case, with as many axes as `depth`."""
    return np.reshape(values, (-1, *[1] * (depth.ndim - 1)))


def _gathered(sections: list[dict[str, Array]]) -> dict[str, Array]:
    """Each property as (cases, sections)."""
    table = columns([value for section in sections for value in section.values()]).reshape(
        -1, len(sections), len(sections[0])
    )
    return {name: table[..., column] for column, name in enumerate(sections[0])}
