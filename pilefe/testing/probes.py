"""What every pure function of displacement and state must satisfy."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.extension_errors import undeclared_load
from pilefe.fem import State

CASES = 3
FACTORS = (0, 1, -0.6, 0.3)  # on the input: unloaded, loaded, reversed and reloaded
STEP = 1e-6  # of the input, in a difference: well above round-off, and short enough to be straight
# (input, state) -> (output, tangent or None, new state). Inputs and outputs are (cases, ...).
Function = Callable[[Array, State], tuple[Array, Array | None, State]]


class CheckFailed(AssertionError):
    """A fault in a curve, a material or an element."""


class Probe:
    """`where` turns an index of the output into text."""

    def __init__(self, name: str, function: Function, where: Callable[[Any, Array], str]) -> None:
        self.name, self._function, self.where = name, function, where

    def fail(self, problem: str) -> CheckFailed:
        return CheckFailed(f"{self.name}: {problem}")

    def __call__(self, given: Array, state: State) -> tuple[Array, Array | None, State]:
        """Call it, and check what any one call can show."""
        before, old = given.copy(), copy.deepcopy(state)
        try:
            with np.errstate(all="ignore"):
                output, tangent, new = self._function(given, state)
        except CheckFailed:
            raise
        except Exception as error:
            remedy = "Its inputs and parameters are arrays over (cases, elements, points): use np.where, not if."
            remedy = "".join(undeclared_load(error)) or remedy
            raise self.fail(f"it raised {type(error).__name__}: {error}. {remedy}") from error
        if not np.array_equal(given, before):
            raise self.fail("it changed its input in place. Write `y = y * 2`, not `y *= 2`.")
        if not same(state, old):
            problem = "it changed its old state in place, so a failed step could not be undone."
            raise self.fail(f"{problem} Return a new one.")
        if np.shape(output) != given.shape:
            raise self.fail(f"its answer has the shape {np.shape(output)}, and must have its input's, {given.shape}.")
        if any(np.shape(leaf)[:1] != (CASES,) for leaf in leaves(new)):
            raise self.fail("its state must be arrays whose first axis is the cases, or a tuple or dict of them.")
        if not np.isfinite(output).all():
            raise self.fail(f"its answer is NaN or infinite {self.where(first(~np.isfinite(output)), given)}.")
        return output, tangent, new

    def check_independence(self, given: Array, state: State) -> None:
        output, other = self(given, state)[0].copy(), given.copy()
        other[0] *= 7.3
        self(7.3 * given, state)
        if not np.array_equal(self(given, state)[0], output):
            raise self.fail("the same input gave two answers. Keep what it remembers in its state, not in itself.")
        if not np.allclose(self(other, state)[0][1:], output[1:], rtol=1e-8, atol=1e-10 * np.abs(output).max()):
            raise self.fail("one case of a stack changed another's answer. Look for a max, sum or mean with no axis.")

    def check_slope(self, given: Array, state: State, step: Array, change: Array, along: str = "") -> None:
        """`change` is what the tangent predicts for `step`. At a kink, either side's slope will do."""
        here, ahead, behind = (self(given + side * step, state)[0] for side in (0, 1, -1))
        low, high = np.minimum(ahead - here, here - behind), np.maximum(ahead - here, here - behind)
        slack = 1e-3 * np.maximum(np.abs(low), np.abs(high)) + 1e-11 * (np.abs(here) + np.abs(here).mean())
        if (wrong := ~((change >= low - slack) & (change <= high + slack))).any():
            at = first(wrong)
            size = step[at] or np.abs(step[at[:-1]]).max()
            found = f"{change[at] / size:.6g}, but differences give {(ahead - behind)[at] / (2 * size):.6g}"
            raise self.fail(f"its tangent{along} is {found}, {self.where(at, given)}.")


def first(mask: Array) -> tuple[int, ...]:
    return tuple(np.argwhere(mask)[0].tolist())


def leaves(state: State) -> list[Array]:
    if isinstance(state, dict | tuple | list):
        return [leaf for part in (state.values() if isinstance(state, dict) else state) for leaf in leaves(part)]
    return [] if state is None else [state]


def same(one: State, other: State) -> bool:
    ones, others = leaves(one), leaves(other)
    return len(ones) == len(others) and all(
        np.array_equal(a, b, equal_nan=True) for a, b in zip(ones, others, strict=True)
    )
