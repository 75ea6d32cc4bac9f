"""pilefe curves"""

import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, Row, System, refuse_bare

if TYPE_CHECKING:
    from pilefe.io.springs import Springs

_SHOWN = [4, 8, 16, 24, 32, 40, 56, 80]  # of the points on a curve
_ACROSS = 6  # curves on one line


def curves(
    case: CaseFile,
    depth: Annotated[
        list[str] | None,
        typer.Option(
            help="The depth of a curve, in m or with a unit. Repeat the option for more depths.  [default: up to eight]"
        ),
    ] = None,
    up_to: Annotated[str | None, typer.Option(help="The largest movement y to show, in m or with a unit.")] = None,
    row: Row = None,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Show the p-y curves of a case, without solving it."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.case.checks import input_warnings
        from pilefe.io.springs import sample_springs

        def write(folder: Path) -> None:
            from pilefe.io.writers.pile import write_curves

            write_curves(case, springs, folder, units.value)

        refuse_bare(units, "--depth", "m", *depth or ())
        refuse_bare(units, "--up-to", "m", up_to, name="y")
        springs, warnings = sample_springs(case, depth or None, up_to, row=row), input_warnings.of_case(case)
        data = {"status": "converged", "message": "Nothing was solved.", "warnings": warnings, "V": springs.V}
        text = partial(_table, springs, warnings, units.value)
        return Outcome(data | {"curves": springs.summary(), "others": springs.others}, text, write)

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case, every=True))


def _table(springs: "Springs", warnings: list[str], units: str) -> str:
    from pilefe.cli.text import labelled
    from pilefe.formatting import significant
    from pilefe.io.display import Units

    show = Units(units)
    unit, factor = show.of("kN/m")
    rest = int(springs.y.searchsorted(0))  # the points before it are those of a law that differs the other way
    shown = [rest - at for at in reversed(_SHOWN) if at <= rest] + [rest + at for at in _SHOWN]
    rows = [
        ("Depth", [show.figure(depth, "m") for depth in springs.depth]),
        ("Layer", [str(number) for number in springs.layer]),
        ("Model", springs.models),
        *(
            (f"y = {show.figure(springs.y[at], 'm', 'y')}", [significant(factor * p) for p in springs.p[:, at]])
            for at in shown
        ),
    ]
    for label, greatest in zip(("Greatest p", "The same, y < 0"), springs.ultimates.values(), strict=False):
        rows.append((label, [significant(factor * p) if math.isfinite(p) else "no limit" for p in greatest]))
    width = 2 + max(len(cell) for _, cells in rows for cell in cells)
    under = "every load case" if springs.case.load_cases else f"V = {show.figure(springs.V, 'kN')}"
    which = f". {springs.of_row}: --row picks another" if springs.row else f", under {under}"
    lines = [springs.case.title, f"  The soil reaction p, in {unit}{which}"]
    for start in range(0, len(springs.depth), _ACROSS):
        lines.append("")
        lines += [f"  {name:17}" + "".join(c.rjust(width) for c in cells[start:][:_ACROSS]) for name, cells in rows]
    if springs.others:
        lines.append(f"  {springs.others}")
    return "\n".join([*lines, *labelled([("Warning", show.text(text)) for text in warnings])])
