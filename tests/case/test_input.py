"""Bad input gets a clear error, and suspect input a warning."""

import pytest
from common import case, tube
from pytest import approx

import pilefe as pf
from pilefe.case.checks.input_warnings import of_case
from pilefe.inputs import units
from pilefe.inputs.units import convert
from pilefe.materials import APISand, Linear

GOOD = """title = "Tube"
[pile]
embedment = 30
diameter = 2
wall = 0.05
E = 210e6
[[layer]]
bottom = 30
effective_unit_weight = 10
lateral = { model = "api-sand", phi = 35, k = 22000 }
[[stage]]
H = 3000
"""
SAND = 'model = "api-sand", phi = 35, k = 22000'
LAYER = '[[layer]]\nbottom = {}\nlateral = {{ model = "linear", k = 1 }}\n'


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("diameter", "diamter", "pile.diamter: This key is not known. Did you mean 'diameter'?"),
        ("[[stage]]", "[[stge]]", "stge: This key is not known. Did you mean 'stage'?"),
        ("api-sand", "api_snd", "layer.1.lateral.model: 'api_snd' is not a known model. Did you mean 'api-sand'?"),
        ("H = 3000", "h = 3000", "Did you mean 'H'?"),
        ("wall = 0.05", "wall = 0,05", "line 5: 'wall = 0,05' is not valid TOML"),
        ("H = 3000", "H = [", "line 12: 'H = [' is not valid TOML"),
        ("H = 3000", "H = " + "[" * 5000, "nest too deeply"),
        ("H = 3000", "H = " + "9" * 5000, "too long"),
        ("H = 3000", "a." * 90_000 + "a = 1", "line 12: This key has too many dots"),
        ("bottom = 30", "bottom = 25", "layer.1.bottom: 25 stops above the tip"),
        ("[[stage]]", LAYER.format(12) + "[[stage]]", "layer.2.bottom: 12 is not below the layer above"),
        ("wall = 0.05", "wall = 1.2", "pile.wall: 1.2 is thicker than the radius, 1 m"),
        (
            "E = 210e6",
            "E = 210e6\n[[pile.section]]\nbottom = 9\ndiameter = 0.05",
            "pile.section.1.wall: 0.05 is thicker",
        ),
        ("E = 210e6", "", "pile.E: The stiffness is missing"),
        ("E = 210e6", "EI = 1e6\nI = 1", "pile.EI: 1e+06 is given with I"),
        ("E = 210e6", "EI = 1e6\nbeam = 'corotational'", "pile.EA: A corotational beam needs"),
        ("E = 210e6", "E = 210e6\nhead = 'pinned'", "pile.head: 'pinned' is not known"),
        ("E = 210e6", "E = 210e6\nfree_length = -30", "pile.free_length: -30 puts the head at or below the tip"),
        ("diameter = 2", "diameter = -2", "pile.diameter: -2 is out of range. Give a value above 0 (in m)."),
        ("embedment = 30", "", "pile.embedment: This key is missing. Give the depth of the tip, in m."),
        ("H = 3000", "H = nan", "stage.1.H: nan cannot be used"),
        ("H = 3000", "H = true", "stage.1.H: True is not a number"),
        ("H = 3000", "H = '3,000 kN'", "stage.1.H: '3,000 kN' is not a number"),
        ("H = 3000", "H = '9 kN**9**9**9'", "is not a known unit"),
        ("H = 3000", "H = '3 m'", "stage.1.H: '3 m' has a unit of the wrong kind"),
        ("H = 3000", "steps = 5", "stage.1: This stage changes nothing"),
        ("H = 3000", "H = 1\nsteps = 1000000000", "stage.1.steps: 1000000000 cannot be used"),
        ("H = 3000", "H = 1\ncontrol = 'displacement'", "stage.1.control: 'displacement' needs a target"),
        ("H = 3000", "point_load = { depth = 31, H = 1 }", "stage.1.point_load.1.depth: 31 is not on the pile"),
        ("H = 3000", "H = 1\n[analysis]\nelements = 99999999", "analysis.elements: 99999999 cannot be used"),
        ("H = 3000", "H = 1\n[axial]\ntip_fraction = 0", "axial.tip_fraction: The constant model does not use it"),
        ("[[layer]]", "[layer]", "double brackets"),
        ("phi = 35", "phi = 95", "layer.1.lateral.phi: 95 is out of range"),
        ("phi = 35", "phi = '35 %'", "unit of the wrong kind"),
        ("phi = 35", "phi = [30, 32, 35]", "Give one number, or two as [top, bottom]"),
        ("phi = 35", "phi = 35, cyclic = 'no'", "layer.1.lateral.cyclic: 'no' cannot be used. Give true or false."),
        ("effective_unit_weight = 10", "", "layer.1.unit_weight: This key is missing. The api-sand curve of layer 1"),
        (
            "[[layer]]",
            LAYER.format(2) + "[[layer]]",
            "layer.1.unit_weight: This key is missing. The api-sand curve of layer 2",
        ),
        (SAND, 'model = "table", y = [0, 0.2, 0.1], p = [0, 1, 2]', "layer.1.lateral.y: 0.1 follows 0.2"),
        (SAND, 'model = "linear", k = "5 kN"', "layer.1.lateral.k: 5 kN/rad has a unit of the wrong kind"),
        (SAND, 'model = "linear", k = 0', "Nothing holds the pile"),
        ("[[stage]]", f"moment = {{ {SAND} }}\n[[stage]]", "layer.1.moment.model: 'api-sand' is not a moment curve"),
        ("[[stage]]", LAYER.format(40) * 5000 + "[[stage]]", "layer: 5,001 are too many"),
        ("[[stage]]", "#" * 5_000_000 + "\n[[stage]]", "larger than the limit of 5 MB"),
    ],
    ids=lambda text: text[:30],
)
def test_errors_name_the_file_the_key_and_the_value(tmp_path, old, new, expected):
    path = tmp_path / "bad.toml"
    path.write_text(GOOD.replace(old, new))
    with pytest.raises(pf.InputError) as error:
        pf.read_case(path)
    assert str(error.value).startswith(f"{path}: ") and expected in str(error.value)


def test_python_raises_the_same_error():
    with pytest.raises(pf.InputError, match=r"^phi: 95 is out of range"):
        APISand(phi=95, k=1)
    with pytest.raises(pf.InputError, match=r"^pile\.wall: 2 is thicker"):
        tube({"H": 1}, wall=2)
    with pytest.raises(pf.InputError, match="not on the pile"):
        pf.solve(case({"H": 1})).profile_at(41)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    path = tmp_path / "case.toml"
    path.write_text(GOOD.replace("Tube", "Pieu à 35°"), encoding=encoding, newline="\r\n")
    assert pf.read_case(path) == tube({"H": 3000}, title="Pieu à 35°")


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [  # NIST Special Publication 811
        ("12.2 in", "m", 0.30988),
        ("25 pci", "kN/m^3", 25 * 271.4471),
        ("105 lb/ft3", "kN/m^3", 105 * 0.1570875),
        ("29000 ksi", "kPa", 29000 * 6894.757),
        ("2 tsf", "kPa", 4000 * 0.04788026),
        ("569 in^4", "m^4", 569 * 4.162314e-7),
        ("10 kip-ft", "kN*m", 13.55818),
        ("3 MNm", "kN*m", 3000),
        ("22 MN/m³", "kN/m^3", 22_000),
        ("1 kN m/deg", "kN*m/rad", 57.29578),
        ("5 MN*m", "kN*m/rad", 5000),
        ("35°", "deg", 35),
        ("0.5 rad", "deg", 28.64789),
        ("1.5 %", "", 0.015),
    ],
)
def test_units(text, unit, expected):
    assert convert(text, unit)[0] == approx(expected, rel=1e-6)


def test_other_units_give_the_same_answer():
    layers = [
        {"bottom": "3000 cm", "effective_unit_weight": "10000 N/m^3", "lateral": APISand(phi="35 deg", k="22 MN/m^3")}
    ]
    other = tube({"H": "3 MN"}, embedment=f"{30 / 0.3048!r} ft", diameter="2000 mm", E="210 GPa", layers=layers)
    assert pf.solve(other).head.deflection == approx(pf.solve(tube({"H": 3000})).head.deflection, rel=1e-9)


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (case({"H": 1, "M": 5}, head="fixed"), "stage.1.M: The fixed head takes all of it"),
        (case({"H": 1, "Mx": 5}, head="fixed"), "stage.1.Mx: The fixed head takes all of it"),
        (case({"point_load": {"depth": 0, "Mx": 5}}, head="fixed"), "stage.1.point_load.1.Mx: The fixed head takes"),
        (case({"Hy": 1, "M": 5}, props=[{"depth": 0}]), "stage.1.Hy: The support at that depth takes all of it"),
        (case({"H": 1, "M": 5}, props=[{"depth": 0}]), "stage.1.H: The support at that depth takes all of it"),
        (case({"H": 5, "deflection": 0.01}), "stage.1.H: It is not used"),
        (tube({"H": 1e-3}, E=210), "pile.E: 210 is outside the usual range"),
        (tube({"H": 1}, diameter=2000), "pile.diameter: 2,000 is outside the usual range"),
        (case({"H": 1e-3}, EI=100), "pile.EI: 100 is far from that of any pile"),
        (
            tube({"H": 1}, lateral=APISand(phi=[35, 44], k=2e4)),
            "layer.1.lateral.phi: 44 is outside the range of api-sand, 20 to 40 deg",
        ),
        (tube({"H": 1}, lateral=APISand(phi=35, k=22)), "layer.1.lateral.k: 22 is outside"),
        (tube({"H": 1}, ground={"water_table": 2}), "ground.water_table: It changes nothing"),
        (tube({"H": 1}, lateral=Linear(k=1e4), ground={"surcharge": 20}), "ground.surcharge: It changes nothing"),
        (case({"H": 1}, wall=0.01), "pile.wall: It does not change the stiffness"),
    ],
)
def test_warnings(problem, expected):
    (warning,) = pf.solve(problem).warnings
    assert warning.startswith(expected)


def test_the_units_known_without_pint_agree_with_it():
    for (given, wanted), scale in units.COMMON.items():
        assert units._registry().Quantity(1.0, units.for_pint(given)).m_as(wanted) == approx(scale, rel=1e-12)


@pytest.mark.parametrize("text", ["0.0254 1/in", "0.0254 /in", "0.0254 in^-1"])
def test_a_curvature_takes_a_unit(text):
    assert units.convert(text, "1/m")[0] == approx(1)


def test_a_wall_is_idle_only_if_no_length_of_pile_uses_it():
    table = {"curvature": [0.01, 0.1], "moment": [2000, 2500]}
    top = [{"bottom": 3, "moment_curvature": table}]
    assert not of_case(case({"H": 1}, E=210e6, wall=0.02, sections=top))
    (text,) = of_case(case({"H": 1}, EI=None, wall=0.02, moment_curvature=table))
    assert text == "pile.wall: It does not change the stiffness where moment_curvature is given."
