"""What the cross-check cannot represent."""

from pilefe.case.case import Case
from pilefe.case.scope import STRENGTH, beyond
from pilefe.errors import InputError


def admit(case: Case) -> None:
    """Raise an `InputError` that names the first key that cannot be represented."""
    if not isinstance(case, Case):
        raise InputError(f"A {type(case).__name__} cannot be checked. Give a Case, from pf.Case or pf.read_case.")
    for key, what in beyond(case, (*STRENGTH, "beam=corotational", "hysteresis", "gap")):
        remedy = "Leave it out to check the rest of the case."
        raise InputError(f"Finite differences and state space cannot represent {what}. {remedy}", key)
    for number, stage in enumerate(case.stages[:-1], 1):
        if stage.deflection is not None:
            problem = "The cross-check follows no path, so only the last stage can be driven by a deflection."
            raise InputError(f"{problem} Give this stage loads, or end the case with it.", f"stage.{number}.deflection")
