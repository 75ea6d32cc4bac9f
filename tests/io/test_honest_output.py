"""What is printed, drawn and exported must not lead a reader to a wrong number."""

import json
from pathlib import Path

import numpy as np
import pytest
from common import BETA, EI, K, case, tube
from matplotlib.figure import Figure
from pytest import approx
from test_command import pilefe

import pilefe as pf
from pilefe.io.display import Units
from pilefe.io.reports.blocks import Calculation
from pilefe.io.reports.report import report_html
from pilefe.io.stepping import in_steps
from pilefe.io.summaries.listing import listing
from pilefe.io.summaries.pile import figures
from pilefe.io.tables import profile_table
from pilefe.io.vtk.view import paced
from pilefe.materials import Hyperbolic
from pilefe.results.extremes import largest_shear

KIP, INCH = 4.4482216, 0.0254
LOAD_CASES = [{"name": "Light", "stage": [{"V": 100, "H": 50}]}, {"name": "Heavy", "stage": [{"V": 200, "H": 90}]}]


def blank():
    return Figure().subplots()


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def file(problem, **changes):
        pf.write_case(problem.replace(**changes), "a.toml")
        return "a.toml"

    return file


@pytest.fixture(scope="module")
def cracked():
    """Its EI falls to a fifth past 100 kN m."""
    table = {"curvature": [1e-3, 1.1e-2], "moment": [100, 300]}
    layers = [{"bottom": 12, "lateral": Hyperbolic(k=K, pu=300)}]
    pile = {"embedment": 12, "diameter": 1, "moment_curvature": table}
    return pf.lumped_springs(pf.Case(pile=pile, layers=layers, stages=[{"H": 200}]), 0.25)


def test_a_linear_model_on_the_exported_secants_moves_as_the_cracked_pile_does(cracked, tmp_path):
    pf.write_results(cracked, tmp_path)
    _, depth, *_, k = np.loadtxt(tmp_path / "lateral-secants.csv", delimiter=",", skiprows=1).T
    along = np.loadtxt(tmp_path / "secant-EI.csv", delimiter=",", skiprows=1).T
    bend = np.diff(np.eye(len(depth)), 2, axis=0) / 0.25**2  # finite differences, which share nothing with ours
    matrix = bend.T * 0.25 * np.interp(depth[1:-1], *along) @ bend + np.diag(k)
    deflection = cracked.result.head.deflection
    assert np.linalg.solve(matrix, 200.0 * (depth == 0))[0] == approx(deflection, rel=0.01)
    assert np.linalg.solve(cracked.stiffness["secant"], [200, 0])[0] == approx(deflection, rel=1e-3)
    assert along[1].min() < 0.6 * EI and "only under these loads" in cracked.warnings[-1]
    with pytest.raises(pf.InputError, match="would be too stiff"):
        pf.opensees_script(cracked.result.case)


def test_the_report_of_a_yielding_pile_in_us_units(cracked):
    result, pictures = cracked.result, dict.fromkeys(("sketch", "path", "curves", "secant-EI", "moment-curvature"), b"")
    page = report_html(Calculation(result.case, {"": result}, result.warnings, "us", pictures))
    assert "<td>221.3 kip ft</td>" in page and "Largest shear</th><td>44.96 kip" in page
    assert f"uses {abs(result.max_moment.value) / 3:.0f} %" in page and "Moment against curvature" in page
    assert "attached elements" not in page
    table = profile_table(result.profile, Units("us"), result.case)
    assert table["secant_EI [kip in^2]"][-1] == approx(EI / KIP / INCH**2)
    kinds = [("kPa", "strength"), ("kPa", "E50"), ("kPa", "E_ir"), ("kPa", "su"), ("m", "cover")]
    assert [Units("us").of(*kind)[0] for kind in kinds] == ["psi", "psi", "ksi", "psf", "in"]
    assert Units("us").text("a pile 1.2192 m wide") == "a pile 48 in wide"


def test_far_steps_are_not_joined():
    def joined(problem):
        x, y = pf.plots.load_path(pf.solve(problem), axes=blank()).lines[1].get_data()
        return np.isfinite(np.diff(x)).sum(), np.interp(1500, y, x)

    assert joined(tube({"H": 3000}))[0] == 0
    chords, halfway = joined(in_steps(tube({"H": 3000})))
    assert chords >= 20 and halfway == approx(1e3 * pf.solve(tube({"H": 1500})).head.deflection, rel=1e-3)


def test_the_one_step_of_an_earlier_stage_is_not_joined():
    result = pf.solve(tube({"H": 3000}, {"deflection": 0.5, "steps": 20}))
    x, _ = pf.plots.load_path(result, axes=blank()).lines[1].get_data()
    assert result.path.stage[:3].tolist() == [0, 1, 2] and result.path.deflection[1] < 0.1 * 0.5
    assert np.flatnonzero(np.isnan(x)).tolist() == [1]


def test_steps_added_for_the_plots_are_listed_as_a_default():
    stepped = in_steps(case({"H": 50, "steps": 20}, {"H": 100}))
    rows = [entry for *_, entries in listing(stepped, Units()) for entry in entries if entry.key == "steps"]
    assert [(row.values, row.given) for row in rows] == [((20,), True), ((20,), False)]


def test_what_is_written_rests_on_enough_steps(file, monkeypatch):
    written = []
    monkeypatch.setattr("pilefe.io.writers.results.write_results", lambda thing, *_, **__: written.append(thing))
    pilefe("run", file(case({"H": 50, "steps": 2}), load_cases=LOAD_CASES[:1]), "--out", "out")
    assert np.bincount(written[0].results["Light"].path.stage).tolist() == [1, 2, 20]
    done = pilefe("capacity", file(tube({"H": 1})), "--deflection", "0.1D", "--out", "out")
    assert np.diff(written[1].path.H).max() < 0.1 * written[1].head.H and "deflection at the head" in done.stdout


def test_a_larger_moment_on_the_way_is_told():
    """Hetényi's largest moment is 0.3224 H / β, and under M alone the largest shear is 0.6448 M β."""
    result = pf.solve(case({"H": 100}, {"H": 25}))
    earlier, rows = result.earlier_moment, dict(figures(result, Units()))
    assert (earlier.value, earlier.depth, earlier.step) == approx((32.24 / BETA, np.pi / 4 / BETA, 1), rel=1e-3)
    assert rows["Largest moment"].endswith("at the last step") and "H = 100 kN" in rows["Larger earlier"]
    rising = pf.solve(case({"M": 50}, {"M": 100}))
    assert rising.earlier_moment is None and largest_shear(rising).value == approx(-64.48 * BETA, rel=2e-4)


def test_the_length_command_names_its_limit_and_load_case(file):
    path = file(case({"V": 0}, embedment=10), load_cases=LOAD_CASES)
    options = ["--shortest", "25 ft", "--points", 2, "--units", "us"]
    refused = pilefe("length", path, "--deflection", 1, *options)
    assert refused.exit_code == 2 and 'Give its unit, as in "1 in"' in refused.stderr
    words = " ".join(pilefe("length", path, "--deflection", "1 in", "--rotation", 2, *options).stdout.split())
    assert "Rotation Largest moment Load case [ft] [in] [rad] [kip ft]" in words
    assert "Limit a deflection of 1 in Limit a rotation of 2°" in words and "Governed by load case 'Heavy'" in words


@pytest.mark.parametrize(
    "words",
    [
        "capacity --deflection 1",
        "envelope --V 100",
        "curves --depth 3",
        "section --axial 5e2",
        "export --out out --springs 2",
        "sweep --vary stage.1.H=linspace(10,20,2)",
        "sweep --vary stage.1.H=10kip --exceeds head.deflection=1",
    ],
)
def test_a_plain_number_is_refused_among_us_figures(file, words):
    done = pilefe(*words.split(), file(case({"H": 1})), "--units", "us")
    assert done.exit_code == 2 and "a plain number is ambiguous" in done.stderr


def test_load_cases_are_compared_and_their_V_is_used(file):
    path = file(case({"V": 0}), load_cases=LOAD_CASES)
    words = " ".join(pilefe("run", path).stdout.split())
    assert "Light converged 50 0 100 " in words and "Heavy converged 90 0 200 " in words
    assert json.loads(pilefe("curves", path, "--load-case", "Light", "--json").stdout)["V"] == 100
    done = pilefe("stiffness", path, "--load-case", "Light", "--step", 0, "--units", "us", "--out", "out")
    row = Path("out/head-stiffness.csv").read_text().splitlines()[1].split(",")
    assert float(row[1]) == approx(K / BETA * INCH / KIP, rel=1e-3) and "kip/in" in done.stdout
    steel = case({"V": 0}, E=2e8, wall=0.02, yield_stress=3e5).replace(load_cases=LOAD_CASES)
    assert pf.moment_curvature(steel).N.tolist() == [0, 100, 200]


def test_curves_that_depend_on_V_need_one_load_case(file):
    sand = {"model": "hyperbolic-sand", "phi": 35, "n_h": 2e4, "xi": 3, "V_ult": 1000}
    done = pilefe("curves", file(case({"V": 0}, lateral=sand), load_cases=LOAD_CASES))
    assert done.exit_code == 2 and "depend on V" in done.stderr and "--load-case" in done.stderr


@pytest.mark.parametrize(("distance", "bench"), [(0.5, False), (0.6, True)])
def test_a_crest_at_the_pile_s_face_leaves_no_bench(distance, bench):
    clay = {"model": "slope-clay", "su": 40, "E50": 14_000, "adhesion": 1}
    axes = pf.plots.sketch(
        case({"H": 1}, lateral=clay, ground={"slope": {"angle": 30, "crest_distance": distance}}), axes=blank()
    )
    face = axes.collections[-1].get_paths()[0].vertices[:, 0].max()
    assert (axes.lines[0].get_xdata()[0] > face + 1e-9) == bench


def test_an_animation_keeps_pace_with_the_pile():
    result = pf.solve(case({"V": 100, "steps": 30}, {"H": 25, "steps": 5}, {"H": 100, "steps": 3}))
    steps, times = paced(result)
    assert result.path.H[steps] == approx([0, 5, 10, 15, 20, 25, 50, 75, 100])
    assert times[6] / times[2] == approx(5, rel=0.1)


def test_a_key_that_is_not_given_is_listed_if_it_has_a_default():
    parts = listing(case({"H": 1}), Units())
    absent = {prefix + entry.key for prefix, _, entries in parts for entry in entries if not entry.values}
    assert {"pile.shape", "pile.wall", "ground.water_table", "ground.slope"} <= absent
    assert absent.isdisjoint({"pile.flange", "pile.yield_stress", "analysis.elements"})
