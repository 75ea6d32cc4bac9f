"""The loads of a stage in time, worked out for many instants at once."""

from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.fem.dynamic.inertia import Inertia
from pilefe.fem.dynamic.stage import Signal, TimeStage


class Applied(NamedTuple):
    """At one instant, or with a first axis of instants."""

    time: Array
    levels: Array
    rates: Array  # of the levels
    ground: Array  # its acceleration along each of the stage's directions
    forces: Array  # with the inertia of the ground's acceleration, and the pull of dampers whose far ends move


class Loading:
    """`translations` are the displacements of a rigid movement along each direction in which the ground shakes."""

    def __init__(self, inertia: Inertia, stage: TimeStage, levels: Array) -> None:
        self.assembler = assembler = inertia.assembler
        self.held, self.end, cases = levels.copy(), float(np.max(stage.duration)), assembler.cases
        for name, level in stage.loads.items():
            self.held[:, self._column(name)] = level
        if not np.isfinite(self.held).all():
            raise InputError("Give finite load levels.", "stage")
        self.varying = [self._column(name) for name in stage.histories]
        self._histories = [Signal(name, series, cases) for name, series in stage.histories.items()]
        self._ground = [Signal(name, series, cases, holds=False) for name, series in stage.ground.items()]
        self.translations = np.array([self._translation(dof) for dof in stage.ground]).reshape(
            -1, cases, assembler.size
        )
        self.held[:, self.varying] = 0
        unit = np.eye(levels.shape[1])[self.varying, None].repeat(cases, axis=1)
        patterns = [*map(assembler.forces, unit), *map(inertia.drag, self.varying)]
        patterns += [-inertia.of_acceleration(each) for each in self.translations]
        self._patterns = np.array(patterns).reshape(-1, cases, assembler.size).swapaxes(0, 1)
        self._held_forces = assembler.forces(self.held)

    def at(self, times: Array, steps: Array) -> Applied:
        """Rates are the mean over one of the `steps`, so that a corner of a history has the mean of its slopes."""
        shape, before = (self.assembler.cases, len(times)), np.maximum(times - steps / 2, 0)
        after, count = np.minimum(times + steps / 2, self.end), len(self.varying)
        values = [signal(times) for signal in self._histories]
        values += [(signal(after) - signal(before)) / (after - before) for signal in self._histories]
        values += [signal(times) for signal in self._ground]
        table = np.array([np.broadcast_to(each, shape) for each in values]).reshape(-1, *shape).T
        levels = self.held[None].repeat(len(times), axis=0)
        rates = np.zeros(levels.shape)
        levels[..., self.varying], rates[..., self.varying] = table[..., :count], table[..., count : 2 * count]
        forces = (table.swapaxes(0, 1) @ self._patterns).swapaxes(0, 1) + self._held_forces
        return Applied(times, levels, rates, table[..., 2 * count :], forces)

    def still(self, levels: Array) -> Applied:
        """With these levels held, and the ground at rest."""
        ground = np.zeros((len(levels), len(self._ground)))
        return Applied(np.zeros(()), levels, np.zeros(levels.shape), ground, self.assembler.forces(levels))

    def _column(self, name: str) -> int:
        if name not in (names := self.assembler.load_names):
            raise InputError(f"The model has no load named {name!r}. {suggest(name, names)}", "stage")
        return names.index(name)

    def _translation(self, dof: str) -> Array:
        numbering = self.assembler.numbering
        moved = np.zeros(self.assembler.free.shape)
        for name, share in self.assembler.built._in_own_axes(dof).items():
            if name in numbering.names:
                equations = numbering.table[:, numbering.names.index(name)]
                moved[:, equations[equations >= 0]] = share[:, equations >= 0]
        if not moved.any():
            raise InputError(f"No element moves along {dof!r}, so the ground cannot shake that way.", "ground")
        return moved
