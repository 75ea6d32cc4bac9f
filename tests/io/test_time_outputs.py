"""What people read of a stage in time. The pile is a linear oscillator, and the motions are synthetic."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from shaken import oscillator, pulse
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.io.display import Units
from pilefe.io.in_time import frame_times
from pilefe.io.summaries.pile import figures
from pilefe.io.tables import result_tables
from pilefe.io.vtk.view import in_real_time

OMEGA = 4 * np.pi
SUDDEN = {"time": [0, 1], "acceleration": [1, 1]}  # so that u = -(1 - cos ωt) / ω², and the head has 1 - cos ωt


@pytest.fixture(scope="module")
def result():
    """Its step is fixed, since one that is chosen holds the peaks to the tolerance, but not the phase."""
    return pf.solve(oscillator().replace(stages=[{"ground_motion": SUDDEN, "time_step": 0.002}]))


def test_the_spectrum_of_the_heads_motion(result):
    """Under 1 - cos ωt, an undamped oscillator at Ω moves by (1 + (ω² cos Ωt - Ω² cos ωt) / (Ω² - ω²)) / Ω²."""
    time, periods = np.linspace(0, 1, 5000), np.array([0.1, 0.2, 1 / 3])
    own = 2 * np.pi / periods[:, None]
    exact = 1 + (OMEGA**2 * np.cos(own * time) - own**2 * np.cos(OMEGA * time)) / (own**2 - OMEGA**2)
    assert pf.response_spectrum(result, periods=periods, damping=0).acceleration == approx(
        np.abs(exact).max(axis=1), rel=5e-3
    )


def test_the_tables_in_us_units(result):
    tables = result_tables(result, Units("us", millimetres=False))
    history, envelopes = tables["time-history"], tables["time-envelopes"]
    moved = -(1 - np.cos(OMEGA * history["time [s]"])) / OMEGA**2 / 0.0254
    assert history["deflection [in]"] == approx(moved, abs=0.01 * np.ptp(moved))
    assert history["ground_acceleration [ft/s^2]"][1:] == approx(1 / 0.3048)
    moment = 2 * 10 * 5 / (4.4482216 * 0.3048)  # twice the static: 10 t on an arm of 5 m
    assert envelopes["least_moment [kip ft]"][-1] == approx(-moment, rel=3e-3)
    overshoot = 1 + np.exp(-0.05 * np.pi / np.sqrt(1 - 0.05**2))
    spectrum = tables["spectrum"]
    assert spectrum["ground_pseudo_acceleration [ft/s^2]"][spectrum["period [s]"] < 0.3] == approx(
        overshoot / 0.3048, rel=2e-3
    )


def test_the_plots_show_the_peaks(result):
    axes = pf.plots.time_history(result, name="moment", depth=2.5, axes=Figure().subplots())
    assert np.abs(axes.lines[0].get_ydata()).max() == approx(50, rel=3e-3)
    _, panel = pf.plots.time_envelopes(result, names=["deflection"], axes=Figure().subplots(1, 2))
    assert panel.dataLim.xmin == approx(-2e3 / OMEGA**2, rel=3e-3)
    kinetic = pf.plots.energy(result, axes=Figure().subplots()).lines[0]
    assert kinetic.get_ydata().max() == approx(10 / 2 / OMEGA**2, rel=5e-3)
    with pytest.raises(pf.InputError, match="Did you mean 'velocity'"):
        pf.plots.time_history(result, name="velocty")


def test_an_animation_runs_in_real_time():
    steps, shown = in_real_time(dict(enumerate(np.linspace(0, 20, 101), 7)))
    assert steps == list(range(7, 108)) and sum(shown[:-1]) == approx(20_000, rel=0.01)


def test_a_second_stage_goes_on_from_the_first():
    stage = {"ground_motion": pulse(0.1), "duration": 0.3, "time_step": 0.05}
    times = list(frame_times(pf.solve(oscillator().replace(stages=[stage, {"H": 1}, stage]))).values())
    assert times[0] == 0 and times[-1] == approx(0.6) and (np.diff(times) > 0).all()


@pytest.mark.slow
def test_the_folder_has_a_series_in_seconds_and_a_report(result, tmp_path):
    import openpyxl

    pf.write_results(result, tmp_path)
    frames = [each for each in ElementTree.parse(tmp_path / "pile.pvd").iter("DataSet") if each.get("name") == "line"]
    assert [float(frames[at].get("timestep")) for at in (0, -1)] == approx([0, 1])
    assert {"time-history", "time-envelopes", "spectrum"} <= {
        *openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames
    }
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r"Response in time.*to a peak of 1 m/s.*The energy balance", report, re.DOTALL)


def test_new_writes_a_case_with_a_synthetic_pulse(tmp_path):
    assert CliRunner().invoke(app, ["new", str(tmp_path / "a.toml"), "--pulse"]).exit_code == 0
    motion = pf.read_case(tmp_path / "a.toml").stages[-1].ground_motion
    x = (np.pi * 2.5 * (motion.times() - 0.5)) ** 2
    assert motion.at(motion.times())[0] == approx(0.3 * 9.80665 * (1 - 2 * x) * np.exp(-x), abs=2e-3)


def test_the_summary_gives_the_peaks_and_not_the_forces_of_the_last_instant(result):
    rows = dict(figures(result, Units()))
    assert float(rows["Peak shear"].split()[0]) == approx(20, rel=3e-3)  # twice 10 t at 1 m/s²
    assert not rows.keys() & {"Largest moment", "Largest shear", "Bending stress"}


@pytest.mark.slow
def test_shaking_along_x_and_y_is_drawn_as_its_resultant(tmp_path):
    both = pf.solve(oscillator(SUDDEN | {"acceleration_y": [0.75, 0.75]}, duration=0.5, GJ=1e4))
    _, panel = pf.plots.time_envelopes(both, names=["resultant_moment"], axes=Figure().subplots(1, 2))
    assert panel.dataLim.xmax == approx(1.25 * 100, rel=3e-3)
    pf.write_results(both, tmp_path)
    assert {"time-history.png", "time-envelopes.png", "spectrum.csv"} <= {path.name for path in tmp_path.iterdir()}
