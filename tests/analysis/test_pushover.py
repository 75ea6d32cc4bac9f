"""Limits, stability, and what a run says of them."""

import numpy as np
import pytest
from common import EI, K, cantilever, case, column, outcome, rigid, tube
from pytest import approx

import pilefe as pf
from pilefe.materials import Curve, ElasticPlastic, Hyperbolic, Table

BROMS = (np.sqrt(2) - 1) * 300


@pytest.mark.parametrize("asked", [124.5, 130, 1e3, 1e8])
def test_broms_rigid_pile(asked):
    with pytest.raises(pf.NotReached, match=r"carries at most H = 124\.\d kN: the soil is exhausted") as error:
        pf.solve(rigid({"H": asked}))
    result = error.value.result
    assert result.status == "limit" and result.head.H == result.peak.H
    assert abs(result.peak.H / BROMS - 1) <= result.error_estimate <= 1e-3


def test_a_load_just_under_the_limit_converges():
    """With plastic zones at both ends, H = pu (2 z - L), where z² = L²/2 - a²/3 and a = z y_yield / y_head."""
    pivot = (124 / 100 + 3) / 2
    assert pf.solve(rigid({"H": 124}, EI=1e10)).head.deflection == approx(
        0.01 * pivot / np.sqrt(3 * (4.5 - pivot**2)), rel=1e-3
    )


@pytest.mark.parametrize(("head", "capacity"), [("free", BROMS), ("fixed", 300)])
def test_a_hyperbola_only_approaches_its_limit(head, capacity):
    result = outcome(rigid({"H": 1.2 * capacity}, lateral=Hyperbolic(k=1e4, pu=100), head=head))
    assert result.status == "limit" and "levels off so slowly" in result.message
    assert approx(capacity, rel=1e-3) == result.peak.H


def test_a_plateau_is_followed_under_displacement_control():
    assert approx(300, rel=1e-9) == pf.solve(rigid({"deflection": 0.5}, head="fixed")).head.H


@pytest.mark.parametrize("control", ["displacement", "arc-length"])
def test_past_a_p_delta_peak(control):
    result = pf.solve(column({"deflection": 1, "control": control}))
    assert approx((506.027, 630.462), rel=2e-4) == (result.head.H, result.peak.H)  # by benchmarks/collocation
    path = result.path
    assert result.head.deflection == 1 and (path.stage == 2).sum() >= 20 and (path.V[1:] == 2000).all()
    assert (np.diff(path.deflection[1:]) > 0).all()
    assert path.stable[path.deflection < 0.32].all() and not path.stable[path.deflection > 0.34].any()
    assert any("corotational" in warning for warning in result.warnings)


@pytest.mark.parametrize("control", ["load", "arc-length"])
def test_an_overload_names_p_delta(control):
    result = outcome(column({"H": 900, "control": control}))
    assert result.status == "limit" and approx(630.462, rel=2e-4) == result.head.H
    assert all(words in result.message for words in ("Stage 2", "900 kN", "630.5 kN", "P-Δ instability"))


def test_softening_soil():
    soil = Table(y=[0, 0.005, 0.015, 0.08], p=[0, 300, 400, 150])
    result = pf.solve(
        case(
            {"deflection": 0.25, "control": "arc-length"}, embedment=10, diameter=1.5, wall=0.04, E=210e6, lateral=soil
        )
    )
    assert approx((699.795, 1450.14), rel=2e-4) == (result.head.H, result.peak.H)  # by benchmarks/collocation
    assert any("beyond the curve's range of 0.08 m" in warning for warning in result.warnings)


@pytest.mark.parametrize("asked", [310, 500, 2000])
def test_a_load_beyond_a_snap(asked):
    """A rigid pile that only translates carries p L."""
    keys = {"head": "fixed", "EI": 1e10, "lateral": Table(y=[0.01, 0.02, 0.1], p=[100, 90, 890])}
    stopped = outcome(rigid({"H": asked}, **keys))
    assert stopped.status == "limit" and approx(300, rel=1e-4) == stopped.head.H
    assert "softens" in stopped.message and 'control = "arc-length"' in stopped.message
    passed = pf.solve(rigid({"H": asked, "control": "arc-length"}, **keys))
    assert passed.head.deflection == approx(0.02 + (asked / 3 - 90) / 1e4, rel=1e-4)


@pytest.mark.parametrize("stages", [[{"V": 40_000}], [{"V": 61_000}], [{"H": 1}, {"V": 40_000}], [{"V": 1e9, "H": 1}]])
def test_buckling_at_a_free_end(stages):
    """√(k EI), at both ends at once (Hetényi 1946), so the determinant keeps its sign."""
    result = outcome(case(*stages, embedment=60))
    assert result.status == "limit" and "buckles under V" in result.message
    assert approx(np.sqrt(K * EI), rel=5e-4) == result.head.V


def test_greenhill_s_column_buckles_under_its_own_weight():
    result = outcome(cantilever({"H": 1}, weight=2 * 7.8373 * EI / 1000))
    assert result.status == "limit" and "50.0% of its own weight" in result.message


@pytest.mark.parametrize(("embedment", "head"), [(15, "free"), (40, "free"), (40, "fixed")])
def test_a_path_that_turns_back_for_good(embedment, head):
    """Once the soil has yielded along a length that V can buckle, the head cannot be pushed further."""
    keys = {"lateral": ElasticPlastic(k=K, pu=100), "embedment": embedment, "head": head}
    result = outcome(case({"V": 20_000}, {"deflection": 5}, **keys))
    assert result.status == "limit" and "never gets further" in result.message
    assert result.head.deflection == result.path.deflection.max() < 5
    short_of_it = pf.solve(case({"V": 20_000}, {"deflection": 0.999 * result.head.deflection}, **keys))
    assert approx(result.peak.H, rel=1e-3) == short_of_it.peak.H


def test_loads_cannot_hold_a_pile_that_is_past_its_peak():
    result = outcome(column({"deflection": 1}, {"H": 450}))
    assert result.status == "limit" and "past a peak" in result.message


def test_giving_up_is_not_called_a_limit():
    class Undefined(Curve):
        def backbone(self, site):
            return lambda y: np.where((y > 0.004) & (y < 0.009), np.nan, K * y)

    result = outcome(case({"H": 100}, lateral=Undefined()))
    assert result.status == "failed" and "does not show that the pile fails" in result.message
    assert result.head.deflection == approx(0.004, rel=0.05)
    assert outcome(column({"deflection": 1}, analysis={"max_steps": 1})).status == "failed"


def test_h_and_m_keep_their_ratio_and_other_loads_keep_pace():
    result = pf.solve(tube({"H": 1, "M": 7, "V": 9000, "deflection": 0.05}))
    path = result.path
    assert approx(7 * path.H) == path.M and approx(9000 * path.deflection / 0.05) == path.V
    loaded = pf.solve(tube({"H": result.head.H, "M": result.head.M, "V": 9000}))
    assert loaded.head.deflection == approx(0.05, rel=1e-5)


def test_the_path_s_tangent_knows_the_load_level(caplog):
    """With V in the tangent, Newton's method converges quadratically, so no step needs more than three passes."""
    with caplog.at_level("INFO", "pilefe.path"):
        pf.solve(case({"V": 20_000, "H": 1, "M": 0, "deflection": 0.01}, analysis={"elements": 20}))
    assert max(record.args[-1] for record in caplog.records) <= 3


def test_steps_are_equal_and_reported():
    seen = []
    result = pf.solve(tube({"H": 3000, "steps": 50}, analysis={"elements": 20}), callback=seen.append)
    assert approx(np.linspace(0, 3000, 51)) == result.path.H
    assert result.error_estimate and [step.deflection for step in seen] == result.path.deflection[1:].tolist()
    assert result.profile_at(step=10).shear[0] == approx(600)


def test_going_on_from_a_result():
    result = pf.solve(pf.solve(column({"H": 300})), pf.Stage(deflection=1))
    assert approx(506.027, rel=2e-4) == result.head.H and result.path.stage[-1] == 3


def test_ctrl_c_keeps_the_steps_so_far():
    def press(step):
        if step.H > 1400:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as interruption:
        pf.solve(tube({"H": 3000, "steps": 10}), callback=press)
    result = interruption.value.result
    assert result.status == "failed" and "interrupted" in result.message
    assert approx(np.linspace(0, 1500, 6)) == result.path.H


def test_a_corotational_pile_is_the_elastica():
    """Mattiasson 1981, for H L² / EI = 2."""
    result = pf.solve(cantilever({"H": 2 * EI / 100}, beam="corotational", EA=1e10))
    assert (result.head.deflection, result.profile.settlement[0], result.head.rotation) == approx(
        (4.9346, 1.6064, 0.78175), rel=1e-4
    )
    assert result.max_moment.value == approx(2000 * (10 - 1.6064), rel=1e-4)


def test_a_corotational_pile_agrees_with_p_delta_while_rotations_are_small():
    small, large = (
        pf.solve(column({"H": 300}, beam=beam, unit_weight=78)) for beam in ("euler-bernoulli", "corotational")
    )
    assert (large.head.deflection, large.max_moment.value) == approx(
        (small.head.deflection, small.max_moment.value), rel=1e-3
    )
    assert approx(630.462, rel=2e-3) == outcome(column({"H": 900}, beam="corotational")).peak.H


def test_loads_are_not_dropped_when_the_deflection_is_already_reached():
    with pytest.raises(pf.InputError, match="already reached"):
        pf.solve(case({"deflection": 0.01}, {"deflection": 0.01, "V": 9000}))
    warnings = pf.solve(case({"deflection": 1e-3, "V": 33_000, "control": "arc-length"}, head="fixed")).warnings
    assert any("unstable even with the head held" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("keys", "stage", "deflection"),
    [
        (
            {"lateral": Table(y=[0.001, 0.01, 0.1, 0.2], p=[100, 50, 50, 200])},
            {"H": 400, "control": "arc-length"},
            0.1 + 1 / 18,
        ),
        ({"lateral": Table(y=[0.001, 0.05, 0.06], p=[100, 100, 200])}, {"H": 400}, 0.05 + 1 / 300),
        ({"springs": [{"depth": 1, "lateral_stiffness": 1}]}, {"H": 310}, 10),
    ],
)
def test_a_path_that_recovers_much_later_is_no_limit(keys, stage, deflection):
    assert pf.solve(rigid(stage, head="fixed", EI=1e10, **keys)).head.deflection == approx(deflection, rel=1e-4)


@pytest.mark.parametrize("elements", [None, 30])
def test_a_flexible_pile_in_a_gap(elements):
    """Load control and displacement control must meet."""
    keys = {
        "embedment": 20,
        "EI": 1e6,
        "lateral": Table(y=[0.01, 0.02, 0.05], p=[0, 100, 150]),
        "analysis": {"elements": elements},
    }
    deflection = pf.solve(case({"H": 100}, **keys)).head.deflection
    assert approx(100, rel=1e-3) == pf.solve(case({"deflection": deflection}, **keys)).head.H


@pytest.mark.parametrize(("dip", "status"), [(1e-5, "converged"), (1e-3, "limit")])
def test_a_dip_counts_only_if_it_is_deep_enough(dip, status):
    """A rigid pile that only translates carries p L."""
    table = Table(y=[0.01, 0.02, 0.1], p=[100, 100 * (1 - dip), 200])
    result = outcome(rigid({"H": 450}, head="fixed", EI=1e11, lateral=table))
    assert result.status == status
    assert (result.head.H, result.head.deflection) == approx((450, 0.06) if dip < 1e-4 else (300, 0.01), rel=1e-3)


def test_a_capacity_does_not_pass_its_criterion_on_a_finer_mesh():
    """A push to the same deflection is the reference. The first mesh is stiffer, so its loads go too far."""
    sand = {"model": "api-sand", "phi": 35, "k": 22_000}
    steel = {"diameter": 0.6, "wall": 0.012, "E": 210e6, "yield_stress": 250e3, "head": "fixed"}
    pile = case({"deflection": 0.1}, embedment=15, lateral=sand, **steel)
    found = pf.capacity(pile, deflection=0.1)
    assert (found.governed_by, found.result.path.deflection.max()) == ("deflection", approx(0.1))
    assert approx(pf.solve(pile).head.H, rel=2e-3) == found.H


def test_a_hinge_that_forms_just_short_of_the_criterion_is_the_capacity():
    """The moment is applied at the head, so the table's greatest, 900 kN m, bounds it. A coarse mesh carries more."""
    table = {"curvature": [0.0002, 0.002, 0.02], "moment": [100, 700, 900]}
    pile = {"diameter": 0.8, "EA": 6e6, "weight": 3, "moment_curvature": table, "embedment": 8, "free_length": 1}
    clay = {"lateral": {"model": "slope-clay", "su": 40, "E50": 4000, "adhesion": 0.5}}
    sand = {"lateral": {"model": "api-sand", "phi": 36, "k": 25000}, "moment": {"model": "shaft-friction", "delta": 25}}
    layers = [
        soil | {"bottom": bottom, "unit_weight": 19, "hysteresis": "masing"}
        for bottom, soil in ((3, clay), (6, sand), (12, clay))
    ]
    stages = [{"V": 300}, {"H": 107.19, "M": -386.48}]
    pushed = pf.Case(pile=pile, layers=layers, axial={"model": "friction"}, stages=stages)
    found = pf.capacity(pushed, deflection=0.004, at="head")
    assert found.governed_by == "peak" and abs(found.M / -900 - 1) <= found.result.error_estimate < 0.01


def brittle(**layer):
    """The free length stores more energy than the soil takes as it softens, so the path snaps back."""
    soil = {"bottom": 1, "lateral": Table(y=[0.01, 0.02, 10], p=[100, 30, 30])} | layer
    pile = {"embedment": 1, "free_length": 4, "EI": 1e4, "head": "fixed"}
    return case({"deflection": 0.8}, layers=[soil], analysis={"elements": 10}, **pile)


@pytest.mark.parametrize("control", ["displacement", "arc-length"])
def test_a_pile_with_memory_jumps_across_a_snap_back(control):
    """In the end all the soil has its residual strength, 30 kN/m over 1 m."""
    result = pf.solve(brittle(hysteresis="masing").replace(stages=[{"deflection": 0.8, "control": control}]))
    assert (result.head.H, result.head.deflection) == approx((30, 0.8), rel=1e-5)
    assert any("jumped to an equilibrium" in text for text in result.warnings)
    assert not any("jumped" in text for text in pf.solve(brittle()).warnings)


def test_each_case_of_a_stack_jumps_or_not_by_itself():
    table = pf.sweep(brittle(hysteresis="masing"), {"pile.EI": [1e4, 1e7, 1.1e4, 0.9e4]})
    assert table["head.H"] == approx([30] * 4, rel=1e-5)


@pytest.mark.parametrize("V", [0, 500])
@pytest.mark.parametrize("analysis", [{}, {"elements": 20}])
def test_releasing_the_tension_that_holds_a_pile_is_a_limit(V, analysis):
    """H is above Broms' capacity, so the pile leans without end as the tension falls to zero."""
    result = outcome(rigid({"V": -5000}, {"H": 1.3 * BROMS}, {"V": V}, analysis=analysis))
    assert result.status == "limit" and "no longer holds the pile upright" in result.message
    assert -5 < result.head.V < 0 and result.error_estimate < 2e-3
