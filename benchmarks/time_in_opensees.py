"""A group, a pile that yields, and Boulanger's springs with dashpots, all shaken in OpenSeesPy by one synthetic pulse.

    python benchmarks/time_in_opensees.py

tests/analysis/test_time_against_opensees.py stores what this prints. It imports nothing of pilefe.
"""

import os

import numpy as np
import openseespy.opensees as ops

D, WALL, E, LENGTH, FREE, PER_METRE, STEP = 0.8, 0.016, 210e6, 12.0, 2.0, 8, 0.0005
AREA, INERTIA = np.pi / 4 * (D**2 - (D - 2 * WALL) ** 2), np.pi / 64 * (D**4 - (D - 2 * WALL) ** 4)
TIME = np.linspace(0, 1.2, 61)
PULSE = np.sin(2 * np.pi * TIME / 0.6) * np.sin(np.pi * TIME / 1.2) ** 2
ANCHOR, CAP, SPRINGS = 100_000, 100_001, 200_000


def begin():
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.node(ANCHOR, 0.0, 0.0)
    ops.fix(ANCHOR, 1, 1, 1)


def add_pile(first, x, beam, spring, weight=0.0, batter=0.0, shaft=0.0):
    """Its springs are lumped at the nodes. Returns its elements, each of which has the tag of its upper node."""
    depths = np.linspace(-FREE, LENGTH, int(PER_METRE * (FREE + LENGTH)) + 1)
    cos, sin = np.cos(np.radians(batter)), np.sin(np.radians(batter))
    size = 1 / PER_METRE / cos
    for node, z in enumerate(depths.tolist(), first):
        ops.node(node, x + (z + FREE) * sin / cos, -z)
        share = size * (0.5 if node in (first, first + len(depths) - 1) else 1)
        ops.mass(node, weight / 9.81 * share, weight / 9.81 * share, 0.0)
        if node > first:
            beam(node - 1)
        if z >= 0:
            share = size * (0.5 if z in (0, LENGTH) else 1)
            spring(node, z, share)
            ops.uniaxialMaterial("Elastic", SPRINGS + node, shaft * share)
            axes = "-orient", cos, sin, 0.0, -sin, cos, 0.0
            ops.element("zeroLength", SPRINGS + node, ANCHOR, node, "-mat", node, SPRINGS + node, "-dir", 1, 2, *axes)
    return range(first, first + len(depths) - 1)


def elastic(tag):
    ops.element("elasticBeamColumn", tag, tag, tag + 1, AREA, E, INERTIA, 1)


def plastic_soil(tag, z, share):
    """k from 20,000 to 80,000, pu from 60 to 700, and a dashpot of 100 beside it."""
    k, pu = np.interp(z, [0, LENGTH], [2e4, 8e4]), np.interp(z, [0, LENGTH], [60, 700])
    ops.uniaxialMaterial("ElasticPP", 2 * SPRINGS + tag, k * share, pu / k)
    ops.uniaxialMaterial("Elastic", 3 * SPRINGS + tag, 0.0, 100 * share)
    ops.uniaxialMaterial("Parallel", tag, 2 * SPRINGS + tag, 3 * SPRINGS + tag)


def shake(head, beams, scale, V, loads=()):
    """The largest deflection, acceleration and moment."""
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("Newton")
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in ((head, V), *loads):
        ops.load(node, 0.0, -force, 0.0)
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    assert not ops.analyze(10)
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Path", 2, "-dt", TIME[1], "-values", *(scale * PULSE))
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    most = np.zeros(3)
    for _ in range(round(TIME[-1] / STEP)):
        assert not ops.analyze(1, STEP)
        ground, moments = scale * np.interp(ops.getTime(), TIME, PULSE), [ops.eleForce(each, 3) for each in beams]
        now = ops.nodeDisp(head, 1), ops.nodeAccel(head, 1) + ground, np.abs(moments).max()
        most = np.maximum(most, np.abs(now))
    return most.round(6).tolist()


def group():
    """Two heavy piles with 80 t on each head. One is battered."""
    begin()
    ops.node(CAP, 0.0, FREE)
    beams, weight, loads = [], 78.5 * AREA, []
    for first, x, batter in ((1, -1.5, 0), (1001, 1.5, 10)):
        beams += (own := add_pile(first, x, elastic, plastic_soil, weight, batter, shaft=3e4))
        loads += [(node, 9.81 * ops.nodeMass(node, 1)) for node in (*own, own[-1] + 1)]
        ops.mass(first, *(80 + ops.nodeMass(first, 1),) * 2, 0.0)
        ops.rigidLink("beam", CAP, first)
    return shake(CAP, beams, 8, 1500, loads)


def yielding():
    """A weightless steel tube under 120 t."""
    begin()
    ops.uniaxialMaterial("Steel01", CAP, 250e3, E, 0.01)
    ops.section("Fiber", 1)
    ops.patch("circ", CAP, 48, 2, 0.0, 0.0, D / 2 - WALL, D / 2, 0.0, 360.0)
    ops.beamIntegration("Legendre", 1, 1, 2)
    beams = add_pile(1, 0.0, lambda tag: ops.element("dispBeamColumn", tag, tag, tag + 1, 1, 1), plastic_soil)
    ops.fix(beams[-1] + 1, 0, 1, 0)
    ops.mass(1, 120.0, 0.0, 0.0)
    return shake(1, beams, 9, 1200)


def boulanger():
    """PySimple1 for sand with a dashpot of 1,500, for a hyperbola with the same k and pu."""

    def spring(tag, z, share):
        k, pu = np.interp(z, [0, LENGTH], [2e4, 8e4]), np.interp(z, [0, LENGTH], [60, 700])
        ops.uniaxialMaterial("PySimple1", tag, 2, pu * share, pu / k, 0.3, 1500 * share)

    begin()
    beams = add_pile(1, 0.0, elastic, spring)
    ops.fix(beams[-1] + 1, 0, 1, 0)
    ops.mass(1, 40.0, 0.0, 0.0)
    return shake(1, beams, 2, 0)


if __name__ == "__main__":
    ops.logFile(os.devnull, "-noEcho")
    for model in (group, yielding, boulanger):
        print(model.__name__, model())
