"""A numeric field of an input: its unit, its bounds and its usual range."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from numbers import Real
from typing import Any, Literal

import numpy as np
from pydantic import Field
from pydantic_core import core_schema

from pilefe.errors import InputError
from pilefe.inputs.units import convert, split

LARGEST, SMALLEST = 1e18, 1e-30
LONGEST_LIST = 10_000
ELEVATION = re.compile(r"\s*(?:elevation|elev|el)\.?\s*([-+−.\d].*)", re.IGNORECASE)  # as in EL 12.5
ROLE_OF_KEY = {"passive_x": "tip", "passive_y": "tip"}  # any other key that holds a curve is named for its role
ZERO_IS_NO_DEFAULT = "Unlike in LPILE, 0 does not ask for the default: leave the key out, or the cell empty."


class Converted(float):
    """A number that was given with a unit, and the unit that it is now in."""

    given: str
    unit: str


@dataclass(frozen=True)
class Quantity:
    """`shape` is one number; a number or a pair [top, bottom]; or a list."""

    unit: str
    shape: Literal["number", "pair", "list"] = "number"
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    usual: tuple[float, float] | None = None  # outside this, warn
    in_role: Mapping[str, str] = field(default_factory=dict, hash=False)  # a curve's unit in its other roles
    optional: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return core_schema.no_info_plain_validator_function(self.read)

    def _unit_under(self, holder: object) -> str:
        """Its unit in the curve, or other table, that this key holds."""
        return self.in_role.get(ROLE_OF_KEY.get(str(holder), str(holder)), self.unit)

    def read(self, value: Any) -> Any:
        if value is None and self.optional:
            return None
        value = value.tolist() if isinstance(value, np.ndarray) else value
        many = isinstance(value, list | tuple)
        if self.shape == "list" and not (many and 0 < len(value) <= LONGEST_LIST):
            raise InputError(f"{shown(value)} cannot be used. Give a list of 1 to {LONGEST_LIST:,} numbers.")
        if self.shape == "pair" and many and len(value) != 2:
            raise InputError(f"{shown(value)} cannot be used. Give one number, or two as [top, bottom].")
        return tuple(map(self._number, value)) if many and self.shape != "number" else self._number(value)

    def argument(self, value: Any, key: str) -> Any:
        """Read a function's argument, which any error then names."""
        try:
            return self.read(value)
        except InputError as error:
            raise error.under(key) from None

    def _number(self, given: Any) -> float:
        value: float
        if isinstance(given, str):
            if ELEVATION.fullmatch(given):
                where = (
                    "It can replace only a depth, in a case file or a case's dictionaries, and needs ground.elevation."
                )
                raise InputError(f"{shown(given)} is an elevation. {where}")
            value, unit = convert(given, self.unit, *self.in_role.values())
            if unit is not None and (parts := split(given)):
                value = Converted(value)
                value.given, value.unit = parts[1], unit
        elif isinstance(given, Converted) and given.unit == self.unit and not self.in_role:  # as in a copy of a case
            value = given
        elif isinstance(given, Real) and not isinstance(given, bool):
            value = math.inf if isinstance(given, int) and abs(given) > LARGEST else float(given)
        else:
            raise InputError(f"{shown(given)} is not a number. Give one number{self._in_unit}.")
        if not abs(value) <= LARGEST or 0 < abs(value) < SMALLEST:
            sizes = f"of a size between {SMALLEST:g} and {LARGEST:g}"
            raise InputError(f"{shown(given)} cannot be used. Give a finite number{self._in_unit}, {sizes}.")
        if not self._allows(value):
            hint = f" {ZERO_IS_NO_DEFAULT}" if value == 0 and self.optional else ""
            raise InputError(f"{shown(given)} is out of range. Give a value {self.bounds}{self._in_unit}.{hint}")
        return value

    def _allows(self, value: float) -> bool:
        return (
            (self.above is None or value > self.above)
            and (self.at_least is None or value >= self.at_least)
            and (self.below is None or value < self.below)
            and (self.at_most is None or value <= self.at_most)
        )

    @property
    def bounds(self) -> str:
        words = {"above": self.above, "of at least": self.at_least, "below": self.below, "of at most": self.at_most}
        return " and ".join(f"{word} {bound:g}" for word, bound in words.items() if bound is not None)

    @property
    def _in_unit(self) -> str:
        return f" (in {self.unit})" if self.unit else ""


def number(unit: str, meaning: str = "", default: Any = ..., **limits: Any) -> Any:
    """Declare a numeric field. `limits` are those of `Quantity`."""
    declared = Field(default, description=meaning)
    declared.metadata.append(Quantity(unit, optional=default is None, **limits))
    return declared


def check_increasing(depths: Sequence[float], key: str) -> None:
    for above, below in pairwise(depths):
        if below <= above:
            raise InputError(f"{below:g} follows {above:g}. Give depths in increasing order.", key)


def shown(value: object) -> str:
    """A user's value, cut short enough to quote."""
    text = "a huge number" if isinstance(value, int) and abs(value) > 1e30 else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def first_few(texts: Sequence[str], most: int = 20) -> str:
    """A list, cut short enough to quote."""
    return ", ".join([*texts[:most], "..."] if len(texts) > most else texts)
