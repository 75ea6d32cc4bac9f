"""The base of everything that a user writes down: frozen, checked, and clear about what is wrong."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from pilefe.errors import InputError, suggest
from pilefe.inputs.quantity import Quantity, shown
from pilefe.inputs.samples import Samples

_REMEDIES = {
    "model_type": "Give a table of keys and values.",
    "tuple_type": "Give a list. In a case file, write the name of each table in double brackets, as in [[layer]].",
    "bool_type": "Give true or false.",
    "string_type": "Give text in quotes.",
    "int_type": "Give a whole number.",
    "int_from_float": "Give a whole number.",
}
_WORDS = {bool: "`true`, `false`", int: "a whole number", str: "text"}
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


class Input(BaseModel):
    """The base class of checked inputs. A wrong value raises `InputError`, which names the key as in a case file."""

    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    if not TYPE_CHECKING:  # type checkers should see the fields as the arguments

        def __init__(self, /, **values):
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise _explain(type(self), error) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some values changed."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)

    def plain(self) -> dict[str, Any]:
        """The tables and values of a case file that gives this input."""
        keys = _keys(type(self))
        return {
            keys[name]: _plain(value) for name, value in self if name in self.model_fields_set and value is not None
        }

    def parts(self, key: str = "") -> Iterator[tuple[str, "Input"]]:
        """This input and all those within it, each with the prefix of its keys."""
        yield key, self
        for name, spelled in _keys(type(self)).items():
            value = getattr(self, name)
            if isinstance(value, Input):
                yield from value.parts(f"{key}{spelled}.")
            elif isinstance(value, tuple) and value and isinstance(value[0], Input):
                for count, item in enumerate(value, 1):
                    yield from item.parts(f"{key}{spelled}.{count}.")


def _plain(value: Any) -> Any:
    if isinstance(value, Samples):
        return value.values.tolist()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.plain() if isinstance(value, Input) else value


@cache
def quantities(kind: type[Input]) -> dict[str, Quantity]:
    """The numeric fields of a kind of input."""
    fields = kind.model_fields.items()
    return {name: item for name, field in fields for item in field.metadata if isinstance(item, Quantity)}


def describe_keys(
    kind: type[Input], *, quote: str = "", table: Callable[[type[Input]], str] = lambda _: "a table"
) -> Iterator[tuple[str, str, str, str, str]]:
    """For manuals: each key with its meaning, its unit, what it takes and its default.

    `quote` goes round what is typed as it stands, and `table` names an input that a key holds.
    """
    for name, key in _keys(kind).items():
        field, quantity = kind.model_fields[name], quantities(kind).get(name)
        unit = quantity.unit + "".join(f", {u} as {role}" for role, u in quantity.in_role.items()) if quantity else ""
        takes = _range(quantity) if quantity else _choices(field, table)
        plain = isinstance(field.default, bool | int | float | str) and field.default != ""
        default = "required" if field.is_required() else ""
        if plain:
            default = f"default {json.dumps(field.default)}"
        yield key, field.description or "", unit, takes.replace("`", quote), default


def tables_in(field: FieldInfo) -> list[type[Input]]:
    """The kinds of input that a key may hold."""
    return [kind for kind in _kinds_in(field.annotation) if isinstance(kind, type) and issubclass(kind, Input)]


def _range(quantity: Quantity) -> str:
    shape = {"pair": "one or `[top, bottom]`", "list": "a list"}.get(quantity.shape)
    usual = "usually {:,.10g} to {:,.10g}".format(*quantity.usual) if quantity.usual else ""
    return "; ".join(filter(None, [shape, quantity.bounds.replace("of ", ""), usual]))


def _choices(field: FieldInfo, table: Callable[[type[Input]], str]) -> str:
    kinds = _kinds_in(field.annotation)
    words = [f'`"{each}"`' for each in kinds if isinstance(each, str)] + [_WORDS[k] for k in _WORDS if k in kinds]
    words += map(table, tables_in(field))
    words += [f"{_BOUNDS[key]} {getattr(m, key):,}" for m in field.metadata for key in _BOUNDS if hasattr(m, key)]
    if "tuple[" in str(field.annotation):
        words.append("repeated")
    return ", ".join(words)


def _kinds_in(annotation: Any) -> list[Any]:
    """The classes and the literal words that an annotation allows."""
    return [kind for argument in get_args(annotation) for kind in _kinds_in(argument)] or [annotation]


@cache
def _keys(kind: type[Input]) -> dict[str, str]:
    return {name: str(field.validation_alias or name) for name, field in kind.model_fields.items()}


def _explain(kind: type[Input], error: ValidationError) -> InputError:
    # A misspelt key also makes a missing one, and the misspelling is the cause.
    fault: Mapping[str, Any] = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    keys, value = _keys(kind), fault["input"]
    key_path = [part + 1 if isinstance(part, int) else keys.get(part, part[:60]) for part in fault["loc"]]
    if isinstance(inner := fault.get("ctx", {}).get("error"), InputError):
        return inner.under(*key_path)
    if fault["type"] == "extra_forbidden" and fault["loc"][-1] in keys:
        problem = f"It is given under {fault['loc'][-1]!r} too. Use one spelling."
    elif fault["type"] == "extra_forbidden":
        problem = f"This key is not known. {suggest(key_path[-1], keys.values())}"
    elif fault["type"] == "missing":
        name = next(name for name, key in keys.items() if key == key_path[-1])
        unit = quantities(kind)[name].unit if name in quantities(kind) else ""
        meaning = kind.model_fields[name].description or "it"
        problem = f"This key is missing. Give {meaning}{f', in {unit}' if unit else ''}."
    elif fault["type"] == "literal_error":
        problem = f"{shown(value)} is not known. Use {fault['ctx']['expected']}."
    else:
        remedy = _REMEDIES.get(fault["type"], fault["msg"].replace("Input should", "It should") + ".")
        problem = f"{shown(value)} cannot be used. {remedy}"
    return InputError(problem).under(*key_path)
