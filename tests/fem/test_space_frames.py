"""Beams, links and parts in space, against closed forms."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pilefe import InputError, fem
from pilefe.elements import BeamColumn, LateralSpring, ShaftSpring, SpaceBeam, TwoWaySpring
from pilefe.fem.element import tangent_by_differences
from pilefe.fem.space_line import SPACE
from pilefe.materials import Hyperbolic, Linear, MatlockClay, Site, Spring
from pilefe.materials.resultant import two_way

L, EI, EA, GJ = 4.0, (3e4, 1e4), 2e6, 7e3
SKEW = Rotation.from_rotvec([0.4, -0.9, 1.3]).as_matrix()
SITE = Site(depth=3.0, width=0.6, stress=30.0)


def chain(count):
    return np.column_stack([np.arange(count), np.arange(count) + 1])


def cantilever(axes=np.eye(3), count=1, shear=None, **beam):  # noqa: B008
    """It runs along the first of the axes, and its first plane holds the third."""
    model = fem.Model(np.linspace(0, L, count + 1)[:, None] * axes[:, 0])
    line = model.space_line(chain(count), facing=axes[:, 2], shear=shear)
    block = model.add(SpaceBeam(line, EI, EA, GJ, **beam))
    model.fix(0, *SPACE)
    return model, block


def load(model, node, force, moment=(0, 0, 0), name="load"):
    model.load(name, node, **dict(zip(SPACE, [*force, *moment], strict=True)))


def moved(step, node):
    return np.array([step.displacement(node, dof).item() for dof in SPACE])


def solved(model):
    return fem.solve(model, [fem.Stage({"load": 1})]).final


@pytest.mark.parametrize("GA", [None, (5e4, 2e4)])
@pytest.mark.parametrize("axes", [np.eye(3), SKEW])
def test_a_cantilever_bends_in_both_planes_stretches_and_twists(axes, GA):
    shear = GA and (EI[0] / GA[0], EI[1] / GA[1])
    model, _ = cantilever(axes, GA=GA, shear=shear, p_delta=False)
    load(model, 1, axes @ [50, 2, 3], axes @ [5, 0, 0])
    sheared = (0, 0) if GA is None else L / np.array(GA)
    along = [50 * L / EA, 2 * (L**3 / (3 * EI[1]) + sheared[1]), 3 * (L**3 / (3 * EI[0]) + sheared[0])]
    about = [5 * L / GJ, -3 * L**2 / (2 * EI[0]), 2 * L**2 / (2 * EI[1])]
    assert moved(solved(model), 1) == pytest.approx([*axes @ along, *axes @ about], rel=1e-9)


def test_a_column_buckles_at_eulers_load_in_each_plane():
    model, _ = cantilever(SKEW, 8)
    load(model, 8, -SKEW[:, 0])
    modes = fem.buckling(fem.solve(model, []).final, {"load": 1}, 2)
    assert modes.values == pytest.approx(np.pi**2 * np.array(EI[::-1]) / (2 * L) ** 2, rel=1e-5)
    assert np.cross(moved(modes.shapes[0], 8)[:3], SKEW[:, 1]) == pytest.approx([0, 0, 0], abs=1e-8)


@pytest.mark.parametrize("given", [False, True])
def test_p_delta_amplifies_each_plane_by_its_own_stiffness(given):
    P = 1000.0
    model, _ = cantilever(count=8, compression={"load": P} if given else None)
    load(model, 8, [0 if given else -P, 2, 3])
    k = np.sqrt(P / np.array(EI[::-1]))
    assert moved(solved(model), 8)[1:3] == pytest.approx([2, 3] * (np.tan(k * L) - k * L) / (P * k), rel=1e-5)


def test_a_cantilever_vibrates_in_both_planes_and_in_torsion():
    model, _ = cantilever(SKEW, 12, density=0.5, inertia=0.3)
    bending = 1.875104**2 * np.sqrt(np.array(EI[::-1]) / 0.5) / (2 * np.pi * L**2)
    found = fem.vibration(fem.solve(model, []).final).values
    assert found == pytest.approx([*bending, np.sqrt(GJ / 0.3) / (4 * L)], rel=1e-3)


@pytest.mark.parametrize("count", [8, 23, 29, 35])
def test_equal_modes_of_a_round_column_have_different_shapes(count):
    model = fem.Model(np.linspace(0, L, count + 1)[:, None] * SKEW[:, 2])
    model.add(SpaceBeam(model.space_line(chain(count)), 1e4, 100 * EA, GJ, density=0.5))
    model.fix(0, *SPACE)
    shapes = [shape.u[0] / np.linalg.norm(shape.u) for shape in fem.vibration(fem.solve(model, []).final, 4).shapes]
    assert np.linalg.matrix_rank(shapes, tol=1e-3) == 4


def test_a_brace_added_in_space_takes_only_the_later_load():
    model, _ = cantilever(SKEW, p_delta=False)
    load(model, 1, 3 * SKEW[:, 2])
    first = fem.solve(model, [fem.Stage({"load": 1})])
    brace = model.add(SpaceBeam(model.space_line([(0, 1)], facing=SKEW[:, 2]), EI, EA, GJ, p_delta=False))
    final = fem.solve(first, [fem.Stage({"load": 2})]).final
    assert moved(final, 1) == pytest.approx(1.5 * moved(first.final, 1))
    assert final.response(brace).force[0, 0, 6:9] == pytest.approx(1.5 * SKEW[:, 2])


def test_a_rigid_arm_twists_a_cantilever_and_a_release_stops_that():
    model = fem.Model([(0, 0, 0), (L, 0, 0), (L, 2, 0)])
    model.add(SpaceBeam(model.space_line([(0, 1)]), EI, EA, GJ))
    model.fix(0, *SPACE)
    model.rigid_link(1, 2)
    model.load("load", 2, uz=3.0)
    assert solved(model).displacement(2, "uz") == pytest.approx(3 * L**3 / (3 * EI[0]) + 3 * 2**2 * L / GJ)

    model = fem.Model([(0, 0, 0), (L, 0, 0), (2 * L, 0, 0)])
    model.add(SpaceBeam(model.space_line([(0, 1), (model.release(1, "rx"), 2)]), EI, EA, GJ))
    model.fix([0, 2], *SPACE)
    model.load("load", 1, rx=5.0)
    assert solved(model).displacement(1, "rx") == pytest.approx(5 * L / GJ)


def pile(length=20.0, count=40, D=0.6, E=3e7, lateral=None):
    model = fem.Model(np.linspace(0, -length, count + 1)[:, None] * [0, 0, 1])
    line, I = model.space_line(chain(count)), np.pi * D**4 / 64
    model.add(SpaceBeam(line, E * I, E * np.pi * D**2 / 4, E / 2.4 * 2 * I, p_delta=False))
    model.add(TwoWaySpring(line, line.deflection, two_way(lateral or Spring(Linear(k=2e4)))))
    model.add(ShaftSpring(line, two_way(Spring(Linear(k=4e4))), D / 2))
    return model


def test_torsion_on_springs_follows_the_hyperbolic_tangent():
    model = pile(count=200)
    model.load("load", 0, rz=10.0)
    stiffness = 3e7 / 2.4 * np.pi * 0.6**4 / 32
    mu = np.sqrt(4e4 * 0.6**2 / 4 / stiffness)
    assert solved(model).displacement(0, "rz") == pytest.approx(10 / (stiffness * mu * np.tanh(mu * 20)), rel=1e-4)


def test_a_linear_group_of_placed_piles_matches_the_stiffness_method():
    """From each pile's closed-form head stiffness, in axes that have y and z reversed."""
    model = fem.Model([(0, 0, 0)])
    heads = [(1.5, -1.5, 0), (1.5, 1.5, 0), (-1.5, -1.5, 0), (-1.5, 1.5, 0)]
    part = model.place(pile(count=100), heads, angle=np.arctan([0.25, 0.25, 0.2, 0]), azimuth=[0, 0, -np.pi / 2, 0])
    model.rigid_link(0, part.nodes[:, 0])
    load(model, 0, [400, -200, -3000], [300, 500, -250])
    final = solved(model)
    assert 1e3 * moved(final, 0) == pytest.approx([0.28137, -0.42560, -1.49705, 0.13196, 0.09258, -0.40776], rel=2e-4)
    assert type(final.assembler.storage).__name__ == "Bordered" and len(part.step(final).u) == 4


@pytest.mark.parametrize("curve", [Hyperbolic(k=2e4, pu=60), MatlockClay(su=30, eps50=0.01)])
def test_a_load_in_any_direction_gives_the_plane_answer(curve):
    plane = fem.Model(np.linspace(0, -20, 41)[:, None] * [0, 1])
    line = plane.line(chain(40), ("ux", "ry"))
    plane.add(BeamColumn(line, 3e7 * np.pi * 0.6**4 / 64))
    plane.add(LateralSpring(line, Spring(curve, SITE)))
    plane.load("load", 0, ux=150.0)
    model = pile(lateral=Spring(curve, SITE))
    load(model, 0, [90, -120, 0])
    expected = solved(plane).displacement(0, "ux") * [0.6, -0.8]
    assert moved(solved(model), 0)[:2] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("second", [None, Spring(Hyperbolic(k=1e4, pu=90))])
@pytest.mark.parametrize("size", [0, 0.01])
def test_the_tangent_and_the_secant_of_a_two_way_spring_are_exact(size, second):
    line = pile(count=3).space_line(chain(3))
    block = TwoWaySpring(line, line.deflection, two_way(Spring(Hyperbolic(k=2e4, pu=60)), second))
    u = size * np.random.default_rng(0).normal(size=(1, 3, 2 * len(block.dofs)))
    response = block.respond(u, None, {})
    assert response.tangent == pytest.approx(tangent_by_differences(block, u, None, {}), rel=1e-5, abs=1e-3)
    assert np.matvec(block.secant(u, None, {}), u) == pytest.approx(response.force)


def test_plane_and_spatial_things_do_not_mix():
    plane, spatial = fem.Model([(0, 0), (1, 0)]), fem.Model([(0, 0, 0), (1, 0, 0)])
    for mistake, message in [
        (lambda: spatial.line([(0, 1)]), "space_line"),
        (lambda: plane.space_line([(0, 1)]), "is plane"),
        (lambda: spatial.place(plane, (0, 0, 0)), "all be spatial"),
        (lambda: plane.place(plane, (0, 0), azimuth=1), "no azimuth"),
        (lambda: spatial.space_line([(0, 1)], facing=(2, 0, 0)), "along a member"),
    ]:
        with pytest.raises(InputError, match=message):
            mistake()
