"""Sweeps over records. The pile is a linear oscillator and the motions are synthetic, so the peaks are known."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from shaken import oscillator, pulse
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.study.sweep.table import SweepTable

RECORD, SCALE, PGA = (f"stage.1.ground_motion.{key}" for key in ("record", "scale", "pga"))
SUITE = [pulse(0.1, name="short"), pulse(0.25, name="long"), pulse(0.15, scale=2, name="strong")]


def peak(motion):
    """By Duhamel's integral, which shares nothing with the steps in time."""
    return pf.response_spectrum(motion, periods=[0.5], damping=0).displacement[0]


@pytest.fixture(scope="module")
def table():
    return pf.sweep(oscillator(), {RECORD: SUITE, SCALE: [1, 2]}, grid=True)


def test_each_row_has_its_own_record_and_scale(table):
    assert table[RECORD].tolist() == ["short", "short", "long", "long", "strong", "strong"]
    assert table["extremes.deflection"] == approx(np.outer(list(map(peak, SUITE)), [1, 2]).ravel(), rel=3e-3)


def test_the_share_of_records_beyond_a_limit(table):
    limit = 1.05 * sorted(map(peak, SUITE))[1]
    expected = {scale: np.mean([scale * peak(each) > limit for each in SUITE]) for scale in (1, 2)}
    shares = table.fragility("extremes.deflection", limit)
    assert {scale: share.probability for scale, share in shares.items()} == expected
    curves, share = table.plot_ida(limit=limit, axes=Figure().subplots(1, 2))
    assert share.lines[0].get_xdata() == approx(list(expected.values()))
    median = next(line for line in curves.lines if line.get_label() == "median")
    assert median.get_xdata() == approx(1e3 * limit / 1.05 * np.array([1, 2]), rel=3e-3)


def test_records_scaled_to_one_spectral_acceleration_give_one_peak():
    case = oscillator(pulse(0.1, sa=3, period=0.5), damping={"ratio": 0.05, "frequencies": [2, 2]})
    assert pf.sweep(case, {RECORD: SUITE})["extremes.deflection"] == approx(3 / (4 * np.pi) ** 2, rel=3e-3)


def test_each_row_lasts_as_long_as_its_record_and_has_its_warnings():
    case, wild = oscillator(duration=None), pulse(0.2, scale=100)
    table = pf.sweep(case, {RECORD: [SUITE[0], wild, SUITE[1]]})
    alone = [pf.solve(oscillator(each, duration=None)).head.deflection for each in (SUITE[0], wild, SUITE[1])]
    assert table["head.deflection"] == approx(alone, rel=5e-3)
    assert ["more than any earthquake" in text for text in table["warnings"]] == [False, True, False]


@pytest.mark.slow
def test_the_command_takes_patterns_and_tables_of_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pf.write_case(oscillator(), "case.toml")
    (tmp_path / "suite").mkdir()
    for name, half in (("a", 0.1), ("b", 0.25)):
        (tmp_path / f"suite/{name}.csv").write_text(f"time,acceleration [g]\n0,0\n{half},1\n{2 * half},0\n")
    (tmp_path / "suite/rows.txt").write_text(f"{RECORD},{PGA} [g]\nb.csv,0.1\n")
    varied = ["--vary", f"{RECORD}=suite/*.csv", "--vary", f"{PGA}=1,2", "--grid"]
    done = CliRunner().invoke(
        app, ["sweep", "case.toml", *varied, "--exceeds", "extremes.deflection=9 mm", "--out", "o"]
    )
    expected = np.outer([peak(SUITE[0]), peak(SUITE[1])], [1, 2])
    assert done.exit_code == 0 and "b.csv" in done.stdout and (tmp_path / "o/ida.png").exists()
    shares = json.loads((tmp_path / "o/sweep.json").read_text())["fragility"]
    assert [share["probability"] for share in shares] == (expected > 0.009).mean(axis=0).tolist()
    done = CliRunner().invoke(app, ["sweep", "case.toml", "--table", "suite/rows.txt", "--json"])
    assert json.loads(done.stdout)["columns"]["extremes.deflection"] == approx([0.980665 * expected[1, 0]], rel=3e-3)


@pytest.mark.slow
def test_records_travel_to_workers_and_into_a_checkpoint(tmp_path):
    values = {RECORD: SUITE, SCALE: np.linspace(1, 2, 10)}
    for _ in range(2):
        table = pf.sweep(oscillator(), values, grid=True, workers=2, checkpoint=tmp_path)
        assert table["extremes.deflection"] == approx(np.outer(list(map(peak, SUITE)), values[SCALE]).ravel(), rel=3e-3)
    with pytest.raises(pf.InputError, match="another case"):
        pf.sweep(oscillator(), values | {RECORD: SUITE[::-1]}, grid=True, checkpoint=tmp_path)


@pytest.mark.slow
def test_records_travel_to_a_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None, set_as_default=False) as client:
        table = pf.sweep(oscillator(), {RECORD: SUITE}, client=client)
    assert table["extremes.deflection"] == approx(list(map(peak, SUITE)), rel=3e-3)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({RECORD: ["missing.AT2"]}, "missing.AT2: It cannot be read"),
        ({RECORD: [1, 2]}, "1 is not a record"),
        ({RECORD: [pulse(0.1, acceleration_y=[0, 1, 0])]}, "has a part along y"),
        ({"stage.2.ground_motion.record": SUITE}, "The case has no '2'"),
    ],
)
def test_a_faulty_suite_stops_the_sweep_before_it_starts(values, said):
    with pytest.raises(pf.InputError, match=said):
        pf.sweep(oscillator(), values)


def test_a_collapse_exceeds_any_limit_on_the_deflection():
    columns = {SCALE: np.array([1.0, 1, 2, 2]), "extremes.deflection": np.array([0.01, 0.2, 0.01, 0.02])}
    columns["status"] = np.array(["converged", "converged", "limit", "failed"])
    table = SweepTable(columns, {SCALE: ""}, [], False, {"extremes.deflection": "m"})
    counts = [
        (each.beyond, each.overloaded, each.unknown) for each in table.fragility("extremes.deflection", 0.1).values()
    ]
    assert counts == [(1, 0, 0), (0, 1, 1)]


def test_a_limit_on_the_last_instant_says_so(table):
    assert "last instant" in str(table.fragility("max_moment.value", 1)[1])
    assert "last instant" not in str(table.fragility("extremes.moment", 1)[1])
