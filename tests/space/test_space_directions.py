"""Which piles lead, and which way a stage pushes. The multipliers are AASHTO's: 0.8, 0.4 and 0.3 at three widths."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe.case.space.layout import Layout
from pilefe.case.space.shadowing import Shadowing

PILE = pf.Pile(embedment=18, free_length=1, diameter=0.6, wall=0.0127, E=210e6)
SAND = pf.Layer(
    bottom=24,
    effective_unit_weight=10,
    lateral={"model": "api-sand", "phi": 34, "k": 18_000},
    axial={"model": "linear", "k": 60_000},
)
GROUND = {"pile": PILE, "layers": [SAND], "axial": {"model": "springs"}, "analysis": {"elements": 12}}
GRID = pf.Position.grid([3, 3], spacing=1.8)
SPREADS = {"depth": [0, 4, 5], "y": [0.3, 0.3, 0]}


def group(positions, *stages, **keys):
    return pf.Group(**GROUND | keys, positions=positions, stages=stages or [{"H": 1}])


def multipliers(points, way=1):
    positions = [pf.Position(x=each.real, y=each.imag) for each in points]
    return Shadowing(Layout(group(positions))).towards(np.full((1, len(points)), way + 0j))[0]


@pytest.mark.parametrize("angle", [0, 0.4])
def test_staggered_rows_are_rows(angle):
    turn, counts = np.exp(1j * angle), (4, 3, 4)
    points = np.array([1.8 * row + 2.4j * (at - (n - 1) / 2) for row, n in enumerate(counts) for at in range(n)])
    beyond_three = (np.hypot(1.8, 1.2) / 0.6 - 3) / 2
    rows = np.array([0.3, 0.4, 0.8]) + beyond_three * np.array([0.4, 0.45, 0.2])
    assert multipliers(turn * points, turn) == approx(rows.repeat(counts))


def test_the_order_of_the_positions_does_not_choose_between_two_leaders():
    points = np.array([0, 2 + 1j, 2 - 1j, 4 + 2j])
    assert multipliers(points) == approx(multipliers(points[::-1])[::-1])


def test_soil_that_moves_later_leaves_an_earlier_stage_its_leading_row():
    result = pf.solve(group(GRID, {"H": 1200}, {"soil_movement": SPREADS}))
    first = result.shares(step=int(np.flatnonzero(result.path.stage == 1)[-1]))
    assert [each.p_multiplier for each in first] == approx(np.repeat([0.3, 0.4, 0.8], 3))
    assert [each.p_multiplier for each in result.piles] == approx(np.repeat([0.8, 0.4, 0.3], 3))


@pytest.mark.parametrize("last", [[], [{"V": 1}]])
def test_a_last_stage_of_V_keeps_the_warning_of_unsuited_multipliers(last):
    slight = SPREADS | {"y": [1e-4, 1e-4, 0]}
    stages = {"H": 100, "soil_movement": slight}, {"Hy": 100, "H": 0}, {"H": 100, "Hy": 0, "soil_movement": SPREADS}
    assert any("would give" in text for text in pf.solve(group(GRID, *stages, *last)).warnings)


def test_a_deflection_takes_no_direction_from_a_load_that_is_not_known():
    stages = [{"Hy": 1, "deflection": 0.02}, {"H": 20}, {"deflection": 0.04}]
    with pytest.raises(pf.InputError, match=r"stage\.3\.deflection: Its direction"):
        pf.solve(pf.Case(**GROUND, stages=stages))


@pytest.mark.parametrize(
    ("stages", "moved"),
    [
        ([{"Hy": 100}, {"H": 1, "deflection": 0.01}, {"H": 100}, {"deflection": 0.04}], [0.04 / 2**0.5] * 2),
        ([{"H": -100, "Hy": 100 * np.sin(np.pi)}, {"deflection": -0.03}], [-0.03, 0]),
    ],
)
def test_a_deflection_follows_the_loads_that_act(stages, moved):
    head = pf.solve(pf.Case(**GROUND, stages=stages)).head
    assert [head.deflection, head.deflection_y] == approx(moved, abs=1e-7)


@pytest.mark.parametrize("orientation", [0, 40])
def test_a_cap_that_is_held_about_its_line_of_pins_says_so(orientation):
    pile = pf.Pile(embedment=18, free_length=-2, shape="rectangle", diameter=0.4, height=0.9, E=3e7)
    pins = [pf.Position(x=x, y=0, head="pinned", orientation=orientation, p_multiplier=1) for x in (-2, 2)]
    cap = pf.Cap(length=6, width=6, passive_height=1, passive_y={"model": "linear", "k": 1e5})
    warnings = pf.solve(group(pins, {"H": 300}, pile=pile, cap=cap)).warnings
    assert any("not for pinned heads" in text for text in warnings) == bool(orientation)


@pytest.mark.parametrize("top", [0, 2])
def test_a_movement_of_the_soil_that_starts_below_the_cap_s_resistance_is_warned_of(top):
    cap = pf.Cap(length=6, width=6, passive_height=1, passive_x={"model": "linear", "k": 1e5})
    moves = {"soil_movement": {"depth": [top, 14], "y": [0.01, 0]}}
    warnings = pf.solve(group(GRID, moves, pile=PILE.replace(free_length=-2), cap=cap)).warnings
    assert any("taken to be at rest" in text for text in warnings) == bool(top)
