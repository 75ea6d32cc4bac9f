"""The script that makes the reference values again."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SCRIPT = ROOT / "benchmarks" / "collocation"


def test_it_gives_the_tube_s_values_and_loads_nothing_of_pilefe():
    done = subprocess.run([sys.executable, "-X", "importtime", SCRIPT, "tube"], capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.count("agrees") == 2
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "scipy" in imported and not imported & {"pilefe", "materials", "elements"}
    assert not any(re.search(r"(from|import) pilefe", path.read_text("utf-8")) for path in SCRIPT.glob("*.py"))


def test_it_quotes_the_tests_own_values_and_fails_on_a_wrong_digit(monkeypatch, capsys):
    monkeypatch.syspath_prepend(SCRIPT)
    script = runpy.run_path(str(SCRIPT / "__main__.py"))
    texts = [path.read_text("utf-8") for folder in ("tests", "examples") for path in (ROOT / folder).rglob("*.py")]
    used = set(re.findall(r"\d+(?:\.\d+)?", " ".join(texts).replace("_", "")))
    assert {figure for _, quoted in script["CASES"].values() for figure in quoted} <= used
    monkeypatch.setitem(script["CASES"], "wrong", (lambda: [1.236], ["1.23"]))
    assert script["main"](["wrong"]) == 1 and "DIFFERS" in capsys.readouterr().out
