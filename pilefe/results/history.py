"""The steps of a run of one case, and the profiles at each."""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pilefe import fem
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.results.profile import QUANTITIES, Profile
from pilefe.results.profile_values import ProfileValues, usual_depths
from pilefe.results.state import State
from pilefe.results.stiffness import for_tangent, refuse_if_undefined

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

SHORT = 5000  # steps times elements: a lone pile keeps the work of so few, since each writer goes through them all
ON_PILE = 1e-9  # m: a depth that is this far beyond an end is taken as the end


class History:
    """Step 0 has only the piles' own weight on it. The last values are kept, since a stack's rows share them."""

    shares_width, head_width, quantities = 9, 6, QUANTITIES
    _Profile, _Values = Profile, ProfileValues

    def __init__(self, run: "Run") -> None:
        self.run, self._recent, self._dropped = run, run.final, run.dropped
        self._values: dict[int, ProfileValues] = {}
        self._at = -1  # the place of `_recent` in `steps`
        self._visited: dict[int, tuple[State, dict[int, ProfileValues]]] = {}
        if run.model.foundation.is_spatial:
            from pilefe.results.space import profile

            self.shares_width, self.head_width, self.quantities = 14, 12, profile.QUANTITIES
            self._Profile, self._Values = profile.SpaceProfile, profile.SpaceProfileValues

    @cached_property
    def steps(self) -> list[fem.Step]:
        steps = self.run.solution.path()
        return steps[sum(self.run.number(step) == 0 for step in steps) - 1 :]

    @property
    def in_solution(self) -> range:
        """Where each of `steps` is in the solution."""
        end = len(self.run.solution.path())
        return range(end - len(self.steps), end)

    @cached_property
    def depths(self) -> list[Array]:
        """Of each stack's usual profiles."""
        return [usual_depths(pile) for pile in self.run.model.piles]

    @cached_property
    def kept(self) -> list[int]:
        """Where each of `steps` is on the path. In a long history the path has others between them."""
        between = [sum(map(len, self._dropped.get(index, ()))) for index in self.in_solution]
        return list((np.arange(len(between)) + np.cumsum(between)).tolist())

    def entries(self, row: int | None) -> Array:
        """`State.path_entry` at every step of the path."""
        found = []
        for step, on_path, index in zip(self.steps, self.kept, self.in_solution, strict=True):
            entry = self.state(on_path).path_entry(self.run.number(step), row)
            for between in self._dropped.get(index, ()):
                found.append(between[:, : len(entry)].copy())
                if row is not None:
                    heads = between[:, len(entry) :].reshape(len(between), -1, self.head_width)
                    found[-1][:, 2 : 2 + self.head_width] = heads[:, row]
            found.append(entry[None])
        return np.concatenate(found)

    def index(self, step: int) -> int:
        """From a step of the path to its place in `steps`."""
        count = self.kept[-1] + 1
        if not -count <= step < count:
            raise InputError(f"{step} does not exist. Give a step from 0 to {count - 1}.", "step")
        if self.kept[at := bisect_left(self.kept, step % count)] != step % count:
            remedy = f"The nearest are {self.kept[at - 1]} and {self.kept[at]}: see `kept_steps`, and analysis.keep."
            raise InputError(f"The profiles of step {step} were not kept. {remedy}", "step")
        return at

    def state(self, step: int) -> State:
        if self._recent.step is not (found := self.steps[self.index(step)]):
            if len(self.steps) * self.run.model.elements <= SHORT and not self.run.model.parts:
                self._visited[self._at % len(self.steps)] = self._recent, self._values
            if (at := self.index(step)) in self._visited:
                self._recent, self._values = self._visited[at]
            else:
                self._recent = self.run.final if found is self.steps[-1] else State(self.run.model, found)
                self._values = {stack: each.at_step(self._recent.piles[stack]) for stack, each in self._values.items()}
            self._at = at
        return self._recent

    def solved_state(self, step: int) -> State:
        """The state, for work that needs the model's stiffness and not only its figures."""
        return self.state(step)

    def for_stiffness(self, step: int, secant: bool) -> State:
        """The state whose matrices are the tangent or the secant ones. It raises an error if they are not defined."""
        refuse_if_undefined(self.run.solution, state := self.solved_state(step), secant)
        return state if secant else for_tangent(self.run.solution, state)

    def shares(self, step: int) -> Array:
        """For each row: its `State.head_forces`, p-multiplier, largest moment and its depth, and `State.yielded`.

        The head forces that only a spatial pile has come last.
        """
        state = self.state(step)
        plane, further = np.split(state.head_forces, [5], axis=-1)
        tables = plane, state.p_multipliers[..., None], state.largest_moments, state.yielded[..., None], further
        return np.asarray(np.concatenate(tables, axis=-1)[0] + 0.0)

    def usual_values(self, stack: int, step: int) -> ProfileValues:
        state = self.state(step)
        if stack not in self._values:
            self._values[stack] = self._Values(state.piles[stack], self.depths[stack])
        return self._values[stack]

    def usual_depths(self, row: int) -> tuple[Array, Array]:
        """Those of one row, and where each is among those of its stack."""
        stack, copy = self.run.model.foundation.find(row)
        return np.unique(self.depths[stack][copy % len(self.depths[stack])], return_index=True)

    def tables(self) -> dict[str, Array]:
        """All that a saved result holds of every step, with the steps on the first axis."""
        tables = defaultdict(list)
        for step in self.kept:
            tables["shares"].append(self.shares(step))
            for stack in range(len(self.depths)):
                values = self.usual_values(stack, step)
                for name in self.quantities:
                    tables[f"profile.{stack}.{name}"].append(getattr(values, name))
                for name, field in values.fields.items():
                    tables[f"field.{stack}.{name}"].append(field)
        depths = {f"depth.{stack}": depth for stack, depth in enumerate(self.depths)}
        return depths | {name: np.array(rows) for name, rows in tables.items()}

    def between_kept_steps(self) -> dict[str, Array]:
        """What a saved group needs besides, for each pile's own path."""
        tables = [table for at in sorted(self._dropped) for table in self._dropped[at]]
        return {"dropped": np.concatenate(tables)} if tables and self.run.model.parts else {}

    def profile(self, row: int, depth: ArrayLike | None = None, step: int = -1) -> Profile:
        stack, copy = self.run.model.foundation.find(row)
        usual, once = self.usual_depths(row)
        if depth is None:
            values, at = self.usual_values(stack, step), usual
        else:
            at, shaft = self._on_pile(depth, usual[0], usual[-1]), self.run.model.piles[stack].shaft
            values = self._Values(self.state(step).piles[stack], np.clip(at, shaft.head, shaft.tip))
            once = np.arange(len(at))
        return self._Profile(
            at,
            lambda name: getattr(values, name)[copy, once],
            lambda: {name: each[copy, once] for name, each in values.fields.items()},
        )

    def _on_pile(self, depth: ArrayLike, head: float, tip: float) -> Array:
        at = np.ravel(depth).astype(float)
        if not (on_pile := (at >= head - ON_PILE) & (at <= tip + ON_PILE)).all():
            raise InputError(
                f"{at[~on_pile][0]:g} is not on the pile. Give depths from {head:g} to {tip:g} m.", "depth"
            )
        return at.clip(head, tip)
