"""Every study and output takes a spatial case, or refuses it by name."""

import csv
import json
import re

import numpy as np
import pytest
import tomli_w
from common import BETA, EI, K, cantilever, case, rigid
from pytest import approx
from test_space_groups import COARSE, LINEAR, TUBE, group
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app

LOADS = {"V": 2000, "H": 300, "Hy": -400, "Mx": 500, "T": 400}
PIER = group(LOADS, positions=pf.Position.grid([2, 2], 2.4), analysis=COARSE)
SWAY = 2 * BETA / K  # of a long pile's free head under a unit load (Hetényi)


def command(folder, problem, name, *options):
    pf.write_case(problem, folder / "case.toml")
    return CliRunner().invoke(app, [name, str(folder / "case.toml"), *map(str, options)])


def test_a_capacity_is_on_the_resultant():
    found = pf.capacity(case({"H": 3, "Hy": -4}), deflection=0.01)
    assert (found.H, found.Hy) == approx(np.array([0.6, -0.8]) * 0.01 / SWAY, rel=1e-3)


@pytest.mark.parametrize("name", ["deflection", pytest.param("rotation", marks=pytest.mark.slow)])
def test_a_groups_capacity_may_be_measured_at_the_ground(name):
    ring = group(
        {"V": 500}, LOADS | {"V": None}, positions=pf.Position.ring(3, 2, batter=12), layer=LINEAR, analysis=COARSE
    )
    found = pf.capacity(ring, at="ground", **{name: 0.02})
    moved = found.result.ground
    size = np.hypot(moved.deflection, moved.deflection_y), np.degrees(np.hypot(moved.rotation, moved.rotation_x))
    assert size[name == "rotation"] == approx(0.02, rel=1e-3)
    assert np.array([found.Hy, found.Mx, found.T]) / found.H == approx(np.array([-4, 5, 4]) / 3)


def test_the_envelope_in_plan_is_an_ellipse_for_two_stiffnesses():
    found = pf.envelope(case({"Hy": 1}, EI_y=16 * EI, embedment=80, head="fixed"), points=8, deflection=0.01)
    assert np.hypot(found.H * SWAY / 2, found.Hy * SWAY / 4) == approx(0.01, rel=2e-3)
    assert pf.plots.envelope(found).get_ylabel() == "Hy [kN]"


def test_a_column_buckles_and_vibrates_about_each_axis_and_in_torsion():
    column = cantilever({"T": 0}, EI_y=2 * EI, GJ=900, weight=9.81)
    weightless = column.replace(pile=column.pile.replace(weight=0))
    found = pf.buckling(weightless, count=2)
    assert found.values == approx(np.pi**2 * EI / 400 * np.array([1, 2]), rel=1e-3)  # Euler
    assert (found.shapes[:, 0], found.shapes_y[:, 0]) == (approx([1, 0], abs=1e-6), approx([0, 1], abs=1e-6))
    found = pf.vibration(column.replace(pile=column.pile.replace(weight=0.0981)), count=3)
    bending = 1.875104**2 * np.sqrt(np.array([EI, 2 * EI]) / 0.01) / 100 / (2 * np.pi)
    assert found.values == approx([bending[0], np.sqrt(900 / (0.01 / 8)) / 40, bending[1]], rel=1e-3)
    assert found.twists[1, 0] == approx(1)


def test_a_sweep_of_a_load_along_y_is_spatial():
    table = pf.sweep(case({"H": 30}), {"stage.1.Hy": [-40, 0, 10, 40]})
    assert table["head.deflection_y"] == approx(SWAY * table["stage.1.Hy"], rel=1e-3)
    assert table["head.resultant_deflection"] == approx(SWAY * np.hypot(30, table["stage.1.Hy"]), rel=1e-3)
    assert table.exceedance("head.resultant_deflection", 45 * SWAY).beyond == 2 and table.units["head.twist"] == "rad"


def test_a_sweep_of_a_group_gives_what_each_solve_gives():
    columns, torques = ["piles.3.shear", "piles.last.max_moment.value"], [100, 500, 900]
    table = pf.sweep(PIER, {"stage.1.T": torques}, columns=columns)
    alone = pf.solve(PIER.replace(stages=[LOADS | {"T": 900}]))
    expected = alone.head.twist, alone.piles[2].shear, alone.piles[3].max_moment.value
    assert [table[name][2] for name in ("head.twist", *columns)] == approx(expected, rel=1e-4)
    moved = pf.sweep(PIER, {"position.1.x": [-4, -3, 1.2, 4, 5]}, columns=["max_moment.pile", "stiffness.6.6"])
    assert list(moved["status"] == "invalid") == [False, False, True, False, False]


def test_load_cases_are_all_spatial_if_one_is(tmp_path):
    loadings = [{"name": "along", "stage": [{"H": 40}]}, {"name": "across", "stage": [{"H": 30, "Hy": 40}]}]
    problem = pf.Case(**case({"V": 0}).plain(), load_case=loadings)
    found = pf.solve_load_cases(problem)
    assert found.governing == {"deflection": "across", "moment": "across"}
    assert found.envelope.greatest["resultant_deflection"][0] == approx(50 * SWAY, rel=1e-3)
    assert "Resultant deflection" in command(tmp_path, problem, "run").output


def test_a_length_study_a_fit_and_a_sensitivity_see_the_load_along_y():
    study = pf.length_study(case({"H": 30, "Hy": 40}), shortest=30, points=2)
    assert study.trials[-1].deflection == approx(50 * SWAY, rel=1e-3)
    found = pf.sensitivity(case({"H": 30, "Hy": 40}), "stage.1.Hy", figures="head.deflection_y")
    assert found["head.deflection_y", "stage.1.Hy"] == approx(SWAY, rel=1e-3)
    H, test = np.array([20.0, 40, 60, 80]), rigid({"H": 1, "Hy": 1})
    readings = [pf.solve(rigid({"H": 2**0.5 * each}, lateral=test.layers[0].lateral.replace(pu=110))) for each in H]
    fit = pf.fit(test, ["layer.1.lateral.pu"], H=H, deflection=[each.head.deflection / 2**0.5 for each in readings])
    assert fit.case.layers[0].lateral.pu == approx(110, rel=2e-3)


def test_readings_of_twist_give_the_torsional_stiffness():
    """A bar that is fixed at its tip twists by T (L - z) / GJ."""
    depth = np.array([0, 2, 5, 7, 9])
    readings = [{"depth": depth, "twist": 3 * (10 - depth) / 4e4}]
    assert approx(4e4) == pf.fit(cantilever({"T": 3}, GJ=3e4), "pile.GJ", readings=readings).case.pile.GJ


def test_cycles_of_torque_are_written_out_and_warned_of():
    result = pf.solve(PIER.replace(stages=pf.cycles(1, T=(500, -500), steps=1), analysis={"elements": 8}))
    assert result.path.T[[1, -1]] == approx([500, 500]) and result.path.T.min() == approx(-500)
    assert sum("retraces its curve" in text for text in result.warnings) == 2


def test_a_result_is_written_and_opens_again(tmp_path):
    run = command(tmp_path, PIER.replace(stages=[LOADS | {"steps": 2}]), "run", "--out", tmp_path / "out")
    assert run.exit_code == 0 and "* governs" in run.output
    summary, saved = (
        json.loads((tmp_path / "out/summary.json").read_text()),
        pf.read_result(tmp_path / "out/result.pilefe"),
    )
    assert saved.summary() == summary and saved.warnings == summary["warnings"]
    assert (saved.head.twist, saved.max_moment.row) == (summary["head"]["twist"], summary["max_moment"]["pile"])
    assert saved.head_stiffness() == approx(np.array(summary["stiffness"]), rel=1e-6, abs=1e-3)
    assert saved.profile(2).torque[0] == approx(saved.piles[1].torque) and saved.path.Hy[1] == -200
    piles = list(csv.DictReader((tmp_path / "out/piles.csv").read_text().splitlines()))
    carried = {name: np.array([float(pile[name]) for pile in piles]) for name in piles[0]}
    torque = (
        carried["T [kN m]"] + carried["head_x [m]"] * carried["Hy [kN]"] - carried["head_y [m]"] * carried["H [kN]"]
    )
    assert torque.sum() == approx(400, rel=1e-5)
    assert "resultant_moment [kN m]" in (tmp_path / "out/profile.csv").read_text()
    assert "Hy = -400" in saved._repr_html_()


def test_the_stiffness_is_printed_and_written(tmp_path):
    assert "rotation_x" in command(tmp_path, PIER, "stiffness", "--out", tmp_path / "out").output
    tangent, _ = csv.DictReader((tmp_path / "out/head-stiffness.csv").read_text().splitlines())
    assert float(tangent["T/twist [kN m/rad]"]) == approx(pf.solve(PIER).head_stiffness()[5, 5])
    printed = json.loads(command(tmp_path, case({"Hy": 1}), "stiffness", "--json").output)["stiffness"]["secant"]
    assert printed[1][1] == approx(K / BETA, rel=1e-3) and printed[2][2] is None


@pytest.mark.parametrize(
    ("job", "name"), [(pf.check, "The cross-check"), (lambda each: pf.lumped_springs(each, 1), "A table of springs")]
)
def test_what_works_in_one_plane_only_says_so(job, name):
    with pytest.raises(pf.InputError, match=rf"stage\.1\.Hy: This key makes the case three-dimensional\. {name}"):
        job(case({"Hy": 1}))


def test_positions_come_from_a_table(tmp_path):
    values = {"pile": TUBE, "axial": {"model": "springs"}, "stage": [{"H": 1}], "positions": "piles.csv"}
    values["layer"] = [{"bottom": 30, "lateral": {"model": "linear", "k": 1e4}, "axial": {"model": "linear", "k": 1e4}}]
    (tmp_path / "case.toml").write_text(tomli_w.dumps(values))

    def read(*rows):
        (tmp_path / "piles.csv").write_text("\n".join(["Pile;x [ft];y [m];Batter;Head;Embedment [m]", *rows]))
        return pf.read_case(tmp_path / "case.toml")

    found = read("P1;10;0,5;;;", "P2;-10;0;-8;Pinned;15")
    first, second = pf.Position(x="10 ft", y=0.5), {"batter": -8, "head": "pinned", "pile": {"embedment": 15}}
    assert [each.plain() for each in found.positions] == [first.plain(), {"x": -first.x, "y": 0} | second]
    assert "number the piles from 1" in read("7;10;0;;;", "3;-10;0;;;").notes[-1]
    with pytest.raises(pf.InputError, match=r"piles\.csv: .*3.* \(batter\): 60.* is out of range"):
        read("1;10;0;;;", "2;-10;0;60;;")


def test_the_face_of_a_cap_reads_its_curve_from_a_file_in_kilonewtons(tmp_path):
    cap = {"length": 4, "width": 4, "passive_y": {"model": "linear", "k": 1}}
    buried = group({"Hy": 300}, pile=TUBE | {"free_length": -1}, positions=pf.Position.grid([2, 2], 2), cap=cap)
    pf.write_case(buried.replace(analysis={"elements": 6}), path := tmp_path / "cap.toml")
    (tmp_path / "face.csv").write_text("y [mm],p [kN]\n0,0\n0.01,40\n100,40\n")
    path.write_text(re.sub(r'model = "linear"\W+k = 1(\.0)?', 'model = "table"\nfile = "face.csv"', path.read_text()))
    assert pf.solve(pf.read_case(path)).passive.Hy == approx(40)
