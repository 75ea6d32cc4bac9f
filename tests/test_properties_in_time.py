"""What must hold for any pile in motion, on seeded random ones. The motions are synthetic.

Each case has a fixed mesh and its own time step, so that two forms of one problem agree to Newton's tolerance.
"""

import numpy as np
import pytest
from common import outcome
from hypothesis import assume, given
from pytest import approx
from test_properties import CHANCES, drawn, in_other_units, mirrored, reopened, seeded, written

import pilefe as pf

slow = pytest.mark.slow
DEPTHS = [0, 3, 12]


def moving(chance, without=()):
    """A static case, and then any one or two inputs at uneven times."""
    static = drawn(chance, without=("friction", "prestressed", "cycles", *without))
    time = np.cumsum([0, *(chance.uniform(0.03, 0.08) for _ in range(4))])

    def wave(size):
        return np.array([0, *(chance.uniform(-size, size) for _ in time[1:])])

    ground = {"time": time, "acceleration": wave(6)}
    field = {"time": time, "depth": DEPTHS, "displacement": np.column_stack([wave(0.01 / (1 + z)) for z in DEPTHS])}
    blow = {"history": {"time": time, "H": wave(80)}}
    stage = chance.choice([{"ground_motion": ground}, {"free_field": field}, blow, blow | {"ground_motion": ground}])
    damping = {"ratio": chance.uniform(0.01, 0.1), "frequencies": [2, 20]}
    return static.replace(
        pile=static.pile.replace(head_mass=chance.uniform(2, 20), head_inertia=chance.uniform(0, 5), damping=damping),
        layers=[layer.replace(dashpot=chance.uniform(0, 200)) for layer in static.layers],
        masses=[{"depth": chance.uniform(1, 5), "mass": chance.uniform(0, 3)}],
        stages=[*static.stages, stage | {"time_step": time[-1] / 16}],
        analysis={"elements": 12},
    )


def motions(without=()):
    return CHANCES.map(lambda chance: moving(chance, without))


def carried(case):
    result = outcome(case)
    assume(result.status == "converged")
    return result


def assert_moves_alike(one, other, sign=1):
    assert one.status == other.status
    ours, theirs = one.time_history, other.time_history
    assert sign * theirs.deflection == approx(ours.deflection, abs=1e-3 * one.extremes.deflection)
    assert sign * theirs.at(2.5).moment == approx(ours.at(2.5).moment, abs=1e-3 * one.extremes.moment)
    assert other.extremes.moment == approx(one.extremes.moment, rel=1e-3)


@seeded(1)
@given(motions())
def test_a_mirrored_motion_in_us_units_has_the_mirrored_answer(case):
    assert_moves_alike(carried(case), outcome(in_other_units(mirrored(case))), sign=-1)


@slow
@seeded(6)
@given(motions(without=("corotational",)))
def test_with_four_times_the_mass_the_same_motion_takes_twice_as_long(case):
    """By dimensional analysis. The pile is weightless, since its weight would change with its mass."""
    case = case.replace(pile=case.pile.replace(weight=0))
    tables = case.plain()
    pile, stage = tables["pile"], tables["stage"][-1]
    pile |= {"head_mass": 4 * case.pile.head_mass, "head_inertia": 4 * case.pile.head_inertia}
    pile["damping"]["frequencies"] = [each / 2 for each in case.pile.damping.frequencies]
    tables["mass"][0]["mass"] *= 4
    for layer in tables["layer"]:
        layer["dashpot"] *= 2
    stage["time_step"] *= 2
    for series in (stage[key] for key in stage.keys() - {"time_step"}):
        series["time"] = 2 * np.array(series["time"])
    if "ground_motion" in stage:
        stage["ground_motion"]["scale"] = 1 / 4
    quick, slowed = carried(case), outcome(pf.Case(**tables))
    assert_moves_alike(quick, slowed)
    assert slowed.extremes.acceleration == approx(quick.extremes.acceleration / 4, rel=1e-3)
    assert slowed.time_history.energy.damped[-1] == approx(quick.time_history.energy.damped[-1], rel=1e-3)


@slow
@seeded(6)
@given(motions())
def test_the_energy_balances_and_the_dampers_give_none_back(case):
    """With steps so short that the method itself damps little."""
    *static, last = case.stages
    result = carried(case.replace(stages=[*static, last.replace(time_step=last.time_step / 8)]))
    energy = result.time_history.energy
    held = np.array([energy.kinetic, energy.strain, energy.damped, energy.hysteretic])
    assert held.sum(axis=0) == approx(energy.input, abs=0.02 * np.abs(held).max())
    assert energy.kinetic.min() >= 0 and np.diff(energy.damped).min() > -1e-3 * energy.damped[-1]


@slow
@seeded(4)
@given(case=motions())
def test_a_motion_survives_saving_and_reopening(case, tmp_path):
    assert pf.read_case(written(case.plain(), tmp_path / "case.toml")) == case
    assert_moves_alike(result := carried(case), reopened(result, tmp_path))
