"""check_element"""

from collections.abc import Callable, Iterable
from functools import partial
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

STIFFENING = 0.1  # of its greatest stiffness: less is allowed, as where a shaft moment grows with both p and ψ
_SHARES = np.r_[0, np.geomspace(1e-3, 1, 16)]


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
    probe, (elements, nodes) = _probe(name, block, block.respond, levels), np.shape(block.nodes)[-2:]
    moved, state = np.random.default_rng(0).normal(0, scale, (CASES, elements, nodes * len(block.dofs))), None
    for factor in FACTORS:
        state = _check_step(probe, block, factor * moved, state, scale, block.symmetric)
    if block.reads_velocity:
        viscous = _probe(f"{name}'s viscous", block, partial(block.viscous, FACTORS[-1] * moved), levels)
        for factor in FACTORS:
            _check_step(viscous, block, factor * moved, state, scale, False)
    if isinstance(element, Attachment) and element.is_soil and element.depth is None:
        _check_soil_reaction(probe, block.respond(moved, None, levels), block.dofs, line)
    unloaded = _probe(name, block, block.respond, {load: np.zeros_like(level) for load, level in levels.items()})
    if block.concave and not (block.has_gaps or block.is_beam):  # a beam may stiffen under its own tension, by P-Δ
        _check_concave(unloaded, moved)
    if rigid is None and not block.grounded:
        rigid = SPACE[:3] if model is None else SPACE if model.is_spatial else PLANE
    for movement in rigid or ():
        _check_rigid(unloaded, movement, STEP * scale * _rigid(block, model, movement), STEP * moved)


def _probe(name: str, block: fem.Element, method: Callable[..., fem.Response], levels: fem.Loads) -> Probe:
    def function(u: Array, state: fem.State) -> tuple[Array, Array | None, fem.State]:
        loads = {load: level.copy() for load, level in levels.items()}
        response = method(u, state, loads)
        if problem := shape_error(response, u):
            raise probe.fail(f"it {problem}.")
        if any((loads[load] != level).any() for load, level in levels.items()):
            raise probe.fail("it changed its loads in place.")
        return response.force, response.tangent, response.state

    def where(at: Any, u: Array) -> str:
        at_rest = "" if u.any() else ", at zero displacement"
        return f"in the force on {_freedom(block, at[2])} of element {at[1]}{at_rest}"

    probe = Probe(name, function, where)
    return probe


def _freedom(block: fem.Element, column: int) -> str:
    return f"{block.dofs[column % len(block.dofs)]} of node {column // len(block.dofs)}"


def _check_step(
    probe: Probe, block: fem.Element, u: Array, state: fem.State, scale: float, symmetric: bool
) -> fem.State:
    _, tangent, new = probe(u, state)
    if tangent is not None:
        tangent = np.broadcast_to(tangent, np.broadcast_shapes(np.shape(tangent), (CASES, 1, 1, 1)))
        if not np.isfinite(tangent).all():
            raise probe.fail(f"its tangent is NaN or infinite {probe.where(first(~np.isfinite(tangent)), u)}.")
        if symmetric and not np.allclose(tangent, tangent.mT, atol=1e-9 * np.abs(tangent).max()):
            raise probe.fail("it says that it is symmetric, but its tangent is not.")
    if tangent is not None and u.any():  # at rest a spring's slope may be infinite
        for column, unit in enumerate(np.eye(u.shape[2])):
            step = np.broadcast_to(STEP * scale * unit, u.shape)
            probe.check_slope(u, state, step, np.matvec(tangent, step), f" for {_freedom(block, column)}")
    probe.check_independence(u, state)
    return new


def _check_soil_reaction(probe: Probe, response: fem.Response, dofs: tuple[str, ...], line: fem.Line) -> None:
    lateral, slack = response.force @ np.equal(dofs * 2, "ux"), 1e-8 * np.abs(response.force).max()
    given = (np.atleast_3d(response.fields.get("soil_reaction", 0.0)) * line.weights).sum(axis=-1)
    if "soil_reaction" not in response.fields or not np.allclose(given, lateral, atol=slack):
        raise probe.fail("it is soil, so it must give its lateral force as the field 'soil_reaction'.")


def _check_concave(probe: Probe, moved: Array) -> None:
    """As each element moves further in one pattern, the force that does work on that pattern must gain ever less."""
    work = np.array([np.vecdot(probe(share * moved, None)[0], moved) for share in _SHARES])
    slopes = np.diff(work, axis=0) / np.diff(_SHARES)[:, None, None]
    if (rises := slopes - np.minimum.accumulate(slopes) > STIFFENING * np.abs(slopes).max(axis=0)).any():
        raise probe.fail(f"it says that it is concave, but element {first(rises)[2]} stiffens as it moves.")


def _check_rigid(probe: Probe, movement: str, u: Array, straining: Array) -> None:
    at_rest, strained = probe(np.zeros_like(u), None)[0], probe(straining, None)[0]
    if (resists := np.abs(probe(u, None)[0] - at_rest) > 1e-4 * np.abs(strained - at_rest).max()).any():
        remedy = "If it is meant to, as a spring to the ground is, set grounded = True or pass `rigid`."
        raise probe.fail(f"it resists the rigid-body movement {movement}, {probe.where(first(resists), u)}. {remedy}")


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
