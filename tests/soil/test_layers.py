"""Layers' names and colours, elevations, and Georgiadis' layering."""

import pytest
from common import case
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.io.soil_kinds import COLOURS, UNKNOWN, layer_colour
from pilefe.io.springs import sample_springs

LINEAR = {"lateral": {"model": "linear", "k": 1e4}}


def from_table(folder, table, ground=""):
    (folder / "site.csv").write_text(table)
    text = f'layers = "site.csv"\n[pile]\nembedment = 10\ndiameter = 1\nEI = 1e5\n{ground}\n[[stage]]\nH = 10\n'
    (folder / "case.toml").write_text(text)
    return pf.read_case(folder / "case.toml")


def test_a_layer_is_drawn_under_its_name_and_in_the_colour_of_its_soil():
    named = [("Silty SAND with gravel", m.Linear(k=1)), ("", m.APISand(phi=30)), ("Unit $B$", m.Linear(k=1))]
    layers = [pf.Layer(name=n, bottom=20 * at, lateral=c, unit_weight=18) for at, (n, c) in enumerate(named, 1)]
    assert [layer_colour(each) for each in layers] == [COLOURS["sand"], COLOURS["sand"], UNKNOWN]
    texts = [text.get_text() for text in pf.plots.sketch(case({"H": 1}, layers=layers, embedment=60)).texts]
    assert {"Silty SAND with\ngravel", "api-sand", "Unit $B$"} <= set(texts)


def test_any_depth_may_be_an_elevation():
    def problem(tip, head, water, base, prop, moved):
        stage = {"soil_movement": {"depth": moved, "y": [0.1, 0]}}
        keys = {"ground": {"elevation": 12.3, "water_table": water}, "props": [{"depth": prop}]}
        return case(stage, embedment=tip, free_length=head, layers=[LINEAR | {"bottom": base}], **keys)

    given = problem("EL 2.3", "el. 13.3 m", "Elev 10.3", "EL -770 cm", "elevation +12.8", ["EL 12.3", 4])
    assert given == problem(10, 1, 2, 20, -0.5, [0, 4])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"embedment": "EL 3"}, "pile.embedment.*needs ground.elevation"),
        ({"diameter": "EL 3", "ground": {"elevation": 9}}, "pile.diameter.*can replace only a depth"),
        ({"embedment": "EL 3", "ground": {"elevation": "90 ft"}}, "pile.embedment.*has no unit"),
        ({"embedment": "EL 3 kN", "ground": {"elevation": 9}}, "pile.embedment.*wrong kind"),
        ({"ground": {"elevation": "high"}}, "ground.elevation.*not a number"),
        ({"ground": {"correct_like_layers": False}}, "ground.correct_like_layers.*georgiadis"),
    ],
)
def test_what_cannot_be_meant_is_refused(keys, words):
    with pytest.raises(pf.InputError, match=words):
        case({"H": 1}, layers=[LINEAR | {"bottom": 40}], **keys)


def test_a_site_table_gives_names_elevations_and_lpiles_models(tmp_path):
    head = "Name,Description,Top elevation [ft],Bottom elevation [ft],Model,qu [MPa],qc [MPa]\n"
    rows = ",Brown loess,100,90,Loess Silt,,2\nUnit 2,Grey rock,90,50,Strong Rock (Vuggy Limestone),20,\n"
    found = from_table(tmp_path, head + rows)
    assert [(each.name, each.lateral.name) for each in found.layers] == [
        ("Brown loess", "loess"),
        ("Unit 2", "strong-rock"),
    ]
    assert [found.ground.elevation, *(each.bottom for each in found.layers)] == approx([30.48, 3.048, 15.24])
    with pytest.raises(pf.InputError, match=r"cell C2.*30\.48 m does not meet the ground, at 31"):
        from_table(tmp_path, head + rows, "[ground]\nelevation = 31")
    bases = "Base level [m],Model,k\n-8,linear,1000\n"
    assert from_table(tmp_path, bases, "[ground]\nelevation = 4").layers[0].bottom == 12
    with pytest.raises(pf.InputError, match=r"cell A2.*needs the elevation of the ground"):
        from_table(tmp_path, bases)


@pytest.mark.parametrize("name", ["Silt (cemented c-phi)", "Piedmont Residual Soil", "Massive Rock", "CPT sand"])
def test_lpiles_other_models_are_pointed_to_tables(tmp_path, name):
    with pytest.raises(pf.InputError, match="no built-in curve for this soil: give its points with 'table'"):
        from_table(tmp_path, f"Bottom,Model\n12,{name}\n")


def greatest(layers, depth, **ground):
    layers = [{"bottom": bottom, "effective_unit_weight": 10, "lateral": curve} for bottom, curve in layers]
    return sample_springs(case({"H": 1}, layers=layers, embedment=25, diameter=0.6, ground=ground), depth).ultimate


def test_sand_flows_round_the_pile_under_its_true_overburden():
    """0.9 C3 D σ′v, by hand. Two outputs of LPILE show the rule."""
    layers = [(19, m.APISand(phi=40)), (20, m.MatlockClay(su=80)), (25, m.APISand(phi=33))]
    assert greatest(layers, 21, layering="georgiadis") == approx(4732, abs=0.5)


def test_a_layer_under_one_of_its_own_model_may_keep_its_true_depth():
    layers, depths = [(2, m.APISand(phi=30)), (4, m.APISand(phi=40)), (25, m.APIClay(su=300))], [3, 4.1]
    true, corrected = greatest(layers, depths), greatest(layers, depths, layering="georgiadis")
    kept = greatest(layers, depths, layering="georgiadis", correct_like_layers=False)
    assert corrected[0] < 0.8 * true[0] and kept[0] == approx(true[0]) and kept[1] < 0.8 * true[1]


def test_correcting_like_layers_loses_what_an_output_of_lpile_2016_shows():
    """It kept the true depths, and the corrected p at 31 ft is 28 % below its own (known at second hand)."""
    layers = [
        {"bottom": f"{z} ft", "effective_unit_weight": f"{weight} pcf", "lateral": m.APISand(phi=phi)}
        for z, weight, phi in ((10, 56, 33), (30, 66, 35), (50, 71, 40))
    ]
    grounds = ({"layering": "georgiadis", "correct_like_layers": each} for each in (True, False))
    cases = (case({"H": 1}, layers=layers, embedment="50 ft", diameter="24 in", ground=each) for each in grounds)
    corrected, kept = (sample_springs(each, 31 * 0.3048).ultimate for each in cases)
    assert corrected / kept == approx(0.72, abs=0.005)


@pytest.mark.parametrize(
    ("curves", "diameter", "words"),
    [
        ([m.APIClay(su=90)], 6, "L/D is 5, and api-clay is for slender piles"),
        ([m.PISAClay(su=90, G0=1e5)], 4, "L/D from 2 to 6, and here it is 7.5"),
        ([m.PISAClay(su=90, G0=1e5)], 12, "D from 5 to 10 m, and here it is 12 m"),
        ([m.PISAClay(su=90, G0=1e5), m.PISASand(Dr=0.7, G0=1e5)], 6, "this soil is layered"),
        ([m.PISASand(Dr=0.5, G0=1e5), m.PISASand(Dr=0.8, G0=1e5)], 6, "this soil is layered"),
        ([m.PISASand(Dr=0.7, G0=5e4), m.PISASand(Dr=0.7, G0=1e5)], 6, None),
    ],
)
def test_a_curve_beyond_its_calibration_says_which_limit_is_broken(curves, diameter, words):
    bottoms = (10, 30)[-len(curves) :]
    layers = [{"bottom": z, "effective_unit_weight": 10, "lateral": c} for z, c in zip(bottoms, curves, strict=True)]
    warnings = pf.solve(case({"H": 1000}, layers=layers, embedment=30, diameter=diameter, E=2e8, wall=0.08)).warnings
    assert words in warnings[0] if words else not warnings


def test_load_cases_give_a_warning_once_though_scour_moves_it_to_another_layer():
    layers = [{"bottom": z, "effective_unit_weight": 10, "lateral": m.PISAClay(su=90, G0=1e5)} for z in (1, 20)]
    loadings = [{"name": name, "stage": [{"H": 100}], "scour": depth} for name, depth in (("A", 0), ("B", 2))]
    pile = {"embedment": 18, "diameter": 4, "wall": 0.05, "E": 2e8}
    (warning,) = pf.solve_load_cases(pf.Case(pile=pile, layers=layers, load_cases=loadings)).warnings
    assert warning.startswith("layer.1.lateral, layer.2.lateral: PISA was calibrated for D")
