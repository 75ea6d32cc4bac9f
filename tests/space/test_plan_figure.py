"""The plan of a spatial group."""

import pytest
from test_space_groups import COARSE, group
from test_space_studies import PIER, command

import pilefe as pf
from pilefe.io.figures.plan import plan_figure


def test_each_pile_has_its_number_and_its_load():
    """By symmetry, each of four like piles takes a quarter of V."""
    result = pf.solve(group({"V": 2000}, positions=pf.Position.grid([2, 2], 2.4), analysis=COARSE))
    texts = [each.get_text() for each in plan_figure(result, "si").axes[0].texts]
    assert texts == ["1", "500", "2", "500", "3", "500", "4", "500"]


@pytest.mark.slow
def test_the_plan_is_written_with_the_results(tmp_path):
    assert command(tmp_path, PIER, "run", "--out", tmp_path / "out").exit_code == 0
    assert (tmp_path / "out/plan.png").read_bytes().startswith(b"\x89PNG")
