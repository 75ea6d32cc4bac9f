"""The status, the message and the warnings of every case of a run. A single solve and a sweep both get them here."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.formatting import percent
from pilefe.results.diagnostics import run_warnings
from pilefe.results.diagnostics.messages import REACHED, Messages
from pilefe.results.space.yielding import of_torque
from pilefe.results.strength.hinges import Hinges
from pilefe.results.time import diagnostics as of_time

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

UNTRUSTED = 0.05  # an automatic mesh that is still this uncertain has given no answer


class Diagnostics:
    """`error` gives the mesh's estimated errors when they are needed: infinity if not known, and NaN if not sought."""

    def __init__(self, run: "Run", error: Callable[[], Array]) -> None:
        self.run, self.error, self.analysis = run, error, run.model.foundation.case.analysis

    @cached_property
    def hinges(self) -> Hinges | None:
        foundation = self.run.model.foundation
        return Hinges(self.run) if foundation.yields and foundation.cases == 1 else None

    @cached_property
    def status(self) -> Array:
        """A limit needs a cause, and an automatic mesh must have settled. Else the run has failed."""
        status = np.array(self.run.solution.status, dtype="U9")
        status[self._unsettled | self._messages.unexplained] = "failed"
        return status

    def status_of(self, case: int) -> str:
        if self.run.solution.reached[case] and (self._is_fixed or self.error()[case] <= UNTRUSTED):
            return "converged"
        return str(self.status[case])

    @property
    def _is_fixed(self) -> bool:
        """Whether the case sets its own mesh or time step, whose error is then only a warning."""
        stages = self.run.model.foundation.case.stages
        return self.analysis.elements is not None or any(
            stages[at - 1].time_step is not None for at in self.run.in_time
        )

    @cached_property
    def _messages(self) -> Messages:
        return Messages(self.run, self.hinges)

    @cached_property
    def _unsettled(self) -> Array:
        if self._is_fixed:
            return np.zeros(self.run.model.foundation.cases, dtype=bool)
        ended = np.array(self.run.solution.status) != "failed"
        return np.asarray(ended & (self.error() > max(UNTRUSTED, self.analysis.tolerance)))

    def messages(self, cases: Array) -> list[str]:
        said = np.full(len(cases), REACHED, dtype=object)
        elements = self.run.model.elements
        unsettled = f"The answer still changes at {elements:,} elements. That happens near a limit load or a snap."
        if self.run.model.piles[0].mesher.modal:
            unsettled = (
                f"The answer still changes at {elements:,} elements. That happens near a limit load, and for the "
                "higher modes and frequencies in soil with hysteresis. Ask for fewer modes or lower frequencies."
            )
        if self.run.in_time:
            unsettled = f"The answer still changes at {elements:,} elements and the shortest time step tried."
        for at in np.flatnonzero(self.status[cases] != "converged"):
            said[at] = self._messages.of(case := int(cases[at]))
            if self._unsettled[case]:
                said[at] = f"{unsettled} On that mesh: {said[at]}"
        return list(said)

    def warnings(self) -> dict[int, list[str]]:
        """Ways in which the answer has left the theory, for each case that has any."""
        found: dict[int, list[str]] = defaultdict(list)
        for case, text in (
            *run_warnings.of_run(self.run),
            *(of_torque(self.run) if self.hinges else ()),
            *(of_time.warnings(self.run) if self.run.in_time else ()),
            *self._of_the_mesh(),
            *self._of_the_balance(),
            *self._of_the_history(),
        ):
            if text not in found[case]:
                found[case].append(text)
        return dict(found)

    def _of_the_mesh(self) -> Iterator[tuple[int, str]]:
        error, tolerance = self.error(), self.analysis.tolerance
        for case in np.flatnonzero((self.status != "failed") & (error > tolerance)).tolist():
            if np.isinf(error[case]) and self.run.in_time:
                yield (
                    case,
                    "Another mesh or time step ends differently from this one, so the case is close to collapse.",
                )
            elif np.isinf(error[case]):
                yield case, "Another mesh ends differently from this one. Leave analysis.elements out."
            else:
                above = f"The estimated error, {percent(error[case])}, is above the tolerance, {100 * tolerance:g} %."
                yield case, f"{above} {self.run.why_no_finer}".strip()

    def _of_the_balance(self) -> Iterator[tuple[int, str]]:
        left, sizes = self.run.final.imbalance
        if (ratio(left, sizes) <= self.analysis.tolerance).all():
            return
        balance = self.run.imbalance.max(axis=1)
        for case in np.flatnonzero((self.status != "failed") & ~(balance <= self.analysis.tolerance)).tolist():
            problem = f"The forces on the pile are out of balance by {percent(balance[case])}"
            yield case, f"{problem}, so its shear and moment are uncertain by as much. Check any element of your own."

    @property
    def _checks_forces(self) -> bool:
        """Whether the result has design checks that read the profiles. A stack has none."""
        foundation = self.run.model.foundation
        limits, of_sections = foundation.case.limits, foundation.yields and foundation.case._is_checked
        return foundation.cases == 1 and bool(of_sections or (limits and (limits.moment or limits.shear)))

    def _of_the_history(self) -> Iterator[tuple[int, str]]:
        run, keep = self.run, self.analysis.keep
        if keep == "stages" and run.forgotten:
            count = f"{len(run.kept_ends):,} of the {run.stages[-1].number:,} stages"
            yield 0, f"analysis.keep: There is room for the ends of only {count}. List the stages that you need."
        if run.forgotten and self._checks_forces:
            problem = f"The profiles of {len(run.forgotten):,} stages were not kept, so their forces are not checked."
            remedy = "List the stages that may govern" + ("." if keep == "stages" else ', or set keep = "stages".')
            yield 0, f"analysis.keep: {problem} {remedy}"
        if run.dropped and self.hinges:
            events = *self.hinges.first_yields, *self.hinges.formed
            for event in (each for each in events if each.when in run.dropped):
                problem = f"The pile yields or hinges in steps that were not kept, up to stage {event.stage}"
                yield (
                    0,
                    f"analysis.keep: {problem}, so the loads reported for "
                    'that event are those of a later step. Set keep = "steps".',
                )
