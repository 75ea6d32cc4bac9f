"""A buried cap, as the user describes it."""

from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from pilefe.case.axial import curve_at_a_point
from pilefe.errors import InputError
from pilefe.inputs import Input, number
from pilefe.materials import Curve


class Cap(Input):
    """A rectangular cap whose faces push against the soil. Each curve is a whole face's force against its movement."""

    length: float = number("m", "the cap's size along x", above=0, at_most=1e4)
    width: float = number("m", "the cap's size along y", above=0, at_most=1e4)
    x: float = number("m", "the x of the cap's centre", 0.0, at_least=-1e4, at_most=1e4)
    y: float = number("m", "the y of the cap's centre", 0.0, at_least=-1e4, at_most=1e4)
    passive_x: Curve | None = Field(default=None, description="the passive resistance of each face that is normal to x")
    passive_y: Curve | None = Field(default=None, description="the passive resistance of each face that is normal to y")
    passive_height: float = number(
        "m", "the height of that resistance's line of action, above the heads", 0.0, usual=(-5, 10)
    )

    @field_validator("passive_x", "passive_y", mode="plain")
    @classmethod
    def _read_curve(cls, value: Any) -> Curve | None:
        return curve_at_a_point(value, "A face has one curve")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.passive_x or self.passive_y):
            raise InputError("This key is missing. Give it, or passive_y, or both.", "passive_x")
        for key in ("passive_x", "passive_y"):
            if (curve := getattr(self, key)) and curve._remembers:
                raise InputError(
                    f"{curve.name!r} depends on the loading history, and "
                    "the curve of a cap's face must not. Use another curve.",
                    key,
                )
        return self
