"""Ties, rigid links, releases and placed parts, against the closed forms of elementary beam theory."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.elements import Beam, PointMass, PointSpring
from pilefe.materials import Hyperbolic, Masing, Spring

EI, EA, L = 2e3, 5e4, 4.0
ALL = "ux", "uz", "ry"


def post(elements=1, **options):
    """A cantilever that hangs from node 0 to its fixed foot."""
    model = fem.Model(np.linspace((0, 0), (0, -L), elements + 1), **options)
    model.add(Beam(model.line(np.arange(elements)[:, None] + [0, 1]), EI, EA))
    model.fix(elements, *ALL)
    return model


def moved(step, node):
    return [step.displacement(node, dof).item() for dof in ALL]


def test_a_load_on_a_rigid_arm_is_a_force_and_a_moment():
    model = fem.Model([(0, 0), (0, -L), (3, 0), (3, 2)])
    model.add(Beam(model.line([(0, 1)]), EI, EA))
    model.fix(1, *ALL)
    model.rigid_link(2, 3)  # a chain, given in any order
    model.rigid_link(0, 2)
    model.load("P", 3, uz=-1)
    step, turn = fem.solve(model, [fem.Stage({"P": 10})]).final, 30 * L / EI
    assert moved(step, 3) == approx([30 * L**2 / 2 / EI + 2 * turn, -10 * L / EA - 3 * turn, turn])
    assert step.reaction(1, "ry") == approx(-30)


def test_tied_posts_share_a_load_and_a_drive():
    model = fem.Model([(0, 0), (0, -L), (5, 0), (5, -L)])
    model.add(Beam(model.line([(0, 1), (2, 3)]), EI * np.array([[1], [2]]), EA))
    model.fix([1, 3], *ALL)
    model.tie(0, 2, "ux")
    model.load("P", 2, ux=1)
    step = fem.solve(model, [fem.Stage(drive=fem.Drive(2, "ux", 0.1, {"P": 1}))]).final
    assert step.displacement([0, 2], "ux")[0] == approx([0.1, 0.1])
    assert step.reaction([1, 3], "ux")[0] == approx(-0.3 * EI / L**3 * np.array([1, 2]))


def test_a_support_that_moves_takes_its_dependent_node_along():
    model = fem.Model([(0, 0), (0, -L), (0, 2)])
    model.add(Beam(model.line([(0, 1)]), EI, EA))
    model.fix(1, *ALL)
    model.rigid_link(2, 0, released=("ry",))
    model.fix(2, "uz", "ry")
    model.move("push", 2, ux=0.1)
    step = fem.solve(model, [fem.Stage({"push": 1})]).final
    assert step.reaction(2, "ux") == approx(0.3 * EI / L**3) and moved(step, 0) == approx([0.1, 0, 0.15 / L])


def test_a_released_end_is_a_hinge():
    """Two cantilevers that meet at a hinge."""
    model = fem.Model([(0, 0), (L, 0), (2 * L, 0)])
    model.add(Beam(model.line([(0, 1), (hinge := model.release(1, "ry"), 2)]), EI, EA))
    model.fix([0, 2], *ALL)
    model.load("P", 1, uz=-1)
    step = fem.solve(model, [fem.Stage({"P": 6})]).final
    assert moved(step, hinge) == approx([0, -(L**3) / EI, -1.5 * L**2 / EI]) and moved(step, 1)[2] > 0


@pytest.mark.parametrize("elements", [1, 30], ids=["banded", "bordered"])
def test_leaning_copies_of_a_part_add_their_stiffnesses(elements):
    """Pinned to one node, each is a spring of 3 EI / L³ across its axis and EA / L along it."""
    angles, counts = np.array([[-0.5, 0.2, 0.7], [0.0, 0.3, -0.1]]), np.array([1, 2, 3])
    model = fem.Model([(0, 0)], cases=2)
    part = model.place(post(elements), np.zeros((3, 2)), angle=angles, count=counts)
    model.rigid_link(0, part.nodes[:, 0], released=("ry",))
    model.add(PointMass([0], ux=2, uz=2))
    model.load("P", 0, ux=1, uz=-2)
    step = fem.solve(model, [fem.Stage({"P": 1})]).final
    across, along = np.array([np.cos(angles), np.sin(angles)]), np.array([-np.sin(angles), np.cos(angles)])
    K = sum(k * np.einsum("icr,jcr,r->cij", e, e, counts) for k, e in ((3 * EI / L**3, across), (EA / L, along)))
    u = np.linalg.solve(K, [1, -2])
    assert approx(u) == np.array([step.displacement(0, "ux"), step.displacement(0, "uz")]).T
    assert part.step(step).displacement(0, "ux") == approx(np.einsum("icr,ci->cr", across, u).ravel())
    assert fem.vibration(step, 2, case=1).values == approx(np.sqrt(np.linalg.eigvalsh(K[1]) / 2) / (2 * np.pi))


def test_each_case_of_a_part_keeps_its_own_state():
    """By Masing's rule a spring that is let go returns by twice the backbone's deflection at half its load."""
    spring = fem.Model([(0, 0)])
    spring.add(PointSpring([0], "ux", Masing(Spring(Hyperbolic(k=100, pu=1)))))
    model = fem.Model([(0, 0)], cases=2)
    model.tie(0, model.place(spring, [(0, 0), (1, 0)]).nodes[:, 0], "ux")
    model.load("P", 0, ux=1)
    y = np.array([0.005, 0.3])
    half = y / (0.01 + y) / 2
    stages = [fem.Stage(drive=fem.Drive(0, "ux", y, {"P": 1})), fem.Stage({"P": 0})]
    assert fem.solve(model, stages).final.displacement(0, "ux") == approx(y - 0.02 * half / (1 - half), rel=1e-5)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda model: (model.tie(0, 1, "ux"), model.tie(1, 0, "ux")), "circle"),
        (lambda model: (model.tie(0, 1, "ux"), model.rigid_link(2, 1)), "already depends"),
        (lambda model: model.tie(0, 2, "ux"), "Support the retained node"),
        (lambda model: model.release(1, "rx"), "cannot be released"),
    ],
)
def test_constraints_that_conflict_are_refused(build, words):
    with pytest.raises(pf.InputError, match=words):
        build(model := post(2))
        fem.solve(model, [fem.Stage()])
