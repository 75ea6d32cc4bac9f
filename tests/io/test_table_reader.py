"""A table as people save it reads as the clean one does, or is refused by its cell. Values are converted by hand."""

import time
import zipfile

import numpy as np
import openpyxl
import pytest
from pytest import approx

from pilefe import InputError
from pilefe.io.readers.headings import Column
from pilefe.io.readers.table import read_table

COLUMNS = [
    Column("bottom", "m", ("depth to",), required=True),
    Column("model", None, choices=("api-sand", "api-clay")),
    Column("k", "kN/m^3", gaps=True),
    Column("eps50", "", gaps=True),
    Column("phi", "deg", gaps=True),
]
CLEAN = "bottom,model,k\n2.5,api-sand,22000\n10,api-clay,\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "site.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "site.csv", COLUMNS)

    return read


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def is_clean(table):
    assert table.values["bottom"] == approx([2.5, 10]) and list(table.values["model"]) == ["api-sand", "api-clay"]
    assert table.values["k"] == approx([22_000, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").replace(",", " , "),
        CLEAN.replace(",", "\t"),
        "sep=;\nbottom;model;k\n2,5;api-sand;22.000\n10;api-clay;\n",
        'bottom,model,k\n2.5,api-sand,"22,000"\n10,api-clay,n/a\n',
        'bottom,model,k\n"2,5",api-sand,22\xa0000\n10,api-clay,-\n',
        "Site 4; model, as drilled\n\n,Depth_To,,MODEL,K,\n,,,,,\n,2.5,,API Sand,2.2E+4,\n\n,10,,api_clay,,\n",
        "bottom [mm],model,k (MN/m3)\n2500,api-sand,22\n10 m,api-clay,\n",
        "BOTTOM [MM],MODEL,K [MN/M3]\n2500,API-SAND,22\n10000,API-CLAY,\n",
        "bottom,model,k\n[cm],,MN/m³\n250,api-sand,22\n1000,api-clay,\n",
    ],
)
def test_forms_of_one_table(read, text):
    is_clean(table := read(text))
    assert table.warnings == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_units(read, encoding):
    table = read("bottom [ft];phi [°];eps50 [%];Notes\n10;35;0,5;grès\n", encoding)
    assert [table.values[name][0] for name in ("bottom", "phi", "eps50")] == approx([3.048, 35, 0.005])
    assert table.unused == ["Notes"] and "'Notes'" in table.warnings[0] and table.places["phi"] == ["cell B2"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("bottom;k\n2;22.000\n", "cell B2: '22.000' may have a decimal mark or a thousands"),
        ('bottom,k\n2,"22,000"\n', "cell B2: '22,000' may have"),
        ("bottom;k\n2,5;1\n3.5;1\n", "cell A3: '3.5' has another decimal mark than '2,5' in cell A2"),
        ("bottom,k\n2,5,100\n", "row 2: It has 3 cells under 2 headings"),
        ("Site 4, north, dry\nbottom,k\n2,5,100\n", "row 3: It has 3 cells under 2 headings"),
        ("bottom,k,phi\n2,30\n", "row 2: It has 2 cells under 3 headings"),
        ("bottom,Depth to\n1,2\n", "cell B1: 'Depth to' and 'bottom' both mean"),
        ("base,k\n1,2\n", "no column 'bottom'.*'base'"),
        ("bottom [kPa]\n1\n", "cell A1: .*wrong kind"),
        ("bottom [10 m]\n1\n", "cell A1: The unit '10 m' is not known"),
        ("bottom,k\n1,2\n,3\n", r"cell A3 \(bottom\): It has no value"),
        ("bottom,k\n1,2-3\n", "cell B2.*not a number"),
        ("bottom,k\n1,1e999\n", "cell B2.*too large"),
        ("bottom,k\nn/a,none\n1,2\n", "cell A2"),
        ("bottom,model\n1,api sant\n", "cell B2.*Did you mean 'api-sand'"),
        ("bottom,k\n", "nothing below"),
        ("", "no row of headings"),
    ],
)
def test_what_is_unclear_is_refused(read, text, words):
    with pytest.raises(InputError, match=f"site.csv: .*{words}"):
        read(text)


def test_a_workbook(tmp_path):
    rows = [["Site 4"], [], [None, "Depth to", "Model", "k"], [None, "2,5", "API Sand", 22000], [None, 10, "api-clay"]]
    is_clean(read_table(workbook(tmp_path / "a.xlsx", [["Notes"]], rows), COLUMNS))
    with pytest.raises(InputError, match="both hold such a table"):
        read_table(workbook(tmp_path / "a.xlsx", rows, rows), COLUMNS)
    with pytest.raises(InputError, match=r"cell Sheet1!B2.*Open and save"):
        read_table(workbook(tmp_path / "a.xlsx", [["bottom", "k"], [1, "=A2*2"]]), COLUMNS)


def test_a_cell_shown_as_a_percentage_is_not_scaled_twice(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", [["bottom", "eps50 [%]"], [1, 0.02], [2, 2]]))
    book["Sheet1"]["B2"].number_format = "0.0%"
    book.save(path)
    assert read_table(path, COLUMNS).values["eps50"] == approx([0.02, 0.02])


def test_huge_damaged_and_missing_workbooks_are_refused_quickly(tmp_path):
    with zipfile.ZipFile(workbook(tmp_path / "huge.xlsx", [["bottom"], [1]]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 21_000_000)
    workbook(tmp_path / "wide.xlsx", [{"XFD": 1}] * 100)
    (tmp_path / "text.xlsx").write_text(CLEAN)
    start = time.process_time()
    for name, words in {"huge": "limit", "wide": "limit", "text": "as a workbook", "none": "Check the path"}.items():
        with pytest.raises(InputError, match=words):
            read_table(tmp_path / f"{name}.xlsx", COLUMNS)
    assert time.process_time() - start < 2
