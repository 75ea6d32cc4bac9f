"""Shapes, tapers, scour, soil movement and settlement, as the pictures, tables and checkers show them."""

import numpy as np
import pytest
from common import K, cantilever, case, tube
from matplotlib.figure import Figure
from pytest import approx

import pilefe as pf
from pilefe import plots
from pilefe.case.shaft import Shaft
from pilefe.io.display import Units
from pilefe.io.outlines import outline
from pilefe.io.reports.inputs import pile_and_ground, section_table
from pilefe.io.springs import sample_springs
from pilefe.io.summaries.pile import figures
from pilefe.io.tables import profile_table
from pilefe.io.vtk.ground import ground_grids
from pilefe.io.vtk.pile import PileGrids
from pilefe.materials import Linear, PISAClay
from pilefe.study import moment_parts
from pilefe.testing import CheckFailed, check_material

H_PILE = {"shape": "H", "height": (0.5, 0.3), "flange": 0.03, "web": 0.02}
SCOUR = {"scour": {"global_depth": 1, "local_depth": 2}}


def settling(*stages):
    layers = [{"bottom": 40, "lateral": Linear(k=K), "axial": Linear(k=0)}]
    return case(*stages, EA=1e5, layers=layers, axial={"model": "springs", "tip": Linear(k=5e4)})


@pytest.mark.parametrize(
    "keys",
    [
        {"shape": "square"},
        {"shape": "rectangle", "height": (0.9, 0.2)},
        {"shape": "rectangle", "height": 0.7, "wall": (0.05, 0.02)},
        H_PILE,
        H_PILE | {"axis": "weak"},
    ],
)
def test_the_solid_has_the_area_and_inertia_of_the_section(keys):
    """The polygon formulas, on the faces of the solid, against the handbook formulas that the beam uses."""
    shaft, depth = Shaft(pf.Pile(embedment=10, diameter=0.4, E=1e6, **keys)), np.array([0, 3.0, 9])
    outer, inner = outline(shaft, depth).transpose(1, 3, 0, 2)
    x, y = np.stack([outer, np.roll(outer, -1, -1), np.roll(inner, -1, -1), inner], axis=-1)
    next_x = np.roll(x, -1, -1)
    cross = x * np.roll(y, -1, -1) - next_x * y
    assert cross.sum(axis=-1).min() > 0  # no face is inside out
    assert 1e6 * cross.sum(axis=(1, 2)) / 2 == approx(shaft("EA", depth[None])[0] + 0 * depth)
    inertia = (cross * (x**2 + x * next_x + next_x**2)).sum(axis=(1, 2)) / 12
    assert 1e6 * inertia == approx(shaft("EI", depth[None])[0] + 0 * depth)


def test_a_tapered_rectangle_has_its_stress_and_its_table():
    """By statics, 6 H z / (b h²) along a cantilever. Its EI is E b h³ / 12."""
    problem = cantilever({"H": 10}, shape="rectangle", diameter=0.3, height=(0.4, 0.8), E=3e7)
    solid = PileGrids(pf.solve(problem)).step(-1)["solid"]
    z = -solid.points[::48, 2]
    stress = solid.point_data["bending_stress"].reshape(len(z), -1).max(axis=1)
    assert stress == approx(6 * 10 * z / (0.3 * (0.4 + 0.04 * z) ** 2), abs=1e-3)
    assert section_table(problem, Units())["EI [kN m^2]"] == approx(3e7 * 0.3 * np.array([0.4, 0.8]) ** 3 / 12)
    drawn = plots.sketch(problem, axes=Figure().subplots()).collections[-1].get_paths()[0].vertices
    assert np.ptp(drawn[drawn[:, 1] > 5, 0]) == approx(2 * np.ptp(drawn[drawn[:, 1] < 5, 0]))


def test_no_soil_is_shown_where_scour_has_taken_it():
    problem = tube({"H": 100}, ground=SCOUR)
    for part in ground_grids(problem).values():
        x, _, z = part.points.T
        assert (z.max(), z[np.abs(x) < 1.3].max()) == (-1, -3)
    assert sample_springs(problem).depth.min() > 3
    assert "scour to 3 m" in [text.get_text() for text in plots.sketch(problem, axes=Figure().subplots()).texts]


def test_soil_movement_is_plotted_and_tabulated():
    result = pf.solve(case({"soil_movement": {"depth": [0, 5], "y": [0.254, 0]}}))
    table = profile_table(result.profile_at([0, 2.5, 9]), Units("us"), result.case)
    assert table["soil_movement [in]"] == approx([10, 5, 0])
    assert "settlement [in]" not in table
    line = plots.profile(result, "deflection", axes=Figure().subplots()).lines[-1]
    assert (line.get_label(), line.get_xdata()[0]) == ("soil movement", approx(254))


def test_settlement_is_reported():
    """An end-bearing bar: its tip settles by V / k, and its head by V L / EA more."""
    result = pf.solve(settling({"V": 100}))
    assert dict(figures(result, Units()))["Settlement"] == "head 42 mm, tip 2 mm"
    assert profile_table(result.profile, Units(), result.case)["settlement [mm]"][[0, -1]] == approx([42, 2])
    assert plots.load_path(result, axes=Figure().subplots()).get_xlabel() == "Head settlement [mm]"
    assert dict(pile_and_ground(result.case, Units()).rows)["Axial, tip"].endswith("\u00a0kN/m")


def test_settlement_does_not_shorten_the_lever_of_a_load():
    """In small-deflection theory the moment of H is H z, though this pile shortens by 1 %."""
    assert moment_parts(pf.solve(settling({"V": 1000, "H": 50})), depth=[4, 20]).loads == approx([200, 1000])


def test_the_curves_name_what_they_leave_out():
    clay = {"bottom": 10, "lateral": PISAClay(su=100, G0=8e4)}
    assert sample_springs(tube({"H": 1})).others == ""
    assert sample_springs(settling({"V": 1})).others.endswith(": Q-z under the tip, t-z.")
    assert sample_springs(case({"H": 1}, embedment=5, layers=[clay])).others.endswith("base shear, base moment.")
    above_the_tip = case({"H": 1}, layers=[clay, {"bottom": 40, "lateral": Linear(k=K)}])
    assert sample_springs(above_the_tip).others.endswith(": shaft moment.")


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ({"base_shear": lambda y: (y, 2 + 0 * y)}, "base_shear: its tangent is 2"),
        ({"base_sheer": lambda y: y}, "nothing uses its companion 'base_sheer'"),
    ],
)
def test_a_faulty_companion_is_found(extra, words, monkeypatch):
    monkeypatch.setattr(Linear, "companions", lambda self, site: extra)
    with pytest.raises(CheckFailed, match=words):
        check_material(Linear(k=K))
