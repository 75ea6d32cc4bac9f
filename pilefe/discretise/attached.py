"""An attachment made into a block of a pile's model, and read back from its answer."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, per_case, pick, ratio, search, total
from pilefe.case.attachment import Attachment
from pilefe.case.depths import extent
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.cells import between_points
from pilefe.elements import PointSpring
from pilefe.errors import InputError
from pilefe.extension_errors import fault
from pilefe.inputs import quantities
from pilefe.materials import Linear, Spring
from pilefe.soil.site import SiteInGround

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel


class Attached:
    """`cells` are those that it lies on, or None if it acts at a point. `depth` is (cases, rows, points)."""

    def __init__(self, pile: "PileModel", attachment: Attachment, number: int) -> None:
        self.pile, self.name = pile, attachment.name
        top, bottom = (per_case(end)[..., None] for end in extent(pile.case, attachment))
        self.cells: Array | None = None
        if attachment.depth is not None:
            self.depth, self.acts, along = top, np.ones((1, 1), dtype=bool), 0.0
            line = pile.at(top[..., 0], attachment.dofs)
        else:
            inside = ((pile.depth >= top) & (pile.depth <= bottom))[..., 1] & (pile.sizes > 0)
            self.cells = inside.any(axis=0).nonzero()[0]
            self.depth, self.acts = np.clip(pile.depth[:, self.cells], top, bottom), inside[:, self.cells]
            line, along = pile.part(self.cells, self.acts, attachment.dofs), (self.depth - top) / (bottom - top)
        values = {}
        for name, quantity in quantities(attachment.__class__).items():
            if (value := getattr(attachment, name)) is not None and quantity.shape != "list":
                first, last = (
                    per_case(end)[..., None] for end in (value if isinstance(value, tuple) else (value,) * 2)
                )
                values[name] = first + (last - first) * along
        self.site = SiteInGround(pile.mesher.soil, self.depth, 0.0)
        self.block = block = attachment.model_copy(update=values).element(line, self.site)
        if not isinstance(block, fem.Element) or not np.array_equal(getattr(block, "nodes", ()), line.nodes):
            raise fault(attachment, "must make an Element whose nodes are line.nodes")
        above = (
            pile.case.layers[: int(pile.mesher.soil.layer_at(self.depth).max()) + 1] if self.site.read("stress") else ()
        )
        if any(layer.unit_weight is None and layer.effective_unit_weight is None for layer in above):
            raise InputError(f"{self.name} needs the overburden. Give every layer above it a unit weight.", "attach")
        if "uz" in block.dofs:
            raise fault(attachment, "uses uz, but on a pile the axial force is the case's own")
        if self.site.reads_V and "V" not in block.loads:
            raise fault(
                attachment, 'reads site.V, which changes with the load: name "V" in its loads, and read it there'
            )
        if unknown := set(block.loads) - {"H", "M", "V"}:
            raise fault(attachment, f"reads the load {unknown.pop()!r}, but a pile's loads are H, M and V")
        if pile.mesher.held and block.loads:
            raise fault(
                attachment, f"reads the load {block.loads[0]!r}, which is an unknown where a cap holds the head"
            )
        pile.add(f"attachment {number}", block)
        self._hold_idle_freedoms(number)

    def _hold_idle_freedoms(self, number: int) -> None:
        """In a stack, a new freedom may exist at a node that one case's element does not reach."""
        nodes = np.unique(self.block.nodes)
        uses = total(self.block.nodes[..., 0], self.acts * 1.0, nodes[-1] + 1)
        idle = (uses + np.roll(uses, 1, axis=1))[:, nodes] == 0
        if idle.any():
            spring = Spring(Linear.model_construct(k=idle[..., None].astype(float)))
            for dof in sorted(set(self.block.dofs) - {"ux", "ry"}):
                self.pile.add(f"idle {dof} of attachment {number}", PointSpring(nodes, dof, spring))

    def actions(self, step: fem.Step) -> Iterator[LineAction | PointAction]:
        """Each row's nodal forces, as a force and a moment about its middle. On a cell they are spread evenly."""
        pile, force, dofs = self.pile, step.response(self.block).force, self.block.dofs
        force = force.reshape(*force.shape[:2], 2, len(dofs))
        lateral, moments = (force @ np.equal(dofs, dof) for dof in ("ux", "ry"))
        arms = (self.depth.mean(axis=2, keepdims=True) - pick(pile.mesh.nodes, self.block.nodes)) / pile.axes.cos[
            ..., None
        ]
        H, M = -lateral.sum(axis=2), -(moments + lateral * arms).sum(axis=2)
        if self.cells is None:
            yield PointAction(self.depth[..., 0], H, M)
            return
        spread = np.zeros((2, len(force), *pile.depth.shape[1:]))
        spread[:, :, self.cells] = ratio(np.array([H, M]), pile.sizes[:, self.cells] / pile.axes.cos)[..., None]
        yield LineAction(spread[0], spread[1])

    def fields(self, step: fem.Step, depth: Array) -> dict[str, Array]:
        """Its output at depths (cases, k), and NaN where it does not act."""
        fields, edges = step.response(self.block).fields, self.pile.mesh.edges
        if self.cells is None:
            here = np.abs(depth - self.depth[..., 0]) <= 1e-13 * (edges[:, -1:] - edges[:, :1])
            return {name: np.where(here, np.reshape(values, (-1, 1)), np.nan) for name, values in fields.items()}
        cell = search(edges[:, 1:-1], depth, "right")
        row = np.minimum(self.cells.searchsorted(cell), len(self.cells) - 1)
        here, along = (
            (self.cells[row] == cell) & pick(self.acts, row),
            ratio(depth - pick(edges, cell), pick(self.pile.sizes, cell)),
        )
        return {
            name: np.where(here, between_points(pick(np.atleast_3d(values), row), along), np.nan)
            for name, values in fields.items()
        }
