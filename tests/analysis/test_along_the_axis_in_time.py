"""The time step must follow a head that bounces or twists, and a pile at rest needs no refinement."""

import numpy as np
import pytest
from common import BETA, K, case
from pytest import approx

import pilefe as pf

SOIL = [{"bottom": 10, "lateral": {"model": "linear", "k": K}, "axial": {"model": "linear", "k": 2e4}}]


def test_a_pulse_of_V_on_a_stiff_pile_is_that_of_an_oscillator():
    """After a triangular pulse of length 2 t, the amplitude is the static one times 2 (1 - cos ω t) / (ω t)."""
    pulse = {"history": {"time": [0, 0.005, 0.01], "V": [0, 2000, 0]}, "duration": 0.3}
    pile = case(pulse, embedment=10, EA=1e10, head_mass=20, layers=SOIL, axial={"model": "springs"})
    result, turn = pf.solve(pile), np.sqrt(2e5 / 20) * 0.005
    assert result.time_history.settlement.max() == approx(2000 / 2e5 * 2 * (1 - np.cos(turn)) / turn, rel=2e-3)


def test_a_given_time_step_that_is_too_long_for_the_bounce_is_warned_of():
    pulse = {"history": {"time": [0, 0.02, 0.04], "V": [0, 2000, 0]}, "duration": 0.3, "time_step": 0.02}
    pile = case(pulse, embedment=10, EA=1e10, head_mass=20, layers=SOIL, axial={"model": "springs"})
    assert any("Shorten the time_step" in text for text in pf.solve(pile).warnings)


@pytest.mark.parametrize("held", [{"M": [0, 0]}, {"H": [100, 100]}])
def test_a_stage_in_which_nothing_moves_gives_the_static_answer(held):
    result = pf.solve(case({"H": 100}, {"history": {"time": [0, 0.5], **held}}, head_mass=20, weight=2))
    assert result.head.deflection == approx(2 * 100 * BETA / K, rel=2e-3) and not result.warnings


@pytest.mark.slow
def test_a_static_deflection_does_not_hide_the_error_in_a_bounce():
    """In linear soil the settlement does not depend on H, so the pile without it is the reference."""
    blow = {"history": {"time": [0, 0.002, 0.004], "V": [0, 1000, 0]}, "duration": 0.04}
    soil = {"lateral": {"model": "linear", "k": [500, 8000]}, "axial": {"model": "linear", "k": 6e4}, "dashpot": 300}
    tube = {"embedment": 20, "free_length": 2, "diameter": 0.8, "wall": 0.016, "E": 2.1e8, "unit_weight": 78.5}
    ground = {"layers": [soil | {"bottom": 40}], "axial": {"model": "springs", "tip": {"model": "linear", "k": 2e5}}}
    pushed, straight = (
        pf.solve(case(*first, blow, head_mass=2, **tube, **ground)).time_history.settlement
        for first in ([{"H": 200}], [])
    )
    assert [pushed.min(), pushed.max()] == approx([straight.min(), straight.max()], rel=2e-3)


def test_a_group_that_rocks_on_pins_is_in_balance():
    rock = {"history": {"time": [0, 0.01, 0.02], "M": [0, 3000, 0]}, "duration": 0.04, "time_step": 1e-3}
    pile, rows = (
        {"embedment": 10, "diameter": 0.8, "E": 3e7, "head_mass": 40},
        [{"x": x, "head": "pinned"} for x in (-2, 2)],
    )
    group = pf.Group(
        pile=pile, layers=SOIL, rows=rows, axial={"model": "springs"}, stages=[rock], analysis={"elements": 10}
    )
    balance = pf.solve(group).balance
    assert max(balance.force, balance.moment) < 1e-6


def test_the_estimate_covers_the_tension_of_a_reflected_wave():
    """By d'Alembert, a pulse that is shorter than the pile comes back from a free tip as a tension of its own size."""
    blow = {"history": {"time": [0, 0.002, 0.004], "V": [0, 1000, 0]}, "duration": 0.012, "time_step": 1e-4}
    soil = [{"bottom": 30, "lateral": {"model": "linear", "k": K}, "axial": {"model": "linear", "k": 1}}]
    keys = {"embedment": 30, "diameter": 0.6, "E": 30e6, "unit_weight": 24}
    pile = pf.Case(pile=keys, layers=soil, axial={"model": "springs"}, stages=[blow], analysis={"elements": 60})
    result = pf.solve(pile)
    error = abs(result.time_history.envelope().axial_force.min() / -1000 - 1)
    assert 0.01 < error < 5 * result.error_estimate
