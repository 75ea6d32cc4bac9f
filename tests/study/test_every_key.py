"""Every number of a case can be swept. In a stack it is an array, while all the others stay numbers."""

import pytest
from pytest import approx
from test_pairs import FEATURES, having

import pilefe as pf

AXES = ("curve", "beam", "section", "support", "axial", "stage", "ground")
QUICK = {
    "steel": "pile.hardening",
    "prestressed": "pile.concrete.strength",
    "moment-curvature": "pile.moment_curvature",
}


def numbers(value, key=""):
    if isinstance(value, dict | list | tuple):
        for word, each in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from numbers(each, f"{key}.{word}".lstrip("."))
    elif isinstance(value, float):
        yield key, value


def assert_each_row_is_as_alone(case, starts):
    """Returns how many keys it has tried. A key may be refused, such as an elevation."""
    tried = 0
    for key, value in numbers(case.plain()):
        if not key.startswith(starts):
            continue
        try:
            stack, alone = (pf.sweep(case, {key: values}) for values in ([value, 1.02 * value], [1.02 * value]))
        except pf.InputError:
            continue
        assert stack["head.deflection"][1] == approx(alone["head.deflection"][0], rel=1e-4, nan_ok=True), key
        tried += 1
    return tried


@pytest.mark.parametrize("spatial", [None, True])
@pytest.mark.parametrize("name", QUICK)
def test_the_keys_of_a_section_that_yields(name, spatial):
    case = having(name).replace(analysis={"elements": 4})
    if spatial and name != "prestressed":  # that is refused in three dimensions
        case = case.replace(analysis={"elements": 4, "spatial": True})
    assert assert_each_row_is_as_alone(case, QUICK[name])


def test_a_resistance_factor_without_limits():
    case = having("steel").replace(resistance_factor=0.9, analysis={"elements": 4})
    assert assert_each_row_is_as_alone(case, "resistance_factor")


@pytest.mark.slow
@pytest.mark.parametrize(("axis", "name"), [(axis, name) for axis in AXES for name in FEATURES[axis]])
def test_every_key_of_every_feature(axis, name):
    starts = {"curve": "layer.1", "beam": "pile", "section": "pile", "stage": "stage"}.get(axis, "")
    assert assert_each_row_is_as_alone(having(name).replace(analysis={"elements": 6}), starts)
