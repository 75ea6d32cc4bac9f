"""Refuses a limit or a factor that nothing could be checked against."""

from typing import TYPE_CHECKING

from pilefe.case.shaft import Shaft
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.case.case import Problem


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
