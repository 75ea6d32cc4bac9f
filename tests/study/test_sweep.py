"""Sweeps, against single solves and closed forms."""

import csv
import json
import os
import runpy
import signal
import subprocess
import sys
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from common import BETA, EI, K, case, rigid, tube
from matplotlib.figure import Figure
from scipy import stats
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.materials import Curve
from pilefe.materials.curve import CURVES

H, STIFFNESS = "stage.1.H", "layer.1.lateral.k"
LONG = case({"H": 100}, analysis={"elements": 40})
FILE = f"""
[pile]
embedment = 40
diameter = 1
EI = {EI}
[[layer]]
bottom = 40
lateral = {{ model = "linear", k = {K} }}
[[stage]]
H = 100
"""
CURVE = """
from pilefe.materials import Curve, parameter
from sweep_neighbour import scaled

class Stiffer(Curve):
    name = "swept-stiffer"
    k: float = parameter("kPa", above=0)

    def backbone(self, site):
        return lambda y: scaled(self.k) * y
"""


def hetenyi(load, k=K):
    """The head's deflection of a long pile on linear springs."""
    return 2 * np.asarray(load) * (k / (4 * EI)) ** 0.25 / k


def command(*words):
    return CliRunner().invoke(app, ["sweep", *map(str, words)])


def axes():
    return Figure().subplots()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    (tmp_path / "long.toml").write_text(FILE)
    (tmp_path / "own.toml").write_text(FILE.replace("linear", "swept-stiffer") + "[analysis]\nelements = 40")
    (tmp_path / "own").mkdir()
    (tmp_path / "own/curve.py").write_text(CURVE)
    (tmp_path / "own/sweep_neighbour.py").write_text("def scaled(k):\n    return 2 * k\n")
    yield tmp_path
    CURVES.pop("swept-stiffer", None)
    sys.modules.pop("sweep_neighbour", None)


@pytest.fixture
def script_curve():
    """Builds a case whose curve is in no file, with springs `factor` times as stiff as its k."""

    def build(factor):
        class SweptScript(Curve):
            __module__ = "a notebook"
            k: float

            def backbone(self, site):
                return lambda y: factor * self.k * y

        return case({"H": 100}, lateral=SweptScript(k=K), analysis={"elements": 40})

    yield build
    CURVES.pop("swept-script", None)


def site(D=1.2, L=20, e=2, t=0.02, z=4, su=45, k=9000, V=1500, load=400, water=1.5, p=150, y=0.05, **ground):
    return pf.Case(
        pile={"embedment": L, "free_length": e, "diameter": D, "wall": t, "E": 210e6},
        ground={"water_table": water} | ground,
        layers=[
            {"bottom": z, "unit_weight": 18, "lateral": {"model": "api-sand", "phi": 31, "k": k}},
            {"bottom": 9, "unit_weight": 17, "lateral": {"model": "api-clay", "su": [25, su], "eps50": 0.012}},
            {"bottom": 30, "unit_weight": 20, "lateral": {"model": "table", "y": [0.002, y], "p": [p, 600]}},
        ],
        stages=[{"V": V}, {"H": load}],
    )


def on_slope(angle):
    clay = {"model": "slope-clay", "su": 60, "E50": 12_000, "adhesion": 0.7}
    return tube({"H": 800}, lateral=clay, ground={"slope": {"angle": angle, "side": "front"}})


@pytest.mark.parametrize(
    ("key", "values", "build"),
    [
        ("pile.diameter", [0.9, 1.3, 2.5], lambda v: site(D=v)),
        ("pile.embedment", [5, 14, 28], lambda v: site(L=v)),
        ("pile.free_length", [-1, 0, 4], lambda v: site(e=v)),
        ("pile.wall", [0.012, 0.03, 0.05], lambda v: site(t=v)),
        ("layer.1.bottom", [0.3, 3, 8.9], lambda v: site(z=v)),
        ("layer.2.lateral.su.bottom", [10, 45, 120], lambda v: site(su=v)),
        ("layer.1.lateral.k.top", [3000, 9000, 30_000], lambda v: site(k=[v, 9000])),
        ("layer.3.lateral.p.1", [50, 200, 500], lambda v: site(p=v)),
        ("layer.3.lateral.y.2", [0.003, 0.02, 0.2], lambda v: site(y=v)),
        ("stage.1.V", [-500, 0, 4000], lambda v: site(V=v)),
        ("stage.2.H", [-400, 50, 9000], lambda v: site(load=v)),
        ("ground.water_table", [-3, 2, 12], lambda v: site(water=v)),
        ("ground.scour.local_depth", [0, 1, 5], lambda v: site(scour={"global_depth": 0.5, "local_depth": v})),
        ("ground.slope.angle", [5, 20, 40], on_slope),
    ],
)
def test_rows_are_single_solves(key, values, build):
    """Each single case is built from scratch. Both answers are within 0.1 % of the truth, on their own meshes."""
    table = pf.sweep(build(values[1]), {key: values})
    assert table[key].tolist() == values
    for row, value in enumerate(values):
        try:
            single = pf.solve(build(value))
        except pf.NotReached as error:
            single = error.result
        assert table["status"][row] == single.status
        names = ["head.deflection", "ground.rotation", "max_moment.value"] if single.status == "converged" else []
        for name in ["peak.H", *names]:
            assert table[name][row] == pytest.approx(reduce(getattr, name.split("."), single), rel=2e-3)


def test_pairs_grids_and_units_against_hetenyi():
    paired = pf.sweep(LONG, {H: ["0.1 MN", 200], STIFFNESS: (1e4, 2e4), "pile.diameter": "2 ft"})
    assert paired["head.deflection"] == pytest.approx(hetenyi([100, 200], np.array([1e4, 2e4])), rel=1e-3)
    assert paired["pile.diameter"] == pytest.approx([0.6096] * 2)
    grid = pf.sweep(LONG, {H: range(1, 151), STIFFNESS: [1e4, 2e4]}, grid=True)  # several chunks
    assert grid[H][:3].tolist() == [1, 1, 2] and grid[STIFFNESS][:3].tolist() == [1e4, 2e4, 1e4]
    assert grid["head.deflection"] == pytest.approx(hetenyi(grid[H], grid[STIFFNESS]), rel=1e-3)


def test_a_curve_takes_the_unit_of_its_role():
    curve = {"model": "linear", "k": K}
    turning = case({"H": 1}, layers=[{"bottom": 40, "lateral": curve, "moment": curve}])
    table = pf.sweep(turning, {"layer.1.moment.k": ["1 MN/rad"]})
    assert (table["layer.1.moment.k"][0], table.units["layer.1.moment.k"]) == (1000, "kN/rad")


def test_a_value_out_of_range_is_an_invalid_row():
    table = pf.sweep(LONG, {"pile.diameter": ["-2 ft", 1, np.nan, np.inf, 2]})
    assert table["status"].tolist() == ["invalid", "converged", "invalid", "invalid", "converged"]
    assert "pile.diameter" in table["message"][0] and np.isnan(table["head.deflection"][0])


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        ({}, {}, "keys to vary"),
        ({"pile.diamter": [1]}, {}, "Did you mean 'diameter'"),
        ({H: []}, {}, "empty"),
        ({H: [True]}, {}, "Give a number"),
        ({H: np.ones((2, 2))}, {}, "Give a number"),
        ({H: {1, 2}}, {}, "Give a number"),
        ({H: ["2 m"]}, {}, "wrong kind"),
        ({H: [1, 2], STIFFNESS: [1]}, {}, "paired row by row"),
        ({STIFFNESS: [1], STIFFNESS + ".top": [1]}, {}, "same number"),
        ({H: range(10**12)}, {}, "too many"),
        ({H: range(10**5), STIFFNESS: range(10**5)}, {"grid": True}, "10,000,000,000 rows are too many"),
        ({H: stats.norm(1, 1)}, {}, "samples: It is missing"),
        ({H: stats.norm(1, 1)}, {"samples": 10**12}, "1,000,000"),
        ({H: stats.norm(1, -1)}, {"samples": 4}, "parameters"),
        ({H: stats.norm}, {"samples": 4}, "parameters"),
        ({H: stats.norm(1, 1)}, {"samples": 100, "sampling": "sobol"}, "such as 64"),
        ({H: stats.norm(1, 1), STIFFNESS: [1, 2]}, {"samples": 2}, "do not mix"),
        ({H: [1]}, {"seed": 0}, "only to distributions"),
        ({H: [1]}, {"workers": 0}, "whole number"),
        ({H: [1]}, {"client": "somewhere"}, "Client"),
    ],
)
def test_refusals(values, options, words):
    with pytest.raises(pf.InputError, match=words):
        pf.sweep(LONG, values, **options)


@pytest.mark.parametrize("sampling", ["lhs", "sobol"])
def test_samples_are_stratified_and_repeat(sampling):
    laws = {H: stats.Normal(mu=100, sigma=10), STIFFNESS: stats.lognorm(0.2, scale=K)}
    one, same, other = (pf.sweep(LONG, laws, samples=16, sampling=sampling, seed=seed) for seed in (1, 1, 2))
    for key, law in laws.items():
        assert sorted((16 * law.cdf(one[key])).astype(int)) == list(range(16))
        assert (one[key] == same[key]).all() and (one[key] != other[key]).all()


def test_probability_against_the_normal_distribution():
    """Deflection is proportional to H, so it passes that of 1 sd either way with a probability of 0.3173."""
    table = pf.sweep(LONG, {H: stats.norm(0, 100)}, samples=400)
    found = table.exceedance("head.deflection", f"{1000 * 200 * BETA / K} mm")
    assert found.probability == pytest.approx(0.3173, abs=2 / 400)  # a stratum at each end
    assert (found.low, found.high) == pytest.approx(stats.binomtest(found.beyond, 400).proportion_ci())


@pytest.fixture(scope="module")
def mixed():
    """Broms' pile carries 124.26 kN: six rows stand, three are overloaded, and one is invalid."""
    return pf.sweep(rigid({"H": 1}), {H: [10, 20, 30, 40, 50, 60, 130, 140, 150, np.nan]})


def test_overloaded_piles_exceed_and_unknown_ones_widen_the_interval(mixed):
    found = mixed.exceedance("max_moment.value", 1e9)
    assert (found.beyond, found.overloaded, found.unknown, found.probability) == (0, 3, 1, 0.4)
    assert found.low == pytest.approx(stats.binomtest(3, 10).proportion_ci().low)
    assert found.high == pytest.approx(stats.binomtest(4, 10).proportion_ci().high)
    assert "at most 0.4" in str(found) and "only if the rows are a random sample" in str(found)
    with pytest.raises(pf.InputError, match="not a movement"):
        mixed.exceedance("peak.H", 100)


def test_csv(mixed, tmp_path):
    replace(mixed, columns=mixed.columns | {"message": np.full(10, "=1+1")}).to_csv(tmp_path / "a.csv", units="us")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert float(rows[0]["stage.1.H [kip]"]) == pytest.approx(10 / 4.448222)
    assert float(rows[0]["head.deflection [in]"]) == pytest.approx(mixed["head.deflection"][0] / 0.0254)
    assert (rows[9]["status"], rows[9]["head.deflection [in]"], rows[9]["message"]) == ("invalid", "", "'=1+1")
    with pytest.raises(pf.InputError, match="cannot be written"):
        mixed.to_csv(tmp_path / "absent/a.csv")


def test_pandas(mixed):
    pytest.importorskip("pandas")
    frame = mixed.to_pandas()
    assert frame[frame.status == "limit"][H].tolist() == [130, 140, 150] and frame.attrs["units"][H] == "kN"


def test_plots_keep_overloaded_rows_apart(mixed):
    line, overloaded, _ = mixed.plot_curves(axes=axes()).lines
    assert np.isfinite(line.get_ydata()).sum() == 6 and overloaded.get_xdata().tolist() == [130, 140, 150]
    drawn = mixed.plot_histogram(axes=axes(), limit="5 mm")
    assert sum(bar.get_height() for bar in drawn.patches) == 6 and "3 limit" in drawn.get_title("left")
    drawn = mixed.plot_tornado(axes=axes())
    assert drawn.texts[1].get_text() == "overloaded" and drawn.patches[1].get_width() > 0


def test_every_pile_of_the_example_has_an_answer():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/monte_carlo.py"))
    table = pf.sweep(example["case"], example["uncertain"], samples=64)
    assert table.counts["converged"] + table.counts["limit"] == 64


def test_tornado_against_hetenyi():
    drawn = pf.sweep(LONG, {H: [50, 100, 200], STIFFNESS: [0.9 * K, K, 1.1 * K]}, grid=True).plot_tornado(axes=axes())
    assert [label.get_text() for label in drawn.get_yticklabels()] == [STIFFNESS, H]
    ends = [hetenyi(100, 0.9 * K), hetenyi(50), hetenyi(100, 1.1 * K), hetenyi(200)]
    assert [(bar.get_x() + bar.get_width()) / 1000 for bar in drawn.patches] == pytest.approx(ends, rel=1e-3)
    with pytest.raises(pf.InputError, match="cannot be told apart"):
        pf.sweep(LONG, {H: [1, 2, 3], STIFFNESS: [K, 2 * K, 3 * K]}).plot_tornado(axes=axes())


def test_an_interrupted_sweep_resumes(tmp_path):
    def interrupt(done, count):
        if done >= 300:
            raise KeyboardInterrupt

    values, seen = {STIFFNESS: np.r_[-1, np.linspace(K, 2 * K, 399)]}, []
    with pytest.raises(KeyboardInterrupt):
        pf.sweep(LONG, values, checkpoint=tmp_path, progress=interrupt)
    damaged = next(tmp_path.glob("*-100.npz"))
    damaged.write_bytes(damaged.read_bytes()[:999])
    resumed = pf.sweep(LONG, values, checkpoint=tmp_path, progress=lambda done, count: seen.append(done))
    assert seen == [200, 300, 400]
    np.testing.assert_equal(resumed.columns, pf.sweep(LONG, values).columns)
    changed = {STIFFNESS: np.r_[values[STIFFNESS][:-1], K]}
    for other in ((LONG, changed), (case({"H": 100}, diameter=2, analysis={"elements": 40}), values)):
        with pytest.raises(pf.InputError, match="another case"):
            pf.sweep(*other, checkpoint=tmp_path)


def test_a_changed_curve_is_never_mixed_in(script_curve, tmp_path):
    pf.sweep(stale := script_curve(2), {H: [1, 2]}, checkpoint=tmp_path)
    with pytest.raises(pf.InputError, match="other code"):
        pf.sweep(script_curve(3), {H: [1, 2]}, checkpoint=tmp_path)
    with pytest.raises(pf.InputError, match="defined again"):
        pf.sweep(stale, {H: [1, 2]})


def test_local_workers_give_the_same_rows(script_curve):
    own, values = script_curve(2), {H: range(1, 251)}
    table = pf.sweep(own, values, workers=2)
    np.testing.assert_equal(table.columns, pf.sweep(own, values).columns)
    assert table["head.deflection"] == pytest.approx(hetenyi(table[H], 2 * K), rel=1e-3)


def test_a_cluster_loses_a_worker_and_runs_users_curves(script_curve, folder):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    options |= {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "silence_logs": 60}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        lost = []

        def lose(done, count):
            if done and not lost:
                nanny = next(each for each in cluster.workers.values() if client.processing()[each.worker_address])
                os.kill(nanny.pid, signal.SIGTERM)
                lost.append(nanny.worker_address)

        table = pf.sweep(script_curve(3), {H: range(1, 4001)}, client=client, progress=lose)
        assert lost[0] not in client.nthreads()
        assert table["head.deflection"] == pytest.approx(hetenyi(range(1, 4001), 3 * K), rel=1e-3)
        words = "--plugin", "own/curve.py", "--scheduler", cluster.scheduler_address, "--json"
        columns = json.loads(command("own.toml", "--vary", f"{H}=10,20", *words).stdout)["columns"]
        assert columns["head.deflection"] == pytest.approx(hetenyi([10, 20], 2 * K), rel=1e-3)


def test_command_with_a_table(folder):
    (folder / "rows.csv").write_text("name;stage.1.H [MN];pile.diameter\na;0,1;1\nb;0,2;-1\n")
    done = command("long.toml", "--table", "rows.csv", "--vary", f"{STIFFNESS}=20 MPa", "--json")
    data = json.loads(done.stdout)
    assert (done.exit_code, data["status"], data["columns"][H]) == (2, "invalid", [100, 200])
    assert data["columns"]["head.deflection"] == [pytest.approx(hetenyi(100, 2 * K), rel=1e-3), None]
    assert "'name'" in data["warnings"][0]
    (folder / "rows.csv").write_text("stage.1.H,pile.diamter\n1,1\n")
    assert "Did you mean 'diameter'" in command("long.toml", "--table", "rows.csv").stderr


def test_command_with_samples(folder):
    laws = "--vary", f"{H}=uniform(loc=0 kN, scale=0.2 MN)", "--vary", "pile.diameter=lognorm(s=0.1)"
    done = command("long.toml", *laws, "--samples", 100, "--exceeds", f"head.deflection={hetenyi(150)}", "--out", "out")
    assert done.exit_code == 0 and "is 0.25 (95 % interval" in done.stdout
    names = {path.name for path in folder.glob("out/[!.]*")}
    assert names == {"sweep.csv", "sweep.json", "curves.png", "histogram.png", "tornado.png"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "Write it as in"),
        ("uniform(30, 40)", "loc=..., scale=..."),
        ("norm(loc=1)", "loc=..., scale=..."),
        ("print(1)", "not a range or a continuous distribution"),
        ("22,000", "ambiguous"),
        ("1,2,3 MN", "Only some"),
        ("linspace(1, 2, 0.1)", "how many"),
        ("linspace(1, 2, 10000000000)", "1,000,000"),
        ("geomspace(0, 2, 3)", "other ends"),
    ],
)
def test_command_refusals(folder, text, words):
    done = command("long.toml", "--vary", f"{H}={text}")
    assert done.exit_code == 2 and words in done.stderr


def test_a_plain_sweep_loads_nothing_heavy(folder):
    script = "import sys, pilefe as pf; pf.sweep(pf.read_case('long.toml'), {'stage.1.H': [1]}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"scipy.stats", "matplotlib", "pandas", "pint", "distributed", "loky", "rich"} & set(loaded)
