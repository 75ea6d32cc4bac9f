"""The balance of energy in a stage in time."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.dynamic.batch import Batch, times_each
from pilefe.fem.solution import Solution

KINDS = "input", "kinetic", "strain", "damped", "hysteretic"
SINGULAR = 1e-10  # of an element's stiffest mode: a softer one is a rigid movement


class EnergyRecorder:
    """A recorder for a `TimeStage`. Each of its `energies` is (steps, cases), counted from the start of the stage.

    Work is summed by the trapezoidal rule. If the ground shakes, it is the work of the relative movement. The strain
    energy of a block with a state is the energy that it would release by unloading at its initial stiffness. The rest
    of its work is hysteretic. If the input exceeds the sum of the others, the difference is numerical damping.
    """

    def __init__(self) -> None:
        self._tables: list[Array] = []
        self._before: dict[str, tuple[Array, Array]] = {}
        self._totals: dict[str, Array] = {}
        self._flexibilities: dict[int, Array] = {}

    @property
    def energies(self) -> dict[str, Array]:
        """input, kinetic, strain, damped and hysteretic."""
        return dict(zip(KINDS, np.concatenate(self._tables, axis=1), strict=True))

    def __call__(self, batch: Batch) -> None:
        assembler, inertia = batch.assembler, batch._inertia
        if not self._tables:
            self._flexibilities = _flexibilities(batch)
        supplied, kinetic, strain, damped, hysteretic = table = np.zeros((len(KINDS), *batch.moved.shape))
        ground = batch.acceleration - batch.relative_acceleration
        for index, block in enumerate(assembler.blocks):
            force, u = batch.force(block), batch.gather(block, batch.u)
            relative = batch.relative(block, batch.u, batch.levels) if inertia.origins[index] else u
            work, resisting = self._work(f"work {index}", force, relative), force
            if index in self._flexibilities:
                stored = _product(force, times_each(self._flexibilities[index], force)) / 2
                stored -= self._totals.setdefault(f"stored {index}", stored[0].copy())
                hysteretic += work - stored
                work = stored
            strain += work
            if (damping := batch.damping_force(block)) is not None:
                damped += self._work(f"damped {index}", damping, relative)
                resisting = resisting + damping
            if inertia.origins[index]:
                supplied += self._work(f"ground {index}", resisting, relative - u)
            if (mass := inertia.masses[index]) is not None:
                velocity = batch.gather(block, batch.velocity)
                kinetic += _product(velocity, times_each(mass, velocity)) / 2
                supplied -= self._work(f"shaken {index}", times_each(mass, batch.gather(block, ground)), u)
                resisting = resisting + times_each(mass, batch.gather(block, batch.acceleration))
            if assembler.built.movements:  # their reactions are what all the blocks put on the supports
                moved = batch.gather(block, assembler.expand(batch.u * (1 - assembler.free)))
                supplied += self._work(f"supports {index}", resisting, moved)
        free = batch.u - assembler.expand(batch.u * (1 - assembler.free)) if assembler.built.movements else batch.u
        supplied += self._work("loads", _applied(batch), free)
        self._tables.append(table)

    def _work(self, name: str, force: Array, movement: Array) -> Array:
        """Of these forces, up to each step."""
        first_force, first_movement = self._before.get(name, (force[:1], movement[:1]))
        self._before[name] = force[-1:].copy(), movement[-1:].copy()
        twice = force + np.concatenate([first_force, force[:-1]])
        work = (_product(twice, np.diff(movement, axis=0, prepend=first_movement)) / 2).cumsum(axis=0)
        work += self._totals.get(name, 0.0)
        self._totals[name] = work[-1].copy()
        return np.asarray(work)


def _product(a: Array, b: Array) -> Array:
    return np.asarray(np.vecdot(a.reshape(*a.shape[:2], -1), b.reshape(*b.shape[:2], -1)))


def _applied(batch: Batch) -> Array:
    assembler = batch.assembler
    acting = np.flatnonzero(batch.levels.any(axis=(0, 1)))
    units = np.eye(batch.levels.shape[2])[acting, None].repeat(assembler.cases, axis=1)
    patterns = np.array([assembler.forces(unit) for unit in units]).reshape(-1, *assembler.free.shape)
    return np.asarray(np.einsum("sck,kcn->scn", batch.levels[..., acting], patterns))


def _flexibilities(batch: Batch) -> dict[int, Array]:
    """Of the elements that have a state, as they are unloaded. Beams keep their axial loads."""
    assembler, start, found = batch.assembler, batch.step(0), {}
    rest = Solution(assembler).final
    tangents = {False: rest.matrices(), True: rest._replace(levels=start.levels).matrices()}
    for index, block in enumerate(assembler.blocks):
        if start.states[index] is not None:
            tangent = tangents[not block.grounded][index]
            size = np.sqrt(np.abs(np.diagonal(tangent, axis1=-2, axis2=-1)))
            scale = 1 / np.where(size > 0, size, np.inf)
            scale = scale[..., None] * scale[..., None, :]
            found[index] = scale * np.linalg.pinv(scale * tangent, rcond=SINGULAR)
    return found
