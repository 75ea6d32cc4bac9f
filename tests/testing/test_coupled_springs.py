"""Attachments that settle, move with the soil and count as its reaction."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from common import K, case, outcome
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.elements import Distributed
from pilefe.materials import Linear, parameter
from pilefe.testing import CheckFailed, check_element

CoupledTip = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "tutorials" / "coupled_tip.py"))["CoupledTip"]
SPRINGS = {"model": "springs"}


class Interface(fem.Element):
    """Linear p-y and t-z springs. The slip softens the first."""

    def __init__(self, line, keys):
        self.nodes, self.dofs, self.line, self.keys = line.nodes, line.dofs, line, keys

    def respond(self, u, state, loads):
        line, keys = self.line, self.keys
        y, slip = np.matvec(line.deflection, u), np.matvec(line.axial, u)
        p, t = keys.k * y / (1 + keys.softening * slip**2), keys.kz * slip
        force = line.forces(p, line.deflection) + line.forces(t, line.axial)
        return fem.Response(force, fields={"soil_reaction": p, "friction": t})


class Slipping(pf.Attachment):
    dofs, is_soil = ("ux", "ry", "uz"), True
    k: float = parameter("kPa", default=K)
    kz: float = parameter("kPa", default=3e4)
    softening: float = parameter("", default=0)

    def element(self, line, site):
        return Interface(line, self)


def on_its_tip(*stages):
    stub = case(*stages, embedment=2, EI=1e10, EA=1e11, tip="fixed", lateral=Linear(k=0))
    tip = CoupledTip(Vu=1000, Hu=200, Mu=300, settlement=1e-5, depth=2)
    return stub.replace(pile=stub.pile.replace(tip="free"), axial=SPRINGS, attachments=[tip])


@pytest.mark.parametrize("V", [0, 600])
def test_the_tip_s_forces_share_one_strength(V):
    """By statics M = 2 H at the tip, and its ellipsoid then gives H."""
    check_element(on_its_tip({"H": 1}).attachments[0])
    result = outcome(on_its_tip({"V": V}, {"H": 200}))
    H = np.sqrt((1 - (V / 1000) ** 2) / (1 / 200**2 + 4 / 300**2))
    assert result.status == "limit" and approx(H, rel=3e-4) == result.head.H
    assert [result.profile.fields[f"coupled-tip.{name}"][-1] for name in "VHM"] == approx([V, H, 2 * H], 3e-4, 1e-6)


def test_a_spring_that_reads_the_slip():
    """A rigid pile with a fixed head settles by V / (kz L), and then deflects by H / (k L) as that has softened."""
    check_element(Slipping(softening=1e4))
    rigid = case({"V": 900, "H": 60}, embedment=3, EI=1e11, EA=1e11, head="fixed", tip="fixed", lateral=Linear(k=0))
    free = {"pile": rigid.pile.replace(tip="free"), "axial": SPRINGS, "attachments": [Slipping(softening=1e4)]}
    result = pf.solve(rigid.replace(**free))
    profile = result.profile
    assert result.head.deflection == approx(2 * 60 / (3 * K), rel=1e-4)
    assert profile.soil_reaction == approx(20, rel=1e-4)
    assert profile.axial_force == approx(900 - 300 * profile.depth, abs=0.01)


def test_it_is_the_layer_s_own_soil_in_a_battered_group_in_moving_ground():
    def group(layer, **keys):
        rows = [
            {"x": -2, "batter": -15, "p_multiplier": 0.5, "reversed_p_multiplier": 0.9},
            {"x": 2, "batter": 10, "p_multiplier": 0.8, "reversed_p_multiplier": 0.4},
        ]
        stages = [{"V": 900, "H": 100}, {"H": -200, "soil_movement": {"depth": [0, 3, 5], "y": [-0.03, -0.02, -0.01]}}]
        pile, layers = {"embedment": 10, "diameter": 0.5, "E": 3e7}, [{"bottom": 10} | layer]
        return pf.Group(pile=pile, layers=layers, axial=SPRINGS, rows=rows, stages=stages, analysis=fixed, **keys)

    fixed = {"elements": 20}
    own = pf.solve(group({"lateral": Linear(k=0)}, attachments=[Slipping()]))
    built_in = pf.solve(group({"lateral": Linear(k=K), "axial": Linear(k=3e4)}))
    assert not [each for each in own.warnings if "movement does not move" in each]
    for row in (1, 2):
        ours, theirs = own.profile(row), built_in.profile(row)
        inside = theirs.depth != 5  # where the movement jumps
        for name in ("deflection", "moment", "shear", "soil_reaction", "axial_force"):
            expected = getattr(theirs, name)
            assert getattr(ours, name)[inside] == approx(expected[inside], abs=1e-6 * np.abs(expected).max())


def test_what_is_missing_is_an_error():
    class Axial(pf.Attachment):
        def element(self, line, site):
            return Distributed(line, line.axial, lambda w, state: (w, np.ones(w.shape), None))

    class Unnamed(pf.Attachment):
        is_soil = True

        def element(self, line, site):
            return Distributed(line, line.deflection, lambda y, state: (K * y, np.full(y.shape, K), None))

    for attachment, words in (
        (Axial(), "no freedom 'uz'"),
        (Slipping(), 'attach.1: slipping uses uz.*model = "springs"'),
        (Unnamed(), "field 'soil_reaction'"),
    ):
        with pytest.raises(pf.InputError, match=words):
            pf.solve(case({"H": 1}).replace(attachments=[attachment]))
    with pytest.raises(CheckFailed, match="field 'soil_reaction'"):
        check_element(Unnamed())


def test_a_pair_in_a_layer_spans_the_layer_and_not_the_part_that_the_pile_meets():
    """Against the built-in curve with the same pair. The scour and the tip both cut the layer short."""
    built_in = pf.Case(
        pile=pf.Pile(embedment=8, diameter=0.8, EI=4e5, EA=1e7),
        ground=pf.Ground(scour={"global_depth": 1}),
        layers=[pf.Layer(bottom=20, lateral=Linear(k=[2e3, 8e4]), axial=Linear(k=3e4))],
        axial=SPRINGS,
        stages=[pf.Stage(H=100)],
    )
    bare = pf.Layer(bottom=20, lateral=Linear(k=0))
    own = built_in.replace(layers=[bare], attachments=[Slipping(k=[2e3, 8e4], layer=1)])
    assert pf.solve(own).head.deflection == approx(pf.solve(built_in).head.deflection, rel=1e-3)


def test_an_element_whose_state_has_its_parts_first_is_refused_in_a_stack():
    class Stacking(Interface):
        def respond(self, u, state, loads):
            return super().respond(u, state, loads)._replace(state=np.stack([u, u]))

    model = fem.Model([(0, 0), (0, -1)], cases=2)
    model.add(Stacking(model.line([(0, 1)]), Slipping()))
    model.load("H", 0, ux=1)
    with pytest.raises(pf.InputError, match="first axis is not the cases"):
        fem.solve(model, [fem.Stage({"H": 1})])
