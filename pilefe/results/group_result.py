"""The answer for a group."""

from contextlib import suppress
from dataclasses import asdict, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array
from pilefe.case.group import Group, row_index
from pilefe.errors import InputError
from pilefe.results.base import BaseResult
from pilefe.results.records import LargestInGroup, LargestMoment, RowProfile, Share
from pilefe.results.result import Result, of_one_pile
from pilefe.results.stiffness import condensed

_DOWNWARD = np.array([1, -1, 1])  # settlement and V are downward, and the model's uz is upward


class GroupResult(BaseResult):
    """What `solve` returns for a group, in kN, m and radians. Unless a step is named, figures are of the last one."""

    case: Group

    @cached_property
    def max_moment(self) -> LargestInGroup:
        """The signed moment of largest magnitude in any pile (kN m), with its depth (m) and its row."""
        value, depth, row = self._largest_moment(self._run.final)
        return LargestInGroup(value, depth, row + 1)

    def shares(self, *, step: int = -1) -> list[Share]:
        """The forces on one pile of each row, in the order given."""
        found, table = [], self._history.shares(step).tolist()
        for row, (H, V, M, N, Q, p_multiplier, *largest, yielded) in zip(self.case.rows, table, strict=True):
            M = 0.0 if row.head == "pinned" else M
            found.append(Share(H, V, M, N, Q, round(p_multiplier, 12), LargestMoment(*largest), _known(yielded)))
        return found

    def pile(self, row: int) -> Result:
        """The result of one pile of a row, counted from 1, in its own axes. It can be plotted and written as usual."""
        self._history.solved_state(-1)
        return of_one_pile(self, self._index(row))

    def profile(self, row: int, *, depth: ArrayLike | None = None, step: int = -1) -> RowProfile:
        """The profile of a pile of one row, counted from 1, at any vertical depths (m) and any step of `path`."""
        profile = self._history.profile(self._index(row), depth, step)
        return RowProfile(**{field.name: getattr(profile, field.name) for field in fields(RowProfile)})

    def head_stiffness(self, *, secant: bool = False, step: int = -1) -> Array:
        """The matrix from the cap's (deflection, settlement, rotation) to (H, V, M), in kN, m and radians."""
        state = self._history.for_stiffness(step, secant)
        stiffness: Array = condensed(state.step, state.model.foundation.head, ("ux", "uz", "ry"), secant, None)[0]
        return np.asarray(stiffness * _DOWNWARD * _DOWNWARD[:, None])

    def _summarise(self) -> dict[str, Any]:
        stiffness = None
        with suppress(InputError):
            stiffness = self.head_stiffness().tolist() if self.status == "converged" else None
        return super()._summarise() | self._carried() | {"stiffness": stiffness}

    def _carried(self) -> dict[str, Any]:
        return {"rows": [asdict(share) for share in self.shares()]}

    def _index(self, row: int) -> int:
        return row_index(self.case, row)

    def _row_number(self, row: int) -> int | None:
        return row + 1


def each_pile(result: Result | GroupResult) -> list[Result]:
    """One pile of each row, or the only one."""
    return [result] if isinstance(result, Result) else [of_one_pile(result, row) for row in result._rows]


def worst_pile(result: Result | GroupResult) -> Result:
    """That with the largest moment."""
    return result if isinstance(result, Result) else of_one_pile(result, result.max_moment.row - 1)


def _known(value: float) -> float | None:
    return None if np.isnan(value) else value
