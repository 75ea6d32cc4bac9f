"""pilefe capacity and envelope"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt, progress_bar
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, Place, System, refuse_bare

Deflection = Annotated[
    str | None,
    typer.Option(help='The deflection that defines the capacity, in m, with a unit, or in diameters: "0.1D".'),
]
Rotation = Annotated[
    str | None, typer.Option(help="The rotation that defines the capacity, in degrees or with a unit.")
]
At = Annotated[Place, typer.Option(help="Where the criterion is measured.")]


def capacity(
    case: CaseFile,
    deflection: Deflection = None,
    rotation: Rotation = None,
    at: At = Place.head,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Find the lateral capacity: increase the last stage's H and M to a deflection, a rotation or the peak."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.cli import text
        from pilefe.io.display import Units
        from pilefe.io.stepping import in_steps
        from pilefe.io.summaries.pile import criterion, figures

        refuse_bare(units, "--deflection", "m", deflection, name="deflection")
        with progress_bar(case := in_steps(case) if out else case) as callback:
            found = pf.capacity(case, deflection=deflection, rotation=rotation, at=at.value, callback=callback)
        outcome, why = text.outcome_of(found.result, units.value), f"governed by {criterion(found)}"
        summary = {name: value for name, value in vars(found).items() if name != "result"}
        data = outcome.data | {"status": "converged", "message": f"The capacity is {why}.", "capacity": summary}
        rows = [("Capacity", why), *figures(found.result, Units(units))]
        return replace(outcome, data=data, text=lambda: text.describe(found.result, rows, units, status=False))

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))


def envelope(
    case: CaseFile,
    V: Annotated[
        str | None, typer.Option("--V", help="The axial load, in kN or with a unit.  [default: the last V in the case]")
    ] = None,
    points: Annotated[int, typer.Option(help="The number of directions of H and M.")] = 32,
    deflection: Deflection = None,
    rotation: Rotation = None,
    at: At = Place.head,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Find the capacity in every direction of H and M, or in three dimensions of H and Hy, at one V."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.analysis.capacity import PlanEnvelope
        from pilefe.cli.text import outcome_about
        from pilefe.io.display import Units
        from pilefe.io.summaries.pile import criterion
        from pilefe.results.diagnostics.least_certain import least_certain

        def write(folder: Path) -> None:
            from pilefe.io.writers.pile import write_envelope

            write_envelope(found, folder, units.value)

        refuse_bare(units, "--deflection", "m", deflection, name="deflection")
        refuse_bare(units, "--V", "kN", V)
        with progress_bar(case) as callback:
            found = pf.envelope(
                case, V=V, points=points, deflection=deflection, rotation=rotation, at=at.value, callback=callback
            )
        show, results = Units(units).figure, [point.result for point in found.points]
        rows = [("Capacity under", f"V = {show(found.V, 'kN')}")]
        name, unit = ("Hy", "kN") if isinstance(found, PlanEnvelope) else ("M", "kN m")
        for number, point in enumerate(found.points, 1):
            loads = f"H = {show(point.H, 'kN')}, {name} = {show(getattr(point, name), unit)}"
            rows.append((f"Point {number}", f"{loads}, by {criterion(point)}"))
        data = {"V": found.V, "H": found.H.tolist(), name: getattr(found, name).tolist(), "at": at.value}
        data["governed_by"] = [point.governed_by for point in found.points]
        return outcome_about(least_certain(results), {"envelope": data}, rows, units, write)

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))
