"""A case as an OpenSeesPy script: the runner's source, and the model as plain numbers."""

from collections import defaultdict
from importlib.resources import files
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult, Solvable, case_of, problem_of, solve
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group, distinct_piles
from pilefe.case.pile import Head
from pilefe.case.shaft import Shaft
from pilefe.case.space.scope import is_spatial
from pilefe.discretise.mesh import Mesher
from pilefe.discretise.stages import load_stages
from pilefe.io.outlines import section_property
from pilefe.io.writers.opensees_runner import ANCHORS
from pilefe.io.writers.opensees_space import space_model
from pilefe.results.result import Result
from pilefe.soil.reactions import soil_movements
from pilefe.study.export.lumping import cell_edges, lump
from pilefe.study.export.scope import NO_GROUP, admit, refusal

_NAME = "The OpenSees script"
_CURVE_TOLERANCE = 5e-4  # of a spring's straight pieces: far below the 1 % to which the script checks itself
_REFINEMENT, _CELLS = 20, (150, 500)  # on our first mesh, and its bounds: lumped springs converge more slowly


def opensees_script(case: Case | Group) -> str:
    """The text of a script that needs only OpenSeesPy. The case is solved, so that the script can check itself."""
    return script_of(solve(admitted(case)))


def admitted(case: Solvable) -> Case | Group:
    if is_spatial(problem := problem_of(case)):
        for each in distinct_piles(problem):
            admit(each, _NAME, but=("control=arc-length",), axial_springs=True)
        return problem
    case = case_of(case, _NAME, f"{NO_GROUP} Or set `spatial = true` in [analysis], for a script in three dimensions.")
    admit(case, _NAME, but=("tilt", "beam=corotational", "control=arc-length"))
    for number, stage in enumerate(case.stages, 1):
        if None not in (stage.deflection, stage.H, stage.M):
            raise refusal(_NAME, "a deflection driven by H and M together", f"stage.{number}.M")
    return case


def script_of(result: AnyResult) -> str:
    if isinstance(result, Result) and not is_spatial(result.case):
        name, model = "opensees_runner.py", _model(result)
    else:
        name, model = "opensees_space_runner.py", space_model(result)
    runner = files("pilefe.io.writers").joinpath(name).read_text(encoding="utf-8")
    lines = [f"    {key!r}: {_literal(value)},  # {about}" for key, value, about in model]
    return "\n".join([runner, "", "MODEL = {", *lines, "}", "", 'if __name__ == "__main__":', "    main(MODEL)", ""])


def _literal(value: Any, indent: str = "    ") -> str:
    """Python source, with a row to a line. Text is quoted and escaped, so it can never be code."""
    inner = indent + "    "
    if isinstance(value, dict) and any(isinstance(each, dict | list) for each in value.values()):
        return "{\n" + "".join(f"{inner}{key!a}: {_literal(v, inner)},\n" for key, v in value.items()) + indent + "}"
    if isinstance(value, list) and value:
        return "[\n" + "".join(f"{inner}{row!a},\n" for row in value) + indent + "]"
    return ascii(value)


def _model(result: Result) -> list[tuple[str, Any, str]]:
    """The soil of each cell is lumped at its middle, so no spring straddles a boundary."""
    case, mesher = result.case, Mesher(result.case)
    edges, shaft = cell_edges(mesher, _REFINEMENT, _CELLS), mesher.shaft
    profile, summary = result.profile, result.summary()
    centres = (edges[1:] + edges[:-1]) / 2
    depth = np.union1d(edges, centres)
    middles = (depth[1:] + depth[:-1])[None] / 2
    EI, EA, width = (section_property(shaft, name, middles[0]) for name in ("EI", "EA", "width"))
    EA = np.where(np.isnan(EA), 16 * EI / width**2, EA)  # it changes nothing but the settlement
    GA = np.full(len(EI), shaft.shear_stiffness(middles)[0] if case.pile.beam == "timoshenko" else None).tolist()

    soil, patterns = lump(result, centres, edges, _CURVE_TOLERANCE), _patterns(case, shaft, depth)
    springs = [
        (_node(depth, each.depth), 1 if each.kind == "lateral" else 3, _short(each.movement), _short(each.force))
        for each in soil
    ]
    for name, moved in soil_movements(case, np.array([[each.depth for each in soil]])).items():
        patterns[name]["moves"] = [
            (ANCHORS + n, 1, y) for n, y in enumerate(moved[0].tolist(), 1) if soil[n - 1].kind == "lateral"
        ]
    linear = [
        (s.depth, *each) for s in case.springs for each in ((1, s.lateral_stiffness), (3, s.rotational_stiffness))
    ]
    if isinstance(case.pile.head, Head):
        linear.append((depth[0], 3, case.pile.head.rotational_stiffness))
    springs += [(_node(depth, z), direction, [0.0, 1.0], [0.0, k]) for z, direction, k in linear if k]

    stages = [
        {name: float(level) for name, level in stage.loads.items()}
        | ({"deflection": float(stage.drive.to)} if stage.drive else {})
        for stage in load_stages(case, shaft.has_self_weight)
    ]
    patterns = {name: patterns[name] for name in sorted({"H"}.union(*stages))}
    sizes = {name: max(float(np.abs(getattr(profile, name)).max()), 1e-9) for name in ("deflection", "rotation")}
    sizes["H"] = max(float(np.abs(result.path.H).max()), 1e-6)
    answer = {"head": {key: summary["head"][key] for key in sizes}, "max_moment": summary["max_moment"]}
    return [
        ("title", case.title, "of the case"),
        ("pilefe", answer | {"warnings": result.warnings}, "its answer"),
        ("sizes", sizes, "against which differences are measured"),
        ("tolerance", 1e-6 * sizes["deflection"] + 1e-12, "on the norm of Newton's last correction"),
        ("stages", stages, "the levels to which each moves the patterns"),
        ("supports", _supports(case, depth, "rotation" in patterns), "node, and whether X, Y and rotation are held"),
        ("depths", depth.tolist(), "of the nodes"),
        ("elements", list(zip(EA.tolist(), EI.tolist(), GA, strict=True)), "EA, EI, and a Timoshenko beam's GA"),
        ("springs", springs, "node, direction, movements, forces"),
        ("patterns", patterns, "loads: node, X, Y, M; moves: node, direction, size"),
    ]


def _patterns(case: Case, shaft: Shaft, depth: Array) -> dict[str, dict[str, list[Any]]]:
    patterns: dict[str, dict[str, list[Any]]] = defaultdict(lambda: {"loads": [], "moves": []})
    patterns["H"]["loads"], patterns["M"]["loads"] = [(1, 1.0, 0.0, 0.0)], [(1, 0.0, 0.0, -1.0)]
    patterns["deflection"]["moves"], patterns["rotation"]["moves"] = [(1, 1, 1.0)], [(1, 3, -np.pi / 180)]
    for name, N in shaft.compression(case.axial, (depth[1:] + depth[:-1])[None] / 2).items():
        down = np.diff(N[0], prepend=0).tolist()  # the forces that leave this N in each element
        patterns[name]["loads"] = [(node, 0.0, -force, 0.0) for node, force in enumerate(down, 1) if force]
    for number, stage in enumerate(case.stages, 1):
        for point in stage.point_load or ():  # at the nearest node, with the moment of the offset
            node = _node(depth, point.depth)
            moment = point.M + point.H * (float(depth[node - 1]) - point.depth)
            patterns[f"point {number}"]["loads"].append((node, point.H, 0.0, -moment))
        for line in stage.line_load or ():
            ends = depth[::2].clip(line.top, line.bottom)
            q = np.interp((ends[1:] + ends[:-1]) / 2, [line.top, line.bottom], np.broadcast_to(line.q, 2))
            forces = enumerate((q * np.diff(ends)).tolist(), 1)
            patterns[f"line {number}"]["loads"] += [(2 * cell, force, 0.0, 0.0) for cell, force in forces if force]
    return patterns


def _supports(case: Case, depth: Array, turned: bool) -> list[tuple[int, ...]]:
    held = np.zeros((len(depth), 3), dtype=int)
    held[[_node(depth, prop.depth) - 1 for prop in case.props], 0] = 1
    held[0, 2] = case.pile.head == "fixed" and not turned
    held[-1] |= [case.pile.tip != "free", True, case.pile.tip == "fixed"]
    return [(node, *row) for node, row in enumerate(held.tolist(), 1) if any(row)]


def _node(depth: Array, z: float) -> int:
    return int(np.abs(depth - z).argmin()) + 1


def _short(values: Array) -> list[float]:
    return [float(f"{value:.7g}") for value in values]
