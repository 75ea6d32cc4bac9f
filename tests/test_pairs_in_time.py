"""Every feature of test_pairs.py meets a stage in time, or is refused by name. The motions are synthetic.

Two independent routes must agree: the envelope comes from the elements' end forces, and the extremes from
integrating the actions down the pile. A sweep's stack must give what a row does alone.
"""

import pickle
import random
import re
from itertools import product

import numpy as np
import pytest
from common import outcome
from pytest import approx
from test_pairs import AXES, FEATURES, build, having

import pilefe as pf
from pilefe.case.checks import input_warnings

slow = pytest.mark.slow
OTHERS = [name for axis in FEATURES if axis != "control" for name in AXES[axis][axis != "curve" :]]
TIME = np.linspace(0, 0.24, 13)
WAVE = np.sin(2 * np.pi * TIME / 0.24)
MOTIONS = [
    {"ground_motion": {"time": TIME, "acceleration": 6 * WAVE}},
    {"free_field": {"time": TIME, "depth": [0, 4, 12], "displacement": np.outer(WAVE * TIME, [0.05, 0.02, 0])}},
    {"history": {"time": TIME, "H": 90 + 60 * WAVE, "V": 300 + 50 * WAVE}},
]


def meeting(number):
    """So many cases use every feature. One that the static case refuses gives way to the first of its kind."""
    names = [next(iter(features)) for features in FEATURES.values()]
    for axis, features in enumerate(FEATURES.values()):
        order = random.Random(axis).sample(list(features), len(features))
        tried = [*names[:axis], order[number % len(order)], *names[axis + 1 :]]
        try:
            build(tried)
        except pf.InputError:
            continue
        names = tried
    return names


@pytest.mark.parametrize("number", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 60))])
def test_a_stage_in_time_after(number):
    static = build(names := meeting(number))
    changes = {
        "pile": static.pile.replace(head_mass=8, damping={"ratio": 0.02, "frequencies": [2, 20]}),
        "layers": [layer.replace(dashpot=[20, 60]) for layer in static.layers],
        "masses": [{"depth": 2.4, "mass": 2, "inertia": 1}],
        "stages": [*static.stages, MOTIONS[number % 3] | {"time_step": 0.01}],
        "analysis": {"elements": 24},
    }
    if "friction" in names:
        with pytest.raises(pf.InputError, match=r"axial\.model"):
            static.replace(**changes)
        return
    result = pf.solve(case := static.replace(**changes))
    assert max(result.balance.force, result.balance.moment) < 1e-3, names
    if number in (25, 28):  # these piles in rock vibrate too fast for the step, which therefore damps them
        assert any("Shorten the time_step" in warning for warning in result.warnings), names
        finer = case.replace(stages=[*static.stages, case.stages[-1].replace(time_step=0.01 / 16)])
        assert pf.solve(finer).time_history.energy.unbalanced < 0.005, names
    else:
        assert result.time_history.energy.unbalanced < 0.02, names
    assert np.abs(result.time_history.envelope().moment).max() == approx(result.extremes.moment, rel=3e-3), names
    table = pf.sweep(case, {"pile.embedment": [8.5, 8], "pile.head_mass": [5, 8]})
    assert list(table["status"]) == ["converged"] * 2, table["message"]
    assert table["extremes.moment"][1] == approx(result.extremes.moment, rel=2e-3), names


def assert_along(ours, theirs, within, names=("deflection", "moment")):
    for name in names:
        expected = getattr(theirs, name)
        assert getattr(ours, name) == approx(expected, abs=within * np.abs(expected).max()), name


@pytest.mark.parametrize("name", [pytest.param(name, marks=() if name == "downdrag" else slow) for name in OTHERS])
def test_a_slow_history_follows_the_static_path(name):
    """The ramp lasts some thousand periods, so inertia leaves less than the two meshes' tolerance."""
    case = having(name)
    ramp = {"history": {"time": [0, 100], "H": [90, 130]}, "time_step": 5}
    if name == "friction":
        with pytest.raises(pf.InputError, match=r"axial\.model"):
            case.replace(stages=[*case.stages, ramp])
        return
    static, moving = (pf.solve(case.replace(stages=[*case.stages, last])) for last in ({"H": 130}, ramp))
    assert_along(moving.profile_at(static.profile.depth), static.profile, 3e-3)
    assert moving.head.settlement == approx(static.head.settlement, rel=3e-3, nan_ok=True)


CORNERS, PULSE = [0, 0.1, 0.3, 0.4], np.array([0, 1, -1, 0])


def motions(x, y=None):
    """Each kind of stage in time, with these shares of one pulse along x and y."""

    def parts(names, values):
        return {name: (share * values).tolist() for name, share in zip(names, (x, y), strict=True) if share is not None}

    field = np.outer(PULSE, [0.006, 0.001, 0])
    return {
        "history": {"time": CORNERS} | parts(("H", "Hy"), 60 * PULSE),
        "ground_motion": {"time": CORNERS} | parts(("acceleration", "acceleration_y"), 3 * PULSE),
        "free_field": {"time": CORNERS, "depth": [0, 3, 12]} | parts(("displacement", "displacement_y"), field),
    }


# What only a motion feels.
INERTIA = {
    "damping": lambda case: case.replace(pile=case.pile.replace(damping={"ratio": 0.3, "frequencies": [2, 10]})),
    "dashpot": lambda case: case.replace(layers=[layer.replace(dashpot=300) for layer in case.layers]),
    "mass": lambda case: case.replace(masses=[{"depth": -0.5, "mass": 10, "inertia": 3}]),
    "head inertia": lambda case: case.replace(pile=case.pile.replace(head_inertia=20)),
    "added mass": lambda case: case.replace(pile=case.pile.replace(added_mass=5), ground={"water_table": -1}),
}
MET = [*INERTIA, "timoshenko", "steel", "prestressed", "buried head", "prop", "downdrag", "scour", "masing", "loess"]
MET += ["multipliers", "shaft moment", "standard slope"]
IN_A_PLANE = {"prestressed": "tensile_strength|prestress", "standard slope": "slope"}


def shaken(name, kind, x=1.0, y=None):
    """On one mesh and with one step, so that two ways to the same answer agree closely."""
    case = having(name)
    stages = [*case.stages[:-1], {kind: motions(x, y)[kind], "time_step": 0.02}]
    case = case.replace(pile=case.pile.replace(head_mass=20), stages=stages, analysis={"elements": 16})
    return INERTIA[name](case) if name in INERTIA else case


def assert_moves_as(found, solved, factor=1.0, name="deflection", within=1e-3):
    expected = factor * solved.time_history.deflection
    assert getattr(found.time_history, name) == approx(expected, abs=within * np.abs(expected).max())
    assert found.extremes.moment == approx(solved.extremes.moment, rel=10 * within)


def turned(name, kind, solved, folder):
    if name in IN_A_PLANE:
        with pytest.raises(pf.InputError, match=IN_A_PLANE[name]):
            pf.solve(shaken(name, kind, -0.6, 0.8))
        return
    found, within = pf.solve(shaken(name, kind, -0.6, 0.8)), 1e-2 if name == "steel" else 1e-3  # its fibres differ
    assert_moves_as(found, solved, -0.6, within=within)
    assert_moves_as(found, solved, 0.8, "deflection_y", within)
    stored(name, kind, found, folder)


def mirrored(name, kind, solved, folder):
    case = shaken(name, kind, -1.0)
    if slope := case.ground.slope:
        case = case.replace(ground=case.ground.replace(slope=slope.replace(side="behind")))
    assert_moves_as(pf.solve(case), solved, -1)


def stored(name, kind, solved, folder):
    solved.save(folder / "result.pilefe")
    pf.write_case(solved.case, folder / "case.toml")
    assert pf.read_case(folder / "case.toml") == solved.case
    for found in (pf.read_result(folder / "result.pilefe"), pickle.loads(pickle.dumps(solved))):
        assert found.case == solved.case and found.summary() == solved.summary()
        assert np.array_equal(found.time_history.at(2.5).moment, solved.time_history.at(2.5).moment)
        step = solved.kept_steps[len(solved.kept_steps) // 2]
        assert_along(*(each.profile_at([0.47, 2.9], step=step) for each in (found, solved)), 1e-6, ("moment", "shear"))


def swept(name, kind, solved, folder):
    table = pf.sweep(case := solved.case, {"pile.head_mass": [12, 20]})
    alone = pf.solve(case.replace(pile=case.pile.replace(head_mass=12))), solved
    for column in ("deflection", "moment"):
        assert table[f"extremes.{column}"] == approx([getattr(each.extremes, column) for each in alone], rel=1e-3)


def grouped(name, kind, solved, folder):
    """A group of one pile is that pile, as a row and at a position."""
    keys = solved.case.plain()
    if "axial" not in keys:
        keys |= {"axial": {"model": "springs"}, "pile": keys["pile"] | {"tip": "fixed"}}
        solved = pf.solve(pf.Case(**keys))
    assert_moves_as(pf.solve(pf.Group(**keys, row=[{"x": 0, "p_multiplier": 1}])), solved)
    if name not in IN_A_PLANE:
        found = pf.solve(pf.Group(**keys, position=[{"x": 0, "y": 0, "p_multiplier": 1}]))
        assert_moves_as(found, solved, within=1e-2 if name == "steel" else 1e-3)


def limited(name, kind, solved, folder):
    """A limit is checked against the whole motion, and not its last instant."""
    checks = pf.solve(solved.case.replace(limits={"deflection": 0.01, "moment": 100})).checks
    found = {check.quantity: abs(check.value) for check in checks}
    assert found["deflection"] == approx(np.abs(solved.time_history.deflection).max())
    assert found["moment"] == approx(solved.extremes.moment, rel=1e-2)


WAYS, KINDS = [turned, mirrored, stored, swept, grouped, limited], list(motions(1))
# Each feature meets each way, and the kinds of motion take turns.
MEETINGS = [
    pytest.param(name, KINDS[(row + column) % 3], way, marks=() if row == column else slow)
    for (row, name), (column, way) in product(enumerate(MET), enumerate(WAYS))
]


@pytest.mark.parametrize(("name", "kind", "way"), MEETINGS)
def test_every_way_to_a_motion_gives_the_same(name, kind, way, tmp_path):
    way(name, kind, pf.solve(shaken(name, kind)), tmp_path)


@pytest.mark.parametrize("kind", [pytest.param(kind, marks=() if kind == "history" else slow) for kind in KINDS])
def test_each_mass_and_damper_changes_the_motion(kind):
    for name, added in INERTIA.items():
        case = shaken("tube", kind).replace(ground={"water_table": -1})
        histories = (pf.solve(each).time_history for each in (case, added(case)))
        without, found = (np.interp(np.linspace(0, 0.4, 21), each.time, each.deflection) for each in histories)
        assert np.abs(found - without).max() > 5e-3 * np.abs(without).max(), name


def ramped(loads):
    return {"history": {"time": [0, 100]} | {key: [0, value] for key, value in loads.items()}, "time_step": 10}


def coarse(*names, stages, **keys):
    tables = having(*names).plain() | {"stage": stages, "analysis": {"elements": 8}} | keys
    return (pf.Group if keys.keys() & {"row", "position"} else pf.Case)(**tables)


PINS = {"position": [{"x": x, "y": 0, "head": "pinned"} for x in (-2, 2)]}
ROWS = {"row": [{"x": x} for x in (-2.5, 0, 2.5)]}
PILES = {"position": [{"x": 0, "y": y} for y in (-2.5, 0, 2.5)]}
ON_THE_TIP = {"axial": {"model": "springs", "tip": {"model": "linear", "k": 1e5}}}


@pytest.mark.parametrize(
    ("name", "keys", "loads", "named"),
    [
        ("tube", {}, {"T": 50}, r"stage\.1\.(history\.)?T"),
        ("tube", ON_THE_TIP, {"V": -50}, "axial"),
        *(("sand t-z", PINS, {key: 20}, r"position\.1\.head") for key in ("Hy", "Mx", "T")),
    ],
)
def test_a_load_that_nothing_resists_is_refused_in_a_history_too(name, keys, loads, named):
    for stage in (loads, ramped(loads)):
        with pytest.raises(pf.InputError, match=named):
            coarse(name, stages=[stage], **keys)


def test_pins_in_a_line_may_be_shaken_along_it_and_not_across():
    coarse("sand t-z", stages=[{"ground_motion": motions(1, 0)["ground_motion"]}], **PINS)
    for kind in ("ground_motion", "free_field"):
        with pytest.raises(pf.InputError, match=r"position\.1\.head"):
            coarse("sand t-z", stages=[{kind: motions(1, 0.1)[kind]}], **PINS)


@pytest.mark.parametrize(
    ("name", "keys", "loads"),
    [
        ("fixed head", {}, {"M": 50}),
        ("fixed head", {}, {"Mx": 50}),
        ("tube", {"props": [{"depth": -1}]}, {"H": 50, "Hy": 50}),
        ("hyperbolic-sand", {}, {"H": 50, "V": 500}),
        ("downdrag", {}, {"V": -100}),
    ],
)
def test_a_history_has_the_warnings_of_its_loads(name, keys, loads):
    static, moving = (input_warnings.of_case(coarse(name, stages=[each], **keys)) for each in (loads, ramped(loads)))
    assert static and [text.replace(".history", "") for text in moving] == static


@pytest.mark.parametrize(
    ("keys", "before", "loads", "after"),
    [
        (ROWS, [], {"H": -400}, []),
        (PILES, [{"V": 300}], {"Hy": -400}, []),
        ({}, [], {"H": 30, "Hy": 40}, [{"deflection": 0.01}]),
    ],
)
def test_a_history_gives_the_direction_of_the_push(keys, before, loads, after):
    """It decides which piles lead, and along which line a later deflection is measured."""
    static, moving = (
        pf.solve(coarse("sand t-z", stages=[*before, each, *after], **keys)) for each in (loads, ramped(loads))
    )
    assert moving.head.deflection == approx(static.head.deflection, rel=2e-3, abs=1e-9)
    if keys:
        assert moving.pile(1).max_moment.value == approx(static.pile(1).max_moment.value, rel=2e-3)
        assert any("p_multiplier" in text for text in moving.warnings)


def test_the_last_instant_of_a_motion_does_not_change_the_p_multipliers_of_the_push_before():
    push = {"Hy": 100}
    pushed, swung = (
        pf.solve(coarse("sand t-z", stages=each, **PILES)) for each in ([push], [push, ramped({"Hy": -400})])
    )
    assert swung.path.deflection_y[swung.path.stage == 1][-1] == approx(pushed.head.deflection_y, rel=1e-6)
    assert [each.p_multiplier for each in swung.piles] == approx([each.p_multiplier for each in pushed.piles])


@pytest.mark.parametrize("loads", [{"V": 9000, "H": 10}, {"V": -2000}, {"V": 100, "T": 900}], ids=str)
def test_a_history_that_exhausts_the_friction_names_the_cause_that_statics_does(loads):
    static, moving = (outcome(coarse("sand t-z", stages=[each])) for each in (loads, ramped(loads)))
    assert static.status == moving.status == "limit"
    assert re.search(r"the shaft's friction[^.]*", static.message)[0] in moving.message


def test_a_straight_pile_that_a_history_takes_past_its_buckling_load_has_a_warning():
    critical = pf.buckling(coarse(stages=[{"V": 1}]), count=1).values[0]
    for share in (0.9, 1.1):
        there_and_back = {"history": {"time": [0, 1, 2], "V": [0, share * critical, 0]}, "time_step": 0.25}
        warnings = pf.solve(coarse(stages=[there_and_back])).warnings
        assert any(text.startswith("stage.1.history.V") for text in warnings) == (share > 1)


STUDIES = {
    "check": pf.check,
    "capacity": lambda case: pf.capacity(case, deflection=0.01),
    "envelope": lambda case: pf.envelope(case, deflection=0.01),
    "length": lambda case: pf.length_study(case, deflection=0.01),
    "buckling": pf.buckling,
    "vibration": pf.vibration,
    "impedance": lambda case: pf.impedance(case, frequencies=[1]),
    "fit": lambda case: pf.fit(case, "layer.1.p_multiplier", depth=[1, 2], moment=[10, 20]),
    "springs": lambda case: pf.lumped_springs(case, 0.5),
    "opensees": pf.opensees_script,
    "load cases": lambda case: pf.solve_load_cases(
        case.replace(stages=[], load_cases=[{"name": "shaken", "stages": case.stages}])
    ),
}


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_that_would_read_the_last_instant_refuses_a_stage_in_time(study):
    with pytest.raises(pf.InputError, match=r"in time|stage\.2\.ground_motion"):
        STUDIES[study](shaken("tube", "ground_motion"))
