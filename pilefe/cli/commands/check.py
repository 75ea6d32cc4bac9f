"""pilefe check"""

import textwrap
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt, progress_bar
from pilefe.cli.options import CaseFile, InUnits, Json, LoadCase, Out, System
from pilefe.errors import NotReached

if TYPE_CHECKING:
    from pilefe.crosscheck import Comparison
    from pilefe.io.display import Units

DISAGREE = 1
# The label, the figure and its unit, and the name of its difference.
_ROWS = [
    ("Head deflection", "head.deflection", "m", "head_deflection"),
    ("Head rotation", "head.rotation", "rad", "head_rotation"),
    ("H", "head.H", "kN", "head_force"),
    ("Largest moment", "max_moment.value", "kN m", "largest_moment"),
    ("Its depth", "max_moment.depth", "m", ""),
    ("Deflection profile", "", "", "deflection_profile"),
    ("Moment profile", "", "", "moment_profile"),
]


def check(
    case: CaseFile, load_case: LoadCase = None, as_json: Json = False, out: Out = None, units: InUnits = System.si
) -> None:
    """Check the answer by finite differences and by state space. The exit code is 1 if they disagree."""
    agreed: list[bool] = []

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.crosscheck import Unsolved
        from pilefe.io.display import Units

        def write(folder: Path) -> None:
            from pilefe.io.writers.comparison import write_comparison

            write_comparison(found, folder, units.value)

        try:
            with progress_bar(case) as callback:
                found = pf.check(case, callback=callback)
        except NotReached as error:
            return _unchecked(case, error.result.status, str(error), Units(units), error.result)
        except Unsolved as error:
            return _unchecked(case, "failed", str(error), Units(units))
        agreed.append(found.agree)
        data = {"status": "converged", "warnings": found.fe.warnings} | found.summary()
        return Outcome(data, partial(_table, found, Units(units)), write)

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case) or (0 if any(agreed) else DISAGREE))


def _unchecked(
    case: "pf.Case | pf.Group", status: str, reason: str, show: "Units", fe: "pf.Result | None" = None
) -> Outcome:
    message = f"Nothing was checked. {reason}"
    data = {"status": status, "warnings": fe.warnings if fe else [], "agree": None, "message": message}
    answers = {"fe": fe.summary() if fe else None, "fdm": None, "state_space": None}
    return Outcome(data | answers, lambda: f"{case.title}\n{_wrapped(f'{status.upper()}. {show.text(message)}')}")


def _table(found: "Comparison", show: "Units") -> str:
    from pilefe.crosscheck.comparison import NAMES
    from pilefe.formatting import significant

    answers = [getattr(found, name) for name in NAMES]
    rows = [["", *(name.capitalize() for name in NAMES.values())]]
    for label, path, kind, name in _ROWS:
        unit, factor = show.of(kind, path.rpartition(".")[2])
        values = [significant(factor * attrgetter(path)(each), 5 if name else 3) if path else "" for each in answers]
        gaps = ["", *(f" ({100 * sizes[name]:.3f} %)" if name else "" for sizes in found.differences.values())]
        cells = [(value + gap).strip() for value, gap in zip(values, gaps, strict=True)]
        rows.append([f"{label} [{unit}]" if unit else label, *cells])
    errors = [each.error_estimate for each in answers]
    rows += [
        ["Elements or intervals", *(f"{n:,}" for n in (found.fe.elements, *(each.intervals for each in answers[1:])))],
        ["Estimated error", *("not known" if error is None else f"{100 * error:.3f} %" for error in errors)],
    ]
    lines = ["  " + "".join(f"{cell:24} " for cell in row).rstrip() for row in rows]
    notes = [found.message, *(f"Warning: {show.text(text)}" for text in found.fe.warnings)]
    return "\n".join([found.fe.case.title, *lines, *map(_wrapped, notes)])


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  ")
