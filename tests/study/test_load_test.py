"""All readings here are synthetic. They come from a solved pile, whose own profiles are the expected values."""

import json
import shutil
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from common import case
from pytest import approx
from typer.testing import CliRunner

import pilefe as pf
from pilefe import read_load_test
from pilefe.cli import app
from pilefe.materials import APISand, Hyperbolic
from pilefe.study import LoadTest, Readings, interpret
from pilefe.study.load_test.damped_sine import fit_damped_sine

SAMPLE = Path(__file__).parents[2] / "examples" / "load_test"
SOFT, STIFF = Hyperbolic(k=5e3, pu=80), Hyperbolic(k=5e4, pu=900)
GRADED = {"embedment": 20, "lateral": Hyperbolic(k=[2e4, 6e4], pu=[150, 1200])}
PILES = {  # the last load, and the keys
    "graded": (1800, GRADED),
    "sand": (6000, {"embedment": 30, "diameter": 2, "EI": 3e7, "lateral": APISand(phi=35, k=22_000)}),
    "short": (600, {"embedment": 7, "lateral": APISand(phi=35, k=22_000)}),
    "layered": (
        1200,
        {"embedment": 20, "layers": [{"bottom": 2.2, "lateral": SOFT}, {"bottom": 20, "lateral": STIFF}]},
    ),
    "long": (600, {"embedment": 24, "lateral": STIFF}),
}


@cache
def solved(name, V=0):
    last, keys = PILES[name]
    stages = [{"H": H, "V": V} for H in last * np.arange(1, 7) / 6]
    result = pf.solve(case(*stages, **{"EI": 1.5e6, "free_length": 1} | keys))
    return result, result.path.stage.searchsorted(np.arange(1, 7), "right") - 1


@cache
def true(name, field, depths, V=0):
    result, steps = solved(name, V)
    return np.array([getattr(result.profile_at(depths, step=step), field) for step in steps])


def synthetic(name="graded", seed=0, noise=0.02, V=0, **keys):
    """Twenty evenly spaced levels and six loads. Every strain and dial reading has its own noise."""
    (result, steps), random = solved(name, V), np.random.default_rng(seed)
    pile, path = result.case.pile, result.path
    keys = {"gauge_depths": tuple((np.arange(20) + 0.5) * pile.embedment / 20)} | keys
    test = LoadTest(diameter=pile.diameter, embedment=pile.embedment, EI=pile.EI, load_height=1, **keys)
    strain, axial = 1e6 * true(name, "moment", test.gauge_depths, V) / pile.EI * pile.diameter / 2, -V / 12
    exact = {"deflection": path.deflection[steps], "rotation": np.degrees(path.rotation[steps])}
    exact |= {"front": axial - strain, "back": axial + strain}
    noisy = {key: value * random.normal(1, noise, value.shape) for key, value in exact.items()}
    return test, Readings(H=path.H[steps], V=path.V[steps], **noisy)


@cache
def trials(name):
    keys = {"layer_boundaries": [2.2]} if name == "layered" else {}
    return [interpret(*synthetic(name, seed, **keys)) for seed in range(30 if name in ("graded", "sand") else 6)]


def bending_zone(name, depth):
    """For each load, the depth at which the true moment has fallen to 5 % of its peak."""
    moment = true(name, "moment", tuple(depth))
    fallen = (moment < 0.05 * moment.max(axis=1, keepdims=True)) & (depth > depth[moment.argmax(axis=1), None])
    return depth[fallen.argmax(axis=1), None]


def error_in_p(name, found, V=0):
    z = found.depth
    p, zone = true(name, "soil_reaction", tuple(z), V), (z >= found.test.diameter) & (z <= bending_zone(name, z) / 3)
    return np.linalg.norm((found.soil_reaction.value - p)[zone]) / np.linalg.norm(p[zone])


@pytest.mark.parametrize("name", PILES)
def test_p_is_recovered_within_15_percent(name):
    assert np.median([error_in_p(name, found) for found in trials(name)]) < 0.15


@pytest.mark.parametrize("name", PILES)
@pytest.mark.parametrize("field", ["moment", "soil_reaction", "deflection"])
def test_the_errors_are_honest(name, field):
    """Two standard errors should cover 95 %, and half of one only 38 %: neither too narrow nor needlessly wide."""
    z = trials(name)[0].depth
    zone, exact = (z > 0) & (z <= bending_zone(name, z)), true(name, field, tuple(z))
    off = np.array(
        [np.abs(value - exact)[zone] / error[zone] for f in trials(name) for value, error in [getattr(f, field)]]
    )
    assert (off < 2).mean() > 0.88 and (off < 0.5).mean() < 0.7


def test_the_ranges_of_k_and_pu_hold_the_soils_own():
    curves = [curve for found in trials("graded")[:8] for curve in found.curves]
    for name, exact in (("k_range", lambda z: 2e4 + 2000 * z), ("pu_range", lambda z: 150 + 52.5 * z)):
        held = [low <= exact(curve.depth) <= high for curve in curves for low, high in [getattr(curve, name)]]
        assert len(held) > 80 and np.mean(held) > 0.9
    assert np.median([curve.pu_range[1] / curve.pu_range[0] for curve in curves]) < 1.5


def test_the_capacity_is_that_of_the_pile():
    exact = pf.capacity(solved("graded")[0].case, deflection="0.15D", at="ground").H
    value, error = np.array([found.capacity for found in trials("graded")]).T
    assert (np.abs(value - exact) < 2 * error).mean() >= 0.9 and error.max() < 0.03 * exact


def test_a_capacity_is_not_extrapolated():
    found = trials("short")[0]
    assert found.capacity is None and "There is no capacity" in found.warnings[-1]


def test_sound_readings_raise_no_alarm():
    assert [text for found in trials("graded")[:5] for text in found.warnings] == []


def test_uplift_is_not_mistaken_for_soil():
    found = interpret(*synthetic(noise=0, V=-8000))
    assert error_in_p("graded", found, -8000) < 0.01
    assert found.moment.value[:, 0] == approx(true("graded", "moment", (0,), -8000)[:, 0], rel=2e-3)


def test_every_arrangement_of_dials_gives_the_ground_deflection():
    test, readings = synthetic(noise=0, dial_height=0.4)
    readings = replace(readings, deflection=true("graded", "deflection", (-0.4,))[:, 0])
    slope = np.tan(np.radians(readings.rotation))
    vertical = replace(readings, rotation=None, rise_back=0.002 + 0.6 * slope, rise_front=0.002 - 0.9 * slope)
    for found in (
        interpret(test, readings),
        interpret(test, replace(readings, rotation=None)),
        interpret(test.replace(dial_arms=[0.6, 0.9]), vertical),
    ):
        assert found.ground_deflection.value == approx(true("graded", "deflection", (0,))[:, 0], rel=1e-3)
    assert found.head_rise == approx(0.002) and found.head_rotation == approx(np.radians(readings.rotation))


def test_a_calibration_is_applied_or_found_at_the_ground():
    """The gauges read Ms, where M = 1.2 Ms - 1e-5 Ms |Ms|."""
    test, readings = synthetic(noise=0, gauge_depths=tuple(range(19)))
    M = true("graded", "moment", test.gauge_depths)
    strain = np.sign(M) * (1.2 - np.sqrt(1.44 - 4e-5 * np.abs(M))) / 2e-5 / 3
    readings = replace(readings, front=-strain, back=strain)
    assert any("times the moment of the load" in text for text in interpret(test, readings).warnings)
    for calibration in ("ground", {"linear": 1.2, "quadratic": -1e-5}):
        assert interpret(test.replace(calibration=calibration), readings).gauge_moment == approx(M, rel=1e-6)


def test_eq_6_recovers_a_profile_of_its_own_shape():
    def moment(z):
        return 900 * np.exp(-0.02 * z**2) * np.sin(0.3 * z) + 200 * np.exp(-0.1 * z**2)

    z = np.arange(16.0)
    fitted, bend = fit_damped_sine(z, moment(z), z)
    assert fitted == approx(moment(z), abs=0.01)
    assert bend == approx((moment(z + 1e-3) - 2 * moment(z) + moment(z - 1e-3)) / 1e-6, abs=0.01)


def test_eq_6_is_worse_than_the_spline_and_its_errors_say_so():
    found = interpret(*synthetic(fit="zhang"))
    assert error_in_p("graded", found) > 2 * error_in_p("graded", trials("graded")[0])
    value, error = found.soil_reaction
    assert (np.abs(value - true("graded", "soil_reaction", tuple(found.depth))) < 2 * error).mean() > 0.9


@pytest.mark.parametrize(
    ("sides", "loads", "value"),
    [("front", 0, np.nan), ("back", 0, 0), ("front back", 0, 0), ("front", 3, 7.0), ("back", 5, 99_999)],
)
def test_a_dead_gauge_is_named_and_left_out(sides, loads, value):
    test, readings = synthetic()
    for side in sides.split():
        getattr(readings, side)[loads:, 3] = value
    found = interpret(test, readings)
    assert found.warnings and all(text.startswith("Level 4, at 3.5 m, has a") for text in found.warnings)
    assert np.isnan(found.gauge_moment[loads:, 3]).all() and error_in_p("graded", found) < 0.15


def test_a_stiffness_too_high_for_statics_is_doubted():
    test, readings = synthetic()
    assert "times the moment that the load can give" in interpret(test.replace(EI=2e6), readings).warnings[0]


def test_readings_rounded_to_whole_microstrain_are_not_taken_for_dead():
    test, readings = synthetic("long")
    whole = replace(readings, front=readings.front.round(), back=readings.back.round())
    assert np.isfinite(interpret(test, whole).gauge_moment).all()


def test_crossed_wires_are_named():
    test, readings = synthetic()
    readings.front[:, 4], readings.back[:, 4] = readings.back[:, 4].copy(), readings.front[:, 4].copy()
    assert any(text.startswith("Level 5, at 4.5 m") for text in interpret(test, readings).warnings)


def test_too_few_gauges():
    with pytest.raises(pf.InputError, match=r"gauge_depths: 5 levels .* too few.*at least 6"):
        synthetic(gauge_depths=(0, 1, 3, 5, 7, 9))
    with pytest.raises(pf.InputError, match=r"are where it bends\. That is too few"):
        interpret(*synthetic("long", gauge_depths=(2, 6, 17, 19, 21, 23)))
    test, readings = synthetic(gauge_depths=(1, 3, 5, 7, 9, 11))
    readings.front[:, 2] = np.nan
    with pytest.raises(pf.InputError, match=r"5 of the pile's levels work.*Level 3, at 5 m"):
        interpret(test, readings)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda r: {"front": r.back, "back": r.front}, "front: .*against H"),
        (lambda r: {"deflection": 1e3 * r.deflection, "rotation": None}, "deflection: .*unit"),
        (lambda r: {"deflection": r.deflection / 10, "rotation": None}, "deflection: .*unit"),
        (lambda r: {"rotation": np.radians(r.rotation)}, "rotation: .*unit"),
        (lambda r: {"front": r.front / 1e6, "back": r.back / 1e6, "rotation": None}, "readings: .*unit"),
        (lambda r: {"H": r.H[::-1]}, "H: .*rising"),
        (lambda r: {"back": r.back[:, 1:]}, "back: .*shape"),
        (lambda r: {"V": r.H, "rotation": None}, "V: .*rotation"),
        (lambda r: {"rise_back": r.deflection}, "dial_arms: "),
    ],
)
def test_readings_that_cannot_be_right_are_refused(change, words):
    test, readings = synthetic()
    with pytest.raises(pf.InputError, match=words):
        interpret(test, replace(readings, **change(readings)))


def test_a_first_row_without_load_is_the_zero():
    test, readings = read_load_test(SAMPLE / "test.toml")
    offsets = {"H": 0, "deflection": 0.01, "rotation": -0.3, "front": 40, "back": -75}
    shifted = {key: np.insert(getattr(readings, key), 0, 0, axis=0) + zero for key, zero in offsets.items()}
    found = interpret(test, Readings(**shifted))
    assert found.deflection.value == approx(interpret(test, readings).deflection.value, abs=1e-7)


def test_the_command_writes_layers_that_give_the_piles_own_deflection(tmp_path):
    """The sample's readings come from the graded soil."""
    done = CliRunner().invoke(app, ["load-test", str(SAMPLE / "test.toml"), "--json", "--out", str(tmp_path)])
    line = json.loads(done.stdout)
    assert done.exit_code == 0 and line["warnings"] == [] and len(line["curves"]) > 10
    assert {"p-y.png", "p-y.csv", "test-profiles.png", "test-profiles.csv"} < {p.name for p in tmp_path.iterdir()}
    layers = tomllib.loads((tmp_path / "layers.toml").read_text(encoding="utf-8"))["layer"]
    again = pf.solve(case({"H": 1800}, embedment=20, EI=1.5e6, free_length=1, layers=layers))
    assert again.ground.deflection == approx(solved("graded")[0].ground.deflection, rel=0.05)
    assert again.ground.deflection == approx(line["loads"]["replayed_deflection"][-1], rel=2e-3)


@pytest.mark.parametrize(
    ("name", "old", "new", "code", "words"),
    [
        ("readings.csv", "rotation", "remark", 0, "not used: 'remark [deg]'"),
        ("readings.csv", "\n900,", "\nabout 900,", 2, "readings.csv: cell A4 (H)"),
        ("test.toml", ", 16, 18]", ", 16]", 2, "test.toml: gauge_depths: It has 15 depths"),
        ("test.toml", "EI =", "EJ =", 2, "test.toml: EJ: This key is not known"),
        ("test.toml", "readings.csv", "other.csv", 2, "other.csv: It cannot be read"),
    ],
)
def test_the_command_says_what_is_wrong(tmp_path, name, old, new, code, words):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text((SAMPLE / name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    done = CliRunner().invoke(app, ["load-test", str(tmp_path / "test.toml")], catch_exceptions=False)
    assert done.exit_code == code and words in done.output


@pytest.mark.parametrize(("name", "factor"), [("deflection", 1.28), ("deflection", 0.72), ("rotation", -1)])
def test_a_dial_is_checked_at_every_load(name, factor):
    test, readings = read_load_test(SAMPLE / "test.toml")
    values = getattr(readings, name).copy()
    values[3] *= factor
    [warning] = interpret(test, replace(readings, **{name: values})).warnings
    assert warning.startswith("At H = 1,200 kN the dials give")


def test_a_pivot_below_the_gauges_is_not_guessed_when_the_tip_is_unknown():
    with pytest.raises(pf.InputError, match="below the point about which the pile turns"):
        interpret(*synthetic(noise=0.01, gauge_depths=tuple(np.arange(1, 15) / 2), tip="unknown"))
