"""The ParaView series, the viewer and line meshes."""

import os
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from common import EI, cantilever, case, column, outcome, straight
from PIL import Image
from pytest import approx
from typer.testing import CliRunner

import pilefe as pf
from pilefe import fem, read_mesh, write_paraview
from pilefe.cli import app
from pilefe.elements import Beam, CorotationalBeam, LateralSpring, PointSpring
from pilefe.io.vtk import graphics
from pilefe.results.profile import Profile

EXAMPLES = Path(__file__).parents[2] / "examples"
CLAY = {"model": "slope-clay", "su": 40, "E50": 14_000, "adhesion": 1}
OVERLOADED = EXAMPLES / "overloaded_short_pile.toml"


@pytest.fixture
def pyvista():
    try:
        graphics.require(screen=False)
    except pf.InputError as error:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(str(error))
    import pyvista

    return pyvista


def frame(index, time=-1):
    """The parts at one time, as meshio reads them."""
    entries = ElementTree.parse(index).findall(".//DataSet")
    time = entries[-1].get("timestep") if time < 0 else str(time)
    return {e.get("name"): meshio.read(index.parent / e.get("file")) for e in entries if e.get("timestep") == time}


def warped(mesh):
    return mesh.points + mesh.point_data["displacement"]


def view(*arguments):
    return CliRunner().invoke(app, ["view", *map(str, arguments)], catch_exceptions=False)


def test_a_path_past_its_peak_opens_in_pyvista(pyvista, tmp_path):
    """The loads are those of benchmarks/collocation."""
    result = pf.solve(column({"control": "arc-length", "deflection": 1}))
    pf.write_results(result, tmp_path / "my results")
    reader = pyvista.get_reader(tmp_path / "my results" / "pile.pvd")
    assert reader.time_values == list(range(len(result.steps)))
    H = []
    for time in reader.time_values:
        reader.set_active_time_value(time)
        line, solid, layers, _ = parts = reader.read()
        H.append(line["H"][0])
    assert (max(H), H[-1]) == approx((630.462, 506.027), rel=1e-3)
    assert all(part["displacement"].shape == (part.n_points, 3) for part in parts)
    assert line.warp_by_vector().points[0] == approx([1, 0, 4])
    assert solid.volume == approx(12 * 12 * np.sin(np.pi / 12) * (0.5**2 - 0.48**2))  # a tube of 24 sides
    assert layers.volume > 0
    assert np.trapezoid(line["soil_force"][:, 0], line["depth"]) == approx(-H[-1], rel=5e-3)  # equilibrium


def test_a_stepped_cantilever_has_the_stress_of_its_sections(tmp_path):
    """σ = -M x / I with M = H z, and tension behind. Below 7 m EI is given, so there is a strain but no stress."""
    sections = [{"bottom": 4, "diameter": 0.5}, {"bottom": 7}, {"bottom": 10, "EI": EI}]
    solid = frame(write_paraview(pf.solve(cantilever({"H": 10}, E=3e7, sections=sections)), tmp_path))["solid"]
    (x, y, z), data = solid.points.T, solid.point_data
    diameter, known = np.where(z > -4, 0.5, 1), z > -7
    assert np.hypot(x, y)[np.hypot(x, y) > 0] == approx(diameter[np.hypot(x, y) > 0] / 2)
    assert data["bending_stress"][known] == approx((10 * z * x / (np.pi * diameter**4 / 64))[known], abs=1e-6)
    assert np.isnan(data["bending_stress"][~known]).all()
    assert data["bending_strain"][~known] == approx((10 * z * x / EI)[~known])


def test_the_solid_follows_the_cubic_between_nodes(tmp_path):
    """One element: y = H s² (3L - s) / 6EI at a height s, and sections turn by its slope."""
    solid = frame(write_paraview(pf.solve(cantilever({"H": 10}, analysis={"elements": 1})), tmp_path))["solid"]
    x, s = solid.points[:, 0], solid.points[:, 2] + 10
    expected = np.stack([s**2 * (30 - s) / 6, 0 * s, -x * s * (20 - s) / 2], axis=1) * 10 / EI
    assert len(set(s)) > 10 and solid.point_data["displacement"] == approx(expected)


def test_a_tilted_pile_bends_into_a_tube_round_an_arc(tmp_path):
    """An end moment bends it to a radius EI / M."""
    result = pf.solve(cantilever({"M": EI / 10}, EA=1e9, beam="corotational", tilt=8, wall=0.1))
    solid, tilt = frame(write_paraview(result, tmp_path))["solid"], np.radians(8)
    across = np.array([np.cos(tilt), 0, -np.sin(tilt)])
    tip = np.array([-10 * np.tan(tilt), 0, -10])
    radius = np.hypot(*(warped(solid) - tip - 10 * across)[:, ::2].T)
    assert radius == approx(10 - (solid.points - tip) @ across, abs=5e-3)


@pytest.mark.parametrize(("side", "sign"), [("front", 1), ("behind", -1)])
def test_the_slope_cuts_the_layers(tmp_path, side, sign):
    layers = [{"bottom": bottom, "unit_weight": 18, "lateral": CLAY} for bottom in (1, 6, 10)]
    ground = {"water_table": 2.5, "slope": {"angle": 45, "crest_distance": 1.5, "side": side}}
    parts = frame(write_paraview(pf.solve(case({"H": sign}, layers=layers, embedment=10, ground=ground)), tmp_path))
    (x, _, z), soil = parts["ground"].points.T, parts["layers"]
    assert z.min() < -1 and z == approx(-np.maximum(sign * x - 1.5, 0))
    assert (soil.points[:, 2] <= 1e-9 - np.maximum(sign * soil.points[:, 0] - 1.5, 0)).all()
    middles = -soil.points[soil.cells[0].data, 2].mean(axis=1)
    assert soil.cell_data["layer"][0] == approx(1 + (middles > 1) + (middles > 6))
    assert parts["water"].points[:, 2] == approx(-2.5)


def test_a_field_s_name_stays_text(pyvista, tmp_path, monkeypatch):
    name = 'mine.<b a="1">&σ'
    fields = property(lambda self: {name + "\x00": np.where(self.depth < 5, np.nan, self.depth)})
    monkeypatch.setattr(Profile, "fields", fields)
    line = pyvista.read(write_paraview(pf.solve(cantilever({"H": 1})), tmp_path))[0]
    assert line[name + " "][[0, -1]] == approx([np.nan, 10], nan_ok=True)


def test_buckling_shapes(tmp_path):
    """Euler's cantilever: 1 - cos(π s / 2L), at π² EI / 4L²."""
    parts = frame(write_paraview(pf.buckling(cantilever({"V": 1}), count=2), tmp_path), time=1)
    x, angle = parts["solid"].points[:, 0], np.pi / 20 * (parts["solid"].points[:, 2] + 10)
    expected = np.stack([1 - np.cos(angle), 0 * x, -x * np.pi / 20 * np.sin(angle)], axis=1)
    assert parts["solid"].point_data["displacement"] == approx(expected, abs=1e-3)
    assert parts["line"].point_data["value"] == approx(np.pi**2 * EI / 400, rel=1e-3)


def test_a_generic_model_with_its_fields_and_modes(tmp_path):
    """The second of two cantilevers: P x² (3L - x) / 6EI. Its springs are too soft to matter, and output k v."""
    model, line = straight((0, 0), (2, 0), 1, cases=2)
    model.add(Beam(line, EI=5, EA=1e3, density=1))
    model.add(LateralSpring(line, lambda v, state: (1e-9 * v, 1e-9 + 0 * v, state)))
    model.add(PointSpring(1, "uz", lambda v, state: (1e-9 * v, 1e-9 + 0 * v, state)))
    model.fix(0, "ux", "uz", "ry")
    model.load("P", 1, uz=[[1], [3]])
    solution = fem.solve(model, [fem.Stage({"P": 2})])
    parts = frame(write_paraview(solution, tmp_path, case=1))
    x, gauss = parts["block1"].points[:, 0], 1 + np.polynomial.legendre.leggauss(4)[0]
    assert len(x) == 9 and warped(parts["block1"])[:, 2] == approx(x**2 * (6 - x) / 5)
    assert 1e9 * parts["block2"].cell_data["soil_reaction"][0] == approx((gauss**2 * (6 - gauss) / 5).repeat(2))
    assert 1e9 * parts["block3"].cell_data["force"][0] == approx(16 / 5)
    assert parts["nodes"].point_data["load.P"] == approx(2)

    nodes = frame(write_paraview(fem.vibration(solution.final, 1), tmp_path))["nodes"]
    assert nodes.point_data["value"] == approx(3.516 * (5 / 16) ** 0.5 / (2 * np.pi), rel=0.01)  # the closed form
    assert warped(nodes)[1] == approx([2, 0, 1], abs=1e-9)
    with pytest.raises(pf.InputError, match="from 0 to 1"):
        write_paraview(solution, tmp_path, case=2)
    with pytest.raises(pf.InputError, match="A Model cannot be shown"):
        write_paraview(model, tmp_path)


def test_a_rolled_up_beam_is_a_circle(tmp_path):
    """An end moment of 2π EI / L."""
    model, line = straight((0, 0), (2 * np.pi, 0), 12)
    model.add(CorotationalBeam(line, EI=1, EA=1e4))
    model.fix(0, "ux", "uz", "ry")
    model.load("M", 12, ry=-1)
    beam = frame(write_paraview(fem.solve(model, [fem.Stage({"M": 1})]), tmp_path))["block1"]
    assert np.linalg.norm(warped(beam) - [0, 0, 1], axis=1) == approx(1, abs=2e-3)


@pytest.mark.parametrize("points", [[(0, 7, 0), (0, 7, 2), (3, 7, 2)], [(0, 0, 0), (0, 2, 0), (3, 2, 0)]])
def test_a_line_mesh_becomes_a_model(tmp_path, points):
    meshio.write_points_cells(tmp_path / "a.vtu", np.array(points, float), {"vertex": [[0]], "line": [[0, 1], [1, 2]]})
    model, members = read_mesh(tmp_path / "a.vtu")
    assert model.coordinates[0].tolist() == [[0, 0], [0, 2], [3, 2]] and members.tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"line": [[0, 1], [1, 2]]}, "x-z plane"),
        ({"triangle": [[0, 1, 2]]}, "holds triangle cells"),
        ({"line": [[0, 1]], "line3": [[0, 1, 2]]}, "two-node lines"),
        ({"line": [[1, 1]]}, "no length"),
        ("not a mesh", "cannot be read"),
        (None, "no such file"),
    ],
)
def test_a_mesh_that_cannot_be_used(tmp_path, capfd, cells, words):
    if isinstance(cells, dict):
        meshio.write_points_cells(tmp_path / "a.vtu", np.eye(3), cells)
    elif cells:
        (tmp_path / "a.vtu").write_text(cells)
    with pytest.raises(pf.InputError, match=f"a.vtu: .*{words}"):
        read_mesh(tmp_path / "a.vtu")
    assert capfd.readouterr() == ("", "")


def test_a_limit_is_rendered_with_tension_behind(pyvista, tmp_path):
    assert view(OVERLOADED, "--screenshot", tmp_path / "a b.png").exit_code == 3
    with Image.open(tmp_path / "a b.png") as picture:
        red, green, blue = np.moveaxis(np.array(picture, dtype=int)[100:700, :750], 2, 0)
    tension, compression = (red - green > 80).nonzero()[1], (blue - green > 60).nonzero()[1]
    assert min(len(tension), len(compression)) > 100 and tension.mean() < compression.mean()


def test_a_saved_group_is_rendered_with_each_row(pyvista, tmp_path):
    """Each fixed head has a face in tension, which is red."""
    rows = [{"x": -3, "p_multiplier": 1}, {"x": 3, "p_multiplier": 1, "pile": {"embedment": 6}}]
    pile = {"embedment": 10, "free_length": 3, "diameter": 1, "E": 3e7, "tip": "fixed"}
    layers = [{"bottom": 10, "lateral": {"model": "linear", "k": 1e5}}]
    group = pf.Group(pile=pile, rows=rows, layers=layers, axial={"model": "springs"}, stages=[{"H": 100}])
    pf.solve(group).save(tmp_path / "a.pilefe")
    assert view(tmp_path / "a.pilefe", "--screenshot", tmp_path / "a.png").exit_code == 0
    with Image.open(tmp_path / "a.png") as picture:
        red, green, _ = np.moveaxis(np.array(picture, dtype=int)[100:700, :750], 2, 0)
    columns = np.unique((red - green > 60).nonzero()[1])
    assert (np.diff(columns) > 50).sum() == 1  # two piles, well apart


def test_a_gif_has_every_step_and_a_failure_keeps_the_old_one(pyvista, tmp_path, monkeypatch):
    result = outcome(cantilever({"H": 10, "steps": 2}, title=r"$\bad{$ | σ"))
    result.view(gif=tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as picture:
        assert picture.n_frames == 3

    def disk_full(scene, path):
        path.write_bytes(b"GIF")
        raise OSError(28, "No space left on device")

    before = (tmp_path / "a.gif").read_bytes()
    monkeypatch.setattr("pilefe.io.vtk.view._animate", disk_full)
    with pytest.raises(pf.InputError, match="No space left"):
        result.view(gif=tmp_path / "a.gif")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


@pytest.mark.parametrize(
    ("installed", "probe", "options", "words"),
    [
        (False, "", [], ".[view]"),
        (True, "import os; os._exit(139)", [], "libegl1"),
        (True, "print('vtkEGLRenderWindow')", [], "--screenshot"),
        (True, "", ["--gif", "case.toml"], "ends in .gif"),
        (True, "", ["--scale", "nan"], "above 0"),
    ],
)
def test_the_viewer_says_what_is_missing(monkeypatch, installed, probe, options, words):
    monkeypatch.setattr(graphics, "find_spec", lambda name: installed)
    monkeypatch.setattr(graphics, "_PROBE", probe)
    monkeypatch.setattr(graphics, "_probe", graphics._probe.__wrapped__)
    done = view(OVERLOADED, *options)
    assert done.exit_code == 2 and words in done.stderr
