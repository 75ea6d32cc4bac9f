"""Where each pile stands, for the pictures. x is along +H, and z is up from the ground."""

from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.case import group_layout
from pilefe.case.group import Group
from pilefe.case.row import Row
from pilefe.case.space.layout import Layout, positions
from pilefe.case.space.scope import is_spatial
from pilefe.fem.node_axes import turned
from pilefe.results.profile import Profile
from pilefe.results.result import Result
from pilefe.results.space.profile import SpaceProfile


@dataclass(frozen=True)
class Placement:
    """The pile's axis meets the ground at `origin`. The columns of `axes` are its own x, y and z."""

    origin: Array
    axes: Array

    @property
    def slant(self) -> Array:
        """How far the axis goes along x, y and z in a metre of depth."""
        return np.asarray(-self.axes[:, 2] / self.axes[2, 2])

    def at(self, depth: Values) -> Array:
        return np.asarray(self.origin + np.multiply.outer(depth, self.slant))

    def vector(self, x: Values, y: Values, z: Values) -> Array:
        """From parts in the pile's own axes to (..., 3) in the case's."""
        return np.asarray(np.stack(np.broadcast_arrays(x, y, z), axis=-1) @ self.axes.T)

    def movement(self, profile: Profile) -> Array:
        along_y = profile.deflection_y if isinstance(profile, SpaceProfile) else 0.0
        return self.vector(profile.deflection, along_y, -profile.settlement)


def placements(group: Group) -> list[Placement]:
    """Of the front pile of each row, or in space of every pile."""
    layout, above = Layout(group), group.pile.free_length
    heads = [
        Placement(np.array([head.real, head.imag, above]), axes)
        for head, axes in zip(layout.heads[0], layout.axes[0], strict=True)
    ]
    if not is_spatial(group):
        heads = [heads[at] for at in np.cumsum([0, *(row.piles for row in group.rows[:-1])])]
    return [Placement(each.at(above), each.axes) for each in heads]


def alone(pile: Result) -> Placement:
    """At x = y = 0. One pile of a group or a structure keeps its batter."""
    foundation = pile._run.model.foundation
    stack, copy = foundation.find(pile._row or 0)
    held = foundation.meshers[stack].held
    if held and foundation.is_spatial:
        return Placement(np.zeros(3), held.turn[copy % len(held.turn)])
    batter = np.radians(held.batter[copy % len(held.batter)]) if held else np.zeros(())
    return Placement(np.zeros(3), turned(batter, np.zeros(()), np.zeros(())))


def sideways(row: Row) -> Array:
    """y of each of a row's piles."""
    return (np.arange(row.piles) - (row.piles - 1) / 2) * (row.spacing or 0.0)


def cap_box(group: Group) -> Array:
    """Its lowest and highest corners. The cap is rigid, so unless it is buried its size is only for show."""
    sizes = ("height", "width") if is_spatial(group) else ("height",)
    size = max(each.sections[name][0, 0] for each in group_layout.shafts(group) for name in sizes)
    if cap := group.cap:
        plan = np.array([cap.x, cap.y]) + np.outer([-0.5, 0.5], [cap.length, cap.width])
    else:
        heads = np.array([(0.0, 0.0), *((each.x, each.y) for each in positions(group))])
        plan = np.array([heads.min(axis=0) - size, heads.max(axis=0) + size])
    return np.column_stack([plan, group.pile.free_length + np.array([0, 1.5 * size])])
