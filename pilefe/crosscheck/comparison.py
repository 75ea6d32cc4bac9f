"""The three formulations side by side."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pilefe.analysis.solve import Callback, Solvable, case_of, solve
from pilefe.crosscheck.answer import Answer
from pilefe.crosscheck.differences import finite_differences
from pilefe.crosscheck.exponentials import state_space
from pilefe.crosscheck.problem import admit
from pilefe.errors import InputError
from pilefe.formatting import percent
from pilefe.results.result import Result

_NO_GROUP = (
    "Finite differences and state space solve one beam under known loads, "
    "and under a cap the loads on each head are not known in advance. "
    "Check one pile under the loads of its row."
)
NAMES = {"fe": "finite elements", "fdm": "finite differences", "state_space": "state space"}


@dataclass(frozen=True)
class Comparison:
    """One case solved in three ways, in kN, m and radians."""

    fe: Result  # by finite elements
    fdm: Answer  # by finite differences
    state_space: Answer  # by state space

    @property
    def allowed(self) -> float:
        """The fraction by which two answers may differ. It allows each to be wrong by the tolerance."""
        return 2 * self.fe.case.analysis.tolerance

    @cached_property
    def differences(self) -> dict[str, dict[str, float]]:
        """Each method's differences from the finite elements, as fractions of the largest value along the pile."""
        return {"fdm": _differences(self.fe, self.fdm), "state_space": _differences(self.fe, self.state_space)}

    @property
    def agree(self) -> bool:
        """Whether every difference is within what is `allowed`."""
        return all(size <= self.allowed for sizes in self.differences.values() for size in sizes.values())

    @property
    def message(self) -> str:
        """The outcome, with the greatest difference."""
        size, method, what = max((s, m, q) for m, sizes in self.differences.items() for q, s in sizes.items())
        return (
            f"The three methods {'agree' if self.agree else 'DISAGREE'}. The greatest difference is {percent(size)}, "
            f"in the {what.replace('_', ' ')} by {NAMES[method]}; {100 * self.allowed:g} % is allowed."
        )

    def summary(self) -> dict[str, Any]:
        """What `pilefe check --json` prints."""
        outcome = {name: getattr(self, name) for name in ("agree", "message", "allowed", "differences")}
        return outcome | {name: getattr(self, name).summary() for name in NAMES}

    def __repr__(self) -> str:
        return f"<Comparison: {self.message}>"


def check(case: Solvable, *, callback: Callback | None = None) -> Comparison:
    """Solve a case, or a result's case, by three methods. `callback` gets the finite-element steps, as in `solve`.

    It raises `InputError` if the case cannot be represented, `NotReached` if the finite elements do not reach the load,
    and `Unsolved` if another method does not reach it.
    """
    admit(case := case_of(case, "The cross-check", _NO_GROUP))
    fe, fdm = solve(case, callback=callback), finite_differences(case)
    if not (fdm.deflection.any() or fdm.settlement.any()):
        raise InputError("The final loads do not deflect the pile, so there is nothing to check. Give H or M.", "stage")
    return Comparison(fe, fdm, state_space(case))


def _differences(fe: Result, other: Answer) -> dict[str, float]:
    profile, (y, rotation, moment, shear) = fe.profile_at(other.depth), np.where(other.scales, other.scales, 1)
    found = {
        "head_deflection": (other.head.deflection - fe.head.deflection) / y,
        "head_rotation": (other.head.rotation - fe.head.rotation) / rotation,
        "head_force": (other.head.H - fe.head.H) / shear,
        # By size, since two peaks of opposite sign may tie. The profile holds the signs.
        "largest_moment": (abs(other.max_moment.value) - abs(fe.max_moment.value)) / moment,
        "deflection_profile": (other.deflection - profile.deflection) / y,
        "moment_profile": (other.moment - profile.moment) / moment,
    }
    if other.settlement.any():
        found["settlement_profile"] = (other.settlement - profile.settlement) / np.abs(other.settlement).max()
    return {name: float(np.abs(values).max()) for name, values in found.items()}
