"""pilefe load-test"""

import json
import math
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pilefe.cli.common import invalid, printable, writer
from pilefe.cli.options import InUnits, Out, System
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.arrays import Values
    from pilefe.study import Interpretation, UpliftInterpretation


def load_test(
    test: Annotated[Path, typer.Argument(metavar="TEST", help="A TOML description of the test.", readable=False)],
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON, in kN, m and radians.")] = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Turn strain and dial readings into a capacity, with p-y curves or, in uplift, side friction."""
    from pilefe.io.readers.load_test import read_load_test
    from pilefe.study import UpliftInterpretation, interpret

    line = None
    try:
        found = interpret(*read_load_test(test))
        pulled = isinstance(found, UpliftInterpretation)
        message = "The readings were interpreted." if pulled else "The readings were fitted."
        line = {"file": str(test), "status": "converged", "message": message} | found.summary()
        describe = _describe_uplift if pulled else _describe
        typer.echo(json.dumps(line) if as_json else printable(f"{test}: {describe(found, units.value)}\n"))
        if out:
            writer(found, units.value)(out)
            typer.echo(printable(f"Wrote {out}"), err=True)
    except InputError as error:
        raise invalid(error, test, as_json and line is None) from None


def _describe(found: "Interpretation", units: str) -> str:
    from pilefe.cli.text import columns
    from pilefe.formatting import percent, significant
    from pilefe.io.display import Units

    def within(factor: float, value: "Values", error: "Values") -> str:
        return f"{significant(factor * float(value))} ± {significant(factor * float(error), 2)}"

    def ranged(factor: float, *values: float) -> str:
        return "{} ({} to {})".format(*(significant(factor * v, 3) if math.isfinite(v) else "no limit" for v in values))

    show, loads, (y, error) = Units(units), found.summary()["loads"], found.ground_deflection
    (force, per_H), (moved, per_y), (moment, per_M) = show.of("kN"), show.of("m", "y"), show.of("kN m")
    table = [[f"H [{force}]", f"Ground deflection [{moved}]", f"On the layers [{moved}]", f"Moment [{moment}]"]]
    for at, H in enumerate(found.H):
        again = significant(per_y * found.replayed[at]) if math.isfinite(found.replayed[at]) else "-"
        largest = within(per_M, loads["max_moment"][at], loads["max_moment_error"][at])
        table.append([significant(per_H * H), within(per_y, y[at], error[at]), again, largest])
    lines = [found.test.title, *columns(table)]
    if found.curves:
        (depth, per_z), (k, per_k), (pu, per_p) = show.of("m"), show.of("kPa", "k"), show.of("kN/m")
        table = [[f"Depth [{depth}]", f"k (95 % range) [{k}]", f"pu (95 % range) [{pu}]"]] + [
            [significant(per_z * fit.depth), ranged(per_k, fit.k, *fit.k_range), ranged(per_p, fit.pu, *fit.pu_range)]
            for fit in found.curves
        ]
        lines += ["", *columns(table)]
    capacity = found.capacity and f"{within(per_H, *found.capacity)} {force} at a ground deflection of 0.15 D"
    rows = [
        ("Capacity", capacity or "none"),
        (
            "Errors",
            f"± is one standard error. The moments scatter by {percent(found.noise)}, and the dials are "
            f"assumed good to {100 * found.test.dial_error:g} %. EI is taken as exact, and p as smooth with depth "
            "except at layer_boundaries. A boundary that is not given makes the errors too small.",
        ),
        *(("Warning", show.text(text)) for text in found.warnings),
    ]
    return _with_notes(lines, rows)


def _describe_uplift(found: "UpliftInterpretation", units: str) -> str:
    from pilefe.cli.text import columns
    from pilefe.formatting import significant
    from pilefe.io.display import Units

    show = Units(units)
    (force, per_T), (moved, per_y) = show.of("kN"), show.of("m", "y")
    table = [[significant(per_T * T), significant(per_y * y)] for T, y in zip(found.T, found.uplift, strict=True)]
    lines = [found.test.title, *columns([[f"T [{force}]", f"Uplift [{moved}]"], *table])]
    if found.depth.size:
        (length, per_z), (stress, per_stress) = show.of("m"), show.of("kPa")
        depths = [significant(per_z * depth) for depth in found.depth]
        friction = [significant(per_stress * f, 3) if math.isfinite(f) else "-" for f in found.side_friction[-1]]
        table = [list(row) for row in zip(depths[:-1], depths[1:], friction, strict=True)]
        heading = [f"From [{length}]", f"To [{length}]", f"Side friction at the last load [{stress}]"]
        lines += ["", *columns([heading, *table])]
    capacity = "none"
    if found.capacity and found.capacity_above:
        capacity = (
            f"{show.figure(found.capacity, 'kN')}, the first reading on the curve's last straight part. "
            f"That part begins after the reading of {show.figure(found.capacity_above, 'kN')}."
        )
    return _with_notes(lines, [("Capacity", capacity), *(("Warning", show.text(text)) for text in found.warnings)])


def _with_notes(lines: list[str], rows: list[tuple[str, str]]) -> str:
    notes = [textwrap.fill(text, 100, initial_indent=f"  {name:10}", subsequent_indent=" " * 12) for name, text in rows]
    return "\n".join([*lines, "", *notes])
