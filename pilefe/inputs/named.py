"""Inputs that a case file reaches by name, and that users can add to."""

import re
from functools import cache
from typing import Any, ClassVar, Self

from pilefe.arrays import Array, Values
from pilefe.errors import InputError, suggest
from pilefe.inputs.base import Input
from pilefe.inputs.quantity import Quantity, number, shown

ENTRY_POINTS = "pilefe.extensions"


def parameter(unit: str, meaning: str = "", default: Any = ..., **limits: Any) -> Any:
    """Declare a parameter. A user gives it as a number in `unit`, as text with another unit, or as [top, bottom].

    `limits` may be `above`, `at_least`, `below` and `at_most`. A value outside `usual=(low, high)` gives a warning.
    """
    return number(unit, meaning, default, **{"shape": "pair"} | limits)


class Named(Input):
    """Defining a subclass registers it. Left out, its `name` is the class's, as in my-sand for MySand."""

    name: ClassVar[str] = ""  # its name in a case file; by default, from the name of the class
    source: ClassVar[str] = ""  # the publication that it comes from
    valid_for: ClassVar[str] = ""  # the range in which it is valid, in words
    known: ClassVar[dict[str, Any]]  # each family has its own

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        if "known" in vars(cls) or cls.__name__.startswith("_"):
            return
        cls.name = vars(cls).get("name") or re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()
        if cls.name in cls.known and cls.known[cls.name].__module__.startswith("pilefe."):
            raise InputError(f"{cls.name!r} is the name of a built-in model. Give {cls.__name__} another name.")
        cls.known[cls.name] = cls
        for field in cls.model_fields.values():  # a bare `k: float` is a parameter with no unit
            if field.annotation in (float, Any, Array) and not field.metadata:
                field.metadata.append(Quantity("", "pair", optional=field.default is None))
            if field.annotation in (Array, Array | None, Values):
                field.annotation = Any  # it is given as a number, and is an array only in use

    @classmethod
    def read(cls, value: Any) -> Self:
        """Make one of these models from a table with its `model` and keys. An existing model is returned as it is."""
        if isinstance(value, cls):
            return value
        if not isinstance(value, dict):
            raise InputError(f'{shown(value)} cannot be used. Give a table, as in {{ model = "linear", k = 10000 }}.')
        keys = dict(value)
        model = keys.pop("model", None)
        if isinstance(model, str) and model not in cls.known:
            load_installed()
        if not isinstance(model, str) or model not in cls.known:
            problem = "This key is missing." if model is None else f"{shown(model)} is not a known model."
            own = "For one of your own, import its file first, or pass --plugin FILE."
            raise InputError(f"{problem} {cls.advise(str(model or ''))} {own}", "model")
        found: Self = cls.known[model](**keys)
        return found

    @classmethod
    def advise(cls, unknown: str) -> str:
        """The remedy for a name that is not known."""
        return suggest(unknown, cls.known)

    def plain(self) -> dict[str, Any]:
        return {"model": self.name} | super().plain()


@cache
def load_installed() -> None:
    """Import the modules that installed packages list under the entry point group pilefe.extensions."""
    from importlib.metadata import entry_points

    for point in entry_points(group=ENTRY_POINTS):
        try:
            point.load()
        except Exception as error:
            problem = f"The installed extension {point.name!r} ({point.value}) raised {type(error).__name__}: {error}."
            raise InputError(f"{problem} Repair it or uninstall it.") from error
