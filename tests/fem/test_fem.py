"""The framework, on things that are not piles."""

import logging

import numpy as np
import pytest
from common import straight, tube
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.elements import (
    Beam,
    BeamColumn,
    CorotationalBeam,
    Damper,
    Dashpot,
    FrictionSpring,
    LateralSpring,
    LineMass,
    MomentSpring,
    PointMass,
    PointSpring,
    PressureMomentSpring,
    YieldingBeam,
)
from pilefe.fem.element import tangent_by_differences
from pilefe.fem.linalg.banded import Banded
from pilefe.fem.linalg.bordered import Bordered
from pilefe.fem.linalg.sparse import Sparse
from pilefe.materials import Fibres, FibreSection, Hyperbolic, Linear, Spring
from pilefe.materials.sections.fibres import Steel


def test_portal_frame():
    """Fixed feet: sway = H h³ (4 + 6 r) / (24 EI (1 + 6 r)), with r the beam's stiffness over a column's."""
    model = fem.Model([(0, 0), (0, 4), (6, 4), (6, 0)])
    model.add(Beam(model.line([(0, 1), (1, 2), (2, 3)]), EI=2e4, EA=1e11))
    model.fix([0, 3], "ux", "uz", "ry")
    model.load("wind", 1, ux=10)
    final, r = fem.solve(model, [fem.Stage({"wind": 1})]).final, 4 / 6
    assert final.displacement(1, "ux") == approx(10 * 64 * (4 + 6 * r) / (24 * 2e4 * (1 + 6 * r)), rel=1e-5)
    assert final.reaction([0, 3], "ux")[0] == approx([-5, -5], rel=1e-5)
    assert final.reaction(0, "ry") == approx(-20 * (1 + 3 * r) / (1 + 6 * r), rel=1e-5)


def test_a_support_that_settles():
    model, line = straight((0, 0), (5, 0), 4)
    model.add(Beam(line, EI=1e3, EA=1e6))
    model.fix(0, "ux", "uz", "ry")
    model.move("settlement", 4, uz=-0.01)
    final = fem.solve(model, [fem.Stage({"settlement": 2})]).final
    assert final.displacement(4, "uz") == approx(-0.02)
    assert final.reaction(4, "uz") == approx(-3e3 * 0.02 / 125)


def test_an_inclined_member_under_a_distributed_load():
    model, line = straight((0, 0), (3, 4), 3)
    model.add(Beam(line, EI=1e3, EA=1e6))
    model.fix(0, "ux", "uz", "ry")
    model.load_along("q", line, 2.0)
    final = fem.solve(model, [fem.Stage({"q": 1})]).final
    assert [final.displacement(3, dof).item() for dof in ("ux", "uz")] == approx(2 * 625 / 8e3 * np.array([-0.8, 0.6]))


@pytest.mark.parametrize("element", [BeamColumn, CorotationalBeam])
@pytest.mark.parametrize("count", [12, 120])
def test_euler_s_column(element, count):
    model, line = straight((0, 0), (0, 5), count)
    model.add(element(line, EI=1e3, EA=1e9))
    model.fix(0, "ux", "uz")
    model.fix(count, "ux")
    model.load("P", count, uz=-1)
    modes = fem.buckling(fem.solve(model, []).final, {"P": 1}, 2)
    assert modes.values == approx(np.pi**2 * 1e3 / 25 * np.array([1, 4]), rel=2e-4)
    assert modes.shapes[0].displacement(np.arange(count + 1), "ux")[0] == approx(
        np.sin(np.linspace(0, np.pi, count + 1)), abs=1e-4
    )
    with pytest.raises(pf.NotReached, match="loses stability") as error:
        fem.solve(model, [fem.Stage({"P": 2000})])  # past two buckling loads, where the determinant is positive again
    assert error.value.result.final.level("P") == approx(modes.values[0], rel=1e-3)


def test_a_cantilever_s_frequencies():
    model, line = straight((0, 0), (5, 0), 20)
    model.add(Beam(line, EI=1e3, EA=1e9, density=0.3))
    model.fix(0, "ux", "uz", "ry")
    exact = np.array([1.875104, 4.694091, 7.854757]) ** 2 * np.sqrt(1e3 / 0.3 / 625) / (2 * np.pi)
    assert fem.vibration(fem.solve(model, []).final).values == approx(exact, rel=1e-4)


def blocks():
    model = fem.Model([(0, 0), (1, 2), (3, 2.5)])
    line, spring = model.line([(0, 1), (2, 1)]), Spring(Hyperbolic(k=900, pu=40))
    return [
        Beam(line, EI=7, EA=90),
        BeamColumn(line, EI=7 + line.xi, compression={"V": 1 + line.xi}),
        BeamColumn(line, EI=7, EA=90),
        CorotationalBeam(line, EI=7, EA=90),
        LateralSpring(line, spring),
        MomentSpring(line, spring),
        PressureMomentSpring(line, spring, Spring(Hyperbolic(k=9, pu=2))),
        BeamColumn(fem.Line(model.coordinates, line.members, shear=np.array([[0.7, 0.7]])), EI=7, EA=90, GA=10),
        FrictionSpring(line, spring, arm=0.2, drag=0.4 + line.xi),
        PointSpring([0, 2], "ux", spring),
        PointSpring([(0, 1), (1, 2)], "ry", spring),
        PointMass([0, 1], ux=2),
        LineMass(line, 3),
        Dashpot(line, 5),
        Damper([[0], [2]], ("ux",), 4),
        YieldingBeam(line, FibreSection([Fibres(Steel(900, 9, 0.1), np.array([-0.2, 0.05, 0.2]), 2)], 0.4), EA=90),
    ]


@pytest.mark.parametrize("block", blocks(), ids=lambda block: type(block).__name__)
def test_every_tangent_against_differences(block):
    u = np.random.default_rng(1).normal(0, 0.3, (3, 2, block.nodes.shape[-1] * len(block.dofs)))
    loads = {"V": np.array([1.0, -2, 3]).reshape(3, 1, 1)}
    tangent = block.respond(u, None, loads).tangent + np.zeros((3, 1, 1, 1))
    assert tangent == approx(tangent_by_differences(block, u, None, loads), rel=1e-5, abs=1e-6)
    assert block.symmetric == np.allclose(tangent, tangent.mT)


def test_newton_converges_quadratically(caplog):
    with caplog.at_level(logging.DEBUG, "pilefe.newton"):
        pf.solve(tube({"H": 12_000}, analysis={"elements": 20, "newton_tolerance": 1e-12}))
    corrections = np.array([record.args[1] for record in caplog.records])
    last = corrections[corrections > 1e-13][-3:]
    assert np.log(last[2] / last[1]) / np.log(last[1] / last[0]) == approx(2, abs=0.2)


def star(spokes, cases=1):
    """Cantilevers that meet at a hub, which no numbering makes narrow."""
    angles = np.linspace(0, 2 * np.pi, spokes, endpoint=False)
    rim = np.c_[np.cos(angles), np.sin(angles)]
    model = fem.Model(np.r_[[(0, 0)], rim], cases)
    model.add(Beam(model.line([(0, n + 1) for n in range(spokes)]), EI=5, EA=100))
    model.fix(np.arange(1, spokes + 1), "ux", "uz")
    model.load("twist", 0, ry=1)
    return model


def test_a_wide_model_is_solved_as_a_sparse_one():
    """With a unit spring between every two of n nodes, any two are joined by a stiffness of n / 2 (Kirchhoff)."""
    model = fem.Model(np.zeros((80, 2)))
    model.add(PointSpring(np.argwhere(np.tri(80, k=-1)), "ux", Spring(Linear(k=1))))
    model.fix(0, "ux")
    model.load("P", 1, ux=1)
    solution = fem.solve(model, [fem.Stage({"P": 1})])
    assert isinstance(solution.assembler.storage, Sparse) and solution.final.displacement(1, "ux") == approx(2 / 80)


def test_a_hub_is_solved_as_the_border_of_a_band():
    solution = fem.solve(star(60, cases=2), [fem.Stage({"twist": np.array([1, 3])})])
    assert isinstance(solution.assembler.storage, Bordered)
    assert solution.final.displacement(0, "ry") == approx(np.array([1, 3]) / (60 * 3 * 5))


def test_a_badly_numbered_line_is_still_narrow():
    order = np.random.default_rng(0).permutation(101)
    model = fem.Model(np.c_[np.argsort(order) / 100, np.zeros(101)])
    model.add(Beam(model.line(np.c_[order[:-1], order[1:]]), EI=1, EA=1))
    model.fix(order[0], "ux", "uz", "ry")
    model.load("P", order[-1], uz=3)
    solution = fem.solve(model, [fem.Stage({"P": 1})])
    assert isinstance(solution.assembler.storage, Banded)
    assert solution.final.displacement(order[-1], "uz") == approx(1)


class Slider(fem.Element):
    """Elastic-plastic with k = 10 and a strength of 1, hardening by 1. It gives forces alone."""

    nodes, dofs = np.array([[0]]), ("slip",)

    def respond(self, u, state, loads):
        plastic = 0 * u if state is None else state
        over = 10 * (u - plastic) - plastic
        plastic = plastic + np.sign(over) * np.maximum(np.abs(over) - 1, 0) / 11
        return fem.Response(10 * (u - plastic), state=plastic)


def test_state_is_kept_case_by_case_and_a_solution_can_go_on():
    model = fem.Model([(0, 0)], cases=2)
    model.add(Slider())
    model.load("P", 0, slip=1)
    loaded = fem.solve(model, [fem.Stage({"P": np.array([0.5, 1.5])})])
    unloaded = fem.solve(loaded, [fem.Stage({"P": 0})])
    assert loaded.final.displacement(0, "slip") == approx([0.05, 0.65])
    assert unloaded.final.displacement(0, "slip") == approx([0, 0.5], abs=1e-9)


def test_a_case_that_fails_poisons_no_other():
    k = np.array([2, np.nan, 4, 0, 8]).reshape(-1, 1, 1)
    model = fem.Model([(0, 0), (1, 0)], cases=5)
    model.add(PointSpring([0], "ux", lambda strain, state: (k * strain, k + 0 * strain, None)))
    model.add(PointSpring([(0, 1)], "ux", Spring(Linear(k=1))))
    model.load("P", 1, ux=1)
    solution = fem.solve(model, [fem.Stage({"P": 1})], check=False)
    assert solution.reached.tolist() == [True, False, True, False, True]
    assert solution.final.displacement(1, "ux")[::2] == approx([1.5, 1.25, 1.125])


@pytest.mark.parametrize(
    ("matrix", "stable"), [([[1, 5], [-0.1, 1]], True), ([[1, 5], [0.3, 1]], False), ([[-1, 0.1], [0, -1]], False)]
)
def test_an_unsymmetric_tangent_is_judged_by_its_pivots(matrix, stable):
    storage, stored = Banded(2, 1), np.zeros((1, 8))
    stored[0, storage.places(*np.indices((2, 2)))] = matrix
    assert storage.stable(stored, False, np.array([True])).item() == stable


def test_mistakes_in_a_model_are_named():
    model = star(3)
    with pytest.raises(pf.InputError, match="Did you mean 'twist'"):
        fem.solve(model, [fem.Stage({"twst": 1})])
    with pytest.raises(pf.InputError, match="from 0 to 3"):
        model.fix(4, "ux")
    model.fix(1, "rz")
    with pytest.raises(pf.InputError, match="No element has the degree of freedom 'rz'"):
        fem.solve(model, [])


def test_a_tangent_by_differences_is_sharp_beside_a_kink():
    """An elastic-plastic spring's slope is 1 just before it yields and 0 just after. A blend stalls at a peak."""

    class Slider(fem.Element):
        def respond(self, u, state, loads):
            return fem.Response(np.clip(u, -1, 1))

    u = np.array([[[1 - 1e-7], [1 + 1e-7]]])
    assert tangent_by_differences(Slider(), u, None, {}).ravel() == approx([1, 0], abs=1e-6)


@pytest.mark.parametrize("cases", [1, 3, 12])
def test_many_elements_give_the_forces_of_few(cases):
    """Long blocks are multiplied in another order. The expected values are plain sums over the points."""
    model = fem.Model([(0, -z) for z in np.linspace(0, 30, 301)])
    line = model.line([(node, node + 1) for node in range(300)])
    u = np.random.default_rng(0).normal(size=(cases, 300, 2 * len(line.dofs)))
    response = LateralSpring(line, lambda y, state: (1e4 * y, np.full(y.shape, 1e4), None)).respond(u, None, {})
    stiffness = 1e4 * np.einsum("crp,crpi,crpj->crij", line.weights, line.deflection, line.deflection)
    assert response.tangent == approx(np.broadcast_to(stiffness, response.tangent.shape))
    assert response.force == approx(np.matvec(stiffness, u))
