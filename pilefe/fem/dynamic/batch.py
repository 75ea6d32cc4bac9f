"""Consecutive steps in time, which recorders read together because that is far quicker than one by one."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.dynamic.loading import Applied
from pilefe.fem.dynamic.method import ACCELERATION, DISPLACEMENT, VELOCITY
from pilefe.fem.dynamic.step import Motion, TimeStep
from pilefe.fem.element import Element, Response, State
from pilefe.fem.solution import Step

if TYPE_CHECKING:
    from pilefe.fem.dynamic.kept_steps import Peak
    from pilefe.fem.dynamic.stepper import Stepper


class Instant(NamedTuple):
    """The end of a step, as the driver has it."""

    applied: Applied
    motion: Array  # (6, cases, n), as in `method`
    moved: Array
    responses: Sequence[Response]
    viscous: dict[int, Array]
    states: tuple[State, ...]
    old_states: tuple[State, ...]


class Batch:
    """Several time steps, as a recorder receives them. Its arrays are (steps, cases, ...).

    A stage's first batch begins with t = 0. For a case that has ended, `moved` is false and the values have no meaning.
    """

    def __init__(self, instants: Sequence[Instant], stepper: "Stepper", stage: int, end: Array) -> None:
        self._instants, self._stage, self._end, self.assembler = instants, stage, end, stepper.assembler
        self._inertia, self._loading, self._linear = stepper.inertia, stepper.loading, stepper.linear
        self._forces: dict[int, Array] = {}
        self._peaks: list[Peak] = []

    def step(self, index: int) -> TimeStep:
        """One of the steps, with its whole state."""
        applied, motion, moved, _, _, states, old_states = self._instants[index]
        states, old_states = map(self._linear.all_states, (states, old_states))
        time, number, stable = np.full(len(moved), applied.time), np.full(len(moved), self._stage), np.ones_like(moved)
        u, velocity = motion[DISPLACEMENT].copy(), motion[VELOCITY].copy()
        step = Step(
            self.assembler, number, time / self._end, moved, stable, u, applied.levels.copy(), states, old_states
        )
        acceleration = self._absolute(motion[ACCELERATION].copy(), applied.ground)
        return TimeStep.of(step, Motion(time, velocity, acceleration, applied.rates.copy()))

    @cached_property
    def time(self) -> Array:
        """(steps,)"""
        return self._of_applied("time")

    @cached_property
    def moved(self) -> Array:
        return np.array([each.moved for each in self._instants])

    @cached_property
    def levels(self) -> Array:
        return self._of_applied("levels")

    @cached_property
    def rates(self) -> Array:
        """The rates of change of the load levels."""
        return self._of_applied("rates")

    @cached_property
    def u(self) -> Array:
        return self._of_motion(DISPLACEMENT)

    @cached_property
    def velocity(self) -> Array:
        return self._of_motion(VELOCITY)

    @cached_property
    def acceleration(self) -> Array:
        """The absolute acceleration, which includes that of the ground."""
        return self._absolute(self.relative_acceleration, self._of_applied("ground"))

    @cached_property
    def relative_acceleration(self) -> Array:
        return self._of_motion(ACCELERATION)

    def gather(self, block: Element, values: Array) -> Array:
        """Collect the values for a block's elements from values at all the freedoms, such as `u`."""
        places = np.arange(values[0].size).reshape(values.shape[1:])
        return values.reshape(len(values), -1).take(self.assembler.gather(self.assembler.index(block), places), axis=1)

    def force(self, block: Element) -> Array:
        """A block's nodal forces, as in its response."""
        if (index := self.assembler.index(block)) in self._forces:
            return self._forces[index]
        if not (linear := self._linear.blocks.get(index)):
            at = self._linear.others.index(index)
            force = np.array([each.responses[at].force for each in self._instants])
        elif np.any(linear.tangent):
            force = linear.force + times_each(np.asarray(linear.tangent), self.gather(block, self.u))
        else:
            force = np.broadcast_to(linear.force, (len(self._instants), *linear.force.shape))
        return self._forces.setdefault(index, force)

    def field(self, block: Element, name: str) -> Array:
        """One of the fields of a block's response."""
        at = self._linear.others.index(self.assembler.index(block))
        return np.array([each.responses[at].fields[name] for each in self._instants])

    def inertia_force(self, block: Element) -> Array | None:
        mass = self._inertia.masses[self.assembler.index(block)]
        return None if mass is None else times_each(mass, self.gather(block, self.acceleration))

    def damping_force(self, block: Element) -> Array | None:
        index, force = self.assembler.index(block), None
        if (damping := self._inertia.dampings[index]) is not None:
            force = times_each(damping, self.relative(block, self.velocity, self.rates))
        if index in self._inertia.readers:
            viscous = np.array([each.viscous[index] for each in self._instants])
            force = viscous if force is None else force + viscous
        return force

    def relative(self, block: Element, values: Array, levels: Array) -> Array:
        """A block's displacements or velocities relative to its ground.

        Give `u` and `levels`, or `velocity` and `rates`.
        """
        relative = self.gather(block, values)
        for column, origin in self._inertia.origins[self.assembler.index(block)].items():
            relative -= levels[:, :, column, None, None] * origin
        return relative

    def _of_applied(self, name: str) -> Array:
        return np.array([getattr(each.applied, name) for each in self._instants])

    def _of_motion(self, row: int) -> Array:
        return np.asarray(self._motions[:, row])

    @cached_property
    def _motions(self) -> Array:
        return np.array([each.motion for each in self._instants])

    def _absolute(self, acceleration: Array, ground: Array) -> Array:
        for axis, translation in enumerate(self._loading.translations):
            acceleration = acceleration + ground[..., axis, None] * translation
        return acceleration


def times_each(matrices: Array, vectors: Array) -> Array:
    """Matrices (cases or 1, rows, m, n) times vectors (steps, cases, rows, n), with one product for all the steps."""
    if len(matrices) == 1:
        flat = vectors.reshape(-1, *vectors.shape[2:]).swapaxes(0, 1) @ matrices[0].mT
        return np.asarray(flat.swapaxes(0, 1).reshape(*vectors.shape[:3], -1))
    return np.asarray((vectors.transpose(1, 2, 0, 3) @ matrices.mT).transpose(2, 0, 1, 3))
