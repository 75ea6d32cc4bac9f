"""pilefe stiffness"""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from math import isnan
from pathlib import Path
from typing import Annotated, Any

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt, progress_bar
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, System, refuse_bare


def stiffness(
    case: CaseFile,
    step: Annotated[
        int, typer.Option(help="The step at which to take the stiffness: 0 is unloaded, and -1 is the last.")
    ] = -1,
    depth: Annotated[
        str | None,
        typer.Option(help="Give the stiffness of the pile below this depth, in m or with a unit: 0 is the ground."),
    ] = None,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Print the head's or the cap's tangent and secant stiffness matrices, and a pile's depth of fixity."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.case.space.scope import is_spatial
        from pilefe.cli.text import outcome_about
        from pilefe.io.display import Units
        from pilefe.io.summaries.pile import loaded_part, loads_at
        from pilefe.io.summaries.studies import stiffness_units
        from pilefe.io.writers.studies import write_stiffness
        from pilefe.results.result import Result
        from pilefe.study.export.springs import head_matrices
        from pilefe.study.export.stiffness import depth_of_fixity, stiffness_below

        refuse_bare(units, "--depth", "m", depth)
        with progress_bar(case) as callback:
            below = None if depth is None else stiffness_below(case, depth=depth, step=step, callback=callback)
            result = below.result if below else pf.solve(case, callback=callback)
        matrices, show = below.matrices if below else head_matrices(result, step), Units(units).figure
        rows = loads_at(
            result, step, "Loads on the head" if below else f"At the {loaded_part(case)}, under", Units(units)
        )
        write = partial(
            write_stiffness, matrices, units=units.value, name="stiffness-below" if below else "head-stiffness"
        )
        if is_spatial(case):
            return _in_space(result, matrices, rows, units.value, write)
        if below:
            rows.append(("Stiffness of", f"all below a depth of {show(below.depth, 'm')}"))
        for kind, matrix in matrices.items():
            for (load, entries), values in zip(stiffness_units(units, len(matrix)).items(), matrix, strict=True):
                terms = [
                    f"{k * v:+.6g} {unit} × {name}"
                    for (name, (unit, k)), v in zip(entries.items(), values, strict=True)
                ]
                rows.append((kind.title() if load == "H" else "", f"{load} = {' '.join(terms[:2]).lstrip('+')}"))
                rows += [("", f"    {term}") for term in terms[2:]]  # a cap's third would not fit the line
        if "secant" not in matrices:
            rows.append(
                ("Secant", "Not available for a corotational beam, or for an element of your own that gives none.")
            )
        data: dict[str, Any] = {"stiffness": {kind: matrix.tolist() for kind, matrix in matrices.items()}}
        if below:
            data["depth"] = below.depth
        elif len(matrices.get("secant", ())) == 2 and isinstance(result, Result):
            data["fixity"] = asdict(fixity := depth_of_fixity(result, step=step))
            free, fixed = ("none" if z is None else show(z, "m") for z in (fixity.free_head, fixity.fixed_head))
            column = f"for a column with EI = {show(fixity.EI, 'kN m^2')} under the same V"
            rows.append(("Depth of fixity", f"{free} with a free head, {fixed} with a fixed one; {column}"))
            if None in (fixity.free_head, fixity.fixed_head):
                rows.append(("", "There is none where the secant stiffness is not positive, as after unloading."))
        return outcome_about(result, data, rows, units, write)

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))


def _in_space(
    result: Any, matrices: dict[str, Any], rows: list[tuple[str, str]], units: str, write: Callable[[Path], None]
) -> Outcome:
    """Each matrix is a table. A stiffness that is not known is null in JSON."""
    from pilefe.cli.text import columns, outcome_about
    from pilefe.io.display import Units
    from pilefe.io.summaries.space import matrix_table

    data = {kind: [[None if isnan(v) else v for v in row] for row in each.tolist()] for kind, each in matrices.items()}
    outcome = outcome_about(result, {"stiffness": data}, rows, units, write)
    tables = ["\n".join(columns(matrix_table(kind, each, Units(units)))) for kind, each in matrices.items()]
    return replace(outcome, text=lambda: "\n\n".join([outcome.text(), *tables]))
