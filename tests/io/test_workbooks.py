"""What a person sees in a cell is what is read, or the cell is refused by name. US factors are NIST SP 811's."""

import random
import re

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from common import case
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from pytest import approx

import pilefe as pf
from pilefe.io.readers.headings import Column
from pilefe.io.readers.sweep import read_rows
from pilefe.io.readers.table import read_table

REST = 'layers = "site.xlsx"\n[pile]\nembedment = 20\ndiameter = 1\nEI = 1.5e6\n[[stage]]\nH = 400\n'
HEADINGS = ["bottom [m]", "model", "effective unit weight [kN/m3]", "su [kPa]", "eps50", "cyclic", "p-mult"]
ROWS = [[bottom, "api-clay", 8, su, 0.02, "yes", 0.5] for bottom, su in ((2, 30), (6, 40), (20, 60))]
CLEAN = np.array([[bottom, 8, su, 0.02, 1, 0.5] for bottom, su in ((2, 30), (6, 40), (20, 60))])
FOOT, PSF, PCF = 0.3048, 0.04788026, 0.1570875


def sheet_of(rows=(HEADINGS, *ROWS), merge=()):
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    for area in merge:
        sheet.merge_cells(area)
    return sheet


def values(found):
    return np.array(
        [
            [each.bottom, each.effective_unit_weight, curve.su, curve.eps50, curve.cyclic, each.p_multiplier]
            for each in found.layers
            for curve in [each.lateral]
        ]
    )


@pytest.fixture
def read(tmp_path):
    def read(sheet=None):
        if sheet is not None:
            sheet.parent.save(tmp_path / "site.xlsx")
        (tmp_path / "case.toml").write_text(REST, encoding="utf-8")
        return pf.read_case(tmp_path / "case.toml")

    return read


def test_a_merged_value_holds_for_all_its_rows(read):
    found = read(sheet_of(merge=["B2:B4", "E2:E3", "F2:F4", "G2:G4"]))
    assert values(found) == approx(CLEAN) and found.notes == ()


def test_cells_that_are_merged_only_to_look_larger(read):
    """Each is two rows high and two columns wide, but for the blow counts."""
    rows = [[*(part for cell in row for part in (cell, None)), "SPT"] for row in (HEADINGS, *ROWS) for _ in "12"]
    areas = [f"{left}{top}:{chr(ord(left) + 1)}{top + 1}" for left in "ACEGIKM" for top in (1, 3, 5, 7)]
    found = read(sheet_of(rows, [*areas, "O1:O2"]))
    assert values(found) == approx(CLEAN) and found.notes == ("site.xlsx: These columns were not used: 'SPT'.",)


@pytest.mark.parametrize("merge", [[], ["A2:B2", "C2:C3", "E2:F2", "G2:G3", "A1:G1", "E5:F5"]])
def test_headings_in_two_rows(read, merge):
    rows = [
        ["Borehole S1"],
        ["Depth (ft)", None, "Model", "Unit weight [pcf]", "su (psf)", None, "eps50"],
        ["From", "To", None, "Effective", "Top", "Bottom", None],
        [0, 10, "api-clay", 50, 500, 700, 0.02],
        [10, 70, "api-clay", 50, 900, 900, 0.01],
    ]
    found = read(sheet_of(rows, merge))
    upper, lower = found.layers
    assert (upper.bottom, upper.effective_unit_weight) == approx((10 * FOOT, 50 * PCF))
    assert (*upper.lateral.su, *lower.lateral.su) == approx(PSF * np.array([500, 700, 900, 900]))
    assert (upper.lateral.eps50, found.notes) == (0.02, ())


def test_a_unit_above_or_merged_below_its_heading(read):
    above = [[None, None, None, "Strength (MPa)"], [*HEADINGS[:3], "su"], [20, "api-clay", 8, 0.03]]
    assert read(sheet_of(above)).layers[0].lateral.su == approx(30)
    below = [
        [*HEADINGS[:3], "su top", "su bottom", "eps50"],
        [None] * 3 + ["MPa"],
        [20, "api-clay", 8, 0.03, 0.05, 0.02],
    ]
    assert read(sheet_of(below, ["D2:E2", "F1:F2"])).layers[0].lateral.su == approx((30, 50))


def test_merged_cells_that_can_mean_two_things_are_refused(read):
    rows = [[*HEADINGS[:3], "su top", "su bottom"], [6, "api-clay", 8, 30, 60], [20, "api-clay", 9]]
    with pytest.raises(
        pf.InputError, match=r"Sheet!D2 and cell Sheet!E2 .*each of the merged rows, or to all of them together"
    ):
        read(sheet_of(rows, ["D2:D3", "E2:E3"]))
    with pytest.raises(pf.InputError, match=r"Sheet!E2: 'su' is the heading of two columns"):
        read(sheet_of([[*HEADINGS[:3], "su"], [20, "api-clay", 8, 30, 60]], ["D1:E1"]))


@pytest.mark.parametrize(
    ("write", "cell"),
    [
        (lambda sheet: sheet.write_formula("D3", "=D2+10"), "D3"),  # XlsxWriter stores 0
        (lambda sheet: sheet.write_formula("D3", "=D2+10", None, 35), "D3"),  # or what it is told, right or not
        (lambda sheet: sheet.write_formula("G4", "=G3", None, ""), "G4"),
        (lambda sheet: sheet.write_formula("F4", "=F3"), "F4"),
        (lambda sheet: sheet.write_formula("B4", "=B3"), "B4"),
        (lambda sheet: sheet.write_array_formula("G3:G4", "{=E3:E4*25}"), "G3"),
    ],
)
def test_a_formula_that_a_script_wrote_is_refused(read, tmp_path, write, cell):
    with xlsxwriter.Workbook(tmp_path / "site.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([HEADINGS, *ROWS]):
            sheet.write_row(at, 0, row)
        write(sheet)
    with pytest.raises(pf.InputError, match=f"Sheet1!{cell}.*Open and save"):
        read()


@pytest.mark.parametrize("stored", [40, 0])
def test_a_stored_value_is_read_unless_the_workbook_asks_to_be_calculated(read, tmp_path, stored):
    """LibreOffice 7.4 saves XlsxWriter's 0 like this, without calculating."""
    with xlsxwriter.Workbook(tmp_path / "site.xlsx") as book:
        book.set_calc_mode("manual")
        sheet = book.add_worksheet()
        for at, row in enumerate([HEADINGS, *ROWS]):
            sheet.write_row(at, 0, row)
        sheet.write_formula("D3", "=D2+10", None, stored)
    found = read()
    assert found.layers[1].lateral.su == stored
    assert bool(re.search("Every formula gives 0.*Sheet1!D3", str(found.notes))) == (stored == 0)


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#SPILL!", "#NV", "#WERT!", "Err:502"])
def test_an_error_value_is_refused(read, error):
    sheet = sheet_of()
    sheet["G4"] = error
    with pytest.raises(pf.InputError, match=r"Sheet!G4.*error value"):
        read(sheet)


@pytest.mark.parametrize(
    ("code", "held", "unit", "seen"),
    [
        *(
            (code, 0.02, "%", 2)
            for code in ("0%", "0.0%_);(0.0%)", "0.0\\ %", "0.00%;[Red]-0.00%", "#,##0.0 %_-", "%0")
        ),
        ('_(* 0.0%_);_(* \\(0.0%\\);_(* "-"??_);_(@_)', -0.02, "%", -2),
        ('0.0"%"', 2, "", 0.02),
        ("0.0\\%", 2, "", 0.02),
        ("0.0_%", 2, "%", 2),  # a space as wide as the sign
        ("[<1]0.0%;0.0", 0.02, "%", 2),
        ("[<1]0.0%;0.0", 2, "%", 2),
        ('0.0" ft"', 10, "m", 10 * FOOT),
        ("0.0\\ \\f\\t", 10, "m", 10 * FOOT),
        ('General" ft"', 10, "m", 10 * FOOT),
        ("0.0\\'", 10, "m", 10 * FOOT),
        ('0\\"', 12, "m", FOOT),
        ("#,##0\\ [$psf]", 1000, "kPa", 1000 * PSF),
        ('0.0," MPa"', 22_000, "kPa", 22_000),
        ('0" kN/m³"', 18, "kN/m^3", 18),
        ('0"°"', 35, "deg", 35),
        *((code, 1234.56, "m", 1234.56) for code in ("0", "#,##0.00", "0.00E+00", "# ?/8", "[Blue][$-409]0.", "@")),
    ],
)
def test_number_formats(tmp_path, code, held, unit, seen):
    sheet = sheet_of([["x"], [held]])
    sheet["A2"].number_format = code
    sheet.parent.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx", [Column("x", unit)]).values["x"] == approx([seen])


@pytest.mark.parametrize("code", ["#,##0,", '">"0', '0" ft"', '0" (assumed)"', "0%", "d-mmm", '"$"0'])
def test_a_format_that_shows_something_else_is_refused(read, code):
    sheet = sheet_of()
    sheet["D3"].number_format = code
    with pytest.raises(pf.InputError, match="Sheet!D3"):
        read(sheet)


def test_raised_digits_and_the_symbol_font(read):
    sheet = sheet_of()
    sheet["C1"] = CellRichText(TextBlock(InlineFont(rFont="Symbol"), "g"), "' [kN/m3]")
    assert values(read(sheet)) == approx(CLEAN)
    sheet["D3"] = CellRichText("40", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    with pytest.raises(pf.InputError, match="Sheet!D3"):
        read(sheet)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda sheet: sheet.row_dimensions.group(3, hidden=True), "hidden.*: Sheet!A3, Sheet!B3"),
        (lambda sheet: sheet.column_dimensions.group("F", "G", hidden=True), "hidden.*: Sheet!F1, Sheet!G1"),
        (lambda sheet: setattr(sheet["D3"], "font", Font(strike=True)), r"struck out.*: Sheet!D3\.$"),
        (lambda sheet: setattr(sheet["G2"], "number_format", ";;;"), r"does not show.*: Sheet!G2\.$"),
    ],
)
def test_what_is_hidden_or_struck_out_is_read_with_a_warning(read, change, words):
    change(sheet := sheet_of())
    found = read(sheet)
    assert values(found) == approx(CLEAN) and len(found.notes) == 1 and re.search(words, found.notes[0])


def test_other_tables_follow_the_same_rules(tmp_path):
    sheet = sheet_of([["Pile.Diameter", "STAGE.1.h, kN"], [3, 100], [None, 200]], ["A2:A3"])
    sheet["A2"].number_format, sheet.row_dimensions[3].hidden = '0" ft"', True
    sheet.parent.save(tmp_path / "rows.xlsx")
    rows, (warning,) = read_rows(tmp_path / "rows.xlsx", case({"H": 1}))
    assert rows["pile.diameter"] == approx([3 * FOOT] * 2) and list(rows["stage.1.H"]) == [100, 200]
    assert "hidden" in warning

    gauges = [Column(f"front {level}", "microstrain", gaps=True) for level in (1, 2)]
    sheet = sheet_of([["Front (µε)"], [1, 2], [10, 20]], ["A1:B1"])
    sheet.parent.save(tmp_path / "test.xlsx")
    assert read_table(tmp_path / "test.xlsx", gauges).values["front 2"] == approx([20])


def random_sheet(chance):
    """The site in random forms, and whether a cell was spoilt."""
    forms = [  # of each column: a heading, a factor on the values, and a number format
        [("bottom [m]", 1, "0.00"), ("Base (ft bgs)", 1 / FOOT, "0"), ("Depth to", 1 / FOOT, '0.0" ft"')],
        [("model", None, "@"), ("p-y Curve Type", None, "General")],
        [("γ’ (kN/m³)", 1, "0"), ("Unit weight (effective) [pcf]", 1 / PCF, "0"), ("γ'", 1, '0" kNm-3"')],
        [("su, KPA", 1, "_(* #,##0_)"), ("Cohesion", 1 / PSF, '#,##0" psf"'), ("cu [MPa]", 1e-3, "0.0E+00")],
        [("eps50", 1, "0.000"), ("eps50 [%]", 1, "0.0%_);(0.0%)"), ("ε50 (%)", 100, "0"), ("e50", 100, '0"%"')],
        [("cyclic", None, "General")],
        [("p-mult", 1, "0.0"), ("P Multiplier", 1, "0%")],
    ]
    sheet, top, left = openpyxl.Workbook().active, chance.randint(1, 4), chance.randint(1, 3)
    tall = chance.choice([1, 2])  # the rows of the headings
    lines = sorted(chance.sample(range(top + tall, top + tall + 5), 3))
    for column, at in enumerate(chance.sample(range(7), 7), left):
        heading, factor, code = chance.choice(forms[at])
        sheet.cell(top, column, heading)
        if tall == 2:
            sheet.merge_cells(None, top, column, top + 1, column)
        for line, row in zip(lines, ROWS, strict=True):
            sheet.cell(line, column, row[at] * factor if factor else row[at]).number_format = code
        if ROWS[0][at] == ROWS[2][at] and chance.random() < 0.5:
            first, last = sorted(chance.sample(lines, 2))
            sheet.merge_cells(None, first, column, last, column)
    if top > 1:
        sheet.cell(1, left, "Borehole 7 (north)")
        sheet.merge_cells(None, 1, left, 1, left + 6)
    sheet.row_dimensions[chance.randint(top, top + 9)].hidden = True
    if chance.random() < 0.7:
        return sheet, None
    spoilt = sheet.cell(lines[0], left + chance.randrange(7))
    spoilt.value = chance.choice(["=Z1*2", "#N/A", "#REF!"])
    return sheet, spoilt.coordinate


def test_a_site_in_random_forms_is_read_or_refused_by_its_cell(read):
    for seed in range(40):
        sheet, spoilt = random_sheet(random.Random(seed))
        if spoilt:
            with pytest.raises(pf.InputError, match=f"cell Sheet!{spoilt} "):
                read(sheet)
        else:
            assert values(read(sheet)) == approx(CLEAN, rel=1e-6), seed
