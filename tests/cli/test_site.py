"""`pilefe site` on synthetic logs. The ground is made from known strengths, which the table must give back."""

import json
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app

# Under water: 4 m of clay with su = 20 + 5 z for Nkt = 15, on sand with phi = 38° by Kulhawy and Mayne's formula.
# The sleeve friction is that for which Robertson's formula gives 17 and 19 kN/m³.
Z = np.arange(1, 201) / 20
CLAY = Z < 4.01
WEIGHT, TOTAL = np.where(CLAY, 17, 19), np.where(CLAY, 17 * Z, 68 + 19 * (Z - 4))
QT = np.where(CLAY, TOTAL + 15 * (20 + 5 * Z), 10 ** (20.4 / 11) * np.sqrt(100 * (TOTAL - 9.81 * Z)))
FS = QT / 100 * 10 ** ((WEIGHT / 9.81 - 1.236 - 0.36 * np.log10(QT / 100)) / 0.27)
U2 = np.where(CLAY, 0.5 * QT, 9.81 * Z)
QC = QT - 0.2 * U2
READINGS = np.column_stack([Z, QC, FS, U2])


def gef(extra="", unit="MPa", readings=READINGS):
    per = {"MPa": 1000, "kPa": 1}[unit]
    columns = [("m", 1), (unit, 2), (unit, 3), (unit, 6)]
    info = "".join(f"#COLUMNINFO= {n}, {u}, a, {q}\n#COLUMNVOID= {n}, 99\n" for n, (u, q) in enumerate(columns, 1))
    rows = [
        ";".join("99" if np.isnan(v) else f"{v:.6f}" for v in row / [1, per, per, per]) + ";!\n" for row in readings
    ]
    return (
        "#GEFID= 1, 1, 0\n#TESTID= Sondé 1\n#REPORTCODE= GEF-CPT-Report, 1, 1, 2\n#COLUMNSEPARATOR= ;\n"
        f"#RECORDSEPARATOR= !\n#ZID= 12345, 2.5\n#MEASUREMENTVAR= 3, 0.8, -, a\n{info}{extra}#EOH=\n{''.join(rows)}"
    )


def bro(*names):
    values = "".join(f"{z},{qc / 1000},{fs / 1000},{u / 1000};" for z, qc, fs, u in READINGS)
    columns = "".join(
        f"<cptcommon:{name}>ja</cptcommon:{name}>"
        for name in ("penetrationLength", "coneResistance", "localFriction", "porePressureU2")
    )
    tests = "".join(
        f"""<CPT_O><brocom:broId>{name}</brocom:broId><conePenetrometerSurvey><cptcommon:conePenetrometer>
        <cptcommon:coneSurfaceQuotient>0.8</cptcommon:coneSurfaceQuotient></cptcommon:conePenetrometer>
        <cptcommon:conePenetrationTest><cptcommon:cptResult><swe:encoding>
        <swe:TextEncoding decimalSeparator="." tokenSeparator="," blockSeparator=";"/></swe:encoding>
        <cptcommon:values>{values}</cptcommon:values></cptcommon:cptResult></cptcommon:conePenetrationTest>
        <cptcommon:parameters>{columns}</cptcommon:parameters></conePenetrometerSurvey></CPT_O>"""
        for name in names
    )
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("brocom", "cptcommon", "swe", "gml"))
    return f'<?xml version="1.0"?>\n<a xmlns="urn:a" {spaces}><dispatchDocument>{tests}</dispatchDocument></a>'


def group(name, headings, units, *rows):
    lines = [["GROUP", name], ["HEADING", "LOCA_ID", *headings.split()], ["UNIT", "", *units.split(",")]]
    return (
        "".join('"' + '","'.join(map(str, line)) + '"\n' for line in [*lines, *(["DATA", *row] for row in rows)]) + "\n"
    )


def cone_ags(readings=READINGS, push=lambda z: 1 + (z > 6)):
    rows = [("C1", push(z), z, qc / 1000, fs, u) for z, qc, fs, u in readings]
    return group("SCPG", "SCPG_TESN SCPG_CAR", ",", ("C1", 1, 0.8), ("C1", 2, 0.8)) + group(
        "SCPT", "SCPG_TESN SCPT_DPTH SCPT_RES SCPT_FRES SCPT_PWP2", ",m,MN/m2,kN/m2,kPa", *rows
    )


def cone_table(heading="Depth [m],qc [kPa],fs [kPa],u2 [kPa]", readings=READINGS):
    return "\n".join([heading, *(",".join(f"{v:.5f}" for v in row) for row in readings)])


BOREHOLE = (
    group("LOCA", "LOCA_LAT LOCA_GL", ",m", ("B1", "51°44'37.5\"", 12.5))
    + group("GRAT", "A B", ",", ("B1", "a row that is too short"))
    + group(
        "GEOL",
        "GEOL_TOP GEOL_BASE GEOL_DESC",
        "m,m,",
        ("B1", 0, 1, "=MADE GROUND"),
        ("B1", 1, 4, "Dense grey SAND,\nwith shells"),
        ("B1", 4, 7, "Firm CLAY"),
        ("B1", 7, 9, "Strong LIMESTONE"),
        ("B2", 0, 5, "Soft CLAY"),
    )
    + group("ISPT", "ISPT_TOP ISPT_NVAL ISPT_ERAT", "m,,%", ("B1", 2.5, 15, 80), ("B1", 5, 9, 80), ("B2", 2, 3, 80))
    + group("LDEN", "SPEC_DPTH LDEN_BDEN", "m,Mg/m3", ("B1", 0.5, 2.0387), ("B1", 2, 2.0387), ("B1", 5, 19.3))
    + group("TRIG", "SPEC_REF SPEC_DPTH TRIG_COND", ",m,", ("B1", 1, 5, "UNDISTURBED"), ("B1", 2, 5, "REMOULDED"))
    + group("TRIT", "SPEC_REF SPEC_DPTH TRIT_CU", ",m,kPa", ("B1", 1, 5, 60), ("B1", 2, 5, 10), ("B1", 3))
    + group("RUCS", "SPEC_DPTH RUCS_UCS", "m,MPa", ("B1", 8, 30))
    + group("WSTG", "WSTG_DPTH", "m", ("B1", 3.5))
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def site(text, *options, name="log.txt", encoding="utf-8"):
    if text is not None:
        Path(name).write_text(text, encoding=encoding)
    done = CliRunner().invoke(app, ["site", name, "--json", *options], catch_exceptions=False)
    found = json.loads(done.stdout)
    assert done.exit_code == (2 if found["status"] == "invalid" else 0)
    return found | {"said": " ".join([found["message"], *found["warnings"]])}


def assert_the_ground(found):
    clay, sand = found["layers"]
    assert (clay["model"], sand["model"], clay["top"], sand["bottom"]) == ("api-clay", "api-sand", 0, 10)
    assert clay["bottom"] == sand["top"] == pytest.approx(4, abs=0.05)
    assert (clay["su_top"], clay["su_bottom"], sand["phi"]) == pytest.approx((20, 40, 38), abs=0.3)
    assert (clay["unit_weight"], sand["unit_weight"], clay["phi"], sand["su_top"]) == (17, 19, None, None)
    assert "Nkt = 15" in clay["basis"] and "Kulhawy and Mayne 1990" in sand["basis"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (gef(), "cp1252"),
        (gef(unit="kPa").replace("\n", " \n"), "utf-8-sig"),
        (bro("A"), "utf-8"),
        (cone_ags(), "utf-16"),
        (cone_table(), "utf-8"),
    ],
    ids=["gef", "gef in kPa", "bro", "ags", "table"],
)
def test_each_format_gives_the_ground_back(text, encoding):
    assert_the_ground(site(text, "--water-table", "0", "--area-ratio", "0.8", encoding=encoding))


def test_a_workbook_in_us_units_under_open_water():
    book = openpyxl.Workbook()
    for row in [["Depth (ft)", "qt (psi)", "Rf (%)"], *zip(Z / 0.3048, QT / 6.894757, 100 * FS / QT, strict=True)]:
        book.active.append(row)
    book.save("log.xlsx")
    assert_the_ground(site(None, "--water-table", "-30 ft", name="log.xlsx"))


@pytest.mark.parametrize("options", [[], ["--sand", "pisa-sand", "--clay", "pisa-clay", "--units", "us"]])
def test_the_table_solves_as_it_is(options):
    site(gef(), "--out", "site.csv", "--water-table", "0", "--axial", "driven", *options)
    pile = "[pile]\nembedment = '9 m'\ndiameter = '2 m'\nwall = '3 cm'\nE = '210 GPa'\n[axial]\nmodel = 'springs'\n"
    Path("case.toml").write_text(f'layers = "site.csv"\n{pile}[ground]\nwater_table = 0\n[[stage]]\nH = 100\nV = 100\n')
    case = pf.read_case("case.toml")
    clay, sand = case.layers
    assert (clay.name, sand.axial.name, list(case.notes)) == ("Clay", "cpt-sand-axial", [])
    assert clay.lateral.su == pytest.approx((20, 40), abs=0.3) and clay.axial.su == clay.lateral.su
    assert pf.solve(case).status == "converged" and Path("site.png").read_bytes().startswith(b"\x89PNG")


def test_no_file_is_replaced_unasked():
    Path("site.csv").write_text("reviewed")
    assert "--force" in site(cone_table(), "--out", "site.csv")["said"]
    assert Path("site.csv").read_text() == "reviewed" and not Path("site.png").exists()
    assert "is read" in site(cone_table(), "--out", "log.csv", "--force", name="log.csv")["said"]
    assert Path("log.csv").read_text() == cone_table()
    site(BOREHOLE, "--location", "B1", "--out", "site.csv", "--force")
    assert "0,1,'=MADE GROUND,20,," in Path("site.csv").read_text(encoding="utf-8")


def test_voids_are_left_out_and_not_joined():
    readings = READINGS.copy()
    readings[:, 3][Z > 4.01], readings[-2:, 2], readings[30:34, 1] = np.nan, np.nan, np.nan
    found = site(gef(readings=readings), "--water-table", "0")
    assert_the_ground(found)
    assert "6 of 200 readings were left out" in found["said"]
    readings[:, 3] = np.nan  # more rows of whole numbers than pygef looks at
    readings[-1, 3] = 98
    assert "not corrected for pore pressure" in site(gef(readings=readings))["said"]


def test_ground_that_was_not_tested_stays_empty():
    found = site(gef("#MEASUREMENTVAR= 13, 1.5, m, a\n", readings=READINGS[(Z < 5.01) | (Z > 8.99)]))
    empty = [(each["top"], each["bottom"]) for each in found["layers"] if not each["model"] and not each["unit_weight"]]
    assert empty == [(0, 1.5), (5, 9.2)]  # the first 0.2 m of a new push is disturbed
    assert "Fill in model for layers 1, 4" in found["said"]


@pytest.mark.parametrize(
    ("line", "depth"),
    [("14, 1.2, m, t.o.v. maaiveld", 1.2), ("14, 0.5, m, t.o.v. NAP", 2), ("15, 20, m, a", -20), ("14, 1, m, a", None)],
)
def test_the_water_table_of_a_gef_file(line, depth):
    found = site(gef(f"#MEASUREMENTVAR= {line}\n"))
    assert (found["water_table"], found["elevation"]) == (depth, 2.5)
    assert ("Give --water-table" in found["said"]) == ("assumed" in found["layers"][-1]["basis"]) == (depth is None)


@pytest.mark.parametrize(
    ("level", "line", "expected"),
    [
        ("-6.3000e-001", "14, -1.5, m, t.o.v. NAP", (0.87, -0.63)),
        ("+1.25E+01", "15, 5.0000e+000, m, a", (-5, 12.5)),
        ("2.5", "14, 150, cm, diepte", (1.5, 2.5)),
    ],
)
def test_a_gef_header_with_exponents_or_other_units(level, line, expected):
    found = site(gef(f"#MEASUREMENTVAR= {line}\n").replace("12345, 2.5", f"12345, {level}"))
    assert (found["water_table"], found["elevation"]) == pytest.approx(expected)


def strata(*rows):
    return group("GEOL", "GEOL_TOP GEOL_BASE GEOL_DESC", "m,m,", *(("C1", *row) for row in rows))


def test_a_cone_that_stops_just_inside_a_stratum_does_not_describe_it():
    strength = group("TRIT", "SPEC_DPTH TRIT_CU", "m,kPa", ("C1", 15, 22))
    log = cone_ags() + strata((0, 4, "CLAY"), (4, 9.8, "SAND"), (9.8, 25, "Soft CLAY")) + strength
    last = site(log, "--water-table", "0")["layers"][-1]
    assert (last["top"], last["model"], last["su_top"]) == (9.8, "api-clay", 22)


def test_measured_unit_weights_give_the_overburden_above_a_cone():
    weight = group("LDEN", "SPEC_DPTH LDEN_BDEN", "m,Mg/m3", ("C1", 2, 17 / 9.81))
    log = cone_ags(READINGS[Z > 4.01]) + strata((0, 4, "CLAY"), (4, 10, "SAND")) + weight
    assert site(log, "--water-table", "0")["layers"][-1]["phi"] == pytest.approx(38, abs=0.06)


def test_what_was_not_read_is_warned_of():
    readings = READINGS.copy()
    readings[CLAY, 3] = np.nan
    assert "not corrected for pore pressure" in site(gef(readings=readings))["said"]
    assert "gaps in the readings" in site(gef(readings=READINGS[(Z < 5) | (Z > 7.7)][::4]))["said"]
    assert "only part of the thickness" in site(gef(readings=READINGS[Z > 5]), "--boundary", "8")["said"]
    first = site("depth,N60,soil\n12,30,Dense sand\n13.5,32,\n")["layers"][0]
    assert (first["bottom"], first["name"], first["model"]) == (12, "Not tested", None)


@pytest.mark.parametrize("words", ["Loose sand (Fill)", "SAND (Made Ground)", "SAND with brick. FILL", "Backfill sand"])
def test_fill_gets_no_model(words):
    assert site(f"depth,N60,soil\n1,10,{words}\n")["layers"][0]["model"] is None


def test_the_engineer_s_choices():
    found = site(gef(), "--water-table", "0", "--nkt", "12", "--boundary", "2", "--boundary", "400 cm")
    assert [each["bottom"] for each in found["layers"]] == [2, 4, 10]
    assert found["layers"][1]["su_top"] == pytest.approx(30 * 15 / 12, abs=0.1)
    assert "--energy-ratio was not used" in site(gef(), "--energy-ratio", "70")["said"]


def test_a_borehole():
    found = site(BOREHOLE, "--location", "B1", encoding="cp1252")
    fill, sand, clay, rock = found["layers"]
    assert [each["model"] for each in found["layers"]] == [None, "api-sand", "api-clay", "strong-rock"]
    # N60 = 20 at an effective stress of 50 kPa, for which Wolff's formula gives 35.15°.
    assert sand["phi"] == pytest.approx(35.15, abs=0.06) and sand["name"] == "Dense grey SAND, with shells"
    assert (fill["unit_weight"], clay["su"], clay["unit_weight"], clay["phi"], rock["qu"]) == (20, 60, None, None, 30e3)
    assert (found["water_table"], found["elevation"]) == (3.5, 12.5)
    assert "lines of TRIT are damaged" in found["said"] and "lines of GRAT" not in found["said"]
    assert "unit_weight at 5 m is 189" in found["said"]


def test_an_spt_log():
    log = "Depth [m];N;Soil\n2,5;15;SP\n4;;Clay\n5;WOH;\n7;50/75mm;Gravel\n8;R;\n"
    found = site(log, "--water-table", "9", "--unit-weight", "20", "--energy-ratio", "80", "--axial", "drilled")
    sand, clay, gravel = found["layers"]
    assert [each["bottom"] for each in found["layers"]] == [4, 6, 8.45]
    assert sand["phi"] == pytest.approx(35.15, abs=0.06) and (sand["axial_N60"], gravel["axial_N60"]) == (20, 66.7)
    assert clay["su"] is None and "Fill in su for layer 2" in found["said"]
    assert "cell B5: The test met refusal" in found["said"] and "cell B6: The blow count is 'R'" in found["said"]
    bare = site("depth,N\n1,10\n2,12\n")
    assert bare["layers"][0]["model"] is None and "N was taken as N60" in bare["said"]


def test_one_of_several_tests():
    assert site(bro("A", "B"), "--location", "B")["location"] == "B"
    twice = cone_ags() + cone_ags(READINGS * [1, 2, 2, 2], lambda z: 3)
    assert "cover the same depths" in site(twice)["said"]
    assert site(twice, "--location", "C1/1")["layers"][-1]["bottom"] == 6
    assert site("hole,depth,N\nA,1,5\n,2,6\nB,1,9\n", "--location", "A")["layers"][-1]["bottom"] == 2.45


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (BOREHOLE, [], "--location NAME: 'B1', 'B2'"),
        (BOREHOLE, ["--location", "B3"], "'B3' is not in the file"),
        (BOREHOLE.replace('"4","7"', '"3","7"'), ["--location", "B1"], "must not overlap"),
        (cone_ags().replace('"0.05"', '"0,05"'), [], "(SCPT_DPTH): '0,05' is not a number"),
        (cone_ags().replace("MN/m2", ""), [], "(SCPT_RES): It has no unit"),
        ('"**PROJ"\n', [], "AGS 3"),
        (gef().replace("CPT-Report", "BORE-Report"), [], "cannot be read as a GEF cone test"),
        (gef()[:200], [], "#EOH"),
        ("<html/>", [], "cannot be read as a cone test in BRO XML"),
        (cone_table("depth,qc,fs [kPa],u2 [kPa]"), [], "'qc' has no unit"),
        (cone_table("depth,qc [MPa],fs [kPa],u2 [kPa]"), [], "Check the columns and their units"),
        (cone_table(readings=READINGS / [1, 1, 1000, 1]), [], "Check the units of qc and fs"),
        (cone_table(readings=np.vstack([READINGS] * 2)), [], "cell A202: The depth decreases here"),
        ("depth,colour\n1,red\n", [], "needs the columns qc and fs"),
        (cone_table(), ["--sand", "api-clay"], "--sand: 'api-clay' is not a p-y curve for sand"),
        (cone_table(), ["--boundary", "11"], "outside the log"),
        (cone_table(), ["--water-table", "5", "--units", "us"], "--water-table: With --units us"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_what_cannot_be_used_is_refused(text, options, words):
    found = site(text, "--out", "site.csv", *options)
    assert found["status"] == "invalid" and words in found["said"] and not Path("site.csv").exists()


def test_without_pygef(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygef", None)
    assert "needs pygef" in site(gef())["said"]
    assert_the_ground(site(cone_ags(), "--water-table", "0"))


def test_sand_too_loose_for_the_correlation_gets_a_density_that_its_curve_takes():
    """Baldi's formula is negative for qc below 157 σ′v^0.55, which is 922 kPa at 25 kPa."""
    loose = np.column_stack([Z, 700 + 0 * Z, 1 + 0 * Z, 0 * Z])[:60]
    found = site(gef(readings=loose), "--sand", "pisa-sand", "--water-table", "0")
    assert all(pf.materials.PISASand(Dr=layer["Dr"], G0=1e4).Dr == 0.01 for layer in found["layers"])
    assert "Dr was held between 0.01 and 1" in found["said"]
