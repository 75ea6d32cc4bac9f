"""Warnings about units that may not have been read as they were meant."""

from collections.abc import Iterator
from typing import Any

from pilefe.inputs.base import Input, quantities
from pilefe.inputs.quantity import Converted, first_few
from pilefe.inputs.unit_names import is_customary, other_meaning
from pilefe.inputs.units import split

SAME_IN_US = ("", "-", "%", "deg", "rad", "microstrain", "s", "Hz")


def ambiguous_units(given: Input) -> list[str]:
    """Of units that people use in two senses. Each is told once, at its first key."""
    found: dict[str, str] = {}
    for key, unit in _units_given(given):
        if warning := other_meaning(unit):
            found.setdefault(warning, key)
    return [f"{key}: {warning}" for warning, key in found.items()]


def in_us_units(given: Input) -> bool:
    """Whether any of its numbers was written in US customary units."""
    return any(is_customary(unit) for _, unit in _units_given(given))


def plain_among_us(values: dict[str, Any], made: Input) -> list[str]:
    """Of the plain numbers in a file that has US units too. `made` is the input that the file's `values` gave."""
    if not in_us_units(made):
        return []
    units: dict[str, str] = {}  # by key, and by name alone for keys that `made` spells or counts in another way
    for prefix, part in made.parts():
        holder = prefix.rstrip(".").rpartition(".")[2]
        for name in quantities(type(part)).keys() & part.model_fields_set:
            quantity = quantities(type(part))[name]
            units[prefix + name] = units[name] = quantity._unit_under(holder)
            if len(part.model_fields_set) == 1:  # one number may stand for a table, as for scour
                units[prefix.rstrip(".")] = units[name]
    plain = {}
    for key, value in _numbers(values):
        if value and (unit := units.get(key, units.get(key.rpartition(".")[2], ""))) not in SAME_IN_US:
            plain[key] = f"{key} in {unit}"
    if not plain:
        return []
    taken = first_few(list(plain.values()), 8)
    return [f"Some numbers have no unit, though others are in US units. They were taken in SI: {taken}."]


def _units_given(given: Input) -> Iterator[tuple[str, str]]:
    for prefix, part in given.parts():
        for name in quantities(type(part)):
            value = getattr(part, name)
            for item in value if isinstance(value, tuple) else [value]:
                if isinstance(item, Converted):
                    yield prefix + name, item.given


def _numbers(value: Any, key: str = "") -> Iterator[tuple[str, float]]:
    """The numbers that have no unit, each with its key."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _numbers(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list):
        for count, item in enumerate(value, 1):
            yield from _numbers(item, f"{key}.{count}" if isinstance(item, dict) else key)
    elif type(value) in (int, float):
        yield key, value
    elif isinstance(value, str) and (found := split(value)) and not found[1]:
        yield key, found[0]
