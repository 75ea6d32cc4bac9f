"""A spatial foundation in equilibrium. Tables are (cases, piles), and start with the columns of a plane one's."""

from functools import cached_property

import numpy as np

from pilefe.arrays import Array, pick
from pilefe.discretise.space.group import SpaceGroup
from pilefe.discretise.space.pile import SpacePileModel
from pilefe.fem.space_line import SPACE
from pilefe.results.space.pile_state import SpacePileState
from pilefe.results.state import State

_FURTHER_LOADS = "Hy", "Mx", "T"


class SpaceState(State):
    """`deflection` and `push` are the sizes of resultants."""

    @cached_property
    def piles(self) -> list[SpacePileState]:  # type: ignore[override]
        steps = [part.step(self.step) for part in self.model.parts] or [self.step]
        pairs = zip(self.model.piles, steps, strict=True)
        return [SpacePileState(pile, step) for pile, step in pairs if isinstance(pile, SpacePileModel)]

    def of_head(self, dof: str) -> Array:
        """Zero for a freedom that the model does without."""
        if dof not in self.step.assembler.numbering.names:
            return np.zeros(len(self.step.u))
        return self.step.displacement(self.model.foundation.head, dof)

    @property
    def deflection(self) -> Array:
        return np.asarray(np.hypot(self.of_head("ux"), self.of_head("uy")))

    @property
    def signed_deflection(self) -> Array:
        x, y = self.of_head("ux"), self.of_head("uy")
        return np.asarray(np.copysign(self.deflection, np.where(np.abs(x) >= np.abs(y), x, y)))

    @property
    def push(self) -> Array:
        return np.asarray(np.hypot(self.level("H"), self.level("Hy")))

    @property
    def sway(self) -> Array:
        """The head's movements along x and y, and its twist as a movement at the group's or the pile's edge."""
        foundation, edge = self.model.foundation, self.model.piles[0].shaft.sections["width"].max() / 2
        edge += np.abs(foundation.layout.heads).max() if isinstance(foundation, SpaceGroup) else 0
        return np.array([self.of_head("ux"), self.of_head("uy"), edge * self.of_head("rz")])

    def head(self, row: int | None = None) -> list[Array]:
        """Those of a plane, and then deflection_y, rotation_x, twist, Hy, Mx and T."""
        if row is not None:
            return list(self.pile_heads[:, row].T)
        x, y, z, rx, ry, rz = map(self.of_head, SPACE)
        return [x, ry, *map(self.level, "HMV"), 0 - z, y, rx, rz, *map(self.level, _FURTHER_LOADS)]

    @cached_property
    def pile_heads(self) -> Array:
        each = []
        for pile in self.piles:
            top, head = pile.nodal[:, 0], pile.pile.shaft.head
            plane = [top[:, :2], *map(pile.level, "HMV"), pile.settlement(head)]
            each.append(np.hstack([*plane, top[:, 2:4], pile.twist(head), *map(pile.level, _FURTHER_LOADS)]))
        return self.by_row(each)

    @cached_property
    def at_ground(self) -> Array:
        """Where the soil begins: the movement along x and the rotation about y, and then along y and about x.

        The first four columns are in the case's axes, and the last four in the pile's own.
        """
        each = []
        for pile in self.piles:
            (moved, turned), top = pile.in_plan(pile.pile.shaft.top), pile.pile.shaft.top
            (x, ry), (y, turn) = pile.movement(top), pile.along_y.movement(top)
            each.append(np.hstack([moved[..., 0], turned[..., 1], moved[..., 1], turned[..., 0], x, ry, y, -turn]))
        return self.by_row(each)

    @cached_property
    def furthest_row(self) -> Array:
        return np.asarray(np.hypot(self.at_ground[..., 0], self.at_ground[..., 2]).argmax(axis=1))

    def ground(self) -> list[Array]:
        return list(pick(self.at_ground, self.furthest_row)[:, :4].T)

    @cached_property
    def largest_moments(self) -> Array:
        return self.by_row([pile.largest_moment for pile in self.piles])

    @cached_property
    def _on_heads(self) -> Array:
        """The force and the moment on each head, in its own axes and then in the case's: (cases, piles, 4, 3)."""
        each = []
        for pile in self.piles:
            H, Hy, V, Mx, M, T = map(pile.level, ("H", "Hy", "V", "Mx", "M", "T"))
            own = np.stack([np.hstack([H, Hy, -V]), np.hstack([Mx, M, T])], axis=1)
            each.append(np.concatenate([own, np.matvec(pile.pile.mesher.turn[:, None], own)], axis=1))
        return self.by_row(each)

    @cached_property
    def head_forces(self) -> Array:
        """H, V, M, the axial force and the resultant shear; then Hy, Mx, T, the resultant moment and the torque."""
        (Qx, Qy, N), (Bx, By, torque), (H, Hy, up), (Mx, M, T) = np.moveaxis(self._on_heads, (2, 3), (0, 1))
        return np.stack([H, -up, M, -N, np.hypot(Qx, Qy), Hy, Mx, T, np.hypot(Bx, By), torque], axis=-1)

    @cached_property
    def on_faces(self) -> Array:
        """What the soil round a buried cap takes, in the order of the six freedoms: (cases, 6)."""
        forces = [self.step.response(block).force.sum(axis=1) for block in self.model.faces]
        return sum(forces, np.zeros((len(self.step.u), len(SPACE))))

    @cached_property
    def imbalance(self) -> tuple[Array, Array]:
        left = self.by_row([pile.left_over for pile in self.piles]).sum(axis=1)
        sizes = self.by_row([pile.scales for pile in self.piles]).sum(axis=1)
        if not isinstance(group := self.model.foundation, SpaceGroup):
            return left, sizes
        heads, force, moment = group.layout.heads, self._on_heads[:, :, 2], self._on_heads[:, :, 3]
        arms = np.stack([heads.real, heads.imag, np.zeros(heads.shape)], axis=-1)
        carried = np.concatenate([force, moment + np.cross(arms, force)], axis=-1).sum(axis=1) + self.on_faces
        applied = np.column_stack([self.level(name) for name in ("H", "Hy", "V", "Mx", "M", "T")]) * [1, 1, -1, 1, 1, 1]
        on_cap = np.linalg.norm((applied - carried).reshape(-1, 2, 3), axis=2)
        arm = np.abs(heads).max() + self.model.piles[0].shaft.sections["width"].max()
        return on_cap + left, sizes + np.outer(np.abs(force[..., 2]).sum(axis=1), [1, arm])
