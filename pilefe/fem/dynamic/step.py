"""A step of a model that is moving."""

from typing import Any, NamedTuple

import numpy as np

from pilefe.arrays import Array, matvec
from pilefe.fem.element import Element, commit_where
from pilefe.fem.solution import Step


class Motion(NamedTuple):
    """What a step in time has besides its displacements. Each has the cases on its first axis."""

    time: Array  # since the stage began
    velocity: Array  # relative to ground that shakes, as the displacements are
    acceleration: Array  # absolute
    rates: Array  # of the load levels


class TimeStep(Step):
    """A step in time. Its `residual` and its reactions include inertia and damping. `stable` has no meaning here."""

    motion: Motion

    @classmethod
    def of(cls, step: Step, motion: Motion) -> "TimeStep":
        moving = cls(*step)
        moving.motion = motion
        return moving

    @property
    def time(self) -> Array:
        """The time since the stage began: (cases,)."""
        return self.motion.time

    def velocity(self, nodes: Array | int, dof: str) -> Array:
        """The velocity relative to the shaking ground. The displacement is relative too."""
        return self.motion.velocity[:, self.assembler.numbering.of(nodes, dof)]

    def acceleration(self, nodes: Array | int, dof: str) -> Array:
        """The absolute acceleration, which includes that of the ground."""
        return self.motion.acceleration[:, self.assembler.numbering.of(nodes, dof)]

    def inertia_force(self, block: Element) -> Array:
        """The nodal forces that accelerate a block's mass, shaped like its `response.force`."""
        index = self.assembler.index(block)
        mass, acceleration = self.assembler.blocks[index].mass(), self.assembler.gather(index, self.motion.acceleration)
        return np.zeros(acceleration.shape) if mass is None else matvec(mass, acceleration)

    def damping_force(self, block: Element) -> Array:
        """The nodal forces of a block's damping."""
        block = self.assembler.blocks[self.assembler.index(block)]
        velocity, matrices = self._relative_velocity(block), block.damping()
        force = np.zeros(velocity.shape) if matrices is None else matvec(matrices, velocity)
        if block.reads_velocity:
            u, state, loads = self._arguments(block)
            force = force + block.viscous(u, velocity, state, loads).force
        return force

    def residual(self) -> Array:
        forces = [self.inertia_force(block) + self.damping_force(block) for block in self.assembler.blocks]
        return super().residual() - self.assembler.transfer(self.assembler.vector(forces))

    def _relative_velocity(self, block: Element) -> Array:
        assembler = self.assembler
        velocity = assembler.gather(assembler.index(block), self.motion.velocity)
        for name, origin in block.origins().items():
            velocity = velocity - self.motion.rates[:, assembler.load_names.index(name), None, None] * origin
        return velocity

    def _replace(self, **changes: Any) -> "TimeStep":
        return TimeStep.of(Step(*self)._replace(**changes), self.motion)

    def _where(self, chosen: Array, other: Step) -> "TimeStep":
        theirs = other.motion if isinstance(other, TimeStep) else Motion(*map(np.zeros_like, self.motion))
        return TimeStep.of(Step(*self)._where(chosen, Step(*other)), commit_where(chosen, self.motion, theirs))

    def _of_part(self, step: Step, equations: Array) -> "TimeStep":
        time, velocity, acceleration, rates = self.motion
        columns = [self.assembler.load_names.index(name) for name in step.assembler.load_names]
        velocity, acceleration = (each[:, equations].reshape(step.u.shape) for each in (velocity, acceleration))
        time, rates = (each.repeat(len(equations), axis=0) for each in (time, rates[:, columns]))
        return TimeStep.of(step, Motion(time, velocity, acceleration, rates))
