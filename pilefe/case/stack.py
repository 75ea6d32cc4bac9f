"""Many inputs as one, whose numbers are arrays over the cases."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from pilefe.errors import InputError
from pilefe.inputs import Input

Stacked = TypeVar("Stacked", bound=Input)


def stack(inputs: Sequence[Stacked], cases: int = 1) -> Stacked:
    """The inputs may differ in any number, geometry too, but not in their make-up.

    If each is already a stack of so many `cases`, the new one has all the inputs of its first case, and then the next.
    """
    stacked: Stacked = _merge(list(inputs), cases, "")
    return stacked


def make_up(value: Any) -> Any:
    """All of an input but its numbers. Inputs can be stacked if this is equal."""
    if isinstance(value, Input):
        return type(value), *map(make_up, vars(value).values())
    if isinstance(value, tuple):
        return tuple(map(make_up, value))
    return float if isinstance(value, float | np.ndarray) else value


def _merge(values: list[Any], cases: int, key: str) -> Any:
    first = values[0]
    if cases == 1 and all(value is first for value in values):
        return first
    if isinstance(first, Input) and all(type(value) is type(first) for value in values):
        names = vars(first).keys() - {"title"}
        merged = {name: _merge([getattr(value, name) for value in values], cases, f"{key}.{name}") for name in names}
        return first.model_copy(update={name: new for name, new in merged.items() if new is not getattr(first, name)})
    if all(isinstance(value, tuple) and len(value) == len(first) for value in values):
        items = enumerate(zip(*values, strict=True), 1)
        return tuple(_merge(list(each), cases, f"{key}.{count}") for count, each in items)
    if not any(isinstance(value, np.ndarray) for value in values) and all(value == first for value in values):
        return first
    if all(isinstance(value, float | np.ndarray) for value in values):
        return np.column_stack([np.broadcast_to(value, cases) for value in values]).ravel()
    raise InputError("It differs in kind between the cases. Only numbers may differ within a stack.", key.lstrip("."))
