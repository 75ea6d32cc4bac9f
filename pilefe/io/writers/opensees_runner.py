"""A pile on lumped springs in OpenSeesPy, in kN, m and radians. Written by pilefe.

X is the deflection and Y is up, so a node's Y is minus its depth, and OpenSees's rotations and moments are minus
pilefe's. Node 1 is the head, and element n joins nodes n and n + 1. The model's numbers are at the end of the script.
It prints one line of JSON, and exits with 1 if its answer is more than 1 % from pilefe's.
"""

import json
import sys
from collections import defaultdict
from typing import Any

Model = dict[str, Any]
ANCHORS = 100_000  # spring n has this plus n for its far node and its element


def build(ops: Any, model: Model) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    for node, depth in enumerate(model["depths"], 1):
        ops.node(node, 0.0, -depth)
    for n, (EA, EI, GA) in enumerate(model["elements"], 1):
        if GA is None:
            ops.element("elasticBeamColumn", n, n, n + 1, EA, 1.0, EI, 1)
        else:
            ops.section("Elastic", n, 1.0, EA, EI, GA / EA, 1.0)
            ops.beamIntegration("Lobatto", n, n, 3)
            ops.element("forceBeamColumn", n, n, n + 1, 1, n)
    for node, *held in model["supports"]:
        ops.fix(node, *held)
    moved = {node for pattern in model["patterns"].values() for node, _, _ in pattern["moves"]}
    for n, (node, direction, movement, force) in enumerate(model["springs"], 1):
        ops.node(ANCHORS + n, 0.0, -model["depths"][node - 1])
        ops.fix(ANCHORS + n, int(ANCHORS + n not in moved), 1, 1)
        strain, stress = movement, force
        if movement[0] == 0:  # it is the same both ways
            strain, stress = ([-value for value in values[:0:-1]] + values for values in (movement, force))
        ops.uniaxialMaterial("ElasticMultiLinear", n, "-strain", *strain, "-stress", *stress)
        ops.element("zeroLength", ANCHORS + n, ANCHORS + n, node, "-mat", n, "-dir", direction)
    ops.timeSeries("Constant", 1)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", model["tolerance"], 60)
    ops.algorithm("NewtonLineSearch", "-type", "Bisection")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")


def reach(ops: Any, model: Model, levels: dict[str, float]) -> bool:
    """Put on each pattern times its level, in place of the last step's, and find the equilibrium."""
    ops.remove("loadPattern", 1)
    ops.pattern("Plain", 1, 1)
    moves: dict[tuple[int, int], float] = defaultdict(float)
    for name, level in levels.items():
        for node, *forces in model["patterns"][name]["loads"]:
            ops.load(node, *(level * force for force in forces))
        for node, direction, value in model["patterns"][name]["moves"]:
            moves[node, direction] += level * value
    for (node, direction), value in moves.items():
        ops.sp(node, direction, value)
    return bool(ops.analyze(1) == 0)


def solve(ops: Any, model: Model) -> dict[str, Any]:
    build(ops, model)
    levels = {name: 0.0 for name in model["patterns"] if name != "deflection"}
    for targets in model["stages"]:
        if "deflection" in targets:  # the head is moved, and H is what that takes
            levels |= {"H": 0.0, "deflection": ops.nodeDisp(1, 1)}
        start, done, step = dict(levels), 0.0, 0.125
        while done < 1:
            share = min(done + step, 1.0)
            levels |= {name: start[name] + share * (end - start[name]) for name, end in targets.items()}
            if reach(ops, model, levels):
                done, step = share, min(2 * step, 0.125)
            elif (step := step / 2) < 1e-4:
                sys.exit(f"OpenSees did not converge on the way to {targets}.")
        if levels.pop("deflection", None) is not None:
            ops.reactions()
            levels["H"] = ops.nodeReaction(1, 1)
    ends = [(n, ops.eleForce(n)) for n in range(1, len(model["depths"]))]
    moments = [pair for n, force in ends for pair in ((-force[2], n - 1), (force[5], n))]
    moment, at = max(moments, key=lambda pair: abs(pair[0]))
    return {
        "head": {"deflection": ops.nodeDisp(1, 1), "rotation": -ops.nodeDisp(1, 3), "H": levels["H"]},
        "max_moment": {"value": moment, "depth": model["depths"][at]},
    }


def main(model: Model) -> None:
    import openseespy.opensees as ops  # type: ignore

    found, expected = solve(ops, model), model["pilefe"]
    misses = [abs(found["head"][key] - expected["head"][key]) / size for key, size in model["sizes"].items()]
    moments = [abs(each["max_moment"]["value"]) for each in (found, expected)]
    difference = max(*misses, abs(moments[0] - moments[1]) / max(moments[1], 1e-6))
    print(json.dumps({"title": model["title"]} | found | {"pilefe": expected, "difference": difference}))
    if not difference <= 0.01:
        sys.exit(f"This answer is {100 * difference:.2g} % from pilefe's.")
