"""A result's checks in words, and the verdict on one or several."""

from collections.abc import Mapping
from math import degrees

from pilefe.analysis.solve import AnyResult
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.quantities import UNITS, row_noun
from pilefe.results.records import Check

_CAPACITIES = {
    "stress block": "nominal capacity by stress block",
    "fibres": "ultimate capacity by fibres",
    "table": "greatest moment of the table",
}


def share(utilisation: float) -> str:
    """One that fails is never rounded to 100 %."""
    return f"{max(100 * utilisation, 100.1):.1f} %" if 1 < utilisation < 1.01 else f"{100 * utilisation:,.0f} %"


def subject(check: Check, show: Units, noun: str = "row") -> str:
    name = check.quantity.replace("_", " ")
    within = f"in {noun} {check.row} " if check.row else ""
    if check.depth is None:
        return f"{name} {within}at the {check.at}"
    return f"{name} {within}at a depth of {show.figure(check.depth, 'm', digits=3)}"


def sizes(check: Check, show: Units) -> tuple[str, str]:
    """The value and its limit. A rotation's limit is given in degrees."""
    if check.quantity == "rotation":
        return f"{significant(degrees(check.value))}°", f"{significant(degrees(check.limit))}°"
    value, limit = (show.figure(each, UNITS[check.quantity], check.quantity) for each in (check.value, check.limit))
    return value, limit


def basis(check: Check, factor: float | None) -> str:
    if check.basis == "limit":
        return "given limit"
    return f"{_CAPACITIES[check.basis]}, with {f'a factor of {factor:g}' if factor else 'no factor'}"


def check_rows(result: AnyResult, show: Units) -> list[tuple[str, str]]:
    rows, noun = [], row_noun(result.case)
    for check in result.checks:
        value, limit = sizes(check, show)
        text = f"{share(check.utilisation)}: the {subject(check, show, noun)} is {value}, against {limit}, the "
        rows.append(
            (
                "EXCEEDED" if check.utilisation > 1 else "Uses",
                text + basis(check, result.case.resistance_factor),
            )
        )
    return rows


def governing(results: Mapping[str, AnyResult]) -> tuple[str, Check] | None:
    """The load case and the check with the greatest utilisation."""
    every = [(name, check) for name, result in results.items() for check in result.checks]
    return max(every, key=lambda each: each[1].utilisation, default=None)


def passes(results: Mapping[str, AnyResult]) -> bool:
    return all(each.status == "converged" and (each.utilisation or 0) <= 1 for each in results.values())


def verdict(results: Mapping[str, AnyResult], show: Units) -> str:
    """Of load cases by their names, or of one result whose name is empty."""
    words = []
    for name, result in results.items():
        if result.status != "converged":
            ending = "NOT CARRIED" if result.status == "limit" else "NOT SOLVED"
            words.append(f"{ending}{f', load case {name!r}' if name else ''}. {show.text(result.message)}")
    if over := [name for name, result in results.items() if (result.utilisation or 0) > 1]:
        words.append(f"A LIMIT IS EXCEEDED{' in ' + ', '.join(map(repr, over)) if any(over) else ''}.")
    if words:
        return " ".join(words)
    which = {1: "The loads", 2: "Both load cases"}.get(len(results), f"All {len(results)} load cases")
    carried = f"{which} are carried"
    unchecked = [name for name, result in results.items() if not result.checks]
    if len(unchecked) == len(results):
        return f"{carried}. No limit and no strength were given, so nothing is checked."
    rest = f" Nothing is checked in {', '.join(map(repr, unchecked))}." if unchecked else ""
    return f"{carried}, and every check below is met.{rest}"
