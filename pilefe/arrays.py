"""Array helpers that work row by row, where each row is one case of a stack."""

import math
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Shapes and dtypes are stated in docstrings: NumPy's own annotations cannot express shapes.
Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array  # one number, or an array of them

EPS = float(np.finfo(float).eps)
MANY_CASES = 8  # beyond which one matrix product is quicker than one for each case
MANY_ROWS = 200  # from so many on, one loop along the rows beats a product for each


def columns(values: Sequence[Values]) -> Array:
    """Numbers, or arrays over cases, side by side: (cases, len(values)), with one row if all are numbers."""
    if np.ndarray not in map(type, values):
        return np.array(values, float, ndmin=2)
    return np.column_stack(np.broadcast_arrays(*values)).astype(float)


def per_case(value: Values) -> Array:
    """A number, or an array over cases, as a column that broadcasts against (cases, anything)."""
    return np.asarray(value, dtype=float).reshape(-1, 1)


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
    cases, width = max(len(index), len(values)), math.prod(values.shape[2:])
    bins = np.arange(cases * size * width).reshape(cases, size, width)
    bins = pick(bins, index)
    values = values if len(values) == cases else values.repeat(cases, axis=0)
    sums = np.bincount(bins.ravel(), values.ravel(), cases * size * width)
    return sums.reshape(cases, size, *values.shape[2:])


def ratio(above: Values, below: Values) -> Array:
    """above / below, and 0 where `below` is 0."""
    quotient: Array = np.divide(above, np.where(below, below, np.inf))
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
