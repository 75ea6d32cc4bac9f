"""Soil that settles or heaves past a pile, and the words for loads that do not act on the head."""

import re
from dataclasses import astuple

import numpy as np
import pytest
from common import case, outcome
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.io.display import Units
from pilefe.io.summaries.pile import figures

L, EA, K, SUNK = 20, 2e6, 8000, 0.04
SETTLES = {"soil_movement": {"depth": [0, L], "settlement": [SUNK, 0]}}


def floating(*stages, axial=None, tip_curve=None, **keys):
    layers = [{"bottom": L, "lateral": m.Linear(k=1e4), "axial": axial or m.Linear(k=K)}]
    springs = {"model": "springs", "tip": tip_curve}
    return case(*stages, layers=layers, embedment=L, axial=springs, **{"EA": EA} | keys)


def group(batter, *stages):
    keys = {name: getattr(floating({"V": 1}), name) for name in ("pile", "axial", "layers")}
    rows = [{"x": 3 * way, "batter": batter * way, "p_multiplier": 1} for way in (-1, 1)]
    return pf.Group(**keys, rows=rows, stages=stages)


def rows(result):
    return dict(figures(result, Units("si")))


def elastic_drag():
    """EA w″ = k (w − s) with s linear and free ends: N = EA s0 / L (1 − cosh μ(z − L/2) / cosh μL/2)."""
    return EA * SUNK / L * (1 - 1 / np.cosh(np.sqrt(K / EA) * L / 2))


@pytest.mark.parametrize("way", [1, -1])
def test_an_elastic_pile_is_dragged_as_the_closed_form_says(way):
    result = pf.solve(floating({"soil_movement": {"depth": [0, L], "settlement": [way * SUNK, 0]}}))
    assert astuple(result.downdrag)[:3] == approx((L / 2, way * elastic_drag(), way * elastic_drag()), rel=2e-3)
    assert result.profile_at(L / 2).settlement == approx(way * SUNK / 2, rel=1e-3)


def test_plastic_friction_puts_the_neutral_plane_where_the_forces_balance(tmp_path):
    """V + w L + t z = t (L − z) + Q, so z = 8 m. The drag load leaves out V and the pile's weight."""
    friction, bearing = m.ElasticPlastic(k=1e6, pu=50), m.ElasticPlastic(k=1e7, pu=300)
    stages = {"V": 400}, {"soil_movement": {"depth": [0, L], "settlement": [0.3, 0]}}
    problem = floating(*stages, axial=friction, tip_curve=bearing, weight=5)
    result = pf.solve(problem)
    assert astuple(result.downdrag)[:3] == approx((8, 400, 840), rel=5e-3)
    assert re.match(r"drag load (399|400).* neutral plane at a depth of (7.9|8)", rows(result)["Downdrag"])
    result.save(tmp_path / "dragged.pilefe")
    assert pf.read_result(tmp_path / "dragged.pilefe").downdrag.drag_load == approx(400, rel=5e-3)
    assert result.summary()["downdrag"]["neutral_plane"] == approx(8, rel=5e-3)


def test_the_cross_check_follows_soil_that_settles_under_the_tip_too():
    stage = {"V": 300, "H": 50, "soil_movement": {"depth": [0, 8, 25], "settlement": [0.05, 0.01, 0.004]}}
    assert pf.check(floating(stage, axial=m.Hyperbolic(k=2e4, pu=60), tip_curve=m.Linear(k=5e4))).agree


def test_each_pile_of_a_group_is_dragged_as_it_is_alone():
    result = pf.solve(group(0, SETTLES))
    assert result.pile(2).downdrag.drag_load == approx(elastic_drag(), rel=2e-3) and result.downdrag.row in (1, 2)


@pytest.mark.parametrize(("batter", "sideways"), [(0, {}), (15, {}), (15, {"Hy": 1e-9})])
def test_piles_go_down_unstrained_with_soil_that_settles_as_one(batter, sideways):
    result = pf.solve(group(batter, {"soil_movement": {"depth": [0, 30], "settlement": [SUNK, SUNK]}} | sideways))
    assert result.head.settlement == approx(SUNK) and abs(result.max_moment.value) < 1e-4
    assert result.pile(1).profile.soil_reaction == approx(0, abs=1e-4) and abs(result.downdrag.drag_load) < 1e-4


def test_a_sweep_has_the_drag_load():
    table = pf.sweep(floating(SETTLES), {"pile.EA": [EA, 1e12]}, columns=["downdrag.drag_load"])
    assert table["downdrag.drag_load"] == approx([elastic_drag(), K * SUNK * L / 8], rel=2e-3)


def test_settlement_is_never_ignored():
    with pytest.raises(pf.InputError, match=r"stage\.1\.soil_movement\.settlement.*t-z curves"):
        case(SETTLES)
    with pytest.raises(pf.InputError, match=r"settlement: The number of values is 1, for 2 depths"):
        floating({"soil_movement": {"depth": [0, L], "settlement": [1]}})
    held = floating({"soil_movement": {"depth": [0, 30], "settlement": [SUNK, 0]}}, tip="pinned")
    assert "a pinned tip does not move with it" in pf.solve(held).warnings[0]


def test_summaries_hinges_and_limits_name_the_loads_that_are_not_on_the_head():
    """A cantilever 10 m long hinges under q = 2 Mp / L² = 10 kN/m."""
    line = {"line_load": {"top": 0, "bottom": 10, "q": 20}}
    keys = {"embedment": 10, "tip": "fixed", "lateral": m.Linear(k=0), "EI": None}
    keys["moment_curvature"] = {"curvature": [0.005, 1], "moment": [500, 500]}
    collapsed = outcome(case(line, **keys))
    assert float(collapsed.hinges[0].other_loads.partition("%")[0]) == approx(49.5, abs=1)
    assert f"under {collapsed.hinges[0].other_loads}" in rows(collapsed)["Hinge"]
    spreads = {"soil_movement": {"depth": [0, 1], "y": [0.01, 0]}}
    pushed = outcome(case(spreads, {"H": 1e4}, embedment=3, lateral=m.ElasticPlastic(k=1e4, pu=100)))
    assert pushed.message.endswith("Also acting: the soil movement of stage 1.")
    assert rows(pushed)["Also acting"] == "the soil movement of stage 1"


def test_friction_that_downdrag_reverses_is_said_to_retrace_its_curve():
    def retraces(*stages):
        warnings = pf.solve(floating(*stages, axial=m.Hyperbolic(k=2e4, pu=60))).warnings
        return any("layer.1.axial: When the soil is unloaded, it retraces" in text for text in warnings)

    assert retraces({"V": 600}, SETTLES) and retraces(SETTLES, {"V": 600})
    assert not retraces({"V": 600} | SETTLES) and not retraces({"H": 10}, SETTLES)
    assert not retraces({"V": 600}, {"soil_movement": {"depth": [0, L], "y": [0.01, 0]}})


@pytest.mark.parametrize("V", [100, -100])
def test_a_drilled_shaft_in_uplift_is_told_that_its_curves_are_for_compression(V):
    warnings = pf.solve(floating({"V": V}, axial=m.DrilledClayAxial(su=80, w50=0.003))).warnings
    assert any("are for compression" in text for text in warnings) == (V < 0)


def test_heave_that_recedes_drags_the_pile_down():
    """By its definition, the neutral plane has the largest axial force."""
    heaves = [{"soil_movement": {"depth": [0, 12], "settlement": [-rise, 0]}} for rise in (0.05, 0.02)]
    start = floating({"V": 100}, *heaves, axial=m.ElasticPlastic(k=2e4, pu=40))
    result = pf.solve(start.replace(layers=[start.layers[0].replace(hysteresis="masing")]))
    assert result.downdrag.axial_force == pytest.approx(result.profile.axial_force.max(), rel=0.01)
    assert result.downdrag.drag_load > 100


@pytest.mark.parametrize(("keys", "warns"), [({}, True), ({"settlement": [0, 0]}, False)])
def test_a_later_movement_that_leaves_out_the_settlement_is_said_to_undo_it(keys, warns):
    result = pf.solve(floating(SETTLES, {"soil_movement": {"depth": [0, 5], "y": [0.01, 0]} | keys}))
    assert any("rises again" in text for text in result.warnings) == warns


def test_a_later_settlement_is_said_to_undo_a_sideways_movement():
    result = pf.solve(floating({"soil_movement": {"depth": [0, 5], "y": [0.01, 0]}}, SETTLES))
    assert any("moves back" in text for text in result.warnings)


@pytest.mark.parametrize(("V", "sunk", "weight"), [(500, 0.01, 40), (0, 0.01, 40), (500, -0.01, 0), (-500, 0.005, 0)])
def test_the_drag_is_the_same_if_the_soil_settles_in_two_stages(V, sunk, weight):
    half, whole = ({"soil_movement": {"depth": [0, 4], "settlement": [share * sunk, 0]}} for share in (0.5, 1))
    at_once, in_two = (pf.solve(floating({"V": V}, *each, weight=weight)).downdrag for each in ([whole], [half, whole]))
    assert (in_two.neutral_plane, in_two.drag_load) == pytest.approx(
        (at_once.neutral_plane, at_once.drag_load), abs=0.01
    )


def test_a_snap_of_softening_friction_is_not_blamed_on_P_delta():
    clay = {"bottom": 30, "effective_unit_weight": 8, "lateral": m.Linear(k=1e4)}
    clay["axial"] = {"model": "api-clay-axial", "su": 40, "residual": 0.7}
    pile = {"embedment": 20, "diameter": 0.6, "wall": 0.015, "E": 2.1e8}
    stages = [{"V": 300}, {"soil_movement": {"depth": [0, 12], "settlement": [0.2, 0]}}]
    with pytest.raises(pf.NotReached, match=r"softens.*first peak.*arc-length") as limit:
        pf.solve(pf.Case(pile=pile, layers=[clay], axial={"model": "springs"}, stages=stages))
    assert "P-Δ" not in str(limit.value) and "deflection" not in str(limit.value)
