"""Fits to synthetic readings: closed forms where there are any, and else pilefe's own answers, with noise."""

import json
from pathlib import Path

import numpy as np
import pytest
from common import BETA, EI, K, case
from scipy.optimize import curve_fit
from scipy.stats import t
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.materials import APISand, ElasticPlastic, Linear
from pilefe.study.fit import search

EXAMPLE = Path(__file__).parents[2] / "examples" / "fit"
k, pu, phi = (f"layer.1.lateral.{name}" for name in ("k", "pu", "phi"))
H, DEPTH = np.linspace(40, 200, 5), np.linspace(0.5, 8, 12)
START = case({"H": 100}, lateral=Linear(k=K / 3))


def deflection(H, k=K):
    return 2 * H * (k / (4 * EI)) ** 0.25 / k


def moment(depth, k=K):
    beta = (k / (4 * EI)) ** 0.25
    return 100 / beta * np.exp(-beta * depth) * np.sin(beta * depth)


def noisy(values, seed=0, by=0.02):
    return values * np.random.default_rng(seed).normal(1, by, len(values))


def says(found, words):
    return any(words in warning for warning in found.warnings)


def test_moments_match_a_fit_of_the_closed_form():
    readings = np.random.default_rng(0).normal(moment(DEPTH), 2)
    (best,), ((variance,),) = curve_fit(moment, DEPTH, readings, [K])
    found = pf.fit(START, k, depth=DEPTH, moment=readings, confidence=0.9)
    low, high = found.parameters[k].interval
    assert found.parameters[k].value == pytest.approx(best, rel=1e-3)
    assert (high - low) / 2 == pytest.approx(t.ppf(0.95, 11) * variance**0.5, rel=5e-3)
    assert found.scatter == pytest.approx(np.std(readings - moment(DEPTH, best), mean=0.0, ddof=1), rel=5e-3)
    assert (found.warnings, found.case.layers[0].lateral.k) == ([], found.parameters[k].value)


@pytest.mark.parametrize("noise", ["relative", "absolute"])
def test_each_noise_model_gives_its_own_unbiased_mean(noise):
    readings = noisy(deflection(H), by=0.15)
    flexibility = np.mean(readings / H) if noise == "relative" else readings @ H / (H @ H)
    found = pf.fit(START, k, H=[0, *H], deflection=[0, *readings], noise=noise)
    assert deflection(1, found.parameters[k].value) == pytest.approx(flexibility, rel=1e-3)
    assert noise in found.message and says(found, "datum")


@pytest.mark.parametrize("seed", range(3))
def test_recovers_a_sand(seed):
    true, start = (case({"H": 300}, lateral=APISand(phi=a, k=b), embedment=12) for a, b in ((35, 2e4), (31, 1e4)))
    readings = np.random.default_rng(seed).normal(pf.solve(true).profile_at(DEPTH).moment, 2)
    found = pf.fit(start, [phi, k], depth=DEPTH, moment=readings, confidence=0.99).parameters
    assert 33 < found[phi].interval[0] < 35 < found[phi].interval[1] < 37
    assert 1.5e4 < found[k].interval[0] < 2e4 < found[k].interval[1] < 2.5e4


def test_a_start_that_is_overloaded_or_never_yields_finds_the_same_values():
    true, weak, strong = (case({"H": 100}, lateral=ElasticPlastic(k=K, pu=p), embedment=6) for p in (45, 20, 900))
    readings = noisy(pf.solve(true).profile_at(DEPTH / 2).moment, by=0.01)
    a, b, c = (pf.fit(start, pu, depth=DEPTH / 2, moment=readings).parameters[pu] for start in (true, weak, strong))
    assert b.interval == pytest.approx(a.interval, rel=1e-3) and b.value == pytest.approx(45, rel=0.02)
    assert c.interval == pytest.approx(a.interval, rel=1e-3)
    with pytest.raises(pf.InputError, match=r"No values.*carries at most"):
        pf.fit(weak, k, depth=DEPTH / 2, moment=readings)


def test_geometry_and_a_held_moment_arm():
    beta, arm = (K / (4 * EI)) ** 0.25, 1.5
    readings = deflection(H) * (1 + beta * arm)
    found = pf.fit(case({"H": 10, "M": 10 * arm}, lateral=Linear(k=K / 2)), k, H=H, deflection=readings)
    assert found.parameters[k].value == pytest.approx(K, rel=1e-3) and says(found, "mesh's error")
    readings = pf.solve(case({"H": 100}, free_length=2)).profile_at(DEPTH).moment
    found = pf.fit(case({"H": 100}, free_length=1), "pile.free_length", depth=DEPTH, moment=readings)
    assert found.case.pile.free_length == pytest.approx(2, rel=1e-3)


def test_says_what_the_data_cannot_show():
    weight = "layer.1.effective_unit_weight"
    found = pf.fit(START, [k, "pile.EI", weight], H=H, deflection=noisy(deflection(H)))
    assert [each.interval for each in found.parameters.values()] == [None] * 3
    assert says(found, f"cannot tell {k} and pile.EI apart") and says(found, f"{weight} has no effect")
    assert found.parameters[weight].value == pytest.approx(10)


def test_says_when_a_value_ends_on_a_bound():
    key, sprung = "spring.1.lateral_stiffness", case({"H": 100}, springs=[{"depth": 0, "lateral_stiffness": 1e3}])
    found = pf.fit(sprung, key, H=H, deflection=noisy(1.1 * deflection(H)))
    assert says(found, "ended on a bound") and found.parameters[key].interval is None
    assert 0 <= found.parameters[key].value < 1


def test_says_when_the_model_does_not_fit():
    assert says(pf.fit(START, k, depth=DEPTH, moment=moment(DEPTH) + 8), "follows a trend")
    with pytest.raises(pf.NotReached, match="units and signs"):
        pf.fit(START, k, depth=DEPTH, moment=1000 * moment(DEPTH) * (-1) ** np.arange(12))


def test_no_intervals_without_convergence(monkeypatch):
    monkeypatch.setattr(search, "TRIALS", 2)
    with pytest.raises(pf.NotReached, match="did not converge") as error:
        pf.fit(START, k, depth=DEPTH, moment=moment(DEPTH))
    assert (error.value.result.status, error.value.result.parameters[k].interval) == ("failed", None)


@pytest.mark.parametrize(
    ("keys", "changes", "words"),
    [
        (k, {"H": [1, 1, 2], "deflection": [1, 1, 2]}, "too few.*at least 3"),
        (k, {"deflection": [1, 2]}, "deflection: There are 2 for 5"),
        (k, {"deflection": [1, 2, np.nan, 4, 5]}, "deflection: nan"),
        (k, {"deflection": [-1, 2, 3, 4, 5]}, "noise: .*cross zero"),
        (k, {"depth": DEPTH}, "depth: There are 12 for 5"),
        (k, {"H": None, "deflection": None, "depth": H, "moment": H}, "depth: 80 is not on the pile"),
        (k, {"noise": "white"}, "noise: 'white'"),
        (k, {"confidence": 95}, "confidence: 95"),
        ([k, f"{k}.top"], {}, "already names"),
        ("stage.1.H", {}, "replace this stage"),
        ("pile.free_length", {}, "not 0"),
        ([], {}, "keys: "),
    ],
)
def test_bad_input(keys, changes, words):
    with pytest.raises(pf.InputError, match=words):
        pf.fit(START, keys, **{"H": H, "deflection": deflection(H)} | changes)


def test_the_command(tmp_path):
    files = [str(EXAMPLE / name) for name in ("tube.toml", "synthetic_test.csv")]
    ran = CliRunner().invoke(
        app, ["fit", *files, "--vary", phi, "--vary", k, "--units", "us", "--json", "--out", str(tmp_path)]
    )
    found = json.loads(ran.stdout)["parameters"]
    assert ran.exit_code == 0 and 34 < found[phi]["interval"][0] < 35 < found[phi]["interval"][1] < 36
    assert sorted(path.name for path in tmp_path.glob("fit.*")) == ["fit.csv", "fit.json", "fit.png"]
    assert (tmp_path / "fit.csv").read_text().startswith("H [kip],deflection [in],fitted [in]")


def test_deflections_at_the_ground(tmp_path):
    """Hetényi's long pile, under H and the moment of H about the ground."""
    at_ground = deflection(H) * (1 + 2 * (K / (4 * EI)) ** 0.25)
    pf.write_case(case({"H": 100}, lateral=Linear(k=K / 3), free_length=2), tmp_path / "case.toml")
    np.savetxt(tmp_path / "a.csv", np.c_[at_ground, H], delimiter=",", header="ground_deflection,H", comments="")
    done = CliRunner().invoke(app, ["fit", str(tmp_path / "case.toml"), str(tmp_path / "a.csv"), "--vary", k, "--json"])
    assert json.loads(done.stdout)["parameters"][k]["value"] == pytest.approx(K, rel=2e-3)


def hetenyi(quantity, H, depth, k=K, EI=EI):
    beta = (k / (4 * EI)) ** 0.25
    cos, sin = (H * np.exp(-beta * depth) * wave(beta * depth) for wave in (np.cos, np.sin))
    return {"deflection": 2 * beta / k * cos, "rotation": 2 * beta**2 / k * (cos + sin), "moment": sin / beta}[quantity]


def test_series_with_known_noise_match_a_weighted_fit_of_the_closed_form():
    """Deflections alone cannot tell k from EI."""
    places = [("deflection", H, 0, 1e-4), ("rotation", H, 1.5, 5e-5), ("moment", 150, DEPTH, 2)]

    def closed_form(_, k, EI):
        return np.concatenate([hetenyi(name, load, depth, k, EI) for name, load, depth, _ in places])

    sigma = np.repeat([each[-1] for each in places], [5, 5, 12])
    y, turn, M = np.split(readings := np.random.default_rng(1).normal(closed_form(0, K, EI), sigma), [5, 10])
    best, covariance = curve_fit(closed_form, sigma, readings, [K, EI], sigma, absolute_sigma=True)
    more = [{"H": H, "depth": 1.5, "rotation": turn, "noise": 5e-5}, {"H": 150, "depth": DEPTH, "moment": M}]
    noise = {"deflection": "0.1 mm", "moment": 2}
    found = pf.fit(START, [k, "pile.EI"], H=H, deflection=y, readings=more, noise=noise)
    assert [each.value for each in found.parameters.values()] == pytest.approx(best, rel=1e-3)
    widths = [np.ptp(each.interval) / 2 for each in found.parameters.values()]
    assert widths == pytest.approx(1.96 * np.sqrt(np.diag(covariance)), rel=5e-3) and not found.warnings
    assert [each.scatter for each in found.series] == pytest.approx([1e-4, 5e-5, 2])
    assert says(pf.fit(START, k, H=H, deflection=y, noise="0.01 mm"), "times the noise that was given")


def test_each_series_has_its_own_estimated_noise():
    depth, random = np.linspace(0, 8, 60), np.random.default_rng(0)
    y, M = (random.normal(hetenyi(name, 100, depth), by) for name, by in (("deflection", 8e-4), ("moment", 0.5)))
    found = pf.fit(START, k, depth=depth, deflection=y, moment=M)
    actual = [np.std(y - hetenyi("deflection", 100, depth), mean=0.0), np.std(M - moment(depth), mean=0.0)]
    assert [each.scatter for each in found.series] == pytest.approx(actual, rel=0.03)
    assert found.parameters[k].value == pytest.approx(curve_fit(moment, depth, M, [K])[0][0], rel=2e-3)


def test_a_rotation_in_degrees_is_not_just_outvoted():
    with pytest.raises(pf.NotReached, match="units and signs"):
        pf.fit(START, k, H=H, deflection=deflection(H), rotation=np.degrees(hetenyi("rotation", H, 0)))


def test_a_groups_cap_and_rows_from_one_table(tmp_path):
    """Pinned piles move alike, so each is Hetényi's with its own k, and takes H in proportion to k^¾."""
    rows = [{"x": x, "piles": 1, "head": "pinned", "p_multiplier": p} for x, p in ((-2, 0.5), (2, 1))]
    pile = {"embedment": 40, "diameter": 1, "EI": EI, "EA": 1e7, "tip": "fixed"}
    group = pf.Group(pile=pile, layers=START.layers, rows=rows, axial={"model": "springs"}, stages=[{"H": 1}])
    pf.write_case(group, tmp_path / "case.toml")
    share = 1 / (1 + 0.5**0.75)
    lines = [f"{load},,,{1e3 * deflection(share * load)},," for load in H]
    lines += [f"200,{z},1,,,{hetenyi('moment', 200 * (1 - share), z, K / 2)}" for z in DEPTH]
    lines += [f"200,,2,,{np.degrees(400 * share * BETA**2 / K)},"]
    (tmp_path / "a.csv").write_text("\n".join(["H,depth,row,deflection [mm],rotation [deg],moment", *lines]))
    words = ["fit", str(tmp_path / "case.toml"), str(tmp_path / "a.csv"), "--vary", k, "--noise", "rotation=1 %"]
    done = CliRunner().invoke(app, [*words, "--json", "--out", str(tmp_path)])
    found = json.loads(done.stdout)
    assert found["parameters"][k]["value"] == pytest.approx(K, rel=1e-3)
    assert [each["name"] for each in found["series"]] == ["deflection", "rotation of row 2", "moment of row 1"]
    assert max(found["series"][0]["scatter"], found["series"][2]["scatter"] / 100) < 1e-3
    with pytest.raises(pf.InputError, match=r"row: .*Give its row"):
        pf.fit(group, k, depth=DEPTH, moment=moment(DEPTH))


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"readings": [{"depth": DEPTH, "moment": moment(DEPTH)}]}, "others have none"),
        ({"readings": [{"H": 80, "depth": 2, "moment": 50}]}, "too few to estimate their noise"),
        ({"readings": [{"H": H, "rotaton": H}]}, "readings.1: .*Did you mean 'rotation'"),
        ({"readings": [{"H": [10, 0, 10], "rotation": [1, 1, 1]}]}, "in which order"),
        ({"readings": [5]}, "list of dicts"),
        ({"moment": H}, "Give each its depth"),
        ({"row": 1}, "one pile"),
        ({"rotation": H, "noise": 0.1}, "different units"),
        ({"noise": {"moment": "absolute"}}, "no readings of 'moment'"),
        ({"noise": "3 kN"}, "noise: "),
    ],
)
def test_bad_tables(more, words):
    with pytest.raises(pf.InputError, match=words):
        pf.fit(START, k, H=H, deflection=deflection(H), **more)


@pytest.mark.parametrize("count", [15, 11])  # then the last gauge is read only once
def test_a_table_that_is_sorted_by_gauge_is_one_loading(count):
    start = START.replace(layers=[START.layers[0].replace(hysteresis="masing")])
    loads, depth = np.tile(H, 3)[:count], DEPTH[:3].repeat(5)[:count]
    found = pf.fit(start, k, H=loads, depth=depth, moment=moment(depth) * loads / 100)
    assert [stage.H for stage in found.result.case.stages] == H.tolist()
    assert found.parameters[k].value == pytest.approx(K, rel=2e-3)


@pytest.mark.parametrize("M", [0, 25])
def test_a_datum_after_a_stage_that_moves_the_pile_is_warned_of(M):
    start = START.replace(stages=[{"V": 10, "M": M}, {"H": 100}])
    assert says(pf.fit(start, k, H=[0, *H], deflection=[0, *noisy(deflection(H))]), "biased") == bool(M)


def test_a_key_has_the_unit_of_its_curve_s_role():
    start = START.replace(layers=[START.layers[0].replace(lateral=Linear(k=K), moment=Linear(k=1e4))])
    found = pf.fit(start, "layer.1.moment.k", H=H, deflection=noisy(0.8 * deflection(H)))
    assert found.parameters["layer.1.moment.k"].unit == "kN/rad"
