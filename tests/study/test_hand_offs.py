"""Load cases, lumped springs, the OpenSees script, and the shortest pile."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from common import BETA, EI, K, case, column, rigid, tube
from scipy.optimize import brentq, root
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.io.writers import load_cases
from pilefe.materials import APIClay, APISand, ElasticPlastic, Linear, MatlockClay, PISAClay, PISASand, ShaftFriction

EXAMPLE = str(Path(__file__).parents[2] / "examples" / "site_table" / "case.toml")
LAYERS = [
    {"bottom": 2.7, "effective_unit_weight": 8, "lateral": APISand(phi=31, k=9000)},
    {"bottom": 6.1, "effective_unit_weight": 7, "lateral": APIClay(su=[25, 45], eps50=0.012), "p_multiplier": 0.8},
    {"bottom": 20, "effective_unit_weight": 10, "lateral": APISand(phi=37, k=30_000)},
]
PISA = {"embedment": 8, "free_length": 10, "diameter": 2, "wall": 0.03, "E": 210e6, "beam": "timoshenko"}


def command(*words):
    done = CliRunner().invoke(app, [*map(str, words), "--json"])
    return done.exit_code, json.loads(done.stdout)


def loadings(start, **loads):
    return start.replace(stages=[], load_cases=[{"name": name, "stages": [each]} for name, each in loads.items()])


def test_the_envelope_is_hetenyis():
    found = pf.solve_load_cases(loadings(case({"H": 1}), push={"H": 100}, turn={"M": -120}))
    envelope, x = found.envelope, BETA * found.envelope.depth
    moments = np.exp(-x) * np.array([100 / BETA * np.sin(x), -120 * (np.cos(x) + np.sin(x))])
    assert envelope.least["moment"] == pytest.approx(moments.min(axis=0), abs=0.1)
    assert envelope.greatest["moment"] == pytest.approx(moments.max(axis=0), abs=0.1)
    assert found.governing == {"deflection": "push", "moment": "turn"}
    line = found.summary()
    assert (line["head"]["deflection"], line["max_moment"]["value"]) == pytest.approx((200 * BETA / K, -120), rel=1e-3)


def test_an_overloaded_case_spoils_no_other(tmp_path, monkeypatch):
    """Broms' short pile carries 124.26 kN."""
    text = (
        '[pile]\nembedment = 3\ndiameter = 1\nEI = 1e7\n[[layer]]\nbottom = 3\nlateral = { model = "elastic-plastic", '
    )
    text += 'k = 1e4, pu = 100 }\n[[load_case]]\nname = "../big $ <b>"\nstage = [{ H = 200 }]\n'
    (tmp_path / "case.toml").write_text(text + '[[load_case]]\nname = "small"\nstage = [{ H = 30 }]\n')
    monkeypatch.setattr(
        load_cases, "write_numbers", lambda result, folder, units: folder.mkdir() or result.save(folder / "r")
    )
    code, line = command("run", tmp_path / "case.toml", "--out", tmp_path / "out")
    assert (code, line["status"], line["governing"]["moment"]) == (3, "limit", "../big $ <b>")
    assert line["head"]["H"] == pytest.approx(124.26, rel=2e-3)
    assert line["load_cases"][1]["head"]["deflection"] == pytest.approx(4 * 30 / (1e4 * 3), rel=1e-3)  # a rigid pile
    written = {path.name for path in (tmp_path / "out").glob("[!.]*")}
    assert written == {
        "1-big-b",
        "2-small",
        "summary.json",
        "report.html",
        *(f"{name}.png" for name in ("sketch", "path", "curves")),
        *(f"incomplete-load-cases.{x}" for x in ("csv", "png")),
    }
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert ">../big $ &lt;b&gt;</td><td>LIMIT</td><td>-</td>" in page
    assert ">small</td><td>converged</td><td>30</td>" in page and "<img" in page


def test_springs_are_integrated_across_a_boundary():
    layers = [{"bottom": 1.2, "lateral": Linear(k=[0, 1200])}, {"bottom": 40, "lateral": Linear(k=K)}]
    found = pf.lumped_springs(case({"H": 10}, layers=layers), 1)
    slopes = [each.force[-1] / each.movement[-1] for each in found.springs]
    assert slopes[:3] + slopes[-1:] == pytest.approx([125, 500 * (1.2**2 - 0.5**2) + 0.3 * K, K, K / 2], rel=1e-5)


def test_the_heads_matrix_is_hetenyis_in_us_units(tmp_path):
    found = pf.lumped_springs(case({"H": 10}), 4)
    pf.write_results(found, tmp_path, units="us")
    kip, inch, coupling = 4.448222, 0.0254, -2 * EI * BETA**2
    expected = np.array([4 * EI * BETA**3 * inch, coupling, coupling, 2 * EI * BETA / inch]) / kip
    written = np.loadtxt(tmp_path / "head-stiffness.csv", delimiter=",", skiprows=1, usecols=range(1, 5))
    assert written[0] == pytest.approx(expected, rel=1e-3)
    row = np.loadtxt(tmp_path / "lateral-springs.csv", delimiter=",", skiprows=1)[3]
    assert (row[1], row[5] / row[4]) == pytest.approx((4 / 0.3048, 4 * K * inch / kip), rel=1e-5)
    assert "Use a closer spacing" in found.warnings[0]


@pytest.mark.parametrize(("soil", "H"), [({"layers": LAYERS}, 500), ({"lateral": PISAClay(su=100, G0=1e5)}, 800)])
def test_a_pile_rebuilt_from_the_tables_gives_our_answer(tmp_path, soil, H):
    """By the direct stiffness method, written here, from the files alone."""
    found = pf.lumped_springs(case({"H": H}, embedment=9, diameter=2, EI=5e6, **soil), "25 cm")
    pf.write_results(found, tmp_path)
    tables = [np.loadtxt(path, delimiter=",", skiprows=1) for path in sorted(tmp_path.glob("*-springs.csv"))]
    h, stiffness = 0.25, np.zeros((74, 74))
    unit = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    for at in range(0, 72, 2):
        stiffness[at : at + 4, at : at + 4] += 5e6 / h**3 * unit * np.outer([1, h, 1, h], [1, h, 1, h])
    springs = [(2 * round(z / h) + dof, t[t[:, 1] == z, 4:].T) for dof, t in enumerate(tables) for z in set(t[:, 1])]

    def unbalanced(u):
        forces = stiffness @ u - H * (np.arange(74) == 0)
        for dof, points in springs:
            forces[dof] += np.sign(u[dof]) * np.interp(abs(u[dof]), *points)
        return forces

    solved = root(unbalanced, np.zeros(74))
    miss = solved.x[0] / found.result.head.deflection - 1
    assert solved.success and abs(miss) < 0.01
    ends = np.lib.stride_tricks.sliding_window_view(solved.x, 4)[::2] * [1, h, 1, h]
    moment = np.abs(5e6 / h**2 * ends @ unit[:, 1::2]).max()  # it jumps at each rotational spring
    assert found.difference == pytest.approx(max(abs(miss), abs(moment / found.result.max_moment.value - 1)), abs=2e-4)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"axial": {"model": "springs", "tip": Linear(k=1e5)}, "EA": 1e7}, "axial.model"),
        ({"layers": [LAYERS[2] | {"moment": ShaftFriction(delta=20)}]}, "layer.1.moment"),
        ({"lateral": PISASand(Dr=0.75, G0=1e5)}, "layer.1.lateral"),
    ],
)
def test_both_exports_refuse_by_name(keys, named):
    for export in (pf.opensees_script, lambda each: pf.lumped_springs(each, 1)):
        with pytest.raises(pf.InputError, match="cannot represent") as raised:
            export(case({"H": 10}, embedment=6, **keys))
        assert raised.value.key == named


def test_the_script_refuses_what_it_lacks_and_any_new_key():
    class Future(pf.Pile):
        creep: float = 0.0

    start = case({"H": 10})
    for named, each in {
        "pile.creep": start.replace(pile=Future(embedment=40, diameter=1, EI=EI, creep=1.0)),
        "pile.tilt": case({"H": 10}, tilt=2),
        "pile.beam": case({"H": 10}, beam="corotational", EA=1e7),
        "stage.1.control": case({"H": 10, "control": "arc-length"}),
        "stage.1.M": case({"H": 1, "M": 1, "deflection": 0.01}),
    }.items():
        with pytest.raises(pf.InputError, match=f"^{named}: The OpenSees script cannot"):
            pf.opensees_script(each)


def test_the_script_holds_only_data_and_the_right_totals():
    title = '"""\nimport os # \' \\'
    loads = {"V": 500, "line_load": {"top": -1, "bottom": 2.3, "q": [10, 30]}}
    script = pf.opensees_script(
        case(loads, title=title, free_length=2, axial={"model": "linear", "tip_fraction": 0.25})
    )
    model = ast.literal_eval(ast.parse(script).body[-2].value)
    assert model["title"] == title
    assert sum(force[-1] / movement[-1] for *_, movement, force in model["springs"]) == pytest.approx(40 * K, rel=1e-6)
    assert sum(load[1] for load in model["patterns"]["line 1"]["loads"]) == pytest.approx(20 * 3.3)
    assert sum(load[2] for load in model["patterns"]["V"]["loads"]) == pytest.approx(-0.25, abs=0.005)


SCRIPTED = {
    "benchmark": tube({"H": 3000}),
    "past the peak": column({"deflection": 0.5}),
    "everything": case(
        {"V": 3000},
        {"H": 300, "M": 200, "line_load": {"top": -2, "bottom": 1, "q": [40, 10]}},
        {"H": 100, "point_load": {"depth": 3, "H": 400, "M": 300}},
        layers=LAYERS,
        embedment=12,
        free_length=3,
        E=210e6,
        wall=0.02,
        unit_weight=78,
        sections=[{"bottom": 4, "diameter": [1.3, 1]}],
        head={"rotational_stiffness": 5e4},
        tip="pinned",
        springs=[{"depth": -1, "lateral_stiffness": 2000}],
        axial={"model": "linear", "tip_fraction": 0.3},
        ground={"scour": 0.6},
    ),
    "spreading": case(
        {"soil_movement": {"depth": [0, 4], "y": [0.2, 0.05]}, "rotation": 0.2},
        lateral=MatlockClay(su=30, eps50=0.01),
        embedment=12,
        head="fixed",
        tip="fixed",
        props=[{"depth": 9}],
    ),
    "slope": case({"H": 120}, lateral=MatlockClay(su=30), embedment=8, ground={"slope": {"angle": 30}}),
    "monopile": case({"V": 5000}, {"H": 600}, lateral=PISAClay(su=100, G0=1e5), **PISA),
}


@pytest.mark.parametrize("name", SCRIPTED)
def test_opensees_gives_our_answer(name, tmp_path):
    (tmp_path / "pile.py").write_text(pf.opensees_script(SCRIPTED[name]), encoding="utf-8")
    done = subprocess.run([sys.executable, tmp_path / "pile.py"], capture_output=True, text=True, timeout=100)
    if "import openseespy.opensees as ops" in done.stderr:
        pytest.skip("OpenSeesPy cannot be imported")
    assert done.returncode == 0, done.stderr[-2000:]
    theirs, ours = json.loads(done.stdout.splitlines()[0]), pf.solve(SCRIPTED[name])
    assert theirs["head"] == pytest.approx({key: getattr(ours.head, key) for key in theirs["head"]}, rel=3e-3)
    assert theirs["max_moment"]["value"] == pytest.approx(ours.max_moment.value, rel=3e-3)


def test_the_export_command(tmp_path):
    code, line = command("export", EXAMPLE, "--springs", "2 ft", "--out", tmp_path)
    assert code == 2 and "--load-case NAME: 'Berthing', 'Mooring', 'Crane'" in line["message"]
    code, line = command("export", EXAMPLE, "--opensees", "--load-case", "Crane", "--out", tmp_path)
    assert (code, line["head"]["V"]) == (0, 4000)
    assert "Jetty pile: Crane" in (tmp_path / "pile-opensees.py").read_text(encoding="utf-8")


def test_the_shortest_pile_is_hetenyis(tmp_path):
    def deflection(length):
        x = BETA * length
        return 200 * BETA / K * (np.sinh(x) * np.cosh(x) - np.sin(x) * np.cos(x)) / (np.sinh(x) ** 2 - np.sin(x) ** 2)

    study = pf.length_study(case({"H": 100}), deflection="10 mm", shortest=2, longest=12, points=5)
    assert [t.deflection for t in study.trials] == pytest.approx(deflection(np.linspace(2, 12, 5)), rel=1e-3)
    assert study.shortest.embedment == pytest.approx(brentq(lambda L: deflection(L) - 0.01, 2, 12), rel=1e-3)
    pf.write_results(study, tmp_path, units="us")
    written = np.loadtxt(tmp_path / "length.csv", delimiter=",", skiprows=1, usecols=(0, 1))
    assert written[:, 1] * 0.0254 == pytest.approx(deflection(written[:, 0] * 0.3048), rel=1e-3)
    assert "levelled off" in pf.length_study(case({"H": 100}), deflection=0.005, points=5).message


def test_overloaded_lengths_do_not_meet_the_limit():
    """Broms' pile carries (√2 - 1) pu L, so 100 kN needs 2.414 m."""
    deep = rigid({"H": 100}, layers=[{"bottom": 3, "lateral": ElasticPlastic(k=1e4, pu=100)}])
    study = pf.length_study(deep, rotation=0.01, shortest=2, points=3)
    assert [trial.status for trial in study.trials] == ["limit", "converged", "converged"]
    assert (study.status, study.shortest, study.trials[0].deflection) == ("limit", None, None)
    assert "too shallow" in study.message
    with pytest.raises(pf.InputError, match="longest: 4 m is below the layers"):
        pf.length_study(deep, longest=4)


def test_a_longer_pile_that_moves_more_is_named():
    """A rigid pile moves 4 H / (k L) = 13.3 mm at 3 m. Moving soil below 4 m drags a longer one."""
    dragged = case({"H": 100, "soil_movement": {"depth": [4, 8], "y": [0.2, 0.2]}}, embedment=8, EI=1e9)
    study = pf.length_study(dragged, deflection=0.04 / 3, shortest=2, points=4)
    assert study.shortest.embedment == pytest.approx(3, rel=1e-3)
    assert "A longer pile does not always move less" in study.warnings[-1]


def test_the_length_command_holds_every_load_case():
    code, line = command("length", EXAMPLE, "--shortest", 19, "--longest", 20, "--points", 2, "--deflection", "0.1D")
    assert (code, line["limits"]) == (0, {"deflection": pytest.approx(0.12)})
    each = pf.solve_load_cases(pf.read_case(EXAMPLE)).results
    assert line["trials"][1]["deflection"] == pytest.approx(each["Berthing"].head.deflection)
    assert line["trials"][1]["max_moment"] == pytest.approx(each["Crane"].max_moment.value)
