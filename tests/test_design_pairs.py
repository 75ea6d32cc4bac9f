"""A key changes the answer, and by as much in a sweep, a load case, a group, in space and from a file."""

import pickle
from itertools import product

import pytest
from pytest import approx
from test_pairs import BARS, close, having

import pilefe as pf

CONCRETE = {"diameter": 0.8, "E": 3e7, "bars": BARS, "embedment": 8, "free_length": 1}
UNCRACKED = {"strength": 3e4, "tensile_strength": 3000, "prestress": 0}


def concrete(**keys):
    return having("sand t-z").replace(pile=CONCRETE | {"concrete": UNCRACKED | keys})


def sloping(angle=20, crest_distance=0.5):
    return having("sand t-z").replace(ground={"slope": {"angle": angle, "crest_distance": crest_distance}})


def dragged(settlement):
    stage = {"H": 90, "soil_movement": {"depth": [0, 5], "settlement": [settlement, 0]}}
    return having("sand t-z").replace(stages=[{"V": 300}, stage])


def oblique(**loads):
    return having("sand t-z").replace(stages=[{"V": 300}, {"H": 90, "Hy": 20} | loads])


# A key, two of its values, the case that has a value, and what refuses it in space.
KEYS = {
    "ground.slope.angle": ((0, 25), sloping, "ground.slope"),
    "ground.slope.crest_distance": ((6, 0.5), lambda value: sloping(crest_distance=value), "ground.slope"),
    "pile.concrete.tensile_strength": ((500, 3000), lambda value: concrete(tensile_strength=value), "tensile_strength"),
    "pile.concrete.prestress": ((0, 3000), lambda value: concrete(tensile_strength=500, prestress=value), "concrete"),
    "stage.2.soil_movement.settlement.1": ((0, 0.05), dragged, None),
    "stage.2.Hy": ((0, 120), lambda value: oblique(Hy=value), None),
    "stage.2.Mx": ((0, -150), lambda value: oblique(Mx=value), None),
    "stage.2.T": ((0, 150), lambda value: oblique(T=value), None),
}


def movement(result):
    return result.head.deflection, result.head.settlement, getattr(result.head, "deflection_y", 0)


def swept(key, cases, solved, folder):
    """From either value, since a feature that is off in the case must still come on in a row."""
    for case in cases:
        table = pf.sweep(case, {key: KEYS[key][0]})
        for row, alone in enumerate(solved):
            assert (table["head.deflection"][row], table["head.settlement"][row]) == close(movement(alone)[:2])


def as_load_case(key, cases, solved, folder):
    case, scour = cases[1], {"global_depth": 0.5}
    named = [{"name": "dry", "stages": case.stages[1:]}, {"name": "flood", "stages": case.stages[1:], "scour": scour}]
    found = pf.solve_load_cases(case.replace(stages=case.stages[:1], load_cases=named, limits={"settlement": 0.1}))
    flood = pf.solve(case.replace(ground=case.ground.replace(scour=scour)))
    for name, alone in (("dry", solved[1]), ("flood", flood)):
        assert movement(found.results[name]) == close(movement(alone))
        assert found.results[name].checks[0].utilisation == close(abs(alone.path.settlement).max() / 0.1)


def as_group(key, cases, solved, folder):
    found = pf.solve(pf.Group(**cases[1].plain(), row=[{"x": 0, "p_multiplier": 1}]))
    assert movement(found) == close(movement(solved[1]))
    stored(key, cases, [found], folder)


def in_space(key, cases, solved, folder):
    keys = cases[1].plain()
    for make in (
        lambda: cases[1].replace(analysis={"spatial": True}),
        lambda: pf.Group(**keys, position=[{"x": 0, "y": 0, "p_multiplier": 1}]),
    ):
        if refusal := KEYS[key][2]:
            with pytest.raises(pf.InputError, match=refusal):
                pf.solve(make())
        else:
            found = pf.solve(make())
            assert movement(found) == close(movement(solved[1]))
            stored(key, cases, [found], folder)


def stored(key, cases, solved, folder):
    (result := solved[-1]).save(folder / "result.pilefe")
    pf.write_case(result.case, folder / "case.toml")
    assert pf.read_case(folder / "case.toml") == result.case
    for found in (pf.read_result(folder / "result.pilefe"), pickle.loads(pickle.dumps(result))):
        assert found.summary() == result.summary() and found.warnings == result.warnings
        assert found.head_stiffness() == approx(result.head_stiffness(), rel=1e-3, abs=1)


def in_a_capacity(key, cases, solved, folder):
    """The load that gives the deflection of the plain solve is the load of that solve."""
    head, case = solved[1].head, cases[1]
    if case.stages[-1].soil_movement:
        case = case.replace(stages=[case.stages[0], case.stages[1].replace(H=None), {"H": 90}])
    found = pf.capacity(case, deflection=getattr(head, "resultant_deflection", head.deflection), at="head")
    assert approx(head.H, rel=5e-3) == found.H


WAYS = [stored, swept, as_load_case, as_group, in_space, in_a_capacity]
QUICK = {("ground.slope.angle", swept), ("stage.2.soil_movement.settlement.1", in_space), ("stage.2.T", stored)}


@pytest.mark.parametrize(
    ("key", "way"),
    [pytest.param(*pair, marks=() if pair in QUICK else pytest.mark.slow) for pair in product(KEYS, WAYS)],
)
def test_a_key_changes_the_answer_alike_in_every_way(key, way, tmp_path):
    values, make, _ = KEYS[key]
    solved = [pf.solve(case) for case in map(make, values)]
    assert movement(solved[0]) != approx(movement(solved[1]), rel=1e-2)
    way(key, [each.case for each in solved], solved, tmp_path)
