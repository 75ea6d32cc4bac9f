"""The report's chapter on stages in time."""

from collections.abc import Iterator

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.case.space.scope import is_spatial
from pilefe.case.time.histories import GroundMotion, TimeSeries
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.in_time import peak_along, rows_of, unit_of
from pilefe.io.quantities import quantity_name
from pilefe.io.reports.blocks import Beside, Block, Calculation, Picture, Table, Words
from pilefe.results.time.history import TimeHistory

PICTURES = {
    "time-history": "Histories. The acceleration is absolute. Under shaking, deflections are relative to the ground.",
    "time-envelopes": "The least and the greatest values along the pile, over all the steps.",
    "energy": "The energy balance.",
    "spectrum": "Response spectra.",
}


def stages(calculation: Calculation) -> Iterator[Block]:
    for name, result in calculation.detailed.items():
        for history in result.time_histories:
            title, stage = f"{name and f'{name}: '}Stage {history.stage}", result.case.stages[history.stage - 1]
            yield Words(title, [_applied(series, calculation.show) for series in stage._series])
            note = "Each is the largest size at any depth and time. Shear and moment include inertia and damping."
            yield Table(f"{title}: peaks along the pile", _peaks(result, history, calculation.show), note, text={0})


def pictures(calculation: Calculation) -> Iterator[Block]:
    of = calculation.worst and f"{calculation.worst}: "
    for suffix in [
        name.removeprefix("time-history") for name in calculation.pictures if name.startswith("time-history")
    ]:
        *wide, left, right = (
            Picture(calculation.pictures[name + suffix], of + text) for name, text in PICTURES.items()
        )
        yield from wide
        yield Beside(left, right)


def _applied(series: TimeSeries, show: Units) -> tuple[str, str]:
    times = series._own_times()
    text = f"{series.name or 'Given in the case'}: {len(times):,} times, over {significant(times[-1])} s"
    if not isinstance(series, GroundMotion):
        return "Load history" if hasattr(series, "H") else "Free field", f"{text}."
    peaks = [show.figure(np.abs(series.at(series.times(), axis)).max(), "m/s^2") for axis in "xy"]
    along_y = f", and {peaks[1]} along y" if series._is_spatial else ""
    return (
        "Ground motion",
        f"{text}. It is scaled by {significant(float(series._factor()))}, to a peak of {peaks[0]}{along_y}.",
    )


def _peaks(result: AnyResult, history: TimeHistory, show: Units) -> list[list[str]]:
    (length, scale), first = show.of("m"), rows_of(result)[0]
    table = [
        ["Quantity", "Largest size", f"At depth [{length}]", "In pile" if is_spatial(result.case) else "In row or pile"]
    ]
    for name in (name for name in history.envelope(first).names if name != "depth"):
        (size, depth, row), (unit, factor) = peak_along(result, name, history), unit_of(name, show)
        label = quantity_name(name, is_spatial(result.case)).capitalize()
        table.append([label, f"{significant(factor * size)} {unit}", f"{scale * depth:z.2f}", str(row)])
    return table if first else [row[:-1] for row in table]
