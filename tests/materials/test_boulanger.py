"""Boulanger's springs against OpenSeesPy 3.7, whose values benchmarks/boulanger_in_opensees.py prints."""

import numpy as np
import pytest
from common import case
from pytest import approx
from test_cycles import follow

import pilefe as pf
from pilefe import materials as m
from pilefe.io.springs import sample_springs
from pilefe.testing import check_material

PATHS = [0.5, 1, 3, 8], [5, 0, -5, 0, 5], [1, -1, 2, -2, 10, 7, 12, -3, 1]  # in y50
OPENSEES = {  # p / pult at each point of each path, with a drag of 0.3 and a suction of 0.1
    ("lateral", "clay"): (
        [0.3849, 0.4919, 0.7651, 0.9551],
        [0.8848, -0.5448, -0.9193, 0.2526, 0.8078],
        [0.4919, -0.5285, 0.6714, -0.7603, 0.9781, -0.2222, 0.9912, -0.8448, 0.2095],
    ),
    ("lateral", "sand"): (
        [0.2569, 0.4737, 0.9354, 0.9955],
        [0.9853, -0.6853, -0.993, 0.2564, 0.9849],
        [0.4737, -0.5261, 0.8123, -0.8917, 0.9977, -0.1539, 0.9999, -0.9817, 0.1644],
    ),
    ("axial", "clay"): (
        [0.2709, 0.5, 0.8943, 0.9814],
        [0.9581, -0.8619, -0.9681, 0.8603, 0.9678],
        [0.5, -0.5167, 0.758, -0.8186, 0.9795, -0.5491, 0.9139, -0.9853, 0.7585],
    ),
    ("axial", "sand"): (
        [0.3197, 0.5, 0.7608, 0.8913],
        [0.8402, -0.6888, -0.8285, 0.691, 0.8297],
        [0.5, -0.4867, 0.6274, -0.6731, 0.8675, -0.5143, 0.7495, -0.8853, 0.6133],
    ),
    ("tip", "clay"): (
        [0.2518, 0.4554, 0.8779, 0.9759],
        [0.9502, -0.0854, -0.094, 0.0812, 0.8265],
        [0.4554, -0.0668, 0.7771, -0.0745, 0.9912, -0.0411, 0.9677, -0.0944, 0.0767],
    ),
    ("tip", "sand"): (
        [0.369, 0.4745, 0.7436, 0.9463],
        [0.8687, -0.0882, -0.0946, 0.0819, 0.7089],
        [0.4745, -0.0762, 0.6407, -0.0799, 0.9746, -0.0571, 0.8827, -0.0943, 0.0778],
    ),
}


@pytest.mark.parametrize(("role", "soil"), OPENSEES)
def test_a_spring_in_one_step_to_each_point(role, soil):
    """The hyperbola has half of its 200 kN/m at 0.02 m."""
    law = m.Boulanger(soil=soil, drag=0.3, suction=0.1).material(m.Spring(m.Hyperbolic(k=1e4, pu=200), role=role))
    for path, expected in zip(PATHS, OPENSEES[role, soil], strict=True):
        assert follow(law, 0.02 * np.array(path)) / 200 == approx(expected, abs=0.003)


@pytest.mark.parametrize("keys", [{"soil": "clay", "drag": 0.3}, {"soil": "sand", "drag": 0, "suction": 0.1}])
def test_it_passes_the_checker(keys):
    check_material(m.Boulanger(**keys))


def test_the_curves_that_are_shown_are_those_that_act():
    layer = {"bottom": 40, "lateral": m.Hyperbolic(k=1e4, pu=200), "hysteresis": m.Boulanger(soil="clay", drag=0.3)}
    springs = sample_springs(case({"H": 1}, layers=[layer]), depths=2, up_to=8 * 0.02)
    assert springs.p[0, [20, 80]] / 200 == approx([0.3849, 0.9551], abs=1e-3)


def cycled(key, targets, answer, layer, **keys):
    layers = [{"bottom": 15, "effective_unit_weight": 8} | layer]
    pile = {"embedment": 15, "free_length": 1, "diameter": 0.8, "EI": 6e5, "EA": 8e6}
    result = pf.solve(case(*({key: each} for each in targets), layers=layers, **pile, **keys))
    assert result.warnings == []
    return [getattr(result.path, answer)[result.path.stage == number][-1] for number in range(1, len(targets) + 1)]


def test_a_pile_driven_both_ways_in_matlock_s_clay():
    layer = {"lateral": m.MatlockClay(su=30, eps50=0.01), "hysteresis": m.Boulanger(soil="clay", drag=0.3)}
    found = cycled("deflection", [0.08, 0, -0.08, 0, 0.08], "H", layer)
    assert found == approx([323.37, -121.92, -345.77, 106.65, 339.79], rel=2e-3)


@pytest.mark.slow
def test_a_pile_loaded_both_ways_in_sand():
    layer = {"lateral": m.Hyperbolic(k=[2e3, 2e5], pu=[20, 1500]), "hysteresis": m.Boulanger(soil="sand", drag=0.1)}
    found = cycled("H", [400, -400, 400, 0], "deflection", layer)
    assert found == approx([0.044374, -0.04146, 0.043301, 0.0062703], rel=2e-3)


def test_a_pile_pushed_and_pulled_along_its_axis():
    layer = {"lateral": m.Hyperbolic(k=1e4, pu=100), "axial": m.ElasticPlastic(k=2e4, pu=80)}
    layer["hysteresis"] = {"model": "boulanger", "soil": "clay", "drag": 0.1, "suction": 0.1}
    axial = {"model": "springs", "tip": m.ElasticPlastic(k=1e5, pu=900)}
    found = cycled("V", [1600, -900, 1600], "settlement", layer, axial=axial)
    assert found == approx([0.0080228, -0.0013653, 0.0091689], rel=2e-3)


def test_a_curve_with_no_ultimate_reaction_is_refused():
    with pytest.raises(pf.InputError, match=r"layer\.1\.hysteresis: 'boulanger' needs an ultimate reaction"):
        cycled("H", [1], "H", {"lateral": m.Linear(k=1e4), "hysteresis": m.Boulanger(soil="sand", drag=0.1)})
