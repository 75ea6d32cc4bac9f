"""A group takes the loads and the analyses that one pile does, and gives the same verdicts."""

import pickle
from dataclasses import asdict

import numpy as np
import pytest
from common import outcome
from pytest import approx
from test_groups import EVEN, PAIR, SPRINGS, TUBE, group

import pilefe as pf
from pilefe.materials import APISand, ElasticPlastic, Hyperbolic, Linear, SlopeClay

LINEAR = pf.Layer(bottom=30, lateral=Linear(k=3e4), axial=Linear(k=2e4))
SPLAYED = [
    pf.Row(x=-2, piles=2, spacing=2, batter=-20, p_multiplier=0.5),
    pf.Row(x=0.4, head="pinned", p_multiplier=1, pile={"embedment": 9}),
    pf.Row(x=2.5, batter=14, head={"rotational_stiffness": 4e4}, p_multiplier=0.8, pile={"wall": 0.02}),
]


def legs(*stages, **keys):
    """Two columns 10 m long with no soil, so far apart and so stiff along their axes that the cap cannot turn."""
    pile = pf.Pile(embedment=10, diameter=0.5, EI=1e4, EA=1e9, tip="fixed", **keys)
    rows = [pf.Row(x=x, p_multiplier=1) for x in (-20, 20)]
    return group(rows, *stages, pile=pile, layers=[pf.Layer(bottom=10, lateral=Linear(k=0))])


def hinging(*stages):
    pile = pf.Pile(embedment=12, diameter=0.4, wall=0.01, E=210e6, yield_stress=250e3, tip="pinned", EA=1e9)
    rows = [pf.Row(x=x, p_multiplier=1) for x in (-50, 50)]  # so far apart that the axial forces are slight
    layer = pf.Layer(bottom=12, lateral=ElasticPlastic(k=1e6, pu=300))
    return group(rows, *stages, pile=pile, layers=[layer], analysis={"tolerance": 0.01})


def test_piles_that_yield_are_named_as_the_cause():
    """Broms: with hinges at the head and 2 √(Mp / pu) below it, a pile in plastic soil carries 2 √(pu Mp)."""
    with pytest.raises(pf.NotReached, match=r"plastic hinges form at .* in rows 1 and 2.*Rows 1 and 2 have") as caught:
        pf.solve(hinging({"H": 2000}))
    result, plastic = caught.value.result, 250e3 * (0.4**3 - 0.38**3) / 6
    assert result.status == "limit" and abs(result.head.H / (4 * np.sqrt(300 * plastic)) - 1) < 0.01
    assert sorted(hinge.row for hinge in result.hinges) == [1, 1, 2, 2] and result.first_yield.depth == 0
    assert [hinge.depth for hinge in result.hinges] == approx([0, 0, *[2 * np.sqrt(plastic / 300)] * 2], abs=0.15)


def test_too_much_V_squashes_the_piles():
    result = outcome(hinging({"V": 9000}))
    assert result.status == "limit" and "the axial force exhausts the section" in result.message
    assert approx(2 * 250e3 * np.pi * 0.01 * 0.39, rel=0.01) == result.head.V


@pytest.mark.parametrize("later", [{"M": -1}, {"V": 3001}, {"point_load": {"depth": 1, "H": -0.1}}])
def test_the_load_that_is_held_decides_which_row_leads(later):
    """By an independent model of fine beams, with AASHTO's multipliers for a push along +H."""
    layer = pf.Layer(
        bottom=20, effective_unit_weight=10, lateral=APISand(phi=34, k=2e4), axial=Hyperbolic(k=6e4, pu=[40, 300])
    )
    pile, rows = pf.Pile(embedment=20, diameter=1, wall=0.02, E=210e6), [{"x": -3, "batter": -12}, {"x": 0}, {"x": 3}]
    result = pf.solve(group(rows, {"V": 3000}, {"H": 2000}, later, pile=pile, layers=[layer]))
    found = result.head.deflection, result.shares()[0].shear, result.shares()[2].shear
    assert found == approx((0.011189, 492.32, 894.76), rel=5e-3)


def test_a_slight_opposite_H_does_not_outweigh_a_held_moment():
    result = pf.solve(group(PAIR, {"M": 300}, {"H": -0.1}, analysis={"elements": 6}))
    assert [share.p_multiplier for share in result.shares()] == approx([0.4, 0.8])


def test_unlike_rows_follow_the_stiffness_method():
    """Hetényi's head stiffness, in series with the joint's spring, and √(k EA) tanh λL for each row's own length."""
    rows = [
        pf.Row(x=-2, p_multiplier=1, pile={"EI": 5e4, "embedment": 20}),
        pf.Row(x=1, piles=2, spacing=2, p_multiplier=1, head={"rotational_stiffness": 6e4}, pile={"EA": 9e6}),
    ]
    stiffness = np.zeros((3, 3))
    for row, EI, EA, length, joint in ((rows[0], 5e4, 4e6, 20, np.inf), (rows[1], 2e5, 9e6, 30, 6e4)):
        beta, own = (3e4 / 4 / EI) ** 0.25, np.zeros((3, 3))
        flexibility = 2 * beta / 3e4 * np.array([[1, beta], [beta, 2 * beta**2]]) + [[0, 0], [0, 1 / joint]]
        own[::2, ::2], own[1, 1] = np.linalg.inv(flexibility), np.sqrt(2e4 * EA) * np.tanh(np.sqrt(2e4 / EA) * length)
        turn = np.array([[1, 0, 0], [0, 1, row.x], [0, 0, 1]])
        stiffness += row.piles * turn.T @ own @ turn
    pile = pf.Pile(embedment=30, diameter=0.6, EI=2e5, EA=4e6)
    result = pf.solve(group(rows, {"H": 0.1}, pile=pile, layers=[LINEAR]))
    assert result.head_stiffness() == approx(stiffness, rel=1e-3, abs=1)
    assert result.profile(1).depth[-1] == 20 and result.pile(2).profile.depth[-1] == 30


def test_loads_along_battered_piles_obey_reciprocity():
    """Betti: they move the cap by the work that they do on the movements under a unit H."""
    keys = {"pile": TUBE.replace(unit_weight=0), "layers": [LINEAR], "analysis": {"elements": 60}}
    pushed, depth = pf.solve(group(SPLAYED, {"H": 1e-3}, **keys)), np.linspace(1, 5, 401)
    moved = 0
    for number, row in enumerate(SPLAYED, 1):
        profile, batter = pushed.profile(number, depth=depth), np.radians(row.batter)
        moved += row.piles * (np.cos(batter) * profile.deflection + np.sin(batter) * profile.settlement)
    point = pf.solve(group(SPLAYED, {"point_load": {"depth": 1, "H": 1e-3}}, **keys))
    line = pf.solve(group(SPLAYED, {"line_load": {"top": 1, "bottom": 5, "q": 1e-3}}, **keys))
    assert (point.head.deflection, line.head.deflection) == approx((moved[0], np.trapezoid(moved, depth)), rel=1e-3)
    for result in (point, line):
        assert max(asdict(result.balance).values()) < 1e-6
        assert abs(result.profile(1).axial_force[-1]) < 1e-6 * np.abs(result.profile(1).axial_force).max()


def test_soil_that_moves_as_one_carries_a_battered_group_along():
    stage = {"soil_movement": {"depth": [0, 12], "y": [0.05, 0.05]}}
    result = pf.solve(group(SPLAYED, stage, pile=TUBE.replace(unit_weight=0), analysis={"elements": 10}))
    assert (result.head.deflection, result.head.settlement, result.head.rotation) == approx((0.05, 0, 0), abs=1e-8)
    assert abs(result.max_moment.value) < 1e-4


def test_each_row_has_its_own_distance_to_the_crest():
    keys = {
        "pile": TUBE,
        "layers": [EVEN.replace(effective_unit_weight=8, lateral=SlopeClay(su=50, E50=14e3, adhesion=1))],
    }
    keys |= {"axial": SPRINGS, "stages": [{"H": 200}], "analysis": {"elements": 12}}
    rows = [pf.Row(x=x, p_multiplier=1) for x in (-2, 1)]
    capped = pf.solve(pf.Group(**keys, rows=rows, ground={"slope": {"angle": 30, "crest_distance": 1.5}}))
    for number, distance in ((1, 3.5), (2, 0.5)):
        head = capped.pile(number).head
        loads = {"stages": [{"H": head.H, "M": head.M, "V": head.V}]}
        alone = pf.solve(pf.Case(**keys | loads, ground={"slope": {"angle": 30, "crest_distance": distance}}))
        assert asdict(alone.head) == approx(asdict(head), rel=1e-4)


def test_buckling_and_vibration_of_a_sway_frame():
    """Each leg buckles at π² EI / L² (Euler), and has a stiffness of 12 EI / L³."""
    assert pf.buckling(legs({"V": 1}), count=1).values == approx([2 * np.pi**2 * 1e4 / 100], rel=1e-3)
    modes = pf.vibration(legs({"V": 0}, head_mass=5), count=1)
    assert modes.values == approx([np.sqrt(120 / 5) / (2 * np.pi)], rel=1e-3)
    assert modes.shapes[0, :, 0] == approx([1, 1]) and any("carries 10 t" in text for text in modes.result.warnings)


def test_capacity_at_a_criterion_and_at_the_peak():
    """12 EI / L³ for each leg; and for short piles that the cap holds upright, Broms' pu L times each multiplier."""
    assert approx(24, rel=1e-3) == pf.capacity(legs({"H": 1}), deflection=0.1).H
    assert approx(-6, rel=1e-3) == pf.capacity(legs({"H": -1}, free_length=10), deflection=0.1, at="ground").H
    rows = [pf.Row(x=-20, p_multiplier=0.5, reversed_p_multiplier=1), pf.Row(x=20, piles=2, spacing=3, p_multiplier=1)]
    layer = pf.Layer(bottom=3, lateral=ElasticPlastic(k=1e4, pu=100), axial=Linear(k=1e7))
    short = {"pile": pf.Pile(embedment=3, diameter=1, EI=1e7, EA=1e9), "layers": [layer]}
    found = [pf.capacity(group(rows, {"H": way}, **short)) for way in (1, -1)]
    assert [each.H for each in found] == approx([750, -900], rel=2e-3) and found[0].governed_by == "peak"


def test_the_secant_stiffness_gives_the_loads():
    stages = {"V": 900}, {"H": 300, "M": 200}
    result = pf.solve(group(SPLAYED, *stages, pile=TUBE.replace(unit_weight=0), analysis={"elements": 10}))
    moved = [result.head.deflection, result.head.settlement, result.head.rotation]
    assert result.head_stiffness(secant=True) @ moved == approx([300, 900, 200], rel=1e-5)
    assert (result.head_stiffness() @ moved)[0] < 280


def test_a_group_is_pickled_whole():
    layers, analysis = [EVEN.replace(hysteresis="masing")], {"elements": 6}
    stages = {"H": 300, "steps": 2}, {"H": -100, "steps": 2}
    result = pf.solve(group([*PAIR, pf.Row(x=3, pile={"EI": 1e5})], *stages, layers=layers, analysis=analysis))
    copy = pickle.loads(pickle.dumps(result))
    assert (
        copy.case == result.case and copy.summary() == result.summary() and copy.shares(step=1) == result.shares(step=1)
    )
    assert copy.warnings == result.warnings and copy.head_stiffness() == approx(result.head_stiffness())
    for depth in (None, [0.33, 4.1]):
        np.testing.assert_allclose(*(each.profile(2, depth=depth, step=3).moment for each in (copy, result)), 1e-9)
    with pytest.raises(pf.InputError, match="one pile within a group"):
        pf.solve(result.pile(1))


def test_a_fit_finds_the_soil_under_a_group():
    """Two fixed heads of Hetényi's long pile have a stiffness of 2 k / β."""
    pile, rows = pf.Pile(embedment=30, diameter=0.6, EI=2e5, EA=1e9), [pf.Row(x=x, p_multiplier=1) for x in (-99, 99)]
    H = np.array([10, 20, 30, 40.0])
    deflection = H * (2e4 / 8e5) ** 0.25 / 4e4 * [1.001, 0.999, 0.999, 1.001]
    found = pf.fit(group(rows, {"H": 1}, pile=pile, layers=[LINEAR]), "layer.1.lateral.k", H=H, deflection=deflection)
    assert found.case.layers[0].lateral.k == approx(2e4, rel=3e-3)


def test_each_pile_of_a_long_history_has_its_whole_path():
    """By statics the piles share H, and the work too if the cap cannot turn. Their weight adds a stage 0."""
    layer = pf.Layer(bottom=12, lateral=Hyperbolic(k=1e4, pu=100), hysteresis="masing")
    pile = pf.Pile(embedment=12, diameter=0.5, EI=1e5, EA=1e9, tip="pinned", weight=0.01)
    rows, cycles = [pf.Row(x=x, p_multiplier=1) for x in (-50, 50)], pf.cycles(2, H=(400, -400), steps=6)
    analysis = {"elements": 4, "keep": [2], "newton_tolerance": 1e-10}  # so that the balance is exact
    result = pf.solve(group(rows, *cycles, pile=pile, layers=[layer], analysis=analysis))
    assert len(result.kept_steps) < len(result.path.H)
    for each in (result, pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))):
        left, right = each.pile(1), each.pile(2)
        assert approx(result.path.H, abs=1e-4) == left.path.H + right.path.H
        assert left.loops[1].energy + right.loops[1].energy == approx(result.loops[1].energy, rel=1e-3)


def test_splayed_piles_that_are_pulled_out_say_what_friction_carries():
    """Each has 10 kN/m over 5 m / cos(batter), so the vertical part of their friction is 2 × 50 kN."""
    layer = pf.Layer(bottom=5, lateral=ElasticPlastic(k=1e4, pu=100), axial=ElasticPlastic(k=1e4, pu=10))
    rows = [pf.Row(x=way, batter=15 * way, p_multiplier=1) for way in (-1, 1)]
    pile = pf.Pile(embedment=5, diameter=0.5, EI=1e7, EA=1e8)
    result = outcome(group(rows, {"V": -900}, pile=pile, layers=[layer], analysis={"elements": 4}))
    assert approx(-100 - 2 * 500 * np.tan(np.radians(15)), rel=1e-3) == result.head.V
    assert "Along their axes the piles carry only V = -100 kN" in result.message


def test_the_mesh_of_a_group_that_is_carried_along_settles():
    """A rigid translation of weightless piles, so their forces are only round-off."""
    stage = {"soil_movement": {"depth": [0, 12], "y": [0.05, 0.05]}}
    result = pf.solve(group(SPLAYED, stage, pile=TUBE.replace(unit_weight=0)))
    assert result.head.deflection == approx(0.05) and abs(result.max_moment.value) < 1e-3 and result.elements < 300


SAND = pf.Layer(bottom=30, effective_unit_weight=10, lateral=APISand(phi=34, k=18_000), axial=Linear(k=6e4))
ONE_PINNED = [pf.Row(x=-1, head="pinned"), pf.Row(x=1), pf.Row(x=3)]
ONE_LEANING = [pf.Row(x=-1), pf.Row(x=1, batter=15)]


def in_sand(rows, *stages, **keys):
    return group(rows, *stages, layers=[SAND], **keys)


def test_a_capacity_at_the_ground_is_that_of_the_row_that_meets_the_criterion_first():
    H = pf.capacity(in_sand(ONE_PINNED, {"H": 100}), rotation=0.3, at="ground").H
    result = pf.solve(in_sand(ONE_PINNED, {"H": H}))
    turns = [np.degrees(abs(result.pile(row).ground.rotation)) for row in (1, 2, 3)]
    assert max(turns) == approx(0.3, rel=2e-3) and turns[0] > 1.2 * turns[1]


def test_a_length_study_at_the_ground_holds_every_row_to_the_limit():
    case = in_sand(ONE_PINNED, {"H": 600}, analysis={"elements": 12})
    found = pf.length_study(case, rotation=0.3, at="ground", shortest=3, longest=12, points=3).shortest
    result = pf.solve(case.replace(pile=case.pile.replace(embedment=found.embedment)))
    assert max(np.degrees(abs(result.pile(row).ground.rotation)) for row in (1, 2, 3)) == approx(0.3, rel=5e-3)


@pytest.mark.parametrize(
    "stages",
    [
        [{"deflection": -0.03, "H": 1, "M": 2}],
        [{"deflection": 0.03, "H": -1, "M": -2}],
        [{"deflection": 0.02}, {"M": 300}],
        [{"deflection": 0.02}, {"Hy": 100}],
        [{"deflection": 0.02, "H": 1, "M": 5}, {"deflection": 0.04}],
        [{"deflection": 0.02, "H": 1, "M": 5}, {"H": 200}],
        [{"M": 200}, {"deflection": 0.03}, {"V": 100}],
    ],
)
def test_the_capacity_at_a_case_s_own_deflection_is_the_loads_that_it_ends_with(stages):
    """The soil has no memory, so the way there does not matter."""
    case = pf.Case(pile=TUBE, layers=[SAND.replace(axial=None)], stages=stages)
    head = pf.solve(case).head
    found = pf.capacity(case, deflection=np.hypot(head.deflection, getattr(head, "deflection_y", 0)))
    for name in ("H", "M", "Hy"):
        assert getattr(found, name, 0) == approx(getattr(head, name, 0), rel=2e-3, abs=1e-6)


@pytest.mark.parametrize(("H", "warns"), [(-300, True), (300, False)])
def test_a_capacity_after_unloading_says_that_it_pushes_another_way(H, warns):
    found = pf.capacity(in_sand(ONE_LEANING, {"V": 2000}, {"H": H}, {"H": 0}), deflection=0.03)
    assert found.H > 0 and any("positive direction" in text for text in found.result.warnings) == warns


def test_studies_do_not_hide_the_moment_of_an_earlier_step():
    case = pf.Case(pile=TUBE, layers=[SAND.replace(axial=None)], stages=[{"H": 300}, {"H": 50}])
    storm = pf.solve(case.replace(stages=[{"H": 300}])).max_moment.value
    assert pf.length_study(case, shortest=10, longest=12, points=2).trials[-1].max_moment == approx(storm, rel=2e-3)
    load_cases = [{"name": "Service", "stages": [{"H": 100}]}, {"name": "Storm", "stages": case.stages}]
    found = pf.solve_load_cases(case.replace(stages=[], load_cases=load_cases))
    assert found.message.endswith("At an earlier step, 'Storm' has a larger moment.")


def test_the_secant_matrix_of_a_group_that_can_yield_gives_its_loads():
    pile = TUBE.replace(yield_stress=355e3, unit_weight=0)
    result = pf.solve(in_sand(ONE_LEANING, {"V": 2000}, {"H": 500, "M": 500}, pile=pile))
    moved = [result.head.deflection, result.head.settlement, result.head.rotation]
    assert result.head_stiffness(secant=True) @ moved == approx([500, 2000, 500], rel=1e-4)


CLAY = pf.Layer(bottom=30, lateral=Linear(k=2e4), axial=ElasticPlastic(k=1e5, pu=30))
BEARING = pf.Axial(model="springs", tip=Linear(k=1e7))


@pytest.mark.parametrize("spatial", [{}, {"spatial": True}])
def test_battered_rows_meet_the_soil_where_scour_leaves_it(spatial):
    """The same piles with a longer free length are the reference."""
    rows, keys = [pf.Row(x=-1.5, batter=5), pf.Row(x=1.5, batter=-5)], {"layers": [CLAY], "analysis": spatial}
    scoured = pf.solve(group(rows, {"H": 100}, ground={"scour": 4}, **keys))
    standing = pf.solve(group(rows, {"H": 100}, pile=TUBE.replace(embedment=8, free_length=5), **keys))
    assert [each.p_multiplier for each in scoured.shares()] == approx([each.p_multiplier for each in standing.shares()])
    assert scoured.head.deflection == approx(standing.head.deflection, rel=2e-3)


@pytest.mark.parametrize("spatial", [{}, {"spatial": True}])
def test_the_drag_on_a_battered_pile_is_friction_alone(spatial):
    """All the friction above the neutral plane is at its strength, but for a little beside that plane."""
    rows = [pf.Row(x=-3, batter=-15, p_multiplier=1), pf.Row(x=3, batter=15, p_multiplier=1)]
    settles = {"soil_movement": {"depth": [0, 6, 6.01], "settlement": [0.05, 0.05, 0]}}
    keys = {"layers": [CLAY], "axial": BEARING, "analysis": spatial, "pile": TUBE.replace(free_length=4)}
    result = pf.solve(group(rows, {"line_load": {"top": -4, "bottom": 0, "q": 30}}, settles, **keys))
    for row in (1, 2):
        assert result.pile(row).downdrag.drag_load == approx(30 * 6 / np.cos(np.radians(15)), rel=0.01)


@pytest.mark.parametrize("heave", [0.049, 0.06])
def test_a_little_heave_at_the_top_does_not_hide_the_downdrag(heave):
    moves = {"depth": [0, 1, 1.01, 7, 7.01], "settlement": [-heave, -heave, 0.05, 0.05, 0]}
    case = pf.Case(pile=TUBE, layers=[CLAY], axial=BEARING, stages=[{"V": 300}, {"soil_movement": moves}])
    assert pf.solve(case).downdrag.drag_load == approx(30 * (6 - 1), rel=0.01)


@pytest.mark.parametrize(("M", "warns"), [(600, True), (10, False)])
def test_a_drilled_shaft_that_a_moment_pulls_is_warned_of(M, warns):
    layer = SAND.replace(axial={"model": "drilled-sand-axial", "N60": 30})
    result = pf.solve(group(PAIR, {"V": 100, "M": M}, layers=[layer]))
    assert (min(share.axial_force for share in result.shares()) < 0) == warns
    assert any("for compression" in text for text in result.warnings) == warns
