"""Each half cycle is a stage of its own, and the last step is not the worst. Studies must say so."""

import pytest
from common import case

import pilefe as pf

CYCLED = case({"V": 10}, *pf.cycles(1, H=(200, -200), steps=1), {"H": 50})
WORDS = "half cycle"


@pytest.mark.parametrize(("key", "warns"), [("stage.1.V", False), ("stage.2.H", True), ("stage.3.H", True)])
def test_a_key_that_changes_one_half_cycle(key, warns):
    for found in pf.sweep(CYCLED, {key: [100, 300]}), pf.sensitivity(CYCLED, key):
        assert any(WORDS in text for text in found.warnings) == warns
    assert not pf.sweep(CYCLED, {"stage.5.H": [100, 300]}).warnings


@pytest.mark.parametrize(("stages", "warns"), [(CYCLED.stages[:-1], True), (CYCLED.stages, False)])
def test_a_fit_whose_loads_replace_only_the_last_half_cycle(stages, warns):
    readings = {"H": [50, 100, 150, 200], "deflection": [0.0011, 0.0019, 0.0031, 0.004]}
    found = pf.fit(CYCLED.replace(stages=stages), "layer.1.lateral.k", **readings)
    assert any(WORDS in text for text in found.warnings) == warns


@pytest.mark.parametrize(("last", "says"), [(0, True), (400, False)])
def test_an_exceedance_after_unloading_says_that_it_is_for_the_last_step(last, says):
    table = pf.sweep(case({"H": 300}, {"H": last}), {"layer.1.lateral.k": [1e4, 2e4]})
    assert ("larger earlier" in str(table.exceedance("max_moment.value", 400))) == says


def test_a_stage_of_other_loads_between_two_equal_ones_is_no_half_cycle():
    assert not pf.sweep(case({"H": 100}, {"V": 500}, {"H": 100}), {"stage.2.V": [100, 300]}).warnings
