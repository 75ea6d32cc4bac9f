"""Incremental dynamic analysis: a sweep of records, each at several intensities."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.errors import InputError
from pilefe.study.keys import is_record
from pilefe.study.sweep.exceedance import Exceedance, exceedance

if TYPE_CHECKING:
    from pilefe.study.sweep.table import SweepTable

_INTENSITIES = tuple(f".ground_motion.{key}" for key in ("scale", "pga", "sa"))


def intensity_key(table: "SweepTable") -> str | None:
    """The key that scales the shaking, if nothing else varies but the record."""
    varying = [key for key in table.varied if not is_record(key) and len(set(table[key])) > 1]
    varying = varying or [key for key in table.varied if key.endswith(_INTENSITIES)]
    return varying[0] if len(varying) == 1 and varying[0].endswith(_INTENSITIES) else None


def needed_intensity_key(table: "SweepTable") -> str:
    if not (key := intensity_key(table)):
        remedy = "Vary one ground motion's scale, pga or sa, and beside that only its record."
        raise InputError(f"This sweep is not an incremental dynamic analysis. {remedy}")
    return key


def fragility(table: "SweepTable", column: str, limit: float | str, confidence: float) -> dict[float, Exceedance]:
    intensity, found = table[needed_intensity_key(table)], {}
    for level in np.unique(intensity[np.isfinite(intensity)]).tolist():
        rows = {name: values[intensity == level] for name, values in table.columns.items()}
        found[level] = exceedance(rows, column, limit, confidence, table.drawn, table.added)
    return found
