"""Many cases as one, whose numbers are arrays over the cases."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pilefe.case.case import Case
from pilefe.errors import InputError
from pilefe.inputs import Input


def stack(cases: Sequence[Case]) -> Case:
    """The cases may differ in any number, geometry too, but not in their make-up."""
    stacked: Case = _merge([case.model_copy(update={"title": ""}) for case in cases], "")
    return stacked


def _merge(values: list[Any], key: str) -> Any:
    first = values[0]
    if all(value == first for value in values):
        return first
    if all(isinstance(value, float) for value in values):
        return np.array(values)
    if isinstance(first, Input) and all(type(value) is type(first) for value in values):
        merged = {name: _merge([getattr(value, name) for value in values], f"{key}.{name}") for name in vars(first)}
        return first.model_copy(update=merged)
    if all(isinstance(value, tuple) and len(value) == len(first) for value in values):
        return tuple(_merge(list(items), f"{key}.{count}") for count, items in enumerate(zip(*values, strict=True), 1))
    raise InputError("It differs in kind between the cases. Only numbers may differ within a stack.", key.lstrip("."))
