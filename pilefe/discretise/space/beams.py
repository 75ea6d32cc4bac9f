"""The beam of a spatial pile."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.beam_theory import BeamSection
from pilefe.case.shaft import Shaft
from pilefe.elements import SpaceBeam
from pilefe.elements.space_yielding_beam import SPACE_AVERAGED, SpaceYieldingBeam

if TYPE_CHECKING:
    from pilefe.discretise.space.pile import SpacePileModel


def shear_flexibility(shafts: tuple[Shaft, Shaft], nodes: Array) -> tuple[Array, Array] | None:
    """EI / κGA of each element in both planes, for a Timoshenko beam."""
    middles = (nodes[:, 1:, None] + nodes[:, :-1, None]) / 2
    x, y = (shaft.pile._theory.shear_flexibility(BeamSection(shaft, middles)) for shaft in shafts)
    return None if x is None or y is None else (np.atleast_3d(x)[..., 0], np.atleast_3d(y)[..., 0])


def add_beam(pile: "SpacePileModel") -> None:
    """The model's first block."""
    x, y = (BeamSection(shaft, pile.depth) for shaft in pile.shafts)
    line, EA = pile.space_cells, pile.axial.stiffness(pile, "width")
    GJ = pile.shafts[1].torsional_stiffness(pile.depth) if pile.twists else None
    inertia = x.density * pile.shafts[1]("gyration", pile.depth) if pile.twists else 0.0
    shared: dict[str, Any] = {"density": x.density, "inertia": inertia, "compression": pile.axial.given(pile)}
    if not pile.shaft.yields:
        GA = None if pile.line.shear is None else (x.GA, y.GA)
        pile.add("beam", SpaceBeam(line, (x.EI, y.EI), EA, GJ, GA=GA, **shared))
        return
    law, hinge_length = pile.sections.biaxial, pile.sections.hinge_length
    if law.softens:
        line = pile.model.space_line(line.members, line.dofs + SPACE_AVERAGED).pieces(*pile.pieces)
    pile.add("beam", SpaceYieldingBeam(line, law, EA, GJ, hinge_length=hinge_length, **shared))
