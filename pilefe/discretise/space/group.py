"""A group in space: each pile is placed with its own axes, and joined to the cap by a rigid link."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns, ratio
from pilefe.case.case import Problem
from pilefe.case.direction import pushes_along_x
from pilefe.case.group import Group, row_cases
from pilefe.case.shaft import Shaft
from pilefe.case.space.layout import Layout
from pilefe.case.space.pushes import pushes_along_y, resultants
from pilefe.case.space.shadowing import Shadowing
from pilefe.case.stack import make_up, stack
from pilefe.discretise.cap import kind_of
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.discretise.mesh import HeldPile, Mesh, Mesher
from pilefe.discretise.reversals import to_zero
from pilefe.discretise.space import cap
from pilefe.discretise.space.lone_pile import add_head_loads
from pilefe.discretise.space.pile import SpacePileModel
from pilefe.discretise.stages import HEAD, LoadStage
from pilefe.errors import InputError
from pilefe.soil.layers import Soil

MOST_PUSHES = 100  # different directions of load, each of which has its own p-multipliers


class SpaceGroup(Foundation):
    """Every pile counts as a row.

    Where the p-multipliers follow the piles' movement, each direction of load is a "push" with its own. The soil has
    those of the first, and the load "shadow n" is 1 while it has those of push n. `movements` is (pushes, cases,
    piles): the way that each pile moves in plan. Left out, it is guessed from the loads.
    """

    noun, head_name, is_spatial = "group", "cap", True
    case: Group

    def __init__(self, group: Group, cases: int = 1, modal: bool = False, movements: Array | None = None) -> None:
        self.case, self.cases, self.modal, self.row_cases = group, cases, modal, row_cases(group)
        self.layout = Layout(group)
        self.shadowing = Shadowing(self.layout)
        self.push_of, self._pushes = self._find_pushes()
        self.movements = self._guess() if movements is None else movements
        first, *later = map(self.shadowing.towards, self.movements)
        alike, usual = defaultdict(list), _kind(group)
        for row, (case, position) in enumerate(zip(self.row_cases, self.layout.positions, strict=True)):
            alike[_kind(case) if position.pile else usual].append(row)
        self.rows, self.meshers = list(alike.values()), []
        for rows in self.rows:
            batter, p, turn = (self._stacked(each, rows) for each in (self.layout.batter, first, self.layout.axes))
            shadows = {f"shadow {n}": self._stacked(each / first, rows)[:, None] for n, each in enumerate(later, 1)}
            held = HeldPile(batter, p, None, len(self.row_cases), turn, shadows)
            self.meshers.append(Mesher(stack([self.row_cases[row] for row in rows], cases), modal, held))

    @property
    def has_leading_piles(self) -> bool:
        return self.shadowing.follows_movement

    def _find_pushes(self) -> tuple[list[int], Array]:
        """The push of each stage, and the direction of each push's H, Hy and T: (pushes, cases, 3).

        A stage that pushes no way keeps the push of the one before, or has the first. Soil that starts to move, or
        moves another way, makes a new push too.
        """
        along_x = np.broadcast_to([1.0, 0, 0], (self.cases, 3))
        if not self.shadowing.follows_movement:
            return [0] * len(self.case.stages), along_x[None]
        centre, arms = self._arms
        ways, soil = [], np.zeros((self.cases, 2))
        for stage, (force, torque) in zip(self.case.stages, resultants(self.case), strict=True):
            twist = ratio(torque - (centre[:, 0].conj() * force).imag, np.sqrt(np.mean(np.abs(arms) ** 2, axis=1)))
            way = np.broadcast_to(columns([force.real, force.imag, twist]), along_x.shape)
            if stage.soil_movement:
                moves = [pushes(stage)["soil"] for pushes in (pushes_along_x, pushes_along_y)]
                soil = _direction(np.broadcast_to(columns(moves), soil.shape))
            ways.append(np.hstack([_direction(way), soil * way.any(axis=1, keepdims=True) + 0.0]))
        now = np.pad(along_x, ((0, 0), (0, 2)))
        for way in reversed(ways):
            now = np.where(way.any(axis=1, keepdims=True), way, now)
        pushes: dict[bytes, Array] = {}
        keys = []
        for way in ways:
            now = np.where(way.any(axis=1, keepdims=True), way, now)
            keys.append(now.tobytes())
            pushes.setdefault(keys[-1], now)
        if len(pushes) > MOST_PUSHES:
            problem = f"The stages push in {len(pushes):,} directions, and p-multipliers are found for {MOST_PUSHES}."
            raise InputError(f"{problem} Give each pile its p_multiplier.", "stage")
        return list(map(list(pushes).index, keys)), np.array(list(pushes.values()))[..., :3]

    @property
    def _arms(self) -> tuple[Array, Array]:
        """The centre of the piles, and where each is from there."""
        centre = self.layout.at_ground.mean(axis=1, keepdims=True)
        return centre, self.layout.at_ground - centre

    def _guess(self) -> Array:
        """As if the piles were all alike."""
        arms, (H, Hy, T) = self._arms[1], np.moveaxis(self._pushes[..., None], 2, 0)
        return np.asarray(
            H + 1j * Hy + 1j * arms * ratio(T, np.sqrt(np.mean(np.abs(arms) ** 2, axis=1, keepdims=True)))
        )

    def stages(self) -> list[LoadStage]:
        """A new push first changes the p-multipliers. If it reverses the load, that is taken to zero before."""
        found, now = [], 0
        for stage in super().stages():
            if stage.number and (push := self.push_of[stage.number - 1]) != now:
                if (np.vecdot(self._pushes[now], self._pushes[push]) < 0).any():
                    found.append(to_zero(stage))
                levels = {f"shadow {each}": float(each == push) for each in (now, push) if each}
                found.append(LoadStage(levels, number=stage.number))
                now = push
            found.append(stage)
        return found

    def discretise(self, meshes: Sequence[Mesh]) -> FoundationModel:
        layout, level = self.layout, columns([0.0, 0.0, self.case.pile.free_length])
        model = fem.Model(level[:, None], self.cases)
        whole = FoundationModel(self, model, [], [], [])
        heads = np.stack(np.broadcast_arrays(layout.heads.real, layout.heads.imag, level[:, 2:]), axis=-1)
        for mesher, mesh, rows in zip(self.meshers, meshes, self.rows, strict=True):
            pile = SpacePileModel(mesher, mesh, self.cases * len(rows))
            above = np.broadcast_to(pile.model.coordinates[:, 0, 2], pile.model.cases).reshape(self.cases, -1, 1)
            axes, (angle, azimuth, roll) = layout.axes[:, rows], (each[:, rows] for each in layout.angles)
            part = model.place(
                pile.model, heads[:, rows] - above * axes[..., 2], angle=angle, azimuth=azimuth, roll=roll
            )
            whole.piles.append(pile)
            whole.parts.append(part)
            whole.labels += [f"pile {rows[0] + 1}: {label}" for label in pile.labels]
        nodes = np.concatenate([part.nodes[:, 0] for part in whole.parts])[np.argsort(np.concatenate(self.rows))]
        whole.labels += cap.join_heads(model, nodes, [each.head for each in layout.positions], layout.axes)
        if (line := layout.line_of_pins) is not None:
            shaft = self.meshers[0].shaft
            whole.head_spring = model.add(cap.hold_about(line, (shaft.sections["EI"] / shaft.buried).max()))
            whole.labels.append("line of pins")
        if self.case.cap:
            for label, block in cap.faces(self.case.cap, Soil(self.case, Shaft(self.case.pile))):
                whole.faces.append(model.add(block))
                whole.labels.append(label)
        add_head_loads(model)
        model.load("V", HEAD, uz=-1.0)
        return whole

    def _stacked(self, table: Array, rows: list[int]) -> Array:
        """Some piles of a table (cases, piles, ...), along the axis of their stack. One serves if all are alike."""
        values = np.broadcast_to(table[:, rows], (self.cases, len(rows), *table.shape[2:])).reshape(
            -1, *table.shape[2:]
        )
        return values if np.ptp(values, axis=0).any() else values[:1]


def _direction(vectors: Array) -> Array:
    """Rounded, so that directions which differ only by round-off are one."""
    return np.asarray(ratio(vectors, np.linalg.norm(vectors, axis=1, keepdims=True)).round(3) + 0.0)


def _kind(case: Problem) -> object:
    """Elastic piles are one stack even where their sections change at different depths, if they have the same ones."""
    pile = case.pile
    if not pile.sections or Shaft(pile).yields:
        return kind_of(case)
    above_tip = [np.ravel(section.bottom < pile.embedment * (1 - 1e-9)) for section in pile.sections]
    return make_up(pile), *((each.all(), each.any()) for each in above_tip)
