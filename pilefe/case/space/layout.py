"""Where the piles of a spatial group stand. Tables are (cases, piles), and a point in plan is x + iy."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, columns, per_case
from pilefe.case import group_layout
from pilefe.case.pile import is_pinned
from pilefe.case.shaft import Shaft
from pilefe.case.space.position import Position
from pilefe.errors import InputError
from pilefe.fem.node_axes import turned
from pilefe.formatting import significant

if TYPE_CHECKING:
    from pilefe.case.group import Group

_ROUND_OFF = 1e-9
_SAMPLES = np.linspace(0, 1, 401)  # along two piles that come near each other
_IN_LINE = 1e-3  # of the line's length: heads that are off it by less give no lever


def positions(group: "Group") -> Sequence[Position]:
    """Every pile. Those of a row stand at its spacing, centred on y = 0, and are numbered along y."""
    if group.positions:
        return group.positions
    found = []
    for row in group.rows:
        shared = {name: getattr(row, name) for name in ("x", "batter", "head", "pile", "p_multiplier")}
        spacing = 0.0 if row.spacing is None else row.spacing
        found += [Position.model_construct(y=(at - (row.piles - 1) / 2) * spacing, **shared) for at in range(row.piles)]
    return found


def row_of_each(group: "Group") -> Array:
    """For a group of rows: the one that each pile is in, counted from 0."""
    return np.repeat(np.arange(len(group.rows)), [row.piles for row in group.rows])


def key_of(group: "Group", pile: int) -> str:
    """The table that gives a pile, which counts from 0."""
    return f"position.{pile + 1}" if group.positions else f"row.{row_of_each(group)[pile] + 1}"


class Layout:
    """`heads` are in plan. `axes` is (cases, piles, 3, 3), and its columns are a pile's own x, y and z.

    A pile is turned by its orientation, and then tilted by the least rotation that gives it its batter.
    """

    def __init__(self, group: "Group") -> None:
        self.group, self.positions = group, positions(group)
        x, y, *angles = (
            columns([getattr(each, name) for each in self.positions])
            for name in ("x", "y", "batter", "azimuth", "orientation")
        )
        batter, azimuth, orientation = np.radians(np.broadcast_arrays(*angles))
        self.heads, self.batter = x + 1j * y, np.degrees(batter)
        self.angles, self.axes = (batter, azimuth, orientation), turned(batter, azimuth, orientation)
        self._slant = np.tan(batter) * np.exp(1j * azimuth)

    @cached_property
    def shafts(self) -> list[Shaft]:
        shafts = group_layout.shafts(self.group)
        return shafts if self.group.positions else [shafts[row] for row in row_of_each(self.group)]

    @property
    def at_ground(self) -> Array:
        """Where each pile enters the soil, in plan."""
        above = np.maximum(self.group.pile.free_length + self.group.ground._surface, 0)
        return np.asarray(self.heads + self._slant * per_case(above))

    @property
    def line_of_pins(self) -> complex | None:
        """If every head is pinned and all stand in one line: its direction in plan. The cap can turn about it."""
        heads = [each.head for each in self.positions]
        if not all(map(is_pinned, heads)):
            return None
        apart = self.heads[0] - self.heads[0, 0]
        furthest = complex(apart[np.abs(apart).argmax()]) or 1.0
        return furthest / abs(furthest) if np.abs((apart / furthest).imag).max() <= _IN_LINE else None

    def is_in_plane(self, direction: complex) -> bool:
        """Whether every pile lies in the upright plane through x = y = 0 in this direction."""
        off = np.abs(np.imag([self.heads[0] / direction, self._slant[0] / direction]))
        return bool(off.max() <= _IN_LINE)

    def check_clear(self) -> None:
        """Refuse piles that cross or overlap. A section that is not round counts as the circle within it."""
        heads, slant, top, shafts = self.heads[0], self._slant[0], -self.group.pile.free_length, self.shafts
        tips = np.array([shaft.tip.item() for shaft in shafts])
        widest = {shaft: _radius(shaft, top + (shaft.tip - top) * _SAMPLES).max() for shaft in set(shafts)}
        radii = np.array([widest[shaft] for shaft in shafts])
        for second in range(1, len(shafts)):
            # The least distance in plan at one depth, which with batters up to 45° is at most twice the true one.
            apart, closing = heads[:second] - heads[second], slant[:second] - slant[second]
            nearest = -(apart * closing.conj()).real / np.maximum(np.abs(closing) ** 2, _ROUND_OFF)
            gap = np.abs(apart + closing * nearest.clip(0, np.minimum(tips[:second], tips[second]) - top))
            for first in np.flatnonzero(gap < 2 * (radii[:second] + radii[second])).tolist():
                if (depth := self._clash(first, second)) is not None:
                    where = "at the cap" if depth == top else f"at a depth of {significant(depth, 3)} m"
                    remedy = "Move them apart" + ("." if depth == top else ", or change a batter or an azimuth.")
                    problem = f"Piles {first + 1} and {second + 1} overlap {where}."
                    raise InputError(f"{problem} {remedy}", key_of(self.group, second))

    def _clash(self, first: int, second: int) -> float | None:
        """The least depth at which the first pile comes too near the second's axis."""
        top, (one, other) = -self.group.pile.free_length, (self.shafts[first], self.shafts[second])
        below = (one.tip.item() - top) * _SAMPLES
        apart = self.heads[0, first] + self._slant[0, first] * below - self.heads[0, second]
        slant = self._slant[0, second]
        beside = (below + (apart * slant.conjugate()).real) / (1 + abs(slant) ** 2)  # the depth of its nearest point
        distance = np.hypot(np.abs(apart - slant * beside), below - beside)
        reaches = beside <= other.tip.item() - top
        needed = _radius(one, top + below[None]) + _radius(other, top + beside.clip(0, other.tip.item() - top)[None])
        clashes = reaches & (distance < needed[0] * (1 - _ROUND_OFF))
        return float(top + below[clashes.argmax()]) if clashes.any() else None


def _radius(shaft: Shaft, depth: Array) -> Array:
    return np.asarray(np.minimum(shaft("width", depth), shaft("height", depth)) / 2)
