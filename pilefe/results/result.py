"""The answer for one pile."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.fem.line import LATERAL
from pilefe.results.base import BaseResult
from pilefe.results.profile import Profile
from pilefe.results.stiffness import condensed, in_space


class Result(BaseResult):
    """What `solve` returns, in kN, m and radians. Unless a step is named, figures are those of the last one."""

    case: Case

    @cached_property
    def profile(self) -> Profile:
        """Values along the pile, at 120 or more depths."""
        return self.profile_at()

    def profile_at(self, depth: ArrayLike | None = None, *, step: int = -1) -> Profile:
        """The profile at any depths (m) and any step of `path`. At a jump, it gives the value just below."""
        return self._history.profile(self._row or 0, depth, step)

    def head_stiffness(self, *, secant: bool = False, step: int = -1) -> Array:
        """The 2 × 2 matrix from the head's (deflection, rotation) in m and radians to (H, M) in kN and kN m.

        It leaves out the pile's `head` and any prop there, but not the case's `springs`. The tangent is for further
        movement in the direction of the step. In three dimensions the matrix is 6 × 6, and its entries for settlement
        are NaN unless the pile has axial springs.
        """
        state = self._history.for_stiffness(step, secant)
        stack, copy = state.model.foundation.find(self._row or 0)
        if state.model.foundation.is_spatial:
            spring = None if state.model.parts else state.model.head_spring
            return np.asarray(in_space(state.piles[stack].step, secant, spring)[copy])
        stiffness: Array = condensed(state.piles[stack].step, 0, LATERAL, secant, state.model.head_spring)[copy]
        return stiffness


def of_one_pile(whole: BaseResult, row: int) -> Result:
    """One pile of a group or a structure. Its status and warnings are those of the whole."""
    kind = Result
    if whole._run.model.foundation.is_spatial:
        from pilefe.results.space.result import SpaceResult as kind
    result = kind(whole._run, whole._diagnostics.error)
    result._row, result._diagnostics, result._history = row, whole._diagnostics, whole._history
    model = whole._run.model
    result.case = model.foundation.row_cases[row]
    result.elements = model.piles[model.foundation.find(row)[0]].mesh.elements
    stored = vars(whole).keys() & {"status", "message", "warnings", "error_estimate", "balance"}
    vars(result).update({name: vars(whole)[name] for name in stored})
    if "time_histories" in vars(whole):
        result.extremes, result.time_histories = whole.extremes, [each._of_row(row) for each in whole.time_histories]
    return result
