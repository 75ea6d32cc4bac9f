"""The section forces, the files and the checks of models in space."""

import csv
import runpy
from pathlib import Path

import numpy as np
import pytest
from test_space_frames import EA, EI, GJ, SKEW, L, cantilever, chain, load, pile, solved

from pilefe import fem
from pilefe.elements import BeamColumn, LateralSpring, ShaftSpring, SpaceBeam, SpaceYieldingBeam, TwoWaySpring
from pilefe.fem.space_line import SPACE
from pilefe.io.vtk.model import model_grids
from pilefe.materials import BiaxialFibres, BiaxialSection, Hyperbolic, Linear, Masing, Spring, Steel, two_way
from pilefe.testing import check_element


def test_a_space_frame_matches_opensees(tmp_path):
    """OpenSeesPy 3.7.1, with elasticBeamColumn and linear transformations: nodeDisp, and the sizes of localForce."""
    frame = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "space_frame.py"))
    final, girders = frame["solution"].final, frame["model"].blocks[1]
    expected = [1.28742447e-3, -4.73362745e-3, 1.06506726e-5, 2.57511690e-4, 1.79641026e-4, -4.25651655e-4]
    assert [final.displacement(6, dof).item() for dof in SPACE] == pytest.approx(expected, rel=1e-7)
    at_the_end = [abs(each[0, 0, -1]) for each in final.section_forces(girders)[2:]]
    assert at_the_end == pytest.approx([15.833515, 59.882081, 37.808456, 0.538745, 1.606829, 0.143542], abs=1e-6)
    assert final.response(girders).force[0, 0, 2] == pytest.approx(60.117919)

    frame["solution"].write(tmp_path)
    *_, last = csv.DictReader((tmp_path / "beams.csv").read_text().splitlines())
    assert [float(last[axis]) for axis in "xyz"] == [0, 0, 3.5] and float(last["torque"])
    assert (tmp_path / "diagrams.png").exists() and (tmp_path / "series.pvd").exists()


@pytest.mark.parametrize("placed", [False, True])
def test_a_cantilevers_section_forces_and_shape_follow_from_statics(placed):
    model, block = cantilever(SKEW, p_delta=False)
    line, xi = block.space_line, np.linspace(0, 1, 9)
    model.load_along("load", line.planes[0], 2.0, line.twist)
    load(model, 1, SKEW @ [-50, 2, 3])
    axes = SKEW
    if placed:
        whole = fem.Model([(0, 0, 0)])
        whole.place(model, (1, 2, 3), roll=np.pi / 2)
        model, block, axes = whole, whole.blocks[0], np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]) @ SKEW
    final = solved(model)
    forces, left = final.section_forces(block), L * (1 - xi)
    # The second plane deflects along the second axis, and the first along the third.
    expected = np.broadcast_arrays(50, -3, 3 * left, -2, 2 * left, 2 * left)
    assert np.array(forces[2:])[:, 0, 0] == pytest.approx(np.array(expected), abs=1e-8)
    bent = L**3 * xi**2 * (3 - xi) / 6
    shape = np.column_stack([-50 * L * xi / EA, 2 * bent / EI[1], 3 * bent / EI[0]]) @ axes.T
    assert forces.displacement[0, 0] == pytest.approx(shape)
    assert model_grids(final, 0)["block1"].displacement == pytest.approx(shape)


class OwnBed(fem.Element):
    """It does not say what acts at its points."""

    grounded = True

    def __init__(self, springs):
        self.nodes, self.dofs, self.respond = springs.nodes, springs.dofs, springs.respond

    def respond(self, u, state, loads): ...


@pytest.mark.parametrize("wrap", [lambda block: block, OwnBed])
def test_springs_and_p_delta_give_the_plane_section_forces_in_both_planes(wrap):
    depth, spring = np.linspace(0, -12, 7)[:, None], Spring(Linear(k=2e4))
    plane, spatial = fem.Model(depth * [0, 1]), fem.Model(depth * [0, 0, 1])
    line, space_line = plane.line(chain(6)), spatial.space_line(chain(6))
    beams = plane.add(BeamColumn(line, 2e5, EA)), spatial.add(SpaceBeam(space_line, 2e5, EA, GJ))
    plane.add(LateralSpring(line, spring))
    spatial.add(wrap(TwoWaySpring(space_line, space_line.deflection, two_way(spring))))
    plane.fix(6, "uz")
    spatial.fix(6, "uz", "rz")
    plane.load("load", 0, ux=100, uz=-5000)
    load(spatial, 0, [60, -80, -5000])
    flat, found = (solved(model).section_forces(beam) for model, beam in zip((plane, spatial), beams, strict=True))
    expected = [flat.axial_force, 0.6 * flat.shear, 0.6 * flat.moment, -0.8 * flat.shear, -0.8 * flat.moment]
    assert np.array(found[2:7]) == pytest.approx(np.array(expected), abs=1e-4)


def test_the_torque_dies_away_along_a_shaft_on_springs():
    model = pile(count=80)
    model.load("load", 0, rz=10.0)
    forces = solved(model).section_forces(model.blocks[0])
    mu = np.sqrt(3600 / (3e7 / 2.4 * np.pi * 0.6**4 / 32))
    assert forces.torque == pytest.approx(
        10 * np.sinh(mu * (20 + forces.position[..., 2])) / np.sinh(20 * mu), abs=2e-3
    )


def space_blocks():
    """One of each built-in spatial element."""
    line = cantilever(SKEW, 2)[1].space_line
    spring = Spring(Hyperbolic(k=2e4, pu=60))
    round_ = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    ring = BiaxialFibres(Steel(2e8, 3.5e5, 0.02), 0.3 * np.cos(round_), 2e-2, z=0.3 * np.sin(round_))
    return [
        SpaceBeam(line, EI, EA, GJ, compression={"V": 100.0}, lean=(0.01, 0.02)),
        SpaceYieldingBeam(line, BiaxialSection([ring], 0.6), EA, GJ, compression={"V": 100.0}),
        TwoWaySpring(line, line.deflection, two_way(Masing(spring))),
        ShaftSpring(line, two_way(spring), 0.3),
    ]


@pytest.mark.parametrize("block", space_blocks(), ids=lambda block: type(block).__name__)
def test_the_built_in_elements_pass_the_checker(block):
    check_element(block, rigid=[] if block.grounded else ["ux", "uy", "uz"])


def test_the_checker_tries_all_six_rigid_movements():
    model, block = cantilever(SKEW, 2)
    check_element(block, model)

    class Twisting(fem.Element):
        """It resists a rigid rotation about x."""

        nodes, dofs = block.nodes, ("rx",)

        def respond(self, u, state, loads):
            return fem.Response(u)

    with pytest.raises(Exception, match="rigid-body movement rx"):
        check_element(Twisting(), model)
