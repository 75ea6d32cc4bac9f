"""Boulanger's springs, Bouc-Wen, and cycled piles on them, in OpenSeesPy. tests/materials/test_boulanger.py and
test_bouc_wen.py store what this prints.

    python benchmarks/boulanger_in_opensees.py

The piles' strengths and y50 are worked out here from the published formulas, and not by pilefe.
"""

import numpy as np
import openseespy.opensees as ops

PATHS = [0.5, 1, 3, 8], [5, 0, -5, 0, 5], [1, -1, 2, -2, 10, 7, 12, -3, 1]
STEP = 0.002  # of y50
D, EI, EA, LENGTH, FREE, ELEMENTS, STEPS = 0.8, 6e5, 8e6, 15.0, 1.0, 150, 200


def spring(kind, arguments, path):
    ops.wipe()
    ops.uniaxialMaterial(kind, 1, *arguments)
    ops.testUniaxialMaterial(1)
    sign, forces = -1 if kind == "QzSimple1" else 1, []  # compression is negative there
    for start, end in zip([0, *path], path, strict=False):
        for y in np.linspace(start, end, round(abs(end - start) / STEP) + 1)[1:]:
            ops.setStrain(sign * y)
        forces.append(round(sign * ops.getStress(), 4))
    return forces


def clay(z):
    """Matlock 1970, with su = 30, an effective unit weight of 8, eps50 = 0.01 and J = 0.5."""
    return 1, min(3 + 8 * z / 30 + 0.5 * z / D, 9) * 30 * D, 2.5 * 0.01 * D, 0.3


def hyperbola(z):
    """k from 2,000 to 200,000 and pu from 20 to 1,500. It has half of pu at pu / k."""
    k, pu = np.interp(z, [0, LENGTH], [2e3, 2e5]), np.interp(z, [0, LENGTH], [20, 1500])
    return 2, pu, pu / k, 0.1


def pile(soil, dof, targets, driven):
    """The head's force, or else its movement, at the end of each stage. `dof` is 1 across the pile, and 2 along it."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    size = LENGTH / ELEMENTS
    depths = [-FREE, *((np.arange(ELEMENTS) + 0.5) * size), LENGTH]
    for node, z in enumerate(depths, 1):
        ops.node(node, 0.0, -z)
        ops.fix(node, *((0, 1, 0) if dof == 1 else (1, 0, 1)))
        if node > 1:
            ops.element("elasticBeamColumn", node, node - 1, node, EA, 1.0, EI, 1)
        if node == 1 or (z == LENGTH and dof == 1):
            continue
        if dof == 1:
            kind, pu, y50, drag = soil(z)
            ops.uniaxialMaterial("PySimple1", node, kind, pu * size, y50, drag)
        elif z < LENGTH:  # elastic-plastic curves, which have half of pu at pu / 2k
            ops.uniaxialMaterial("TzSimple1", node, 1, 80 * size, 80 / 2 / 2e4)
        else:
            ops.uniaxialMaterial("QzSimple1", node, 1, 900.0, 900 / 2 / 1e5, 0.1, 0.0)
        ops.node(1000 + node, 0.0, -z)
        ops.fix(1000 + node, 1, 1, 1)
        ops.element("zeroLength", 1000 + node, 1000 + node, node, "-mat", node, "-dir", dof)
    sign = 1.0 if dof == 1 else -1.0
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, *(sign * np.eye(3)[dof - 1]))
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm("KrylovNewton")
    found = []
    for start, end in zip([0, *targets], targets, strict=False):
        change = (end - start) / STEPS
        ops.integrator(*(("DisplacementControl", 1, dof, sign * change) if driven else ("LoadControl", change)))
        ops.analysis("Static")
        if ops.analyze(STEPS):
            raise RuntimeError("OpenSees did not converge.")
        found.append(float(f"{ops.getLoadFactor(1) if driven else sign * ops.nodeDisp(1, dof):.5g}"))
    return found


if __name__ == "__main__":
    for kind, more in {"PySimple1": [0.3], "TzSimple1": [], "QzSimple1": [0.1, 0.0]}.items():
        for number in (1, 2):
            print(kind, number, [spring(kind, [number, 1.0, 1.0, *more], path) for path in PATHS])
    print("Clay, driven:", pile(clay, 1, [0.08, 0, -0.08, 0, 0.08], driven=True))
    print("Sand, loaded:", pile(hyperbola, 1, [400, -400, 400, 0], driven=False))
    print("Along the pile:", pile(None, 2, [1600, -900, 1600], driven=False))
    STEP = 1e-5  # its Bouc-Wen is integrated by backward Euler
    print("BoucWen", spring("BoucWen", [0.05, 1.0, 1.5, 0.2, 0.8, 1.0, 0.0, 0.0, 0.0], [1, -1, 2, 1.5, 3]))
