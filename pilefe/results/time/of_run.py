"""Reads the stages in time of a run."""

from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.case.case import Problem
from pilefe.case.space.pushes import is_pushed
from pilefe.results.history import History
from pilefe.results.time.history import Extremes, TimeHistory, tables_of

if TYPE_CHECKING:
    from pilefe.analysis.run import Run


def extremes(run: "Run") -> dict[str, Array]:
    """The fields of `Extremes` over all the stages, for each case. They are NaN for one that reached none of them."""
    found = {field.name: np.full(run.model.foundation.cases, np.nan) for field in fields(Extremes)}
    for number, recorder in run.in_time.items():
        if not (recorder.deflection.step and recorder.moment.step):
            continue
        moment, depth, row = recorder.largest_moment
        of_deflection = {"deflection": recorder.deflection.value, "deflection_time": recorder.deflection.step.time}
        of_moment = {"moment": np.abs(moment), "moment_time": recorder.moment.step.time, "moment_depth": depth}
        of_moment |= {"moment_stage": np.array(number), "row": row}
        peaks = {"deflection": of_deflection, "acceleration": {"acceleration": recorder.acceleration}}
        for peak, figures in (peaks | {"moment": of_moment}).items():
            is_greatest = (recorder.deflection.value >= 0) & (np.isnan(found[peak]) | (figures[peak] > found[peak]))
            found |= {name: np.where(is_greatest, values, found[name]) for name, values in figures.items()}
    return found


def first_extremes(run: "Run", row_number: Callable[[int], int | None]) -> Extremes | None:
    *figures, stage, row = (values[0].item() for values in extremes(run).values())
    return None if np.isnan(stage) else Extremes(*figures, int(stage), row_number(int(row)))  # type: ignore[call-arg]


def is_pushed_after(case: Problem, number: int) -> bool:
    """Whether a later stage names a horizontal load."""
    return any(np.any(is_pushed(stage)) or stage.H is not None for stage in case.stages[number:])


def residual_deflections(run: "Run") -> Array:
    """After the last stage in time, or NaN."""
    recorder = run.in_time[max(run.in_time)]
    rest, stands = recorder.at_rest
    return np.where(stands & run.solution.reached, rest.deflection, np.nan)


def histories(run: "Run", history: History, row: int | None) -> list[TimeHistory]:
    """Of one case, for each stage that it began."""
    moving = [
        (at, step) for at, step in zip(history.kept, history.steps, strict=True) if isinstance(step, fem.TimeStep)
    ]
    found = []
    for number, recorder in run.in_time.items():
        if recorder.head:
            tables = tables_of(recorder, {at: step.time.item() for at, step in moving if run.number(step) == number})
            if not run.solution.reached[0] and run.numbers[run.solution.ending_stage[0]] == number:
                tables["residual"] = np.array([np.nan])
            found.append(TimeHistory(number, tables, len(run.model.foundation.row_cases), row))
    return found
