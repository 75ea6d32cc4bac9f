"""pilefe export"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt, writer
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, System, refuse_bare
from pilefe.errors import InputError, Interrupted, NotReached


def export(
    case: CaseFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")],
    springs: Annotated[
        str | None,
        typer.Option(
            metavar="SPACING", help="Write the soil as discrete springs at this spacing, in m or with a unit."
        ),
    ] = None,
    opensees: Annotated[bool, typer.Option("--opensees", help="Write the model as an OpenSeesPy script.")] = False,
    points: Annotated[
        int | None, typer.Option(help="The largest number of points on each spring's curve.  [default: 10]")
    ] = None,
    load_case: LoadCase = None,
    as_json: Json = False,
    units: InUnits = System.si,
) -> None:
    """Write springs and the head's stiffness, or an OpenSeesPy script."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.cli.text import outcome_of

        if opensees == (springs is not None):
            raise InputError("Give either --springs SPACING or --opensees.")
        if opensees and units != System.si:
            raise InputError("The script is in kN and m. Leave this out.", "--units")
        if opensees and points is not None:
            raise InputError("It is for --springs. Leave this out.", "--points")
        refuse_bare(units, "--springs", "m", springs)
        try:
            return _script(case) if springs is None else _springs(case, springs, points, units.value)
        except (NotReached, Interrupted) as error:
            ended = outcome_of(error.result, units.value)
            text = f"{ended.text()}\n  Nothing was exported."
            return replace(ended, text=lambda: text, write=None, interrupted=isinstance(error, Interrupted))

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))


def _springs(case: "pf.Case | pf.Group", spacing: str, points: int | None, units: str) -> Outcome:
    from pilefe.cli.text import labelled
    from pilefe.formatting import percent
    from pilefe.io.display import Units
    from pilefe.io.summaries.pile import figures
    from pilefe.study.export.springs import POINTS

    found = pf.lumped_springs(case, spacing, points=POINTS if points is None else points)
    rows = [*figures(found.result, Units(units))[:-1], ("Springs", f"{len(found.springs):,}")]
    if found.difference is not None:
        rows.append(("A pile on them", f"differs by {percent(found.difference)} in deflection or moment"))
    rows += [("Warning", Units(units).text(text)) for text in found.warnings]
    data = found.result.summary() | found.summary()
    return Outcome(data, lambda: "\n".join([case.title, *labelled(rows)]), writer(found, units))


def _script(case: "pf.Case | pf.Group") -> Outcome:
    from pilefe.cli.text import outcome_of
    from pilefe.io.writers.opensees import admitted, script_of
    from pilefe.io.writers.studies import write_script

    result = pf.solve(admitted(case))
    return replace(outcome_of(result), write=partial(write_script, script_of(result)))
