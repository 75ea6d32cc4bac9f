"""Files that users stored with a release open whole in every later one. Never edit or remake the samples."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from common import BETA, EI, K, case, outcome
from pytest import approx

import pilefe as pf
from pilefe.io import case_file, saved
from pilefe.materials import Linear

DATA = Path(__file__).parents[1] / "data"
RESULTS = {path.relative_to(DATA).as_posix(): path for path in sorted(DATA.glob("format-*/*.pilefe"))}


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


@pytest.mark.parametrize("path", RESULTS.values(), ids=RESULTS)
def test_a_stored_result_opens_whole(path):
    """It has the figures that its writer recorded, and today's elements can still read its states."""
    with zipfile.ZipFile(path) as archive:
        stored = json.loads(archive.read("result.json"))
    result = pf.read_result(path)
    assert_holds(result.summary(), stored["summary"], 1e-6)
    assert max(result.balance.force, result.balance.moment) < 1e-5
    assert result.case == pf.read_case(path.with_suffix(".toml"))
    assert result.warnings == stored["summary"]["warnings"]
    rows = len(result.case.positions or result.case.rows) if isinstance(result, pf.GroupResult) else 0
    for step in result.kept_steps[:: max(len(result.kept_steps) // 3, 1)]:
        profiles = [result.profile(row + 1, depth=[1.3, 2.9], step=step) for row in range(rows)]
        for profile in profiles or [result.profile_at([1.3, 2.9], step=step)]:
            assert np.isfinite([profile.deflection, profile.moment, profile.shear, profile.soil_reaction]).all()
    assert result.time_histories or np.isfinite(result.head_stiffness()[0, 0])


@pytest.mark.parametrize(("name", "stages"), [("shaken-pile", [1, 2]), ("shaken-group", [1])])
def test_a_stored_motion_has_its_histories(name, stages):
    """The extremes were stored apart from the tables."""
    result = pf.read_result(DATA / "format-2" / f"{name}.pilefe")
    assert [each.stage for each in result.time_histories] == stages
    moved = [np.hypot(each.deflection, getattr(each, "deflection_y", 0)).max() for each in result.time_histories]
    assert max(moved) == approx(result.extremes.deflection)
    for each in result.time_histories:
        assert np.abs(each.at(1.3, 1).moment).max() > 0 and np.abs(each.envelope(1).moment).max() > 0
        assert each.energy.input[-1] > 0


@pytest.mark.slow
@pytest.mark.parametrize("path", RESULTS.values(), ids=RESULTS)
def test_a_stored_result_is_written_out_and_saved_again(path, tmp_path):
    pf.write_results(result := pf.read_result(path), tmp_path)
    assert (tmp_path / "report.html").exists()
    assert pf.read_result(tmp_path / "result.pilefe").summary() == result.summary()


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(DATA.glob("format-2/*.pilefe")), ids=lambda path: path.stem)
def test_a_stored_case_still_means_what_it_did(path):
    """Each of the two answers may be out by its estimated error."""
    stored, solved = pf.read_result(path), pf.solve(pf.read_case(path.with_suffix(".toml")))
    within = max(stored.error_estimate + solved.error_estimate, 1e-3) * np.abs(stored.path.deflection).max()
    assert solved.head.deflection == approx(stored.head.deflection, abs=within)


def test_stored_load_cases_keep_their_own_scour_and_limits():
    """By Hetényi's long beam, with the scoured metre as a cantilever above it."""
    found = pf.solve_load_cases(pf.read_case(DATA / "format-2" / "load-cases.toml")).results
    service, flood = 200 * BETA / K, 200 * BETA / K * (1 + 2 * BETA + 2 * BETA**2) + 100 / (3 * EI)
    used = [found[name].checks[0].utilisation for name in ("Service", "Flood")]
    assert used == approx([service / 0.02, flood / 0.05], rel=1e-3)


def test_a_stored_ring_opens():
    positions = pf.read_case(DATA / "format-2" / "ring.toml").positions
    assert [complex(each.x, each.y) for each in positions] == approx([3, 3j, -3, -3j])
    assert [np.exp(1j * np.radians(each.azimuth)) for each in positions] == approx([1, 1j, -1, -1j])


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
