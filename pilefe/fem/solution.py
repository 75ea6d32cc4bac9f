"""The steps of a solved model, and how each case ended."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, all_of
from pilefe.errors import InputError
from pilefe.fem.assembler import Assembler
from pilefe.fem.element import Element, Loads, Response, State, commit_where
from pilefe.fem.members import ALONG, Members, SectionForces
from pilefe.fem.space_members import SpaceMembers, SpaceSectionForces
from pilefe.fem.stage import Stage


class Ending(StrEnum):
    """How a case's path ended. Each value completes the sentence "Stage n ..."."""

    REACHED = "reached its target"
    PEAK = "peaks below its target"
    PLATEAU = "levels off below its target"
    UNSTABLE = "loses stability below its target"
    TURNED_BACK = "turns back for good before its target"
    COLLAPSED = "ends in a collapse"
    STUCK = "found no equilibrium beyond its last step"
    TOO_LONG = "ran out of steps"
    LEFT_BEHIND = "was left behind by the rest of its stack"
    INTERRUPTED = "was interrupted"

    @property
    def status(self) -> str:
        """converged, limit or failed."""
        if self is Ending.REACHED:
            return "converged"
        return "failed" if self in (Ending.STUCK, Ending.TOO_LONG, Ending.LEFT_BEHIND, Ending.INTERRUPTED) else "limit"


class Step(NamedTuple):
    """One state of equilibrium of every case. A case that did not move in this step repeats its last state."""

    assembler: Assembler
    stage: Array  # counted from 1, and 0 before any loading
    progress: Array  # how much of the stage is complete, from 0 to 1
    moved: Array
    stable: Array  # whether it is stable under constant loads
    u: Array
    levels: Array
    states: tuple[State, ...]
    old_states: tuple[State, ...] | None = None  # the blocks' states at the start of the step

    def displacement(self, nodes: Array | int, dof: str) -> Array:
        """(cases,) for one node, and (cases, k) for a list."""
        return self.u[:, self.assembler.numbering.of(nodes, dof)]

    def level(self, name: str) -> Array:
        """The level of one load: (cases,)."""
        return self.levels[:, self.assembler.load_names.index(name)]

    def response(self, block: Element) -> Response:
        """One block's forces and output fields. A beam's include the fixed-end forces of the loads along it."""
        response = self._respond(block)
        if block.is_beam and (placed := getattr(block, "_placed", None)):  # its loads are in the part's own model
            part, own = placed
            force = part._joined(part.step(self).response(own).force, counted=True)
            return response._replace(force=force)
        if block.is_beam and self.assembler.built._line_loads:
            members = SpaceMembers if self.assembler.built.is_spatial else Members
            return response._replace(force=response.force + members(self, block).fixed_end_forces())
        return response

    def section_forces(self, block: Element, along: ArrayLike = ALONG) -> SectionForces | SpaceSectionForces:
        """The axial force, the shear and the moment in a block of beams, at fractions `along` each member.

        They are in equilibrium with the loads and the springs between its nodes. In space they are those of both
        bending planes, with the torque.
        """
        if self.assembler.built.is_spatial:
            return SpaceMembers(self, block).in_space(along)
        return Members(self, block).section_forces(along)

    def _respond(self, block: Element) -> Response:
        return self.assembler.blocks[self.assembler.index(block)].respond(*self._arguments(block))

    def _as_given(self, block: Element) -> tuple[Element, tuple[Array, State, Loads]]:
        """The user's own block and its arguments. One that was added between stages counts its u from there."""
        index, (u, state, loads) = self.assembler.index(block), self._arguments(block)
        origin = getattr(self.assembler.blocks[index], "_origin", 0.0)
        return self.assembler.given.blocks[index], (u - origin, state, loads)

    def _arguments(self, block: Element) -> tuple[Array, State, Loads]:
        """A block's displacements, old state and loads, as the solver balanced them.

        With its new state, a law that is updated explicitly would give the forces of a further step.
        """
        assembler, index = self.assembler, self.assembler.index(block)
        state = (self.old_states or self.states)[index]
        return assembler.gather(index, self.u), state, assembler.loads(index, self.levels)

    def residual(self) -> Array:
        """The applied minus the internal forces, (cases, n). They are nearly zero, except at supports."""
        forces = [self._respond(block).force for block in self.assembler.blocks]
        return self.assembler.transfer(self.assembler.forces(self.levels) - self.assembler.vector(forces))

    def reaction(self, nodes: Array | int, dof: str) -> Array:
        """The force that a support puts on the structure."""
        return -(self.residual() * (1 - self.assembler.free))[:, self.assembler.numbering.of(nodes, dof)]

    def matrices(self, secant: bool = False) -> list[Array]:
        """Each block's tangent matrices for continued loading, or its secant matrices if asked for and defined."""
        # With its new state, whatever has yielded sits on the kink between loading and unloading.
        assembler, states = self.assembler, self.old_states or self.states
        found = [np.asarray(response.tangent) for response in assembler.respond(self.u, self.levels, states)]
        if not secant:
            return found
        secants = [block.secant(*self._arguments(block)) for block in assembler.blocks]
        return [tangent if own is None else own for tangent, own in zip(found, secants, strict=True)]

    def _stiffnesses(self, secant: bool = False) -> list[Array]:
        """Those matrices as answers. The solver needs the exact slopes of its equations, which may be noisy."""
        more = [block._stiffness_correction(*self._arguments(block), secant) for block in self.assembler.blocks]
        return [own if each is None else own + each for own, each in zip(self.matrices(secant), more, strict=True)]

    def matrix(self, secant: bool = False) -> Array:
        """The stiffness of every case, as the assembler stores it."""
        return self.assembler.matrix(self.matrices(secant))

    def tangent(self, case: int = 0) -> Any:
        """The tangent stiffness as a SciPy array. The row of a supported freedom is that of the identity matrix."""
        return self.assembler.storage.sparse(self.matrix()[case])

    def _where(self, chosen: Array, other: "Step") -> "Step":
        """This step in the chosen cases, and the other in the rest."""
        if other.assembler is not self.assembler:
            raise InputError("The model was changed between these steps. Read each case from its own `path`.")
        if type(other) is not Step:  # it is moving, and keeps that
            return other._where(~chosen, self)
        return Step(self.assembler, *commit_where(chosen, self[1:], other[1:]))

    def _of_part(self, step: "Step", equations: Array) -> "Step":
        """A part's share of this step, with all that a subclass adds. `equations` are those of each copy."""
        return step


class Solution:
    """The solved steps of a model. The first of `steps` is unloaded.

    The solver finds a limit by stepping past it. So each case ends at its `last` step, and not always at the end of
    `steps`.
    """

    def __init__(self, assembler: Assembler) -> None:
        cases = assembler.cases
        zero, yes = np.zeros(cases, dtype=np.intp), ~np.zeros(cases, dtype=bool)
        u, levels = np.zeros((cases, assembler.size)), np.zeros((cases, len(assembler.load_names)))
        self.assembler, self.stages = assembler, 0
        self.steps = [Step(assembler, zero, np.zeros(cases), yes, yes, u, levels, (None,) * len(assembler.blocks))]
        # Arrays over the cases. They are replaced and never changed, so a copy of a solution can grow alone.
        self._stages: tuple[Stage, ...] = ()
        self.last, self.reached, self.ending_stage = zero, yes, zero
        self._furthest_before, self._greatest_levels = u, levels  # sizes, at the ends of the earlier stages
        self._jumps: dict[int, Array] = {}  # the cases that have jumped across a snap-back, by stage
        self._linearised: tuple[Step, Any] | None = None  # a stage's last step, with the equations that it balanced
        self.ending = np.array([Ending.REACHED], dtype=object).repeat(cases)

    def _begin(self, stage: Stage) -> None:
        self.stages, self._stages = self.stages + 1, (*self._stages, stage)
        if self.stages > 1:
            self._furthest_before = self._furthest
            self._greatest_levels = np.maximum(self._greatest_levels, np.abs(self.final.levels))

    def _record(self, step: Step, before: Step) -> Step:
        """Add a step. The cases that it has not `moved` stay as they were `before`."""
        moved = step.moved
        if not all_of(moved):
            step = step._where(moved, before)._replace(moved=moved)
        self.last = self.last.copy()
        self.last[moved] = len(self.steps)
        self.steps.append(step)
        return step

    def _end(self, cases: Array, ending: Ending) -> None:
        """Note that some cases stop in this stage, short of its target."""
        self.ending = np.where(cases, np.array(ending, dtype=object), self.ending)
        self.ending_stage, self.reached = np.where(cases, self.stages, self.ending_stage), self.reached & ~cases

    def _go_back(self, cases: Array, to: Array) -> None:
        """Some cases that have stopped are to jump from an earlier step of this stage. Their later ones are dropped."""
        self.last = np.where(cases, to, self.last)
        steps = enumerate(self.steps[: self.last.max() + 1])
        self.steps = [step._replace(moved=step.moved & ~(cases & (at > to))) for at, step in steps]
        self.ending = np.where(cases, np.array(Ending.REACHED, dtype=object), self.ending)
        self.ending_stage, self.reached = np.where(cases, 0, self.ending_stage), self.reached | cases
        self._jumps = self._jumps | {self.stages: cases | self._jumps.get(self.stages, False)}

    @property
    def status(self) -> list[str]:
        """For each case: converged, limit or failed."""
        statuses = {ending: ending.status for ending in set(self.ending)}
        return [statuses[ending] for ending in self.ending]

    @property
    def final(self) -> Step:
        """The final state of each case: its answer, its limit state, or its last converged state."""
        return self.steps[self.last[0]] if len(self.last) == 1 else self.at(self.last)

    @property
    def _furthest(self) -> Array:
        """The greatest size of each displacement at the end of any stage."""
        return np.maximum(self._furthest_before, np.abs(self.final.u))

    def at(self, index: Array) -> Step:
        """One step that takes each case from a different step of the solution."""
        first, *others = sorted(set(index.tolist()))  # the unloaded step, which has no states, gives way
        step: Step = self.steps[first]
        for other in others:
            step = self.steps[other]._where(index == other, step)
        return step

    def path(self, case: int = 0) -> list[Step]:
        """The steps of one case, from unloaded to its last."""
        return [step for step in self.steps[: self.last[case] + 1] if step.moved[case]]

    def plot(self, *, step: int = -1, case: int = 0, axes: Any = None) -> list[Any]:
        """Draw a step of `path(case)` on four Matplotlib axes: its shape, axial force, shear and moment.

        A spatial model takes six, with the moment in its second plane and the torque.
        """
        from pilefe.io.figures.solution import plot_solution

        return plot_solution(self, step, case, axes)

    def view(
        self,
        *,
        screenshot: str | os.PathLike[str] | None = None,
        gif: str | os.PathLike[str] | None = None,
        step: int = -1,
        scale: float | None = None,
        case: int = 0,
    ) -> None:
        """Open the 3D viewer at a step of `path(case)`. The other arguments are those of `Result.view`."""
        from pilefe.io.vtk.view import view_solution

        view_solution(self, screenshot=screenshot, gif=gif, step=step, scale=scale, case=case)

    def write(self, folder: str | os.PathLike[str], *, case: int = 0) -> None:
        """Write every step as CSV tables and as a ParaView series, and a plot of the last."""
        from pilefe.io.writers.solution import write_solution

        write_solution(self, Path(folder), case)
