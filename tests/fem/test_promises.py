"""A subclass that changes a formula inherits no promise about it."""

import numpy as np
import pytest
from common import outcome, rigid, straight
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe import materials as m
from pilefe.case.shaft import Shaft
from pilefe.discretise.fibres import Sections
from pilefe.elements import Beam, BeamColumn, LateralSpring, PointSpring, YieldingBeam
from pilefe.fem.linalg.banded import Banded
from pilefe.materials.material import NoTension, Scaled

SITE = m.Site(depth=2.0, width=1.0, stress=20.0)


class WithADip:
    def backbone(self, site):
        return lambda y: np.interp(y, [0, 0.01, 0.02, 0.03, 1], [0, 100, 60, 100, 9800])


class _Dip(WithADip, m.ElasticPlastic):
    pass


def test_a_dip_in_a_subclass_is_a_limit():
    """A rigid pile that slides carries 100 kN/m over its 3 m."""
    result = outcome(rigid({"H": 1400}, EI=1e10, head="fixed", layers=[{"bottom": 3, "lateral": _Dip(k=1e4, pu=100)}]))
    assert (result.status, result.head.H) == ("limit", approx(300, rel=1e-3))
    assert _Dip(k=1e4, pu=100).ultimate(SITE) == 9800


def test_a_subclass_may_build_on_a_formula_that_reads_its_own_ultimate():
    class _Doubled(m.APISand):
        def backbone(self, site):
            inherited = super().backbone(site)
            return lambda y: 2 * inherited(y)[0]

    plain, doubled, y = m.APISand(phi=35, k=2e4), _Doubled(phi=35, k=2e4), np.array([0.001, 1])
    assert m.Spring(doubled, SITE)(y)[0] == approx(2 * m.Spring(plain, SITE)(y)[0])
    assert doubled.ultimate(SITE) == approx(2 * plain.ultimate(SITE))


def test_promises_of_curves():
    class _Bent(WithADip, m.Linear):
        pass

    class _Warned(m.Linear):
        def cautions(self, site):
            return ["Take care."]

    class _Restated(WithADip, m.Linear):
        concave = True

    assert [(kind.concave, kind.straight) for kind in (_Bent, _Warned, _Restated)] == [(0, 0), (1, 1), (1, 0)]
    assert m.MatlockClay(su=20).concave


@pytest.mark.parametrize("kind", [Beam, BeamColumn, LateralSpring])
def test_promises_of_elements(kind):
    class Changed(kind):
        def respond(self, u, state, loads):
            return super().respond(u, state, loads)

    class Heavier(kind):
        def mass(self):
            return None

    arguments = straight((0, 0), (1, 0), 1)[1], m.Spring(m.Linear(k=1)) if kind is LateralSpring else 1.0
    for each, promised in ((kind, True), (Changed, False), (Heavier, True)):
        assert each(*arguments).concave == each(*arguments).symmetric == promised


def test_promises_of_materials():
    class Changed(m.Spring):
        def __call__(self, strain, state=None):
            return super().__call__(strain, state)

    for kind, promised in ((m.Spring, True), (Changed, False)):
        assert NoTension(Scaled(kind(m.Linear(k=1)), 2)).concave == promised


def test_any_callable_may_promise_and_read_loads():
    class Stiffened:
        concave, loads = True, ("Q",)

        def __init__(self, k=1.0):
            self.k = k

        def under(self, loads):
            return Stiffened(1 + loads["Q"])

        def __call__(self, strain, state):
            return self.k * strain, self.k * np.ones_like(strain), None

    model = fem.Model([(0, 0)])
    spring = model.add(PointSpring([0], "ux", Stiffened()))
    model.load("P", 0, ux=1)
    assert fem.solve(model, [fem.Stage({"P": 8, "Q": 3})]).final.displacement(0, "ux") == approx(2)
    assert spring.concave and spring.material.k == 1


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_case_with_nan_does_not_hide_an_indefinite_one(symmetric, bad):
    storage, (rows, columns) = Banded(2, 1, symmetric), np.indices((2, 2))
    matrices = np.zeros((3, storage.length))
    matrices[:, storage.places(rows, columns)] = [[[1, bad], [bad, 1]], [[1, 2], [2, 1]], [[2, 1], [1, 2]]]
    storage.solve(matrices, np.ones((1, 3, 2)))
    assert storage.stable(matrices, symmetric, np.ones(3, dtype=bool)).tolist() == [False, False, True]


def test_promises_of_a_yielding_beam():
    class Changed(YieldingBeam):
        def respond(self, u, state, loads):
            return super().respond(u, state, loads)

    steel = pf.Pile(embedment=1, diameter=1, wall=0.02, E=210e6, yield_stress=355e3)
    section = Sections(Shaft(steel), np.zeros((1, 1, 1))).law
    for kind, promised in ((YieldingBeam, True), (Changed, False)):
        beam = kind(straight((0, 0), (1, 0), 1)[1], section)
        assert beam.concave == beam.symmetric == beam.is_elastic(None) == promised
