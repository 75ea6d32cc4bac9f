"""The names, flags and file formats that a release freezes."""

import inspect
import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer
from common import case
from test_command import pilefe
from test_input import GOOD

import pilefe as pf
from pilefe.cli import app
from pilefe.materials import Linear, parameter

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize(
    "path", [*sorted(EXAMPLES.glob("*.toml")), EXAMPLES / "site_table" / "case.toml"], ids=lambda path: path.stem
)
def test_a_written_case_reads_back_equal(path, tmp_path):
    pf.write_case(original := pf.read_case(path), copy := tmp_path / "copy.toml")
    assert pf.read_case(copy) == original and tomllib.loads(copy.read_text(encoding="utf-8"))["format"] == 1


def test_a_case_from_python_is_written_whole_or_not_at_all(tmp_path):
    layer = pf.Layer(bottom=40, lateral=Linear(k=(0, "2 MPa")), moment=Linear(k="3 MN*m/m/rad"))
    built = case(
        {"H": 1, "line_load": {"top": 0, "bottom": 1, "q": 2}}, {"line_load": []}, layers=[layer], title='"é\n'
    )
    pf.write_case(built, path := tmp_path / "a.toml")
    with pytest.raises(pf.InputError, match="A Pile cannot be written"):
        pf.write_case(built.pile, path)
    assert pf.read_case(path) == built and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("value", "words"), [("2", "format 2, and this pilefe reads up to 1"), ("true", "format = 1")])
def test_an_unknown_format_is_refused_before_its_keys(value, words, tmp_path):
    (tmp_path / "a.toml").write_text(f"format = {value}\nnew_key = 1\n{GOOD}", encoding="utf-8")
    with pytest.raises(pf.InputError, match=words):
        pf.read_case(tmp_path / "a.toml")


def test_the_writer_and_the_plots_refuse_other_things(tmp_path):
    with pytest.raises(pf.InputError, match="A Case cannot be written"):
        pf.write_results(case({"H": 1}), tmp_path / "out")
    assert not list(tmp_path.iterdir())
    for name in pf.plots.__all__:
        with pytest.raises(pf.InputError):
            getattr(pf.plots, name)(*["a.toml"] * (1 + (name == "profile")))


def test_every_analysis_takes_a_case_first_or_its_result():
    names = "buckling capacity check envelope fit length_study lumped_springs moment_curvature opensees_script sweep"
    for name in [*names.split(), "solve_load_cases", "vibration"]:
        assert next(iter(inspect.signature(getattr(pf, name)).parameters)) == "case" and name in vars(pf)
    assert pf.check(pf.solve(case({"H": 1}))).agree


def test_each_name_has_one_home_and_its_options_go_by_name():
    modules = pf, pf.plots, pf.study, pf.crosscheck
    things = [getattr(module, name) for module in modules for name in module.__all__]
    assert len(set(things)) == len(things) and all(thing.__doc__ for thing in things)
    for function in (each for each in things if inspect.isfunction(each)):
        first, *rest = inspect.signature(function).parameters.values()
        assert all(each.kind is each.KEYWORD_ONLY for each in rest if each.default is not each.empty), function
        assert first.kind is first.POSITIONAL_ONLY or function not in vars(pf.plots).values(), function


def test_commands_share_their_flags():
    for name, command in typer.main.get_command(app).commands.items():
        flags = {flag for each in command.params for flag in each.opts}
        assert ("--units" in flags) == (name not in ("new", "models")), name
        assert ("--load-case" in flags) == (name not in ("new", "models", "load-test", "site")), name


def test_a_plain_run_loads_no_writers_tables_or_groups(tmp_path):
    pilefe("new", path := tmp_path / "a.toml")
    assert tomllib.loads(path.read_text(encoding="utf-8"))["format"] == 1
    script = "import sys\nfrom pilefe.cli import app\napp(standalone_mode=False)\nprint(*sys.modules)"
    path.write_text(GOOD.replace('"210 GPa"', "210e6"), encoding="utf-8")
    done = subprocess.run([sys.executable, "-c", script, "run", path, "--json"], capture_output=True, text=True)
    answer, modules = done.stdout.splitlines()
    heavy = {"matplotlib", "meshio", "jinja2", "openpyxl", "pilefe.study"}
    heavy |= {f"pilefe.io.{name}" for name in ("figures", "readers", "reports", "vtk", "writers")}
    assert json.loads(answer)["status"] == "converged" and not heavy & set(modules.split())


def test_models_knows_attachments(monkeypatch):
    monkeypatch.setattr(pf.Attachment, "known", {})

    class Wheel(pf.Attachment):
        mu: float = parameter("", "its friction")

    assert "its friction" in pilefe("models", "wheel").stdout
