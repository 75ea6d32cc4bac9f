"""check_element"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, pick
from pilefe.case.attachment import Attachment
from pilefe.errors import InputError, suggest
from pilefe.fem.assembler import shape_error
from pilefe.fem.line import PLANE
from pilefe.fem.space_line import SPACE
from pilefe.materials import Site
from pilefe.testing.materials import as_arrays
from pilefe.testing.probes import CASES, FACTORS, STEP, Probe, first


def check_element(
    element: fem.Element | Attachment,
    model: fem.Model | None = None,
    *,
    rigid: Iterable[str] | None = None,
    scale: float = 0.01,
) -> None:
    """Check a block at displacements of about `scale`. An attachment is tested on a short pile.

    `rigid` names the rigid-body movements that must cause no force: ux, uz and ry, and in space also uy, rx and rz. The
    default is all of them, or none if the block is `grounded`, as attachments are. To test rotations, give the block's
    `model`.
    """
    name = getattr(element, "name", type(element).__name__)
    if isinstance(element, Attachment):
        (block, model, line), rigid = _on_a_pile(element), rigid or ()
    else:
        block = element
    levels = dict.fromkeys(block.loads, np.arange(1.0, CASES + 1).reshape(-1, 1, 1))

    def function(u: Array, state: fem.State) -> tuple[Array, Array | None, fem.State]:
        loads = {load: level.copy() for load, level in levels.items()}
        response = block.respond(u, state, loads)
        if problem := shape_error(response, u):
            raise probe.fail(f"it {problem}.")
        if any((loads[load] != level).any() for load, level in levels.items()):
            raise probe.fail("it changed its loads in place.")
        return response.force, response.tangent, response.state

    def freedom(column: int) -> str:
        return f"{block.dofs[column % len(block.dofs)]} of node {column // len(block.dofs)}"

    def where(at: Any, u: Array) -> str:
        return f"in the force on {freedom(at[2])} of element {at[1]}" + ("" if u.any() else ", at zero displacement")

    probe, (elements, nodes) = Probe(name, function, where), np.shape(block.nodes)[-2:]
    moved, state = np.random.default_rng(0).normal(0, scale, (CASES, elements, nodes * len(block.dofs))), None
    for factor in FACTORS:
        u = factor * moved
        _, tangent, new = probe(u, state)
        if tangent is not None:
            tangent = np.broadcast_to(tangent, np.broadcast_shapes(np.shape(tangent), (CASES, 1, 1, 1)))
            if not np.isfinite(tangent).all():
                raise probe.fail(f"its tangent is NaN or infinite {where(first(~np.isfinite(tangent)), u)}.")
            if block.symmetric and not np.allclose(tangent, tangent.mT, atol=1e-9 * np.abs(tangent).max()):
                raise probe.fail("it says that it is symmetric, but its tangent is not.")
        if tangent is not None and factor:  # at rest a spring's slope may be infinite
            for column, unit in enumerate(np.eye(u.shape[2])):
                step = np.broadcast_to(STEP * scale * unit, u.shape)
                probe.check_slope(u, state, step, np.matvec(tangent, step), f" for {freedom(column)}")
        probe.check_independence(u, state)
        state = new
    if isinstance(element, Attachment) and element.is_soil and element.depth is None:
        response = block.respond(moved, None, levels)
        lateral = response.force @ np.equal(block.dofs * 2, "ux")
        given = (np.atleast_3d(response.fields.get("soil_reaction", 0.0)) * line.weights).sum(axis=-1)
        if "soil_reaction" not in response.fields or not np.allclose(
            given, lateral, atol=1e-8 * np.abs(response.force).max()
        ):
            raise probe.fail("it is soil, so it must give its lateral force as the field 'soil_reaction'.")
    levels = {load: np.zeros_like(level) for load, level in levels.items()}
    if rigid is None and not block.grounded:
        rigid = SPACE[:3] if model is None else SPACE if model.is_spatial else PLANE
    for movement in rigid or ():
        u = STEP * scale * _rigid(block, model, movement)
        at_rest, strained = probe(np.zeros_like(u), None)[0], probe(STEP * moved, None)[0]
        if (resists := np.abs(probe(u, None)[0] - at_rest) > 1e-4 * np.abs(strained - at_rest).max()).any():
            remedy = "If it is meant to, as a spring to the ground is, set grounded = True or pass `rigid`."
            raise probe.fail(f"it resists the rigid-body movement {movement}, {where(first(resists), u)}. {remedy}")


def _rigid(block: fem.Element, model: fem.Model | None, movement: str) -> Array:
    nodes = np.reshape(block.nodes, (-1, *np.shape(block.nodes)[-2:]))
    if movement not in (known := PLANE if model and not model.is_spatial else SPACE):
        raise InputError(f"{movement!r} is not a rigid-body movement. {suggest(movement, known)}", "rigid")
    if movement in SPACE[3:] and model is None:
        raise InputError("A rotation needs the nodes' coordinates. Pass the block's model too.", "rigid")
    moves: dict[str, Values] = {movement: 1.0}
    if movement in SPACE[3:] and model:
        points = pick(model.coordinates, nodes)
        points = points if model.is_spatial else np.insert(points, 1, 0, axis=-1)
        swing = np.cross(np.equal(SPACE[3:], movement) * 1.0, points - points[..., :1, :])
        moves |= dict(zip(SPACE[:3], np.moveaxis(swing, -1, 0), strict=True))
    u = np.stack([np.full((CASES, *nodes.shape[1:]), moves.get(dof, 0.0)) for dof in block.dofs], axis=-1)
    return u.reshape(*u.shape[:2], -1)


def _on_a_pile(attachment: Attachment) -> tuple[fem.Element, fem.Model, fem.Line]:
    model = fem.Model([(0, 0), (0, -0.7), (0, -1.9), (0, -4)], CASES)
    line = model.line([(0, 1), (1, 2), (2, 3)], attachment.dofs)
    if attachment.depth is not None:
        line = line.at(np.array([[0]]), np.array([[0.0]]))
    depth = -line.position[..., 1]
    return as_arrays(attachment).element(line, Site(depth, width=np.ones_like(depth), stress=9 * depth)), model, line
