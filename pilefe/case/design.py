"""What a calculation is checked against, and who answers for it."""

from datetime import date as Date
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pilefe.errors import InputError
from pilefe.inputs import Input, number


class Limits(Input):
    """The largest magnitudes that are allowed at any step. They are used as given, with no factor."""

    deflection: float | None = number("m", "the limit at the head or the cap, or at the ground", None, above=0)
    rotation: float | None = number("deg", "the limit on the rotation at the same place", None, above=0)
    at: Literal["head", "ground"] = Field(
        default="head", description="where the deflection and the rotation are measured"
    )
    settlement: float | None = number(
        "m", "the limit on the vertical movement of the head or the cap, up or down", None, above=0
    )
    moment: float | None = number("kN*m", "the limit anywhere along a pile", None, above=0)
    shear: float | None = number("kN", "the limit anywhere along a pile", None, above=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.plain():
            raise InputError("It is empty. Give a deflection, a rotation, a settlement, a moment or a shear.")
        return self

    def _in_place_of(self, of_case: "Limits | None") -> dict[str, Any]:
        """The keys of a load case's limits, with those of its case that it does not replace."""
        own, inherited = self.plain(), of_case.plain() if of_case else {}
        moved = [name for name in ("deflection", "rotation") if name in inherited and name not in own]
        if of_case and moved and own.get("at", of_case.at) != of_case.at:
            problem = f"The case limits the {moved[0]} at the {of_case.at}, and this would move that limit too."
            raise InputError(f"{problem} Give this load case its own {moved[0]}, or leave this key out.", "limits.at")
        return inherited | own


def resistance_factor() -> Any:
    return number("", "your own factor on the sections' N-M diagrams", None, above=0, at_most=1, usual=(0.3, 1))


class TitleBlock(Input):
    """The title block of the report. Any entry that you leave out stays blank, to be filled in by hand."""

    project: str = Field(default="", max_length=200, strict=True, description="the project's name or number")
    author: str = Field(default="", max_length=200, strict=True, description="the person who made the calculation")
    checker: str = Field(default="", max_length=200, strict=True, description="the person who checked the calculation")
    date: str = Field(default="", max_length=200, strict=True, description="a date, or text")
    revision: str = Field(default="", max_length=200, strict=True, description="a letter or a number")

    @field_validator("project", "date", "revision", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        return str(value) if isinstance(value, Date) or type(value) is int else value
