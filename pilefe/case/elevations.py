"""Depths that are written as elevations, as in bottom = "EL 12.5". A case holds only the depths."""

from typing import Any

from pilefe.case.ground import Ground
from pilefe.errors import InputError
from pilefe.inputs import Quantity, shown
from pilefe.inputs.quantity import ELEVATION
from pilefe.inputs.units import split

# The keys that may be elevations. Each is measured down from the ground (1), or up from it (-1).
_KEYS = dict.fromkeys(["depth", "top", "bottom", "embedment", "water_table", "scour", "global_depth"], 1)
_KEYS["free_length"] = -1
_METRES = Quantity("m")


def depth_below(ground: float, elevation: float) -> float:
    """Rounded, so that 12.3 − 2.3 is the 10 that the user means."""
    return round(ground - elevation, 10) + 0.0


def ground_elevation(values: dict[str, Any]) -> float | None:
    """From the values of a case that is not yet checked."""
    given = _as_given(values)
    return None if given is None else float(_METRES.argument(given, "ground.elevation"))


def as_depths(values: Any) -> Any:
    """A case's values, with each elevation turned into a depth."""
    if not isinstance(values, dict) or (ground := ground_elevation(values)) is None:
        return values
    unit = getattr(_METRES.read(_as_given(values)), "given", "m")

    def converted(value: Any, name: str, key: str) -> Any:
        if isinstance(value, dict):
            return {own: converted(item, own, f"{key}.{own}".lstrip(".")) for own, item in value.items()}
        if type(value) in (list, tuple):
            return [converted(v, name, f"{key}.{n}" if isinstance(v, dict) else key) for n, v in enumerate(value, 1)]
        if not (name in _KEYS and isinstance(value, str) and (found := ELEVATION.fullmatch(value))):
            return value
        if unit != "m" and (parts := split(found[1])) and not parts[1]:
            raise InputError(
                f"{shown(value)} has no unit, and the ground's elevation is in {unit}. Give the unit.", key
            )
        return _KEYS[name] * depth_below(ground, _METRES.argument(found[1], key)) + 0.0

    return converted(values, "", "")


def _as_given(values: dict[str, Any]) -> Any:
    ground = values.get("ground")
    if isinstance(ground, Ground):
        return ground.elevation
    return ground.get("elevation") if isinstance(ground, dict) else None
