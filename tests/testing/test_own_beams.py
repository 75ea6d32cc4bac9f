"""A user's own beam against closed forms, wherever a built-in one goes."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, outcome
from pytest import approx
from scipy.linalg import expm
from typer.testing import CliRunner

import pilefe as pf
from pilefe import fem
from pilefe.cli import app
from pilefe.elements import Beam, BeamColumn
from pilefe.materials import Linear, parameter
from pilefe.testing import CheckFailed, check_beam

TUTORIAL = Path(__file__).parents[2] / "examples" / "tutorials" / "jointed_beam.py"
Jointed = runpy.run_path(str(TUTORIAL))["Jointed"]
SPLICE = {"depth": 2.3, "stiffness": 4e4, "strength": 1e4}


class Bending(pf.BeamTheory):
    """Euler and Bernoulli's, as a user would write it."""

    def element(self, line, section):
        return Beam(line, section.EI)


class Shearing(pf.BeamTheory):
    def shear_flexibility(self, section):
        return section.EI / section.GA

    def element(self, line, section):
        return Beam(line, section.EI, GA=section.GA)


def spliced(depths, H, depth, stiffness, length=12):
    """y and M of a free pile on linear springs, by the transfer matrices of (y, y′, M, Q)."""
    A = np.array([[0, 1, 0, 0], [0, 0, 1 / EI, 0], [0, 0, 0, 1], [-K, 0, 0, 0]])
    joint = np.eye(4)
    joint[1, 2] = 1 / stiffness

    def transfer(z):
        return expm(A * z) if z < depth else expm(A * (z - depth)) @ joint @ expm(A * depth)

    head = [*np.linalg.solve(transfer(length)[2:, :2], -H * transfer(length)[2:, 3]), 0, H]
    return np.array([transfer(z) @ head for z in depths]).T


def test_the_jointed_pile_at_and_between_its_nodes():
    check_beam(Jointed(**SPLICE))
    profile = pf.solve(case({"H": 100}, embedment=12, beam=Jointed(**SPLICE))).profile
    y, slope, moment, _ = spliced(profile.depth, 100, 2.3, 4e4)
    assert profile.deflection == approx(y, abs=1e-4 * y[0])
    assert profile.rotation == approx(-slope, abs=2e-4 * -slope[0])
    assert profile.curvature * EI == approx(moment, abs=1e-4 * moment.max())
    assert np.abs(profile.fields["jointed.kink"]).max() == approx(spliced([2.3], 100, 2.3, 4e4)[2, 0] / 4e4, rel=1e-4)


@pytest.mark.parametrize("push", [{"H": 60}, {"deflection": 0.5}, {"deflection": 0.5, "control": "arc-length"}])
def test_the_joint_yields_in_every_control(push):
    """By statics a cantilever carries the joint's strength over its depth."""
    result = outcome(cantilever(push, beam=Jointed(depth=4, stiffness=4e4, strength=200)))
    assert result.status == ("limit" if "H" in push else "converged") and approx(50, rel=1e-4) == result.head.H


def test_the_pile_adds_p_delta_and_mass():
    """Euler's load, and the first root of cos x cosh x = -1."""
    own = cantilever({"H": 1}, beam=Bending())
    assert pf.buckling(own, stage=0).values[0] == approx(np.pi**2 * EI / 400, rel=1e-4)
    heavy = [cantilever({"H": 1}, beam=beam, weight=0.0981) for beam in (Bending(), "euler-bernoulli")]
    frequency = 1.875104**2 * np.sqrt(EI / 0.01e4) / (2 * np.pi)
    assert [pf.vibration(each, stage=0).values[0] for each in heavy] == approx([frequency] * 2, rel=1e-3)


def test_timoshenko_s_beam_on_one_element():
    check_beam(Shearing())
    profile = pf.solve(cantilever({"H": 100}, E=3e7, diameter=3, beam=Shearing(), analysis={"elements": 2})).profile
    x, area = 10 - profile.depth, np.pi * 9 / 4
    GA = 6 * 1.3 / (7 + 6 * 0.3) * 3e7 / 2.6 * area
    assert profile.deflection == approx(100 * x**2 * (30 - x) / (6 * 3e7 * area * 9 / 16) + 100 * x / GA, abs=1e-12)


class SandwichElement(fem.Element):
    def __init__(self, line, alone, together, GA):
        self.nodes, self.dofs = line.nodes, line.dofs
        parts = (alone, line.curvature), (together, line.curvature + line.gradient("shear_angle"))
        self.K = sum(line.stiffness(*part) for part in (*parts, (GA, line.of("shear_angle"))))

    def respond(self, u, state, loads):
        return fem.Response(np.matvec(self.K, u), self.K)


class Sandwich(pf.BeamTheory):
    """Two parts that slip on each other. Alone they have a fifth of EI."""

    dofs, clamped = ("ux", "ry", "shear_angle"), ("shear_angle",)

    def element(self, line, section):
        return SandwichElement(line, 0.2 * section.EI, 0.8 * section.EI, 2e4)


@pytest.mark.slow
def test_a_sandwich_beam_with_clamped_ends():
    """Allen 1969, Analysis and Design of Structural Sandwich Panels: a cantilever with thick faces.

    A pile that is fixed at both ends sways as two such cantilevers.
    """
    check_beam(Sandwich())
    x = 10 * np.sqrt(2e4 / (0.2 * 0.8 * EI))
    exact = 100 * 1000 / (3 * EI) + 100 * 10 / 2e4 * 0.8**2 * (1 - np.tanh(x) / x)
    lone = cantilever({"H": 100}, beam=Sandwich(), head="fixed", embedment=20)
    assert pf.solve(lone).head.deflection == approx(2 * exact, rel=1e-3)
    pile = {"embedment": 20, "diameter": 1, "EI": EI, "EA": 1e11, "tip": "fixed", "beam": Sandwich()}
    keys = {"layers": lone.layers, "axial": {"model": "springs"}, "rows": [{"x": -50}, {"x": 50}]}
    assert pf.solve(pf.Group(pile=pile, stages=[{"H": 200}], **keys)).head.deflection == approx(2 * exact, rel=1e-3)


def test_studies_that_hold_the_mesh_move_the_joint():
    jointed = case({"H": 100}, embedment=12, beam=Jointed(**SPLICE))
    slope = np.diff([spliced([0], 100, z, 4e4)[0, 0] for z in (2.299, 2.301)]).item() / 0.002
    found = pf.sensitivity(jointed, ["pile.beam.depth"]).derivatives["head.deflection"]["pile.beam.depth"]
    assert found.value == approx(slope, rel=1e-3)


def group(beam):
    layers = [{"bottom": 12, "lateral": Linear(k=K), "axial": Linear(k=3e4)}]
    rows = [{"x": -2, "batter": -12}, {"x": 2, "batter": 8, "pile": {"embedment": 10}}]
    pile = {"embedment": 12, "diameter": 0.5, "E": 3e7, "unit_weight": 25, "beam": beam}
    return pf.Group(pile=pile, layers=layers, axial={"model": "springs"}, rows=rows, stages=[{"V": 3000, "H": 300}])


@pytest.mark.slow
def test_in_a_battered_group():
    stiff = Jointed(**SPLICE | {"stiffness": 1e11})
    built_in, *own = (pf.solve(group(beam)) for beam in ("euler-bernoulli", Bending(), stiff))
    for each in own:
        assert each.head.deflection == approx(built_in.head.deflection, rel=2e-4)
        assert each.max_moment.value == approx(built_in.max_moment.value, rel=2e-4)


def test_a_sweep_moves_the_joint_and_a_fit_finds_its_stiffness():
    jointed, depths = case({"H": 100}, embedment=12, beam=Jointed(**SPLICE)), [0.7, 2.3, 1 / BETA, 9.0]
    table = pf.sweep(jointed, {"pile.beam.depth": depths})
    assert table["head.deflection"] == approx([spliced([0], 100, z, 4e4)[0, 0] for z in depths], rel=2e-4)
    loads = [40.0, 70.0, 100.0]
    measured = {"H": loads, "deflection": [spliced([0], H, 2.3, 1.5e4)[0, 0] for H in loads]}
    assert pf.fit(jointed, "pile.beam.stiffness", **measured).case.pile.beam.stiffness == approx(1.5e4, rel=2e-3)


@pytest.mark.slow
def test_from_a_case_file_to_a_saved_result(tmp_path):
    pf.write_case(case({"H": 100}, embedment=12, beam=Jointed(**SPLICE)), tmp_path / "a.toml")
    done = CliRunner().invoke(app, ["run", str(tmp_path / "a.toml"), "--plugin", str(TUTORIAL), "--json"])
    assert done.exit_code == 0
    result = pf.solve(pf.read_case(tmp_path / "a.toml"))
    result.save(tmp_path / "a.pilefe")
    loaded = pf.read_result(tmp_path / "a.pilefe")
    assert loaded.head.deflection == approx(spliced([0], 100, 2.3, 4e4)[0, 0], rel=1e-4)
    np.testing.assert_equal(loaded.profile.fields, result.profile.fields)
    assert pf.write_paraview(loaded, tmp_path / "out").exists()


@pytest.mark.parametrize("use", [pf.check, lambda case: pf.lumped_springs(case, 1), pf.opensees_script])
def test_what_cannot_follow_it_says_so(use):
    with pytest.raises(pf.InputError, match=r"pile\.beam: .* cannot represent the beam 'jointed'"):
        use(case({"H": 100}, beam=Jointed(**SPLICE)))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"beam": "timoshenco"}, r"pile\.beam: .*Did you mean 'timoshenko'"),
        ({"beam": {"model": "jointed", "depth": 2}}, r"pile\.beam\.stiffness: This key is missing"),
        ({"beam": Jointed(**SPLICE | {"depth": 40})}, "not within the pile"),
        ({"beam": Bending(), "poisson": 0.2}, r"pile\.poisson: The bending beam does not use it"),
        ({"beam": Shearing()}, r"pile\.EA: This key is missing"),
        ({"beam": Bending(), "E": 2e8, "wall": 0.02, "yield_stress": 3e5}, "bending beam cannot yield"),
    ],
)
def test_bad_input(keys, words):
    with pytest.raises(pf.InputError, match=words):
        pf.solve(case({"H": 1}, **keys))


def test_faulty_beams_are_found():
    class Undeclared(pf.BeamTheory):
        def element(self, line, section):
            return Beam(line, section.EI, GA=section.GA)

    class Forgetful(Bending):
        carries_axial_force = True

    class Broken(pf.BeamTheory):
        k: float = parameter("kN", default=1)

        def element(self, line, section):
            return BeamColumn(line, section.modulus)

    with pytest.raises(CheckFailed, match="deflections between the nodes are wrong"):
        check_beam(Undeclared())
    with pytest.raises(pf.InputError, match=r"does not read section\.compression"):
        pf.solve(case({"H": 1, "V": 10}, beam=Forgetful()))
    with pytest.raises(pf.InputError, match=r"The beam 'broken' raised AttributeError.*check_beam"):
        pf.solve(case({"H": 1}, beam=Broken()))
