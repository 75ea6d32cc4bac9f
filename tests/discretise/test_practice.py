"""PISA, the Timoshenko beam, axial springs, and the ground's and the sections' options."""

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, outcome, rigid, tube
from pytest import approx
from scipy.integrate import quad

import pilefe as pf
from pilefe import materials as m
from pilefe.discretise.mesh import Mesher
from pilefe.materials import Linear, Site
from pilefe.soil.reactions import Reactions


@pytest.mark.parametrize(
    ("curve", "reaction", "depth", "stress", "movements", "expected"),
    [  # openpile 1.0.3 gives these, for D = 8 m and L = 32 m
        (m.PISASand(Dr=0.75, G0=9e4), "p", 8, 80, [0.00054768, 0.0109536, 0.1533504], [239.4335, 1676.658, 7221.523]),
        (m.PISASand(Dr=0.45, G0=12e4), "p", 24, 240, [0.01674408, 1.841849], [2893.849, 17791.82]),
        (
            m.PISASand(Dr=0.75, G0=9e4),
            "shaft_moment_per_p",
            8,
            80,
            [6.76017e-6, 1.430036e-5],
            [2068.612 / 2000, 3978.1 / 2000],
        ),
        (m.PISASand(Dr=0.75, G0=18e4), "base_shear", 32, 320, [0.001777564, 0.01955321], [4173.439, 7719.731]),
        (m.PISASand(Dr=0.75, G0=18e4), "base_moment", 32, 320, [0.001596089, 0.04149831], [16277.76, 30272.65]),
        (m.PISAClay(su=120, G0=8e4), "p", 4, 0, [0.0028968, 0.057936, 0.811104], [704.4305, 2631.481, 4257.959]),
        (m.PISAClay(su=160, G0=25e4), "p", 24, 0, [0.01235968, 1.359565], [4049.575, 10093.62]),
        (m.PISAClay(su=120, G0=8e4), "shaft_moment", 4, 0, [0.0001512624, 0.0003199782], [1062.397, 2043.072]),
        (m.PISAClay(su=180, G0=3e5), "base_shear", 32, 0, [0.0056568, 0.3167808], [3766.332, 6794.578]),
        (m.PISAClay(su=180, G0=3e5), "base_moment", 32, 0, [0.0010386, 0.0290808], [16309.02, 42015.64]),
    ],
)
def test_pisa_reactions(curve, reaction, depth, stress, movements, expected):
    site = Site(depth, 8, stress, embedment=32)
    backbone = curve.backbone(site) if reaction == "p" else curve.companions(site)[reaction]
    assert backbone(np.array(movements))[0] == approx(expected, rel=2e-6)


def sand(**keys):
    return m.APISandAxial(**{"beta": 0.46, "f_lim": 96, "Nq": 40, "q_lim": 10_000} | keys)


@pytest.mark.parametrize(
    ("curve", "tip", "stress", "movements", "expected"),
    [  # in kPa, for D = 1 m: openpile 1.0.3 or groundhog 0.15.0; 23 and 18.65231 are from the formulas alone
        (m.APIClayAxial(su=50), False, 100, [0.002, 0.01, 0.015], [12.49222, 35.35534, 33.58757]),
        (m.APIClayAxial(su=150), False, 60, [0.05], [53.68077]),
        (m.APIClayAxial(su=20), False, 200, [0.01], [20]),
        (sand(), False, 100, [0.02, 0.0031], [46, 23]),
        (sand(), False, 400, [0.02], [96]),
        (
            sand(beta=0.8 * np.tan(np.radians(25)), f_lim=81.3, edition="2A"),
            False,
            100,
            [0.00127, 0.03],
            [18.65231, 37.30461],
        ),
        (m.APIClayAxial(su=100), True, 0, [0.002, 0.03, 0.15], [225, 581.8966, 900]),
        (sand(), True, 200, [0.02, 0.1], [4482.759, 8000]),
        (sand(), True, 400, [0.1], [10_000]),
    ],
)
def test_api_axial_curves(curve, tip, stress, movements, expected):
    site = Site(10, 1, stress)
    backbone, area = (curve.companions(site)["tip"], np.pi / 4) if tip else (curve.backbone(site), np.pi)
    assert backbone(np.array(movements))[0] / area == approx(expected, rel=1e-6)


def monopile(deflection, **switches):
    layers = [{"bottom": 20, "effective_unit_weight": 10.09, "lateral": m.PISASand(Dr=0.75, e0=0.629, **switches)}]
    beam = {"EI": 7147123287, "EA": 571769863, "beam": "timoshenko", "shear_factor": 0.5}
    return case({"H": 1, "M": 50, "deflection": deflection}, embedment=20, diameter=10, layers=layers, **beam)


@pytest.mark.parametrize(("deflection", "H"), [(0.001, 538.4), (1, 25_551)])
def test_pisa_pile_c1(deflection, H):
    """Table 7 of Burd et al. 2020, known at second hand."""
    result = pf.solve(monopile(deflection))
    assert approx(H, rel=1e-3) == result.head.H and result.balance.moment < 1e-6


def test_each_pisa_reaction_can_be_switched_off():
    whole = pf.solve(monopile(0.1))
    without = {
        key: pf.solve(monopile(0.1, **{key: False}))
        for key in ("lateral_load", "shaft_moment", "base_shear", "base_moment")
    }
    assert all(result.head.H < 0.999 * whole.head.H for result in without.values())
    assert (
        not without["lateral_load"].profile.soil_reaction.any()
        and not without["shaft_moment"].profile.shaft_moment.any()
    )
    assert without["base_shear"].profile.shear[-1] == approx(0, abs=1e-3)
    assert without["base_moment"].profile.moment[-1] == approx(0, abs=0.1)


@pytest.mark.parametrize("length", [2, 2000])
@pytest.mark.parametrize("elements", [1, None])
def test_a_timoshenko_cantilever_does_not_lock(length, elements):
    problem = cantilever(
        {"H": 1}, embedment=length, EA=2.6e5, beam="timoshenko", shear_factor=0.5, analysis={"elements": elements}
    )
    profile = pf.solve(problem).profile
    x = length - profile.depth
    assert profile.deflection == approx(x**2 * (3 * length - x) / (6 * EI) + x / 5e4, rel=1e-6, abs=1e-9)
    assert profile.rotation == approx(x * (2 * length - x) / (2 * EI), rel=1e-6, abs=1e-9)


def test_engesser_s_column_with_cowper_s_factor():
    euler, shear = np.pi**2 * EI / 400, 6 * 1.3 / 8.8 * 2.6e4 / 2.6
    assert pf.buckling(cantilever({"H": 1}, EA=2.6e4, beam="timoshenko"), count=1).values == approx(
        [euler / (1 + euler / shear)], rel=1e-3
    )


def on_springs(*stages, axial, tip=None, **keys):
    layers = [{"bottom": 20, "effective_unit_weight": 10, "lateral": Linear(k=K), "axial": axial}]
    return case(*stages, embedment=20, EA=1e6, layers=layers, axial={"model": "springs", "tip": tip}, **keys)


@pytest.mark.parametrize("beam", ["euler-bernoulli", "timoshenko", "corotational"])
@pytest.mark.parametrize("V", [900, -900])
def test_an_elastic_pile_under_axial_load(V, beam):
    """Randolph and Wroth 1978, with λ² = k / EA. The tip takes no tension."""
    result = pf.solve(on_springs({"V": V}, axial=Linear(k=1e4), tip=Linear(k="50 MN/m"), beam=beam))
    base, x = 0.5 * (V > 0), 0.1 * (20 - result.profile.depth)
    force = np.sinh(x) + base * np.cosh(x)
    assert result.profile.axial_force == approx(V * force / force[0], abs=0.5)
    assert result.head.settlement == approx(V / 1e5 * (np.cosh(2) + base * np.sinh(2)) / force[0], rel=1e-3)


def test_the_axial_profile_of_the_springs_feeds_p_delta():
    stages = {"V": 12_000}, {"H": 100}
    result = pf.solve(on_springs(*stages, axial=Linear(k=1e5), weight=100, tilt=1))
    depth = np.linspace(0, 20, 200)
    table = {"model": "table", "depth": depth, "fraction": result.profile_at(depth).axial_force / 12_000}
    same = pf.solve(case(*stages, embedment=20, axial=table, tilt=1))
    assert result.head.deflection == approx(same.head.deflection, rel=1e-3) and result.balance.moment < 1e-9


@pytest.mark.parametrize(("V", "capacity"), [(1e5, 0.4 * 2000 * np.pi + 6000 * np.pi / 4), (-1e5, -0.4 * 2000 * np.pi)])
def test_a_pile_plunges_or_pulls_out(V, capacity):
    result = outcome(on_springs({"V": V}, axial=sand(beta=0.4, Nq=30)))
    assert result.status == "limit" and "the shaft's friction" in result.message
    assert approx(capacity, rel=1e-3) == result.head.V


def test_multipliers():
    layers = [{"bottom": 3, "lateral": m.Hyperbolic(k=1e4, pu=100), "p_multiplier": 0.6, "y_multiplier": 2}]
    ours, same = (
        pf.solve(rigid({"H": 40}, layers=layers)),
        pf.solve(rigid({"H": 40}, lateral=m.Hyperbolic(k=3e3, pu=60))),
    )
    assert (ours.head.deflection, ours.profile.mobilised[0]) == approx(
        (same.head.deflection, same.profile.mobilised[0])
    )


def test_scour():
    scour = {"global_depth": 1, "local_depth": 3, "reduction_depth": 12}
    soil = Mesher(tube({"H": 1}, ground={"scour": scour})).soil
    assert soil.stress(np.array([[3.5, 7, 13, 20]]))[0] == approx(
        [0, 40, 120, 190]
    )  # by hand, from the API's commentary
    scoured, same = (
        pf.solve(tube({"H": 3000}, ground={"scour": 2.5})),
        pf.solve(tube({"H": 3000}, embedment=27.5, free_length=2.5)),
    )
    assert (scoured.head.deflection, scoured.max_moment.value) == approx(
        (same.head.deflection, same.max_moment.value), rel=2e-4
    )


def test_georgiadis_by_hand():
    """Under 2 m of pu = 150, clay with pu = 60 + 20 z resists as much at the depth h where 60 h + 10 h² = 300."""
    clay = m.APIClay(su=20, eps50=0.01)
    layers = [
        {"bottom": z, "effective_unit_weight": 10, "lateral": c}
        for z, c in ((2, m.ElasticPlastic(k=K, pu=150)), (40, clay))
    ]
    soil = Mesher(case({"H": 1}, layers=layers, ground={"layering": "georgiadis"})).soil
    assert Reactions(soil, np.array([[2.0, 3]])).ultimate[0] == approx(
        60 + 20 * (np.sqrt(39) - 3 + np.array([0, 1])), rel=1e-4
    )
    split = [{"bottom": z, "effective_unit_weight": 10, "lateral": m.APISand(phi=35, k=22_000)} for z in (3, 7, 30)]
    assert pf.solve(tube({"H": 3000}, layers=split, ground={"layering": "georgiadis"})).head.deflection == approx(
        0.0213737, rel=2e-4
    )
    with pytest.raises(pf.InputError, match="ultimate resistance of layer 1"):
        case({"H": 1}, layers=[{**layers[0], "lateral": Linear(k=K)}, layers[1]], ground={"layering": "georgiadis"})


def test_soil_that_moves_below_a_depth():
    """Far from its ends the pile is Hetényi's infinite beam under a load k y that starts at one point."""
    result = pf.solve(case({"soil_movement": {"depth": [30, 60], "y": [0.1, 0.1]}}, embedment=60))
    profile = result.profile
    x = BETA * (profile.depth - 30)
    exact = 0.05 * (1 + np.sign(x) * (1 - np.exp(-np.abs(x)) * np.cos(x)))
    assert profile.deflection == approx(exact, abs=1e-5)
    assert profile.soil_reaction == approx(K * (exact - 0.1 * (x >= 0)), abs=0.1)


def test_a_head_that_is_turned():
    result = pf.solve(case({"rotation": 0.5}, head="fixed"))
    assert (result.head.rotation, result.profile.moment[0]) == approx(
        np.radians(0.5) * np.array([1, K / (4 * BETA**3)]), rel=1e-4
    )
    with pytest.raises(pf.InputError, match='Set head = "fixed"'):
        case({"rotation": 1})


HP = {"shape": "H", "flange": 0.02, "web": 0.01}


@pytest.mark.parametrize(
    ("keys", "I", "area"),
    [
        ({"shape": "square", "diameter": 0.4}, 0.4**4 / 12, 0.16),
        (
            {"shape": "rectangle", "diameter": 0.4, "height": 0.6, "wall": 0.1},
            (0.4 * 0.216 - 0.2 * 0.064) / 12,
            0.16,
        ),
        # three plates, by the parallel axis theorem
        (
            HP | {"diameter": 0.3, "height": 0.4},
            2 * (0.3 * 0.02**3 / 12 + 0.006 * 0.19**2) + 0.01 * 0.36**3 / 12,
            0.0156,
        ),
        (HP | {"diameter": 0.4, "height": 0.3, "axis": "weak"}, 2 * 0.02 * 0.3**3 / 12 + 0.36 * 0.01**3 / 12, 0.0156),
    ],
)
def test_shapes(keys, I, area):
    shaft = Mesher(cantilever({"H": 1}, E=2e8, unit_weight=1, **keys)).shaft
    assert (shaft.sections["EI"].item() / 2e8, shaft.sections["weight"].item()) == approx((I, area))


def test_a_taper():
    sections = [{"bottom": 4}, {"bottom": 10, "diameter": [0.4, 1.0]}]

    def D(z):
        return max(0.4, 0.1 * z)

    result = pf.solve(cantilever({"H": 1}, E=3e7, diameter=0.4, sections=sections))
    assert result.head.deflection == approx(
        quad(lambda z: z**2 * 64 / (3e7 * np.pi * D(z) ** 4), 0, 10, points=[4])[0], rel=1e-6
    )
    heavy = pf.solve(cantilever({"H": 1}, E=3e7, diameter=0.4, sections=sections, unit_weight=25))
    assert heavy.profile_at(7).axial_force == approx(quad(lambda z: 25 * np.pi / 4 * D(z) ** 2, 0, 7, points=[4])[0])


@pytest.mark.parametrize("H", [1, 10, 300])
def test_a_cube_root_is_tamed_without_changing_the_answer(H):
    """On a long pile with p = c y^⅓, similarity gives y ∝ H² exactly. 7.241 mm at 100 kN is by finite differences."""

    class CubeRoot(m.Curve):
        def backbone(self, site):
            return lambda y: 300 * np.cbrt(y)

    result = pf.solve(case({"H": H}, embedment=30, lateral=CubeRoot()))
    at_100 = pf.solve(case({"H": 100}, embedment=30, lateral=CubeRoot())).head.deflection
    assert at_100 == approx(0.007241, rel=1e-3)
    assert result.head.deflection == approx(at_100 * (H / 100) ** 2, rel=1e-3, abs=0)
    assert "overstated" in pf.solve(case({"H": 0.01}, embedment=30, lateral=CubeRoot())).warnings[0]
    with pytest.raises(pf.InputError, match="no finite stiffness"):
        pf.buckling(result, stage=0)


def test_a_pile_carried_along_by_all_its_soil():
    assert pf.solve(case({"soil_movement": {"depth": [0, 40], "y": [0.1, 0.1]}})).profile.deflection == approx(0.1)


def test_an_option_does_not_break_a_run_of_layers():
    def ultimate(*layers):
        layers = [{"bottom": z, "unit_weight": 19} | layer for z, layer in zip((2, 40), layers, strict=True)]
        return Reactions(Mesher(case({"H": 1}, layers=layers)).soil, np.array([[2.5]])).ultimate.item()

    rock = {"lateral": m.WeakRock(qu=1000, E_ir=1e5, RQD=0)}
    assert ultimate(rock | {"hysteresis": "masing"}, rock) == approx(1000 * (1 + 1.4 * 2.5))
    mean = (2 * 50 + 0.5 * 190) / 2.5
    clays = {"lateral": m.MatlockClay(su=50, eps50=0.007)}, {"lateral": m.WelchReeseClay(su=190)}
    assert ultimate(*clays) == approx(3 * mean + 19 * 2.5 + 0.5 * mean * 2.5)


def test_plunging_after_a_lateral_load_is_not_blamed_on_p_delta():
    result = outcome(on_springs({"H": 100}, {"V": 9000}, axial=m.APIClayAxial(su=30)))
    assert "the shaft's friction and the bearing of the tip" in result.message
