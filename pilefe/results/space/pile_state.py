"""A spatial pile in equilibrium. It is read as two plane piles and a twist."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from pilefe.arrays import Array, interpolate, join, pick, ratio
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.cells import DERIVATIVE, TERMS
from pilefe.discretise.space.pile import SpacePileModel
from pilefe.fem.line import powers
from pilefe.results.internal_forces import Resultant
from pilefe.results.pile_state import PileState, SectionState, level_of

_AT_THE_HEAD = {"Hy": "uy", "Mx": "rx", "T": "rz"}
_SAMPLES = np.linspace(0, 1, 7)  # of each cell, from which its extreme is sought


class SpacePileState(PileState):
    """What it has from `PileState` is in the pile's own x-z plane, and `along_y` has the same for its y-z plane."""

    pile: SpacePileModel

    @cached_property
    def along_y(self) -> "_AlongY":
        return _AlongY(self)

    @property
    def planes(self) -> tuple[PileState, ...]:
        return self, self.along_y

    def level(self, name: str) -> Array:
        if not (self.pile.mesher.held and name in _AT_THE_HEAD):
            return super().level(name)
        if name == "T" and not self.pile.twists:
            return np.zeros((len(self.nodal), 1))
        return np.asarray(-self._residual[:, self.step.assembler.numbering.of(0, _AT_THE_HEAD[name]), None])

    @property
    def p_multiplier(self) -> Array:
        shadows = self.pile.mesher.shadows.items()
        return np.asarray(sum((level_of(self.step, name)[:, None] * (each - 1) for name, each in shadows), 1.0))

    @property
    def bending(self) -> Array:
        return np.asarray(np.hypot(self.nodal[..., :2], self.nodal[..., 2:4]))

    @cached_property
    def biaxial_sections(self) -> tuple[Array, Array, Array, Array]:
        """ε, κ, N and M at the cells' points, if the pile yields. κ and M end in an axis of the two planes."""
        beam = self.pile.yielding_beam
        return beam.sections(*self.step._arguments(beam))

    @cached_property
    def sections(self) -> SectionState:
        """With the sizes of the resultant κ and M."""
        strain, curvature, N, M = self.biaxial_sections
        return SectionState(strain, np.linalg.norm(curvature, axis=-1), N, np.linalg.norm(M, axis=-1))

    def section_curvature(self) -> Array:
        return self.biaxial_sections[1][..., 0]

    @cached_property
    def yielded(self) -> Array:
        return self.pile.sections.yielded(*self.biaxial_sections[:2])

    def twist(self, depth: Array) -> Array:
        """Anticlockwise from above."""
        if not self.pile.twists:
            return np.zeros((len(self.nodal), depth.shape[1]))
        return self._between_nodes("rz", self.pile.shafts[1].torsional_stiffness, depth)

    def settlement(self, depth: Array) -> Array:
        if not self.pile.axial.has_settlement:
            return super().settlement(depth)
        return -self._between_nodes("uz", partial(self.pile.shaft, "EA"), depth)

    def _between_nodes(self, dof: str, stiffness: Callable[[Array], Array], depth: Array) -> Array:
        """In proportion to the flexibility, which is exact where the section changes within an element."""
        pile, (nodes, edges) = self.pile, self.pile.mesh
        if not pile.shaft.uniform:
            flexibility = (pile.sizes * (1 / stiffness(pile.depth)).mean(axis=2)).cumsum(axis=1)
            above = join(np.zeros((1, 1)), flexibility)
            depth, nodes = (interpolate(each, edges, above) for each in (depth, nodes))
        return interpolate(depth, nodes, self.nodal[..., pile.line.dofs.index(dof)])

    def in_plan(self, depth: Array) -> tuple[Array, Array]:
        """The movement along x, y and z of the case, and the rotation about them: each (cases, k, 3)."""
        (x, ry), (y, turn) = self.movement(depth), self.along_y.movement(depth)
        moved, turned = np.stack([x, y, -self.settlement(depth)], axis=-1), np.stack([-turn, ry, self.twist(depth)], -1)
        return np.matvec(self.pile.mesher.turn[:, None], moved), np.matvec(self.pile.mesher.turn[:, None], turned)

    def horizontal(self, depth: Array) -> Array:
        return np.asarray(self.in_plan(depth)[0][..., 0])

    @cached_property
    def torque(self) -> Resultant:
        actions = list(self._actions)
        if self.pile.case.pile.tip == "fixed":
            held = -self._residual[:, self.step.assembler.numbering.of(self.pile.mesh.elements, "rz"), None]
            actions.append(PointAction(self.pile.shaft.tip, T=held))
        return Resultant(self.pile, self.level("T"), actions, "T")

    @cached_property
    def largest_moment(self) -> Array:
        """The largest resultant, and its depth: (cases, 2)."""
        return largest_of_both(self.forces.moment, self.along_y.forces.moment, self.pile.sizes)

    @property
    def left_over(self) -> Array:
        left = np.hypot(self.forces.left_over(), self.along_y.forces.left_over())
        return np.column_stack([left[:, 0], np.hypot(left[:, 1], self.torque.left_over)])

    @property
    def scales(self) -> Array:
        torque = self.torque.size[:, None] / np.stack(np.broadcast_arrays(self._length, 1.0), axis=-1)
        return np.asarray(super().scales + self.along_y.scales + torque)

    @property
    def _length(self) -> Array:
        return np.asarray((self.pile.shaft.tip - self.pile.shaft.head)[:, 0])


class _AlongY(PileState):
    """With the signs of a plane pile whose +H is along y. So its rotation is -rx, and its moment is -Mx."""

    def __init__(self, whole: SpacePileState) -> None:
        super().__init__(whole.pile.along_y, whole.step)
        self._whole = whole

    def level(self, name: str) -> Array:
        return -self._whole.level("Mx") if name == "M" else self._whole.level("Hy" if name == "H" else name)

    def section_curvature(self) -> Array:
        return self._whole.biaxial_sections[1][..., 1]

    def settlement(self, depth: Array) -> Array:
        return self._whole.settlement(depth)

    def _in_plane(self, nodal: Array) -> Array:
        return np.asarray(nodal[..., 2:4] * [1, -1])

    @cached_property
    def _actions(self) -> list[LineAction | PointAction]:
        return [_turned(action) for action in self._whole._actions]

    @cached_property
    def _residual(self) -> Array:
        return self._whole._residual

    @property
    def soil_reaction(self) -> Array:
        lateral = (each for each in self.pile.soil_springs if each.role == "lateral")
        parts = [action.Hy for each in lateral for action in each.actions(self.step) if action.Hy is not None]
        return sum(parts, np.zeros((len(self.nodal), *self.pile.depth.shape[1:])))


def _turned(action: LineAction | PointAction) -> LineAction | PointAction:
    return action._replace(H=action.Hy, M=None if action.Mx is None else -action.Mx)


def largest_of_both(x: Resultant, y: Resultant, sizes: Array) -> Array:
    """The greatest size of a vector whose two parts are polynomials in each cell, and its depth: (cases, 2)."""
    value = np.array(np.broadcast_arrays(x.polynomials, y.polynomials))
    slope = value @ DERIVATIVE
    bend = slope @ DERIVATIVE
    start = place = _SAMPLES[np.hypot(*(value @ powers(_SAMPLES, TERMS).T)).argmax(axis=-1)]
    low, high = np.maximum(start - _SAMPLES[1], 0), np.minimum(start + _SAMPLES[1], 1)
    for _ in range(3):  # Newton's method on the slope of the square, kept near the best sample
        f, df, ddf = (np.vecdot(each, powers(place, TERMS)) for each in (value, slope, bend))
        place = np.clip(place - ratio((f * df).sum(axis=0), (df * df + f * ddf).sum(axis=0)), low, high)
    found = [np.hypot(*np.vecdot(value, powers(each, TERMS))) * (sizes > 0) for each in (start, place)]
    depths = np.concatenate([x.edges[:, :-1] + each * sizes for each in (start, place)], axis=1)
    values = np.concatenate(found, axis=1)
    best = values.argmax(axis=1)[:, None]
    return np.hstack([pick(values, best), pick(depths, best)])
