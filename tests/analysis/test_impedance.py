"""Steady vibration, against the closed forms of a long beam on springs and dashpots."""

import json

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.soil.shear_wave import shear_wave

EI, MASS, K, C, VS = 1.4726e6, 1.9635, 1.2e5, 2500, 150
FREQUENCIES = np.array([0, 2, 5, 12])
OMEGA = 2 * np.pi * FREQUENCIES
SOIL, Q = K + 1j * OMEGA * C, OMEGA / VS
LAMBDA = ((SOIL - MASS * OMEGA**2) / (4 * EI)) ** 0.25
GAMMA = SOIL / (EI * Q**4 + SOIL - MASS * OMEGA**2)
LONG = np.moveaxis([[4 * EI * LAMBDA**3, -2 * EI * LAMBDA**2], [-2 * EI * LAMBDA**2, 2 * EI * LAMBDA]], -1, 0)


def keys(dashpot=C, **pile):
    return {
        "pile": {"embedment": 40, "diameter": 1, "EI": EI, "weight": 9.81 * MASS} | pile,
        "layers": [{"bottom": 40, "lateral": {"model": "linear", "k": K}, "dashpot": dashpot}],
        "stages": [{"V": 0}],
    }


@pytest.mark.parametrize("head", ["free", "fixed", {"rotational_stiffness": 1e6}])
def test_a_long_pile_has_its_closed_form_whatever_is_on_its_head(head):
    found = pf.impedance(pf.Case(**keys(head=head, head_mass=500)), frequencies=FREQUENCIES)
    assert found.matrix == approx(LONG, rel=2e-3)


def test_the_kinematic_factor_of_a_long_pile():
    fixed, free = (pf.Case(**keys(head=head, head_mass=500)) for head in ("fixed", "free"))
    fixed, free = (pf.impedance(each, frequencies=FREQUENCIES, shear_wave_velocity=VS) for each in (fixed, free))
    assert fixed.deflection == approx(GAMMA, rel=1e-3)
    assert free.deflection == approx(GAMMA * (1 + Q**2 / (2 * LAMBDA**2)), rel=1e-3)
    assert free.rotation == approx(GAMMA * Q**2 / LAMBDA, rel=3e-3, abs=1e-9)


def test_a_cantilever_follows_its_shaken_support():
    """Its tip moves by (cos βL + cosh βL) / (1 + cos βL cosh βL) times the support's."""
    case = keys(dashpot=None, embedment=10, tip="fixed")
    case["layers"][0]["lateral"]["k"] = 0
    found, bL = (
        pf.impedance(pf.Case(**case), frequencies=[2, 8]),
        10 * (MASS * (2 * np.pi * np.array([2, 8])) ** 2 / EI) ** 0.25,
    )
    assert found.deflection == approx((np.cos(bL) + np.cosh(bL)) / (1 + np.cos(bL) * np.cosh(bL)), rel=2e-3)
    assert "Nothing damps the motion" in found.warnings[-1]


def test_a_cap_adds_up_its_piles():
    """Each pile is a long beam across, and along its axis a rod that is held at its tip: EA κ cot κL."""
    case = keys(EA=2e7, tip="pinned") | {"axial": {"model": "springs"}}
    rows = [{"x": x, "piles": 2, "spacing": 5, "p_multiplier": 1} for x in (-3, 3)]
    found = pf.impedance(pf.Group(**case, rows=rows), frequencies=FREQUENCIES, stage=0, shear_wave_velocity=VS)
    kappa = OMEGA * np.sqrt(MASS / 2e7)
    rod = 2e7 / 40 * np.cos(40 * kappa) / np.sinc(40 * kappa / np.pi)
    expected = np.zeros((4, 3, 3), complex)
    expected[:, ::2, ::2], expected[:, 1, 1] = 4 * LONG, 4 * rod
    expected[:, 2, 2] += 4 * 3**2 * rod
    assert found.matrix == approx(expected, rel=3e-3, abs=1)
    # With its head held still, a pile pulls on it with these forces.
    pull = LONG[:, :, 0] * GAMMA[:, None] + np.outer(EI * Q**2 * GAMMA, [0, 1])
    assert found.deflection == approx(np.linalg.solve(expected[:, ::2, ::2], 4 * pull[..., None])[:, 0, 0], rel=2e-3)


def test_at_no_frequency_it_is_the_tangent_stiffness_of_the_loaded_pile():
    case = pf.read_case("examples/tube_in_layered_ground.toml")
    assert pf.impedance(case, frequencies=[0]).matrix[0] == approx(pf.solve(case).head_stiffness(), rel=5e-3)


def test_a_wave_through_two_layers():
    """Below a layer of thickness H, u = cos q₁H cos q₂z - (ρ₁V₁ / ρ₂V₂) sin q₁H sin q₂z."""
    u, _ = shear_wave(30, np.array([-1, 4, 13.0]), np.array([0, 6.0]), np.array([100, 300.0]), np.array([16, 20.0]))
    below = np.cos(1.8) * np.cos(0.7) - 1600 / 6000 * np.sin(1.8) * np.sin(0.7)
    assert u == approx([1, np.cos(1.2), below])


def test_a_mass_and_water_count_in_vibration():
    """On a weightless cantilever: with water alone βL = 1.8751, and with a mass at its top ω² = 3EI / mL³."""
    case = keys(dashpot=None, weight=0, free_length=10, embedment=0.001, tip="fixed")
    wet = pf.Case(**case | {"pile": case["pile"] | {"added_mass": 2}}, ground={"water_table": -10})
    assert pf.vibration(wet, count=1).values == approx(1.8751**2 / 200 / np.pi * np.sqrt(EI / (np.pi / 2)), rel=2e-3)
    loaded = pf.Case(**case, masses=[{"depth": -10, "mass": 5}])
    assert pf.vibration(loaded, count=1).values == approx(np.sqrt(3 * EI / 1e3 / 5) / (2 * np.pi), rel=2e-3)


@pytest.mark.slow
def test_a_battered_group_in_a_slowly_rising_wave_settles_to_the_transfer_function():
    """By steps in time, which share the model with it but not the method."""
    case = keys(EA=2e7, embedment=12, free_length=2) | {
        "axial": {"model": "springs", "tip": {"model": "linear", "k": 1e5}}
    }
    case["layers"][0]["axial"] = {"model": "linear", "k": 5e4}
    case["pile"]["damping"] = {"beta": 2e-3}
    group = pf.Group(**case, rows=[{"x": x, "batter": 5 * x, "p_multiplier": 1} for x in (-2, 3)])
    time, depth, omega = np.linspace(0, 2, 1001), np.linspace(0, 12, 49), 10 * np.pi
    surface = 1e-3 * np.sin(omega * time) * np.sin(np.pi / 2 * np.minimum(time, 1)) ** 2
    field = {"time": time, "depth": depth, "displacement": np.outer(surface, np.cos(omega * depth / 80))}
    stages = [{"free_field": field, "time_step": 0.002}]
    history = pf.solve(group.replace(stages=stages, analysis={"elements": 24})).time_history
    found, late = pf.impedance(group, frequencies=[5], stage=0, shear_wave_velocity=80), history.time > 1.6
    for name in ("deflection", "rotation"):
        steady = 1e-3 * (getattr(found, name) * np.exp(1j * omega * history.time[late])).imag
        moved = getattr(history, name)[late] - getattr(history, name)[0]
        assert moved == approx(steady, abs=0.01 * np.abs(steady).max())


def test_the_command_prints_and_writes_it(tmp_path):
    pf.write_case(pf.Case(**keys()), file := tmp_path / "case.toml")
    arguments = ["impedance", str(file), "--frequencies", "2,5", "--shear-wave-velocity", "150"]
    assert "State analysed" in CliRunner().invoke(app, arguments).stdout
    data = json.loads(CliRunner().invoke(app, [*arguments, "--json", "--out", str(tmp_path), "--units", "si"]).stdout)
    assert data["impedance"]["matrix"]["imaginary"][1][0][0] == approx(LONG[2, 0, 0].imag, rel=2e-3)
    table = np.loadtxt(tmp_path / "impedance.csv", delimiter=",", skiprows=1)
    assert table[1, :3] == approx([5, LONG[2, 0, 0].real, LONG[2, 0, 0].imag], rel=2e-3)


def test_only_a_buckling_load_warns_that_the_pile_may_yield_below_it():
    tube = {"embedment": 10, "diameter": 1, "wall": 0.02, "E": 210e6, "yield_stress": 355e3, "unit_weight": 78.5}
    case = pf.Case(**keys() | {"pile": tube}, analysis={"elements": 8})
    found = pf.buckling(case).result, pf.vibration(case).result, pf.impedance(case, frequencies=[2])
    assert [any("buckling load" in text for text in each.warnings) for each in found] == [True, False, False]
