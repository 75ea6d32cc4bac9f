"""Nothing above a table's headings is lost without a word, and nor is a factor or a unit in other files."""

import meshio
import pytest
from pytest import approx

import pilefe as pf

PILE = "[pile]\nembedment = 10\ndiameter = 1\nE = 3e7\n[[stage]]\nH = 100\n"


@pytest.fixture
def site(tmp_path):
    def read(table, more=""):
        (tmp_path / "site.csv").write_text(table)
        (tmp_path / "case.toml").write_text(f'layers = "site.csv"\n{PILE}{more}')
        return pf.read_case(tmp_path / "case.toml")

    return read


def test_a_second_row_of_headings_does_not_drop_the_layers_above_it(site):
    clay, sand = (
        "Bottom,model,unit weight,su\n4,api-clay,17,15\n",
        "Bottom,model,unit weight,phi,k\n12,api-sand,19,36,3e4",
    )
    with pytest.raises(pf.InputError, match="headings in rows 1 and 3"):
        site(clay + sand)


@pytest.mark.parametrize(
    ("above", "unread"),
    [
        (",,,Strength (tf/m2),", "'Strength (tf/m2)' above 'su bottom'"),
        (",,,daN/cm2,", "'daN/cm2' above 'su top'"),
        (",,Sub.,,", "'Sub.' above 'unit weight'"),
        ("mOD,,,,", "'mOD' above 'Base'"),
        ("Effective stress design,,,,", None),
        (",,,Strength,", None),
        ("Project:,,Residential tower,,", None),
        ("Soil profile (BH-1),,,,", None),
    ],
)
def test_text_above_a_heading_that_may_be_part_of_it_is_warned_of(site, above, unread):
    notes = site(f"{above}\nBase,model,unit weight,su top,su bottom\n12,api-clay,18,3,8\n").notes
    assert [unread in note for note in notes] == ([True] if unread else [])


def test_a_free_field_takes_its_units_from_above(tmp_path):
    (tmp_path / "field.csv").write_text("s,mm,mm\ntime,0 m,12 m\n0,0,0\n1,10,2\n")
    assert pf.FreeField(file=tmp_path / "field.csv").displacement.values[1] == approx([0.01, 0.002])


def test_a_plain_elevation_beside_a_table_in_feet_is_refused(site):
    table = "Top elevation (ft),Bottom elevation (ft),model,unit weight (pcf),su (psf)\n20,-40,api-clay,120,600\n"
    assert site(table, '[ground]\nwater_table = "EL 5 ft"').ground.water_table == approx(15 * 0.3048)
    with pytest.raises(pf.InputError, match="elevation is in ft"):
        site(table, '[ground]\nwater_table = "EL 5"')


@pytest.mark.parametrize("unit", ["G / 100", "G X 10-3", "G (X 100)"])
def test_a_record_s_unit_with_a_factor_is_refused(tmp_path, unit):
    (tmp_path / "a.AT2").write_text(f"a\nb\nACCELERATION IN UNITS OF {unit}\nNPTS= 4, DT= .01 SEC\n0 1 2 0\n")
    with pytest.raises(pf.InputError, match="has a factor"):
        pf.GroundMotion(record=tmp_path / "a.AT2")


def test_a_line_that_a_mesh_lists_twice_is_one_member(tmp_path):
    meshio.Mesh([[0, 0, 0], [1, 0, 0], [2, 0, 0.0]], [("line", [[1, 2], [0, 1], [1, 0]])]).write(tmp_path / "a.vtu")
    assert pf.read_mesh(tmp_path / "a.vtu")[1].tolist() == [[1, 2], [0, 1]]
