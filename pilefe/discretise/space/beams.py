"""The beam of a spatial pile."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.beam_theory import BeamSection
from pilefe.case.shaft import Shaft
from pilefe.elements import SpaceBeam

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
    beam = SpaceBeam(
        pile.space_cells,
        (x.EI, y.EI),
        pile.axial.stiffness(pile, "width"),
        pile.shafts[1].torsional_stiffness(pile.depth) if pile.twists else None,
        density=x.density,
        inertia=x.density * pile.shafts[1]("gyration", pile.depth) if pile.twists else 0.0,
        compression=pile.axial.given(pile),
        GA=None if pile.line.shear is None else (x.GA, y.GA),
    )
    pile.add("beam", beam)
