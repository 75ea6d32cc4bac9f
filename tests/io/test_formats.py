"""Files that users stored with a release open whole in every later one. Never edit or remake the samples."""

import json
import zipfile
from pathlib import Path

import pytest
from common import case, outcome
from pytest import approx

import pilefe as pf
from pilefe.io import case_file, saved
from pilefe.materials import Linear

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


def test_a_filed_result_stays_as_it_was_when_its_curve_changes(tmp_path, monkeypatch):
    result, depths = pf.solve(case({"H": 100, "steps": 2})), [0.37, 2.9]
    result.save(tmp_path / "a.pilefe")
    summary, profile, between = result.summary(), result.profile_at(step=1), result.profile_at(depths)
    before = profile.moment, profile.soil_reaction, between.moment, between.soil_reaction
    monkeypatch.setattr(Linear, "backbone", lambda self, site: lambda y: 2 * self.k * y)
    filed = pf.read_result(tmp_path / "a.pilefe")
    profile, between = filed.profile_at(step=1), filed.profile_at(depths)
    assert filed.summary() == summary and filed.max_moment == result.max_moment
    assert (profile.moment == before[0]).all() and (profile.soil_reaction == before[1]).all()
    assert between.moment == approx(before[2], rel=1e-3) and between.soil_reaction == approx(before[3], rel=1e-3)
    assert "changed since it was saved" in filed.warnings[-1]
    with pytest.raises(pf.InputError, match="Solve it again"):
        filed.head_stiffness()
