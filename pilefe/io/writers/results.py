"""The one writer of folders of results."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from pilefe import study
from pilefe.analysis.impedance import Impedance
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.io.display import Units
from pilefe.io.writers.fit import write_fit
from pilefe.io.writers.impedance import write_impedance
from pilefe.io.writers.load_cases import write_load_cases
from pilefe.io.writers.load_test import write_load_test, write_uplift_test
from pilefe.io.writers.pile import write_pile
from pilefe.io.writers.studies import write_length_study, write_lumped_springs
from pilefe.io.writers.sweep import write_sweep
from pilefe.results.group_result import GroupResult
from pilefe.results.result import Result
from pilefe.study.sweep.table import SweepTable

Writable = (
    Result
    | GroupResult
    | study.LoadCaseResults
    | study.LengthStudy
    | study.LumpedSprings
    | study.Interpretation
    | study.UpliftInterpretation
    | study.Fit
    | Impedance
    | SweepTable
)


def write_results(
    thing: Writable,
    /,
    folder: str | os.PathLike[str],
    *,
    units: str = "si",
    column: str | None = None,
    exceeds: Mapping[str, float | str] | None = None,
) -> None:
    """Write the tables, plots and reports of a result or a study. They replace earlier files of the same kind.

    With `units="us"`, the files for people are in US customary units. The files for programs stay in kN and m. For a
    sweep, `column` chooses the result to plot, by default the deflection. `exceeds` gives limits on its columns, in kN
    and m.
    """
    writers: dict[type, Callable[[Any, Path, str], None]] = {
        Result: write_pile,
        GroupResult: write_pile,
        study.LoadCaseResults: write_load_cases,
        study.LengthStudy: write_length_study,
        study.LumpedSprings: write_lumped_springs,
        study.Interpretation: write_load_test,
        study.UpliftInterpretation: write_uplift_test,
        study.Fit: write_fit,
        Impedance: write_impedance,
        SweepTable: partial(write_sweep, column=column, exceeds=exceeds or {}),
    }
    if not (write := next((write for kind, write in writers.items() if isinstance(thing, kind)), None)):
        makers = "solve, solve_load_cases, length_study, lumped_springs, study.interpret, fit, impedance or sweep"
        raise InputError(f"A {type(thing).__name__} cannot be written. Give what one of these returns: {makers}.")
    if (column or exceeds) and not isinstance(thing, SweepTable):
        raise InputError("Only a sweep takes this option. Leave it out.", "column" if column else "exceeds")
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"{shown(folder)} cannot be used. Give the path of a folder.", "folder")
    write(thing, Path(folder), Units(units).system)
