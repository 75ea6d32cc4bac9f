"""Each feature of the table of pairs gives the plane answer when it is turned in plan, or is refused by name."""

import random
from collections import Counter
from itertools import product

import meshio
import numpy as np
import pytest
from pytest import approx
from test_pairs import FEATURES, NAMED, YIELDING, build, close, opensees, pairs, report, saved
from test_space_piles import turned

import pilefe as pf

ANGLE = 55
REFUSED = {
    "pisa-sand": "pisa-sand",
    "bouc-wen": "bouc-wen",
    "harm": "harm",
    "corotational": "pile.beam",
    "tilt": "pile.tilt",
    "friction": "axial.model",
    "slope in front": "ground.slope",
    "slope behind": "ground.slope",
    "standard slope": "ground.slope",
    "gap": "gap",
    "boulanger": "boulanger",
    "signed K(y)": "signed_deflection",
    "prestressed": "tensile_strength|prestress",
}
ALONG_X = "H", "turned head"  # a section with two widths, and a key that turns the head about y
USUAL = "api-sand", "tube", "load"


def in_space(case, angle):
    stages = [turned(stage.plain(), angle) for stage in case.stages]
    return case.replace(stages=stages, analysis=case.analysis.replace(spatial=True))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for features in FEATURES.values() for name in features])
def test_a_feature_gives_the_plane_answer_along_any_direction(name):
    axis = next(features for features in FEATURES.values() if name in features)
    case, angle = build([name, *(each for each in USUAL if each not in axis)]), 0 if name in ALONG_X else ANGLE
    if name in REFUSED:
        with pytest.raises(pf.InputError, match=REFUSED[name]):
            pf.solve(in_space(case, angle))
        return
    plane, space, way = pf.solve(case), pf.solve(in_space(case, angle)), np.exp(1j * np.radians(angle))
    assert space.head.deflection + 1j * space.head.deflection_y == approx(way * plane.head.deflection, rel=2e-3)
    assert space.head.H + 1j * space.head.Hy == approx(way * plane.head.H, rel=2e-3)
    assert space.max_moment.value == approx(abs(plane.max_moment.value), rel=2e-3)
    assert max(space.balance.force, space.balance.moment) < 1e-5 and space.error_estimate < 1e-3
    assert len(space.warnings) == len(plane.warnings), space.warnings


# Each study gives figures that do not depend on the direction in plan, and the result that an export then takes.


def size(record, name="deflection"):
    return np.hypot(getattr(record, name), getattr(record, {"H": "Hy"}.get(name, f"{name}_y"), 0))


def sizes(result):
    return [size(result.head), size(result.head, "H"), abs(result.max_moment.value)], result


def alone(case):
    return sizes(pf.solve(case))


def sweep(case):
    table = pf.sweep(case, {"pile.embedment": [8.5, 8]})
    assert list(table["status"]) == ["converged"] * 2, table["message"]
    return np.abs(table["max_moment.value"]), pf.solve(case)


def design(case):
    own = {"name": "flood", "stages": case.stages[1:], "scour": 0.2, "limits": {"deflection": 0.02, "moment": 900}}
    found = pf.solve_load_cases(case.replace(stages=case.stages[:1], load_cases=[own])).results["flood"]
    return [check.utilisation for check in found.checks if check.quantity in own["limits"]], found


def capacity(case):
    found = pf.capacity(case, deflection=0.008, at="head")
    return size(found, "H"), found.result


def sensitivity(case):
    found = pf.sensitivity(case, "layer.1.p_multiplier", figures="max_moment.value")
    result = pf.solve(case)
    return 1 + found["max_moment.value", "layer.1.p_multiplier"] / result.max_moment.value, result


def vibration(case):
    """Of a great mass on the head, in the mode that moves it most along the push."""
    modes = pf.vibration(case.replace(pile=case.pile.replace(head_mass=1e5)), count=3)
    along = modes.shapes[:, 0]
    if case.analysis.spatial:
        along = along * modes.result.head.deflection + modes.shapes_y[:, 0] * modes.result.head.deflection_y
    return modes.values[np.abs(along).argmax()], modes.result


def group(case):
    """Of one pile, which needs axial springs."""
    if not case.analysis.spatial:
        return alone(case)
    return sizes(pf.solve(pf.Group(**case.plain(), position=[{"x": 0, "y": 0, "p_multiplier": 1}])))


def paraview(result, folder):
    pf.write_paraview(result, folder)
    last = meshio.read(max(folder.glob("frames/*-line-*.vtu"))).point_data
    assert last["displacement"][0, :2] == approx([result.head.deflection, result.head.deflection_y], rel=1e-5)


STUDIES, EXPORTS = [alone, sweep, design, capacity, sensitivity, vibration, group], [saved, paraview, report, opensees]
LEFT_OUT = REFUSED.keys() | set(ALONG_X)
NOT_TOGETHER = NAMED.keys() - {frozenset(("opensees", name)) for name in ("group", *FEATURES["axial"])}
NOT_TOGETHER |= {frozenset(("opensees", "downdrag"))}  # its sand's t-z curve differs in tension
NOT_TOGETHER |= {frozenset(("masing", name)) for name in ("hyperbolic-sand", "downdrag")}


def meetings():
    """Each study meets each export, and the features that are met least so far join them."""
    met, chance = Counter(), random.Random(0)
    for study, export in product(STUDIES, EXPORTS):
        names = ways = [study.__name__, export.__name__]
        for features in FEATURES.values():
            allowed = [one for one in features if one not in LEFT_OUT and not pairs([*names, one]) & NOT_TOGETHER]
            name = min(allowed, key=lambda one: (sum(met[one, way] for way in ways), met[one], chance.random()))
            met.update([name, *((name, way) for way in ways)])
            names = [*names, name]
        yield pytest.param(names[2:], study, export, id=", ".join(names), marks=pytest.mark.slow)


@pytest.mark.parametrize(("names", "study", "export"), list(meetings()))
def test_features_together_give_the_plane_answer_in_a_study_and_an_export(names, study, export, tmp_path):
    """Both have one mesh. A section that yields has other fibres in space."""
    case = build(names).replace(analysis={"elements": 24})
    (expected, _), (found, result) = study(case), study(in_space(case, ANGLE))
    assert found == (approx(expected, rel=1e-2) if YIELDING.keys() & set(names) else close(expected))
    assert result.status == "converged" and max(result.balance.force, result.balance.moment) < 1e-5
    export(result, tmp_path)


@pytest.mark.parametrize(
    ("names", "job", "named"),
    [
        (["hyperbolic-sand", "masing"], pf.solve, "hysteresis"),
        (["api-sand", "downdrag", "masing"], pf.solve, "hysteresis"),
        (["api-sand", "downdrag"], pf.opensees_script, "tension"),
    ],
)
def test_the_pairs_that_only_space_refuses(names, job, named):
    with pytest.raises(pf.InputError, match=named):
        job(in_space(build([*names, "tube", "load"]), ANGLE))
