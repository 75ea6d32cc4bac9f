"""Groups in three dimensions, against the stiffness method, statics, AASHTO's table and the plane group."""

import numpy as np
import pytest
from common import outcome
from pytest import approx
from test_space_piles import ALONG, turned

import pilefe as pf
from pilefe.materials import APISand, ElasticPlastic, Hyperbolic, Linear

TUBE = {"embedment": 12, "free_length": 1, "diameter": 0.6, "wall": 0.012, "E": 210e6}
SAND = {"bottom": 30, "effective_unit_weight": 10, "lateral": APISand(phi=34, k=18_000)}
SAND |= {"axial": Hyperbolic(k=4e4, pu=120)}
LINEAR = {"bottom": 30, "lateral": Linear(k=2e4), "axial": Linear(k=4e4)}
COARSE = {"elements": 16}


def group(*stages, layer=SAND, pile=TUBE, **keys):
    axial = {"model": "springs", "tip": Hyperbolic(k=8e4, pu=1500)} if layer is SAND else {"model": "springs"}
    return pf.Group(pile=pile, layers=[layer], stages=stages, **{"axial": axial} | keys)


def rotated(rows, angle):
    """The piles of these rows, turned about the origin."""
    found = []
    for row in rows:
        keys = {key: value for key, value in row.items() if key not in ("x", "piles", "spacing")}
        for y in (np.arange(row["piles"]) - (row["piles"] - 1) / 2) * row["spacing"]:
            at = (row["x"] + 1j * y) * np.exp(1j * np.radians(angle))
            found.append(keys | {"x": at.real, "y": at.imag, "azimuth": angle, "orientation": angle})
    return found


def test_a_linear_group_is_that_of_the_stiffness_method():
    """Closed-form head stiffnesses, summed on a rigid cap with no P-Δ, which loads so small do not have."""
    heads = [(1.5, -1.5, 0.25, 0), (1.5, 1.5, 0.25, 0), (-1.5, -1.5, 0.2, -90), (-1.5, 1.5, 0, 0)]
    positions = [
        {"x": x, "y": y, "batter": np.degrees(np.arctan(slope)), "azimuth": azimuth, "p_multiplier": 1}
        | {"pile": {"embedment": 20 / np.hypot(1, slope)}}
        for x, y, slope, azimuth in heads
    ]
    loads = {"H": 400, "Hy": -200, "V": 3000, "Mx": 300, "M": 500, "T": -250}
    pile = {"embedment": 20, "diameter": 0.6, "E": 3e7, "poisson": 0.2}
    result = pf.solve(group({k: 1e-3 * v for k, v in loads.items()}, layer=LINEAR, pile=pile, positions=positions))
    head = result.head
    moved = np.array([head.deflection, head.deflection_y, head.settlement, head.rotation_x, head.rotation, head.twist])
    assert 1e6 * moved == approx([0.28137, -0.42560, 1.49705, 0.13196, 0.09258, -0.40776], rel=2e-3)
    assert sorted(1e3 * pile.axial_force for pile in result.piles) == approx([594.4, 763.0, 825.6, 870.4], rel=1e-3)
    for secant in (False, True):
        assert result.head_stiffness(secant=secant) @ moved == approx(1e-3 * np.array(list(loads.values())), rel=1e-4)


ROWS = [
    {"x": 2.4, "piles": 2, "spacing": 2.4, "batter": 12},
    {"x": 0, "piles": 2, "spacing": 2.4, "head": "pinned", "pile": {"embedment": 14}},
    {"x": -2.4, "piles": 2, "spacing": 2.4, "batter": -5, "head": {"rotational_stiffness": 3e4}},
]


@pytest.mark.parametrize(
    ("angle", "stages", "section"),
    [
        (25, [{"V": 3000}, {"H": 900, "M": 700}, {"H": -700, "M": 0}], {}),
        (-140, [ALONG | {"line_load": {"top": -1, "bottom": 2, "q": 20}}], {"unit_weight": 78}),
        (100, [{"V": 1000}, {"deflection": 0.05, "steps": 2}], {"shape": "rectangle", "height": 0.5}),
    ],
)
def test_a_plane_group_turned_by_any_angle_gives_the_same_answer(angle, stages, section):
    keys = {"pile": TUBE | section, "analysis": COARSE}
    rows = [row | {"p_multiplier": 0.7} for row in ROWS] if "line_load" in stages[0] else ROWS
    plane = pf.solve(group(*stages, rows=rows, **keys))
    space = pf.solve(group(*(turned(each, angle) for each in stages), positions=rotated(rows, angle), **keys))
    way, head = np.exp(1j * np.radians(angle)), space.head
    assert head.deflection + 1j * head.deflection_y == approx(way * plane.head.deflection, rel=1e-4)
    assert head.rotation - 1j * head.rotation_x == approx(way * plane.head.rotation, rel=1e-4)
    assert (head.settlement, head.twist) == approx((plane.head.settlement, 0), rel=1e-4, abs=1e-9)
    assert space.ground.deflection == approx(way.real * plane.ground.deflection, rel=1e-4)
    for pile, share in zip(space.piles[::2], plane.shares(), strict=True):
        assert (pile.axial_force, pile.V, pile.shear) == approx(
            (share.axial_force, share.V, abs(share.shear)), rel=1e-4
        )
        assert pile.H + 1j * pile.Hy == approx(way * share.H, rel=1e-4)
        assert (pile.moment, pile.p_multiplier) == approx((abs(share.M), share.p_multiplier), rel=1e-4)
        assert pile.max_moment.value == approx(abs(share.max_moment.value), rel=1e-4)
    assert max(space.balance.force, space.balance.moment) < 1e-5


def test_rows_stand_at_their_spacing_under_spatial_loads():
    plane, space = (pf.solve(group({"H": 900} | more, rows=ROWS, analysis=COARSE)) for more in ({}, {"Hy": 0}))
    assert space.head.deflection == approx(plane.head.deflection, rel=1e-5)
    assert [(pile.x, pile.y) for pile in space.piles[:3]] == [(2.4, -1.2), (2.4, 1.2), (0, -1.2)]


def multipliers(result):
    return np.reshape([pile.p_multiplier for pile in result.piles], (3, 3))


def test_p_multipliers_are_aashtos_along_each_axis():
    """At 3 widths they are 0.8, 0.4 and 0.3, and at 5 widths 1, 0.85 and 0.7."""
    grid = {"positions": pf.Position.grid([3, 3], [1.8, 3]), "analysis": COARSE}
    result = pf.solve(group({"Hy": -500}, {"H": 500, "Hy": 0}, **grid))
    assert approx(np.tile([0.3, 0.4, 0.8], (3, 1)), abs=1e-6) == multipliers(result).T
    before = result.shares(step=int(np.flatnonzero(result.path.stage == 1)[-1]))
    assert [pile.p_multiplier for pile in before] == approx([1, 0.85, 0.7] * 3, abs=1e-3)


def test_p_multipliers_follow_the_way_that_each_pile_moves():
    positions = pf.Position.grid([3, 3], 1.8)
    positions[4] = positions[4].replace(p_multiplier=0.55)
    result = pf.solve(group({"T": 1500, "H": 300}, positions=positions, analysis=COARSE))
    moved = np.array(
        [result.profile(n, depth=0).deflection + 1j * result.profile(n, depth=0).deflection_y for n in range(1, 10)]
    )
    way, table = (moved / np.abs(moved)).reshape(3, 3), np.array([0.3, 0.4, 0.8])
    along, across = (
        np.where(way.real > 0, table[:, None], table[::-1, None]),
        np.where(way.imag > 0, table, table[::-1]),
    )
    expected = np.hypot(along * way.real, across * way.imag)
    expected[1, 1] = 0.55
    assert multipliers(result) == approx(expected, abs=0.01)
    assert (way.real < 0).any() and not [text for text in result.warnings if "multiplier" in text]


def test_a_ring_is_battered_outward():
    ring = pf.Position.ring(4, "3 m", batter=10, x=1)
    assert [(each.x, each.y, each.azimuth) for each in ring] == [(4, 0, 0), (1, 3, 90), (-2, 0, 180), (1, -3, 270)]
    assert group({"V": 1}, positions=[{"ring": {"count": 4, "radius": 3}, "batter": 10, "x": 1}]).positions == tuple(
        ring
    )


def test_a_buried_cap_adds_the_stiffness_and_the_strength_of_its_faces():
    """A face of stiffness k and width b adds k against sway. Against twist, half of each of two adds k b² / 24."""
    keys = {"pile": TUBE | {"free_length": -1.5}, "layer": LINEAR, "analysis": COARSE}
    keys |= {"positions": pf.Position.grid([2, 2], 3, p_multiplier=1)}
    cap = {"length": 4, "width": 6, "passive_x": ElasticPlastic(k=1e5, pu=400), "passive_y": Linear(k=5e4)}
    bare, buried = (pf.solve(group({"H": 3000, "Hy": -100}, **keys, **more)) for more in ({}, {"cap": cap}))
    added = buried.head_stiffness(step=0) - bare.head_stiffness(step=0)
    assert added == approx(np.diag([1e5, 5e4, 0, 0, 0, (1e5 * 6**2 + 5e4 * 4**2) / 12]), abs=1e-2)
    assert (buried.passive.H, buried.passive.Hy) == approx((400, 5e4 * buried.head.deflection_y), rel=1e-5)
    assert sum(pile.H for pile in buried.piles) == approx(2600) and buried.balance.force < 1e-6
    raised = pf.solve(group({"H": 3000}, **keys, cap=cap | {"passive_height": 0.5, "y": 1, "passive_y": None}))
    assert approx((200, -400), rel=1e-5) == (raised.passive.M, raised.passive.T)


def test_pins_in_a_line_carry_loads_in_their_plane_and_are_a_mechanism_across_it():
    rows = [{"x": x, "piles": 1, "head": "pinned"} for x in (-2, 2)]
    line = rotated([row | {"spacing": 0} for row in rows], 30)
    plane, stage = pf.solve(group({"V": 500, "H": 100}, rows=rows, analysis=COARSE)), turned({"V": 500, "H": 100}, 30)
    assert pf.solve(group(stage, positions=line, analysis=COARSE)).peak.deflection == approx(plane.head.deflection)
    with pytest.raises(pf.InputError, match=r"position\.1\.head: .* stage 1 loads it across that line.* mechanism"):
        group({"H": 100}, positions=line)
    with pytest.raises(pf.InputError, match=r"row\.1\.head: The heads are all pinned"):
        group({"H": 100, "Hy": 1}, rows=[{"x": 0, "piles": 3, "spacing": 2, "head": "pinned"}])


def test_a_group_that_is_twisted_too_far_says_what_it_carries():
    """Four rigid piles slide through soil of strength pu, on a lever of √2 × 2 m, and each also twists on t."""
    layer = {"bottom": 9, "lateral": ElasticPlastic(k=1e5, pu=100), "axial": ElasticPlastic(k=1e5, pu=50)}
    pile = {"embedment": 2, "diameter": 0.6, "E": 3e9}
    result = outcome(group({"T": 5000}, layer=layer, pile=pile, positions=pf.Position.grid([2, 2], 4, p_multiplier=1)))
    assert result.status == "limit" and "carries at most T = 2,38" in result.message
    assert approx(4 * (200 * 8**0.5 + 100 * 0.3), rel=2e-3) == result.head.T


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ({"positions": [{"x": 0, "y": 0}, {"x": 0.3, "y": 0.4}]}, r"position\.2: Piles 1 and 2 overlap at the cap"),
        (
            {"positions": [{"x": -1, "y": 0, "batter": 10}, {"x": 0, "y": -1, "batter": 10, "azimuth": 90}]},
            r"position\.2: Piles 1 and 2 overlap at a depth of 2\.2",
        ),
        ({"positions": [{"x": 0, "y": 0}, {"x": 0, "y": 1.5}]}, r"position\.1\.p_multiplier: .* 2\.5 widths"),
        ({"positions": [{"x": 0, "y": 0, "pile": {"wall": 1}}]}, r"position\.1\.pile\.wall: 1 is thicker"),
        ({"positions": [{"grid": {"count": 3, "spacing": 2}}]}, r"position\.1\.grid\.count: 3 cannot be used"),
        ({"rows": ROWS, "cap": {"length": 6, "width": 4, "passive_x": Linear(k=1)}}, r"cap: .* above the soil"),
        ({"positions": [{"x": 0, "y": 0}], "rows": [{"x": 3}]}, r"position: It is given with \[\[row\]\]"),
        (
            {"positions": [{"x": 0, "y": 0}], "layer": SAND | {"axial": None}, "pile": TUBE | {"tip": "pinned"}},
            "Nothing stops one pile and its cap from twisting",
        ),
    ],
)
def test_a_layout_that_cannot_stand_is_refused(keys, error):
    with pytest.raises(pf.InputError, match=error):
        group({"H": 10}, **keys)


def test_piles_that_pass_each_other_are_accepted():
    crossing = [{"x": -1, "y": 0, "batter": 10}, {"x": 1, "y": 0.61, "batter": -10}]
    assert len(group({"H": 10}, positions=[each | {"p_multiplier": 1} for each in crossing]).positions) == 2


FACE = {"passive_x": ElasticPlastic(k=1e5, pu=600), "length": 4, "width": 6}
BURIED = TUBE | {"free_length": -2}


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"positions": pf.Position.grid([2, 2], 2, azimuth=90)}, "position.1.azimuth: It changes nothing"),
        ({"positions": pf.Position.grid([3, 2], 2.5), "pile": BURIED, "cap": FACE}, "cap: Pile 1 is outside"),
        ({"pile": BURIED, "cap": FACE, "ground": {"scour": 1}}, "cap: Scour does not weaken"),
        ({"positions": [{"x": x, "y": 0.01 * (x == 0), "head": "pinned"} for x in (-2, 0, 2)]}, "The cap rotates by"),
    ],
)
def test_a_doubtful_layout_gets_a_warning(keys, warning):
    keys = {"positions": pf.Position.grid([2, 2], 2), "analysis": {"elements": 6}} | keys
    assert any(each.startswith(warning) for each in pf.solve(group({"V": 1200, "Hy": 50}, **keys)).warnings)


def test_a_load_case_whose_scour_uncovers_the_cap_is_named():
    flood = [{"name": "Flood", "stage": [{"H": 100}], "scour": 3}]
    with pytest.raises(pf.InputError, match=r"load_case\.1\.scour"):
        group(positions=pf.Position.grid([2, 2], 2), pile=BURIED, cap=FACE, load_cases=flood).by_load_case()


def test_the_short_twist_of_h_piles_needs_no_fine_mesh_throughout():
    """Each pile's torque is that of a long bar on springs, √(GJ k) r θ, where the twist dies away within 0.3 m."""
    pile = {"embedment": 15, "shape": "H", "diameter": 0.35, "height": 0.35, "flange": 0.015, "web": 0.015, "E": 2e8}
    positions = pf.Position.grid([2, 2], 2, p_multiplier=1)
    result = pf.solve(group({"T": 10}, layer=LINEAR, pile=pile | {"GJ": 90}, positions=positions))
    assert result.piles[0].torque == approx(np.sqrt(90 * 4e4) * 0.175 * result.head.twist, rel=1e-3)
    assert result.summary()["elements"] < 4 * 200
