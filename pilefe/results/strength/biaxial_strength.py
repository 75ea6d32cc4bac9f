"""The strength of a rectangle, a box or an H under N and moments about both axes, with an inclined neutral axis.

A place in the section is y + iz, with y along its height. A moment is likewise that of a plane, plus i times the other.
"""

from typing import Any

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.case.section_properties import properties
from pilefe.results.strength.stress_block import INTENSITY, ULTIMATE_STRAIN, above, depth_ratio

# With these, the chords lie about 0.1 % inside the true surface. An angle of exactly 0 would divide by zero.
_ANGLES = np.linspace(1e-4, np.pi / 2 - 1e-4, 91)
_NEUTRAL_AXES = np.r_[1e-9, np.geomspace(1e-3, 0.05, 20), np.linspace(0.055, 1.6, 200), np.geomspace(1.65, 1e4, 30)]
_PLASTIC_AXES = np.cos(np.linspace(0, np.pi, 251))


class BiaxialStrength:
    """Steel is fully plastic, with any fill. Reinforced concrete has the stress block.

    `forces` and `moments` are (angles of the neutral axis, its depths). Symmetry gives the other three quadrants.
    """

    def __init__(self, keys: dict[str, Any], fraction: float = 0.0) -> None:
        self._keys, self._size = keys, properties(keys, fraction)
        height, width = self._size["height"], self._size["width"]
        normal = (np.cos(_ANGLES) / height + 1j * np.sin(_ANGLES) / width)[:, None]
        self._normal = normal / np.abs(normal)
        self._corner = (self._normal.real * height + self._normal.imag * width) / 2  # its distance along the normal
        forces, self.moments = self._reinforced() if "concrete" in keys else self._plastic()
        self.forces = np.maximum.accumulate(forces.real, axis=1)

    @property
    def axial(self) -> Array:
        """The greatest tension, which is negative, and the greatest compression."""
        return np.asarray(self.forces[0, [0, -1]])

    def moment(self, N: Array, direction: Array) -> Array:
        """The size of the greatest moment under each N. Its `direction` is an angle, from 0 to a right angle."""
        contour = np.array([np.interp(N, *each) for each in zip(self.forces, self.moments, strict=True)])
        contour = np.vstack([contour[0].conj(), contour, -contour[-1].conj()]) * np.exp(-1j * direction)
        beyond = (contour.imag > 0).argmax(axis=0)
        first, second = (contour[at, np.arange(len(N))] for at in (beyond - 1, beyond))
        crossing = first.real + ratio(first.imag, first.imag - second.imag) * (second.real - first.real)
        return np.where((self.axial[0] < N) & (self.axial[1] > N), crossing.clip(0), 0.0)

    def _plastic(self) -> Array:
        edge, strength = self._corner * _PLASTIC_AXES, self._keys["yield_stress"]
        found = strength * (2 * self._solid(edge) - self._solid(edge[:, -1:]))
        fill = self._keys["fill"].strength * self._core(edge) if "fill" in self._keys else 0.0
        return np.asarray(found + fill)

    def _reinforced(self) -> Array:
        concrete, bars = self._keys["concrete"], self._keys["bars"]
        neutral, index = 2 * self._corner * _NEUTRAL_AXES, np.arange(bars.count)
        edge = self._corner - depth_ratio(concrete.strength) * neutral
        y, z = (self._size[name] / 2 - bars.cover - bars.diameter / 2 for name in ("height", "width"))
        places = (-1.0) ** index * y + 1j * z * (2 * (index // 2) / (bars.count / 2 - 1) - 1)
        level = (places * self._normal.conj()).real[:, None]
        strain = ULTIMATE_STRAIN * (1 - (self._corner[..., None] - level) / neutral[..., None])
        force = np.pi / 4 * bars.diameter**2 * (bars.E * strain).clip(-bars.yield_stress, bars.yield_stress)
        displaced, _ = above(edge[..., None] - level, bars.diameter / 2, bars.diameter, True)
        force -= INTENSITY * concrete.strength * displaced
        return np.asarray(INTENSITY * concrete.strength * self._solid(edge) + [force.sum(axis=-1), force @ places])

    def _solid(self, edge: Array) -> Array:
        """The area of the section beyond an edge, and its moment about the centre."""
        height, width, flange, web = (self._size[name] for name in ("height", "width", "flange", "web"))
        if not web:
            hollow = self._core(edge)
        elif self._keys.get("axis") == "weak":
            hollow = self._beyond(edge, height, width - 2 * flange) - self._beyond(edge, web, width - 2 * flange)
        else:
            hollow = self._beyond(edge, height - 2 * flange, width) - self._beyond(edge, height - 2 * flange, web)
        return np.asarray(self._beyond(edge, height, width) - hollow)

    def _core(self, edge: Array) -> Array:
        return self._beyond(edge, self._size["height"] - 2 * self._size["wall"], self._size["bore"])

    def _beyond(self, edge: Array, height: Array, width: Array) -> Array:
        """The same for a centred rectangle. The edge cuts a triangle from the quadrant behind each of its corners."""
        a, b = self._normal.real, self._normal.imag
        edge, found = np.maximum(edge, -self._corner), np.zeros((2, *edge.shape), complex)
        for up, right in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            y, z = up * height / 2, right * width / 2
            reach = np.maximum(a * y + b * z - edge, 0)
            area = up * right * reach**2 / (2 * a * b)
            found += [area, area * (y - reach / (3 * a) + 1j * (z - reach / (3 * b)))]
        return found
