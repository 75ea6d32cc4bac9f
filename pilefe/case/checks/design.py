"""Refuses a limit or a factor that nothing could be checked against, and warns of what is left unchecked."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.case.section_properties import properties, properties_along_y
from pilefe.case.shaft import Shaft
from pilefe.case.space.scope import is_spatial
from pilefe.case.strength import can_yield
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.case.case import Problem

NEARLY = 1 - 1e-9  # a square differs only by round-off


def check_design(case: "Problem") -> None:
    from pilefe.case.group import distinct_piles

    if case.resistance_factor and not any(Shaft(each.pile).yields for each in distinct_piles(case)):
        remedy = "Give the pile a yield_stress or concrete, or give the factored resistance as limits.moment."
        raise InputError(f"An elastic pile has no capacity for this factor to scale. {remedy}", "resistance_factor")
    if case.limits and case.limits.settlement and case.axial.model != "springs":
        remedy = 'Set [axial] model = "springs", or leave this limit out.'
        raise InputError(
            f"The pile has no axial springs, so its settlement is not known. {remedy}", "limits.settlement"
        )


def unchecked_lengths(case: "Problem") -> Iterator[str]:
    """Where some sections are checked against their strength, a verdict could be taken to cover the others."""
    from pilefe.case.group import distinct_piles

    if not case._is_checked or (case.limits and case.limits.moment):
        return
    yields = {can_yield(keys) for each in distinct_piles(case) for _, keys in each.pile._lengths()}
    if len(yields) > 1:
        problem = "Some sections are elastic, so their strength is not checked."
        yield f"pile: {problem} Give them a yield_stress or concrete, or give limits.moment."


def unchecked_weak_axis(case: "Problem") -> Iterator[str]:
    """A plane model cannot buckle out of its plane."""
    from pilefe.case.group import distinct_piles

    if not case._is_checked or is_spatial(case) or not any((each._on_head("V") > 0).any() for each in case.stages):
        return
    for pile in (each.pile for each in distinct_piles(case)):
        stands_free = np.any(pile.free_length + case.ground._surface > 0)
        if stands_free and any(_is_weaker_along_y(keys) for _, keys in pile._lengths()):
            problem = "It is weaker across the plane of the loads, and its buckling that way is not checked."
            yield f"pile: {problem} To check it, set [analysis] spatial = true."


def _is_weaker_along_y(keys: dict[str, Any]) -> bool:
    """At either end of a length, which may taper."""
    return any(np.any(properties_along_y(keys, at)["EI"] < NEARLY * properties(keys, at)["EI"]) for at in (0.0, 1.0))
