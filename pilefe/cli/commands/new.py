"""pilefe new"""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from pilefe.cli.common import EXIT_CODES, complain, printable


def new(
    path: Annotated[Path, typer.Argument(metavar="[FILE]", help="The case file to write.")] = Path("case.toml"),
    *,
    pulse: Annotated[
        bool, typer.Option("--pulse", help="Write a case in time, in which a synthetic pulse shakes the ground.")
    ] = False,
) -> None:
    """Write a commented case file to start from."""
    template = files("pilefe.cli").joinpath("template-pulse.toml" if pulse else "template.toml")
    try:
        with path.open("x", encoding="utf-8") as file:
            try:
                file.write(template.read_text(encoding="utf-8"))
                file.flush()
            except OSError:
                path.unlink()
                raise
    except OSError as error:
        complain(f"{path}: It cannot be written ({error.strerror}). Choose another name or folder.")
        raise typer.Exit(EXIT_CODES["invalid"]) from None
    typer.echo(printable(f"Wrote {path}. Solve it with: pilefe run {path}"))
