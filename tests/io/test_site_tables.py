"""A table must give the very case that was typed out by hand."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.io.readers.model_names import OTHER_NAMES
from pilefe.materials import Curve, parameter
from pilefe.materials.curve import CURVES

REST = "[pile]\nembedment = 10\ndiameter = 1\nEI = 1e6\n[[stage]]\nH = 100\n"
CLEAN = "bottom,unit_weight,model,phi,k,su_top,su_bottom,eps50,cyclic\n"
CLEAN += "3,18,api-sand,31,9000,,,,yes\n8.5,17.5,api-clay,,,25,45,0.012,no\n12,20,linear,,5000,,,,\n"
TYPED = [
    {"bottom": 3, "unit_weight": 18, "lateral": {"model": "api-sand", "phi": 31, "k": 9000, "cyclic": True}},
    {"bottom": 8.5, "unit_weight": 17.5, "lateral": {"model": "api-clay", "su": [25, 45], "eps50": 0.012}},
    {"bottom": 12, "unit_weight": 20, "lateral": {"model": "linear", "k": 5000}},
]
AS_SAVED = """Borehole 7;;;

Depth from (m);Depth to (m);Total unit weight [kN/m³];Soil model;Phi [°];k (MN/m3);su from;su to;eps50 [%];Cyclic
0;3;18;API Sand;31;9;-;-;-;Yes
3;8,5;17,5;API clay;;;25;45;1,2;FALSE
8,5;12;20;Linear;;5 000 kPa;;;;
"""


@pytest.fixture
def read(tmp_path):
    def read(text, case='layers = "site.csv"\n' + REST, name="site.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        (tmp_path / "case.toml").write_text(case, encoding="utf-8")
        return pf.read_case(tmp_path / "case.toml")

    return read


def numbers(layers):
    return json.loads(
        json.dumps([each.model_dump(serialize_as_any=True) | {"lateral": dict(each.lateral)} for each in layers]),
        parse_float=lambda text: round(float(text), 9),
    )


@pytest.mark.parametrize("text", [CLEAN, CLEAN.replace("\n", "\n-,-,,-,-,-,-,-,\n", 1), AS_SAVED])
def test_a_table_gives_the_typed_layers(read, text):
    case = read(text)
    assert numbers(case.layers) == numbers([pf.Layer(**each) for each in TYPED])
    assert [layer.lateral.name for layer in case.layers] == ["api-sand", "api-clay", "linear"]
    assert case.notes == ()


def test_a_workbook(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Site"],
        ["Bottom [ft]", "Model", "γ' [pcf]", "phi", "k [pci]", "cyclic"],
        [50, "API Sand", 60, 35, 90, True],
    ):
        book.active.append(row)
    book.save(tmp_path / "site.xlsx")
    (layer,) = read("", 'layers = "site.xlsx"\n' + REST).layers
    found = layer.bottom, layer.effective_unit_weight, layer.lateral.k, layer.lateral.cyclic
    assert found == pytest.approx((15.24, 60 * 0.1570875, 90 * 271.4471, True), rel=1e-6)  # NIST SP 811's factors


def test_own_curves_and_other_roles_get_columns(read):
    class SiteOwn(Curve):
        grip: float = parameter("kPa")
        rows: int = 1

        def backbone(self, site):
            return lambda y: self.grip * y

    try:
        heads = "bottom,model,grip top [MPa],grip bottom [MPa],rows,p multiplier,moment model,moment k\n"
        (layer,) = read(heads + "10,Site Own,2,3,4,0.5,linear,700\n").layers
    finally:
        del CURVES["site-own"]
    assert (layer.lateral.grip, layer.lateral.rows, layer.p_multiplier) == (pytest.approx((2e3, 3e3)), 4, 0.5)
    assert layer.moment.k == 700


def test_what_is_not_used_reaches_the_result_and_the_cross_check(read, tmp_path):
    case = read("bottom,model,k,pu,N,Notes\n4,linear,5000,77,50/3,soft\n10,hyperbolic,5000,90,12,\n")
    assert pf.solve(case).warnings == [
        "site.csv: These columns were not used: 'Notes', 'N'.",
        "site.csv: 'pu' was not used where the row's model lacks it: cell D2.",
    ]
    assert CliRunner().invoke(app, ["check", str(tmp_path / "case.toml")]).exit_code == 0


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("31,9000", "131,9000", r"cell D2 \(phi\): 131.0 is out of range"),
        ("31,9000", ",9000", r"cell D2 \(phi\): It has no value"),
        ("phi", "angle", r"row 2 \(phi\): It has no value"),
        ("8.5,17.5", "2.5,17.5", r"cell A3 \(bottom\): 2.5 is not below"),
        ("12,20", "9,20", r"cell A4 \(bottom\): 9 stops above the tip"),
        ("3,18", "3,", r"cell B2 \(unit_weight\): It has no value. The api-sand curve"),
        ("25,45", "25,", r"cell F3 \(su\): Give either su, or both"),
        ("api-clay", "api-cly", r"cell C3 \(model\).*Did you mean 'api-clay'"),
        ("yes", "maybe", r"cell I2 \(cyclic\).*Give yes or no"),
        ("5000,,,,", "5000,,,,yes", r"cell I4 \(cyclic\): linear has no such key"),
        (",k,", ",k [kN/m3],", r"cell E4 \(k\).*converts to kPa"),
        ("9000", "lots", r"cell E2 \(k\): 'lots' is not a number"),
    ],
)
def test_faults_name_the_cell(read, old, new, said):
    with pytest.raises(pf.InputError, match=r"site\.csv: " + said):
        read(CLEAN.replace(old, new))


def test_a_gap_between_rows_and_a_misplaced_key(read):
    with pytest.raises(pf.InputError, match=r"cell A5 \(top\): 3.5 m does not meet the layer above"):
        read(AS_SAVED.replace("\n3;8,5", "\n3,5;8,5"))
    with pytest.raises(pf.InputError, match="belongs at the top"):
        read(CLEAN, REST + 'layers = "site.csv"')


def test_p_y_tables_from_a_file(read):
    case = REST + '[[layer]]\nbottom = 10\nlateral = { model = "depth-table", file = "py.csv" }\n'
    text = "Depth;y [mm];p;Source\n0;10;50;a\n0;20,5;60;a\n10;10;500;b\n10;30;700;b\n"
    found = read(text, case, "py.csv")
    curve = found.layers[0].lateral
    assert (curve.depth, curve.p) == ((0, 0, 10, 10), (50, 60, 500, 700))
    assert curve.y == pytest.approx((0.01, 0.0205, 0.01, 0.03))
    assert found.notes == ("py.csv: These columns were not used: 'Source'.",)
    assert read("bottom,model,file\n10,Depth table,py.csv\n").layers == found.layers
    with pytest.raises(pf.InputError, match=r"py\.csv: cell B4 \(y\): 0.01 follows 0.0205"):
        read(text, case.replace("depth-table", "table"), "py.csv")
    with pytest.raises(pf.InputError, match=r"case\.toml: layer\.1\.lateral\.file: .* in place of"):
        read(text, case.replace("file =", "y = [1], file ="), "py.csv")


US = "Bottom (ft),Model,Unit Wt. (pcf),{},p-mult\n40,{},120,{},0.8\n"
PSF = 0.04788026


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("Stiff Clay w/o Free Water", "welch-reese-clay"),
        ("Stiff clay without free water (Welch and Reese)", "welch-reese-clay"),
        ("Soft Clay (Matlock)", "matlock-clay"),
    ],
)
def test_lpile_s_names_and_headings(read, name, model):
    case = read(US.format('"Su, psf",e50', name, "1500,0.007"))
    (layer,) = case.layers
    assert (layer.lateral.name, layer.lateral.eps50, layer.p_multiplier, case.notes) == (model, 0.007, 0.8, ())
    assert (layer.lateral.su, layer.unit_weight) == pytest.approx((1500 * PSF, 18.8505), rel=1e-5)


def test_every_name_in_the_manual_is_known():
    page = (Path(__file__).parents[2] / "docs" / "tutorials" / "from-lpile.md").read_text(encoding="utf-8")
    listed = re.findall(
        r"^\| (.*?) \| `([a-z-]+)`", page.split("| The curve you know")[1].split("| Your own")[0], re.MULTILINE
    )
    known = {name.lower(): model for name, model in OTHER_NAMES.items()}
    assert len(listed) == 11 and [(name, known.get(name.lower())) for name, _ in listed] == listed


def test_e50_is_a_strain_or_a_modulus_by_its_unit(read):
    text = "Bottom (m),Model,Eff. Unit Weight,Cohesion,e50 (ksf),E50 (%),adhesion\n"
    upper, lower = read(text + "3,slope-clay,8,40,200,,1\n12,api-clay,8,50,,0.7,\n").layers
    assert (upper.lateral.E50, lower.lateral.eps50, lower.lateral.su) == pytest.approx((2e5 * PSF, 0.007, 50))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (US.format("c (psf)", "Stiff clay no free water", 900), "with free water, and 'welch-reese-clay' without"),
        (US.format("c (psf),E50", "matlock-clay", "900,0.007"), "For the strain, use the heading eps50"),
        (US.format("Strength (psf)", "matlock-clay", 900), r"no value.*not recognised: 'Strength \(psf\)'"),
        (US.format("c (psf)", "matlock-clay", 900).replace(" (ft)", ""), "'Bottom' has no unit, which is ambiguous"),
        ("Top (ft),Bottom,Model,unit_weight,su\n0,40,matlock-clay,18,40\n", "'Bottom' has no unit"),
        (CLEAN + ",,api-sand,,,,,,\n", "cell A5"),  # a layer that was begun is no footnote
    ],
)
def test_what_could_be_misread_is_refused(read, text, words):
    with pytest.raises(pf.InputError, match=words):
        read(text)


def test_one_us_column_among_plain_ones_is_taken_with_a_warning(read):
    case = read("bottom,unit_weight,model,su [psf]\n12,18,matlock-clay,1000\n")
    assert case.layers[0].bottom == 12 and "'bottom' has no unit, and was taken in m" in case.notes[0]


def test_a_footnote_is_no_layer(read):
    case = read(CLEAN + "\n1. Strengths are from vane tests, by the lab\nNote: water at 2 m\n")
    assert numbers(case.layers) == numbers(read(CLEAN).layers) and "from row 6 on" in case.notes[0]


def test_a_sheet_is_chosen_by_name(read, tmp_path):
    book = openpyxl.Workbook()
    for name, k in (("B-1", 1000), ("B #2", 2000)):
        sheet = book.create_sheet(name)
        sheet.append(["bottom", "model", "k"])
        sheet.append([12, "linear", k])
    book.save(tmp_path / "site.xlsx")
    assert read("", 'layers = "site.xlsx#B #2"\n' + REST).layers[0].lateral.k == 2000
    for name, words in (("site.xlsx", r"\.xlsx#B-1"), ("site.xlsx#B-3", "no sheet 'B-3'. It has 'Sheet', 'B-1'")):
        with pytest.raises(pf.InputError, match=words):
            read("", f'layers = "{name}"\n' + REST)
