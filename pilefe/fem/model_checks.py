"""Refuses models that could be assembled, but would not be the structure that was meant."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.fem.element import Element
from pilefe.fem.line import PLANE
from pilefe.fem.space_line import SPACE

if TYPE_CHECKING:
    from pilefe.fem.model import LineLoad, Model

_IN_THE_PART = "Add it to the part's own model, before you place that."
_USE_A_LINK = "Put it on a node of the whole model, and join that to the part's node with `rigid_link`."


def check_on_parts(model: "Model", nodes: Array, dofs: tuple[str, ...], on_a_line: bool) -> None:
    """Of a block or a load that joins a model with parts. A line's matrices are in the axes of the whole model."""
    axes = model._angles[:, np.reshape(nodes, (-1, np.shape(nodes)[-1]))]
    unturned = np.eye(3) if model.is_spatial else 0.0
    turns_with_axes = set(dofs) & set(SPACE if model.is_spatial else PLANE[:2])
    if turns_with_axes and not np.allclose(axes, unturned if on_a_line else axes[:, :, :1], rtol=0, atol=1e-12):
        raise InputError(f"It is on a node of a turned part, which has its own axes. {_USE_A_LINK}", "nodes")
    placed = [block for block in model.blocks if block.is_beam and hasattr(block, "_placed")]
    if on_a_line and np.shape(nodes)[-1] == 2 and _is_member(nodes, placed, model).any():
        raise InputError(f"It lies on a member of a part. {_IN_THE_PART}", "nodes")


def check_model(model: "Model") -> None:
    """What shows only once all the blocks have been added."""
    known = {dof for block in model.blocks for dof in block.dofs} | set(SPACE if model.is_spatial else PLANE)
    for dof in {term.dof for term in model.constraints} - known:
        raise InputError(f"No element has the degree of freedom {dof!r}. {suggest(dof, known)}", "tie")
    check_line_loads(model, model._line_loads)


def check_line_loads(model: "Model", loads: list["LineLoad"]) -> None:
    for load in loads:
        if not (found := _is_member(load.line.nodes, model.blocks, model)).all():
            first, second = load.line.nodes[~found][0].tolist()
            problem = f"It acts between nodes {first} and {second}, and no element joins those two."
            raise InputError(f"{problem} Give it a line of the members that it loads.", load.name)


def _is_member(pairs: Array, blocks: list[Element], model: "Model") -> Array:
    def keys(nodes: Array) -> Array:
        return np.asarray(np.min(nodes, axis=-1) * model.coordinates.shape[1] + np.max(nodes, axis=-1))

    members = [keys(block.nodes).ravel() for block in blocks if np.shape(block.nodes)[-1] == 2]
    return np.isin(keys(pairs), np.concatenate([[], *members]))
