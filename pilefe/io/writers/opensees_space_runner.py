"""Piles on lumped springs in three dimensions in OpenSeesPy, in kN, m and radians. Written by pilefe.

The axes are pilefe's, with Z up. Node 1 is the head or the cap. The model's numbers are at the end of the script.
It prints one line of JSON, and exits with 1 if its answer is more than 1 % from pilefe's.

The soil acts against the resultant of two movements, which OpenSees's springs cannot do along inclined axes. So each
such spring is a corotational truss of next to no length, whose force always points against its end's movement.
Stiff links pass those two movements of the pile to that end, and no others.
"""

import json
import math
import sys
from collections import defaultdict
from itertools import count
from typing import Any

Model = dict[str, Any]
Vector = list[float]
STIFF = 1e4  # a link's stiffness over that of its spring
SHORT = 1e-8  # a truss's length at rest
# For each kind of spring: the freedoms that it follows, in the pile's axes; the axis along which an arm turns the
# rotations among them into movements; and the axis at right angles to both movements.
KINDS = {"lateral": ((1, 2), 0, 2), "moment": ((4, 5), 2, 2), "shaft": ((3, 6), 0, 0)}
LOADS = "H", "Hy", "V", "Mx", "M", "T"
MOVEMENTS = "deflection", "deflection_y", "settlement", "rotation_x", "rotation", "twist"
AXES = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]


def dot(one: Vector, other: Vector) -> float:
    return sum(a * b for a, b in zip(one, other, strict=False))


def moved(point: Vector, way: Vector, distance: float) -> Vector:
    return [a + distance * b for a, b in zip(point, way, strict=True)]


class Structure:
    """`ground` has the far node of each spring, in the model's order."""

    def __init__(self, ops: Any, model: Model) -> None:
        self.ops, self.model, self.tags = ops, model, count(len(model["nodes"]) + 1)
        self.materials: dict[Any, int] = {}
        self.moving = {n for pattern in model["patterns"].values() for n, _ in pattern["soil"]}
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 3, 1)  # holds the ground's nodes, since `fix` slows down as they grow in number
        for node, point in enumerate(model["nodes"], 1):
            ops.node(node, *point)
        for number, pile in enumerate(model["piles"], 1):
            ops.geomTransf("PDelta", number, *pile["axes"][0])
            for node, section in enumerate(pile["elements"], pile["head"]):
                self.beam(node, number, *section)
        for node in model["on the cap"]:
            ops.rigidLink("beam", 1, node)
        for node, *held in model["supports"]:
            ops.fix(node, *held)
        for first, second, axes, stiffnesses in model["links"]:
            self.link(first or self.anchor(ops.nodeCoord(second)), second, axes, dict(enumerate(stiffnesses, 1)))
        self.ground = [self.spring(n, *spring) for n, spring in enumerate(model["springs"])]

    def beam(self, node: int, pile: int, EA: float, EI: float, EI_y: float, GJ: float, *GA: float) -> None:
        if not GA:
            self.ops.element("elasticBeamColumn", node, node, node + 1, EA, 1.0, 1.0, GJ, EI, EI_y, pile)
            return
        self.ops.section("Elastic", node, 1.0, EA, EI_y, EI, 1.0, GJ, GA[1] / EA, GA[0] / EA)
        self.ops.beamIntegration("Lobatto", node, node, 3)
        self.ops.element("forceBeamColumn", node, node, node + 1, pile, node)

    def node(self, point: Vector) -> int:
        self.ops.node(tag := next(self.tags), *point)
        return tag

    def anchor(self, point: Vector, moves: bool = False) -> int:
        tag = self.node(point)
        for dof in range(4 if moves else 1, 7):
            self.ops.sp(tag, dof, 0.0)
        return tag

    def material(self, kind: str, *arguments: Any) -> int:
        if (key := (kind, *arguments)) not in self.materials:
            self.materials[key] = next(self.tags)
            self.ops.uniaxialMaterial(kind, self.materials[key], *arguments)
        return self.materials[key]

    def link(self, first: int, second: int, axes: list[Vector], stiffnesses: dict[int, float]) -> None:
        """Linear springs between two nodes at one place, by their direction in these axes."""
        materials = {direction: self.material("Elastic", k) for direction, k in stiffnesses.items() if k}
        ways = "-mat", *materials.values(), "-dir", *materials, "-orient", *axes[0], *axes[1]
        self.ops.element("zeroLength", next(self.tags), first, second, *ways)

    def spring(self, n: int, node: int, pile: int, kind: str, table: int, factor: float, arm: float) -> int:
        ops, axes = self.ops, self.model["piles"][pile - 1]["axes"] if pile else AXES
        point, (movement, force) = ops.nodeCoord(node), self.model["tables"][table]
        if kind not in KINDS:  # along the one axis x, y or z, with a table for both signs
            ground, force = self.anchor(point, n in self.moving), [factor * each for each in force]
            material = self.material("ElasticMultiLinear", "-strain", *movement, "-stress", *force)
            ways = "-mat", material, "-dir", "xyz".index(kind) + 1, "-orient", *axes[0], *axes[1]
            ops.element("zeroLength", next(self.tags), ground, node, *ways)
            return ground
        follows, along, normal = KINDS[kind]
        k = STIFF * factor * max(f / y for y, f in zip(movement[1:], force[1:], strict=True))
        stiff = {direction: k * (arm**2 if arm and direction > 3 else 1) for direction in range(1, 7)}
        end = follower = self.node(point)
        self.link(node, follower, axes, {each: stiff.pop(each) for each in follows})
        self.link(self.anchor(point), follower, axes, stiff)
        if arm:
            ops.rigidLink("beam", follower, end := self.node(point := moved(point, axes[along], arm)))
        ground = self.anchor(moved(point, axes[normal], SHORT), n in self.moving)
        strain = [each / SHORT - 1 for each in movement]
        material = self.material("ElasticMultiLinear", "-strain", *strain, "-stress", *force)
        ops.element("corotTruss", next(self.tags), ground, end, factor, material)
        return ground

    def gauge(self, way: Vector) -> tuple[int, int, float]:
        """A node and its one freedom, which moves by so much for a unit movement of node 1 along this way in plan."""
        node, dof = self.node(self.ops.nodeCoord(1)), 1 + (abs(way[1]) > abs(way[0]))
        self.ops.fix(node, *(int(each != dof) for each in range(1, 7)))
        self.link(1, node, [[*way, 0.0], [-way[1], way[0], 0.0]], {1: 1.0})
        return node, dof, 1 / way[dof - 1]

    def load(self, tag: int, levels: dict[str, float]) -> None:
        """Each pattern times its level, in place of the last that had this tag. Tag 2 grows with the load factor."""
        ops, soil = self.ops, defaultdict(lambda: [0.0] * 3)  # type: Any, dict[int, Vector]
        ops.remove("loadPattern", tag)
        ops.pattern("Plain", tag, tag)
        for name, level in levels.items():
            for node, *forces in self.model["patterns"][name]["loads"]:
                ops.load(node, *(level * force for force in forces))
            for n, movement in self.model["patterns"][name]["soil"]:
                soil[n] = moved(soil[n], movement, level)
        for n, movement in soil.items():
            for dof, value in enumerate(movement, 1):
                ops.sp(self.ground[n], dof, value)
        if "rotation" in levels:
            ops.sp(1, 5, math.radians(levels["rotation"]))


def advance(step: Any, goal: Any) -> None:
    """`step(start, end)` goes between two shares of the way. It is given shorter ones where it fails."""
    done, size = 0.0, 0.25
    while done < 1:
        if step(done, share := min(done + size, 1.0)) == 0:
            done, size = share, min(2 * size, 0.25)
        elif (size := size / 2) < 1e-4:
            sys.exit(f"OpenSees did not converge on the way to {goal}.")


def solve(ops: Any, model: Model) -> dict[str, Any]:
    structure, levels = Structure(ops, model), dict.fromkeys(model["patterns"], 0.0)
    gauges = [drive and structure.gauge(drive["way"]) for _, drive in model["stages"]]
    ops.timeSeries("Linear", 2)
    ops.system("UmfPack")
    ops.numberer("Plain")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", model["tolerance"], 40)
    ops.algorithm("NewtonLineSearch", "-type", "Bisection")
    ops.integrator("LoadControl", 0.0)
    structure.load(1, levels)
    ops.analysis("Static")
    for (targets, drive), gauge in zip(model["stages"], gauges, strict=True):
        if targets:
            reach(structure, levels, targets)
        if drive:
            push(structure, levels, drive, *gauge)
    return answer(ops, model, levels)


def reach(structure: Structure, levels: dict[str, float], targets: dict[str, float]) -> None:
    start = dict(levels)

    def step(_: float, share: float) -> Any:
        levels.update({name: start[name] + share * (end - start[name]) for name, end in targets.items()})
        structure.load(1, levels)
        return structure.ops.analyze(1)

    advance(step, targets)


def push(structure: Structure, levels: dict[str, float], drive: Model, node: int, dof: int, scale: float) -> None:
    """The loads that it names grow in their ratio, until node 1 has moved so far."""
    ops = structure.ops
    ops.setTime(0.0)
    structure.load(2, drive["by"])
    distance = scale * drive["to"] - ops.nodeDisp(node, dof)

    def step(start: float, end: float) -> Any:
        ops.integrator("DisplacementControl", node, dof, (end - start) * distance)
        return ops.analyze(1)

    ops.algorithm("Newton")
    advance(step, f"a deflection of {drive['to']}")
    levels.update({name: levels[name] + ops.getTime() * share for name, share in drive["by"].items()})
    ops.remove("loadPattern", 2)
    structure.load(1, levels)
    ops.algorithm("NewtonLineSearch", "-type", "Bisection")
    ops.integrator("LoadControl", 0.0)


def answer(ops: Any, model: Model, levels: dict[str, float]) -> dict[str, Any]:
    head = dict(zip(MOVEMENTS, ops.nodeDisp(1), strict=True)) | {name: levels.get(name, 0.0) for name in LOADS}
    head["settlement"] = -head["settlement"]
    piles = []
    for pile in model["piles"]:
        x, y, z = pile["axes"]
        forces = [ops.eleForce(pile["head"] + n) for n in range(len(pile["elements"]))]
        ends = [each[9:] if n % 2 else each[3:] for n, each in enumerate(forces)]  # between the springs
        moment = max(math.hypot(dot(x, each), dot(y, each)) for each in ends)
        shear = math.hypot(dot(x, forces[0]), dot(y, forces[0]))
        piles.append({"axial_force": -dot(z, forces[0]), "shear": shear, "max_moment": moment})
    return {"head": head, "piles": piles}


def main(model: Model) -> None:
    import openseespy.opensees as ops  # type: ignore

    found, expected, sizes = solve(ops, model), model["pilefe"], model["sizes"]
    pairs = zip([found["head"], *found["piles"]], [expected["head"], *expected["piles"]], strict=True)
    difference = max(abs(theirs[key] - ours[key]) / sizes[key] for theirs, ours in pairs for key in ours)
    print(json.dumps({"title": model["title"]} | found | {"pilefe": expected, "difference": difference}))
    if not difference <= 0.01:
        sys.exit(f"This answer is {100 * difference:.2g} % from pilefe's.")
