"""Models that would give a wrong answer are refused. The values are those of elementary statics."""

from functools import partial

import numpy as np
import pytest
from common import straight
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.elements import Beam, BeamColumn, CorotationalBeam, Dashpot, LateralSpring, LineMass, PointSpring
from pilefe.materials import Linear, Spring

ALL = "ux", "uz", "ry"
SPRING = Spring(Linear(k=1e3))


def cantilever(members=1):
    model, line = straight((0, 0), (4, 0), members)
    model.add(Beam(line, 1e4, 1e6))
    model.fix(0, *ALL)
    return model, line


def test_an_element_is_joined_to_a_turned_part_by_a_link():
    model = fem.Model([(0, 4), (3, 4)])
    foot, top = model.place(cantilever()[0], (0, 0), angle=np.pi / 2).nodes[0].tolist()
    for block in Beam(model.line([(top, 1)]), 1e4, 1e6), PointSpring([(0, top)], "ux", SPRING):
        with pytest.raises(pf.InputError, match="rigid_link"):
            model.add(block)
    model.add(Beam(model.line([(0, 1)]), 1e4, 1e6))
    model.rigid_link(0, top)
    model.load("P", 1, uz=-1)
    assert fem.solve(model, [fem.Stage({"P": 10})]).final.reaction(foot, "ry") == approx(-10 * 3)


def test_what_lies_along_a_part_belongs_in_its_own_model():
    (part, line), model = cantilever(), fem.Model([(9, 9)])
    part.load_along("q", line, -12)
    part.fix(1, "uz", "ry")
    outside = model.line(model.place(part, (0, 0)).nodes)
    for add in lambda: model.load_along("q", outside, 1), lambda: model.add(LateralSpring(outside, SPRING)):
        with pytest.raises(pf.InputError, match="part's own model"):
            add()
    forces = fem.solve(model, [fem.Stage({"q": 1})]).final.response(model.blocks[0]).force
    assert forces.ravel() == approx([0, 24, -16, 0, 24, 16])  # q L / 2 and q L² / 12


def test_a_tie_of_an_unknown_freedom_and_a_load_on_no_member():
    (tied, _), (loaded, _) = cantilever(2), cantilever(2)
    tied.tie(1, 2, "UZ")
    loaded.load_along("q", loaded.line([(0, 2)]), -10)
    for model, words in (tied, "'UZ'"), (loaded, "no element joins"):
        with pytest.raises(pf.InputError, match=words):
            fem.solve(model, [])


@pytest.mark.parametrize("members", [2, 4])
def test_a_list_is_not_taken_for_the_points_of_each_member(members):
    model, line = cantilever(members)
    uses = [partial(kind, line) for kind in (Beam, LineMass, Dashpot)] + [partial(model.load_along, "q", line)]
    for use in *uses, lambda values: BeamColumn(line, 1e4, compression={"V": values}):
        with pytest.raises(pf.InputError, match="give a column"):
            use(np.arange(1.0, members + 1))


def test_a_corotational_beam_needs_its_freedoms_in_order():
    with pytest.raises(pf.InputError, match="in that order"):
        CorotationalBeam(cantilever()[0].line([(0, 1)], ("uz", "ux", "ry")), 1e4, 1e6)


def test_a_column_that_is_added_to_a_bent_one_is_straight():
    model = fem.Model([(0, 0), (0, 4), (0, 8)])
    model.add(Beam(model.line([(0, 1)]), 1e4, 1e7))
    model.fix(0, *ALL)
    model.load("H", 1, ux=1)
    bent = fem.solve(model, [fem.Stage({"H": 10})])
    column = model.add(BeamColumn(model.line([(1, 2)]), 1e4, 1e7))
    model.load("V", 2, uz=-1)
    assert fem.solve(bent, [fem.Stage({"V": 200})]).final.section_forces(column).moment == approx(0, abs=1e-6)


def test_beams_on_a_space_line_s_planes_keep_its_facing():
    model = fem.Model([(0, 0, 0), (4, 0, 0)])
    first, second = model.space_line([(0, 1)], facing=(0, 1, 0)).planes
    beam = model.add(Beam(first, 1e4, 1e6))
    model.add(Beam(second, 2e4))
    model.fix(0, "ux", "uy", "uz", "rx", "ry", "rz")
    model.fix(1, "rx")
    model.load("P", 1, uy=1)
    forces = fem.solve(model, [fem.Stage({"P": 10})]).final.section_forces(beam, [0])
    assert (forces.moment.item(), forces.moment_2.item()) == approx((40, 0))


def test_a_load_on_no_member_is_refused_in_a_part_and_between_stages():
    model, _ = cantilever(2)
    solution = fem.solve(model, [])
    model.load_along("q", model.line([(0, 2)]), -10)
    for use in lambda: fem.solve(solution, [fem.Stage({"q": 1})]), lambda: fem.Model([(0, 0)]).place(model, (0, 0)):
        with pytest.raises(pf.InputError, match="no element joins"):
            use()
