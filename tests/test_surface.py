"""The public surface is promised to every later release, so it changes only on purpose, and only by additions.

After adding to it, write the list again: python tests/test_surface.py > tests/data/public-surface.txt
"""

import ast
import dataclasses
import enum
import inspect
import re
import textwrap
from functools import cached_property
from importlib import import_module
from itertools import takewhile
from pathlib import Path

import typer

import pilefe as pf
from pilefe import fem
from pilefe.cli import app
from pilefe.inputs import Input

LIST = Path(__file__).parent / "data" / "public-surface.txt"
MODULES = [pf, pf.materials, pf.plots, pf.study, pf.crosscheck, pf.testing, pf.fem, pf.elements]
MADE_BY_USERS = ("pilefe.fem.", "pilefe.elements.", "pilefe.materials.", "pilefe.study.Readings")


def handed_out():
    """The classes that are in no __all__, as the manual's reference lists them."""
    source = (Path(__file__).parents[1] / "docs" / "reference.py").read_text(encoding="utf-8")
    homes = ast.literal_eval(re.search(r"^UNLISTED = ({.*?^})", source, re.DOTALL | re.MULTILINE)[1])
    return {name: getattr(import_module(f"pilefe.{home}"), name) for home in homes for name in homes[home].split()}


def ours(thing):
    return getattr(thing, "__module__", "").startswith("pilefe.")


def spelt(default):
    plain = default is None or isinstance(default, bool | int | float | str | tuple)
    return repr(default) if plain else "..."


def arguments(function):
    class Shown(str):
        __repr__ = str.__str__

    bare = [
        each.replace(
            annotation=each.empty, default=each.empty if each.default is each.empty else Shown(spelt(each.default))
        )
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "cls")
    ]
    return str(inspect.Signature(bare))


def members(kind, listed):
    """With those that it inherits from a class that is not `listed` itself."""
    if issubclass(kind, Input):
        for name, field in kind.model_fields.items():
            key = f" (key {field.validation_alias})" if field.validation_alias else ""
            yield name + key + ("" if field.is_required() else f" = {spelt(field.default)}")
    elif issubclass(kind, enum.Enum):
        yield from kind.__members__
    elif dataclasses.is_dataclass(kind):
        yield from (field.name for field in dataclasses.fields(kind))
    elif issubclass(kind, tuple):
        yield from kind._fields
    elif ours(kind.__init__) and not kind.__module__.startswith(("pilefe.elements", "pilefe.materials")):
        stored = ast.walk(definition(kind.__init__))
        names = (node.attr for node in stored if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
        yield from (name for name in names if not name.startswith("_"))
    inherited = [kind, *takewhile(lambda base: ours(base) and base not in listed, kind.__mro__[1:])]
    for name, member in {name: each for base in reversed(inherited) for name, each in vars(base).items()}.items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            yield name
        elif inspect.isfunction(function := getattr(member, "__func__", member)) and ours(function):
            yield name + arguments(function)


def surface():
    exported = {f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__}
    things = exported | handed_out()
    listed = [thing for thing in things.values() if inspect.isclass(thing)]
    for name, thing in things.items():
        made = name.startswith(MADE_BY_USERS) and inspect.isclass(thing) and not issubclass(thing, Input | fem.Solution)
        called = inspect.isfunction(thing) or (made and ours(thing.__init__))
        yield name + (arguments(thing.__init__ if made else thing) if called else "")
        if inspect.isclass(thing) and ours(thing):
            yield from (f"{name}.{member}" for member in members(thing, listed))
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"pilefe {name} {flag}" for each in command.params for flag in each.opts)


def test_the_surface_is_as_listed():
    found, listed = set(surface()), set(LIST.read_text(encoding="utf-8").splitlines())
    assert not listed - found, "These are promised to users. Put them back."
    assert not found - listed, "If these are meant to be public for good, add them to the list."


def test_every_public_function_and_class_has_a_docstring():
    things = [getattr(module, name) for module in MODULES for name in module.__all__] + list(handed_out().values())
    assert [thing for thing in things if ours(thing) and not ast.get_docstring(definition(thing))] == []


def definition(thing):
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


if __name__ == "__main__":
    print(*sorted(set(surface())), sep="\n")
