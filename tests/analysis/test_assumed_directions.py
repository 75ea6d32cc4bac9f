"""Curves and models that hold for one direction, on piles that move the other way; and other input that misleads."""

import pytest
from common import case

import pilefe as pf
from pilefe.materials import APISand, WedgeSand

FRICTION = [
    {
        "bottom": 20,
        "effective_unit_weight": 10,
        "lateral": APISand(phi=35, k=2e4),
        "moment": {"model": "shaft-friction", "delta": 25},
    }
]


def says(result, words):
    return any(words in text for text in result.warnings)


@pytest.mark.parametrize("M", [0, -1500])
def test_a_slope_s_curve_on_a_pile_that_a_moment_pushes_the_other_way(M):
    slope = {"slope": {"angle": 30, "crest_distance": 0.6, "side": "behind"}}
    pile = case({"H": 20, "M": M}, embedment=20, lateral=WedgeSand(phi=36, n_h=2e4), ground=slope)
    assert says(pf.solve(pile), "moves the other way") == bool(M)


@pytest.mark.parametrize("props", [[], [{"depth": -3}]])
def test_friction_that_follows_the_load_on_a_pile_that_a_prop_turns(props):
    keys = {"embedment": 20, "free_length": 5, "layers": FRICTION, "axial": {"model": "friction"}, "props": props}
    assert says(pf.solve(case({"V": 500, "H": 100}, **keys)), "moves the other way") == bool(props)


@pytest.mark.parametrize("first", [1, 0.5])
def test_an_axial_table_that_does_not_start_from_the_whole_force(first):
    axial = {"model": "table", "depth": [0, 5], "fraction": [first, 0.2]}
    assert says(pf.solve(case({"V": 100, "H": 1}, axial=axial)), "jumps") == (first != 1)


def test_settling_soil_beside_a_tilted_pile_is_refused():
    soil = [{"bottom": 40, "lateral": {"model": "linear", "k": 1e4}, "axial": {"model": "linear", "k": 1e4}}]
    settles = {"soil_movement": {"depth": [0, 10], "settlement": [0.3, 0]}}
    with pytest.raises(pf.InputError, match="batter"):
        case(settles, tilt=5, EA=1e7, layers=soil, axial={"model": "springs"})
