"""The probability of exceeding a limit, from a sample of piles."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.study.arguments import in_unit
from pilefe.study.sweep.stacks import UNITS

# What an overloaded pile has too much of. That is not so of its loads.
DEMANDS = (
    "head.deflection",
    "head.rotation",
    "head.settlement",
    "ground.deflection",
    "ground.rotation",
    "max_moment.value",
)


@dataclass(frozen=True)
class Exceedance:
    """`low` to `high` is Clopper and Pearson's interval, widened to hold whichever way the `unknown` rows would go."""

    column: str
    limit: float  # in the column's unit: m, radians or kN m
    probability: float  # (beyond + overloaded + unknown) / rows
    low: float
    high: float
    confidence: float  # of the interval, as a fraction
    rows: int
    beyond: int  # converged, and beyond the limit
    overloaded: int  # rows that ended at a limit
    unknown: int  # failed or invalid
    drawn: bool  # whether the rows are a random sample

    def __str__(self) -> str:
        probability = f"at most {self.probability:.3g}" if self.unknown else f"{self.probability:.3g}"
        interval = f"{100 * self.confidence:g} % interval {self.low:.3g} to {self.high:.3g}"
        text = f"P(|{self.column}| > {self.limit:g} {UNITS[self.column]}) is {probability} ({interval}). "
        text += f"Of {self.rows:,} rows, {self.beyond:,} went beyond it and {self.overloaded:,} were overloaded."
        if self.unknown:
            text += f" {self.unknown:,} failed or were invalid, and may go either way."
        return text if self.drawn else f"{text} This is a probability only if the rows are a random sample."


def read_limit(column: str, limit: float | str) -> float:
    if column not in DEMANDS:
        raise InputError(f"{shown(column)} is not a movement or the moment. {suggest(column, DEMANDS)}", "column")
    if not 0 < (size := in_unit(limit, UNITS[column], "limit")) < np.inf:
        raise InputError(f"{shown(limit)} cannot be used. Give a size above 0 (in {UNITS[column]}).", "limit")
    return size


def exceedance(
    table: Mapping[str, Array], column: str, limit: float | str, confidence: float, drawn: bool
) -> Exceedance:
    from scipy.special import betaincinv

    size, status = read_limit(column, limit), table["status"]
    if not isinstance(confidence, Real) or not 0 < float(confidence) < 1:
        raise InputError(f"{shown(confidence)} cannot be used. Give a fraction, such as 0.95.", "confidence")
    known = (status == "converged") & np.isfinite(table[column])
    rows, overloaded = len(status), int(np.sum(status == "limit"))
    beyond = int(np.sum(np.abs(table[column][known]) > size))
    unknown = rows - int(known.sum()) - overloaded
    least, most, tail = beyond + overloaded, beyond + overloaded + unknown, (1 - confidence) / 2
    low = float(betaincinv(least, rows - least + 1, tail)) if least else 0.0
    high = float(betaincinv(most + 1, rows - most, 1 - tail)) if most < rows else 1.0
    return Exceedance(column, size, most / rows, low, high, confidence, rows, beyond, overloaded, unknown, drawn)
