"""Files that users stored with a release open whole in every later one. Never edit or remake the samples."""

import json
import zipfile
from pathlib import Path

import pytest
from common import outcome
from pytest import approx

import pilefe as pf
from pilefe.io import case_file, saved

DATA = Path(__file__).parents[1] / "data"


def assert_holds(found, stored, within):
    """Whatever was stored is still there. Later releases may add to it."""
    if isinstance(stored, dict):
        for key in stored.keys() - {"balance"}:
            assert_holds(found[key], stored[key], within)
    elif isinstance(stored, list):
        for pair in zip(found, stored, strict=True):
            assert_holds(*pair, within)
    else:
        assert found == (approx(stored, rel=within, abs=1e-9) if isinstance(stored, float) else stored)


def test_there_are_samples_of_every_format():
    for suffix, newest in (("toml", case_file.FORMAT), ("pilefe", saved.VERSION)):
        assert all(any(DATA.glob(f"format-{number}/*.{suffix}")) for number in range(1, newest + 1))


@pytest.mark.parametrize("path", sorted(DATA.glob("format-*/*.pilefe")), ids=lambda path: str(path.relative_to(DATA)))
def test_a_stored_result_opens_whole(path):
    """Its figures are worked out again from its steps and states, and must be those that its writer recorded."""
    with zipfile.ZipFile(path) as archive:
        stored = json.loads(archive.read("result.json"))
    result = pf.read_result(path)
    assert_holds(result.summary(), stored["summary"], 1e-6)
    assert max(result.balance.force, result.balance.moment) < 1e-5
    assert result.case == pf.read_case(path.with_suffix(".toml"))


def test_a_stored_case_gives_its_answer():
    """By benchmarks/collocation."""
    result = outcome(pf.read_case(DATA / "format-1" / "layered.toml"))
    assert (result.head.deflection, result.max_moment.value) == approx((0.0467861, 2500.05), rel=1e-3)


def test_a_stored_group_opens():
    group = pf.read_case(DATA / "format-1" / "group.toml")
    assert [(row.x, row.piles, row.batter) for row in group.rows] == [(-1.8, 4, -11.3), (0, 4, 0), (1.8, 4, 11.3)]
