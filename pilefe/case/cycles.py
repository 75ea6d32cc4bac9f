"""A short way to write cycles of load."""

from collections.abc import Sequence
from typing import Any

from pilefe.case import limits
from pilefe.case.loading import Stage
from pilefe.errors import InputError
from pilefe.inputs import shown

MOST_CYCLES = (limits.STAGES - 1) // 2


def cycles(count: int, /, **keys: Any) -> list[Stage]:
    """Make the stages of `count` cycles. Give each load or deflection as a pair of values.

    The stages first go to the first value. Each cycle then goes to the second value and back. Examples are `cycles(5,
    H=(300, -300))` and `cycles(5, deflection=(0.05, 0))`. Other keys are those of a stage.
    """
    if type(count) is not int or not 1 <= count <= MOST_CYCLES:
        raise InputError(f"{shown(count)} cannot be used. Give a whole number up to {MOST_CYCLES:,}.", "cycles")
    cycled = "H", "M", "V", "Hy", "Mx", "T", "deflection", "rotation"
    pairs = [key for key in cycled if isinstance(keys.get(key), list | tuple)]
    if not pairs or any(len(keys[key]) != 2 for key in pairs):
        raise InputError("Cycles need two ends. Give a load or a deflection as [first, second].", "cycles")
    keys.setdefault("steps", 40)
    there, back = (Stage(**keys | {key: keys[key][end] for key in pairs}) for end in (0, 1))
    return [there, *[back, there] * count]


def written_out(stages: Any) -> Any:
    """A case file's stages, with each table that has `cycles` replaced by its stages."""
    if not isinstance(stages, Sequence) or not any(isinstance(stage, dict) and "cycles" in stage for stage in stages):
        return stages
    found: list[Any] = []
    for number, stage in enumerate(stages, 1):
        try:
            if isinstance(stage, dict) and "cycles" in stage:
                found += cycles(stage["cycles"], **{key: value for key, value in stage.items() if key != "cycles"})
            else:
                found.append(Stage(**stage) if isinstance(stage, dict) else stage)
        except InputError as error:
            raise error.under(number) from None
        if len(found) > limits.STAGES:
            raise InputError(f"With the cycles written out, there are too many stages. Give at most {limits.STAGES:,}.")
    return found


def written_out_in_each(load_cases: Any) -> Any:
    """The same for the stages of a case file's load cases."""
    if not isinstance(load_cases, list | tuple):
        return load_cases
    found = []
    for number, each in enumerate(load_cases, 1):
        if isinstance(each, dict):
            try:
                each = each | {key: written_out(each[key]) for key in each.keys() & {"stage", "stages"}}
            except InputError as error:
                raise error.under(number, "stage") from None
        found.append(each)
    return found
