"""The OpenSeesPy script in three dimensions. It is run, so these are also checks of our answers by another program."""

import json
import subprocess
import sys

import pytest
from pytest import approx
from test_space_groups import SAND, TUBE
from test_space_studies import command

import pilefe as pf
from pilefe.materials import APIClayAxial, APISandAxial, CPTSandAxial, Hyperbolic, Linear, MatlockClay, PISAClay

CLAY = SAND | {"bottom": 4, "lateral": MatlockClay(su=35, eps50=0.01)}
TIP = {"model": "springs", "tip": Hyperbolic(k=8e4, pu=1500)}
HELD = {"axial": {"model": "springs"}}
POSITIONS = [
    {"x": 2, "y": 2, "batter": 20, "azimuth": 45},
    {"x": 2, "y": -2, "batter": 11, "azimuth": -90, "pile": {"embedment": 15}, "head": {"rotational_stiffness": 3e4}},
    {"x": -2, "y": 1, "batter": -18, "azimuth": -30, "head": "pinned"},
]
V, LOADS = {"V": 1500}, {"H": 300, "Hy": -200, "M": 400, "Mx": 500, "T": 300}
BELOW = {"line_load": {"top": -1, "bottom": 2.3, "q": [10, 30], "qy": -15}}
BELOW |= {"point_load": {"depth": 1.7, "H": 30, "Hy": 50, "M": 20, "Mx": -40, "T": 25}}
SOIL = {"soil_movement": {"depth": [0, 5], "y": [0.08, 0.02], "across": [-0.03, 0.04], "settlement": [0.02, 0.002]}}
SUPPORTS = {"props": [{"depth": 8}], "springs": [{"depth": 0.5, "lateral_stiffness": 2e3, "rotational_stiffness": 1e4}]}
CAP = {"length": 6, "width": 5, "x": 0.4, "y": -0.3, "passive_height": 0.5}
CAP |= {"passive_x": Hyperbolic(k=4e4, pu=600), "passive_y": Hyperbolic(k=4e4, pu=300)}
H_PILE = {"shape": "H", "diameter": 0.35, "height": 0.35, "flange": 0.02, "web": 0.02, "wall": None}
API = [
    CLAY | {"axial": APIClayAxial(su=35)},
    SAND | {"axial": APISandAxial(beta=0.37, f_lim=81, Nq=20, q_lim=5000), "p_multiplier": 0.7, "y_multiplier": 1.5},
]


def lone(*stages, pile=None, kind=pf.Case, **keys):
    return kind(pile=TUBE | (pile or {}), stages=stages, **{"layers": [CLAY, SAND], "axial": TIP} | keys)


def group(*stages, **keys):
    return lone(*stages, kind=pf.Group, **{"positions": POSITIONS} | keys)


QUICK = {
    "battered group": lambda: group(V, LOADS, pile={"unit_weight": 78}),
}
SLOW = {
    "driven pile": lambda: lone({"V": 500}, {"H": 1, "Hy": -2, "Mx": 1, "T": 0.3, "deflection": 0.1}, {"T": 20}),
    "given force": lambda: lone(
        V,
        {"H": 100, "Hy": 60, "Mx": 100},
        layers=[SAND | {"axial": None}],
        axial={"model": "linear", "tip_fraction": 0.3},
        pile={"unit_weight": 78},
    ),
    "turned head": lambda: lone(
        {"Hy": 80, "rotation": 0.3, "V": 300},
        pile={"head": "fixed", "tip": "fixed", "beam": "timoshenko", "EI_y": 1e5},
        **SUPPORTS | HELD,
    ),
    "taper": lambda: lone(
        BELOW | SOIL | {"T": 30},
        pile={"head": {"rotational_stiffness": 3e4}, "sections": [{"bottom": 4, "diameter": [0.9, 0.6]}]},
        ground={"scour": 0.5},
    ),
    "H piles": lambda: group(V, LOADS, pile=H_PILE, positions=[each | {"orientation": 30} for each in POSITIONS]),
    "loads below": lambda: group(V, BELOW | SOIL, **SUPPORTS),
    "driven group": lambda: group(V, LOADS | {"deflection": 0.08}, pile={"tip": "pinned"}, **HELD),
    "buried cap": lambda: group(V, LOADS | SOIL | {"T": 1500}, pile={"free_length": -1.5}, cap=CAP),
    "standard curves": lambda: group(V, LOADS, layers=API, **HELD),
    "moment curves": lambda: group(V, LOADS, layers=[SAND | {"axial": None, "moment": Linear(k=2e4)}]),
    "base springs": lambda: group(
        V, LOADS, layers=[SAND | {"lateral": PISAClay(su=50, G0=3e4)}], pile={"embedment": 4}
    ),
    "line of pins": lambda: group(
        {"V": 600, "H": 60, "Hy": 60},
        positions=[{"x": at, "y": at, "head": "pinned", "batter": 10 * at, "azimuth": 45} for at in (-1, 1)],
    ),
    "rows": lambda: group(V, LOADS, positions=[], rows=[{"x": -1.2, "piles": 2, "spacing": 2}, {"x": 1, "batter": 15}]),
}


def run(script):
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=200)
    if "import openseespy.opensees as ops" in done.stderr:
        pytest.skip("OpenSeesPy cannot be imported")
    return done


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])
def test_opensees_gives_our_answer(name, tmp_path):
    problem = (QUICK | SLOW)[name]()
    (tmp_path / "pile.py").write_text(pf.opensees_script(problem), encoding="utf-8")
    done = run(tmp_path / "pile.py")
    assert done.returncode == 0, done.stderr[-2000:]
    theirs, ours = json.loads(done.stdout.splitlines()[0]), pf.solve(problem)
    for names in (("deflection", "deflection_y"), ("rotation_x", "rotation", "twist"), ("H", "Hy", "Mx", "M", "T")):
        expected = [getattr(ours.head, name) for name in names]
        assert [theirs["head"][name] for name in names] == approx(expected, abs=3e-3 * max(map(abs, expected)))
    assert theirs["difference"] < 3e-3
    if isinstance(problem, pf.Group):
        for name in ("axial_force", "shear"):
            expected = [getattr(pile, name) for pile in ours.piles]
            assert [pile[name] for pile in theirs["piles"]] == approx(expected, abs=3e-3 * max(map(abs, expected)))


def test_the_command_writes_a_script_that_notices_a_change(tmp_path):
    assert command(tmp_path, lone({"Hy": 100}), "export", "--opensees", "--out", tmp_path / "out").exit_code == 0
    script = tmp_path / "out" / "pile-opensees.py"
    script.write_text(script.read_text(encoding="utf-8").replace("{'Hy': 100.0}", "{'Hy': 103.0}"), encoding="utf-8")
    assert "% from pilefe's" in run(script).stderr


@pytest.mark.parametrize(
    ("problem", "key"),
    [
        (lambda: lone({"Hy": 5}, pile={"shape": "rectangle", "height": 0.4}), "pile.height"),
        (lambda: lone({"Hy": 5}, layers=[SAND | {"hysteresis": "masing"}]), "layer.1.hysteresis"),
        (lambda: lone({"Hy": 5}, layers=[SAND | {"axial": CPTSandAxial(qc=1e4)}]), "layer.1.axial"),
        (lambda: lone({"Hy": 5, "control": "arc-length"}), "stage.1.control"),
        (lambda: lone({"history": {"time": [0, 1], "Hy": [0, 1]}}, pile={"unit_weight": 78}), "stage.1.history"),
        (
            lambda: group(LOADS, positions=[*POSITIONS, {"x": -4, "y": -4, "pile": {"yield_stress": 3e5}}]),
            "pile.yield_stress",
        ),
        (lambda: group(LOADS, {"H": -300}, analysis={"elements": 8}), "stage"),
    ],
)
def test_what_opensees_cannot_hold_is_refused_by_name(problem, key):
    with pytest.raises(pf.InputError, match="OpenSees") as raised:
        pf.opensees_script(problem())
    assert raised.value.key == key
