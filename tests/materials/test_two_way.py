"""Springs that act in two directions: against the plane rule along a line, and against closed forms off it."""

import numpy as np
import pytest

from pilefe import InputError
from pilefe import materials as m
from pilefe.materials.hysteresis.rule import RuleMaterial
from pilefe.materials.material import Scaled
from pilefe.materials.resultant import Resultant, two_way

DEPTH = np.linspace(0.3, 12, 12).reshape(1, 3, 4)
SITE = m.Site(depth=DEPTH, width=np.full(DEPTH.shape, 0.6), stress=9 * DEPTH)
WAY = np.array([0.6, -0.8])
CYCLES = np.concatenate([np.linspace(a, b, 8)[1:] for a, b in [(0, 1), (1, -0.5), (-0.5, 0.7), (0.7, -1), (-1, 1.3)]])


def follow(material, path):
    state, found = None, []
    for y in path:
        p, _, state = material(y, state)
        found.append(p)
    return np.array(found), state


def slope_by_differences(material, y, state=None, step=1e-10):
    ahead, behind = ([material(y + sign * step * unit, state)[0] for unit in np.eye(2)] for sign in (1, -1))
    return np.stack(np.subtract(ahead, behind) / (2 * step), axis=-1)


@pytest.mark.parametrize("size", [0.003, 0.15])
@pytest.mark.parametrize(
    ("curve", "error"),
    [
        (m.ElasticPlastic(k=1e4, pu=20), 1e-12),
        (m.APIClay(su=30, eps50=0.01), 1e-12),
        (m.APIClay(su=30, eps50=0.005, cyclic=True), 1e-12),
        (m.APISand(phi=34, k=18000), 3e-3),
        (m.MatlockClay(su=30, eps50=0.01), 3e-3),
        (m.StiffClayFreeWater(su=100, eps50=0.005, k=1e5), 3e-3),
    ],
)
def test_along_a_line_the_sliders_give_masings_rule(curve, error, size):
    plane = Scaled(m.Masing(m.Spring(curve, SITE)), 0.7)
    sliders, path = two_way(plane), size * CYCLES[:, None, None, None] * np.ones(DEPTH.shape)
    expected = follow(plane, path)[0]
    found, state = follow(sliders, path[..., None] * WAY)
    miss = np.abs(found - expected[..., None] * WAY).max(axis=-1) / np.abs(expected).max(axis=0)
    assert miss[:7].max() < 1e-12 and miss.max() < error

    y = np.random.default_rng(0).normal(0, 1.5 * size, (*DEPTH.shape, 2))
    tangent = sliders(y, state)[1]
    assert tangent == pytest.approx(slope_by_differences(sliders, y, state), abs=1e-5 * np.abs(tangent).max())


def test_a_slider_that_is_dragged_sideways_follows_the_tractrix():
    """After a right-angled turn, the reaction along the first way dies as 1 / cosh(s / y_yield)."""
    spring = two_way(m.Masing(m.Spring(m.ElasticPlastic(k=1e4, pu=20))))
    sideways = np.linspace(0, 0.006, 1501)
    found = follow(spring, np.column_stack([np.full(len(sideways), 0.05), sideways])[:, None])[0][:, 0]
    assert found == pytest.approx(
        20 * np.column_stack([1 / np.cosh(sideways / 0.002), np.tanh(sideways / 0.002)]), abs=0.03
    )


def test_friction_keeps_its_strengths_in_compression_and_in_tension():
    def friction(w, state):
        strength = np.where(w > 0, 10.0, 6.0)
        return strength * np.tanh(w / 0.01), strength / 0.01 / np.cosh(w / 0.01) ** 2, None

    spring = Resultant(friction, sided=True)
    assert spring(np.array([[1.0, 0], [-1, 0], [0, 1]]))[0] == pytest.approx(np.array([[10, 0], [-6, 0], [0, 8]]))
    y = np.random.default_rng(0).normal(0, 0.01, (9, 2))
    assert spring(y)[1] == pytest.approx(slope_by_differences(spring, y), abs=1e-3)


def test_what_remembers_one_line_is_refused_by_name():
    spring = m.Spring(m.APIClay(su=30, eps50=0.01), SITE)
    with pytest.raises(InputError, match="`gap`"):
        two_way(m.Gapping(spring))
    with pytest.raises(InputError, match="boulanger"):
        two_way(Scaled(RuleMaterial(m.Boulanger(soil="clay", drag=0.1), spring), 0.5))
    with pytest.raises(InputError, match="keeps its history in one direction"):
        two_way(lambda y, state: (y, np.ones(y.shape), y))(np.zeros((1, 2)))
