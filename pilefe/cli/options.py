"""The options that several commands take."""

import re
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pilefe.errors import InputError, suggest

if TYPE_CHECKING:
    from pilefe.case.case import Case
    from pilefe.case.group import Group


class Place(StrEnum):
    head = "head"
    ground = "ground"


class System(StrEnum):
    si = "si"
    us = "us"


CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A TOML case file.", readable=False)]
Json = Annotated[bool, typer.Option("--json", help="Print one line of JSON for each case, in kN, m and radians.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Also write tables and plots into this folder.")]
InUnits = Annotated[
    System, typer.Option("--units", help="Show results in SI or US customary units. JSON is not affected.")
]
LoadCase = Annotated[str | None, typer.Option(metavar="NAME", help="The load case to use, if the file has several.")]
Row = Annotated[
    int | None,
    typer.Option(metavar="N", help="The row of a group to use.  [default: the first to which the command applies]"),
]
AfterStage = Annotated[
    int | None, typer.Option(help="Analyse the state after this stage; 0 is the unloaded state.  [default: the last]")
]
Verbose = Annotated[
    int, typer.Option("--verbose", "-v", count=True, help="Log each step. Give -vv to log each iteration too.")
]


def chosen(case: "Case | Group", name: str | None, every: bool = False) -> "Case | Group":
    """It, under the load case that is named. With `every`, the name may be left out."""
    from pilefe.inputs.quantity import first_few

    if name is not None and not case.load_cases:
        raise InputError("The file has no load cases. Leave this out.", "--load-case")
    if not case.load_cases or (every and name is None):
        return case
    cases = case.by_load_case()
    if name is None:
        names = first_few([repr(each) for each in cases])
        raise InputError(f"This command takes one load case. Pick one with --load-case NAME: {names}.", "load_case")
    if name not in cases:
        raise InputError(f"{name[:100]!r} is not a load case. {suggest(name, cases)}", "--load-case")
    return cases[name]


def refuse_bare(units: str, flag: str, unit: str, *texts: str | None, name: str = "") -> None:
    """A plain number is in `unit`, which would pass unseen among US figures. `name` is that of its quantity."""
    from pilefe.io.display import Units

    usual, factor = Units(units, millimetres=False).of(unit, name)
    if factor == 1:
        return
    for text in texts:
        number = (text or "").strip()
        if re.fullmatch(r"[-+]?[\d.]*[1-9][\d.]*([eE][-+]?\d+)?", number[:100]):  # zero is zero in any unit
            problem = f"With --units us, a plain number is ambiguous: it would be taken in {unit}."
            raise InputError(f'{problem} Give its unit, as in "{number[:100]} {usual}".', flag)
