"""A step of any finite-element model: its nodes, and a part for each block."""

from collections.abc import Mapping

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, ratio
from pilefe.elements import CorotationalBeam
from pilefe.fem.node_axes import turned
from pilefe.fem.space_line import SPACE
from pilefe.io.vtk.files import Cell, Grid, Parts

PIECES = 8  # of a two-node element


def model_grids(step: fem.Step, case: int, value: float | None = None) -> Parts:
    """A step with a `value` is a mode: its size is arbitrary, so its movements are small and it has no forces."""
    assembler = step.assembler
    table, names = assembler.numbering.table, assembler.numbering.names
    nodal = dict(zip(names, np.where(table < 0, np.nan, step.u[case, table]).T, strict=True))
    own = np.nan_to_num([nodal.get(name, np.zeros(len(table))) for name in SPACE]).T
    position, axes = _of_case(assembler.built.coordinates, case), assembler.built._angles
    axes = axes[case % len(axes)]  # a part has its own
    if not assembler.built.is_spatial:
        position, axes = np.insert(position, 1, 0, axis=1), turned(axes, np.zeros(1), np.zeros(1))
    moved, rotation = np.matvec(axes, own[:, :3]), np.matvec(axes, own[:, 3:])
    loads = {f"load.{name}": level for name, level in zip(assembler.load_names, step.levels[case], strict=True)}
    levels = loads | {"stage": step.stage[case], "stable": step.stable[case]} if value is None else {"value": value}
    data = nodal | {name: np.full(len(table), level) for name, level in levels.items()}
    parts = {"nodes": Grid(Cell.VERTEX, position, np.arange(len(table))[:, None], moved, data)}

    corotational = value is None and any(isinstance(block, CorotationalBeam) for block in assembler.given.blocks)
    for number, block in enumerate(assembler.blocks, 1):
        nodes = _of_case(block.nodes, case)
        fields = step.response(block).fields if value is None else {}
        fields = {name: _of_case(values, case) for name, values in fields.items()}
        fields = {name: np.broadcast_to(values, (len(nodes), values.shape[1])) for name, values in fields.items()}
        if block.is_beam and value is None:
            fields |= _section_forces(step, block, case, nodes)
        if nodes.shape[1] == 2:
            bends = all(set(kind) & set(block.dofs) for kind in (SPACE[:3], SPACE[3:]))
            grid = _members(position[nodes], moved[nodes], rotation[nodes] if bends else None, fields, corotational)
        else:
            kind = Cell.VERTEX if nodes.shape[1] == 1 else Cell.POLYLINE
            largest = {name: each[np.arange(len(each)), np.abs(each).argmax(axis=1)] for name, each in fields.items()}
            cells = np.arange(nodes.size).reshape(nodes.shape)
            grid = Grid(kind, position[nodes.ravel()], cells, moved[nodes.ravel()], cell_data=largest)
        parts[f"block{number}"] = grid
    return parts


def _section_forces(step: fem.Step, block: fem.Element, case: int, nodes: Array) -> dict[str, Array]:
    """At the middle of each piece of each of the block's elements, of which several may lie on one member."""
    forces = step.section_forces(block, (np.arange(PIECES) + 0.5) / PIECES)
    _, first, member = np.unique(np.sort(nodes, axis=1), axis=0, return_index=True, return_inverse=True)
    rows = first.argsort().argsort()[member.ravel()]
    return {name: getattr(forces, name)[case, rows] for name in forces._fields[2:]}


def _members(
    position: Array, moved: Array, rotation: Array | None, fields: Mapping[str, Array], corotational: bool
) -> Grid:
    """Two-node elements in pieces, among which a field's points are shared out. Vectors are (elements, 2, xyz)."""
    pieces = max([PIECES, *(values.shape[1] for values in fields.values())])
    xi = np.linspace(0, 1, pieces + 1)
    straight = np.column_stack([1 - xi, xi])
    along = straight @ moved
    if rotation is not None:  # Hermite's cubic, from the end rotations less that of the chord
        span, apart = np.diff(position, axis=1), np.diff(moved, axis=1)
        square = np.vecdot(span, span)[..., None]
        turn = ratio(np.cross(span, apart), square)
        if corotational:  # in the x-z plane, and it may be past a full turn
            mean, stretch = rotation.mean(axis=1, keepdims=True), 1 + ratio(np.vecdot(span, apart)[..., None], square)
            turn = mean + np.angle((stretch + 1j * turn) * np.exp(-1j * mean)) * [0, 1, 0]
        bows = (xi * (1 - xi))[:, None] * np.column_stack([1 - xi, -xi])
        along += bows @ np.cross(rotation - turn, span + apart if corotational else span)
    cells = np.arange(along[..., 0].size).reshape(along.shape[:2])[:, :-1].reshape(-1, 1) + np.arange(2)
    middles = (xi[:-1] + xi[1:]) / 2
    data = {name: values[:, (middles * values.shape[1]).astype(int)].ravel() for name, values in fields.items()}
    return Grid(Cell.LINE, (straight @ position).reshape(-1, 3), cells, along.reshape(-1, 3), cell_data=data)


def _of_case(values: Array, case: int) -> Array:
    """One case's table, from an array (cases, rows, columns) whose first axis may be 1 or left out."""
    values = np.asarray(values)
    return values[case % len(values)] if values.ndim == 3 else np.atleast_2d(values)
