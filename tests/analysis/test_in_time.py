"""Piles in time, against closed forms and against the static path. Every motion here is synthetic."""

import pickle

import numpy as np
import pytest
from common import BETA, EI, K, outcome
from pytest import approx

import pilefe as pf
from pilefe import fem

STIFFNESS = K / (2 * BETA)  # of a long pile's free head (Hetényi 1946)
MASS = STIFFNESS / (2 * np.pi) ** 2  # which gives it a period of 1 s
TIME = np.linspace(0, 0.6, 31)
SHAKING = {"time": TIME, "acceleration": 5 * np.sin(2 * np.pi * TIME / 0.6)}
PLASTIC = {"lateral": {"model": "elastic-plastic", "k": K, "pu": 80}, "hysteresis": "masing"}


def pile(*stages, layer=None, elements=16, kind=pf.Case, more=None, **keys):
    layers = [{"bottom": 20, "lateral": {"model": "linear", "k": K}} | (layer or {})]
    section = {"embedment": 20, "diameter": 1, "EI": EI, "head_mass": MASS} | keys
    return kind(pile=section, layers=layers, stages=stages, analysis={"elements": elements}, **more or {})


def sudden(H, duration, **keys):
    return {"history": {"time": [0, duration], "H": [H, H]}} | keys


def test_a_sudden_load_doubles_the_static_answer_within_the_estimated_error():
    result = pf.solve(pile(sudden(100, 0.7), elements=None))
    most, history = result.extremes, result.time_history
    moment = 200 / BETA * np.exp(-np.pi / 4) * np.sin(np.pi / 4)
    assert result.error_estimate < 1e-3 and not result.warnings
    assert [most.deflection, most.moment] == approx([200 / STIFFNESS, moment], rel=result.error_estimate)
    assert [most.acceleration, most.moment_time, most.moment_depth] == approx([100 / MASS, 0.5, np.pi / 4 / BETA], 0.02)
    assert result.residual_deflection == approx(100 / STIFFNESS, rel=1e-4)
    envelope, deep = history.envelope(), history.at(3.3)
    shape = np.exp(-BETA * envelope.depth) * np.sin(BETA * envelope.depth) * 200 / BETA
    upper, both = envelope.depth < 12, np.array([np.minimum(shape, 0), np.maximum(shape, 0)])  # clear of the tip
    assert envelope.moment[:, upper] == approx(both[:, upper], abs=1e-3 * moment)
    swing = (1 - np.cos(2 * np.pi * deep.time)) * np.exp(-3.3 * BETA)
    assert deep.deflection == approx(100 / STIFFNESS * np.cos(3.3 * BETA) * swing, abs=2e-6)
    assert deep.shear == approx(100 * (np.cos(3.3 * BETA) - np.sin(3.3 * BETA)) * swing, abs=0.2)


def test_a_step_of_your_own_is_kept_and_its_error_is_told():
    result = pf.solve(pile(sudden(100, 2, time_step=0.125)))
    assert result.time_history.time_step == approx(0.125)
    assert result.error_estimate > abs(result.extremes.deflection * STIFFNESS / 200 - 1) > 1e-3
    assert "Shorten the time_step" in result.warnings[0]


def test_a_slow_history_follows_the_static_path():
    history = {"time": [0, 200, 400, 600], "H": [0, 250, -150, 0], "V": [0, 500, 500, 500]}
    slow = pf.solve(pile({"history": history, "time_step": 5}, layer=PLASTIC, head_mass=1))
    static = pf.solve(pile({"H": 250, "V": 500}, {"H": -150}, {"H": 0}, layer=PLASTIC))
    assert slow.extremes.deflection == approx(static.path.deflection.max(), rel=1e-3)
    assert slow.extremes.moment == approx(abs(static.earlier_moment.value), rel=1e-3)
    assert slow.residual_deflection == approx(static.head.deflection, rel=5e-3)


def test_a_load_that_ends_while_the_pile_moves_leaves_no_residual_deflection_there():
    """The pile is elastic, so the only true one is zero."""
    release = {"history": {"time": [0, 0.02], "H": [100, 0]}, "duration": 0.4, "time_step": 0.02}
    pushed = pile({"H": 100}, release, {"H": 50}, elements=8)
    assert pf.solve(pushed).residual_deflection is None
    assert pf.solve(pushed, pf.Stage(H=-10)).residual_deflection == approx(0, abs=1e-9)


def test_a_slow_free_field_is_a_soil_movement_and_a_static_stage_follows():
    moved = {"depth": [0, 6, 20], "y": [0.05, 0.01, 0]}
    field = {"time": [0, 100], "depth": moved["depth"], "displacement": [[0, 0, 0], moved["y"]]}
    before = {"line_load": {"top": 0, "bottom": 3, "q": 20}, "point_load": {"depth": 4, "H": 30}}
    slow = pf.solve(pile(before, {"free_field": field, "time_step": 5}, {"H": 50}, head_mass=1))
    static = pf.solve(pile(before, {"soil_movement": moved}, {"H": 50}))
    assert slow.head.deflection == approx(static.head.deflection, rel=1e-6)
    moment = static.profile_at([2, 5], step=2).moment
    assert [slow.time_history.at(depth).moment[-1] for depth in (2, 5)] == approx(moment, rel=0.01)


def test_a_free_field_does_not_fail_on_the_acceleration_of_a_head_with_no_mass():
    """A weightless pile goes with soil that moves as one. At a corner of the table its acceleration is infinite."""
    field = {"time": [0, 0.1, 0.2], "depth": [0, 20], "displacement": [[0, 0], [0.01, 0.01], [0, 0]]}
    case = pile({"free_field": field}, layer={"dashpot": 100}, head_mass=0)
    result = pf.solve(case.replace(analysis={"tolerance": 0.02}))
    assert result.extremes.deflection == approx(0.01, rel=0.02) and result.error_estimate < 0.02
    assert ["does not cover that acceleration" in text for text in result.warnings] == [True]


def test_a_pile_that_moves_as_one_is_a_damped_oscillator():
    """With its mass and its damping spread as its springs are, it does not bend: inertia is in the moment."""
    mass, c = 2 + np.pi / 4, 30  # its own, and the water's
    shaking = {"ground_motion": {"time": [0, 0.1], "acceleration": [3, 3]}, "time_step": 0.0005}
    keys = {"head_mass": 0, "weight": 9.81 * mass, "damping": {"alpha": 4}, "layer": {"dashpot": c}}
    result = pf.solve(pile(shaking, more={"axial": {"model": "linear", "tip_fraction": 0}}, **keys))
    omega, history = np.sqrt(K / mass), result.time_history
    decay = (c / mass + 4) / 2
    turn = np.sqrt(omega**2 - decay**2) * history.time
    swing = 1 - np.exp(-decay * history.time) * (np.cos(turn) + decay / np.sqrt(omega**2 - decay**2) * np.sin(turn))
    assert history.deflection == approx(-3 / omega**2 * swing, abs=2e-3 * 3 / omega**2)
    assert result.extremes.moment < 1e-3 and history.energy.unbalanced < 1e-3


def test_point_masses_water_and_rayleigh_damping_on_a_rigid_pendulum():
    """It turns about a pinned tip, 10 m below a spring. Its inertia is Σ m r²."""
    more = {"masses": [{"depth": -2, "mass": 3, "inertia": 20}], "ground": {"water_table": -4}}
    more["springs"] = [{"depth": -8, "lateral_stiffness": 100}]
    keys = {"embedment": 2, "free_length": 8, "EI": 1e8, "tip": "pinned", "head_mass": 1, "added_mass": 1}
    layer = {"lateral": {"model": "linear", "k": 0}}
    case = pile(sudden(1, 0.6, time_step=0.005), layer=layer, more=more, elements=5, damping={"alpha": 1}, **keys)
    result, inertia = pf.solve(case), 100 + 3 * 16 + 20 + np.pi / 4 * (6**3 - 2**3) / 3
    omega = np.sqrt(1e4 / inertia - 0.25)
    assert result.extremes.deflection == approx(0.01 * (1 + np.exp(-0.5 * np.pi / omega)), rel=1e-3)
    assert result.extremes.deflection_time == approx(np.pi / omega, abs=0.005)
    assert max(result.balance.force, result.balance.moment) < 1e-4


@pytest.mark.parametrize("depth", [-2, -0.1])
def test_the_forces_jump_at_a_point_mass(depth):
    """By statics, the weightless pile above the mass carries only the load on its head."""
    more = {"masses": [{"depth": depth, "mass": 30, "inertia": 60}]}
    keys = {"free_length": 4, "head_mass": 0, "damping": {"alpha": 2}}
    history = pf.solve(pile(sudden(10, 0.2, time_step=0.01), more=more, elements=8, **keys)).time_history
    above, at, below = (history.at(depth + step) for step in (-1e-5, 0, 1e-5))
    assert above.shear[1:] == approx(10, rel=1e-4) and above.moment[1:] == approx(10 * (4 + depth), rel=1e-4)
    velocity = np.append(0, (np.diff(at.time) * (at.acceleration[1:] + at.acceleration[:-1]) / 2).cumsum())
    assert below.shear[1:] == approx((10 - 30 * (at.acceleration + 2 * velocity))[1:], abs=0.05)


def test_damping_on_the_stiffness_of_a_cantilever():
    keys = {"embedment": 5, "tip": "fixed", "head_mass": 24, "layer": {"lateral": {"model": "linear", "k": 0}}}
    case = pile(sudden(24, 0.4, time_step=0.004), damping={"beta": 0.02}, elements=2, **keys)
    zeta = 0.02 * 10 / 2  # its ω is 10
    assert pf.solve(case).extremes.deflection == approx(0.01 * (1 + np.exp(-np.pi * zeta / np.sqrt(1 - zeta**2))), 1e-3)


def test_a_collapse_is_a_limit_with_its_time():
    blow = {"history": {"time": [0, 0.2, 0.4], "H": [0, 900, 0]}, "duration": 20, "time_step": 0.02}
    result = outcome(pile({"V": 500}, blow, layer=PLASTIC, embedment=4, free_length=4, head_mass=50, elements=8))
    assert result.status == "limit" and "P-Δ" in result.message and result.residual_deflection is None
    assert f"collapses at t = {result.time_history.time[-1]:.4g} s" in result.message


def test_a_dashpot_past_the_strength_is_told_and_the_result_reopens():
    result = pf.solve(pile({"ground_motion": SHAKING, "time_step": 0.02}, layer=PLASTIC | {"dashpot": 300}, elements=8))
    assert any("past the soil's strength" in text for text in result.warnings)
    energy = result.time_history.energy
    assert min(energy.hysteretic[-1], energy.damped[-1]) > 0.05 * energy.input[-1] and energy.unbalanced < 2e-3
    again = pickle.loads(pickle.dumps(result))
    assert again.summary() == result.summary() and again.warnings == result.warnings
    assert again.extremes == result.extremes
    assert (again.time_history.at(2).moment == result.time_history.at(2).moment).all()
    assert again.profile_at([1.234], step=9).shear == approx(result.profile_at([1.234], step=9).shear)
    assert again._history.agrees(9)


def test_a_sweep_gives_what_each_row_does_alone():
    def case(scale):
        return pile({"ground_motion": SHAKING | {"scale": scale}, "time_step": 0.02}, layer=PLASTIC, elements=8)

    table = pf.sweep(case(1), {"stage.1.ground_motion.scale": [0.3, -1, 1.5]}, columns=["residual_deflection"])
    alone = pf.solve(case(-1))
    assert table["residual_deflection"][1] == approx(alone.residual_deflection, rel=2e-3)
    for name in ("deflection", "acceleration", "moment"):
        assert table[f"extremes.{name}"][1] == approx(getattr(alone.extremes, name), rel=2e-4)


def test_shaking_along_a_diagonal_is_that_of_the_plane():
    keys, along = {"layer": {"dashpot": 100}, "weight": 5, "elements": 8}, SHAKING["acceleration"]
    diagonal = SHAKING | {"acceleration": 0.6 * along, "acceleration_y": -0.8 * along}
    plane, space = (pf.solve(pile({"ground_motion": each, "time_step": 0.02}, **keys)) for each in (SHAKING, diagonal))
    assert list(vars(space.extremes).values())[:6] == approx(list(vars(plane.extremes).values())[:6], rel=1e-6)
    assert space.time_history.at(2).moment_x == approx(0.8 * plane.time_history.at(2).moment, abs=1e-3)
    assert max(space.balance.force, space.balance.moment) < 1e-6


def test_the_history_of_the_head_keeps_no_other_freedom_in_memory():
    result = pf.solve(pile({"ground_motion": SHAKING, "time_step": 0.02}, elements=8))
    kept = [values for batch in result._run.in_time[1].head for values in batch.values()]
    assert kept and all(values.base is None for values in kept)


def test_a_pile_in_a_model_of_your_own_has_its_mass():
    model = fem.Model([[0, 0]])
    layers = [{"bottom": 20, "lateral": {"model": "linear", "k": K}, "axial": {"model": "linear", "k": K}}]
    section = {"embedment": 20, "diameter": 1, "EI": EI, "EA": 1e7}
    part = pf.PilePart(pile=section, layers=layers, axial={"model": "springs"}, masses=[{"depth": 0, "mass": MASS}])
    added = part.add_to(model, 0)
    solution = fem.solve(model, [fem.TimeStage(ground={"ux": ([0, 1], [1, 1])}, duration=0.5, time_step=0.02)])
    assert solution.final.displacement(0, "ux") == approx(-2 * MASS / STIFFNESS, rel=1e-3)
    with pytest.raises(pf.InputError, match="cannot take a stage in time"):
        added.result(solution)


@pytest.mark.parametrize(
    "study",
    [
        pf.capacity,
        pf.envelope,
        lambda case: pf.sensitivity(case, ["pile.EI"]),
        lambda case: pf.solve(case).head_stiffness(),
        pf.buckling,
        lambda case: pf.solve_load_cases(case.replace(load_cases=[{"name": "more", "stages": [{"H": 5}]}])),
    ],
)
def test_studies_that_cannot_take_it_say_so(study):
    with pytest.raises(pf.InputError, match="stage in time"):
        study(pile({"H": 10}, sudden(100, 0.1, time_step=0.05), elements=4))


def test_a_pile_with_no_mass_is_refused():
    with pytest.raises(pf.InputError, match="no mass"):
        pile({"ground_motion": SHAKING}, head_mass=0)
