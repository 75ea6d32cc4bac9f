"""What curves see where two features of a site meet. The expected values are from the published formulas, by hand."""

import numpy as np
import pytest
from common import case
from pytest import approx

import pilefe as pf
from pilefe.case.shaft import Shaft
from pilefe.materials import APISand, ElasticPlastic, HybridLiquefiedSand, LiquefiedSand, MatlockClay, WelchReeseClay
from pilefe.soil.layers import Soil

SAND = APISand(phi=35, k=2e4)


def layers(*rows):
    return [{"bottom": bottom, "effective_unit_weight": weight, "lateral": curve} for bottom, weight, curve in rows]


def soil(*rows, **keys):
    made = case({"H": 1}, embedment=20, layers=layers(*rows), **keys)
    return Soil(made, Shaft(made.pile))


def p(ground, depth, y):
    [(_, _, curve, site)] = ground.curves("lateral", np.reshape(depth, (1, -1, 1)))
    return pf.materials.Spring(curve, site)(np.full(site.depth.shape, y))[0].ravel()


def test_a_scour_hole_never_adds_overburden():
    rows, depth = ((6, 4, SAND), (20, 11, SAND)), np.array([[3.0, 6.5, 12]])
    assert soil(*rows, diameter=3, ground={"scour": {"local_depth": 0.01}}).stress(depth)[0] == approx([12, 29.5, 90])


def test_a_liquefied_sand_s_strength_is_no_part_of_a_clay_s_mean():
    ground = soil((3, 8, HybridLiquefiedSand(su=5, eps50=0.05)), (20, 8, WelchReeseClay(su=150, eps50=0.005)))
    assert p(ground, [3.1], 1.0) == approx(3 * 150 + 8 * 3.1 + 0.5 * 150 * 3.1)


@pytest.mark.parametrize("layering", [None, "georgiadis"])
def test_one_layer_of_cyclic_clay_under_a_surcharge(layering):
    """The wedge meets flow round the pile where 40 + 8 z + 0.5 su z = 6 su."""
    clay, z = MatlockClay(su=30, eps50=0.01, cyclic=True), np.array([0.25, 1])
    ground = soil((20, 8, clay), ground={"surcharge": 40, "layering": layering})
    assert p(ground, z, 1.0) == approx(0.72 * (130 + 23 * z) * z / (140 / 23))


def test_the_depth_of_transition_is_found_just_above_a_stronger_clay():
    soft, stiff = (MatlockClay(su=su, eps50=0.01, cyclic=True) for su in (10, 90))
    z = np.linspace(0.5, 3, 11)
    assert p(soil((5, 8, soft), (20, 8, stiff)), z, 1.0) == approx(0.72 * (30 + 13 * z) * z / (60 / 13))


@pytest.mark.parametrize("pu", [0, 1e-9])
def test_a_layer_with_no_resistance_adds_no_equivalent_depth(pu):
    ground = soil((3, 8, ElasticPlastic(k=1e4, pu=pu)), (20, 8, SAND), ground={"layering": "georgiadis"})
    assert ground.depth_shifts[0, 1] == approx(-3, abs=1e-3)


def test_a_taper_is_not_extended_above_a_buried_head():
    pile = pf.Pile(embedment=20, free_length=-2, diameter=1, E=3e7, section=[{"bottom": 2.3, "diameter": [0.8, 1]}])
    assert Shaft(pile)("width", np.array([[0, 2, 2.15]]))[0] == approx([0.8, 0.8, 0.9])


@pytest.mark.parametrize("axial", [{"model": "api-clay-axial", "su": 60}, {"model": "drilled-sand-axial", "N60": 20}])
def test_a_rectangle_settles_alike_whichever_side_faces_H(axial):
    keys = {"layers": [layers((40, 8, SAND))[0] | {"axial": axial}], "axial": {"model": "springs"}, "E": 3e7}
    one, other = (
        pf.solve(case({"V": 1000}, embedment=15, shape="rectangle", diameter=a, height=b, **keys)).head.settlement
        for a, b in ((0.4, 1.2), (1.2, 0.4))
    )
    assert one == approx(other, rel=1e-3)


def test_a_caution_names_the_layer_that_it_is_about():
    rows = (2, 8, LiquefiedSand()), (7, 8, SAND), (9, 8, LiquefiedSand()), (20, 8, SAND)
    [warning] = pf.solve(case({"H": 100}, embedment=20, layers=layers(*rows))).warnings
    assert warning.startswith("layer.3.lateral: The curve was measured to a depth of 6 m")
