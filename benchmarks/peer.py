"""The benchmark piles in OpenSeesPy, set up in the way that was found fastest."""

import os

import numpy as np
import openseespy.opensees as ops

import pilefe as pf
from pilefe.materials import APISand, Site

# Each sand spring is sampled at these multiples of pu / k, and lifted so that its chords straddle the curve.
SAMPLES = np.array([0.05, 0.1, 0.17, 0.25, 0.35, 0.45, 0.55, 0.67, 0.8, 0.95, 1.1, 1.3, 1.5, 1.75, 2, 2.4, 3, 5, 100])
SHAPE = np.tanh(SAMPLES) * (1 + (np.gradient(SAMPLES) / np.cosh(SAMPLES)).clip(max=0.25) ** 2 / 6)
CLAY = np.array([[0.1, 0.3, 1, 3, 8, 100], [0.23, 0.33, 0.5, 0.72, 1, 1]])  # y / y50 and p / pu (API RP 2GEO)
ANCHOR = 10**6  # the one fixed node that all springs share


def solve(case: pf.Case, elements: int = 120, steps: int = 1) -> tuple[float, np.ndarray]:
    """The head's deflection and the moments, for a uniform tube in one layer of API sand."""
    pile, (layer,) = case.pile, case.layers
    depth = np.linspace(0, pile.embedment, elements + 1)
    _pile(pile, depth, [pile.wall] * elements, "Linear")
    site = Site(depth[1:], pile.diameter, layer.effective_unit_weight * depth[1:])
    _springs(2, _sand(layer.lateral, site), np.r_[np.ones(elements - 1), 0.5] * depth[1])
    _load(1, {1: (case.stages[0].H, 0.0)}, steps)
    return ops.nodeDisp(1, 1), np.array([ops.eleForce(i, 6) for i in range(1, elements + 1)])


def solve_layered(case: pf.Case, elements: int, steps: int = 1) -> tuple[float, np.ndarray]:
    """The same for the stepped tube in sand and clay, under its weight, V and then H. Boundaries must be at nodes."""
    pile, top, above = case.pile, 0.0, 0.0
    depth, h = np.linspace(-pile.free_length, pile.embedment, elements + 1, retstep=True)
    walls = np.where(depth[:-1] + h / 2 < pile.sections[0].bottom, *(section.wall for section in pile.sections))
    _pile(pile, depth, walls.tolist(), "PDelta")
    for layer in case.layers:
        nodes = np.flatnonzero((depth > max(top - h / 2, h / 2)) & (depth < layer.bottom + h / 2))
        z, curve, ends = depth[nodes], layer.lateral, [top, min(layer.bottom, pile.embedment)]
        stress = above + layer.unit_weight * (z - top) - 9.81 * np.maximum(z - case.ground.water_table, 0)
        if isinstance(curve, APISand):
            points = _sand(curve, Site(z, pile.diameter, stress))
        else:
            su = np.interp(z, ends, curve.su)
            pu = np.minimum(3 * su + stress + curve.J * su * z / pile.diameter, 9 * su) * pile.diameter
            points = (
                np.outer(np.broadcast_to(2.5 * curve.eps50 * pile.diameter, z.shape), CLAY[0]),
                np.outer(pu, CLAY[1]),
            )
        _springs(int(nodes[0]) + 1, points, h * np.where(np.abs(z[:, None] - ends).min(axis=1) < h / 2, 0.5, 1))
        top, above = layer.bottom, above + layer.unit_weight * (layer.bottom - top)
    ops.uniaxialMaterial("Elastic", ANCHOR, pile.head.rotational_stiffness)
    ops.element("zeroLength", ANCHOR, ANCHOR, 1, "-mat", ANCHOR, "-dir", 3)
    weights = np.convolve(pile.unit_weight * np.pi * walls * (pile.diameter - walls) * h, [0.5, 0.5])
    weights[0] += case.stages[0].V
    _load(1, {node: (0.0, -weight) for node, weight in enumerate(weights.tolist(), 1)}, 1)
    ops.loadConst("-time", 0.0)
    _load(2, {1: (case.stages[1].H, 0.0)}, steps)
    return ops.nodeDisp(1, 1), np.array([ops.eleForce(i, 6) for i in range(1, elements + 1)])


def _sand(curve: APISand, site: Site) -> tuple[np.ndarray, np.ndarray]:
    pu = curve.ultimate(site)
    return np.outer(pu / (curve.k * site.depth), SAMPLES), np.outer(pu, SHAPE)


def _pile(pile: pf.Pile, depth: np.ndarray, walls: list[float], transformation: str) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf(transformation, 1)
    ops.node(1, 0.0, -depth[0])
    ops.node(ANCHOR, 0.0, 0.0)
    ops.fix(ANCHOR, 1, 1, 1)
    D, bores = pile.diameter, {wall: pile.diameter - 2 * wall for wall in set(walls)}
    sections = {wall: (np.pi / 4 * (D**2 - d**2), pile.E, np.pi / 64 * (D**4 - d**4)) for wall, d in bores.items()}
    for i, (z, wall) in enumerate(zip(depth[1:].tolist(), walls, strict=True), 1):
        ops.node(i + 1, 0.0, -z)
        ops.element("elasticBeamColumn", i, i, i + 1, *sections[wall], 1)
    ops.fix(len(depth), 0, 1, 0)


def _springs(first: int, points: tuple[np.ndarray, np.ndarray], lengths: np.ndarray) -> None:
    """At consecutive nodes, from the y and p of each."""
    curves = np.stack([points[0], points[1] * lengths[:, None]], axis=-1).reshape(len(lengths), -1).tolist()
    for node, curve in enumerate(curves, first):
        tag = 10_000 * first + node
        ops.uniaxialMaterial("MultiLinear", tag, *curve)
        ops.element("zeroLength", tag, ANCHOR, node, "-mat", tag, "-dir", 1)


def _load(pattern: int, forces: dict[int, tuple[float, float]], steps: int) -> None:
    ops.timeSeries("Linear", pattern)
    ops.pattern("Plain", pattern, pattern)
    for node, force in forces.items():
        ops.load(node, *force, 0.0)
    ops.integrator("LoadControl", 1 / steps)
    if pattern == 1:
        ops.system("ProfileSPD")
        ops.numberer("Plain")
        ops.constraints("Plain")
        ops.test("NormDispIncr", 1e-7, 50)
        ops.algorithm("Newton")
        ops.analysis("Static")
    if ops.analyze(steps):
        raise RuntimeError("OpenSees did not converge")


ops.logFile(os.devnull, "-noEcho")  # it warns of every spring whose two nodes are apart
