"""Every input of a case, found from the models themselves, so that a new key or curve needs nothing here."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pilefe.case.group import Group
from pilefe.case.loading import Stage
from pilefe.case.space.cap import Cap
from pilefe.case.space.position import Position
from pilefe.discretise.stages import AddedSteps
from pilefe.inputs import Input, Named, quantities
from pilefe.inputs.samples import Samples
from pilefe.io.display import Units

STATES_A_DEFAULT = "by default"  # a key whose description says this is listed even when it is not given


class Entry(NamedTuple):
    key: str
    values: tuple[Any, ...]  # none if it was left out, and several for a pair or a list
    unit: str
    meaning: str
    given: bool
    is_pair: bool = False  # its two values are those at the top and at the bottom


def listing(case: Input, units: Units, held: bool = False) -> Iterator[tuple[str, Input, list[Entry]]]:
    """Each part of the case, with the prefix of its keys and its entries.

    A pile that is `held` by a cap or a structure has no head of its own, and its stages do not load it.
    """
    unused = {"pile.head"} if held or isinstance(case, Group) else set()
    for prefix, part in case.parts():
        entries = [
            each for each in _entries(part, prefix.rstrip(".").split("."), units) if prefix + each.key not in unused
        ]
        if entries and not (held and isinstance(part, Stage)):
            yield prefix, part, entries


def _entries(part: Input, key_path: list[str], units: Units) -> Iterator[Entry]:
    kind, holder, one_of_many = type(part), key_path[-1], any(map(str.isdigit, key_path))
    chosen: dict[str, str] = getattr(part, "defaults_used", dict)()
    if isinstance(part, Named):
        yield Entry("model", (part.name,), "", "", True)
    for name, field in kind.model_fields.items():
        key, value, meaning = str(field.validation_alias or name), getattr(part, name), field.description or ""
        values = () if value is None else value if isinstance(value, tuple) else (value,)
        given, unit = name in part.model_fields_set and bool(values) and not isinstance(value, AddedSteps), ""
        if name in chosen or any(isinstance(item, Input) for item in values[:1]):
            continue
        if not values and (one_of_many or STATES_A_DEFAULT not in meaning):
            continue
        if isinstance(value, Samples):
            unit, factor = units.of(quantities(kind)[name].unit, name)
            values = (repr(Samples(factor * value.values)),)
        elif quantity := quantities(kind).get(name):
            in_plan = isinstance(part, Position | Cap) and name in ("y", "width")  # no movement, nor a pile's width
            unit, factor = units.of(quantity._unit_under(holder), "x" if in_plan else name)
            values = tuple(factor * item for item in values)
        is_pair = name in quantities(kind) and quantities(kind)[name].shape == "pair"
        yield Entry(key, values, unit, meaning, given, is_pair)
    for name, text in chosen.items():
        described = getattr(kind.model_fields.get(name), "description", None)
        yield Entry(name, (units.text(text, name),), "", described or "chosen by the curve", False)
