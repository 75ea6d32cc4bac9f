"""What a sweep returns."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.study.keys import is_record
from pilefe.study.stack_figures import UNITS
from pilefe.study.sweep.exceedance import Exceedance, exceedance
from pilefe.study.sweep.fragility import fragility

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STATUSES = ("converged", "invalid", "limit", "failed")  # in the order of their exit codes


@dataclass(frozen=True, eq=False, repr=False)
class SweepTable:
    """Columns by name: the varied keys, `status`, `message`, `warnings`, and figures such as `head.deflection`.

    The figures of a `limit` row are those of the limit state, not of the load that was asked for.
    """

    columns: dict[str, Array]  # in the `units` of each
    varied: dict[str, str]  # each key, with its unit
    warnings: list[str]  # one of each kind that any row has
    drawn: bool  # whether the sweep drew its rows from distributions
    added: dict[str, str] = field(default_factory=dict)  # each further column, with its unit if that is known

    def __getitem__(self, name: str) -> Array:
        if not isinstance(name, str) or name not in self.columns:
            raise InputError(f"{shown(name)} is not a column. {suggest(name, self.columns)}")
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def keys(self) -> list[str]:
        """The names of the columns."""
        return list(self.columns)

    def __len__(self) -> int:
        return len(self["status"])

    def __repr__(self) -> str:
        return f"<Sweep of {', '.join(self.varied)}. {tally(self)}>"

    @property
    def units(self) -> dict[str, str]:
        """The units of the columns that hold numbers. A unit that is not known is empty."""
        return {key: unit or "-" for key, unit in self.varied.items() if not is_record(key)} | UNITS | self.added

    @property
    def counts(self) -> dict[str, int]:
        """How many rows ended with each status."""
        return {status: int(np.sum(self["status"] == status)) for status in STATUSES}

    def exceedance(self, column: str, limit: float | str, *, confidence: float = 0.95) -> Exceedance:
        """The probability that the magnitude of a movement, the moment or a further column exceeds a limit.

        A plain `limit` is in the column's unit. An overloaded pile exceeds any limit on a movement or the moment.
        """
        return exceedance(self.columns, column, limit, confidence, self.drawn, self.added)

    def fragility(self, column: str, limit: float | str, *, confidence: float = 0.95) -> dict[float, Exceedance]:
        """The fraction of the records that exceed a limit, at each intensity. A collapse exceeds any limit."""
        return fragility(self, column, limit, confidence)

    def to_pandas(self) -> Any:
        """A DataFrame, with the units and the warnings in its `attrs`."""
        try:
            import pandas
        except ImportError:
            raise InputError("This needs pandas. Install it with: pip install pandas") from None
        frame = pandas.DataFrame(self.columns)
        frame.attrs = {"units": self.units, "warnings": list(self.warnings)}
        return frame

    def to_csv(self, path: str | os.PathLike[str], *, units: str = "si") -> None:
        """Write every row, with units in the headings."""
        from pilefe.io.writers.sweep import write_csv

        write_csv(self, path, units)

    def plot_curves(
        self,
        *,
        column: str = "head.deflection",
        against: str | None = None,
        axes: "Axes | None" = None,
        units: str = "si",
    ) -> "Axes":
        """A column against another, by default the first key. On a grid, each value of the other keys has a curve."""
        from pilefe.io.figures.sweep import curves

        return curves(self, column, against, axes, units)

    def plot_histogram(
        self,
        *,
        column: str = "head.deflection",
        axes: "Axes | None" = None,
        limit: float | str | None = None,
        units: str = "si",
    ) -> "Axes":
        """A histogram of the rows that converged. With a `limit`, it gives the probability of exceeding that."""
        from pilefe.io.figures.sweep import histogram

        return histogram(self, column, axes, limit, units)

    def plot_ida(
        self,
        *,
        column: str = "extremes.deflection",
        axes: Any = None,
        limit: float | str | None = None,
        units: str = "si",
    ) -> list["Axes"]:
        """Each record's curve of intensity against demand. With a `limit`, a second axes shows the fragility."""
        from pilefe.io.figures.ida import ida

        return ida(self, column, axes, limit, units)

    def plot_tornado(self, *, column: str = "head.deflection", axes: "Axes | None" = None, units: str = "si") -> "Axes":
        """For each key, the median magnitude of a column in the lowest and the highest tenth of that key."""
        from pilefe.io.figures.sweep import tornado

        return tornado(self, column, axes, units)


def tally(table: SweepTable) -> str:
    """How the rows ended, in words."""
    each = ", ".join(f"{count:,} {status}" for status, count in table.counts.items() if count)
    return f"{len(table):,} row{'s' if len(table) > 1 else ''}: {each}."
