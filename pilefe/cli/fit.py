"""pilefe fit"""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pilefe.cli.common import INTERRUPTED, Outcome, attempt, writer
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, System
from pilefe.errors import InputError, Interrupted, NotReached

if TYPE_CHECKING:
    from pilefe.case.case import Case
    from pilefe.case.group import Group
    from pilefe.study import Fit

_ALIASES = {
    "H": ("load", "lateral load", "horizontal load"),
    "deflection": ("head deflection",),
    "ground_deflection": ("groundline deflection", "ground level deflection", "mudline deflection"),
    "moment": ("bending moment",),
}


class Noise(StrEnum):
    absolute = "absolute"
    relative = "relative"


def fit(
    case: CaseFile,
    table: Annotated[
        Path,
        typer.Argument(metavar="TABLE", help="CSV or xlsx: H and a deflection, or depth and moment.", readable=False),
    ],
    vary: Annotated[
        list[str], typer.Option(metavar="KEY", help="What to fit, as in layer.1.lateral.phi; repeat it for several.")
    ],
    noise: Annotated[
        Noise | None, typer.Option(help="The readings' error.  [default: relative for deflections, else absolute]")
    ] = None,
    confidence: Annotated[float, typer.Option(help="Of the intervals.")] = 0.95,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Fit parameters to a load-deflection curve or a moment profile."""

    def job(case: "Case | Group") -> Outcome:
        from pilefe.inputs.unit_warnings import in_us_units
        from pilefe.io.readers.headings import Column, listed
        from pilefe.io.readers.table import read_table
        from pilefe.study.fit.fit import fit
        from pilefe.study.fit.measurements import UNITS

        if given := [key for key in vary if "=" in key]:
            problem = f"{given[0][:100]!r} has values. Name only the key: the fit starts from the case's value."
            raise InputError(problem, "--vary")
        columns = [Column(name, unit, _ALIASES.get(name, ())) for name, unit in UNITS.items()]
        read = read_table(table, [column for column in columns if column.name != "ground_deflection"])
        if list(read.values) == ["H"]:  # beside the head's deflection, the ground's is only an unused column
            read = read_table(table, columns)
        try:
            found = fit(case, vary, **read.values, noise=noise.value if noise else None, confidence=confidence)
        except NotReached as error:
            found = error.result
        except Interrupted:  # one trial's steps are no answer to this question
            raise typer.Exit(INTERRUPTED) from None
        except InputError as error:
            if error.key not in UNITS:
                raise
            unused = f" These headings were not recognised: {listed(read.unused)}." if read.unused else ""
            raise InputError(error.problem + unused, error.key, str(table)) from None
        of_table = read.warnings_beside(us_units=units == System.us or in_us_units(case))
        return _outcome(replace(found, warnings=[*found.warnings, *of_table]), units.value)

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))


def _outcome(found: "Fit", units: str) -> Outcome:
    from pilefe.cli.text import labelled
    from pilefe.formatting import significant
    from pilefe.io.display import Units
    from pilefe.study.fit.fit import parameter_lines
    from pilefe.study.fit.measurements import UNITS

    data, error, show = found.measured, found.result.error_estimate, Units(units)
    unit, factor = ("%", 100.0) if data.noise == "relative" else show.of(UNITS[data.quantity], data.quantity)
    rows = [
        ("Status", f"{found.status if found.status == 'converged' else found.status.upper()}. {found.message}"),
        *(("Parameter", line) for line in parameter_lines(found, show.of)),
        ("Scatter", f"{significant(factor * found.scatter, 2)} {unit}"),
        ("Mesh", f"{found.result.elements} elements" + (f", estimated error {100 * error:.2g} %" if error else "")),
        *(("Warning", show.text(text)) for text in found.warnings),
    ]
    return Outcome(found.summary(), lambda: "\n".join([found.case.title, *labelled(rows)]), writer(found, units))
