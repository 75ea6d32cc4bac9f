"""The load that a pile carries by a named criterion, in one direction of (H, M) or in all."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pilefe import fem
from pilefe.analysis.run import Run
from pilefe.analysis.solve import Callback, case_of, settle, watcher
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.depths import propped_at, restraints
from pilefe.case.last_loads import last_Vs
from pilefe.case.loading import Stage
from pilefe.discretise.mesh import Mesher
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError, NotReached
from pilefe.fem.line import LATERAL
from pilefe.inputs import Quantity
from pilefe.results.result import Result
from pilefe.results.state import PileState

Where = Literal["ground", "head"]
_PUSHING = ("H", "M", "deflection", "control", "steps")


@dataclass(frozen=True)
class Capacity:
    """The loads on the head (kN, kN m) at the criterion, or at a peak that comes before it."""

    H: float
    M: float
    V: float
    governed_by: str  # peak, deflection or rotation
    at: str  # where a deflection or a rotation is measured: head or ground
    result: Result


@dataclass(frozen=True)
class Envelope:
    """Capacities all round the (H, M) plane, in order, in kN and kN m."""

    H: Array
    M: Array
    V: float
    points: list[Capacity]


def capacity(
    case: Case | Result,
    *,
    deflection: float | str | None = None,
    rotation: float | str | None = None,
    at: Where = "head",
    callback: Callback | None = None,
) -> Capacity:
    """Raise H and M in the ratio that the case ends with, with all other loads held, until the pile meets a criterion.

    That is a `deflection` (m, or diameters as in "0.1 D") or a `rotation` (degrees) `at` the head or the
    ground. With neither, it is the peak. The last stage's `steps` are those of the way there.
    """
    case = case_of(case)
    held, (H, M) = _split(case)
    return _Push(case, held, deflection, rotation, at, callback).towards(H, M, case.stages[-1].steps)


def envelope(
    case: Case | Result,
    *,
    V: float | str | None = None,
    points: int = 32,
    deflection: float | str | None = None,
    rotation: float | str | None = None,
    at: Where = "head",
    callback: Callback | None = None,
) -> Envelope:
    """The capacity in every direction of (H, M), under `V` (kN; left out, the case's last) and no other load.

    The criterion is as for `capacity`: a `deflection` in m, a `rotation` in degrees, or else the peak.
    """
    case = case_of(case)
    if restraints(case) and deflection is None and rotation is None:
        raise InputError("Its supports or springs never give way, so the envelope is open. Give a criterion.", "pile")
    if case.pile.head == "fixed" or propped_at(case, -case.pile.free_length):
        raise InputError(
            "A fixed or propped head swallows M or H, so it has no envelope. Ask for its capacity.", "pile.head"
        )
    if case.ground.slope and case.ground.slope.angle:
        raise InputError(
            "A slope's curve is for one direction only, so it has no envelope. Ask for a capacity.", "ground.slope"
        )
    if not 8 <= points <= 360:
        raise InputError(f"{points} cannot be used. Ask for 8 to 360.", "points")
    push = _Push(case, [Stage(V=last_Vs(case)[0] if V is None else V)], deflection, rotation, at, callback)  # type: ignore[arg-type]
    arm = case.pile.free_length + 0.6 * case.pile.embedment  # H is strongest when M cancels its moment about there
    found = [push.towards(H, M * arm) for H, M in ((1, -1), (1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1))]
    while len(found) < points:  # split the longest side, in a plane where the thin envelope is about round
        corners = np.array([(point.H, point.M) for point in found])
        sides = (np.roll(corners, -1, axis=0) - corners) @ np.linalg.pinv(corners)
        longest = int(np.vecdot(sides, sides).round(9).argmax())
        found.insert(longest + 1, push.towards(*(corners[longest] + corners[(longest + 1) % len(found)])))
    return Envelope(np.array([point.H for point in found]), np.array([point.M for point in found]), found[0].V, found)


def _split(case: Case) -> tuple[list[Stage], tuple[float, float]]:
    """The stages to hold, and the direction in which to push."""
    held, H, M, held_M = [], 0.0, 0.0, 0.0
    for stage in case.stages:
        if others := {name: value for name, value in stage if name not in _PUSHING and value is not None}:
            held.append(Stage(**others))
        H, M, held_M = H if stage.H is None else stage.H, (M or held_M) if stage.M is None else stage.M, 0.0
        if stage.deflection is not None and (stage.H is None or stage.M is None):
            H, M, held_M = np.sign(stage.deflection), 0.0, M
    if case.pile.head == "fixed" and M and not H:
        raise InputError("The fixed head takes all of M, so there is nothing to raise. Give H.", "stage")
    return held + ([Stage(M=held_M)] if held_M else []), (H, M) if H or M else (1.0, 0.0)


class _Push:
    def __init__(
        self, case: Case, held: list[Stage], deflection: object, rotation: object, at: Where, callback: Callback | None
    ) -> None:
        if deflection is not None and rotation is not None:
            raise InputError("It is given with a rotation. Give one criterion.", "deflection")
        if at not in ("ground", "head"):
            raise InputError(f"{at!r} is not known. Use 'head' or 'ground'.", "at")
        self.case, self.held, self.at, self.watch = case, held, at, watcher(callback)
        shaft = Mesher(case).shaft
        self.depth = shaft.top if at == "ground" else shaft.head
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

    def towards(self, H: float, M: float, steps: int | None = None) -> Capacity:
        """Overload the pile on a coarse mesh, to see whether the criterion or the peak comes first."""
        case = self.case.replace(stages=[*self.held, Stage(H=H, M=M)])
        mesher, length = Mesher(case), case.pile.embedment + case.pile.free_length
        far = (
            1e3 * mesher.stiffness.item() * mesher.shaft.sections["width"].max()
        )  # would move the first springs 1000 D
        far = (far or 10 * mesher.shaft.sections["EI"].max() / length**2) / np.hypot(H, M / length)
        coarse = PileModel(mesher, mesher.first())
        before = Run(coarse, coarse.stages()[:-1]).final

        def up_to(factor: float, steps: int | None = None) -> fem.Stage:
            loads = {"H": before.level("H").item() + factor * H, "M": before.level("M").item() + factor * M}
            return fem.Stage(loads, steps=steps)

        def solver(pile: PileModel, *stages: fem.Stage) -> Run:
            return Run(pile, [*pile.stages()[:-1], *stages], self.watch)

        def to_criterion(pile: PileModel) -> Run:
            point = pile.at(self.depth)
            drive = fem.Drive(point.nodes[:, 0], LATERAL, target, {"H": H, "M": M}, getattr(point, self.name)[:, 0, 0])
            return solver(pile, *[up_to(short, steps)] * bool(short), fem.Stage(drive=drive))

        if abs(self._measure(before)) >= self.limit:
            raise InputError(
                f"The loads that are held already take the pile past this {self.name}. Give a larger one.", self.name
            )
        scout, short, target = solver(coarse, up_to(far)), 0.0, 0.0
        for step in scout.solution.path():
            if step.stage[0] == len(scout.stages) and not target:
                moved = self._measure(PileState(coarse, step))
                short, target = (
                    (short, np.sign(moved) * self.limit) if abs(moved) >= self.limit else (far * step.progress[0], 0.0)
                )
        # Equal steps stop well short of the coarse mesh's peak, since the true one may be lower.
        to_peak = [up_to(0.8 * short, steps), up_to(far)] if steps and short else [up_to(far)]
        result = settle(mesher, to_criterion if target else lambda pile: solver(pile, *to_peak))
        if result.status == "failed" or 0 < result._run.solution.ending_stage[0] < len(scout.stages):
            raise NotReached(result.message, result)
        if result.status == "converged" and not target:
            raise InputError(
                "This pile has no peak: its springs or supports never give way. Give a deflection or a rotation."
                if self.name == "peak"
                else f"The pile has no peak, and is held from reaching this {self.name} there. Choose another."
            )
        head = result.head
        result.case = case.replace(stages=[*self.held, Stage(H=head.H, M=head.M, steps=steps)])  # not just their ratio
        if result.status == "limit":  # the load that it was asked for was only a way to find this
            result.message = re.sub(r"^Stage .*?, but the", "The", result.message)
        governed_by = self.name if result.status == "converged" else "peak"
        return Capacity(head.H, head.M, head.V, governed_by, self.at, result)

    def _measure(self, state: PileState) -> float:
        return float(state.movement(self.depth)[self.name == "rotation"].item())
