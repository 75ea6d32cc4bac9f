"""A sweep's further columns, against closed forms and single solves."""

import csv
import json
import math

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, outcome, rigid, tube
from matplotlib.figure import Figure
from pytest import approx
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.materials import ElasticPlastic, Linear
from pilefe.study.keys import vary
from pilefe.study.result_figures import number_in

H, pu = "stage.1.H", "layer.1.lateral.pu"
LONG = case({"H": 100}, analysis={"elements": 40})
SOIL = {"bottom": 12, "lateral": ElasticPlastic(k=K, pu=100), "hysteresis": "masing"}
CYCLED = case({"H": 200}, {"H": -200}, {"H": 200}, {"H": 0}, embedment=12, layers=[SOIL], analysis={"elements": 12})
GROUP = pf.Group(
    pile={"embedment": 12, "diameter": 1, "EI": EI, "EA": 1e7},
    layers=[SOIL | {"axial": Linear(k=K)}],
    rows=[{"x": -2, "piles": 2, "spacing": 3, "head": "pinned"}, {"x": 2, "piles": 2, "spacing": 3}],
    axial={"model": "springs"},
    stages=[{"H": 400, "V": 500}],
    analysis={"elements": 12},
)


def at_two_metres(result):
    return result.profile_at(2).deflection


def hetenyi(load):
    return 2 * np.asarray(load) * BETA / K * np.exp(-2 * BETA) * np.cos(2 * BETA)


@pytest.mark.parametrize(
    ("problem", "values", "names"),
    [
        (
            CYCLED,
            {pu: [70, 100, 140, 10]},
            ["loops.1.energy", "loops.last.damping", "loops.2.energy", "residual_deflection"],
        ),
        (GROUP, {H: [100, 400, 600]}, ["rows.2.axial_force", "rows.1.M", "rows.last.max_moment.value", "rows.1.shear"]),
        (GROUP, {H: [100, 400]}, ["stiffness.1.3", "max_moment.row", "rows.1.p_multiplier", "first_yield.H"]),
    ],
)
def test_each_is_the_figure_of_the_single_solves_summary(problem, values, names):
    table, ((key, numbers),) = pf.sweep(problem, values, columns=names), values.items()
    for row, number in enumerate(numbers):
        summary = outcome(vary(problem, {key: number})).summary()
        for name in names:
            first, *words = name.split(".")
            assert table[name][row] == approx(number_in(summary.get(first), words), rel=1e-4, nan_ok=True), name
    assert np.isfinite(table[names[0]][0]) and all(table.units[name] for name in names)


def test_first_yield_and_its_absence():
    """A cantilever first yields when H L = fy I / r."""
    steel = cantilever({"H": 1}, E=210e6, wall=0.02, yield_stress=355e3)
    expected = 355e3 * np.pi / 64 * (1 - 0.96**4) / 0.5 / 10
    table = pf.sweep(steel.replace(analysis={"elements": 20}), {H: [100, 1.1 * expected]}, columns="first_yield.H")
    assert table["first_yield.H"] == approx([np.nan, expected], rel=0.02, nan_ok=True)
    assert table.units["first_yield.H"] == "kN" and "NaN in 1 of the 2" in table.warnings[-1]


def test_a_function_goes_to_csv_pandas_plots_and_exceedance(tmp_path):
    columns = {"y2 [m]": at_two_metres, "=ratio $": lambda result: result.max_moment.value / 100}
    table = pf.sweep(LONG, {H: [100, 200, 300, np.inf]}, columns=columns)
    assert table["y2"][:3] == approx(hetenyi([100, 200, 300]), rel=1e-3) and np.isnan(table["y2"][3])
    chance = table.exceedance("y2", f"{1e3 * hetenyi(250)} mm")
    assert (chance.beyond, chance.unknown, chance.probability) == (1, 1, 0.5) and " m) is at most" in str(chance)
    table.to_csv(tmp_path / "rows.csv", units="us")
    first = next(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    assert float(first["y2 [ft]"]) == approx(hetenyi(100) / 0.3048, rel=1e-3) and "'=ratio $" in first
    assert table.plot_curves(column="y2", axes=Figure().subplots()).get_ylabel() == "y2 [m]"
    pytest.importorskip("pandas")
    assert table.to_pandas().attrs["units"]["y2"] == "m"


def test_an_overloaded_row_may_lack_what_a_function_reads():
    table = pf.sweep(
        rigid({"H": 50}, {"H": 60}), {H: [50, 200]}, columns={"own": lambda r: r.path.H[r.path.stage == 2][-1]}
    )
    assert table["own"] == approx([60, np.nan], nan_ok=True)
    assert (table.exceedance("own", 100).unknown, table.exceedance("head.deflection", 1).overloaded) == (1, 1)


@pytest.mark.slow
def test_functions_travel_to_workers():
    table = pf.sweep(LONG, {H: range(1, 103)}, columns={"y": at_two_metres, "H": lambda r: r.head.H}, workers=2)
    assert table["y"] == approx(hetenyi(table["H"]), rel=1e-3)
    with pytest.raises(pf.InputError, match=r"y: Where stage\.1\.H = .*raised ZeroDivisionError"):
        pf.sweep(LONG, {H: range(1, 103)}, columns={"y": lambda result: 1 / 0}, workers=2)


def test_a_checkpoint_keeps_the_columns_and_knows_their_code(tmp_path):
    def run(limit):
        calls = []
        columns = {"file": lambda result: calls.append(1) or limit < result.head.H}
        return pf.sweep(LONG, {H: range(1, 11)}, columns=columns, checkpoint=tmp_path)["file"].sum(), len(calls)

    (first, solved), (again, resumed) = run(7.5), run(7.5)
    assert (first, again, solved - resumed) == (3, 3, 10)
    with pytest.raises(pf.InputError, match="other values or columns"):
        run(8.5)


def test_the_command(tmp_path):
    pf.write_case(CYCLED, tmp_path / "case.toml")
    words = ["sweep", str(tmp_path / "case.toml"), "--vary", f"{pu}=100,5", "--column", "loops.1.energy"]
    text = CliRunner().invoke(app, [*words, "--column", "first_yield.H"]).output
    assert "loops.1.energy [kJ]" in text and "first_yield.H [kN]" in text
    data = json.loads(CliRunner().invoke(app, [*words, "--exceeds", "residual_deflection=0.01 mm", "--json"]).stdout)
    assert data["columns"]["loops.1.energy"] == [approx(pf.solve(CYCLED).loops[0].energy, rel=1e-4), None]
    assert data["exceedance"][0]["beyond"] == 1


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("residual_deflexion", "Did you mean 'residual_deflection'"),
        ("loops.0.energy", "Count from 1"),
        ("first_yield", "Continue the name with one of: depth"),
        ("rows.1.H", "not a figure"),
        ("message", "not one number"),
        (5, "Give a list"),
        ([5], "a function of a result"),
        (lambda result: 1, "Give each function a name"),
        ({"status": at_two_metres}, "already has"),
        ({"y [mm]": "head.deflection"}, "not converted"),
        ({"own": lambda result: None}, r"own: Where stage\.1\.H = 100: The function returned"),
        ({"own": lambda result: result.profile.moment}, "Return one number"),
        ({"own": lambda result: result.profile_at(99)}, "raised InputError at line .* not on the pile"),
        ({"own": lambda result: math.log(-1)}, "raised ValueError"),
    ],
)
def test_bad_columns(columns, words):
    with pytest.raises(pf.InputError, match=words):
        pf.sweep(LONG, {H: [100, 200]}, columns=columns)


def test_a_large_sweep_that_starts_from_pilot_rows():
    problem, random = tube({"H": 100}, analysis={"elements": 12}), np.random.default_rng(0)
    values = {H: random.uniform(10, 9000, 2600), "layer.1.lateral.phi": random.uniform(28, 40, 2600)}
    table = pf.sweep(problem, values)
    for row in (0, 1234, values[H].argmin(), values[H].argmax()):
        alone = pf.solve(vary(problem, {key: column[row] for key, column in values.items()}))
        assert table["head.deflection"][row] == approx(alone.head.deflection, rel=1e-6)
