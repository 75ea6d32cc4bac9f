"""The standard p-y curves.

Each row of data/py_curve_points.csv is the published formula, worked out apart from this code. Its `source` names the
other program that was run on it. FORMULA ONLY means that none was, so that row checks our transcription and no more.
"""

import csv
import runpy
from pathlib import Path

import numpy as np
import pytest
from common import case
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.discretise.mesh import Mesher
from pilefe.materials import Site, aashto_p_multiplier
from pilefe.materials.spring import reaction

ROOT = Path(__file__).parents[2]
ROWS = list(csv.DictReader((ROOT / "tests/data/py_curve_points.csv").read_text(encoding="utf-8").splitlines()))
KINDS = {  # the curve, and its keys as the file spells them
    "api_sand": (m.APISand, "phi k"),
    "matlock": (m.MatlockClay, "su eps50 J"),
    "api_clay_table": (m.APIClay, "su eps50 J"),
    "reese_sand": (m.ReeseSand, "phi k"),
    "reese_stiff_clay_wet": (m.StiffClayFreeWater, "su eps50 k yp_from"),
    "welch_reese": (m.WelchReeseClay, "su eps50 N"),
    "reese_weak_rock": (m.WeakRock, "qu E_ir RQD k_rm"),
    "jeanjean_2009": (m.JeanjeanClay, "Gmax_over_su"),
    "rollins_liquefied": (m.LiquefiedSand, ""),
}
TABLES = m.DepthTable(depth=[1, 1, 1, 5, 5], y=[0, 0.01, 0.03, 0.02, 0.1], p=[0, 40, 20, 200, 280])
STANDARD = [
    *(m.MatlockClay(su=30, cyclic=cyclic) for cyclic in (False, True)),
    *(m.ReeseSand(phi=33, cyclic=cyclic) for cyclic in (False, True)),
    m.APISand(phi=33),
    m.WelchReeseClay(su=120, cycles=50),
    m.WelchReeseClay(su=120, k=1e5),
    m.StiffClayFreeWater(su=120),
    *(m.StiffClayFreeWater(su=120, cyclic=True, yp_from=choice) for choice in ("Ac", "As")),
    m.WeakRock(qu=2000, E_ir=1e5, RQD=50),
    m.JeanjeanClay(su=20),
    m.LiquefiedSand(),
    m.MMethod(m=1e4, piles_in_line=3, clear_gap=2),
    TABLES,
    m.DepthTable(depth=[0, 9, 9], y=[0.01, 0.02, 0.1], p=[40, 200, 280]),
]


def ground(*layers, D=1.0, **keys):
    """A case of layers (bottom, curve)."""
    layers = [{"bottom": bottom, "effective_unit_weight": 10, "lateral": curve} for bottom, curve in layers]
    return case({"H": keys.pop("H", 1)}, layers=layers, embedment=layers[-1]["bottom"], diameter=D, **keys)


def p_in(problem, depth, y):
    ((*_, curve, site),) = Mesher(problem).soil.curves("lateral", np.full((1, 1, 1), float(depth)))
    return reaction(curve, site, np.full((1, 1, 1), float(y))).item()


def flexibility(alpha_L):
    """The m-method's coefficients, from solved piles. Here b1 is 2.25 m."""
    EI, alpha = 6e6, (1e4 * 2.25 / 6e6) ** 0.2
    pile = {"lateral": m.MMethod(m=1e4), "embedment": alpha_L / alpha, "diameter": 1.5, "EI": EI}
    H, M = (pf.solve(case({load: 1}, analysis={"tolerance": 1e-6}, **pile)).head for load in "HM")
    assert H.rotation == approx(M.deflection, rel=1e-6)
    return {"HH": H.deflection * alpha**3 * EI, "HM": H.rotation * alpha**2 * EI, "MM": M.rotation * alpha * EI}


def ours(model, given, depth, y):
    if model == "aashto_p_multiplier":
        return aashto_p_multiplier(int(given["row"]), given["s_over_D"])
    if model == "m_method_b1":
        return reaction(m.MMethod(m=1), Site(1.0, given["D"], round=given["kf"] == 0.9), 1.0)
    if model == "m_method_alpha":
        return (reaction(m.MMethod(m=given["m"], b1=given["b1"]), Site(1.0, 1.0), 1.0) / given["EI"]) ** 0.2
    if model.startswith("m_method_c_"):
        return flexibility(given["alpha_L"])[model[-2:]]
    kind, names = KINDS[model]
    keys = {{"N": "cycles"}.get(name, name): given[name] for name in names.split() if name in given}
    keys |= {"cyclic": True} if given.get("loading") == "cyclic" else {}
    if kind is m.JeanjeanClay:  # it reads the profile of strength, so it needs real ground
        su = [given["su0"], given["su0"] + 20 * given["su1"]]
        return p_in(ground((20, kind(su=su, **keys)), D=given["D"]), depth, y)
    return reaction(kind(**keys), Site(depth, given["D"], given.get("gamma", 0) * depth), y)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["model"])
def test_check_values(row):
    pairs = (pair.split("=") for pair in row["inputs"].split(";"))
    given = {name: text if text.isalpha() else float(text) for name, text in pairs}
    value = ours(row["model"], given, float(row["depth"] or 0), float(row["displacement"] or 0))
    assert value == approx(float(row["expected"]), rel=2e-6)


@pytest.mark.parametrize(
    ("alpha_L", "expected"),
    [  # JTG 3363-2019, Appendix L, and for the long pile a direct integration of y⁗ + z y = 0
        (2.4, (3.526, 2.327, 2.227)),
        (2.6, (3.163, 2.048, 2.013)),
        (2.8, (2.905, 1.869, 1.889)),
        (3.5, (2.502, 1.641, 1.757)),
        (12, (2.429, 1.619, 1.747)),
    ],
)
def test_m_method_coefficients(alpha_L, expected):
    assert tuple(flexibility(alpha_L).values()) == approx(expected, abs=5e-4)


def test_m_method_width_in_a_line_of_piles():
    """By hand from the code's rule: with D = 1.5 m, 0.6 h1 is 4.5 m, or 3 m if the pile is only 5 m long."""

    def b1(D=1.5, L=30, **keys):
        return m.MMethod(m=1e4, **keys).calculation_width(Site(1, D, embedment=L))

    assert [b1(piles_in_line=n, clear_gap=2.25) for n in (2, 3, 7)] == approx(2.25 * np.array([0.8, 0.75, 0.725]))
    assert b1(piles_in_line=2, clear_gap=9) == approx(2.25)
    assert b1(L=5, piles_in_line=2, clear_gap=2.25) == approx(0.9 * 2.25)
    assert b1(D=0.4) == approx(0.8)


def test_lpile():
    """The values are LPILE's, in FHWA GEC 12."""
    _, lpile, ours = zip(*runpy.run_path(str(ROOT / "examples/lpile_h_pile.py"))["figures"](), strict=True)
    assert ours == approx(lpile, rel=0.02)


def test_a_tube_in_matlocks_clay():
    """The values are from benchmarks/collocation."""
    layer = {"bottom": 25, "effective_unit_weight": 7, "lateral": m.MatlockClay(su=[20, 70], eps50=0.01)}
    result = pf.solve(case({"H": 400}, layers=[layer], embedment=25, wall=0.025, E=210e6))
    assert (result.head.deflection, result.max_moment.value) == approx((0.038971, 1413.89), rel=0.002)


@pytest.mark.parametrize("curve", STANDARD, ids=lambda curve: curve.name)
def test_shape_and_promises(curve):
    """No curve jumps, `ultimate` is its greatest p, and `concave` is true just when it is."""
    depth = np.array([0, 0.02, 0.3, 1, 2.2, 4.5, 15])[:, None]
    site, y = Site(depth, 0.8, 9 * depth), np.r_[0, np.geomspace(1e-7, 1e3, 40_000)] + 0 * depth
    p, slope = curve.backbone(site)(y)
    assert (p >= 0).all() and not np.isnan(slope).any()
    steepest = np.maximum(np.abs(slope[:, 1:-1]), np.abs(slope[:, 2:]))
    assert (np.abs(np.diff(p[:, 1:])) <= 1.01 * steepest * np.diff(y[:, 1:]) + 1e-9).all()
    if not isinstance(curve, m.MMethod):
        assert p.max(axis=1, keepdims=True) == approx(curve.ultimate(site), rel=1e-3)
    assert curve.concave == bool((slope[:, 1:] <= slope[:, :-1] * (1 + 1e-9) + 1e-9).all())


@pytest.mark.parametrize(
    ("curve", "start"),
    [
        (m.MatlockClay(su=30), np.inf),
        (m.WelchReeseClay(su=100), np.inf),
        (m.JeanjeanClay(su=30), np.inf),
        (m.LiquefiedSand(), 0),
        (m.WelchReeseClay(su=100, k=1e5), 2e5),
        (m.ReeseSand(phi=33, k=1e4), 2e4),
        (m.StiffClayFreeWater(su=100, k=1e5), 2e5),
        (m.WeakRock(qu=2000, E_ir=3e4, RQD=50), 11e6),
        (m.MatlockClay(su=0, cyclic=True), 0),
        (m.WelchReeseClay(su=0), 0),
        (m.JeanjeanClay(su=0), 0),
        (m.StiffClayFreeWater(su=0), 0),
    ],
)
def test_initial_slopes(curve, start):
    assert curve.backbone(Site(2.0, 1.0, 20.0))(np.array(0.0)) == approx((0, start))


@pytest.mark.parametrize(
    ("curve", "submerged", "key", "value"),
    [  # the sources' tables
        (m.APISand(phi=30), True, "k", 8700),
        (m.APISand(phi=37.5), True, "k", 33_500),
        (m.APISand(phi=34), False, "k", 32_600),
        (m.APISand(phi=25), False, "k", 5400),
        (m.ReeseSand(phi=28), True, "k", 5400),
        (m.ReeseSand(phi=33), False, "k", 24_400),
        (m.ReeseSand(phi=39), True, "k", 33_900),
        (m.MatlockClay(su=20), True, "eps50", 0.02),
        (m.APIClay(su=60), True, "eps50", 0.01),
        (m.WelchReeseClay(su=200), False, "eps50", 0.004),
        (m.StiffClayFreeWater(su=120), True, "eps50", 0.005),
        (m.StiffClayFreeWater(su=120), True, "k", 271_000),
        (m.StiffClayFreeWater(su=200, cyclic=True, yp_from="As"), True, "k", 217_000),
    ],
)
def test_defaults_are_used_and_reported(curve, submerged, key, value):
    site, y, given = Site(1.0, 1.0, 10.0, submerged=submerged), np.geomspace(1e-6, 1, 30), curve.replace(**{key: value})
    assert reaction(curve, site, y) == approx(reaction(given, site, y))
    assert f"{value:,}" in curve.defaults_used()[key] and key not in given.defaults_used()


def test_stiff_clay_reads_the_clay_above():
    """su rises from 60 to 260 kPa over 10 m: its mean is 70 kPa over the top 1 m, and 110 over the top 5 D."""
    assert p_in(ground((10, m.WelchReeseClay(su=[60, 260]))), 1, 9) == approx(3 * 70 + 10 + 0.5 * 70)
    left_out, given = (m.StiffClayFreeWater(su=[60, 260], **keys) for keys in ({}, {"eps50": 0.005, "k": 271_000}))
    assert p_in(ground((10, given)), 1, 0.002) == approx(0.5 * 0.4**0.5 * (2 * 70 + 10 + 2.83 * 70))
    for depth, y in ((1, 1e-6), (1, 0.002), (9, 0.002)):
        assert p_in(ground((10, left_out)), depth, y) == approx(p_in(ground((10, given)), depth, y))


def test_rock_counts_depth_from_its_own_surface():
    """1 m into the rock, openpile 1.0.3 gives 3200 kN/m."""
    rock = m.WeakRock(qu=2000, E_ir=1e5, RQD="50 %")
    assert p_in(ground((7, m.Linear(k=1e3)), (7.5, rock), (12, rock)), 8, 0.1) == approx(3200)


def test_splitting_a_layer_leaves_jeanjeans_curve_as_it_was():
    """PY_Analysis gives the value for one layer."""
    split = ground((4, m.JeanjeanClay(su=[2, 8])), (20, m.JeanjeanClay(su=[8, 32])))
    assert p_in(split, 10, 0.05105105) == approx(170.2044, rel=1e-6)


def test_tables_between_depths():
    """By hand. At 2 m the upper table has three quarters of the weight."""
    site = Site(np.array([[0.0], [1], [2], [5], [8]]), 1.0)
    upper, lower = np.array([20, 30, 20]), np.array([50, 200, 280])
    expected = np.array([upper, upper, 0.75 * upper + 0.25 * lower, lower, lower])
    assert reaction(TABLES, site, np.array([0.005, 0.02, 0.5])) == approx(expected)
    assert TABLES.reach(site).ravel() == approx([0.03, 0.03, 0.03, 0.1, 0.1])


def test_scour_does_not_move_the_tables():
    assert p_in(ground((20, TABLES), ground={"scour": 2}), 5, 0.02) == approx(200)


def test_tables_of_different_shapes_in_one_pile():
    """Both layers tabulate p = 5000 z y, each in its own way, so they must give what the formula does."""
    upper = m.DepthTable(depth=[0, 3, 3, 3], y=[1, 0, 0.5, 2], p=[0, 0, 7500, 30_000])
    lower = m.DepthTable(depth=[3, 3, 8, 20], y=[0.001, 1, 1, 2], p=[15, 15_000, 40_000, 200_000])
    tables, formula = ground((3, upper), (20, lower), H=100), ground((20, m.PowerLaw(m=5000, n=1)), H=100)
    assert pf.solve(tables).head.deflection == approx(pf.solve(formula).head.deflection, rel=1e-3)


@pytest.mark.parametrize(
    ("layers", "keys", "words"),
    [
        ([(20, m.APISand(phi=33))], {}, "the value for sand above the water is used"),
        ([(20, m.ReeseSand(phi=33))], {}, "the value for sand above the water is used"),
        ([(20, m.APISand(phi=22))], {}, "runs only from phi = 25"),
        ([(20, m.MMethod(m=2000))], {"H": 200}, "beyond the curve's range of 0.006"),
        ([(20, m.WeakRock(qu=2000, E_ir=1e5, RQD=0.5))], {"H": 500}, "RQD: 0.5 is outside"),
        ([(8, m.LiquefiedSand()), (20, m.Linear(k=1e4))], {"H": 50}, "to a depth of 6 m"),
        ([(3, m.JeanjeanClay(su=10)), (20, m.JeanjeanClay(su=40))], {"H": 200}, "one line of su"),
        ([(20, TABLES)], {}, "The nearest table is used"),
    ],
)
def test_warnings(layers, keys, words):
    assert words in " ".join(pf.solve(ground(*layers, **keys)).warnings)


def test_no_warnings_within_range():
    assert not pf.solve(ground((4, m.JeanjeanClay(su=[2, 8])), (20, m.JeanjeanClay(su=[8, 32])), H=100)).warnings


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: m.StiffClayFreeWater(su=100, cyclic=True), "yp_from: This key is missing"),
        (lambda: m.StiffClayFreeWater(su=100, yp_from="Ac"), "yp_from: The static curve"),
        (lambda: m.MMethod(m=1e4, piles_in_line=2), "clear_gap: This key is missing"),
        (lambda: m.MMethod(m=1e4, clear_gap=2), "clear_gap: A single pile"),
        (lambda: m.MMethod(m=1e4, b1=2, piles_in_line=2, clear_gap=2), "piles_in_line: A given b1"),
        (lambda: TABLES.replace(p=[0, 1]), "p: There are 2 values for 5"),
        (lambda: TABLES.replace(depth=[1, 1, 1, 0, 0]), "depth: Point 4 "),
        (lambda: TABLES.replace(y=[0, 0.01, 0.01, 0.02, 0.1]), "y: Point 3 "),
        (lambda: TABLES.replace(p=[5, 40, 20, 200, 280]), "p: Point 1 "),
        (lambda: pf.solve(ground((5, m.LiquefiedSand()), D=0.2)), "pile.diameter: .* above 0.23 m"),
        (lambda: aashto_p_multiplier(1, 2.9), "spacing: 2.9 is outside"),
        (lambda: aashto_p_multiplier(0, 4), "row: 0 cannot"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(pf.InputError, match=words):
        make()


def test_the_gallery_has_every_built_in_curve():
    drawn = {type(curve) for curve, *_ in runpy.run_path(str(ROOT / "examples/curve_gallery.py"))["GALLERY"]}
    known = [kind for kind in m.Curve.known.values() if kind.material is m.Curve.material]  # those with a backbone
    assert drawn == {kind for kind in known if kind.__module__.startswith("pilefe") and "lateral" in kind.roles}
