"""Headings, names and units as engineers type them, and slips that give a plausible number.

US factors are NIST SP 811's.
"""

import pytest
from common import case
from pytest import approx

import pilefe as pf
from pilefe.inputs.units import convert
from pilefe.io.readers.headings import Column
from pilefe.io.readers.table import read_table
from pilefe.materials import Curve

PILE = "[pile]\nembedment = 9\ndiameter = 0.6\nEI = 2e5\n[[stage]]\nH = 100\n"
US_PILE = '[pile]\nembedment = "25 ft"\ndiameter = "36 in"\nE = "3605 ksi"\n'
LINEAR = '[[layer]]\nbottom = "30 ft"\nlateral = { model = "linear", k = "900 psi" }\n'
FOOT, KIP, PSF, PCF, PCI = 0.3048, 4.448222, 0.04788026, 0.1570875, 271.4471


@pytest.fixture
def read(tmp_path):
    def read(site=None, case=PILE):
        if site:
            (tmp_path / "site.csv").write_text(site, encoding="utf-8")
            case = 'layers = "site.csv"\n' + case
        (tmp_path / "case.toml").write_text(case, encoding="utf-8")
        return pf.read_case(tmp_path / "case.toml")

    return read


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("1.5e6 kNm2", "kN*m^2", 1.5e6),
        ("1500 MNm²", "kN*m^2", 1.5e6),
        ("1.5e15 Nmm^2", "kN*m^2", 1.5e6),
        ("144 kip.in2", "kN*m^2", KIP * FOOT**2),
        ("18 kNm-3", "kN/m^3", 18),
        ("18 kN m⁻³", "kN/m^3", 18),
        ("18 KN/M3", "kN/m^3", 18),
        ("100 kN.m", "kN*m", 100),
        ("100 KNm", "kN*m", 100),
        ("5 MNm/rad", "kN*m/rad", 5000),
        ("2 1/kNm", "1/kN/m", 2),
        *((f"1 {unit}", "kN*m", KIP * FOOT) for unit in ("k-ft", "ft-k", "ft-kips", "kipft", "Kip-Ft")),
        ("100 KN", "kN", 100),
        ("100 kn", "kN", 100),
        ("210 Gpa", "kPa", 210e6),
        ("600 PSF", "kPa", 600 * PSF),
        ("12 in.", "m", FOOT),
        ("10'", "m", 10 * FOOT),
        ("35º", "deg", 35),
        ("3 m bgl", "m", 3),
        ("1000 lbm", "t", 0.45359237),
    ],
)
def test_units_as_they_are_typed(text, unit, value):
    assert convert(text, unit)[0] == approx(value)


@pytest.mark.parametrize(("text", "unit"), [("10 k", "kN"), ("3 mOD", "m"), ("2 t/m2", "kPa"), ("5 ft 6 in", "m")])
def test_units_that_are_unclear_are_refused(text, unit):
    with pytest.raises(pf.InputError):
        convert(text, unit)


@pytest.mark.parametrize(
    ("heading", "key", "value"),
    [
        *((each, "bottom", 30) for each in ("Base (m bgl)", "Base (mbgl)", "Bottom, m", "bottom_m", "Depth to in m")),
        *((each, "bottom", 30 * FOOT) for each in ("Bottom (ft bgs)", "Base / ft", "Depth (ft) (base)")),
        ("Unit weight (effective) [kN/m3]", "effective_unit_weight", 30),
        ("Unit weight (effective)", "effective_unit_weight", 30),
        ("Unit weight, submerged (pcf)", "effective_unit_weight", 30 * PCF),
        ("γ’", "effective_unit_weight", 30),
        ("Effective Friction Angle", "phi", 30),
        ("Friction angle, ϕ′ (°)", "phi", 30),
        ("Friction angle φ (deg)*", "phi", 30),
    ],
)
def test_headings_as_they_are_typed(read, heading, key, value):
    columns = {"bottom": "bottom (m)", "effective_unit_weight": "γ' (kN/m3)", "phi": "phi"} | {key: f'"{heading}"'}
    (layer,) = read(",".join(columns.values()) + ",model\n30,30,30,api-sand\n").layers
    assert getattr(layer.lateral if key == "phi" else layer, key) == approx(value)


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Base (mOD),su", "not levels"),
        ("Base,Cohesion (effective)", "'effective' is not known"),
        ("Base,c'", "no value"),
    ],
)
def test_a_heading_that_means_something_else_is_not_taken(read, heading, words):
    with pytest.raises(pf.InputError, match=words):
        read(f"{heading},model,γ'\n30,30,api-clay,8\n")


@pytest.mark.parametrize("above", ["x 1000", "Stiffness (tons/ft2)"])
def test_a_scale_above_a_heading_is_not_passed_over(read, above):
    with pytest.raises(pf.InputError, match=r"cell C3 \(k\): The unit"):
        read(f",,{above}\nbottom,model,k\n30,linear,18\n")


def test_lpile_s_summary_of_layers(read):
    found = read(
        "Top (ft),Bottom (ft),p-y Curve Type,Effective Unit Wt. (pcf),Cohesion (psf),Angle of Friction (deg.),"
        "Uniaxial qu (psi),RQD %,E50 or krm,kpy (pci),Rock Mass Modulus (psi)\n"
        '0,4,"Sand (Reese, et al.)",110,--,36,--,--,--,150,--\n'
        '4,12,"Stiff Clay w/o Free Water, using k",110,2000,--,--,--,0.006,700,--\n'
        "12,20,Stiff Clay with Free Water,50,2100,--,--,--,default,default,--\n"
        "20,25,Soft Clay,50,600,--,--,--,0.02,--,--\n"
        "25,30,Weak Rock,80,--,--,500,60,0.0005,--,50000\n"
    )
    sand, dry, wet, soft, rock = curves = [layer.lateral for layer in found.layers]
    names = ["reese-sand", "welch-reese-clay", "stiff-clay-free-water", "matlock-clay", "weak-rock"]
    assert [curve.name for curve in curves] == names
    assert (sand.phi, sand.k, dry.k, dry.eps50, soft.su) == approx((36, 150 * PCI, 700 * PCI, 0.006, 600 * PSF))
    assert (rock.k_rm, rock.RQD, rock.E_ir, wet.eps50, wet.k) == approx((0.0005, 60, 50_000 * 144 * PSF, None, None))
    assert found.notes == ("site.csv: 'default' takes pilefe's own value, which may not be LPILE's: cell I4, cell J4.",)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("soft-clay", "matlock-clay", "slope"),
        ("Soft Clay (Matlock)", "matlock-clay", "slope"),
        ("Sand below the water table", "reese-sand", "clay"),
        ("stiff-clay-no-free-water", "'welch-reese-clay' without", "Did you mean"),
        ("Reese clay", "welch-reese-clay", "sand"),
        ("massive-rock", "table", "Did you mean"),
        ("api-silt", "table", "sand"),
        ("non-liquefied sand", "api-sand", "Did you mean"),
        ("sand-reese", "Did you mean 'reese-sand'", "clay"),
        ("matlok-caly", "Did you mean 'matlock-clay'", "sand"),
    ],
)
def test_a_guess_at_a_model_never_points_to_another_soil(name, right, wrong):
    assert right in Curve.advise(name) and wrong not in Curve.advise(name)


def test_plain_numbers_among_us_units(read):
    loads = '[ground]\nscour = 2\n[[stage]]\nH = 10\nM = "100"\nV = 0\n[[stage]]\ncycles = 2\nH = ["1 kip", "-1 kip"]\n'
    (warning,) = read(case=US_PILE + "tilt = 1\n" + LINEAR + loads).notes
    assert warning.endswith("taken in SI: ground.scour in m, stage.1.H in kN, stage.1.M in kN*m.")
    push = '[[stage]]\nH = "10 kip"\n'
    assert read(case=US_PILE + LINEAR + push).notes == ()
    assert (
        "'bottom' has no unit, and was taken in m" in read("bottom,model,k\n30,linear,900\n", US_PILE + push).notes[0]
    )


def test_a_plain_column_among_us_ones_in_any_table(tmp_path):
    (tmp_path / "a.csv").write_text("H,y (in)\n10,0.5\n")
    (warning,) = read_table(tmp_path / "a.csv", [Column("H", "kN"), Column("y", "m")]).warnings
    assert "'H' has no unit, and was taken in kN" in warning


def test_a_title_in_feet_and_a_row_of_averages(tmp_path):
    (tmp_path / "a.csv").write_text(
        "All depths are in feet\n\nname,z,y （mm）\na,2,１．５\nAverage,2,1.5\n", encoding="utf-8"
    )
    table = read_table(tmp_path / "a.csv", [Column("z", "m"), Column("y", "m")])
    _, plain, average = table.warnings
    assert "'z' has no unit" in plain and "Row 5 is labelled 'Average'" in average
    assert table.values["y"] == approx([0.0015] * 2)


def test_a_unit_with_two_meanings_in_a_table(read):
    found = read("bottom,model,k [mPa]\n30,linear,5\n")
    assert found.layers[0].lateral.k == approx(5e-6) and "For megapascals write MPa" in found.notes[0]


def test_a_zero_that_was_meant_as_the_default(read):
    with pytest.raises(pf.InputError, match=r"cell E2 \(eps50\).*the cell empty"):
        read("bottom,model,γ',su,eps50\n30,Soft Clay,8,30,0\n")
    (warning,) = pf.solve(read("bottom,model,γ',phi,k\n3,API Sand,9,33,0\n9,API Sand,9,36,25000\n")).warnings
    assert warning.startswith("layer.1.lateral.k: It is zero") and "LPILE" in warning


@pytest.mark.parametrize(
    ("mass", "tonnes", "words"), [("350 tons", 317.5147, "short tons"), ("350 mt", 0.35, "thousandths")]
)
def test_a_unit_with_two_meanings_keeps_its_value_and_says_which(mass, tonnes, words):
    problem = case({"H": 100}, head_mass=mass)
    (warning,) = pf.solve(problem.replace(pile=problem.pile.replace(embedment=30))).warnings
    assert problem.pile.head_mass == approx(tonnes) and warning.startswith("pile.head_mass") and words in warning
    assert pf.sweep(problem, {"stage.1.H": [1, 2]}, progress=False)["warnings"].tolist() == [warning] * 2


@pytest.mark.parametrize(
    ("axis", "diameter", "height", "swapped"),
    [("weak", 3.94, 5.9, True), ("weak", 5.9, 3.94, False), ("strong", 5.9, 3.94, True), ("strong", 14.6, 13.6, False)],
)
def test_an_h_section_whose_sizes_look_swapped(axis, diameter, height, swapped):
    """A W6x9 post, and an HP14x73, whose flanges truly are wider than it is deep."""
    sizes = {"diameter": f"{diameter} in", "height": f"{height} in", "flange": 0.005, "web": 0.004}
    result = pf.solve(case({"H": 1}, shape="H", axis=axis, E=2e8, embedment=5, **sizes))
    assert any("flanges are wider" in warning for warning in result.warnings) == swapped
