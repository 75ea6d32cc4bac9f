"""Calibrates numbers of a case to a measured load-deflection curve or moment profile."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult, Solvable, problem_of
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.errors import InputError, NotReached
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.inputs import Quantity
from pilefe.study.fit.identifiability import Identifiability
from pilefe.study.fit.measurements import Measured, read_measured
from pilefe.study.fit.search import search
from pilefe.study.fit.trials import Trials
from pilefe.study.keys import vary


@dataclass(frozen=True)
class Estimate:
    """One fitted number. Its value, interval and start are in its `unit`."""

    value: float
    interval: tuple[float, float] | None  # None if the data do not determine it: a warning says why
    start: float  # the case's own value
    unit: str  # that of its key in a case file


@dataclass(frozen=True, repr=False)
class Fit:
    """`case` has the fitted values and its own loads. `result` is that pile under the test's loads."""

    status: str  # converged or failed
    message: str  # what happened, and why
    warnings: list[str]  # what the data cannot tell, and those of `result`
    parameters: dict[str, Estimate]  # by key
    confidence: float  # of the intervals, as a fraction
    scatter: float  # the noise's standard deviation: a fraction if it is relative, or else in m or kN m
    measured: Measured  # the readings that were fitted
    predicted: Array  # what the fitted pile gives for each, in m or kN m
    case: Case | Group
    result: AnyResult

    def summary(self) -> dict[str, Any]:
        """What `pilefe fit --json` prints."""
        return (
            {name: getattr(self, name) for name in ("status", "message", "warnings", "confidence", "scatter")}
            | {"noise": self.measured.noise, "points": len(self.predicted)}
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
    noise: str | None = None,
    confidence: float = 0.95,
    ground_deflection: Any = None,
) -> Fit:
    """Fit the numbers that `keys` name to the head's `deflection` at each `H`, or to the `moment` at each `depth`.

    `ground_deflection` may take the place of `deflection`.
    Readings are in kN, m and kN m, or text with a unit. The case's own values are where the search starts.
    `noise` is "relative" (the default for deflections) or "absolute" (for moments). A search that does not
    converge raises `NotReached`, with the fit so far.
    """
    case, keys = problem_of(case), [keys] if isinstance(keys, str) else keys
    if not isinstance(keys, list | tuple) or not keys or not all(isinstance(key, str) for key in keys):
        raise InputError('Give a list of one or more keys, as in ["layer.1.lateral.phi"].', "keys")
    confidence = Quantity("", at_least=0.5, below=1).argument(confidence, "confidence")
    measured = read_measured(
        noise, H=H, deflection=deflection, ground_deflection=ground_deflection, depth=depth, moment=moment
    )
    if (points := len(np.unique(measured.at))) < len(keys) + 2:
        problem = f"{points} different points are too few to fit {len(keys)} and to estimate the noise."
        raise InputError(f"{problem} Give at least {len(keys) + 2}, or fit fewer keys.", measured.against)

    with naming_faulty_extensions():
        trials = Trials(case, keys, measured)
        x, spread, result, failure = search(trials)
        linearised = Identifiability(trials, x, spread, confidence)
        if not failure and not linearised.at_minimum:
            failure = "it stopped short of a minimum, at a kink or beside values that are invalid or overload the pile"
        warnings = [] if failure else [*linearised.of_parameters(), *linearised.of_misfit(result.error_estimate or 0)]
    values, starts = trials.values(x), trials.values(trials.start)
    found = Fit(
        status="failed" if failure else "converged",
        message=f"The fit did not converge: {failure}. Try other starting values, or fewer keys."
        if failure
        else f"Fitted to {len(spread)} readings of {measured.quantity}, taking their noise as {measured.noise}.",
        warnings=[*warnings, *measured.notes, *result.warnings],
        parameters={
            key: Estimate(values[key], None if failure else linearised.interval(at), starts[key], quantity.unit)
            for at, (key, quantity) in enumerate(zip(keys, trials.quantities, strict=True))
        },
        confidence=confidence,
        scatter=linearised.scatter * (float(spread[0]) if measured.noise == "absolute" else 1),
        measured=measured,
        predicted=linearised.predicted,
        case=vary(case, values),
        result=result,
    )
    if failure:
        raise NotReached(found.message, found)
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
