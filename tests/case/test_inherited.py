"""Keys that a section or a row leaves out, and so takes from the pile."""

import pytest

import pilefe as pf
from pilefe.case.checks.input_warnings import of_case

LAYERS = [{"bottom": 20, "lateral": {"model": "linear", "k": 1e4}}]
H_PILE = {"shape": "H", "diameter": 0.37, "height": 0.35, "flange": 0.016, "web": 0.016, "E": 2e8}
TUBE = {"diameter": 1, "wall": 0.02, "E": 2e8}
CONCRETE = {
    "concrete": {"strength": 35e3},
    "bars": {"count": 12, "diameter": 0.025, "cover": 0.06, "yield_stress": 42e4},
}


def single(pile, **keys):
    return pf.Case(pile={"embedment": 20} | pile, layers=LAYERS, **{"stages": [{"H": 10}]} | keys)


def group(pile, own):
    rows, held = [{"x": -4}, {"x": 4, "pile": own}], {"embedment": 20, "tip": "pinned"}
    return pf.Group(pile=held | pile, layers=LAYERS, axial={"model": "springs"}, rows=rows, stages=[{"H": 10}])


def named(problem, words):
    return {text.partition(":")[0] for text in of_case(problem) if words in text}


@pytest.mark.parametrize(
    ("pile", "own", "keys"),
    [
        (H_PILE | {"yield_stress": 345e3}, {"shape": "square", "diameter": 0.45, "E": 2.8e7}, {"yield_stress"}),
        (TUBE | {"unit_weight": 77}, {"wall": 0.5} | CONCRETE, {"E", "unit_weight"}),
        (TUBE | {"I": 0.007}, {"diameter": 2}, {"I"}),
        (TUBE | {"EA": 1e7, "weight": 5}, {"wall": 0.01}, {"EA", "weight"}),
        ({"diameter": 1, "EI": 1e6, "EI_y": 1e6, "EA": 1e7}, {"EI": 2e5}, {"EI_y"}),
        (TUBE | {"yield_stress": 345e3, "unit_weight": 77}, {"wall": 0.03, "E": 2.1e8}, set()),
        (TUBE | {"I": 0.007}, {"diameter": 1, "shape": "circle", "E": 1.9e8}, set()),
        (TUBE | {"I": 0.007}, {"diameter": 2, "I": 0.06}, set()),
    ],
)
def test_a_key_of_another_material_or_size_is_named(pile, own, keys):
    in_section = single(pile | {"section": [{"bottom": 8} | own]})
    assert named(in_section, "It is left out") == {f"pile.section.1.{key}" for key in keys}
    assert named(group(pile, own), "It is left out") == {f"row.2.pile.{key}" for key in keys}


@pytest.mark.parametrize(("bottom", "keys"), [(20, {"row.2.pile.wall"}), (12, set())])
def test_a_row_s_key_that_every_section_replaces_is_named(bottom, keys):
    sections = [{"bottom": 5, "wall": 0.03}, {"bottom": bottom, "wall": 0.025}]
    assert named(group(TUBE | {"section": sections}, {"wall": 0.04}), "It changes nothing") == keys


def test_a_plane_check_says_that_it_leaves_out_the_weak_axis():
    """About its weak axis this pile buckles at about 1,070 kN, which a model in three dimensions finds."""
    pile = H_PILE | {"free_length": 6, "yield_stress": 345e3}
    design = {"stages": [{"V": 1500}, {"H": 5}], "resistance_factor": 0.9}
    assert named(single(pile, **design), "weaker across")
    assert not named(single(pile | {"axis": "weak", "diameter": 0.35, "height": 0.37}, **design), "weaker across")
    assert not named(single(pile | {"free_length": 0}, **design), "weaker across")
