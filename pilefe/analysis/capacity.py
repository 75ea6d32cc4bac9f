"""The load that a pile or a group carries by a named criterion, in one direction of (H, M) or in all."""

from dataclasses import dataclass

import numpy as np

from pilefe.analysis.criterion import Criterion, Where
from pilefe.analysis.load_ratio import first_unloading, overload, split
from pilefe.analysis.run import Run
from pilefe.analysis.solve import AnyResult, Callback, Solvable, foundation_of, problem_of, solve_adaptively, watcher
from pilefe.arrays import Array
from pilefe.case.case import Case, last_Vs
from pilefe.case.checks.dynamics import refuse_if_in_time
from pilefe.case.checks.slopes import is_for_one_direction
from pilefe.case.depths import propped_at, restraints
from pilefe.case.group import Group
from pilefe.case.loading import Stage
from pilefe.case.shaft import Shaft
from pilefe.case.space.scope import is_spatial
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.stages import LoadStage
from pilefe.errors import InputError, NotReached
from pilefe.results.space.records import SpaceHeadState
from pilefe.results.state import State

OVERWHELMING = 1e6  # times the ratio of H and M: more than any load that is held
CLOSE_STEPS = 64  # so many find the furthest movement before a turning point to about 0.1 %
PAST_A_PEAK = 1e-3  # of the load: a smaller loss is a plateau
RETREATS = 10  # the most times that the load before the criterion is lowered
SHORT_OF_PEAK = 0.8  # of the coarse mesh's peak, where equal steps stop, since the true one may be lower


@dataclass(frozen=True)
class Capacity:
    """The loads on the head in kN and kN m, when the pile meets the criterion or reaches an earlier peak."""

    H: float
    M: float
    V: float
    governed_by: str  # peak, deflection or rotation
    at: str  # where a deflection or a rotation is measured: head or ground
    result: AnyResult


@dataclass(frozen=True)
class Envelope:
    """The capacities in each direction of the (H, M) plane, in order, in kN and kN m."""

    H: Array
    M: Array
    V: float
    points: list[Capacity]


@dataclass(frozen=True)
class SpaceCapacity(Capacity):
    """A capacity in three dimensions, which also has Hy, Mx and T."""

    Hy: float
    Mx: float
    T: float


@dataclass(frozen=True)
class PlanEnvelope(Envelope):
    """The capacities in each direction of the (H, Hy) plane, with no moment and no torque."""

    Hy: Array


def capacity(
    case: Solvable,
    *,
    deflection: float | str | None = None,
    rotation: float | str | None = None,
    at: Where = "head",
    callback: Callback | None = None,
) -> Capacity:
    """Find the loads at which the pile meets a criterion.

    H and M rise in the ratio that they have at the end of the case, and all other loads stay constant. The criterion is
    a `deflection` (in m, or in diameters as in "0.1 D") or a `rotation` (in degrees), measured `at` the head or the
    ground. With neither, it is the peak load. The loading takes the `steps` of the case's last stage.

    In three dimensions, Hy, Mx and T rise too, and the criterion applies to the magnitude of the resultant.
    """
    refuse_if_in_time(case := problem_of(case), "A capacity")
    held, loads, warnings = split(case)
    criterion = Criterion(Shaft(case.pile), deflection, rotation, at)
    push = _Push(case, held, loads, criterion, callback, case.stages[-1].steps)
    found = push.capacity()
    if push.coarse.has_memory and (number := first_unloading(case)):
        problem = f"This capacity is that of a first loading. It leaves out the unloading in stage {number},"
        warnings.append(f"stage: {problem} and any gap or yield before that. To include them, add a deflection stage.")
    if warnings:
        found.result.warnings.extend(warnings)
    return found


def envelope(
    case: Solvable,
    *,
    V: float | str | None = None,
    points: int = 32,
    deflection: float | str | None = None,
    rotation: float | str | None = None,
    at: Where = "head",
    callback: Callback | None = None,
) -> Envelope:
    """Find the capacity in every direction of (H, M), with `V` in kN as the only other load.

    By default, V is the last V in the case. The criterion is as for `capacity`: a `deflection` in m, a `rotation` in
    degrees, or else the peak. In three dimensions, it finds the capacity in evenly spaced directions of (H, Hy).
    """
    spatial = is_spatial(case := problem_of(case))
    refuse_if_in_time(case, "An envelope of capacity")
    if restraints(case) > (spatial and case.pile.head != "free") and deflection is None and rotation is None:
        raise InputError(
            "The supports or springs never give way, so the envelope is open. "
            "Give a deflection or a rotation as the criterion.",
            "pile",
        )
    if (case.pile.head == "fixed" and not spatial) or propped_at(case, -case.pile.free_length):
        raise InputError(
            "A fixed or propped head passes M or H straight to its "
            "support, so it has no envelope. Ask for its capacity instead.",
            "pile.head",
        )
    if is_for_one_direction(case):
        raise InputError(
            "A slope's curve is for one direction only, so it has no envelope. Ask for a capacity.", "ground.slope"
        )
    if not 8 <= points <= 360:
        raise InputError(f"{points} cannot be used. Ask for 8 to 360.", "points")
    held = [Stage(V=last_Vs(case)[0] if V is None else V)]  # type: ignore[arg-type]
    criterion = Criterion(Shaft(case.pile), deflection, rotation, at)

    def towards(**loads: float) -> Capacity:
        return _Push(case, held, loads, criterion, callback).capacity()

    if spatial:
        ways = np.exp(2j * np.pi * np.arange(points) / points).round(12).tolist()
        found = [towards(H=way.real, Hy=way.imag) for way in ways]
        H, Hy = np.array([(point.H, vars(point)["Hy"]) for point in found]).T
        return PlanEnvelope(H, np.zeros(points), found[0].V, found, Hy)
    arm = case.pile.free_length + 0.6 * case.pile.embedment  # H is strongest when M cancels its moment about there
    found = [towards(H=H, M=M * arm) for H, M in ((1, -1), (1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1))]
    while len(found) < points:  # split the longest side, in a plane where the thin envelope is about round
        corners = np.array([(point.H, point.M) for point in found])
        sides = (np.roll(corners, -1, axis=0) - corners) @ np.linalg.pinv(corners)
        longest = int(np.vecdot(sides, sides).round(9).argmax())
        between = corners[longest] + corners[(longest + 1) % len(found)]
        found.insert(longest + 1, towards(H=between[0], M=between[1]))
    return Envelope(np.array([point.H for point in found]), np.array([point.M for point in found]), found[0].V, found)


def _are_opposed(loads: dict[str, float]) -> bool:
    """Whether a moment works against a force, so that the pile may move one way and then the other."""
    return loads.get("H", 0) * loads.get("M", 0) - loads.get("Hy", 0) * loads.get("Mx", 0) < 0


def _may_have_peaked(result: AnyResult, loads: dict[str, float]) -> bool:
    """Whether a push to a criterion has stopped, or ends under less than it has carried on the way."""
    states = result._run.states_in(len(result._run.stages))
    along = [sum(state.level(name).item() * each for name, each in loads.items()) for state in states]
    return result.status != "converged" or along[-1] < max(along) - PAST_A_PEAK * abs(max(along))


class _Push:
    """A rise of the loads in one ratio, after the stages that are `held`."""

    def __init__(
        self,
        case: Case | Group,
        held: list[Stage],
        loads: dict[str, float],
        criterion: Criterion,
        callback: Callback | None,
        steps: int | None = None,
    ) -> None:
        self.case, self.held, self.loads, self.criterion = case, held, loads, criterion
        self.watch, self.steps = watcher(callback), steps
        pushed = Stage(**{name: OVERWHELMING * each for name, each in loads.items() if each or name == "H"})  # type: ignore[arg-type]
        self.foundation = foundation = foundation_of(case._with_other_stages([*held, pushed]))
        *self.earlier, self.last = foundation.stages()
        self.coarse = foundation.discretise([each.first() for each in foundation.meshers])
        self.far = overload(foundation, loads)  # a factor on the loads, as `short` is
        self.short = 0.0  # of the criterion or the peak
        self.start = Run(self.coarse, self.earlier or [LoadStage(number=0)]).final
        if criterion.measure(self.start) >= criterion.limit:
            problem = f"The loads that are held already take the {foundation.noun} past this {criterion.name}."
            raise InputError(f"{problem} Give a larger one.", criterion.name)

    def capacity(self) -> Capacity:
        """Overload it on a coarse mesh, to see whether the criterion or the peak comes first."""
        self.short, beyond, past = self._first_past(self.far)
        if self.criterion.name != "peak" and beyond and _are_opposed(self.loads):
            short, _, closer = self._first_past(beyond, CLOSE_STEPS)  # a long step could pass a turning point
            if closer:
                self.short, past = short, closer
        result = self._at_the_criterion(past) if past else solve_adaptively(self.foundation, self._to_the_peak)
        if result.status == "failed" or 0 < result._run.solution.ending_stage[0] <= len(self.earlier):
            raise NotReached(result.message, result)
        if result.status == "converged" and not past:
            why = ": its springs or supports never give way. Give a deflection or a rotation."
            if (name := self.criterion.name) != "peak":
                why = f", and a support keeps it from reaching this {name} there. Choose another criterion."
            raise InputError(f"This {self.foundation.noun} has no peak{why}")
        return self._as_capacity(result)

    def _at_the_criterion(self, past: State) -> AnyResult:
        """Or at an earlier peak, which the coarse mesh can miss since it is stronger."""
        # At the criterion itself it moves a slightly different way, or another pile moves most.
        if self.foundation.is_spatial or (self.criterion.at == "ground" and self.coarse.parts):
            past = self._to_the_criterion(self.coarse, past).final
        result = solve_adaptively(self.foundation, lambda model: self._to_the_criterion(model, past))
        if _may_have_peaked(result, self.loads):
            peak = solve_adaptively(self.foundation, self._to_the_peak)
            if peak.status == "limit" and not self.criterion.passes(peak._run, len(self.earlier) + 1):
                return peak
        return result

    def _to_the_criterion(self, model: FoundationModel, past: State) -> Run:
        """A finer mesh is softer, and may pass the criterion under a load that was short of it."""
        drive = self.criterion.drive(model, past, self.loads)
        final = LoadStage(drive=drive, number=self.last.number, is_probe=True)
        for _ in range(RETREATS):
            approach = [self._up_to(self.short, self.steps)] if self.short else []
            run = self._run(model, *approach, final)
            if not (approach and self.criterion.passes(run, len(self.earlier) + 1)):
                break
            self.short *= SHORT_OF_PEAK
        return run

    def _to_the_peak(self, model: FoundationModel) -> Run:
        approach = [self._up_to(SHORT_OF_PEAK * self.short, self.steps)] if self.steps and self.short else []
        return self._run(model, *approach, self._up_to(self.far))

    def _first_past(self, factor: float, steps: int | None = None) -> tuple[float, float, State | None]:
        return self.criterion.first_past(self._run(self.coarse, self._up_to(factor, steps)), factor)

    def _run(self, model: FoundationModel, *stages: LoadStage) -> Run:
        return Run(model, [*self.earlier, *stages], self.watch)

    def _up_to(self, factor: float, steps: int | None = None) -> LoadStage:
        levels = {name: self.start.level(name).item() + factor * each for name, each in self.loads.items()}
        return LoadStage(levels, steps=steps, number=self.last.number, is_probe=True)

    def _as_capacity(self, result: AnyResult) -> Capacity:
        head, governed_by = result.head, self.criterion.name if result.status == "converged" else "peak"
        carried = Stage(**{name: getattr(head, name) for name in self.loads}, steps=self.steps)  # not just their ratio
        vars(result).update(case=self.case._with_other_stages([*self.held, carried]))
        plane = head.H, head.M, head.V, governed_by, self.criterion.at, result
        return SpaceCapacity(*plane, head.Hy, head.Mx, head.T) if isinstance(head, SpaceHeadState) else Capacity(*plane)
