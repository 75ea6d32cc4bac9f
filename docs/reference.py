"""Rewrites the manual's four reference pages from the code: python docs/reference.py"""

import ast
import dataclasses
import enum
import inspect
import json
import re
import textwrap
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path

import typer

import pilefe as pf
from pilefe.cli import app
from pilefe.inputs import Input, Named, describe_keys
from pilefe.inputs.base import tables_in

HERE = Path(__file__).parent
MARK = "<!-- The rest of this page is generated from the code. To rewrite it, run: python docs/reference.py -->"
MODULES = [pf, pf.materials, pf.plots, pf.study, pf.crosscheck, pf.testing, pf.fem, pf.elements]
# Classes that are in no __all__, but that public functions hand out or public classes inherit from.
UNLISTED = {
    "inputs": "Input",
    "fem.part": "Part",
    "analysis.solve": "Progress",
    "results.records": "HeadState Movement LargestMoment LargestStress Peak Balance LoadPath "
    "Downdrag EarlierMoment Yielding LargestInGroup Share RowProfile",
    "results.space.result": "SpaceResult SpaceGroupResult",
    "results.space.records": "SpaceHeadState SpaceMovement SpaceLoadPath PileShare Passive",
    "results.space.profile": "SpaceProfile",
    "case.row": "RowPile",
    "analysis.pile_part": "AddedPile",
    "results.profile": "Profile",
    "results.loops": "Loop",
    "analysis.capacity": "Capacity Envelope SpaceCapacity PlanEnvelope",
    "analysis.modes": "Modes SpaceModes",
    "results.strength.moment_curvature": "SectionCurves",
    "study.sweep.table": "SweepTable",
    "study.sweep.exceedance": "Exceedance",
    "study.sensitivity": "Sensitivity Derivative",
    "study.fit.fit": "Estimate FittedSeries",
    "study.fit.measurements": "Measured",
    "study.load_test.interpretation": "Inferred",
    "study.length": "Trial",
    "study.load_cases": "ProfileEnvelope",
    "study.export.lumping": "LumpedSpring",
    "study.uplift": "Horizontal",
}
# Keys that a file's reader takes out before any class sees them.
READERS_KEYS = {
    "Case": [
        ("format", "the version of the file's format", "", "1", "1"),
        ("layers", "a [site table](../how-to/site-tables.md), in place of `[[layer]]`", "", "a file's name", ""),
    ],
    "Stage": [("cycles", "the number of [cycles](../how-to/cycles.md) between two loads", "", "a whole number", "")],
    "Attachment": [("model", "the name of [your own class](../tutorials/own-elements.md)", "", "text", "required")],
    "BeamTheory": [("model", "the name of [your own class](../tutorials/own-beams.md)", "", "text", "required")],
    "FibreLaw": [("model", "the name of [your own law](../tutorials/own-beams.md#a-material)", "", "text", "required")],
    "LoadTest": [("readings", "the CSV or xlsx table, beside this file", "", "a file's name", "required")],
    "UpliftTest": [("readings", "the CSV or xlsx table, beside this file", "", "a file's name", "required")],
}


def pages():
    """Each page's path and whole text. What stands above the mark is written by hand, and is kept."""
    for parts in (keys, models, commands, api):
        path = HERE / "reference" / f"{parts.__name__}.md"
        introduction = path.read_text(encoding="utf-8").partition(MARK)[0]
        yield path, introduction + "\n\n".join([MARK, *filter(None, parts())]) + "\n"


def prose(text):
    """Text from the code, safe from Markdown outside its backticks."""
    parts = re.split(r"(`[^`]*`)", inspect.cleandoc(text or ""))
    parts[::2] = [re.sub(r"([*_|\[\]])", r"\\\1", part).replace("<", "&lt;") for part in parts[::2]]
    return "".join(parts)


def table(headings, rows):
    """Without the columns that are empty."""
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    used = [column for column in range(len(headings)) if any(row[column] for row in rows)]
    lines = [headings, ["---"] * len(headings), *rows] if rows else []
    return "\n".join(f"| {' | '.join(line[column] for column in used)} |" for line in lines)


def unit_text(unit):
    for plain, set_in_type in {"^-1": "⁻¹", "^2": "²", "^3": "³", "^4": "⁴", "*": "·"}.items():
        unit = unit.replace(plain, set_in_type)
    return unit


def key_rows(kind, in_python=False):
    def held(each):
        return (
            "a [model](models.md)" if each is pf.materials.Curve else f"`{each.__name__}`" if in_python else "a table"
        )

    for (name, field), (key, meaning, unit, takes, default) in zip(
        kind.model_fields.items(), describe_keys(kind, quote="`", table=held), strict=True
    ):
        if default.startswith("default"):
            number = type(field.default) in (int, float)
            default = f"{field.default:g}" if number else f"`{(repr if in_python else json.dumps)(field.default)}`"
        if not meaning and tables_in(field):
            meaning = "" if in_python else f"see `{heading_of(key, field)}`"
        yield name if in_python else key, prose(meaning), unit_text(unit), takes, default


def key_table(rows):
    """The required keys come first."""
    rows = sorted(rows, key=lambda row: row[-1] != "required")
    return table(["Key", "Meaning", "Unit", "Takes", "Default"], [(f"`{key}`", *rest) for key, *rest in rows])


def sections(kind, heading, prefix, seen, level=2):
    """A table of a file, and then those within it. Each kind is listed where it is first met."""
    yield f"{'#' * level} {heading}"
    if kind in seen:
        yield f"The keys of {seen[kind]}."
        return
    seen[kind] = heading
    home = next((module for module in (pf, pf.study) if kind.__name__ in module.__all__), None)
    python = f"`{home.__name__.replace('pilefe', 'pf')}.{kind.__name__}`" if home else "a dict"
    yield f"{prose(kind.__doc__)}\n\nIn Python it is {python}."
    shared = pf.Pile.model_fields.keys() & kind.model_fields.keys() if kind is pf.Section else set()
    yield key_table([row for row in [*READERS_KEYS.get(kind.__name__, []), *key_rows(kind)] if row[0] not in shared])
    if shared:
        yield f"It also takes these keys of `[pile]`: {', '.join(f'`{k}`' for k in kind.model_fields if k in shared)}."
    for name, field in kind.model_fields.items():
        for inner in () if name in shared else tables_in(field):
            if inner is not pf.materials.Curve:
                key = prefix + str(field.validation_alias or name)
                yield from sections(inner, f"`{heading_of(key, field)}`", key + ".", seen, 2 if kind is pf.Case else 3)


def heading_of(key, field):
    return f"[[{key}]]" if "tuple[" in str(field.annotation) else f"[{key}]"


def keys():
    seen = {}
    yield from sections(pf.Case, "The top of the file", "", seen)
    yield from sections(pf.Row, "`[[row]]`", "row.", seen)
    yield from sections(pf.Position, "`[[position]]`", "position.", seen)
    yield from sections(pf.Cap, "`[cap]`", "cap.", seen)
    shared = ", ".join(f"`{key}`" for key, *_ in describe_keys(pf.Group) if key not in ("row", "position", "cap"))
    yield f"A file with rows or positions is a [group](../how-to/groups.md), `pf.Group`. Its other keys are {shared}."
    yield from sections(pf.study.LoadTest, "A load test's file", "", {})
    yield from sections(pf.study.UpliftTest, "An uplift test's file", "", {})


def models():
    kinds = [getattr(pf.materials, name) for name in pf.materials.__all__]
    curves = [kind for kind in kinds if inspect.isclass(kind) and issubclass(kind, Named) and kind.name]
    for kind in sorted(curves, key=lambda kind: kind.name):
        facts = {"Source": prose(kind.source), "Range": prose(kind.valid_for)}
        uses = ["hysteresis"] if issubclass(kind, pf.materials.Hysteresis) else kind.roles
        facts |= {"Use as": ", ".join(f"`{role}`" for role in uses)}
        facts |= {"In Python": f"`pilefe.materials.{kind.__name__}`"}
        yield f"## {kind.name}"
        yield prose(kind.__doc__)
        yield "\n".join(f"- **{label}:** {text}" for label, text in facts.items() if text)
        yield key_table(key_rows(kind))


def commands():
    group = typer.main.get_command(app)
    yield prose(group.epilog)
    yield table(["Command", "What it does"], [(f"[`{n}`](#{n})", prose(c.help)) for n, c in group.commands.items()])
    for name, command in group.commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield f"## {name}"
        yield f"```text\n{' '.join(['pilefe', name, *map(spelling, arguments), '[OPTIONS]'])}\n```"
        yield prose(command.help)
        rows = [(f"`{spelling(each)}`", *explained(each)) for each in command.params]
        yield table(["Argument or option", "Meaning", "Default"], rows)


def spelling(parameter):
    value = parameter.metavar or parameter.name.upper()
    if parameter.param_type_name == "argument":
        return value if parameter.required or value.startswith("[") else f"[{value}]"
    return ", ".join(parameter.opts) + ("" if parameter.is_flag or parameter.count else f" {value}")


def explained(parameter):
    meaning, _, stated = (parameter.help or "").partition("[default: ")
    words = type(parameter.default) if isinstance(parameter.default, enum.Enum) else ()
    choices = ", ".join(f"`{word.value}`" for word in words)
    notes = [choices and f"One of {choices}.", parameter.multiple and "epeat" not in meaning and "May be repeated."]
    default = getattr(parameter.default, "value", parameter.default)
    switch = getattr(parameter, "is_flag", False) or getattr(parameter, "count", False)
    default = "required" if parameter.required else "" if switch or default is None else f"`{default}`"
    return " ".join([prose(meaning), *filter(None, notes)]), stated.rstrip("]") or default


def api():
    listed = {}
    for module in MODULES:
        path = module.__name__
        yield f"## {path}"
        yield prose(module.__doc__)
        for name in module.__all__:
            value, full = getattr(module, name), f"{path}.{name}"
            if not (inspect.isclass(value) or inspect.isfunction(value)) or not ours(value):
                yield f"### {full}\n\nA name for {alias(value)}."
            elif listed.setdefault(value, full) != full:
                yield f"### {full}\n\nThe same as [{listed[value]}](#{listed[value].replace('.', '').lower()})."
            else:
                yield from entry(full, value)
    yield "## Results and bases\n\nThe names above return or inherit from these classes. You need not import them."
    for path, names in UNLISTED.items():
        for name in names.split():
            yield from entry(name, getattr(import_module(f"pilefe.{path}"), name), called=False)


def ours(value):
    return getattr(value, "__module__", "").startswith("pilefe.")


def alias(value):
    """A type without its modules, in words that do not depend on NumPy's version."""
    if value is pf.fem.Array:
        return "a NumPy array of any type"
    text = str(value).replace(str(pf.fem.Array), "Array")
    return "the type `" + re.sub(r"\b(?:[a-z_]+\.)+(?=[A-Z])", "", text) + "`"


@cache
def definition(value):
    """The lines and the tree of a function's or a class's source, which alone has the types as they were written."""
    source = textwrap.dedent(inspect.getsource(value))
    return source.splitlines(), ast.parse(source).body[0]


def signature(name, function):
    tree = definition(function)[1]
    arguments = re.sub(r"^(self|cls)(, /)?(, |$)", "", ast.unparse(tree.args))
    arguments = re.sub(r"(?<=[\w\]'])=(?=\S)", " = ", arguments)
    returns = f" -> {ast.unparse(tree.returns)}".replace("'", "") if tree.returns else ""
    return f"{name}({arguments}){returns}".removesuffix(" -> None")


def code(line):
    return "```python\n" + textwrap.fill(line, 110, subsequent_indent="    ", break_on_hyphens=False) + "\n```"


def entry(full, value, called=True):
    name = full.rpartition(".")[2]
    yield f"### {full}"
    if inspect.isfunction(value):
        yield code(signature(name, value))
        yield prose(value.__doc__)
        return
    if called and not (issubclass(value, Input | pf.Result | pf.GroupResult) or is_record(value)):
        yield code(signature(name, value.__init__)) if ours(value.__init__) else ""
    yield prose(ast.get_docstring(definition(value)[1]))
    bases = [base for base in value.__mro__[1:] if is_documented(base)]
    yield f"It also has the members of `{bases[0].__name__}`." if bases else ""
    if issubclass(value, Named) and value.name:
        yield f"Its keys are those of [`{value.name}`](models.md#{value.name})."
        return
    if issubclass(value, Input):
        yield key_table(key_rows(value, in_python=True))
    found = {}
    for owner in reversed(value.__mro__):
        if ours(owner) and not any(issubclass(base, owner) for base in bases):
            found |= {member: (f"`{spelt}`", prose(meaning)) for member, spelt, meaning in members(owner)}
    if issubclass(value, enum.Enum):
        found |= {each.name: (f"`{each.name}`", prose(each.value)) for each in value}
    keys = value.model_fields if issubclass(value, Input) else ()
    # What a listed base already has is repeated only if there is more to say of it.
    rows = [
        row
        for member, row in found.items()
        if member not in keys and (row[1] or not bases or not hasattr(bases[0], member))
    ]
    yield table(["Member", "Meaning"], rows)


def is_documented(kind):
    exported = any(kind.__name__ in home.__all__ and getattr(home, kind.__name__) is kind for home in MODULES)
    return ours(kind) and (exported or kind.__name__ in " ".join(UNLISTED.values()).split())


def members(kind):
    """The public attributes, properties and methods that a class defines. An attribute's meaning is its comment."""
    lines, tree = definition(kind)
    for start in (node for node in tree.body if getattr(node, "name", "") == "__init__"):
        for node in () if issubclass(kind, pf.fem.Element) else ast.walk(start):  # an element stores only its workings
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and not node.attr.startswith("_"):
                yield node.attr, node.attr, ""
    for node in tree.body:
        if isinstance(node, ast.AnnAssign) and not (name := node.target.id).startswith("_"):
            default = f" = {ast.unparse(node.value)}" if node.value and not isinstance(node.value, ast.Call) else ""
            spelt = f"{name}: {ast.unparse(node.annotation)}".replace("'", "") + default
            yield name, spelt, lines[node.end_lineno - 1].partition("  # ")[2]
    for name, member in vars(kind).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            yield name, signature(name, getter).replace("() ->", ":"), member.__doc__
        elif inspect.isfunction(function := getattr(member, "__func__", member)) and ours(function):
            yield name, signature(name, function), function.__doc__


def is_record(kind):
    return dataclasses.is_dataclass(kind) or issubclass(kind, tuple)


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8", newline="\n")
