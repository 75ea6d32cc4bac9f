"""pilefe sweep"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import pilefe as pf
from pilefe.cli.common import INTERRUPTED, Outcome, attempt, printable, writer
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, System, refuse_bare
from pilefe.errors import InputError

_VALUES = (
    'A key and its values, as in "pile.diameter=1,1.5,2", '
    '"stage.1.H=linspace(100,900,9)" or "layer.1.lateral.phi=norm(loc=35,scale=2)".'
)
_RECORDS = 'Records are files, as in "stage.2.ground_motion.record=a.AT2,b.AT2" or "...record=suite/*.AT2".'
_COLUMN = (
    "Add a column for any figure of a result, such as loops.1.energy. Repeat the option for more; the first is plotted."
)


def sweep(
    case: CaseFile,
    vary: Annotated[list[str] | None, typer.Option(metavar="KEY=VALUES", help=f"{_VALUES} {_RECORDS}")] = None,
    grid: Annotated[
        bool,
        typer.Option(
            "--grid", help="Solve every combination of the values. Otherwise the lists are paired row by row."
        ),
    ] = False,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Read the rows from a CSV or xlsx table whose headings are keys."),
    ] = None,
    samples: Annotated[int | None, typer.Option(help="The number of rows to draw from the distributions.")] = None,
    seed: Annotated[int | None, typer.Option(help="The seed of the random samples.  [default: 0]")] = None,
    sampling: Annotated[
        str | None, typer.Option(help="The sampling method: lhs (Latin hypercube), sobol or random.  [default: lhs]")
    ] = None,
    exceeds: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN=LIMIT", help='Estimate the probability of exceeding a limit, as in "head.deflection=25 mm".'
        ),
    ] = None,
    column: Annotated[list[str] | None, typer.Option(metavar="FIGURE", help=_COLUMN)] = None,
    workers: Annotated[int, typer.Option(help="The number of local processes to use.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep finished rows in this folder, so that an interrupted sweep can resume."),
    ] = None,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Solve a case for many values of its numbers: lists, a grid, a table, or random samples."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.cli.commands.sweep.text import describe, plain_columns
        from pilefe.cli.values import assignments
        from pilefe.io.summaries.sweep import summary
        from pilefe.study.sweep.exceedance import read_limit
        from pilefe.study.sweep.sweep import further_columns

        values, warnings = _values(case, vary or [], table, grid, units.value)
        texts = assignments(exceeds or [], "--exceeds", '"head.deflection=25 mm"')
        shown = column or ["extremes.deflection" if any(each.in_time for each in case.stages) else "head.deflection"]
        added = {each.name: each.unit for each in further_columns(case, values, [*shown, *texts])}
        limits = {}
        for name, text in texts.items():
            limits[name], unit = read_limit(name, text, added)
            refuse_bare(units, "--exceeds", unit, text, name=name.rpartition(".")[2])
        options: dict[str, Any] = {"samples": samples, "seed": seed, "sampling": sampling, "columns": list(added)}
        with _connected(scheduler) as client:
            found = pf.sweep(case, values, grid=grid, workers=workers, client=client, checkpoint=checkpoint, **options)
        found = replace(found, warnings=warnings + found.warnings)
        exceedances = [found.exceedance(name, limit) for name, limit in limits.items()]
        data = summary(found, limits) | ({"columns": plain_columns(found)} if as_json else {})
        report = partial(describe, case.title, found, shown, exceedances, units.value)
        return Outcome(data, report, writer(found, units.value, column=shown[0], exceeds=limits))

    try:
        raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))
    except KeyboardInterrupt:
        advice = "Run the same command to resume." if checkpoint else "With --checkpoint DIR, a sweep can resume."
        typer.echo(f"Interrupted. {advice}", err=True)
        raise typer.Exit(INTERRUPTED) from None


def _values(
    case: "pf.Case | pf.Group", vary: list[str], table: Path | None, grid: bool, units: str
) -> tuple[dict[str, Any], list[str]]:
    from pilefe.cli.values import assignments, values_of
    from pilefe.inputs.unit_names import other_meaning
    from pilefe.io.readers.sweep import read_rows

    if not vary and not table:
        raise InputError(f"Nothing varies. Give --table FILE or --vary. {_VALUES}", "--vary")
    if table and grid:
        raise InputError("A table gives its rows as they are. Leave this out, or give lists with --vary.", "--grid")
    rows, warnings = read_rows(table, case, units == "us") if table else ({}, [])
    texts = assignments(vary, "--vary", "pile.diameter=1,1.5,2")
    if twice := rows.keys() & texts.keys():
        raise InputError("It is in the table too. Give it once.", min(twice))
    warnings += [f"{key}: {other_meaning(text)}" for key, text in texts.items() if other_meaning(text)]
    return rows | {key: values_of(case, key, text, units) for key, text in texts.items()}, warnings


@contextmanager
def _connected(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError('This needs Dask. Install it with: pip install "pilefe[cluster]"', "--scheduler") from None
    try:
        get_address_host_port(address)  # a half-made client would hang at exit
        client: Any = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError) as error:
        remedy = "Start one with `dask scheduler`, and give its address, as in tcp://127.0.0.1:8786."
        raise InputError(f"No scheduler answers at {address!r} ({error}). {remedy}", "--scheduler") from None
    with client:
        if not client.nthreads():
            typer.echo(printable(f"Waiting for a worker to join {address}."), err=True)
        yield client
