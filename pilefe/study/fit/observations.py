"""All the readings of a test as one vector, and the same readings from a solved case."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import accumulate, pairwise

import numpy as np

from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case import limits
from pilefe.case.case import Case
from pilefe.case.group import Group, pile_count
from pilefe.case.loading import Stage
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.results.history import ON_PILE
from pilefe.results.space.profile import SpaceProfileValues
from pilefe.results.space.records import SpaceHeadState
from pilefe.results.state import State
from pilefe.study.fit.measurements import DATUM, IN_SPACE, UNITS, Measured, Sheet, noise_scale
from pilefe.study.keys import is_half_cycle

_AT_THE_HEAD = [each.name for each in fields(SpaceHeadState)]  # in the order of `State.head`
OFF_DATUM = 2e-3  # of the largest reading: less than this at the datum does not bias a fit
_IN_A_RATIO = "M", "Hy", "Mx", "T"  # to the measured H, as the case's last stage has them


class Observations:
    """`loads` are the test's, in order. `parts` says where each of the `series` is among all the `values`.

    For each series, `later` counts the loads that came after each reading.
    """

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.series = [each for sheet in sheets for each in sheet.series]
        self.values = np.concatenate([each.values for each in self.series])
        ends = accumulate((len(each.values) for each in self.series), initial=0)
        self.parts = [slice(*pair) for pair in pairwise(ends)]
        self.sizes = self.by_reading([np.abs(each.values).max() for each in self.series])
        self.loads, self.later = _one_history(sheets)

    def by_reading(self, by_series: Array | Sequence[float]) -> Array:
        return np.repeat(by_series, [len(each.values) for each in self.series])

    def noise_scale(self, expected: Array) -> Array:
        pairs = zip(self.series, self.parts, strict=True)
        return np.concatenate([noise_scale(each, expected[part]) for each, part in pairs])

    @property
    def given_noise(self) -> Array:
        """Each series' standard deviation over its `noise_scale`, or NaN if it is to be estimated."""
        sizes = [np.abs(each.values).max() if each.noise == "absolute" else 1 for each in self.series]
        deviations: Array = np.array([each.deviation or np.nan for each in self.series])
        return np.asarray(deviations / sizes)

    def check(self, case: Case | Group, keys: int) -> None:
        rows = (pile_count(case) if is_spatial(case) else len(case.rows)) if isinstance(case, Group) else 0
        for each in self.series:
            if each.quantity in IN_SPACE and not is_spatial(case):
                raise InputError("The case lies in one plane. Give it loads along y, or leave this out.", each.quantity)
            if each.row and each.row > rows:
                remedy = f"Give a row from 1 to {rows}." if rows else "The case is one pile, so leave it out."
                raise InputError(f"{each.row} does not exist. {remedy}", "row")
            if rows and each.depth is not None and not each.row:
                raise InputError(f"The readings of {each.name} belong to one pile. Give its row.", "row")
        counts = list(map(_different_points, self.series))
        if sum(counts) < keys + 2:
            problem = f"{sum(counts)} different points are too few to fit {keys} and to check the fit."
            raise InputError(f"{problem} Give at least {keys + 2}, or fit fewer keys.", self.series[0].against)
        for each, count in zip(self.series, counts, strict=True):
            if count < keys + 2 and not each.deviation:
                problem = f"The {count} different points of {each.name} are too few to estimate their noise."
                raise InputError(f"{problem} Give at least {keys + 2}, or give the size of the noise.", each.quantity)

    def as_tested(self, case: Case | Group) -> Case | Group:
        """The test's loads replace the last stage, if that pushes the head."""
        if not len(self.loads):
            return case
        stages, ratios = list(case.stages), {}
        if stages and _is_replaced(stages[-1]):
            last, key = stages.pop(), f"stage.{len(case.stages)}"
            for name in sorted(Stage.model_fields.keys() - {"H", *_IN_A_RATIO, "deflection", "control", "steps"}):
                if getattr(last, name) is not None:
                    raise InputError(
                        "The measured H replace this stage. Move this load to an earlier stage.", f"{key}.{name}"
                    )
            for name in (name for name in _IN_A_RATIO if getattr(last, name) is not None):
                if getattr(last, name) and not last.H:
                    problem = f"With measured H, {name} must keep a fixed ratio to H."
                    raise InputError(f"{problem} Give H too, or move {name} earlier.", f"{key}.{name}")
                ratios[name] = getattr(last, name) / (last.H or 1)
        if len(self.loads) > (most := limits.FITTED_STAGES - len(stages)):
            raise InputError(f"{len(self.loads):,} points are too many. Give at most {most:,}.", "H")
        loads = [Stage(H=H, **{name: each * H for name, each in ratios.items()}) for H in self.loads]
        return case._with_other_stages([*stages, *loads])

    def of_cycles(self, case: Case | Group) -> Iterator[str]:
        """Warns if the stage that the test replaces is the last of several half cycles."""
        if len(self.loads) and case.stages and _is_replaced(case.stages[-1]) and is_half_cycle(case, len(case.stages)):
            yield (
                f"stage.{len(case.stages)}: The measured H replace only this last half cycle, so the test follows the "
                "earlier ones. If the cycles are the test itself, give one stage with H in their place."
            )

    def read(self, run: Run) -> Array:
        """What the same instruments would read on a solved case."""
        found, last = np.empty(len(self.values)), run.stages[-1].number
        for series, part, later in zip(self.series, self.parts, self.later, strict=True):
            for count in np.unique(later).tolist():
                found[part][later == count] = _read(series, later == count, run.end_of(last - count), run.final)
        return found

    def of_datum(self, run: Run) -> Iterator[str]:
        """Warns of instruments that were set to zero after earlier stages had moved the pile."""
        for series in (each for each in self.series if DATUM in each.notes):
            before = run.end_of(run.stages[-1].number - len(self.loads))
            moved = np.abs(_read(series, np.ones(len(series.values), dtype=bool), before, run.final)).max()
            if moved > OFF_DATUM * np.abs(series.values).max():
                yield (
                    f"The readings of {series.name} start from zero, but the earlier stages already give "
                    f"{significant(moved)} {UNITS[series.quantity].replace('*', ' ')}. Readings are taken as totals, "
                    "so the fit is biased. Add the value at the datum to each reading."
                )


def _is_replaced(last: Stage) -> bool:
    return last.H is not None or last.deflection is not None


def _different_points(series: Measured) -> int:
    return len(np.unique(np.column_stack([each for each in (series.H, series.depth) if each is not None]), axis=0))


def _one_history(sheets: Sequence[Sheet]) -> tuple[Array, list[Array]]:
    histories = [sheet.loads for sheet in sheets if sheet.loads is not None]
    if not histories:
        return np.empty(0), [np.zeros(len(each.values), dtype=int) for sheet in sheets for each in sheet.series]
    if len(histories) < len(sheets):
        raise InputError("Some readings have an H and others have none. Give each the H that it was read under.", "H")
    every = np.unique(np.concatenate(histories))
    if every.min() * every.max() >= 0 and all((np.diff(np.abs(each)) > 0).all() for each in histories):
        loads = every[np.abs(every).argsort()]
    else:
        loads = max(histories, key=len)
    later = [
        len(loads) - 1 - _places(history, loads)[read_at]
        for sheet, history in zip(sheets, histories, strict=True)
        for read_at in sheet.read_at
    ]
    is_datum = loads[0] == 0 and all((each < len(loads) - 1).all() for each in later)
    return loads[1:] if is_datum else loads, later


def _places(some: Array, loads: Array) -> Array:
    """Where some loads are among all. To be sure of that, it must not matter from which end they are sought."""

    def from_start(some: Array, loads: Array) -> list[int]:
        rest = iter(enumerate(loads.tolist()))
        return [next((at for at, load in rest if load == wanted), -1) for wanted in some.tolist()]

    first = np.array(from_start(some, loads))
    last = len(loads) - 1 - np.array(from_start(some[::-1], loads[::-1]))[::-1]
    if (first < 0).any() or (first != last).any():
        problem = "The test unloads, and the tables do not show in which order their loads came."
        raise InputError(f"{problem} Put all the readings in one table, in the order of the test.", "H")
    return first


def _read(series: Measured, chosen: Array, state: State, final: State) -> Array:
    row, which = None if series.row is None else series.row - 1, int(series.quantity.endswith("rotation"))
    if series.quantity.startswith("ground"):
        own = [4, 5] if state.model.foundation.is_spatial else [2, 1]
        both = state.at_ground[0, final.furthest_row[0], :2] if row is None else state.at_ground[0, row, own]
        return np.asarray(both[which])
    if series.depth is None:
        return state.head(row)[_AT_THE_HEAD.index(series.quantity)]
    stack, copy = state.model.foundation.find(row or 0)
    pile, depth = state.piles[stack], series.depth[chosen]
    shaft, copies = pile.pile.shaft, len(pile.nodal)
    head, tip = (np.broadcast_to(end, (copies, 1))[copy, 0] for end in (shaft.head, shaft.tip))
    if (off := (depth < head - ON_PILE) | (depth > tip + ON_PILE)).any():
        raise InputError(f"{depth[off][0]:g} is not on the pile. Give depths from {head:g} to {tip:g} m.", "depth")
    at = np.clip(depth, shaft.head, shaft.tip)
    if series.quantity in IN_SPACE:
        return np.asarray(getattr(SpaceProfileValues(pile, at), series.quantity)[copy])
    return np.asarray((pile.forces.moment.at(at) if series.quantity == "moment" else pile.movement(at)[which])[copy])
