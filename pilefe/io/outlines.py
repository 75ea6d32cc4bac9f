"""The outlines of a pile's section. x is along the load, and y across it."""

from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.pile import Pile
from pilefe.case.shaft import Shaft

SIDES = 24  # of every outline, so that sections of different shapes join
_QUADRANTS = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])


def section_property(shaft: Shaft, name: str, depth: Array) -> Array:
    """Such as width or EI, for one pile, with a value at each depth."""
    return np.broadcast_to(shaft(name, depth[None])[0], depth.shape)


def outline(shaft: Shaft, depth: Array) -> Array:
    """x and y round the section at each depth, anticlockwise: (depths, outside and inside, corners, 2).

    The material lies between the two loops. Where there is no bore, the inner one encloses nothing.
    """
    sizes = np.array([section_property(shaft, name, depth) for name in ("height", "width", "wall", "flange", "web")])
    section, loops = shaft.joints[0].searchsorted(depth, "right"), np.zeros((len(depth), 2, SIDES, 2))
    for number, (_, keys) in enumerate(shaft.pile._lengths()):
        loops[section == number] = _loops(keys, *sizes[:, section == number])
    return loops


def solid_cells(loops: Array) -> Array:
    """The hexahedra between the rings that `outline` gives, by the numbers of their corners: (cells, 8)."""
    outer, inner = np.arange(loops.size // 2).reshape(loops.shape[:3]).transpose(1, 0, 2)
    faces = np.stack([outer, np.roll(outer, -1, axis=1), np.roll(inner, -1, axis=1), inner], axis=-1)
    return np.concatenate([faces[1:], faces[:-1]], axis=-1).reshape(-1, 8)


def section_ends(pile: Pile) -> Array:
    """The depths just within the top and the bottom of each length of pile above the tip: (lengths, 2)."""
    edges = np.unique(np.minimum([-pile.free_length, *(bottom for bottom, _ in pile._lengths())], pile.embedment))
    return np.asarray(edges[:-1, None] + np.diff(edges)[:, None] * [1e-9, 1 - 1e-9])


def shape_name(keys: dict[str, Any]) -> str:
    shape = keys.get("shape", "circle")
    if shape == "H":
        return f"H, {keys.get('axis', 'strong')} axis"
    return f"hollow {shape}" if "wall" in keys else f"solid {shape}"


def _loops(keys: dict[str, Any], height: Array, width: Array, wall: Array, flange: Array, web: Array) -> Array:
    shape, half = keys.get("shape", "circle"), np.column_stack([height, width]) / 2
    if shape == "H" and keys.get("axis") == "weak":
        return _h_section(width, height, flange, web)[..., ::-1] * [-1, 1]  # a quarter turn
    if shape == "H":
        return _h_section(height, width, flange, web)
    bore = half - wall[:, None] if "wall" in keys else np.zeros_like(half)
    halves: Array = np.stack([half, bore], axis=1)[:, :, None]
    angle = 2 * np.pi * np.arange(SIDES) / SIDES
    unit: Array = np.column_stack([np.cos(angle), np.sin(angle)]) if shape == "circle" else _divided(_QUADRANTS)
    return halves * unit


def _h_section(deep: Array, wide: Array, flange: Array, web: Array) -> Array:
    """Its web lies along x. The inner loop runs up and down the web, from the middle of one flange to the other."""
    quarter = np.array([[deep, wide], [deep - 2 * flange, wide], [deep - 2 * flange, web]]).transpose(2, 0, 1) / 2
    half = np.concatenate([quarter, quarter[:, ::-1] * [-1, 1]], axis=1)
    inner = (deep - flange)[:, None, None] / 2 * (_QUADRANTS * [1, 0]).repeat(3, axis=0)
    return _divided(np.stack([np.concatenate([half, -half], axis=1), inner], axis=1))


def _divided(corners: Array) -> Array:
    """A polygon with its edges cut evenly, to make `SIDES`."""
    pieces = SIDES // corners.shape[-2]
    along = (np.arange(SIDES) % pieces / pieces)[:, None]
    start, end = corners.repeat(pieces, axis=-2), np.roll(corners, -1, axis=-2).repeat(pieces, axis=-2)
    return np.asarray((1 - along) * start + along * end)
