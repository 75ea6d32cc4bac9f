"""The answer for a group."""

from dataclasses import asdict, fields, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from pilefe.arrays import Array
from pilefe.case.direction import way
from pilefe.case.group import Group
from pilefe.discretise.soil_springs import refuse_infinite_stiffness
from pilefe.errors import InputError
from pilefe.fem import Step
from pilefe.fem.line import PLANE
from pilefe.formatting import percent, significant
from pilefe.group import verdict
from pilefe.group.element import CAP
from pilefe.group.records import LargestInGroup, RowProfile, Share
from pilefe.group.run import GroupRun
from pilefe.group.state import GroupState
from pilefe.results.loops import Loop, loops, residual_deflection, reversals
from pilefe.results.profile import Profile
from pilefe.results.records import Balance, HeadState, LargestMoment, LoadPath, Movement, Peak
from pilefe.results.result import UNTRUSTED


class GroupResult:
    """What `solve` returns for a group, in kN, m and radians. Unless a step is named, figures are of the last one."""

    case: Group
    elements: int  # in one pile of each row, added up
    steps: list[Step]  # the solver's, one for each point of `path`
    error_estimate: float | None  # the mesh's relative error, or None if it is not known
    status: str  # converged; limit, if the group cannot carry the load; or failed, if the solver gave up
    message: str  # what happened, and why

    def __init__(self, run: GroupRun, error: float) -> None:
        self._run, self.case, self.elements = run, run.model.group, run.model.elements
        self.steps = run.steps[sum(run.number(step) == 0 for step in run.steps) - 1 :]
        self.error_estimate = error if np.isfinite(error) else None
        self.status, self.message = run.ending.status, verdict.verdict(run)
        analysis = self.case.analysis
        if self.status != "failed" and analysis.elements is None and error > max(UNTRUSTED, analysis.tolerance):
            doubt = f"The answer still changes at {self.elements:,} elements, as it does for a load at the very limit."
            self.status, self.message = "failed", f"{doubt} On that mesh: {self.message}"
        self._recent = run.final

    @cached_property
    def warnings(self) -> list[str]:
        """Suspect input, and ways in which the answer has left the theory."""
        unloads = len(self.case.stages) > 1 and len(reversals(self._pushed)) > 1
        found, tolerance = list(dict.fromkeys(verdict.warnings(self._run, unloads))), self.case.analysis.tolerance
        if self.status != "failed" and self.error_estimate is None:
            found.append("Another mesh ends differently from this one. Leave analysis.elements out.")
        elif self.status != "failed" and (error := self.error_estimate or 0) > tolerance:
            found.append(f"The estimated error, {percent(error)}, is above the tolerance, {100 * tolerance:g} %.")
        return found

    @property
    def head(self) -> HeadState:
        """The cap's movement at x = 0, and the loads on it."""
        return self._run.final.cap

    @property
    def ground(self) -> Movement:
        """At ground level, of the row that moves furthest horizontally there."""
        return Movement(*(each[self._furthest_row].item() for each in self._run.final.at_ground))

    @property
    def _furthest_row(self) -> int:
        return int(np.abs(self._run.final.at_ground[0]).argmax())

    @property
    def max_moment(self) -> LargestInGroup:
        """The signed moment of largest size in any pile (kN m), with its depth (m) and its row."""
        value, depth = self._run.final.largest_moments
        return LargestInGroup(value[at := int(np.abs(value).argmax())].item(), depth[at].item(), at + 1)

    @property
    def peak(self) -> Peak:
        """The greatest H in the direction of the push (kN), and the cap's deflection there (m)."""
        return Peak(self._run.peak.cap.H, self._run.peak.cap.deflection)

    @cached_property
    def balance(self) -> Balance:
        """The force and the moment left unbalanced, as fractions of those that act."""
        furthest = int(np.argmax([np.abs(step.u).max() for step in self.steps]))
        return Balance(*self._run.final.balance(self._state(furthest)).tolist())

    @cached_property
    def path(self) -> LoadPath:
        """Of the cap, and of the row that `ground` is for."""
        states, row = [GroupState(self._run.model, step) for step in self.steps], self._furthest_row
        caps, ground = [asdict(state.cap) for state in states], np.array([state.at_ground for state in states])
        return LoadPath(
            ground_deflection=ground[:, 0, row],
            ground_rotation=ground[:, 1, row],
            stage=np.array([self._run.number(step) for step in self.steps]),
            stable=np.array([step.stable[0] for step in self.steps]),
            **{name: np.array([cap[name] for cap in caps]) for name in caps[0]},
        )

    @cached_property
    def _pushed(self) -> LoadPath:
        """The path without the sway that V alone gives an uneven group, since to push it back is no reversal."""
        path, first = self.path, next((n for n, stage in enumerate(self.case.stages, 1) if way(stage)), np.inf)
        before = path.stage < first
        return replace(path, deflection=np.where(before, path.deflection[before][-1], path.deflection))

    @cached_property
    def loops(self) -> list[Loop]:
        """The closed cycles of the path."""
        return loops(self._pushed) if len(self.case.stages) > 2 else []

    @cached_property
    def residual_deflection(self) -> float | None:
        """Of the cap, in m, when H last came back through zero; or None if it never did."""
        return residual_deflection(self._pushed) if len(self.case.stages) > 1 else None

    def shares(self, *, step: int = -1) -> list[Share]:
        """For each row, in the order given."""
        state = self._state(step)
        columns = [*state.head_forces, state.level("V"), state.level("H"), 1 - state.level("shadow")]
        table = (np.array([*columns, *state.largest_moments]).T + 0.0).tolist()
        return [
            Share(H, V, M, N, Q, round(left, 12), LargestMoment(*largest), yielded)
            for (H, V, M, N, Q, left, *largest), yielded in zip(table, state.yielded, strict=True)
        ]

    def profile(self, row: int, *, depth: Array = None, step: int = -1) -> RowProfile:
        """Along a pile of one row, counted from 1, at any vertical depths (m) and any step of `path`."""
        if row not in range(1, len(self.case.rows) + 1):
            raise InputError(f"{row} does not exist. Give a row from 1 to {len(self.case.rows)}.", "row")
        state, cos = self._state(step).pile(row - 1), np.cos(np.radians(self.case.rows[row - 1].batter))
        head, tip, cuts = -self.case.pile.free_length, self.case.pile.embedment, cos * state.pile.mesher.cuts[0]
        hair = 1e-10 * (tip - head)
        if depth is None:  # with a point on each side of every boundary, so that jumps show
            cuts, even = cuts[(cuts > head + hair) & (cuts < tip - hair)], np.linspace(head, tip, 161)
            apart = np.abs(even[:, None] - cuts).min(axis=1, initial=np.inf) > 2 * hair
            depth = np.unique(np.r_[even[apart], cuts - hair, cuts])
        depth = np.ravel(depth).astype(float)
        if not (on_pile := (depth >= head - 1e-9) & (depth <= tip + 1e-9)).all():
            problem = f"{depth[~on_pile][0]:g} is not on the pile. Give depths from {head + 0:g} to {tip:g} m."
            raise InputError(problem, "depth")
        along = Profile(state, np.clip(depth + hair / 100, head, tip - hair / 100) / cos)
        values = {field.name: getattr(along, field.name) for field in fields(RowProfile)}
        left = 1 - state.level("shadow").item()
        if any(layer.hysteresis for layer in self.case.layers):  # then p is read from the springs, not from the curve
            return RowProfile(**values | {"depth": depth, "mobilised": np.minimum(along.mobilised / left, 1)})
        return RowProfile(**values | {"depth": depth, "soil_reaction": left * along.soil_reaction})

    def head_stiffness(self, *, step: int = -1) -> Array:
        """The tangent matrix from the cap's (deflection, settlement, rotation) to (H, V, M), in kN, m and radians."""
        state = self._state(step)
        for stack in state.stacks:
            refuse_infinite_stiffness(stack.pile, np.abs(stack.nodal) > 1e-9 * np.abs(state.step.u).max())
        assembler = state.step.assembler
        pushes = np.zeros((3, 1, assembler.size))
        pushes[[0, 1, 2], 0, [assembler.numbering.of(CAP, dof) for dof in PLANE]] = [1, -1, 1]
        flexibility = pushes[:, 0] @ assembler.storage.solve(state.step.matrix(), pushes)[:, 0].T
        if not np.isfinite(flexibility).all() or np.linalg.cond(flexibility) > 1e12:
            raise InputError("The group is a mechanism there, and has no stiffness. Ask about an earlier one.", "step")
        return np.linalg.inv(flexibility)

    def _state(self, step: int) -> GroupState:
        count = len(self.steps)
        if not -count <= step < count:
            raise InputError(f"{step} does not exist. Give a step from 0 to {count - 1}.", "step")
        if self._recent.step is not self.steps[step]:
            self._recent = GroupState(self._run.model, self.steps[step])
        return self._recent

    def summary(self) -> dict[str, Any]:
        """The main figures as plain values: what `pilefe run --json` prints."""
        try:
            stiffness = self.head_stiffness().tolist() if self.status == "converged" else None
        except InputError:
            stiffness = None
        plain = {name: getattr(self, name) for name in ("status", "message", "warnings", "elements", "error_estimate")}
        plain |= {name: asdict(getattr(self, name)) for name in ("head", "ground", "max_moment", "peak", "balance")}
        if self.residual_deflection is not None or self.loops:
            plain |= {"residual_deflection": self.residual_deflection, "loops": [asdict(loop) for loop in self.loops]}
        return plain | {"rows": [asdict(share) for share in self.shares()], "stiffness": stiffness}

    def save(self, path: object) -> NoReturn:
        """Only one pile's result can be saved and loaded again."""
        raise InputError("A group's result cannot be saved to load again. Use pf.write_results for its tables.", "row")

    def __repr__(self) -> str:
        head, moment = self.head, self.max_moment
        H, y, M = map(significant, (head.H, head.deflection, moment.value))
        figures = f"H {H} kN, deflection {y} m, moment {M} kN m"
        return "\n".join([f"<GroupResult {self.status}: {figures}>", *(f"Warning: {text}" for text in self.warnings)])
