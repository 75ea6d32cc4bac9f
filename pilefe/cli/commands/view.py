"""pilefe view"""

from pathlib import Path
from typing import Annotated

import typer

import pilefe as pf
from pilefe.cli.common import EXIT_CODES, INTERRUPTED, complain, printable, progress_bar
from pilefe.cli.options import InUnits, LoadCase, System, chosen
from pilefe.errors import InputError, in_file


def view(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A TOML case file, or a saved .pilefe result.", readable=False)
    ],
    screenshot: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Write a picture to this file, and open no window.")
    ] = None,
    gif: Annotated[
        Path | None, typer.Option("--gif", metavar="GIF", help="Write an animation to this file, and open no window.")
    ] = None,
    step: Annotated[int, typer.Option(help="The step to show: 0 is unloaded, and -1 is the last.")] = -1,
    scale: Annotated[
        float | None,
        typer.Option(help="Draw movements this many times their size.  [default: large enough to be seen]"),
    ] = None,
    load_case: LoadCase = None,
    units: InUnits = System.si,
) -> None:
    """Show the pile or the group in 3D, with a slider over the steps."""
    from pilefe.cli.text import outcome_of
    from pilefe.io.vtk.view import check

    try:
        check(screenshot, gif, scale)
        result = _result(file, load_case)
        typer.echo(printable(f"{file}: {outcome_of(result, units.value).text()}\n"))
        result.view(screenshot=screenshot, gif=gif, step=step, scale=scale, units=units.value)
    except InputError as error:
        complain(str(error))
        raise typer.Exit(EXIT_CODES["invalid"]) from None
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
    for written in filter(None, (screenshot, gif)):
        typer.echo(printable(f"Wrote {written}"), err=True)
    raise typer.Exit(EXIT_CODES[result.status])


def _result(file: Path, load_case: str | None) -> "pf.Result | pf.GroupResult":
    from pilefe.io.stepping import in_steps
    from pilefe.study.load_cases import ending

    if file.suffix.lower() == ".pilefe":
        if load_case is not None:
            raise InputError("A saved result holds only one load case. Leave this out.", "--load-case")
        return pf.read_result(file)
    try:
        case = in_steps(chosen(pf.read_case(file), load_case))
        with progress_bar(case) as callback:
            return ending(case, callback)
    except InputError as error:
        raise in_file(error, file) from None
