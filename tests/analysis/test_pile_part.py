"""Piles under a model of the user's own."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe.elements import BeamColumn
from pilefe.materials import ElasticPlastic, Hyperbolic, Linear, SlopeClay

EI, K = 1e5, 1e4
BETA = (K / (4 * EI)) ** 0.25
PILE = pf.PilePart(
    pile=pf.Pile(embedment=40, diameter=1, EI=EI, EA=1e7),
    layers=[pf.Layer(bottom=40, lateral=Linear(k=K), axial=Linear(k=2e4))],
    axial={"model": "springs", "tip": Linear(k=1e4)},
)


def post(pile, **options):
    """A column 5 m high on one pile."""
    model = fem.Model([(3, 7), (3, 12)])
    model.add(BeamColumn(model.line([(0, 1)]), 2e5, 1e7))
    model.load("wind", 1, ux=1)
    return model, pile.add_to(model, 0, **options)


def test_a_column_on_a_pile_follows_hetenyi():
    model, pile = post(PILE)
    solution = fem.solve(model, [fem.Stage({"wind": 10})])
    result = pile.result(solution)
    y, turn = 2 * BETA / K * np.array([10 + 50 * BETA, 10 * BETA + 100 * BETA**2])
    assert (result.head.H, result.head.M, result.head.deflection, result.head.rotation) == approx(
        (10, 50, y, turn), 1e-4
    )
    assert solution.final.displacement(1, "ux") == approx(y + 5 * turn + 10 * 125 / 6e5, rel=1e-4)
    decay, cos, sin = np.exp(-2 * BETA), np.cos(2 * BETA), np.sin(2 * BETA)
    assert result.profile_at([2]).moment == approx(decay * (10 / BETA * sin + 50 * (cos + sin)), rel=1e-4)
    assert result.status == "converged" and result.error_estimate < 1e-3 and not result.warnings


def test_a_coarse_mesh_and_a_forgotten_weight_are_warned_of():
    model, pile = post(PILE.replace(pile=PILE.pile.replace(weight=5), analysis={"elements": 3}))
    warnings = " ".join(pile.result(fem.solve(model, [fem.Stage({"wind": 10})])).warnings)
    assert "above the tolerance" in warnings and "Its weight does not act" in warnings


def test_a_limit_of_the_structure_is_named():
    """Broms' short pile with the load e = 5 m up carries pu (√((L + 2e)² + L²) - L - 2e)."""
    layer = pf.Layer(bottom=3, lateral=ElasticPlastic(k=1e4, pu=100), axial=Linear(k=2e4))
    model, pile = post(PILE.replace(pile=PILE.pile.replace(embedment=3), layers=[layer]))
    result = pile.result(fem.solve(model, [fem.Stage({"wind": 100})], check=False))
    assert result.status == "limit" and "the structure carries at most wind = 34.1" in result.message
    assert approx(100 * (np.hypot(13, 3) - 13), rel=2e-3) == result.head.H


def test_what_a_part_cannot_do_is_refused():
    with pytest.raises(pf.InputError, match="no axial support"):
        PILE.replace(axial={}, layers=[PILE.layers[0].replace(axial=None)])
    (model, pile), (other, _) = post(PILE), post(PILE)
    with pytest.raises(pf.InputError, match="not a solution of the model"):
        pile.result(fem.solve(other, [fem.Stage({"wind": 1})]))
    with pytest.raises(pf.InputError, match="one pile within"):
        pf.capacity(pile.result(fem.solve(model, [fem.Stage({"wind": 1})])))


def test_a_part_refuses_to_choose_the_steps_that_are_kept():
    pile, layer = {"embedment": 5, "diameter": 1, "E": 3e7, "tip": "pinned"}, {"bottom": 5, "lateral": Linear(k=1e4)}
    with pytest.raises(pf.InputError, match="keep: The model's own solution"):
        pf.PilePart(pile=pile, layers=[layer], axial={"model": "springs"}, analysis={"keep": "stages"})


def test_the_checks_that_depend_on_the_loads_are_made_for_a_part_too():
    clay = PILE.layers[0].replace(lateral=SlopeClay(su=50, E50=1e4, adhesion=0.5), effective_unit_weight=8)
    model, pile = post(PILE.replace(layers=[clay], ground={"slope": {"angle": 40, "crest_distance": 0.5}}))
    towards, away = fem.Stage({"wind": 20}), fem.Stage({"wind": -20})
    assert not any("both ways" in text for text in pile.result(fem.solve(model, [towards])).warnings)
    assert any("both ways" in text for text in pile.result(fem.solve(model, [towards, away])).warnings)
    with pytest.raises(pf.InputError, match="away from the slope"):
        pile.result(fem.solve(model, [away]))


def test_a_part_remembers_many_reversals():
    """By Masing's rule, the loops within the first one leave no trace once the load is back at its first peak."""
    soil = PILE.layers[0].replace(lateral=Hyperbolic(k=K, pu=50), hysteresis="masing")
    model, _ = post(PILE.replace(layers=[soil], pile=PILE.pile.replace(embedment=3, EI=1e9), analysis={"elements": 4}))
    first = fem.solve(model, [fem.Stage({"wind": 10})])
    last = fem.solve(first, [*(fem.Stage({"wind": 10 * (-0.93) ** n}) for n in range(1, 20)), fem.Stage({"wind": 10})])
    assert last.final.displacement(0, "ux") == approx(first.final.displacement(0, "ux"), rel=2e-3)
