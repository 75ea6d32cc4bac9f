"""The units that people read. Everything is worked out in kN and m, and converted only here."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.inputs import shown

_FOOT, _INCH, _POUND = 0.3048, 0.0254, 0.45359237  # m and kg, by definition
_LBF = 9.80665e-3 * _POUND  # kN

# What stands in for each part of a compound unit, and its size in that part.
_PARTS = {
    "m": ("ft", _FOOT),
    "kN": ("kip", 1e3 * _LBF),
    "kPa": ("psf", _LBF / _FOOT**2),
    "t": ("lbm", _POUND / 1e3),
}
_MOVEMENTS = r"\w*(deflection|settlement|movement)(_y)?|y|y50|(tip_)?w50|across|uplift"
# Where custom differs from that: the unit, the names that it goes for, what stands in for it, and its size.
_CUSTOMS = [
    ("m", f"{_MOVEMENTS}|diameter|width|height|wall|flange|web|cover|b1", "in", _INCH),
    ("1/m", ".*", "1/in", 1 / _INCH),
    ("m^4", ".*", "in^4", _INCH**4),
    ("kN m^2", ".*", "kip in^2", 1e3 * _LBF * _INCH**2),
    ("kPa", r"E|E_ir|\w*(yield|bending)_stress", "ksi", 1e3 * _LBF / _INCH**2),
    ("kPa", r"k|(tensile_)?strength|prestress|fc|qu|E50|G0", "psi", _LBF / _INCH**2),
    ("kN/m", r"\w*stiffness", "kip/in", 1e3 * _LBF / _INCH),
    ("kN/m^3", r"k\w*", "pci", _LBF / _INCH**3),
    ("kN/m^3", ".*", "pcf", _LBF / _FOOT**3),
]
_PART = re.compile(r"(/?)([A-Za-z]+)(?:\^(-?[\d.]+))?")

_NUMBER = r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_UNIT = r"(?:kN|kPa|m|t)(?:\^-?\d)?(?:[ */](?:kN|kPa|m|rad)\b(?:\^-?\d)?)*(?![\w/^-])"
_FIGURES = re.compile(rf"(?:{_NUMBER} is outside [^,]*, )?(?:{_NUMBER} to )?{_NUMBER} ({_UNIT})")
_MOVED = re.compile(r"(deflection|settlement|movement|curve's range) (of|reaches) $")
_KEY = re.compile(r"(?:\w+\.)+(\w+): $")


@dataclass(frozen=True)
class Units:
    """`system` is "si" or "us". SI movements are shown in mm unless `millimetres` is off."""

    system: str = "si"
    millimetres: bool = True

    def __post_init__(self) -> None:
        if self.system not in ("si", "us"):
            raise InputError(f"{shown(self.system)} is not known. Use 'si' or 'us'.", "units")

    def of(self, unit: str, name: str = "") -> tuple[str, float]:
        """The unit in which to show a quantity called `name`, and the factor on its value."""
        unit = unit.replace("*", " ")
        if self.system == "us":
            return _customary(unit, name)
        return ("mm", 1e3) if self.millimetres and unit == "m" and re.fullmatch(_MOVEMENTS, name) else (unit, 1.0)

    def figure(self, value: float, unit: str, name: str = "", digits: int = 4) -> str:
        label, factor = self.of(unit, name)
        return f"{significant(factor * value, digits)} {label}"

    def text(self, message: str, name: str = "") -> str:
        """A message with its figures converted, as those of the key `name` if it is about one."""
        return _FIGURES.sub(lambda found: self._rewrite(found, name), message) if self.system == "us" else message

    def _rewrite(self, found: re.Match[str], about: str) -> str:
        before, unit = found.string[: found.start()], found[1]
        name = key[1] if (key := _KEY.fullmatch(before)) else "movement" if _MOVED.search(before) else about
        label, factor = self.of(unit, "width" if found.string.startswith(" wide", found.end()) else name)
        numbers = found[0].removesuffix(unit)
        return (
            re.sub(rf"(?<!-){_NUMBER}", lambda n: significant(factor * float(n[0].replace(",", ""))), numbers) + label
        )


@lru_cache(maxsize=1024)
def _customary(unit: str, name: str) -> tuple[str, float]:
    for special, names, label, size in _CUSTOMS:
        if unit == special and re.fullmatch(names, name):
            return label, 1 / size
    if _PART.sub("", unit).strip(" 1"):  # brackets and the like: as it is, it is at least right
        return unit, 1.0
    factor = 1.0
    for divides, part, power in _PART.findall(unit):
        factor /= _PARTS.get(part, (part, 1.0))[1] ** (float(power or 1) * (-1 if divides else 1))
    return re.sub("[A-Za-z]+", lambda part: _PARTS.get(part[0], (part[0], 1.0))[0], unit), factor
