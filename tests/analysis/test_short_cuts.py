"""What the solver leaves out to save time changes no answer. Each is compared with a run that leaves nothing out."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.analysis import budget
from pilefe.elements import PressureMomentSpring
from pilefe.materials import Hyperbolic, Spring

SAND = {"bottom": 15, "effective_unit_weight": 10, "lateral": {"model": "api-sand", "phi": 35, "k": 22_000}}
BARS = {"count": 16, "diameter": 0.032, "cover": 0.075, "yield_stress": 500e3}
CONCRETE = {"embedment": 15, "diameter": 1, "E": 30e6, "concrete": {"strength": 30e3}, "bars": BARS}
TUBE = {"embedment": 15, "diameter": 1, "wall": 0.02, "E": 210e6}


def outcome(case, **options):
    try:
        return pf.solve(case, **options)
    except pf.NotReached as stopped:
        return stopped.result


@pytest.mark.parametrize(("H", "crushes"), [(700, False), (1000, True), (3000, True)])
def test_concrete_is_solved_without_crushing_until_it_yields(H, crushes, tmp_path):
    """With a callback it has the freedoms of crushing from the start."""
    case = pf.Case(pile=CONCRETE, layers=[SAND], stages=[{"V": 2000}, {"H": H}], analysis={"elements": 12})
    quick, whole = outcome(case), outcome(case, callback=lambda _: None)
    assert quick._run.model.piles[0].sections.law.softens == crushes
    assert whole._run.model.piles[0].sections.law.softens
    assert quick.status == whole.status
    assert (quick.head.H, quick.head.deflection) == approx((whole.head.H, whole.head.deflection), rel=1e-6)
    if crushes:
        return
    quick.save(tmp_path / "pile.pilefe")
    saved = pf.read_result(tmp_path / "pile.pilefe")
    assert saved.warnings == quick.warnings
    assert saved.profile_at([2.2]).secant_EI == approx(whole.profile_at([2.2]).secant_EI, rel=1e-5)


def test_every_step_that_is_reported_is_in_balance():
    pile = TUBE | {"yield_stress": 355e3, "hardening": 0.005}
    case = pf.Case(pile=pile, layers=[SAND], stages=[{"V": 4000}, {"deflection": 0.3}], analysis={"tolerance": 0.005})
    steps = pf.solve(case)._run.solution.steps[2:]
    assert len(steps) >= 20
    assert all(np.abs(step.residual()).max() < 1e-4 * step.level("H")[0] for step in steps)


def test_a_sweep_that_skips_the_steps_gives_each_row_s_own_answer():
    """The last load is beyond the pile's capacity, so the second sweep takes all its steps."""
    case = pf.Case(pile=TUBE, layers=[SAND], stages=[{"H": 500, "steps": 10}], analysis={"elements": 12})
    for loads in [500, 2000], [500, 50_000]:
        table = pf.sweep(case, {"stage.1.H": loads}, workers=1)
        alone = [outcome(case.replace(stages=[{"H": H, "steps": 10}])) for H in loads]
        assert list(table["status"]) == [each.status for each in alone]
        assert table["max_moment.value"] == approx([each.max_moment.value for each in alone], rel=1e-6)


def test_the_budget_covers_all_the_stages_together(monkeypatch):
    layer = SAND | {"hysteresis": "masing", "gap": True}
    case = pf.Case(pile=TUBE, layers=[layer], stages=[{"H": 3000}, {"H": -1000}], analysis={"tolerance": 1e-5})
    monkeypatch.setattr(budget, "WHOLE_WORK", 1.0)
    monkeypatch.setattr(budget, "SLIGHT", 0)
    assert any("more than the budget" in text for text in pf.solve(case).warnings)


def test_the_rate_of_a_pressure_moment_spring_in_moving_soil():
    """Against central differences."""
    line = fem.Model([(0, 0), (0, -1), (0, -3)]).line([(0, 1), (1, 2)], ("ux", "ry"))
    curve, arm = (Spring(Hyperbolic(k=k, pu=pu)) for k, pu in ((1e4, 50), (30, 0.2)))
    block, u = PressureMomentSpring(line, curve, arm), np.random.default_rng(1).normal(0, 0.01, (1, 2, 4))
    block.shift({"soil": 0.01 * line.xi})
    below, above = (block.respond(u, None, {"soil": np.full((1, 1, 1), at)}).force for at in (0.69999, 0.70001))
    rate = block.load_rate(u, None, {"soil": np.full((1, 1, 1), 0.7)}, {"soil": np.ones((1, 1, 1))})
    assert rate == approx((above - below) / 2e-5, rel=1e-6)
