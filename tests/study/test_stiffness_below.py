"""The stiffness below a depth, the depth of fixity, and springs of few points."""

import json

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, tube
from pytest import approx
from test_command import pilefe

import pilefe as pf
from pilefe.materials import ElasticPlastic, MatlockClay
from pilefe.study import depth_of_fixity, stiffness_below


def hetenyi(V=0):
    """A long beam on springs under a compression V (Hetényi 1946, chapter 6)."""
    a = np.sqrt(BETA**2 - V / (4 * EI))
    return EI * np.array([[4 * a * BETA**2, -2 * BETA**2], [-2 * BETA**2, 2 * a]])


@pytest.mark.parametrize(("depth", "V"), [(0, 0), (0, 3000), (3.3, 3000)])
def test_the_stiffness_below_a_depth_is_hetenyis(depth, V):
    """Whatever stands above it."""
    tower = case({"V": V, "H": 50}, free_length=4, head="fixed", springs=[{"depth": -2, "lateral_stiffness": 1e4}])
    found = stiffness_below(tower, depth=depth)
    assert found.depth == depth and np.array(list(found.matrices.values())) == approx(
        np.array([hetenyi(V)] * 2), rel=1e-3
    )


def test_a_cut_above_the_ground_keeps_the_column_below_it():
    lever, column = np.array([[1, 2], [0, 1]]), np.array([[8 / 3, 2], [2, 2]]) / EI
    flexibility = lever @ np.linalg.inv(hetenyi()) @ lever.T + column
    found = stiffness_below(case({"H": 50}, free_length=5), depth="-200 cm")
    assert found.matrices["tangent"] == approx(np.linalg.inv(flexibility), rel=1e-3)


def test_the_secant_at_the_ground_gives_the_movement_there():
    """By statics, the forces at the ground are H, and H e + V times the sway above it."""
    found = stiffness_below(tube({"V": 5000}, {"H": 1500}, free_length=20))
    head, ground = found.result.head, found.result.ground
    forces = [1500, 1500 * 20 + 5000 * (head.deflection - ground.deflection)]
    assert found.matrices["secant"] @ [ground.deflection, ground.rotation] == approx(forces, rel=1e-3)


@pytest.mark.parametrize("e", [0, 6])
def test_the_depth_of_fixity_of_a_long_pile(e):
    """Hetényi's sway, e above ground, is ((1 + β e)³ + 1/2) / (3 EI β³), or ((1 + β e)³ + 2) / (12 EI β³) fixed."""
    found = depth_of_fixity(pf.solve(case({"H": 10}, free_length=e)))
    expected = np.cbrt((1 + BETA * e) ** 3 + np.array([0.5, 2])) / BETA - e
    assert (found.EI, found.free_head, found.fixed_head) == approx([EI, *expected], rel=1e-3)


@pytest.mark.parametrize("V", [-4000, 1, 1200])
def test_a_column_is_fixed_at_its_own_base_under_any_load(V):
    found = depth_of_fixity(pf.solve(cantilever({"V": V, "H": 1}, free_length=2)))
    assert (found.free_head, found.fixed_head) == approx((10, 10), rel=1e-3)


def test_the_command(tmp_path):
    pf.write_case(case({"H": 10}, free_length=6), file := tmp_path / "a.toml")
    line = json.loads(pilefe("stiffness", file, "--depth", 0, "--json").stdout)
    assert line["depth"] == 0 and np.array(line["stiffness"]["secant"]) == approx(hetenyi(), rel=1e-3)
    assert (
        "Depth of fixity" in pilefe("stiffness", file).stdout
        and pilefe("stiffness", file, "--depth", 40).exit_code == 2
    )


def test_springs_have_ten_points_and_one_is_where_the_pile_is():
    clay = case({"H": 200}, embedment=10, lateral=MatlockClay(su=30, eps50=0.01))
    found = pf.lumped_springs(clay, 0.5)
    assert {len(each.force) for each in found.springs} == {10} and found.difference < 0.01
    spring, y50 = found.springs[4], 0.025
    y = np.geomspace(abs(spring.moved) / 3, 1, 200)
    matlock = spring.force[-1] * np.minimum(0.5 * np.cbrt(y / y50), 1)
    assert np.interp(y, spring.movement, spring.force) == approx(matlock, rel=0.04)
    assert spring.secant * spring.moved == approx(spring.force[-1] * 0.5 * np.cbrt(spring.moved / y50), rel=1e-4)
    assert len(pf.lumped_springs(clay, 5, points=100).springs[1].force) > 20
    assert len(pf.lumped_springs(case({"H": 1}, lateral=ElasticPlastic(k=K, pu=100)), 20).springs[0].force) <= 4
