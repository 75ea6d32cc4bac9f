"""The p-multipliers of a spatial group, for any way in which its piles move."""

from collections.abc import Iterator

import numpy as np

from pilefe.arrays import Array, columns, ratio
from pilefe.case import group_layout
from pilefe.case.space.layout import Layout, key_of, row_of_each
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.materials.group_multipliers import AASHTO_SPACINGS, aashto_table

_WAYS = np.array([1, 1j, -1, -1j])  # along the layout's axes
_ROUND_OFF = 1e-9
_ON_A_LIMIT = 1e-6  # a spacing or an angle that misses a limit by less is taken to lie on it
_AS_NEAR = 1e-3  # of the distance to the nearest pile: one that is further by less is a neighbour too
_REGULAR = 0.5  # how well the lines between neighbours must agree, for the layout to have axes of its own
_NOT_SQUARE = 0.2  # the cosine of the angle between two sets of such lines, beyond which they are no square grid
_OPPOSITE = 2.7  # radians between two means that point nearly opposite ways


class Shadowing:
    """`table` is (4, cases, piles): each pile's multiplier for a movement along each of the layout's axes, both ways.

    A pile is behind the nearest one that stands within 45° ahead of it. A grid then has AASHTO's rows along each axis.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, group = layout, layout.group
        given = columns([np.nan if each.p_multiplier is None else each.p_multiplier for each in layout.positions])
        self.tabled, self.axis = np.isnan(given), np.ones((1, 1), complex)
        self.table, self.spacing = np.array([given] * 4), np.zeros((4, *given.shape))
        if self.tabled.any():
            self._from_spacing()
        if group.rows:  # along x they are those of the plane group
            rows = row_of_each(group)
            forward, back = (group_layout.multipliers(group, way)[:, rows] for way in (1, -1))
            left, right = (np.where(self.tabled, each, np.hypot(forward, back) / 2**0.5) for each in self.table[1::2])
            self.table = np.array(np.broadcast_arrays(forward, left, back, right))

    @property
    def follows_movement(self) -> bool:
        return bool(np.ptp(self.table, axis=0).max() > _ROUND_OFF)

    def towards(self, movement: Array) -> Array:
        """For each pile's movement in plan: √(βx² cos²ω + βy² sin²ω), as Reese and Van Impe have it."""
        if not self.follows_movement:
            return np.asarray(self.table[0])
        way = np.where(movement == 0, 1, movement / self.axis)
        along, across = np.where(way.real >= 0, *self.table[::2]), np.where(way.imag >= 0, *self.table[1::2])
        return np.asarray(np.hypot(along * way.real, across * way.imag) / np.abs(way))

    def _from_spacing(self) -> None:
        layout, points, shafts = self.layout, self.layout.at_ground, self.layout.shafts
        lines = points[:, None] - points[..., None]  # from each pile to each other
        distance = np.where(np.eye(points.shape[1], dtype=bool), np.inf, np.abs(lines))
        if layout.group.positions:
            is_nearest = distance <= distance.min(axis=2, keepdims=True) * (1 + _AS_NEAR)
            self.axis = _axis(np.angle(lines), is_nearest)[:, None]
        ahead = []
        for way in _WAYS:
            seen = lines / (way * self.axis[..., None])
            ahead.append(np.where(seen.real >= np.abs(seen.imag) * (1 - _ON_A_LIMIT), distance, np.inf))
        sizes = {shaft: [shaft(name, shaft.top)[:, 0] for name in ("width", "height")] for shaft in set(shafts)}
        width, height = (columns([sizes[shaft][at] for shaft in shafts]) for at in (0, 1))
        own_x = layout.axes[..., 0, 0] + 1j * layout.axes[..., 1, 0]
        tables, spacings = [], []
        for at, way in enumerate(_WAYS):
            gap, behind = ahead[at].min(axis=2), ahead[at - 2].min(axis=2)
            follows, leaders = np.isfinite(gap), ahead[at] <= gap[..., None] * (1 + _ON_A_LIMIT)
            rank = 1 + follows.astype(int) + (follows & (leaders & follows[:, None]).any(axis=2))
            # A leading pile takes the distance to the one behind it, or else to the one beside it.
            gap = np.where(follows, gap, np.where(np.isfinite(behind), behind, distance.min(axis=2)))
            facing = own_x / (way * self.axis)
            spacings.append(ratio(gap, np.where(np.abs(facing.real) >= np.abs(facing.imag), width, height)))
            tables.append(np.where(self.tabled, aashto_table(*np.broadcast_arrays(rank, spacings[-1])), self.table[at]))
        self.table, self.spacing = np.array(tables), np.array(spacings)
        closest = np.where(self.tabled, self.spacing.min(axis=0), np.inf)
        if (too_close := closest < AASHTO_SPACINGS[0] - _ON_A_LIMIT).any():
            case, pile = np.argwhere(too_close)[0].tolist()
            problem = f"Pile {pile + 1} is {significant(closest[case, pile], 3)} widths from the next"
            remedy = "and AASHTO's table starts at 3. Give its p_multiplier."
            raise InputError(f"This key is missing. {problem}, {remedy}", f"{key_of(layout.group, pile)}.p_multiplier")

    def warnings(self) -> Iterator[str]:
        group, key = self.layout.group, "position" if self.layout.group.positions else "row"
        tabled = self.tabled[0] & (len(self.layout.positions) > 1)
        if tabled.any() and self.layout.batter.any():
            yield f"{key}: AASHTO's p-multipliers are for vertical piles. They are used with the spacing at the ground."
        wide = np.where(tabled & (self.table[:, 0] < 1), self.spacing[:, 0], 0).max(axis=0)
        if wide.max() > group_layout.WIDE:
            yield (
                f"{key_of(group, int(wide.argmax()))}.p_multiplier: For one direction of movement, the next pile in "
                f"line with this one is {significant(wide.max(), 3)} widths away. AASHTO's values for 5 are used, "
                "which overstates the shadowing. "
                "Give each pile its own p_multiplier."
            )
        if (above := self.table[:, 0].max(axis=0) > 1 + _ROUND_OFF).any():
            problem = "A p-multiplier above 1 makes its soil stronger than that of a single pile."
            yield f"{key_of(group, int(above.argmax()))}: {problem} Check the value."


def _axis(angles: Array, is_nearest: Array) -> Array:
    """The direction of a grid's lines, from the angles of the lines between neighbours.

    In staggered rows those lines are the diagonals, and the axis bisects them.
    """
    of_lines, of_grid = (np.mean(np.exp(times * 1j * angles), axis=(1, 2), where=is_nearest) for times in (2, 4))
    is_staggered = (np.abs(of_lines) > _NOT_SQUARE) & (np.abs(np.angle(of_grid * of_lines.conj() ** 2)) > _OPPOSITE)
    angle = np.angle(np.where(is_staggered, of_lines**2, of_grid)) / 4
    return np.where(np.abs(of_grid) > _REGULAR, np.exp(1j * angle), 1)
