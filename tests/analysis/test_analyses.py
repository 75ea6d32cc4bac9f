"""Modes, stiffness matrices, capacities and envelopes."""

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, column, rigid, tube
from pytest import approx

import pilefe as pf
from pilefe.results.diagnostics.least_certain import least_certain


@pytest.mark.parametrize("beam", ["euler-bernoulli", "corotational"])
def test_buckling_on_a_winkler_bed(beam):
    """Pinned at both ends: the least of EI (n π / L)² + k (L / n π)² (Hetényi 1946)."""
    waves = np.arange(1, 30) * np.pi / 20
    modes = pf.buckling(case({"V": 5000}, embedment=20, tip="pinned", props=[{"depth": 0}], beam=beam, EA=1e11))
    assert modes.values == approx(np.sort(EI * waves**2 + K / waves**2)[:3], rel=2e-4)
    assert np.abs(modes.shapes[0]) == approx(np.abs(np.sin(4 * np.pi * modes.depth / 20)), abs=5e-3)


def test_euler_s_cantilever():
    assert pf.buckling(cantilever({"H": 1}), count=2, stage=0).values == approx(
        np.pi**2 * EI / 400 * np.array([1, 9]), rel=1e-4
    )


def test_at_a_p_delta_peak_the_pile_is_about_to_buckle():
    problem = column({"deflection": 0.999 * pf.solve(column({"deflection": 1})).peak.deflection})
    assert pf.buckling(problem, count=1).values[0] == approx(2000, rel=0.01)
    assert pf.buckling(problem, count=1, stage=1).values[0] > 10_000


def test_frequencies_on_a_bed_under_compression():
    """Pinned at both ends: ω² = (EI κ⁴ - N κ² + k) / m. The axial table keeps the weight out of N."""
    waves, axial = np.arange(1, 30) * np.pi / 20, {"model": "linear", "tip_fraction": 1}
    modes = pf.vibration(
        case({"V": 20_000}, embedment=20, tip="pinned", props=[{"depth": 0}], weight=9.81 * 2, axial=axial)
    )
    assert modes.values == approx(
        np.sort(np.sqrt((EI * waves**4 - 20_000 * waves**2 + K) / 2))[:3] / (2 * np.pi), rel=2e-4
    )


def test_a_mass_at_the_head():
    assert pf.vibration(case({"H": 1}, head_mass=50)).values == approx(
        [np.sqrt(K / (2 * BETA) / 50) / (2 * np.pi)], rel=1e-4
    )
    with pytest.raises(pf.InputError, match="no mass"):
        pf.vibration(case({"H": 1}))


@pytest.mark.parametrize("head", ["free", "fixed", {"rotational_stiffness": 1e5}])
def test_hetenyi_s_head_stiffness_whatever_holds_the_head(head):
    exact = EI * np.array([[4 * BETA**3, -2 * BETA**2], [-2 * BETA**2, 2 * BETA]])
    assert pf.solve(case({"H": 100}, head=head)).head_stiffness() == approx(exact, rel=1e-4)


def test_the_secant_gives_the_loads_and_the_tangent_their_changes():
    fixed = {"elements": 30}
    result, more = (pf.solve(tube({"V": 9000}, {"H": 9000 + dH, "M": 4000 - dH}, analysis=fixed)) for dH in (0, 0.1))
    movement, next_movement = (np.array([r.head.deflection, r.head.rotation]) for r in (result, more))
    assert result.head_stiffness(secant=True) @ movement == approx([9000, 4000])
    assert result.head_stiffness() @ (next_movement - movement) == approx([0.1, -0.1], rel=1e-3)
    assert result.head_stiffness(step=1) == approx(result.head_stiffness(step=1, secant=True))


def test_the_assembled_tangent_and_residual():
    step = pf.solve(case({"H": 100})).steps[-1]
    assert step.tangent() @ step.u[0] == approx(100 * (np.arange(step.u.size) == 0), abs=1e-7)
    assert np.abs(step.residual()).max() < 1e-7


@pytest.mark.parametrize("free_length", [0, 1e-3, 4])
def test_capacity_at_a_deflection_or_a_rotation(free_length):
    problem, arm = case({"H": 1, "M": 2}, free_length=free_length, diameter=0.5), 2 + free_length
    by_deflection = pf.capacity(problem, deflection="0.1 D", at="ground")
    assert approx(0.05 * K / (2 * BETA * (1 + BETA * arm)), rel=1e-4) == by_deflection.H
    assert (by_deflection.M, by_deflection.governed_by) == (approx(2 * by_deflection.H), "deflection")
    assert (
        approx(np.radians(0.5) * K / (2 * BETA**2 * (1 + 2 * BETA * arm)), rel=1e-4)
        == pf.capacity(problem, rotation=0.5, at="ground").H
    )
    at_head = pf.capacity(problem, deflection="0.1 D")
    assert (at_head.at, at_head.result.head.deflection) == ("head", approx(0.05))


def test_capacity_at_the_peak():
    assert approx(-630.462, rel=2e-4) == pf.capacity(column({"H": -1})).H
    early = pf.capacity(column({"deflection": 1}), deflection=0.8, at="head")
    assert (early.H, early.governed_by) == (approx(630.462, rel=2e-4), "peak")
    with pytest.raises(pf.InputError, match="no peak"):
        pf.capacity(case({"H": 1}))


def test_the_envelope_of_a_rigid_pile():
    """With the pivot at z: H = pu (2 z - L) and M = pu (L²/2 - z²), or both reversed."""
    found = pf.envelope(rigid({"H": 1}), points=12)
    way = np.sign(found.M + 1.5 * found.H)
    pivot = (way * found.H / 100 + 3) / 2
    assert way * found.M == approx(100 * (4.5 - pivot**2), abs=0.5)
    area = (found.H @ np.roll(found.M, -1) - found.M @ np.roll(found.H, -1)) / 2
    assert len(found.H) == 12 and 0.85 < area / (2 / 3 * 100**2 * 3**3) < 1  # the points are spread all round it


def test_capacity_follows_the_totals_that_the_case_ends_with():
    """With H = M: 2 z - 3 = 4.5 - z²."""
    expected = 100 * (2 * (np.sqrt(8.5) - 1) - 3)
    assert approx(expected, rel=1e-3) == pf.capacity(rigid({"H": 50}, {"H": 60, "M": 60})).M
    found = pf.capacity(pf.solve(rigid({"H": -10, "M": -10}, {"V": 0})))
    assert approx(-expected, rel=1e-3) == found.H and found.result.message.startswith("The pile carries at most")
    with pytest.raises(pf.InputError, match="envelope is open"):
        pf.envelope(rigid({"H": 1}, tip="pinned"))


def test_a_capacity_s_result_holds_the_case_that_gives_it():
    found = pf.capacity(rigid({"H": 1}), deflection=0.01)
    assert pf.solve(found.result.case).head.deflection == approx(0.01, rel=2e-3)


def test_the_frequency_before_a_push_has_the_axial_load_that_goes_on_with_it():
    found = pf.vibration(case({"V": 2e4}, {"V": 0, "H": 50}, head_mass=100), count=1)
    assert found.before_lateral_load == approx(np.sqrt(K / (2 * BETA) / 100) / (2 * np.pi), rel=1e-3)  # Hetényi


@pytest.mark.parametrize("keys", [{"count": 2.0}, {"stage": 1.0}, {"stage": "1"}])
def test_modes_are_counted_in_whole_numbers(keys):
    with pytest.raises(pf.InputError, match=next(iter(keys))):
        pf.vibration(case({"H": 50}, head_mass=100), **keys)


def test_a_capacity_is_at_the_first_deflection_that_meets_the_criterion():
    """Under M = -6.5 H the head moves back by just over 9.9 mm, and then forwards."""
    clay = {"model": "api-clay", "su": 50, "eps50": 0.01}
    keys = {"embedment": 10, "free_length": 2, "wall": 0.02, "E": 2.1e8, "lateral": clay}
    found = pf.capacity(case({"H": 100, "M": -650}, **keys), deflection=0.0099)
    assert pf.solve(case({"H": found.H, "M": found.M}, **keys)).head.deflection == approx(-0.0099, rel=1e-3)


def test_a_length_study_shortens_a_taper_with_the_pile():
    def tapered(length):
        sections = [{"bottom": 1, "diameter": 1.5}, {"bottom": length, "diameter": [1.5, 0.6]}]
        sand = {"model": "api-sand", "phi": 34, "k": 18_000}
        return case({"H": 200}, embedment=length, free_length=2, wall=0.02, E=2.1e8, lateral=sand, section=sections)

    shortest = pf.length_study(tapered(20), deflection=0.05, points=5).shortest
    assert pf.solve(tapered(shortest.embedment)).head.deflection == approx(0.05, rel=0.01)


def test_length_is_not_said_to_be_useless_when_only_the_settlement_fails():
    soil = [{"bottom": 90, "lateral": {"model": "linear", "k": K}, "axial": {"model": "linear", "k": 1e3}}]
    pile = case({"V": 1000, "H": 10}, EA=1e8, layers=soil, axial={"model": "springs"}).replace(
        limits={"settlement": 0.012}
    )
    assert pf.length_study(pile, deflection=0.05, points=4).message.endswith("Try longer ones.")


@pytest.mark.parametrize(("H", "keys"), [(1700, {"resistance_factor": 1}), (1000, {"limits": {"deflection": 0.01}})])
def test_length_does_not_help_a_long_pile_that_hinges_or_fails_its_own_check(H, keys):
    """Broms' long pile carries √(2 pu Mp) = 1,652 kN, whatever its length."""
    pile = {"embedment": 20, "diameter": 1, "wall": 0.02, "E": 210e6, "yield_stress": 355e3}
    layer = {"bottom": 40, "lateral": {"model": "elastic-plastic", "k": 5e4, "pu": 200}}
    problem = pf.Case(pile=pile, layers=[layer], stages=[{"H": H}], analysis={"elements": 30}, **keys)
    assert "length will not help" in pf.length_study(problem, shortest=26, longest=32, points=3).message
    assert "Try longer ones" in pf.length_study(problem, shortest=4, longest=8, points=3).message


def test_an_envelope_is_as_uncertain_as_its_worst_point():
    results = [pf.solve(tube({"deflection": y}, analysis={"elements": n})) for y, n in ((3, 60), (2, 4), (0.01, 60))]
    found = least_certain(results)
    assert found.error_estimate == max(each.error_estimate for each in results) == results[1].error_estimate
    rotates = [[text for text in each.warnings if "rotates by" in text] for each in (found, *results)]
    assert rotates[0] == rotates[1] != rotates[2] and any("estimated error" in text for text in found.warnings)
