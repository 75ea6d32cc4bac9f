"""Integration in time, against closed forms (Chopra, Dynamics of Structures, chapters 2 to 4)."""

import numpy as np
import pytest

from pilefe import InputError, NotReached, fem
from pilefe.elements import Beam, BeamColumn, Damper, PointMass, PointSpring
from pilefe.materials import ElasticPlastic, Linear, Masing, Spring

OMEGA = 2 * np.pi  # of a unit mass
ALPHA = fem.GeneralisedAlpha
STATIC = 1 / OMEGA**2


def oscillator(zeta=0.0, material=None, cases=1):
    model = fem.Model([[0, 0]], cases)
    model.add(PointSpring(0, "ux", material or Spring(Linear(k=OMEGA**2))))
    model.add(PointMass([0], ux=1))
    model.add(Damper([[0]], ("ux",), 2 * np.reshape(zeta, (-1, 1, 1, 1)) * OMEGA))
    model.load("P", 0, ux=1)
    return model


def run(model, node=0, **keys):
    moved, energy = fem.NodeRecorder(node, "ux"), fem.EnergyRecorder()
    solution = fem.solve(model, [fem.TimeStage(recorders=[moved, energy], **keys)])
    return solution, moved, energy.energies


def under_a_step(t, zeta):
    damped = OMEGA * np.sqrt(1 - zeta**2)
    return STATIC * (1 - np.exp(-zeta * OMEGA * t) * (np.cos(damped * t) + zeta * OMEGA / damped * np.sin(damped * t)))


@pytest.mark.parametrize("method", [ALPHA.newmark(), ALPHA.hht(-0.2), ALPHA.with_spectral_radius(0.5)])
def test_a_damped_oscillator_converges_at_second_order(method):
    errors = []
    for dt in (0.02, 0.01):
        _, moved, _ = run(oscillator(0.05), loads={"P": 1}, duration=1.5, time_step=dt, method=method)
        errors.append(np.abs(moved.displacement[:, 0] - under_a_step(moved.time, 0.05)).max() / STATIC)
    assert errors[1] < 0.005
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.1)


def test_a_stack_in_which_each_case_has_its_own_damping_and_duration():
    zeta, end = np.array([0, 0.1, 0.5]), np.array([0.5, 1.0, 0.333])
    solution, moved, _ = run(oscillator(zeta, cases=3), loads={"P": 1}, duration=end, time_step=0.005)
    assert solution.final.time == pytest.approx(end)
    assert solution.final.displacement(0, "ux") == pytest.approx(under_a_step(end, zeta), abs=2e-3 * STATIC)
    assert np.isnan(moved.displacement[-1]).tolist() == [True, False, True]


def test_shaking_gives_the_relative_displacement_and_the_absolute_acceleration():
    solution, moved, energy = run(oscillator(0.1), ground={"ux": ([0, 9], [2, 2])}, duration=1, time_step=0.005)
    assert moved.displacement[:, 0] == pytest.approx(-2 * under_a_step(moved.time, 0.1), abs=2e-3 * STATIC)
    resisted = OMEGA**2 * moved.displacement + 0.2 * OMEGA * moved.velocity
    assert moved.acceleration[1:] == pytest.approx(-resisted[1:], abs=1e-6)
    assert np.abs(solution.final.residual()).max() < 1e-9
    assert energy["input"][-1] == pytest.approx(-2 * moved.displacement[-1], rel=1e-5)


def cantilever(kind=Beam, **keys):
    model = fem.Model(np.column_stack([np.zeros(5), np.linspace(0, 2, 5)]))
    model.add(kind(model.line([[0, 1], [1, 2], [2, 3], [3, 4]], ("ux", "ry")), OMEGA**2 * 8 / 3, **keys))
    model.add(PointMass([4], ux=1))
    model.fix(0, "ry")
    model.move("base", 0, ux=1)
    model.load("P", 4, ux=1)
    return model


@pytest.mark.parametrize("method", [ALPHA.newmark(), ALPHA.with_spectral_radius(0.8)])
def test_freedoms_with_no_mass(method):
    solution, moved, _ = run(cantilever(), 4, loads={"P": 1}, duration=1, time_step=0.005, method=method)
    assert moved.displacement[:, 0] == pytest.approx(under_a_step(moved.time, 0), abs=1e-3 * STATIC)
    step = solution.steps[50]
    assert step.reaction(0, "ux") == pytest.approx(-(OMEGA**2) * step.displacement(4, "ux"))


def test_a_support_that_moves():
    _, moved, energy = run(cantilever(), 4, histories={"base": ([0, 1], [0, 1])}, duration=0.5, time_step=0.0025)
    assert moved.displacement[:, 0] == pytest.approx(moved.time - np.sin(OMEGA * moved.time) / OMEGA, abs=2e-4)
    assert energy["input"][-1] == pytest.approx(2, rel=1e-3)  # the mass then moves at twice the support's speed


def test_newmark_keeps_the_energy_of_a_beam_with_mass():
    pulse = {"P": ([0, 0.1, 0.2], [0, 1, 0])}
    _, moved, energy = run(
        cantilever(density=1), 4, histories=pulse, duration=3, time_step=0.02, method=ALPHA.newmark()
    )
    left = (energy["kinetic"] + energy["strain"])[moved.time >= 0.2]
    assert left == pytest.approx(energy["input"][-1].item(), rel=1e-9)
    assert np.ptp(energy["kinetic"]) > 0.9 * left.max()


def test_a_plastic_oscillator_and_the_rest_after_it():
    """By energy, a step load of 3/4 of the strength reaches twice the yield displacement."""
    model = oscillator(material=Masing(Spring(ElasticPlastic(k=OMEGA**2, pu=1))))
    solution, moved, energy = run(model, loads={"P": 0.75}, duration=1.2, time_step=0.005)
    assert moved.displacement.max() == pytest.approx(2 * STATIC, rel=1e-3)
    assert energy["hysteretic"][-1] == pytest.approx(STATIC, rel=3e-3)
    assert fem.solve(solution, [fem.Stage({"P": 0})]).final.u == pytest.approx(STATIC, rel=3e-3)


class Drag(fem.Element):
    nodes, dofs = np.array([[0]]), ("ux",)

    def respond(self, u, state, loads):
        return fem.Response(0 * u)

    def viscous(self, u, velocity, state, loads):
        return fem.Response(velocity * np.abs(velocity))


def falling():
    model = fem.Model([[0, 0]])
    model.add(Drag())
    model.add(PointMass([0], ux=1))
    model.load("P", 0, ux=1)
    return model


def test_an_element_that_reads_its_velocity():
    _, moved, energy = run(falling(), loads={"P": 1}, duration=2, time_step=0.02)
    assert moved.velocity[:, 0] == pytest.approx(np.tanh(moved.time), abs=1e-4)
    assert energy["damped"][-1] == pytest.approx(np.log(np.cosh(2)) - np.tanh(2) ** 2 / 2, rel=1e-3)


def test_a_step_that_fails_is_halved():
    moved = fem.NodeRecorder(0, "ux")
    stage = fem.TimeStage(histories={"P": ([0, 0.5], [0, 1])}, duration=4, time_step=0.5, recorders=[moved])
    fem.solve(falling(), [stage], settings=fem.Settings(max_iterations=3))
    assert len(moved.time) > 9 and np.isin(np.arange(9) / 2, moved.time).all()
    assert moved.velocity[-1] == pytest.approx(1, rel=0.01)


def test_only_some_steps_are_kept():
    assert len(run(oscillator(), loads={"P": 1}, duration=1, time_step=0.002, keep=5)[0].steps) == 6


def test_a_column_beyond_its_buckling_load_collapses():
    model = cantilever(BeamColumn, compression={"V": 1.0})
    euler = np.pi**2 * OMEGA**2 * 8 / 3 / 16
    stage = fem.TimeStage({"V": 1.5 * euler, "P": 0.1}, duration=5, time_step=0.02, collapse_at={"ry": 0.2})
    with pytest.raises(NotReached, match="collapse") as stop:
        fem.solve(model, [stage])
    final = stop.value.result.final
    assert stop.value.result.status == ["limit"] and final.time < 2
    assert 0.2 < abs(final.displacement(4, "ry")) < 0.23


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"time_step": None}, "either a time_step"),
        ({"time_step": -1}, "at least"),
        ({"histories": {"Q": ([0, 1], [0, 1])}}, "no load named"),
        ({"histories": {"P": ([0, 0], [0, 1])}}, "rise"),
        ({"ground": {"uz": ([0, 1], [0, 1])}}, "cannot shake"),
    ],
)
def test_bad_stages_are_refused(keys, said):
    with pytest.raises(InputError, match=said):
        fem.solve(oscillator(), [fem.TimeStage(**{"duration": 1, "time_step": 0.1} | keys)])
