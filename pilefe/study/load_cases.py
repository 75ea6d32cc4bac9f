"""Several named loadings of one pile or a group, and their envelope."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np

from pilefe.analysis.solve import AnyResult, Callback, solve
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.checks.dynamics import refuse_if_in_time
from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError, NotReached
from pilefe.results.extremes import overall
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.result import Result
from pilefe.results.space import records as space

ENVELOPED = ("deflection", "rotation", "moment", "shear", "axial_force", "soil_reaction")
_RANK = ("converged", "limit", "failed")


@dataclass(frozen=True)
class ProfileEnvelope:
    """The least and greatest of each profile at `depth`, over the last steps of the load cases that converged."""

    depth: Array  # m
    least: dict[str, Array]  # by the profile's name, in kN, m and radians
    greatest: dict[str, Array]  # likewise
    left_out: tuple[str, ...]  # the load cases that did not converge


@dataclass(frozen=True)
class LoadCaseResults:
    """A result for each load case, however it ended. Read `status` first."""

    case: Case | Group
    results: dict[str, AnyResult]  # by the load case's name

    @property
    def status(self) -> str:
        """The worst status of all the load cases."""
        return max((result.status for result in self.results.values()), key=_RANK.index)

    @cached_property
    def governing(self) -> dict[str, str]:
        """The load cases with the largest deflection and moment along the pile, among those with the worst status."""
        worst = {name: result for name, result in self.results.items() if result.status == self.status}
        return {
            "deflection": max(worst, key=lambda name: _largest_deflection(worst[name])),
            "moment": max(worst, key=lambda name: abs(worst[name].max_moment.value)),
        }

    @property
    def message(self) -> str:
        """Which load cases govern, or why some are not carried."""
        if ended := [f"Load case {n!r}: {r.message}" for n, r in self.results.items() if r.status != "converged"]:
            return " ".join([*ended, f"The envelope leaves {'it' if len(ended) == 1 else 'them'} out."])
        message = "{deflection!r} governs the deflection, and {moment!r} the moment.".format(**self.governing)
        earlier = {name: abs(each.earlier_moment.value) for name, each in self.results.items() if each.earlier_moment}
        if max(earlier.values(), default=0) > abs(self.results[self.governing["moment"]].max_moment.value):
            name = max(earlier, key=earlier.__getitem__)
            message += f" That is at their last steps. At an earlier step, {name!r} has a larger moment."
        return message

    @property
    def warnings(self) -> list[str]:
        """Each warning once, with the names of its load cases unless it applies to all."""
        holders: dict[str, list[str]] = defaultdict(list)
        merged = _merge_layers([text for result in self.results.values() for text in result.warnings])
        for name, result in self.results.items():
            for text in dict.fromkeys(merged[each] for each in result.warnings):
                holders[text].append(repr(name))
        return [
            text
            if len(names) == len(self.results)
            else f"Load case{'s' if names[1:] else ''} {', '.join(names)}: {text}"
            for text, names in holders.items()
        ]

    @property
    def utilisation(self) -> float | None:
        """The greatest utilisation of the load cases that converged, or None if nothing is checked."""
        found = (result.utilisation for result in self.results.values())
        return max((each for each in found if each is not None), default=None)

    @cached_property
    def envelopes(self) -> list[ProfileEnvelope]:
        """One envelope for each row of a group, in its own axes. There are none if no load case converged."""
        left_out = tuple(name for name, each in self.results.items() if each.status != "converged")
        carried = [each_pile(each) for name, each in self.results.items() if name not in left_out]
        return [_envelope(piles, left_out) for piles in zip(*carried, strict=True)]

    @property
    def envelope(self) -> ProfileEnvelope | None:
        """The envelope of a single pile, or None if no load case converged."""
        if isinstance(self.case, Group):
            raise InputError("A group has one envelope for each row. Use `envelopes`.", "envelope")
        return next(iter(self.envelopes), None)

    def summary(self) -> dict[str, Any]:
        """What `pilefe run --json` prints. The load case that governs the deflection gives all but `max_moment`."""
        each = {name: result.summary() for name, result in self.results.items()}
        errors = [summary["error_estimate"] for summary in each.values()]
        first, governing = dict(each[self.governing["deflection"]]), dict(self.governing)
        if any("checks" in summary for summary in each.values()):
            worst = max(self.results, key=lambda name: self.results[name].utilisation or 0)
            governing["utilisation"] = worst
            first |= {"utilisation": self.utilisation, "checks": [asdict(one) for one in self.results[worst].checks]}
        return first | {
            "status": self.status,
            "message": self.message,
            "warnings": self.warnings,
            "error_estimate": None if None in errors else max(errors),
            "max_moment": each[self.governing["moment"]]["max_moment"],
            "governing": governing,
            "load_cases": [{"name": name} | summary for name, summary in each.items()],
        }


def solve_load_cases(case: Case | Group, *, callback: Callback | None = None) -> LoadCaseResults:
    """Solve each load case separately. If one is not carried, its status says so, and no exception is raised."""
    if not isinstance(case, Case | Group) or not case.load_cases:
        raise InputError(
            "There are no load cases. Give a Case or a Group with load cases, or use pf.solve.", "load_case"
        )
    refuse_if_in_time(case, "A set of load cases", "Sweep the record or its scale, or give each its own case.")
    return LoadCaseResults(case, {name: ending(each, callback) for name, each in case.by_load_case().items()})


@overload
def ending(case: Case, callback: Callback | None = None) -> Result: ...
@overload
def ending(case: Group, callback: Callback | None = None) -> GroupResult: ...
def ending(case: Case | Group, callback: Callback | None = None) -> AnyResult:
    """The result, whatever its status."""
    try:
        return solve(case, callback=callback)
    except NotReached as error:
        so_far: AnyResult = error.result
        return so_far


def _largest_deflection(result: AnyResult) -> float:
    return float(max(np.abs(overall(each.profile, "deflection")).max() for each in each_pile(result)))


def _envelope(results: Sequence[Result], left_out: tuple[str, ...]) -> ProfileEnvelope:
    finest = max(results, key=lambda each: each.elements)
    marked = [[each.max_moment.depth, *_jumps(each.profile.depth)] for each in results]
    depth = np.unique(np.concatenate([finest.profile.depth, *marked]))
    profiles = [each.profile_at(depth) for each in results]
    names = (*ENVELOPED, *space.PROFILE_UNITS) if is_spatial(finest.case) else ENVELOPED
    values = {name: np.array([getattr(each, name) for each in profiles]) for name in names}
    least, greatest = ({name: end(rows, axis=0) for name, rows in values.items()} for end in (np.min, np.max))
    return ProfileEnvelope(depth, least, greatest, left_out)


def _jumps(depth: Array) -> Array:
    """A profile has a point on each side of a boundary or a load."""
    at = np.flatnonzero(np.diff(depth) < 1e-9 * np.ptp(depth))
    return depth[np.r_[at, at + 1]]


def _merge_layers(warnings: list[str]) -> dict[str, str]:
    """Each warning, with the keys of all the layers that have the same one. Scour changes which layer is named."""
    keys: dict[str, list[str]] = defaultdict(list)
    for warning in dict.fromkeys(warnings):
        if found := re.fullmatch(r"(layer\.\d+\.\w+): (.*)", warning):
            keys[found[2]].append(found[1])
    merged = {f"{key}: {text}": f"{', '.join(each)}: {text}" for text, each in keys.items() for key in each}
    return {warning: merged.get(warning, warning) for warning in warnings}
