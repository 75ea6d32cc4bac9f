"""Section forces against closed forms, and a solution's own output."""

import csv

import numpy as np
import pytest
from common import BETA, EI, K, straight
from matplotlib import pyplot
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.elements import Beam, BeamColumn, CorotationalBeam, LateralSpring, MomentSpring
from pilefe.materials import Linear, Spring

ONCE = [fem.Stage({"q": 1})]


def along(forces):
    return np.linalg.norm(forces.position[0] - forces.position[0, 0, 0], axis=-1)


def clamped(end=(10, 0), **options):
    model, line = straight((0, 0), end, 2, **options)
    beam = model.add(Beam(line, EI, 1e6))
    model.fix([0, 2], "ux", "uz", "ry")
    model.load_along("q", line, -12)
    return model, line, beam


@pytest.mark.parametrize("end", [(10, 0), (-6, 8)])
def test_a_clamped_beam_has_its_fixed_end_forces(end):
    model, line, beam = clamped(end)
    model.load_along("q", line, 3, line.axial)
    final = fem.solve(model, ONCE).final
    forces = final.section_forces(beam)
    s = along(forces)
    assert forces.moment[0] == approx(6 * s * (10 - s) - 100, abs=1e-9)
    assert forces.shear[0] == approx(60 - 12 * s, abs=1e-9)
    assert forces.axial_force[0] == approx(3 * s - 15, abs=1e-9)
    assert final.response(beam).force[0, 0, 2] == approx(-100) == final.reaction(0, "ry")[0]


def test_point_partial_and_rising_loads_on_one_member_that_runs_the_other_way():
    model, line = straight((0, 0), (8, 0), 1)
    beam, back = model.add(Beam(line, EI, 1e6)), model.line([(1, 0)])
    model.fix(0, "ux", "uz", "ry")
    point = back.at(np.array([[0]]), np.array([[0.6]]))
    part = back.pieces(np.array([[0]]), np.array([[0.25]]), np.array([[0.5]]))
    model.load_along("q", point, 10)
    model.load_along("q", point, 7, point.rotation)
    model.load_along("q", part, part.position[..., 0])
    forces = fem.solve(model, ONCE).final.section_forces(beam, np.linspace(0, 1, 17))
    x = along(forces)[0]
    a = x.clip(4, 6)
    moment = -(10 * (3.2 - x) + 7) * (x < 3.2) - ((6**3 - a**3) / 3 - x * (36 - a**2) / 2)
    assert forces.moment[0, 0] == approx(moment, abs=1e-9)
    assert forces.shear[0, 0] == approx(10 * (x < 3.2) + (36 - a**2) / 2, abs=1e-9)


@pytest.mark.parametrize("given", [False, True])
def test_a_beam_column(given):
    """Timoshenko and Gere 1961, section 1.5: a uniform load with an end thrust."""
    model, line = straight((0, 0), (10, 0), 6)
    P = 0.5 * np.pi**2 * EI / 100
    beam = model.add(BeamColumn(line, EI, 1e9, compression={"q": P} if given else None))
    model.fix(0, "ux", "uz")
    model.fix(6, "uz")
    model.load("q", 6, ux=0 if given else -P)
    model.load_along("q", line, -12)
    forces, k = fem.solve(model, ONCE).final.section_forces(beam), np.sqrt(P / EI)
    assert forces.moment[0] == approx(12 / k**2 * (np.cos(k * (along(forces) - 5)) / np.cos(5 * k) - 1), abs=0.2)
    assert forces.axial_force == approx(P)


def test_a_corotational_beam_is_in_equilibrium_where_it_has_moved_to():
    model, line = straight((0, 0), (1, 0), 8)
    beam = model.add(CorotationalBeam(line, 1, 1e5))
    model.fix(0, "ux", "uz", "ry")
    model.load("q", 8, uz=-3)
    forces = fem.solve(model, ONCE).final.section_forces(beam)
    x = (forces.position + forces.displacement)[0, ..., 0]
    assert x[-1, -1] == approx(1 - 0.2544, abs=2e-4)  # Mattiasson 1981
    assert forces.moment[0] == approx(-3 * (x[-1, -1] - x), abs=1e-4)


class Bed(fem.Element):
    def __init__(self, line):
        self.nodes, self.dofs, self.line = line.nodes, line.dofs, line

    def respond(self, u, state, loads):
        return fem.Response(np.matvec(self.line.stiffness(K, self.line.deflection), u))


@pytest.mark.parametrize("bed", [Bed, lambda line: LateralSpring(line, Spring(Linear(k=K)))])
def test_springs_between_the_nodes_count(bed):
    """Hetényi's semi-infinite beam."""
    model, line = straight((0, 0), (40, 0), 40)
    beam = model.add(Beam(line, EI, 1e6))
    model.add(bed(line))
    model.fix(40, "ux")
    model.load("q", 0, uz=100)
    forces = fem.solve(model, ONCE).final.section_forces(beam)
    x = BETA * along(forces)
    assert forces.moment[0] == approx(100 / BETA * np.exp(-x) * np.sin(x), abs=0.02)
    assert forces.shear[0] == approx(100 * np.exp(-x) * (np.cos(x) - np.sin(x)), abs=0.02)


def test_rotational_springs_bring_no_shear():
    model, line = straight((0, 0), (3, 0), 3)
    beam = model.add(Beam(line, EI, 1e6))
    model.add(MomentSpring(line, Spring(Linear(k=K))))
    model.fix(0, "ux", "uz", "ry")
    model.load("q", 3, uz=-5)
    assert fem.solve(model, ONCE).final.section_forces(beam).shear == approx(5)


def test_a_stack_of_turned_parts():
    whole = fem.Model([(0, 0)], cases=2)
    whole.place(clamped()[0], [(0, 0), (0, 20)], angle=0.7)
    forces = fem.solve(whole, [fem.Stage({"q": np.array([1, 2])})]).final.section_forces(whole.blocks[0], [0])
    assert forces.moment[..., 0] == approx(np.outer([1, 2], [-100, 50, -100, 50]))


def test_a_solution_plots_and_writes_itself(tmp_path):
    solution = fem.solve(clamped()[0], ONCE)
    assert "from -100 to 50" in solution.plot()[3].get_title().replace(".00", "").replace(".0", "")
    pyplot.close("all")
    solution.write(tmp_path)
    with (tmp_path / "beams.csv").open() as file:
        last = [row for row in csv.DictReader(file) if row["step"] == str(len(solution.steps) - 1)]
    assert [float(row["moment"]) for row in last] == approx(
        [6 * float(row["x"]) * (10 - float(row["x"])) - 100 for row in last]
    )
    assert 'Name="moment"' in max(tmp_path.glob("frames/*block1*")).read_text(errors="ignore")
    with pytest.raises(pf.InputError, match="step: 99 does not exist"):
        solution.plot(step=99)
