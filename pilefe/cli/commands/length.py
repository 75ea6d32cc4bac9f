"""pilefe length"""

import math
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

import pilefe as pf
from pilefe.cli.common import INTERRUPTED, Outcome, attempt, writer
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, Place, System, refuse_bare
from pilefe.errors import Interrupted

if TYPE_CHECKING:
    from pilefe.study import LengthStudy


def length(
    case: CaseFile,
    deflection: Annotated[
        str | None, typer.Option(help='The largest deflection allowed, in m, with a unit, or in diameters: "0.1D".')
    ] = None,
    rotation: Annotated[
        str | None, typer.Option(help="The largest rotation allowed, in degrees or with a unit.")
    ] = None,
    at: Annotated[Place, typer.Option(help="Where the movement is measured.")] = Place.head,
    shortest: Annotated[
        str | None, typer.Option(help="The shortest embedment to try.  [default: a tenth of the case's]")
    ] = None,
    longest: Annotated[
        str | None,
        typer.Option(help="The longest embedment to try.  [default: twice the embedment, within the layers]"),
    ] = None,
    points: Annotated[int, typer.Option(help="The number of embedments to try.")] = 20,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Vary the embedment, and find the shortest pile that meets a limit."""

    def job(case: "pf.Case | pf.Group") -> Outcome:

        refuse_bare(units, "--deflection", "m", deflection, name="deflection")
        refuse_bare(units, "--shortest", "m", shortest)
        refuse_bare(units, "--longest", "m", longest)
        try:
            study = pf.length_study(
                case,
                deflection=deflection,
                rotation=rotation,
                at=at.value,
                shortest=shortest,
                longest=longest,
                points=points,
            )
        except Interrupted:  # one length's steps are no answer to this question
            raise typer.Exit(INTERRUPTED) from None
        return Outcome(study.summary(), partial(_table, study, units.value), writer(study, units.value))

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case, every=True))


def _table(study: "LengthStudy", units: str) -> str:
    from pilefe.cli.text import columns, labelled
    from pilefe.formatting import significant
    from pilefe.io.display import Units
    from pilefe.io.summaries.pile import loaded_part
    from pilefe.io.summaries.studies import TRIAL_UNITS

    show, endings = Units(units), {"limit": "overloaded", "failed": "not solved"}
    shown = {name: show.of(unit, name) for name, unit in TRIAL_UNITS.items()}
    headings = [f"{name.replace('max_', 'largest ').capitalize()} [{unit}]" for name, (unit, _) in shown.items()]
    rows = [[*headings, "", "Load case" if study.case.load_cases else ""]]
    for trial in study.trials:
        cells = ["-" if (v := getattr(trial, name)) is None else significant(k * v) for name, (_, k) in shown.items()]
        outcome = endings.get(trial.status, "meets" if trial.meets and (study.limits or study._has_checks) else "")
        rows.append([*cells, outcome, trial.governing or ""])
    notes = [("Measured at", f"the {loaded_part(study.case) if study.at == 'head' else study.at}")]
    if limit := study.limits.get("deflection"):
        notes.append(("Limit", f"a deflection of {show.figure(limit, 'm', 'deflection')}"))
    if limit := study.limits.get("rotation"):
        notes.append(("Limit", f"a rotation of {significant(math.degrees(limit))}°, or {show.figure(limit, 'rad')}"))
    if study._has_checks:
        notes.append(("Limit", "those that the case file gives, in each load case"))
    notes.append(("Result", show.text(study.message)))
    if governing := (study.shortest or study.trials[-1]).governing:
        notes.append(("Governed by", f"load case {governing!r}"))
    notes += [("Warning", show.text(text)) for text in study.warnings]
    return "\n".join([study.case.title, *columns(rows), *labelled(notes)])
