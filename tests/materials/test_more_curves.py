"""Rock, loess, liquefied sand, drilled shafts and the Unified CPT method.

Unless a test names another source, its figures were worked out by hand from the published formulas.
"""

import numpy as np
import pytest
from common import case
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.materials import Site, Spring

SOCKET = m.RockSocketAxial(qu=8000, fc=30_000, w50=0.002, tip_w50=0.01)
CLAY = m.DrilledClayAxial(su=100, w50=0.002, tip_w50=0.01)


def p(curve, site, y):
    return Spring(curve, site)(np.array(y, float))[0]


def base(curve, site, w):
    return curve.companions(site)["tip"](np.array(w, float))[0]


def test_strong_rock():
    assert p(m.StrongRock(qu=20_000), Site(3, 1), [2e-4, 4e-4, 1.4e-3, 2.4e-3]) == approx([4000, 8000, 9000, 10_000])


def test_strong_rock_warns_where_it_breaks():
    def warnings(H):
        return pf.solve(case({"H": H}, embedment=12, EI=1.5e6, lateral=m.StrongRock(qu=20_000))).warnings

    assert not warnings(2000) and "taken to break" in warnings(9000)[0]


@pytest.mark.parametrize(("cycles", "expected"), [(1, [182.08, 566.03]), (10, [146.84, 456.48])])
def test_loess(cycles, expected):
    for depth, share in ((9, 1), (1.8, 1), (0.9, 0.75), (0, 0.5)):
        assert p(m.Loess(qc=2000, cycles=cycles), Site(depth, 0.9), [0.001, 0.01]) / share == approx(expected, abs=5e-3)


def test_hybrid_liquefied_sand():
    curve = m.HybridLiquefiedSand(su=5, eps50=0.05)
    assert p(curve, Site(3, 0.6, 27), [0.01, 0.05, 0.15]) == approx([1.335, 11.79, 17.01], rel=5e-4)


def test_a_drilled_shaft_in_sand():
    site, sand = Site(10, 1, 100), m.DrilledSandAxial(N60=30)
    assert p(sand, site, [0.002, 0.05]) / (np.pi * 72.52) == approx([0.5829, 0.9781], abs=1e-4)
    assert base(sand, site, 0.05) / (57.5 * 30 * np.pi / 4) == approx(0.9925, abs=1e-4)
    assert base(sand, site, 0.3) == base(sand, site, 0.1)
    for depth, stress, N60, friction in ((1, 10, 30, 12), (40, 400, 30, 100), (40, 900, 30, 200), (1, 10, 5, 4)):
        assert m.DrilledSandAxial(N60=N60).ultimate(Site(depth, 1, stress)) == approx(0.9781 * np.pi * friction, 1e-4)
    assert base(m.DrilledSandAxial(N60=80), Site(10, 2, 100), 0.1) == approx(0.9925 * 2875 * 0.635 * np.pi, 1e-4)


def test_a_drilled_shaft_in_clay():
    site = Site(10, 1, embedment=10)
    # OpenSeesPy's TzSimple1 of type 1
    assert p(CLAY, site, [0.001, 0.002, 0.006, 0.016]) / (55 * np.pi) == approx([0.2709, 0.5, 0.8943, 0.9814], abs=1e-4)
    # Its QzSimple1 has half its capacity at 1.1207 of its own z50, by the closed form of its parts in series.
    mobilised = base(CLAY, site, 0.01 / 1.1207 * np.array([0.5, 1, 1.1207, 3, 8])) / (900 * np.pi / 4)
    assert mobilised == approx([0.2519, 0.4555, 0.5, 0.8780, 0.9759], abs=1e-3)
    assert CLAY.replace(su=200).ultimate(site) == approx(0.5 * 200 * np.pi)
    assert base(CLAY, Site(1, 1, embedment=1), 0.01) == approx(7.2 * 100 * np.pi / 8)
    assert base(CLAY.replace(su=500), site, 0.01) == approx(3830 * np.pi / 8)


def test_a_rock_socket():
    site = Site(10, 1)
    assert p(SOCKET, site, 0.002) == approx(900.22 * np.pi / 2, 1e-5)
    assert SOCKET.replace(qu=90_000, C=0.5).ultimate(site) == approx(0.5 * 1743.27 * np.pi, 1e-5)
    assert base(SOCKET, site, [0.01, 0.03]) == approx(20_000 * np.pi / 4 * np.array([0.5, 0.75]))


def test_the_unified_cpt_method():
    """The capacities are within 0.1 % of OpenSeesPy's."""
    site, sand = Site(20, 2.44, 203.8, embedment=60), m.CPTSandAxial(qc=39_928, qp=50_000, bore=2.351)
    shares = p(sand, site, 0.0466 * np.array([0.5, 1, 3, -1, -2])) / (84.33 * np.pi * 2.44)
    assert shares == approx([0.75, 1, 1, -0.75 * 0.75, -0.75], abs=1e-4)
    assert base(sand, site, [0.0244, 0.244, 1]) == approx([35_676 / 1.9, 35_676, 35_676], rel=1e-4)


def driven(V, second, **keys):
    layers = [{"bottom": 19.7, "axial": m.CPTSandAxial(qc=10_000)}, {"bottom": 30, "axial": second}]
    layers = [layer | {"effective_unit_weight": 10, "lateral": m.Linear(k=1e4)} for layer in layers]
    return case({"V": V}, layers=layers, embedment=20, E=210e6, wall=0.02, axial={"model": "springs"}, **keys)


def test_a_driven_tube_takes_its_bore_and_the_mean_qc_round_its_tip():
    sand = m.CPTSandAxial(qc=[20_000, 30_300])
    by_hand = sand.replace(qp=(1.2 * 10_000 + 1.8 * 20_900) / 3, bore=0.96)
    found, expected = (pf.solve(driven(4000, each)) for each in (sand, by_hand))
    assert found.head.settlement == approx(expected.head.settlement, rel=1e-9) and not found.warnings
    assert "has no qc" in pf.solve(driven(1000, sand).replace(pile=found.case.pile.replace(embedment=29.5))).warnings[0]


@pytest.mark.parametrize(("V", "curve"), [(-1500, m.CPTSandAxial(qc=2e4)), (3000, SOCKET), (2000, CLAY)])
def test_the_axial_curves_agree_with_finite_differences(V, curve):
    assert pf.check(driven(V, curve)).agree


@pytest.mark.parametrize("curve", [m.StrongRock(qu=2e4), m.Loess(qc=2000), m.HybridLiquefiedSand(su=5, eps50=0.05)])
def test_the_lateral_curves_keep_their_promises(curve):
    pf.testing.check_material(curve)


@pytest.mark.parametrize("curve", [SOCKET, CLAY, m.DrilledSandAxial(N60=20), m.CPTSandAxial(qc=1e4)])
def test_the_axial_curves_keep_their_promises(curve):
    pf.testing.check_material(curve)
