"""Limit points, snap-through and snap-back, against closed forms and published paths."""

import numpy as np
import pytest
from common import straight
from pytest import approx
from scipy.optimize import brentq
from scipy.special import ellipe, ellipk

import pilefe as pf
from pilefe import fem
from pilefe.elements import CorotationalBeam, PointSpring
from pilefe.materials import Linear, Spring, Table


def history(solution, node, dof, load="P"):
    return np.array([(step.displacement(node, dof).item(), step.level(load).item()) for step in solution.path()]).T


def truss_load(drop, rise=0.2):
    """Two bars of half-span 1 and EA = 1000 (von Mises 1923)."""
    length = np.hypot(1, rise - drop)
    return 2000 * (1 - length / np.hypot(1, rise)) * (rise - drop) / length


PEAK_DROP = 0.2 - np.sqrt(1.04 ** (1 / 3) - 1)  # where length³ is the first length


def truss(spring=None, unit=1.0):
    """Half of it, by symmetry: one bar, free to rotate at both ends. `spring` hangs the load from the apex."""
    model = fem.Model(np.array([(0, 0), (1, 0.2), (1, 1)]) * unit)
    model.add(CorotationalBeam(model.line([(0, 1)]), EI=1e3 * unit**2, EA=1000))
    model.fix(0, "ux", "uz")
    model.fix(1, "ux")
    if spring:
        model.add(PointSpring([(1, 2)], "uz", Spring(Linear(k=spring / 2))))
    model.load("P", 2 if spring else 1, uz=-0.5)
    return model


@pytest.mark.parametrize("arc_length", [False, True])
def test_the_two_bar_truss_snaps_through(arc_length):
    solution = fem.solve(truss(), [fem.Stage(drive=fem.Drive(1, "uz", -0.5, {"P": 1}), arc_length=arc_length)])
    uz, P = history(solution, 1, "uz")
    assert approx(truss_load(-uz), abs=1e-7) == P
    assert (np.diff(uz) < 0).all() and uz[-1] == -0.5 and len(uz) > 20
    assert (P[-uz < 0.2].max(), P.min()) == approx((truss_load(PEAK_DROP), -truss_load(PEAK_DROP)), rel=1e-8)
    assert -uz[P[-uz < 0.2].argmax()] == approx(PEAK_DROP, rel=1e-4)


@pytest.mark.parametrize("times", [1.001, 1.5, 4, 10, 37, 1000])
def test_load_control_stops_at_the_truss_s_peak_however_far_it_is_asked(times):
    with pytest.raises(pf.NotReached, match="peaks") as error:
        fem.solve(truss(), [fem.Stage({"P": times * truss_load(PEAK_DROP)})])
    assert error.value.result.final.level("P") == approx(truss_load(PEAK_DROP), rel=1e-8)


def test_arc_length_reaches_a_load_beyond_the_snap():
    final = fem.solve(truss(), [fem.Stage({"P": 5}, arc_length=True)]).final
    assert final.level("P") == 5
    assert -final.displacement(1, "uz") == approx(brentq(lambda drop: truss_load(drop) - 5, 0.4, 1))


def test_the_steps_do_not_depend_on_the_unit_of_length():
    paths = [
        history(fem.solve(truss(unit=unit), [fem.Stage({"P": 5}, arc_length=True)]), 1, "uz") for unit in (1, 1024)
    ]
    assert paths[1] / [[1024], [1]] == approx(paths[0], rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("arc_length", [False, True])
def test_a_soft_spring_makes_the_truss_snap_back(arc_length):
    stage = fem.Stage(drive=fem.Drive(2, "uz", -0.9, {"P": 1}), arc_length=arc_length)
    solution = fem.solve(truss(spring=10), [stage])
    (apex, P), (hook, _) = history(solution, 1, "uz"), history(solution, 2, "uz")
    assert approx(truss_load(-apex), abs=1e-7) == P
    assert hook == approx(apex - P / 10, abs=1e-8)
    assert (np.diff(apex) < 0).all() and (np.diff(hook) > 0).any() and hook[-1] == -0.9


@pytest.mark.parametrize("softening_over", [1.0, 0.1, 1e-3])
def test_snap_back_round_a_sharp_kink(softening_over):
    """A spring that softens along a straight line, in series with a linear one."""
    y, p = [0, 1, 1 + softening_over], [0, 10, 2]
    model = fem.Model([(0, 0), (1, 0)])
    model.add(PointSpring([0], "ux", Spring(Table(y=y, p=p))))
    model.add(PointSpring([(0, 1)], "ux", Spring(Linear(k=2))))
    model.load("P", 1, ux=1)
    solution = fem.solve(model, [fem.Stage(drive=fem.Drive(1, "ux", 8, {"P": 1}))])
    (inner, P), (outer, _) = history(solution, 0, "ux"), history(solution, 1, "ux")
    assert approx(np.interp(inner, y, p), abs=1e-6) == P
    assert P.max() == approx(10, rel=1e-4) and (np.diff(inner) > 0).all()
    assert outer[inner > 1].min() == approx(2 + softening_over, rel=1e-3)
    assert (inner[-1], P[-1]) == approx((7, 2))


LEE_PEAK, LEE_TROUGH, LEE_TURN = 1.85570, -0.94149, 61.003


def test_lee_s_frame():
    """Lee, Manuel and Rossow 1968, with the usual L = 120, EI = 1440 and EA = 4320.

    The reference is OpenSees 3.7.1 with 400 corotational beams, under displacement control on ux.
    """
    points = np.r_[np.linspace((0, 0), (0, 120), 21), np.linspace((6, 120), (120, 120), 20)]
    model = fem.Model(points)
    model.add(CorotationalBeam(model.line(np.arange(40)[:, None] + [0, 1]), EI=1440, EA=4320))
    model.fix([0, 40], "ux", "uz")
    model.load("P", 24, uz=-1)
    uz, P = history(fem.solve(model, [fem.Stage({"P": 2.5}, arc_length=True)]), 24, "uz")
    falling = np.flatnonzero(np.diff(P) < 0)
    assert (P[falling[0]], P.min()) == approx((LEE_PEAK, LEE_TROUGH), rel=1e-3)
    assert -uz[np.flatnonzero(np.diff(uz) > 0)[0]] == approx(LEE_TURN, rel=5e-3)


def elastica(count=16):
    model, line = straight((0, 0), (1, 0), count)
    model.add(CorotationalBeam(line, EI=1, EA=1e7))
    model.fix(0, "ux", "uz", "ry")
    return model


@pytest.mark.parametrize(
    ("P", "drop", "shortening"), [(1, 0.30172, 0.05643), (5, 0.71379, 0.38763), (10, 0.81061, 0.55500)]
)
def test_the_elastica_of_a_cantilever(P, drop, shortening):
    """Mattiasson 1981, from elliptic integrals."""
    model = elastica()
    model.load("P", 16, uz=-1)
    final = fem.solve(model, [fem.Stage({"P": P})]).final
    assert (-final.displacement(16, "uz").item(), -final.displacement(16, "ux").item()) == approx(
        (drop, shortening), abs=3e-5
    )


def test_a_column_far_past_buckling_with_a_rotation_driving():
    """Timoshenko and Gere 1961, section 2.7, with the end turned by 120°."""
    model = elastica()
    model.load("P", 16, ux=-1, uz=-1e-6)
    final, m = fem.solve(model, [fem.Stage(drive=fem.Drive(16, "ry", 2 * np.pi / 3, {"P": 1}))]).final, 0.75
    assert final.level("P") == approx(ellipk(m) ** 2, rel=1e-4)
    assert final.displacement(16, "ux") == approx(2 * ellipe(m) / ellipk(m) - 2, rel=1e-4)


def test_a_moment_rolls_a_beam_into_a_circle():
    model = elastica()
    model.load("M", 16, ry=1)
    final = fem.solve(model, [fem.Stage({"M": 2 * np.pi})]).final
    assert [final.displacement(16, dof).item() for dof in ("ux", "uz", "ry")] == approx([-1, 0, 2 * np.pi], abs=1e-5)


def test_each_case_of_a_stack_follows_its_own_path():
    model = fem.Model([[(0, 0), (1, rise)] for rise in (0.1, 0.2, 0.6)])
    model.add(CorotationalBeam(model.line([(0, 1)]), EI=1e3, EA=1000))
    model.fix(0, "ux", "uz")
    model.fix(1, "ux")
    model.load("P", 1, uz=-0.5)
    solution = fem.solve(model, [fem.Stage({"P": 5}), fem.Stage({"P": 6})], check=False)
    assert solution.status == ["limit", "limit", "converged"]
    peaks = [truss_load(np.linspace(0, rise, 20_001), rise).max() for rise in (0.1, 0.2)]
    assert solution.final.level("P") == approx([*peaks, 6], rel=1e-7)


@pytest.mark.parametrize("drive", [False, True])
def test_a_law_that_lags_is_followed_and_committed_once_a_step(drive):
    """A spring whose stiffness falls with the movement of the step before, so that each step starts out of balance."""

    def law(y, state):
        before, commits = (np.zeros_like(y), np.zeros_like(y)) if state is None else state
        return y / (1 + before), 1 / (1 + before), (np.abs(y), commits + (y != 0))

    model = fem.Model([(0, 0), (1, 0)])
    model.add(PointSpring([0], "ux", law))
    model.add(PointSpring([(0, 1)], "ux", Spring(Linear(k=1))))
    model.load("P", 1, ux=1)
    stages = [
        fem.Stage(drive=fem.Drive(1, "ux", 3 * P, {"P": 1})) if drive else fem.Stage({"P": P}) for P in (0.4, 0.8)
    ]
    solution = fem.solve(model, stages)
    y, P = history(solution, 0, "ux")
    assert y[1:] == approx(P[1:] * (1 + y[:-1]), rel=1e-5)
    assert solution.final.states[0][1].item() == len(y) - 1
