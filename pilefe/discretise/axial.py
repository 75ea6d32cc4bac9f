"""The ways in which a pile's axial force enters its model."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.fem.line import LATERAL, PLANE

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel


class GivenForce:
    """The case gives the force at every depth, so the pile needs no axial freedom."""

    dofs: tuple[str, ...] = LATERAL
    has_settlement = False

    def stiffness(self, pile: "PileModel", size: str) -> Array | None:
        """EA for the beam. `size` names the dimension of the section to guess one from, if any will do."""
        return None

    def given(self, pile: "PileModel") -> dict[str, Array]:
        """The part of the force that the beam is told of, for a unit level of each load. It solves for the rest."""
        return pile.compression

    def add_load(self, pile: "PileModel", name: str) -> None:
        """Apply V or the weight as forces, unless the beam is told of it."""

    def add_support(self, pile: "PileModel") -> None:
        """Hold the tip up, if the pile has axial freedoms."""


class GivenLessFriction(GivenForce):
    """Only the shaft's friction loads the axial freedoms, and the force that it leaves is the same for any EA."""

    dofs = PLANE

    def stiffness(self, pile: "PileModel", size: str) -> Array | None:
        stiffness: Array = 16 * pile.shaft("EI", pile.depth) / pile.shaft(size, pile.depth) ** 2  # as if solid
        return stiffness

    def add_support(self, pile: "PileModel") -> None:
        pile.model.fix(pile.mesh.elements, "uz")


class EndBearing(GivenLessFriction):
    """The pile shortens under vertical forces, on a tip that does not settle."""

    has_settlement = True

    def stiffness(self, pile: "PileModel", size: str) -> Array | None:
        return pile.shaft("EA", pile.depth)

    def given(self, pile: "PileModel") -> dict[str, Array]:
        return {}

    def add_load(self, pile: "PileModel", name: str) -> None:
        """The forces that leave the case's axial force in each element, and the last of it at the tip."""
        mean, tip = pile.mean(pile.compression[name]), pile.mesh.elements
        at_tip = pile.shaft.compression(pile.case.axial, pile.shaft.tip)[name]
        pile.model.load(name, np.arange(tip), uz=-np.diff(mean, prepend=0))
        pile.model.load(name, tip, uz=mean[:, -1:] - at_tip)


class AxialSprings(EndBearing):
    """The t-z and Q-z springs hold the pile up, unless its tip is held."""

    def add_support(self, pile: "PileModel") -> None:
        if pile.case.pile.tip != "free":
            super().add_support(pile)


def axial_treatment(case: Case) -> GivenForce:
    if case.axial.model == "springs":
        return AxialSprings()
    if case.pile.beam == "corotational":
        return EndBearing()
    return GivenLessFriction() if case.axial.model == "friction" else GivenForce()
