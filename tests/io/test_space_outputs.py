"""The plots, the report, the workbook and ParaView's files in three dimensions, against statics and closed forms."""

import csv
import runpy
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from common import cantilever
from matplotlib.figure import Figure
from PIL import Image
from pytest import approx
from test_paraview import EXAMPLES, frame, pyvista  # noqa: F401

import pilefe as pf
from pilefe import fem
from pilefe.elements import PointMass, SpaceBeam
from pilefe.io.display import Units
from pilefe.io.figures import sheets
from pilefe.io.reports import in_time, space
from pilefe.io.reports.blocks import Calculation
from pilefe.io.reports.workbook import write_workbook
from pilefe.io.summaries.vibration import state_in_words
from pilefe.io.vtk.foundation import FoundationGrids
from pilefe.materials import Linear

SOLID = {"embedment": 10, "diameter": 0.6, "E": 3e7}
PINNED = [each.replace(head="pinned", p_multiplier=1) for each in pf.Position.grid([2, 2], [2, 4])]
FEW = {"elements": 8}


def group(*stages, **keys):
    layer = {"bottom": 30, "lateral": Linear(k=2e4), "axial": Linear(k=4e4)}
    return pf.Group(layers=[layer], axial={"model": "springs"}, stages=stages, **keys)


def pinned(*stages, **keys):
    return group(*stages, pile=SOLID, positions=PINNED, analysis=FEW, **keys)


@pytest.fixture(scope="module")
def four():
    """By statics each pile takes V / 4 + M x / Σx² - Mx y / Σy², which is 100 + 100 x + 25 y."""
    return pf.solve(pinned({"V": 400, "M": 400, "Mx": -400}))


@pytest.fixture(scope="module")
def twisted():
    """A cantilever 10 m long."""
    return pf.solve(cantilever({"H": 3, "Hy": -4, "T": 20}, E=3e7, poisson=0.25, analysis=FEW))


@pytest.fixture(scope="module")
def shaken():
    motion = {"time": [0, 0.05, 0.1], "acceleration": [0, 1, 0], "acceleration_y": [0, -3, 0]}
    stage = {"ground_motion": motion, "duration": 0.2, "time_step": 0.02}
    positions = [each.replace(head="fixed") for each in PINNED]
    pile = SOLID | {"free_length": 1, "head_mass": 10}
    return pf.solve(group(stage, pile=pile, positions=positions, analysis={"elements": 4}))


def tables(results, *parts):
    calculation = Calculation(next(iter(results.values())).case, results, [], "si")
    return {block.title: block.rows for part in parts for block in part(calculation)}


def column(rows, heading):
    return [row[list(rows[0]).index(heading)].strip() for row in rows[1:]]


def numbers(cells):
    return [float(cell.replace(",", "").rstrip("*")) for cell in cells]


def blank(count=1):
    return Figure().subplots(1, count)


def test_the_plan_and_the_table_of_piles_follow_from_statics(four):
    labels = pf.plots.plan(four, axes=blank()).texts[1::2]
    assert [each.get_text() for each in labels] == ["-50", "50", "150", "250"]
    assert [each.get_weight() for each in labels] == ["bold", "normal", "normal", "bold"]
    (rows,) = tables({"": four}, space.piles).values()
    assert column(rows, "Axial [kN]") == ["-50*", "50", "150", "250*"]


def test_the_caps_tables_are_those_of_bars_on_springs(four, tmp_path):
    """A bar with a free tip has a stiffness of EA λ tanh λL, where λ² = k / EA."""
    EA = 3e7 * np.pi * 0.3**2
    k = np.sqrt(4e4 * EA) * np.tanh(10 * np.sqrt(4e4 / EA))
    stiffness, moved = k * np.array([4, 16, 4]), np.array([100, -25, 100]) / k  # of V, Mx and M
    movements, *matrices = tables({"": four}, space.movements, space.stiffness).values()
    assert numbers(movements[1][1:]) == approx([0, 0, 1e3 * moved[0], *moved[1:], 0], rel=2e-3)
    assert [numbers(rows[at][at] for at in (3, 4, 5)) for rows in matrices] == [approx(stiffness, rel=2e-3)] * 2

    write_workbook(four, tmp_path / "book.xlsx", Units("us", millimetres=False))
    book = {sheet.title: list(sheet.values)[1:] for sheet in openpyxl.load_workbook(tmp_path / "book.xlsx")}
    kip, inch = 4.448222, 0.0254
    assert [row[1] * kip for row in book["forces"]] == approx([-50, 50, 150, 250])
    assert ["axial" in (row[-1] or "") for row in book["forces"]] == [True, False, False, True]
    assert book["cap"][0][3:6] == approx(moved / [inch, 1, 1], rel=2e-3)
    assert book["stiffness"][14] == ("V", "settlement", "kip/in", *[approx(4 * k * inch / kip, rel=2e-3)] * 2)


def test_the_worst_of_the_load_cases_names_its_pile_and_its_case():
    loads = {"along": {"V": 400, "M": 800}, "across": {"V": 800, "Mx": 1200}}  # 100 + 200 x, and 200 - 75 y
    found = pf.solve_load_cases(pinned(load_cases=[{"name": name, "stages": [each]} for name, each in loads.items()]))
    worst, governing, *_ = tables(found.results, space.piles).values()
    assert column(worst, "Greatest axial [kN]") == ["350*", "50", "350*", "300"]
    assert column(worst, "Least axial [kN]") == ["-100*", "-100*", "300", "50"]
    assert [(row[1], row[3]) for row in governing[1:3]] == [("350 kN", "across"), ("-100 kN", "along")]


def test_the_profiles_of_a_cantilever_in_both_planes_and_as_resultants(twisted):
    for name, load in {"moment": 3, "moment_x": 4, "resultant_moment": 5}.items():
        axes = pf.plots.profile(twisted, name, axes=blank())
        values, depth = axes.lines[-1].get_data()
        assert values == approx(load * depth, abs=1e-6)
    labels = [axes.get_xlabel() for axes in pf.plots.profiles(twisted, names=["moment", "moment_x"], axes=blank(3))]
    assert labels[1:] == ["Moment\nabout y [kN m]", "Moment\nabout x [kN m]"]
    panels = {
        axes.get_ylabel(): axes.lines[0].get_xydata()[-1] for axes in sheets.path_figure({"": twisted}, "si").axes
    }
    per_kN, per_kNm = 1e6 / (3 * 3e7 * np.pi / 64), 10 / (1.2e7 * np.pi / 32)  # L³ / 3 EI in mm, and L / GJ
    expected = {"H [kN]": [3 * per_kN, 3], "Hy [kN]": [-4 * per_kN, -4], "T [kN m]": [20 * per_kNm, 20]}
    assert panels == {name: approx(point) for name, point in expected.items()}


def test_a_state_in_words_has_all_six_loads(twisted):
    assert "Hy = -4 kN" in (words := state_in_words(twisted, Units())) and "T = 20 kN m" in words


def test_the_solid_of_a_cantilever_has_its_stress_and_its_twist(twisted, tmp_path):
    solid = frame(pf.write_paraview(twisted, tmp_path))["solid"]
    x, y, z = solid.points.T
    assert solid.point_data["bending_stress"] == approx((3 * x - 4 * y) * z / (np.pi / 64), abs=1e-3)
    moved, twist = solid.point_data["displacement"][z == 0], 20 * 10 / (1.2e7 * np.pi / 32)
    bent = np.array([3, -4]) * 1e3 / (3 * 3e7 * np.pi / 64)
    assert moved[:, :2] == approx(bent + twist * np.column_stack([-y, x])[z == 0])


def test_battered_piles_stand_where_they_are_given_and_move_with_the_cap():
    positions = [each.replace(p_multiplier=1) for each in pf.Position.ring(3, 2, batter=15, orientation=20)]
    loads = {"V": 900, "H": 100, "Hy": -60, "Mx": 200, "T": 150}
    result = pf.solve(group(loads, pile=SOLID | {"free_length": 1}, positions=positions, analysis=FEW))
    parts, head = FoundationGrids(result).step(-1), result.head

    def rigid(points):
        turn = [head.rotation_x, head.rotation, head.twist]
        return np.add([head.deflection, head.deflection_y, -head.settlement], np.cross(turn, points - [0, 0, 1]))

    line, cap = parts["line"], parts["cap"]
    heads, tips = (np.isclose(line.points[:, 2], z) for z in (1, -10))
    radius = 2 + 11 * np.tan(np.radians(15))
    assert line.points[tips] @ [1, 1j, 0] == approx(radius * np.exp(2j * np.pi * np.arange(3) / 3))
    assert line.displacement[heads] == approx(rigid(line.points[heads])) and heads.sum() == 3
    assert cap.displacement == approx(rigid(cap.points))


def test_rows_under_a_spatial_load_are_sketched_pile_by_pile():
    rows = [{"x": x, "piles": count, "spacing": 2.4} for x, count in ((1.2, 2), (-1.2, 3))]
    rows = group({"Hy": 10}, pile=SOLID, rows=rows)
    along_x, along_y = (len(axes.collections) for axes in sheets.sketch_figure(rows, "si").axes)
    assert along_y - along_x == 5 - 2  # from the side, the piles of a row hide one another
    assert [each.get_text() for each in pf.plots.plan(rows, axes=blank()).texts] == list("12345")


def test_a_yielded_section_is_stressed_across_the_line_of_its_load():
    """1.2 times the moment of first yield, fy π D³ / 32, bends it towards 3 x + 4 y."""
    H = 1.2 * 2.5e5 * np.pi * 0.2**3 / 32 / 10
    steel = {"E": 2e8, "diameter": 0.2, "yield_stress": 2.5e5, "analysis": FEW}
    solid = FoundationGrids(pf.solve(cantilever({"H": 0.6 * H, "Hy": 0.8 * H}, **steel))).step(-1)["solid"]
    base = solid.points[:, 2] == -10
    along, stress = solid.points[base] @ [0.6, 0.8, 0], solid.point_data["bending_stress"][base]
    assert stress[np.abs(along) > 0.097] == approx(-2.5e5 * np.sign(along[np.abs(along) > 0.097]))
    assert np.corrcoef(along, stress)[0, 1] < -0.98


def test_the_first_mode_of_a_flat_bar_is_drawn_along_y(tmp_path):
    """It is Euler's quarter wave, across the bar's smaller size."""
    bar = {"E": 3e7, "shape": "rectangle", "diameter": 0.3, "height": 0.5, "analysis": FEW | {"spatial": True}}
    modes = pf.buckling(cantilever({"V": 1}, **bar), count=1)
    along_x, (values, depth), twist = (line.get_data() for line in pf.plots.modes(modes, axes=blank(2))[1].lines[:3])
    assert np.abs(values) == approx(1 - np.sin(np.pi * depth / 20), abs=1e-3)
    assert np.isnan([along_x[0], twist[0]]).all()
    line = frame(pf.write_paraview(modes, tmp_path))["line"]
    assert np.abs(line.point_data["displacement"][0]) == approx([0, 1, 0], abs=1e-6)


def test_a_shaken_group_has_its_peaks_and_a_series_in_seconds(shaken, tmp_path):
    history = shaken.time_history
    (rows,) = tables({"": shaken}, space.piles).values()
    for heading, peak in {"Greatest axial [kN]": np.max, "Least axial [kN]": np.min}.items():
        expected = [peak(history.at(-1, pile).axial_force) for pile in (1, 2, 3, 4)]
        assert numbers(column(rows, heading)) == approx(expected, rel=1e-3)
    peaks = {row[0]: row[1] for row in tables({"": shaken}, in_time.stages)["Stage 1: peaks along the pile"]}
    about_x, about_y = numbers(peaks[f"Moment about {axis}"].split()[0] for axis in "xy")
    assert about_x > 2 * about_y  # the shaking along y is three times that along x

    assert "last instant, t = 0.2 s" in sheets.profiles_figure(shaken, "si", ["moment"]).get_suptitle()
    moment_x = history.at(-1, 1).moment_x
    assert moment_x[-1] == approx(shaken.profile(1).moment_x[0], rel=1e-3)
    assert history.envelope(1).moment_x[:, 0] == approx([moment_x.min(), moment_x.max()], rel=1e-3)

    index = pf.write_paraview(shaken, tmp_path)
    times = sorted({float(each.get("timestep")) for each in ElementTree.parse(index).findall(".//DataSet")})
    assert times == approx(history.time)
    centre = frame(index, 0.1)["cap"].point_data["displacement"][:4].mean(axis=0)
    assert centre[:2] == approx([np.interp(0.1, history.time, y) for y in (history.deflection, history.deflection_y)])


def test_a_frame_in_time_is_written_in_seconds(tmp_path):
    """Under a sudden load P, a mass on a spring is at P / k (1 - cos ωt). Here k = 3 EI / L³ = 300, and ω = 10."""
    model = fem.Model([(0, 0, 0), (0, 0, 1)])
    model.add(SpaceBeam(model.space_line([(0, 1)], facing=(1, 0, 0)), EI=(100, 100), EA=1e6, GJ=100))
    model.add(PointMass([1], uy=3))
    model.fix(0, "ux", "uy", "uz", "rx", "ry", "rz")
    model.load("P", 1, uy=3)
    stages = [fem.TimeStage({"P": 1}, duration=0.2, time_step=0.005, keep=2)] * 2
    index = pf.write_paraview(fem.solve(model, stages), tmp_path)
    times = sorted({float(each.get("timestep")) for each in ElementTree.parse(index).findall(".//DataSet")})
    assert times == approx([0, 0.1, 0.2, 0.3, 0.4])
    assert frame(index, 0.2)["nodes"].point_data["uy"][1] == approx(0.01 * (1 - np.cos(2)), rel=2e-3)


@pytest.mark.slow
def test_the_pier_is_written_whole_and_viewed(tmp_path, pyvista):  # noqa: F811
    result = pf.solve(pf.read_case(EXAMPLES / "bridge_pier.toml"))
    pf.write_results(result, tmp_path)
    pictures = {"sketch", "plan", "profiles", "x-z", "y-z", "axial", "path", "curves"}
    assert {file.stem for file in tmp_path.glob("*.png")} == pictures
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert report.count("<img") == len(pictures) and "secant stiffness" in report
    assert set(frame(tmp_path / "group.pvd")["solid"].point_data["pile"]) == set(range(1, 13))
    pf.read_result(tmp_path / "result.pilefe").view(screenshot=tmp_path / "view.png")
    assert len(Image.open(tmp_path / "view.png").getcolors(2**24)) > 1000


@pytest.mark.slow
def test_the_load_cases_of_a_group_get_a_table_of_the_worst_forces(tmp_path):
    cases = [{"name": name, "stages": [{"V": 400, name: 800}]} for name in ("M", "Mx")]  # 100 + 200 x, and 100 - 50 y
    pf.write_results(pf.solve_load_cases(pinned(load_cases=cases)), tmp_path)
    rows = list(csv.DictReader((tmp_path / "load-cases-forces.csv").read_text(encoding="utf-8").splitlines()))
    assert [float(row["greatest axial [kN]"]) for row in rows] == approx([200, 0, 300, 300], abs=1e-6)


def test_the_viewer_draws_a_space_frame_with_its_moments(pyvista):  # noqa: F811
    from pilefe.io.vtk.model_scene import ModelScene

    model = fem.Model([(0, 0, 0), (0, 0, 4)])
    model.add(SpaceBeam(model.space_line([(0, 1)], facing=(1, 0, 0)), EI=(1e4, 1e4), EA=1e6, GJ=1e4))
    model.fix(0, "ux", "uy", "uz", "rx", "ry", "rz")
    model.load("P", 1, ux=3, uy=4)
    scene = ModelScene(fem.solve(model, [fem.Stage({"P": 1})]), 0, 10, window=False)
    assert scene.lines["colour"] == approx(5 * (4 - np.arange(0.25, 4, 0.5)))
    assert scene.lines.points[-1] == approx([*10 * np.array([3, 4]) * 4**3 / 3e4, 4])
    scene.plotter.close()


@pytest.mark.slow
def test_a_space_frame_is_written_as_a_picture_and_an_animation(tmp_path, pyvista):  # noqa: F811
    model = runpy.run_path(str(EXAMPLES / "space_frame.py"))["model"]
    solution = fem.solve(model, [fem.Stage({"floor": 1, "wind": 1}, steps=3)])
    solution.view(screenshot=tmp_path / "frame.png", gif=tmp_path / "frame.gif")
    with Image.open(tmp_path / "frame.png") as picture, Image.open(tmp_path / "frame.gif") as animation:
        assert picture.size == (1280, 800) and animation.n_frames == 4
    with pytest.raises(pf.InputError, match="from 0 to 3"):
        solution.view(screenshot=tmp_path / "frame.png", step=4)
