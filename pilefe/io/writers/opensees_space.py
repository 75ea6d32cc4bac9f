"""A spatial pile or group as the plain numbers of an OpenSeesPy script."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.pile import Head
from pilefe.case.shaft import Shaft
from pilefe.case.space.checks import resists_twist
from pilefe.discretise.mesh import Mesher
from pilefe.discretise.space.cap import faces
from pilefe.discretise.space.group import SpaceGroup
from pilefe.errors import InputError
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.io.outlines import section_property
from pilefe.io.writers.opensees_space_runner import LOADS, MOVEMENTS
from pilefe.soil.layers import Soil
from pilefe.soil.reactions import soil_movements
from pilefe.study.export.lumping import SAMPLES, cell_edges
from pilefe.study.export.two_way import Table, chords, tables

_REFINEMENT, _CELLS = 6, (60, 200)  # on our first mesh, and its bounds
_RIGID = 1e3  # a joint's stiffness over that of the beam beside it
_UP = np.array([0.0, 0, 1])


class _Cells(NamedTuple):
    """Of one kind of pile. Each cell has a node at its middle, where its soil and its loads act."""

    mesher: Mesher
    depth: Array  # of the nodes
    tables: list[Table]

    def nearest(self, depth: float) -> int:
        return int(np.abs(self.depth - depth).argmin())


def space_model(result: AnyResult) -> list[tuple[str, Any, str]]:
    """Each key of the script's model, its value, and what that means."""
    with naming_faulty_extensions():
        model = _Model(result)
    answer, sizes = _answer(result)
    return [
        ("title", result.case.title, "of the case"),
        ("pilefe", answer | {"warnings": result.warnings}, "its answer"),
        ("sizes", sizes, "against which differences are measured"),
        ("tolerance", 1e-5 * max(sizes[name] for name in MOVEMENTS) + 1e-12, "on the norm of Newton's last correction"),
        ("stages", model.stages, "the levels to which each moves the patterns, and any deflection that follows"),
        ("nodes", model.nodes, "X, Y and Z, from node 1"),
        ("piles", model.piles, "own x, y and z; first node; EA, EI, EI_y, GJ and any two GA of each element"),
        ("on the cap", model.on_the_cap, "the nodes that are rigidly linked to node 1"),
        ("supports", model.supports, "node, and whether each freedom is held"),
        ("links", model.links, "two nodes, of which 0 is the ground; their x and y; the stiffness in each freedom"),
        ("springs", model.springs, "node, pile, kind, table, factor on its force, arm"),
        ("tables", list(model.tables), "movements and forces, from table 0"),
        ("patterns", model.patterns, "loads: node, six forces; soil: spring from 0, its ground's movement"),
    ]


class _Model:
    def __init__(self, result: AnyResult) -> None:
        foundation = result._run.model.foundation
        self.case, self.group = result.case, foundation if isinstance(foundation, SpaceGroup) else None
        self.nodes: list[list[float]] = []
        self.piles: list[dict[str, Any]] = []
        self.on_the_cap: list[int] = []
        self.supports: list[tuple[int, ...]] = []
        self.links: list[tuple[Any, ...]] = []
        self.springs: list[tuple[Any, ...]] = []
        self.tables: dict[tuple[tuple[float, ...], ...], int] = {}
        self.patterns: dict[str, dict[str, list[Any]]] = defaultdict(lambda: {"loads": [], "soil": []})
        self.stages = [_stage(stage) for stage in foundation.stages()]
        if any(name.startswith("shadow") for levels, _ in self.stages for name in levels):
            problem = "The OpenSees script cannot represent p-multipliers that change as the stages push other ways."
            raise InputError(f"{problem} Give each pile its p_multiplier.", "stage")
        for name, unit in zip(LOADS, np.diag([1.0, 1, -1, 1, 1, 1]).tolist(), strict=True):
            self.patterns[name]["loads"].append((1, *unit))
        self.reach = 2 * _furthest(result)
        if self.group:
            self._add_group(self.group, result._run.final.p_multipliers[0])
        else:
            self._add_lone_pile(foundation.row_cases[0], result.head.V)
        named = {name for levels, drive in self.stages for name in (*levels, *(drive["by"] if drive else ()))}
        self.patterns = {name: self.patterns[name] for name in sorted(named)}

    def _add_lone_pile(self, case: Case, V: float) -> None:
        cells = self._cells(case, V)
        self._add_pile(cells, np.array([0, 0, case.pile.free_length]), np.eye(3), 1.0)
        if isinstance(head := case.pile.head, Head):
            self._link(0, 1, np.eye(3), [0, 0, 0, head.rotational_stiffness, head.rotational_stiffness])
        fixed, turned = head == "fixed", any(stage.rotation is not None for stage in case.stages)
        self.supports.append((1, 0, 0, 0, int(fixed), int(fixed and not turned), int(not resists_twist(case))))

    def _add_group(self, group: SpaceGroup, multipliers: Array) -> None:
        layout, level = group.layout, self.case.pile.free_length
        kinds: list[_Cells] = []
        self._node([0, 0, level])
        for at, (case, position) in enumerate(zip(group.row_cases, layout.positions, strict=True)):
            if not (alike := [cells for cells in kinds if cells.mesher.case == case]):
                kinds.append(self._cells(case, 0.0))
            cells, point, axes = (alike or kinds)[-1], np.array([position.x, position.y, level]), layout.axes[0, at]
            head = self._add_pile(cells, point, axes, multipliers[at])
            self.on_the_cap.append(head if position.head == "fixed" else self._node(point))
            if position.head != "fixed":
                k = position.head.rotational_stiffness if isinstance(position.head, Head) else 0.0
                stiff = self._stiff(0)
                self._link(self.on_the_cap[-1], head, axes, [*stiff[:3], k, k, stiff[5]])
        if (line := layout.line_of_pins) is not None:  # no load acts about it
            axes = np.array([[line.real, -line.imag, 0], [line.imag, line.real, 0], _UP])
            self._link(0, 1, axes, [0, 0, 0, self.piles[0]["elements"][0][1]])
        if group.case.cap:
            self._add_faces(group)

    def _add_faces(self, group: SpaceGroup) -> None:
        """Two opposite faces are one spring at each point across them."""
        assert group.case.cap
        level, movement = self.case.pile.free_length, max(self.reach, 1.0) * SAMPLES
        for key, block in faces(group.case.cap, Soil(self.case, Shaft(self.case.pile))):
            y, force = chords(movement, -block.material(-movement[:, None, None], None)[0].ravel(), 1.0)
            table, way = self._table(np.r_[-y[:0:-1], y], np.r_[-force[:0:-1], force]), np.eye(3)["xy".index(key[-1])]
            for lever, share in zip(block.B[0, 1, :, 3:], block.line.weights[0, 1], strict=True):
                self.on_the_cap.append(self._node(level * _UP + np.cross(way, lever)))
                for name, shift in block.shifts.items():
                    self.patterns[name]["soil"].append((len(self.springs), (shift[0, 1, 0] * way).tolist()))
                self.springs.append((self.on_the_cap[-1], 0, key[-1], table, float(share), 0.0))

    def _cells(self, case: Case, V: float) -> _Cells:
        edges = cell_edges(mesher := Mesher(case), _REFINEMENT, _CELLS)
        depth = np.union1d(edges, (edges[1:] + edges[:-1]) / 2)
        return _Cells(mesher, depth, list(tables(mesher, edges, self.reach, V)))

    def _add_pile(self, cells: _Cells, top: Array, axes: Array, multiplier: float) -> int:
        """The columns of `axes` are its own. Returns the node at its head."""
        case, depth, head = cells.mesher.case, cells.depth, len(self.nodes) + 1
        self.nodes += (top - np.outer(depth - depth[0], axes[:, 2] / axes[2, 2])).tolist()
        self.piles.append({"axes": axes.T.tolist(), "head": head, "elements": _sections(cells)})
        self._add_soil(cells, head, axes, multiplier)
        self._add_loads(cells, head, axes[2, 2])
        for spring in case.springs:
            across, turn = spring.lateral_stiffness, spring.rotational_stiffness
            self._link(0, head + cells.nearest(spring.depth), axes, [across, across, 0, turn, turn])
        for at in (cells.nearest(prop.depth) for prop in case.props):
            self._link(0, head + at, axes, self._stiff(at)[:2])
        held = {"free": 0, "pinned": 3, "fixed": 6}[case.pile.tip]
        if held:
            self.supports.append((len(self.nodes), *(int(dof < held) for dof in range(6))))
        elif case.axial.model != "springs":
            self.supports.append((len(self.nodes), 0, 0, 1, 0, 0, 0))
        return head

    def _add_soil(self, cells: _Cells, head: int, axes: Array, multiplier: float) -> None:
        case, depth = cells.mesher.case, cells.depth[None]
        x, y, sunk = (soil_movements(case, depth, part) for part in ("y", "across", "settlement"))
        own = {name: np.column_stack([x[name][0], y[name][0], -sunk[name][0]]) @ axes for name in x}
        for kind, cell, movement, force, arm in cells.tables:
            at, factor = (depth.size - 1, 1.0) if cell is None else (2 * cell + 1, 1 / axes[2, 2])
            if kind == "lateral" and cell is not None:
                factor *= multiplier
            for name, moved in own.items():
                if (felt := moved[at] * {"lateral": [1, 1, 0], "moment": 0}.get(kind, _UP)).any():
                    self.patterns[name]["soil"].append((len(self.springs), (axes @ felt).tolist()))
            if kind == "bearing":  # it takes no tension
                kind, movement, force = "z", np.r_[-movement[::-1], 1], np.r_[-force[::-1], 0]
            self.springs.append((head + at, len(self.piles), kind, self._table(movement, force), float(factor), arm))

    def _add_loads(self, cells: _Cells, head: int, cos: float) -> None:
        case, shaft, depth = cells.mesher.case, cells.mesher.shaft, cells.depth
        edges, centres = depth[::2], depth[1::2]

        def add(name: str, at: Array, way: Array, sizes: Array) -> None:
            loads = [
                (head + n, *(size * way + 0.0).tolist(), 0.0, 0.0, 0.0)
                for n, size in zip(at.tolist(), sizes, strict=True)
                if size
            ]
            self.patterns[name]["loads"] += loads

        middles = np.arange(1, len(depth), 2)
        for name, N in shaft.compression(case.axial, edges[None]).items():  # the forces that leave this N
            add(name, middles, -_UP, np.diff(N[0]) / cos)
        for number, stage in enumerate(case.stages, 1):
            for line in stage.line_load or ():
                ends = edges.clip(line.top, line.bottom)
                for key, way in zip(("q", "qy"), np.eye(3), strict=False):
                    q = np.interp(centres.clip(line.top, line.bottom), [line.top, line.bottom], line._ends(key))
                    add(f"line {number}", middles, way, q * np.diff(ends))
            for point in stage.point_load or ():  # at the nearest node, with the moment of the offset
                at, force = cells.nearest(point.depth), np.array([point.H, point._part("Hy"), 0])
                offset = (depth[at] - point.depth) / cos * np.array(self.piles[-1]["axes"][2])
                moment = np.array([point._part("Mx"), point.M, point._part("T")]) + np.cross(offset, force)
                self.patterns[f"point {number}"]["loads"].append((head + at, *force.tolist(), *moment.tolist()))

    def _stiff(self, at: int) -> list[float]:
        """In each freedom of a node of the last pile."""
        pile = self.piles[-1]
        at = min(at, len(pile["elements"]) - 1)
        EA, EI, _, GJ, *_ = pile["elements"][at]
        h = math.dist(self.nodes[pile["head"] + at - 1], self.nodes[pile["head"] + at])
        return [_RIGID * each / h for each in (EA, EA, EA, EI, EI, GJ)]

    def _node(self, point: Any) -> int:
        self.nodes.append(np.asarray(point, float).tolist())
        return len(self.nodes)

    def _link(self, first: int, second: int, axes: Array, stiffnesses: list[float]) -> None:
        if any(stiffnesses):
            self.links.append((first, second, axes.T[:2].tolist(), [float(k) for k in stiffnesses]))

    def _table(self, *columns: Array) -> int:
        table = tuple(tuple(float(f"{value:.7g}") + 0.0 for value in each) for each in columns)
        return self.tables.setdefault(table, len(self.tables))


def _stage(stage: Any) -> tuple[dict[str, float], dict[str, Any] | None]:
    levels = {name: float(level) for name, level in stage.loads.items()}
    if not (drive := stage.drive):
        return levels, None
    by = {name: float(share) for name, share in drive.by.items()}
    return levels, {"to": float(drive.to), "way": np.ravel(drive.weights).tolist(), "by": by}


def _sections(cells: _Cells) -> list[tuple[float, ...]]:
    mesher, middles = cells.mesher, (cells.depth[1:] + cells.depth[:-1]) / 2
    EI, EA, width = (section_property(mesher.shaft, name, middles) for name in ("EI", "EA", "width"))
    EA = np.where(np.isnan(EA), 16 * EI / width**2, EA)  # it changes nothing but the settlement
    GJ = mesher.shaft_y.torsional_stiffness(middles[None])[0] if resists_twist(mesher.case) else EI
    columns = [EA, EI, section_property(mesher.shaft_y, "EI", middles), GJ]
    if mesher.case.pile.beam == "timoshenko":
        columns += [shaft.shear_stiffness(middles[None])[0] for shaft in (mesher.shaft, mesher.shaft_y)]
    return list(map(tuple, np.column_stack(np.broadcast_arrays(*columns)).tolist()))


def _furthest(result: AnyResult) -> float:
    """A bound on how far any spring has moved, in m."""
    stages = [stage.soil_movement for stage in result.case.stages if stage.soil_movement]
    soil = [abs(size) for each in stages for size in (*each.y, *(each.across or ()), *(each.settlement or ()))]
    return 2 * (float(np.abs(result._run.furthest.step.u).max()) + max(soil, default=0.0))


def _answer(result: Any) -> tuple[dict[str, Any], dict[str, float]]:
    """Ours, and the size of each kind of figure. A small one is measured against the others of its kind."""
    head, path = result.head, result.path
    if isinstance(result.case, Case):
        piles = [{"max_moment": result.max_moment.value}]
    else:
        piles = [{"axial_force": pile.axial_force, "max_moment": pile.max_moment.value} for pile in result.piles]
    profiles = [result._history.profile(row) for row in range(len(piles))]

    def largest(*names: str) -> float:
        """Along the piles at the end, and at the head at any step."""
        found = [getattr(each, name) for each in (*profiles, path) for name in names if hasattr(each, name)]
        return max(float(np.nanmax(np.abs(np.r_[0, each]))) for each in found)

    width = float(Shaft(result.case.pile).sections["width"].max())
    length = result.case.pile.embedment + result.case.pile.free_length
    sway, turn = largest("deflection", "deflection_y", "settlement"), largest("rotation", "rotation_x", "twist")
    sway, turn = max(sway, 0.1 * width * turn, 1e-9), max(turn, sway / length, 1e-9)
    force = max(largest("H", "Hy", "shear", "shear_y"), 0.01 * largest("V"), 1e-6)
    moment = max(largest("moment", "moment_x", "torque"), 0.1 * width * force)
    sizes = dict(zip(MOVEMENTS, [sway] * 3 + [turn] * 3, strict=True)) | {"H": force, "Hy": force}
    sizes |= {"axial_force": max(largest("axial_force"), force / len(piles)), "max_moment": moment}
    names = [name for name in (*MOVEMENTS, "H", "Hy") if name != "settlement" or result.case.axial.model == "springs"]
    return {"head": {name: getattr(head, name) for name in names}, "piles": piles}, sizes
