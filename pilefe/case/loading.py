"""Stages of load, and what holds the pile besides the soil."""

from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pilefe.case import limits
from pilefe.errors import InputError
from pilefe.inputs import Input, number


class LineLoad(Input):
    """A horizontal load along the pile, positive along +H."""

    top: float = number("m", "the depth of its upper end")
    bottom: float = number("m", "the depth of its lower end")
    q: Any = number("kN/m", "its intensity, or [top, bottom]", shape="pair")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.bottom <= self.top:
            raise InputError(
                f"{self.bottom:g} is not below the top, {self.top:g}. Depths run down from the ground.", "bottom"
            )
        return self


class PointLoad(Input):
    """A force and a moment at any depth, with the signs of H and M."""

    depth: float = number("m", "where it acts")
    H: float = number("kN", "the horizontal force", 0.0)
    M: float = number("kN*m", "the moment", 0.0)


class SoilMovement(Input):
    """The free field's horizontal movement, as in lateral spreading: straight between the depths, and zero outside."""

    depth: tuple[float, ...] = number("m", "depths, rising", shape="list", at_least=0)
    y: tuple[float, ...] = number("m", "the movement at each, along +H", shape="list")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.depth) != len(self.y) or len(self.y) < 2:
            raise InputError(
                f"There are {len(self.y)} for {len(self.depth)} depths. Give one for each, and two or more.", "y"
            )
        for above, below in pairwise(self.depth):
            if below <= above:
                raise InputError(f"{below:g} follows {above:g}. Give depths that rise.", "depth")
        return self


class Restraint(Input):
    """A linear spring from the pile to a fixed point."""

    depth: float = number("m", "where it acts")
    lateral_stiffness: float = number("kN/m", "the force per deflection", 0.0, at_least=0)
    rotational_stiffness: float = number("kN*m/rad", "the moment per radian", 0.0, at_least=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.model_fields_set - {"depth"}:
            raise InputError("This key is missing. Give it, or rotational_stiffness, or both.", "lateral_stiffness")
        return self


class Prop(Input):
    """A support that stops the pile deflecting, and lets it rotate."""

    depth: float = number("m", "where it acts")


class Stage(Input):
    """Moves the loads that it names to these totals, together. The rest are held."""

    V: float | None = number("kN", "the axial load on the head, positive in compression", None)
    H: float | None = number("kN", "the horizontal load on the head", None)
    M: float | None = number("kN*m", "the moment on the head", None)
    line_load: tuple[LineLoad, ...] | None = Field(
        default=None, description="one or a list; they replace all earlier ones"
    )
    point_load: tuple[PointLoad, ...] | None = Field(
        default=None, description="one or a list; they replace all earlier ones"
    )
    soil_movement: SoilMovement | None = Field(default=None, description="it replaces any earlier one")
    rotation: float | None = number("deg", "turn a fixed head to this", None, above=-90, below=90)
    deflection: float | None = number(
        "m", "drive the head here; H follows, with M in their ratio if both are given", None
    )
    control: Literal["load", "displacement", "arc-length"] | None = Field(
        default=None, description="left out: load, or displacement with `deflection`"
    )
    steps: int | None = Field(
        default=None, ge=1, le=limits.STEPS, strict=True, description="record at least this many equal steps"
    )

    @field_validator("line_load", "point_load", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict | Input) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if all(getattr(self, name) is None for name in type(self).model_fields.keys() - {"control", "steps"}):
            raise InputError("This stage changes nothing. Give V, H, M, a deflection or another load.")
        if self.control == "load" and self.deflection is not None:
            raise InputError("'load' cannot reach a deflection. Use 'displacement' or 'arc-length'.", "control")
        if self.control == "displacement" and self.deflection is None:
            raise InputError("'displacement' needs a target. Give the stage a deflection.", "control")
        if self.deflection is not None and self.H == 0 and not self.M:
            raise InputError("0 leaves no load to drive the deflection. Remove H, or give M too.", "H")
        return self


class LoadCase(Input):
    """One of several loadings of the same pile. Its stages follow any that the case has."""

    name: str = Field(min_length=1, max_length=100, strict=True, description="a name of its own")
    stages: tuple[Stage, ...] = Field(min_length=1, validation_alias="stage", description="at least one stage")
