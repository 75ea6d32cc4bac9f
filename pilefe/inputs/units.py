"""Turns "12.2 in" into a number in the project's own units. Pint is loaded by the first value that needs it."""

import re
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from pilefe.errors import InputError
from pilefe.inputs.unit_names import for_pint, in_usual_case

_VALUE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
# Names with small powers, multiplied and divided. Pint would evaluate any arithmetic, however long it took.
_FACTOR = r"\(*(?:[^\W\d]++|%)(?:\^-?\d(?:\.\d{1,3})?)?\)*"
_UNIT = re.compile(rf"{_FACTOR}(?:(?: ?[*/] ?| ){_FACTOR})*")
_DEFINITIONS = ("psf = lbf/ft^2", "ksf = kip/ft^2", "tsf = 2*ksf", "pcf = lbf/ft^3", "kcf = kip/ft^3", "pci = lbf/in^3",
                "kci = kip/in^3", "plf = lbf/ft", "klf = kip/ft", "lbm = pound")  # fmt: skip
# Pint takes a third of a second to load, so the commonest multiples are known without it.
_FOOT, _INCH, _KIP = 0.3048, 0.0254, 4.4482216152605  # m and kN, by definition
COMMON = {("mm", "m"): 1e-3, ("MPa", "kPa"): 1e3, ("GPa", "kPa"): 1e6, ("MN", "kN"): 1e3}
COMMON |= {("ft", "m"): _FOOT, ("in", "m"): _INCH, ("kip", "kN"): _KIP, ("kip-ft", "kN*m"): _KIP * _FOOT}
COMMON |= {
    ("ksi", "kPa"): _KIP / _INCH**2,
    ("psi", "kPa"): _KIP / 1e3 / _INCH**2,
    ("psf", "kPa"): _KIP / 1e3 / _FOOT**2,
}
COMMON |= {("pci", "kN/m^3"): _KIP / 1e3 / _INCH**3, ("pcf", "kN/m^3"): _KIP / 1e3 / _FOOT**3}
_ACCELERATIONS = {"g": 9.80665, "gal": 0.01}  # in m/s². Pint takes them for a gram and a gallon.


def split(text: str) -> tuple[float, str] | None:
    """The number that a text begins with, and what follows it."""
    match = _VALUE.fullmatch(text.replace("−", "-")) if len(text) <= 80 else None
    return (float(match[1]), match[2]) if match and match[2][:1] not in (",", ".") else None


def convert(text: str, *units: str) -> tuple[float, str | None]:
    """The number in `text`, in the first of `units` that is of its kind, and that unit (None if it had none)."""
    if not (found := split(text)):
        example = f'"2.5 {units[0]}"' if units[0] else "0.25"
        raise InputError(f"{text[:80]!r} is not a number. Write it as {example}, with a decimal point and no commas.")
    value, given = found
    if not given:
        return value, None
    for spelled in (given, in_usual_case(given)):
        with suppress(InputError):
            for unit in units:
                if (scale := _scale(spelled, unit)) is not None:
                    return value * scale, unit
    _in_base_units(in_usual_case(given))  # which refuses a unit that is not known
    kind = f"one that converts to {units[0]}" if units[0] else "a plain number or a percentage"
    hint = " For the weight of a mass, write tf or kgf." if re.match(r"(?i)(t|ton\w*|kg)\b", given) else ""
    raise InputError(f"{text!r} has a unit of the wrong kind. Give {kind}.{hint}")


@lru_cache(maxsize=256)
def _scale(given: str, wanted: str) -> float | None:
    if wanted == "m/s^2" and given in _ACCELERATIONS:
        return _ACCELERATIONS[given]
    if given == wanted or (given, wanted) in COMMON:
        return COMMON.get((given, wanted), 1.0)
    (size, base), (wanted_size, wanted_base) = (_in_base_units(given), _in_base_units(wanted or "dimensionless"))
    if wanted.endswith("/rad"):  # engineers leave "per radian" unsaid
        base.setdefault("radian", -1)
    return size / wanted_size if base == wanted_base else None


def _in_base_units(unit: str) -> tuple[float, dict[str, float]]:
    unknown = InputError(f"{unit!r} is not a known unit. Write units as in kN/m^3, MPa, in^4, pcf or kip*ft.")
    if not _UNIT.fullmatch(text := for_pint(unit)):
        raise unknown
    try:
        quantity = _registry().Quantity(1.0, text).to_root_units()
    except Exception:  # Pint's parser raises many kinds
        raise unknown from None
    return float(quantity.magnitude), dict(quantity.unit_items())


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry
