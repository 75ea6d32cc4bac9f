"""The short cuts of a fibre section and of its beam change no answer."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import pilefe as pf
from pilefe import fem
from pilefe.elements.yielding_beam import AVERAGED, YieldingBeam
from pilefe.fem.line import LATERAL
from pilefe.materials import Fibres, FibreSection
from pilefe.materials.sections import axial_balance, fibre_section
from pilefe.materials.sections.fibres import Concrete, Crushing, Steel

Y, SHAPE = np.linspace(-0.2, 0.2, 9), (2, 90, 4)
VARYING = np.linspace(0.8, 1.2, 180).reshape(2, 90, 1, 1)
PARTS = {
    "steel": [Fibres(Steel(2e8, 4e5), Y, 0.001)],
    "uneven steel": [Fibres(Steel(2e8, 4e5 * VARYING, 0.02), Y * VARYING + 0.03, 0.001)],
    "concrete": [Fibres(Concrete(3e7, 3e4), Y, 0.02, Crushing(0.0035)), Fibres(Steel(2e8, 4e5, 0.01), Y[::8], 0.002)],
}


def as_function(material):
    return material and (lambda strain, state: material(strain, state))


@pytest.mark.parametrize("name", PARTS)
def test_every_point_is_as_if_all_fibres_were_summed(name, monkeypatch):
    """A section of plain functions skips nothing: no elastic, balanced or like points, and no intact concrete."""
    monkeypatch.setattr(axial_balance, "BLOCK", 300)
    plain = [replace(p, material=as_function(p.material), softening=as_function(p.softening)) for p in PARTS[name]]
    sections, states = [FibreSection(parts, 0.4) for parts in (PARTS[name], plain)], [None, None]
    shape = np.random.default_rng(0).normal(0, 0.01, SHAPE)
    for N, factor in [(300, 0), (350, 0.1), (300, 1), (-200, 2), (100, 0.3), (100, -1)]:
        curvature = factor * shape
        averaged = np.stack([np.zeros(SHAPE), curvature / 2], axis=-1)
        quick, slow = (each.bend(N, curvature, old, averaged) for each, old in zip(sections, states, strict=True))
        assert quick.moment == approx(slow.moment, abs=1e-4)
        assert quick.moment_gradient[..., 1:] == approx(slow.moment_gradient[..., 1:], rel=1e-5, abs=1e-2)
        states = [quick.state, slow.state]


def test_the_axial_strain_against_a_root_finder():
    concrete, bars = PARTS["concrete"]

    def forces(strain, curvature):
        x = np.clip((strain + Y * curvature) / 0.002, 0, 1)
        of_bars = strain + bars.y * curvature
        of_bars = 0.002 * (0.99 * np.clip(2e8 * of_bars, -4e5, 4e5) + 2e6 * of_bars)
        of_concrete = 0.02 * 3e4 * x * (2 - x)
        return of_concrete.sum() + of_bars.sum(), of_concrete @ Y + of_bars @ bars.y

    curvature = np.array([1e-4, -0.003, 0.02, 0.3])
    bent = FibreSection([concrete, bars], 0.4).bend(900, curvature)
    strains = [brentq(lambda strain, k=k: forces(strain, k)[0] - 900, -1, 1, xtol=1e-15) for k in curvature]
    assert bent.strain == approx(strains, rel=1e-8)
    assert bent.moment == approx([forces(*each)[1] for each in zip(strains, curvature, strict=True)], rel=1e-8)


def test_a_hinge_in_which_every_fibre_is_at_its_strength():
    """Its axial stiffness is nothing, or round-off. With two layers of concrete compressed, N decides M by statics."""
    strength = np.linspace(3e4, 5e4, 200)[:, None]
    section = FibreSection([Fibres(Concrete(3e7, strength), Y, 0.02), Fibres(Steel(2e8, 4e5), Y[::8], 0.002)], 0.4)
    layer = 0.02 * strength[:, 0]
    state = section.bend(2 * layer - 50, np.full(200, 1.0)).state
    bent = section.bend(2 * layer + 50, np.linspace(1.2, 3, 200), state)
    assert bent.moment == approx(layer * (Y[-1] + Y[-2]) + 50 * Y[-3] + 800 * 0.4)


def test_a_force_beyond_the_strength_has_no_moment():
    bent = FibreSection(PARTS["steel"], 0.4).bend(np.array([3590, 3610, -3610]), np.array(0.001))
    assert np.isnan(bent.moment).tolist() == [False, True, True]


def test_a_new_formula_inherits_no_elastic_range():
    @dataclass(frozen=True)
    class Cubic(Steel):
        def __call__(self, strain, state=None):
            return self.E * strain * (1 + 1e6 * strain**2), self.E * (1 + 3e6 * strain**2), np.zeros(strain.shape)

    section = FibreSection([Fibres(Cubic(2e8, 4e5), np.array([-0.2, 0.2]), 0.001)], 0.4)
    assert section.bend(0, np.array([0.005])).moment == approx(2 * 0.001 * 2e8 * 0.002 * 0.2)
    assert not section.concave


def cantilever():
    model = fem.Model([(0, z) for z in np.linspace(0, 3, 5)])
    line = model.line([(n, n + 1) for n in range(4)], LATERAL + AVERAGED)
    beam = model.add(YieldingBeam(line, FibreSection(PARTS["concrete"], 0.4), compression={"V": 1.0}))
    model.fix(0, *LATERAL)
    model.load("H", 4, ux=1)
    return model, beam


def test_solving_the_strain_with_the_member_saves_passes_and_ends_in_balance(monkeypatch):
    passes, integrate = [], axial_balance.integrate
    monkeypatch.setattr(axial_balance, "integrate", lambda *arguments: passes.append(1) or integrate(*arguments))
    stages = [fem.Stage({"V": 900}), fem.Stage({"H": 120}, steps=8), fem.Stage({"H": -60}, steps=8)]
    together, count = fem.solve(cantilever()[0], stages).final, len(passes)
    monkeypatch.setattr(fibre_section, "FORCING", 0.0)
    apart = fem.solve(cantilever()[0], stages).final
    assert count < len(passes) - count
    assert together.displacement(4, "ux") == approx(apart.displacement(4, "ux"), rel=1e-5)
    assert together.reaction(0, "ry") == approx(3 * 60 - 900 * together.displacement(4, "ux"), rel=1e-6)


def test_the_rate_of_the_forces_with_the_axial_load():
    beam, u = cantilever()[1], np.random.default_rng(2).normal(0, 0.003, (1, 4, 8))
    below, above = (beam.respond(u, None, {"V": np.full((1, 1, 1), V)}).force for V in (899.99, 900.01))
    rate = beam.load_rate(u, None, {"V": np.full((1, 1, 1), 900.0)}, {"V": np.ones((1, 1, 1))})
    assert rate == approx((above - below) / 0.02, rel=1e-4, abs=1e-7)


@pytest.mark.parametrize(("H", "elastic"), [(30, True), (120, False)])
def test_cracked_concrete_counts_as_elastic_until_a_bar_yields(H, elastic):
    """With no axial load the bars yield at about 0.002 m² × 400 MPa × 0.37 m = 300 kN·m."""
    model, beam = cantilever()
    state = fem.solve(model, [fem.Stage({"H": H})], check=False).final.states[0]
    assert beam.is_elastic(state).tolist() == [elastic]


STEEL = {"wall": 0.01, "E": 210e6, "yield_stress": 250e3, "hardening": 0.02}
BARS = {"count": 8, "diameter": 0.025, "cover": 0.04, "yield_stress": 5e5, "hardening": 0.01}
CONCRETE = {"E": 3e7, "concrete": {"strength": 3e4, "crushing_strain": 0.0035}, "bars": BARS}


@pytest.mark.parametrize(
    ("keys", "key", "values"),
    [
        (STEEL, "hardening", [0.01, 0.05]),
        (STEEL, "diameter", [0.5, 0.6]),
        (CONCRETE, "concrete.crushing_strain", [0.0025, 0.02]),
        (CONCRETE, "bars.cover", [0.03, 0.07]),
    ],
)
def test_a_stack_of_unlike_sections_gives_each_its_own_answer(keys, key, values):
    pile = {"embedment": 8, "diameter": 0.5, "head": "fixed"} | keys
    layers = [{"bottom": 8, "lateral": {"model": "linear", "k": 3e4}}]
    case = pf.Case(pile=pile, layers=layers, stages=[{"deflection": 0.08, "steps": 8}], analysis={"elements": 8})
    alone = [pf.sweep(case, {f"pile.{key}": [value]}, workers=1)["head.H"][0] for value in values]
    assert pf.sweep(case, {f"pile.{key}": values}, workers=1)["head.H"] == approx(alone, rel=1e-4)
    assert alone[0] != approx(alone[1], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "curvature", "secant_EI"),
    [
        ("hinged", [-0.02868978, 0.004560734, 0.0008304121], [4008.844, 25057.99, 25416.19]),
        ("overloaded", [6.038963e-05, 0.007001241, 0.005270695], [604124.8, 90691.09, 107127.1]),
        ("cycled", [0, 0.03990527, 1.119879e-05], [78592.25, 8089.62, 78592.25]),
    ],
)
def test_sections_stored_in_the_first_format_keep_their_history(name, curvature, secant_EI):
    """The figures are those that release 0.1.0 gives for the same files, whose states have another layout."""
    profile = pf.read_result(Path(__file__).parents[1] / f"data/format-1/{name}.pilefe").profile_at([0.1, 1.9, 4])
    assert profile.curvature == approx(curvature, rel=1e-5, abs=1e-10)
    assert profile.secant_EI == approx(secant_EI, rel=1e-5)
