"""The benchmark piles in OpenSeesPy, set up in the way that was found fastest.

The springs are lumped, share one fixed node, and have a memory only where the case asks for one. The numbering is
plain. A step ends on its residual, which takes one solve fewer than a test of the correction.
"""

import os
from collections.abc import Callable
from functools import cache

import numpy as np
import openseespy.opensees as ops

import pilefe as pf
from pilefe.materials import APISand, Curve, Site

# Each sand spring is sampled at these multiples of pu / k.
SAMPLES = [0, 0.05, 0.1, 0.17, 0.25, 0.35, 0.45, 0.55, 0.67, 0.8, 0.95, 1.1, 1.3, 1.5, 1.75, 2, 2.4, 3, 4, 7]
STEEL_FIBRES, CONCRETE_FIBRES = 12, 20
CLAY = np.array([[0.1, 0.3, 1, 3, 8, 100], [0.23, 0.33, 0.5, 0.72, 1, 1]])  # y / y50 and p / pu (API RP 2GEO)
TOLERANCE = 1e-6  # on the residual, as a share of the largest load

# Tags. Nodes are numbered from 1 at the first head, and a beam has the tag of its upper node.
CAP, ANCHOR, OTHER = 100_000, 100_001, 100_002
LAYER, SHAFT = 200_000, 10_000_000  # a spring's tag is its node's, plus a multiple of one of these
X, Z, TURN = 1, 2, 3


def solve(case: pf.Case | pf.Group, elements: int, detail: int = 1) -> tuple[float, np.ndarray]:
    """The head's deflection, or H if that is driven; and the moments in the last row's pile.

    It knows only what benchmarks/piles.py uses. `detail` multiplies the fibres, and the points on the sand's curve.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta" if case.stages[0].V else "Linear", 1)
    ops.node(ANCHOR, 0.0, 0.0)
    ops.fix(ANCHOR, 1, 1, 1)
    pile, rows = case.pile, getattr(case, "rows", None)
    depth = np.linspace(-pile.free_length, pile.embedment, elements + 1)
    add_beam = _fibre_beams(pile, detail) if pile.yield_stress or pile.concrete else _tube_beams(pile, depth)
    heads = range(1, len(rows or [pile]) * len(depth), len(depth))
    for index, head in enumerate(heads):
        x, multiplier = (rows[index].x, rows[index].p_multiplier) if rows else (0.0, 1.0)
        for node, z in enumerate(depth.tolist(), head):
            ops.node(node, x, -z)
        for element in range(elements):
            add_beam(head + element, element)
        _lateral_springs(case, depth, head, multiplier, detail)
    if rows:
        _cap_and_shafts(case, depth, heads)
    else:
        ops.fix(len(depth), 0, 1, 0)
    if isinstance(pile.head, pf.Head):
        ops.uniaxialMaterial("Elastic", ANCHOR, pile.head.rotational_stiffness)
        ops.element("zeroLength", ANCHOR, ANCHOR, 1, "-mat", ANCHOR, "-dir", TURN)
    figure = _shake(case, depth) if case.stages[0].ground_motion else _analyse(case, depth, CAP if rows else 1)
    return figure, np.array([ops.eleForce(beam, TURN) for beam in range(heads[-1], heads[-1] + elements)])


def _walls(pile: pf.Pile, depth: np.ndarray) -> np.ndarray:
    """Of each element."""
    if not pile.sections:
        return np.full(len(depth) - 1, pile.wall)
    bottoms, walls = np.array([(section.bottom, section.wall) for section in pile.sections]).T
    return walls[bottoms.searchsorted((depth[:-1] + depth[1:]) / 2)]


def _tube_beams(pile: pf.Pile, depth: np.ndarray) -> Callable[[int, int], None]:
    D, bores = pile.diameter, pile.diameter - 2 * _walls(pile, depth)
    A, I = (np.pi / 4 * (D**2 - bores**2)).tolist(), (np.pi / 64 * (D**4 - bores**4)).tolist()
    E = pile.E
    return lambda tag, index: ops.element("elasticBeamColumn", tag, tag, tag + 1, A[index], E, I[index], 1)


def _fibre_beams(pile: pf.Pile, detail: int) -> Callable[[int, int], None]:
    """Displacement-based, with two points. In plane bending, the fibres at one level can be one."""
    radius = pile.diameter / 2
    if pile.concrete:
        bars, strength = pile.bars, pile.concrete.strength
        ops.uniaxialMaterial("Steel01", CAP, bars.yield_stress, bars.E, bars.hardening)
        ops.uniaxialMaterial("Concrete01", OTHER, -strength, -2 * strength / pile.E, -strength, -0.0035)
        ops.section("Fiber", 1)
        steel = bars.count * np.pi / 4 * bars.diameter**2
        _ring(radius - bars.cover - bars.diameter / 2, steel, bars.count // 2)
        angle = np.arccos(np.linspace(1, -1, detail * CONCRETE_FIBRES + 1))  # at the edges of strips of one height
        area, moment = np.diff(angle - np.sin(2 * angle) / 2), np.diff(2 / 3 * np.sin(angle) ** 3)
        for y, share in zip((radius * moment / area).tolist(), (area / np.pi).tolist(), strict=True):
            ops.fiber(y, 0.0, share * (np.pi * radius**2 - steel), OTHER)
    else:
        ops.uniaxialMaterial("Steel01", CAP, pile.yield_stress, pile.E, pile.hardening)
        ops.section("Fiber", 1)
        bore = radius - pile.wall
        _ring(np.sqrt((radius**2 + bore**2) / 2), np.pi * (radius**2 - bore**2), detail * STEEL_FIBRES)
    ops.beamIntegration("Legendre", 1, 1, 2)
    return lambda tag, _: ops.element("dispBeamColumn", tag, tag, tag + 1, 1, 1)


def _ring(radius: float, area: float, levels: int) -> None:
    for y in radius * np.cos(np.linspace(0, np.pi, 2 * levels + 1)[1::2]):
        ops.fiber(y, 0.0, area / levels, CAP)


def _lateral_springs(case: pf.Case | pf.Group, depth: np.ndarray, head: int, multiplier: float, detail: int) -> None:
    h, top, above = depth[1] - depth[0], 0.0, 0.0
    for number, layer in enumerate(case.layers, 1):
        bottom = min(layer.bottom, depth[-1])
        first, last = depth.searchsorted([max(top - h / 2, h / 2), bottom + h / 2]).tolist()
        z = depth[first:last]
        weight = layer.effective_unit_weight or layer.unit_weight
        stress = above + weight * (z - top)
        if layer.unit_weight:
            stress -= 9.81 * np.maximum(z - case.ground.water_table, 0)
        y, p = _curves(layer.lateral, Site(z, case.pile.diameter, stress), (top, bottom), detail)
        p *= multiplier * (np.minimum(z + h / 2, bottom) - np.maximum(z - h / 2, top))[:, None]
        if layer.hysteresis:
            materials = [("MultiLinear", each) for each in np.dstack([y, p]).reshape(len(z), -1).tolist()]
        else:
            y, p = (np.hstack([-each[:, ::-1], each]).tolist() for each in (y, p))
            materials = [("ElasticMultiLinear", ["-strain", *a, "-stress", *b]) for a, b in zip(y, p, strict=True)]
        for node, (kind, arguments) in enumerate(materials, head + first):
            tag = number * LAYER + node
            ops.uniaxialMaterial(kind, tag, *arguments)
            ops.element("zeroLength", tag, ANCHOR, node, "-mat", tag, "-dir", X)
        top, above = bottom, above + weight * (bottom - top)


def _curves(curve: Curve, site: Site, ends: tuple[float, float], detail: int) -> tuple[np.ndarray, np.ndarray]:
    """y and p, (depths, points), for API sand or clay."""
    z, D = site.depth, site.width
    if isinstance(curve, APISand):
        pu, (y, p) = curve.ultimate(site), _tanh(detail)
        return np.outer(pu / (curve.k * z), y), np.outer(pu, p)
    su = np.interp(z, ends, curve.su)
    pu = np.minimum(3 * su + site.stress + curve.J * su * z / D, 9 * su) * D
    return np.tile(2.5 * curve.eps50 * D * CLAY[0], (len(z), 1)), np.outer(pu, CLAY[1])


@cache
def _tanh(detail: int) -> tuple[np.ndarray, np.ndarray]:
    """Points on it, lifted so that their chords straddle the curve, and a last one far along its plateau."""
    x = np.interp(np.arange(1, (len(SAMPLES) - 1) * detail + 1) / detail, range(len(SAMPLES)), SAMPLES)
    return np.r_[x, 1e5], np.r_[np.tanh(x) * (1 + (np.gradient(x) / np.cosh(x)) ** 2 / 6), 1]


def _cap_and_shafts(group: pf.Group, depth: np.ndarray, heads: range) -> None:
    """The cap is numbered last, which keeps the profile narrow. The shafts' springs are linear."""
    whole, half, stiffness = SHAFT, SHAFT + 1, group.layers[0].axial.k * (depth[1] - depth[0])
    ops.uniaxialMaterial("Elastic", whole, stiffness)
    ops.uniaxialMaterial("Elastic", half, stiffness / 2)
    ops.node(CAP, 0.0, 0.0)
    for head in heads:
        ops.rigidLink("beam", CAP, head)
        for node, material in enumerate([half, *[whole] * (len(depth) - 2), half], head):
            ops.element("zeroLength", SHAFT + node, ANCHOR, node, "-mat", material, "-dir", Z)


def _analyse(case: pf.Case | pf.Group, depth: np.ndarray, head: int) -> float:
    pile, stages = case.pile, list(case.stages)
    ops.system("BandGeneral" if pile.yield_stress or pile.concrete else "ProfileSPD")
    ops.numberer("Plain")
    ops.constraints("Transformation" if head == CAP else "Plain")
    ops.test("NormUnbalance", TOLERANCE * max(abs(stage.V or stage.H or 0) for stage in stages), 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.timeSeries("Linear", 1)
    if stages[0].V:
        ops.pattern("Plain", Z, 1)
        ops.load(head, 0.0, -stages.pop(0).V, 0.0)
        if pile.unit_weight:
            walls = _walls(pile, depth)
            weights = pile.unit_weight * np.pi * walls * (pile.diameter - walls) * np.diff(depth)
            for node, weight in enumerate(np.convolve(weights, [0.5, 0.5]).tolist(), 1):
                ops.load(node, 0.0, -weight, 0.0)
        _take(1)
        ops.loadConst("-time", 0.0)
    ops.pattern("Plain", X, 1)
    ops.load(head, 1.0, 0.0, 0.0)
    for stage in stages:
        steps = stage.steps or 1
        if stage.deflection:
            ops.integrator("DisplacementControl", head, X, (stage.deflection - ops.nodeDisp(head, X)) / steps)
        else:
            ops.integrator("LoadControl", (stage.H - ops.getTime()) / steps)
        _take(steps)
    return ops.getTime() if stages[-1].deflection else ops.nodeDisp(head, X)


def _shake(case: pf.Case, depth: np.ndarray) -> float:
    """A weightless pile with a head mass and dashpots, by Newmark's method. It gives the head's largest deflection."""
    motion, step, dashpot = case.stages[0].ground_motion, case.stages[0].time_step, case.layers[0].dashpot
    whole, half = SHAFT, SHAFT + 1
    ops.uniaxialMaterial("Elastic", whole, 0.0, dashpot * (depth[1] - depth[0]))
    ops.uniaxialMaterial("Elastic", half, 0.0, dashpot * (depth[1] - depth[0]) / 2)
    for node, material in enumerate([half, *[whole] * (len(depth) - 2), half], 1):
        ops.element("zeroLength", SHAFT + node, ANCHOR, node, "-mat", material, "-dir", X)
    ops.mass(1, case.pile.head_mass, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", motion.interval, "-values", *motion.acceleration)
    ops.pattern("UniformExcitation", 1, X, "-accel", 1)
    ops.system("ProfileSPD")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", TOLERANCE * 9.81 * case.pile.head_mass, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    largest = 0.0
    for _ in range(round(motion.end / step)):
        _take(1, step)
        largest = max(largest, abs(ops.nodeDisp(1, X)))
    return largest


def _take(steps: int, *time_step: float) -> None:
    if ops.analyze(steps, *time_step):
        raise RuntimeError("OpenSees did not converge")


ops.logFile(os.devnull, "-noEcho")  # it warns of every spring whose two nodes are apart
