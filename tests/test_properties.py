"""What must hold for any pile, on seeded random ones from the table of features. EXAMPLES=50 tries 50 times more."""

import copy
import io
import json
import os
import random
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from common import case as pile
from common import outcome
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from test_pairs import FEATURES, NAMED, build, figures, pairs

import pilefe as pf
from pilefe.inputs import Input, quantities
from pilefe.inputs.samples import Samples

EXAMPLES = Path(__file__).parents[1] / "examples"
SAMPLES = Path(__file__).parent / "data" / "format-2"
LOADS = {"H", "M", "q", "deflection", "rotation", "y", "acceleration", "displacement"}


def seeded(examples):
    return settings(
        max_examples=examples * int(os.environ.get("EXAMPLES", 1)),
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],  # each example is a solve, so shrinking would take minutes
        suppress_health_check=list(HealthCheck),
    )


def scaled(value, factor, key=""):
    """Stages with every lateral load and movement times the factor."""
    if isinstance(value, dict):
        return {name: scaled(each, factor, name) for name, each in value.items()}
    if isinstance(value, list):
        return [scaled(each, factor, key) for each in value]
    return value * factor if key in LOADS else value


def drawn(chance, having=(), without=()):
    """Any features together, on a pile of any length under any load. Concrete is left out, since it is slow."""
    names, without = list(having), {*without, "concrete"}
    for axis in (axis for axis in FEATURES.values() if axis.keys().isdisjoint(having)):
        allowed = [name for name in axis if name not in without and not pairs([*names, name]) & NAMED.keys()]
        names.append(chance.choice(allowed))
    tables = build(names).plain()
    tables["pile"]["embedment"] = chance.uniform(6.1, 12)
    return pf.Case(**tables | {"stage": scaled(tables["stage"], 10 ** chance.uniform(-1, 0.7))})


CHANCES = st.randoms(use_true_random=True)  # Hypothesis's own first examples differ too little


def cases(without=()):
    return CHANCES.map(lambda chance: drawn(chance, without=without))


def carried(case):
    result = outcome(case)
    assume(result.status == "converged")
    return result


def assert_same(one, other, sign=1):
    """To twice the tolerance on the mesh, of the largest value on the pile or on the way."""
    assert one.status == other.status
    for name in ("deflection", "moment"):
        ours, theirs = getattr(one.profile, name), getattr(other.profile_at(one.profile.depth), name)
        assert sign * theirs == approx(ours, abs=2e-3 * np.abs(ours).max()), name
    assert sign * other.head.H == approx(one.head.H, abs=2e-3 * np.abs(one.path.H).max())


NOT_SUMMED = "fixed tip", "spring", "prop", "pisa-sand", "pisa-clay", "corotational", "welch-reese-clay"


@seeded(4)
@given(cases(without=NOT_SUMMED))
def test_the_soil_balances_the_loads(case):
    assert_balances(carried(case))


def assert_balances(result):
    """By statics, with the reported reactions summed here on a fine grid. Moments are about the free tip.

    Where y crosses zero, a fourth root of it converges far more slowly than the mesh's tolerance, so that is left out.
    """
    stage, tip = (case := result.case).stages[-1], case.pile.embedment
    edges = np.union1d(np.linspace(-case.pile.free_length, tip, 4001), result.profile.depth)
    at, dz = result.profile_at((edges[1:] + edges[:-1]) / 2), np.diff(edges)
    forces = [(result.head.H, edges[0]), (-at.soil_reaction * dz, at.depth)]
    forces += [(point.H, point.depth) for point in stage.point_load or ()]
    for line in stage.line_load or ():
        forces += [(np.interp(at.depth, [line.top, line.bottom], line.q, 0, 0) * dz, at.depth)]
    lean = np.radians(case.pile.tilt) * dz - np.diff(result.profile_at(edges).deflection)
    moments = [force * (tip - depth) for force, depth in forces] + [point.M for point in stage.point_load or ()]
    moments += [result.profile.moment[0], at.axial_force * lean, -at.shaft_moment * dz]
    for terms in (np.hstack([force for force, _ in forces]), np.hstack(moments)):
        assert abs(terms.sum()) < 1e-3 * np.abs(terms).sum()


def mirrored(case):
    tables = case.plain()
    tables["stage"], tables["pile"]["tilt"] = scaled(tables["stage"], -1), -case.pile.tilt
    if slope := case.ground.slope:
        tables["ground"]["slope"]["side"] = {"front": "behind", "behind": "front"}[slope.side]
    return pf.Case(**tables)


@seeded(3)
@given(cases())
def test_a_mirrored_case_has_the_mirrored_answer(case):
    assert_same(outcome(case), outcome(mirrored(case)), sign=-1)


FT, KIP = 0.3048, 4.4482216152605  # by their definitions
OTHER_UNITS = {
    "m": ("ft", FT),
    "deg": ("rad", 180 / np.pi),
    "kN": ("kips", KIP),
    "kN/m": ("lb/in", KIP / 1000 * 12 / FT),
    "kPa": ("ksf", KIP / FT**2),
    "kN/m^3": ("pcf", KIP / 1000 / FT**3),
    "kN/m^4": ("kip/ft^4", KIP / FT**4),
    "kN*m": ("kip-ft", KIP * FT),
    "kN*m^2": ("kip*in^2", KIP * (FT / 12) ** 2),
    "kN*m/rad": ("kip*ft/deg", KIP * FT * 180 / np.pi),
    "1/m": ("1/in", 12 / FT),
    "": ("%", 0.01),
    "s": ("ms", 0.001),
    "t": ("kip*s^2/ft", KIP / FT),
    "t*m^2": ("kip*ft*s^2", KIP * FT),
    "m/s^2": ("ft/s^2", FT),
    "kN*s/m^2": ("kip*s/ft^2", KIP / FT**2),
}


def in_other_units(value, role="", unit=None):
    if isinstance(value, Samples):
        value = value.values.tolist()
    if isinstance(value, tuple | list):
        return [in_other_units(each, role, unit) for each in value]
    if isinstance(value, Input):
        units = {name: each.in_role.get(role, each.unit) for name, each in quantities(type(value)).items()}
        keys = {name: in_other_units(getattr(value, name), name, units.get(name)) for name in value.model_fields_set}
        return type(value)(**keys)
    return f"{value / OTHER_UNITS[unit][1]!r} {OTHER_UNITS[unit][0]}" if unit in OTHER_UNITS else value


@seeded(3)
@given(cases())
def test_us_units_give_the_same_answer(case):
    assert_same(outcome(case), outcome(in_other_units(case)))


@seeded(4)
@given(cases(without=("georgiadis", "like layers")), st.integers(0, 2), st.floats(0.001, 0.999))
def test_splitting_a_layer_changes_nothing(case, index, share):
    """Georgiadis' layering does depend on the split, as the manual says."""
    layers, top = list(case.layers), [0, *(layer.bottom for layer in case.layers)][index]
    whole, ends = layers[index], [{}, {}]
    for name, quantity in quantities(type(whole.lateral)).items():
        if quantity.shape == "pair" and isinstance(pair := getattr(whole.lateral, name), tuple):
            middle = pair[0] + share * (pair[1] - pair[0])
            ends[0][name], ends[1][name] = (pair[0], middle), (middle, pair[1])
    upper, lower = (whole.replace(lateral=whole.lateral.replace(**keys)) for keys in ends)
    layers[index : index + 1] = upper.replace(bottom=top + share * (whole.bottom - top)), lower
    assert_same(carried(case), outcome(case.replace(layers=layers)))


@seeded(4)
@given(cases(without=("cycles", "more V", "tilt")), st.floats(0.05, 0.95))
def test_splitting_a_stage_changes_nothing(case, share):
    """The last stage starts from no lateral load, so a share of it lies on its own path."""
    *before, last = case.plain()["stage"]
    assert_same(carried(case), outcome(case.replace(stages=[*before, scaled(last, share), last])))


def reopened(result, folder):
    result.save(folder / "result.pilefe")
    found = pf.read_result(folder / "result.pilefe")
    assert found.case == result.case and found.summary() == result.summary() and found.warnings == result.warnings
    return found


SELDOM_DRAWN = ["slope in front", "slope behind", "standard slope", "signed K(y)", "like layers", "elevations"]
SELDOM_DRAWN += ["strong-rock", "loess", "hybrid-liquefied-sand", "bouc-wen", "harm", "boulanger"]
SELDOM_DRAWN += ["rock socket", "downdrag", "prestressed"]


@pytest.mark.slow
@pytest.mark.parametrize("name", SELDOM_DRAWN)
def test_the_properties_hold_with(name, tmp_path):
    result = outcome(case := drawn(random.Random(name), having=[name], without=NOT_SUMMED))
    assert_same(result, outcome(in_other_units(mirrored(case))), sign=-1)
    assert_same(result, reopened(result, tmp_path))
    assert_balances(result)


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def written(tables, path):
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in tables.items()), encoding="utf-8")
    return path


@seeded(15)
@given(case=cases(), title=st.text(st.characters(exclude_categories=("Cs", "Cc")), max_size=30))
def test_a_case_survives_writing_and_reading(case, title, tmp_path):
    case = case.replace(title=title)
    assert pf.read_case(written(case.plain(), tmp_path / "case.toml")) == case


def assert_answered_or_refused(read):
    """A refusal is a sentence. An answer has no NaN, and one that is called converged is in balance."""
    try:
        found = read()
        if isinstance(found, pf.Case | pf.Group):
            found = outcome(next(iter(found.by_load_case().values())) if getattr(found, "load_cases", ()) else found)
    except pf.InputError as error:
        assert str(error).endswith((".", "?")) and len(str(error)) < 1000
        return
    json.dumps(found.summary(), allow_nan=False)
    assert found.status in ("converged", "limit", "failed") and repr(found)
    if found.status == "converged":
        assert max(found.balance.force, found.balance.moment) < 1e-3 or "equilibrium" in " ".join(found.warnings)


ODD = [0, -1, 1, 3, 1e-30, 1e-9, 1e9, 1e18, -1e18, 10**400, np.nan, np.inf, True, "", "x", "3 m", "1e999", "fixed"]
ODD += [[], [1], [0, 0], [2, 1], [[1, 2]], ["a", "b"], {}, [{}], {"model": "linear"}, {"file": "none.csv"}]


def places(tree):
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        yield tree, key
        if isinstance(value, dict | list):
            yield from places(value)


def mangle(tree, chance):
    """Drop one value, rescale it as a wrong unit would, or put another in its place."""
    holder, key = chance.choice(every := list(places(tree)))
    way = chance.random()
    if way < 0.1:
        del holder[key]
    elif way < 0.5 and isinstance(holder[key], float):
        holder[key] *= chance.choice([-1, 1e-6, 1e-3, 1e3, 1e6, 1 + 1e-12])
    else:
        other, name = chance.choice(every)
        holder[key] = copy.deepcopy(other[name] if way > 0.9 else chance.choice(ODD))
    return tree


def mistyped(data, chance):
    """Bytes with a piece cut out, repeated or typed over."""
    start = chance.randrange(len(data))
    end = start + chance.choice([0, 1, 1, 2, 8, 40, len(data)])
    typed = [bytes([each]) for each in b"\0\xff\n\r\t \"',;.-=[]{}#%e09"]
    return data[:start] + chance.choice([b"", 2 * data[start:end], *typed]) + data[end:]


@seeded(15)
@given(case=cases(), chance=CHANCES)
def test_a_mangled_case_is_answered_or_refused(case, chance, tmp_path):
    path = written(mangle(case.plain(), chance), tmp_path / "case.toml")
    assert_answered_or_refused(lambda: pf.read_case(path))


@seeded(6)
@given(chance=CHANCES)
def test_a_mangled_group_is_answered_or_refused(chance, tmp_path):
    path = written(mangle(pf.read_case(EXAMPLES / "battered_group.toml").plain(), chance), tmp_path / "case.toml")
    assert_answered_or_refused(lambda: pf.read_case(path))


@seeded(20)
@given(name=st.sampled_from(["case.toml", "site.csv"]), chance=CHANCES)
def test_a_mistyped_case_or_table_is_answered_or_refused(name, chance, tmp_path):
    for path in (EXAMPLES / "site_table").iterdir():
        data = path.read_bytes()
        (tmp_path / path.name).write_bytes(mistyped(data, chance) if path.name == name else data)
    assert_answered_or_refused(lambda: pf.read_case(tmp_path / "case.toml"))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    result = pf.solve(build(["api-sand", "tube", "load", "masing"]))
    result.save(path := tmp_path_factory.mktemp("saved") / "result.pilefe")
    return result, path


@seeded(20)
@given(chance=CHANCES)
def test_a_damaged_saved_result_is_whole_or_refused(saved, chance, tmp_path):
    (tmp_path / "result.pilefe").write_bytes(mistyped(saved[1].read_bytes(), chance))
    with suppress(pf.InputError):
        assert figures(pf.read_result(tmp_path / "result.pilefe")) == figures(saved[0])


REMEMBERS = {"bottom": 40, "lateral": {"model": "linear", "k": 1e4}, "hysteresis": "masing"}
ROWS = {"axial": {"model": "springs"}, "row": [{"x": 4 * row} for row in range(50)]}
STEEL = {"E": 210e6, "yield_stress": 355e3}


@pytest.mark.parametrize(
    ("most", "make"),
    [
        (50, lambda steps: pile({"H": 1, "steps": steps}, layers=[REMEMBERS], analysis={"elements": 9999})),
        (25, lambda n: pile(*[{"H": 1}] * n, layers=[REMEMBERS], analysis={"elements": 999, "keep": "steps"})),
        (1000, lambda n: pile({"H": 1, "steps": n}, layers=[REMEMBERS | {"bottom": z / 12.5} for z in range(1, 601)])),
        (100, lambda steps: pile({"H": 1, "steps": steps}, **STEEL, analysis={"elements": 999})),
        (
            1000,
            lambda n: pf.Group(
                **pile({"H": 1, "steps": n}, EA=1e7, tip="pinned", analysis={"elements": 100}).plain() | ROWS
            ),
        ),
    ],
)
def test_a_history_too_long_for_memory_is_refused(most, make):
    """The counts are the limits over the elements and layers on the pile. With hysteresis a stage takes 20 steps."""
    make(most)
    with pytest.raises(pf.InputError, match=r"times steps.* too many"):
        make(most + 1)


def shaken(count=1, **stage):
    return pile(*count * [stage], head_mass=10)


def field(depths):
    return {"interval": 0.1, "depth": np.linspace(0, 40, depths), "displacement": np.zeros((2, depths))}


@pytest.mark.parametrize(
    ("most", "make", "words"),
    [
        (50, lambda n: shaken(n, history={"time": [0, 1], "H": [0, 1]}), "51 stages in time"),
        (250, lambda n: shaken(2, free_field=field(n)), "502 depths of the free field"),
        (1000, lambda n: pile(*n * [{"soil_movement": {"depth": [0, 1], "y": [0.1, 0]}}]), "1,001 soil movements"),
        (200_000, lambda n: shaken(history={"time": [0, n], "H": [0, 1]}, time_step=1), "200,001 steps"),
        (200_000, lambda n: shaken(history={"interval": 1, "H": np.arange(n + 1)}), "200,001 steps"),
    ],
)
def test_a_motion_too_large_for_memory_or_time_is_refused(most, make, words):
    make(most)
    with pytest.raises(pf.InputError, match=words):
        make(most + 1)


@seeded(40)
@given(chance=CHANCES)
def test_an_edited_saved_result_is_answered_or_refused(saved, chance, tmp_path):
    assert_edited_is_answered_or_refused(saved[1], chance, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["buried-cap", "twisted-pile", "shaken-pile", "shaken-group"])
@seeded(25)
@given(chance=CHANCES)
def test_an_edited_result_in_space_or_time_is_answered_or_refused(name, chance, tmp_path):
    assert_edited_is_answered_or_refused(SAMPLES / f"{name}.pilefe", chance, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["buried-cap", "twisted-pile", "shaken-pile", "shaken-group", "cracked-shaft"])
@seeded(25)
@given(chance=CHANCES)
def test_a_mangled_case_in_space_or_time_is_answered_or_refused(name, chance, tmp_path):
    path = written(mangle(pf.read_case(SAMPLES / f"{name}.toml").plain(), chance), tmp_path / "case.toml")
    assert_answered_or_refused(lambda: pf.read_case(path))


def assert_edited_is_answered_or_refused(path, chance, tmp_path):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    if (name := chance.choice([*members, *["result.json"] * len(members)])) == "result.json":
        members[name] = json.dumps(mangle(json.loads(members[name]), chance))
    else:
        array = np.load(io.BytesIO(members[name]))
        edits = [array[:-1], array[:1], array[::-1], array.T, array.ravel(), 0 * array, 2 * array, np.nan * array]
        np.save(file := io.BytesIO(), chance.choice(edits))
        members[name] = file.getvalue()
    with zipfile.ZipFile(tmp_path / "result.pilefe", "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    assert_answered_or_refused(lambda: pf.read_result(tmp_path / "result.pilefe"))
