"""What the error estimate covers, what it is measured against, and what a run says when it stops short."""

import numpy as np
import pytest
from common import BETA, K, cantilever, case, outcome, tube
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.analysis import budget, thinning
from pilefe.materials import APISand, Curve, Hyperbolic, Linear, parameter

SAND = APISand(phi=34, k=20_000)
BARS = {"count": 16, "diameter": 0.032, "cover": 0.075, "yield_stress": 500e3}
SECTIONS = {"E": 30e6, "concrete": {"strength": 30e3}, "bars": BARS}, {"E": 210e6, "wall": 0.02, "yield_stress": 355e3}
MASING = [{"bottom": 2, "lateral": Hyperbolic(k=1e4, pu=100), "hysteresis": "masing"}]


class Wearing(Curve):
    """dp/dy = k - p / y0 by Euler's rule, whose error goes with the step. Exactly, p = k y0 (1 - exp(-y / y0))."""

    k: float = parameter("kPa", "the first stiffness")

    def material(self, site):
        def law(y, state):
            before, p = (np.zeros_like(y), np.zeros_like(y)) if state is None else state
            slope = self.k - p / 0.05
            return (p := p + slope * (y - before)), slope, (y, p)

        return law


def block(*stages, **keys):
    """It cannot bend or turn, so its springs all move alike."""
    return case(*stages, **{"embedment": 2, "EI": 1e9, "head": "fixed"} | keys)


@pytest.mark.parametrize("section", SECTIONS, ids=["concrete", "steel"])
@pytest.mark.parametrize("y", [[0.3, 0.3], [0.05, 0]], ids=["along", "round"])
def test_a_pile_that_the_soil_carries_without_bending_needs_no_finer_mesh(section, y):
    result = pf.solve(case({"soil_movement": {"depth": [0, 5], "y": y}}, embedment=5, lateral=SAND, **section))
    assert result.head.deflection == approx(y[0], rel=1e-5) and result.elements < 50
    assert len(result.warnings) == 1 and "L/D is 5" in result.warnings[0]


@pytest.mark.parametrize("analysis", [{"elements": 4}, {"tolerance": 0.005}])
def test_the_estimate_covers_the_size_of_the_steps(analysis):
    result = pf.solve(block({"deflection": 0.05}, lateral=Wearing(k=1e4), analysis=analysis))
    error = abs(result.head.H / (2 * 500 * -np.expm1(-1)) - 1)
    assert error <= result.error_estimate < 1.5 * error
    if "elements" in analysis:
        assert error > 0.01 and "above the tolerance" in result.warnings[-1]
    else:
        assert error < 0.005 and not result.warnings


def test_more_steps_never_make_the_estimate_worse():
    steel = {"embedment": 12, "lateral": SAND, "head": "fixed", "analysis": {"tolerance": 0.02}} | SECTIONS[1]
    few, many = (pf.solve(case({"deflection": 0.1, "steps": steps}, **steel)) for steps in (20, 60))
    assert many.elements == few.elements and many.error_estimate <= few.error_estimate


def test_refinement_says_when_its_budget_stops_it(monkeypatch):
    monkeypatch.setattr(budget, "FINEST", 100)
    result = pf.solve(tube({"H": 3000}, analysis={"tolerance": 1e-6}))
    assert result.elements <= 100 and "more than the budget of time and memory" in result.warnings[-1]


def test_a_result_that_is_out_of_balance_says_so():
    class Fickle(pf.Attachment):
        """It is no pure function: once the run is over, it pushes harder."""

        def element(self, line, site):
            return pf.elements.LateralSpring(
                line, lambda y, state: (stiffness[0] * y, np.full(y.shape, stiffness[0]), None)
            )

    stiffness = [1e4]
    result = pf.solve(case({"H": 100}, analysis={"elements": 20}).replace(attachments=[Fickle()]))
    stiffness[0] = 2e4
    assert any("out of balance" in text for text in result.warnings)


def test_a_limit_below_a_load_already_carried_needs_a_cause(monkeypatch):
    """The solver is made to give up, as a fault of its own would."""
    solve = fem.solve

    def giving_up(start, stages, **options):
        solution = solve(start, [*stages[:-1], fem.Stage({"H": 1.0})], **options)
        solution._end(solution.reached, fem.Ending.PLATEAU)
        return solution

    monkeypatch.setattr(fem, "solve", giving_up)
    result = outcome(block({"H": 100}, {"H": 0}, {"H": 50}, layers=MASING, analysis={"elements": 2}))
    assert result.status == "failed" and "though it carried H = 100 kN before" in result.message


@pytest.mark.parametrize("keep", [None, "stages", [2, 7]])
def test_a_long_history_keeps_its_path_and_the_profiles_asked_for(keep, monkeypatch, tmp_path):
    """By Masing's rule every reversal is on the backbone, y = pu p / k (pu - p), and every loop is the same."""
    monkeypatch.setattr(thinning, "MEMORY", 100_000)
    stage, analysis = {"cycles": 33, "H": [100, -100], "steps": 8}, {"elements": 2, "keep": keep}
    result = pf.solve(block(stage, layers=MASING, analysis=analysis))
    path, ends = result.path, list(range(8, 537, 8))
    assert len(path.H) == 537 and path.deflection[ends] == approx(0.01 * (-1.0) ** np.arange(67), rel=1e-4)
    assert len(result.loops) == 33 and len(result.steps) == len(result.kept_steps) < 100
    assert set(result.kept_steps) >= {None: {536}, "stages": set(ends)}.get(str(keep) if keep else None, {16, 56})
    for step in result.kept_steps[1::9]:
        assert result.profile_at([0], step=step).shear == approx([path.H[step]], abs=1e-9)
    with pytest.raises(pf.InputError, match="were not kept"):
        result.profile_at(step=301)
    if keep == [2, 7]:
        pf.write_results(result, tmp_path)
        saved = pf.read_result(tmp_path / "result.pilefe")
        assert (saved.path.H == path.H).all() and saved.profile_at(step=56).shear[0] == approx(100)


def test_what_happens_in_a_stage_that_is_not_named_is_still_reported():
    """A cantilever first yields at H = fy I / (r L). Its head has then turned by H L² / 2 EI, which is 0.9 rad."""
    stages = {"H": 30, "steps": 4}, {"H": 0}, {"H": 1}, {"H": 0}
    keys = {"diameter": 0.2, "E": 2e7, "yield_stress": 3.5e5, "analysis": {"keep": [3]}}
    result = pf.solve(cantilever(*stages, **keys))
    assert approx(3.5e5 * np.pi * 0.1**3 / 4 / 10, rel=1e-3) == result.first_yield.H
    assert result.peak.H == 30 and any("rotates by" in text for text in result.warnings)


def test_a_peak_and_loops_outlast_the_steps_that_are_not_kept():
    """By Masing's rule a loop's size is that of the backbone, and every loop is the same."""
    stages = {"cycles": 3, "H": [100, -100], "steps": 8}, {"H": -104}, {"H": 0}, {"H": 1}, {"H": 0}
    problem = block(*stages, layers=MASING, analysis={"elements": 2, "keep": []})
    table = pf.sweep(problem, {"pile.diameter": [1, 1.1]}, columns=["loops.2.energy"])
    whole = pf.solve(problem.replace(analysis={"elements": 2}))
    assert table["loops.2.energy"] == approx([whole.loops[0].energy] * 2, rel=1e-4)
    assert pf.sweep(problem, {"pile.diameter": [1, 1.1]})["peak.H"] == approx([-104, -104])


def test_other_analyses_take_a_case_that_names_the_stages_to_keep():
    """Hetényi: a long pile deflects by 2 H β / k."""
    problem, per_H = case(*[{"H": H} for H in (1, 2, 3, 4)], analysis={"keep": [4]}), 2 * BETA / K
    assert approx(0.01 / per_H, rel=1e-3) == pf.capacity(problem, deflection=0.01).H
    H, start = np.array([10, 20, 30, 40, 50]), problem.replace(layers=[{"bottom": 40, "lateral": Linear(k=K / 2)}])
    fit = pf.fit(start, ["layer.1.lateral.k"], H=H, deflection=per_H * H)
    assert fit.parameters["layer.1.lateral.k"].value == approx(K, rel=2e-3)
    cycled = {"name": "cycled", "stage": [{"cycles": 2, "H": [9, -9], "steps": 1}]}
    found = pf.solve_load_cases(problem.replace(stages=[], load_cases=[cycled, {"name": "once", "stage": [{"H": 5}]}]))
    assert [each.head.deflection / per_H for each in found.results.values()] == approx([9, 5], rel=1e-3)
