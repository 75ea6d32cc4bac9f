"""Finds the invalid rows of a sweep, and the warnings about each row's input, without checking every row."""

from collections.abc import Mapping
from itertools import combinations, product

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.checks import input_warnings
from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.case.strength import Concrete
from pilefe.errors import InputError
from pilefe.extension_errors import is_users
from pilefe.materials import Curve
from pilefe.study.keys import is_record, locate, unchecked, vary

FEW_KEYS = 4  # so few have all their corners tried together, which costs little
_DEPTHS = dict.fromkeys(["depth", "top", "bottom", "embedment", "water_table", "global_depth", "local_depth"], 1)
_DEPTHS["free_length"] = -1
MOST_CORNERED = 8  # keys: with more, the rows are checked one by one


class CheckedRows:
    """`faults` says what is wrong with each invalid row. `warnings` has each valid row's, one to a line.

    The valid rows are sorted into those that are `alike` in the sign of every value, since a zero or a change of sign
    can change what a case means, and in the order of a group's rows. Among those, what a case allows is convex.
    """

    def __init__(self, case: Case | Group, values: Mapping[str, Array]) -> None:
        self.case, self.values, self.alike = case, values, []
        self.faults: dict[int, str] = {}
        self._coupled = [key for key in values if len(values) <= FEW_KEYS or not _stands_alone(case, key)]
        self._own_cautions = any(_has_own_cautions(part) for _, part in case.parts())
        self._own_cautions |= len(case.layers) > 1 and any(key.endswith(".Dr") for key in values)  # alike in a band
        self._regions = [*(column for key, column in values.items() if is_record(key)), *_among_depths(case, values)]
        # In plan, a pile may clash with another anywhere between two places that are clear.
        self.moves_piles = is_spatial(case) and any(_moves_a_pile(case, key) for key in values)
        signs = np.sign(np.nan_to_num(np.column_stack([*values.values(), *_gaps_between_rows(case, values)])))
        self.warnings = np.full(len(signs), "", dtype=object)
        kind = np.unique(signs, axis=0, return_inverse=True)[1] if np.ptp(signs, axis=0).any() else np.zeros(len(signs))
        for index in np.unique(kind):
            rows = np.flatnonzero(kind == index)
            for keys in (*([key] for key in values if key not in self._coupled), self._coupled):
                for each in self._by_region(rows):
                    self._check(each, keys)
            if len(rows := np.setdiff1d(rows, list(self.faults))):
                self.alike.append(rows)
                self._warn_of_values(rows)
                for each in self._by_region(rows):
                    self._warn_of_piles(each)

    def _by_region(self, rows: Array) -> list[Array]:
        """One record says nothing of another, and nor does a depth in one layer of a depth in the next."""
        if not self._regions:
            return [rows]
        kind = np.unique(np.column_stack(self._regions)[rows], axis=0, return_inverse=True)[1]
        return [rows[kind == index] for index in np.unique(kind)]

    def _row(self, row: int) -> dict[str, float]:
        return {key: float(column[row]) for key, column in self.values.items()}

    def _check(self, rows: Array, keys: list[str]) -> None:
        """If the corners of the rows' box are valid, so are the rows."""
        if not keys or not len(rows):
            return
        if len(rows) <= 2 ** len(keys) or len(keys) > MOST_CORNERED or self.moves_piles:
            for row in rows.tolist():
                if row not in self.faults and (fault := self._fault(self._row(row))):
                    self.faults[row] = str(fault)
        elif any(self._fault(corner) for corner in self._corners(rows, keys)):
            for half in self._halves(rows, keys):
                self._check(half, keys)

    def _fault(self, values: dict[str, float]) -> InputError | None:
        try:
            vary(self.case, values)
        except InputError as error:
            return error
        return None

    def _warn_of_values(self, rows: Array) -> None:
        """A warning of an unusual value quotes it, so each row that has one is looked at by itself."""
        unusual = np.zeros(len(rows), dtype=bool)
        for key, column in self.values.items():
            low, high = locate(self.case, key)[1].usual or (-np.inf, np.inf)
            unusual |= (column[rows] != 0) & ((column[rows] < low) | (column[rows] > high))
        for alike in filter(len, (rows[~unusual], *rows[unusual, None])):
            case = unchecked(self.case, self._row(alike[0]))
            self.warnings[alike] = "\n".join([*case.notes, *input_warnings.unusual_values(case)])

    def _warn_of_piles(self, rows: Array) -> None:
        """If the middle, the faces and the corners of the rows' box have the same warnings, so have the rows."""
        coupled, warnings, differing = self._coupled, None, list(self.values)
        if (
            not (self._own_cautions or self.moves_piles)
            and len(coupled) <= MOST_CORNERED
            and len(rows) > 1 + 2 * len(self.values) + 2 ** len(coupled)
        ):
            middle = {key: float(np.median(column[rows])) for key, column in self.values.items()}
            warnings = self._warnings_at(middle)
            faces = [(key, face) for key in self.values for face in self._corners(rows, [key])]
            differing = [key for key, face in faces if self._warnings_at(middle | face) != warnings]
            if (
                not differing
                and coupled[1:]
                and any(self._warnings_at(middle | at) != warnings for at in self._corners(rows, coupled))
            ):
                differing = coupled
        if warnings is None:
            for row in rows.tolist():
                self._add([row], self._warnings_at(self._row(row)))
        elif differing:
            for half in self._halves(rows, differing):
                self._warn_of_piles(half)
        else:
            self._add(rows, warnings)

    def _warnings_at(self, values: dict[str, float]) -> str | None:
        """None if these values are no case, as a corner may not be."""
        try:
            with np.errstate(all="ignore"):
                return "\n".join(input_warnings.of_piles(unchecked(self.case, values)))
        except InputError:
            return None

    def _add(self, rows: Array | list[int], warnings: str | None) -> None:
        if warnings:
            self.warnings[rows] = [f"{before}\n{warnings}".strip() for before in self.warnings[rows]]

    def _corners(self, rows: Array, keys: list[str]) -> list[dict[str, float]]:
        ends = [{self.values[key][rows].min().item(), self.values[key][rows].max().item()} for key in keys]
        return [dict(zip(keys, corner, strict=True)) for corner in product(*ends)]

    def _halves(self, rows: Array, keys: list[str]) -> list[Array]:
        """Split by the key that varies most."""
        numbers = np.column_stack([self.values[key][rows] for key in keys])
        with np.errstate(invalid="ignore"):  # a value may be infinite, which makes its row invalid
            spread = np.nan_to_num(numbers.std(axis=0) / (np.abs(numbers).mean(axis=0) + 1e-300), nan=np.inf)
        return np.array_split(rows[numbers[:, spread.argmax()].argsort()], 2)


def _gaps_between_rows(case: Case | Group, values: Mapping[str, Array]) -> list[Array]:
    """A row may stand on either side of another, but not on it."""
    steps = {key: locate(case, key)[0] for key in values}
    moved = {at[1]: values[key] for key, at in steps.items() if at[0] == "rows" and at[2:] == ["x"]}
    if not moved or not isinstance(case, Group):
        return []
    x = np.broadcast_arrays(*(moved.get(number, row.x) for number, row in enumerate(case.rows)))
    return [np.nan_to_num(one) - np.nan_to_num(other) for one, other in combinations(x, 2)]


def _among_depths(case: Case | Group, values: Mapping[str, Array]) -> list[Array]:
    """Where each depth that varies stands among the others: between two, or on one."""
    names = {key: [step for step in locate(case, key)[0] if isinstance(step, str)][-1] for key in values}
    if not (
        swept := [np.nan_to_num(values[key] * _DEPTHS[name]).round(9) for key, name in names.items() if name in _DEPTHS]
    ):
        return []
    given = (
        sign * np.ravel(value)
        for _, part in case.parts()
        for name, sign in _DEPTHS.items()
        if (value := getattr(part, name, None)) is not None
    )
    fixed = np.unique(np.concatenate(list(given)).round(9))
    places = [fixed.searchsorted(each) + fixed.searchsorted(each, "right") for each in swept]
    return [*places, *(np.sign(one - other) for one, other in combinations(swept, 2))]


def _moves_a_pile(case: Case | Group, key: str) -> bool:
    steps = locate(case, key)[0]
    return steps[0] in ("rows", "positions") and steps[2] in ("x", "y", "batter", "azimuth")


def _has_own_cautions(part: object) -> bool:
    """A user's curve may warn of any set of values, so the corners of a box say nothing of its inside."""
    return isinstance(part, Curve) and is_users(part) and type(part).cautions is not Curve.cautions


def _stands_alone(case: Case | Group, key: str) -> bool:
    """Whether a number is valid or not, and is warned of or not, whatever the others are."""
    steps, quantity, _ = locate(case, key)
    if "phi" in steps and case.ground.slope:  # a slope must not be steeper
        return False
    if steps[-1] in ("V", "V_ult"):
        return not any(getattr(layer.lateral, "V_ult", None) for layer in case.layers)
    if steps[0] == "layers" and steps[2] in ("lateral", "moment", "axial"):
        curve = getattr(case.layers[int(steps[1])], str(steps[2]))
        may_compare_its_keys = is_users(curve) and curve.__pydantic_decorators__.model_validators
        return quantity.shape != "list" and not may_compare_its_keys
    if steps[-1] == "E":  # with the strength, it sets the strain that concrete must reach before it crushes
        return not any(isinstance(part, Concrete) for _, part in case.parts())
    return steps[-1] in ("EI", "effective_unit_weight", "p_multiplier", "y_multiplier")
