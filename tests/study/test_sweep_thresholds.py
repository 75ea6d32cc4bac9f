"""A row of a sweep has the status and the warnings of its single solve, also where they hold only in a narrow band."""

import numpy as np
import pytest
from common import case

import pilefe as pf
from pilefe.study.keys import vary

SAND = {"effective_unit_weight": 9, "lateral": {"model": "api-sand", "phi": 34, "k": 2e4}}
HOLDS = SAND | {"axial": {"model": "api-clay-axial", "su": 80}}
BANDS = [HOLDS | {"bottom": 11.5}, SAND | {"bottom": 13.5}, HOLDS | {"bottom": 17}, HOLDS | {"bottom": 25}]
PISA = [SAND | {"bottom": z, "lateral": {"model": "pisa-sand", "Dr": 0.6, "G0": 6e4}} for z in (5, 25)]
NECK = [{"bottom": 1.5}, {"bottom": 3.5, "diameter": 0.4}]
LIMITS = {"y": 1.0}
SWEEPS = {
    "pile.embedment": (case({"V": 500}, embedment=15, E=3e7, layers=BANDS, axial={"model": "springs"}), 10, 20),
    "stage.1.point_load.1.depth": (case({"point_load": {"depth": 1, "H": 9}}, props=[{"depth": 3}]), 1, 11),
    "layer.1.lateral.Dr": (case({"H": 500}, embedment=20, diameter=5, E=3e7, layers=PISA), 0.5, 0.9),
    "ground.scour.global_depth": (
        case({"H": 50}, diameter=1.5, E=3e7, section=NECK, ground={"scour": {"global_depth": 0.5, "local_depth": 3}}),
        0.5,
        5.5,
    ),
}


def alone(start, key, value):
    try:
        return "converged", "\n".join(pf.solve(vary(start, {key: value})).warnings)
    except pf.InputError:
        return "invalid", ""


@pytest.mark.parametrize("key", SWEEPS)
def test_each_row_is_as_it_is_alone(key):
    start, low, high = SWEEPS[key]
    table = pf.sweep(start, {key: np.linspace(low, high, 11)})
    expected = [alone(start, key, value) for value in table[key].tolist()]
    assert list(zip(table["status"], table["warnings"], strict=True)) == expected and len(set(expected)) > 1


def test_the_ground_s_elevation_is_no_key_to_vary():
    with pytest.raises(pf.InputError, match="changes nothing"):
        pf.sweep(case({"H": 1}, ground={"elevation": 5}), {"ground.elevation": [1, 2]})


def test_a_checkpoint_sees_a_change_in_a_dict_that_a_column_reads(tmp_path, monkeypatch):
    def exceeds(result):
        return float(any(y > LIMITS["y"] for y in result.profile.deflection))

    def run():
        pf.sweep(case({"H": 1}), {"stage.1.H": [1, 2]}, columns={"exceeds": exceeds}, checkpoint=tmp_path)

    run()
    run()
    monkeypatch.setitem(LIMITS, "y", 2.0)
    with pytest.raises(pf.InputError, match="other values or columns"):
        run()
