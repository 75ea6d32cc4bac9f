"""How a pile bends: the protocol of a beam theory, and the built-in ones."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.elements import Beam, BeamColumn, CorotationalBeam
from pilefe.errors import InputError
from pilefe.fem import Element, Line
from pilefe.inputs import Named

if TYPE_CHECKING:
    from pilefe.case.shaft import Shaft

GRAVITY = 9.81


class BeamSection:
    """A pile's properties at `depth`, (cases, rows, points). Each is worked out when it is first read.

    Only a theory that `carries_axial_force` needs the last three, which are the arguments of `BeamColumn`.
    """

    def __init__(
        self,
        shaft: "Shaft",
        depth: Array,
        axial_stiffness: Array | None = None,
        compression: Mapping[str, Array] | None = None,
        lean: Values = 0.0,
    ) -> None:
        self._shaft, self.depth = shaft, depth
        self.axial_stiffness, self.compression, self.lean = axial_stiffness, compression or {}, lean

    @cached_property
    def EI(self) -> Array:
        return self._shaft("EI", self.depth)

    @cached_property
    def EA(self) -> Array:
        if np.isnan(EA := self._shaft("EA", self.depth)).any():
            raise InputError("This key is missing. The beam reads it, so give it in kN, or give E.", "pile.EA")
        return EA

    @cached_property
    def GA(self) -> Array:
        """κ G A"""
        if self._shaft.pile.shear_factor is None and not self._shaft.sections["round"].all():
            raise InputError("This key is missing. Only a round section has a default.", "pile.shear_factor")
        return np.broadcast_arrays(self._shaft.shear_stiffness(self.depth), self.EA)[0]

    @cached_property
    def width(self) -> Array:
        return self._shaft("width", self.depth)

    @cached_property
    def density(self) -> Array:
        """The mass per length."""
        return self._shaft("weight", self.depth) / GRAVITY


class BeamTheory(Named):
    """The base class that holds a beam's parameters and makes its bending element.

    The pile adds the axial stiffness, P-Δ and the mass. A freedom named `shear_angle` is the slope of the axis minus
    the rotation of the section, and the line's shape functions include it.
    """

    known: ClassVar[dict[str, Any]] = {}
    dofs: ClassVar[tuple[str, ...]] = ("ux", "ry")  # the freedoms of its line; list any new ones after these two
    clamped: ClassVar[tuple[str, ...]] = ()  # the new freedoms that a fixed head or tip also holds
    carries_axial_force: ClassVar[bool] = False  # its element includes the axial stiffness, P-Δ and the mass

    def element(self, line: Line, section: BeamSection) -> Element:
        """Return the block of elements on this line. The parameters and `section` are arrays over the line's points."""
        raise NotImplementedError("it needs a method element(self, line, section)")

    def joints(self) -> Sequence[float]:
        """The depths at which the pile may kink. Each gets a node, and the element reads `line.kink`."""
        return ()

    def shear_flexibility(self, section: BeamSection) -> Array | None:
        """EI / κGA, if the deflection between the nodes is that of Timoshenko's beam."""
        return None

    def curvature(self, moment: Array, section: BeamSection) -> Array | None:
        """The curvature under a moment. If it is None, the curvature comes from the deflections, less accurately."""
        return None


class EulerBernoulli(BeamTheory):
    """Elastic, with P-Δ wherever there is an axial force."""

    carries_axial_force = True

    def element(self, line: Line, section: BeamSection) -> Element:
        EA, GA = section.axial_stiffness, None if line.shear is None else section.GA
        if EA is None and not section.compression:
            return Beam(line, section.EI, None, section.density, GA)
        return BeamColumn(line, section.EI, EA, section.density, section.compression, section.lean, GA)

    def curvature(self, moment: Array, section: BeamSection) -> Array:
        curvature: Array = moment / section.EI
        return curvature


class Timoshenko(EulerBernoulli):
    """The same, with shear strain."""

    def shear_flexibility(self, section: BeamSection) -> Array:
        flexibility: Array = section.EI / section.GA
        return flexibility


class Corotational(EulerBernoulli):
    """Elastic, for large rotations."""

    def element(self, line: Line, section: BeamSection) -> Element:
        return CorotationalBeam(line, section.EI, section.EA, section.density)


BUILT_IN: dict[str, BeamTheory] = {
    kind.name: kind.model_construct() for kind in (EulerBernoulli, Timoshenko, Corotational)
}
