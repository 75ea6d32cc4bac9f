"""A sweep's headings and its summary."""

import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.study.sweep.exceedance import Exceedance
from pilefe.study.sweep.fragility import intensity_key
from pilefe.study.sweep.table import SweepTable, tally


def heading(table: SweepTable, name: str, show: Units) -> tuple[str, float]:
    """A column's name with its unit, and the factor on its values."""
    unit, factor = _unit(table, name, show)
    return f"{name} [{unit}]" if unit else name, factor


def in_words(table: SweepTable, exceedance: Exceedance, show: Units) -> str:
    """With its limit in the unit of its column."""
    unit, factor = _unit(table, exceedance.column, show)
    return exceedance._in_words(f"{significant(factor * exceedance.limit)} {unit}".rstrip(" -"))


def _unit(table: SweepTable, name: str, show: Units) -> tuple[str, float]:
    if name not in table.units:
        table[name]  # which refuses a column that does not exist
        raise InputError(f"{name!r} holds text. Give a column of numbers, such as head.deflection.")
    quantity = re.sub(r"(?<=\w)\.\d+$|(?<=\.k)\.(top|bottom)$", "", name).rpartition(".")[2]
    quantity = "" if re.fullmatch(r"(position\.\d+|cap)\.y", name) else quantity  # not a movement
    return show.of(table.units[name], "bending_stress" if name.endswith("max_stress.value") else quantity)


def summary(table: SweepTable, exceeds: Mapping[str, float | str]) -> dict[str, Any]:
    """What sweep.json holds, with the probability of exceeding each limit."""
    exceedances = [table.exceedance(name, limit) for name, limit in exceeds.items()]
    found: dict[str, Any] = {
        "status": [status for status, count in table.counts.items() if count][-1],
        "message": tally(table),
        "warnings": table.warnings,
        "counts": table.counts,
        "units": table.units,
        "exceedance": [asdict(each) | {"message": str(each)} for each in exceedances],
    }
    if intensity_key(table):
        shares = [each for name, limit in exceeds.items() for each in table.fragility(name, limit).items()]
        found["fragility"] = [{"intensity": level} | asdict(each) for level, each in shares]
    return found


def usual_column(table: SweepTable) -> str:
    """The one to show if none is named. At the end of shaking the deflection says little."""
    return "extremes.deflection" if "extremes.deflection" in table.columns else "head.deflection"
