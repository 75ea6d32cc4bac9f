"""The papers' methods. "Solved" values are from benchmarks/collocation, on the corrected equations."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from common import case, outcome
from pytest import approx
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

import pilefe as pf
from pilefe.materials import HyperbolicSand, ShaftFriction, Site, SlopeClay, Spring, WedgeSand

ROOT = Path(__file__).parents[1]
# Each text that picks rows of an example's figures, with their solved values.
SOLVED = {
    "jiang_2018_clay_slope": {
        "Rise in largest moment": "2.6 12.2 31.1",
        "level ground, 10°": "1.064",
        "level ground, 50°": "2.074",
        "Rise in depth": "12 32 7.6 21.4",
        "Fall in deflection": "75.2 75.7",
        "Rise in load": "1.95 9.4 25.9",
        "no adhesion": "6.4 33.7 115",
    },
    "jiang_2023_vertical_then_horizontal": {
        "head deflection": "114.05 116.03 123.73 123.3",
        "C: fall in deflection": "50 59",
        "C: fall in rotation": "37 46",
        "C: fall in largest": "22 30 67 72",
        "C: rise": "2 5",
        "A: rise": "11 15",
    },
    "jiang_2023_sand_slope": {"by Eq. 36 [%]": "4.67", "at rest / capacity by Eq. 36, D = 4 m, ground": "1.026"},
}


@pytest.mark.parametrize("example", [*list(SOLVED)[:-1], pytest.param("jiang_2023_sand_slope", marks=pytest.mark.slow)])
def test_the_solved_figures_come_out_within_their_rounding(example):
    rows = runpy.run_path(str(ROOT / "examples" / f"{example}.py"))["figures"]()
    for words, figures in SOLVED[example].items():
        ours, solved = [value for what, _, value in rows if words in what], figures.split()
        assert [f"{value:.{len(text.partition('.')[2])}f}" for value, text in zip(ours, solved, strict=True)] == solved


@pytest.mark.slow
def test_the_capacities_of_the_6_m_pile_agree_with_the_two_other_methods():
    """Their ratio, 1.0275, is too near a tie to be compared by its rounding."""
    example = runpy.run_path(str(ROOT / "examples" / "jiang_2023_sand_slope.py"))
    for curve in ("Eq. 36", "Eq. 36 at rest"):
        pushed = example["centrifuge"](curve, 6, None).case
        found = pf.check(pushed.replace(stages=[pf.Stage(H=example["capacity"](curve, 6, "ground"))]))
        other = found.state_space
        assert found.agree and np.interp(0, other.depth, other.deflection) == approx(0.6, rel=5e-4)


@pytest.mark.slow
def test_the_validation_page_is_up_to_date():
    page = runpy.run_path(str(ROOT / "docs" / "write_validation.py"))["page"]()
    assert page == (ROOT / "docs" / "validation" / "published.md").read_text(encoding="utf-8")


def model_pile(*stages, **keys):
    sand = HyperbolicSand(phi=34, n_h=35_000, xi=4.5, V_ult=1.417)
    layers = [{"bottom": 0.75, "effective_unit_weight": 16.01, "lateral": sand, "moment": ShaftFriction(delta=20.4)}]
    pile = {"embedment": 0.75, "diameter": 0.03, "wall": 0.002, "E": 210e6, "unit_weight": 78.5}
    return case(*stages, layers=layers, axial={"model": "friction"}, **pile | keys)


@pytest.mark.parametrize("way", [1, -1])
def test_a_preloaded_pile_with_friction_and_its_mirror(way):
    result = pf.solve(model_pile({"V": 0.5668}, {"H": 0.4 * way}))
    assert (result.head.deflection, result.max_moment.value) == approx((0.00206604 * way, 0.0685238 * way), rel=1e-4)
    assert result.warnings == [] and result.balance.moment < 1e-9
    profile, mu = result.profile_at(np.linspace(0, 0.75, 3000)), np.tan(np.radians(20.4))
    assert profile.shaft_moment == approx(mu * 0.03 * profile.soil_reaction / 2)
    rate = 78.5 * np.pi * 0.002 * 0.028 - way * 4 * mu * profile.soil_reaction / np.pi * np.cos(
        profile.rotation
    )  # Eq. 14
    assert profile.axial_force == approx(0.5668 + cumulative_trapezoid(rate, profile.depth, initial=0), abs=1e-5)


def test_friction_works_in_a_pushover_and_on_a_corotational_beam():
    pushed = pf.solve(model_pile({"V": 0.5668}, {"deflection": 0.00206604, "control": "arc-length"}))
    assert approx(0.4, rel=1e-4) == pushed.head.H and pushed.path.stable.all()
    large = pf.solve(model_pile({"V": 0.5668}, {"H": 0.4}, beam="corotational"))
    assert large.head.deflection == approx(0.00206604, rel=5e-4)
    peak = pf.solve(model_pile({"V": 1.1}, {"deflection": 0.03}, embedment=0.3)).peak.H
    assert approx(peak, rel=1e-3) == outcome(model_pile({"V": 1.1}, {"H": 1.2 * peak}, embedment=0.3)).head.H


def test_tension_gives_no_preload_factor():
    sand = HyperbolicSand(phi=30, n_h=1e4, xi=4, V_ult=100)
    assert sand.ultimate(Site(2, 0.5, 20, V=np.array([-50, 0, 50]))) == approx(4 * 3 * 20 * 0.5 * np.array([1, 1, 2.5]))


@pytest.mark.parametrize(
    ("stages", "expected"),
    [
        ([{"H": 0.1}, {"V": 0.5}], "applied before H and then held"),
        ([{"H": 0.1, "V": 0.5}], "applied before H and then held"),
        ([{"V": 1.5}, {"H": 0.1}], "above V_ult"),
        ([{"H": 0.1}, {"H": -0.1}], "push both ways"),
    ],
)
def test_warnings_on_the_order_of_loads(stages, expected):
    (warning,) = [text for text in pf.solve(model_pile(*stages)).warnings if "retraces" not in text]
    assert expected in warning


CLAY = SlopeClay(su=40, E50=14_000, adhesion=1)


def test_slope_clay_by_hand():
    """With full adhesion N_p rises from 3.5 to 2 π + 4 √2, at the rate 0.4, times 0.625 below z_c at 30°."""
    deep, z = 2 * np.pi + 4 * np.sqrt(2), np.array([0, 1.0, 3, 9])

    def N(angle, distance):
        return CLAY.ultimate(Site(z, 1, slope_angle=angle, crest_distance=distance)) / 40

    assert N(0, 0) == approx(deep - (deep - 3.5) * np.exp(-0.4 * z))
    assert N(30, 0.5) == approx(deep - (deep - 3.5) * np.exp(-0.25 * z))
    assert N(30, 7)[-1] == approx(deep - (deep - 3.5) * np.exp(-0.4 * 8.5 - 0.25 * 0.5))
    assert N(30, 8) == approx(N(0, 0)) and N(30, 50) == approx(N(0, 0))


def test_the_active_wedge_is_the_derivative_of_its_force_and_continuous():
    phi, slope, b, D = np.radians(35), np.tan(np.radians(30)), 2.0, 1.2
    t, critical = np.tan(np.pi / 4 - phi / 2), b / np.tan(np.pi / 4 - phi / 2)

    def force(z, slope):
        """Eqs. 13 and 14, for a unit weight of 1."""
        area = np.where(
            z <= critical, t * z**2 / 2, (t * z**2 / 2 + b * slope * t * z - b**2 * slope / 2) / (1 + slope * t)
        )
        return area * D * np.cos(np.pi / 4 + phi / 2) / np.sin(0.6 * phi + np.pi / 4 + phi / 2)

    def pu(z, angle):
        return WedgeSand(phi=35, n_h=1).ultimate(Site(z, D, z, slope_angle=angle, crest_distance=b))

    z = np.array([1, 3, 5, 12.0])
    relief = [force(z + step, 0) - force(z + step, slope) for step in (1e-5, -1e-5)]
    assert pu(z, 30) - pu(z, 0) == approx((relief[0] - relief[1]) / 2e-5, abs=1e-7)
    assert pu(critical * (1 + 1e-9), 30) == approx(pu(critical * (1 - 1e-9), 30), rel=1e-8)


@pytest.mark.parametrize("confinement", ["at-rest", "current"])
@pytest.mark.parametrize(("stress", "y"), [(0.01, 0.001), (30, 0.0), (30, 0.02), (400, 0.5)])
def test_the_friction_angle_solves_eq_36_as_the_paper_writes_it(confinement, stress, y):
    def error(phi):
        s = np.sin(np.radians(phi))
        K0, Kp, Ka = 1 - s, (1 + s) / (1 - s), (1 - s) / (1 + s)
        A1, A2 = 4 * Kp / K0 - 4, (Kp - Ka) / (Kp - 2 * K0 + Ka)
        K = (A1 / (1 + np.exp(-np.log(A2) * y / 0.01)) - (A1 - 4) / 2) * K0 / 2
        Q = np.clip(7.4 + 0.6 * np.log((K if confinement == "current" else K0) * stress), 7.4, 10)
        return 31 + 3.8 * np.clip(0.65 * (Q - np.log((3 - s) / (3 - 3 * s) * (1 + 2 * K) / 3 * stress)) - 1, 0, 4) - phi

    sand = WedgeSand(phi_c=31, Dr=0.65, n_h=42_000, confinement=confinement)
    assert sand.friction_angle(y, Site(2, 1, stress)) == approx(brentq(error, 30, 50), abs=1e-9)


def test_the_wedge_s_tangent_includes_the_change_of_angle():
    depth = np.array([[0.5], [3], [20]])
    spring, y = (
        Spring(WedgeSand(phi_c=31, Dr=0.65, n_h=42_000), Site(depth, 1, 10 * depth)),
        np.geomspace(1e-4, 1, 30) + 0 * depth,
    )
    assert spring(y)[1] == approx((spring(y * 1.0001)[0] - spring(y * 0.9999)[0]) / (2e-4 * y), rel=1e-4, abs=1e-3)


def test_the_signed_deflection_raises_the_angle_where_the_pile_moves_back():
    """The angles are from an independent solution of Eq. 36."""
    site, keys = Site(28, 4, 15.3 * 28), {"phi_c": 31, "Dr": 0.65, "n_h": 42_000}
    plain, signed = WedgeSand(**keys), WedgeSand(**keys, signed_deflection=True)
    angles = [sand.friction_angle(y, site) for sand, y in ((signed, 0), (signed, -0.02), (plain, -0.02))]
    assert angles == approx([36.49, 36.70, 36.30], abs=0.005)
    spring, y = Spring(signed, site), np.array([-1, -0.02, 0.02, 1])
    pu = signed.resistance(signed.friction_angle(y, site), site)
    assert spring(y)[0] == approx(y / (1 / (42_000 * 28) + np.abs(y) / pu))  # Eq. 38
    assert spring(y)[1] == approx((spring(y * 1.0001)[0] - spring(y * 0.9999)[0]) / (2e-4 * y), rel=1e-5)
    layers = [{"bottom": 40, "effective_unit_weight": 9, "lateral": signed}]
    assert any("only for a pile pushed along +H" in text for text in pf.solve(case({"H": -9}, layers=layers)).warnings)
    with pytest.raises(pf.InputError, match=r"signed_deflection.*three dimensions"):
        pf.solve(case({"H": 9, "Hy": 9}, layers=layers))
    with pytest.raises(pf.InputError, match="no effect"):
        signed.replace(deflection_softening=False)


def test_a_pile_pushed_away_from_a_sand_slope():
    layers = [{"bottom": 21, "effective_unit_weight": 9, "lateral": WedgeSand(phi_c=28.5, Dr=0.9, n_h=43_000)}]
    ground = {"slope": {"angle": 30, "crest_distance": 4, "side": "behind"}}
    result = pf.solve(case({"H": 1500}, embedment=21, free_length=0.3, E=25.2e6, layers=layers, ground=ground))
    assert (result.head.deflection, result.max_moment.value) == approx((0.103358, 5146.21), rel=1e-4)


def test_a_slope_is_never_ignored():
    front, sand = {"slope": {"angle": 30}}, HyperbolicSand(phi=35, n_h=2e4, xi=4)
    with pytest.raises(pf.InputError, match="No layer's curve can represent a slope"):
        case({"H": 1}, lateral=sand, ground=front)
    with pytest.raises(pf.InputError, match="push the pile towards the slope, but the wedge-sand"):
        case({"H": 1}, lateral=WedgeSand(phi=35, n_h=2e4), ground=front)
    with pytest.raises(pf.InputError, match="push the pile away from the slope, but the slope-clay"):
        case({"H": -1}, lateral=CLAY, ground=front)
    layers = [{"bottom": z, "effective_unit_weight": 9, "lateral": curve} for z, curve in ((5, CLAY), (40, sand))]
    warnings = pf.solve(case({"H": 9}, {"H": -9}, layers=layers, ground=front)).warnings
    assert "push both ways" in warnings[0] and "takes the ground as level" in warnings[1]
    mirrored = pf.solve(case({"H": -99}, lateral=CLAY, ground={"slope": {"angle": 30, "side": "behind"}}))
    assert mirrored.head.deflection == approx(-pf.solve(case({"H": 99}, lateral=CLAY, ground=front)).head.deflection)
