"""Where the nodes go. They follow the pile's characteristic length, and fall on boundaries where they can."""

from collections.abc import Callable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, any_of, columns, interpolate, join, per_case, pick, search
from pilefe.case.case import Case
from pilefe.case.depths import SAME_DEPTH, placed, point_forces, point_moments, point_supports
from pilefe.case.shaft import Shaft
from pilefe.case.space.scope import is_spatial
from pilefe.discretise import grading
from pilefe.discretise.axial import axial_treatment
from pilefe.discretise.beams import formulation
from pilefe.soil.layers import Soil

_NEAR_SURFACE = np.array([[0.03, 0.2]])  # widths below it
_FEWEST, _MOST_AT_FIRST = 8, 1000  # elements in a first mesh
_SAME_NODE = 1e-4  # of the pile's length: a spring this near another support would leave a sliver
_BESIDE_A_NODE = 0.02  # of the height: a point moment nearer than this to a node would leave a sliver too
_NOWHERE = np.empty((1, 0))
_UPRIGHT = np.eye(3)[None]
_HALVINGS_AT_A_HINGE = 3  # in a first mesh
_NEAREST = 0.4  # of an element: a boundary nearer than this to the last one gets no node


class Mesh(NamedTuple):
    """Depths, (cases, ...). Elements are cut into cells at every boundary, so nothing jumps within a cell."""

    nodes: Array
    edges: Array  # of the cells

    @property
    def elements(self) -> int:
        return int(self.nodes.shape[1] - 1)


class HeldPile(NamedTuple):
    """What a pile has from the cap or the structure that holds its head. Arrays are over its stack."""

    batter: Array  # degrees
    p_multiplier: Array
    reversal: Array | None  # the multiplier under the opposite push, over this one
    sharing: int  # how many piles share V, which only guides the first mesh
    turn: Array = _UPRIGHT  # in space: its own axes, as the columns of (stack, 3, 3)
    shadows: Mapping[str, Array] = MappingProxyType({})  # in space: as `reversal`, for each load that changes it


class Axes(NamedTuple):
    """Of the batter, each (cases, 1)."""

    cos: Array = np.ones((1, 1))
    sin: Array = np.zeros((1, 1))
    battered: bool = False


class Mesher:
    """A pile in its ground, or a stack of them, for which it makes meshes of any fineness.

    It chooses the `beam` formulation and the `axial` treatment. Modes move the whole pile: say `modal`.
    """

    def __init__(self, case: Case, modal: bool = False, held: HeldPile | None = None) -> None:
        self.case, self.shaft, self.modal, self.held = case, Shaft(case.pile), modal, held
        self.beam, self.axial, self.axes = formulation(self.shaft), axial_treatment(case), Axes()
        self.soil = Soil(case, self.shaft, held.p_multiplier if held else 1.0)
        self.reversal = None if held is None or held.reversal is None else per_case(held.reversal)
        if held and held.batter.any():
            angle = per_case(np.radians(held.batter))
            self.axes = Axes(np.cos(angle), np.sin(angle), battered=True)
        in_time = [stage for stage in case.stages if stage.in_time]
        self.in_time = bool(in_time)
        loaded = self.shaft.has_self_weight or any(stage.V is not None for stage in case.stages)
        loaded = loaded or any(each.history and each.history.V for each in in_time)
        self.has_inertia = self.in_time or modal  # else its masses and dashpots would only slow it down
        self.has_axial_force = loaded or modal or case.axial.model in ("springs", "friction")
        shaft, soil, depths = self.shaft, self.soil, [depth for _, depth in placed(case)]
        on_pile = columns(depths) if depths else _NOWHERE
        self.boundaries = self._within(join(shaft.top, soil.surface, shaft.joints, soil.bottoms, on_pile))
        kinks = [depth for depth in (case.ground.water_table, *(case.axial.depth or ())) if depth is not None]
        moved = [depth for stage in case.stages if stage.soil_movement for depth in stage.soil_movement.depth]
        moved += [depth for stage in in_time if stage.free_field for depth in stage.free_field.depth]
        self.cuts = join(self.boundaries, self._within(columns(kinks + moved))) if kinks or moved else self.boundaries
        self._supported = self._supports() if depths else _NOWHERE
        # No section changes, nothing acts at a point, and the deflections between the nodes are known to be right.
        self.smooth = shaft.uniform and not depths and isinstance(case.pile.beam, str)
        acts_below = bool(depths) and bool((on_pile > shaft.top).any())
        self._deep_action = modal or bool(moved) or acts_below

    @property
    def turn(self) -> Array:
        return self.held.turn if self.held else _UPRIGHT

    @property
    def shadows(self) -> Mapping[str, Array]:
        return self.held.shadows if self.held else {}

    @cached_property
    def shaft_y(self) -> Shaft:
        """In space: the section as a movement along y meets it."""
        return Shaft(self.case.pile, along_y=True)

    @cached_property
    def soil_y(self) -> Soil | None:
        """The same for the soil, unless the section is alike both ways."""
        if not self.case.pile._differs_along_y:
            return None
        return Soil(self.case, self.shaft_y, self.held.p_multiplier if self.held else 1.0)

    def _within(self, depth: Array) -> Array:
        """The depths that are between the pile's ends in some case."""
        head, tip = self.shaft.head, self.shaft.tip
        inside = np.minimum(depth - head, tip - depth) >= SAME_DEPTH * (tip - head)
        return self._on_pile(depth[:, inside.any(axis=0)]) if any_of(inside) else _NOWHERE

    def _on_pile(self, depth: Array) -> Array:
        head, tip = self.shaft.head, self.shaft.tip
        tolerance = SAME_DEPTH * (tip - head)
        return np.where(depth < head + tolerance, head, np.where(depth > tip - tolerance, tip, depth))

    @cached_property
    def _k(self) -> Array:
        """Without a group's multipliers, so that its like piles share a mesh."""
        return grading.soil_stiffness(Soil(self.case, self.shaft) if self.held else self.soil)

    @cached_property
    def stiffness(self) -> Array:
        """Roughly, of all the soil together, in kN/m."""
        return grading.total_stiffness(self.shaft, self._k)

    def elastic_force(self, movement: Callable[[Array], Array]) -> Array:
        """Roughly, what the soil would take at its first stiffness, in kN, from the movement at any depths."""
        return grading.total_stiffness(self.shaft, self._k * movement(grading.sample_depths(self.shaft)))

    @cached_property
    def _grading(self) -> grading.Grading:
        sharing = self.held.sharing if self.held else 1
        V = [stage.V / sharing for stage in self.case.stages if stage.V is not None]
        twists = self.case.axial.model == "springs" and is_spatial(self.case)
        twist = grading.twist_decay(self.soil, self.shaft_y.torsional_stiffness) if twists else None
        return grading.by_stiffness(self.shaft, self._k, V, self._deep_action, twist)

    def counts(self) -> Array:
        """How many elements each case's first mesh needs, apart from its supports."""
        return np.asarray(np.minimum(np.maximum(np.ceil(self._grading.counts[:, -1] / 2) * 2, _FEWEST), _MOST_AT_FIRST))

    def first(self, most: float = np.inf) -> Mesh:
        """The mesh to start refining from. If it may have only so many elements, it still gets all its cells."""
        fewest = 2 + 2 * self._supported.shape[1]
        fineness = 1 if self.held and self.case.analysis.spatial else self.beam.fineness  # there elements cost far more
        count = min(fineness * int(max(self.counts().tolist())), _MOST_AT_FIRST) + fewest - 2
        nodes = self._nodes(count, self._grading)
        if self.shaft.yields:
            nodes = self._graded(nodes)
        # Curves that grow from nothing at the surface can change completely within a few centimetres of it.
        surface = self._on_pile(self.soil.surface + self.shaft("width", self.soil.surface) * _NEAR_SURFACE)
        fewer = nodes if count <= most else self._nodes(max(int(most), fewest), self._grading)
        return cut(fewer, nodes, self.cuts, surface)

    def _graded(self, nodes: Array) -> Array:
        """A hinge at a held end lies right against it: halve the end's element again and again."""
        pile, halves = self.case.pile, 0.5 ** np.arange(1, _HALVINGS_AT_A_HINGE + 1)
        added = []
        if pile.head != "free" or self.held:
            added.append(nodes[:, :1] + (nodes[:, 1:2] - nodes[:, :1]) * halves)
        if pile.tip == "fixed":
            added.append(nodes[:, -1:] + (nodes[:, -2:-1] - nodes[:, -1:]) * halves)
        return np.sort(join(nodes, *added), axis=1)

    def of(self, count: int) -> Mesh:
        """A mesh of exactly so many elements. It follows the geometry alone, so answers vary smoothly with the soil."""
        deep_action = self._deep_action or self.case.axial.model == "springs"
        nodes = self._nodes(count, grading.by_width(self.shaft, count, deep_action))
        return cut(nodes, self.cuts) if self.cuts.size else Mesh(nodes, nodes)

    def halved(self, mesh: Mesh, shortest: Callable[[Array], Array] | None = None) -> Mesh:
        """Every cell is halved, even in a thin layer, so that no error is common to both meshes.

        So is every element, unless its halves would be shorter than `shortest` at that depth.
        """
        nodes = _with_middles(mesh.nodes)
        if shortest:
            kept = np.ones(nodes.shape[1], dtype=bool)
            kept[1::2] = (nodes[:, 1::2] - mesh.nodes[:, :-1] > shortest(nodes[:, 1::2])).any(axis=0)
            nodes = nodes[:, kept]
        return cut(nodes, _with_middles(mesh.edges))

    def _nodes(self, count: int, shares: grading.Grading) -> Array:
        shaft, spread = self.shaft, grading.Grading(shares.depths, shares.counts * (count / shares.counts[:, -1:]))
        if not self._supported.size and not self.boundaries.size:
            nodes = spread.depth_at(np.arange(count + 1.0)[None])
            nodes[:, -1:] = shaft.tip
            return nodes
        depth, index = join(shaft.head, shaft.tip), np.array([[0, count]])
        if self._supported.size:
            held = self._supported if count > self._supported.shape[1] else self._supported[:, : len(self.case.props)]
            depth, index = self._with_supports(join(depth, held), spread, count)
        if self.boundaries.size:
            depth, index = self._with_boundaries(depth, index, spread)
        nodes = spread.depth_at(interpolate(np.arange(count + 1.0)[None], index, spread.count_at(depth)))
        nodes[np.arange(len(nodes))[:, None], index] = depth
        return nodes

    def _supports(self) -> Array:
        """The props, then the springs. A spring all but on another support or an end shares its node.

        A point moment needs a node too, since no cubic has the kink that it makes in the rotation.
        In time the forces are known only at the ends of the elements, so every jump in them needs one.
        """
        shaft = self.shaft
        held = self._on_pile(columns([prop.depth for prop in self.case.props]))
        for depth in point_supports(self.case) + (point_forces(self.case) if self.in_time else []):
            held = self._with_node(held, per_case(depth), _SAME_NODE * (shaft.tip - shaft.head))
        for depth in [] if self.in_time else point_moments(self.case):
            held = self._with_node(held, per_case(depth), _BESIDE_A_NODE * shaft("height", per_case(depth)))
        return held

    def _with_node(self, held: Array, depth: Array, nearest: Array) -> Array:
        apart = np.abs(join(self.shaft.head, self.shaft.tip, held) - depth).min(axis=1, keepdims=True)
        return join(held, np.where(apart > nearest, depth, self.shaft.head))

    def _with_supports(self, depth: Array, spread: grading.Grading, count: int) -> tuple[Array, Array]:
        """Every support gets a node of its own, however close its neighbour."""
        depth = np.sort(depth, axis=1)
        rank = (np.diff(depth, prepend=depth[:, :1]) > SAME_DEPTH * (depth[:, -1:] - depth[:, :1])).cumsum(axis=1)
        index = np.maximum.accumulate(np.rint(spread.count_at(depth)) - rank, axis=1) + rank
        return depth, np.minimum(index, count - rank[:, -1:] + rank).astype(np.intp)

    def _with_boundaries(self, depth: Array, index: Array, spread: grading.Grading) -> tuple[Array, Array]:
        """Give each boundary the nearest node, unless that would make a sliver: stiffness grows as h⁻³."""
        boundary = np.sort(self.boundaries, axis=1)
        place, taken = spread.count_at(boundary), spread.count_at(depth)
        nearest, below = np.rint(place).astype(np.intp), search(taken, place).clip(1, depth.shape[1] - 1)
        room = (place - pick(taken, below - 1) >= _NEAREST) & (pick(taken, below) - place >= _NEAREST)
        room &= (pick(index, below - 1) < nearest) & (nearest < pick(index, below))
        room[:, 1:] &= (place[:, 1:] - place[:, :-1] >= _NEAREST) & (nearest[:, 1:] > nearest[:, :-1])
        depth, index = join(depth, np.where(room, boundary, self.shaft.head)), join(index, nearest * room)
        return np.sort(depth, axis=1), np.sort(index, axis=1)


def cut(nodes: Array, *cuts: Array) -> Mesh:
    """These nodes, with their elements cut into cells at these depths."""
    edges = np.sort(join(nodes, *cuts), axis=1)
    return Mesh(nodes, join(edges[:, :1], edges[:, 1:].compress((edges[:, 1:] > edges[:, :-1]).any(axis=0), axis=1)))


def _with_middles(depths: Array) -> Array:
    twice = depths.repeat(2, axis=1)
    return np.asarray((twice[:, :-1] + twice[:, 1:]) / 2)
