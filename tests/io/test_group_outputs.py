"""Every command and every output takes a group of unlike rows, and one pile of a group or a structure."""

import csv
import json
import re
import runpy
from pathlib import Path

import meshio
import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure
from pytest import approx
from typer.testing import CliRunner

import pilefe as pf
from pilefe import fem
from pilefe.cli import app
from pilefe.elements import Beam
from pilefe.io.display import Units
from pilefe.io.reports.blocks import Calculation
from pilefe.io.reports.results import profile_tables
from pilefe.io.springs import sample_springs
from pilefe.io.summaries.listing import listing
from pilefe.io.vtk.foundation import FoundationGrids
from pilefe.materials import ElasticPlastic, Hyperbolic, Linear
from pilefe.study.keys import unit_of

ROWS = [
    pf.Row(x=-2, piles=2, spacing=2, batter=-15, p_multiplier=0.5),
    pf.Row(x=0.4, head="pinned", p_multiplier=1, pile={"embedment": 8, "diameter": 0.9}),
    pf.Row(x=2.5, head={"rotational_stiffness": 4e4}, p_multiplier=0.8, reversed_p_multiplier=0.4),
]
PUSH = {"H": 300, "line_load": {"top": -1, "bottom": 0, "q": 7}, "steps": 1}
GROUP = pf.Group(
    pile=pf.Pile(embedment=12, free_length=1, diameter=0.6, wall=0.012, E=210e6, unit_weight=78.5),
    layers=[pf.Layer(bottom=16, lateral=Hyperbolic(k=2e4, pu=200), axial=Linear(k=3e4))],
    axial=pf.Axial(model="springs"),
    rows=ROWS,
    stages=[{"V": 987, "steps": 1}, PUSH],
    analysis={"elements": 6},
)
LOAD_CASES = GROUP.replace(
    stages=GROUP.stages[:1], load_cases=[{"name": "push", "stages": [PUSH]}, {"name": "pull", "stages": [{"H": -200}]}]
)


@pytest.fixture(scope="module")
def solved():
    return pf.solve(GROUP)


@pytest.fixture(autouse=True)
def unpainted(monkeypatch):
    """The figures are built, but not painted, which takes most of the time."""
    monkeypatch.setattr(Figure, "savefig", lambda _, file, **__: hasattr(file, "touch") and file.touch())


@pytest.fixture
def command(tmp_path):
    def run(name, *flags, case=GROUP, code=0):
        pf.write_case(case, tmp_path / "case.toml")
        arguments = [name, tmp_path / "case.toml", *flags, "--out", tmp_path / "out"]
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == code, done.output
        return json.loads(done.stdout) if "--json" in flags else " ".join(done.output.split())

    return run


def table(path):
    with path.open(encoding="utf-8") as file:
        return {name: values for name, *values in zip(*csv.reader(file), strict=True)}


def of_row(path, row, name):
    columns = table(path)
    return np.array(columns[name], float)[np.array(columns["row [-]"]) == str(row)]


def test_the_folder_of_a_result(solved, tmp_path):
    pf.write_results(solved, tmp_path)
    assert [of_row(tmp_path / "profile.csv", row, "depth [m]")[-1] for row in (1, 2, 3)] == [12, 8, 12]
    assert pf.read_result(tmp_path / "result.pilefe").summary() == solved.summary()
    assert {"rows", "profile", "curves"} <= set(openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert [each for each in ("Row 2, pile", "head =", "line load 1", "per settlement") if each not in report] == []
    assert "Loads on the cap" in solved._repr_html_() and "Row 2, pile" in GROUP._repr_html_()


def test_each_row_is_drawn_at_its_own_length_and_section(solved):
    solid = FoundationGrids(solved).step(-1)["solid"]
    short, battered = (solid.points[solid.point_data["row"] == row] for row in (2, 1))
    assert np.ptp(short, axis=0) == approx([0.9, 0.9, 9])
    assert battered[:, 0].min() == approx(-2 - 13 * np.tan(np.radians(15)) - 0.3 * np.cos(np.radians(15)))
    axes = pf.plots.profile(solved, "moment", axes=Figure().subplots())
    assert {line.get_label(): line.get_ydata()[-1] for line in axes.lines[1:]} == {"row 1": 12, "row 2": 8, "row 3": 12}
    axes = pf.plots.sketch(GROUP, axes=Figure().subplots())
    sizes = [np.ptp(each.get_paths()[0].vertices, axis=0) for each in axes.collections[2:5]]
    assert [size[1] for size in sizes] == approx([13, 9, 13]) and sizes[1][0] / sizes[2][0] == approx(1.5)


def test_one_pile_of_a_group_is_not_shown_under_the_loads_on_the_cap(solved, tmp_path):
    pf.write_results(pile := solved.pile(1), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    keys = {key for key, *_ in book["inputs"].values}
    assert "stage.2.line_load.1.q" in keys and not keys & {"stage.1.V", "stage.2.H", "pile.head"}
    assert {key: value for key, _, value in book["summary"].values}["head.V"] == approx(solved.shares()[0].axial_force)
    assert not (tmp_path / "result.pilefe").exists() and "Loads on the head" in pile._repr_html_()
    sketch = pf.plots.sketch(pile, axes=Figure().subplots())
    texts, (x, depth) = {text.get_text() for text in sketch.texts}, sketch.collections[2].get_paths()[0].vertices.T
    assert {"held head", "batter -15°"} <= texts and not texts & {"V", "H"}
    assert x[depth > 11].max() < x[depth < 0].max() - 0.05  # its tip lies towards -H
    line = meshio.read(max(tmp_path.glob("frames/pile-line-*")))
    moved = [solved.head.deflection, 0, 2 * solved.head.rotation - solved.head.settlement]  # with the rigid cap
    assert line.point_data["displacement"][0] == approx(moved)
    with pytest.raises(pf.InputError, match="one pile within a group"):
        pf.length_study(pile)


def test_a_pile_under_a_mast_is_written(tmp_path):
    """By statics, the head's moment is the force times the mast's height."""
    mast = fem.Model([(0, 0), (0, 5)])
    mast.add(Beam(mast.line([(0, 1)]), EI=1e5, EA=3e6))
    mast.load("wind", 1, ux=1)
    added = pf.PilePart(**{key: getattr(GROUP, key) for key in ("pile", "layers", "axial", "analysis")}).add_to(mast, 0)
    pf.write_results(added.result(fem.solve(mast, [fem.Stage({"wind": 40, "weight": 1})])), tmp_path)
    assert float(table(tmp_path / "path.csv")["M [kN m]"][-1]) == approx(200)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "One pile of a group or a structure" in report and "The loading" not in report


def test_an_attachment_has_its_fields_in_each_row(tmp_path, monkeypatch):
    monkeypatch.setattr(pf.Attachment, "known", {})
    sleeve = runpy.run_path(str(Path(__file__).parents[2] / "examples/tutorials/slipping_sleeve.py"))["Sleeve"]
    result = pf.solve(GROUP.replace(attachments=[sleeve(top=0, bottom=2, lining=1e4, strength=50, backfill=1e4)]))
    pf.write_results(result, tmp_path)
    assert (tmp_path / "fields-1.png").exists()
    for row in (1, 2, 3):
        depth, moved = (of_row(tmp_path / "profile.csv", row, name) for name in ("depth [m]", "sleeve.moved"))
        assert (moved[(depth > 0) & (depth < 2)] > 0).all() and np.isnan(moved[depth > 2.1]).all()


def test_the_curves_of_a_row_have_its_multiplier(solved, command):
    """A hyperbola: p = k y / (1 + k y / pu)."""
    (curve,) = command("curves", "--row", 3, "--depth", 2, "--json")["curves"]
    assert curve["p"] == approx([0.8 * 2e4 * y / (1 + 100 * y) for y in curve["y"]]) and curve["row"] == 3
    springs = sample_springs(solved.pile(1))
    assert springs.ultimate == approx(100) and springs.row == 1
    assert "Which row leads differs" in command("curves", "--row", 3, case=LOAD_CASES, code=2)


def test_load_cases_have_an_envelope_for_each_row(solved, command, tmp_path):
    found = pf.solve_load_cases(LOAD_CASES)
    for row, envelope in enumerate(found.envelopes, 1):
        moments = [each.profile(row, depth=envelope.depth).moment for each in (solved, found.results["pull"])]
        assert envelope.least["moment"] == approx(np.min(moments, axis=0), abs=1e-6)
    assert [each.depth[-1] for each in found.envelopes] == [12, 8, 12] and found.governing["moment"] == "push"
    assert "Cap deflection" in command("run", case=LOAD_CASES.replace(load_cases=LOAD_CASES.load_cases[:1]))
    assert of_row(tmp_path / "out" / "load-cases.csv", 2, "depth [m]")[-1] == 8
    assert {"report.html", "profiles.png", "path.png"} <= {each.name for each in tmp_path.glob("out/1-push/*")}


def test_a_row_keeps_its_own_embedment_in_a_length_study(command):
    sections = [{"bottom": 12, "wall": 0.02}]
    case = GROUP.replace(rows=[*ROWS[:2], ROWS[2].replace(pile={"sections": sections})])
    found = command("length", "--shortest", 6, "--longest", 14, "--points", 2, "--json", case=case)
    rows = [*ROWS[:2], ROWS[2].replace(pile={"wall": 0.02})]
    longer = pf.solve(GROUP.replace(rows=rows, pile=GROUP.pile.replace(embedment=14)))
    assert found["trials"][1]["deflection"] == approx(longer.head.deflection, rel=1e-3)
    assert "These rows keep their own: 2." in found["warnings"][-1]
    assert "none would vary" in command("length", case=GROUP.replace(rows=[ROWS[1].replace(head="fixed")]), code=2)


def test_the_stiffness_in_us_units(solved, command, tmp_path):
    assert "× settlement" in command("stiffness", "--units", "us")
    written, kip, inch = table(tmp_path / "out" / "head-stiffness.csv"), 4.4482216, 0.0254
    assert float(written["V/settlement [kip/in]"][0]) == approx(solved.head_stiffness()[1, 1] * inch / kip)
    assert float(written["M/settlement [kip in/in]"][0]) == approx(solved.head_stiffness()[2, 1] / kip)


@pytest.mark.parametrize("name", ["buckling", "vibration"])
def test_modes(name, command, tmp_path):
    assert "Mode 1" in command(name, "--count", 1)
    heading = list(table(file := tmp_path / "out" / f"{name}.csv"))[-1]
    assert np.isnan(of_row(file, 2, heading)[-1]) and np.isfinite(of_row(file, 3, heading)).all()
    line, cap = (meshio.read(next(tmp_path.glob(f"out/frames/{name}-{part}-*"))) for part in ("line", "cap"))
    heads = line.point_data["displacement"][np.isclose(line.points[:, 2], 1), 0]
    assert heads == approx([cap.point_data["displacement"][0, 0]] * 4)
    assert np.isfinite(line.point_data["displacement"]).all()


def test_capacity(solved, command):
    found = command("capacity", "--deflection", solved.head.deflection, "--json")
    assert found["capacity"]["H"] == approx(300, rel=1e-4) and "at the cap" in found["message"]


@pytest.mark.slow
def test_envelope(command):
    assert "Point 8" in command("envelope", "--deflection", 0.002, "--points", 8)


def test_a_sweep_tells_which_rows_have_warnings(command, tmp_path):
    assert "has warnings" in command("sweep", "--vary", "row.2.p_multiplier=1,1.5")
    first, second = table(tmp_path / "out" / "sweep.csv")["warnings"]
    assert "above 1" in second and "above 1" not in first


@pytest.mark.slow
def test_a_fit(command, tmp_path):
    """The readings are this model's own, so this tests only the way from the table to the answer."""
    soft = GROUP.replace(stages=[GROUP.stages[0], {"H": 300, "steps": 3}])
    path = pf.solve(soft.replace(layers=[soft.layers[0].replace(lateral=Hyperbolic(k=1.5e4, pu=200))])).path
    lines = [f"{H},{y}" for H, y in zip(path.H, path.deflection, strict=True) if H]
    (tmp_path / "test.csv").write_text("\n".join(["H [kN],deflection [m]", *lines]))
    assert "layer.1.lateral.k" in command("fit", tmp_path / "test.csv", "--vary", "layer.1.lateral.k", case=soft)
    assert (tmp_path / "out" / "fit.png").exists()


def test_a_yielding_row_has_its_section_and_its_hinges(command, tmp_path):
    """A tube's plastic moment is fy (D³ - d³) / 6."""
    rows = [pf.Row(x=-20, p_multiplier=1), pf.Row(x=20, p_multiplier=1, pile={"yield_stress": 250e3})]
    layers = [GROUP.layers[0].replace(lateral=ElasticPlastic(k=1e5, pu=400))]
    case, plastic = (
        GROUP.replace(rows=rows, layers=layers, stages=[{"deflection": 0.1}]),
        250e3 * (0.6**3 - 0.576**3) / 6,
    )
    found = command("section", "--json", case=case)
    assert found["row"] == 2 and found["curves"][0]["ultimate_moment"] == approx(plastic, rel=5e-3)
    assert "The pile is elastic" in command("section", "--row", 1, case=case, code=2)
    pf.write_results(result := pf.solve(case), tmp_path)
    assert [(each.row, each.depth) for each in result._demands] == [(2, -1)]  # at the fixed head
    summary = {key: value for key, _, value in openpyxl.load_workbook(tmp_path / "results.xlsx")["summary"].values}
    assert summary["hinges.1.row"] == 2 and abs(summary["hinges.1.moment"]) == approx(plastic, rel=0.02)
    assert np.isnan(of_row(tmp_path / "profile.csv", 1, "secant_EI [kN m^2]")).all()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [(["check"], "known loads"), (["export", "--opensees"], "axial"), (["export", "--springs", 1], "axial")],
)
def test_what_takes_one_pile_says_why(arguments, reason, command):
    said = command(*arguments, code=2)
    assert "row: This analysis takes one pile" in said and reason in said


@pytest.mark.parametrize("sign", [1, -1])
def test_load_cases_whose_worst_piles_differ_in_length_are_each_listed_to_their_tip(sign):
    rows = [pf.Row(x=-1.5, pile={"embedment": 8}), pf.Row(x=1.5)]
    pushes = [{"name": name, "stages": [{"H": sign * H}]} for name, H in (("a", 300), ("b", -300))]
    found = pf.solve_load_cases(LOAD_CASES.replace(rows=rows, load_cases=pushes))
    tables = profile_tables(Calculation(found.case, found.results, [], "si"))
    assert sorted(float(table.rows[-1][0]) for table in tables) == [8, 12]


def test_a_cap_s_curves_and_its_plan_have_their_own_units():
    cap = {"length": 5, "width": 6, "passive_x": Hyperbolic(k=1e5, pu=600)}
    buried = GROUP.pile.replace(free_length=-1)
    group = GROUP.replace(
        pile=buried, rows=[], positions=pf.Position.grid([2, 2], spacing=3), cap=cap, stages=[{"H": 9}]
    )
    units = {prefix + each.key: each.unit for prefix, _, entries in listing(group, Units("us")) for each in entries}
    assert [units[key] for key in ("cap.passive_x.pu", "cap.width", "position.1.y")] == ["kip", "ft", "ft"]
    assert (unit_of(group, "cap.passive_x.pu"), unit_of(group, "cap.passive_x.k")) == ("kN", "kN/m")


def test_paraview_s_time_is_the_number_of_a_kept_step(tmp_path):
    stages = [{"H": H, "steps": 4} for H in (50, -50, 50, -50, 50)]
    result = pf.solve(GROUP.replace(stages=stages, analysis={"elements": 6, "keep": "stages"}))
    times = re.findall(r'timestep="(\d+)" part="0"', pf.write_paraview(result, tmp_path).read_text())
    assert list(map(int, times)) == result.kept_steps != list(range(len(times)))


@pytest.mark.parametrize("stages", [[{"V": 3000}], [{"V": 3000, "H": 300}, {"H": 0}]])
def test_one_straight_pile_on_a_vertical_start_leaves_a_group_no_finite_stiffness(stages):
    clay = GROUP.layers[0].replace(lateral={"model": "matlock-clay", "su": 40, "eps50": 0.01}, effective_unit_weight=8)
    rows = [pf.Row(x=3 * x, batter=10 * x, p_multiplier=1) for x in (-1, 0, 1)]
    with pytest.raises(pf.InputError, match="no finite stiffness"):
        pf.solve(GROUP.replace(layers=[clay], rows=rows, stages=stages)).head_stiffness()
