"""The protocol of a block of elements."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.promises import outdated

if TYPE_CHECKING:
    from pilefe.fem.line import Line

# None before any loading; after that an array whose first axis is the cases, or a tuple or dict of such.
State: TypeAlias = Any
Loads: TypeAlias = Mapping[str, Array]

DIFFERENCE_STEP = 1e-6  # of a freedom's size: between the error of round-off and that of curvature
LEAST_SIZE = 1e-3  # of the largest freedom's, for one that is at rest while the others move
STEP_AT_REST = 1e-12
KINKED = 1e-3  # of the slope: if it differs by more on the two sides, a kink lies within the step
NEAR_KINK = 1e-3  # times the step, there: a peak is located more closely than the usual step reaches
ROUND_OFF = 1e-13  # of an element's forces, which must not pass for a kink where they are level
# Methods that leave the static forces as they are.
_HARMLESS = "is_elastic", "load_rate", "secant", "secant_modulus", "mass", "damping", "viscous", "origins", "_is_linear"


class Response(NamedTuple):
    """What a block's `respond` returns. Arrays are (cases, elements, ...), and n counts one element's freedoms."""

    force: Array  # (cases, elements, n): the nodal forces needed to hold the elements at u
    tangent: Array | None = None  # (cases or 1, elements, n, n); if None, it is found by differences
    state: State = None
    fields: Mapping[str, Array] = MappingProxyType({})  # named output, (cases, elements, points)


class Element(ABC):
    """The base class of elements. One object is a block of many elements of one kind, which are evaluated together.

    A subclass that changes the forces does not inherit `symmetric` and `concave`, so declare them again.
    """

    nodes: Array  # (elements, nodes of each), or (cases, elements, nodes of each)
    dofs: tuple[str, ...]  # the freedoms used at each node; a new name makes a new freedom
    loads: tuple[str, ...] = ()  # the load levels that `respond` reads
    grounded: bool = False  # whether it resists rigid-body movement, as a foundation does
    is_beam: bool = False  # its two-node elements are members, whose section forces a solution reports
    symmetric: bool = False  # its tangent is symmetric, which speeds up the stability check
    concave: bool = False  # it never regains lost stiffness, so the solver can take long steps
    has_gaps: bool = False  # it may lose contact and regain it; it can still be `concave`
    reads_velocity: bool = False  # whether `viscous` acts; it is set if the class defines that method

    def __init_subclass__(cls) -> None:
        if "viscous" in vars(cls) and "reads_velocity" not in vars(cls):
            cls.reads_velocity = True
        methods = {name: getattr(Element, name) for name in ("is_elastic", "_is_linear", "_stiffness_correction")}
        for promise, withdrawn in {"symmetric": False, "concave": False, **methods}.items():
            if getattr(cls, promise) is not withdrawn and outdated(cls, promise, _HARMLESS):
                setattr(cls, promise, withdrawn)

    @abstractmethod
    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        """Return the `Response` to the displacements `u` (cases, elements, n), which are ordered node by node.

        `state` is that of the last accepted step. Each of `loads` is (cases, 1, 1). Do not change any argument.
        """

    def is_elastic(self, state: State) -> Array | bool:
        """Whether each case has so far neither yielded nor softened. Until then it may take long steps."""
        return state is None and self.concave

    def _is_linear(self) -> bool:
        """A promise of no state, and of a constant tangent while the loads are held. Steps in time then skip it."""
        return False

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array | None:
        """How fast the forces change as the loads change by `dloads`, or None to find that by differences."""
        return None

    def secant(self, u: Array, state: State, loads: Loads) -> Array | None:
        """Matrices that give the forces when they multiply `u`, or None if they equal the tangent."""
        return None

    def mass(self) -> Array | None:
        """The mass matrices, shaped like the tangent, or None."""
        return None

    def damping(self) -> Array | None:
        """Constant damping matrices, shaped like the tangent, or None."""
        return None

    def viscous(self, u: Array, velocity: Array, state: State, loads: Loads) -> Response:
        """Further forces that depend on the velocity in any way. The tangent is their derivative with the velocity."""
        return Response(np.zeros(u.shape))

    def origins(self) -> Mapping[str, Array]:
        """How far the ground under the elements moves for a unit level of each load, shaped like `u`.

        In time, the block's velocity is relative to that ground, and the ground's work counts as input energy.
        """
        return {}

    def stress_stiffness(self, u: Array, du: Array, dloads: Loads) -> Array | None:
        """The change of geometric stiffness when `u` and the loads change by `du` and `dloads`, or None."""
        return None

    def _stiffness_correction(self, u: Array, state: State, loads: Loads, secant: bool) -> Array | None:
        """What its tangent or its secant matrices lack, where their points miss a sudden change in a material."""
        return None

    def _point_forces(self, u: Array, state: State, loads: Loads) -> "tuple[Line, Array] | None":
        """A foundation's line, and the nodal forces that come from each of its points, if they are known."""
        return None


def tangent_by_differences(block: Element, u: Array, state: State, loads: Loads) -> Array:
    """The tangent of a block's forces, by central differences."""
    size = np.abs(u).max(axis=1, keepdims=True)
    steps = DIFFERENCE_STEP * np.maximum(size, LEAST_SIZE * size.max(axis=2, keepdims=True)) + STEP_AT_REST

    force = block.respond(u, state, loads).force
    noise = ROUND_OFF * np.abs(force).max(axis=2, keepdims=True)

    def central(nudge: Array) -> tuple[Array, Array]:
        """The slope, and the elements that have a kink within the nudge."""
        ahead, behind = (block.respond(u + sign * nudge, state, loads).force for sign in (1, -1))
        rise, bend = ahead - behind, np.abs(ahead - 2 * force + behind).max(axis=2, keepdims=True)
        kinked = bend > KINKED * np.abs(rise).max(axis=2, keepdims=True) + noise
        return rise / (2 * nudge.sum(axis=2, keepdims=True)), kinked

    def column(nudge: Array) -> Array:
        slope, kinked = central(nudge)
        return np.where(kinked, central(NEAR_KINK * nudge)[0], slope) if kinked.any() else slope

    return np.stack([column(steps * unit) for unit in np.eye(u.shape[2])], axis=-1)


def resumed(trial: State, old: State) -> State:
    """The state for an iteration of a step: the `old` one, unless the last `trial`'s has a method `resume(old)`.

    So a block can carry its internal unknowns from one iteration to the next. That must change no converged force.
    """
    return trial.resume(old) if old is not None and hasattr(trial, "resume") else old


def size_of(state: State) -> int:
    """The bytes in a state, or in several."""
    if isinstance(state, dict | tuple | list):
        return sum(map(size_of, state.values() if isinstance(state, dict) else state))
    return int(getattr(state, "nbytes", 0))


def commit_where(chosen: Array, new: State, old: State) -> State:
    """Commit the new state in the chosen cases, and revert to the old one in the others."""
    if new is None or old is None:
        return new
    if isinstance(new, dict):
        return {name: commit_where(chosen, new[name], old[name]) for name in new}
    if isinstance(new, tuple | list):
        parts = [commit_where(chosen, *pair) for pair in zip(new, old, strict=True)]
        return new._make(parts) if hasattr(new, "_make") else tuple(parts)
    chosen = chosen.repeat(max(len(np.atleast_1d(new)) // len(chosen), 1))  # a part has each case once for each copy
    return np.where(chosen.reshape(-1, *[1] * (np.ndim(new) - 1)), new, old)
