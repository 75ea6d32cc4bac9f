"""A folder holds the old set of files or the new one, whatever stops the writing."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import openpyxl
import pytest
from common import outcome, rigid

import pilefe as pf
from pilefe.io.folder import writing_into
from pilefe.io.writers import pile as writer


def write(folder, names, text):
    with writing_into(folder, "results") as draft:
        for name in names:
            (draft / name).parent.mkdir(exist_ok=True)
            (draft / name).write_text(text)


def contents(folder):
    return {path: path.is_file() and path.read_text() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("call", "locked", "number", "words"),
    [
        ("replace", "results.xlsx", errno.EACCES, r"results\.xlsx: .*close the file"),
        ("unlink", "stale.png", errno.EACCES, r"stale\.png: .*close the file"),
        ("replace", "summary.json", errno.ENOSPC, "make room"),
    ],
)
def test_a_locked_file_or_a_full_disk_leaves_the_old_set(tmp_path, monkeypatch, call, locked, number, words):
    write(tmp_path, ["path.csv", "results.xlsx", "stale.png", "summary.json"], "old")
    before, real = contents(tmp_path), getattr(Path, call)

    def refusing(*paths, **options):
        if paths[-1] == tmp_path / locked:
            raise OSError(number, os.strerror(number))
        return real(*paths, **options)

    monkeypatch.setattr(Path, call, refusing)
    with pytest.raises(pf.InputError, match=words):
        write(tmp_path, ["frames/1.vtu", "path.csv", "results.xlsx", "summary.json"], "new")
    assert contents(tmp_path) == before


def test_every_file_of_a_run_that_did_not_converge_shows_it(tmp_path, monkeypatch):
    titles, mark = [], "NOT CONVERGED: limit"
    monkeypatch.setattr(writer, "save", lambda sheet, path: (titles.append(sheet.get_suptitle()), path.touch()))
    pf.write_results(outcome(rigid({"H": 200})), tmp_path)
    assert len(titles) == 4 and all("limit" in title.lower() for title in titles)
    for name in ("path.csv", "profile.csv", "profiles.csv"):
        assert mark in (tmp_path / name).read_text() and np.loadtxt(tmp_path / name, delimiter=",", skiprows=1).size
    assert all(mark in path.read_text() for path in [tmp_path / "pile.pvd", *tmp_path.glob("frames/*")])
    assert mark in meshio.read(max(tmp_path.glob("frames/*-line-*"))).field_data
    assert mark in str(next(openpyxl.load_workbook(tmp_path / "results.xlsx")["profile"].values))


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process without a signal")
def test_termination_leaves_no_draft(tmp_path):
    write(tmp_path, ["path.csv"], "old")
    before = contents(tmp_path)
    script = """
import pathlib, signal, sys
from pilefe.io.folder import writing_into
with writing_into(pathlib.Path(sys.argv[1]), "results") as draft:
    (draft / "path.csv").write_text("new")
    signal.raise_signal(signal.SIGTERM)
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True)
    assert (done.returncode, done.stderr, contents(tmp_path)) == (128 + signal.SIGTERM, b"", before)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")
def test_a_full_standard_output():
    with open("/dev/full", "w") as full:
        done = subprocess.run([sys.executable, "-m", "pilefe", "--version"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and done.stderr.startswith(b"Error: ") and done.stderr.count(b"\n") == 1
