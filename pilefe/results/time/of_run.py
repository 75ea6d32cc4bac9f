"""Reads the stages in time of a run."""

from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.case.case import Problem
from pilefe.case.direction import pushes_along_x
from pilefe.case.space.pushes import pushes_along_y, torques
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
    """Whether a later stage names a horizontal load or a deflection, even one of zero."""
    later = case.stages[number:]
    return any(
        each.deflection is not None or pushes_along_x(each) or pushes_along_y(each) or torques(each) for each in later
    )


def is_loaded_alike_since(run: "Run", number: int) -> bool:
    """Whether only V has changed since a stage ended. For one case."""
    is_lateral = [not name.startswith(("V", "reversed", "shadow")) for name in run.model.assembler.load_names]
    steps = run.solution.path()
    last = max(at for at, step in enumerate(steps) if run.number(step) <= number)
    levels = np.array([step.levels[0, is_lateral] for step in steps[last:]])
    return np.allclose(levels, levels[0], rtol=1e-9, atol=1e-9)


def residual_deflections(run: "Run") -> Array:
    """After the last stage in time, or NaN."""
    recorder = run.in_time[max(run.in_time)]
    rest, stands = recorder.at_rest
    return np.where(stands & run.solution.reached, rest.signed_deflection, np.nan)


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
