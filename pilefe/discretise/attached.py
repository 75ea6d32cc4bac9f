"""An attachment made into a block of a pile's model, and read back from its answer."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, per_case, pick, ratio, total
from pilefe.case.attachment import Attachment
from pilefe.case.depths import extent, layer_depths
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.in_soil import InSoil
from pilefe.discretise.own_blocks import at_depths, at_points, has_nodes
from pilefe.elements import PointSpring
from pilefe.errors import InputError
from pilefe.extension_errors import fault
from pilefe.fem.line import GAUSS_POINTS, GAUSS_WEIGHTS, PLANE
from pilefe.materials import Linear, Spring
from pilefe.soil.reactions import soil_movements_along
from pilefe.soil.site import SiteInGround

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel

SAME_FORCE = 1e-6  # of the largest: a field `soil_reaction` that is further from the forces is not theirs


class Attached:
    """`cells` are those that it lies on, or None if it acts at a point. `depth` is (cases, rows, points)."""

    def __init__(self, pile: "PileModel", attachment: Attachment, number: int) -> None:
        self.pile, self.attachment, self.name = pile, attachment, attachment.name
        top, bottom = (per_case(end)[..., None] for end in extent(pile.case, attachment))
        self.cells: Array | None = None
        if attachment.depth is not None:
            self.depth, self.acts, along = top, np.ones((1, 1), dtype=bool), np.zeros(())
            line = pile.at(top[..., 0], attachment.dofs)
        else:
            inside = ((pile.depth >= top) & (pile.depth <= bottom))[..., 1] & (pile.sizes > 0)
            self.cells = inside.any(axis=0).nonzero()[0]
            self.depth, self.acts = np.clip(pile.depth[:, self.cells], top, bottom), inside[:, self.cells]
            line = pile.part(self.cells, self.acts, attachment.dofs)
            if attachment.layer is not None:  # a pair is the layer's, whatever part of it the pile meets
                top, bottom = (per_case(end)[..., None] for end in layer_depths(pile.case, attachment.layer))
            along = (self.depth - top) / (bottom - top)
        self.site = SiteInGround(pile.mesher.soil, self.depth, 0.0)
        block = at_points(attachment, along).element(line, self.site)
        if not isinstance(block, fem.Element) or not has_nodes(block, line.nodes):
            raise fault(attachment, "must make an Element whose nodes are line.nodes")
        self.nodes = line.nodes
        self._check(block, number)
        self.block = pile.add(f"attachment {number}", self._in_soil(block) if attachment.is_soil else block)
        self._hold_idle_freedoms(number)

    @property
    def is_reaction(self) -> bool:
        """Whether it is part of the profile of the soil's reaction."""
        return self.attachment.is_soil and self.cells is not None

    def _check(self, block: fem.Element, number: int) -> None:
        pile, attachment = self.pile, self.attachment
        if self.site.read("stress") and pile.mesher.soil.lacks_weight_above(self.depth):
            raise InputError(f"{self.name} needs the overburden. Give every layer above it a unit weight.", "attach")
        if "uz" in block.dofs and pile.case.axial.model != "springs":
            problem = f"{self.name} uses uz, and the pile settles only on axial springs."
            raise InputError(f'{problem} Set [axial] model = "springs".', f"attach.{number}")
        if self.site.reads_V and "V" not in block.loads:
            problem = 'reads site.V, which changes with the load: name "V" in its loads, and read it there'
            raise fault(attachment, problem)
        if unknown := set(block.loads) - {"H", "M", "V"}:
            raise fault(attachment, f"reads the load {unknown.pop()!r}, but a pile's loads are H, M and V")
        if pile.mesher.held and block.loads:
            problem = f"reads the load {block.loads[0]!r}, which is an unknown where a cap holds the head"
            raise fault(attachment, problem)

    def _in_soil(self, block: fem.Element) -> fem.Element:
        pile, held = self.pile, self.pile.mesher.held
        cos, sin = pile.axes.cos[..., None], pile.axes.sin[..., None]
        across, along = (soil_movements_along(pile.case, self.depth, *way) for way in ((cos, -sin), (sin, cos)))
        shifts = {name: self._nodal(across[name], along[name], block.dofs) for name in across}
        if held and self.cells is not None:
            reversal = None if pile.mesher.reversal is None else pile.mesher.reversal[..., None]
            return InSoil(block, shifts, per_case(held.p_multiplier)[..., None], reversal)
        return InSoil(block, shifts, np.ones((1, 1, 1)), None) if shifts else block

    def _nodal(self, across: Array, along: Array, dofs: tuple[str, ...]) -> Array:
        """The nodal displacements that give each row the soil's movement, which is straight in a cell."""
        movement = np.array(np.broadcast_arrays(across, along))
        gradient = ratio(movement[..., -1:] - movement[..., :1], self.depth[..., -1:] - self.depth[..., :1])
        at_nodes = movement[..., :1] + gradient * (pick(self.pile.mesh.nodes, self.nodes) - self.depth[..., :1])
        moves = {"ux": at_nodes[0], "uz": -at_nodes[1], "ry": -self.pile.axes.cos[..., None] * gradient[0]}
        nodal = np.stack(np.broadcast_arrays(*(moves.get(dof, 0.0) for dof in dofs), at_nodes[0])[:-1], axis=-1)
        return nodal.reshape(*nodal.shape[:2], -1)

    def _hold_idle_freedoms(self, number: int) -> None:
        """In a stack, a new freedom may exist at a node that one case's element does not reach."""
        nodes = np.unique(self.nodes)
        uses = total(self.nodes[..., 0], self.acts * 1.0, nodes[-1] + 1)
        idle = (uses + np.roll(uses, 1, axis=1))[:, nodes] == 0
        if idle.any():
            spring = Spring(Linear.model_construct(k=idle[..., None].astype(float)))
            for dof in sorted(set(self.block.dofs) - {*PLANE, *self.pile.model.blocks[0].dofs}):
                self.pile.add(f"idle {dof} of attachment {number}", PointSpring(nodes, dof, spring))

    def actions(self, step: fem.Step) -> Iterator[LineAction | PointAction]:
        """Each row's nodal forces, as two forces and a moment about its middle. On a cell they are spread evenly."""
        pile, response, dofs = self.pile, step.response(self.block), self.block.dofs
        force = response.force.reshape(*response.force.shape[:2], 2, len(dofs))
        lateral, axial, moments = (force @ np.equal(dofs, dof) for dof in PLANE)
        arms = (self.depth.mean(axis=2, keepdims=True) - pick(pile.mesh.nodes, self.nodes)) / pile.axes.cos[..., None]
        H, M, V = -lateral.sum(axis=2), -(moments + lateral * arms).sum(axis=2), axial.sum(axis=2)
        if self.cells is None:
            yield PointAction(self.depth[..., 0], H, M, V)
            return
        lengths = pile.sizes[:, self.cells] / pile.axes.cos
        spread = np.zeros((3, len(force), *pile.depth.shape[1:]))
        spread[:, :, self.cells] = ratio(np.array([H, M, V]), lengths)[..., None]
        if self.is_reaction:  # its own fields say how they vary within a cell
            p, m, t = self._reactions(response, ratio(-H, lengths))
            spread[0][:, self.cells] = -p
            spread[1][:, self.cells] -= (lengths * (p @ (GAUSS_WEIGHTS * (GAUSS_POINTS - 0.5))))[..., None]
            for index, field in ((1, m), (2, t)):
                spread[index][:, self.cells] -= field - (field @ GAUSS_WEIGHTS)[..., None]
        yield LineAction(*spread)

    def _reactions(self, response: fem.Response, mean: Array) -> list[Array]:
        """p, the shaft's moment and its friction, at the points. `mean` is the p that each row's forces give."""
        shape, acts = (*mean.shape, len(GAUSS_POINTS)), self.acts[..., None]
        fields = [response.fields.get(name, 0.0) for name in ("soil_reaction", "shaft_moment", "friction")]
        p, m, t = (np.where(acts, np.broadcast_to(np.atleast_3d(field), shape), 0.0) for field in fields)
        largest = max(np.abs(p).max(), np.abs(response.force).max() / self.pile.sizes.max())
        if "soil_reaction" not in response.fields or (np.abs(p @ GAUSS_WEIGHTS - mean) > SAME_FORCE * largest).any():
            raise fault(self.attachment, "is soil, so it must give its lateral force as the field 'soil_reaction'")
        return [p, m, t]

    def fields(self, step: fem.Step, depth: Array) -> dict[str, Array]:
        """Its output at depths (cases, k), and NaN where it does not act."""
        fields, edges = step.response(self.block).fields, self.pile.mesh.edges
        if self.cells is not None:
            return at_depths(fields, edges, self.cells, self.acts, depth)
        here = np.abs(depth - self.depth[..., 0]) <= 1e-13 * (edges[:, -1:] - edges[:, :1])
        return {name: np.where(here, np.reshape(values, (-1, 1)), np.nan) for name, values in fields.items()}
