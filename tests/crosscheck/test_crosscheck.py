"""Finite differences and state space: first against closed forms and a published table, then against the elements."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, column, rigid, tube
from pytest import approx
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.crosscheck import Unsolved, finite_differences, state_space
from pilefe.elements import BeamColumn
from pilefe.materials import (
    APIClay,
    APIClayAxial,
    APISand,
    APISandAxial,
    Curve,
    ElasticPlastic,
    Hyperbolic,
    Linear,
    LiquefiedSand,
    MatlockClay,
    PISAClay,
    PISASand,
    ShaftFriction,
    Table,
)
from pilefe.materials.curve import parameter

EXAMPLES = Path(__file__).parents[2] / "examples"
both = pytest.mark.parametrize("method", [finite_differences, state_space])


def within_estimate(answer, deflection):
    return abs(answer.head.deflection / deflection - 1) <= answer.error_estimate + 1e-9 <= 1e-3


@both
@pytest.mark.parametrize("V", [0, 15_000, -15_000])
def test_hetenyi_with_axial_load(method, V):
    """Hetényi 1946: a semi-infinite beam-column with a force on its end."""
    decay = np.sqrt(BETA**2 - V / (4 * EI))
    assert within_estimate(
        method(case({"V": V, "H": 100}, embedment=60)), 100 * decay / (2 * EI * BETA**2 - V) / BETA**2
    )


@both
def test_a_very_long_pile_keeps_its_digits(method):
    """Hetényi again, at βL = 100, where the product of the transfer matrices reaches e¹⁰⁰."""
    answer = method(case({"H": 100}, embedment=100 / BETA))
    assert within_estimate(answer, 2 * 100 * BETA / K)
    assert answer.max_moment.value == approx(100 / BETA * np.exp(-np.pi / 4) / np.sqrt(2), rel=1e-3)
    assert answer.max_moment.depth == approx(np.pi / 4 / BETA, rel=2e-3)
    assert abs(answer.deflection[-1]) < 1e-30


def test_state_space_is_exact_on_uniform_springs():
    """Hetényi's value from 20 segments, each five times 1/β. One segment cannot be crossed, and says so."""
    long = case({"H": 100}, embedment=100 / BETA)
    assert state_space(long, division=(0, 20)).head.deflection == approx(2 * 100 * BETA / K, rel=1e-10)
    with pytest.raises(Unsolved, match="too long"):
        state_space(long, division=(0, 1))


def test_table_1_of_mei_and_li():
    """The published digits are cut, not rounded."""
    rows = runpy.run_path(str(EXAMPLES / "mei_li_bridge_pile.py"))["figures"]()
    assert len(rows) == 12
    for what, published, ours in rows:
        assert f"{ours:.9f}"[:6] == f"{published:#.5g}", what


def test_the_differences_are_those_of_the_paper():
    """Jiang, Li, Liu and Lin 2018, Eqs. 18 and 23, on a uniform grid."""
    answer, h = finite_differences(case({"H": 100}, embedment=10), division=(0, 20)), 0.5
    y, moment = answer.deflection[::2], answer.moment[::2]
    assert np.diff(y, 4) == approx(-(h**4) / EI * K * y[2:-2], rel=1e-7)
    assert moment[1:-1] == approx(EI * np.diff(y, 2) / h**2, rel=1e-7)


@both
def test_nonlinear_sand(method):
    """The values are from benchmarks/collocation."""
    answer = method(tube({"H": 3000}))
    assert within_estimate(answer, 0.0213737)
    assert answer.max_moment.value == approx(10_899.6, rel=1e-3)


@both
def test_near_collapse(method):
    """A rigid pile that turns about z_r with an elastic core of half-depth c, by statics."""
    c, L, pu = 0.1, 3, 100
    turn = np.sqrt(L**2 / 2 - c**2 / 3)
    answer = method(rigid({"H": pu * (2 * turn - L)}, EI=1e12))  # 99.9 % of its capacity
    assert within_estimate(answer, pu / 1e4 * turn / c)


@both
def test_a_cantilever_with_loads_along_it(method):
    """Beam tables: a triangular load, and a force and a moment at mid-length."""
    loads = {"line_load": {"top": 0, "bottom": 10, "q": [0, 6]}, "point_load": {"depth": 5, "H": 7, "M": 11}}
    answer = method(cantilever(loads))
    assert within_estimate(answer, (6 * 10**4 / 30 + 7 * 5 * 10**3 / 48 + 11 * 3 * 10**2 / 8) / EI)
    assert answer.max_moment.value == approx(6 * 10**2 / 6 + 7 * 5 + 11, rel=1e-3)


@both
def test_a_thin_yielded_zone_is_not_missed(method):
    """Only the top 0.1 m yields, above the first mid-point of three grids. Below it, Hetényi's solution holds."""
    a, pu = 0.1, 100
    H = (pu / (2 * BETA) + pu * a + BETA * pu * a**2 / 2) / (1 + BETA * a)
    Q, M = H - pu * a, H * a - pu * a**2 / 2
    exact = pu / K + a * 2 * BETA**2 * (Q + 2 * BETA * M) / K + (H * a**3 / 3 - pu * a**4 / 8) / EI
    assert within_estimate(method(case({"H": H}, lateral=ElasticPlastic(k=K, pu=pu))), exact)


@both
@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (rigid({"H": 150}), "grows without end"),
        (rigid({"V": 101}, EA=1e6, axial={"model": "springs", "tip": ElasticPlastic(k=1e4, pu=100)}), "settlement"),
        (case({"V": 1.02 * np.sqrt(K * EI), "H": 1}), "buckles"),  # both ends at once, so a determinant keeps its sign
        (cantilever({"V": 1.01 * np.pi**2 * EI / 400, "H": 1}), "buckles"),
    ],
)
def test_no_answer_beyond_a_limit(method, problem, reason):
    with pytest.raises(Unsolved, match=reason):
        method(problem)


@both
def test_a_timoshenko_cantilever_under_compression(method):
    """Engesser's column: the tip moves by H (tan λL / (λ (1 − V / κGA)) − L) / V, with λ² = V / (EI (1 − V / κGA))."""
    V, left = 1000, 1 - 1000 / 1e4
    wave = np.sqrt(V / (EI * left))
    answer = method(cantilever({"V": V, "H": 10}, beam="timoshenko", EA=4e4, shear_factor=0.5, poisson=0))
    assert within_estimate(answer, 10 * (np.tan(10 * wave) / (wave * left) - 10) / V)


@both
def test_a_step_in_the_soil(method):
    """Hetényi: a long beam whose foundation steps by Δ has a largest moment of EI β² Δ e^(−π/4) sin(π/4)."""
    answer = method(case({"soil_movement": {"depth": [0, 30.1], "y": [0.1, 0.1]}}, embedment=60))
    assert abs(answer.max_moment.value) == approx(EI * BETA**2 * 0.1 * np.exp(-np.pi / 4) / np.sqrt(2), rel=1e-3)


@both
def test_an_elastic_bar_settles(method):
    """Randolph and Wroth's closed form, with λ = 0.05 / m and a tip of a quarter of EA λ."""
    layers = [{"bottom": 40, "lateral": Linear(k=K), "axial": Linear(k=1e4)}]
    answer = method(case({"V": 900}, EA=4e6, layers=layers, axial={"model": "springs", "tip": Linear(k=5e4)}))
    assert answer.head.settlement == approx(900 / 2e5 * (1 + np.tanh(2) / 4) / (1 / 4 + np.tanh(2)), rel=1e-3)


@both
def test_no_answer_past_the_peak(method):
    """By benchmarks/collocation, `column` peaks at 630 kN. One grid is tried, as each takes all its passes."""
    with pytest.raises(Unsolved, match="no answer"):
        method(column({"H": 660}), division=(8, 32))


class Power(Curve):
    """A user's own curve. It gives no tangent, and reads V."""

    c: float = parameter("", "p at a deflection of 1 m")
    power: float = parameter("", "of the deflection")

    def backbone(self, site):
        factor = self.c * (1 + site.V / 2000)
        return lambda y: factor * y**self.power


@both
@pytest.mark.parametrize("power", [1 / 3, 3])
def test_a_curve_that_starts_infinitely_steep_or_flat(method, power):
    """By statics: a rigid pile with a fixed head slides until p L = H."""
    problem = rigid({"V": 1000, "H": 100}, EI=1e12, head="fixed", lateral=Power(c=300, power=power))
    assert method(problem).head.deflection == approx((100 / (450 * 3)) ** (1 / power), rel=1e-3)


SAND = {"bottom": 30, "effective_unit_weight": 10, "lateral": APISand(phi=35, k=22_000)}
RUBBING = [SAND | {"moment": ShaftFriction(delta=25)}]
ALONG = {"line_load": {"top": -2, "bottom": 1.3, "q": [10, 60]}, "point_load": {"depth": 4, "H": -50, "M": 200}}
MONOPILE = {"embedment": 24, "diameter": 6, "wall": 0.06, "E": 2e8, "beam": "timoshenko"}
SPREAD = {"depth": [0, 2.2, 5.3], "y": [0.2, 0.2, 0]}
SOFT, SPRINGS = MatlockClay(su=25, eps50=0.01), {"model": "springs"}
LIQUEFIED = [SAND | {"bottom": 5, "lateral": LiquefiedSand()}, SAND]
BEARING = [
    SAND | {"bottom": 9, "axial": APIClayAxial(su=50)},
    SAND | {"axial": APISandAxial(beta=0.46, f_lim=96, Nq=40, q_lim=1e4)},
]
CASES = {
    "thin layer": case(
        {"H": 100},
        layers=[{"bottom": z, "lateral": Linear(k=k)} for z, k in ((1.03, 1e3), (1.08, 1e6), (40, 1e4))],
        sections=[{"bottom": 1.03001, "EI": 3e5}],
    ),
    "buried head": tube({"V": 9000, "H": 2000}, free_length=-2, head="fixed", unit_weight=78.5),
    "head spring": column({"H": 500}, head={"rotational_stiffness": 1e5}, tip="pinned", tilt=2),
    "axial table": column(
        {"H": 400}, unit_weight=78.5, axial={"model": "table", "depth": [3, 6], "fraction": [0.7, 0]}
    ),
    "loads replaced": tube({"H": 900, **ALONG}, {"line_load": [], "M": -700}, free_length=2),
    "supports": tube(
        {"V": 5000, "H": 500, **ALONG},
        free_length=3,
        props=[{"depth": -1}],
        springs=[{"depth": z, "lateral_stiffness": 1e5, "rotational_stiffness": 2e6} for z in (-3, 2, 30)],
    ),
    "rotation curve": tube({"H": 3000}, layers=[SAND | {"moment": Hyperbolic(k=4e5, pu=500)}]),
    "friction": tube({"V": 20_000, "H": 9000}, layers=RUBBING, axial={"model": "friction"}),
    "friction, mirrored": tube({"V": 20_000, "H": -9000}, layers=RUBBING, axial={"model": "friction"}),
    "own curve": case({"V": 1000}, {"H": 100}, embedment=12, lateral=Power(c=3000, power=0.8)),
    "gap": case({"H": 100}, embedment=12, lateral=Table(y=[0, 0.01, 0.02, 0.1], p=[0, 0, 100, 150])),
    "cyclic clay": case({"deflection": 0.3}, lateral=APIClay(su=(10, 60), eps50=0.01, cyclic=True)),
    "past the peak": column({"deflection": 0.6}),
    "driven with M": column({"H": 50, "M": -90}, {"deflection": 0.1, "H": 1, "M": 3}),
    "driven by M": column({"H": 50}, {"deflection": 0.1, "H": 0, "M": 1}),
    "driven, fixed head": column({"deflection": -0.05, "H": 1, "M": 3}, head="fixed"),
    "only slides": case({"line_load": {"top": 0, "bottom": 40, "q": 10}}),
    "only bends": cantilever({"M": 100}),
    "PISA sand": case({"V": 20_000, "H": 25_000}, lateral=PISASand(Dr=0.75, e0=0.63), free_length=40, **MONOPILE),
    "PISA clay, spreading": case(
        {"H": 3000, "soil_movement": {"depth": [4, 24], "y": [0.2, -0.05]}},
        lateral=PISAClay(su=100, G0=8e4),
        **MONOPILE,
    ),
    "PISA, pinned": case({"deflection": 0.1}, lateral=PISASand(Dr=0.6, G0=9e4), tip="pinned", **MONOPILE),
    "Matlock, spreading": case({"V": 500}, {"soil_movement": SPREAD}, embedment=15, lateral=SOFT),
    "liquefied": case({"H": 50, "soil_movement": SPREAD}, embedment=15, layers=LIQUEFIED),
    "spreading replaced": tube(
        {"soil_movement": SPREAD}, {"soil_movement": {"depth": [1, 2.5], "y": [-0.1, -0.05]}}, layers=RUBBING
    ),
    "turned head": column({"H": 300, "rotation": -0.4}, head="fixed"),
    "turned and driven": column({"rotation": 0.3}, {"deflection": 0.05}, head="fixed"),
    "scour and layering": tube(
        {"H": 1500},
        layers=[SAND | {"bottom": 6, "lateral": SOFT, "y_multiplier": 2}, SAND | {"p_multiplier": 0.6}],
        ground={"scour": {"global_depth": 0.7, "local_depth": 2.1}, "layering": "georgiadis"},
    ),
    "taper": tube({"V": 9000, "H": 2000}, diameter=(2.5, 1), wall=(0.05, 0.02), unit_weight=78.5, free_length=5),
    "shapes": case(
        {"V": 900, "H": 100},
        E=2e8,
        embedment=12,
        diameter=0.4,
        shape="square",
        sections=[{"bottom": 3, "shape": "H", "height": (0.3, 0.5), "flange": 0.02, "web": 0.01}],
    ),
    "soft in shear": column({"H": 200}, beam="timoshenko", shear_factor=0.01, tilt=2),
    "tilt with friction": tube({"V": 20_000, "H": 5000}, layers=RUBBING, axial={"model": "friction"}, tilt=3),
    "axial springs": tube({"V": 9000, "H": 2000}, layers=BEARING, axial=SPRINGS, tilt=2, unit_weight=78.5),
    "pulled up": tube({"V": -3000, "H": 900}, layers=BEARING, axial=SPRINGS, ground={"scour": 1.3}),
    "own tip": tube({"V": 9000}, layers=BEARING, axial=SPRINGS | {"tip": Table(y=[0, 0.01, 0.1], p=[0, 4e3, 9e3])}),
    "tight tolerance": tube({"H": 3000}, analysis={"tolerance": 1e-5}),
}


@pytest.mark.parametrize("problem", CASES.values(), ids=CASES)
def test_the_three_agree(problem):
    """The finite elements are the independent method."""
    found = pf.check(problem)
    assert found.agree, found.message
    for other in (found.fdm, found.state_space):
        assert vars(other.head) == approx(vars(found.fe.head), rel=2 * problem.analysis.tolerance, abs=1e-9)


class LaterLayer(pf.Layer):
    creep: float = 0.0


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (tube({"H": 1}, beam="corotational"), "pile.beam: .*'corotational'"),
        (tube({"deflection": 0.01}, {"V": 1}), "stage.1.deflection: "),
        (tube({"H": 1}, layers=[LaterLayer(**SAND, creep=1)]), "layer.1.creep: "),
        (tube({"H": 1}).model_copy(update={"axial": pf.Axial.model_construct(model="new")}), "axial.model: .*'new'"),
        ("tube.toml", "Give a Case"),
    ],
)
@pytest.mark.parametrize("method", [finite_differences, state_space, pf.check])
def test_what_is_not_understood_is_refused_by_name(method, problem, words):
    with pytest.raises(pf.InputError, match=words):
        method(problem)


def test_an_unknown_key_may_keep_its_default():
    assert pf.check(tube({"H": 1}, layers=[LaterLayer(**SAND)])).agree


@pytest.mark.parametrize("division", [(0, 0), (4, 4), (0, 2.5), (0, -1), (0, 10**9), 8])
def test_a_bad_division(division):
    with pytest.raises(pf.InputError, match="division: "):
        state_space(tube({"H": 1}), division=division)


FILE = """
pile = { embedment = 8, diameter = 1, EI = 1e5, free_length = 1 }
layer = [{ bottom = 8, lateral = { model = "elastic-plastic", k = 1e4, pu = 100 } }]
stage = [{ V = 300, H = 100 }]
"""


@pytest.fixture
def command(tmp_path):
    def run(*options, text=FILE):
        (path := tmp_path / "case.toml").write_text(text)
        return CliRunner().invoke(app, ["check", str(path), *map(str, options)], catch_exceptions=False)

    return run


def test_the_command(command, tmp_path):
    ran = command("--json", "--out", tmp_path / "out")
    data = json.loads(ran.stdout)
    assert (ran.exit_code, data["agree"]) == (0, True)
    for name in ("fdm", "state_space"):
        assert data[name]["head"] == approx(data["fe"]["head"], rel=2e-3)
        assert data[name]["max_moment"] == approx(data["fe"]["max_moment"], rel=2e-3)
    assert (tmp_path / "out" / "check.png").read_bytes().startswith(b"\x89PNG")
    assert "The three methods agree" in command().stdout


def test_a_wrong_sign_in_an_element_is_caught(command, monkeypatch):
    """Compression that stiffens the pile, as in Eq. 15 of Jiang, Fu, Chai and Ou 2023. The elements still converge."""
    right = BeamColumn.stress_stiffness
    monkeypatch.setattr(BeamColumn, "stress_stiffness", lambda *arguments: -right(*arguments))
    ran = command("--json")
    data = json.loads(ran.stdout)
    assert (ran.exit_code, data["agree"], data["fe"]["status"]) == (1, False, "converged")
    assert min(sizes["head_deflection"] for sizes in data["differences"].values()) > 0.02
    assert "DISAGREE" in command().stdout


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("H = 100", "H = 0", 2, "nothing to check"),
        ("EI = 1e5", 'E = 3e7, beam = "corotational"', 2, "pile.beam"),
        ("H = 100", "H = 900", 3, "Nothing was checked"),
    ],
)
def test_nothing_checked_is_no_success(command, old, new, code, words):
    ran = command("--json", text=FILE.replace(old, new))
    assert ran.exit_code == code
    assert words in json.loads(ran.stdout)["message"]


def test_a_method_that_gives_up_is_no_success(command, monkeypatch):
    monkeypatch.setattr("pilefe.crosscheck.iteration.PASSES", 1)
    ran = command()
    assert ran.exit_code == 4
    assert "no answer by finite differences" in " ".join(ran.stdout.split())
