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


@pytest.mark.parametrize("side", ["front", "behind"])
@pytest.mark.parametrize(
    ("loads", "keys"),
    [
        ({"H": 100}, {"props": [{"depth": 0}]}),
        ({"H": 100}, {"props": [{"depth": -1}]}),
        ({"H": 100}, {"props": [{"depth": 0.3}]}),
        ({"H": 10, "M": -400}, {}),
        ({"H": 1, "V": 500}, {"tilt": -5}),
    ],
)
def test_a_slope_s_side_is_judged_by_the_movement_if_that_may_oppose_H(loads, keys, side):
    """In each of these the pile presses on the soil behind it, and the curve is for a pile that leaves the slope."""
    slope = {"slope": {"angle": 30, "crest_distance": 0.6, "side": side}}
    pile = case(loads, embedment=20, free_length=3, lateral=WedgeSand(phi=36, n_h=2e4), ground=slope, **keys)
    result = pf.solve(pile)
    assert result.profile_at(1).deflection < 0
    assert says(result, "moves the other way") == (side == "behind")


def test_a_push_the_wrong_way_for_a_slope_is_warned_of_after_it_is_taken_off():
    slope = {"slope": {"angle": 30, "crest_distance": 0.6, "side": "behind"}}
    keys = {"embedment": 20, "lateral": WedgeSand(phi=36, n_h=2e4), "ground": slope, "props": [{"depth": 15}]}
    assert says(pf.solve(case({"H": -200}, {"H": 0}, **keys)), "moves the other way")


def propped_group(depth, **keys):
    soil = [{"bottom": 15, "lateral": {"model": "linear", "k": 5e3}, "axial": {"model": "linear", "k": 5e4}}]
    pile = {"embedment": 15, "free_length": 3, "diameter": 0.6, "wall": 0.015, "E": 2.1e8}
    keys |= {"rows": [{"x": x, "head": "pinned"} for x in (-1.8, 0, 1.8)], "props": [{"depth": depth}]}
    return pf.solve(pf.Group(pile=pile, layers=soil, axial={"model": "springs"}, stages=[{"H": 500}], **keys))


@pytest.mark.parametrize("depth", [-1, 0])
def test_a_prop_turns_a_group_s_piles_against_H(depth):
    """So the row at -x leads. AASHTO's multipliers at three widths are 0.8, 0.4 and 0.3."""
    assert says(propped_group(depth), "the piles move the other way")
    in_space = propped_group(depth, analysis={"spatial": True})
    assert [pile.p_multiplier for pile in in_space.piles] == pytest.approx([0.8, 0.4, 0.3])


def test_one_row_on_springs_of_no_stiffness_is_refused_as_if_pinned():
    soil = [{"bottom": 15, "lateral": {"model": "linear", "k": 5e3}, "axial": {"model": "linear", "k": 5e4}}]
    pile, rows = {"embedment": 15, "diameter": 0.6, "E": 3e7}, [{"x": 0, "head": {"rotational_stiffness": 0}}]
    with pytest.raises(pf.InputError, match="cannot stop the cap from turning"):
        pf.Group(pile=pile, layers=soil, rows=rows, axial={"model": "springs"}, stages=[{"H": 50}])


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


@pytest.mark.parametrize("spatial", [None, True])
def test_a_push_back_leads_with_the_other_row_though_the_piles_are_still_on_the_first_side(spatial):
    lateral, axial = {"model": "elastic-plastic", "k": 2e4, "pu": [60, 450]}, {"model": "linear", "k": 5e4}
    soil = [{"bottom": 15, "lateral": lateral, "axial": axial, "hysteresis": "masing"}]
    group = pf.Group(
        pile={"embedment": 15, "diameter": 0.6, "wall": 0.0127, "E": 2.1e8},
        layers=soil,
        axial={"model": "springs"},
        rows=[{"x": x} for x in (-1.8, 0, 1.8)],
        stages=[{"H": -1500}, {"H": 0}, {"H": 400}],
        analysis={"spatial": spatial, "elements": 15},
    )
    result = pf.solve(group)
    assert result.head.deflection < 0 and not says(result, "multiplier")
    piles = result.piles if spatial else result.shares()
    assert [pile.p_multiplier for pile in piles] == pytest.approx([0.3, 0.4, 0.8])


@pytest.mark.parametrize(("duration", "warned"), [(None, True), (0.5, False)])
def test_a_stage_in_time_that_ends_before_the_peak(duration, warned):
    """The period is 0.3 s, so the head is furthest out about 0.075 s after the middle of a short blow."""
    blow = {"history": {"time": [0, 0.01, 0.02], "H": [0, 900, 0]}, "duration": duration, "time_step": 0.005}
    assert says(pf.solve(case(blow, head_mass=30, analysis={"elements": 20})), "still moving out") == warned
