"""Staged construction: going on from a step after blocks, supports or loads have been added, or blocks removed."""

from collections.abc import Mapping

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.extension_errors import fault, is_users
from pilefe.fem.assembler import Assembler, shape_error
from pilefe.fem.element import Element, Loads, Response, State
from pilefe.fem.model import Entry, Model
from pilefe.fem.model_checks import check_line_loads
from pilefe.fem.numbering import Numbering
from pilefe.fem.solution import Step

# Load patterns: the forces that the next stage takes off, and the movements at which new supports stay.
RELEASED, HELD = "(released)", "(held)"


class Installed(Element):
    """A block that was added when its nodes had already moved by `origin`."""

    def __init__(self, block: Element, origin: Array) -> None:
        self.installed, self._origin = block, origin
        self.nodes, self.dofs, self.loads, self.grounded = block.nodes, block.dofs, block.loads, block.grounded
        self.symmetric, self.concave, self.has_gaps = block.symmetric, block.concave, block.has_gaps
        self.is_beam, self.reads_velocity = block.is_beam, block.reads_velocity

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        return self.installed.respond(u - self._origin, state, loads)

    def is_elastic(self, state: State) -> Array | bool:
        return self.installed.is_elastic(state)

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array | None:
        return self.installed.load_rate(u - self._origin, state, loads, dloads)

    def secant(self, u: Array, state: State, loads: Loads) -> Array | None:
        return self.installed.secant(u - self._origin, state, loads)

    def _stiffness_correction(self, u: Array, state: State, loads: Loads, secant: bool) -> Array | None:
        return self.installed._stiffness_correction(u - self._origin, state, loads, secant)

    def mass(self) -> Array | None:
        return self.installed.mass()

    def damping(self) -> Array | None:
        return self.installed.damping()

    def viscous(self, u: Array, velocity: Array, state: State, loads: Loads) -> Response:
        return self.installed.viscous(u - self._origin, velocity, state, loads)

    def origins(self) -> Mapping[str, Array]:
        return self.installed.origins()

    def stress_stiffness(self, u: Array, du: Array, dloads: Loads) -> Array | None:
        return self.installed.stress_stiffness(u - self._origin, du, dloads)


def has_changed(assembler: Assembler) -> bool:
    """Whether the model is no longer the one that was assembled."""
    now, then = assembler.model, assembler.given
    return now.blocks != then.blocks or _counts(now) != _counts(then)


def _counts(model: Model) -> list[int]:
    return list(map(len, (model.coordinates[0], model.supports, model.forces, model.movements, model.constraints)))


def carried_over(step: Step, stage: int) -> Step:
    """The same equilibrium in the model as it now is, at the start of a stage.

    Nodal forces stand in for the blocks that have gone, and against any that a new block has at rest.
    """
    old, model = step.assembler, step.assembler.model
    _check(step)
    built, numbering = model._copy(), Numbering(model)
    u, earlier = renumbered(step.u, old.numbering, numbering), old.given.blocks
    built.blocks = [
        old.blocks[old.index(block)] if block in earlier else Installed(block, u[np.arange(len(u))[:, None, None], at])
        for block, at in zip(model.blocks, numbering.blocks, strict=True)
    ]
    held = [entry for entry in old.built.movements if entry.name == HELD]
    built.supports = _existing(model.supports, len(old.given.supports), numbering)
    built.movements = _existing(held + model.movements, len(held + old.given.movements), numbering)
    built.forces = _existing(model.forces, len(old.given.forces), numbering)
    _check_loads_remain(step, built)
    unbalanced = Assembler(model, built)
    states = tuple(step.states[old.index(block)] if block in earlier else None for block in model.blocks)
    before = tuple(step._arguments(block)[1] if block in earlier else None for block in model.blocks)
    begun, progress, moved = np.full(len(u), stage), np.zeros(len(u)), np.ones(len(u), dtype=bool)
    now = Step(unbalanced, begun, progress, moved, step.stable, u, _levels(step, unbalanced), before)
    for block in model.blocks:
        if block not in earlier:
            _check_free_of_stress(now, block)
    lacking = -now.residual() * unbalanced.free
    built = built._copy()
    built.forces += _entries(RELEASED, lacking, np.ones(u.shape, dtype=bool), numbering)
    if model.supports:
        newly_held = (unbalanced.free == 0) & (renumbered(old.free, old.numbering, numbering) == 1)
        built.movements += _entries(HELD, u * newly_held, newly_held, numbering)
    assembler = Assembler(model, built)
    return now._replace(assembler=assembler, levels=_levels(step, assembler), states=states, old_states=before)


def _check(step: Step) -> None:
    model, then = step.assembler.model, step.assembler.given
    if model.coordinates.shape != then.coordinates.shape or len(model.constraints) != len(then.constraints):
        raise InputError("Nodes, parts and constraints cannot be added between stages. Add them before the first.")
    check_line_loads(model, model._line_loads[len(then._line_loads) :])
    if np.less(_counts(model), _counts(then)).any():
        raise InputError("Supports and loads cannot be removed between stages. Use a spring, or a level of 0.")
    for entry in model.forces[len(then.forces) :] + model.movements[len(then.movements) :]:
        if entry.name in step.assembler.load_names and step.level(entry.name).any():
            raise InputError(f"The load {entry.name!r} is acting, so nothing can be added to it. Use a new name.")


def _check_loads_remain(step: Step, built: Model) -> None:
    def loaded(model: Model, name: str) -> int:
        entries = [each for each in model.forces if each.name == name]
        return sum(int(np.count_nonzero(each.values * np.ones(each.nodes.shape))) for each in entries)

    for name in {entry.name for entry in step.assembler.built.forces} - {RELEASED}:
        if step.level(name).any() and loaded(built, name) < loaded(step.assembler.built, name):
            raise InputError(f"The load {name!r} acts on a node that only a removed block held. Take it off first.")


def _check_free_of_stress(step: Step, block: Element) -> None:
    u, state, loads = step._as_given(block)[1]
    response = block.respond(u, state, loads)
    if is_users(block) and (problem := shape_error(response, u)):
        raise fault(block, problem)
    unloaded = block.respond(u, state, {name: np.zeros(level.shape) for name, level in loads.items()})
    if not np.array_equal(response.force, unloaded.force):
        problem = f"The new {type(block).__name__} would not be free of stress, since it reads loads that are acting."
        raise InputError(f"{problem} Let it read new ones.")


def renumbered(vectors: Array, old: Numbering, new: Numbering) -> Array:
    """In the new numbering. A freedom that is new is zero."""
    moved = np.zeros((len(vectors), new.size))
    for dof in set(old.names) & set(new.names):
        before, after = old.table[:, old.names.index(dof)], new.table[:, new.names.index(dof)]
        both = (before >= 0) & (after >= 0)
        moved[:, after[both]] = vectors[:, before[both]]
    return moved


def _levels(step: Step, assembler: Assembler) -> Array:
    known = dict(zip(step.assembler.load_names, step.levels.T, strict=True)) | {RELEASED: 1.0, HELD: 1.0}
    levels = np.zeros((len(step.u), len(assembler.load_names)))
    for column, name in enumerate(assembler.load_names):
        levels[:, column] = known.get(name, 0.0)
    return levels


def _existing(entries: list[Entry], earlier: int, numbering: Numbering) -> list[Entry]:
    """Each of the `earlier` supports or loads goes with the last block that gave its node the freedom."""
    found = []
    for name, nodes, dof, values in entries[:earlier]:
        if dof in numbering.names and (kept := (numbering.table[nodes, numbering.names.index(dof)] >= 0).all(0)).any():
            values = np.broadcast_to(values, np.broadcast_shapes(values.shape, nodes.shape))
            found.append(Entry(name, nodes[:, kept], dof, values[:, kept]))
    return found + entries[earlier:]


def _entries(name: str, vectors: Array, wanted: Array, numbering: Numbering) -> list[Entry]:
    entries = []
    for dof, equations in zip(numbering.names, numbering.table.T, strict=True):
        nodes = np.flatnonzero((equations >= 0) & wanted[:, equations].any(axis=0))
        if nodes.size:
            entries.append(Entry(name, nodes[None], dof, vectors[:, equations[nodes]]))
    return entries
