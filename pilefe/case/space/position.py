"""One pile of a spatial group as the user describes it, and short ways to write a grid or a ring of them."""

import math
from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pilefe.case import limits
from pilefe.case.pile import Head, read_head
from pilefe.case.row import RowPile
from pilefe.errors import InputError
from pilefe.inputs import Input, number, shown

_DIGITS = 12  # of a ring's coordinates, so that a pile on an axis is exactly on it
_CENTRED: dict[str, Any] = {"x": 0, "y": 0}


class Position(Input):
    """One pile of a group. The loads act at x = y = 0, level with the heads."""

    x: float = number("m", "the position of the head along +H", at_least=-1e4, at_most=1e4)
    y: float = number("m", "the position of the head along +Hy", at_least=-1e4, at_most=1e4)
    batter: float = number("deg", "the angle from the vertical", 0.0, at_least=-45, at_most=45)
    azimuth: float = number(
        "deg",
        "the direction of the batter in plan, from head to tip, measured from +x towards +y",
        0.0,
        at_least=-360,
        at_most=360,
    )
    orientation: float = number(
        "deg", "the angle of the section's own axes in plan, from +x towards +y", 0.0, at_least=-360, at_most=360
    )
    head: Literal["fixed", "pinned"] | Head = Field(
        "fixed", description="the joint with the cap: fixed, pinned, or a rotational spring"
    )
    pile: RowPile | None = Field(default=None, description="keys that override those of [pile]")
    p_multiplier: float | None = number(
        "", "the factor on p of the p-y curves; by default, it follows from the spacing", None, above=0, usual=(0.1, 1)
    )

    @field_validator("head", mode="plain")
    @classmethod
    def _read_head(cls, head: Any) -> Any:
        return read_head(head, "fixed", "pinned")

    @classmethod
    def grid(cls, count: Sequence[int], spacing: Any, **keys: Any) -> list["Position"]:
        """A grid with `count` piles along x and along y, centred on `x` and `y`. They are numbered along y first.

        `spacing` is one distance in m, or one along x and one along y. Other keys apply to every position.
        """
        return _Grid(count=count, spacing=spacing).around(Position(**_CENTRED | keys))

    @classmethod
    def ring(cls, count: int, radius: Any, *, start: Any = 0.0, **keys: Any) -> list["Position"]:
        """Piles on a circle around `x` and `y`, numbered anticlockwise from the angle `start` in degrees.

        Other keys apply to every position. `azimuth` and `orientation` are measured from the outward direction.
        """
        return _Ring(count=count, radius=radius, start=start).around(Position(**_CENTRED | keys))


class _Grid(Input):
    count: Any = Field(description="the number of piles along x and along y, as [3, 4]")
    spacing: Any = number(
        "m", "the distance between the piles' centres, or [along x, along y]", shape="pair", above=0, at_most=1e4
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        count = self.count
        if not (isinstance(count, list | tuple) and len(count) == 2 and all(type(n) is int and n > 0 for n in count)):
            raise InputError(f"{shown(count)} cannot be used. Give two whole numbers: [along x, along y].", "count")
        if count[0] * count[1] > limits.POSITIONS:
            raise InputError(f"These are too many piles. Give at most {limits.POSITIONS:,}.", "count")
        return self

    def around(self, centre: Position) -> list[Position]:
        spacing = self.spacing if isinstance(self.spacing, tuple) else (self.spacing, self.spacing)
        xs, ys = ([(at - (n - 1) / 2) * s for at in range(n)] for n, s in zip(self.count, spacing, strict=True))
        return [centre.replace(x=centre.x + x, y=centre.y + y) for x in xs for y in ys]


class _Ring(Input):
    count: int = Field(ge=2, le=limits.POSITIONS, strict=True, description="the number of piles")
    radius: float = number("m", "the radius of the circle through their heads", above=0, at_most=1e4)
    start: float = number(
        "deg", "the angle in plan of the first pile, from +x towards +y", 0.0, at_least=-360, at_most=360
    )

    def around(self, centre: Position) -> list[Position]:
        found = []
        for at in range(self.count):
            outward = self.start + 360 * at / self.count
            x, y = (round(self.radius * each(math.radians(outward)), _DIGITS) for each in (math.cos, math.sin))
            turned = {"azimuth": (centre.azimuth + outward) % 360} if centre.batter else {}
            if "orientation" in centre.model_fields_set:
                turned["orientation"] = (centre.orientation + outward) % 360
            found.append(centre.replace(x=centre.x + x, y=centre.y + y, **turned))
        return found


_PATTERNS: dict[str, type[_Grid | _Ring]] = {"grid": _Grid, "ring": _Ring}


def written_out(positions: Any) -> Any:
    """A case file's positions, with each table that has a `grid` or a `ring` replaced by its piles."""
    if not isinstance(positions, list | tuple):
        return positions
    found: list[Any] = []
    for count, each in enumerate(positions, 1):
        try:
            found += _piles_of(each) if isinstance(each, dict) else [each]
        except InputError as error:
            raise error.under(count) from None
        if len(found) > limits.POSITIONS:
            raise InputError(f"These are too many piles. Give at most {limits.POSITIONS:,}.")
    return found


def _piles_of(keys: dict[str, Any]) -> list[Position]:
    if not (names := [name for name in _PATTERNS if name in keys]):
        return [Position(**keys)]
    if names[1:]:
        raise InputError("It is given with a grid. Give each a [[position]] of its own.", "ring")
    name = names[0]
    if not isinstance(keys[name], dict):
        example = "count = [3, 4], spacing = 2" if name == "grid" else "count = 8, radius = 3"
        raise InputError(f"{shown(keys[name])} cannot be used. Give a table, such as {{ {example} }}.", name)
    try:
        pattern = _PATTERNS[name](**keys[name])
    except InputError as error:
        raise error.under(name) from None
    return pattern.around(Position(**_CENTRED | {key: value for key, value in keys.items() if key != name}))
