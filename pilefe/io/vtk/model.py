"""A step of any finite-element model: its nodes, and a part for each block."""

from collections.abc import Mapping

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.elements import CorotationalBeam
from pilefe.io.vtk.files import Cell, Grid, Parts

PIECES = 8  # of a two-node element


def model_grids(step: fem.Step, case: int, value: float | None = None) -> Parts:
    """A step with a `value` is a mode: its size is arbitrary, so its movements are small and it has no forces."""
    assembler = step.assembler
    table, names = assembler.numbering.table, assembler.numbering.names
    nodal = dict(zip(names, np.where(table < 0, np.nan, step.u[case, table]).T, strict=True))
    ux, uz, ry = (np.nan_to_num(nodal.get(name, np.zeros(len(table)))) for name in ("ux", "uz", "ry"))
    position, moved = _of_case(assembler.built.coordinates, case) @ [1, 1j], ux + 1j * uz
    moved *= np.exp(1j * assembler.built._angles[case % len(assembler.built._angles)])  # a part has its own axes
    loads = {f"load.{name}": level for name, level in zip(assembler.load_names, step.levels[case], strict=True)}
    levels = loads | {"stage": step.stage[case], "stable": step.stable[case]} if value is None else {"value": value}
    data = nodal | {name: np.full(len(table), level) for name, level in levels.items()}
    parts = {"nodes": Grid(Cell.VERTEX, _xyz(position), np.arange(len(table))[:, None], _xyz(moved), data)}

    corotational = value is None and any(isinstance(block, CorotationalBeam) for block in assembler.given.blocks)
    for number, block in enumerate(assembler.blocks, 1):
        nodes = _of_case(block.nodes, case)
        fields = step.response(block).fields if value is None else {}
        fields = {name: _of_case(values, case) for name, values in fields.items()}
        fields = {name: np.broadcast_to(values, (len(nodes), values.shape[1])) for name, values in fields.items()}
        if block.is_beam and value is None:
            fields |= _section_forces(step, block, case, nodes)
        if nodes.shape[1] == 2:
            bends = "ry" in block.dofs and ("ux" in block.dofs or "uz" in block.dofs)
            grid = _members(position[nodes], moved[nodes], ry[nodes] if bends else None, fields, corotational)
        else:
            kind = Cell.VERTEX if nodes.shape[1] == 1 else Cell.POLYLINE
            largest = {name: each[np.arange(len(each)), np.abs(each).argmax(axis=1)] for name, each in fields.items()}
            cells = np.arange(nodes.size).reshape(nodes.shape)
            grid = Grid(kind, _xyz(position[nodes]), cells, _xyz(moved[nodes]), cell_data=largest)
        parts[f"block{number}"] = grid
    return parts


def _section_forces(step: fem.Step, block: fem.Element, case: int, nodes: Array) -> dict[str, Array]:
    """At the middle of each piece of each of the block's elements, of which several may lie on one member."""
    forces = step.section_forces(block, (np.arange(PIECES) + 0.5) / PIECES)
    _, first, member = np.unique(np.sort(nodes, axis=1), axis=0, return_index=True, return_inverse=True)
    rows = first.argsort().argsort()[member.ravel()]
    return {name: getattr(forces, name)[case, rows] for name in ("axial_force", "shear", "moment")}


def _members(position: Array, moved: Array, ry: Array | None, fields: Mapping[str, Array], corotational: bool) -> Grid:
    """Two-node elements in pieces, among which a field's points are shared out. Vectors are x + iz."""
    pieces = max([PIECES, *(values.shape[1] for values in fields.values())])
    xi = np.linspace(0, 1, pieces + 1)
    straight = np.array([1 - xi, xi])
    along = moved @ straight
    if ry is not None:  # Hermite's cubic, from the end rotations less that of the chord
        span, apart, mean = np.diff(position), np.diff(moved), ry.mean(axis=1, keepdims=True)
        change = apart / np.where(span == 0, np.inf, span)
        turn = mean - np.angle((1 + change) * np.exp(1j * mean)) if corotational else -change.imag
        chord = span + apart if corotational else span
        along += 1j * chord * ((ry - turn) @ (xi * (1 - xi) * np.array([xi - 1, xi])))
    cells = np.arange(along.size).reshape(along.shape)[:, :-1].reshape(-1, 1) + np.arange(2)
    middles = (xi[:-1] + xi[1:]) / 2
    data = {name: values[:, (middles * values.shape[1]).astype(int)].ravel() for name, values in fields.items()}
    return Grid(Cell.LINE, _xyz(position @ straight), cells, _xyz(along), cell_data=data)


def _of_case(values: Array, case: int) -> Array:
    """One case's table, from an array (cases, rows, columns) whose first axis may be 1 or left out."""
    values = np.asarray(values)
    return values[case % len(values)] if values.ndim == 3 else np.atleast_2d(values)


def _xyz(vectors: Array) -> Array:
    return np.stack([vectors.real, np.zeros(vectors.shape), vectors.imag], axis=-1).reshape(-1, 3)
