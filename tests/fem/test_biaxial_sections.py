"""Sections and beams that yield under two moments, against plastic theory and against the plane beam."""

import numpy as np
import pytest

import pilefe as pf
from pilefe import fem
from pilefe.case.shaft import Shaft
from pilefe.discretise.biaxial_fibres import BiaxialSections
from pilefe.elements import YieldingBeam
from pilefe.elements.space_yielding_beam import SPACE_AVERAGED, SpaceYieldingBeam
from pilefe.elements.yielding_beam import AVERAGED
from pilefe.fem.element import tangent_by_differences
from pilefe.fem.line import PLANE
from pilefe.fem.space_line import SPACE

FY = 3.5e5
STEEL = {"E": 2e8, "yield_stress": FY}
BARS = {"count": 12, "diameter": 0.025, "cover": 0.06, "yield_stress": 5e5}
TUBE = {"diameter": 0.6, "wall": 0.012, **STEEL}
H = {"shape": "H", "diameter": 0.3, "height": 0.4, "flange": 0.02, "web": 0.012, **STEEL}
BORED = {"diameter": 0.8, "E": 3e7, "concrete": {"strength": 3e4}, "bars": BARS}
FILLED = TUBE | {"fill": {"strength": 3e4, "E": 3e7}}
TABLE = {"diameter": 0.6, "moment_curvature": {"curvature": [0.002, 0.01, 0.05], "moment": [400, 700, 800]}}
ANGLES = np.radians(np.arange(0, 90, 1.7))
WAYS = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


def sections(keys):
    return BiaxialSections(Shaft(pf.Pile(embedment=10, **keys)), np.ones((1, 1, 1)))


def moments(keys, N, curvature):
    return sections(keys).biaxial.bend(N, np.asarray(curvature, float)[None, None]).moment[0, 0]


@pytest.mark.parametrize("share", [0, 0.5, -0.8])
def test_a_tubes_two_moments_lie_on_a_circle(share):
    """A thin tube has √(Mx² + My²) = Mp cos(π N / 2 Np)."""
    squash, plastic = FY * np.pi * 0.588 * 0.012, FY * (0.6**3 - 0.576**3) / 6
    found = moments(TUBE, share * squash, 0.3 * WAYS)
    assert np.hypot(*found.T) == pytest.approx(plastic * np.cos(np.pi / 2 * share), abs=2e-3 * plastic)
    assert np.arctan2(found[:, 1], found[:, 0]) == pytest.approx(ANGLES, abs=np.pi / 96)  # half a fibre's spacing


def test_a_solid_round_section_has_its_plastic_moment_in_every_direction():
    assert np.hypot(*moments({"diameter": 0.2, **STEEL}, 0, WAYS).T) == pytest.approx(FY * 0.2**3 / 6, rel=2e-3)


def test_a_rectangle_follows_the_plastic_interaction():
    """m + 3/4 n² = 1, where m is the larger and n the smaller of the moments over their plastic values."""
    found = moments({"shape": "rectangle", "diameter": 0.2, "height": 0.3, **STEEL}, 0, WAYS)
    small, large = np.sort(found / (FY * 0.06 * np.array([0.3, 0.2]) / 4)).T
    assert large + 0.75 * small**2 == pytest.approx(1, abs=4e-3)


@pytest.mark.parametrize("axis", ["strong", "weak"])
def test_an_h_section_has_its_stiffness_and_strength_about_each_axis(axis):
    order = slice(None, None, 1 if axis == "strong" else -1)
    inertia = np.array([0.3 * 0.4**3 - 0.288 * 0.36**3, 0.04 * 0.3**3 + 0.36 * 0.012**3]) / 12
    plastic = FY * np.array([0.3 * 0.4**2 - 0.288 * 0.36**2, 0.04 * 0.3**2 + 0.36 * 0.012**2]) / 4
    keys = H | {"axis": axis} | ({"diameter": 0.4, "height": 0.3} if axis == "weak" else {})
    assert moments(keys, 0, 1e-4 * np.eye(2)) == pytest.approx(np.diag(2e4 * inertia[order]))
    assert moments(keys, 0, 5 * np.eye(2)) == pytest.approx(np.diag(plastic[order]), rel=1e-4)


@pytest.mark.parametrize(
    "keys", [BORED, BORED | {"shape": "square"}, FILLED, FILLED | {"shape": "square"}, BORED | {"wall": 0.15}]
)
def test_concrete_bent_in_the_first_plane_is_as_the_plane_section(keys):
    curvature = np.geomspace(2e-4, 0.03, 9)
    expected = sections(keys).law.bend(1500.0, curvature[None, None]).moment[0, 0]
    assert moments(keys, 1500.0, curvature[:, None] * [1, 0]) == pytest.approx(expected[:, None] * [1, 0], rel=4e-3)


def column(keys, way=None, count=8):
    """A cantilever, 4 m high, in the plane or in space."""
    own, members = sections(keys), np.column_stack([np.arange(count), np.arange(count) + 1])
    model = fem.Model(np.linspace(4, 0, count + 1)[:, None] * ([0, 1] if way is None else [0, 0, 1]))
    if way is None:
        line = model.line(members, PLANE + AVERAGED * own.law.softens)
        model.add(YieldingBeam(line, own.law, 1e7))
    else:
        line = model.space_line(members, SPACE + SPACE_AVERAGED * own.law.softens)
        model.add(SpaceYieldingBeam(line, own.biaxial, 1e7, 1e5))
    model.fix(count, *(PLANE if way is None else SPACE))
    model.load("V", 0, uz=-1.0)
    model.load("H", 0, **({"ux": 1.0} if way is None else {"ux": way[0], "uy": way[1]}))
    return model


@pytest.mark.parametrize("keys", [TUBE, TUBE | {"hardening": 0.02}, FILLED, BORED], ids=["tube", "hard", "fill", "rc"])
def test_a_column_cycled_in_any_direction_gives_the_plane_answer(keys):
    way, found = np.array([np.sqrt(3) / 2, 0.5]) if keys is BORED else np.array([0.6, -0.8]), []
    for model, dofs, weights in ((column(keys), "ux", 1.0), (column(keys, way), ("ux", "uy"), way)):
        pushes = [fem.Stage({}, fem.Drive(0, dofs, to, {"H": 1.0}, weights), steps=6) for to in (0.08, -0.05)]
        solution = fem.solve(model, [fem.Stage({"V": 1000.0}), *pushes])
        assert solution.status == ["converged"]
        found.append(list({step.stage[0]: step.level("H")[0] for step in solution.path()}.values())[2:])
    assert found[1] == pytest.approx(found[0], rel=3e-3)


@pytest.mark.parametrize("keys", [H, BORED])
def test_the_tangent_and_the_secant_are_exact(keys):
    block = column(keys, WAYS[0], 2).blocks[0]
    u = np.random.default_rng(1).normal(0, 0.008, (1, 2, 2 * len(block.dofs)))
    u[..., 2 :: len(block.dofs)] = [-2e-4, 0]
    response = block.respond(u, None, {})
    expected = tangent_by_differences(block, u, None, {})
    assert response.tangent == pytest.approx(expected, abs=1e-5 * np.abs(expected).max())
    real = np.isin(block.dofs * 2, SPACE)
    assert np.matvec(block.secant(u, None, {}), u)[..., real] == pytest.approx(response.force[..., real], abs=0.1)
