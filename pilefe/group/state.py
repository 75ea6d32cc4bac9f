"""A group in equilibrium: the cap, and each pile as if it stood alone under what the cap puts on it."""

from functools import cached_property
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, ratio
from pilefe.fem.line import PLANE
from pilefe.group.element import CAP
from pilefe.group.model import GroupModel
from pilefe.results.records import HeadState
from pilefe.results.state import PileState


class GroupState:
    """One step of a group's model. Arrays are over rows, in the order that they were given."""

    def __init__(self, model: GroupModel, step: fem.Step) -> None:
        self.model, self.step = model, step
        self._order = np.argsort(np.concatenate([kind.rows for kind in model.kinds]))

    @cached_property
    def cap(self) -> HeadState:
        ux, uz, ry = (self.step.displacement(CAP, dof).item() for dof in PLANE)
        H, M, V = (self.step.level(name).item() for name in "HMV")
        return HeadState(ux, ry, H, M, V, 0 - uz)

    @cached_property
    def stacks(self) -> list[PileState]:
        """For each kind of pile, a state whose cases are its rows."""
        return [self._stack(index) for index in range(len(self.model.piles))]

    def _stack(self, index: int) -> PileState:
        step, block, pile = self.step, self.model.blocks[index], self.model.piles[index]
        assembler, names = block.assembler, block.assembler.load_names
        u, levels = block.own(step.assembler.gather(index, step.u), step.level("reversed"))
        if pile.shaft.heavy:
            levels[:, names.index("weight")] = step.level("weight")
        yes, states = np.ones(len(u), dtype=bool), step.states[index] or (None,) * len(assembler.blocks)
        own = fem.Step(assembler, step.stage * yes, step.progress * yes, yes, yes, u, levels, states)
        levels[:, [names.index(name) for name in "HVM"]] = own.residual()[:, :3] * [-1, 1, -1]
        levels[:, names.index("M")] *= self.model.kinds[index].battered.fixed  # at a pin it is round-off
        return PileState(pile, own)

    def pile(self, row: int) -> PileState:
        """One row's pile by itself. Rows count from 0 here."""
        index = next(index for index, kind in enumerate(self.model.kinds) if row in kind.rows)
        stack, at = self.stacks[index], self.model.kinds[index].rows.index(row)
        return PileState(stack.pile, fem.Step(stack.pile.assembler, *_case(stack.step[1:], at)))

    def by_row(self, values: list[Array]) -> Array:
        """From one array for each of `stacks`."""
        return np.concatenate(values)[self._order]

    def level(self, name: str) -> Array:
        return self.by_row([stack.level(name)[:, 0] for stack in self.stacks])

    @cached_property
    def largest_moments(self) -> tuple[Array, Array]:
        """Each row's, and its depth."""
        found = [np.array(stack.statics.largest_moment()).T for stack in self.stacks]
        value, along = self.by_row(found).T
        return value, along * self._cos_sin[0]

    @cached_property
    def yielded(self) -> list[float | None]:
        """In each row, the worst fibre's strain over that at which it yields. An elastic pile has none."""
        if not self.model.piles[0].shaft.yields:
            return [None] * len(self._order)
        worst = [stack.pile.sections.yielded(*stack.sections[:2]).max(axis=(1, 2)) for stack in self.stacks]
        return list(self.by_row(worst).tolist())

    @cached_property
    def _cos_sin(self) -> tuple[Array, Array]:
        batter = np.radians([row.batter for row in self.model.group.rows])
        return np.cos(batter), np.sin(batter)

    @cached_property
    def head_forces(self) -> tuple[Array, Array, Array]:
        """The horizontal force, the downward force and the moment on one pile of each row."""
        (cos, sin), shear, axial = self._cos_sin, self.level("H"), self.level("V")
        return cos * shear + sin * axial, cos * axial - sin * shear, self.level("M")

    @cached_property
    def at_ground(self) -> tuple[Array, Array]:
        """Each row's horizontal movement and rotation where the soil begins."""
        found = [(*s.movement(s.pile.shaft.top), s.settlement(s.pile.shaft.top)) for s in self.stacks]
        across, rotation, along = self.by_row([np.concatenate(each, axis=1) for each in found]).T
        return self._cos_sin[0] * across + self._cos_sin[1] * along, rotation

    @cached_property
    def imbalance(self) -> Array:
        """The force and the moment left over on the cap and below the tips; then the sizes of all that act."""
        cap, (H, V, M) = self.cap, self.head_forces
        x, piles = np.array([(row.x, row.piles) for row in self.model.group.rows]).T
        on_cap = [np.hypot(cap.H - piles @ H, cap.V - piles @ V), abs(cap.M - piles @ (M + V * x))]
        left = piles @ self.by_row([np.array(stack.statics.left_over()).T for stack in self.stacks])
        sizes = piles @ self.by_row([np.array(stack.statics.scales()).T for stack in self.stacks])
        axial = piles @ np.abs(V) * np.array([1, np.abs(x).max() + self.model.piles[0].shaft.sections["width"].max()])
        return np.array([on_cap + left, sizes + axial])

    def balance(self, furthest: "GroupState") -> Array:
        """Measured against the furthest state too, since the group may since have been unloaded."""
        return ratio(self.imbalance[0], np.maximum(self.imbalance[1], furthest.imbalance[1]))


def _case(value: Any, at: int) -> Any:
    """One case of a stack of arrays or states."""
    if isinstance(value, dict):
        return {name: _case(each, at) for name, each in value.items()}
    if isinstance(value, tuple):
        parts = [_case(each, at) for each in value]
        return value._make(parts) if hasattr(value, "_make") else tuple(parts)
    return value if np.ndim(value) == 0 or len(value) == 1 else value[at : at + 1]
