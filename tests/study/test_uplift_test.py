"""Uplift tests. The readings are synthetic: the closed form for an elastic bar on elastic-plastic side springs."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.study import UpliftReadings, UpliftTest, interpret

EXAMPLE = Path(__file__).parents[2] / "examples" / "uplift_test" / "test.toml"
D, L, EA, FRICTION, SLIP = 0.6, 15, 2e6, 50, 0.004
DEPTHS = np.array([0, 3, 6, 9, 12, 14.0])
T_MAX = np.pi * D * FRICTION  # per metre
TEST = UpliftTest(diameter=D, EA=EA, gauge_depths=list(DEPTHS))


def bar(slipped, share=1.0):
    """The head's uplift, and the tension at the gauges, with the top `slipped` metres at their full friction."""
    rate = np.sqrt(T_MAX / SLIP / EA)
    below = share * EA * rate * SLIP * np.sinh(rate * (L - np.maximum(DEPTHS, slipped))) / np.cosh(rate * (L - slipped))
    tension = below + T_MAX * np.maximum(slipped - DEPTHS, 0)
    return share * SLIP + (tension[0] - T_MAX * slipped / 2) * slipped / EA, tension


def readings(failed=True):
    """A horizontal load bends the pile first, and the pull adds to that bending. The zeros are not zero."""
    states = [bar(0, share) for share in (0, 0.25, 0.5, 0.75, 1)] + [bar(4), bar(8)]
    states += [(bar(L)[0] + more, bar(L)[1]) for more in (0, 0.005, 0.01, 0.02) if failed]
    uplift, tension = map(np.array, zip(*states, strict=True))
    bending = np.exp(-DEPTHS / 3) * (100 + 0.02 * tension[:, :1])
    strain = 1e6 * tension / EA
    return {"T": tension[:, 0], "uplift": uplift + 0.001, "front": strain - bending, "back": strain + bending}


def test_the_capacity_and_the_friction_of_a_known_pile():
    found = interpret(TEST, UpliftReadings(**readings()))
    assert found.capacity == approx(T_MAX * L) and found.capacity_above == approx(bar(8)[1][0])
    assert found.side_friction[-1] == approx(FRICTION) and found.tension[3] == approx(bar(0)[1])
    assert found.side_friction[5, :2] == approx(FRICTION) and (found.side_friction[5, 2:] < FRICTION).all()
    assert found.warnings == []


def test_a_straight_curved_straight_line_that_goes_on_rising():
    uplift, T = [1, 2, 3, 4.5, 7, 12, 17, 22], [100, 200, 300, 380, 430, 450, 470, 490]
    found = interpret(UpliftTest(), UpliftReadings(T=T, uplift=np.array(uplift) / 1e3))
    assert (found.capacity_above, found.capacity) == (380, 430) and found.side_friction.size == 0


def test_a_pile_that_has_not_failed_has_no_capacity():
    straight = interpret(UpliftTest(), UpliftReadings(T=np.arange(9.0), uplift=np.arange(9) / 1e3))
    for found in (straight, interpret(TEST, UpliftReadings(**readings(failed=False)))):
        assert found.capacity is None and "no capacity" in found.warnings[0]


def test_missing_and_faulty_gauges_are_named(tmp_path):
    given = readings()
    given["front"][:, [2, 5]] = np.nan
    found = interpret(TEST, UpliftReadings(**given))
    assert found.side_friction[-1] == approx([*[FRICTION] * 4, np.nan], nan_ok=True) and "level 3" in found.warnings[0]
    pf.write_results(found, tmp_path, units="us")
    assert json.loads((tmp_path / "load-test.json").read_text(encoding="utf-8"))["side_friction"][-1][-1] is None
    given = readings()
    given["front"][:, 1] = given["back"][:, 1] = 0
    assert "level 3 at 6 m shows more tension" in interpret(TEST, UpliftReadings(**given)).warnings[0]
    assert "Check EA" in interpret(TEST.replace(EA=1e6), UpliftReadings(**readings())).warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"T": -readings()["T"]}, "pull as positive"),
        ({"uplift": -readings()["uplift"]}, "upwards"),
        ({"front": None}, "all three"),
        ({"back": [1, 2]}, "shape"),
    ],
)
def test_bad_readings_are_refused(change, message):
    with pytest.raises(pf.InputError, match=message):
        interpret(TEST, UpliftReadings(**readings() | change))


def test_the_command(tmp_path):
    ran = CliRunner().invoke(app, ["load-test", str(EXAMPLE), "--json", "--out", str(tmp_path)])
    line = json.loads(ran.stdout)
    assert line["capacity"]["T"] == approx(T_MAX * L, rel=1e-4) and line["warnings"] == []
    table = np.loadtxt(tmp_path / "side-friction.csv", delimiter=",", skiprows=1)
    assert table[-1] == approx([T_MAX * L, 12, 14, FRICTION], rel=2e-3) and (tmp_path / "uplift-test.png").exists()
    assert "last straight part" in CliRunner().invoke(app, ["load-test", str(EXAMPLE)]).stdout


def test_a_dial_that_sticks_at_first_gives_an_elastic_pile_no_capacity():
    T = np.arange(0, 1001, 100.0)
    assert interpret(UpliftTest(), UpliftReadings(T=T, uplift=np.maximum(5e-6 * T - 4e-4, 0))).capacity is None


@pytest.mark.parametrize("level", [3, 4, 5])
def test_a_dead_gauge_is_named_though_the_forces_stay_in_order(level):
    given = readings()
    given["back"][:, level] = 0
    [warning] = interpret(TEST, UpliftReadings(**given)).warnings
    assert f"level {level + 1} " in warning and "never changes" in warning


def test_a_wrong_unit_is_noticed_with_no_gauge_at_the_ground():
    given = {name: values[:, 1:] if values.ndim == 2 else values for name, values in readings().items()}
    found = interpret(TEST.replace(EA=EA / 1000, gauge_depths=list(DEPTHS[1:])), UpliftReadings(**given))
    assert "almost none of the load" in found.warnings[0]
