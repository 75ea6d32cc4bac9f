"""The soil round a spatial pile, as tables of a resultant force against a resultant movement."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.discretise.mesh import Mesher
from pilefe.discretise.space.springs import radius
from pilefe.errors import InputError
from pilefe.materials import Spring
from pilefe.soil.layers import Soil
from pilefe.soil.reactions import tip_spring
from pilefe.study.export.lumping import SAMPLES, corners, gauss_points, spring_forces

TOLERANCE = 1e-3  # of a table's chords
_ONE_FORCE = "A spring of OpenSees has one force for a movement of any direction"


class Table(NamedTuple):
    """For the soil of one cell, or under the tip if `cell` is None. It is that of an upright pile on its own."""

    kind: str  # lateral, moment, shaft or bearing
    cell: int | None
    movement: Array
    force: Array
    arm: float = 0.0  # m, which makes a movement of a rotation


def tables(mesher: Mesher, edges: Array, reach: float, V: float) -> Iterator[Table]:
    """Up to a movement of `reach` in m, or half a radian. Idle ones are left out."""
    soil, width = mesher.soil, float(mesher.shaft.sections["width"].max())
    points, weights, starts = gauss_points(edges, mesher.cuts[0])
    centres, tip = (edges[1:] + edges[:-1]) / 2, soil.shaft.above_tip[:, 0]
    radii = np.zeros(len(centres))
    for rows, _, _, site in soil.curves("axial", centres[None, :, None]):
        radii[rows] = np.ravel(radius(site))

    def forces(soil: Soil, sources: _Sources, at_tip: bool, movement: Array) -> Array:
        respond = partial(_respond, list(_springs(soil, sources, tip if at_tip else points, V)))
        return respond(movement[:, None])[0] if at_tip else spring_forces(respond, movement, weights, starts)

    for kind, sources, at_tip in _KINDS:
        scale = 0.5 if kind == "moment" else width
        movement = (scale if kind == "moment" else max(scale, reach)) * SAMPLES
        found = forces(soil, sources, at_tip, movement)
        if (
            kind != "shaft"
            and mesher.soil_y
            and not np.allclose(forces(mesher.soil_y, sources, at_tip, movement), found)
        ):
            problem = f"{_ONE_FORCE}, and this section's two widths give it two curves."
            raise InputError(f"{problem} Export a section that is as high as it is wide.", "pile.height")
        for cell in np.flatnonzero(found.any(axis=0)).tolist():
            arm = radii[cell] if kind == "shaft" else float(kind == "moment")
            yield Table(kind, None if at_tip else cell, *chords(movement, found[:, cell], scale), float(arm))
    if mesher.case.axial.model == "springs":
        own, movement = tip_spring(soil, V), max(width, reach) * SAMPLES
        bearing = own(movement[:, None, None])[0] if own else forces(soil, [("axial", "tip")], True, movement)
        if bearing.any():
            yield Table("bearing", None, *chords(movement, bearing.ravel(), width))


def chords(movement: Array, force: Array, scale: float) -> tuple[Array, Array]:
    """Few of these points. `scale` is a large movement, such as the pile's width."""
    kept = corners(movement, force, scale, TOLERANCE)
    return movement[kept], force[kept]


_Sources = list[tuple[str, str]]  # a role of the layers' curves, and the name of a companion or nothing
_KINDS: list[tuple[str, _Sources, bool]] = [
    ("lateral", [("lateral", "")], False),
    ("moment", [("moment", ""), ("lateral", "shaft_moment")], False),
    ("shaft", [("axial", "")], False),
    ("lateral", [("lateral", "base_shear")], True),
    ("moment", [("lateral", "base_moment")], True),
]


def _springs(soil: Soil, sources: _Sources, depth: Array, V: float) -> Iterator[tuple[Array, Spring]]:
    for role, companion in sources:
        for rows, _, curve, site in soil.curves(role, depth[None, :, None], V):
            if not companion and curve._is_two_sided(site):
                problem = f"{_ONE_FORCE}, and {curve.name!r} differs between tension and compression."
                raise InputError(f"{problem} Export it with another curve.", f"layer.{site.group.layers[0] + 1}.{role}")
            backbone = curve.companions(site).get(companion) if companion else None
            if backbone or not companion:
                yield rows, Spring(curve, site, backbone, role=role)


def _respond(springs: list[tuple[Array, Spring]], movement: Array) -> tuple[Array]:
    force = np.zeros(movement.shape)
    for rows, spring in springs:
        force[:, rows] += spring(movement[:, rows, None])[0][..., 0]
    return (force,)
