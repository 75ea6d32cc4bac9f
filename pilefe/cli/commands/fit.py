"""pilefe fit"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pilefe.cli.common import INTERRUPTED, Outcome, attempt, writer
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, System, refuse_bare
from pilefe.errors import InputError, Interrupted, NotReached

if TYPE_CHECKING:
    from pilefe.case.case import Case
    from pilefe.case.group import Group
    from pilefe.io.readers.table import Table
    from pilefe.study import Fit

_ALIASES = {
    "H": ("load", "lateral load", "horizontal load"),
    "deflection": ("head deflection",),
    "ground_deflection": ("groundline deflection", "ground level deflection", "mudline deflection"),
    "moment": ("bending moment",),
    "rotation": ("head rotation",),
}
_NOISE = (
    'The error of the readings: absolute, relative, or a size such as "2 %". '
    'To set it for one quantity, write "moment=5 kN m", and repeat the option for others.'
)


def fit(
    case: CaseFile,
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE",
            help="A CSV or xlsx table of the readings, with a column of H, of depth, or both.",
            readable=False,
        ),
    ],
    vary: Annotated[
        list[str],
        typer.Option(metavar="KEY", help="A key to fit, such as layer.1.lateral.phi. Repeat the option for more keys."),
    ],
    noise: Annotated[list[str] | None, typer.Option(metavar="[QUANTITY=]NOISE", help=_NOISE)] = None,
    confidence: Annotated[float, typer.Option(help="The confidence level of the intervals.")] = 0.95,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Fit parameters to measured deflections, rotations and moments."""

    def job(case: "Case | Group") -> Outcome:
        from pilefe.case.group import Group
        from pilefe.inputs.unit_warnings import in_us_units
        from pilefe.io.readers.headings import listed
        from pilefe.study.fit.fit import fit
        from pilefe.study.fit.measurements import UNITS

        if given := [key for key in vary if "=" in key]:
            problem = f"{given[0][:100]!r} has values. Name only the key: the fit starts from the case's value."
            raise InputError(problem, "--vary")
        read = _read(table, is_group=isinstance(case, Group))
        try:
            found = fit(case, vary, **read.values, noise=_noise(noise or [], units.value), confidence=confidence)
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


def _read(table: Path, is_group: bool) -> "Table":
    """Beside other readings a cell may be empty, and so may a depth: that reading is of the head."""
    from pilefe.io.readers.headings import Column
    from pilefe.io.readers.table import read_table
    from pilefe.study.fit.measurements import QUANTITIES, UNITS

    def with_gaps(*gaps: str) -> "Table":
        names = [name for name in UNITS if is_group or name != "row"]
        return read_table(
            table, [Column(name, UNITS[name], _ALIASES.get(name, ()), gaps=name in gaps) for name in names]
        )

    read = with_gaps("depth", "row", *QUANTITIES)
    return read if len(read.values.keys() & QUANTITIES) > 1 else with_gaps("depth", "row")


def _noise(texts: list[str], units: str) -> str | dict[str, str] | None:
    from pilefe.cli.values import assignments
    from pilefe.study.fit.measurements import UNITS

    if len(texts) == 1 and "=" not in texts[0]:
        refuse_bare(units, "--noise", "m", texts[0], name="deflection")
        return texts[0]
    found = assignments(texts, "--noise", "moment=absolute")
    for name, text in found.items():
        refuse_bare(units, "--noise", UNITS.get(name, ""), text, name=name)
    return found or None


def _outcome(found: "Fit", units: str) -> Outcome:
    from pilefe.cli.text import labelled
    from pilefe.formatting import significant
    from pilefe.io.display import Units
    from pilefe.study.fit.fit import parameter_lines
    from pilefe.study.fit.measurements import UNITS

    error, show, scatters = found.result.error_estimate, Units(units), []
    for series in found.series:
        data = series.measured
        unit, factor = ("%", 100.0) if data.noise == "relative" else show.of(UNITS[data.quantity], data.quantity)
        of = f" in {data.name}" if len(found.series) > 1 else ""
        scatters.append(f"{significant(factor * series.scatter, 2)} {unit}{of}{', as given' if data.deviation else ''}")
    rows = [
        ("Status", f"{found.status if found.status == 'converged' else found.status.upper()}. {found.message}"),
        *(("Parameter", line) for line in parameter_lines(found, show.of)),
        *(("Scatter", show.text(text)) for text in scatters),
        ("Mesh", f"{found.result.elements} elements" + (f", estimated error {100 * error:.2g} %" if error else "")),
        *(("Warning", show.text(text)) for text in found.warnings),
    ]
    return Outcome(found.summary(), lambda: "\n".join([found.case.title, *labelled(rows)]), writer(found, units))
