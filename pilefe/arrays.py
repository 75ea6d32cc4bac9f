"""Array helpers that work row by row, where each row is one case of a stack.

Where each case has one value, such as a norm, the solver holds that of a single case as a NumPy scalar. The same
formula then serves, and takes a tenth of the time. `squeezed`, `last` and `dot` give such values.
"""

import math
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Shapes and dtypes are stated in docstrings: NumPy's own annotations cannot express shapes.
Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array  # one number, or an array of them

EPS = float(np.finfo(float).eps)
MANY_CASES = 2  # beyond which one matrix product is quicker than one for each case
MANY_ROWS = 200  # from so many on, one loop along the rows beats a product for each


def columns(values: Sequence[Values]) -> Array:
    """Numbers, or arrays over cases, side by side: (cases, len(values)), with one row if all are numbers."""
    if np.ndarray not in map(type, values):
        return np.array(values, float, ndmin=2)
    return np.column_stack(np.broadcast_arrays(*values)).astype(float)


def per_case(value: Values) -> Array:
    """A number, or an array over cases, as a column that broadcasts against (cases, anything)."""
    return np.asarray(value, dtype=float).reshape(-1, 1)


def squeezed(values: Array) -> Array:
    """An array over the cases, or a scalar for a single case."""
    return values[0] if len(values) == 1 else values


def last(vectors: Array) -> Array:
    """The last entry of each case's vector, squeezed."""
    return vectors[0, -1] if len(vectors) == 1 else vectors[:, -1]


def dot(a: Array, b: Array) -> Array:
    """The product of each case's two vectors, squeezed."""
    product: Array = np.vdot(a, b) if len(a) == len(b) == 1 else np.vecdot(a, b)  # type: ignore[assignment]
    return product


def column(values: Array) -> Array:
    """Values that may be squeezed, in a shape that multiplies each case's vector."""
    return values[:, None] if values.ndim else values


def any_of(values: Values) -> bool:
    """`np.any`, without the cost of starting a reduction, which is most of its time on small arrays."""
    if isinstance(values, np.ndarray) and values.size != 1:
        return bool(np.count_nonzero(values))
    return bool(values)


def all_of(values: Values) -> bool:
    """`np.all`, likewise."""
    if isinstance(values, np.ndarray) and values.size != 1:
        return bool(np.count_nonzero(values) == values.size)
    return bool(values)


def join(*tables: Array) -> Array:
    """Tables side by side. One with a single row serves every case."""
    if (rows := max(map(len, tables))) == 1:
        return np.concatenate(tables, axis=1)
    return np.concatenate([t if len(t) == rows else t.repeat(rows, axis=0) for t in tables], axis=1)


def pick(table: Array, index: Array) -> Array:
    """table[case, index[case, ...]] for each case."""
    picked: Array
    if len(table) == 1:
        picked = table[0].take(index, axis=0)
    else:
        picked = table[np.arange(len(table)).reshape(-1, *[1] * (index.ndim - 1)), index]
    return picked


def search(table: Array, values: Array, side: Literal["left", "right"] = "left") -> Array:
    """`np.searchsorted` in each row of a table of rising rows."""
    found: Array
    if len(table) == 1:
        found = table[0].searchsorted(values, side)
        return np.asarray(found)
    # Complex numbers sort by their real part first, so one search serves all rows with no loss of digits.
    row = np.arange(len(table)).reshape(-1, *[1] * (values.ndim - 1))
    keys = (row.reshape(-1, 1) + 1j * table).ravel()
    found = keys.searchsorted(row + 1j * values, side) - row * table.shape[1]
    return np.asarray(found)


def interpolate(x: Array, known_x: Array, known_y: Array) -> Array:
    """`np.interp` in each row."""
    if len(known_x) == len(known_y) == 1:
        return np.asarray(np.interp(x, known_x[0], known_y[0]))
    right = search(known_x, x, "right").clip(1, known_x.shape[1] - 1)
    x0, y0 = pick(known_x, right - 1), pick(known_y, right - 1)
    fraction = np.where(x < pick(known_x, right), ratio(x - x0, pick(known_x, right) - x0).clip(0), 1)
    return np.asarray(y0 + fraction * (pick(known_y, right) - y0))


def total(index: Array, values: Array, size: int) -> Array:
    """Sum `values` (cases, k, ...) into `size` bins for each case, by `index` (cases, k)."""
    return Bins(index, values.shape, size).total(values)


class Bins:
    """The same, made ready for any values of one `shape`."""

    def __init__(self, index: Array, shape: tuple[int, ...], size: int) -> None:
        self.cases, width = max(len(index), shape[0]), math.prod(shape[2:])
        self.shape, self.count = (self.cases, size, *shape[2:]), self.cases * size * width
        self.places = pick(np.arange(self.count).reshape(self.cases, size, width), index).ravel()

    def total(self, values: Array) -> Array:
        values = values if len(values) == self.cases else values.repeat(self.cases, axis=0)
        return np.bincount(self.places, values.ravel(), self.count).reshape(self.shape)


def ratio(above: Values, below: Values) -> Array:
    """above / below, and 0 where `below` is 0."""
    quotient: Array = np.divide(above, below if all_of(below) else np.where(below, below, np.inf))
    return quotient


def matvec(matrices: Array, vectors: Array) -> Array:
    """`np.matvec` on (cases, rows, ...). Matrices that many cases share are applied to all of them at once."""
    product: Array
    if len(matrices) == 1 and len(vectors) > MANY_CASES:
        product = (vectors.swapaxes(0, 1) @ matrices[0].mT).swapaxes(0, 1)
    elif matrices.shape[1] >= MANY_ROWS and matrices.ndim == 4 and matrices.flags.f_contiguous:
        product = np.einsum("crij,crj->cri", matrices, vectors, order="F")
    else:
        product = np.matvec(matrices, vectors)
    return np.asarray(product)


def for_matvec(matrices: Array) -> Array:
    """The same small matrices, laid out in memory as `matvec` is quickest on them: by a factor of two or more."""
    if len(matrices) == 1 and matrices.shape[1] >= MANY_ROWS:
        return np.asfortranarray(matrices)
    return np.ascontiguousarray(matrices.mT).mT


def vecmat(vectors: Array, matrices: Array) -> Array:
    """`np.vecmat`, likewise."""
    product: Array
    if len(matrices) == 1 and len(vectors) > MANY_CASES:
        product = (vectors.swapaxes(0, 1) @ matrices[0]).swapaxes(0, 1)
    elif matrices.shape[1] >= MANY_ROWS and matrices.ndim == 4 and matrices.flags.f_contiguous:
        product = np.einsum("cri,crij->crj", vectors, matrices, order="F")
    else:
        product = np.vecmat(vectors, matrices)
    return np.asarray(product)


def for_vecmat(matrices: Array) -> Array:
    """The same small matrices, laid out in memory as `vecmat` is quickest on them."""
    return np.asfortranarray(matrices) if len(matrices) == 1 and matrices.shape[1] >= MANY_ROWS else matrices
