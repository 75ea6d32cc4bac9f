"""Every code block of the manual runs, and its links lead somewhere.

A page's blocks run in order, in one empty folder with a copy of `examples`:

- `python` is executed, and names carry over to later blocks.
- `sh` holds `pilefe` commands. Each must exit with 0, or as its comment says: `# exits with 3`.
- `toml` is solved. Tables that it lacks come from `pilefe new`. After "the end of `FILE`:" it is added to that file.
- `csv` is saved, under the name that ends the text before it: "`FILE`:".
- `text` is output: each of its lines must be in what the block before it printed.

Only equations may be indented blocks. The generated reference has signatures, which are not run.
"""

import os
import re
import runpy
import shlex
import shutil
import tomllib
from importlib.resources import files
from pathlib import Path

import pytest
import tomli_w
import typer
from matplotlib import pyplot
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.inputs import describe_keys
from pilefe.inputs.named import ENTRY_POINTS
from pilefe.io.vtk import graphics

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
TEMPLATE = files("pilefe.cli").joinpath("template.toml").read_text(encoding="utf-8")
REFERENCE = runpy.run_path(str(ROOT / "docs" / "reference.py"))
SET_UP = "python3 -m venv .venv && "  # CI itself starts in this way


def run_commands(block):
    printed = ""
    for line in block.replace("\\\n", "").splitlines():
        if line.startswith(SET_UP):
            continue
        program, *arguments = shlex.split(line, comments=True)
        assert program == "pilefe", f"Only pilefe's commands can be run: {line}"
        if arguments[0] == "view" and not can_draw():
            continue
        done = CliRunner().invoke(app, arguments, catch_exceptions=False)
        stated = re.search(r"# exits with (\d+)", line)
        assert done.exit_code == (int(stated[1]) if stated else 0), f"{line}\n{done.output}"
        printed += done.stdout
    return printed


def can_draw():
    try:
        graphics.require(screen=False)
    except pf.InputError:
        return os.environ.get("CI") == "true"  # where it must
    return True


def run_toml(block, before):
    tables, path = tomllib.loads(block), Path("block.toml")
    if "project" in tables:
        assert list(tables["project"]["entry-points"]) == [ENTRY_POINTS]
        return
    if named := re.search(r"the end of `(\S+)`:\s*$", before):
        path = Path(named[1])
        path.write_text(path.read_text(encoding="utf-8") + block, encoding="utf-8")
    else:
        base = tomllib.loads(TEMPLATE)
        if "layer" in tables:  # the pile ends where they do
            base["pile"]["embedment"] = tables["layer"][-1]["bottom"]
        path.write_text(tomli_w.dumps(base | tables), encoding="utf-8")
    case = pf.read_case(path)
    for each in case.by_load_case().values() or [case]:
        pf.solve(each)


def run_page(text, capsys):
    prose = BLOCK.sub("", text)
    unrun = [found for found in re.findall(r"```|~~~|\n\n {4}\S.*", prose) if found.isascii()]  # equations never are
    assert not unrun, "A block that is indented or left open would not be run."
    names, printed = {"__name__": "manual"}, ""
    for found in BLOCK.finditer(text):
        (language, block), before = found.groups(), text[: found.start()]
        if language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
        elif language == "sh":
            printed = run_commands(block)
        elif language == "toml":
            run_toml(block, before)
        elif language == "csv":
            Path(re.search(r"`(\S+)`:\s*$", before)[1]).write_text(block, encoding="utf-8")
        else:
            assert language == "text", f"A block in {language!r} cannot be run."
            for line in block.splitlines():
                assert " ".join(line.split()) in " ".join(printed.split())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_page(page, folder, capsys):
    text = page.read_text(encoding="utf-8")
    assert [link for link in re.findall(r"\]\(([^)#:]+)[)#]", text) if not (page.parent / link).exists()] == []
    run_page(text.partition(REFERENCE["MARK"])[0], capsys)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("```sh\npilefe run missing.toml\n```", AssertionError),
        ("```sh\npilefe models linear  # exits with 3\n```", AssertionError),
        ("```sh\nls\n```", AssertionError),
        ("```toml\n[[stage]]\nshear = 1\n```", pf.InputError),
        ("```python\nprint(1)\n```\n\n```text\n2\n```", AssertionError),
        ("```py\n1\n```", AssertionError),
        ("Run:\n\n    pilefe new\n", AssertionError),
    ],
)
def test_a_wrong_block_fails(text, error, folder, capsys):
    with pytest.raises(error):
        run_page(text, capsys)


def test_the_reference_pages_are_current():
    stale = [path.name for path, text in REFERENCE["pages"]() if path.read_text(encoding="utf-8") != text]
    assert not stale, "These pages no longer match the code. To rewrite them, run: python docs/reference.py"


def test_the_reference_leaves_nothing_out():
    keys, commands = ("\n\n".join(REFERENCE[name]()) for name in ("keys", "commands"))
    for kind in (pf.Case, pf.Pile, pf.Layer, pf.Stage, pf.Scour, pf.PointLoad, pf.Restraint, pf.Row):
        assert [key for key, *_ in describe_keys(kind) if f"| `{key}` |" not in keys] == []
    assert "| `tilt` | the unloaded pile's lean, head towards +H | deg | at least -10 and at most 10 | 0 |" in keys
    for name, command in typer.main.get_command(app).commands.items():
        section = commands.split(f"## {name}\n")[1].split("\n## ")[0]
        assert [flag for each in command.params for flag in each.opts if flag[0] == "-" and flag not in section] == []


def test_the_citation_has_this_version():
    assert f"\nversion: {pf.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
