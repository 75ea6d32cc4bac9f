"""What the data say about each parameter at the end of a search, and what they cannot say."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.study.fit.trials import Trials

SINGULAR = 1e-4  # effects that agree this closely are the same, as far as differences can tell
MAX_CORRELATION = 0.99  # of two parameters, beyond which only their combination is known
NEGLIGIBLE_STEP = 0.2  # standard errors that a further step may still gain at a minimum
LINEAR = 0.7, 1.4  # the true change at an interval's end over the foreseen one, within which the interval holds


class Identifiability:
    """The least-squares problem, made linear about `x`. Each series' noise, in `scatters`, is over its `spread`."""

    def __init__(self, trials: Trials, x: Array, spread: Array, noisiness: Array, confidence: float = 0.95) -> None:
        from scipy.special import stdtrit

        observed = trials.observed
        self.trials, self.x, self.spread, self.keys = trials, x, spread, np.array(trials.keys)
        self.predicted = trials.predict(x)
        self.misfit = (self.predicted - observed.values) / spread
        self.jacobian = trials.slopes(x) / spread[:, None]
        self.no_effect = ~self.jacobian.any(axis=0)
        lengths = np.where(self.no_effect, 1, np.linalg.norm(self.jacobian, axis=0))
        patterns, sizes, axes = np.linalg.svd(self.jacobian / lengths, full_matrices=False)
        seen = sizes > SINGULAR
        self.confounded = (np.linalg.norm(axes[~seen], axis=0) > 0.01) & ~self.no_effect
        leverage = np.sum(patterns[:, seen] ** 2, axis=1)
        freedom, squares = (
            np.array([each[part].sum() for part in observed.parts]) for each in (1 - leverage, self.misfit**2)
        )
        given = observed.given_noise / noisiness
        self.scatters = np.where(np.isnan(given), np.sqrt(ratio(squares, np.maximum(freedom, 0))), given)
        self.scatter = float(np.sqrt(np.mean(observed.by_reading(self.scatters) ** 2)))
        root = axes[seen] / sizes[seen, None] / lengths
        self.covariance = root.T @ root  # per unit of the noise's variance
        self.deviation = np.sqrt(np.diag(self.covariance))
        # Each series adds to a parameter's variance. Their freedoms combine as in Satterthwaite (1946).
        effects = (patterns[:, seen] @ root * observed.by_reading(self.scatters)[:, None]) ** 2
        variances = np.array([effects[part].sum(axis=0) for part in observed.parts])
        shares, uncertain = ratio(variances, variances.sum(axis=0)), np.isnan(given)
        combined = 1 / np.maximum(1 / freedom[uncertain] @ shares[uncertain] ** 2, 1e-9)
        # Weights that are themselves estimated add to it too (Meier, 1953).
        variance = variances.sum(axis=0) * (1 + 4 / freedom[uncertain] @ (shares * (1 - shares))[uncertain])
        self.margin = stdtrit(combined, (1 + confidence) / 2) * ratio(np.sqrt(variance), self.deviation)
        downhill, near = -self.jacobian.T @ self.misfit, trials.steps(x)
        self.on_bound = ((x - trials.low < near) & (downhill < 0)) | ((trials.high - x < near) & (downhill > 0))
        self.known = ~(self.no_effect | self.confounded | self.on_bound)

    @property
    def at_minimum(self) -> bool:
        """Whether a further step would be lost in the noise. A search also stops where every step is refused."""
        gain = np.linalg.norm(self._explained(self.misfit, ~self.on_bound))
        return bool(gain <= NEGLIGIBLE_STEP * self.scatter + 1e-5 * np.linalg.norm(self.predicted / self.spread))

    def interval(self, at: int) -> tuple[float, float] | None:
        ends = self.x[at] + self.margin[at] * self.deviation[at] * np.array([-1, 1])
        low, high = self.trials.size[at] * ends.clip(self.trials.low[at], self.trials.high[at])
        return (float(low), float(high)) if self.known[at] else None

    def of_parameters(self) -> Iterator[str]:
        for key in self.keys[self.no_effect]:
            yield f"{key} has no effect on these readings near this value, so the fitted value is not meaningful."
        if self.confounded.any():
            names = " and ".join(self.keys[self.confounded])
            yield (
                f"The data cannot tell {names} apart: other values fit equally well. "
                "Keep one of them fixed, or add other data."
            )
        for key in self.keys[self.on_bound]:
            yield f"{key} ended on a bound of its range, so it has no interval. Check the model and the data."
        for a, b in combinations(np.flatnonzero(self.known), 2):
            if abs(correlation := self.covariance[a, b] / self.deviation[a] / self.deviation[b]) > MAX_CORRELATION:
                yield (
                    f"The data can hardly tell {self.keys[a]} and {self.keys[b]} apart (correlation {correlation:.3f})."
                    " Use their values only together."
                )
        vague = self.known & (self.margin * self.deviation > np.abs(self.x))
        for key in self.keys[vague]:
            yield f"The data hardly determine {key}: its uncertainty is larger than its value."
        if rough := [self.keys[at] for at in np.flatnonzero(self.known & ~vague) if not self._is_linear(int(at))]:
            yield (
                "The response is nonlinear or meets a limit within these intervals, so they are rough: "
                f"{', '.join(rough)}."
            )

    def of_misfit(self, mesh_error: float) -> Iterator[str]:
        from scipy.special import chdtri

        if coarse := mesh_error * np.linalg.norm(self.predicted / self.spread) > self.scatter:
            yield (
                "The mesh's error matters because the readings scatter so "
                "little, and the intervals do not include it. Refine the analysis."
            )
        observed = self.trials.observed
        for series, part, later, scatter in zip(
            observed.series, observed.parts, observed.later, self.scatters, strict=True
        ):
            misfit, of = self.misfit[part], f" of {series.name}" if len(observed.series) > 1 else ""
            misfit = misfit[np.lexsort((series.at, -later))] if series.against == "depth" else misfit
            if series.deviation and np.sum((misfit / scatter) ** 2) > chdtri(len(misfit), 0.01):
                times = np.sqrt(np.mean(misfit**2)) / scatter
                yield f"The misfit{of} is {times:.1f} times the noise that was given, so the intervals are too narrow."
            # Von Neumann's ratio is 2 ± 2/√n for independent errors.
            if not coarse and np.sum(np.diff(misfit) ** 2) < (2 - 4 / np.sqrt(len(misfit))) * np.sum(misfit**2):
                yield f"The misfit{of} follows a trend, so the model misses something and the intervals are too narrow."

    def _is_linear(self, at: int) -> bool:
        """Whether the readings change as foreseen at both ends of an interval, once the others have adjusted."""
        step, others = self.margin[at] * self.covariance[at] / self.deviation[at], np.arange(len(self.x)) != at
        if self.margin[at] < 1e-4:  # too narrow to bend
            return True
        for end in (self.x - step, self.x + step):
            change = (self.trials.predict(end) - self.predicted) / self.spread
            if np.isnan(change).any():
                return False
            if not LINEAR[0] < np.linalg.norm(change - self._explained(change, others)) / self.margin[at] < LINEAR[1]:
                return False
        return True

    def _explained(self, change: Array, by: Array) -> Array:
        jacobian = self.jacobian[:, by & ~self.no_effect]
        jacobian = jacobian / np.linalg.norm(jacobian, axis=0)
        return np.asarray(jacobian @ np.linalg.lstsq(jacobian, change, rcond=SINGULAR)[0])
