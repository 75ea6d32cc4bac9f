"""The stress and the hinges of yielding piles, as ParaView and the viewer get them."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe.io.vtk.foundation import FoundationGrids
from pilefe.io.vtk.pile import PileGrids
from pilefe.materials import Linear

FY = 300e3
TUBE = {"diameter": 0.5, "wall": 0.01, "E": 210e6, "yield_stress": FY}
AREA, INERTIA = np.pi * (0.5**2 - 0.48**2) / 4, np.pi * (0.5**4 - 0.48**4) / 64


def column(keys, *stages):
    """A cantilever with no soil, from z = 3 down to its foot at z = -1."""
    pile = keys | {"embedment": 1, "free_length": 3, "tip": "fixed"}
    return pf.solve(
        pf.Case(pile=pile, layers=[{"bottom": 1, "lateral": Linear(k=0)}], stages=stages, analysis={"elements": 40})
    )


def test_steel_has_the_elastic_stress_then_its_yield_stress_and_a_hinge():
    result = column(TUBE | {"unit_weight": 1e-6}, {"V": 500}, {"H": 80}, {"deflection": 0.2, "steps": 8})
    grids, early = PileGrids(result), int(np.flatnonzero(result.path.stage == 2)[-1])
    solid = grids.step(early)["solid"]
    elastic = -500 / AREA - solid.point_data["moment"] * solid.points[:, 0] / INERTIA
    assert solid.point_data["bending_stress"] == approx(elastic, abs=0.01 * np.abs(elastic).max())
    line, solid = grids.step(-1).values()
    stress, z = solid.point_data["bending_stress"], solid.points[:, 2]
    assert (stress.min(), stress.max()) == approx((-FY, FY))
    assert np.array_equal(solid.point_data["hinge"], z <= -0.75)
    formed = [grids.step(step)["line"].point_data["hinge"].any() for step in range(len(result.steps))]
    assert formed == (result.path.deflection >= result.hinges[0].deflection).tolist()
    assert line.point_data["hinge"][[0, -1]].tolist() == [0, 1]


def test_concrete_has_no_tension_and_an_elastic_length_has_its_bending_stress():
    bars = {"count": 8, "diameter": 0.02, "cover": 0.04, "yield_stress": 500e3}
    sections = [{"bottom": -2, "I": 0.003}, {"bottom": 1}]
    keys = {"diameter": 0.5, "E": 30e6, "concrete": {"strength": 30e3}, "bars": bars, "sections": sections}
    solid = PileGrids(column(keys, {"H": 30})).step(-1)["solid"]
    (x, _, z), stress = solid.points.T, solid.point_data["bending_stress"]
    assert stress[z > 2] == approx((-30 * (3 - z) * x / 0.003)[z > 2], abs=100)
    assert not stress[(z < 2) & (x < -0.01)].any()
    assert -30e3 < stress[z < 2].min() < -15e3


@pytest.mark.parametrize(
    ("keys", "field"),
    [(TUBE, "bending_stress"), ({"diameter": 1, "moment_curvature": {"curvature": [0.01], "moment": [90]}}, "moment")],
)
def test_the_viewer_colours_by_what_a_hinge_leaves_bounded(keys, field):
    scene = pytest.importorskip("pilefe.io.vtk.scene", exc_type=ImportError)
    solid = PileGrids(column(keys, {"H": 10})).step(-1)["solid"]
    assert scene._colouring(solid, pf.io.display.Units("si"))[0] == field


def test_a_group_shows_the_hinges_under_its_cap():
    """Piles with no soil between a cap and fixed tips hinge at both ends."""
    layer = {"bottom": 1, "lateral": Linear(k=0), "axial": Linear(k=0)}
    pile = TUBE | {"embedment": 1, "free_length": 3, "tip": "fixed"}
    rows, more = [{"x": -4}, {"x": 4}], {"axial": {"model": "springs"}, "analysis": {"elements": 12}}
    result = pf.solve(pf.Group(pile=pile, rows=rows, layers=[layer], stages=[{"deflection": 0.1, "steps": 4}], **more))
    solid = FoundationGrids(result).step(-1)["solid"]
    data, z = solid.point_data, solid.points[:, 2]
    assert np.abs(data["bending_stress"]).max() == approx(FY)
    assert np.array_equal(data["hinge"], np.abs(z - 1) >= 1.75)
    assert not FoundationGrids(result).step(0)["solid"].point_data["bending_stress"].any()


@pytest.mark.parametrize("V", [0, 500])
def test_concrete_that_has_not_cracked_shows_its_tension(V):
    """By elastic theory on the transformed section. Hognestad's parabola is 1 to 3 % softer at these stresses."""
    bars = {"count": 16, "diameter": 0.032, "cover": 0.075, "yield_stress": 5e5}
    concrete = {"strength": 3e4, "tensile_strength": 3000}
    pile = {"embedment": 15, "diameter": 1, "E": 3e7, "concrete": concrete, "bars": bars}
    layer = {"bottom": 15, "effective_unit_weight": 10, "lateral": {"model": "api-sand", "phi": 35, "k": 22_000}}
    result = pf.solve(pf.Case(pile=pile, layers=[layer], stages=[{"V": V}, {"H": 100}]))
    stress = PileGrids(result).step(-1)["solid"].point_data["bending_stress"]
    extra = (2e8 / 3e7 - 1) * 16 * np.pi / 4 * 0.032**2
    mean, bending = V / (np.pi / 4 + extra), result.max_moment.value * 0.5 / (np.pi / 64 + extra * 0.409**2 / 2)
    assert [stress.min(), stress.max()] == approx([-mean - bending, -mean + bending], rel=0.03)
