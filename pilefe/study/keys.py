"""Numbers of a case, named as in "layer.1.lateral.phi". Lists count from 1; a pair's ends are top and bottom."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.case.case import Problem
from pilefe.case.time.suite import RecordSuite
from pilefe.errors import InputError, suggest
from pilefe.inputs import Input, Quantity, quantities

Varied = TypeVar("Varied", bound=Problem)

_ENDS = {"top": 0, "bottom": 1}


def locate(case: Problem, key: str) -> tuple[list[str | int], Quantity, Any]:
    """The steps from the case to a number, what kind of quantity it is, and its value now (None if left out)."""
    steps: list[str | int] = []
    here: Any = case
    quantity = None
    for word in key.split("."):
        step: str | int
        if isinstance(here, Input):
            names = {str(field.validation_alias or name): name for name, field in type(here).model_fields.items()}
            if word not in names and word not in names.values():
                raise InputError(f"{word!r} is not known. {suggest(word, names)}", key)
            step = names.get(word, word)
            quantity, here = quantities(here.__class__).get(step), getattr(here, step)
        elif quantity and quantity.shape == "pair" and word in _ENDS and here is not None and steps[-1] not in (0, 1):
            step, here = _ENDS[word], here[_ENDS[word]] if isinstance(here, tuple) else here
        elif isinstance(here, tuple) and word.isdecimal() and 1 <= int(word) <= len(here):
            step, here = int(word) - 1, here[int(word) - 1]
        else:
            remedy = (
                f"Count from 1 to {len(here)}." if isinstance(here, tuple) and here else "Give it in the case first."
            )
            raise InputError(f"The case has no {word!r} there. {remedy}", key)
        steps.append(step)
    if type(here) is int and quantity is None and steps[0] != "analysis":
        raise InputError("This is a count, and a count cannot be varied. Solve a separate case for each value.", key)
    if quantity is None or steps[0] == "analysis" or (quantity.shape == "list" and isinstance(here, tuple)):
        raise InputError(
            "This is not one number of the pile, the ground or the loads. Name one, as in pile.diameter.", key
        )
    if steps == ["ground", "elevation"]:
        raise InputError("Elevations become depths when a case is read, so this changes nothing. Vary the depths.", key)
    return steps, quantity, here


def unit_of(case: Problem, key: str) -> str:
    steps, quantity, _ = locate(case, key)
    *holders, _ = ["", *(step for step in steps if isinstance(step, str))]
    return quantity._unit_under(holders[-1])


def is_record(key: object) -> bool:
    """Whether a key names a stage's record, which a sweep can vary though it is no number."""
    return isinstance(key, str) and key.endswith(".ground_motion.record")


def present_values(case: Problem, keys: Sequence[str]) -> list[float | None]:
    """Of keys that must each name one number, and no two the same. None if the case leaves it out."""
    if not isinstance(keys, list | tuple) or not keys or not all(isinstance(key, str) for key in keys):
        raise InputError('Give a list of one or more keys, as in ["layer.1.lateral.phi"].', "keys")
    found = [locate(case, key) for key in keys]
    for at, (key, (steps, _, value)) in enumerate(zip(keys, found, strict=True)):
        if isinstance(value, tuple):
            raise InputError(f"This is a pair. Name {key}.top, {key}.bottom or both.", key)
        for other, (earlier, _, _) in zip(keys[:at], found, strict=False):
            if all(a == b for a, b in zip(steps, earlier, strict=False)):
                raise InputError(f"{other} already names this number. Give it once.", key)
    return [value for _, _, value in found]


def is_half_cycle(case: Problem, number: int) -> bool:
    """Whether a stage is one of three in a row that go there, back and there again, as those of `cycles` do."""
    stages = case.stages[max(number - 3, 0) : number + 2]
    threes = zip(stages, stages[1:], stages[2:], strict=False)
    return any(
        there.model_fields_set == back.model_fields_set and not there.in_time and there == again != back
        for there, back, again in threes
    )


def of_half_cycles(case: Problem, keys: Iterable[str]) -> list[str]:
    """Warnings about keys that change one half cycle, since they may have been meant for all the cycles."""
    found = [(key, locate(case, key)[0]) for key in keys if key.startswith("stage") and not is_record(key)]
    return [
        f"{key}: Each half cycle counts as a stage, so this key changes only one of them."
        for key, steps in found
        if is_half_cycle(case, int(steps[1]) + 1)
    ]


def changes_make_up(case: Problem, key: str) -> bool:
    """Whether a number decides which sections a pile has, so that its values cannot share a stack."""
    steps = locate(case, key)[0]
    has_sections = any(getattr(part, "sections", None) for _, part in case.parts())
    if steps[-1] == "time_step":  # a stack takes its steps together
        return True
    return has_sections and (steps[-1] == "embedment" or ("sections" in steps and steps[-1] == "bottom"))


def vary(case: Varied, values: Mapping[str, Any]) -> Varied:
    """A checked copy with these numbers changed."""
    case, values = _with_one_record(case, values)
    tables = case.plain()
    for key, value in values.items():
        here: Any = case
        table: Any = tables
        *steps, last = locate(case, key)[0]
        for step in steps:
            name = step if isinstance(step, int) else str(type(here).model_fields[step].validation_alias or step)
            here = here[step] if isinstance(step, int) else getattr(here, step)
            is_number = isinstance(name, str) and not isinstance(table.setdefault(name, {}), dict | list)
            if is_number or isinstance(here, float):
                table[name] = [table[name] or here] * 2  # one number becomes a pair
            table = table[name]
        table[last] = value
    return type(case)(**tables)


def for_rows(case: Varied, values: Mapping[str, Array], rows: Array) -> Varied:
    """One row's checked case; or for several, an unchecked one whose named numbers are arrays over cases."""
    if len(rows) == 1:
        return vary(case, {key: float(column[rows[0]]) for key, column in values.items()})
    return unchecked(case, {key: np.asarray(column[rows], dtype=float) for key, column in values.items()})


def unchecked(case: Varied, values: Mapping[str, Values]) -> Varied:
    """A quick copy, for numbers that are known to be valid."""
    if any(is_record(key) and not np.ndim(value) for key, value in values.items()):
        case, values = _with_one_record(case, values)
    for key, value in values.items():
        case = put(case, locate(case, key)[0], value)
    return case


def _with_one_record(case: Varied, values: Mapping[str, Any]) -> tuple[Varied, Mapping[str, Any]]:
    """Each suite gives way to the record that the values name, or else to its first. Returns the other values too."""
    named = {locate(case, key)[0][1]: value for key, value in values.items() if is_record(key)}
    for index, stage in enumerate(case.stages):
        if isinstance(suite := stage.ground_motion, RecordSuite):
            case = put(case, ["stages", index, "ground_motion"], suite.picked(named.get(index, 1)))
    return case, {key: value for key, value in values.items() if not is_record(key)}


def put(here: Any, steps: list[str | int], value: Any) -> Any:
    """An unchecked copy with the value at the end of these steps."""
    if not steps:
        return value
    step, *rest = steps
    if isinstance(step, str):
        return here.model_copy(update={step: put(getattr(here, step), rest, value)})
    items = list(here) if isinstance(here, tuple) else [here, here]
    items[step] = put(items[step], rest, value)
    return tuple(items)
