"""A user's own element on a pile."""

from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from pilefe.errors import InputError
from pilefe.fem import Element, Line
from pilefe.inputs import Named, number
from pilefe.materials import Site


class Attachment(Named):
    """The base class that holds an element's parameters and puts it on a pile.

    It acts in a `layer`, from `top` to `bottom`, or at one `depth`. By default it acts along the whole buried length.
    """

    known: ClassVar[dict[str, Any]] = {}
    dofs: ClassVar[tuple[str, ...]] = ("ux", "ry")  # the freedoms of its line; list any new ones after these two
    is_soil: ClassVar[bool] = False  # it moves with the soil, takes a row's p-multiplier, and counts as soil reaction

    layer: int | None = Field(
        default=None, ge=1, strict=True, description="the layer to attach the element in, counted from 1"
    )
    top: float | None = number("m", "the depth of the element's top; by default, the ground", None)
    bottom: float | None = number("m", "the depth of the element's bottom; by default, the tip", None)
    depth: float | None = number("m", "the depth of an element that acts at one point", None)

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        given = [key for key in ("layer", "depth", "top", "bottom") if getattr(self, key) is not None]
        if len(given) > 1 and given[0] != "top":
            raise InputError(f"It is given with {given[1]}. Give a layer, a depth, or a top and a bottom.", given[0])
        return self

    def element(self, line: Line, site: Site) -> Element:
        """Return the block of elements on this line. The parameters and `site` are arrays over the line's points."""
        raise NotImplementedError("it needs a method element(self, line, site)")
