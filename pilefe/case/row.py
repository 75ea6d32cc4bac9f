"""A row of a group, as the user describes it."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pilefe.case import limits
from pilefe.case.pile import Head, Pile, Properties, Section, read_head, set_aside
from pilefe.errors import InputError
from pilefe.inputs import Input, number


class RowPile(Properties):
    """How the piles of one row differ from the group's. Its keys override those of `pile`."""

    embedment: float | None = number("m", "the depth of the tip", None, above=0, at_most=limits.DEPTH, usual=(0.1, 200))
    tip: Literal["free", "pinned", "fixed"] | None = Field(default=None, description="how the tip is held")
    sections: tuple[Section, ...] | None = Field(
        default=None, validation_alias="section", description="sections that replace all those of the pile"
    )

    def _applied_to(self, pile: Pile) -> Pile:
        """The row's pile, unchecked."""
        own = {name: value for name, value in self if value is not None}
        return pile.model_copy(update=dict.fromkeys(set_aside(pile._given(), self._given())) | own)


class Row(Input):
    """Piles that stand side by side across the load, and so all move in the same way."""

    x: float = number(
        "m", "the position of the heads along +H, from the point that is loaded", at_least=-1e4, at_most=1e4
    )
    piles: int = Field(default=1, ge=1, le=1000, strict=True, description="how many piles stand side by side")
    spacing: float | None = number(
        "m", "the distance between the row's piles, centre to centre", None, above=0, at_most=1e4
    )
    batter: float = number("deg", "the angle from the vertical, with the tip towards +H", 0.0, at_least=-45, at_most=45)
    head: Literal["fixed", "pinned"] | Head = Field(
        "fixed", description="the joint with the cap: fixed, pinned, or a rotational spring"
    )
    pile: RowPile | None = Field(default=None, description="keys that override those of [pile]")
    p_multiplier: float | None = number(
        "", "the factor on p of the p-y curves; by default, AASHTO's for the spacing", None, above=0, usual=(0.1, 1)
    )
    reversed_p_multiplier: float | None = number(
        "", "the p-multiplier under a load along -H; by default, p_multiplier", None, above=0, usual=(0.1, 1)
    )

    @field_validator("head", mode="plain")
    @classmethod
    def _read_head(cls, head: Any) -> Any:
        return read_head(head, "fixed", "pinned")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.piles > 1 and self.spacing is None:
            raise InputError("This key is missing. Give the distance between the row's piles, in m.", "spacing")
        if self.piles == 1 and self.spacing is not None:
            raise InputError(
                "It is for piles side by side, and the row has only one pile. "
                "Remove it, or give the number of `piles`.",
                "spacing",
            )
        if self.reversed_p_multiplier is not None and self.p_multiplier is None:
            raise InputError("This key is missing. Give it too, or remove reversed_p_multiplier.", "p_multiplier")
        return self
