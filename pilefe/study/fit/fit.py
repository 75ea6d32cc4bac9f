"""Calibrates numbers of a case to the deflections, rotations and moments that a test measured."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult, Solvable, problem_of
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.checks.dynamics import refuse_if_in_time
from pilefe.case.group import Group
from pilefe.errors import NotReached
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.inputs import Quantity
from pilefe.study.fit.identifiability import Identifiability
from pilefe.study.fit.measurements import Measured, Noise, read_sheets
from pilefe.study.fit.observations import Observations
from pilefe.study.fit.search import search
from pilefe.study.fit.trials import Trials
from pilefe.study.keys import of_half_cycles, present_values, unit_of, vary


@dataclass(frozen=True)
class Estimate:
    """One fitted number. Its value, interval and start are in its `unit`."""

    value: float
    interval: tuple[float, float] | None  # None if the data do not determine it: a warning says why
    start: float  # the case's own value
    unit: str  # that of its key in a case file


@dataclass(frozen=True)
class FittedSeries:
    """One series of readings, and how the fitted pile matches it."""

    measured: Measured
    predicted: Array  # what the fitted pile gives for each reading, in its unit
    scatter: float  # the noise's standard deviation, given or estimated: a fraction if it is relative
    stage: Array  # for each reading, the stage of the fit's `result` that it is compared with


@dataclass(frozen=True, repr=False)
class Fit:
    """The result of a fit. `case` has the fitted values and its own loads.

    `result` is that pile under the test's loads. `scatter`, `measured` and `predicted` are those of the first of the
    `series`.
    """

    status: str  # converged or failed
    message: str  # what happened, and why
    warnings: list[str]  # what the data cannot determine, and the warnings of `result`
    parameters: dict[str, Estimate]  # by key
    confidence: float  # of the intervals, as a fraction
    scatter: float  # the noise's standard deviation: a fraction if it is relative, or else in the readings' unit
    measured: Measured  # the readings that were fitted
    predicted: Array  # what the fitted pile gives for each, in m, radians or kN m
    case: Case | Group
    result: AnyResult
    series: list[FittedSeries]  # one for each quantity of each table, place and row

    def summary(self) -> dict[str, Any]:
        """What `pilefe fit --json` prints."""
        series = [
            {
                "name": each.measured.name,
                "noise": each.measured.noise,
                "scatter": each.scatter,
                "points": len(each.predicted),
            }
            for each in self.series
        ]
        return (
            {name: getattr(self, name) for name in ("status", "message", "warnings", "confidence", "scatter")}
            | {
                "noise": self.measured.noise,
                "points": sum(len(each.predicted) for each in self.series),
                "series": series,
            }
            | {"parameters": {key: asdict(each) for key, each in self.parameters.items()}}
            | {"elements": self.result.elements, "error_estimate": self.result.error_estimate}
        )

    def __repr__(self) -> str:
        warnings = [f"Warning: {text}" for text in self.warnings]
        return "\n".join([f"<Fit {self.status}: {self.message}>", *parameter_lines(self), *warnings])


def fit(
    case: Solvable,
    keys: str | Sequence[str],
    *,
    H: Any = None,
    deflection: Any = None,
    depth: Any = None,
    moment: Any = None,
    noise: Noise = None,
    confidence: float = 0.95,
    ground_deflection: Any = None,
    rotation: Any = None,
    ground_rotation: Any = None,
    row: Any = None,
    readings: Any = None,
) -> Fit:
    """Fit the inputs that `keys` name to measured deflections, rotations and moments.

    Each reading is taken under an `H`, at a `depth`, or both. Without a depth, it is at the head or the cap. `row`
    names a group's row. `readings` is a list of further tables, as dicts. Values are in kN, m, radians and kN m, or are
    text with a unit.

    `noise` is "relative", "absolute", a size such as "2 %" or "0.1 mm", or a dict of these by quantity. The search
    starts from the case's values. If it does not converge, it raises `NotReached` with the fit so far.
    """
    case, keys = problem_of(case), [keys] if isinstance(keys, str) else keys
    refuse_if_in_time(case, "A fit")
    present_values(case, keys)
    confidence = Quantity("", at_least=0.5, below=1).argument(confidence, "confidence")
    columns = {"H": H, "depth": depth, "row": row, "deflection": deflection, "rotation": rotation, "moment": moment}
    columns |= {"ground_deflection": ground_deflection, "ground_rotation": ground_rotation}
    observed = Observations(read_sheets(readings, noise, columns))
    observed.check(case, len(keys))

    with naming_faulty_extensions():
        trials = Trials(case, keys, observed)
        x, spread, noisiness, result, failure = search(trials)
        linearised = Identifiability(trials, x, spread, noisiness, confidence)
        if not failure and not linearised.at_minimum:
            failure = "it stopped short of a minimum, at a kink or beside values that are invalid or overload the pile"
        warnings = [] if failure else [*linearised.of_parameters(), *linearised.of_misfit(result.error_estimate or 0)]
    warnings += [*observed.of_cycles(case), *of_half_cycles(case, keys)]
    values, starts = trials.values(x), trials.values(trials.start)
    series = _fitted(trials, linearised.predicted, linearised.scatters * noisiness)
    fitted = "; ".join(map(_in_words, observed.series))
    notes = dict.fromkeys(note for each in observed.series for note in each.notes)
    found = Fit(
        status="failed" if failure else "converged",
        message=f"The fit did not converge: {failure}. Try other starting values, or fewer keys."
        if failure
        else f"Fitted to {fitted}.",
        warnings=[*warnings, *notes, *observed.of_datum(result._run), *result.warnings],
        parameters={
            key: Estimate(values[key], None if failure else linearised.interval(at), starts[key], unit_of(case, key))
            for at, key in enumerate(keys)
        },
        confidence=confidence,
        scatter=series[0].scatter,
        measured=series[0].measured,
        predicted=series[0].predicted,
        case=vary(case, values),
        result=result,
        series=series,
    )
    if failure:
        raise NotReached(found.message, found)
    return found


def _in_words(series: Measured) -> str:
    readings = f"{len(series.values)} readings" if len(series.values) > 1 else "one reading"
    return f"{readings} of {series.name}, taking the noise as {series.noise}"


def _fitted(trials: Trials, predicted: Array, noise: Array) -> list[FittedSeries]:
    """`noise` is each series' over its scale."""
    observed, found = trials.observed, []
    for each, part, later, size in zip(observed.series, observed.parts, observed.later, noise.tolist(), strict=True):
        scatter = size * float(np.abs(each.values).max()) if each.noise == "absolute" else size
        found.append(FittedSeries(each, predicted[part], scatter, len(trials.case.stages) - later))
    return found


def parameter_lines(
    found: Fit, convert: Callable[[str, str], tuple[str, float]] = lambda unit, name: (unit, 1.0)
) -> list[str]:
    """Each parameter as text. From its unit and name, `convert` gives the unit to show and the factor."""
    lines = []
    for key, each in found.parameters.items():
        name = key.removesuffix(".top").removesuffix(".bottom").rpartition(".")[2]
        ends, (unit, factor) = "not determined", convert(each.unit, name)
        if each.interval:
            low, high = (factor * end for end in each.interval)
            ends = f"{100 * found.confidence:g} % interval {low:.5g} to {high:.5g}"
        lines.append(f"{key} = {factor * each.value:.5g} {unit}".rstrip() + f" ({ends})")
    return lines
