"""A structure: nodes, element blocks, supports, constraints, and named loads and movements."""

import copy
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, Values, all_of, any_of, join
from pilefe.errors import InputError, suggest
from pilefe.fem.constraints import Term
from pilefe.fem.element import Element
from pilefe.fem.line import PLANE, Line
from pilefe.fem.model_checks import check_line_loads, check_on_parts
from pilefe.fem.node_axes import plane_link, space_link, turned
from pilefe.fem.part import Part
from pilefe.fem.space_line import SPACE, Pair, SpaceLine

Block = TypeVar("Block", bound=Element)


class Entry(NamedTuple):
    """Values on one freedom of some nodes. `nodes` and `values` broadcast to (cases, k)."""

    name: str
    nodes: Array
    dof: str
    values: Array


class LineLoad(NamedTuple):
    """A load along members, as it was given. Their section forces need more than its nodal forces."""

    name: str
    line: Line
    intensity: Values
    shape: Array


class Model:
    """A structure in the x-z plane or in space: its nodes, numbered from 0, and its elements, supports and loads.

    `coordinates` is (nodes, 2), or (cases, nodes, 2) for a stack of cases that differ in geometry. With x, y and z for
    each node, the model is spatial, and its freedoms are ux, uy, uz, rx, ry and rz.

    Where a method takes nodes or values, give one, a list, or an array (cases, k). Each load or support movement is a
    named pattern. A stage gives the level of each pattern, which is the factor that multiplies it.
    """

    def __init__(self, coordinates: ArrayLike, cases: int = 1) -> None:
        points = np.asarray(coordinates, dtype=float)
        if points.ndim not in (2, 3) or points.shape[-1] not in (2, 3) or not all_of(np.isfinite(points)):
            raise InputError("Give a finite x and z for each node, or x, y and z.", "coordinates")
        self.coordinates = points.reshape(-1, *points.shape[-2:])
        self.cases = max(cases, len(self.coordinates))
        self.blocks: list[Element] = []
        self.supports: list[Entry] = []
        self.forces: list[Entry] = []
        self.movements: list[Entry] = []
        self.constraints: list[Term] = []
        self._line_loads: list[LineLoad] = []
        self._has_parts = False
        self.is_spatial, count = points.shape[-1] == 3, points.shape[-2]
        # How each node's axes are turned: by an angle in the plane, and by a rotation matrix in space.
        self._angles = np.tile(np.eye(3), (1, count, 1, 1)) if self.is_spatial else np.zeros((1, count))

    def line(self, members: ArrayLike, dofs: tuple[str, ...] = PLANE) -> Line:
        """Straight members between pairs of nodes, for elements and loads to lie on."""
        if self.is_spatial:
            raise InputError("This model is spatial. Use `space_line`, whose two `planes` are lines.", "line")
        return Line(self.coordinates, self._known(members), dofs)

    def space_line(
        self,
        members: ArrayLike,
        dofs: tuple[str, ...] = SPACE,
        *,
        facing: ArrayLike | None = None,
        shear: Pair | None = None,
    ) -> SpaceLine:
        """Straight members of a spatial model. Their first bending plane holds the vector `facing`."""
        if not self.is_spatial:
            raise InputError("This model is plane. Use `line`, or give each node x, y and z.", "space_line")
        return SpaceLine(self.coordinates, self._known(members), dofs, facing=facing, shear=shear)

    def add(self, block: Block) -> Block:
        """Add a block of elements, and return it. If it is added between stages, it starts free of stress."""
        nodes = self._known(block.nodes)
        if self._has_parts:
            check_on_parts(self, nodes, block.dofs, on_a_line=block.is_beam or hasattr(block, "line"))
        self.blocks.append(block)
        return block

    def remove(self, block: Element) -> None:
        """Remove a block. If it is removed between stages, its forces are released during the next stage."""
        if block not in self.blocks:
            raise InputError("It is not in the model. Give what `add` returned.", "block")
        self.blocks.remove(block)

    def fix(self, nodes: ArrayLike, *dofs: str) -> None:
        """Hold these freedoms of these nodes."""
        self.supports += self._entries("", nodes, dict.fromkeys(dofs, 0.0))

    def load(self, name: str, nodes: ArrayLike, **forces: ArrayLike) -> None:
        """Add nodal forces to a load pattern, as in `load("wind", 2, ux=10)`."""
        self.forces += self._entries(name, nodes, forces)

    def load_along(self, name: str, line: Line, intensity: Values, shape: Array | None = None) -> None:
        """Add a distributed load, given at the line's points. It acts along `shape`, by default the deflection."""
        if isinstance(line, SpaceLine):
            raise InputError("It has two planes. Give the one that is loaded, from its `planes`.", "line")
        line._check_at_points(intensity=intensity)
        if self._has_parts:
            check_on_parts(self, line.nodes, line.dofs, on_a_line=True)
        shape = line.deflection if shape is None else shape
        nodal = line.forces(intensity, shape)
        nodal = nodal.reshape(len(nodal), -1, len(line.dofs))
        by_dof = {dof: nodal[..., i] for i, dof in enumerate(line.dofs)}
        self.load(name, line.nodes.reshape(len(line.nodes), -1), **by_dof)
        self._line_loads.append(LineLoad(name, line, intensity, shape))

    def move(self, name: str, nodes: ArrayLike, **movements: ArrayLike) -> None:
        """Add supports that move with a pattern, as in `move("settlement", 3, uz=-0.01)`."""
        self.fix(nodes, *movements)
        self.movements += self._entries(name, nodes, movements)

    def tie(self, retained: ArrayLike, dependent: ArrayLike, *dofs: str) -> None:
        """Make these freedoms of the `dependent` nodes equal to those of the `retained` ones."""
        if not dofs:
            raise InputError("Name at least one degree of freedom, such as ux.", "tie")
        self._constrain(retained, dependent, dofs, rigid=False)

    def rigid_link(self, retained: ArrayLike, dependent: ArrayLike, *, released: tuple[str, ...] = ()) -> None:
        """Make the `dependent` nodes move with the `retained` ones as a rigid body, whose rotation is small.

        The link itself has no P-Δ. Where it carries an axial force, as on top of a column, use a stiff beam instead.
        A freedom that is `released` stays independent: with ("ry",) the dependent nodes are pinned to the body.
        It is named in their own axes.
        """
        dofs = SPACE if self.is_spatial else PLANE
        for dof in set(released) - set(dofs):
            raise InputError(f"{dof!r} cannot be released. {suggest(dof, dofs)}", "released")
        self._constrain(retained, dependent, tuple(dof for dof in dofs if dof not in released), rigid=True)

    def release(self, node: int, *dofs: str) -> int:
        """Return a new node that moves with this one, except in `dofs`. `release(node, "ry")` makes a hinge."""
        at = self._known([node])
        new = int(self._add_nodes(self.coordinates[:, at], self._angles[:, at])[0])
        self.rigid_link(node, new, released=dofs)
        return new

    def place(
        self,
        part: "Model",
        origin: ArrayLike,
        *,
        angle: ArrayLike = 0.0,
        count: ArrayLike = 1,
        azimuth: ArrayLike = 0.0,
        roll: ArrayLike = 0.0,
    ) -> Part:
        """Add another model at `origin`, rotated by `angle` radians from x towards z. Its nodes keep their own axes.

        Several origins, (copies, 2), give several copies. Each copy represents `count` identical parts that move
        together. In space, the part is first rotated by `roll` about z. `angle` then tilts its -z axis towards
        `azimuth`, which is measured from x towards y.
        """
        origins = np.array(origin, dtype=float, ndmin=3)
        if not origins.shape[-1] == part.coordinates.shape[-1] == self.coordinates.shape[-1]:
            raise InputError("The model, the part and the origin must all be plane, or all be spatial.", "part")
        if not self.is_spatial and (np.any(azimuth) or np.any(roll)):
            raise InputError("A plane model has no azimuth and no roll. Give each node x, y and z.", "part")
        check_line_loads(part, part._line_loads)
        copies, part = origins.shape[1], part._copy()
        if part.cases not in (1, self.cases * copies):
            raise InputError(f"It has {part.cases} cases. Give it one, or one for each case and copy.", "part")
        part.cases, size = self.cases * copies, part.coordinates.shape[1]
        nodes = self.coordinates.shape[1] + np.arange(copies * size).reshape(copies, size)
        placed = Part(part, nodes, np.broadcast_to(count, copies))
        turns = [np.array(each, dtype=float, ndmin=2)[..., None] for each in (angle, azimuth, roll)]
        points, angles = placed._by_copy(part.coordinates), placed._by_copy(part._angles)
        if self.is_spatial:
            axes = turned(*turns)
            points, angles = np.matvec(axes, points), axes @ angles
        else:
            points, angles = np.exp(1j * turns[0]) * (points @ np.array([1, 1j])), turns[0] + angles
            points = np.stack([points.real, points.imag], axis=-1)
        points = origins[:, :, None] + points
        self._add_nodes(*(each.reshape(len(each), -1, *each.shape[3:]) for each in (points, angles)))
        self.blocks += placed._blocks
        self._has_parts = True
        pairs = (self.supports, part.supports), (self.movements, part.movements), (self.forces, part.forces)
        for entries, own in pairs:
            for name, at, dof, values in own:
                values = placed._joined(values * np.ones(at.shape), counted=own is part.forces)
                entries.append(Entry(name, placed._joined_nodes(at), dof, values))
        for term in part.constraints:
            dependent, retained = nodes[:, term.dependent].ravel(), nodes[:, term.retained].ravel()
            self.constraints.append(
                Term(dependent, term.dof, retained, term.retained_dof, placed._joined(term.factors))
            )
        return placed

    def _in_own_axes(self, dof: str) -> dict[str, Array]:
        """A unit translation along one of the model's axes, in each node's own: (cases or 1, nodes) by freedom."""
        if self.is_spatial and dof in SPACE[:3]:
            return dict(zip(SPACE, np.moveaxis(self._angles[..., SPACE.index(dof), :], -1, 0), strict=False))
        if self.is_spatial or dof not in PLANE[:2]:
            return {}
        moved = np.exp(-1j * self._angles) * (1 if dof == "ux" else 1j)
        return {"ux": moved.real, "uz": moved.imag}

    def _copy(self) -> "Model":
        """One that later changes to this model leave as it is."""
        model = object.__new__(Model)
        model.__dict__ = {name: each[:] if type(each) is list else each for name, each in vars(self).items()}
        return model

    def _without(self, nodes: Array) -> "Model":
        """A copy in which nothing acts on these nodes."""
        model = copy.copy(self)
        model.blocks = [block for block in self.blocks if not np.isin(block.nodes, nodes).any()]
        model.constraints = [term for term in self.constraints if not np.isin(term.dependent, nodes).any()]
        model.supports, model.forces, model.movements = (
            [entry for entry in entries if not np.isin(entry.nodes, nodes).any()]
            for entries in (self.supports, self.forces, self.movements)
        )
        return model

    def _add_nodes(self, points: Array, angles: Array) -> Array:
        first = self.coordinates.shape[1]
        self.coordinates, self._angles = join(self.coordinates, points), join(self._angles, angles)
        return np.arange(first, self.coordinates.shape[1])

    def _constrain(self, retained: ArrayLike, dependent: ArrayLike, dofs: tuple[str, ...], rigid: bool) -> None:
        """Each constraint is on a freedom in the dependent node's own axes."""
        retained, dependent = np.broadcast_arrays(self._known(retained).ravel(), self._known(dependent).ravel())
        for dof in dofs:
            earlier = {term.dependent.tobytes(): term.dependent for term in self.constraints if term.dof == dof}
            if (times := np.bincount(np.concatenate([dependent, *earlier.values()]))).max() > 1:
                problem = f"{dof!r} of node {times.argmax()} already depends on another node."
                raise InputError(f"{problem} Make this one the retained node.", "dependent")
        arm = rigid * (self.coordinates[:, dependent] - self.coordinates[:, retained])
        link = (space_link if self.is_spatial else plane_link)(
            self._angles[:, retained], self._angles[:, dependent], arm
        )
        for dof in dofs:
            factors = link.get(dof) or {dof: np.ones((1, len(dependent)))}
            self.constraints += [Term(dependent, dof, retained, name, each) for name, each in factors.items()]

    def _entries(self, name: str, nodes: ArrayLike, values: Mapping[str, ArrayLike]) -> list[Entry]:
        if not values:
            raise InputError("Name at least one degree of freedom, such as ux.", name)
        known = type(nodes) is int and 0 <= nodes < self.coordinates.shape[1]
        nodes = np.array(nodes if known else self._known(nodes), ndmin=2)
        return [Entry(name, nodes, dof, np.asarray(value, dtype=float)) for dof, value in values.items()]

    def _known(self, nodes: ArrayLike) -> Array:
        nodes, count = np.asarray(nodes), self.coordinates.shape[1]
        if nodes.dtype.kind not in "iu" or not nodes.size or any_of(nodes // count):
            raise InputError(f"Give whole node numbers from 0 to {count - 1}.", "nodes")
        return nodes
