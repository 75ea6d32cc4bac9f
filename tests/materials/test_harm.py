"""Ratcheting, after Houlsby, Abadie, Beuckelaers and Byrne 2017."""

import numpy as np
import pytest
from common import rigid
from pytest import approx
from test_cycles import follow

import pilefe as pf
from pilefe import materials as m
from pilefe.testing import check_material

KEYS = {"k": 85, "pu": 1, "yu": 1, "mh": 3.2, "R0": 4000, "beta0": 0.05, "mr": 4.5, "ms": 5}
# At 0.51, after so many cycles down to 0.08. From the paper's equations, in an integration that is within 0.06 % of
# its author's program over 10 cycles.
PEAKS = {0: 0.20492, 1: 0.20635, 10: 0.21688, 100: 0.26163}


@pytest.mark.parametrize(
    ("cycles", "Rfac"), [(1, 1), (1, 100), *(pytest.param(*each, marks=pytest.mark.slow) for each in [(10, 1), (2, 5)])]
)
def test_a_sliding_pile_ratchets_as_one_spring_does(cycles, Rfac):
    """3 m of it, on springs 100 times as strong and with a tenth of the movement."""
    curve = m.HARM(**KEYS | {"k": 85e3, "pu": 100, "yu": 0.1}, Rfac=Rfac)
    stages = pf.cycles(cycles, H=(0.51 * 300, 0.08 * 300), steps=8)
    result = pf.solve(rigid(*stages, EI=1e10, head="fixed", lateral=curve))
    assert result.path.deflection[result.path.stage == 1][-1] == approx(PEAKS[0] / 10, rel=1e-4)
    assert result.head.deflection == approx(PEAKS[cycles * Rfac] / 10, rel=1e-4)
    assert ["Rfac" in warning for warning in result.warnings] == ([True] if Rfac > 1 else [])


def test_with_no_ratchet_it_is_masing_s_rule_on_its_backbone():
    spring, peak = m.Spring(m.HARM(**KEYS | {"R0": 0}, sliders=200)), 0.6 / 85 + 0.6**3.2
    assert follow(spring, [peak, peak - 2 * (0.4 / 85 + 0.4**3.2), -peak]) == approx([0.6, -0.2, -0.6], abs=1e-4)


def test_loads_both_ways_and_hardening_agree_with_small_explicit_steps():
    """The paper's rate equations, driven by the load."""
    R0, mr, mk, ms, i = 3.0, 1.0, 0.3, 2.0, np.arange(1, 11)
    H = 10**2.2 / ((i + 1) ** 3.2 - 2 * i**3.2 + (i - 1) ** 3.2)
    loads = np.interp(np.linspace(0, 3, 6001), range(4), [0, 0.6, -0.4, 0.7])
    alpha, ratchet, beta, movements = np.zeros(10), 0.0, 0.05, []
    for load in loads:
        k = i / 10 * (beta / 0.05) ** mk
        before, alpha = alpha, np.clip(alpha, (load - k) / H, (load + k) / H)
        more = R0 * (beta / 0.05) ** -mr * abs(load) ** ms * k @ np.abs(alpha - before)
        ratchet, beta = ratchet + np.sign(load) * more, beta + more
        movements.append(load / 85 + alpha.sum() + ratchet)
    curve = m.HARM(**KEYS | {"R0": R0, "mr": mr, "ms": ms}, mk=mk, sliders=10)
    assert abs(ratchet) > 0.02 and follow(m.Spring(curve), movements[::20]) == approx(loads[::20], abs=3e-3)
    check_material(curve.replace(Rfac=50))
