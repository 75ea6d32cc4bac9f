"""Each feature of the table of pairs gives the plane answer when it is turned in plan, or is refused by name."""

import numpy as np
import pytest
from pytest import approx
from test_pairs import FEATURES, build
from test_space_piles import turned

import pilefe as pf

ANGLE = 55
REFUSED = {
    "pisa-sand": "pisa-sand",
    "bouc-wen": "bouc-wen",
    "harm": "harm",
    "corotational": "pile.beam",
    "tilt": "pile.tilt",
    "friction": "axial.model",
    "slope in front": "ground.slope",
    "slope behind": "ground.slope",
    "standard slope": "ground.slope",
    "gap": "gap",
    "boulanger": "boulanger",
}
ALONG_X = "H", "turned head"  # a section with two widths, and a key that turns the head about y
USUAL = "api-sand", "tube", "load"


def in_space(case, angle):
    stages = [turned(stage.plain(), angle) for stage in case.stages]
    return case.replace(stages=stages, analysis=case.analysis.replace(spatial=True))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for features in FEATURES.values() for name in features])
def test_a_feature_gives_the_plane_answer_along_any_direction(name):
    axis = next(features for features in FEATURES.values() if name in features)
    case, angle = build([name, *(each for each in USUAL if each not in axis)]), 0 if name in ALONG_X else ANGLE
    if name in REFUSED:
        with pytest.raises(pf.InputError, match=REFUSED[name]):
            in_space(case, angle)
        return
    plane, space, way = pf.solve(case), pf.solve(in_space(case, angle)), np.exp(1j * np.radians(angle))
    assert space.head.deflection + 1j * space.head.deflection_y == approx(way * plane.head.deflection, rel=2e-3)
    assert space.head.H + 1j * space.head.Hy == approx(way * plane.head.H, rel=2e-3)
    assert space.max_moment.value == approx(abs(plane.max_moment.value), rel=2e-3)
    assert max(space.balance.force, space.balance.moment) < 1e-5 and space.error_estimate < 1e-3
    assert len(space.warnings) == len(plane.warnings), space.warnings
