"""What must hold for any pile or group in three dimensions, on seeded random ones with a fixed mesh."""

import numpy as np
import pytest
from common import outcome
from hypothesis import given
from pytest import approx
from test_pairs import YIELDING
from test_properties import CHANCES, carried, drawn, in_other_units, reopened, seeded, written
from test_space_pairs import LEFT_OUT

import pilefe as pf

slow = pytest.mark.slow
# Pairs of keys that are one vector in plan, with the sign that makes each x + iy turn as a force does.
VECTORS = ("H", "Hy", 1), ("M", "Mx", -1), ("q", "qy", 1), ("y", "across", 1), ("x", "y", 1)
NO_TORQUE = "constant force", "linear force", "table of force"
NOT_IN_A_GROUP = "fixed head", "head spring", "hyperbolic-sand"


def spatial(chance, without=()):
    """After the plane stages comes one with every load in its own direction."""
    without = *LEFT_OUT, *NO_TORQUE, *YIELDING, "downdrag", "hyperbolic-sand", "cycles", *without
    case = drawn(chance, having=["load"], without=without)

    def loads(**sizes):
        return {key: chance.uniform(-size, size) for key, size in sizes.items()}

    stage = loads(H=80, Hy=80, M=60, Mx=60, T=15) | {"point_load": {"depth": 1.7} | loads(H=20, Hy=20, Mx=20, T=5)}
    stage |= {"line_load": {"top": 0.5, "bottom": 2.2} | loads(q=10, qy=10)}
    if case.pile.head == "fixed":
        stage |= {"M": None, "Mx": None}
    return case.replace(stages=[*case.stages, stage], analysis={"elements": 12})


def grouped(chance):
    """Three to five unlike piles, one in each sector about the origin, that lean outwards."""
    tables, count = spatial(chance, without=(*NOT_IN_A_GROUP, "prop", "masing")).plain(), chance.randint(3, 5)
    positions = []
    for number in range(count):
        angle = 360 * (number + chance.uniform(-0.1, 0.1)) / count
        at = chance.uniform(3.5, 5) * np.exp(1j * np.radians(angle))
        lean = {"batter": chance.uniform(0, 15), "azimuth": angle + chance.uniform(-40, 40)}
        head = chance.choice(["fixed", "pinned", {"rotational_stiffness": 3e4}])
        positions += [{"x": at.real, "y": at.imag, "head": head, "p_multiplier": chance.uniform(0.5, 1)} | lean]
    return pf.Group(**tables, position=positions)


def piles(without=()):
    return CHANCES.map(lambda chance: spatial(chance, without))


GROUPS = CHANCES.map(grouped)


def moved(tables, angle, mirror):
    """Mirrored in the x-z plane if asked, and then turned in plan."""
    if isinstance(tables, list):
        return [moved(each, angle, mirror) for each in tables]
    if not isinstance(tables, dict):
        return tables
    found, hand = {key: moved(value, angle, mirror) for key, value in tables.items()}, -1 if mirror else 1
    for x, y, sign in VECTORS[-1:] if "x" in tables else VECTORS[:-1]:
        if x in tables or y in tables:
            vector = np.add(tables.get(x, 0), 1j * hand * sign * np.array(tables.get(y, 0))) * np.exp(1j * angle)
            found |= {x: vector.real.tolist(), y: (sign * vector.imag).tolist()}
    if "T" in tables:
        found["T"] = hand * tables["T"]
    if "azimuth" in tables:
        found["azimuth"] = (hand * tables["azimuth"] + np.degrees(angle)) % 360
    return found


def movement(result):
    head = result.head
    return np.array([head.deflection + 1j * head.deflection_y, head.rotation - 1j * head.rotation_x])


def assert_moves_with_its_loads(case, chance):
    angle, mirror, tables = chance.uniform(0, 2 * np.pi), chance.random() < 0.5, case.plain()
    tables |= {key: moved(tables[key], angle, mirror) for key in tables.keys() & {"stage", "position"}}
    one, other = carried(case), outcome(in_other_units(type(case)(**tables)))
    expected = (movement(one).conj() if mirror else movement(one)) * np.exp(1j * angle)
    assert movement(other) == approx(expected, rel=1e-3, abs=1e-9)
    assert other.head.twist == approx((-1 if mirror else 1) * one.head.twist, rel=1e-3)
    assert (other.head.settlement, other.max_moment.value) == approx((one.head.settlement, one.max_moment.value), 1e-3)


@slow
@seeded(8)
@given(piles(), CHANCES)
def test_a_pile_turned_or_mirrored_in_plan_and_in_us_units_has_the_same_answer(case, chance):
    assert_moves_with_its_loads(case, chance)


@pytest.mark.parametrize("examples", [1, pytest.param(8, marks=slow)])
def test_so_has_a_group(examples):
    seeded(examples)(given(GROUPS, CHANCES)(assert_moves_with_its_loads))()


@slow
@seeded(6)
@given(piles(without=("fixed tip", "spring", "prop", "pisa-clay", "welch-reese-clay", "masing")))
def test_the_soil_balances_the_loads_in_both_directions(case):
    """By statics, with the reported reactions summed here on a fine grid."""
    result, stage = carried(case.replace(analysis={})), case.stages[-1]
    edges = np.union1d(np.linspace(-case.pile.free_length, case.pile.embedment, 4001), result.profile.depth)
    at, (point,), (line,) = result.profile_at((edges[1:] + edges[:-1]) / 2), stage.point_load, stage.line_load
    soil = (at.soil_reaction + 1j * at.soil_reaction_y) * np.diff(edges)
    on_line = (np.mean(line.q) + 1j * np.mean(line.qy)) * (line.bottom - line.top)
    loads = stage.H + 1j * stage.Hy + point.H + 1j * point.Hy + on_line
    assert abs(soil.sum() - loads) < 1e-3 * (np.abs(soil).sum() + abs(loads))


@slow
@seeded(5)
@given(GROUPS, CHANCES)
def test_the_piles_carry_the_caps_loads_in_any_order(group, chance):
    """By statics on the cap where it stood, which leaves out the loads times the piles' movement."""
    result, order = carried(group), chance.sample(range(len(group.positions)), len(group.positions))
    arms = np.array([[each.x, each.y, 0] for each in group.positions])
    forces, moments = (
        np.array([[each.H, each.Hy, -each.V] for each in result.piles]),
        np.array([[each.Mx, each.M, each.T] for each in result.piles]),
    )
    head, moments = result.head, moments + np.cross(arms, forces)
    assert forces.sum(axis=0) == approx([head.H, head.Hy, -head.V], abs=1e-5 * np.abs(forces).sum())
    assert moments.sum(axis=0) == approx([head.Mx, head.M, head.T], abs=1e-3 * np.abs(moments).sum())
    shuffled = outcome(group.replace(positions=[group.positions[number] for number in order]))
    assert [each.shear for each in shuffled.piles] == approx([result.piles[number].shear for number in order], 1e-4)


@slow
@seeded(5)
@given(case=piles() | GROUPS)
def test_a_spatial_result_survives_saving_and_reopening(case, tmp_path):
    assert pf.read_case(written(case.plain(), tmp_path / "case.toml")) == case
    found = reopened(result := carried(case), tmp_path)
    assert found.head_stiffness() == approx(result.head_stiffness(), rel=1e-3, abs=1)
