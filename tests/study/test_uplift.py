"""Uplift capacity against the figures of Zhang et al. 2020, and the parts of the moment against statics."""

import numpy as np
import pytest
from common import BETA, case, tube
from pytest import approx
from scipy.integrate import cumulative_trapezoid

import pilefe as pf
from pilefe.materials import Linear
from pilefe.study import Uplift, moment_parts

PILE = Uplift(diameter="40 mm", embedment=1.2, mu=0.362, phi=26.8, adhesion=10.1, effective_unit_weight=16.45)
LOAD = {"H": 0.195, "height": 0.075, "deflection": 0.006, "zero_depth": 0.12, "lateral_capacity": 0.59}
LOAD |= {"EI": 0.13, "Es": 0.13 / (2e-5 * 1.2**4)}  # the paper's EI / (Es L⁴)


def test_the_capacity_is_the_papers():
    assert PILE.capacity == approx(2.40, abs=0.005)
    assert PILE.replace(phi=None, K=1, adhesion=0).capacity == approx(np.pi * 0.04 * 0.362 * 16.45 * 1.2**2 / 2)


@pytest.mark.parametrize(("H", "printed"), [("195 N", 2.616), ("295 N", 2.730)])
def test_the_rise_is_that_of_table_2(H, printed):
    found = PILE.under(**LOAD | {"H": H, "measured": 2.46})
    assert found.capacity == approx(printed, abs=5e-4) and found.warnings == []
    assert (found.rigid_length, found.separation_depth) == approx((0.289, 0.103), abs=1e-3)


def test_no_horizontal_load_changes_nothing():
    assert PILE.under(**LOAD | {"H": 0, "deflection": 0}).capacity == PILE.capacity


@pytest.mark.parametrize(
    ("change", "words"), [({"H": 0.3}, "up to 50 %"), ({"EI": 100}, "flexible"), ({"H": 0.01}, "gap")]
)
def test_it_warns_outside_what_was_shown(change, words):
    (warning,) = PILE.under(**LOAD | change).warnings
    assert words in warning


@pytest.mark.parametrize("change", [{"H": 0.6}, {"zero_depth": 2}, {"heigth": 1}, {"Es": "3 m"}])
def test_bad_input_names_its_key(change):
    with pytest.raises(pf.InputError, match=f"^{next(iter(change))}: "):
        PILE.under(**LOAD | change)


def test_the_soils_part_is_hetenyis():
    """M = H/β exp(−βz) sin βz, of which H z is the load's."""
    z = np.array([0, 1.3, 4, 11])
    parts = moment_parts(pf.solve(case({"H": 100})), depth=z)
    assert parts.soil == approx(100 / BETA * np.exp(-BETA * z) * np.sin(BETA * z) - 100 * z, abs=0.05)
    assert not parts.p_delta.any() and not parts.shaft.any()


@pytest.mark.parametrize("V", [-4000, 4000])
def test_p_delta_is_eq_9_and_the_shafts_part_is_its_integral(V):
    """With m = k θ, the integral of m is k times the difference in deflection."""
    layers = [{"bottom": 40, "lateral": Linear(k=1e4), "moment": Linear(k=3000)}]
    result = pf.solve(case({"V": V}, {"H": 100}, layers=layers))
    parts, sway = moment_parts(result), result.head.deflection - result.profile.deflection
    assert parts.p_delta == approx(V * sway, abs=1e-3) and parts.shaft == approx(-3000 * sway, abs=1e-3)
    assert parts.loads + parts.soil + parts.p_delta + parts.shaft == approx(result.profile.moment, abs=1e-9)


ROUGH = {"bottom": 30, "effective_unit_weight": 10, "lateral": {"model": "api-sand", "phi": 35, "k": 22_000}}
ROUGH |= {"moment": {"model": "shaft-friction", "delta": 21}}


@pytest.mark.parametrize(
    "keys",
    [
        {"tilt": 2, "unit_weight": 78},
        {"beam": "corotational", "tilt": 2},
        {"axial": {"model": "linear", "tip_fraction": 0.2}},
        {"axial": {"model": "friction"}, "layers": [ROUGH]},
    ],
    ids=["tilted", "corotational", "shed", "friction"],
)
def test_the_parts_are_those_of_statics(keys):
    result = pf.solve(tube({"V": 20_000}, {"H": 3000, "M": 500}, free_length=3, analysis={"elements": 60}, **keys))
    z = np.linspace(-3, 30, 6601)
    parts, profile = moment_parts(result, depth=z), result.profile_at(z)
    level = z + profile.settlement
    assert parts.loads == approx(500 + 3000 * (level - level[0]), abs=1e-3)
    carried = cumulative_trapezoid(profile.soil_reaction, z, initial=0)
    assert np.abs(parts.soil + cumulative_trapezoid(carried, level, initial=0)).max() < 1e-3 * result.max_moment.value


def test_the_parts_need_the_result_of_one_pile():
    with pytest.raises(pf.InputError, match="It is for one pile"):
        moment_parts(case({"H": 1}))


def test_supports_and_loads_along_the_pile_count_among_the_loads_at_any_step():
    along = {"line_load": {"top": 0, "bottom": 3, "q": [0, 20]}, "point_load": {"depth": 4, "H": 30, "M": 10}}
    result = pf.solve(case({"H": 100, "steps": 2} | along, springs=[{"depth": 2, "lateral_stiffness": 5e4}]))
    share, held = result.path.H[1] / 100, 5e4 * result.profile_at(2, step=1).deflection[0]
    assert moment_parts(result, depth=5, step=1).loads == approx(share * (500 + 30 * 3 + 30 + 10) - 3 * held, abs=0.01)
    propped = pf.solve(case({"H": 100}, free_length=3, head="fixed", props=[{"depth": -1}]))
    assert moment_parts(propped, depth=[-3, -2, -1, -0.5, 0]).soil == approx(0, abs=1e-6)
