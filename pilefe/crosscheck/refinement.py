"""Halves a method's intervals until its answer is within the tolerance."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.case.case import Case
from pilefe.crosscheck.answer import Answer, answer
from pilefe.crosscheck.grid import Grid, Method, Terms
from pilefe.crosscheck.iteration import buckled, iterate
from pilefe.crosscheck.problem import Problem
from pilefe.crosscheck.unsolved import Unsolved

MAX_INTERVALS = 2**17  # beyond which a solve takes too long
RETRIES = 3  # a coarse grid may collapse under a load that a finer one carries


class Level(NamedTuple):
    grid: Grid
    terms: Terms
    states: Array
    answer: Answer


def solve(case: Case, method: Method, division: tuple[int, int] | None) -> Answer:
    problem = Problem(case)
    try:
        level, error = _refine(problem, method) if division is None else _fixed(problem, method, division)
        if buckled(level.grid, level.terms):
            raise Unsolved("the axial load buckles the pile")
    except Unsolved as reason:
        raise Unsolved(f"There is no answer by {method.name}: {reason}.") from None
    return replace(level.answer, error_estimate=error)


def _fixed(problem: Problem, method: Method, division: tuple[int, int]) -> tuple[Level, float]:
    level = _level(Grid(problem, method, problem.fixed_nodes(division, MAX_INTERVALS // 4)))
    return level, max(2 * _change(level, _finer(level)), _sampling_error(level))  # twice, to hold even at first order


def _refine(problem: Problem, method: Method) -> tuple[Level, float]:
    """Two grids can agree by luck, so the estimate is never less than a quarter of the change before."""
    nodes, level, before, failures = problem.first_nodes(), None, np.inf, 0
    while len(nodes) <= MAX_INTERVALS + 1:
        try:
            coarse, level = level, _finer(level) if level else _level(Grid(problem, method, nodes))
        except Unsolved:
            coarse, level, failures = None, None, failures + 1
            if failures > RETRIES:
                raise
        change = _change(coarse, level) if coarse and level else np.inf
        if level and (error := max(change, before / 4, _sampling_error(level))) <= problem.case.analysis.tolerance:
            return level, error
        nodes, before = _halved(nodes), change
    raise Unsolved(f"it is not within analysis.tolerance at {len(nodes) // 2:,} intervals")


def _level(grid: Grid, guess: Array | None = None) -> Level:
    try:
        with np.errstate(all="ignore"):  # the iteration tests what it gets
            terms, states = iterate(grid, guess, grid.problem.tolerance)
    except np.linalg.LinAlgError:
        raise Unsolved("nothing holds the pile on its grid") from None
    return Level(grid, terms, states, answer(grid, terms, states))


def _finer(level: Level) -> Level:
    grid = level.grid
    guess = np.zeros((2 * len(grid.h), 2, 4))
    guess[..., :2] = np.stack(grid.sample(level.states, np.array([0, 0.5, 0.5, 1])), axis=-1).reshape(-1, 2, 2)
    return _level(Grid(grid.problem, grid.method, _halved(grid.nodes)), guess)


def _halved(nodes: Array) -> Array:
    return np.interp(np.arange(2 * len(nodes) - 1) / 2, np.arange(len(nodes)), nodes)


def _sampling_error(level: Level) -> float:
    """The effect of what lies between the sampled points. Soil that has yielded only near a boundary can
    escape the mid-points of several grids in a row, and those grids then agree."""
    moved = level.grid.solve(level.grid.corrected(level.terms, level.states)) - level.states
    return float(ratio(np.abs(moved).max(axis=(0, 1)), level.answer.scales)[:3].max())


def _change(coarse: Level, fine: Level) -> float:
    """In the profiles of deflection, rotation and moment, the largest moment, H and settlement, by their scales."""
    old, new, shared = coarse.answer, fine.answer, fine.states.reshape(-1, 4, 4)[:, [0, 3]]
    changes = np.abs(shared - coarse.states).max(axis=(0, 1))
    changes[2] = max(changes[2], abs(abs(new.max_moment.value) - abs(old.max_moment.value)))
    changes[3] = abs(new.head.H - old.head.H)
    settlement = ratio(np.abs(fine.grid.settlement[::2] - coarse.grid.settlement).max(), np.abs(new.settlement).max())
    return float(max(ratio(changes, new.scales).max(), settlement))
