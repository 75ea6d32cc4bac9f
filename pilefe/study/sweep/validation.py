"""Finds the invalid rows of a sweep, and its warnings, without checking every row."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import product

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.input_warnings import of_case
from pilefe.discretise.mesh import Mesher
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError
from pilefe.results.diagnostics import of_curves
from pilefe.study.keys import locate, unchecked, vary


class CheckedRows:
    """`faults` says what is wrong with each row that is not `valid`. `warnings` holds one for each key."""

    def __init__(self, case: Case, values: Mapping[str, Array]) -> None:
        self.case, self.values = case, values
        self.faults: dict[int, str] = {}
        self.warnings: dict[str, str] = {}
        rows = np.arange(len(next(iter(values.values()))))
        alone = [key for key in values if _stands_alone(case, key)]
        for key in alone:
            self._check(rows, [key])
        self._check(rows, [key for key in values if key not in alone])
        self.valid = np.delete(rows, list(self.faults))
        self._heed_curves(self.valid)

    def _check(self, rows: Array, keys: list[str]) -> None:
        """What a case allows is convex, so if the corners of the rows' box are valid, so are the rows."""
        if not keys or not len(rows):
            return
        numbers = np.column_stack([self.values[key][rows] for key in keys])
        if len(rows) <= 2 ** len(keys) or len(keys) > 8:
            for row in rows.tolist():
                values = {key: float(column[row]) for key, column in self.values.items()}
                if row not in self.faults and (fault := self._fault(values)):
                    self.faults[row] = str(fault)
        elif any(self._fault(dict(zip(keys, corner, strict=True))) for corner in _corners(numbers)):
            spread = np.nan_to_num(numbers.std(axis=0) / (np.abs(numbers).mean(axis=0) + 1e-300), nan=np.inf)
            for half in np.array_split(rows[numbers[:, spread.argmax()].argsort()], 2):
                self._check(half, keys)

    def _fault(self, values: dict[str, float]) -> InputError | None:
        try:
            for text in of_case(vary(self.case, values)):
                self.warnings.setdefault(text.partition(":")[0], text)
        except InputError as error:
            return error
        return None

    def _heed_curves(self, rows: Array) -> None:
        """A curve's own cautions, from the rows in which some value is at its least or greatest."""
        ends = {
            rows[find(column[rows])] for column in self.values.values() for find in (np.argmin, np.argmax) if len(rows)
        }
        for row in sorted(ends):
            with suppress(InputError):  # solving the row will report it
                mesher = Mesher(unchecked(self.case, {key: float(each[row]) for key, each in self.values.items()}))
                for text in of_curves(PileModel(mesher, mesher.of(20 + len(self.case.props)))):
                    self.warnings.setdefault(text.partition(":")[0], text)


def _corners(numbers: Array) -> set[tuple[float, ...]]:
    return set(product(*zip(numbers.min(axis=0).tolist(), numbers.max(axis=0).tolist(), strict=True)))


def _stands_alone(case: Case, key: str) -> bool:
    """Whether a number is valid or not whatever the others are."""
    steps, quantity, _ = locate(case, key)
    of_curve = steps[0] == "layers" and steps[2] in ("lateral", "moment", "axial") and quantity.shape != "list"
    return of_curve or steps[-1] in ("V", "E", "EI", "effective_unit_weight", "p_multiplier", "y_multiplier")
