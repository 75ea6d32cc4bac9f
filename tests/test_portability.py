"""What Windows and small containers lack: links, UTF-8 output and pgrep."""

import ast
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import loky.backend.utils
import pytest
from common import BETA, K, case

import pilefe as pf

ROOT = Path(__file__).parents[1]


def test_every_package_is_installed():
    """A folder that pyproject.toml does not list works in a clone, and is missing from an installed copy."""
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    files = [path for top in ("pilefe", "elements", "materials") for path in (ROOT / top).rglob("*.py")]
    folders = {".".join(path.parent.relative_to(ROOT).parts) for path in files}
    assert set(listed) == {name if name.startswith("pilefe") else f"pilefe.{name}" for name in folders}


def test_a_clone_without_links_and_with_output_in_cp1252(tmp_path):
    for name in ("pilefe", "elements", "materials"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("elements", "materials"))
    for name in ("elements", "materials"):  # as Git writes a link where it can make none
        (tmp_path / "pilefe" / name).write_text(f"../{name}")
    # -S keeps an installed pilefe from lending its folders.
    env = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": sysconfig.get_path("purelib")}
    command = [sys.executable, "-S", "-m", "pilefe", "run", ROOT / "examples" / "overloaded_short_pile.toml"]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True)
    assert (done.returncode, done.stderr) == (3, b"") and b"LIMIT" in done.stdout


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_examples_print_only_what_cp1252_has(path):
    """What they print is in a call of print, or in the rows that a function returns."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Return) or (isinstance(node, ast.Call) and ast.unparse(node.func) == "print"):
            text = ast.unparse(node)
            assert text.encode("cp1252", "replace").decode("cp1252") == text


def test_workers_with_no_pgrep_or_psutil(monkeypatch, tmp_path):
    monkeypatch.setattr(loky.backend.utils, "psutil", None)
    monkeypatch.setenv("PATH", str(tmp_path))
    loads = [10.0 + row for row in range(101)]  # two chunks
    table = pf.sweep(case({"H": 1}), {"stage.1.H": loads}, workers=2, progress=False)
    assert table["head.deflection"] == pytest.approx([2 * H * BETA / K for H in loads], rel=1e-3)  # Hetényi
