"""pilefe section"""

from pathlib import Path
from typing import Annotated

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, Row, System, refuse_bare


def section(
    case: CaseFile,
    axial: Annotated[
        list[str] | None,
        typer.Option(
            help="An axial force, in kN or with a unit. Repeat the option for more.  [default: 0 and each final V]"
        ),
    ] = None,
    depth: Annotated[
        str | None,
        typer.Option(
            help="The depth of the section, in m or with a unit.  [default: the first section that can yield]"
        ),
    ] = None,
    row: Row = None,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Show a yielding section's moment-curvature curves and its N-M diagram."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.case.checks import input_warnings
        from pilefe.cli.text import labelled
        from pilefe.io.display import Units
        from pilefe.io.summaries.section import figures, plain

        def write(folder: Path) -> None:
            from pilefe.io.writers.pile import write_section

            write_section(curves, case.title, folder, units.value)

        refuse_bare(units, "--axial", "kN", *axial or ())
        refuse_bare(units, "--depth", "m", depth)
        curves = pf.moment_curvature(case, N=axial or None, depth=depth, row=row)
        warnings = input_warnings.of_case(case)
        data = {"status": "converged", "message": "No pile was solved.", "warnings": warnings}
        rows = figures(curves, units.value) + [("Warning", Units(units).text(text)) for text in warnings]
        return Outcome(data | plain(curves), lambda: "\n".join([case.title, *labelled(rows)]), write)

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case, every=True))
