"""Another program's file is named for what it is, and a mesh is read whole or not at all."""

import meshio
import numpy as np
import openpyxl
import pytest

import pilefe as pf

PILE = "[pile]\nembedment = 9\ndiameter = 0.6\nEI = 2e5\n"
AGS = '"GROUP","GEOL"\n"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE"\n"UNIT","","m","m"\n"DATA","BH1","0.00","3.00"\n'
GEF = "#GEFID= 1, 1, 0\n#COLUMN= 2\n#EOH=\n0.02;1.5\n"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("pile.lp12d", "TITLE\nPier 3\n", "an LPILE file.*Coming from LPILE"),
        ("pile.txt", "=====\n\n  LPile for Windows, Version 2019\n", "an LPILE file"),
        ("site.ags", AGS, "an AGS file.*pilefe site site.ags --out"),
        ("site.csv", AGS, "an AGS file"),
        ("cone.GEF", GEF, "a GEF file.*pilefe site cone.GEF --out"),
        ("cone.txt", GEF, "a GEF file"),
        ("cone.xml", '<a xmlns="http://www.broservices.nl/xsd"/>', "a BRO XML file.*pilefe site"),
        ("site.dat", '<?xml version="1.0"?>\n<site name="a"/>\n', "an XML"),
    ],
)
def test_another_program_s_file_as_a_case_or_as_layers(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    (tmp_path / "case.toml").write_text(f'layers = "{name}"\n' + PILE)
    for reader, file in ((pf.read_case, name), (pf.read_case, "case.toml"), (pf.read_load_test, name)):
        with pytest.raises(pf.InputError, match=f"{name}: This is {words}"):
            reader(tmp_path / file)


def test_a_table_as_a_case_and_a_title_that_names_lpile(tmp_path):
    openpyxl.Workbook().save(tmp_path / "site.xlsx")
    (tmp_path / "site.csv").write_text("LPILE layers\nbottom,model,k\n9,linear,lots\n")
    for name, kind in (("site.xlsx", "workbook"), ("site.csv", "table")):
        with pytest.raises(pf.InputError, match=f"This is a {kind}.*layers = '{name}'"):
            pf.read_case(tmp_path / name)
    (tmp_path / "case.toml").write_text('layers = "site.csv"\n' + PILE)
    with pytest.raises(pf.InputError, match="cell C3"):
        pf.read_case(tmp_path / "case.toml")


def test_a_windows_path_in_a_case(tmp_path):
    (tmp_path / "case.toml").write_text('layers = "C:\\site\\layers.csv"\n' + PILE)
    with pytest.raises(pf.InputError, match=r"line 1: .*forward slashes"):
        pf.read_case(tmp_path / "case.toml")


MEMBER = "*Node\n1,0.,0.\n2,0.,3.\n*Element, type=B21\n1,1,2\n"


@pytest.mark.parametrize("kind", ["B21", "B23", "B33", "PIPE21", "t2d2"])
def test_an_abaqus_file_with_several_blocks_and_comments(tmp_path, kind):
    (tmp_path / "more.inp").write_text("*NODE, NSET=B\n11,5.,0.\n** the top\n12,5.,7.\n")
    more = f"*Include, input=more.inp\n*Element, type={kind}\n2,11,12\n** a tie\n3,2,12,1\n*Node Output\nU,\n"
    (tmp_path / "a.inp").write_text(MEMBER + more)
    model, members = pf.read_mesh(tmp_path / "a.inp")
    assert model.coordinates[0].tolist() == [[0, 0], [0, 3], [5, 0], [5, 7]]
    assert members.tolist() == [[0, 1], [2, 3], [1, 3]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"*Part, name=A\n{MEMBER}*End Part\n" * 2, "line 8: .*several parts"),
        (MEMBER + "*Instance, name=A\n*End Instance\n" * 2, "several instances"),
        (MEMBER + "*Instance, name=A\n5., 0., 0.\n", "moved or turned"),
        (MEMBER + "*Elgen\n1,10\n", "ELGEN"),
        (MEMBER * 2, "Node 1 is given twice"),
        (MEMBER.replace("B21", "B22"), "'B22' is not a two-node line"),
        (MEMBER.replace("1,1,2", "1,1,3"), "a node that is not there"),
    ],
)
def test_an_abaqus_file_that_would_be_read_in_part(tmp_path, text, words):
    (tmp_path / "a.inp").write_text(text)
    with pytest.raises(pf.InputError, match=words):
        pf.read_mesh(tmp_path / "a.inp")


def test_other_meshes_that_meshio_reads_in_part(tmp_path):
    meshio.Mesh(np.array([[0.0, 0, 0], [0, 0, 3]]), [("line", [[0, 1]])]).write(tmp_path / "a.vtu", binary=False)
    start, rest = (tmp_path / "a.vtu").read_text().split("<Piece")
    piece, end = rest.split("</Piece>")
    (tmp_path / "a.vtu").write_text(start + f"<Piece{piece}</Piece>" * 2 + end)
    with pytest.raises(pf.InputError, match="Only 1 of its 2 cells"):
        pf.read_mesh(tmp_path / "a.vtu")
    cards = ["BEGIN BULK", "GRID,1,,0.,0.,0.", "GRID,2,,0.,0.,3.", "CROD,1,1,1,2", "CTUBE,2,1,2,1", "ENDDATA"]
    (tmp_path / "a.bdf").write_text("\n".join(cards))
    with pytest.raises(pf.InputError, match="CTUBE"):
        pf.read_mesh(tmp_path / "a.bdf")
