"""The load that a pile or a group carries by a named criterion, in one direction of (H, M) or in all."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from pilefe import fem
from pilefe.analysis.load_ratio import overload, split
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
from pilefe.discretise.space.pile import SpacePileModel
from pilefe.discretise.stages import HEAD, LoadStage
from pilefe.errors import InputError, NotReached
from pilefe.inputs import Quantity
from pilefe.results.space.records import SpaceHeadState
from pilefe.results.state import State

Where = Literal["ground", "head"]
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
    found = _Push(case, held, deflection, rotation, at, callback).towards(loads, case.stages[-1].steps)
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

    V is by default the case's last. The criterion is as for `capacity`: a `deflection` in m, a `rotation` in degrees,
    or else the peak. In three dimensions, it finds the capacity in evenly spaced directions of (H, Hy).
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
    push = _Push(case, [Stage(V=last_Vs(case)[0] if V is None else V)], deflection, rotation, at, callback)  # type: ignore[arg-type]
    if spatial:
        ways = np.exp(2j * np.pi * np.arange(points) / points).round(12).tolist()
        found = [push.towards({"H": way.real, "Hy": way.imag}) for way in ways]
        H, Hy = np.array([(point.H, vars(point)["Hy"]) for point in found]).T
        return PlanEnvelope(H, np.zeros(points), found[0].V, found, Hy)
    arm = case.pile.free_length + 0.6 * case.pile.embedment  # H is strongest when M cancels its moment about there
    found = [push.towards({"H": H, "M": M * arm}) for H, M in ((1, -1), (1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1))]
    while len(found) < points:  # split the longest side, in a plane where the thin envelope is about round
        corners = np.array([(point.H, point.M) for point in found])
        sides = (np.roll(corners, -1, axis=0) - corners) @ np.linalg.pinv(corners)
        longest = int(np.vecdot(sides, sides).round(9).argmax())
        between = corners[longest] + corners[(longest + 1) % len(found)]
        found.insert(longest + 1, push.towards({"H": between[0], "M": between[1]}))
    return Envelope(np.array([point.H for point in found]), np.array([point.M for point in found]), found[0].V, found)


def _are_opposed(loads: dict[str, float]) -> bool:
    """Whether a moment works against a force, so that the pile may move one way and then the other."""
    return loads.get("H", 0) * loads.get("M", 0) - loads.get("Hy", 0) * loads.get("Mx", 0) < 0


def _states_in(run: Run, stage: int) -> Iterator[State]:
    """At each step of one of the solver's stages."""
    return (State(run.model, step) for step in run.solution.path() if step.stage[0] == stage)


def _may_have_peaked(result: AnyResult, loads: dict[str, float]) -> bool:
    """Whether a push to a criterion has stopped, or ends under less than it has carried on the way."""
    states = _states_in(result._run, len(result._run.stages))
    along = [sum(state.level(name).item() * each for name, each in loads.items()) for state in states]
    return result.status != "converged" or along[-1] < max(along) - PAST_A_PEAK * abs(max(along))


class _Push:
    def __init__(
        self,
        case: Case | Group,
        held: list[Stage],
        deflection: object,
        rotation: object,
        at: Where,
        callback: Callback | None,
    ) -> None:
        if deflection is not None and rotation is not None:
            raise InputError("It is given with a rotation. Give one criterion.", "deflection")
        if at not in ("ground", "head"):
            raise InputError(f"{at!r} is not known. Use 'head' or 'ground'.", "at")
        self.case, self.held, self.at, self.watch = case, held, at, watcher(callback)
        shaft = Shaft(case.pile)
        self.name = "deflection" if deflection is not None else "rotation" if rotation is not None else "peak"
        diameters = re.fullmatch(r"(.*[\d.])\s*\*?\s*D\s*", deflection) if isinstance(deflection, str) else None
        try:
            if diameters:
                self.limit = Quantity("", above=0).read(diameters[1]) * shaft("width", shaft.top).item()
            elif rotation is not None:
                self.limit = np.radians(Quantity("deg", above=0, below=90).read(rotation))
            else:
                self.limit = np.inf if deflection is None else Quantity("m", above=0).read(deflection)
        except InputError as error:
            raise error.under(self.name) from None

    def towards(self, loads: dict[str, float], steps: int | None = None) -> Capacity:
        """Overload it on a coarse mesh, to see whether the criterion or the peak comes first."""
        pushed = Stage(**{name: OVERWHELMING * each for name, each in loads.items() if each or name == "H"})  # type: ignore[arg-type]
        foundation = foundation_of(self.case._with_other_stages([*self.held, pushed]))
        *held, last = foundation.stages()
        coarse, far = foundation.discretise([each.first() for each in foundation.meshers]), overload(foundation, loads)
        before = Run(coarse, held or [LoadStage(number=0)]).final
        if self._measure(before) >= self.limit:
            problem = f"The loads that are held already take the {foundation.noun} past this {self.name}."
            raise InputError(f"{problem} Give a larger one.", self.name)

        def up_to(factor: float, steps: int | None = None) -> LoadStage:
            levels = {name: before.level(name).item() + factor * each for name, each in loads.items()}
            return LoadStage(levels, steps=steps, number=last.number, is_probe=True)

        short, beyond, past = self._first_past(Run(coarse, [*held, up_to(far)], self.watch), far)
        if self.name != "peak" and beyond and _are_opposed(loads):  # a long step could pass a turning point
            closer = self._first_past(Run(coarse, [*held, up_to(beyond, CLOSE_STEPS)], self.watch), beyond)
            short, beyond, past = closer if closer[2] else (short, beyond, past)

        def solver(model: FoundationModel) -> Run:
            """A finer mesh is softer, and may pass the criterion under a load that was short of it."""
            nonlocal short
            for _ in range(RETREATS):
                run = pushed_on(model)
                if not (past and short and self._passes(run, len(held) + 1)):
                    break
                short *= SHORT_OF_PEAK
            return run

        def pushed_on(model: FoundationModel) -> Run:
            if past:
                final = LoadStage(drive=self._drive(model, past, loads), number=last.number, is_probe=True)
                approach = [up_to(short, steps)] if short else []
            else:
                final, approach = up_to(far), [up_to(SHORT_OF_PEAK * short, steps)] if steps and short else []
            return Run(model, [*held, *approach, final], self.watch)

        # At the criterion itself it moves a slightly different way, or another pile moves most.
        if past and (foundation.is_spatial or (self.at == "ground" and coarse.parts)):
            past = solver(coarse).final
        result = solve_adaptively(foundation, solver)
        if past and _may_have_peaked(result, loads):  # the coarse mesh is stronger, so it can miss an earlier peak
            at_criterion, past = past, None
            peak = solve_adaptively(foundation, solver)
            if peak.status == "limit" and not self._passes(peak._run, len(held) + 1):
                result = peak
            else:
                past = at_criterion
        if result.status == "failed" or 0 < result._run.solution.ending_stage[0] <= len(held):
            raise NotReached(result.message, result)
        if result.status == "converged" and not past:
            why = ": its springs or supports never give way. Give a deflection or a rotation."
            if self.name != "peak":
                why = f", and a support keeps it from reaching this {self.name} there. Choose another criterion."
            raise InputError(f"This {foundation.noun} has no peak{why}")
        head = result.head
        carried = Stage(**{name: getattr(head, name) for name in loads}, steps=steps)  # not just their ratio
        found = self.case._with_other_stages([*self.held, carried])
        vars(result).update(case=found)
        plane = head.H, head.M, head.V, self.name if result.status == "converged" else "peak", self.at, result
        return SpaceCapacity(*plane, head.Hy, head.Mx, head.T) if isinstance(head, SpaceHeadState) else Capacity(*plane)

    def _passes(self, run: Run, stage: int) -> bool:
        """Whether any step of one of the solver's stages is past the criterion."""
        return any(self._measure(state) > self.limit for state in _states_in(run, stage))

    def _first_past(self, run: Run, factor: float) -> tuple[float, float, State | None]:
        """The factors on the loads just short of the criterion and just past it, and the state there if it has one."""
        short = 0.0
        for state in _states_in(run, len(run.stages)):
            now = factor * state.step.progress[0]
            if self._measure(state) >= self.limit:
                return short, now, state
            short = now
        return short, short, None

    def _parts(self, state: State) -> Array:
        """What the criterion is on: in space, its parts in the planes x-z and y-z."""
        if self.at == "ground":
            return np.asarray(self._at_ground(state)[self._row(state)])
        values, which = state.head(), int(self.name == "rotation")
        return np.concatenate(
            [values[at] for at in ((which, which + 6) if state.model.foundation.is_spatial else [which])]
        )

    def _at_ground(self, state: State) -> Array:
        """The same for every row."""
        which = int(self.name == "rotation")
        columns = [which, which + 2] if state.model.foundation.is_spatial else [which]
        return np.asarray(state.at_ground[0][:, columns])

    def _row(self, state: State) -> int:
        """The one that is nearest to the criterion at the ground."""
        return int(np.linalg.norm(self._at_ground(state), axis=1).argmax())

    def _measure(self, state: State) -> float:
        return float(np.linalg.norm(self._parts(state)))

    def _drive(self, model: FoundationModel, past: State, by: dict[str, float]) -> fem.Drive:
        """To the criterion, on the side where the state `past` it lies."""
        way = self._parts(past) / self._measure(past)
        if model.foundation.is_spatial:
            return self._drive_in_space(model, past, way, by)
        target = way.item() * self.limit
        if self.at == "head":
            return fem.Drive(HEAD, "ry" if self.name == "rotation" else "ux", target, by)
        stack, copy = model.foundation.find(self._row(past))
        pile = model.piles[stack]
        point, (cos, sin, _) = pile.at(pile.shaft.top, pile.axial.dofs), pile.axes
        horizontal = cos * point.deflection[:, 0, 0] + (sin * point.axial[:, 0, 0] if pile.axes.battered else 0)
        weights = point.rotation[:, 0, 0] if self.name == "rotation" else horizontal
        nodes = point.nodes[copy % len(point.nodes)]
        nodes = model.parts[stack].nodes[copy, nodes] if model.parts else nodes
        return fem.Drive(nodes, point.dofs, target, by, weights[copy % len(weights)])

    def _drive_in_space(self, model: FoundationModel, past: State, way: Array, by: dict[str, float]) -> fem.Drive:
        """Along the `way` that the state `past` has moved or turned."""
        turns = self.name == "rotation"
        if self.at == "head":
            return fem.Drive(HEAD, ("ry", "rx") if turns else ("ux", "uy"), self.limit, by, way)
        stack, copy = model.foundation.find(self._row(past))
        pile = cast(SpacePileModel, model.piles[stack])
        point, turn = pile.space_at(pile.shaft.top), pile.mesher.turn
        x, y, z = ([way[1], way[0], 0] if turns else [*way, 0]) @ turn[copy % len(turn)]
        weights = np.vecmat([y, -x], point.rotation) if turns else np.vecmat([x, y], point.deflection)
        if pile.axes.battered and (pile.twists or not turns):
            weights = weights - z * (point.twist if turns else point.axial)
        nodes = point.nodes[copy % len(point.nodes)]
        nodes = model.parts[stack].nodes[copy, nodes] if model.parts else nodes
        return fem.Drive(nodes, point.dofs, self.limit, by, weights[copy % len(weights), 0, 0])
