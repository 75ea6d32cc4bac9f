"""Kinds of fault that the random benchmark has found."""

import numpy as np
import pytest
from common import case, outcome
from pytest import approx
from random_piles import elastic, inelastic

import pilefe as pf
from pilefe.crosscheck import finite_differences
from pilefe.materials import APISand, LiquefiedSand


@pytest.mark.parametrize("seed", [2, 31])
def test_yielding_piles_agree_with_a_finer_mesh_and_more_steps(seed):
    [check] = inelastic.examine(seed)
    assert check.status == "converged" and check.error <= check.estimate <= 1e-3


@pytest.mark.parametrize("y", [0.01, 0.02, 0.03])
def test_a_peak_that_is_alike_both_ways_is_no_error_of_the_mesh(y):
    """The soil has no memory, so the last H is that of one push, which finite differences check."""
    sand = APISand(phi=34, k=20_000)
    result = pf.solve(case(*pf.cycles(2, deflection=(y, -y)), embedment=10, lateral=sand))
    once = finite_differences(case({"H": result.head.H}, embedment=10, lateral=sand))
    assert once.head.deflection == approx(y, rel=1e-3) and result.error_estimate < 1e-3 and result.elements < 100


def test_meshes_do_not_agree_by_luck_where_the_reaction_all_but_jumps():
    """Weak rock is at its strength on both sides of the point that the pile turns about."""
    pile = elastic.draw(5271)
    result = pf.solve(pile.replace(stages=[pile.stages[0], pf.Stage(H=349_188)]))
    assert result.head.deflection == approx(0.70249, rel=3e-4)  # by crosscheck.state_space, to its 2e-4


@pytest.mark.parametrize("seed", [419, 40199])
def test_meshes_do_not_share_an_error_where_moving_soil_reverses_its_reaction(seed):
    """With cells that were only halved, three meshes agreed and were all 0.12 % from one that is four times finer."""
    [check] = inelastic.examine(seed)
    assert check.status == "converged" and check.error < 3e-4


def test_cracked_concrete_in_moving_soil_depends_on_the_steps():
    """Nothing yields, but sections unload as the moments shift. In the solver's own few steps it was 0.7 % out."""
    [check] = inelastic.examine(80173)
    assert check.error <= check.estimate <= 1e-3


@pytest.mark.slow
def test_the_error_of_the_steps_is_found_on_the_last_mesh():
    """On the first mesh the solver chooses more steps, which would hide an error of 0.12 %."""
    [check] = inelastic.examine(50118)
    assert check.error <= check.estimate


@pytest.mark.parametrize(("lateral", "warns"), [(LiquefiedSand(), True), (APISand(phi=30, k=5000), False)])
def test_buckling_in_soil_that_starts_with_no_stiffness_says_so(lateral, warns):
    pile = case({"V": 1e6}, embedment=11, diameter=0.6, lateral=lateral)
    for result in outcome(pile), pf.buckling(pile.replace(stages=[{"V": 0}])).result:
        assert any("starts with no stiffness" in text for text in result.warnings) == warns


@pytest.mark.parametrize("seed", [61000, 61077, 61259, 60722, 60335])
def test_the_minimum_stiffness_gives_no_buckling_load(seed):
    """Only liquefied sand holds these piles and groups. Its slope at rest is zero, and so is their buckling load."""
    result = outcome(inelastic.draw(seed)[1])
    assert result.status == "limit" and result.head.V == 0
    assert "at most V = 0 kN: it buckles under V" in result.message
    assert not any("estimated error" in text for text in result.warnings)


def test_a_pile_in_soil_that_starts_with_no_stiffness_keeps_the_buckling_load_of_its_supports():
    pile = case({"V": 1e6}, embedment=11, diameter=0.6, EI=1e5, tip="fixed", lateral=LiquefiedSand())
    carried = outcome(pile).head.V
    assert carried == approx(np.pi**2 * 1e5 / (2 * 11) ** 2, rel=1e-3)  # Euler's cantilever


def test_a_limit_in_softening_soil_says_that_it_may_be_only_the_first_peak():
    pile = elastic.draw(4072)
    limit = outcome(pile.replace(stages=[pf.Stage(H=500)]))
    assert limit.status == "limit" and "That is the first peak" in limit.message
    assert pf.solve(pile).head.H > 10 * limit.head.H


def test_a_group_that_is_back_at_rest_goes_on_through_round_off():
    """Its springs stay on their straight start, so H follows the deflection in proportion, cycle after cycle."""
    result = pf.solve(inelastic.draw(28)[1])
    first = result.path.H[result.path.stage == 2][-1]
    assert approx(first, rel=1e-6) == result.head.H


@pytest.mark.slow
@pytest.mark.parametrize("seed", [84271, 83588])
def test_springs_that_reverse_just_after_the_head_are_not_missed(seed):
    """One step of deflection took off nearly all the load, so 10 and 40 steps agreed and were both wrong."""
    [check] = inelastic.examine(seed)
    assert check.status == "converged" and check.error <= check.estimate <= 1e-3


@pytest.mark.slow
def test_an_answer_that_would_fail_gets_one_more_mesh():
    [check] = inelastic.examine(84882)
    assert check.status == "converged" and check.error <= check.estimate
