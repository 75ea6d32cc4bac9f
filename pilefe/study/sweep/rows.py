"""The values that a sweep gives to each key, row by row."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.study.arguments import in_unit, whole
from pilefe.study.keys import locate, unit_of

ROWS = 1_000_000


def rows_of(
    case: Case | Group,
    values: Mapping[str, Any],
    grid: bool,
    samples: int | None,
    seed: int | None,
    sampling: str | None,
) -> dict[str, Array]:
    """A column for each key. Whether a value is in range is for its row to say."""
    _check_keys(case, values)
    laws = {key: law for key, law in values.items() if is_distribution(law)}
    lists = {key: _numbers(given, unit_of(case, key), key) for key, given in values.items() if key not in laws}
    sizes = {key: len(column) for key, column in lists.items() if column.ndim}
    options = {"samples": samples, "seed": seed, "sampling": sampling}
    if laws:
        if sizes or grid:
            remedy = "Give each key a distribution or one value, or make a sweep for each value."
            raise InputError(f"Distributions do not mix with lists or a grid. {remedy}", next(iter(sizes), "grid"))
        count = whole(samples, "samples", 1, ROWS)
        lists |= _draw(laws, count, whole(0 if seed is None else seed, "seed", 0, 2**63), sampling or "lhs")
    elif unused := [name for name, value in options.items() if value is not None]:
        raise InputError("It applies only to distributions. Give one, or leave this out.", unused[0])
    elif grid:
        count = _within_limit(math.prod(sizes.values()))
        axes = np.meshgrid(*(lists[key] for key in sizes), indexing="ij")
        lists |= {key: axis.ravel() for key, axis in zip(sizes, axes, strict=True)}
    elif len(set(sizes.values())) > 1:
        lengths = ", ".join(f"{size:,} for {key}" for key, size in sizes.items())
        remedy = "Give lists of the same length, or ask for a grid of every combination (grid=True, or --grid)."
        raise InputError(f"Lists are paired row by row, but there are {lengths}. {remedy}")
    else:
        count = max(sizes.values(), default=1)
    return {key: np.full(count, lists[key]) for key in values}


def is_distribution(thing: object) -> bool:
    return any(callable(getattr(type(thing), method, None)) for method in ("ppf", "icdf"))


def _check_keys(case: Case | Group, values: Mapping[str, Any]) -> None:
    steps = {key: locate(case, key)[0] for key in values}
    for one, other in combinations(steps, 2):
        if all(a == b for a, b in zip(steps[one], steps[other], strict=False)):
            raise InputError(f"It sets the same number as {one}. Give one of them.", other)


def _within_limit(count: int, key: str = "") -> int:
    if count > ROWS:
        raise InputError(f"{count:,} rows are too many. Give at most {ROWS:,}, or make several sweeps.", key)
    return count


def _numbers(given: Any, unit: str, key: str) -> Array:
    if hasattr(given, "units") or np.ma.is_masked(given):  # NumPy would drop the unit, or the mask
        raise InputError(f"A {type(given).__name__} cannot be used. Give plain numbers in {unit or 'a list'}.", key)
    if isinstance(given, np.ndarray) and not given.ndim:
        given = given.item()
    if isinstance(given, str | bytes | Mapping | set | frozenset) or not hasattr(given, "__len__"):
        return np.array(in_unit(given, unit, key))
    if not _within_limit(len(given), key):
        raise InputError("The list is empty. Give at least one value.", key)
    if isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "fiu":
        return np.array(given, dtype=float)
    return np.array([in_unit(value, unit, key) for value in given])


def _draw(laws: Mapping[str, Any], count: int, seed: int, sampling: str) -> dict[str, Array]:
    """Independent draws, through each distribution's quantiles."""
    from scipy.stats import qmc

    generator = np.random.default_rng(seed)
    if sampling == "lhs":
        points = qmc.LatinHypercube(len(laws), rng=generator).random(count)
    elif sampling == "random":
        points = generator.random((count, len(laws)))
    elif sampling != "sobol":
        raise InputError(f"{shown(sampling)} is not known. Use 'lhs', 'sobol' or 'random'.", "sampling")
    elif count.bit_count() > 1:
        nearest = 1 << (count.bit_length() - 1)
        raise InputError(f"Sobol points are balanced only in powers of 2. Give one, such as {nearest}.", "samples")
    else:
        points = qmc.Sobol(len(laws), bits=52, rng=generator).random(count)
    return {key: _quantiles(law, shares, key) for (key, law), shares in zip(laws.items(), points.T, strict=True)}


def _quantiles(law: Any, shares: Array, key: str) -> Array:
    try:
        with np.errstate(all="ignore"):
            drawn = np.asarray(law.ppf(shares) if hasattr(law, "ppf") else law.icdf(shares), dtype=float)
        if drawn.shape == shares.shape and not np.isnan(drawn).any() and not hasattr(law, "freeze"):
            return drawn
    except (TypeError, ValueError):
        pass
    problem = "The distribution's parameters are missing or out of range."
    raise InputError(f"{problem} Give them as in norm(loc=35, scale=2).", key)
