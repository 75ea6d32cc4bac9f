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
