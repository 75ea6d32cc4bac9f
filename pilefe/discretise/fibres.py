"""Cuts the pile's sections into fibres, at any depths. A length has fibres of no area for what it lacks."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from pilefe.arrays import Array, Values, any_of, columns, interpolate, pick, ratio, search
from pilefe.case.shaft import Shaft
from pilefe.case.strength import can_yield, prestressed, section_area, softens
from pilefe.fem import Material, State
from pilefe.materials.sections.concrete_section import ConcreteSection, Prestress, Tendon, Tension
from pilefe.materials.sections.fibre_group import Fibres
from pilefe.materials.sections.fibre_law import FibreLaw, Patchwork
from pilefe.materials.sections.fibre_section import FibreSection
from pilefe.materials.sections.fibres import Concrete, Crushing, Falling, Steel

STEEL_STRIPS, CONCRETE_STRIPS = 20, 24  # fewer leave steps in the moment-curvature curve
NEVER = 1e30  # a strain that is not reached
FIRST_BEND = 1e-3  # of a table's initial slope: a smaller change of slope is rounding in its figures


class Sections:
    """The `law` of the sections at `depth`, (cases, rows, points). A `hardened` one is the real one."""

    def __init__(self, shaft: Shaft, depth: Array, hardened: bool = True) -> None:
        self._shaft, self._depth, self._hardened = shaft, depth, hardened
        self._keys = [keys for _, keys in shaft.pile._lengths()]
        self._length = search(shaft.joints, depth, "right") if shaft.joints.size else np.zeros((1, 1, 1), int)
        self._yields: list[tuple[Values, Values, Values, bool]] = []  # strain = a ε ± y κ, its limit, and if in tension
        height, given = self._size("height"), {key for keys in self._keys for key in keys}
        parts = []
        if "yield_stress" in given:
            parts.append(self._steel())
        if given & {"concrete", "fill"}:
            parts.append(self._concrete())
        self._outer = {key: index for key, index in (("yield_stress", 0), ("concrete", len(parts) - 1)) if key in given}
        if "bars" in given:
            parts.append(self._bars())
        if not all(keys.keys() & {"yield_stress", "concrete"} for keys in self._keys):
            parts += self._tables()
        shapes = [np.shape(each)[:-1] for part in parts for each in (part.y, part.area, part.axial)]
        shapes += [np.shape(limit)[:-1] for _, _, limit, _ in self._yields]
        self.law = FibreSection(parts, height[..., 0] + np.zeros(np.broadcast_shapes(*set(shapes))))
        if any(keys["concrete"]._needs_its_own_section for keys in self._keys if "concrete" in keys):
            self.law = self._with_prestress_and_tension()
        given_length = self._of("hinge_length", 0.0)
        self.hinge_length = np.where(given_length > 0, given_length, height)[..., 0]

    def yielded(self, strain: Array, curvature: Array) -> Array:
        """The strain of the worst fibre over that at which steel yields, concrete peaks, or a table first bends."""
        strain, curvature = strain[..., None], np.abs(curvature)[..., None]
        shares = [(a * (np.abs(strain) if both else strain) + y * curvature) / at for a, y, at, both in self._yields]
        return np.asarray(np.max(np.broadcast_arrays(*shares), axis=0)[..., 0])

    def stress_across(self, state: State, at: tuple[int, Array, Array], y: Array) -> Array:
        """Compression at levels y (points, k) of some (case, rows, points). NaN unless it is steel or reinforced."""
        found, stresses = np.full(y.shape, np.nan), self.law.stresses(state)
        for key, index in self._outer.items():
            arrays = np.broadcast_arrays(self.law.parts[index].y, stresses[index], self._has(key))
            levels, stress, present = (each[at] for each in arrays)
            known = (np.take_along_axis(each, levels.argsort(axis=1), 1) for each in (levels, stress))
            found = np.where(present[:, :1], interpolate(y, *known), found)
        return found

    def _size(self, name: str) -> Array:
        return self._shaft(name, self._depth)[..., None]

    def _each(self, value: Callable[[dict[str, Any]], Values]) -> Array:
        if len(self._keys) == 1:
            return np.array(value(self._keys[0]), float).reshape(-1, 1, 1, 1)
        return pick(columns([value(keys) for keys in self._keys]), self._length)[..., None]

    def _of(self, key: str, otherwise: float) -> Array:
        name, _, inner = key.partition(".")
        return self._each(lambda keys: otherwise if name not in keys else getattr(keys[name], inner, keys[name]))

    @property
    def _round(self) -> Array:
        return self._size("round") > 0.5

    @property
    def _bar_area(self) -> Array:
        """Of all the bars together."""
        return np.asarray(self._of("bars.count", 0) * np.pi / 4 * self._of("bars.diameter", 0) ** 2)

    def _has(self, key: str) -> Array:
        return self._each(lambda keys: key in keys) > 0

    def _own_laws(self, *holders: str) -> list[tuple[Array, FibreLaw]]:
        """Each `material` in these tables of the sections' keys, or in the keys themselves, and where it holds."""

        def law_in(keys: dict[str, Any]) -> FibreLaw | None:
            return next(
                (keys[name].material for name in holders if name in keys), None if holders else keys.get("material")
            )

        laws = [law_in(keys) if self._hardened else None for keys in self._keys]
        distinct = [law for at, law in enumerate(laws) if law and not any(law is other for other in laws[:at])]
        return [(pick(columns([each is law for each in laws]), self._length)[..., None] > 0, law) for law in distinct]

    def _or_own(self, built_in: Material, E: Values, strength: Values, *holders: str) -> Material:
        own = [(here, law._on_fibres(E, strength)) for here, law in self._own_laws(*holders)]
        return Patchwork(built_in, own) if own else built_in

    def _strips(self, count: int, solid: Values, core: Values) -> tuple[Array, Array]:
        """Two fibres to a strip, with its exact area, centroid and inertia: of the `solid` part, or of its `core`."""
        width, height, wall, flange, web = map(self._size, ("width", "height", "wall", "flange", "web"))
        weak, round_ = self._each(lambda keys: keys.get("axis") == "weak") > 0, self._round
        # Every shape is an outer disc or rectangle less an inner one, which in a weak H is added.
        inner_width = np.where(weak, 2 * flange - width, np.where(web > 0, width - web, width - 2 * wall))
        inner = np.where(weak, web, height - 2 * np.where(web > 0, flange, wall)).clip(0) / 2
        even = height / 2 * np.sin(np.arange(count // 2) / (count // 2 - 1) * (np.pi / 2))
        edges = np.empty((*np.broadcast(even, inner).shape[:-1], count // 2 + 1))
        edges[..., :-1], edges[..., -1:] = even, inner
        edges.sort()
        outside = _moments(edges, np.where(weak, 2 * flange, width), height / 2, round_)
        inside = _moments(edges, inner_width, inner, round_) if any_of(inner) else 0.0
        area, first, second = solid * (outside - inside) + core * inside
        area = np.where(area > 1e-12 * width * height, area, 0)
        centre = ratio(first, area)
        spread = np.sqrt((ratio(second, area) - centre**2).clip(0))
        y = np.concatenate([centre - spread, centre + spread], axis=-1)
        y, area = np.concatenate([y, -y], axis=-1), np.concatenate([area / 2] * 4, axis=-1)
        used = area.any(axis=(0, 1, 2)) if any_of(area) else slice(1)
        return y[..., used], area[..., used]

    def _steel(self) -> Fibres:
        steel = Steel(self._of("E", 1.0), self._of("yield_stress", NEVER), self._of("hardening", 0.0) * self._hardened)
        self._yields.append((1.0, self._size("height") / 2, steel.yield_stress / steel.E, True))
        return Fibres(
            self._or_own(steel, steel.E, steel.yield_stress),
            *self._strips(STEEL_STRIPS, self._has("yield_stress"), False),
        )

    def _concrete(self) -> Fibres:
        reinforced, filled = self._has("concrete"), self._has("fill")
        E = np.where(filled, self._of("fill.E", 1.0), self._of("E", 1.0))
        strength: Array = np.where(filled, self._of("fill.strength", NEVER), self._of("concrete.strength", NEVER))
        y, area = self._strips(CONCRETE_STRIPS, reinforced, filled)
        self._yields.append(
            (1.0, self._size("height") / 2 - filled * self._size("wall"), 2 * strength / E - self._prestress[1], False)
        )
        crushes = self._shaft.crushes and any("concrete" in keys for keys in self._keys)
        crushing = Crushing(self._of("concrete.crushing_strain", NEVER)) if crushes else None
        concrete = self._or_own(Concrete(E, strength), E, strength, "concrete", "fill")
        return Fibres(concrete, y, area * (1 - ratio(self._bar_area, area.sum(axis=-1, keepdims=True))), crushing)

    def _bars(self) -> Fibres:
        count, diameter = self._of("bars.count", 0), self._of("bars.diameter", 0)
        index = np.arange(max(keys["bars"].count for keys in self._keys if "bars" in keys))
        place = np.where(self._round, np.sin(2 * np.pi * ratio(index, count)), (-1.0) ** index)
        place, bars = _merged(*np.broadcast_arrays(place, index < count))
        y = (self._size("height") / 2 - self._of("bars.cover", 0) - diameter / 2) * place
        hardening = self._of("bars.hardening", 0.0) * self._hardened
        steel = Steel(self._of("bars.E", 1.0), self._of("bars.yield_stress", NEVER), hardening)
        (tension, at), reach = self._prestress, y.max(axis=-1, keepdims=True)
        if any_of(tension):
            steel = Tendon(steel.E, steel.yield_stress, steel.hardening, tension, at)
            self._yields.append((-1.0, reach, (steel.yield_stress - tension) / steel.E, False))
            self._yields.append((1.0, reach, (steel.yield_stress + tension) / steel.E, False))
        else:
            self._yields.append((1.0, reach, steel.yield_stress / steel.E, True))
        return Fibres(self._or_own(steel, steel.E, steel.yield_stress, "bars"), y, bars * np.pi / 4 * diameter**2)

    @cached_property
    def _prestress(self) -> tuple[Values, Values]:
        """The tension in the bars, and the strain of the concrete."""
        if not any(any_of(keys["concrete"].prestress) for keys in self._keys if "concrete" in keys):
            return 0.0, 0.0
        area = section_area(*map(self._size, ("width", "height", "wall", "round")))
        return prestressed(
            self._of("concrete.prestress", 0), self._of("concrete.strength", 1), self._of("E", 1), area, self._bar_area
        )

    def _with_prestress_and_tension(self) -> ConcreteSection:
        (tension, at), diameter, E = self._prestress, self._of("bars.diameter", 0), self._of("E", 1.0)
        force = tension * self._bar_area
        prestress = Prestress(*(each[..., 0] for each in np.broadcast_arrays(force, at)))
        strength = self._of("concrete.tensile_strength", 0.0)
        if not (self._hardened and strength.any()):  # a section's strength is that of its cracked state
            return ConcreteSection(self.law, prestress, None)
        reach = self._size("height") / 2 - self._of("bars.cover", 0) - diameter / 2
        yields = (self._of("bars.yield_stress", NEVER) - tension) / self._of("bars.E", 1.0) - at
        values = (
            each[..., 0] for each in (E * (strength > 0), strength / E, reach, np.maximum(yields, strength / E + 1e-9))
        )
        return ConcreteSection(self.law, prestress, Tension(self._outer["concrete"], *values))

    def _tables(self) -> list[Fibres]:
        """A table is a set of elastic-plastic springs side by side (Iwan 1966), and an elastic length is one spring."""
        tables = [keys["moment_curvature"].points() if "moment_curvature" in keys else None for keys in self._keys]
        count = max(len(table[0]) if table else 1 for table in tables)
        points = [[_padded(table, side, i) for table in tables] for side in (0, 1) for i in range(count)]
        both = np.stack(np.broadcast_arrays(*(pick(columns(each), self._length) for each in points)), axis=-1)
        knots, moments = both[..., :count], both[..., count:]
        elastic = self._each(lambda keys: not can_yield(keys))
        actual, greatest = (
            -np.diff(ratio(np.diff(each, prepend=0), np.diff(knots, prepend=0)), append=0)
            + elastic * self._size("EI") * (np.arange(count) == 0)
            for each in (moments, np.maximum.accumulate(moments, axis=-1))
        )
        bends = np.abs(actual) > FIRST_BEND * actual.sum(axis=-1, keepdims=True)
        self._yields.append((0.0, 1.0, np.where(bends, knots, NEVER).min(axis=-1, keepdims=True), True))
        falls = any(table and softens(keys) for table, keys in zip(tables, self._keys, strict=True))
        falling = Falling(knots, actual, greatest) if falls else None
        stretch = 16 * actual.sum(axis=-1, keepdims=True) / self._size("height") ** 2  # any EA will do
        own, EI = [], self._size("EI")
        for here, law in self._own_laws("moment_curvature"):
            material = law._on_fibres(EI, np.where(here, moments.max(axis=-1, keepdims=True), 1.0))
            own.append(
                Fibres(Patchwork(Steel(1.0, NEVER), [(here, material)]), np.ones(1), here * 1.0, None, np.zeros(1))
            )
            greatest = np.where(here, 0.0, greatest)
        return [
            *own,
            Fibres(Steel(1.0, knots), np.ones(count), greatest, falling, np.zeros(count)),
            Fibres(Steel(1e6, NEVER), np.zeros(1), stretch),
        ]


def sections_at(shaft: Shaft, depth: Array) -> Sections:
    """Those of a uniform pile are the same at all depths, so its meshes share them."""
    if not shaft.uniform:
        return Sections(shaft, depth)
    if shaft.crushes not in shaft.in_fibres:
        shaft.in_fibres[shaft.crushes] = Sections(shaft, depth)
    sections: Sections = shaft.in_fibres[shaft.crushes]
    return sections


def _merged(place: Array, bars: Array) -> tuple[Array, Array]:
    """Bars that are level with each other everywhere, as one fibre: its place, and how many they are."""
    level = (np.abs(place[..., None] - place[..., None, :]) < 1e-12).all(axis=(0, 1, 2))
    first = level.argmax(axis=0) == np.arange(len(level))
    return place[..., first], bars @ level[:, first].astype(float)


def _padded(table: tuple[tuple[float, ...], ...] | None, side: int, index: int) -> float:
    return table[side][min(index, len(table[side]) - 1)] if table else (NEVER, 0.0)[side]


def _moments(edges: Array, width: Array, half: Array, round_: Array) -> Array:
    """∫ dA, ∫ y dA and ∫ y² dA between the edges, for a disc or a rectangle that reaches to y = ± `half`."""
    y = np.minimum(edges, half)
    chord, angle = np.sqrt((half - y) * (half + y)), np.arcsin(ratio(y, half))
    disc = [y * chord + half**2 * angle, -2 / 3 * chord**3, (y * (2 * y**2 - half**2) * chord + half**4 * angle) / 4]
    up_to = np.where(round_, disc, width * np.array([y, y**2 / 2, y**3 / 3]))
    return np.asarray(up_to[..., 1:] - up_to[..., :-1])
