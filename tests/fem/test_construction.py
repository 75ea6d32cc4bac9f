"""Blocks, supports and loads that come and go between stages. The cantilever's tip has a stiffness of 3."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from common import straight
from matplotlib import pyplot
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.elements import Beam, BeamColumn, PointSpring
from pilefe.materials import Linear, Spring

EXAMPLES = Path(__file__).parents[2] / "examples"


def loaded(**options):
    model = fem.Model([(0, 0), (0, 1), (1, 1)], **options)
    beam = model.add(Beam(model.line([(0, 1)]), EI=1.0, EA=1.0))
    model.fix(0, "ux", "uz", "ry")
    model.load("P", 1, ux=1)
    return model, beam, fem.solve(model, [fem.Stage({"P": 1})])


def tip(solution):
    return solution.final.displacement(1, "ux")


def prop(k):
    return PointSpring([1], "ux", Spring(Linear(k=k)))


@pytest.mark.parametrize("k", [1e6, 6])
def test_a_prop_is_added_free_of_stress_and_then_removed(k):
    model, beam, first = loaded(cases=2)
    spring, P = model.add(prop(k)), np.array([2, 4])
    second = fem.solve(first, [fem.Stage({"P": P})])
    assert tip(second) == approx(1 / 3 + (P - 1) / (3 + k))
    assert second.final.response(spring).force[:, 0, 0] == approx((P - 1) * k / (3 + k))
    model.remove(spring)
    third = fem.solve(second, [fem.Stage(steps=4)])
    assert tip(third) == approx(P / 3) and third.final.reaction(0, "ux") == approx(-P)
    assert tip(first) == approx(1 / 3) and np.abs(first.final.section_forces(beam).moment).max() == approx(1)
    with pytest.raises(pf.InputError, match="not in the model at this step"):
        third.final.response(spring)


@pytest.mark.slow
def test_a_strut_with_its_own_node_and_support_comes_and_goes(tmp_path):
    model, _, solution = loaded()
    strut = model.add(Beam(model.line([(1, 2)], dofs=("ux",)), EI=1.0, EA=6.0))
    model.fix(2, "ux")
    solution = fem.solve(solution, [fem.Stage(drive=fem.Drive(1, "ux", 1, {"P": 1}))])
    assert solution.final.level("P") == approx(7) and solution.final.section_forces(strut).axial_force == approx(4)
    model.remove(strut)
    solution = fem.solve(solution, [fem.Stage()])
    assert tip(solution) == approx(7 / 3)
    solution.write(tmp_path)


def test_a_new_support_holds_its_node_where_it_is_and_a_new_load_acts():
    model, _, solution = loaded()
    model.fix(1, "ux")
    solution = fem.solve(solution, [fem.Stage({"P": 5})])
    model.load("Q", 1, ux=2)
    solution = fem.solve(solution, [fem.Stage({"Q": 1})])
    assert tip(solution) == approx(1 / 3) and solution.final.reaction(1, "ux") == approx(-6)


def test_a_pile_under_a_mast_that_is_propped():
    model = fem.Model([(0, 0), (0, 5)])
    model.add(Beam(model.line([(0, 1)]), EI=1e5, EA=3e6))
    model.load("P", 1, ux=1)
    layers = [{"bottom": 12, "lateral": Linear(k=1e4), "axial": Linear(k=1e4)}]
    pile = {"embedment": 12, "diameter": 1, "EI": 1e5, "EA": 1e7}
    added = pf.PilePart(pile=pile, layers=layers, axial={"model": "springs"}).add_to(model, 0)
    first = fem.solve(model, [fem.Stage({"P": 20})])
    model.add(prop(20 / tip(first).item()))  # as stiff as the mast, so it takes half of what is added
    result = added.result(fem.solve(first, [fem.Stage({"P": 40})]))
    assert approx(30) == result.head.H and result.status == "converged" and result.error_estimate is None
    assert "error is not estimated" in result.warnings[-1]


def test_what_cannot_be_done_is_refused():
    for change, words in (
        (lambda model: model.release(1, "ry"), "cannot be added between stages"),
        (lambda model: model.load("P", 1, uz=1), "'P' is acting"),
        (lambda model: model.fix(2, "ux"), "No element gives node 2"),
        (lambda model: model.remove(prop(1)), "not in the model"),
        (
            lambda model: model.add(BeamColumn(model.line([(0, 1)]), 1, compression={"P": 1}, lean=0.1)),
            "free of stress",
        ),
    ):
        model, _, solution = loaded()
        with pytest.raises(pf.InputError, match=words):
            change(model)
            fem.solve(solution, [fem.Stage({"P": 2})])
    model, line = straight((0, 0), (2, 0), 2)
    blocks = [model.add(Beam(model.line([pair]), 1, 1)) for pair in line.members]
    model.fix(0, "ux", "uz", "ry")
    model.load("P", 2, uz=1)
    solution = fem.solve(model, [fem.Stage({"P": 1})])
    model.remove(blocks[1])
    with pytest.raises(pf.InputError, match="Take it off first"):
        fem.solve(solution, [fem.Stage()])


def test_the_footing_that_lifts_off():
    """The example holds itself against the closed form. Here the settlement is, too."""
    example = runpy.run_path(str(EXAMPLES / "footing_that_lifts_off.py"))
    pyplot.close("all")
    settlement = example["P"] * example["beta"] / (2 * example["k"]) / np.tanh(np.pi / 2)
    assert example["solution"].final.displacement(20, "uz") == approx(-settlement, rel=1e-4)


def test_the_anchored_wall_against_opensees():
    """There the springs and the pressure are lumped on nodes 25 mm apart."""
    ops = pytest.importorskip("openseespy.opensees")
    wall = runpy.run_path(str(EXAMPLES / "anchored_wall.py"))
    pyplot.close("all")
    h, count, k, ground = 0.025, 440, wall["k"], 1000
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node in range(count + 1):
        ops.node(node, 0.0, -h * node)
        ops.node(ground + node, 0.0, -h * node)
        ops.fix(node, 0, 1, 0)
        ops.fix(ground + node, 1, 1, 1)
    ops.uniaxialMaterial("ElasticPP", 1, k * h / 2, wall["strength"] / k)
    ops.uniaxialMaterial("Elastic", 2, wall["anchor_stiffness"])
    for member in range(count):
        ops.element("elasticBeamColumn", member, member, member + 1, 1.0, wall["EI"], 1.0, 1)
        for end in (0, 1) if member >= 100 else ():
            ops.element(
                "zeroLength", 1000 * (end + 1) + member, ground + member + end, member + end, "-mat", 1, "-dir", 1
            )

    def dig(tag, members, released):
        """`released` are the forces of the springs that were removed, which fall to nothing."""
        ops.timeSeries("Linear", tag)
        ops.pattern("Plain", tag, tag)
        for node in (member + end for member in members for end in (0, 1)):
            ops.load(node, wall["Ka"] * wall["unit_weight"] * node * h * h / 2, 0.0, 0.0)
        ops.timeSeries("Path", 10 + tag, "-time", 0.0, 1.0, 2.0, "-values", 1.0, 0.0, 0.0)
        ops.pattern("Plain", 10 + tag, 10 + tag)
        for node, force in released:
            ops.load(node, -force, 0.0, 0.0)
        ops.wipeAnalysis()
        ops.system("BandGeneral")
        ops.numberer("RCM")
        ops.constraints("Plain")
        ops.test("NormDispIncr", 1e-8, 50)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.05)
        ops.analysis("Static")
        assert ops.analyze(20) == 0
        ops.loadConst("-time", 0.0)

    dig(1, range(100), [])
    assert wall["cantilever"].final.displacement(0, "ux") == approx(ops.nodeDisp(0, 1), rel=1e-3)
    released = []
    for member, end in ((member, end) for member in range(100, 240) for end in (0, 1)):
        released.append((member + end, ops.eleForce(1000 * (end + 1) + member, 4)))
        ops.remove("element", 1000 * (end + 1) + member)
    ops.element("zeroLength", 5000, ground + 60, 60, "-mat", 2, "-dir", 1)
    dig(2, range(100, 240), released)
    assert wall["pull"] == approx(ops.eleForce(5000, 4), rel=1e-3)
    moments = np.array([ops.eleForce(member, 3) for member in range(0, count, 10)])
    assert wall["forces"].moment[0, :, 0] == approx(-moments, abs=1e-3 * np.abs(moments).max())
    deflections = [ops.nodeDisp(node, 1) for node in range(0, count + 1, 10)]
    assert wall["solution"].final.displacement(np.arange(45), "ux")[0] == approx(deflections, abs=1e-5)
