"""pilefe run"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pilefe.cli.common import INTERRUPTED, Outcome, attempt, log, progress_bar
from pilefe.cli.options import InUnits, Json, LoadCase, System, Verbose

if TYPE_CHECKING:
    from pilefe.case.case import Case
    from pilefe.case.group import Group


def run(
    cases: Annotated[list[Path], typer.Argument(metavar="CASE...", help="TOML case files.", readable=False)],
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help=(
                "Also write a report, tables, plots and a ParaView series "
                "into this folder. With several cases, each gets a subfolder."
            ),
        ),
    ] = None,
    units: InUnits = System.si,
    verbose: Verbose = 0,
) -> None:
    """Solve case files."""
    log(verbose)
    worst = 0
    for path, name in zip(cases, _folder_names(cases), strict=True):
        folder = out / name if out and len(cases) > 1 else out
        job = partial(_solve, units.value, out is not None)
        worst = max(worst, attempt(path, job, as_json, folder, units.value, load_case, every=True))
        if worst == INTERRUPTED:
            break
    raise typer.Exit(worst)


def _solve(units: str, drawn: bool, case: "Case | Group") -> Outcome:
    from pilefe.analysis.solve import solve
    from pilefe.cli.text import outcome_of, outcome_of_load_cases
    from pilefe.io.stepping import in_steps

    case = in_steps(case) if drawn else case
    if case.load_cases:
        from pilefe.study.load_cases import solve_load_cases

        with progress_bar(max(case.by_load_case().values(), key=lambda each: len(each.stages))) as callback:
            return outcome_of_load_cases(solve_load_cases(case, callback=callback), units)
    with progress_bar(case) as callback:
        return outcome_of(solve(case, callback=callback), units)


def _folder_names(paths: list[Path]) -> list[str]:
    """One for each file, even where two files have one name."""
    names: dict[str, str] = {}
    for path in paths:
        name, count = path.stem, 1
        while name.lower() in names:
            name, count = f"{path.stem}-{count + 1}", count + 1
        names[name.lower()] = name
    return list(names.values())
