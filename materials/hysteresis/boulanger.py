"""Boulanger's springs. Within this file forces are over the ultimate one, and movements over that at half of it."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from pilefe.arrays import Array, Values, ratio
from pilefe.errors import InputError
from pilefe.fem import State
from pilefe.materials.curve import Law, parameter
from pilefe.materials.hysteresis.rule import Hysteresis
from pilefe.materials.hysteresis.series import rising_root
from pilefe.materials.material import BaseMaterial
from pilefe.materials.spring import Spring

FIRST_GAP, REBOUND = 0.01, 1.5  # of a p-y spring: each side's first gap, and how far the soil follows the pile
LEAST_EDGE = 0.25  # of a p-y spring's band, beyond zero, after a reversal
WIDEST_BAND, BEARING, LIFTING = 0.7, 1e3, 1e-6  # of a Q-z spring: its band, and its gap's stiffness closed and open
FAR_LIFT = 100  # beyond this the open gap's stiffness fades, or its pull would grow to the tip's whole capacity
CLOSED = 0.4  # of the closure's denominator: less would pass the ultimate force, so a straight line avoids its pole
_SEARCHED = np.geomspace(1e-9, 1e3, 41)  # movements, in widths, between two of which y50 is found
BISECTIONS = 45


class Shape(NamedTuple):
    c: float
    n: float
    Cr: float  # half the width of the band in which the plastic part is rigid
    Ce: float  # the elastic part's stiffness
    rigid: float = 1.0  # the stiffness within the band


SHAPES = {
    ("lateral", "clay"): Shape(10, 5, 0.35, 1.0204, 50),  # fitted to Matlock 1970
    ("lateral", "sand"): Shape(0.5, 2, 0.2, 0.542, 50),  # the API's sand
    ("axial", "clay"): Shape(0.5, 1.5, 0, 0.70791),  # Reese and O'Neill 1987
    ("axial", "sand"): Shape(0.6, 0.85, 0, 2.0504),  # Mosher 1984
    ("tip", "clay"): Shape(0.35, 1.2, 0.2, 0.525, 1e4),  # Reese and O'Neill 1987
    ("tip", "sand"): Shape(12.3, 5.5, 0.3, 1.39, 1e4),  # Vijayvergiya 1977
}


class Boulanger(Hysteresis):
    """Elastic, plastic and gap parts in series, for the p-y, t-z and Q-z springs of a layer.

    Each spring has its own shape. It takes only two numbers from the layer's curve: the ultimate reaction, and the
    movement at half of it.
    """

    name = "boulanger"
    source = "Boulanger, Curras, Kutter, Wilson and Abghari 1999; the PySimple1, TzSimple1 and QzSimple1 of OpenSees"
    valid_for = "curves that have an ultimate reaction; nothing softens or degrades"
    roles = ("lateral", "axial", "tip")

    soil: Literal["clay", "sand"] = Field(description='the shapes to use, "clay" or "sand"')
    drag: Values = parameter("", "the greatest drag in the gap, as a fraction of the ultimate p", at_least=0, at_most=1)
    suction: Values = parameter(
        "", "the greatest pull on the tip, as a fraction of its capacity", 0.0, at_least=0, at_most=0.1
    )

    def material(self, spring: Spring) -> Law:
        if not np.isfinite(spring.ultimate).all():
            problem = f"{self.name!r} needs an ultimate reaction, and the {spring.role} curve {spring.curve.name!r}"
            raise InputError(f"{problem} has none. Use a curve that yields.")
        drag = self.suction if spring.role == "tip" else self.drag
        return InSeries(spring.role, SHAPES[spring.role, self.soil], spring.ultimate, half_way(spring), drag)


def dashpot_on_elastic_part(c: Array) -> Callable[[Array, State], tuple[Array, Array]]:
    """The force and its slope for a rate of y. With the spring's own force, it is cut off at the ultimate one.

    The elastic part's share of the movement, and that force, are those of the last step, so that no iteration jumps.
    """

    def dashpot(rate: Array, state: State) -> tuple[Array, Array]:
        if state is None:
            return c * rate, c + np.zeros(rate.shape)
        slope, ultimate = c * state["_elastic_share"], state["_ultimate"]
        spring = ultimate * state["_plastic"].p
        total = spring + slope * rate
        return np.clip(total, -ultimate, ultimate) - spring, slope * (np.abs(total) < ultimate)

    return dashpot


def half_way(spring: Spring) -> Array:
    """The least movement at which a spring has half of its ultimate reaction."""
    width, half = spring.site.width + np.zeros(np.shape(spring.site.depth)), spring.ultimate / 2
    high = _SEARCHED[-1] * width
    for size in _SEARCHED[::-1]:
        high = np.where(spring(size * width)[0] >= half, size * width, high)
    low = high * _SEARCHED[0] / _SEARCHED[1]
    for _ in range(BISECTIONS):
        beyond = spring(middle := (low + high) / 2)[0] >= half
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return np.where(half > 0, high, width)


class Plastic(NamedTuple):
    """The plastic part's force and movement, and the forces and movements at the two edges of its band."""

    p: Array
    y: Array
    front_p: Array
    front_y: Array
    back_p: Array
    back_y: Array

    def turned(self, way: Array) -> "Plastic":
        """Seen from the other side, where `way` is -1."""
        other = (self.p, self.y, self.back_p, self.back_y, self.front_p, self.front_y)
        return Plastic(*(np.where(way > 0, same, -swapped) for same, swapped in zip(self, other, strict=True)))


class Gap(NamedTuple):
    """The gap's movement and drag, both as they were at its last reversal, and where it closes each way."""

    y: Array
    drag: Array
    start_y: Array
    start_drag: Array
    front: Array
    back: Array


class InSeries(BaseMaterial):
    """Each step is solved exactly, for the plastic movement at which the gap carries the same force."""

    concave = True  # but for the closing of the gap

    def __init__(self, role: str, shape: Shape, ultimate: Array, y50: Array, drag: Values) -> None:
        self.role, self.shape, self.ultimate, self.y50, self.drag = role, shape, ultimate, y50, drag
        self.has_gaps = role != "axial"

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        y, Ce = strain / self.y50, self.shape.Ce
        state = state or self._at_rest(np.zeros(np.broadcast_shapes(y.shape, np.shape(self.drag))))
        way, old_gap = np.where(y < state["_y"], -1.0, 1.0), state["_gap"]
        old = self._with_new_band(state["_plastic"].turned(way))

        def parts(slip: Array) -> tuple[Array, Array, Array, Array, Gap]:
            """For a plastic movement: the misfit and its slope, the force, the whole stiffness and the gap."""
            p, stiffness = self._plastic(old, slip)
            inelastic = y - way * p / Ce
            opening, lost = inelastic - way * (old.y + slip), 1 + stiffness / Ce
            if not self.has_gaps:
                return -way * opening, lost, p, stiffness / lost, old_gap
            force, by_opening, by_inelastic, gap = self._gap(old_gap, opening, inelastic)
            slope = stiffness + by_opening * lost + by_inelastic * stiffness / Ce
            return p - way * force, slope, p, stiffness * (by_opening + by_inelastic) / slope, gap

        slip = rising_root(lambda slip: parts(slip)[:2], np.abs(y - state["_y"]) * state["_share"])
        _, _, p, slope, gap = parts(slip)
        plastic = old._replace(p=p, y=old.y + slip).turned(way)
        share = ratio(slope, self._plastic(old, slip)[1])  # of the movement, as a guess for the next step
        new = {"_y": y + np.zeros(p.shape), "_share": share, "_plastic": plastic, "_gap": gap}
        if self.role == "lateral":
            new |= {"_elastic_share": np.clip(slope / Ce, 0, 1), "_ultimate": self.ultimate + np.zeros(p.shape)}
        p = plastic.p
        if self.role == "tip":  # a lifted tip's force is so small that the plastic part's has too much round-off
            p = np.where(gap.y < 0, self._gap(old_gap, gap.y, gap.y)[0], p)
        return self.ultimate * p, self.ultimate / self.y50 * slope, new | self._fields(plastic, gap)

    def _fields(self, plastic: Plastic, gap: Gap) -> dict[str, Array]:
        """In m."""
        if self.role != "lateral":
            return {"plastic": plastic.y * self.y50}
        return {"plastic": plastic.y * self.y50, "gap": (gap.front - gap.back - 2 * FIRST_GAP) * self.y50}

    def _at_rest(self, rest: Array) -> State:
        edge, edge_y = rest + self.shape.Cr, rest + self.shape.Cr / self.shape.rigid
        plastic = Plastic(rest, rest, edge, edge_y, -edge, -edge_y)
        gap = Gap(rest, rest, rest, rest, rest + FIRST_GAP, rest - FIRST_GAP)
        return {"_y": rest, "_share": rest, "_plastic": plastic, "_gap": gap}

    def _with_new_band(self, old: Plastic) -> Plastic:
        """Where it was yielding backward, the band begins anew at the present point."""
        reverses, front = old.y < old.back_y, old.p + 2 * self.shape.Cr
        if self.role == "lateral":
            front = np.maximum(front, LEAST_EDGE)
        elif self.role == "tip":
            front = np.minimum(old.front_p, old.p + WIDEST_BAND)
        new = Plastic(old.p, old.y, front, old.y + (front - old.p) / self.shape.rigid, old.p, old.y)
        return Plastic(*(np.where(reverses, *pair) for pair in zip(new, old, strict=True)))

    def _plastic(self, old: Plastic, slip: Array) -> tuple[Array, Array]:
        c, n, _, _, rigid = self.shape
        beyond = old.y - old.front_y + slip
        reach = c + np.maximum(beyond, 0)
        left = (1 - old.front_p) * (c / reach) ** n
        within = beyond < 0
        return np.where(within, old.front_p + rigid * beyond, 1 - left), np.where(within, rigid, n * left / reach)

    def _gap(self, old: Gap, y: Array, inelastic: Array) -> tuple[Array, Array, Array, Gap]:
        """Drag and closure in parallel: the force, its slopes by `y` and by `inelastic`, and the new state."""
        reverses = (y - old.y) * (old.y - old.start_y) < 0
        start_y, start_drag = np.where(reverses, old.y, old.start_y), np.where(reverses, old.drag, old.start_drag)
        limit, fading = np.copysign(self.drag, y - start_y), 1 / (1 + 2 * np.abs(y - start_y))
        drag, slope = limit - (limit - start_drag) * fading, 2 * np.abs(limit - start_drag) * fading**2
        if self.role == "tip":
            near = FAR_LIFT / (FAR_LIFT - np.minimum(y, 0))
            secant, new = np.where(y >= 0, BEARING, LIFTING * near), Gap(y, drag, start_y, start_drag, *old[4:])
            return drag + secant * y, slope + secant * near, np.zeros(()), new
        front, back = np.maximum(old.front, -REBOUND - inelastic), np.minimum(old.back, REBOUND - inelastic)
        (ahead, ahead_slope), (behind, behind_slope) = _closure(front - y), _closure(y - back)
        widening = ahead_slope * (front > old.front) + behind_slope * (back < old.back)
        new = Gap(y, drag, start_y, start_drag, front, back)
        return drag + ahead - behind, slope + ahead_slope + behind_slope, widening, new


def _closure(clearance: Array) -> tuple[Array, Array]:
    """The push of one side of a p-y spring's gap, and its stiffness."""
    denominator = 1 + 50 * clearance
    inverse = 1 / np.maximum(denominator, CLOSED)
    return 1.8 * inverse * (2 - denominator * inverse), 90 * inverse**2
