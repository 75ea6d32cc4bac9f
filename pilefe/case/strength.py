"""The keys that let a section yield."""

from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from pilefe.arrays import Array, Values, any_of, ratio
from pilefe.case.section_properties import properties
from pilefe.errors import InputError
from pilefe.inputs import Input, number
from pilefe.materials import FibreLaw

YIELDING = ("yield_stress", "concrete", "moment_curvature")  # any of these makes a length of pile yield
MOST_POINTS = 100
MOST_TENSILE, MOST_PRESTRESS = 0.3, 0.6  # of the compressive strength. More is a mistake

OwnLaw = Annotated[FibreLaw | None, PlainValidator(lambda value: None if value is None else FibreLaw.read(value))]


class Concrete(Input):
    """The concrete of a reinforced section. Its modulus is the section's E."""

    strength: float = number("kPa", "the compressive strength", above=0, usual=(1e4, 1.5e5))
    crushing_strain: float = number(
        "", "the strain at which the concrete starts to lose strength", 0.0035, above=0, at_most=0.1
    )
    tensile_strength: float = number(
        "kPa",
        "the stress at which the concrete cracks in bending; with 0, it is cracked from the start",
        0.0,
        at_least=0,
    )
    prestress: float = number("kPa", "the compression that the bars put on the concrete, after losses", 0.0, at_least=0)
    material: OwnLaw = Field(default=None, description="your own law of stress against strain")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, most in (("tensile_strength", MOST_TENSILE), ("prestress", MOST_PRESTRESS)):
            if (value := getattr(self, key)) and self.material:
                raise InputError(
                    "It is for the built-in law, and material replaces that. Give only one of the two.", key
                )
            if value > most * self.strength:
                remedy = f"Give at most {most * self.strength:,.0f} kPa: it is a stress in the concrete."
                raise InputError(f"{value:g} is more than {most:g} of the strength. {remedy}", key)
        return self

    @property
    def _needs_its_own_section(self) -> bool:
        return any_of(self.tensile_strength) or any_of(self.prestress)


class Fill(Input):
    """Concrete inside a steel tube or box. The steel confines it, so it never crushes."""

    strength: float = number("kPa", "the compressive strength", above=0, usual=(1e4, 1.5e5))
    E: float = number("kPa", "Young's modulus", above=0, usual=(1e7, 6e7))
    material: OwnLaw = Field(default=None, description="your own law of stress against strain")


class Bars(Input):
    """Equal bars. They are evenly spaced around a circle, or shared between the front and the back of a rectangle."""

    count: int = Field(ge=4, le=200, strict=True, description="the number of bars")
    diameter: float = number("m", "the diameter of one bar", above=0, usual=(0.005, 0.08))
    cover: float = number("m", "the distance from the surface to the outside of the bars", at_least=0)
    yield_stress: float = number("kPa", "the bars' yield stress", above=0, usual=(2e5, 2e6))
    E: float = number("kPa", "Young's modulus", 2e8, above=0, usual=(3e7, 2.2e8))
    hardening: float = number("", "the modulus after yield, as a fraction of E", 0.0, at_least=0, below=1)
    material: OwnLaw = Field(default=None, description="your own law of stress against strain")

    @model_validator(mode="after")
    def _one_way_only(self) -> Self:
        if self.material and self.hardening:
            raise InputError(f"{self.hardening:g} is given with material. Give only one of the two.", "hardening")
        return self


class MomentCurvature(Input):
    """A table of moment against curvature, joined by straight lines from the origin.

    It is the same in both directions and under any axial force. After its last point, the moment is constant.
    """

    curvature: tuple[float, ...] = number("1/m", "the curvatures, in increasing order", shape="list", at_least=0)
    moment: tuple[float, ...] = number("kN*m", "the moment at each curvature", shape="list", at_least=0)
    material: OwnLaw = Field(default=None, description="your own law of moment against curvature")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.moment) != len(self.curvature):
            raise InputError(f"Give one moment for each of the {len(self.curvature)} curvatures.", "moment")
        if len(self.moment) > MOST_POINTS:
            raise InputError(f"{len(self.moment):,} points are too many. Give at most {MOST_POINTS}.", "moment")
        if (np.diff(self.curvature) <= 0).any() or not self.curvature[-1]:
            raise InputError("The curvatures do not rise. Give each curvature above the one before.", "curvature")
        if any((k == 0) != (M == 0) for k, M in zip(self.curvature, self.moment, strict=True)):
            raise InputError("Give a moment of 0 at a curvature of 0, and one above 0 at every other.", "moment")
        if self.material and (np.diff(self.moment) < 0).any():
            raise InputError(
                "The moments fall, and `material` cannot follow a falling curve. Give moments that rise.", "moment"
            )
        return self

    def points(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Curvatures and moments, without the origin."""
        first = int(not np.any(self.curvature[0]))
        return self.curvature[first:], self.moment[first:]


def set_aside(new: dict[str, Any]) -> set[str]:
    """The pile's keys that do not hold in a section that is made of something else."""
    steel, concrete = {"yield_stress", "hardening", "material", "fill"}, {"concrete", "bars"}
    if "moment_curvature" in new:
        return steel | concrete | {"E", "I", "EI"}
    if new.keys() & {"EI", "I"}:
        return steel | concrete | {"moment_curvature", "hinge_length"}
    if "concrete" in new:
        return steel | {"moment_curvature", "I", "EI"}
    if "yield_stress" in new:
        return concrete | {"moment_curvature", "hinge_length", "I", "EI"}
    return {"moment_curvature"} if "E" in new else set()


def can_yield(keys: dict[str, Any]) -> bool:
    return not keys.keys().isdisjoint(YIELDING)


def softens(keys: dict[str, Any]) -> bool:
    moments = keys["moment_curvature"].moment if "moment_curvature" in keys else ()
    return "concrete" in keys or any(np.any(b < a) for a, b in pairwise(moments))


def check(keys: dict[str, Any]) -> None:
    """Refuse keys that describe no section."""
    kinds, shape = [key for key in YIELDING if key in keys], keys.get("shape", "circle")
    if len(kinds) > 1:
        remedy = "Give only one; concrete inside a steel tube is `fill`."
        raise InputError(f"It is given with {kinds[0]}. {remedy}", kinds[1])
    of_steel = [(key, "yield_stress") for key in ("hardening", "material", "fill")]
    for key, needs in (*of_steel, ("fill", "wall"), ("bars", "concrete")):
        if key in keys and needs not in keys:
            raise InputError(f"It needs {needs} too. Give that, or remove this key.", key)
    if "hinge_length" in keys and not softens(keys):
        problem = "Only a section that softens uses it: concrete, or a table that falls."
        raise InputError(f"{problem} Remove it.", "hinge_length")
    for key in ("I", "EI"):
        if key in keys and kinds and kinds != ["moment_curvature"]:
            raise InputError(f"With {kinds[0]}, the stiffness comes from the shape. Remove it, and give E.", key)
    if "concrete" not in keys:
        return
    if "bars" not in keys:
        remedy = "Cracked concrete takes no tension: give { count, diameter, cover, yield_stress }."
        raise InputError(f"This key is missing. {remedy}", "bars")
    if shape == "H":
        raise InputError("Reinforced concrete cannot be an H. Use a circle, a square or a rectangle.", "shape")
    if keys["concrete"].crushing_strain < (peak := 2 * keys["concrete"].strength / keys["E"]):
        remedy = "Raise it, or check the strength and E, which is the concrete's."
        raise InputError(f"It is below the strain at full strength, {peak:.3g}. {remedy}", "concrete.crushing_strain")
    _check_bars(keys["bars"], keys, shape == "circle")
    if keys["concrete"].prestress:
        _check_prestress(keys)


def section_area(width: Values, height: Values, wall: Values, round_: Values) -> Array:
    """Of a circle or a rectangle, solid or hollow."""
    return np.asarray(np.where(round_, np.pi / 4, 1) * 2 * wall * (width + height - 2 * wall))


def prestressed(prestress: Values, strength: Values, E: Values, area: Values, bars: Values) -> tuple[Array, Array]:
    """The tension in `bars` of this total area, and the concrete's strain on its parabola, under no load."""
    strain = 2 * strength / E * (1 - np.sqrt(1 - prestress / strength))
    return ratio(prestress * (area - bars), bars), np.asarray(strain)


def prestress_of(keys: dict[str, Any], along: float = 0.0) -> tuple[Array, Array]:
    """The same, for a length with these keys."""
    size, concrete, bars = properties(keys, along), keys["concrete"], keys["bars"]
    area = section_area(size["width"], size["height"], size["wall"], size["round"])
    return prestressed(
        concrete.prestress, concrete.strength, keys["E"], area, bars.count * np.pi / 4 * bars.diameter**2
    )


def _check_prestress(keys: dict[str, Any]) -> None:
    key = "concrete.prestress"
    if keys["bars"].material:
        raise InputError("It is for the built-in steel, and bars.material replaces that. Give only one.", key)
    if (tension := max(prestress_of(keys, end)[0].item() for end in (0, 1))) >= keys["bars"].yield_stress:
        problem = f"It needs {tension:,.0f} kPa in the bars, which yields them."
        remedy = "give their number, their yield stress, and the diameter that has their area."
        raise InputError(f"{problem} The bars are the strands: {remedy}", key)


def _check_bars(bars: Bars, keys: dict[str, Any], round_: bool) -> None:
    if not round_ and bars.count % 2:
        raise InputError(f"{bars.count} cannot be shared between two faces. Give an even number.", "bars.count")
    for size in (properties(keys, 0), properties(keys, 1)):
        if bars.cover + bars.diameter > size["wall"]:
            problem = f"{bars.cover:g} m, with bars {bars.diameter:g} m thick, puts them outside the concrete."
            raise InputError(f"{problem} The two may add up to {size['wall']:g} m.", "bars.cover")
        across = size["width"] - 2 * bars.cover - bars.diameter
        if bars.diameter > (across * np.sin(np.pi / bars.count) if round_ else across / (bars.count / 2 - 1)):
            problem = f"{bars.count} bars {bars.diameter:g} m thick overlap."
            raise InputError(f"{problem} Give fewer, or thinner ones.", "bars.count")
