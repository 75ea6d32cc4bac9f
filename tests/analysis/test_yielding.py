"""Sections that yield, and piles that hinge, against closed forms."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from typer.testing import CliRunner

import pilefe as pf
from pilefe import fem
from pilefe.analysis.mesh_error import difference
from pilefe.cli import app
from pilefe.elements.yielding_beam import AVERAGED, YieldingBeam
from pilefe.fem.line import PLANE
from pilefe.materials import ElasticPlastic, Fibres, FibreSection, Linear
from pilefe.materials.sections.fibres import Concrete, Crushing, Steel
from pilefe.testing import check_element, check_material

FY, PU = 355e3, 200
TUBE = {"embedment": 30, "diameter": 1, "wall": 0.02, "E": 210e6, "yield_stress": FY}
MP, MY, SQUASH = FY * (1 - 0.96**3) / 6, FY * np.pi * (1 - 0.96**4) / 32, FY * np.pi * (1 - 0.96**2) / 4
BARS = {"count": 8, "diameter": 0.025, "cover": 0.0375, "yield_stress": 500e3}
BEAM = {"embedment": 9, "shape": "rectangle", "diameter": 0.4, "height": 0.6, "E": 30e6}
BEAM |= {"concrete": {"strength": 30e3}, "bars": BARS}
TABLE = {"curvature": [0.002, 0.01, 0.11], "moment": [2000, 2400, 1200]}


def case(pile, *stages, lateral=None, **others):
    layer = pf.Layer(bottom=30, lateral=lateral or ElasticPlastic(k=5e4, pu=PU))
    return pf.Case(pile=pile, layers=[layer], stages=stages, **others)


def column(keys, *stages, **others):
    """A cantilever 4 m long, with no soil."""
    pile = keys | {"embedment": 1, "free_length": 3, "tip": "fixed"}
    return case(pile, *stages, lateral=Linear(k=0), **others)


def test_a_tubes_plastic_moment_and_interaction():
    """Mp = fy (D³ - d³) / 6, and for a thin tube M = Mp cos(π N / 2 Ny) (Chen and Han 1985)."""
    share = np.array([0, 0.3, -0.6])
    curves = pf.moment_curvature(pf.Pile(**TUBE), N=share * SQUASH)
    assert curves.ultimate_moment[0] == approx(MP, rel=1e-6)
    assert curves.yield_moment == approx(MY * (1 - np.abs(share)), rel=1e-5)
    N, M = curves.interaction
    assert N[[0, -1]] == approx([-SQUASH, SQUASH])
    assert approx(MP * np.cos(np.pi / 2 * N / SQUASH), abs=2e-3 * MP) == M


@pytest.mark.parametrize(
    ("keys", "modulus"),
    [
        ({"shape": "H", "height": 0.4, "flange": 0.02, "web": 0.01}, 0.3 * 0.02 * 0.38 + 0.01 * 0.36**2 / 4),
        (
            {"shape": "H", "height": 0.4, "flange": 0.02, "web": 0.01, "axis": "weak"},
            2 * 0.02 * 0.4**2 / 4 + 0.26 * 0.01**2 / 4,
        ),
        ({"shape": "square", "wall": 0.01}, (0.3**3 - 0.28**3) / 4),
        ({}, 0.3**3 / 6),
    ],
)
def test_plastic_moduli_of_other_shapes(keys, modulus):
    pile = pf.Pile(embedment=9, diameter=0.3, E=210e6, yield_stress=FY, **keys)
    assert pf.moment_curvature(pile).ultimate_moment == approx(FY * modulus, rel=1e-5)


def test_a_filled_box():
    """Rigid-plastic: the axis rises by e until the webs' extra tension balances the concrete above it."""
    fill, core = {"strength": 40e3, "E": 35e6}, 0.48
    curves = pf.moment_curvature(pf.Pile(**TUBE | {"shape": "square", "diameter": 0.5, "wall": 0.01, "fill": fill}))
    e = 40e3 * core * core / 2 / (40e3 * core + 4 * 0.01 * FY)
    moment = FY * ((0.5**3 - core**3) / 4 - 2 * 0.01 * e**2) + 40e3 * core * (core**2 / 4 - e**2) / 2
    assert curves.ultimate_moment == approx(moment, rel=2e-3)
    assert curves.interaction[0][-1] == approx(FY * (0.5**2 - core**2) + 40e3 * core**2)


def test_a_reinforced_rectangle_by_hand():
    steel, d, top = 4 * np.pi / 4 * 0.025**2, 0.55, 0.05  # each face's bars, and their depths
    b, n = 0.4 - 2 * steel / 0.6, 200 / 30  # the width, less what the bars displace; the modular ratio
    # Cracked and elastic: the transformed section has no first moment about the neutral axis.
    x = brentq(lambda x: b * x**2 / 2 + n * steel * (x - top) - n * steel * (d - x), 0, d)
    cracked = 30e6 * (b * x**3 / 3 + n * steel * ((x - top) ** 2 + (d - x) ** 2))

    # Ultimate, at a strain of 0.0035: Eurocode 2's parabola-rectangle is 17/21 fc b x, acting at 99/238 x.
    def forces(x):
        return 17 / 21 * 30e3 * b * x, steel * min(200e6 * 0.0035 * (x - top) / x, 500e3)

    x = brentq(lambda x: sum(forces(x)) - steel * 500e3, 0.01, d)
    ultimate = forces(x)[0] * (d - 99 / 238 * x) + forces(x)[1] * (d - top)
    curves = pf.moment_curvature(pf.Pile(**BEAM))
    assert curves.moment[0, 1] / curves.curvature[1] == approx(cracked, rel=1e-3)
    assert np.interp(0.0035 / x, curves.curvature, curves.moment[0]) == approx(ultimate, rel=2e-3)
    assert curves.ultimate_moment == approx(ultimate, rel=2e-3)
    pushed = pf.solve(column(BEAM, {"H": 0.1}, analysis={"elements": 4}))
    assert pushed.head.deflection == approx(0.1 * 4**3 / (3 * cracked), rel=1e-3)
    assert pushed.profile.secant_EI == approx(cracked, rel=1e-3)


def test_a_long_pile_with_a_free_head(tmp_path):
    """Broms: the hinge is where the shear vanishes, H / pu deep, so that Mp = H² / 2 pu."""
    with pytest.raises(pf.NotReached, match="a plastic hinge forms at a depth of 8") as stopped:
        pf.solve(case(TUBE, {"H": 2000}))
    result = stopped.value.result
    assert (result.status, result.head.H) == ("limit", approx(np.sqrt(2 * PU * MP), rel=1e-3))
    for event, moment in ((result.first_yield, MY), (*result.hinges, 0.99 * MP)):
        assert approx(np.sqrt(2 * PU * moment), rel=1e-3) == event.H
        assert event.depth == approx(event.H / PU, rel=0.02)
    assert result.profile_at([1]).secant_EI == approx(210e6 * np.pi * (1 - 0.96**4) / 64, rel=1e-5)
    result.save(tmp_path / "saved")
    assert pf.read_result(tmp_path / "saved").summary() == result.summary()


def test_a_long_pile_with_a_fixed_head():
    """Two hinges: 2 Mp = H² / 2 pu."""
    result = pf.solve(case(TUBE | {"head": "fixed"}, {"deflection": 2, "steps": 5}, analysis={"tolerance": 0.005}))
    assert approx(np.sqrt(4 * PU * MP), rel=1e-3) == result.peak.H
    assert [hinge.depth for hinge in result.hinges] == approx([0, result.peak.H / PU], rel=0.02)


@pytest.mark.parametrize("axial", [{}, {"model": "springs"}])
def test_an_axial_load_takes_from_the_hinge(axial):
    """At a column's foot, H L + V y = Mp cos(π V / 2 Ny)."""
    result = pf.solve(column(TUBE, {"V": SQUASH / 2}, {"deflection": 0.2}, axial=axial, analysis={"tolerance": 0.02}))
    assert approx(MP * np.cos(np.pi / 4), rel=3e-3) == 4 * result.head.H + 0.2 * result.head.V


@pytest.mark.parametrize("way", [1, -1])
def test_a_column_that_is_squashed_or_torn(way):
    with pytest.raises(pf.NotReached, match="the axial force exhausts the section") as stopped:
        pf.solve(column(TUBE, {"V": way * 1.5 * SQUASH}, analysis={"elements": 4}))
    assert approx(way * SQUASH, rel=1e-3) == stopped.value.result.head.V
    assert stopped.value.result.status == "limit"


def test_concrete_stays_straight_under_v_alone():
    assert not pf.solve(column(BEAM, {"V": 500})).profile.deflection.any()


def test_unloading_is_elastic_and_leaves_a_set():
    """Bilinear: M = H x yields beyond x = 2.5 m, and the set is the first moment of the curvature that stays."""
    keys = {"diameter": 1, "moment_curvature": {"curvature": [0.001, 0.011], "moment": [1000, 2000]}}
    result = pf.solve(column(keys, {"H": 400}, {"H": 0}, analysis={"tolerance": 1e-4}))
    assert result.head.deflection == approx(400 * (1e-5 - 1e-6) * (1.5**3 / 3 + 2.5 * 1.5**2 / 2), rel=1e-4)


def test_softening_does_not_depend_on_the_mesh():
    """The foot turns by θ, which adds 2 θ / hinge_length to the averaged curvature that the table is read at."""
    keys = {"diameter": 1, "moment_curvature": TABLE, "hinge_length": 0.5}
    coarse, fine = (
        pf.solve(column(keys, {"deflection": 0.07}, analysis={"tolerance": tolerance})) for tolerance in (0.05, 0.004)
    )
    assert fine.elements > 1.5 * coarse.elements
    assert difference(coarse._run, fine._run) < 0.02
    # By hand: the peak state, less elastic unloading, plus the hinge's turn.
    x = np.linspace(0, 4, 4001)
    at_peak, kernel = np.interp(600 * x, [0, 2000, 2400], [0, 0.002, 0.01]), 4 * np.exp(4 * (x - 4))

    def excess(H):
        curvature = at_peak - (600 - H) * x / 1e6
        turn = (0.07 - np.trapezoid(curvature * x, x)) / 4
        return np.interp(np.trapezoid(curvature * kernel, x) + 4 * turn, *TABLE.values()) - 4 * H

    assert approx(brentq(excess, 300, 600), rel=0.004) == fine.head.H
    assert fine.head.H < 0.8 * fine.peak.H


def test_an_elastic_length_does_not_yield():
    """Only the top 2 m can, so the hinge is at their foot."""
    keys = {"diameter": 1, "wall": 0.02, "E": 210e6, "sections": [{"bottom": -1, "yield_stress": FY}]}
    result = pf.solve(column(keys, {"deflection": 0.4, "steps": 4}, analysis={"tolerance": 0.01}))
    assert (result.head.H, result.hinges[0].depth) == approx((MP / 2, -1), rel=5e-3)


def test_the_bending_stress_of_an_elastic_pile():
    keys = {"diameter": 0.5, "E": 30e6, "sections": [{"bottom": -1, "diameter": 0.3}]}
    stress = pf.solve(column(keys, {"H": 10})).max_stress
    assert (stress.value, stress.depth) == approx((10 * 2 * 32 / (np.pi * 0.3**3), -1))
    assert pf.solve(column({"diameter": 0.5, "EI": 1e5}, {"H": 10})).summary()["max_stress"] is None


@pytest.mark.parametrize("material", [Steel(2e8, 4e5), Steel(2e8, 4e5, 0.02), Concrete(3e7, 3e4), Crushing(0.0035)])
def test_the_fibres_pass_the_checks(material):
    check_material(material, scale=0.01)


def test_a_softening_beam_passes_the_checks():
    model, y = fem.Model([(0, 0), (1, 2), (3, 2.5)]), np.linspace(-0.2, 0.2, 9)
    parts = [Fibres(Concrete(3e7, 3e4), y, 0.02, Crushing(0.0035)), Fibres(Steel(2e8, 4e5, 0.01), y[[0, -1]], 0.002)]
    line = model.line([(0, 1), (2, 1)], PLANE + AVERAGED)
    check_element(YieldingBeam(line, FibreSection(parts, 0.4), EA=1e5, compression={"V": 90 + line.xi}), model)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (BEAM | {"bars": BARS | {"cover": 0.19}}, "bars.cover: .* outside the concrete"),
        (BEAM | {"wall": 0.05}, "bars.cover: .* outside the concrete"),
        (BEAM | {"bars": BARS | {"count": 40}}, "bars.count: .* overlap"),
        (BEAM | {"bars": BARS | {"count": 7}}, "bars.count: .* even"),
        (BEAM | {"bars": None}, "bars: This key is missing"),
        (BEAM | {"E": 1e7}, "concrete.crushing_strain: It is below"),
        (BEAM | {"yield_stress": FY}, "concrete: It is given with yield_stress"),
        (BEAM | {"sections": [{"bottom": 2, "diameter": 0.1}]}, "section.1.bars"),
        (TUBE | {"bars": BARS}, "bars: It needs concrete"),
        (TUBE | {"wall": None, "fill": {"strength": 3e4, "E": 3e7}}, "fill: It needs wall"),
        (TUBE | {"I": 0.01}, "I: With yield_stress"),
        (TUBE | {"hinge_length": 1}, "hinge_length: Only a section that softens"),
        (TUBE | {"beam": "timoshenko"}, "yield_stress: A timoshenko beam cannot yield"),
        (TUBE | {"beam": "corotational"}, "yield_stress: A corotational beam cannot yield"),
        (TUBE | {"moment_curvature": TABLE}, "E: moment_curvature gives the stiffness"),
        ({"embedment": 9, "diameter": 1, "moment_curvature": TABLE | {"curvature": [2, 1, 3]}}, "do not rise"),
    ],
)
def test_impossible_sections(keys, words):
    with pytest.raises(pf.InputError, match=words):
        pf.Pile(**keys)


def test_the_command(tmp_path):
    (file := tmp_path / "tube.toml").write_text(
        "pile = { embedment = 9, diameter = 1, wall = 0.02, E = 210e6, yield_stress = 355e3 }\n"
        'layer = [{ bottom = 9, lateral = { model = "linear", k = 1e4 } }]\nstage = [{ V = 900 }]'
    )
    answer = CliRunner().invoke(app, ["section", str(file), "--json", "--out", str(tmp_path / "out")])
    unloaded, loaded = json.loads(answer.stdout)["curves"]
    assert (unloaded["ultimate_moment"], loaded["N"]) == approx((MP, 900))
    assert {path.name for path in tmp_path.glob("out/[!.]*")} == {
        "moment-curvature.png",
        "interaction.csv",
        "moment-curvature.csv",
    }
    refused = CliRunner().invoke(app, ["section", str(file), "--axial", "30 MN"])
    assert refused.exit_code == 2
    assert "more than the section can carry" in refused.stderr


def remembering(*stages, keep=None, **pile):
    layer = pf.Layer(bottom=15, lateral=ElasticPlastic(k=5e4, pu=PU), hysteresis="masing")
    keys = TUBE | {"embedment": 15, "diameter": 0.6, "wall": 0.012} | pile
    return pf.Case(pile=keys, layers=[layer], stages=stages, analysis={"elements": 40, "keep": keep})


def test_a_slight_yield_the_other_way_does_not_split_a_hinge():
    """By Broms, the one hinge is where the shear is zero."""
    [hinge] = pf.solve(remembering({"H": 680}, {"deflection": -0.35})).hinges
    assert hinge.depth == approx(abs(hinge.H) / PU, abs=0.15)


def test_a_history_that_is_thinned_keeps_a_second_hinge_and_its_peak():
    """Against the same run with every step kept. The strain in the first hinge hardly grows."""
    stages = {"deflection": 0.295}, {"H": 0}, {"deflection": 0.33}, {"H": 0}, {"H": 10}, {"H": 0}
    whole, thinned = (pf.solve(remembering(*stages, keep=keep, head="fixed")) for keep in ("steps", [1]))
    assert [hinge.stage for hinge in thinned.hinges] == [hinge.stage for hinge in whole.hinges] == [1, 3]
    assert thinned.peak == whole.peak
