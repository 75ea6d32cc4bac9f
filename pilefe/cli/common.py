"""What the commands share: exit codes, and how a job's outcome is told."""

import json
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from pilefe.cli.options import chosen
from pilefe.errors import InputError, Interrupted, NotReached, in_file
from pilefe.progress import delayed_bar

if TYPE_CHECKING:
    from pilefe.analysis.solve import Progress
    from pilefe.case.case import Case, Problem
    from pilefe.case.group import Group


EXIT_CODES = {"converged": 0, "invalid": 2, "limit": 3, "failed": 4}
INTERRUPTED = 130


@dataclass(frozen=True)
class Outcome:
    data: dict[str, Any]
    text: Callable[[], str]  # worked out only if it is printed
    write: Callable[[Path], None] | None = None
    interrupted: bool = False


def attempt(
    path: Path,
    job: Callable[["Case | Group"], Outcome],
    as_json: bool,
    out: Path | None = None,
    units: str = "si",
    load_case: str | None = None,
    *,
    every: bool = False,
) -> int:
    """Do a job on one case file, tell how it went, and return its exit code. `every`: it takes load cases too."""
    from pilefe.cli.text import outcome_of
    from pilefe.io.case_file import read_case

    try:
        outcome = job(chosen(read_case(path), load_case, every))
    except NotReached as error:
        outcome = outcome_of(error.result, units)
    except Interrupted as interruption:
        outcome = replace(outcome_of(interruption.result, units), interrupted=True)
    except InputError as error:
        message = str(in_file(error, path))
        blank = dict.fromkeys(("elements", "error_estimate", "head", "ground", "max_moment", "peak"))
        outcome = Outcome({"status": "invalid", "message": message, "warnings": []} | blank, str)
        complain(message)
    if as_json:
        typer.echo(json.dumps({"file": str(path)} | outcome.data))
    elif words := outcome.text():
        typer.echo(printable(f"{path}: {words}\n"))
    code = EXIT_CODES[outcome.data["status"]]
    if out and outcome.write:
        try:
            outcome.write(out)
            typer.echo(printable(f"Wrote {out}"), err=True)
        except InputError as error:
            complain(str(error))
            code = max(code, EXIT_CODES["invalid"])
    return INTERRUPTED if outcome.interrupted else code


def writer(thing: Any, units: str, **options: Any) -> Callable[[Path], None]:
    """For `Outcome.write`. The writers are loaded only if it is called."""

    def write(folder: Path) -> None:
        from pilefe.io.writers.results import write_results

        write_results(thing, folder, units=units, **options)

    return write


def invalid(error: InputError, path: Path, as_json: bool) -> typer.Exit:
    """Tell of a fault in a file that is no case, and return the exit to raise."""
    complain(message := str(in_file(error, path)))
    if as_json:
        typer.echo(json.dumps({"file": str(path), "status": "invalid", "message": message, "warnings": []}))
    return typer.Exit(EXIT_CODES["invalid"])


def complain(message: str) -> None:
    typer.echo(printable(f"Error: {message}"), err=True)


def printable(text: str) -> str:
    """Users' text must not steer the terminal, nor crash one that lacks its letters."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    plain = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)
    return plain.encode(encoding, "replace").decode(encoding)


def log(verbose: int) -> None:
    if verbose:
        logging.basicConfig(format="%(name)s: %(message)s")
        logging.getLogger("pilefe").setLevel(logging.INFO if verbose == 1 else logging.DEBUG)


@contextmanager
def progress_bar(case: "Problem") -> Iterator[Callable[["Progress"], None] | None]:
    """A solve's callback, if standard error is a terminal."""

    def show(step: "Progress") -> None:
        bar(f"Stage {step.stage}, {step.elements} elements", step.stage - 1 + max(step.fraction, 0), len(case.stages))

    with delayed_bar() as bar:
        yield show if sys.stderr.isatty() else None
