"""The answer to a case."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, ratio
from pilefe.errors import InputError
from pilefe.case import input_warnings
from pilefe.results import diagnostics
from pilefe.case.case import Case
from pilefe.results.extremes import EarlierMoment, earlier_moment
from pilefe.results.hinges import Hinges, Yielding
from pilefe.results.loops import Loop, loops, residual_deflection, reversals
from pilefe.results.path import head_of, path_of
from pilefe.results.profile import Profile, usual_depths
from pilefe.results.records import Balance, HeadState, LargestMoment, LargestStress, LoadPath, Movement, Peak
from pilefe.analysis.run import Run
from pilefe.results.state import PileState
from pilefe.results.stiffness import head_stiffness
from pilefe.formatting import percent, significant
from pilefe.results.messages import verdict

UNTRUSTED = 0.05  # an automatic mesh that is still this uncertain has given no answer


class Result:
    """What `solve` returns, in kN, m and radians. Unless a step is named, figures are those of the last one."""

    def __init__(self, run: Run, error: Callable[[], Array]) -> None:
        self._run, self._error = run, error
        self.case: Case = run.pile.case
        self.elements: int = run.pile.mesh.elements

    @cached_property
    def _unsettled(self) -> bool:
        ended = self._run.solution.ending[0].status
        return (
            ended != "failed"
            and self.case.analysis.elements is None
            and not self._error()[0] <= max(UNTRUSTED, self.case.analysis.tolerance)
        )

    @cached_property
    def status(self) -> str:
        """converged; limit, if the pile cannot carry the load; or failed, if the solver gave up without proof."""
        return "failed" if self._unsettled else str(self._run.solution.ending[0].status)

    @cached_property
    def message(self) -> str:
        """What happened, and why."""
        if self._unsettled:
            doubt = f"The answer still changes at {self.elements:,} elements, as it does for a load at the very limit."
            return f"{doubt} On that mesh: {verdict(self._run, self._hinges)}"
        return verdict(self._run, self._hinges)

    @cached_property
    def error_estimate(self) -> float | None:
        """The mesh's relative error in deflection, moment and peak load, or None if it is not known."""
        error = float(self._error()[0])
        return error if np.isfinite(error) else None

    @cached_property
    def warnings(self) -> list[str]:
        """Suspect input, and ways in which the answer has left the theory."""
        found = [*input_warnings.of_case(self.case), *diagnostics.of_run(self._run)]
        if len(self.case.stages) > 1:
            found += diagnostics.of_unloading(self._run, swayed_back=len(reversals(self.path)) > 1)
        if self.status != "failed" and self.error_estimate is None:
            found.append("Another mesh ends differently from this one. Leave analysis.elements out.")
        elif self.status != "failed" and (error := self.error_estimate or 0) > (
            tolerance := self.case.analysis.tolerance
        ):
            found.append(
                f"The estimated error, {percent(error)}, is above the tolerance, {100 * tolerance:g} %."
            )
        return found

    @property
    def head(self) -> HeadState:
        """The head's movement and loads."""
        return head_of(self._run.final)

    @cached_property
    def ground(self) -> Movement:
        """At ground level, or at the head if that is buried."""
        return Movement(*(value.item() for value in self._run.final.movement(self._run.pile.shaft.top)))

    @cached_property
    def max_moment(self) -> LargestMoment:
        """The signed moment of largest size, found between nodes too."""
        return LargestMoment(*(value.item() for value in self._run.final.statics.largest_moment()))

    @cached_property
    def earlier_moment(self) -> EarlierMoment | None:
        """The largest moment of the whole path, if that came before the last step; or else None."""
        return earlier_moment(self)

    @cached_property
    def max_stress(self) -> LargestStress | None:
        """The largest bending stress of an elastic pile. None if it yields, or if any of it has only an EI."""
        shaft = self._run.pile.shaft
        if shaft.yields or np.isnan(shaft.sections["E"]).any():
            return None
        depth = np.append(self.max_moment.depth, self._depths)[None]
        moment = np.append(self.max_moment.value, self.profile.moment)
        stress = (np.abs(moment) * shaft("height", depth) / 2 * shaft("E", depth) / shaft("EI", depth))[0]
        return LargestStress(stress.max().item(), depth[0, stress.argmax()].item())

    @property
    def first_yield(self) -> Yielding | None:
        """Where and when steel first yields, concrete first peaks, or a table first bends."""
        return self._hinges.first_yield if self._hinges else None

    @property
    def hinges(self) -> list[Yielding]:
        """Each place that has reached 99 % of its ultimate moment, in the order that they did."""
        return self._hinges.formed if self._hinges else []

    @cached_property
    def _hinges(self) -> Hinges | None:
        return Hinges(self._run) if self._run.pile.shaft.yields else None

    @cached_property
    def peak(self) -> Peak:
        """The point of the path with the greatest H."""
        index, H = self._run.peak
        return Peak(H.item(), self._run.solution.at(index).displacement(0, "ux").item())

    @cached_property
    def balance(self) -> Balance:
        """How nearly the forces on the whole pile cancel."""
        statics, furthest = self._run.final.statics, int(np.argmax([np.abs(step.u).max() for step in self.steps]))
        scales = np.maximum(statics.scales(), self._state(furthest).statics.scales())  # it may since have been unloaded
        return Balance(*ratio(np.array(statics.left_over()), scales).ravel().tolist())

    @cached_property
    def steps(self) -> list[fem.Step]:
        """The finite-element state of every step, with its `tangent()` and `residual()`."""
        steps = self._run.solution.path()
        return steps[sum(step.stage[0] <= self._run.offset for step in steps) - 1 :]

    @cached_property
    def path(self) -> LoadPath:
        """The head's loads and movements at every step."""
        return path_of(self._run, self.steps)

    @cached_property
    def loops(self) -> list[Loop]:
        """The closed cycles of the path."""
        return loops(self.path) if len(self.case.stages) > 2 else []

    @cached_property
    def residual_deflection(self) -> float | None:
        """Of the head, when H last came back through zero; or None if it never did."""
        return residual_deflection(self.path) if len(self.case.stages) > 1 else None

    @cached_property
    def profile(self) -> Profile:
        """Values along the pile, at 120 or more depths."""
        return Profile(self._run.final, self._depths)

    def profile_at(self, depth: Array = None, *, step: int = -1) -> Profile:
        """The profile at any depths (m) and any step of `path`. At a jump, the value is that just below."""
        if depth is None:
            return Profile(self._state(step), self._depths)
        depth, (head, tip) = np.ravel(depth).astype(float), self._depths[[0, -1]]
        if not (on_pile := (depth >= head - 1e-9) & (depth <= tip + 1e-9)).all():
            raise InputError(
                f"{depth[~on_pile][0]:g} is not on the pile. Give depths from {head:g} to {tip:g} m.", "depth"
            )
        return Profile(self._state(step), depth.clip(head, tip))

    def head_stiffness(self, *, secant: bool = False, step: int = -1) -> Array:
        """The 2 × 2 matrix from the head's (deflection, rotation) in m and radians to (H, M) in kN and kN m.

        It leaves out what holds the head itself. The tangent is that for going on as the step did.
        """
        return head_stiffness(self._state(step), secant)

    def _state(self, step: int) -> PileState:
        count = len(self.steps)
        if not -count <= step < count:
            raise InputError(f"{step} does not exist. Give a step from 0 to {count - 1}.", "step")
        return self._run.final if step % count == count - 1 else PileState(self._run.pile, self.steps[step])

    @cached_property
    def _depths(self) -> Array:
        return usual_depths(self._run.pile)

    def summary(self) -> dict[str, Any]:
        """The main figures as plain values: what `pilefe run --json` prints."""
        plain = {name: getattr(self, name) for name in ("status", "message", "warnings", "elements", "error_estimate")}
        if self.residual_deflection is not None or self.loops:
            plain |= {"residual_deflection": self.residual_deflection, "loops": [asdict(loop) for loop in self.loops]}
        optional = ("earlier_moment", "max_stress", "first_yield")
        plain |= {name: (each := getattr(self, name)) and asdict(each) for name in optional}
        plain["hinges"] = [asdict(hinge) for hinge in self.hinges]
        return plain | {
            name: asdict(getattr(self, name)) for name in ("head", "ground", "max_moment", "peak", "balance")
        }

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result and its case to one file, which `pf.read_result` reads."""
        from pilefe.io.saved import save_result

        save_result(self, path)

    def view(
        self,
        *,
        screenshot: str | PathLike[str] | None = None,
        gif: str | PathLike[str] | None = None,
        step: int = -1,
        scale: float | None = None,
        units: str = "si",
    ) -> None:
        """Open PyVista at `step`, or else write a .png of that step and a .gif of the path, which needs no screen.

        Movements are drawn `scale` times their size. Left out, it is chosen so that they show.
        """
        from pilefe.io.vtk.view import view

        view(self, screenshot=screenshot, gif=gif, step=step, scale=scale, units=units)

    def __reduce__(self) -> tuple[Any, ...]:
        """Between processes it travels as its saved file, since its model holds functions."""
        from pilefe.io.saved import from_bytes, to_bytes

        return from_bytes, (to_bytes(self),)

    def _repr_html_(self) -> str:
        from pilefe.io.reports.notebook import result_html

        return result_html(self)

    def __repr__(self) -> str:
        head, moment = self.head, self.max_moment
        figures = f"H {significant(head.H)} kN, deflection {significant(head.deflection)} m, moment {significant(moment.value)} kN m"
        return "\n".join([f"<Result {self.status}: {figures}>", *(f"Warning: {text}" for text in self.warnings)])
