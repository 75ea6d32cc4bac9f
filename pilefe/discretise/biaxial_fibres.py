"""Cuts the pile's sections into fibres both ways, for bending in space. y is along the height, and z across it."""

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.case.shaft import Shaft
from pilefe.case.strength import can_yield
from pilefe.discretise.fibres import NEVER, Sections
from pilefe.errors import InputError
from pilefe.fem import State
from pilefe.materials.sections.biaxial import BiaxialFibres, BiaxialSection, RoundTable
from pilefe.materials.sections.concrete_section import ConcreteSection
from pilefe.materials.sections.fibre_group import Fibres
from pilefe.materials.sections.fibres import Steel

# The fibres in each ring, from the inside out. With them, the strength varies by about 0.1 % with the direction.
THIN_RINGS, THICK_RINGS = (48, 48), (16, 24, 32, 40, 48, 48, 48, 48)
THIN = 0.8  # a tube's inner radius over its outer, from which two rings will do
CELLS = 5  # of a rectangle, from its centre to each face. Each has four fibres
_GAUSS = np.array([3 - 3**0.5, 3 + 3**0.5]) / 6


class BiaxialSections(Sections):
    """`biaxial` is the law in space. It has the materials and the areas of the plane `law`."""

    def __init__(self, shaft: Shaft, depth: Array, hardened: bool = True) -> None:
        self._parts: list[BiaxialFibres] = []
        self._table: RoundTable | None = None
        self._laid_out: list[Fibres] = []
        super().__init__(shaft, depth, hardened)
        if isinstance(self.law, ConcreteSection):
            problem = "A tensile_strength or a prestress is not represented in three dimensions."
            raise InputError(f"{problem} Leave it out, or give a case in one plane.", "pile.concrete")
        if len(self._laid_out) < len(self.law.parts):
            raise InputError("This section bends in one plane only. Keep the case in one plane.", "pile")
        size = np.maximum(self.law.height, self._size("width")[..., 0])
        self.biaxial = BiaxialSection(self._parts, size, table=self._table)

    def yielded(self, strain: Array, curvature: Array) -> Array:
        """`curvature` ends in an axis of the two planes. A rectangle first yields at a corner."""
        strain, (first, second) = strain[..., None], np.abs(np.moveaxis(curvature, -1, 0))[..., None]
        round_, wider, shares = self._round, (self._size("width") - self._size("height")) / 2, []
        for a, y, at, both in self._yields:
            bent = np.where(round_, y * np.hypot(first, second), y * first + (y + wider) * second)
            shares.append((a * (np.abs(strain) if both else strain) + bent) / at)
        return np.asarray(np.max(np.broadcast_arrays(*shares), axis=0)[..., 0])

    def stress_across(self, state: State, at: tuple[int, Array, Array], y: Array) -> Array:
        """As in a plane, with each place given as y + iz. It is the stress of the nearest fibre."""
        found, stresses = np.full(y.shape, np.nan), self.biaxial._stresses(state)
        for key, index in self._outer.items():
            part = self._parts[index]
            arrays = np.broadcast_arrays(part.y + 1j * part.z, part.area, stresses[index], self._has(key))
            places, area, stress, present = (each[at] for each in arrays)
            nearest = np.abs(y[..., None] - np.where(area > 0, places, np.inf)[:, None]).argmin(axis=-1)
            found = np.where(present[:, :1], np.take_along_axis(stress, nearest, 1), found)
        return found

    def _steel(self) -> Fibres:
        return self._lay_out(super()._steel(), *self._cells(self._has("yield_stress"), False))

    def _concrete(self) -> Fibres:
        return self._lay_out(super()._concrete(), *self._cells(self._has("concrete"), self._has("fill")))

    def _bars(self) -> Fibres:
        """Those on a face of a rectangle are evenly spaced from corner to corner."""
        count, inset = self._of("bars.count", 0), self._of("bars.cover", 0) + self._of("bars.diameter", 0) / 2
        index, round_ = np.arange(int(count.max())), self._round
        angle = 2 * np.pi * ratio(index, count)
        y = np.where(round_, np.sin(angle), (-1.0) ** index) * (self._size("height") / 2 - inset)
        z = np.where(round_, np.cos(angle), 2 * ratio(index // 2, count / 2 - 1) - 1) * (
            self._size("width") / 2 - inset
        )
        return self._lay_out(super()._bars(), y, z, 1.0 * (index < count))

    def _tables(self) -> list[Fibres]:
        """An elastic length is one fibre for each plane, and a table holds for bending in any direction."""
        tables = super()._tables()
        springs, stretch = tables[-2:]
        tabled = self._has("moment_curvature")
        if len(tables) > 2 or (tabled & ~self._round).any():
            problem = "A `material` for it" if len(tables) > 2 else "For a section that is not round, it"
            remedy = "Give yield_stress or concrete, or keep the case in one plane."
            raise InputError(f"{problem} says nothing of bending about two axes. {remedy}", "pile.moment_curvature")
        if tabled.any():
            assert isinstance(springs.material, Steel)
            self._table = RoundTable(
                np.asarray(springs.material.yield_stress), springs.area * tabled, springs.softening
            )
        elastic = self._each(lambda keys: not can_yield(keys))
        EI_y = Shaft(self._shaft.pile, along_y=True)("EI", self._depth)[..., None]
        stiffness = np.broadcast_arrays(1e6 * stretch.area, elastic * self._size("EI"), elastic * EI_y)
        axial, y, z = np.eye(3)
        self._parts.append(BiaxialFibres(Steel(1.0, NEVER), y, np.concatenate(stiffness, axis=-1), None, axial, z=z))
        self._laid_out += tables
        return tables

    def _lay_out(self, plane: Fibres, y: Array, z: Array, area: Array) -> Fibres:
        y, z, area = np.broadcast_arrays(y, z, area)
        used = area.any(axis=(0, 1, 2)) if area.any() else slice(1)
        in_all = np.broadcast_arrays(plane.y, plane.area)[1].sum(axis=-1, keepdims=True)
        area = area[..., used] * ratio(in_all, area.sum(axis=-1, keepdims=True))
        self._parts.append(BiaxialFibres(plane.material, y[..., used], area, plane.softening, z=z[..., used]))
        self._laid_out.append(plane)
        return plane

    def _cells(self, solid: Array, core: Array | bool) -> list[Array]:
        """y, z and the area of each fibre: of the `solid` part of the shape, or of its `core`."""
        round_, outer = self._round, self._size("height") / 2
        inner = (outer - self._size("wall")).clip(0)
        y, z, area = _rings(np.where(solid, inner, 0), np.where(solid, outer, inner * core), round_ & (solid | core))
        flat_y, flat_z, flat_area, hollow = self._grid()
        found = [(y, z, area), (flat_y, flat_z, flat_area * np.where(hollow, core, solid) * ~round_)]
        shape = np.broadcast_shapes(*(each.shape[:-1] for layout in found for each in layout))
        return [
            np.concatenate([np.broadcast_to(each, (*shape, each.shape[-1])) for each in pair], axis=-1)
            for pair in zip(*found, strict=True)
        ]

    def _grid(self) -> tuple[Array, Array, Array, Array]:
        """Gauss points on the rectangle that holds a box or an H, and whether each is in a hollow."""
        width, height, wall, flange, web = map(self._size, ("width", "height", "wall", "flange", "web"))
        weak = self._each(lambda keys: keys.get("axis") == "weak") > 0
        strong = (web > 0) & ~weak
        inner_y = np.where(weak, web / 2, height / 2 - np.where(strong, flange, wall)).clip(0)
        inner_z = np.where(strong, web / 2, width / 2 - np.where(weak, flange, wall)).clip(0)
        (y, dy), (z, dz) = _points(height / 2, inner_y), _points(width / 2, inner_z)
        y, dy = (each.repeat(z.shape[-1], axis=-1) for each in (y, dy))
        z, dz = (np.tile(each, z.shape[-1]) for each in (z, dz))
        return y, z, dy * dz, ((np.abs(y) < inner_y) != weak) & ((np.abs(z) < inner_z) != strong)


def _points(half: Array, inner: Array) -> tuple[Array, Array]:
    """Positions and weights from -half to half, in cells that have an edge at ±inner."""
    even, inner = np.broadcast_arrays(half * np.sin(np.linspace(0, np.pi / 2, CELLS + 1)), inner)
    edges = np.sort(np.concatenate([even, inner[..., :1]], axis=-1), axis=-1)
    at = np.concatenate([edges[..., :-1] + share * np.diff(edges) for share in _GAUSS], axis=-1)
    return np.concatenate([at, -at], axis=-1), np.tile(np.diff(edges) / 2, 4)


def _rings(inner: Array, outer: Array, present: Values) -> tuple[Array, Array, Array]:
    """They lie at Gauss points in r², so the area and the inertia are exact. Each is staggered against the last."""
    counts = np.array(THIN_RINGS if ((inner >= THIN * outer) | np.logical_not(present)).all() else THICK_RINGS)
    roots, weights = np.polynomial.legendre.leggauss(len(counts))
    angle = np.concatenate([2 * np.pi * (np.arange(n) + ring % 2 / 2) / n for ring, n in enumerate(counts)])
    span = outer**2 - inner**2
    radius = np.sqrt(inner**2 + span * (roots + 1).repeat(counts) / 2)
    return (
        radius * np.cos(angle),
        radius * np.sin(angle),
        np.pi * span * present * (weights / 2 / counts).repeat(counts),
    )
