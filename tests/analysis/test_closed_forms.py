"""Elastic piles against closed forms."""

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case
from pytest import approx
from scipy.integrate import solve_bvp

import pilefe as pf
from pilefe.materials import Linear

FINE = {"tolerance": 1e-5}


def hetenyi(depth, H, M=0.0, N=0.0, k_moment=0.0):
    """y, -y′, M and Q of a semi-infinite beam, from the decaying root of EI r⁴ + N r² + k = 0 (Hetényi 1946)."""
    N = N - k_moment
    roots = np.roots([EI, 0, N, 0, K])
    r = roots[roots.real < 0]
    c = np.linalg.solve([EI * r**2, EI * r**3 + N * r], [M, H])
    waves = c * np.exp(np.outer(depth, r))
    return [(waves @ factor).real for factor in (r**0, -r, EI * r**2, EI * r**3 + N * r)]


@pytest.mark.parametrize("V", [0, 15_000, -15_000])
def test_hetenyi_at_every_depth(V):
    result = pf.solve(case({"V": V}, {"H": 100, "M": 60}, embedment=60, analysis=FINE))
    profile = result.profile_at(np.linspace(0, 60, 333))
    for name, exact in zip(
        ("deflection", "rotation", "moment", "shear"), hetenyi(profile.depth, 100, 60, V), strict=True
    ):
        assert getattr(profile, name) == approx(exact, abs=1e-4 * np.abs(exact).max()), name
    assert profile.soil_reaction == approx(K * profile.deflection)
    assert profile.axial_force == approx(V)


def test_hetenyi_s_printed_formulas():
    result = pf.solve(case({"H": 100}))
    assert result.head.deflection == approx(2 * 100 * BETA / K, rel=1e-4)
    assert result.head.rotation == approx(2 * 100 * BETA**2 / K, rel=1e-4)
    assert result.max_moment.value == approx(100 / BETA * np.exp(-np.pi / 4) / np.sqrt(2), rel=1e-4)
    assert result.max_moment.depth == approx(np.pi / 4 / BETA, rel=1e-3)


def test_fixed_and_spring_heads():
    fixed = pf.solve(case({"H": 100}, head="fixed"))
    assert (fixed.head.deflection, fixed.max_moment.value) == approx((100 * BETA / K, -50 / BETA), rel=1e-4)
    spring = 3e4
    rotation = 2 * 100 * BETA**2 / K / (1 + 4 * BETA**3 * spring / K)
    result = pf.solve(case({"H": 100}, head={"rotational_stiffness": spring}))
    assert (result.head.rotation, result.profile.moment[0]) == approx((rotation, -spring * rotation), rel=1e-4)


@pytest.mark.parametrize("steps", [30, 200])
@pytest.mark.parametrize("push", [{"H": 100}, {"deflection": 0.01}])
@pytest.mark.parametrize("turned_first", [False, True])
def test_a_head_s_rotation_does_not_drift_over_many_steps(turned_first, push, steps):
    """Hetényi's long beam has y = H β / k + θ / 2β."""
    turn, angle = {"rotation": 0.03}, np.radians(0.03)
    stages = [turn, push | {"steps": steps}] if turned_first else [turn | push | {"steps": steps}]
    head = pf.solve(case(*stages, head="fixed")).head
    assert head.rotation == approx(angle, rel=1e-12)
    assert head.deflection == approx(head.H * BETA / K + angle / (2 * BETA), rel=3e-4)


def test_a_shaft_moment_acts_like_tension():
    layers = [pf.Layer(bottom=60, lateral=Linear(k=K), moment=Linear(k=2e4))]
    profile = pf.solve(case({"H": 100}, embedment=60, layers=layers, analysis=FINE)).profile
    y, rotation, moment, _ = hetenyi(profile.depth, 100, k_moment=2e4)
    assert profile.deflection == approx(y, abs=1e-5 * y[0])
    assert profile.moment == approx(moment, abs=1e-4 * moment.max())
    assert profile.shaft_moment == approx(2e4 * rotation, abs=2 * rotation[0])


def test_free_length_and_buried_head():
    result = pf.solve(case({"H": 100}, free_length=5))
    y, rotation, *_ = hetenyi([0], 100, 500)
    assert (result.ground.deflection, result.ground.rotation) == approx((y[0], rotation[0]), rel=1e-4)
    assert result.head.deflection == approx(y[0] + 5 * rotation[0] + 100 * 5**3 / (3 * EI), rel=1e-4)
    buried = pf.solve(case({"H": 100}, free_length=-3))
    assert buried.profile.depth[0] == 3
    assert buried.head.deflection == approx(2 * 100 * BETA / K, rel=1e-4)


def test_a_point_load_deep_down_is_one_on_an_infinite_beam():
    result = pf.solve(case({"point_load": {"depth": 30.3, "H": 100}}, embedment=60))
    profile = result.profile_at([30.3 - 1e-9, 30.3])
    assert profile.deflection == approx(100 * BETA / (2 * K), rel=1e-4)
    assert profile.shear == approx([-50, 50], rel=1e-4)
    assert result.max_moment.value == approx(-100 / (4 * BETA), rel=1e-4)


def test_a_point_moment_makes_the_moment_jump():
    profile = pf.solve(case({"point_load": {"depth": 30, "M": 80}}, embedment=60)).profile_at([30 - 1e-9, 30])
    assert profile.moment == approx([-40, 40], rel=1e-4)
    assert profile.rotation == approx(80 * BETA**3 / K, rel=1e-3)


def test_line_loads_replace_each_other():
    stages = [{"line_load": {"top": 0, "bottom": 10, "q": q}} for q in (3, [0, 6])]
    result = pf.solve(cantilever(*stages, {"line_load": []}))
    assert result.path.deflection == approx([0, 3e4 / (8 * EI), 6e4 / (30 * EI), 0], abs=1e-12)
    assert result.profile_at(10, step=2).moment == approx(6 * 100 / 6)


def test_props_springs_and_a_pinned_tip():
    load = {"line_load": {"top": 0, "bottom": 10, "q": 4}}
    simple = pf.solve(cantilever(load, tip="pinned", props=[{"depth": 0}]))
    assert (simple.max_moment.value, simple.max_moment.depth) == approx((-4 * 100 / 8, 5))
    two_spans = pf.solve(cantilever(load, tip="pinned", props=[{"depth": 0}, {"depth": 5}]))
    assert (two_spans.max_moment.value, two_spans.max_moment.depth) == approx((4 * 25 / 8, 5))
    sprung = pf.solve(cantilever({"H": 10}, springs=[{"depth": 0, "lateral_stiffness": 700}]))
    assert sprung.head.deflection == approx(10 / (700 + 3 * EI / 1000))
    hinged = pf.solve(cantilever({"H": 10}, tip="pinned", springs=[{"depth": 10, "rotational_stiffness": 5e4}]))
    assert hinged.head.deflection == approx(1e4 / (3 * EI) + 1000 / 5e4)


@pytest.mark.parametrize("length", [2, 0.02, 1e-5])
def test_a_short_weak_section_counts_in_full(length):
    sections = [{"bottom": 6}, {"bottom": 6 + length, "EI": EI / 50}]
    exact = 10 / (3 * EI) * (1000 + 49 * ((6 + length) ** 3 - 6**3))  # by virtual work
    assert pf.solve(cantilever({"H": 10}, sections=sections)).head.deflection == approx(exact, rel=1e-9)


@pytest.mark.parametrize(
    ("axial", "expected"),
    [
        ({}, [100, 120, 170, 220]),
        ({"model": "linear", "tip_fraction": 0.25}, [100, 120, 75, 30]),
        ({"model": "table", "depth": [0, 5, 8], "fraction": [1, 1.5, 0.5]}, [100, 120, 180, 60]),
    ],
)
def test_axial_profiles(axial, expected):
    result = pf.solve(case({"V": 100, "H": 1}, embedment=10, free_length=2, weight=10, axial=axial))
    assert result.profile_at([-2, 0, 5, 10]).axial_force == approx(expected)


def test_a_varying_axial_force_against_scipy_s_collocation():
    def slopes(z, s):
        y, turn, M, Q = s
        return [turn, M / EI, Q - 12_000 * (1 - z / 10) * turn, -K * y]

    z = np.linspace(0, 10, 200)
    exact = solve_bvp(slopes, lambda a, b: [a[2], a[3] - 100, b[2], b[3]], z, np.zeros((4, 200)), tol=1e-8).sol
    axial = {"model": "linear", "tip_fraction": 0}
    profile = pf.solve(case({"V": 12_000, "H": 100}, embedment=10, axial=axial, analysis=FINE)).profile_at(z)
    assert profile.deflection == approx(exact(z)[0], abs=1e-7)
    assert profile.moment == approx(exact(z)[2], abs=1e-3)


@pytest.mark.parametrize("beam", ["euler-bernoulli", "corotational"])
def test_a_tilted_column(beam):
    """V on a column that leans by θ bends it as H = V θ would (Timoshenko and Gere 1961, section 1.11)."""
    V, lean = 1200, np.radians(0.1)
    result = pf.solve(cantilever({"V": V}, tilt=0.1, beam=beam, EA=1e10))
    k = np.sqrt(V / EI)
    assert result.head.deflection == approx(lean * (np.tan(10 * k) / k - 10), rel=2e-4)
    assert result.max_moment.value == approx(V * lean * np.tan(10 * k) / k, rel=2e-4)
