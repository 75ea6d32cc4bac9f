"""A foundation in equilibrium. Arrays are over cases, and tables are (cases, rows)."""

from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns, pick
from pilefe.case.group import Group
from pilefe.discretise.foundation import FoundationModel
from pilefe.results.pile_state import PileState, level_of

ROUND_OFF = 1e-9  # of the largest movement


class State:
    """One step of the whole model. `piles` has a state for each stack of piles. In space it is a `SpaceState`."""

    def __new__(cls, model: FoundationModel, step: fem.Step) -> "State":
        if model.foundation.is_spatial:
            from pilefe.results.space.state import SpaceState

            return object.__new__(SpaceState)
        return object.__new__(cls)

    def __init__(self, model: FoundationModel, step: fem.Step) -> None:
        self.model, self.step, self.by_row = model, step, model.foundation.by_row

    @cached_property
    def piles(self) -> list[PileState]:
        steps = [part.step(self.step) for part in self.model.parts] or [self.step]
        return [PileState(pile, step) for pile, step in zip(self.model.piles, steps, strict=True)]

    def level(self, name: str) -> Array:
        return level_of(self.step, name)

    @property
    def deflection(self) -> Array:
        """Of the head or the cap."""
        return self.step.displacement(self.model.foundation.head, "ux")

    @property
    def signed_deflection(self) -> Array:
        """In space, the resultant has the sign of its larger part."""
        return self.deflection

    @property
    def push(self) -> Array:
        """The horizontal load on it."""
        return self.level("H")

    @property
    def sway(self) -> Array:
        """Each of its sideways movements: (movements, cases)."""
        return self.deflection[None]

    @property
    def p_multipliers(self) -> Array:
        """That of each row of a group."""
        first = [pile.mesher.held.p_multiplier[:, None] if pile.mesher.held else 1.0 for pile in self.model.piles]
        each = [np.ones((1, 1)) * own * pile.p_multiplier for own, pile in zip(first, self.piles, strict=True)]
        return self.by_row(each)[..., 0]

    @cached_property
    def is_bent(self) -> Array:
        """Whether any pile deflects by more than round-off."""
        deflection = self.by_row([pile.bending[..., 0].max(axis=1) for pile in self.piles]).max(axis=1)
        return np.asarray(deflection > ROUND_OFF * np.abs(self.step.u).max(axis=1))

    def head(self, row: int | None = None) -> list[Array]:
        """Deflection, rotation, H, M, V and settlement: where the stages load it, or at one row's head in its axes."""
        if row is not None:
            return list(self.pile_heads[:, row].T)
        step, node = self.step, self.model.foundation.head
        rise = step.displacement(node, "uz") if self.model.piles[0].axial.has_settlement else np.zeros(len(step.u))
        return [self.deflection, step.displacement(node, "ry"), *map(self.level, "HMV"), 0 - rise]

    @cached_property
    def pile_heads(self) -> Array:
        """`head` of every row: (cases, rows, 6)."""
        each = [
            np.hstack([pile.nodal[:, 0], *map(pile.level, "HMV"), pile.settlement(pile.pile.shaft.head)])
            for pile in self.piles
        ]
        return self.by_row(each)

    @cached_property
    def at_ground(self) -> Array:
        """Each row's horizontal movement, rotation and deflection where the soil begins: (cases, rows, 3)."""
        each = []
        for pile in self.piles:
            deflection, rotation = pile.movement(top := pile.pile.shaft.top)
            each.append(
                np.hstack([pile.horizontal(top) if pile.pile.axes.battered else deflection, rotation, deflection])
            )
        return self.by_row(each)

    @cached_property
    def furthest_row(self) -> Array:
        """The one that moves most at the ground."""
        return np.asarray(np.abs(self.at_ground[..., 0]).argmax(axis=1))

    def ground(self) -> list[Array]:
        """The horizontal movement and the rotation of that row."""
        return list(pick(self.at_ground, self.furthest_row)[:, :2].T)

    def path_entry(self, stage: int, row: int | None = None) -> Array:
        """Of the first case: its stage, whether it is stable, `head`, and then `at_ground` of every row."""
        return np.concatenate([[stage, self.step.stable[0]], np.ravel(self.head(row)), self.at_ground[0].ravel()])

    def dropped_entry(self, stage: int) -> Array:
        """What is left of a step that is not kept: `path_entry`, and under a cap `pile_heads` too."""
        entry = self.path_entry(stage)
        return np.append(entry, self.pile_heads[0]) if self.model.parts else entry

    @cached_property
    def largest_moments(self) -> Array:
        """Each row's, and its depth: (cases, rows, 2)."""
        return self.by_row([np.array(pile.forces.moment.largest()).T for pile in self.piles])

    def largest_moment(self) -> list[Array]:
        """The signed moment of largest size in any pile, its depth and its row."""
        row = np.abs(self.largest_moments[..., 0]).argmax(axis=1)
        return [*pick(self.largest_moments, row).T, row]

    @cached_property
    def yielded(self) -> Array:
        """In each row, the worst fibre's strain over that at which it yields. It is NaN in an elastic pile."""
        worst = [pile.yielded.max(axis=(1, 2)) if pile.pile.shaft.yields else np.full(1, np.nan) for pile in self.piles]
        return self.by_row(worst)

    @cached_property
    def head_forces(self) -> Array:
        """On one pile of each row: the horizontal and the downward force, M, the axial force and the shear."""
        each = []
        for pile in self.piles:
            (cos, sin, _), (Q, M, N) = pile.pile.axes, map(pile.level, "HMV")
            each.append(np.hstack([cos * Q + sin * N, cos * N - sin * Q, M, N, Q]))
        return self.by_row(each)

    @cached_property
    def imbalance(self) -> tuple[Array, Array]:
        """The force and the moment that are left over, and the sizes of all that act: each (cases, 2)."""
        left = self.by_row([pile.forces.left_over() for pile in self.piles])
        sizes = self.by_row([pile.scales for pile in self.piles])
        if not isinstance(group := self.model.foundation.case, Group):
            return left[:, 0], sizes[:, 0]
        x, counts = columns([row.x for row in group.rows]), np.array([row.piles for row in group.rows])
        H, V, M = np.moveaxis(self.head_forces[..., :3], -1, 0)
        force = np.hypot(self.level("H") - H @ counts, self.level("V") - V @ counts)
        on_cap = np.column_stack([force, np.abs(self.level("M") - (M + V * x) @ counts)])
        arm = np.abs(x).max() + self.model.piles[0].shaft.sections["width"].max()
        return on_cap + counts @ left, counts @ sizes + np.outer(np.abs(V) @ counts, [1, arm])
