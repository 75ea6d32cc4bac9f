"""A case's loads along a spatial pile. They are given along x and y, and act in the pile's own axes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, columns
from pilefe.case.loading import PointLoad
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.loads import Pattern, per_depth
from pilefe.errors import InputError
from pilefe.fem import SpaceLine

if TYPE_CHECKING:
    from pilefe.discretise.space.pile import SpacePileModel


def add_loads(pile: "SpacePileModel") -> Iterator[Pattern]:
    if pile.shaft.has_self_weight:
        pile.axial.add_load(pile, "weight")
    if pile.shaft.has_self_weight and pile.axes.battered:
        none = np.zeros(pile.depth.shape)
        x, y, _ = pile.in_own_axes(none, none, -pile.shaft("weight", pile.depth))
        _add_forces(pile, "weight", pile.space_cells, x, y, None)
        yield Pattern("weight", LineAction(x, Hy=y))
    for number, stage in enumerate(pile.case.stages, 1):
        if stage.line_load:
            per_length = (per_depth(pile, stage.line_load, key) * pile.axes.cos[..., None] for key in ("q", "qy"))
            x, y, z = pile.in_own_axes(*per_length)
            along = -z if pile.axes.battered else None
            _add_forces(pile, f"line {number}", pile.space_cells, x, y, along)
            yield Pattern(f"line {number}", LineAction(x, V=along, Hy=y))
        if stage.point_load:
            yield _add_point_loads(pile, number, stage.point_load)


def _add_forces(pile: "SpacePileModel", name: str, line: SpaceLine, x: Array, y: Array, along: Array | None) -> None:
    for plane, force in zip(line.planes, (x, y), strict=True):
        pile.model.load_along(name, plane, force)
    if along is not None:
        pile.model.load_along(name, line.planes[0], along, line.axial)


def _add_point_loads(pile: "SpacePileModel", number: int, loads: tuple[PointLoad, ...]) -> Pattern:
    keys, name = ("depth", "H", "Hy", "Mx", "M", "T"), f"point {number}"
    depth, H, Hy, Mx, M, T = (columns([load._part(key) for load in loads]) for key in keys)
    (x, y, z), (about_x, about_y, torque) = pile.in_own_axes(H, Hy), pile.in_own_axes(Mx, M, T)
    points, along = pile.space_at(depth), -z if pile.axes.battered else None
    _add_forces(pile, name, points, x[..., None], y[..., None], None if along is None else along[..., None])
    for plane, moment in zip(points.planes, (about_y, -about_x), strict=True):
        pile.model.load_along(name, plane, moment[..., None], plane.rotation)
    if pile.twists:
        pile.model.load_along(name, points.planes[0], -torque[..., None], points.twist)
    elif (np.abs(torque) > 1e-9 * np.hypot(M, Mx)).any():
        problem = "Its moment twists a battered pile, and nothing resists that. Give the layers `axial` curves."
        raise InputError(problem, f"stage.{number}.point_load")
    return Pattern(name, PointAction(depth, x, about_y, along, y, about_x, torque))
