"""What the tables, the plots and the animations of stages in time share."""

from itertools import product
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.time.histories import GroundMotion
from pilefe.io.display import Units
from pilefe.io.quantities import UNITS
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.time.history import TimeHistory
from pilefe.study.spectrum import USUAL_PERIODS, Spectrum, response_spectrum

STEPS_IN_PERIOD = 10  # an oscillator with fewer of a history's steps in its period is not shown


def unit_of(name: str, units: Units) -> tuple[str, float]:
    """Of a quantity of a history or an envelope, with the factor on its values."""
    return units.of(UNITS[name.removesuffix("_y")], name)


def rows_of(result: AnyResult) -> list[int | None]:
    """The `row` of each different pile, as a history takes it."""
    return [*range(1, len(each_pile(result)) + 1)] if isinstance(result, GroupResult) else [None]


def peak_along(result: AnyResult, name: str, history: TimeHistory | None = None) -> tuple[float, float, int | None]:
    """A quantity's largest size in one history, or in all, with its depth and its row."""
    found = []
    for each, row in product([history] if history else result.time_histories, rows_of(result)):
        envelope = each.envelope(row)
        sizes = np.abs(getattr(envelope, name)).max(axis=0)
        found.append((sizes.max().item(), envelope.depth[sizes.argmax()].item(), row))
    return max(found, key=lambda peak: peak[0])


def spectra(result: AnyResult, history: TimeHistory) -> dict[str, Spectrum]:
    """Of the head and of any shaking, by names such as "head" and "ground_y"."""
    motion, periods = result.case.stages[history.stage - 1].ground_motion, USUAL_PERIODS
    periods = periods[periods >= min(STEPS_IN_PERIOD * history.time_step, periods[-1])]
    found = {}
    for suffix, axis in (("", "x"), ("_y", "y")):
        if f"acceleration{suffix}" in history.names and len(history.time) > 1:
            found[f"head{suffix}"] = response_spectrum(history, periods=periods, axis=axis)
            if motion:
                time = np.union1d(motion.times()[motion.times() < history.time[-1]], history.time[-1:])
                applied: dict[str, Any] = {"time": time, "acceleration": motion.at(time, axis)[0]}  # as far as it ran
                found[f"ground{suffix}"] = response_spectrum(GroundMotion(**applied), periods=periods)
    return found


def history_table(history: TimeHistory, units: Units) -> dict[str, Array]:
    shown = {name: unit_of(name, units) for name in history.names}
    table = {f"{name} [{unit}]": factor * getattr(history, name) for name, (unit, factor) in shown.items()}
    unit, factor = units.of("kN m")
    return table | {f"{name}_energy [{unit}]": factor * values for name, values in vars(history.energy).items()}


def envelope_table(history: TimeHistory, row: int | None, units: Units) -> dict[str, Array]:
    envelope = history.envelope(row)
    table: dict[str, Array] = {}
    for name in envelope.names:
        (unit, factor), values = unit_of(name, units), getattr(envelope, name)
        ends = {"": values} if name == "depth" else {"least_": values[0], "greatest_": values[1]}
        table |= {f"{end}{name} [{unit}]": factor * each for end, each in ends.items()}
    return table


def spectrum_table(result: AnyResult, history: TimeHistory, units: Units) -> dict[str, Array]:
    unit, factor = units.of("m/s^2")
    table: dict[str, Array] = {}
    for name, spectrum in spectra(result, history).items():
        table |= {"period [s]": spectrum.period, f"{name}_pseudo_acceleration [{unit}]": factor * spectrum.acceleration}
    return table


def frame_times(result: AnyResult) -> dict[int, float]:
    """In s, by their places among the kept steps. Each stage in time goes on from the end of the one before."""
    places, start = {step: at for at, step in enumerate(result.kept_steps)}, 0.0
    found: dict[int, float] = {}
    for history in result.time_histories:
        times = {places[step]: start + time for step, time in history.kept_times.items() if time > 0}
        if times and not found:  # the state that it starts from
            found[min(times) - 1] = 0.0
        found |= times
        start += history.time[-1].item()
    return found
