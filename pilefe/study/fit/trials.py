"""Solves a case for trial values of its parameters, all on one mesh, so that differences are smooth."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from pilefe.analysis.adaptation import refine
from pilefe.analysis.run import Run
from pilefe.analysis.solve import AnyResult, foundation_of, result_of
from pilefe.arrays import Array, columns, interpolate, join, pick
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.mesh import Mesh, Mesher, cut
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError, Interrupted
from pilefe.inputs import Quantity
from pilefe.study.fit.measurements import Measured, as_tested, readings_of
from pilefe.study.keys import locate, vary

STEP = 1e-3  # of a value, for central differences
NOTHING = 1e-6  # a smaller relative change of the readings, per relative change of a value, is round-off


class Trials:
    """`x` holds the values over the sizes of those at the start."""

    def __init__(self, case: Case | Group, keys: Sequence[str], measured: Measured) -> None:
        self.case, self.keys, self.measured = as_tested(measured, case), keys, measured
        kept = len(self.case.stages) - len(measured.at) * (measured.against == "H")
        self.quantities, start = _parameters(case, keys, kept)
        self.size, self.start = np.abs(start), np.sign(start)
        self.low, self.high = np.array([_bounds(each) for each in self.quantities]).T / self.size
        self.remesh(self.start)

    def values(self, x: Array) -> dict[str, float]:
        return dict(zip(self.keys, (x * self.size).tolist(), strict=True))

    def remesh(self, x: Array) -> AnyResult:
        """Solve as `pf.solve` does, and hold that mesh from now on."""
        run, error = refine(foundation_of(vary(self.case, self.values(x))), _run)
        self._piles, self._rows = run.model.piles, run.model.foundation.rows
        self.on_this_mesh = self._readings(run)
        return result_of(run, error)

    def predict(self, x: Array) -> Array:
        """NaN where the case is invalid or overloaded: the search then steps back, and no penalty biases it."""
        try:
            return self._readings(self._solve(x))
        except InputError:
            return np.nan * self.measured.values

    def slopes(self, x: Array) -> Array:
        """(readings, parameters). One-sided beside a bound or an overload."""
        slopes = []
        for step in np.diag(self.steps(x)):
            ahead, behind, width = self.predict(x + step), self.predict(x - step), 2 * step.sum()
            if np.isnan(ahead - behind).any():
                here, width = self.predict(x), width / 2
                ahead, behind = (np.where(np.isnan(side), here, side) for side in (ahead, behind))
            matters = np.abs(ahead - behind).max() > NOTHING * STEP * np.abs(ahead).max()
            slopes.append((ahead - behind) / width * matters)
        return np.array(slopes).T

    def steps(self, x: Array) -> Array:
        return STEP * np.maximum(np.abs(x), 0.01)

    def carrying(self) -> Array:
        """The start; or, if that is overloaded, the first values that are not, by changing whichever helps most."""
        x, reach = self.start, self._reach(self.start)
        for _ in range(12):
            if reach == np.inf:
                return x
            moves = [x * factor**axis for axis, factor in product(np.eye(len(x)), (1.25, 0.8, 2, 0.5))]
            reaches = [self._reach(move) for move in moves]
            if max(reaches) < reach + 1e-3:
                break
            x, reach = moves[int(np.argmax(reaches))], max(reaches)
        if reach == np.inf:
            return x
        remedy = "Start from stronger values, fit a strength too, or check the loads and their unit."
        raise InputError(
            f"No values were found that carry the test's loads. {remedy} {self.remesh(self.start).message}"
        )

    def _reach(self, x: Array) -> float:
        """How many stages are carried, and infinity if all."""
        try:
            solution = self._solve(x).solution
        except InputError:
            return -1.0
        return np.inf if solution.reached[0] else float(solution.final.stage[0] + solution.final.progress[0])

    def _readings(self, run: Run) -> Array:
        return readings_of(self.measured, run) * (1 if run.solution.reached[0] else np.nan)

    def _solve(self, x: Array) -> Run:
        foundation = foundation_of(vary(self.case, self.values(x)))
        if foundation.rows != self._rows:
            raise InputError("The rows have changed their make-up.")
        pairs = zip(self._piles, foundation.meshers, strict=True)
        return _run(foundation.discretise([_stretched(pile, mesher) for pile, mesher in pairs]))


def _run(model: FoundationModel) -> Run:
    run = Run(model)
    if run.interrupted:
        raise Interrupted(result_of(run))
    return run


def _stretched(pile: PileModel, mesher: Mesher) -> Mesh:
    """The pile's mesh for another mesher. Where the geometry is fitted, it stretches with that."""
    (nodes, edges), (old, new) = pile.mesh, np.broadcast_arrays(_anchors(pile.mesher), _anchors(mesher))
    if not np.array_equal(old, new):
        order = old.argsort(axis=1)
        old, new = pick(old, order), pick(new, order)
        if ((np.diff(new) <= 0) & (np.diff(old) > 0)).any():
            raise InputError("The pile's parts have changed their order.")
        nodes, edges = interpolate(nodes, old, new), interpolate(edges, old, new)
    return cut(nodes, edges, mesher.cuts)


def _anchors(mesher: Mesher) -> Array:
    """The depths that must keep their nodes."""
    return join(
        mesher.shaft.head, mesher.shaft.tip, columns([prop.depth for prop in mesher.case.props]), mesher.shaft.joints
    )


def _bounds(quantity: Quantity) -> tuple[float, float]:
    low = next(bound for bound in (quantity.above, quantity.at_least, -np.inf) if bound is not None)
    return low, next(bound for bound in (quantity.below, quantity.at_most, np.inf) if bound is not None)


def _parameters(case: Case | Group, keys: Sequence[str], stages: int) -> tuple[list[Quantity], Array]:
    found = [locate(case, key) for key in keys]
    for at, (key, (steps, _, value)) in enumerate(zip(keys, found, strict=True)):
        if isinstance(value, tuple):
            raise InputError(f"This is a pair. Name {key}.top, {key}.bottom or both.", key)
        if not value:
            raise InputError("A fit starts from the case's value. Give one of the expected size, and not 0.", key)
        if steps[0] == "stages" and int(steps[1]) >= stages:
            raise InputError("The measured H replace this stage, so it cannot be fitted. Remove this key.", key)
        for other, (earlier, _, _) in zip(keys[:at], found, strict=False):
            if all(a == b for a, b in zip(steps, earlier, strict=False)):
                raise InputError(f"{other} already names this number. Give it once.", key)
    return [quantity for _, quantity, _ in found], np.array([value for _, _, value in found], dtype=float)
