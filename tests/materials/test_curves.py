import numpy as np
import pytest
from common import case
from pytest import approx

import pilefe as pf
from pilefe.discretise.mesh import Mesher
from pilefe.materials import (
    APIClay,
    APISand,
    Curve,
    ElasticPlastic,
    Hyperbolic,
    Linear,
    PowerLaw,
    Site,
    Spring,
    Table,
    parameter,
)


def p(curve, depth, y, D=1.0, gamma=10.0):
    return Spring(curve, Site(depth, D, gamma * depth))(np.array(y))[0]


@pytest.mark.parametrize(
    ("phi", "gamma", "D", "k", "cyclic", "depth", "y", "expected"),
    [  # openpile 1.0.3 gives these
        (35, 10, 1, 22000, False, 1, 0.002, 42.61722),
        (35, 10, 1, 22000, False, 1, 0.05, 140.5718),
        (35, 10, 1, 22000, True, 1, 0.002, 37.03935),
        (35, 10, 1, 22000, False, 5, 0.01, 716.2759),
        (30, 9, 0.6, 8700, False, 12, 0.02, 1419.959),
        (30, 9, 0.6, 8700, True, 3, 0.005, 111.2908),
        (40, 10, 2, 45000, False, 3, 0.004, 507.4089),
        (25, 8, 2, 5400, True, 30, 0.1, 6663.107),
    ],
)
def test_api_sand(phi, gamma, D, k, cyclic, depth, y, expected):
    assert p(APISand(phi=phi, k=k, cyclic=cyclic), depth, [y, -y], D, gamma) == approx([expected, -expected], rel=1e-6)


@pytest.mark.parametrize(
    ("cyclic", "depth", "y", "expected"),
    [  # by hand from the table of API RP 2GEO, with pu = 116 and 225 kN/m, y50 = 0.05 m and z_r = 7.317 m
        (False, 2, 0.005, 26.68),
        (False, 2, 0.015, 38.28),
        (False, 2, 0.05, 58),
        (False, 2, 0.1, 70.76),
        (False, 10, 0.275, 193.5),
        (False, 10, 0.5, 225),
        (True, 2, 0.45, 53.1744),
        (True, 2, 0.78, 22.8288),
        (True, 10, 0.6, 162),
    ],
)
def test_api_clay(cyclic, depth, y, expected):
    assert p(APIClay(su=25, eps50=0.02, cyclic=cyclic), depth, y, gamma=8) == approx(expected, rel=1e-6)


def test_cyclic_clay_finds_where_its_two_resistances_cross():
    """With su = 10 + 2 z, 10 z + 0.5 su z = 6 su is z² + 3 z - 60 = 0."""
    soil = Mesher(case({"H": 1}, embedment=20, lateral=APIClay(su=[10, 50], eps50=0.01, cyclic=True))).soil
    ((*_, curve, site),) = soil.curves("lateral", np.array([[[2.0]]]))
    residual = 0.72 * (3 * 14 + 20 + 14) * 2 / np.roots([1, 3, -60]).max()
    assert Spring(curve, site)(np.ones((1, 1, 1)))[0].item() == approx(residual, rel=1e-8)


def test_the_simple_curves_are_their_formulas():
    assert p(Linear(k=300), 2, 0.1) == approx(30)
    assert p(PowerLaw(m=100, n=0.5, z0=1), 3, 0.1, D=2) == approx(100 * 2 * 2 * 0.1)
    assert p(ElasticPlastic(k=300, pu=20), 2, [0.05, 1]) == approx([15, 20])
    assert p(Hyperbolic(k=300, pu=20), 2, 0.1) == approx(12)
    for table in (Table(y=[0, 0.1, 0.3], p=[0, 10, 6]), Table(y=[0.1, 0.3], p=[10, 6])):
        assert p(table, 2, [0.02, 0.07, -0.2, 9]) == approx([2, 7, -8, 6])


CURVES = [
    Linear(k=300),
    PowerLaw(m=100, n=0.5),
    ElasticPlastic(k=300, pu=20),
    Hyperbolic(k=300, pu=20),
    Table(y=[0.01, 0.3], p=[10, 6]),
    *(APISand(phi=33, k=9000, cyclic=cyclic) for cyclic in (False, True)),
    *(APIClay(su=30, eps50=0.01, cyclic=cyclic) for cyclic in (False, True)),
]


@pytest.mark.parametrize("curve", CURVES, ids=lambda curve: curve.name)
def test_slopes_against_differences_and_promises(curve):
    site = Site(np.array([[0.3], [2], [15]]), 0.8, np.array([[3.0], [20], [150]]))
    spring, y = Spring(curve, site), np.geomspace(1.1e-5, 1.7, 60) * np.ones((3, 1))
    reaction, slope, _ = spring(y)
    assert slope == approx((spring(y * (1 + 1e-6))[0] - spring(y * (1 - 1e-6))[0]) / (2e-6 * y), rel=1e-5, abs=1e-3)
    assert curve.concave == bool((np.diff(slope) <= 1e-9).all())
    assert (reaction <= curve.ultimate(site) * (1 + 1e-12)).all()


@pytest.mark.parametrize(
    "curve",
    [
        ElasticPlastic(k=[0, 1e5], pu=[0, 900]),
        Hyperbolic(k=1e4, pu=[0, 900]),
        APISand(phi=33, k=[0, 9e3]),
        APIClay(su=[0, 60], eps50=0.01, cyclic=True),
    ],
    ids=lambda curve: curve.name,
)
def test_strength_and_stiffness_may_start_from_zero(curve):
    profile = pf.solve(case({"H": 20}, lateral=curve)).profile
    assert profile.soil_reaction[0] == approx(0, abs=1e-6)
    assert np.trapezoid(profile.soil_reaction, profile.depth) == approx(20, rel=0.02)
    assert profile.mobilised.max() <= 1


def test_a_curve_may_give_p_alone():
    class Bare(Curve):
        k: float = parameter("kPa")

        def backbone(self, site):
            return lambda y: y / (1 / self.k + y / 50)

    ours, built_in = (pf.solve(case({"H": 150}, lateral=curve)) for curve in (Bare(k=1e4), Hyperbolic(k=1e4, pu=50)))
    assert ours.head.deflection == approx(built_in.head.deflection, rel=1e-6)
    assert ours.profile.mobilised[0] == approx(built_in.profile.mobilised[0], rel=1e-4)


def test_a_curve_that_starts_slack_takes_up_its_gap():
    problem = case({"H": 150}, embedment=3, EI=1e9, head="fixed", lateral=Table(y=[0.01, 0.02], p=[0, 100]))
    assert pf.solve(problem).head.deflection == approx(0.015, rel=1e-4)


def test_overburden_by_hand():
    layers = [
        {"bottom": 3, "unit_weight": 18, "lateral": Linear(k=1)},
        {"bottom": 5, "effective_unit_weight": [6, 10], "lateral": Linear(k=1)},
        {"bottom": 40, "unit_weight": 20, "lateral": Linear(k=1)},
    ]
    soil = Mesher(case({"H": 1}, layers=layers, ground={"water_table": 1, "surcharge": 7})).soil
    at_3 = 7 + 54 - 2 * 9.81
    assert soil.stress(np.array([[0, 1, 3, 4, 5, 6.0]]))[0] == approx([7, 25, at_3, at_3 + 7, at_3 + 16, at_3 + 26.19])
    flooded = Mesher(case({"H": 1}, layers=layers, ground={"water_table": -30})).soil
    assert flooded.stress(np.array([[2.0]])).item() == approx(2 * 8.19)
