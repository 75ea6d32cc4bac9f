"""The `pilefe` command. Each command imports what it needs when it runs, so that help comes at once."""

import gc
import io
import os
import signal
import sys
from contextlib import suppress
from typing import Annotated

import typer

from pilefe import __version__
from pilefe.cli.commands import (
    capacity,
    check,
    curves,
    export,
    fit,
    impedance,
    length,
    load_test,
    models,
    modes,
    new,
    run,
    section,
    site,
    stiffness,
    sweep,
    view,
)
from pilefe.cli.common import EXIT_CODES, complain
from pilefe.cli.plugins import with_plugins

app = typer.Typer(
    help="Piles on nonlinear soil springs. Plain numbers are in kN, m, kPa and degrees.",
    epilog=(
        "Exit codes: 0 converged, 1 the checks disagree, 2 invalid input, 3 a limit was reached, 4 the solver gave up."
    ),
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    run.run,
    new.new,
    models.models,
    site.site,
    curves.curves,
    section.section,
    check.check,
    view.view,
    capacity.capacity,
    capacity.envelope,
    modes.buckling,
    modes.vibration,
    stiffness.stiffness,
    impedance.impedance,
    length.length,
    sweep.sweep,
    fit.fit,
    export.export,
    load_test.load_test,
):
    app.command()(with_plugins(command))


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"pilefe {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    gc.set_threshold(50_000)  # importing makes many objects and no garbage, and searching them slows the start
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that a sweep ends its workers
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Windows' code pages lack most Greek letters
    try:
        app(prog_name="pilefe")
    except OSError as error:
        with suppress(OSError):
            complain(f"Writing or reading failed ({error}). Check that the disk has room, and the files' permissions.")
        with open(os.devnull, "wb") as nowhere:  # or Python tries again as it exits, and changes the exit code
            for stream in (sys.stdout, sys.stderr):
                os.dup2(nowhere.fileno(), stream.fileno())
        sys.exit(EXIT_CODES["invalid"])
