"""A battered group in three dimensions against OpenSeesPy, and the time and memory that large groups take.

Run it with OMP_NUM_THREADS=1. It fails if a figure misses its accuracy, or 100 piles take ten seconds.
"""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from json import loads
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from scipy.optimize import nnls
from timing import in_turn, seconds

import pilefe as pf
from pilefe.materials import APISand, APISandAxial, Hyperbolic, Site

DEPTH, FREE, D, EI, EA, GJ, WEIGHT = 18.0, 1.0, 0.6, 2.1e5, 4.9e6, 1.6e5, 10.0
SAND, SHAFT, TIP = APISand(phi=34, k=18_000), Hyperbolic(k=4e4, pu=120), Hyperbolic(k=8e4, pu=1500)
MOVEMENTS = "deflection", "deflection_y", "settlement", "rotation_x", "rotation", "twist"
FORCES = "axial_force", "shear", "max_moment"
CAP, ANCHOR = 100_000, 100_001
# The grid, the accuracy, our elements in a pile, and the settings of `peer`. For each program, these were the quickest
# that met the accuracy in a search.
RACES = [((3, 4), 1e-2, 6, (10, 2, 4, 4)), ((6, 8), 1e-2, 6, (8, 1.3, 3, 4)), ((3, 4), 1e-3, 10, (20, 1.6, 7, 10))]


def pier(rows: int, across: int, **analysis: float) -> pf.Group:
    """Piles 2 m apart, of which the outer ones lean outward. Six loads move the cap about 10 mm."""
    positions, count = [], rows * across
    for at in pf.Position.grid([rows, across], 2):
        batter = 14 if abs(at.x) == rows - 1 or abs(at.y) == across - 1 else 0
        multiplier = {rows - 1: 0.8, rows - 3: 0.5}.get(at.x, 0.4)
        azimuth = np.degrees(np.arctan2(at.y, at.x))
        positions.append(at.replace(batter=batter, azimuth=azimuth, p_multiplier=multiplier))
    loads = {"V": 750, "H": 220, "Hy": 125, "Mx": -125 * rows, "M": 85 * rows, "T": 100 * rows}
    return pf.Group(
        pile=pf.Pile(embedment=DEPTH, free_length=FREE, diameter=D, EI=EI, EA=EA, GJ=GJ),
        positions=positions,
        axial=pf.Axial(model="springs", tip=TIP),
        layers=[pf.Layer(bottom=DEPTH, effective_unit_weight=WEIGHT, lateral=SAND, axial=SHAFT)],
        stages=[pf.Stage(**{name: count * each for name, each in loads.items()})],
        analysis=analysis,
    )


def ours(group: pf.Group) -> tuple[np.ndarray, np.ndarray]:
    """The cap's movements, and each pile's forces."""
    result = pf.solve(group)
    piles = [(pile.axial_force, pile.shear, pile.max_moment.value) for pile in result.piles]
    return np.array([getattr(result.head, name) for name in MOVEMENTS]), np.array(piles)


def exported(group: pf.Group) -> tuple[np.ndarray, np.ndarray]:
    """The same from the exported script, which has the same springs on a fine mesh."""
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "pier.py")).write_text(pf.opensees_script(group), encoding="utf-8")
        found = loads(subprocess.run([sys.executable, script], capture_output=True, check=True).stdout)
    piles = [[pile[name] for name in FORCES] for pile in found["piles"]]
    return np.array([found["head"][name] for name in MOVEMENTS]), np.array(piles)


@cache
def sliders(curve: str, count: int) -> list[tuple[float, float]]:
    """The stiffness and the strength of each, fitted to a curve whose slope at rest and strength are 1."""
    first, last, shape = 0.5 / count, 1.25 * count, lambda y: y / (1 + y)
    if curve == "tanh":
        first, last, shape = 1.4 / count, 1.8 + 0.1 * count, np.tanh
    corners, y = np.geomspace(first, last, count), np.geomspace(first / 2, 1.5 * last, 200)
    stiffness = nnls(np.minimum(y[:, None], corners) / shape(y)[:, None], np.ones(len(y)))[0]
    return [(k, k * corner) for k, corner in zip(stiffness.tolist(), corners.tolist(), strict=True) if k]


def peer(
    group: pf.Group, accuracy: float, cells: int, power: float, lateral: int, shaft: int
) -> tuple[np.ndarray, np.ndarray]:
    """OpenSeesPy in the fastest way that was found, with so many springs on a pile and sliders in each spring.

    The springs are graded by a `power`. Circular sliders in parallel act against a resultant along any axes. They have
    a memory, which has no effect since the loads go on in one step. Springs share their sections and one fixed node,
    and the cap is numbered last.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.node(ANCHOR, 0.0, 0.0, 0.0)
    ops.fix(ANCHOR, 1, 1, 1, 1, 1, 1)
    ops.node(CAP, 0.0, 0.0, FREE)
    edges = DEPTH * np.linspace(0, 1, cells + 1) ** power
    z, tags = (edges[1:] + edges[:-1]) / 2, iter(range(200_000, 10**7))
    depth, pu = np.r_[-FREE, z, DEPTH], SAND.ultimate(Site(z, D, WEIGHT * z))

    @cache
    def soil(multiplier: float, cos: float) -> list[int]:
        found = []
        for length, k, strength in zip(
            (np.diff(edges) / cos).tolist(), (SAND.k * z).tolist(), pu.tolist(), strict=True
        ):
            parts = []
            for E, F in sliders("tanh", lateral):
                parts.append(tag := next(tags))
                size = multiplier * length
                ops.section("Bidirectional", tag, size * k * E, size * strength * F, 0.0, 0.0, "Vy", "Vz")
            for E, F in sliders("hyperbola", shaft):
                parts.append(tag := next(tags))
                E, F = length * SHAFT.k * E, length * SHAFT.pu * F
                ops.section("Elliptical", tag, E, E * D**2 / 4, F, F * D / 2, 0.0, 0.0, 0.0, "P", "T")
            found.append(next(tags))
            ops.section("Parallel", found[-1], *parts)
        return found

    y = TIP.pu / TIP.k * np.geomspace(10, 0.01, 5 * shaft)
    ops.uniaxialMaterial(
        "ElasticMultiLinear", 1, "-strain", *-y, 0.0, 1.0, "-stress", *-y / (1 / TIP.k + y / TIP.pu), 0.0, 0.0
    )
    heads, ups = range(1, len(group.positions) * len(depth), len(depth)), []
    for head, pile in zip(heads, group.positions, strict=True):
        batter, azimuth = np.radians([pile.batter, pile.azimuth])
        up = np.array([-np.sin(batter) * np.cos(azimuth), -np.sin(batter) * np.sin(azimuth), np.cos(batter)])
        across = -np.sin(azimuth).item(), np.cos(azimuth).item(), 0.0
        orient, tip = ("-orient", *up.tolist(), *across), head + cells + 1
        for node, point in enumerate(([pile.x, pile.y, FREE] - np.outer(depth + FREE, up / up[2])).tolist(), head):
            ops.node(node, *point)
        ops.geomTransf("PDelta", head, *across)
        for node in range(head, tip):
            ops.element("elasticBeamColumn", node, node, node + 1, EA, 1.0, 1.0, GJ, EI, EI, head)
        for node, section in enumerate(soil(pile.p_multiplier, up[2].item()), head + 1):
            ops.element("zeroLengthSection", next(tags), ANCHOR, node, section, *orient)
        ops.element("zeroLength", next(tags), ANCHOR, tip, "-mat", 1, "-dir", 1, *orient)
        ops.rigidLink("beam", CAP, head)
        ups.append(up)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    stage = group.stages[0]
    ops.load(CAP, stage.H, stage.Hy, -stage.V, stage.Mx, stage.M, stage.T)
    ops.system("ProfileSPD")
    ops.numberer("Plain")
    ops.constraints("Transformation")
    ops.test("NormUnbalance", accuracy / 10 * stage.H, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1):
        raise RuntimeError("OpenSees did not converge")
    forces = np.array([[ops.eleForce(head + n)[:6] for n in range(cells + 1)] for head in heads])
    along, moments = -np.vecdot(forces[:, 0, :3], ups), np.cross(forces[..., 3:], np.array(ups)[:, None])
    shear, moment = np.linalg.norm(np.cross(forces[:, 0, :3], ups), axis=1), np.linalg.norm(moments, axis=2).max(axis=1)
    return np.array(ops.nodeDisp(CAP)) * [1, 1, -1, 1, 1, 1], np.column_stack([along, shear, moment])


def apart(found: tuple[np.ndarray, np.ndarray], right: tuple[np.ndarray, np.ndarray]) -> float:
    """The worst miss in the cap's translations and rotations and the piles' forces, over the largest of its kind."""
    pairs = (found[0].reshape(2, 3).T, right[0].reshape(2, 3).T), (found[1], right[1])
    return max(float((np.abs(a - b) / np.abs(b).max(axis=0)).max()) for a, b in pairs)


def large(count: int) -> pf.Group:
    """Tubes in sand, ten to a row. Each has its own length, wall and batter, and no p-multiplier is given."""
    random, positions = np.random.default_rng(1), []
    for at in pf.Position.grid([count // 10, 10], 2.7):
        own = {"embedment": random.uniform(15, 22), "wall": random.uniform(0.01, 0.02)}
        positions.append(at.replace(pile=own, batter=random.uniform(0, 2.5), azimuth=random.uniform(0, 360)))
    axial = APISandAxial(beta=0.37, f_lim=81, Nq=20, q_lim=5000)
    return pf.Group(
        pile=pf.Pile(embedment=18, free_length=1, diameter=0.6, wall=0.0127, E=210e6),
        positions=positions,
        axial=pf.Axial(model="springs"),
        layers=[pf.Layer(bottom=24, effective_unit_weight=10, lateral=SAND, axial=axial)],
        stages=[pf.Stage(V=500 * count), pf.Stage(H=120 * count, Hy=70 * count, M=300 * count, T=400 * count)],
    )


def race(size: tuple[int, int], accuracy: float, elements: int, settings: tuple[int, float, int, int]) -> None:
    ops.logFile(os.devnull, "-noEcho")  # it warns of every spring whose two nodes are apart
    right = ours(pier(*size, tolerance=1e-4))
    loose = {"newton_tolerance": 1e-4}  # the peer's is a tenth of the accuracy
    fixed, chosen = pier(*size, elements=elements, **loose), pier(*size, tolerance=accuracy, **loose)
    jobs = [lambda: peer(fixed, accuracy, *settings), lambda: ours(fixed), lambda: ours(chosen)]
    errors, times = [apart(job(), right) for job in jobs], in_turn(jobs, 3)
    figures = [f"{error:9.3%}{np.median(each):7.0f}" for error, each in zip(errors, times.T, strict=True)]
    ratios = [f"{np.median(times[:, 0] / each):8.2f}" for each in times.T[1:]]
    print(f"{len(fixed.positions):5}{accuracy:9.1%}", *figures, *ratios, sep="", flush=True)
    assert max(errors) < accuracy


def main() -> None:
    miss = apart(ours(group := pier(3, 4)), exported(group))
    print(f"pilefe and its exported OpenSeesPy script differ by {miss:.3%}\n")
    assert miss < 0.01
    print(f"{'':14}{'OpenSeesPy':>16}{'fixed mesh':>16}{'mesh chosen':>16}{'times as fast':>16}")
    print(f"piles accuracy{'   out by     ms' * 3}   fixed  chosen")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:  # OpenSeesPy slows down as it builds more models
        for each in RACES:
            pool.submit(race, *each).result()
    print(f"\n{'piles':>6}{'elements':>10}{'error':>9}{'seconds':>9}{'MB':>7}")
    for count in (50, 100, 200):
        found = {}
        time = seconds(lambda: found.update(pf.solve(large(count)).summary()))  # noqa: B023
        tracemalloc.start()  # apart, since it slows the run
        pf.solve(large(count)).summary()
        memory = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"{count:6}{found['elements']:10}{found['error_estimate']:9.1e}{time:9.2f}{memory:7.0f}", flush=True)
        assert count > 100 or time < 10


if __name__ == "__main__":
    main()
