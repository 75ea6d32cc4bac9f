"""Derivatives, against those of closed forms: mostly Hetényi's (1946) long beam on linear springs."""

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, rigid
from pytest import approx

import pilefe as pf
from pilefe.materials import ElasticPlastic, Linear
from pilefe.study import sensitivity as module

H, k, Y = "stage.1.H", "layer.1.lateral.k", "head.deflection"
LONG = case({"H": 100, "M": 0})


def test_a_long_pile_in_one_stacked_solve(monkeypatch):
    """y = 2 H β / k, and the largest moment is 0.3224 H / β at a depth of π / 4β."""
    stacks, run_of = [], module.run_of
    monkeypatch.setattr(module, "run_of", lambda model: stacks.append(model.foundation.cases) or run_of(model))
    found = pf.sensitivity(
        LONG, [H, k, "pile.EI", "pile.diameter"], figures=[Y, "max_moment.value", "max_moment.depth"]
    )
    powers = {
        Y: [1, -3 / 4, -1 / 4, 0],
        "max_moment.value": [1, -1 / 4, 1 / 4, 0],
        "max_moment.depth": [0, -1 / 4, 1 / 4, 0],
    }
    for figure, expected in powers.items():
        assert [each.relative for each in found.derivatives[figure].values()] == approx(expected, abs=2e-4)
    assert found[Y, H] == approx(2 * BETA / K, rel=1e-4) and found.derivatives[Y][k].unit == "m per kPa"
    assert [count for count in stacks if count > 1] == [24] and not found.warnings


def test_a_value_of_zero_and_a_bound():
    """dy/dM = 2 β² / k. A free length e adds M = H e, and e times the rotation: dy/de = 4 H β² / k."""
    found = pf.sensitivity(LONG, ["stage.1.M", "pile.free_length"])
    assert (
        found[Y, "stage.1.M"] == approx(2 * BETA**2 / K, rel=1e-4)
        and found.derivatives[Y]["stage.1.M"].relative is None
    )
    assert found.derivatives[Y]["pile.free_length"].above == approx(400 * BETA**2 / K, rel=2e-3)
    # Rayleigh: springs k lower a cantilever's H L³ / 3 EI by k ∫ y² dz / H, which is 11 k H L⁷ / 420 EI².
    found = pf.sensitivity(cantilever({"H": 10}), k)
    assert found[Y, k] == approx(-11 / 420 * 10 * 1e7 / EI**2, rel=2e-3)
    assert "one-sided. Below this value, the case is invalid" in found.warnings[0]


def test_geometry():
    """A cantilever's H L³ / 3 EI. To move a boundary down by dz swaps the springs there: dy = Δk y(z)² dz / H."""
    found = pf.sensitivity(cantilever({"H": 10}, free_length=2), ["pile.embedment", "pile.free_length"])
    assert [found[Y, "pile.embedment"], found[Y, "pile.free_length"]] == approx([10 * 144 / EI] * 2, rel=1e-5)
    assert "Above this value" in found.derivatives[Y]["pile.embedment"].note  # the layer ends at the tip
    layers = [{"bottom": 2, "lateral": Linear(k=K / 5)}, {"bottom": 40, "lateral": Linear(k=K)}]
    found = pf.sensitivity(case({"H": 100}, layers=layers), "layer.1.bottom")
    assert found[Y, "layer.1.bottom"] == approx(0.8 * K * found.result.profile_at(2).deflection[0] ** 2 / 100, rel=1e-3)


@pytest.mark.parametrize("load", np.linspace(135, 500, 12))
def test_soil_that_yields(load):
    """Above a plastic depth d, statics; below it, Hetényi's beam, which there just reaches pu / k."""
    pu = 100

    def deflection(H):
        d = 2 * H / pu - 1 / BETA
        rotation = 2 * BETA**2 / K * (H - pu * d + 2 * BETA * (H * d - pu * d**2 / 2))
        return pu / K + rotation * d + (H * d**3 / 3 - pu * d**4 / 8) / EI

    found = pf.sensitivity(case({"H": load}, lateral=ElasticPlastic(k=K, pu=pu)), H)
    assert found.result.head.deflection == approx(deflection(load), rel=1e-3)
    assert found[Y, H] == approx((deflection(load + 1e-3) - deflection(load - 1e-3)) / 2e-3, rel=5e-3)


def test_a_kink_a_jump_and_a_missing_figure_have_reasons():
    figures = {"kink": lambda r: max(r.head.H, 100), "jump": lambda r: r.head.H > 100 + 1e-9, "yield": "first_yield.H"}
    figures["near"] = lambda r: max(r.head.H, 100.7)
    found = pf.sensitivity(LONG, H, figures=figures)
    kink, jump, missing, near = (each[H] for each in found.derivatives.values())
    assert (kink.value, kink.below, kink.above) == (None, approx(0, abs=1e-6), approx(1)) and near.value == 0
    assert jump.value is None and "not smooth" in jump.note and "no such figure" in missing.note
    with pytest.raises(pf.InputError, match=r"kink by stage\.1\.H: There is a kink"):
        found["kink", H]


def test_at_and_near_a_limit():
    """Broms' short pile carries (√2 - 1) pu L."""
    with pytest.raises(pf.NotReached, match="carries at most"):
        pf.sensitivity(rigid({"H": 130}), H)
    found = pf.sensitivity(rigid({"deflection": 2}), ["layer.1.lateral.pu", "pile.embedment"], figures="head.H")
    assert [each.value for each in found.derivatives["head.H"].values()] == approx(
        np.array([3, 100]) * (2**0.5 - 1), rel=2e-3
    )


def test_a_group():
    """Statics: two rows of pinned piles, 4 m apart, share V and resist M as a couple."""
    rows = [{"x": x, "piles": 1, "head": "pinned", "p_multiplier": 1} for x in (-2, 2)]
    pile = {"embedment": 40, "diameter": 1, "EI": EI, "EA": 1e7, "tip": "fixed"}
    group = pf.Group(
        pile=pile, layers=LONG.layers, rows=rows, axial={"model": "springs"}, stages=[{"H": 100, "M": 80, "V": 1e-3}]
    )
    found = pf.sensitivity(group, ["stage.1.M", "row.2.x", k, "row.1.p_multiplier"], figures=["rows.2.axial_force", Y])
    assert [each.value for each in found.derivatives["rows.2.axial_force"].values()][:2] == approx(
        [1 / 4, -5], rel=2e-3
    )
    assert [found.derivatives[Y][key].relative for key in (k, "row.1.p_multiplier")] == approx(
        [-3 / 4, -3 / 8], abs=2e-3
    )


@pytest.mark.parametrize(
    ("keys", "figures", "words"),
    [
        ([], Y, "one or more keys"),
        (5, Y, "one or more keys"),
        ([H, H], Y, "Give it once"),
        ("stage.1.V", Y, "leaves this number out"),
        (H, [], "one or more"),
        (H, "head.deflexion", "Did you mean 'deflection'"),
        (H, "peak.deflection", "in jumps"),
        (H, {"own": lambda result: result.loops[0]}, "own: The function raised IndexError"),
    ],
)
def test_bad_input(keys, figures, words):
    with pytest.raises(pf.InputError, match=words):
        pf.sensitivity(LONG, keys, figures=figures)
