"""The check values were worked out from the published formulas. All but the unit weight agree with groundhog 0.15."""

import numpy as np
import pytest

from pilefe.study.site import correlations as c
from pilefe.study.site.descriptions import kind_of


@pytest.mark.parametrize(
    ("formula", "arguments", "value", "last_digit"),
    [
        (c.behaviour_index, (12_000, 80, 190, 100), 1.7487, 1e-4),
        (c.behaviour_index, (900, 25, 170, 80), 3.0623, 1e-4),
        (c.unit_weight, (12_000, 80), 19.00, 0.01),
        (c.undrained_strength, (900, 170, 15), 48.67, 0.01),
        (c.cone_friction_angle, (12_000, 100), 40.47, 0.01),
        (c.relative_density, (12_000, 100), 0.7484, 1e-4),
        (c.sand_shear_modulus, (12_000, 100), 96_172, 1),
        (c.clay_shear_modulus, (900,), 24_432, 1),
        (c.normalised_blows, (20, 50), 28.28, 0.01),
        (c.spt_friction_angle, (20 * 2**0.5,), 35.15, 0.01),
    ],
)
def test_check_value(formula, arguments, value, last_digit):
    assert formula(*np.array(arguments, float)) == pytest.approx(value, abs=last_digit / 2)


def test_the_index_satisfies_its_own_equation_at_any_stress():
    effective = np.geomspace(0.1, 1000, 30)
    net, fs = np.full(30, 5000.0), np.full(30, 40.0)
    Ic = c.behaviour_index(net + 2 * effective, fs, 2 * effective, effective)
    n = np.minimum(1, 0.381 * Ic + 0.0005 * effective - 0.15)
    assert Ic == pytest.approx(np.hypot(3.47 - np.log10(50 * (100 / effective) ** n), 1.22 + np.log10(0.8)), abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "descriptions"),
    [
        ("sand", ["very clayey SAND with beds of CLAY", "Sand and gravel", "SM", "SILTY SAND", "Silty sand (SM)"]),
        ("clay", ["1.00 m to 2.50 m - sandy CLAY. Gravel is fine", "sandy clay with gravel", "CH"]),
        ("rock", ["Weak grey SANDSTONE", "limestone with clay in the joints"]),
        (
            "",
            [
                "MADE GROUND: sandy CLAY",
                "sandy SILT",
                "PEAT",
                "SAND and CLAY",
                "limestone, clay in the joints",
                "Fill (sand)",
                "ML",
                "Zand",
                "",
            ],
        ),
    ],
)
def test_the_kind_of_soil_in_a_description(kind, descriptions):
    assert [kind_of(each) for each in descriptions] == [kind] * len(descriptions)
