"""Response spectra, against closed forms and SciPy's integrator. Every motion here is synthetic."""

import numpy as np
import pytest
from common import tube
from pytest import approx
from scipy.integrate import solve_ivp

import pilefe as pf
from pilefe.fem.dynamic.oscillator import peak_displacements


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_sudden_acceleration_overshoots_as_a_step_load_does(damping):
    periods = np.array([0.05, 0.5, 2])
    static = 3 / (2 * np.pi / periods) ** 2
    found = peak_displacements(np.array([0, 10.0]), np.array([3, 3.0]), periods, damping)
    assert found == approx(static * (1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))), rel=1e-3)


def test_the_peak_may_come_after_a_short_pulse_has_ended():
    """A rectangular pulse of length t gives 2 sin(π t / T) times the static movement."""
    found = peak_displacements(np.array([0, 0.1]), np.ones(2), np.array([1.0]), 0)
    assert found == approx(2 * np.sin(0.1 * np.pi) / (2 * np.pi) ** 2, rel=1e-3)


def test_a_motion_is_scaled_to_a_peak_or_to_a_spectral_acceleration():
    time, values = np.array([0, 0.1, 0.25, 0.3, 0.7]), np.array([0, 2, -4, 1, 0])
    assert pf.GroundMotion(time=time, acceleration=values, pga="1 g").at(time)[0] == approx(values * 9.80665 / 4)
    scaled, omega = pf.GroundMotion(time=time, acceleration=values, sa=5, period=0.4).at(time)[0], 2 * np.pi / 0.4

    def rates(t, u):
        return u[1], -np.interp(t, time, scaled) - 0.1 * omega * u[1] - omega**2 * u[0]

    moved = solve_ivp(rates, (0, 1.5), [0, 0], max_step=0.002).y[0]
    assert omega**2 * np.abs(moved).max() == approx(5, rel=1e-3)


def test_vibration_of_a_loaded_pile_gives_the_frequencies_before_the_lateral_load_too():
    loaded = pf.vibration(tube({"V": 2000, "H": 3000}, head_mass=50), count=1)
    straight = pf.vibration(tube({"V": 2000}, head_mass=50), count=1)
    assert straight.before_lateral_load is None
    assert loaded.before_lateral_load == approx(straight.values)
    assert loaded.values < 0.9 * straight.values
