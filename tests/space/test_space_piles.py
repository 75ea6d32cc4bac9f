"""One pile in three dimensions, against closed forms and against the plane pile, which is checked by itself."""

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, outcome, rigid, tube
from pytest import approx

import pilefe as pf
from pilefe.materials import ElasticPlastic, Hyperbolic, Linear, MatlockClay, PISAClay

SPRINGS = {"model": "springs"}
PAIRS = {"deflection": "deflection_y", "shear": "shear_y", "soil_reaction": "soil_reaction_y"}
MOMENTS = {"rotation": "rotation_x", "moment": "moment_x", "shaft_moment": "shaft_moment_x"}


def turned(loads, angle):
    """The keys of a plane stage or load, for the same load along another direction in plan."""
    if isinstance(loads, list):
        return [turned(each, angle) for each in loads]
    cos, sin, found = np.cos(np.radians(angle)), np.sin(np.radians(angle)), dict(loads)
    for x, y, sign in (("H", "Hy", 1), ("M", "Mx", -1), ("q", "qy", 1), ("y", "across", 1)):
        if x in loads:
            found |= {x: cos * np.array(loads[x]), y: sign * sin * np.array(loads[x])}
    if "deflection" in loads and "H" not in loads:
        found |= {"H": cos, "Hy": sin}
    return found | {
        key: turned(loads[key], angle) for key in loads.keys() & {"line_load", "point_load", "soil_movement"}
    }


def layer(lateral, **keys):
    return [{"bottom": 40, "effective_unit_weight": 9, "lateral": lateral} | keys]


ALONG = {
    "line_load": {"top": -2, "bottom": 1, "q": [30, 10]},
    "point_load": {"depth": 3, "H": 40, "M": -90},
    "soil_movement": {"depth": [0, 4], "y": [0.03, 0]},
}
PLANE = {
    "sand": ([{"V": 4000}, {"H": 2500, "M": 3000}], {"free_length": 3, "unit_weight": 78}),
    "driven": (
        [{"deflection": 0.1, "H": 1, "M": 2}, {"deflection": 0.15}],
        {"lateral": MatlockClay(su=40, eps50=0.01)},
    ),
    "along": ([ALONG], {"free_length": 2, "head": "fixed", "tip": "pinned", "props": [{"depth": 6}]}),
    "companions": ([{"H": 3000}], {"embedment": 8, "lateral": PISAClay(su=150, G0=9e4), "beam": "timoshenko"}),
    "springs": (
        [{"V": 2000, "H": 900}],
        {
            "head": {"rotational_stiffness": 2e5},
            "springs": [{"depth": 2, "lateral_stiffness": 1e4, "rotational_stiffness": 1e5}],
            "axial": SPRINGS,
            "layers": layer(
                Hyperbolic(k=2e4, pu=300), axial=Hyperbolic(k=3e4, pu=200), moment=Hyperbolic(k=1e5, pu=90)
            ),
        },
    ),
}


@pytest.mark.parametrize(("name", "angle"), list(zip(PLANE, [37, 200, -70, 90, 135], strict=True)))
def test_a_plane_case_turned_by_any_angle_gives_the_same_answer(name, angle):
    stages, keys = PLANE[name]
    keys, way = keys | {"analysis": {"elements": 30}}, np.exp(1j * np.radians(angle))
    plane, space = pf.solve(tube(*stages, **keys)), pf.solve(tube(*(turned(each, angle) for each in stages), **keys))
    for sign, pairs in ((1j, PAIRS), (-1j, MOMENTS)):
        for x, y in pairs.items():
            expected, found = getattr(plane.profile, x), getattr(space.profile, x) + sign * getattr(space.profile, y)
            assert found == approx(way * expected, abs=2e-5 * np.abs(expected).max() + 1e-12), x
    assert space.profile.mobilised == approx(plane.profile.mobilised, abs=1e-4)
    assert space.head.H + 1j * space.head.Hy == approx(way * plane.head.H, rel=1e-5)
    assert space.head.settlement == approx(plane.head.settlement, rel=1e-5)
    assert space.max_moment.value == approx(abs(plane.max_moment.value), rel=1e-5)
    assert space.max_moment.depth == approx(plane.max_moment.depth, abs=1e-3)
    assert space.max_stress.value == approx(plane.max_stress.value, rel=1e-5)
    assert approx(abs(plane.peak.H), rel=1e-5) == space.peak.H
    assert max(space.balance.force, space.balance.moment) < 1e-5
    assert space.warnings == plane.warnings or name == "driven"


def test_the_soil_is_no_stronger_at_45_degrees():
    """Broms' (√2 - 1) pu L. Two independent springs would carry √2 times as much."""
    result = outcome(rigid({"H": 200, "Hy": 200}))
    assert result.status == "limit"
    assert np.hypot(result.head.H, result.head.Hy) == approx((2**0.5 - 1) * 300, rel=2e-3)
    assert "Hy = 87." in result.message and "the soil is exhausted" in result.message


def test_soil_that_has_levelled_off_is_not_said_to_soften():
    result = outcome(rigid({"V": 300}, {"H": 170, "Hy": 200}))
    assert "P-Δ instability" in result.message and "softens" not in result.message


def twisted(*stages, axial=Linear(k=4e4), **keys):  # noqa: B008
    pile = {"embedment": 20, "diameter": 0.6, "E": 3e7, "poisson": 0.2} | keys
    return case(*stages, axial=SPRINGS, layers=layer(Linear(k=2e4), axial=axial), **pile)


def test_torsion_is_that_of_a_bar_on_springs():
    """T/θ = GJ μ tanh μL with μ² = k D² / (4 GJ), and the torque falls as sinh μ(L - z)."""
    GJ = 3e7 / 2.4 * np.pi * 0.6**4 / 32
    mu, result = np.sqrt(4e4 * 0.6**2 / 4 / GJ), pf.solve(twisted({"T": 100}))
    assert 100 / result.head.twist == approx(GJ * mu * np.tanh(20 * mu), rel=1e-3)
    assert abs(100 / result.head.twist / (GJ * mu * np.tanh(20 * mu)) - 1) < result.error_estimate
    depth = result.profile.depth
    assert result.profile.torque == approx(100 * np.sinh(mu * (20 - depth)) / np.sinh(20 * mu), abs=0.05)
    assert result.head_stiffness()[5, 5] == approx(100 / result.head.twist)


def test_twist_and_settlement_share_the_friction():
    """A rigid shaft slips when V² + (T / r)² = (t L)²."""
    result = outcome(twisted({"V": 600}, {"T": 400}, axial=ElasticPlastic(k=1e5, pu=50), E=3e11))
    assert result.status == "limit"
    assert approx(0.3 * np.sqrt(1000**2 - 600**2), rel=2e-3) == result.head.T
    assert "friction is exhausted" in result.message


@pytest.mark.parametrize(
    ("section", "J"),
    [
        ({"shape": "square"}, 0.1406),  # Saint-Venant's coefficients
        ({"shape": "rectangle", "height": 2}, 0.229 * 2),
        ({"shape": "square", "wall": 0.01}, 0.01 * 0.99**3),  # Bredt
        ({"shape": "H", "height": 1, "flange": 0.03, "web": 0.02}, (2 * 0.03**3 + 0.94 * 0.02**3) / 3),
        ({"GJ": 5e4}, 5e4 * 2.6 / 2e8),
    ],
)
def test_a_fixed_tip_takes_the_torque(section, J):
    result = pf.solve(cantilever({"T": 1, "point_load": {"depth": 6, "T": 2}}, E=2e8, **section))
    assert result.head.twist == approx((10 + 2 * 4) / (2e8 / 2.6 * J), rel=2e-3)
    assert result.profile_at([1, 9]).torque == approx([1, 3])
    assert result.balance.moment < 1e-9


def test_the_twist_of_a_rectangle_whose_sides_taper_past_each_other():
    """The integral of T / GJ, with Saint-Venant's series (Timoshenko and Goodier, section 109)."""
    along, n = (np.arange(2000) + 0.5) / 2000, np.arange(1, 40, 2)[:, None]
    b, a = np.sort([1.2 - 0.9 * along, 0.3 + 0.5 * along], axis=0)
    J = a * b**3 / 3 * (1 - 192 / np.pi**5 * b / a * (np.tanh(n * np.pi * a / (2 * b)) / n**5).sum(axis=0))
    result = pf.solve(cantilever({"T": 1}, E=2e8, shape="rectangle", diameter=[1.2, 0.3], height=[0.3, 0.8]))
    assert result.head.twist == approx(10 * np.mean(2.6 / (2e8 * J)), rel=1e-3)


@pytest.mark.parametrize("shape", [{"shape": "rectangle"}, {"shape": "H", "flange": 0.05, "web": 0.03}])
def test_a_section_has_its_own_width_and_stiffness_along_y(shape):
    keys = {"wall": None, "analysis": {"elements": 30}} | shape
    along_y = pf.solve(tube({"Hy": 500}, diameter=0.6, height=0.9, **keys))
    plane = pf.solve(tube({"H": 500}, diameter=0.9, height=0.6, **keys, **({"axis": "weak"} if "web" in shape else {})))
    assert along_y.head.deflection_y == approx(plane.head.deflection, rel=2e-3)
    assert along_y.max_stress.value == approx(plane.max_stress.value, rel=2e-3)
    depth = plane.profile.depth
    assert along_y.profile_at(depth).mobilised == approx(plane.profile.mobilised, abs=5e-3)


def test_the_stiffness_of_a_long_pile_is_hetenyis_in_each_plane():
    matrix = pf.solve(case({"Hy": 10}, EI_y=4 * EI)).head_stiffness()
    for (move, turn), beta, sign in (((0, 4), BETA, -1), ((1, 3), BETA / 2**0.5, 1)):
        expected = K * np.array([[1 / beta, sign / 2 / beta**2], [sign / 2 / beta**2, 1 / 2 / beta**3]])
        assert matrix[np.ix_([move, turn], [move, turn])] == approx(expected, rel=1e-3)
    assert np.isnan(matrix[2]).all() and matrix[5, 5] == 0  # it has no axial springs


def test_a_deflection_keeps_the_direction_of_the_loads_before_it():
    result = pf.solve(case({"H": -30, "Hy": 40}, {"deflection": 0.01}))
    assert (result.head.deflection, result.head.deflection_y) == approx((-0.006, 0.008))
    assert result.head.Hy == approx(0.008 * K / (2 * BETA), rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ({"stage": {"T": 10}}, r"stage\.1\.T: Nothing resists the torque"),
        ({"stage": {"point_load": {"depth": 1, "T": 10}}}, r"stage\.1\.point_load: Nothing resists the torque"),
        ({"stage": {"deflection": 0.1, "Hy": 0}}, "Hy: Hy = 0 gives the deflection no direction"),
        ({"beam": "corotational", "EA": 1e7}, r"pile\.beam: The corotational beam is not represented in three"),
        ({"tilt": 1}, r"pile\.tilt: A tilt is not represented"),
        (
            {"lateral": {"model": "pisa-sand", "Dr": 0.7, "G0": 8e4}},
            r"layer\.1\.lateral: The shaft moment of pisa-sand",
        ),
        ({"stage": {"H": 1}, "poisson": 0.2}, r"pile\.poisson: In one plane, only a Timoshenko beam"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(keys, error):
    keys = dict(keys)
    with pytest.raises(pf.InputError, match=error):
        case(keys.pop("stage", {"Hy": 10}), **keys)
