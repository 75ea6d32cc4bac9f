"""The probability of exceeding a limit, from a sample of piles."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.study.arguments import in_unit
from pilefe.study.stack_figures import IN_SPACE, UNITS

UNLOADED = 0.99  # of the load and the deflection at the peak
# What an overloaded pile has too much of. That is not so of its loads.
DEMANDS = (
    "head.deflection",
    "head.rotation",
    "head.settlement",
    "ground.deflection",
    "ground.rotation",
    "max_moment.value",
    "extremes.deflection",
    "extremes.moment",
    *(name for name in IN_SPACE if name.partition(".")[2] not in ("Hy", "Mx", "T")),
)


@dataclass(frozen=True)
class Exceedance:
    """The probability of exceeding a limit. `low` to `high` is Clopper and Pearson's interval.

    The interval is widened so that it is valid whether or not the `unknown` rows would exceed the limit.
    """

    column: str
    limit: float  # in the column's unit: m, radians or kN m
    probability: float  # (beyond + overloaded + unknown) / rows
    low: float
    high: float
    confidence: float  # of the interval, as a fraction
    rows: int
    beyond: int  # converged, and beyond the limit
    overloaded: int  # rows that ended at a limit, if that counts as exceeding
    unknown: int  # rows that failed, are invalid or lack the figure; for a further column, overloaded rows too
    drawn: bool  # whether the rows are a random sample
    unit: str = ""  # the column's
    last_instant: bool = False  # whether the column is for the end of a run in time or after unloading

    def __str__(self) -> str:
        return self._in_words(f"{self.limit:g} {self.unit}".rstrip(" -"))

    def _in_words(self, limit: str) -> str:
        probability = f"at most {self.probability:.3g}" if self.unknown else f"{self.probability:.3g}"
        interval = f"{100 * self.confidence:g} % interval {self.low:.3g} to {self.high:.3g}"
        text = f"P(|{self.column}| > {limit}) is {probability} ({interval}). "
        text += f"Of {self.rows:,} rows, {self.beyond:,} went beyond it"
        text += f" and {self.overloaded:,} were overloaded." if self.column in DEMANDS else "."
        if self.unknown:
            why = "failed or were invalid" if self.column in DEMANDS else "did not converge or have no such figure"
            text += f" {self.unknown:,} {why}, so they may or may not exceed it."
        if self.last_instant:
            text += " This column is for the last instant, and may have been larger earlier. In time, use a"
            text += " column of extremes. After unloading, sweep the case without its later stages."
        return text if self.drawn else f"{text} This is a probability only if the rows are a random sample."


def read_limit(column: str, limit: float | str, added: Mapping[str, str]) -> tuple[float, str]:
    """The limit and its unit. `added` has the units of the further columns."""
    units = {name: UNITS[name] for name in DEMANDS if name in UNITS} | dict(added)
    if not isinstance(column, str) or column not in units:
        problem = f"{shown(column)} is not a movement or the moment, nor a further column."
        raise InputError(f"{problem} {suggest(column, units)}", "column")
    unit = units[column].strip("-")
    if not 0 < (size := in_unit(limit, unit, "limit")) < np.inf:
        raise InputError(
            f"{shown(limit)} cannot be used. Give a size above 0{f' (in {unit})' if unit else ''}.", "limit"
        )
    return size, unit


def exceedance(
    table: Mapping[str, Array],
    column: str,
    limit: float | str,
    confidence: float,
    drawn: bool,
    added: Mapping[str, str],
) -> Exceedance:
    from scipy.special import betaincinv

    (size, unit), status = read_limit(column, limit, added), table["status"]
    if not isinstance(confidence, Real) or not 0 < float(confidence) < 1:
        raise InputError(f"{shown(confidence)} cannot be used. Give a fraction, such as 0.95.", "confidence")
    known = (status == "converged") & ~np.isnan(table[column])
    rows, overloaded = len(status), int(np.sum(status == "limit")) if column in DEMANDS else 0
    beyond = int(np.sum(np.abs(table[column][known]) > size))
    unknown = rows - int(known.sum()) - overloaded
    least, most, tail = beyond + overloaded, beyond + overloaded + unknown, (1 - confidence) / 2
    low = float(betaincinv(least, rows - least + 1, tail)) if least else 0.0
    high = float(betaincinv(most + 1, rows - most, 1 - tail)) if most < rows else 1.0
    in_time = "extremes.deflection" in table and not np.isnan(table["extremes.deflection"]).all()
    has_history = in_time or bool(_is_unloaded(table)[known].any())
    at_end = has_history and column in DEMANDS and not column.startswith("extremes")
    counts = rows, beyond, overloaded, unknown
    return Exceedance(column, size, most / rows, low, high, confidence, *counts, drawn, unit, at_end)


def _is_unloaded(table: Mapping[str, Array]) -> Array:
    """Past a peak the load is less too, but the deflection is not."""
    less = [np.abs(table[f"head.{name}"]) < UNLOADED * np.abs(table[f"peak.{name}"]) for name in ("H", "deflection")]
    return np.asarray(less[0] & less[1])
