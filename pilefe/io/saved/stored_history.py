"""The profiles of a saved result, which stay as they were filed whatever has changed since."""

import numpy as np
from numpy.typing import ArrayLike

from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.results.history import History
from pilefe.results.profile import Profile
from pilefe.results.state import State

CHANGED = "The saved result is no longer in equilibrium: a curve or an element has changed since it was saved."
SAME = 1e-6  # of a quantity's largest size: profiles that agree so closely are the same


class StoredHistory(History):
    """Values between the stored depths come from today's model if it gives the stored ones, or are interpolated."""

    def __init__(self, run: Run, arrays: dict[str, Array]) -> None:
        super().__init__(run)
        self._tables = {name: table for name, table in arrays.items() if name.startswith(("depth", "profile", "field"))}
        self._tables["shares"] = arrays["shares"]
        self._agrees: dict[int, bool] = {}
        self.kept = arrays["kept"].tolist() if "kept" in arrays else list(range(len(self.steps)))
        if len(self.kept) != len(self.steps) or self.kept[0] or (np.diff(self.kept) <= 0).any():
            raise ValueError("damaged")
        if "dropped" in arrays:
            counts, first = np.diff(self.kept) - 1, self.in_solution.start
            if len(arrays["dropped"]) != counts.sum():
                raise ValueError("damaged")
            tables = np.split(arrays["dropped"], counts.cumsum()[:-1])
            self._dropped = {at: [table] for at, table in enumerate(tables, first + 1) if len(table)}
        self.depths = [arrays[f"depth.{stack}"] for stack in range(len(run.model.piles))]
        expected = {"shares": (len(self.steps), len(run.model.foundation.row_cases), self.shares_width)}
        for stack, (depth, rows) in enumerate(zip(self.depths, run.model.foundation.rows, strict=True)):
            names = [*(f"profile.{stack}.{name}" for name in self.quantities), *self._field_names(stack)]
            expected |= dict.fromkeys(names, (len(self.steps), len(rows), depth.shape[1]))
        if any(arrays[name].shape != shape or arrays[name].dtype != float for name, shape in expected.items()):
            raise ValueError("damaged")
        if not all(np.isfinite(table).all() for name, table in arrays.items() if name.startswith(("depth", "profile"))):
            raise ValueError("damaged")

    def tables(self) -> dict[str, Array]:
        return dict(self._tables)

    def shares(self, step: int) -> Array:
        return np.asarray(self._tables["shares"][self.index(step)])

    def solved_state(self, step: int) -> State:
        if not self.agrees(step):
            raise InputError(f"{CHANGED} Solve it again.")
        return self.state(step)

    def agrees(self, step: int) -> bool:
        """Whether today's curves and elements give the stored profiles of a step."""
        if (at := self.index(step)) not in self._agrees:
            try:
                self._agrees[at] = all(self._is_same(stack, step) for stack in range(len(self.depths)))
            except (ValueError, TypeError, LookupError):  # an element no longer knows its stored state
                self._agrees[at] = False
        return self._agrees[at]

    def _is_same(self, stack: int, step: int) -> bool:
        values = self.usual_values(stack, step)
        tables = {name: self._tables[f"profile.{stack}.{name}"] for name in self.quantities}
        return all(
            np.allclose(getattr(values, name), table[self.index(step)], rtol=0, atol=SAME * np.abs(table).max() + 1e-9)
            for name, table in tables.items()
        )

    def profile(self, row: int, depth: ArrayLike | None = None, step: int = -1) -> Profile:
        live = super().profile(row, depth, step)
        if depth is not None and self.agrees(step):
            return live
        (stack, copy), (usual, once) = self.run.model.foundation.find(row), self.usual_depths(row)

        def stored(name: str) -> Array:
            from scipy.interpolate import Akima1DInterpolator

            values: Array = self._tables[name][self.index(step), copy, once]
            if depth is None:
                return values
            if np.isfinite(values).all() and len(usual) > 2:
                return np.asarray(Akima1DInterpolator(usual, values, method="makima")(live.depth))
            return np.asarray(np.interp(live.depth, usual, values))

        return self._Profile(
            live.depth,
            lambda name: stored(f"profile.{stack}.{name}"),
            lambda: {name.split(".", 2)[2]: stored(name) for name in self._field_names(stack)},
        )

    def _field_names(self, stack: int) -> list[str]:
        return [name for name in self._tables if name.startswith(f"field.{stack}.")]
