"""Concrete with a tensile strength, and with prestress."""

import numpy as np
import pytest
from common import cantilever, outcome
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import pilefe as pf
from pilefe.case.shaft import Shaft
from pilefe.discretise.fibres import Sections

# A square of 0.5 m, so strong that its parabola is straight, with three bars on each of two faces.
B, E, ES, FT, AS, Y = 0.5, 3e7, 2e8, 3000.0, 3 * np.pi * 0.0125**2, 0.1875
BARS = {"count": 6, "diameter": 0.025, "cover": 0.05, "yield_stress": 5e5}
SQUARE = {"shape": "square", "diameter": B, "E": E, "bars": BARS, "embedment": 4}
STRAIGHT = {"strength": 1.4e6, "crushing_strain": 0.1}
NET = 1 - 2 * AS / B**2
WHOLE = E * NET * B**4 / 12 + 2 * ES * AS * Y**2
X = brentq(lambda x: E * NET * B * x**2 / 2 - 2 * ES * AS * (B / 2 - x), 0, B)  # the cracked neutral axis
CRACKED = E * NET * B * X**3 / 3 + ES * AS * ((B / 2 - X - Y) ** 2 + (B / 2 - X + Y) ** 2)
CRACKING = FT / E * WHOLE / (B / 2)
SHAFT = {
    "embedment": "25 ft",
    "diameter": "36 in",
    "E": "3605 ksi",
    "concrete": {"strength": "4 ksi"},
    "bars": {"count": 10, "diameter": "1.128 in", "cover": "3.5 in", "yield_stress": "60 ksi"},
}
SAND = [{"bottom": "30 ft", "unit_weight": "120 pcf", "lateral": {"model": "reese-sand", "phi": 36, "k": "90 pci"}}]


def shaft(H, **concrete):
    pile = SHAFT | {"concrete": SHAFT["concrete"] | concrete}
    return pf.Case(pile=pile, layers=SAND, stages=[{"H": f"{H} kip", "M": f"{10 * H} kip-ft"}])


def warned(result, words):
    return any(words in text for text in result.warnings)


def test_a_shaft_that_does_not_crack():
    """It moves as an elastic pile with the EI of its transformed section. It cracks at about 181 kip ft."""
    bars, inertia = 10 * np.pi / 4 * 1.128**2, np.pi * 36**4 / 64
    EI = 3605 * inertia * (1 - bars / (np.pi * 18**2)) + 29_007.5 * bars * (18 - 3.5 - 0.564) ** 2 / 2
    elastic = shaft(10).replace(pile={"embedment": "25 ft", "diameter": "36 in", "EI": f"{EI} kip*in^2"})
    whole, cracked = pf.solve(shaft(10, tensile_strength="474 psi")), pf.solve(shaft(10))
    assert whole.head.deflection == approx(pf.solve(elastic).head.deflection, rel=3e-3) and not whole.warnings
    assert cracked.head.deflection > 2 * whole.head.deflection and warned(cracked, "would not crack")
    assert not pf.solve(shaft(16)).warnings


@pytest.mark.parametrize("times", [0.95, 1.1, 2, -2])
def test_a_cantilever_that_cracks_near_its_root(times):
    """By virtual work on three straight lines: whole, a fifth of the cracked slope, and cracked."""

    def curvature(M):
        return max(M / WHOLE, min(CRACKING / WHOLE + (M - CRACKING) / (0.2 * CRACKED), M / CRACKED))

    H = times * CRACKING / 4
    result = pf.solve(cantilever({"H": H}, concrete=STRAIGHT | {"tensile_strength": FT}, **SQUARE))
    expected = np.sign(H) * quad(lambda z: curvature(abs(H) * z) * z, 0, 4, limit=200, epsabs=1e-9)[0]
    assert result.head.deflection == approx(expected, rel=5e-3) and result.error_estimate < 1e-3


def test_cracks_stay_when_the_load_falls(tmp_path):
    stages = {"M": 2 * CRACKING}, {"M": CRACKING / 2}
    result = pf.solve(cantilever(*stages, concrete=STRAIGHT | {"tensile_strength": FT}, **SQUARE))
    assert result.head.rotation == approx(CRACKING / 2 * 4 / CRACKED, rel=0.01)
    result.save(tmp_path / "a.pilefe")
    assert pf.read_result(tmp_path / "a.pilefe").head_stiffness() == approx(result.head_stiffness())


@pytest.mark.parametrize("N", [-300, 0, 1500, 9000])
def test_the_gradient_is_that_of_the_moment(N):
    law = Sections(Shaft(shaft(1, tensile_strength=3000, prestress=1000).pile), np.ones((1, 1, 1))).law
    curvature = np.linspace(-3e-3, 3e-3, 80)[None, None]
    bent, forces = law.bend(N, curvature), np.full(curvature.shape, N + 1e-3)
    assert (law.bend(N, curvature + 1e-10).moment - bent.moment) / 1e-10 == approx(
        bent.moment_gradient[..., 1], rel=0.01
    )
    assert (law.bend(forces, curvature).moment - bent.moment) / 1e-3 == approx(bent.moment_gradient[..., 0], abs=2e-3)


@pytest.mark.parametrize("strength", [0, FT])
def test_prestress_keeps_a_section_whole(strength):
    """Until the stress at its face is the prestress plus any tensile strength."""
    pile = SQUARE | {
        "bars": BARS | {"yield_stress": 1.6e6},
        "concrete": STRAIGHT | {"prestress": 5000, "tensile_strength": strength},
    }
    opens = (5000 + strength) / E * WHOLE / (B / 2)
    below, above = (pf.solve(cantilever({"M": share * opens}, **pile)).head.rotation / share for share in (0.98, 1.5))
    assert below == approx(opens * 4 / WHOLE, rel=3e-3) and above > 1.05 * below


def test_the_strength_of_a_prestressed_section():
    """By hand, with the near strands elastic and the far ones yielded, and under no axial force."""
    fc, fy, area = 4 * 6894.757, 1.6e6, 3 * np.pi * 0.006**2
    bars = {"count": 6, "diameter": 0.012, "cover": 0.094, "yield_stress": fy}
    pile = pf.Pile(**SQUARE | {"bars": bars, "concrete": {"strength": fc, "prestress": 3000}})
    tension, shortened = 3000 * (B**2 - 2 * area) / (2 * area), 2 * fc / E * (1 - np.sqrt(1 - 3000 / fc))

    def forces(c):
        return np.array(
            [0.85 * fc * B * 0.85 * c, area * (ES * (0.003 * (1 - 0.1 / c) - shortened) - tension), -area * fy]
        )

    c = brentq(lambda c: forces(c).sum(), 0.05, 0.2)
    curves = pf.moment_curvature(pile, N=[0])
    assert 0.85 * c < 0.094 and curves.nominal_moment[0] == approx(
        forces(c) @ [(B - 0.85 * c) / 2, 0.15, -0.15], rel=1e-3
    )
    assert curves.ultimate_moment[0] == approx(curves.nominal_moment[0], rel=0.06)
    assert curves.interaction[0][0] == approx(-2 * area * fy)


@pytest.mark.parametrize("weight", [0.05, 0.5, 3])
def test_a_prestressed_pile_carries_a_weight_that_is_slight_beside_its_prestress(weight):
    """The round-off of the prestress is then above any that the weight alone would leave. The force is by statics."""
    case = shaft(1, tensile_strength=3000, prestress=2000).replace(stages=[{"H": 5, "control": "arc-length"}])
    result = pf.solve(case.replace(pile=case.pile.replace(weight=weight), analysis={"elements": 10}))
    assert result.profile.axial_force[-1] == approx(weight * case.pile.embedment)
    assert np.count_nonzero(result.path.stage == 0) <= 2, "The weight takes one step."


def test_too_few_bars_are_named():
    bars = BARS | {"count": 4, "diameter": 0.01}
    result = outcome(
        cantilever({"H": 25}, **SQUARE | {"bars": bars, "concrete": {"strength": 3e4, "tensile_strength": FT}})
    )
    assert result.status != "converged" and warned(result, "may break as it cracks")


def test_a_sweep_gives_each_row_its_own_answer_and_warning():
    strengths = [0, 1500, 3300]
    table = pf.sweep(shaft(10, tensile_strength=1), {"pile.concrete.tensile_strength": strengths})
    alone = [pf.solve(shaft(10, tensile_strength=each)) for each in strengths]
    assert table["head.deflection"] == approx([each.head.deflection for each in alone], rel=3e-3)
    assert ["would not crack" in str(each) for each in table["warnings"]] == [True, False, False]


@pytest.mark.parametrize(
    ("concrete", "stage", "words"),
    [
        ({"prestress": "150 ksi"}, {}, "a stress in the concrete"),
        ({"prestress": "1 ksi"}, {}, "yields them"),
        ({"tensile_strength": "4 ksi"}, {}, "of the strength"),
        ({"tensile_strength": 3000}, {"Hy": 5}, "three dimensions"),
    ],
)
def test_refusals(concrete, stage, words):
    with pytest.raises(pf.InputError, match=words):
        pf.solve(shaft(1, **concrete).replace(stages=[{"H": 1} | stage]))


def test_a_prestressed_pile_that_is_pulled_just_past_decompression_stays_straight():
    concrete = {"strength": 41370, "prestress": 4826, "tensile_strength": 4000}
    strands = {"count": 12, "diameter": 0.0112, "cover": 0.076, "yield_stress": 1.69e6, "E": 1.965e8}
    pile = {"embedment": 20, "shape": "square", "diameter": 0.508, "E": 3.03e7, "concrete": concrete, "bars": strands}
    layers = [{"bottom": 20, "lateral": {"model": "linear", "k": 1e4}}]
    assert pf.solve(pf.Case(pile=pile, layers=layers, stages=[{"V": -1300}])).head.deflection == 0
