"""Figures of a result, named as in its summary: "loops.1.energy" or "rows.2.axial_force". Lists count from 1."""

import re
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from functools import cached_property
from numbers import Real
from types import NoneType, UnionType
from typing import Any, TypeAlias, get_args, get_origin, get_type_hints

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.case.case import Case
from pilefe.case.group import Group, pile_count
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.results.group_result import GroupResult
from pilefe.results.records import Share
from pilefe.results.result import Result
from pilefe.results.space.result import SpaceGroupResult, SpaceResult, renamed

Source: TypeAlias = str | Callable[[Any], float]
Wanted: TypeAlias = Source | Sequence[Source] | Mapping[str, Source]

# By the end of a figure's name.
_UNITS = {
    r"extremes\.\w+_time": "s",
    r"extremes\.acceleration": "m/s^2",
    r"extremes\.moment_depth": "m",
    r"extremes\.moment_stage": "-",
    r"\w*deflection(_y)?|settlement|depth|neutral_plane|x|y": "m",
    r"rotation(_x)?|twist": "rad",
    r"H|Hy|V|axial_force|drag_load|shear": "kN",
    r"balance\.\w+|damping|p_multiplier|yielded|stage|step|row|pile|elements|error_estimate|utilisation": "-",
    r"M|Mx|T|torque|moment|\w+_moment\.value": "kN m",
    r"max_stress\.value": "kPa",
    r"energy": "kJ",
    r"stiffness\.[12]\.[12]": "kN/m",
    r"stiffness\.[12]\.3": "kN/rad",
    r"stiffness\.3\.[12]": "kN",
    r"stiffness\.3\.3": "kN m/rad",
}
_STIFFNESS_IN_SPACE = {
    r"stiffness\.[123]\.[123]": "kN/m",
    r"stiffness\.[123]\.[456]": "kN/rad",
    r"stiffness\.[456]\.[123]": "kN",
    r"stiffness\.[456]\.[456]": "kN m/rad",
}
_RESULTS = Result, GroupResult, SpaceResult, SpaceGroupResult
_NOT_IN_SUMMARY = "path", "profile", "steps", "time_histories"
_HEADING = re.compile(r"([^\[\]\n]+?)\s*(?:\[([^\[\]\n]+)\])?")


class FunctionFault(InputError):
    """The user's function is at fault, and not the case that it was given."""


@dataclass(frozen=True)
class ResultFigure:
    """One number of a result, by its dotted name or by a function. Its `unit` is empty if it is not known."""

    name: str
    unit: str
    source: Source

    def of(self, result: AnyResult) -> float:
        """NaN if the result has none, as a pile that stays elastic has no first yield."""
        return _look_up(result, self.source) if isinstance(self.source, str) else self._call(self.source, result)

    def _call(self, function: Callable[[Any], object], result: AnyResult) -> float:
        try:
            value = function(result)
        except Exception as error:
            if result.status != "converged":  # it may lack the stage or the loop that the function reads
                return np.nan
            lines = traceback.extract_tb(error.__traceback__)[1:2]
            where = "".join(f" at line {line.lineno} of {line.filename}" for line in lines)
            problem = f"The function raised {type(error).__name__}{where}: {str(error).rstrip('. ')}."
            raise FunctionFault(f"{problem} Try it on the result of pf.solve.", self.name) from error
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if not isinstance(value, Real | np.bool_):
            problem = f"The function returned {shown(value)}."
            raise FunctionFault(f"{problem} Return one number, or math.nan where there is none.", self.name)
        return float(value)


def figures_of(case: Case | Group, wanted: Wanted, argument: str) -> list[ResultFigure]:
    """From names and functions, or from a mapping of headings such as "gap [m]" to them."""
    sources = [wanted] if isinstance(wanted, str) or callable(wanted) else wanted
    if not isinstance(sources, list | tuple | Mapping):
        remedy = 'Give a list of names and functions, as in ["loops.1.energy"].'
        raise InputError(f"{shown(wanted)} cannot be used. {remedy}", argument)
    pairs = sources.items() if isinstance(sources, Mapping) else [(_name_of(each), each) for each in sources]
    found: dict[str, ResultFigure] = {}
    for heading, source in pairs:
        figure = _figure(case, heading, source, argument)
        if found.setdefault(figure.name, figure) != figure:
            raise InputError(f"Two figures are called {figure.name!r}. Give each its own name, in a dict.", argument)
    return list(found.values())


def _name_of(source: object) -> object:
    return source if isinstance(source, str) else getattr(source, "__name__", "<lambda>")


def _figure(case: Case | Group, heading: object, source: Source, argument: str) -> ResultFigure:
    if not isinstance(source, str) and not callable(source):
        raise InputError(f"{shown(source)} cannot be used. Give a figure's name, or a function of a result.", argument)
    if isinstance(source, str):
        _check_name(case, source)
    if not isinstance(heading, str) or heading == "<lambda>" or not (parts := _HEADING.fullmatch(heading.strip())):
        raise InputError('Give each function a name, with any unit, as in {"gap [m]": function}.', argument)
    name, unit = parts[1], (parts[2] or "").strip()
    if not isinstance(source, str):
        return ResultFigure(name, unit, source)
    units = _STIFFNESS_IN_SPACE | _UNITS if is_spatial(case) else _UNITS
    own = next((unit for end, unit in units.items() if re.search(rf"(^|\.)({end})$", source)), "")
    if unit not in ("", own):
        raise InputError(f"{source} is in {own or 'its own unit'}, and is not converted. Leave the unit out.", name)
    return ResultFigure(name, own, source)


def _check_name(case: Case | Group, name: str) -> None:
    """Against the types of the result, since a figure such as `first_yield` is not in every one."""
    kind: Any = GroupResult if isinstance(case, Group) else Result
    lengths = {"rows": len(case.rows), "stiffness": 3} if isinstance(case, Group) else {}
    if is_spatial(case):
        kind = SpaceGroupResult if isinstance(case, Group) else SpaceResult
        lengths = {"piles": pile_count(case), "stiffness": 6} if isinstance(case, Group) else {}
    for word in (words := name.split(".")):
        if get_origin(kind) is list:
            most = lengths.get(words[0], np.inf)
            if word != "last" and not (word.isdecimal() and 1 <= int(word) <= most):
                span = f" to {most}" if words[0] in lengths else ""
                raise InputError(f"There is no {word!r} in that list. Count from 1{span}, or write 'last'.", name)
            kind = get_args(kind)[0]
        elif word in (members := renamed(_members(kind), "row", "pile") if is_spatial(case) else _members(kind)):
            kind = members[word]
        else:
            raise InputError(f"{word!r} is not a figure of the result. {suggest(word, members)}", name)
        if isinstance(kind, UnionType):
            kind = next(each for each in get_args(kind) if each is not NoneType)
    if kind not in (float, int):
        ends: Iterable[str] = ["1"] if get_origin(kind) is list else _members(kind)
        remedy = f"Continue the name with one of: {', '.join(ends)}." if ends else "Name one, as in head.deflection."
        raise InputError(f"This is not one number. {remedy}", name)


def _members(kind: Any) -> dict[str, Any]:
    if kind not in _RESULTS:
        return get_type_hints(kind) if is_dataclass(kind) else {}
    public = {name: getattr(kind, name) for name in dir(kind) if name[0] != "_" and name not in _NOT_IN_SUMMARY}
    found = {
        name: get_type_hints(each.func)["return"] for name, each in public.items() if isinstance(each, cached_property)
    }
    if kind is GroupResult:
        found |= {"rows": list[Share], "stiffness": list[list[float]]}
    if kind is SpaceGroupResult:
        found |= {"stiffness": list[list[float]]}
    return found | {"elements": int}


def _look_up(result: AnyResult, name: str) -> float:
    first, *words = name.split(".")
    return number_in(getattr(result, first) if hasattr(result, first) else result.summary()[first], words)


def number_in(here: Any, words: Sequence[str]) -> float:
    """Follow the rest of a dotted name through records, dicts and lists."""
    for word in words:
        if isinstance(here, list):
            index = len(here) if word == "last" else int(word)
            here = here[index - 1] if 1 <= index <= len(here) else None
        elif here is not None:
            here = here[word] if isinstance(here, dict) else getattr(here, "row" if word == "pile" else word)
    return np.nan if here is None else float(here)
