"""Every built-in passes the checkers, and each check catches its fault."""

from contextlib import nullcontext

import numpy as np
import pytest
from test_curves import CURVES
from test_fem import blocks
from test_space_output import space_blocks
from test_standard_curves import STANDARD

from pilefe import InputError, elements, fem, materials
from pilefe.materials import Curve, Hyperbolic, HyperbolicSand, ShaftFriction, SlopeClay, Spring, WedgeSand
from pilefe.testing import CheckFailed, check_element, check_material

BUILT_IN = [
    *CURVES,
    *STANDARD,
    HyperbolicSand(phi=33, n_h=2e4, xi=4, V_ult=900),
    SlopeClay(su=40, E50=9000, adhesion=0.5),
    WedgeSand(phi=33, n_h=2e4),
    WedgeSand(phi_c=31, Dr=0.7, n_h=2e4),
    ShaftFriction(delta=20),
    materials.PISASand(Dr=0.7, e0=0.65),
    materials.PISAClay(su=100, G0=6e4),
    materials.BoucWen(k=1e4, pu=100),
    materials.HARM(k=1e4, pu=100, yu=0.1, mh=3, R0=10, beta0=0.05, mr=2, ms=2),
    materials.APIClayAxial(su=50),
    materials.DrilledClayAxial(su=50, w50=0.002, tip_w50=0.01),
    materials.DrilledSandAxial(N60=20),
    materials.RockSocketAxial(qu=5000, fc=3e4, w50=0.002, tip_w50=0.01),
    materials.CPTSandAxial(qc=1e4),
    materials.HybridLiquefiedSand(su=10, eps50=0.05),
    materials.StrongRock(qu=2e4),
    materials.Loess(qc=2000),
    materials.APISandAxial(beta=0.4, f_lim=90, Nq=30, q_lim=8000),
]


def test_the_lists_hold_every_built_in():
    assert {type(curve) for curve in BUILT_IN} == {
        c for c in materials.Curve.known.values() if c.__module__.startswith("pilefe")
    }
    assert {type(block).__name__ for block in blocks() + space_blocks()} | {"Distributed"} == set(elements.__all__)


@pytest.mark.parametrize("material", [*BUILT_IN, Spring(Hyperbolic(k=9, pu=2))], ids=lambda each: type(each).__name__)
def test_built_in_materials(material):
    check_material(material)


@pytest.mark.parametrize("block", blocks(), ids=lambda block: type(block).__name__)
def test_built_in_elements(block):
    check_element(block, fem.Model([(0, 0), (1, 2), (3, 2.5)]) if not isinstance(block, elements.PointSpring) else None)


def doubled(values):
    values *= 2
    return values


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (lambda y, site: y[0], "its answer has the shape"),
        (lambda y, site: (y, 1.0), "its tangent has the shape"),
        (lambda y, site: (y**2, y), r"its tangent is .*, but differences give .* at a depth of 0 m and y = "),
        (lambda y, site: site.stress * np.tanh(y / site.stress), "NaN or infinite at a depth of 0 m"),
        (lambda y, site: y * y / y, "NaN or infinite at .* y = 0 m"),
        (lambda y, site: doubled(y), "changed its input in place"),
        (lambda y, site: doubled(site.width) * y, "changed its parameters or its site"),
        (lambda y, site: y / np.abs(y).max(), "one case of a stack changed another's"),
        (lambda y, site: y if y > 1 else 0, "raised ValueError"),
        (lambda y, site: y + 1, "p is not zero"),
        (lambda y, site: y**2, "says that it is concave"),
    ],
)
def test_broken_curves(formula, words):
    class Broken(Curve):
        concave = True

        def backbone(self, site):
            return lambda y: formula(y, site)

    with pytest.raises(CheckFailed, match=f"^broken: .*{words}"):
        check_material(Broken())


def test_a_material_that_changes_its_old_state():
    def greedy(strain, state):
        state = np.zeros(strain.shape) if state is None else state
        return strain, 1 + 0 * strain, np.maximum(state, strain, out=state)

    with pytest.raises(CheckFailed, match="greedy: it changed its old state"):
        check_material(greedy)


BAR, CALLS = np.array([[1.0, -1], [-1, 1]]), []


@pytest.mark.parametrize(
    ("respond", "words"),
    [
        (lambda u, state: fem.Response(u[..., 0]), "forces of the shape"),
        (lambda u, state: fem.Response(u @ BAR, BAR), "a tangent of the shape"),
        (lambda u, state: fem.Response(u @ BAR, fields={"N": u.sum()}), "the field 'N'"),
        (
            lambda u, state: fem.Response(u @ BAR, np.diag([1.0, 1])[None, None]),
            "tangent for ux of node 0 is 0, but differences give -1",
        ),
        (lambda u, state: fem.Response(u), "resists the rigid-body movement ux"),
        (lambda u, state: fem.Response(u @ BAR * u / u), "NaN or infinite .* at zero displacement"),
        (lambda u, state: fem.Response(doubled(u) @ BAR), "changed its input"),
        (
            lambda u, state: fem.Response(u @ BAR, state=1 + 0 * u if state is None else doubled(state)),
            "changed its old state",
        ),
        (lambda u, state: fem.Response(u @ BAR, state=1.0), "first axis is the cases"),
        (lambda u, state: fem.Response(u @ BAR * np.abs(u).max()), "one case of a stack"),
        (lambda u, state: CALLS.append(0) or fem.Response(u @ BAR * len(CALLS)), "two answers"),
    ],
)
def test_broken_elements(respond, words):
    class Broken(fem.Element):
        nodes, dofs = np.array([[0, 1]]), ("ux",)

        def respond(self, u, state, loads):
            return respond(u, state)

    with pytest.raises(CheckFailed, match=f"^Broken: .*{words}"):
        check_element(Broken())


def test_an_element_that_stiffens_is_not_concave():
    class Cable(fem.Element):
        nodes, dofs, grounded, concave = np.array([[0]]), ("ux",), True, True

        def respond(self, u, state, loads):
            return fem.Response(u + 1e4 * u**3)

    with pytest.raises(CheckFailed, match="Cable: it says that it is concave, but element 0 stiffens"):
        check_element(Cable())


@pytest.mark.parametrize("factor", [1, 2])
def test_the_tangent_of_viscous_forces(factor):
    class Drag(elements.PointMass):
        def viscous(self, u, velocity, state, loads):
            return fem.Response(velocity * np.abs(velocity), factor * np.abs(velocity)[..., None])

    with nullcontext() if factor == 2 else pytest.raises(CheckFailed, match="Drag's viscous: its tangent for ux"):
        check_element(Drag([0], ux=1))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: elements.PointMass([1, 2], ux=[10, 20]), "ux: Give one number for all these nodes"),
        (lambda: elements.Damper([3], ("ux",), 4), "nodes: Give a list of nodes for each element"),
        (lambda: elements.Damper([[3, 4]], ("ux",), 4), "matrices: Each element needs a matrix of 2 by 2"),
    ],
)
def test_masses_and_dampers_refuse_what_has_two_meanings(make, words):
    with pytest.raises(InputError, match=words):
        make()
