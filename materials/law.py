"""A soil law with memory, as a material."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem import State
from pilefe.fem.element import DIFFERENCE_STEP
from pilefe.fem.material import BaseMaterial

# For both signs of y: (y, the last step's state or None) -> (p, dp/dy or None, new state).
Law: TypeAlias = Callable[[Array, State], tuple[Array, Array | None, State]]

LEAST_STEP = 1e-11  # of the width, in a difference: a spring that passes through y = 0 may still carry a force
FIRST_LOADING_STEPS = 200  # enough to draw a law that is updated explicitly
TURNED = "_parts_last"  # the key under which an array of several parts is kept


class LawMaterial(BaseMaterial):
    """Scales a law's p and y, and finds its slope if it gives none. A law that is a material keeps its promises."""

    def __init__(self, law: Law, width: Values, multipliers: tuple[Values, Values] | None = None) -> None:
        self.law, self._least_nudge, self._multipliers = law, LEAST_STEP * width, multipliers
        if isinstance(law, BaseMaterial):
            self.concave, self.has_gaps, self.starts_vertically = law.concave, law.has_gaps, law.starts_vertically

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        if self._multipliers is None:
            return self._with_slope(strain, state)
        stronger, longer = self._multipliers
        p, slope, state = self._with_slope(strain / longer, state)
        return stronger * p, stronger / longer * slope, state

    def _with_slope(self, y: Array, state: State) -> tuple[Array, Array, State]:
        p, slope, new = self.law(y, _copied(state))
        if slope is None:
            nudge = DIFFERENCE_STEP * np.abs(y) + self._least_nudge
            slope = (self.law(y + nudge, _copied(state))[0] - self.law(y - nudge, _copied(state))[0]) / (2 * nudge)
        elif np.shape(slope) != p.shape:
            slope = np.broadcast_to(slope, p.shape)
        return p, slope, _cases_first(new, y.shape)


def _cases_first(state: State, shape: tuple[int, ...]) -> State:
    """The solver commits a state along its first axis. `np.stack([a, b])` has its parts there, so it is turned."""
    if isinstance(state, dict):
        return {name: _cases_first(part, shape) for name, part in state.items()}
    if isinstance(state, tuple | list):
        return getattr(state, "_make", type(state))(_cases_first(part, shape) for part in state)
    if isinstance(state, np.ndarray) and state.shape[1:] == shape != state.shape[:-1]:
        return {TURNED: np.moveaxis(state, 0, -1)}
    return state


def _copied(state: State) -> State:
    """A law that changed its old state in place would silently remember every iteration, and not only the steps."""
    if isinstance(state, dict):
        if TURNED in state:
            return np.moveaxis(state[TURNED], -1, 0).copy()
        return {name: _copied(part) for name, part in state.items()}
    if isinstance(state, tuple | list):
        return getattr(state, "_make", type(state))(map(_copied, state))
    return state.copy() if isinstance(state, np.ndarray) else state


def follow(law: Law, path: Iterable[Array]) -> Iterator[tuple[Array, Array | None]]:
    """p and its slope at each movement of a path that starts from rest."""
    state = None
    for y in path:
        p, slope, state = law(y, state)
        yield p, slope


def first_loading(law: Law, y: Array) -> Array:
    """p after a steady push from rest to y."""
    *_, (p, _) = follow(law, (share * y for share in np.linspace(0, 1, FIRST_LOADING_STEPS + 1)))
    return p


def fields_of(state: State) -> dict[str, Array]:
    """The parts of a state that have names, except those whose name begins with an underscore."""
    named = state._asdict() if hasattr(state, "_asdict") else state if isinstance(state, dict) else {}
    return {str(name): part for name, part in named.items() if not str(name).startswith("_")}
