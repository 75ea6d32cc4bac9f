"""Stacked rows against the same cases solved one by one."""

import numpy as np
import pytest
from common import case, column, outcome, rigid, tube
from pydantic import model_validator
from pytest import approx

import pilefe as pf
from pilefe.materials import Curve, ElasticPlastic, parameter
from pilefe.materials.curve import CURVES
from pilefe.study.keys import vary
from pilefe.study.sweep.stacks import solve_rows

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("elements", [None, 20])
@pytest.mark.parametrize(
    ("problem", "values"),
    [
        (tube({"H": 3000}), {"layer.1.lateral.phi": [*np.linspace(25, 40, 9), 95, np.nan, -1]}),
        (
            column({"H": 300}),
            {"stage.2.H": [*np.linspace(100, 600, 17), 700, 900], "stage.1.V": np.linspace(1500, 2000, 19)},
        ),
        (
            column({"H": 300}),
            {"pile.embedment": RANDOM.uniform(4, 8.5, 14), "pile.wall": [0.7, *RANDOM.uniform(0.01, 0.03, 13)]},
        ),
        (column({"deflection": 0.5}), {"layer.1.lateral.k.top": [0, 5e3, 1e4], "ground.surcharge": [0, 5, 10]}),
    ],
)
def test_each_row_is_the_case_solved_alone(problem, values, elements):
    problem = problem.replace(analysis={"elements": elements})
    table = solve_rows(problem, values)
    for row, status in enumerate(table["status"]):
        try:
            alone = outcome(vary(problem, {key: float(numbers[row]) for key, numbers in values.items()}))
        except pf.InputError as error:
            assert (status, table["message"][row]) == ("invalid", str(error)) and np.isnan(table["peak.H"][row])
            continue
        assert status == alone.status and table["peak.H"][row] == approx(alone.peak.H, rel=1e-4)
        if status == "converged":
            assert table["head.deflection"][row] == approx(alone.head.deflection, rel=1e-5)
            assert table["max_moment.value"][row] == approx(alone.max_moment.value, rel=1e-5)
        assert elements or table["error_estimate"][row] <= 1e-3


def test_a_sweep_keeps_the_curves_warnings():
    clay = {"model": "slope-clay", "su": 50, "E50": 14_000, "adhesion": 1}
    sloped = tube({"H": 300}, lateral=clay, ground={"slope": {"angle": 10, "crest_distance": 1}})
    assert not pf.sweep(sloped, {"ground.slope.angle": [10, 30]}).warnings
    assert "steeper than the 50°" in pf.sweep(sloped, {"ground.slope.angle": [10, 60, 30]}).warnings[0]
    liquefied = tube({"deflection": 0.01}, diameter=0.5, wall=0.02, embedment=6, lateral={"model": "liquefied-sand"})
    for furthest, beyond in ((0.02, False), (0.3, True)):
        warnings = pf.sweep(liquefied, {"stage.1.deflection": [0.01, furthest]}).warnings
        assert any("beyond the curve's range" in text for text in warnings) == beyond


RIGID = {"pile": {"embedment": 3, "diameter": 1, "EI": 1e7, "EA": 1e8}, "axial": {"model": "springs"}}
RIGID["layers"] = [{"bottom": 4, "lateral": ElasticPlastic(k=1e4, pu=100), "axial": ElasticPlastic(k=1e5, pu=900)}]


@pytest.mark.parametrize(
    ("problem", "values", "expected"),
    [
        (tube({"H": 3000}, {"H": 0}), {"stage.2.H": [0, 1000, 4000, 5000]}, "retraces"),
        (column({"deflection": 0.1}), {"stage.2.deflection": [0.1, 0.2, 0.5, 1.5]}, "past a peak"),
        (tube({"deflection": 0.01, "H": 1}), {"stage.1.H": np.linspace(-1, 1, 9)}, "no load to drive"),
        (
            tube({"H": 100}, lateral={"model": "api-sand", "phi": 30}),
            {"layer.1.lateral.phi": np.r_[18:44]},
            "only from",
        ),
        (rigid({"H": 1}), {"stage.1.H": [50, 100, 130, 200, 300]}, "the soil is exhausted"),
        (
            pf.Group(**RIGID, rows=[{"x": -2}, {"x": 2}], stages=[{"H": 1}]),
            {"stage.1.H": [-200, 100, 200, 900], "row.2.x": [2, 1.5, 9, 2], "pile.embedment": [3, 3.5, 4, 3]},
            "the group carries at most",
        ),
    ],
)
def test_each_row_has_the_verdict_of_its_single_solve(problem, values, expected):
    table = pf.sweep(problem, values)
    assert expected in " ".join([*table["message"], *table.warnings])
    for row, status in enumerate(table["status"]):
        try:
            alone = outcome(vary(problem, {key: float(numbers[row]) for key, numbers in values.items()}))
        except pf.InputError as error:
            assert (status, table["message"][row]) == ("invalid", str(error))
            continue
        assert (status, table["message"][row]) == (alone.status, alone.message)
        assert table["warnings"][row].splitlines() == alone.warnings
        assert table["head.deflection"][row] == approx(alone.head.deflection, rel=1e-4)


MANY_MORE = {"pile.embedment": 3, "pile.diameter": 1, "layer.1.p_multiplier": 1}  # many keys are checked in groups


@pytest.mark.parametrize("more", [{}, MANY_MORE])
def test_concrete_is_invalid_where_only_its_modulus_and_strength_together_are(more):
    bars = {"count": 8, "diameter": 0.03, "cover": 0.07, "yield_stress": 5e5}
    pile = {"embedment": 3, "diameter": 1, "E": 30e6, "concrete": {"strength": 30e3}, "bars": bars}
    layer = {"bottom": 4, "lateral": ElasticPlastic(k=1e4, pu=100)}
    problem = pf.Case(pile=pile, layers=[layer], stages=[{"H": 5}], analysis={"elements": 4})
    values = {"pile.E": [25e6, 28e6, 30e6], "pile.concrete.strength": [30e3, 40e3, 50e3]}
    table = pf.sweep(problem, values | more, grid=True)
    crushes_before_its_peak = 2 * table["pile.concrete.strength"] / table["pile.E"] > 0.0035
    assert crushes_before_its_peak.sum() == 2 and ((table["status"] == "invalid") == crushes_before_its_peak).all()


@pytest.mark.parametrize("more", [{}, MANY_MORE])
def test_a_slope_is_invalid_where_it_is_steeper_than_that_rows_sand(more):
    sand, ground = {"model": "api-sand", "phi": 38, "k": 2e4}, {"slope": {"angle": 20, "crest_distance": 1}}
    problem = case({"H": 5}, lateral=sand, ground=ground, analysis={"elements": 8})
    values = {"ground.slope.angle": np.linspace(20, 32, 5), "layer.1.lateral.phi": [30, 34, 38]}
    table = pf.sweep(problem, values | more, grid=True)
    assert np.flatnonzero(table["status"] == "invalid").tolist() == [12]  # 32° on sand of 30°


@pytest.mark.parametrize("more", [{}, MANY_MORE])
def test_a_row_is_warned_of_where_its_V_passes_its_own_V_ult(more):
    sand = {"model": "hyperbolic-sand", "phi": 38, "n_h": 2e4, "xi": 3, "V_ult": 2000}
    problem = case({"V": 100}, {"H": 5}, lateral=sand, analysis={"elements": 8})
    values = {"stage.1.V": np.linspace(100, 1300, 6), "layer.1.lateral.V_ult": np.linspace(1200, 3000, 6)}
    table = pf.sweep(problem, values | more, grid=True)
    assert [row for row, text in enumerate(table["warnings"]) if "V is above V_ult" in text] == [30]


def test_an_own_curve_may_compare_its_keys(monkeypatch):
    monkeypatch.setitem(CURVES, "ordered", None)
    del CURVES["ordered"]

    class Ordered(Curve):
        low: float = parameter("kPa", above=0)
        high: float = parameter("kPa", above=0)

        @model_validator(mode="after")
        def _check(self):
            if self.low > self.high:
                raise pf.InputError("It is above high.", "low")
            return self

        def backbone(self, site):
            return lambda y: self.low * y

    problem = case({"H": 100}, lateral=Ordered(low=1e3, high=9e3), analysis={"elements": 8})
    values = {"layer.1.lateral.low": [1e3, 3e3, 5e3], "layer.1.lateral.high": [8e3, 6e3, 4e3]}
    assert pf.sweep(problem, values | MANY_MORE, grid=True)["status"].tolist() == ["converged"] * 8 + ["invalid"]


def test_a_row_that_passes_through_another_is_invalid_there():
    rows = [{"x": x, "piles": 1, "p_multiplier": 1} for x in (-9, 3)]
    group = pf.Group(**RIGID, rows=rows, stages=[{"H": 50}], analysis={"elements": 4})
    table = pf.sweep(group, {"row.1.x": [1, 1.5, 2.5, 3, 3.5, 4.5, 5]})
    assert (table["status"] == "invalid").tolist() == [False, False, True, True, True, False, False]


@pytest.mark.parametrize("elements", [None, 20])
def test_an_own_curve_that_takes_no_arrays_and_warns_of_a_narrow_range(elements, monkeypatch):
    monkeypatch.setitem(CURVES, "stepped", None)
    del CURVES["stepped"]

    class Stepped(Curve):
        name = "stepped"
        k: float = parameter("kPa", above=0)

        def backbone(self, site):
            k = self.k if self.k > 1e4 else 1e4
            return lambda y: k * y

        def cautions(self, site):
            return ["Odd."] if 6500 < self.k < 7500 else []

    k = np.arange(5e3, 14e3, 1e3)
    table = pf.sweep(case({"H": 100}, lateral=Stepped(k=1), analysis={"elements": elements}), {"layer.1.lateral.k": k})
    used = np.maximum(k, 1e4)
    assert table["head.deflection"] == approx(200 * (used / 4e5) ** 0.25 / used, rel=2e-3)  # Hetényi
    assert ["Odd" in text for text in table["warnings"]] == (k == 7e3).tolist()


def test_the_error_of_a_fixed_mesh_is_estimated_when_asked_for():
    problem, H = tube({"H": 100}, analysis={"elements": 4}), [100.0, 3000.0, 9000.0]
    assert np.isnan(pf.sweep(problem, {"stage.1.H": H})["error_estimate"]).all()
    table = pf.sweep(problem, {"stage.1.H": H}, columns=["error_estimate"])
    alone = [pf.solve(vary(problem, {"stage.1.H": each})) for each in H]
    assert table["error_estimate"] == approx([each.error_estimate for each in alone], rel=1e-3)
    assert [text.splitlines() for text in table["warnings"]] == [each.warnings for each in alone]
    assert "estimated error" in table.warnings[0]
