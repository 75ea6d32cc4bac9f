"""A long list of numbers, such as a record, that is checked, compared and copied as one value."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.inputs.quantity import LARGEST, Quantity, shown

MOST_SAMPLES = 1_000_000


class Samples:
    """It cannot be changed. Read it as a sequence, or through `np.asarray`.

    It is not an array itself, since in a stack of cases an array holds one number for each case.
    """

    def __init__(self, values: Array) -> None:
        self.values = values
        values.flags.writeable = False

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype, copy=copy)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Samples) and np.array_equal(self.values, other.values))

    def __hash__(self) -> int:
        return hash((self.values.shape, float(self.values.sum())))

    def __repr__(self) -> str:
        return f"{self.values.size:,} values from {self.values.min():.4g} to {self.values.max():.4g}"


@dataclass(frozen=True)
class SampledQuantity(Quantity):
    """With two `dimensions` it is a list of rows."""

    dimensions: int = 1

    def read(self, value: Any) -> Any:
        if value is None and self.optional:
            return None
        values = self._array(value)
        if values.ndim != self.dimensions or not values.size:
            kind = "a list of numbers" if self.dimensions == 1 else "a list of rows of numbers, all of one length"
            raise InputError(f"{shown(value)} cannot be used. Give {kind}{self._in_unit}.")
        if values.size > MOST_SAMPLES:
            raise InputError(f"{values.size:,} values are too many. Give at most {MOST_SAMPLES:,}.")
        if (faulty := ~(np.abs(values) <= LARGEST)).any():
            problem = f"{values[faulty][0]:g} cannot be used. Give a finite number{self._in_unit}."
            raise InputError(problem).under(*(np.argwhere(faulty)[0] + 1).tolist())
        return value if isinstance(value, Samples) else Samples(values)

    def _array(self, value: Any) -> Array:
        if isinstance(value, Samples):
            return value.values
        if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple) and self.dimensions == 2:
            rows = [SampledQuantity(self.unit)._array(row) for row in value]
            return np.array(rows if len({row.shape for row in rows}) == 1 else [])
        if isinstance(value, list | tuple) and not any(isinstance(item, np.ndarray) for item in value[:1]):
            return np.array([item if isinstance(item, float) else self._number(item) for item in value], float)
        try:
            return np.array(value, float) if np.asarray(value).dtype.kind in "iuf" else np.zeros(0)
        except ValueError:  # rows of unequal length
            return np.zeros(0)


def samples(unit: str, meaning: str, default: Any = None, dimensions: int = 1) -> Any:
    """Declare a field of `Samples`."""
    declared = Field(default, description=meaning)
    declared.metadata.append(SampledQuantity(unit, "list", optional=default is None, dimensions=dimensions))
    return declared
