"""Gathers displacements to the blocks, and scatters their forces and tangents back."""

import copy
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, any_of
from pilefe.errors import InputError
from pilefe.extension_errors import fault, is_users
from pilefe.fem.element import Element, Loads, Response, State, tangent_by_differences
from pilefe.fem.linalg.banded import Banded
from pilefe.fem.linalg.bordered import Bordered
from pilefe.fem.linalg.storage import Storage
from pilefe.fem.numbering import BORDER, Numbering, matrix_entries

if TYPE_CHECKING:
    from pilefe.fem.model import Entry, Model


def shape_error(response: Response, u: Array) -> str:
    """What is wrong with the form of a block's response, if anything."""
    if not isinstance(response, Response):
        return f"returns a {type(response).__name__}, and must return a Response"
    if np.shape(response.force) != u.shape:
        return f"gives forces of the shape {np.shape(response.force)}, and they must have u's, {u.shape}"
    square = (*u.shape[1:], u.shape[2])
    if response.tangent is not None and np.shape(response.tangent) not in ((1, *square), (len(u), *square)):
        return f"gives a tangent of the shape {np.shape(response.tangent)}, and it must be {(len(u), *square)}"
    for name, values in response.fields.items():
        if np.shape(values)[:2] != u.shape[:2] or np.shape(values)[2:] not in ((), (1,), (4,)):
            return f"gives the field {name!r} the shape {np.shape(values)}, and it must be (cases, elements, points)"
    if len(u) > 1 and _has_parts_first(response.state, u.shape[:2]):
        return "keeps a state whose first axis is not the cases: give its parts as a tuple, or stack them last"
    return ""


def _has_parts_first(state: State, shape: tuple[int, ...]) -> bool:
    """As `np.stack([a, b])` has. In a stack, one case's step would then commit another's state."""
    if isinstance(state, dict | tuple | list):
        return any(_has_parts_first(part, shape) for part in (state.values() if isinstance(state, dict) else state))
    return isinstance(state, np.ndarray) and state.shape[1:3] == shape != state.shape[:2]


class Assembler:
    """A model made ready to solve. Vectors are (cases, n), and load levels are (cases, load names).

    A supported or a dependent freedom keeps its equation, as a row and a column of the identity.
    The `model` may change later, so `given` keeps it as it is now. `built` has what staged construction adds to that.
    """

    def __init__(self, model: "Model", built: "Model | None" = None) -> None:
        self.model, self.given = model, model._copy()
        self.built = model = built or self.given
        self.blocks, self.cases = tuple(model.blocks), model.cases
        self.numbering = numbering = Numbering(model)
        self.size, self._assemblies = numbering.size, 0
        names, self.symmetric, self.concave = [entry.name for entry in model.forces + model.movements], True, True
        for block in self.blocks:
            names += block.loads
            self.symmetric, self.concave = self.symmetric and block.symmetric, self.concave and block.concave
        self.load_names = list(dict.fromkeys(names))
        self._reads = [[(name, self.load_names.index(name)) for name in block.loads] for block in self.blocks]

        self._case = np.arange(self.cases)[:, None]
        self.free = np.ones((self.cases, self.size))
        for support in model.supports:
            self.free[self._case, numbering.of(support.nodes, support.dof)] = 0
        self._alike = self.cases > 1 and bool((self.free == self.free[0]).all())
        self._gather = [self._stacked(each, self.size) for each in numbering.blocks]
        self._all_gathered = np.concatenate(self._gather, axis=None)
        self.storage = self._choose_storage()
        self._scatter: dict[tuple[int, ...], Array] = {}
        self._every_block = tuple(range(len(self.blocks)))
        if model.supports:
            diagonal = self.storage.places(*[np.arange(self.size)] * 2)
            self._supported = self._stacked(diagonal[None], self.storage.length)[self.free == 0]
        if constraints := numbering.constraints:
            if not self.free[:, constraints.dependent].all():
                raise InputError("A supported freedom depends on another node. Support the retained node.", "fix")
            rows, columns = constraints.target
            self._source = self.storage.places(*constraints.source)
            self._target = self._stacked(self.storage.places(rows, columns)[None], self.storage.length).ravel()
            self._dependent = self.storage.places(constraints.dependent, constraints.dependent)
            self._weights = constraints.weights * self.free[:, rows] * self.free[:, columns]

    def _only(self, blocks: Sequence[int]) -> "Assembler":
        """The same equations, with just these blocks in them."""
        some, numbering = copy.copy(self), copy.copy(self.numbering)
        numbering.blocks = [numbering.blocks[index] for index in blocks]
        some._reads, some._gather = [self._reads[index] for index in blocks], [self._gather[index] for index in blocks]
        some.numbering, some.blocks, some._scatter = numbering, tuple(self.blocks[index] for index in blocks), {}
        some._all_gathered, some._every_block = np.concatenate(some._gather, axis=None), tuple(range(len(blocks)))
        return some

    def _stacked(self, index: Array, stride: int, cases: int | None = None) -> Array:
        """From places within each case to places in the flattened stack, or in its first so many cases."""
        if (cases or self.cases) == 1:
            return index
        return index + stride * self._case[:cases].reshape(-1, *[1] * (index.ndim - 1))

    def _choose_storage(self) -> Storage:
        numbering = self.numbering
        if numbering.inner == self.size:
            return Banded(self.size, numbering.half_band, self.symmetric)
        if self.size - numbering.inner <= BORDER:
            return Bordered(self.size, numbering.inner, numbering.half_band, self.symmetric)
        from pilefe.fem.linalg.sparse import Sparse

        return Sparse(self.size, *numbering.pattern)

    def _places(self, blocks: tuple[int, ...], cases: int) -> Array:
        """Where the entries of some blocks' matrices go, in the first so many cases. It is worked out once."""
        if (key := (cases, *blocks)) not in self._scatter:
            length, found, numbering = self.storage.length, [], self.numbering
            for index in blocks:
                rows, columns = matrix_entries(numbering.blocks[index])
                places = self._stacked(self.storage.places(rows, columns), length, cases)
                if self.built.supports:  # their entries go to a spare bin
                    free = [self.free.take(self._stacked(each, self.size, cases)) > 0 for each in (rows, columns)]
                    places = np.where(free[0] & free[1], places, cases * length)
                found.append(places)
            self._scatter[key] = np.concatenate(found, axis=None)
        return self._scatter[key]

    def index(self, block: Element) -> int:
        """The place of a block, as it was given or as it is built."""
        for blocks in (self.blocks, self.given.blocks):
            if block in blocks:
                return blocks.index(block)
        raise InputError(f"This {type(block).__name__} is not in the model at this step.", "block")

    def gather(self, index: int, u: Array) -> Array:
        """The displacements of one block's elements."""
        return u.take(self._gather[index])

    def loads(self, index: int, levels: Array) -> Loads:
        """The load levels that one block reads."""
        return {name: levels[:, column, None, None] for name, column in self._reads[index]}

    def respond(self, u: Array, levels: Array, states: tuple[State, ...]) -> list[Response]:
        """Every block's response, with a tangent."""
        responses = []
        for index, block in enumerate(self.blocks):
            arguments = u.take(self._gather[index]), states[index], self.loads(index, levels) if block.loads else {}
            response = block.respond(*arguments)
            if not self._assemblies and is_users(block) and (problem := shape_error(response, arguments[0])):
                raise fault(block, problem)
            if response.tangent is None:
                response = response._replace(tangent=tangent_by_differences(block, *arguments))
            responses.append(response)
        self._assemblies += 1
        return responses

    def vector(self, forces: Sequence[Array]) -> Array:
        """Sum one array of element forces for each block."""
        values = np.concatenate([each.ravel() for each in forces]) if len(forces) > 1 else forces[0].ravel()
        return np.bincount(self._all_gathered, values, self.free.size).reshape(self.free.shape)

    def block_vector(self, index: int, forces: Array) -> Array:
        """Sum the element forces of one block."""
        sums = np.bincount(self._gather[index].ravel(), forces.ravel(), self.free.size)
        return sums.reshape(self.free.shape)

    def matrix(self, parts: Sequence[Array], at_supports: float = 1.0) -> Array:
        """Sum one array of element matrices for each block."""
        cases, equations = self.cases, self.numbering.blocks
        shared = self._alike and tuple(i for i, part in enumerate(parts) if len(part) == 1 == len(equations[i]))
        if shared and len(shared) < len(parts):  # what all the cases of a stack share is summed only once
            sums = self._sum(parts, tuple(i for i in self._every_block if i not in shared), cases)
            sums += self._sum(parts, shared, 1)
        else:
            sums = self._sum(parts, self._every_block, cases)
        if self.built.supports:
            sums.put(self._supported, at_supports)
        if constraints := self.numbering.constraints:
            moved = sums[:, self._source[constraints.source_of_target]] * self._weights
            sums[:, self._source] = 0
            sums[:, self._dependent] = at_supports
            np.add.at(sums.reshape(-1, copy=False), self._target, moved.ravel())  # ten times as quick when flat
        return sums

    def _sum(self, parts: Sequence[Array], blocks: tuple[int, ...], cases: int) -> Array:
        values = parts
        if self.cases > 1:
            values = [parts[i] if len(parts[i]) == cases else parts[i].repeat(cases, axis=0) for i in blocks]
        flat = np.concatenate([each.ravel() for each in values]) if len(values) > 1 else values[0].ravel()
        return np.bincount(self._places(blocks, cases), flat, cases * self.storage.length + 1)[:-1].reshape(cases, -1)

    def transfer(self, forces: Array) -> Array:
        """Forces, with those on dependent freedoms passed to the retained ones."""
        return self.numbering.constraints.transfer(forces) if self.numbering.constraints else forces

    def condense(self, forces: Array) -> Array:
        """Forces on the independent freedoms alone."""
        return self.transfer(forces) * self.free if self.built.supports else self.transfer(forces)

    def expand(self, u: Array) -> Array:
        """Displacements, with the dependent ones set from the retained ones."""
        return self.numbering.constraints.expand(u) if self.numbering.constraints else u

    def solve(self, matrices: Array, sides: Array) -> Array:
        """The displacements under condensed forces, (k, cases, n)."""
        return self.expand(self.storage.solve(matrices, sides))

    def forces(self, levels: Array) -> Array:
        """The applied forces at these load levels."""
        return self._combine(self.built.forces, levels)

    def free_forces(self, levels: Array) -> Array:
        """Those of the applied forces that no support takes."""
        return self.condense(self.forces(levels))

    def readers(self, levels: Array) -> list[int]:
        """The blocks that read any of the loads that these levels have."""
        return [index for index, reads in enumerate(self._reads) if any(any_of(levels[:, at]) for _, at in reads)]

    def movements(self, levels: Array) -> Array:
        """The movements of the supports at these load levels."""
        return self.expand(self._combine(self.built.movements, levels))

    def _combine(self, entries: list["Entry"], levels: Array) -> Array:
        vector = np.zeros(self.free.shape)
        for name, nodes, dof, values in entries:
            if any_of(levels[:, column := self.load_names.index(name)]):
                np.add.at(vector, (self._case, self.numbering.of(nodes, dof)), values * levels[:, column, None])
        return vector
