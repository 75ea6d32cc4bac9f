"""Picks one of a file's boreholes or tests."""

from collections.abc import Iterable

from pilefe.errors import InputError
from pilefe.inputs.quantity import first_few, shown


def choose(names: Iterable[str], location: str | None) -> str:
    known = list(dict.fromkeys(names))
    listed = first_few([shown(name) for name in known], 40)
    if location is None and len(known) > 1:
        raise InputError(f"It holds {len(known):,} boreholes or tests. Pick one with --location NAME: {listed}.")
    if location is not None and location not in known:
        remedy = f"Pick one of {listed}." if any(known) else "The file names no locations, so leave this option out."
        raise InputError(f"{shown(location)} is not in the file. {remedy}", "--location")
    return known[0] if location is None else location
