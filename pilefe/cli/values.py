"""Reads the lists, ranges and distributions that options take. Nothing in them is ever run as code."""

import os
import re
from glob import glob
from typing import Any

import numpy as np

from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.cli.options import refuse_bare
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.study.arguments import in_unit, whole
from pilefe.study.keys import is_record, unit_of
from pilefe.study.sweep.rows import ROWS

_CALL = re.compile(r"([A-Za-z]\w*)\s*\((.*)\)", re.DOTALL)
_RANGES: dict[str, Any] = {"linspace": np.linspace, "geomspace": np.geomspace}


def assignments(texts: list[str], option: str, example: str) -> dict[str, str]:
    found = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{shown(text)} cannot be used. Write it as in {example}.", option)
        if name in found:
            raise InputError(f"{shown(name)} is given twice. Give it once.", option)
        found[name] = value
    return found


def values_of(case: Case | Group, key: str, text: str, units: str = "si") -> Any:
    """One value, a list, a range or a distribution; or the files of records."""
    if is_record(key):
        return [file for name in text.split(",") for file in _files(name.strip(), key)]
    unit = unit_of(case, key)
    if call := _CALL.fullmatch(text):
        read = _range if call[1] in _RANGES else _distribution
        return read(call[1], call[2].split(","), unit, key, units)
    if re.search(r"\d,0\d", text):
        raise InputError(f"{shown(text)} is ambiguous. Put commas only between values, as in 22000,30000.", key)
    _alike(text.split(","), unit, key, units)
    return text.split(",") if "," in text else text


def listed(text: str, unit: str, option: str) -> Any:
    """A list or a range."""
    if (call := _CALL.fullmatch(text.strip())) and call[1] in _RANGES:
        return _range(call[1], call[2].split(","), unit, option, "si")
    return [in_unit(each, unit, option) for each in text.split(",")]


def _files(name: str, key: str) -> list[str]:
    """A pattern is worked out here, since a shell does not do so after the key."""
    if "*" not in name:
        return [name]
    if not (files := sorted(glob(os.path.expanduser(name).replace("[", "[[]")))):
        raise InputError(f"No file matches {shown(name)}. Give it from the folder that you are in.", key)
    return files


def _alike(values: list[str], unit: str, key: str, units: str) -> None:
    """In "1,2,3 ft", the unit looks as if it went for all three."""
    refuse_bare(units, key, unit, *values, name=key.rpartition(".")[2])
    if len({bool(re.fullmatch(r"[\s\d.eE+-]*", value)) for value in values}) > 1:
        raise InputError("Only some of the values have a unit. Give one with each, or with none.", key)


def _range(name: str, given: list[str], unit: str, key: str, units: str) -> Any:
    if len(given) != 3 or not re.fullmatch(r"\s*[0-9]{1,18}\s*", given[2]):
        raise InputError(f"Give the first value, the last, and how many, as in {name}(30, 40, 11).", key)
    first, last = (in_unit(end, unit, key) for end in given[:2])
    _alike(given[:2], unit, key, units)
    if not np.isfinite(last - first) or (name == "geomspace" and not first * last > 0):
        raise InputError(f"{name} cannot run from {first:g} to {last:g}. Give other ends.", key)
    return _RANGES[name](first, last, whole(int(given[2]), key, 2, ROWS))


def _distribution(name: str, given: list[str], unit: str, key: str, units: str) -> Any:
    """Parameters go by name, since uniform(30, 40) would mean 30 to 70."""
    from scipy import stats

    laws = {name: law for name, law in vars(stats).items() if isinstance(law, stats.rv_continuous)}
    if name not in laws:
        usual = suggest(name, [*_RANGES, "norm", "lognorm", "truncnorm", "uniform", "loguniform", "triang", "beta"])
        raise InputError(f"{shown(name)} is not a range or a continuous distribution of scipy.stats. {usual}", key)
    shapes = re.findall(r"\w+", laws[name].shapes or "")
    example = f"{name}({', '.join(f'{each}=...' for each in (*shapes, 'loc', 'scale'))}), with the names of scipy.stats"
    texts = assignments(given, key, example)
    if not set(shapes or ("loc", "scale")) <= texts.keys() <= {*shapes, "loc", "scale"}:
        raise InputError(f"Its parameters are not those of {name}. Write it as in {example}.", key)
    _alike([text for each, text in texts.items() if each not in shapes], unit, key, units)
    return laws[name](**{each: in_unit(text, "" if each in shapes else unit, key) for each, text in texts.items()})
