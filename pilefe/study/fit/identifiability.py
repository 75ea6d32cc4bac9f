"""What the data say about each parameter at the end of a search, and what they cannot say."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from pilefe.arrays import Array
from pilefe.study.fit.trials import Trials

SINGULAR = 1e-4  # effects that agree this closely are the same, as far as differences can tell
ALIKE = 0.99  # a correlation


class Evidence:
    """The least-squares problem, made linear about `x`."""

    def __init__(self, trials: Trials, x: Array, spread: Array, confidence: float) -> None:
        from scipy.special import stdtrit

        self.trials, self.x, self.spread, self.keys = trials, x, spread, np.array(trials.keys)
        self.predicted = trials.predict(x)
        self.misfit = (self.predicted - trials.measured.values) / spread
        self.slopes = trials.slopes(x) / spread[:, None]
        self.idle = ~self.slopes.any(axis=0)
        lengths = np.where(self.idle, 1, np.linalg.norm(self.slopes, axis=0))
        _, sizes, axes = np.linalg.svd(self.slopes / lengths, full_matrices=False)
        seen = sizes > SINGULAR
        self.tied = (np.linalg.norm(axes[~seen], axis=0) > 0.01) & ~self.idle
        freedom = len(spread) - seen.sum()
        self.scatter = float(np.linalg.norm(self.misfit) / np.sqrt(freedom))
        root = axes[seen] / sizes[seen, None] / lengths
        self.covariance = root.T @ root  # per unit of the noise's variance
        self.deviation = np.sqrt(np.diag(self.covariance))
        self.margin = stdtrit(freedom, (1 + confidence) / 2) * self.scatter
        downhill, near = -self.slopes.T @ self.misfit, trials.steps(x)
        self.on_bound = ((x - trials.low < near) & (downhill < 0)) | ((trials.high - x < near) & (downhill > 0))
        self.known = ~(self.idle | self.tied | self.on_bound)

    @property
    def at_minimum(self) -> bool:
        """Whether a further step would be lost in the noise. A search also stops where every step is refused."""
        gain = np.linalg.norm(self._explained(self.misfit, ~self.on_bound))
        return bool(gain <= 0.2 * self.scatter + 1e-5 * np.linalg.norm(self.predicted / self.spread))

    def interval(self, at: int) -> tuple[float, float] | None:
        ends = self.x[at] + self.margin * self.deviation[at] * np.array([-1, 1])
        low, high = self.trials.size[at] * ends.clip(self.trials.low[at], self.trials.high[at])
        return (float(low), float(high)) if self.known[at] else None

    def of_parameters(self) -> Iterator[str]:
        for key in self.keys[self.idle]:
            yield f"{key} has no effect on these readings near this value, so the value means nothing."
        if self.tied.any():
            names = " and ".join(self.keys[self.tied])
            yield f"The data cannot tell {names} apart: other values fit equally well. Hold one, or add other data."
        for key in self.keys[self.on_bound]:
            yield f"{key} ended on a bound of its range, so it has no interval. Suspect the model or the data."
        for a, b in combinations(np.flatnonzero(self.known), 2):
            if abs(correlation := self.covariance[a, b] / self.deviation[a] / self.deviation[b]) > ALIKE:
                yield (
                    f"The data can hardly tell {self.keys[a]} and {self.keys[b]} apart (correlation {correlation:.3f})."
                    " Use their values only together."
                )
        vague = self.known & (self.margin * self.deviation > np.abs(self.x))
        for key in self.keys[vague]:
            yield f"The data hardly determine {key}: its uncertainty is larger than its value."
        if rough := [self.keys[at] for at in np.flatnonzero(self.known & ~vague) if not self._is_linear(int(at))]:
            yield f"The response bends or meets a limit within these intervals, so they are rough: {', '.join(rough)}."

    def of_misfit(self, mesh_error: float) -> Iterator[str]:
        if mesh_error * np.linalg.norm(self.predicted / self.spread) > self.scatter:
            yield "The mesh's error matters beside so little scatter, and the intervals omit it. Refine the analysis."
            return
        measured = self.trials.measured
        misfit = self.misfit[np.argsort(measured.at)] if measured.against == "depth" else self.misfit
        # Von Neumann's ratio is 2 ± 2/√n for independent errors.
        if np.sum(np.diff(misfit) ** 2) < (2 - 4 / np.sqrt(len(misfit))) * np.sum(misfit**2):
            yield "The misfit follows a trend, so the model misses something and the intervals are too narrow."

    def _is_linear(self, at: int) -> bool:
        """Whether the readings change as foreseen at both ends of an interval, once the others have adjusted."""
        step, others = self.margin * self.covariance[at] / self.deviation[at], np.arange(len(self.x)) != at
        if self.margin < 1e-4:  # too narrow to bend
            return True
        for end in (self.x - step, self.x + step):
            change = (self.trials.predict(end) - self.predicted) / self.spread
            if np.isnan(change).any():
                return False
            if not 0.7 < np.linalg.norm(change - self._explained(change, others)) / self.margin < 1.4:
                return False
        return True

    def _explained(self, change: Array, by: Array) -> Array:
        slopes = self.slopes[:, by & ~self.idle]
        slopes = slopes / np.linalg.norm(slopes, axis=0)
        return slopes @ np.linalg.lstsq(slopes, change, rcond=SINGULAR)[0]
