"""The finite-element model of a group on one mesh."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.case import group_layout
from pilefe.case.group import Group, one_pile, pile_count
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError
from pilefe.fem.line import PLANE
from pilefe.group.battered import Battered
from pilefe.group.element import CAP, Rows


class Kind(NamedTuple):
    """The rows that have one batter and one kind of head, by their places in the group."""

    rows: list[int]
    battered: Battered


def kinds(group: Group) -> list[Kind]:
    alike = defaultdict(list)
    for at, row in enumerate(group.rows):
        alike[row.batter, row.head == "fixed"].append(at)
    single, piles = one_pile(group), pile_count(group)
    return [Kind(rows, Battered(single, *kind, piles)) for kind, rows in alike.items()]


class GroupModel:
    """Node 0 is the cap. The loads are weight, V, H, M, and "reversed", which is 1 where the load is along -H."""

    def __init__(self, group: Group, kinds: list[Kind], meshes: Sequence[Mesh]) -> None:
        self.group, self.kinds, self.multipliers = group, kinds, group_layout.multipliers(group.pile, group.rows)
        self.piles = [kind.battered.on(mesh) for kind, mesh in zip(kinds, meshes, strict=True)]
        self.elements = sum(len(kind.rows) * mesh.elements for kind, mesh in zip(kinds, meshes, strict=True))
        points = [self._points(kind, mesh) for kind, mesh in zip(kinds, meshes, strict=True)]
        self.model = fem.Model(np.concatenate([[[0, group.pile.free_length]], *(p.reshape(-1, 2) for p in points)]))
        self.blocks: list[Rows] = []
        first = 1
        for kind, pile, each in zip(kinds, self.piles, points, strict=True):
            self._add(kind, pile, first + np.arange(each.size // 2).reshape(each.shape[:2]))
            first += each.size // 2
        for name, force in {"H": {"ux": 1.0}, "M": {"ry": 1.0}, "V": {"uz": -1.0}}.items():
            self.model.load(name, CAP, **force)

    def refuse_if_unsupported(self) -> None:
        """Push one pile bodily down, and see whether anything resists."""
        pile, assembler = self.piles[0], self.piles[0].assembler
        start, down = fem.Solution(assembler).final, assembler.numbering.of(np.arange(pile.mesh.elements + 1), "uz")
        start.u[:, down] = -0.05 * pile.shaft.sections["width"].max()
        held = [start.response(block).force.any() for block in assembler.blocks[1:]]  # the first is the beam
        if not any(held) and self.group.pile.tip == "free":
            problem = "The group has no axial support: no t-z or Q-z curve above the tips has any strength."
            raise InputError(f"{problem} Give one some, or hold the tip.", "axial.model")

    def _points(self, kind: Kind, mesh: Mesh) -> Array:
        depth = kind.battered.cos * mesh.nodes[0]
        x = group_layout.positions(self.group.pile, [self.group.rows[at] for at in kind.rows], depth)
        return np.stack([x, -depth + 0 * x], axis=-1)

    def _add(self, kind: Kind, pile: PileModel, chains: Array) -> None:
        model, cos, sin, fixed = self.model, kind.battered.cos, kind.battered.sin, kind.battered.fixed
        x, piles = np.array([(self.group.rows[at].x, self.group.rows[at].piles) for at in kind.rows]).T
        links = np.zeros((len(x), 3, 6))
        links[:, :2, 3:5], links[:, :2, 5] = [[cos, sin], [-sin, cos]], np.outer(-x, [sin, cos])
        links[:, 2, 5 if fixed else 2] = 1
        block = model.add(Rows(pile.model, chains, links, piles, 1 - self.multipliers[:, kind.rows]))
        self.blocks.append(block)
        model.fix(chains[:, 0], *PLANE[: 2 + fixed])  # the link stands in for these freedoms
        for dof in block.dofs[3:]:  # a section's own freedoms mean nothing at the cap
            model.fix(CAP, dof)
        for support in pile.model.supports:
            model.fix(chains[:, support.nodes].ravel(), support.dof)
        if pile.shaft.heavy:
            levels = np.outer(piles, [name == "weight" for name in block.assembler.load_names])
            weight = block.assembler.forces(levels).reshape(*chains.shape, -1)[..., :3]
            weight[:, 0], on_cap = np.split(np.vecmat(weight[:, 0], links), 2, axis=1)
            model.load("weight", chains.ravel(), **dict(zip(PLANE, weight.reshape(-1, 3).T, strict=True)))
            model.load("weight", CAP, **dict(zip(PLANE, on_cap.sum(axis=0), strict=True)))
