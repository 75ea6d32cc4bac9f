"""A result with more stages. The reference is the case with all of them, solved from the start."""

import pickle

import pytest
from common import column, outcome, tube
from pytest import approx

import pilefe as pf
from pilefe.elements import LateralSpring
from pilefe.materials import APISand, ShaftFriction

SAND = {"bottom": 30, "effective_unit_weight": 10, "lateral": APISand(phi=35, k=22_000)}
MASING = [SAND | {"hysteresis": "masing"}]


@pytest.fixture
def evaluations(monkeypatch):
    """A list that grows each time the soil's springs are evaluated."""
    calls, respond = [], LateralSpring.respond
    monkeypatch.setattr(LateralSpring, "respond", lambda *arguments: calls.append(1) or respond(*arguments))
    return calls


def assert_as_whole(result):
    whole = pf.solve(result.case)
    assert result.elements == whole.elements
    assert result.error_estimate == approx(whole.error_estimate, rel=1e-3)
    assert result.warnings == whole.warnings
    for name in ("stage", "H", "deflection"):
        assert getattr(result.path, name) == approx(getattr(whole.path, name), rel=1e-9, abs=1e-12)
    assert result.max_moment.value == approx(whole.max_moment.value, rel=1e-9)


@pytest.mark.parametrize("analysis", [{"elements": 20}, {}])
def test_one_more_stage_costs_far_less_than_all_of_them(analysis, evaluations):
    stages = [{"H": H} for H in (3000, -2000, 2500, -1500, 1000, -800, 600, -400, 300)]
    result = pf.solve(pf.solve(tube(*stages, layers=MASING, analysis=analysis)), pf.Stage(H=-200))
    evaluations.clear()
    result = pf.solve(result, pf.Stage(H=100))
    for_one = len(evaluations)
    evaluations.clear()
    pf.solve(result.case)
    assert 0 < for_one < len(evaluations) / 3
    assert_as_whole(result)


def test_the_earlier_result_stays_as_it_was():
    first = pf.solve(tube({"H": 3000}, layers=MASING))
    onward, back = (pf.solve(first, pf.Stage(H=H)) for H in (4000, 0))
    for result in (first, onward, back):
        assert_as_whole(result)


def test_nested_loops_are_all_remembered():
    """Each stage turns within the last loop, so the springs need more memory than the first stage gave them."""
    result = pf.solve(tube({"H": 4000}, layers=MASING, analysis={"elements": 12}))
    for count in range(1, 18):
        result = pf.solve(result, pf.Stage(H=(-1) ** count * (4000 - 200 * count)))
    assert_as_whole(pf.solve(result, pf.Stage(H=4000)))


@pytest.mark.parametrize(
    "stage",
    [
        {"V": 5000},
        {"line_load": {"top": 0, "bottom": 3, "q": 100}},
        {"soil_movement": {"depth": [0, 4], "y": [0.02, 0]}},
        {"rotation": 0.1},
        {"history": {"time": [0, 0.05], "H": [1000, 2000]}, "time_step": 0.01},
    ],
    ids=lambda stage: next(iter(stage)),
)
def test_a_stage_that_changes_the_model(stage):
    first = pf.solve(tube({"H": 1000}, layers=MASING, head="fixed", head_mass=50, analysis={"elements": 16}))
    assert_as_whole(pf.solve(first, pf.Stage(**stage)))


def test_a_first_push_that_decides_the_way_of_the_friction():
    layers = [SAND | {"moment": ShaftFriction(delta=25)}]
    case = tube({"V": 2000, "M": 3000}, layers=layers, axial={"model": "friction"}, analysis={"elements": 16})
    assert_as_whole(pf.solve(pf.solve(case), pf.Stage(H=1000)))


def test_a_result_that_was_saved():
    first = pickle.loads(pickle.dumps(pf.solve(tube({"H": 3000}, layers=MASING))))
    assert_as_whole(pf.solve(first, pf.Stage(H=0)))


def test_a_result_that_stopped_at_a_limit_stops_there_again():
    with pytest.raises(pf.NotReached) as stop:
        pf.solve(outcome(column({"H": 700})), pf.Stage(H=0))
    assert stop.value.result.status == "limit"
    capacity = stop.value.result.head.H
    assert capacity == approx(630.462, rel=1e-3)  # by benchmarks/collocation


def test_a_callback_sees_every_stage():
    first, seen = pf.solve(tube({"H": 3000}, analysis={"elements": 20})), []
    pf.solve(first, pf.Stage(H=0), callback=lambda step: seen.append(step.stage))
    assert set(seen) == {1, 2}
