"""What the result of a pile and that of a group share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy, deepcopy
from dataclasses import asdict, replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.case.case import Problem
from pilefe.case.checks import input_warnings
from pilefe.case.group import Group
from pilefe.case.shaft import Shaft
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.results import residual
from pilefe.results.diagnostics.status import Diagnostics
from pilefe.results.downdrag import downdrag
from pilefe.results.history import History
from pilefe.results.loops import Loop, loops, without_first_sway
from pilefe.results.other_loads import stages_that_change_them
from pilefe.results.records import (
    Balance,
    Check,
    Downdrag,
    EarlierMoment,
    HeadState,
    LargestMoment,
    LargestStress,
    LoadPath,
    Movement,
    Peak,
    Yielding,
)
from pilefe.results.state import State
from pilefe.results.strength.hinges import Event
from pilefe.results.time import of_run
from pilefe.results.time.history import Extremes, TimeHistory

if TYPE_CHECKING:
    from pilefe.analysis.run import Run
    from pilefe.results.strength.demands import Demand

CLEARLY_LARGER = 1.001  # times the last step's moment, so that round-off on a plateau is not reported


class BaseResult(ABC):
    """Figures are worked out when they are first asked for. Reading a saved result sets them as they were stored."""

    case: Problem
    _row: int | None = None  # for one pile of a group or a structure
    _stored_summary: dict[str, Any] | None = None
    _compared: Sequence["Run"] = ()  # on other meshes. A result that was continued keeps them, to be continued again

    def __init__(self, run: "Run", error: Callable[[], Array]) -> None:
        self._run, self._diagnostics, self._history = run, Diagnostics(run, error), History(run)
        self.case = run.model.foundation.case
        self.elements: int = run.model.elements

    @cached_property
    def status(self) -> str:
        """It is `converged`, `limit` if the load cannot be carried, or `failed` if the solver gave up."""
        return self._diagnostics.status_of(0)

    @cached_property
    def message(self) -> str:
        """What happened, and why."""
        return self._diagnostics.messages(np.array([0]))[0]

    @cached_property
    def error_estimate(self) -> float | None:
        """The mesh's relative error in deflection, moment and peak load, or None if it is not known."""
        error = float(self._diagnostics.error()[0])
        return error if np.isfinite(error) else None

    @cached_property
    def warnings(self) -> list[str]:
        """Doubtful inputs, and ways in which the answer is outside the range of the theory."""
        case = self.case if self._row is None else self._run.model.foundation.case
        return [*input_warnings.of_case(case), *self._diagnostics.warnings().get(0, ())]

    @cached_property
    def head(self) -> HeadState:
        """The movement of the head or the cap, and the loads on it."""
        return HeadState(*(each.item() for each in self._run.final.head(self._row)))

    @cached_property
    def ground(self) -> Movement:
        """The movement at ground level, or at a buried head. In a group, it is that of the row that moves furthest."""
        return Movement(*self._ground_of(self._run.final.at_ground)[0].tolist())

    def _ground_of(self, at_ground: Array) -> Array:
        """The deflection and the rotation, from tables of `State.at_ground`."""
        if self._row is None:
            return at_ground[:, int(self._run.final.furthest_row[0]), :2]
        return at_ground[:, self._row, [2, 1]]

    @cached_property
    def max_moment(self) -> LargestMoment:
        """The signed moment of largest magnitude. It may lie between nodes."""
        return LargestMoment(*self._largest_moment(self._run.final)[:2])

    def _largest_moment(self, state: State) -> tuple[float, float, int]:
        rows = self._rows
        row = int(np.abs(state.largest_moments[0, :, 0]).argmax()) if len(rows) > 1 else rows[0]
        value, depth = state.largest_moments[0, row].tolist()
        return value, depth, row

    @cached_property
    def earlier_moment(self) -> EarlierMoment | None:
        """The largest moment of the whole path if it came before the last step, and otherwise None."""
        moments = [self._largest_moment(self._history.state(step)) for step in self.kept_steps]
        sizes = np.abs([value for value, _, _ in moments])
        value, depth, row = moments[step := int(sizes.argmax())]
        larger = sizes[step] > CLEARLY_LARGER * sizes[-1] + 1e-9
        return EarlierMoment(value, depth, self.kept_steps[step], self._row_number(row)) if larger else None

    @cached_property
    def max_stress(self) -> LargestStress | None:
        """The largest bending stress of elastic piles. It is None if any section can yield, or has only an EI."""
        found = []
        for row in self._rows:
            shaft = Shaft(self._run.model.foundation.row_cases[row].pile)
            if shaft.yields or np.isnan(shaft.sections["E"]).any():
                return None
            profile, (value, at) = self._history.profile(row), self._run.final.largest_moments[0, row]
            depth, moment = np.append(at, profile.depth)[None], np.append(value, profile.moment)
            stress = (np.abs(moment) * shaft("height", depth) / 2 * shaft("E", depth) / shaft("EI", depth))[0]
            found.append(LargestStress(stress.max().item(), depth[0, stress.argmax()].item(), self._row_number(row)))
        return max(found, key=lambda stress: stress.value)

    @cached_property
    def first_yield(self) -> Yielding | None:
        """Where and when steel first yields, concrete first peaks, or a table first bends."""
        hinges = self._diagnostics.hinges
        return next(iter(self._records(hinges.first_yields)), None) if hinges else None

    @cached_property
    def hinges(self) -> list[Yielding]:
        """Each place that has reached 99 % of its ultimate moment, in the order in which they reached it."""
        return self._records(self._diagnostics.hinges.formed) if self._diagnostics.hinges else []

    def _records(self, events: list[Event]) -> list[Yielding]:
        return [event.record(self._row, self._row_number(event.row)) for event in events if event.row in self._rows]

    @cached_property
    def checks(self) -> list[Check]:
        """The checks of the case's limits, and of any yielding section's capacity. Only a converged run has any."""
        from pilefe.results.strength.utilisation import checks

        return checks(cast(Any, self))

    @cached_property
    def utilisation(self) -> float | None:
        """The greatest utilisation of the checks, or None if there are none. Above 1, a check has failed."""
        return max((check.utilisation for check in self.checks), default=None)

    @cached_property
    def _demands(self) -> list["Demand"]:
        from pilefe.results.strength.demands import demands

        return demands(cast(Any, self))

    @cached_property
    def downdrag(self) -> Downdrag | None:
        """The downdrag at the last step, or None if the soil does not settle. In a group, it is the worst pile's."""
        return downdrag(self)

    @cached_property
    def peak(self) -> Peak:
        """The point of the path with the greatest H in the direction of the push."""
        if self._row is not None:
            step = np.abs(self.path.H).argmax()
            return Peak(self.path.H[step].item(), self.path.deflection[step].item())
        return Peak(*np.ravel(self._run.peak).tolist())

    @cached_property
    def balance(self) -> Balance:
        """The unbalanced force and moment, as fractions of all the forces and moments on the pile."""
        return Balance(*self._run.imbalance[0].tolist())

    @property
    def steps(self) -> list[fem.Step]:
        """The finite-element state of each of `kept_steps`, with its `tangent()` and `residual()`."""
        return self._history.steps

    @property
    def kept_steps(self) -> list[int]:
        """The steps of `path` that have profiles: all of them, unless the history is long or `analysis.keep` is set."""
        return self._history.kept

    def _at_kept_steps(self) -> Self:
        """For output that has a frame for each step: the same result, whose path has only the kept ones."""
        if self.kept_steps[-1] + 1 == len(self.steps):
            return self
        kept = object.__new__(type(self))
        vars(kept).update(vars(self), _history=copy(self._history))
        kept._history.kept, kept._history._dropped = list(range(len(self.steps))), {}
        kept.path = type(self.path)(**{name: values[self.kept_steps] for name, values in vars(self.path).items()})
        return kept

    @cached_property
    def path(self) -> LoadPath:
        """The loads and the movements at every step."""
        entries = self._history.entries(self._row)
        stage, stable, y, turn, H, M, V, sunk = entries[:, :8].T
        ground_y, ground_turn = self._ground_of(entries[:, 8:].reshape(len(entries), -1, 3)).T
        return LoadPath(stage.astype(int), H, M, V, y, turn, ground_y, ground_turn, sunk, stable.astype(bool))

    @cached_property
    def loops(self) -> list[Loop]:
        """The closed cycles of the path, in a case that has no stage in time."""
        return self._loops()

    def _loops(self, pairs: Sequence[tuple[Array, Array]] = ()) -> list[Loop]:
        if self._run.stages[-1].number <= 2 or self._run.in_time:
            return []
        return loops(self._pushed, stages_that_change_them(self._run.model.foundation.case), pairs)

    @cached_property
    def residual_deflection(self) -> float | None:
        """The deflection of the head or the cap when H last returned through zero, or None if it never did.

        If other lateral loads were taken off later, it is the deflection then. After a stage in time, it is where the
        pile would come to rest, until the horizontal loads change.
        """
        if self.time_histories and of_run.is_loaded_alike_since(self._run, self.time_history.stage):
            return self.time_history.residual_deflection
        point = self._unloaded(residual.released_in(self._run)[0]) if self._run.stages[-1].number > 1 else None
        if point is None or self.path.stage[point.step] <= max(self._run.in_time, default=0):  # it was moving
            return None
        steps = np.full(len(self.path.stage), residual.NOT_KEPT)
        if self._row is None:  # the loads on one pile of a group cannot be set
            steps[self._history.kept] = self._history.in_solution
        return self._signed(residual.deflections(self._run, [point], [steps])[0], point.load_before)

    def _unloaded(self, released_in: int) -> residual.Unloaded | None:
        return residual.in_plane(replace(self._loaded._pushed, deflection=self._pushed.deflection), released_in)

    @property
    def _loaded(self) -> Self:
        """The result that has the stages' loads. A pile may keep a shear when those have come off its cap."""
        if self._row is None or not isinstance(self._run.model.foundation.case, Group):
            return self
        whole = type(self)(self._run, self._diagnostics.error)
        whole._history = self._history
        return whole

    def _signed(self, deflection: complex, last_push: complex) -> float:
        return float(deflection.real)

    @cached_property
    def extremes(self) -> Extremes | None:
        """The largest magnitudes in all the stages in time and all the piles, or None if no such stage was reached."""
        return of_run.first_extremes(self._run, self._row_number) if self._run.in_time else None

    @cached_property
    def time_histories(self) -> list[TimeHistory]:
        """One history for each stage in time that was reached."""
        return of_run.histories(self._run, self._history, self._row) if self._run.in_time else []

    @property
    def time_history(self) -> TimeHistory:
        """The history of the last stage in time."""
        if not self.time_histories:
            raise InputError(
                "This result has no stage in time. Give a stage a history, a ground_motion or a free_field."
            )
        return self.time_histories[-1]

    @property
    def _pushed(self) -> LoadPath:
        return without_first_sway(self.path, self._run.model.foundation.first_push()[0])

    @property
    def _rows(self) -> range:
        if self._row is None:
            return range(len(self._run.model.foundation.row_cases))
        return range(self._row, self._row + 1)

    def _row_number(self, row: int) -> int | None:
        """As the records give it: from 1, and only in a group's."""
        return None

    @abstractmethod
    def head_stiffness(self, *, secant: bool = False, step: int = -1) -> Array: ...

    def summary(self) -> dict[str, Any]:
        """The main figures as plain values: what `pilefe run --json` prints."""
        return self._summarise() if self._stored_summary is None else deepcopy(self._stored_summary)

    def _summarise(self) -> dict[str, Any]:
        names = ["status", "message", "warnings", "elements", "error_estimate"]
        if self.residual_deflection is not None or self.loops:
            names += ["residual_deflection", "loops"]
        if self.extremes:
            names += ["extremes", "time_histories"]
        if self.downdrag:
            names.append("downdrag")
        names += ["earlier_moment", "max_stress", "first_yield", "hinges"]
        if self.case._is_checked:
            names += ["utilisation", "checks"]
        return {
            name: _plain(getattr(self, name)) for name in (*names, "head", "ground", "max_moment", "peak", "balance")
        }

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result and its case to one file, which `pf.read_result` reads."""
        from pilefe.io.saved.writing import save_result

        save_result(self._whole(), path)

    def view(
        self,
        *,
        screenshot: str | PathLike[str] | None = None,
        gif: str | PathLike[str] | None = None,
        step: int = -1,
        scale: float | None = None,
        units: str = "si",
    ) -> None:
        """Open the 3D viewer at `step`. With `screenshot` or `gif`, write a .png of that step or a .gif of the path.

        Writing a file needs no screen. Movements are drawn `scale` times their true size. By default, the scale is
        chosen to make them visible.
        """
        from pilefe.io.vtk.view import view

        view(self, screenshot=screenshot, gif=gif, step=step, scale=scale, units=units)

    def _whole(self) -> "BaseResult":
        """Itself, unless it is one pile's share of something larger, which its case does not describe."""
        if self._row is not None:
            problem = "This result is of one pile within a group or a structure, which holds and loads it."
            raise InputError(f"{problem} Use the group's own result, or write this one with pf.write_results.")
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """Between processes it travels as its saved file, since its model holds functions."""
        from pilefe.io.saved.reading import from_bytes
        from pilefe.io.saved.writing import to_bytes

        return from_bytes, (to_bytes(self._whole()),)

    def _repr_html_(self) -> str:
        from pilefe.io.reports.notebook import result_html

        return result_html(cast(Any, self))

    def __repr__(self) -> str:
        H, y, M = map(significant, (self.head.H, self.head.deflection, self.max_moment.value))
        title = f"<{type(self).__name__} {self.status}: H {H} kN, deflection {y} m, moment {M} kN m>"
        return "\n".join([title, *(f"Warning: {text}" for text in self.warnings)])


def _plain(value: Any) -> Any:
    """A record's `row` is left out where there are no rows, and so are its `other_loads` where there are none."""
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, TimeHistory):
        return value._summary()
    if not hasattr(value, "__dataclass_fields__"):
        return value
    return {name: each for name, each in asdict(value).items() if name not in ("row", "other_loads") or each}
