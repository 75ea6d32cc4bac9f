"""The standard curves beside a slope."""

import numpy as np
import pytest
from common import case
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.io.springs import sample_springs
from pilefe.materials import Site, Spring
from pilefe.materials.hysteresis.rule import RuleMaterial
from pilefe.materials.law import follow

SAND, CLAY = m.APISand(phi=35, k=30_000), m.APIClay(su=60, eps50=0.007)
WITH_A_WEDGE = [
    SAND,
    CLAY,
    m.ReeseSand(phi=35, k=30_000),
    m.MatlockClay(su=60, eps50=0.007, cyclic=True),
    m.WelchReeseClay(su=100),
    m.StiffClayFreeWater(su=150),
    m.HybridLiquefiedSand(su=5, eps50=0.05),
]
RULES = {
    "masing": m.Masing,
    "gap": lambda spring: m.Gapping(spring, drag=0.2),
    "boulanger": lambda spring: RuleMaterial(m.Boulanger(soil="sand", drag=0.3), spring),
}


def beside(*stages, angle=26.6, crest=0.45, side="front", lateral=SAND, layer=None, ground=None, **keys):
    keys.setdefault("layers", [{"bottom": 16, "effective_unit_weight": 17, "lateral": lateral} | (layer or {})])
    ground = {"slope": {"angle": angle, "crest_distance": crest, "side": side}} | (ground or {})
    return case(*stages, embedment=16, diameter=0.9, wall=0.018, E=210e6, free_length=0.5, ground=ground, **keys)


@pytest.mark.parametrize(
    ("curve", "stress", "expected"),
    [(SAND, 20, [262.08, 170.19, 120.81, 189.06]), (CLAY.replace(su=50), 16, [216.0, 183.62, 158.36, 216.0])],
)
def test_the_wedges_are_those_worked_out_by_hand(curve, stress, expected):
    for (angle, bench), greatest in zip([(0, 0), (10, 0), (20, 0), (20, 2)], expected, strict=True):
        spring = Spring(curve, Site(2, 1, stress, slope_angle=angle, crest_distance=bench + 0.5))
        assert spring(np.array([9.0, -9.0]))[0] == approx([greatest, -expected[0]], abs=0.005)


@pytest.mark.parametrize(
    ("keys", "H", "expected"),
    [  # by an independent collocation solution
        ({}, 600, (0.043751, 1920.4)),
        ({"crest": 2}, 600, (0.026271, 1451.3)),
        ({}, -600, (-0.020646, -1332.1)),
        ({"angle": 30, "lateral": CLAY}, 600, (0.086753, 1936.4)),
        ({"side": "behind"}, -600, (-0.043751, -1920.4)),
    ],
)
def test_a_pile_beside_a_slope(keys, H, expected):
    result = pf.solve(beside({"H": H}, **keys))
    assert (result.head.deflection, result.max_moment.value) == approx(expected, rel=1e-3) and not result.warnings


@pytest.mark.parametrize("curve", WITH_A_WEDGE, ids=lambda curve: curve.name)
def test_every_wedge_is_weaker_towards_the_slope_and_level_the_other_way(curve):
    sloped, level = (
        sample_springs(beside({"H": 1}, angle=angle, lateral=curve, layer={"effective_unit_weight": 5}), [0.8], 0.15)
        for angle in (30, 0)
    )
    assert -sloped.p[0, sloped.y <= 0][::-1] == approx(level.p[0]) and sloped.ultimate_backward == approx(
        level.ultimate
    )
    assert sloped.p.max() < 0.9 * level.p.max()


def test_cyclic_clay_degrades_down_to_where_the_shorter_wedge_meets_the_flow():
    """At the crest of 45° the wedge is halved: (3 su + 10 z + su z / 2) / 2 = 9 su at z = 15 m, for su = 20."""
    spring = Spring(m.APIClay(su=20, eps50=0.01, cyclic=True), Site(3, 1, 30, slope_angle=45))
    assert spring(np.array([9.0, -9.0]))[0] == approx([0.72 * 60 * 3 / 15, -0.72 * 120 * 3 / 6])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("curve", [SAND, m.MatlockClay(su=60, eps50=0.007)], ids=["sand", "clay"])
def test_every_rule_loads_each_way_as_on_that_sides_curve_and_loses_energy_in_a_loop(rule, curve):
    site = Site(np.ones(1), 1, 17, slope_angle=30)
    spring, level = Spring(curve, site), Spring(curve, Site(np.ones(1), 1, 17))
    push = np.linspace(0, 0.04, 21)[:, None]

    def along(spring, path):
        return np.array([p for p, _ in follow(RULES[rule](spring), path)])

    assert along(spring, -push) == approx(along(level, -push))
    assert along(spring, push) == approx(along(spring._sides[0], push))
    swing = np.linspace(0.04, -0.04, 41)[:, None]
    path = np.r_[push, swing, -swing]
    p = along(spring, path).ravel()
    assert -level.ultimate <= p.min() < p.max() <= spring.ultimate and np.trapezoid(p[21:], path[21:, 0]) > 0
    if rule == "masing":
        assert p[[61, -1]] == approx(spring(np.array([-0.04, 0.04]))[0])


@pytest.mark.parametrize("layer", [{}, {"gap": True}, {"hysteresis": m.Boulanger(soil="sand", drag=0.3)}])
def test_cycles_of_load_move_the_pile_furthest_towards_the_slope(layer):
    layer, fixed = {"hysteresis": "masing"} | layer, {"elements": 12}
    towards, mirrored = (
        pf.solve(beside({"H": H}, {"H": -H}, {"H": H}, side=side, layer=layer, analysis=fixed))
        for H, side in ((400, "front"), (-400, "behind"))
    )
    assert towards.head.deflection == approx(-mirrored.head.deflection, rel=1e-4)
    assert towards.path.deflection.max() > -1.2 * towards.path.deflection.min()


def test_the_side_follows_the_movement_against_the_soil_and_the_cross_check_agrees():
    """Soil that slides towards the slope leaves the pile behind, which is a push away from it."""
    stage = {"soil_movement": {"depth": [0, 3, 3.5], "y": [0.3, 0.3, 0]}}
    assert pf.check(beside(stage, lateral=CLAY)).agree and pf.check(beside({"H": 600})).agree
    sloped, level = (pf.solve(beside(stage, lateral=CLAY, angle=a)).profile_at(1.0).soil_reaction for a in (30, 0))
    assert sloped < 0 and sloped == approx(level, rel=0.05)


def test_layering_and_a_slope_leave_one_soil_in_two_layers_as_it_is():
    layers = [{"bottom": z, "effective_unit_weight": 17, "lateral": SAND} for z in (1.5, 16)]
    split = pf.solve(beside({"H": 600}, crest=2, layers=layers, ground={"layering": "georgiadis"}))
    assert split.head.deflection == approx(0.026271, rel=1e-3)


def test_each_row_of_a_group_has_its_own_distance_to_the_crest():
    alone = beside({"H": 1}, crest=4, axial={"model": "springs"}, tip="pinned")
    keys = {name: getattr(alone, name) for name in ("pile", "ground", "axial", "layers")}
    rows = [{"x": x, "head": "pinned", "p_multiplier": 1} for x in (3.55, 2, -9)]
    result = pf.solve(pf.Group(**keys, rows=rows, stages=[{"deflection": 0.026271}]))
    shears = [result.pile(row).head.H for row in (1, 2, 3)]
    assert shears[0] < shears[1] < shears[2] and shears[1] == approx(600, rel=5e-3)


def test_a_sweep_of_the_slope_gives_what_each_case_gives():
    table = pf.sweep(beside({"H": 600}), {"ground.slope.angle": [0, 26.6], "stage.1.H": [-600, 600]}, grid=True)
    assert table["head.deflection"][[0, 2, 3]] == approx([-0.020646, -0.020646, 0.043751], rel=2e-3)


@pytest.mark.parametrize("H", [600, -600])
def test_exported_springs_have_both_sides(H):
    lumped = pf.lumped_springs(beside({"H": H}), 0.5)
    spring = lumped.springs[2]
    assert lumped.difference < 0.02 and -spring.force[0] > 2 * spring.force[-1] > 0
    assert spring.secant * spring.moved == approx(np.interp(spring.moved, spring.movement, spring.force))


def test_sand_that_could_not_stand_is_refused_and_below_another_soil_is_warned_of():
    with pytest.raises(pf.InputError, match=r"ground\.slope\.angle.*steeper than phi of the sand in layer 1"):
        beside({"H": 1}, angle=36)
    layers = [{"bottom": z, "effective_unit_weight": 17, "lateral": each} for z, each in ((8, CLAY), (16, SAND))]
    near, far = (pf.solve(beside({"H": 1}, angle=45, crest=crest, layers=layers)).warnings for crest in (1, 40))
    assert "steeper than phi of the sand in layer 2" in near[0] and not far


def test_a_subclass_with_a_formula_of_its_own_does_not_claim_the_slope():
    class _Softer(m.APISand):
        def backbone(self, site):
            return super().backbone(site)

    with pytest.raises(pf.InputError, match="No layer's curve can represent a slope"):
        beside({"H": 1}, lateral=_Softer(phi=35, k=1e4))
