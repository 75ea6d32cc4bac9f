"""The pile itself, as the user describes it."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from pilefe.arrays import any_of
from pilefe.case import limits, strength
from pilefe.case.beam_theory import BUILT_IN, BeamTheory
from pilefe.case.section_properties import DIMENSIONS, check_dimensions
from pilefe.case.strength import YIELDING, Bars, Concrete, Fill, MomentCurvature, OwnLaw
from pilefe.case.time.inertia import Rayleigh
from pilefe.errors import InputError
from pilefe.inputs import Input, number, shown

# Two ways of giving one property. A section that gives one way sets aside the pile's other way.
RIVALS = [("EI", "I"), ("weight", "unit_weight"), ("hardening", "material")]


class Properties(Input):
    """The keys that a pile and its sections share."""

    diameter: Any = number(
        "m", "the width that faces the soil; [top, bottom] tapers it", None, shape="pair", above=0, usual=(0.01, 20)
    )
    shape: Literal["circle", "square", "rectangle", "H"] | None = Field(
        default=None, description="the shape of the section; by default, a circle"
    )
    height: Any = number(
        "m", "a rectangle's or an H's size along the load", None, shape="pair", above=0, usual=(0.01, 20)
    )
    wall: Any = number(
        "m", "the wall thickness of a tube or a box; by default, the section is solid", None, shape="pair", above=0
    )
    flange: Any = number("m", "the thickness of an H's flanges", None, shape="pair", above=0)
    web: Any = number("m", "the thickness of an H's web", None, shape="pair", above=0)
    axis: Literal["strong", "weak"] | None = Field(
        default=None, description="the axis that an H section bends about; by default, strong"
    )
    E: float | None = number("kPa", "Young's modulus", None, above=0, usual=(5e5, 5e8))
    I: float | None = number("m^4", "the second moment of area; by default, the shape's", None, above=0)
    EI: float | None = number("kN*m^2", "the bending stiffness, in place of E and I", None, above=0)
    EA: float | None = number("kN", "the axial stiffness; by default, E times the shape's area", None, above=0)
    EI_y: float | None = number("kN*m^2", "in three dimensions: EI against a load along y", None, above=0)
    GJ: float | None = number("kN*m^2", "in three dimensions: the torsional stiffness", None, above=0)
    unit_weight: float | None = number(
        "kN/m^3", "the unit weight of the pile's material, with no buoyancy", None, at_least=0, usual=(1, 120)
    )
    weight: float | None = number("kN/m", "the weight per length, in place of unit_weight", None, at_least=0)
    yield_stress: float | None = number(
        "kPa", "the yield stress, which makes the section steel that yields", None, above=0, usual=(1e5, 1.2e6)
    )
    hardening: float | None = number(
        "", "the steel's modulus after yield, as a fraction of E", None, at_least=0, below=1
    )
    material: OwnLaw = Field(default=None, description="your own law for the steel's stress against strain")
    fill: Fill | None = Field(default=None, description="concrete inside the steel")
    concrete: Concrete | None = Field(
        default=None, description="the concrete, which makes the section reinforced concrete"
    )
    bars: Bars | None = Field(default=None, description="the concrete's reinforcement")
    moment_curvature: MomentCurvature | None = Field(
        default=None, description="a table of moment against curvature, in place of E and I"
    )
    hinge_length: float | None = number("m", "the length of the plastic hinge in a section that softens", None, above=0)

    @model_validator(mode="after")
    def _one_way_only(self) -> Self:
        for one, other in RIVALS:
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise InputError(f"{getattr(self, one):g} is given with {other}. Give only one of the two.", one)
        for key in ("E", "I", "EI"):
            if self.moment_curvature and getattr(self, key) is not None:
                raise InputError("moment_curvature gives the stiffness. Remove this key.", key)
        return self

    def _given(self) -> dict[str, Any]:
        keys = {name: value for name, value in vars(self).items() if value is not None and name in _PROPERTIES}
        if self.moment_curvature:
            curvature, moment = self.moment_curvature.points()
            keys["EI"] = moment[0] / curvature[0]
        return keys


_PROPERTIES = frozenset(Properties.model_fields)


class Section(Properties):
    """A length of pile, from the section above (or the head) down to `bottom`. Its keys override the pile's."""

    bottom: float = number("m", "the depth of the section's lower end")


class Head(Input):
    """A head that a cap or a deck partly holds against rotation."""

    rotational_stiffness: float = number("kN*m/rad", "the moment per radian", at_least=0)


def is_pinned(head: str | Head) -> bool:
    """A joint with the cap that carries no moment."""
    return head == "pinned" or (isinstance(head, Head) and not np.any(head.rotational_stiffness))


def read_head(head: Any, *words: str) -> Any:
    """One of these words, or a `Head`."""
    if isinstance(head, dict):
        return Head(**head)
    if isinstance(head, Head) or (isinstance(head, str) and head in words):
        return head
    known = ", ".join(map(repr, words))
    raise InputError(f"{shown(head)} is not known. Use {known} or {{ rotational_stiffness = ... }}.")


def set_aside(own: dict[str, Any], new: dict[str, Any]) -> set[str]:
    """The keys of a pile that stop holding where a section, or a group's row, gives `new` ones."""
    replaced = {a for pair in [*RIVALS, ("EI", "E")] for a, b in (pair, pair[::-1]) if b in new} - {"E"}
    if new.get("shape", shape := own.get("shape", "circle")) != shape:
        replaced |= {*DIMENSIONS[1:], "axis"}
    return replaced | strength.set_aside(new)


class Pile(Properties):
    """One pile. Depths are measured down from the ground."""

    embedment: float = number("m", "the depth of the tip", above=0, at_most=limits.DEPTH, usual=(0.1, 200))
    free_length: float = number(
        "m", "the head's height above ground; negative if buried", 0.0, at_most=limits.DEPTH, usual=(-100, 250)
    )
    head: Literal["free", "fixed"] | Head = Field(
        "free", description="how the head is held: free, fixed against rotation, or by a rotational spring"
    )
    tip: Literal["free", "pinned", "fixed"] = Field(default="free", description="how the tip is held")
    beam: Literal["euler-bernoulli", "timoshenko", "corotational"] | BeamTheory = Field(
        default="euler-bernoulli", description="the beam theory; give a table for a beam of your own"
    )
    shear_factor: float | None = number(
        "", "the shear factor κ of a Timoshenko beam; by default, Cowper's for a round tube", None, above=0, at_most=1
    )
    poisson: float | None = number(
        "", "Poisson's ratio, for shear and torsion; by default, 0.3", None, at_least=0, at_most=0.5
    )
    tilt: float = number("deg", "the unloaded pile's lean, head towards +H", 0.0, at_least=-10, at_most=10)
    head_mass: float = number("t", "a mass at the head, for vibration; include its weight in V", 0.0, at_least=0)
    head_inertia: float = number("t*m^2", "the rotary inertia of the head mass", 0.0, at_least=0)
    added_mass: float = number(
        "",
        "the added-mass coefficient Ca in open water; it multiplies "
        "the mass of a round column of water as wide as the pile",
        0.0,
        at_least=0,
        usual=(0.1, 3),
    )
    damping: Rayleigh | None = Field(default=None, description="Rayleigh damping of the pile alone")
    sections: tuple[Section, ...] = Field(
        default=(), validation_alias="section", description="the sections, from the head down"
    )

    @field_validator("head", mode="plain")
    @classmethod
    def _read_head(cls, head: Any) -> Any:
        return read_head(head, "free", "fixed")

    @field_validator("beam", mode="plain")
    @classmethod
    def _read_beam(cls, beam: Any) -> Any:
        """A built-in theory is kept as its name."""
        if isinstance(beam, str) and beam in BUILT_IN:
            return beam
        try:
            theory = BeamTheory.read(beam if isinstance(beam, dict | BeamTheory) else {"model": beam})
        except InputError as error:
            if isinstance(beam, dict):
                raise
            raise InputError(f"{error.key}: {error.problem}".removeprefix("model: ")) from None
        return theory.name if theory.name in BUILT_IN else theory

    @property
    def _theory(self) -> BeamTheory:
        return BUILT_IN[self.beam] if isinstance(self.beam, str) else self.beam

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.embedment + self.free_length < 1e-3 * self.embedment:
            problem = f"{self.free_length:g} puts the head at or below the tip. Give more than {-self.embedment:g}."
            raise InputError(problem, "free_length")
        if self.beam in ("euler-bernoulli", "corotational") and self.shear_factor is not None:
            raise InputError('Only a Timoshenko beam uses it. Remove it, or set beam = "timoshenko".', "shear_factor")
        for key in DIMENSIONS:
            if self.sections and isinstance(getattr(self, key), tuple):
                raise InputError(
                    "A pile with sections tapers section by section. Give [top, bottom] in a section.", key
                )
        top = -self.free_length
        for count, section in enumerate(self.sections, 1):
            if section.bottom <= top:
                remedy = "List sections from the head down, with depths measured from the ground."
                raise InputError(f"{section.bottom:g} is not below {top + 0:g} m. {remedy}", f"section.{count}.bottom")
            top = section.bottom
        for count, (_, keys) in enumerate(self._lengths(), 1):
            own = self.sections[count - 1]._given() if count <= len(self.sections) else {}
            try:
                self._check_length(keys, f" below {top:g} m" if self.sections and count > len(self.sections) else "")
            except InputError as error:
                if own.keys() & {error.key.partition(".")[0], "diameter"} or (own and error.key not in keys):
                    raise error.under("section", count) from None
                raise
        return self

    @property
    def _differs_along_y(self) -> bool:
        """Whether a movement along y meets another width or stiffness than one along x."""
        return any("height" in keys or "EI_y" in keys for _, keys in self._lengths())

    def _check_length(self, keys: dict[str, Any], where: str) -> None:
        if "diameter" not in keys:
            raise InputError(f"This key is missing{where}. Give the width that faces the soil, in m.", "diameter")
        if "E" not in keys and "EI" not in keys:
            raise InputError(f"The stiffness is missing{where}. Give E in kPa, or EI in kN*m^2.", "E")
        check_dimensions(keys)
        strength.check(keys)
        if self.beam != "euler-bernoulli" and (yields := keys.keys() & set(YIELDING)):
            raise InputError(f"A {self._theory.name} beam cannot yield. Remove this key, or pile.beam.", min(yields))
        if self.beam in ("timoshenko", "corotational") and "E" not in keys and "EA" not in keys:
            raise InputError(f"A {self.beam} beam needs its axial stiffness{where}. Give EA in kN.", "EA")
        if self.beam == "timoshenko" and self.shear_factor is None and keys.get("shape", "circle") != "circle":
            raise InputError("This key is missing. Only a round section has a default.", "shear_factor")

    def _lengths(self) -> list[tuple[Any, dict[str, Any]]]:
        """The bottom and the keys in force of each length of pile, from the head down."""
        lengths, own = [], self._given()
        for section in self.sections:
            new = section._given()
            replaced = set_aside(own, new)
            lengths.append((section.bottom, {k: v for k, v in own.items() if k not in replaced} | new))
        if not lengths or any_of(lengths[-1][0] < self.embedment * (1 - 1e-9)):
            lengths.append((self.embedment, own))
        return lengths
