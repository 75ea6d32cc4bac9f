"""Solves a case for trial values of its parameters, all on one mesh, so that differences are smooth."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from pilefe.analysis.adaptation import refine
from pilefe.analysis.run import Run
from pilefe.analysis.solve import AnyResult, foundation_of, result_of
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.errors import InputError
from pilefe.inputs import Quantity
from pilefe.study.fit.observations import Observations
from pilefe.study.held_mesh import on_mesh_of, run_of
from pilefe.study.keys import locate, present_values, vary

STEP = 1e-3  # of a value, for central differences
MOVES, FACTORS = 12, (1.25, 0.8, 2, 0.5)  # on one value at a time, to find a start that carries the loads
LEAST_GAIN = 1e-3  # of a stage: a move that gains less does not help
NOTHING = 1e-6  # a smaller relative change of the readings, per relative change of a value, is round-off


class Trials:
    """`x` holds the values over the sizes of those at the start."""

    def __init__(self, case: Case | Group, keys: Sequence[str], observed: Observations) -> None:
        self.case, self.keys, self.observed = observed.as_tested(case), keys, observed
        kept = len(self.case.stages) - len(observed.loads)
        self.quantities, start = _parameters(case, keys, kept)
        self.size, self.start = np.abs(start), np.sign(start)
        self.low, self.high = np.array([_bounds(each) for each in self.quantities]).T / self.size
        self.remesh(self.start)

    def values(self, x: Array) -> dict[str, float]:
        return dict(zip(self.keys, (x * self.size).tolist(), strict=True))

    def remesh(self, x: Array) -> AnyResult:
        """Solve as `pf.solve` does, and hold that mesh from now on."""
        run, error = refine(foundation_of(vary(self.case, self.values(x))), run_of)
        self._held = run.model
        self.on_this_mesh = self._readings(run)
        return result_of(run, error)

    def predict(self, x: Array) -> Array:
        """NaN where the case is invalid or overloaded: the search then steps back, and no penalty biases it."""
        try:
            return self._readings(self._solve(x))
        except InputError:
            return np.full(len(self.observed.values), np.nan)

    def slopes(self, x: Array) -> Array:
        """(readings, parameters). One-sided beside a bound or an overload."""
        slopes, sizes = [], self.observed.sizes
        for step in np.diag(self.steps(x)):
            ahead, behind, width = self.predict(x + step), self.predict(x - step), 2 * step.sum()
            if np.isnan(ahead - behind).any():
                here, width = self.predict(x), width / 2
                ahead, behind = (np.where(np.isnan(side), here, side) for side in (ahead, behind))
            matters = np.abs((ahead - behind) / sizes).max() > NOTHING * STEP * np.abs(ahead / sizes).max()
            slopes.append((ahead - behind) / width * matters)
        return np.array(slopes).T

    def steps(self, x: Array) -> Array:
        return STEP * np.maximum(np.abs(x), 0.01)

    def carrying(self) -> Array:
        """The start; or, if that is overloaded, the first values that are not, by changing whichever helps most."""
        x, carried = self.start, self._stages_carried(self.start)
        for _ in range(MOVES):
            if carried == np.inf:
                return x
            moves = [x * factor**axis for axis, factor in product(np.eye(len(x)), FACTORS)]
            carried_by_move = [self._stages_carried(move) for move in moves]
            if max(carried_by_move) < carried + LEAST_GAIN:
                break
            x, carried = moves[int(np.argmax(carried_by_move))], max(carried_by_move)
        if carried == np.inf:
            return x
        remedy = "Start from stronger values, fit a strength too, or check the loads and their unit."
        raise InputError(
            f"No values were found that carry the test's loads. {remedy} {self.remesh(self.start).message}"
        )

    def _stages_carried(self, x: Array) -> float:
        """How many stages are carried, and infinity if all."""
        try:
            solution = self._solve(x).solution
        except InputError:
            return -1.0
        return np.inf if solution.reached[0] else float(solution.final.stage[0] + solution.final.progress[0])

    def _readings(self, run: Run) -> Array:
        return self.observed.read(run) * (1 if run.solution.reached[0] else np.nan)

    def _solve(self, x: Array) -> Run:
        return run_of(on_mesh_of(self._held, foundation_of(vary(self.case, self.values(x)))))


def _bounds(quantity: Quantity) -> tuple[float, float]:
    low = next(bound for bound in (quantity.above, quantity.at_least, -np.inf) if bound is not None)
    return low, next(bound for bound in (quantity.below, quantity.at_most, np.inf) if bound is not None)


def _parameters(case: Case | Group, keys: Sequence[str], stages: int) -> tuple[list[Quantity], Array]:
    values, found = present_values(case, keys), [locate(case, key) for key in keys]
    for key, (steps, _, value) in zip(keys, found, strict=True):
        if not value:
            raise InputError("A fit starts from the case's value. Give one of the expected size, and not 0.", key)
        if steps[0] == "stages" and int(steps[1]) >= stages:
            raise InputError("The measured H replace this stage, so it cannot be fitted. Remove this key.", key)
    return [quantity for _, quantity, _ in found], np.array(values, dtype=float)
