"""The figures in which a spatial result differs from a plane one."""

from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.case.space.layout import positions
from pilefe.results.base import BaseResult
from pilefe.results.group_result import GroupResult
from pilefe.results.loops import Loop, without_first_sway
from pilefe.results.records import LargestMoment, LargestStress, LoadPath, Peak
from pilefe.results.residual import Unloaded, where_unloaded
from pilefe.results.result import Result
from pilefe.results.space.profile import SpaceProfile
from pilefe.results.space.records import Passive, PileShare, SpaceHeadState, SpaceLoadPath, SpaceMovement, horizontal
from pilefe.results.space.state import SpaceState
from pilefe.results.stiffness import in_space


class _InSpace(BaseResult):
    @cached_property
    def head(self) -> SpaceHeadState:
        """The six movements of the head or the cap, and the six loads on it."""
        return SpaceHeadState(*(each.item() + 0.0 for each in self._run.final.head(self._row)))

    @cached_property
    def ground(self) -> SpaceMovement:
        """The movement at ground level, or at a buried head. In a group, it is that of the pile that moves furthest."""
        return SpaceMovement(*self._ground_of(self._run.final.at_ground)[0].tolist())

    def _ground_of(self, at_ground: Array) -> Array:
        if self._row is None:
            return at_ground[:, int(self._run.final.furthest_row[0]), :4]
        return at_ground[:, self._row, 4:]

    @cached_property
    def max_stress(self) -> LargestStress | None:
        """The largest bending stress of elastic piles, at a corner unless the section is round."""
        found = []
        for row in self._rows:
            pile = self._run.model.foundation.row_cases[row].pile
            shafts = Shaft(pile), Shaft(pile, along_y=True)
            if shafts[0].yields or np.isnan(shafts[0].sections["E"]).any():
                return None
            profiles: Any = (
                self._history.profile(row, self._run.final.largest_moments[0, row, 1]),
                self._history.profile(row),
            )
            depth, *moments = (np.concatenate([getattr(each, name) for each in profiles]) for name in _MOMENTS)
            at = depth[None]
            x, y = (
                abs(M) * s("height", at) / 2 * s("E", at) / s("EI", at) for M, s in zip(moments, shafts, strict=True)
            )
            stress = np.where(shafts[0]("round", at) > 0.5, np.hypot(x, y), x + y)[0]
            found.append(LargestStress(stress.max().item(), depth[stress.argmax()].item(), self._row_number(row)))
        return max(found, key=lambda stress: stress.value)

    @cached_property
    def path(self) -> SpaceLoadPath:
        """The loads and the movements at every step."""
        entries = self._history.entries(self._row)
        stage, stable, x, ry, H, M, V, sunk, y, rx, twist, Hy, Mx, T = entries[:, :14].T
        ground = self._ground_of(entries[:, 14:].reshape(len(entries), -1, 8)).T
        plane = stage.astype(int), H, M, V, x, ry, ground[0], ground[1], sunk, stable.astype(bool)
        return SpaceLoadPath(*plane, Hy, Mx, T, y, rx, twist, ground[2], ground[3])

    @cached_property
    def peak(self) -> Peak:
        """The point of the path with the greatest horizontal load."""
        if self._row is None:
            return Peak(*np.ravel(self._run.peak).tolist())
        H, deflection = horizontal(self.path)
        return Peak(H.max().item(), deflection[H.argmax()].item())

    @cached_property
    def loops(self) -> list[Loop]:
        """The closed cycles of the path, with the work of all the loads but V."""
        return self._loops([(getattr(self.path, load), getattr(self.path, moved)) for load, moved in _WORK])

    def _unloaded(self, released_in: int) -> Unloaded | None:
        path, deflection = self._loaded.path, self.path.deflection + 1j * self.path.deflection_y
        H, M = path.H + 1j * path.Hy, path.M - 1j * path.Mx
        return where_unloaded(replace(path, H=H, M=M, deflection=deflection), released_in)

    def _signed(self, deflection: complex, last_push: complex) -> float:
        """The size of the resultant, with the sign of its part along the last push."""
        way = last_push / abs(last_push)
        way *= np.sign(way.real if abs(way.real) > 1e-6 else way.imag)
        return float(np.copysign(abs(deflection), (deflection / way).real))

    @property
    def _pushed(self) -> LoadPath:
        """The path along the line in plan on which the head moves most."""
        path = self.path
        x, y = np.linalg.eigh(np.cov(path.deflection, path.deflection_y, bias=True))[1][:, -1]
        x, y = np.array([x, y]) * np.sign(x if abs(x) > 1e-6 else y)
        along = replace(path, H=x * path.H + y * path.Hy, M=x * path.M - y * path.Mx)
        along = replace(along, deflection=x * path.deflection + y * path.deflection_y)
        return without_first_sway(along, self._run.model.foundation.first_push()[0])

    def _summarise(self) -> dict[str, Any]:
        summary: dict[str, Any] = renamed(super()._summarise(), "row", "pile")
        return summary


class SpaceResult(_InSpace, Result):
    """The result of one pile in three dimensions. `max_moment` and `peak` are the sizes of resultants."""


class SpaceGroupResult(_InSpace, GroupResult):
    """The result of a group in three dimensions. `max_moment` and `peak` are the sizes of resultants.

    Every pile moves in its own way, so wherever this names or takes a row, the number is that of a pile.
    """

    @cached_property
    def piles(self) -> list[PileShare]:
        """What each pile carries, in the order given."""
        return self.shares()

    def shares(self, *, step: int = -1) -> list[PileShare]:  # type: ignore[override]
        """What each pile carries at any step."""
        found = []
        for at, figures in zip(positions(self.case), self._history.shares(step).tolist(), strict=True):
            H, V, M, N, Q, p, largest, depth, yielded, Hy, Mx, T, moment, torque = figures
            plane = H, V, M, N, Q, round(p, 12), LargestMoment(largest, depth), None if np.isnan(yielded) else yielded
            found.append(PileShare(*plane, Hy, Mx, T, 0.0 if at.head == "pinned" else moment, torque, at.x, at.y))
        return found

    @cached_property
    def passive(self) -> Passive | None:
        """The loads that the soil on a buried cap's faces carries, or None if the group has no `cap`."""
        if not self.case.cap or not isinstance(state := self._run.final, SpaceState):
            return None
        H, Hy, _, Mx, M, T = (state.on_faces[0] + 0.0).tolist()
        return Passive(H, Hy, Mx, M, T)

    def profile(self, row: int, *, depth: ArrayLike | None = None, step: int = -1) -> SpaceProfile:  # type: ignore[override]
        """The profile of one pile, counted from 1, at any vertical depths (m) and any step of `path`."""
        return cast(SpaceProfile, self._history.profile(self._index(row), depth, step))

    def head_stiffness(self, *, secant: bool = False, step: int = -1) -> Array:
        """From (deflection, deflection_y, settlement, rotation_x, rotation, twist) to (H, Hy, V, Mx, M, T)."""
        state = self._history.for_stiffness(step, secant)
        return np.asarray(in_space(state.step, secant, state.model.head_spring)[0])

    def _carried(self) -> dict[str, Any]:
        passive = {"passive": asdict(self.passive)} if self.passive else {}
        return {"piles": list(map(asdict, self.piles))} | passive


_MOMENTS = "depth", "moment", "moment_x"
_WORK = ("H", "deflection"), ("Hy", "deflection_y"), ("M", "rotation"), ("Mx", "rotation_x"), ("T", "twist")


def renamed(value: Any, old: str, new: str) -> Any:
    """A summary with a key renamed throughout. That of a spatial result says "pile" where its records have `row`."""
    if isinstance(value, dict):
        return {new if name == old else name: renamed(each, old, new) for name, each in value.items()}
    return [renamed(each, old, new) for each in value] if isinstance(value, list) else value
