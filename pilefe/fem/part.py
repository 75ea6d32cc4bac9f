"""A model as a part of another. Its copies are evaluated together, on the axis of cases."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.extension_errors import fault, is_users
from pilefe.fem.assembler import Assembler, shape_error
from pilefe.fem.element import Element, Loads, Response, State
from pilefe.fem.solution import Step

if TYPE_CHECKING:
    from pilefe.fem.model import Model


class Part:
    """What `Model.place` returns. `nodes[copy, node]` is the number that a node of the part has in the whole."""

    def __init__(self, model: "Model", nodes: Array, counts: Array) -> None:
        self.nodes, self._model, self._counts, self._copies = nodes, model, counts, len(nodes)
        self._counted = bool((counts != 1).any())
        self._blocks = [_PlacedBlock(block, self) for block in model.blocks]

    def step(self, whole: Step) -> Step:
        """The part's share of a step, in its own axes.

        It has one case for each copy in each case of the whole model.
        """
        assembler, of_whole = self._assembler, whole.assembler
        own, numbering = assembler.numbering, of_whole.numbering
        table = numbering.table[:, [numbering.names.index(name) for name in own.names]]
        equations = np.empty((self._copies, own.size), dtype=np.intp)
        equations[:, own.table[own.table >= 0]] = table[self.nodes][:, own.table >= 0]
        levels = whole.levels[:, [of_whole.load_names.index(name) for name in assembler.load_names]]
        stage, progress, moved, stable, levels = (each.repeat(self._copies, axis=0) for each in (*whole[1:5], levels))
        blocks = [of_whole.blocks.index(block) for block in self._blocks]
        states = tuple(whole.states[index] for index in blocks)
        old_states = whole.old_states and tuple(whole.old_states[index] for index in blocks)
        u = whole.u[:, equations].reshape(-1, own.size)
        return whole._of_part(Step(assembler, stage, progress, moved, stable, u, levels, states, old_states), equations)

    @cached_property
    def _assembler(self) -> Assembler:
        return Assembler(self._model)

    def _by_copy(self, values: Array) -> Array:
        """From (cases × copies or 1, rows, ...) to (cases or 1, copies, rows, ...)."""
        if len(values) == 1:
            return np.broadcast_to(values, (1, self._copies, *values.shape[1:]))
        return values.reshape(-1, self._copies, *values.shape[1:])

    def _joined(self, values: Array, counted: bool = False) -> Array:
        """The rows of all copies, one after the other. Forces and stiffnesses are `counted` for all that are alike."""
        values = self._by_copy(values)
        if counted and self._counted:
            values = values * self._counts.reshape(-1, *[1] * (values.ndim - 2))
        return values.reshape(len(values), -1, *values.shape[3:])

    def _joined_nodes(self, nodes: Array) -> Array:
        nodes = self._by_copy(nodes)
        nodes = nodes + self.nodes[:, 0].reshape(-1, *[1] * (nodes.ndim - 2))
        return nodes.reshape(len(nodes), -1, *nodes.shape[3:])


class _PlacedBlock(Element):
    """One block of a part, for all its copies. Its state stays as the block gives it."""

    def __init__(self, block: Element, part: Part) -> None:
        self.part, self.block = self._placed = part, block
        self.dofs, self.loads, self.grounded = block.dofs, block.loads, block.grounded
        self.symmetric, self.concave, self.has_gaps = block.symmetric, block.concave, block.has_gaps
        self.is_beam, nodes = block.is_beam, np.asarray(block.nodes)
        self.nodes = part._joined_nodes(nodes.reshape(-1, *nodes.shape[-2:]))
        self._shape = nodes.shape[-2], nodes.shape[-1] * len(block.dofs)

    @property
    def reads_velocity(self) -> bool:  # type: ignore[override]
        return self.block.reads_velocity

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        u = self._own(u)
        response = self.block.respond(u, state, self._own_loads(loads))
        if is_users(self.block) and (problem := shape_error(response, u)):
            raise fault(self.block, problem)
        fields = {name: self.part._joined(values) for name, values in response.fields.items()}
        force = self.part._joined(response.force, counted=True)
        return Response(force, self._matrices(response.tangent), response.state, fields)

    def is_elastic(self, state: State) -> Array | bool:
        elastic = self.block.is_elastic(state)
        return elastic if isinstance(elastic, bool) else np.all(elastic.reshape(-1, self.part._copies), axis=1)

    def _is_linear(self) -> bool:
        return self.block._is_linear()

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array | None:
        rate = self.block.load_rate(self._own(u), state, self._own_loads(loads), self._own_loads(dloads))
        return None if rate is None else self.part._joined(rate, counted=True)

    def secant(self, u: Array, state: State, loads: Loads) -> Array | None:
        return self._matrices(self.block.secant(self._own(u), state, self._own_loads(loads)))

    def _stiffness_correction(self, u: Array, state: State, loads: Loads, secant: bool) -> Array | None:
        return self._matrices(self.block._stiffness_correction(self._own(u), state, self._own_loads(loads), secant))

    def mass(self) -> Array | None:
        return self._matrices(self.block.mass())

    def damping(self) -> Array | None:
        return self._matrices(self.block.damping())

    def viscous(self, u: Array, velocity: Array, state: State, loads: Loads) -> Response:
        force, tangent = self.block.viscous(self._own(u), self._own(velocity), state, self._own_loads(loads))[:2]
        return Response(self.part._joined(force, counted=True), self._matrices(tangent))

    def origins(self) -> Mapping[str, Array]:
        return {name: self.part._joined(origin) for name, origin in self.block.origins().items()}

    def stress_stiffness(self, u: Array, du: Array, dloads: Loads) -> Array | None:
        return self._matrices(self.block.stress_stiffness(self._own(u), self._own(du), self._own_loads(dloads)))

    def _own(self, u: Array) -> Array:
        return u.reshape(-1, *self._shape)

    def _own_loads(self, loads: Loads) -> Loads:
        return {name: level.repeat(self.part._copies, axis=0) for name, level in loads.items()}

    def _matrices(self, matrices: Array | None) -> Array | None:
        if matrices is None:
            return None
        shape = (len(matrices) if np.ndim(matrices) == 4 else 1, *self._shape, self._shape[1])
        matrices = matrices if np.shape(matrices) == shape else np.broadcast_to(matrices, shape)
        return self.part._joined(matrices, counted=True)
