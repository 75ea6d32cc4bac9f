"""How short elements may be. A beam's stiffness grows as h⁻³, until its round-off drowns the soil's."""

import math
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import EPS, Array, interpolate, ratio
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.pile import PileModel

HARMLESS = 1e-7  # even near a limit, where the pile is far softer than at first
DIAGONAL = 24  # times EI / h³: the stiffness of a node between two elements
SOFTEST = 1e3  # the quick bound allows for a mode this much softer than all the soil
MODAL_LEEWAY = 0.1  # of the harmless length, since modes need elements even where the pile is nearly rigid


class RoundOff:
    """Measured on the pile's softest mode, which a uniform push stands for.

    The soil has its secant stiffness at a thousandth of the width, since a curve may start vertically, or flat.
    """

    def __init__(self, pile: PileModel) -> None:
        self.pile = pile
        self._leeway = MODAL_LEEWAY if pile.mesher.modal else pile.beam.round_off_leeway

    @cached_property
    def first_mesh(self) -> Mesh:
        """The pile's own, or a coarser one if round-off would harm that."""
        if not self.safe_halvings and (most := self._most_elements() / self._leeway) < self.pile.mesh.elements:
            return self.pile.mesher.first(most)
        return self.pile.mesh

    def halved(self, mesh: Mesh, halvings: int) -> Mesh:
        """The next mesh, after so many halvings of the first. Elements that would be too short are left whole."""
        if self.pile.shaft.yields:  # its hinges have shorter elements, so take them all to be as short
            h = np.diff(mesh.nodes).min(axis=1) / 2
            safe = self._room((mesh.nodes[:, -1] - mesh.nodes[:, 0]) / h**4) >= 1
        else:
            safe = halvings < self.safe_halvings
        return self.pile.mesher.halved(mesh, None if safe else lambda depth: self._leeway * self.shortest(depth))

    @cached_property
    def safe_halvings(self) -> int:
        """A quick bound: after so many, even a very soft mode is unharmed."""
        h = self.pile.line.member_length[..., 0]
        return int(math.log(max(self._room(np.vecdot(1 / h, 1 / (h * h))), 1), 16))

    def _room(self, inverse_cubes: Array) -> float:
        """How many times greater the sum of h⁻³ over the elements could be, by that bound."""
        EI = self.pile.shaft.sections["EI"].max()
        return float(
            HARMLESS * min((self.pile.mesher.stiffness / inverse_cubes).tolist()) / (SOFTEST * DIAGONAL * EPS * EI)
        )

    @cached_property
    def _softest(self) -> tuple[Array, Array]:
        """The stiffness matrix's diagonal, and each freedom's share of the mode's compliance."""
        assembler = self.pile.assembler
        with np.errstate(all="ignore"):
            push, width = np.zeros(assembler.free.shape), self.pile.shaft.sections["width"].max(axis=1, keepdims=True)
            push[:, self._deflections] = 1
            matrix = fem.Solution(assembler).final._replace(u=push * width / 1000).matrix(secant=True)
            shape = assembler.storage.solve(matrix, (push * assembler.free)[None])[0]
            work = np.vecdot(push, shape)[:, None]
            return matrix[:, assembler.storage.diagonal], np.where(work >= 0, ratio(shape * shape, work), np.inf)

    @property
    def _deflections(self) -> Array:
        return self.pile.assembler.numbering.of(np.arange(self.pile.mesh.elements + 1), "ux")

    @property
    def fraction(self) -> Array:
        """The round-off in the stiffness, over the mode's stiffness."""
        with np.errstate(all="ignore"):
            return np.asarray(EPS * np.vecdot(*self._softest))

    def shortest(self, depth: Array) -> Array:
        """The length of element that, used throughout, would be harmless. Where the pile hardly moves it is less."""
        shaft, at_nodes = self.pile.shaft, np.minimum(self._softest[1][:, self._deflections], 1e100)
        compliance = interpolate(depth, self.pile.mesh.nodes, at_nodes)
        round_off = DIAGONAL * EPS * shaft("EI", depth) * (shaft.tip - shaft.head) * compliance
        return np.asarray((round_off / HARMLESS) ** 0.25)

    def _most_elements(self) -> float:
        nodes = self.pile.mesh.nodes
        shortest = self.shortest(nodes[:, 1:]) + 1e-9 * self.pile.shaft.tip
        return float(max(np.vecdot(nodes[:, 1:] - nodes[:, :-1], 1 / shortest)))
