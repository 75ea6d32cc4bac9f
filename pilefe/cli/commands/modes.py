"""pilefe buckling and vibration"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt
from pilefe.cli.options import AfterStage, CaseFile, InUnits, Json, LoadCase, Out, System

Count = Annotated[int, typer.Option(help="The number of modes to find.")]


def _modal_command(name: str, quantity: str, summary: str) -> Callable[..., None]:
    """`name` is that of the command and of its analysis, whose modes each have a `quantity`."""

    def command(
        case: CaseFile,
        count: Count = 3,
        stage: AfterStage = None,
        load_case: LoadCase = None,
        as_json: Json = False,
        out: Out = None,
        units: InUnits = System.si,
    ) -> None:
        job = partial(_modes, name, quantity, count, stage, units.value)
        raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))

    command.__name__, command.__doc__ = name, summary
    return command


buckling = _modal_command("buckling", "V", "Find the axial loads at which the pile buckles, and their shapes.")
vibration = _modal_command("vibration", "frequency", "Find the natural frequencies, and their shapes.")


def _modes(name: str, quantity: str, count: int, stage: int | None, units: str, case: "pf.Case | pf.Group") -> Outcome:
    from pilefe.cli.text import outcome_about
    from pilefe.io.display import Units
    from pilefe.io.summaries.vibration import state_in_words

    def write(folder: Path) -> None:
        from pilefe.io.writers.pile import write_modes

        write_modes(modes, name, folder, units)

    modes, show = getattr(pf, name)(case, count=count, stage=stage), Units(units).figure
    rows = [(f"Mode {n}", f"{quantity} = {show(v, modes.unit, digits=5)}") for n, v in enumerate(modes.values, 1)]
    data: dict[str, Any] = {quantity: modes.values.tolist()}
    rows.insert(0, ("State analysed", state_in_words(modes.result, Units(units))))
    if (before := modes.before_lateral_load) is not None:
        figures = ", ".join(show(value, "Hz", digits=5) for value in before)
        rows.append(("For comparison", f"{figures} before the lateral load"))
        data["before_lateral_load"] = before.tolist()
    return outcome_about(modes.result, {name: data}, rows, units, write)
