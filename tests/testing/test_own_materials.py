"""A user's own law for a section's fibres, or for its bending."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from common import cantilever, case
from pytest import approx

import pilefe as pf
from pilefe.materials import Concrete, FibreLaw, Steel
from pilefe.testing import CheckFailed, check_material

Rounded = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "tutorials" / "rounded_steel.py"))["Rounded"]
TUBE = {"E": 2e8, "wall": 0.02, "yield_stress": 3e5}


class OwnSteel(FibreLaw):
    def material(self, E, strength):
        return Steel(E, strength, 0.01)


class OwnConcrete(FibreLaw):
    def material(self, E, strength):
        return Concrete(E, strength)


def test_fibres_of_a_rectangle():
    """With n = 2, M = 2 b f ∫ x y / √(1 + x²) dy, where x = E κ y / f."""
    check_material(Rounded(n=2))
    bar = pf.Pile(embedment=5, diameter=0.2, shape="square", E=2e8, yield_stress=3e5, material=Rounded(n=2))
    curves = pf.moment_curvature(bar, N=[0])
    x = 2e8 * curves.curvature[1:] * 0.1 / 3e5
    assert curves.moment[0, 1:] == approx(0.2 * 3e5 * 0.01 * (x * np.hypot(1, x) - np.arcsinh(x)) / x**2, rel=1e-3)


def test_a_law_of_bending_in_a_sweep():
    """With n = 1, κ = M / (EI (1 - M / Mu)), and the cantilever's deflection is ∫ κ z dz."""
    table = {"curvature": [0.01], "moment": [1000], "material": Rounded(n=1)}
    bent = cantilever({"H": 50}, EI=None, moment_curvature=table)
    a = np.array([0.2, 0.5, 0.8])
    found = pf.sweep(bent, {"stage.1.H": 100 * a})["head.deflection"]
    assert found == approx(-(np.log(1 - a) + a + a * a / 2) / a**2, rel=1e-3)
    sharp = pf.sweep(bent, {"pile.moment_curvature.material.n": [1, 30]})["head.deflection"]
    assert sharp == approx([found[1], 50 * 1000 / 3e5], rel=1e-3)


@pytest.mark.slow
def test_the_exported_steel_remembers_as_the_built_in_one_does(tmp_path):
    stages, keys = [{"V": 500, "deflection": 0.8}, {"H": 0}], TUBE | {"analysis": {"elements": 8}}
    lower = [{"bottom": 3}, {"bottom": 10, "material": {"model": "own-steel"}}]
    built_in, own = (
        pf.solve(cantilever(*stages, hardening=0.01, sections=each, **keys)) for each in (lower[:1], lower)
    )
    assert own.head.deflection == approx(built_in.head.deflection, rel=1e-3) and own.head.deflection > 0.1
    assert approx(built_in.first_yield.H, rel=1e-3) == own.first_yield.H
    own.save(tmp_path / "a.pilefe")
    assert pf.read_result(tmp_path / "a.pilefe").summary() == own.summary()
    pf.write_paraview(own, tmp_path)


@pytest.mark.slow
def test_concrete_bars_and_fill():
    bars = {"count": 8, "diameter": 0.03, "cover": 0.05, "yield_stress": 5e5}
    pairs = [
        (
            {"E": 3e7, "concrete": {"strength": 3e4}, "bars": bars | {"hardening": 0.01}},
            {"concrete": {"strength": 3e4, "material": OwnConcrete()}, "bars": bars | {"material": OwnSteel()}},
        ),
        (
            TUBE | {"fill": {"strength": 3e4, "E": 3e7}},
            {"fill": {"strength": 3e4, "E": 3e7, "material": OwnConcrete()}},
        ),
    ]
    for keys, own in pairs:
        theirs, ours = (pf.moment_curvature(case({"H": 1}, **each), N=[900]).moment for each in (keys, keys | own))
        assert ours == approx(theirs, rel=1e-5, abs=1e-6, nan_ok=True)
    weak = case({"H": 1}, **keys | {"fill": {"strength": 3e4, "E": 3e7, "material": Rounded(n=0.2)}})
    assert pf.moment_curvature(weak, N=[900]).moment.max() < 0.99 * theirs.max()


def test_faults():
    class Careless(FibreLaw):
        def material(self, E, strength):
            return lambda strain, state: (E * strain, 2 * E * np.ones(strain.shape), None)

    with pytest.raises(CheckFailed, match="careless: its tangent"):
        check_material(Careless())
    for keys, words in (
        ({"material": Rounded(n=2)}, "material: It needs yield_stress"),
        (TUBE | {"material": Rounded(n=2), "hardening": 0.01}, "hardening: .* given with material"),
        (TUBE | {"material": {"model": "rounded", "n": [1, 2]}}, r"material\.n: .*one number"),
    ):
        with pytest.raises(pf.InputError, match=words):
            case({"H": 1}, **keys)


def test_a_slope_of_none_is_found_by_differences():
    """A cantilever of a linear law deflects H L³ / 3 EI."""

    class Half(FibreLaw):
        def material(self, E, strength):
            return lambda strain, state: (E * strain / 2, None, None)

    table = {"curvature": [0.01], "moment": [1000], "material": Half()}
    bent = cantilever({"H": 10}, EI=None, moment_curvature=table)
    assert pf.solve(bent).head.deflection == approx(10 * 1000 / (3 * 5e4), rel=1e-3)
