import json
import os
import pty
import runpy
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from pytest import approx
from test_input import GOOD
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.materials.curve import CURVES

EXAMPLES = Path(__file__).parents[2] / "examples"


def pilefe(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, text=GOOD):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
        return name

    return write


def test_the_summary_has_units(write):
    done = pilefe("run", write("a.toml", GOOD.replace("Tube", r"Tube \u001b[31m")))
    assert done.exit_code == 0 and "\x1b" not in done.stdout
    assert all(words in done.stdout for words in ("converged", "21.37 mm", "10,900 kN m", "estimated error"))


def test_one_json_line_for_each_file_and_the_worst_exit_code(write):
    files = [
        write("bad.toml", "["),
        write("good.toml"),
        "missing.toml",
        write("over.toml", GOOD.replace("3000", "3e6")),
        ".",
    ]
    done = pilefe("run", *files, "--json")
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line["status"] for line in lines] == ["invalid", "converged", "invalid", "limit", "invalid"]
    assert done.exit_code == 3 and "missing.toml" in done.stderr
    assert lines[1]["head"] == approx(
        {
            "deflection": 0.0213737,
            "rotation": lines[1]["ground"]["rotation"],
            "H": 3000,
            "M": 0,
            "V": 0,
            "settlement": 0,
        },
        rel=1e-3,
    )
    assert pilefe("run", "bad.toml", "good.toml").exit_code == 2
    assert pilefe("run", write("stuck.toml", GOOD + "[analysis]\nmax_iterations = 1\nmax_steps = 1")).exit_code == 4


def test_out_writes_tables_plots_and_a_series(write):
    assert (
        pilefe(
            "run", write("a.toml", GOOD.replace("Tube", r"$\\bad{$ 桩") + "steps = 3"), "--out", "my results"
        ).exit_code
        == 0
    )
    folder = Path("my results")
    assert (
        (folder / "profile.csv")
        .read_text()
        .startswith("depth [m],deflection [m],rotation [rad],moment [kN m],shear [kN]")
    )
    assert np.loadtxt(folder / "path.csv", delimiter=",", skiprows=1)[:, 2] == approx([0, 1000, 2000, 3000])
    assert (folder / "profiles.png").read_bytes().startswith(b"\x89PNG")
    frames = ElementTree.parse(folder / "pile.pvd").findall(".//DataSet[@name='line']")
    last = meshio.read(folder / frames[-1].get("file"))
    assert len(frames) == 4 and last.points[-1] == approx([0, 0, -30])
    assert last.point_data["displacement"][0] == approx([0.0213737, 0, 0], rel=1e-3)


def test_a_used_folder_loses_stale_frames_and_nothing_of_the_user_s(write, monkeypatch):
    pilefe("run", write("a.toml", GOOD + "steps = 3"), "--out", "out")
    write("out/frames/notes.txt", "mine")
    pilefe("run", write("a.toml", GOOD + "steps = 1"), "--out", "out")
    parts = ["ground", "layers", "line-00000", "line-00001", "solid-00000", "solid-00001"]
    assert sorted(os.listdir("out/frames")) == ["notes.txt", *(f"pile-{part}.vtu" for part in parts)]

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    before = {path: path.read_bytes() for path in Path("out").rglob("*.*")}
    monkeypatch.setattr("pilefe.io.writers.pile.save", disk_full)
    done = pilefe("run", write("a.toml", GOOD.replace("3000", "10")), "--out", "out")
    assert done.exit_code == 2 and "No space left" in done.stderr
    assert {path: path.read_bytes() for path in Path("out").rglob("*.*")} == before


def test_a_user_s_file_is_not_overwritten(write):
    done = pilefe("run", write("a.toml"), "--out", Path(write("out/path.csv", "mine")).parent)
    assert (
        done.exit_code == 2
        and "would be replaced, and pilefe did not write it" in done.stderr
        and Path("out/path.csv").read_text() == "mine"
    )


def test_files_of_one_name_get_a_folder_each(write):
    pilefe("run", write("a/pile.toml"), write("b/pile.toml"), "--out", "out")
    assert sorted(os.listdir("out")) == ["pile", "pile-2"]


def test_new_writes_a_case_that_runs_and_never_overwrites(write):
    assert pilefe("new").exit_code == 0
    assert json.loads(pilefe("run", "case.toml", "--json").stdout)["warnings"] == []
    assert pilefe("new", write("mine.toml")).exit_code == 2 and Path("mine.toml").read_text() == GOOD


def test_models_lists_every_curve():
    listing = pilefe("models").stdout
    assert all(f"{name}\n" in listing for name in CURVES)
    assert "the friction angle; deg; one or [top, bottom]; above 0 and below 60; usually 20 to 40" in listing
    assert "O'Neill" in listing and '"2GEO", "2A"' in " ".join(listing.split())


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_loads_nothing_heavy(flag):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pilefe", flag], capture_output=True, text=True, check=True
    )
    assert "pilefe" in done.stdout and "numpy" not in done.stderr and "pydantic" not in done.stderr


def test_the_analyses_match_python(write):
    name = write("a.toml", GOOD.replace("E =", "head_mass = 200\nE ="))
    problem = pf.read_case(name)

    def printed(command, *options):
        assert pilefe(command, name, *options).exit_code == 0
        return json.loads(
            pilefe(command, name, *options, "--json", *["--out", "out"] * (command != "stiffness")).stdout
        )[command]

    assert printed("buckling", "--count", 2)["V"] == approx(pf.buckling(problem, count=2).values)
    assert printed("vibration", "--stage", 0)["frequency"] == approx(pf.vibration(problem, stage=0).values)
    assert printed("capacity", "--deflection", "0.1D")["H"] == approx(pf.capacity(problem, deflection=0.2).H)
    assert printed("stiffness")["secant"] == approx(pf.solve(problem).head_stiffness(secant=True))
    assert printed("envelope", "--points", 8, "--rotation", 1, "--V", "1 MN")["V"] == 1000
    assert {"buckling.png", "vibration.csv", "envelope.png", "profile.csv"} <= set(os.listdir("out"))


def test_a_long_run_shows_a_bar_and_ctrl_c_keeps_its_steps(write):
    screen, terminal = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "pilefe",
        "run",
        write("a.toml", GOOD + "steps = 9000\n[analysis]\nelements = 2000"),
        "--json",
    ]
    options = {"stdout": subprocess.PIPE, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    # A job that a shell starts in the background ignores Ctrl-C, and so would its children.
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    ) as process:
        os.close(terminal)
        shown = b""
        while b"2000 elements" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        line = json.loads(process.communicate()[0])
    os.close(screen)
    assert process.returncode == 130 and "interrupted" in line["message"] and 0 < line["head"]["H"] < 3000


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_example_cases(path):
    line = json.loads(pilefe("run", path, "--json").stdout)
    assert line["status"] == ("limit" if "overload" in path.stem else "converged")
    assert line["error_estimate"] <= 1e-3 and line["balance"]["moment"] < 1e-4


LONG_SCRIPTS = ("pisa_field_tests", "jiang_2018_clay_slope", "jiang_2023_sand_slope")
SCRIPTS = [
    pytest.param(path, id=path.stem, marks=[pytest.mark.slow] if path.stem in LONG_SCRIPTS else [])
    for path in sorted(EXAMPLES.glob("*.py"))
]


@pytest.mark.parametrize("path", SCRIPTS)
def test_example_scripts_pass_their_own_assertions(path, write, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(path)])
    assert "assert " in path.read_text(encoding="utf-8")
    runpy.run_path(str(path), run_name="__main__")
