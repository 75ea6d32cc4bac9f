"""The checks of sections that are not round, under moments about both axes."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe.materials import Linear
from pilefe.results.strength.biaxial_strength import BiaxialStrength

FY, B, H = 3e5, 0.2, 0.35
RECTANGLE = {"shape": "rectangle", "diameter": B, "height": H, "E": 2e8, "yield_stress": FY}
BARS = {"count": 8, "diameter": 0.025, "cover": 0.05, "yield_stress": 5e5}
CONCRETE = {"shape": "rectangle", "diameter": 0.4, "height": 0.7, "E": 3e7, "concrete": {"strength": 3e4}, "bars": BARS}
STEEL_H = RECTANGLE | {"shape": "H", "flange": 0.016, "web": 0.012}
FILLED = RECTANGLE | {"wall": 0.01, "fill": {"strength": 3e4, "E": 3e7}}


def strength(section):
    return BiaxialStrength(pf.Pile(embedment=5, **section)._lengths()[0][1])


def column(section, loads, **keys):
    """So short and stiff that the moment is the one on its head."""
    layers = [{"bottom": 1, "lateral": Linear(k=1)}]
    pile = {"embedment": 0.05, "tip": "fixed"} | section
    return pf.solve(pf.Case(pile=pile, layers=layers, stages=[loads], analysis={"elements": 2}, **keys))


def test_a_rectangle_has_the_plastic_interaction():
    """With a neutral axis of slope t B/H through the centre, m₁ = 1 - t²/3 and m₂ = 2t/3. Under N, m = 1 - n²."""
    t, n = np.linspace(0, 1, 9), np.array([-0.8, -0.3, 0, 0.5])
    M = FY * B * H / 4 * (H * (1 - t**2 / 3) + 1j * B * 2 * t / 3)
    assert strength(RECTANGLE).moment(0 * t, np.angle(M)) == approx(np.abs(M), rel=3e-4)
    assert strength(RECTANGLE).moment(n * FY * B * H, 0 * n + np.pi / 2) == approx(
        FY * H * B**2 / 4 * (1 - n**2), rel=3e-4
    )


@pytest.mark.parametrize("section", [STEEL_H, STEEL_H | {"axis": "weak"}, FILLED, CONCRETE])
def test_about_one_axis_it_is_the_plane_strength(section):
    N = np.array([-0.5, 0, 0.3, 0.6]) * np.abs(strength(section).axial)[[0, 0, 1, 1]]
    plane = pf.moment_curvature(pf.Pile(embedment=5, **section), N=N)
    expected = plane.nominal_moment if "concrete" in section else plane.ultimate_moment
    assert strength(section).moment(N, 0 * N) == approx(expected, rel=2e-3)


def test_an_inclined_stress_block_is_that_of_a_sum_over_small_squares():
    normal, depth, cells = np.exp(0.9j), 0.3, (np.arange(600) + 0.5) / 600 - 0.5
    places = (0.7 * cells[:, None] + 0.4j * cells).ravel()
    bars = np.array([y + 1j * z for y in (-0.2875, 0.2875) for z in np.linspace(-0.1375, 0.1375, 4)])
    below, bars_below = (((0.35 + 0.2j - each) / normal).real for each in (places, bars))
    in_block = (below < 0.8324 * depth) & (np.abs(places[:, None] - bars).min(axis=1) > 0.0125)
    concrete = 0.85 * 3e4 * 0.28 / len(places) * in_block
    steel = np.pi / 4 * 0.025**2 * np.clip(2e8 * 0.003 * (1 - bars_below / depth), -5e5, 5e5)
    N, M = concrete.sum() + steel.sum(), concrete @ places + steel @ bars
    assert strength(CONCRETE).moment(np.array([N]), np.angle([M])) == approx(abs(M), rel=1e-3)


def test_the_check_takes_the_capacity_in_the_direction_of_the_moment():
    """The plastic interaction at t = 1/2, and a load of 0.4 times that."""
    M, Mx = FY * B * H / 4 * np.array([H * 11 / 12, B / 3])
    result = column(RECTANGLE, {"M": -0.4 * M, "Mx": 0.4 * Mx}, resistance_factor=0.8)
    assert result.utilisation == approx(0.4 / 0.8, rel=1e-3)


@pytest.mark.slow
def test_the_report_has_the_check_and_no_diagram_for_one_axis(tmp_path):
    result = column(CONCRETE, {"V": 1000, "M": 100, "Mx": 100})
    pf.write_results(result, tmp_path)
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "the capacity is that in its direction" in text and "N-M diagram, of the section" not in text
