"""Reads the stages in time of a run."""

from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, pick
from pilefe.case.case import Problem
from pilefe.case.space.pushes import is_pushed
from pilefe.results.history import History
from pilefe.results.time.history import Extremes, TimeHistory, tables_of

if TYPE_CHECKING:
    from pilefe.analysis.run import Run


def extremes(run: "Run") -> dict[str, Array]:
    """The fields of `Extremes` over all the stages, for each case. They are NaN for one that reached none of them."""
    tables, cases = [], run.model.foundation.cases
    for number, recorder in run.in_time.items():
        if recorder.deflection.step and recorder.moment.step:
            moment, depth, row = recorder.largest_moment
            times = recorder.deflection.step.time, recorder.moment.step.time
            figures = np.broadcast_arrays(
                recorder.deflection.value, recorder.acceleration, np.abs(moment), *times, depth, number, row
            )
            tables.append(np.where(recorder.deflection.value >= 0, figures, -np.inf))
    table = np.array(tables or [np.full((8, cases), -np.inf)]).transpose(1, 2, 0)
    stages = table[[0, 1, 2, 0, 2, 2, 2, 2]].argmax(axis=2)
    found = [pick(values, stage) for values, stage in zip(table, stages, strict=True)]
    names = [field.name for field in fields(Extremes)]
    return {name: np.where(np.isfinite(values), values, np.nan) for name, values in zip(names, found, strict=True)}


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
