"""The peaks of piles shaken by a synthetic pulse. OpenSeesPy's are from benchmarks/time_in_opensees.py."""

import numpy as np
import pytest

import pilefe as pf

TIME = np.linspace(0, 1.2, 61)
PULSE = np.sin(2 * np.pi * TIME / 0.6) * np.sin(np.pi * TIME / 1.2) ** 2
TUBE = {"embedment": 12, "free_length": 2, "diameter": 0.8, "wall": 0.016, "E": 210e6}
CURVE = {"model": "elastic-plastic", "k": [2e4, 8e4], "pu": [60, 700]}
SOIL = {"bottom": 12, "lateral": CURVE, "hysteresis": "masing", "dashpot": 100}


def shaken(kind, V, scale, time_step, elements, **keys):
    shaking = {"ground_motion": {"time": TIME, "acceleration": PULSE, "scale": scale}, "time_step": time_step}
    return pf.solve(kind(**keys, stages=[{"V": V}, shaking], analysis={"elements": elements}))


def peaks(result):
    return [result.extremes.deflection, result.extremes.acceleration, result.extremes.moment]


def test_a_group_with_a_battered_pile():
    rows = [{"x": -1.5, "p_multiplier": 1}, {"x": 1.5, "batter": 10, "p_multiplier": 1}]
    pile, layers = TUBE | {"unit_weight": 78.5, "head_mass": 80}, [SOIL | {"axial": {"model": "linear", "k": 3e4}}]
    result = shaken(pf.Group, 1500, 8, 0.004, 20, pile=pile, rows=rows, layers=layers, axial={"model": "springs"})
    assert peaks(result) == pytest.approx([0.057266, 12.1236, 2972.66], rel=0.005)
    assert max(result.balance.force, result.balance.moment) < 1e-4


def test_a_pile_that_yields():
    pile = TUBE | {"yield_stress": 250e3, "hardening": 0.01, "head_mass": 120}
    result = shaken(pf.Case, 1200, 9, 0.005, 24, pile=pile, layers=[SOIL])
    assert peaks(result) == pytest.approx([0.202003, 4.82957, 2440.62], rel=0.005)
    assert result.first_yield.stage == 2


def test_boulangers_dashpot_acts_on_the_elastic_part():
    rule = {"model": "boulanger", "soil": "sand", "drag": 0.3}
    layer = SOIL | {"lateral": CURVE | {"model": "hyperbolic"}, "hysteresis": rule, "dashpot": 1500}
    result = shaken(pf.Case, 0, 2, 0.005, 14, pile=TUBE | {"head_mass": 40}, layers=[layer])
    assert peaks(result) == pytest.approx([0.010461, 2.84529, 318.022], rel=0.01)
