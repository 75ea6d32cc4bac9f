"""Gaps: a loose pile stays where it was left, and crossing a gap is no limit under any control."""

import numpy as np
import pytest
from common import outcome, rigid
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.testing import check_material

GAP = {"hysteresis": "masing", "gap": True}
PLASTIC = m.ElasticPlastic(k=1e4, pu=100)


def in_clay(curve, *stages, elements=24, **pile):
    layer = {"bottom": 30, "effective_unit_weight": 8, "lateral": curve} | GAP
    return pf.Case(pile=pile, layers=[layer], stages=stages, analysis={"elements": elements})


def block(curve, *stages, head="fixed", **keys):
    """A rigid pile of 3 m."""
    return rigid(
        *stages, EI=1e10, head=head, layers=[{"bottom": 3, "effective_unit_weight": 8, "lateral": curve} | GAP | keys]
    )


def test_cycles_push_the_soil_below_the_gap_further():
    """By finite differences, in benchmarks/gap_cycles.py."""
    stages = pf.cycles(2, H=(200, -200), steps=20)
    result = pf.solve(in_clay(m.MatlockClay(su=30, eps50=0.01), *stages, embedment=15, diameter=0.8, EI=640e3))
    peaks = result.path.deflection[np.flatnonzero(np.diff(result.path.stage, append=-1))[1:]]
    assert 1e3 * peaks == approx([19.57, -19.58, 20.26, -20.27, 20.65], rel=4e-3)
    assert result.max_moment.value == approx(445.4, rel=4e-3)


@pytest.mark.parametrize("steps", [1, 7, 50])
@pytest.mark.parametrize(
    ("curve", "left"),
    [(m.MatlockClay(su=50), 3 / 4), (m.WelchReeseClay(su=50), 7 / 8)],
)
def test_a_rigid_pile_stays_where_the_soil_lets_go(curve, left, steps):
    """Masing's rule on p = yⁿ lets go at 1 - 2^(1 - 1/n) of the furthest movement, at every depth at once."""
    result = pf.solve(block(curve, {"H": 80}, {"H": 0, "steps": steps}, {"H": 0}, head="free"))
    assert result.head.deflection == approx(left * result.path.deflection.max(), rel=2e-3)


@pytest.mark.parametrize("curve", [m.JeanjeanClay(su=64), m.MatlockClay(su=29), m.MatlockClay(su=29, cyclic=True)])
def test_a_long_pile_springs_back_straight(curve):
    """Nothing pushes on it in its gap, and the gap closes to nothing at depth."""
    result = pf.solve(in_clay(curve, {"H": 150}, {"H": 0}, embedment=20, diameter=0.6, E=30e6))
    assert abs(result.head.deflection) < 1e-3 * result.path.deflection.max()


@pytest.mark.parametrize("control", ["load", "arc-length"])
def test_a_gap_is_crossed_at_no_load(control):
    """Pushed 40 mm, the soil lets go at 30 mm. The other side is met at 0, and gives 150 kN at 5 mm."""
    keys = {"control": control} if control == "arc-length" else {}
    result = pf.solve(block(PLASTIC, {"deflection": 0.04}, {"H": -150, "steps": 11} | keys, {"H": 150} | keys))
    back = result.path.stage == 2
    y, H = result.path.deflection[back], result.path.H[back]
    assert approx(3e4 * (np.maximum(y - 0.03, 0) + np.minimum(y, 0)), abs=0.01) == H
    assert np.abs(y - 0.03).min() < 1e-5 and np.abs(y).min() < 1e-4  # the path has both corners
    assert (y[-1], result.head.deflection) == approx((-0.005, 0.035), rel=1e-3)


def test_a_pile_is_driven_into_its_gap_and_loaded_from_there():
    stages = {"deflection": 0.04}, {"deflection": -0.04}, {"deflection": 0.007}, {"H": 0}, {"H": -60}
    path = pf.solve(block(PLASTIC, *stages)).path
    assert path.deflection[path.stage == 4] == approx(0.007, rel=1e-4)
    assert path.deflection[-1] == approx(-0.032, rel=1e-3)


def test_an_axial_load_tips_a_pile_across_its_gap():
    """The pile is unstable in its gap, falls to the far side, and there mirrors its first state."""
    result = pf.solve(block(m.Hyperbolic(k=1e4, pu=100), {"V": 300}, {"H": 70}, {"H": -70}, head="free"))
    assert result.head.deflection == approx(-result.path.deflection.max(), rel=5e-3)
    assert result.path.deflection[(result.path.stage == 3) & (result.path.H <= 0)].max() > 0  # it leant, at first


def test_the_strength_beyond_a_gap_is_still_a_limit():
    result = outcome(block(PLASTIC, {"deflection": 0.04}, {"H": -400}))
    assert (result.status, result.head.H) == ("limit", approx(-300, rel=1e-3))


def test_a_peak_on_the_far_side_is_found():
    softening = m.Table(y=[0.013, 0.03], p=[100, 50])
    assert pf.solve(block(softening, {"deflection": 0.05}, {"deflection": -0.05})).path.H.min() == approx(
        -300, rel=1e-3
    )


def test_drag_acts_within_the_gap():
    """Half-way back, the front has let go and the sides slide."""
    material, state, forces = m.Gapping(m.Spring(m.ElasticPlastic(k=10, pu=5)), drag=0.2), None, []
    for y in (0.3, 3, 1, -1, 1):
        p, _, state = material(np.full((1, 1, 1), float(y)), state)
        forces.append(p.item())
    assert forces == approx([3, 5, -1, -5, 1])
    check_material(m.Gapping(m.Spring(m.Hyperbolic(k=90, pu=2)), drag=0.3))


@pytest.mark.parametrize("keys", [{}, GAP])
@pytest.mark.filterwarnings("error")
def test_a_vertical_start_may_be_switched_off(keys):
    """By an independent collocation solution, without hysteresis, which a first loading hardly feels."""
    clay = {"effective_unit_weight": 8, "lateral": m.MatlockClay(su=40, eps50=0.01)} | keys
    layers = [clay | {"bottom": 1, "p_multiplier": 0}, clay | {"bottom": 10}]
    result = pf.solve(pf.Case(pile={"embedment": 10, "diameter": 0.6, "E": 30e6}, layers=layers, stages=[{"H": 50}]))
    assert (result.head.deflection, result.max_moment.value) == approx((0.0049178, 92.39), rel=3e-3)


def test_a_loose_pile_says_so_and_has_no_modes():
    """It let go at 30 mm on both sides."""
    loose = block(PLASTIC, {"deflection": 0.04}, {"deflection": -0.04}, {"H": 0})
    result = pf.solve(loose)
    assert result.head.deflection == approx(-0.03, rel=1e-3)
    assert ["loose in its gap" in text and "-0.03 to 0.03 m" in text for text in result.warnings] == [True]
    assert not pf.solve(block(PLASTIC, {"deflection": 0.04}, {"H": 0.5 * 300})).warnings
    for ask in (result.head_stiffness, lambda: pf.buckling(loose)):
        with pytest.raises(pf.InputError, match="loose in its gap"):
            ask()


def test_a_pile_that_springs_back_is_not_loose():
    result = pf.solve(in_clay(m.MatlockClay(su=29), {"H": 150}, {"H": 0}, embedment=20, diameter=0.6, E=30e6))
    assert not [text for text in result.warnings if "loose" in text or "so small" in text]


def test_a_layer_s_drag_holds_a_pile_in_its_gap():
    """Its sides slide at drag × 300 kN. Released, it unloads by its elastic 10 mm, and then the sides hold it."""
    table = pf.sweep(block(PLASTIC, {"deflection": 0.1}, {"deflection": 0.05}), {"layer.1.drag": [0, 0.1, 0.3]})
    assert table["head.H"] == approx([0, -30, -90], abs=0.01)
    released = pf.solve(block(PLASTIC, {"deflection": 0.1}, {"H": 0}, drag=0.2))
    assert (released.head.deflection, released.warnings) == (approx(0.09, rel=1e-3), [])
    with pytest.raises(pf.InputError, match=r"layer\.1\.drag: Drag acts only within a gap"):
        block(PLASTIC, {"H": 1}, gap=False, drag=0.2)


def test_a_battered_group_that_could_yield_comes_back_through_its_gaps():
    """It stays elastic, so the same group without a strength gives the answer."""

    def H(**strength):
        group = pf.Group(
            pile={"embedment": 10, "diameter": 0.6, "wall": 0.02, "E": 210e6} | strength,
            rows=[{"x": -1.5, "batter": -10, "head": "pinned"}, {"x": 1.5, "batter": 10, "head": "pinned"}],
            axial={"model": "springs"},
            layers=[{"bottom": 10, "lateral": PLASTIC, "axial": m.Linear(k=1e4)} | GAP],
            stages=[{"deflection": 0.05}, {"deflection": -0.01}],
            analysis={"elements": 16},
        )
        return pf.solve(group).head.H

    assert H(yield_stress=355e3) == approx(H(), rel=1e-3)


def test_the_estimate_covers_a_release_whose_last_step_of_load_moves_far():
    """Against the same mesh with eight times the steps. With equal steps of load, 10 and 20 agreed by luck."""
    soft = {"model": "jeanjean-clay", "su": [10.4, 12.4], "Gmax_over_su": 550}
    firm = {"model": "matlock-clay", "su": [28.5, 76.2], "eps50": 0.017}
    soil = {"effective_unit_weight": 10, "hysteresis": "masing"}
    layers = [
        soil | {"bottom": 8.66, "lateral": soft, "p_multiplier": 0},
        soil | {"bottom": 29.3, "lateral": soft, "gap": True},
        soil | {"bottom": 38.4, "lateral": firm},
    ]
    pile = {"embedment": 38.4, "diameter": 2.16, "wall": 0.0367, "E": 210e6}

    def released(steps):
        stages = [{"V": 21_700}, {"H": 417}, {"H": 0, "steps": steps}]
        return pf.solve(pf.Case(pile=pile, layers=layers, stages=stages, analysis={"elements": 12}))

    result, finer = released(20), released(160)
    largest = abs(result.earlier_moment.value)
    assert abs(result.max_moment.value - finer.max_moment.value) < result.error_estimate * largest


def the_play(result):
    [text] = [text for text in result.warnings if "loose in its gap" in text]
    return [float(end) for end in text.split("anywhere from ")[1].split(" m.")[0].split(" to ")]


@pytest.mark.parametrize("H", [376, 396])
def test_a_release_from_near_the_capacity_ends_loose(H):
    """Soil near the point of rotation keeps a trace of force, so the exact position at H = 0 is ill-conditioned."""
    pile = {"embedment": 6, "diameter": 1.2, "wall": 0.025, "E": 210e6, "free_length": 1}
    layer = {"bottom": 6, "lateral": m.Hyperbolic(k=2e4, pu=200)} | GAP
    result = pf.solve(pf.Case(pile=pile, layers=[layer], stages=[{"V": 0}, {"H": H}, {"H": 0}]))
    least, most = the_play(result)
    assert least <= result.head.deflection <= most < result.path.deflection.max() and result.elements < 300


def test_moving_soil_carries_a_loose_pile_along():
    """The gap runs from 0 to 40 mm, and its back pushes the pile for the soil's whole 100 mm."""
    moved = {"soil_movement": {"depth": [0, 3], "y": [0.1, 0.1]}}
    result = pf.solve(block(PLASTIC, {"deflection": 0.05}, {"H": 0}, moved))
    assert result.head.deflection == approx(0.1, rel=1e-3) and the_play(result) == [0.1, 0.14]
    assert len(result.warnings) == 1


def test_a_residual_deflection_that_slight_forces_decide_says_so():
    """On the rigid pile every depth lets go at once, so that residual deflection is clear."""
    pile = {"embedment": 6, "diameter": 1.2, "wall": 0.025, "E": 210e6, "free_length": 1}
    layer = {"bottom": 6, "lateral": m.Hyperbolic(k=2e4, pu=200)} | GAP
    unclear = pf.solve(pf.Case(pile=pile, layers=[layer], stages=[{"H": 376}, {"H": 0}, {"H": 100}]))
    clear = pf.solve(block(PLASTIC, {"deflection": 0.04}, {"H": 0}, {"H": 100}))
    assert any("residual deflection is uncertain" in text for text in unclear.warnings) and not clear.warnings


def test_no_step_of_deflection_takes_off_most_of_the_load():
    """The soil lets go within 1 mm, and an equal step is 5 mm. A step's share of the 300 kN is 15 kN."""
    soil = m.Table(y=[0.001, 0.02, 1], p=[100, 100, 99])
    path = pf.solve(block(soil, {"deflection": 0.1}, {"deflection": 0, "steps": 20})).path
    assert np.abs(np.diff(path.H))[path.stage[1:] == 2].max() < 300 / 2
