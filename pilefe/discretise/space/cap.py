"""What acts on a spatial group's cap besides its piles' rigid links."""

from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import cast

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns, per_case
from pilefe.case.pile import Head
from pilefe.case.space.cap import Cap
from pilefe.discretise.stages import HEAD
from pilefe.elements import Distributed
from pilefe.errors import InputError
from pilefe.fem.line import GAUSS_POINTS, GAUSS_WEIGHTS
from pilefe.fem.space_line import SPACE
from pilefe.materials import Linear, Spring
from pilefe.materials.material import NoTension
from pilefe.soil.layers import Soil
from pilefe.soil.reactions import soil_movements
from pilefe.soil.site import SiteInGround

_ROTATIONS = SPACE[3:]
_STRIPS = 2  # across a face, each with its Gauss points, since a twist lifts one half of it off the soil
_ALONG_A_FACE = ((np.arange(_STRIPS)[:, None] + GAUSS_POINTS) / _STRIPS - 0.5).ravel()
_SHARES = np.tile(GAUSS_WEIGHTS, _STRIPS) / _STRIPS


def _on_nodes(nodes: Array, dofs: tuple[str, ...], B: Array, material: fem.Material, weights: Array) -> Distributed:
    """Springs whose movements are sums of freedoms. `B` is (cases, springs, points, n)."""
    points = SimpleNamespace(nodes=nodes[None], dofs=dofs, weights=np.broadcast_to(weights, B.shape[:3]))
    return Distributed(cast(fem.Line, points), B, material, "force")


def _linear(k: Array) -> Spring:
    return Spring(Linear.model_construct(k=k[..., None]))


def join_heads(model: fem.Model, heads: Array, joints: Sequence[str | Head], axes: Array) -> list[str]:
    """Link the heads to the cap. A pin or a spring passes torque. Returns a label for any block that it adds."""
    fixed = np.array([joint == "fixed" for joint in joints])
    for chosen, released in ((fixed, ()), (~fixed, ("rx", "ry"))):
        if chosen.any():
            model.rigid_link(HEAD, heads[chosen], released=released)
    springs = {at: joint.rotational_stiffness for at, joint in enumerate(joints) if isinstance(joint, Head)}
    if not springs:
        return []
    of_cap = axes[:, list(springs)].mT[..., :2, :]  # its rotation about each pile's own x and y
    B = np.concatenate([-of_cap, np.broadcast_to(np.eye(3)[:2], of_cap.shape)], axis=-1)
    pairs = np.column_stack([np.full(len(springs), HEAD), heads[list(springs)]])
    block = _on_nodes(pairs, _ROTATIONS, B, _linear(columns(list(springs.values()))), np.ones(1))
    block.grounded = False
    model.blocks.append(block)  # `add` would refuse nodes whose axes differ, but B allows for that
    return ["head springs"]


def hold_about(line: complex, stiffness: float) -> Distributed:
    """Keeps the cap from turning about a line of pins. No load acts about that line, so this carries nothing."""
    B = np.array([line.real, line.imag, 0]).reshape(1, 1, 1, 3)
    return _on_nodes(np.array([[HEAD]]), _ROTATIONS, B, _linear(np.full((1, 1), stiffness)), np.ones(1))


def faces(cap: Cap, soil: Soil) -> Iterator[tuple[str, Distributed]]:
    """Two opposite faces for each curve. Each pushes back on the cap, and never pulls."""
    x, y, z, length, width = (per_case(getattr(cap, key)) for key in ("x", "y", "passive_height", "length", "width"))
    depth = np.maximum(soil.shaft.head - z, 0)[..., None]
    site = SiteInGround(soil, np.maximum(depth, soil.shallowest), 0.0)
    for key, curve, offset, moved in (
        ("passive_x", cap.passive_x, y + width * _ALONG_A_FACE, soil_movements(soil.case, depth)),
        ("passive_y", cap.passive_y, x + length * _ALONG_A_FACE, soil_movements(soil.case, depth, "across")),
    ):
        if curve is None:
            continue
        lists = {name: columns(value)[:, None, None] for name, value in curve if isinstance(value, tuple)}
        lists |= {name: value[:, None, None] for name, value in curve if isinstance(value, np.ndarray)}
        spring = Spring(curve.model_copy(update=lists), site, role="tip")
        if site.read("stress") or site.reads_V:
            raise InputError(f"{curve.name} needs a pile's site. Give a curve of force against movement.", f"cap.{key}")
        terms = (1, 0, 0, 0, z, -offset) if key == "passive_x" else (0, 1, 0, -z, 0, offset)
        away = np.array([-1.0, 1])[:, None]  # a face's strain is its movement away from the soil
        B = away[..., None] * np.stack(np.broadcast_arrays(*terms), axis=-1)[:, None]
        block = _on_nodes(np.full((2, 1), HEAD), SPACE, B, AtRestOnOneFace(spring), _SHARES)
        if moved:
            block.shift({name: away * each for name, each in moved.items()})
        yield key, block


class AtRestOnOneFace(NoTension):
    """At rest both of two opposite faces touch the soil, but any movement meets the stiffness of only one."""

    concave = True

    def __call__(self, strain: Array, state: fem.State = None) -> tuple[Array, Array, fem.State]:
        stress, slope, state = super().__call__(strain, state)
        return stress, np.where(strain == 0, slope / 2, slope), state
