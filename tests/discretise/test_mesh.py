"""The mesh, its error estimate, and stacks of cases."""

from itertools import pairwise

import numpy as np
import pytest
from common import BETA, EI, K, cantilever, case, column, outcome, rigid, tube
from pytest import approx
from random_piles.elastic import draw, examine
from scipy.linalg import expm

import pilefe as pf
from pilefe.analysis.run import Run
from pilefe.case.stack import stack
from pilefe.discretise.foundation import LonePile
from pilefe.discretise.mesh import Mesher
from pilefe.materials import APIClay, APISand, Hyperbolic, Linear, Table


@pytest.mark.parametrize("elements", [20, None, 10_000])
def test_the_benchmark_pile(elements):
    result = pf.solve(tube({"H": 3000}, analysis={"elements": elements}))
    errors = np.abs([result.head.deflection / 0.0213737 - 1, result.max_moment.value / 10_899.6 - 1])
    assert errors.max() < min(1e-3, result.error_estimate + 5e-6)
    assert max(result.balance.force, result.balance.moment) < 1e-6
    assert not result.warnings


def test_deflection_and_moment_converge_at_fourth_order():
    exact = 2 * 100 * BETA / K, 100 / BETA * np.exp(-np.pi / 4) / np.sqrt(2)  # Hetényi
    results = [pf.solve(case({"H": 100}, analysis={"elements": count})) for count in (20, 40, 80, 160)]
    errors = np.abs(np.array([(r.head.deflection, r.max_moment.value) for r in results]) / exact - 1)
    assert np.polyfit(np.log([20, 40, 80, 160]), np.log(errors), 1)[0] == approx([-4, -4], abs=0.5)


def test_random_piles_are_right_and_their_estimates_honest():
    lucky = [399, 1209]  # three of their meshes agree, and the fourth does not
    checks = [check for seed in [*range(12), *lucky] for check in examine(seed)]
    assert [check for check in checks if check.fault] == []
    assert {check.job for check in checks} == {"push", "load", "overload"}
    assert np.mean([check.error <= check.estimate + 1e-6 for check in checks]) >= 0.97


def test_a_coarse_fixed_mesh_is_warned_of():
    result = pf.solve(case({"H": 100}, analysis={"elements": 4}))
    assert result.error_estimate > abs(result.head.deflection / (200 * BETA / K) - 1) > 0.01
    assert "above the tolerance" in result.warnings[0]


def test_a_mesh_that_round_off_spoils_is_refused():
    with pytest.raises(pf.InputError, match=r"analysis\.elements: 3,000 elements .* round-off"):
        pf.solve(rigid({"H": 120}, analysis={"elements": 3000}))


@pytest.mark.parametrize("EI", [1e9, 1e12, 1e14])
def test_a_rigid_pile_gets_cells_and_not_elements(EI):
    assert pf.solve(rigid({"H": 30}, EI=EI)).head.deflection == approx(4 * 30 / (1e4 * 3), rel=1e-4)
    assert approx((np.sqrt(2) - 1) * 300, rel=1e-3) == outcome(rigid({"H": 130}, EI=EI)).peak.H


def test_boundaries_get_nodes_but_make_no_slivers():
    layers = [{"bottom": z, "lateral": Linear(k=K)} for z in (2.1, 2.1001, 7.3, 40)]
    nodes = Mesher(case({"H": 1}, layers=layers, free_length=1e-4, sections=[{"bottom": 7.30001}])).of(30).nodes[0]
    assert {2.1, 7.3} <= set(nodes) and np.diff(nodes).min() > 0.2


def test_five_thousand_layers_give_the_answer_of_one():
    ends = np.linspace(0, 25, 5001)
    layers = [
        {"bottom": b, "effective_unit_weight": 7, "lateral": APIClay(su=[20 + 2 * a, 20 + 2 * b], eps50=0.01)}
        for a, b in pairwise(ends)
    ]
    result = pf.solve(case({"H": 400}, embedment=25, wall=0.025, E=210e6, layers=layers))
    expected = 0.0411851, 1417.15  # by benchmarks/collocation
    assert (result.head.deflection, result.max_moment.value) == approx(expected, rel=2e-4)


@pytest.mark.parametrize("scale", [0.02, 5])
def test_a_model_pile_and_a_monopile_are_the_same_pile(scale):
    """Lengths times s, with stresses kept: from 40 mm to 10 m wide."""
    layers = [{"bottom": 30 * scale, "effective_unit_weight": 10 / scale, "lateral": APISand(phi=35, k=22_000 / scale)}]
    scaled = pf.solve(
        tube({"H": 3000 * scale**2}, embedment=30 * scale, diameter=2 * scale, wall=0.05 * scale, layers=layers)
    )
    plain = pf.solve(tube({"H": 3000}))
    assert scaled.elements == plain.elements
    assert scaled.head.deflection == approx(plain.head.deflection * scale, rel=1e-9)
    assert scaled.max_moment.value == approx(plain.max_moment.value * scale**3, rel=1e-9)


def test_a_mirrored_load_gives_a_mirrored_answer():
    right, left = (pf.solve(column({"H": 300 * way, "M": 200 * way}, {"deflection": 0.6 * way})) for way in (1, -1))
    assert left.profile.moment == approx(-right.profile.moment, abs=1e-6)
    assert (left.peak.H, left.peak.deflection) == approx((-right.peak.H, -right.peak.deflection))


def varied(seed, last):
    rng = np.random.default_rng(seed)
    size, other = rng.uniform(0.8, 1.25, 2)
    layers = [
        {
            "bottom": 1.5 * other,
            "unit_weight": 17 * size,
            "lateral": APIClay(su=[20 * size, 30], eps50=0.01),
            "moment": Hyperbolic(k=900, pu=9 * other),
        },
        {
            "bottom": 1.5 * other + 0.1 * size,
            "unit_weight": 18,
            "lateral": Table(y=[0.01, 0.05 * size], p=[50, 70 * other]),
        },
        {"bottom": 14, "unit_weight": 20, "lateral": APISand(phi=32 * size**0.5, k=2e4)},
    ]
    loads = {
        "V": 900 * other,
        "line_load": {"top": -0.5, "bottom": size, "q": [1, 3 * size]},
        "point_load": {"depth": 3 * other, "H": 9},
    }
    return case(
        loads,
        last(size),
        layers=layers,
        embedment=8 * size,
        free_length=other,
        diameter=size,
        wall=0.02,
        E=2e8,
        unit_weight=78,
        sections=[{"bottom": 2 * size, "wall": 0.03}],
        ground={"water_table": size},
        axial={"model": "linear", "tip_fraction": other / 2},
        springs=[{"depth": other, "lateral_stiffness": 50 * size}],
        analysis={"elements": 24},
        props=[{"depth": 6 * size * other**0.5}] * (last(1).get("H") == 301),
    )


@pytest.mark.parametrize(
    ("last", "statuses"),
    [
        (lambda size: {"H": 700 / size}, {"converged", "limit"}),
        (lambda size: {"H": 301 * size}, {"converged"}),
        (lambda size: {"deflection": size, "control": "arc-length"}, {"converged"}),
    ],
)
def test_a_stack_equals_its_cases_one_by_one(last, statuses):
    cases = [varied(seed, last) for seed in range(6)]
    foundation = LonePile(stack(cases), len(cases))
    model = foundation.discretise([foundation.meshers[0].of(24)])
    together, singly = Run(model), [outcome(each) for each in cases]
    assert together.solution.status == [result.status for result in singly]
    assert set(together.solution.status) == statuses
    assert together.peak[0] == approx([result.peak.H for result in singly], rel=1e-6)
    assert together.final.deflection == approx([result.head.deflection for result in singly], rel=1e-4)
    assert together.final.largest_moment()[0] == approx([result.max_moment.value for result in singly], rel=1e-4)


def transfer(pieces, H):
    """The head's deflection by exact transfer matrices. Pieces are (length, k, rotational spring at the top)."""
    matrix = np.eye(4)
    for length, k, spring in pieces:
        matrix[2] += spring * matrix[1]
        matrix = expm(length * np.array([[0, 1, 0, 0], [0, 0, 1e-6, 0], [0, 0, 0, 1], [-k, 0, 0, 0]])) @ matrix
    return np.linalg.solve(matrix[2:, :2], -H * matrix[2:, 3])[0]


@pytest.mark.parametrize("depth", [-1.99, -0.3, 0.01, 0.5])
def test_a_stiff_spring_near_a_boundary(depth):
    above, below = [(depth + 2, 0, 0), (-depth, 0, 1e8), (20, K, 0)], [(2, 0, 0), (depth, K, 0), (20 - depth, K, 1e8)]
    problem = case(
        {"H": 100}, embedment=20, EI=1e6, free_length=2, springs=[{"depth": depth, "rotational_stiffness": 1e8}]
    )
    assert pf.solve(problem).head.deflection == approx(transfer(above if depth < 0 else below, 100), rel=1e-4)


def test_a_thin_socket_at_the_tip():
    layers = [{"bottom": 29.5, "lateral": Linear(k=0)}, {"bottom": 30, "lateral": Linear(k=1e9)}]
    result = pf.solve(case({"H": 10}, embedment=30, EI=1e6, layers=layers))
    assert abs(result.head.deflection / transfer([(29.5, 0, 0), (0.5, 1e9, 0)], 10) - 1) < result.error_estimate < 1e-3


def test_a_stage_with_no_bending_and_an_unloaded_pile():
    result = pf.solve(case({"line_load": {"top": 0, "bottom": 40, "q": 50}}, {"line_load": []}))
    assert result.path.deflection == approx([0, 50 / K, 0], abs=1e-12) and result.balance.force < 1e-9


def test_a_pile_far_longer_than_it_need_be():
    """Hetényi's semi-infinite beam."""
    assert pf.solve(case({"H": 100}, embedment=10_000)).head.deflection == approx(200 * BETA / K, rel=1e-3)


@pytest.mark.parametrize("length", [0.01, 0.5])
def test_a_short_weak_section_is_right_between_the_nodes(length):
    """A cantilever, by the unit load method: y(z) is the integral of H s (s - z) / EI below z."""
    weak = [{"bottom": 5}, {"bottom": 5 + length, "EI": EI * length / 10}]
    result, depth = pf.solve(cantilever({"H": 1}, sections=weak)), np.linspace(0, 10, 201)

    def bent(top, bottom):
        s = np.maximum([[top], [bottom]], depth)
        return np.diff(s**3 / 3 - depth * s**2 / 2, axis=0)[0] / EI

    exact = bent(0, 10) + (10 / length - 1) * bent(5, 5 + length)
    error = np.abs(result.profile_at(depth).deflection - exact).max() / exact[0]
    assert error <= result.error_estimate + 1e-9 and (error < 1e-3 or result.warnings)


@pytest.mark.parametrize(("seed", "deflection", "H"), [(2194, 1.23, 15_147.2), (4069, 1.01, 21_739.5)])
def test_a_snap_is_not_stepped_over(seed, deflection, H):
    """Deep softening soil snaps, and the path then goes on along nearly the same line. A pushover shows the peak."""
    pile = draw(seed)
    pushed = pf.solve(pile.replace(stages=[pile.stages[0], pf.Stage(deflection=deflection)], analysis={"elements": 60}))
    loaded = outcome(pile.replace(stages=[pile.stages[0], pf.Stage(H=H)]))
    assert pushed.head.H < pushed.peak.H and loaded.status == "limit"
    assert approx(pushed.peak.H, rel=2e-3) == loaded.head.H


@pytest.mark.parametrize(("stiff", "weak", "elements"), [(1e11, 1e3, None), (1e11, 30, 6)])
def test_elements_that_round_off_leaves_whole_are_no_agreement(stiff, weak, elements):
    """A weak joint within an element of a nearly rigid pile, against the transfer matrices of its three parts."""
    parts, across = [(1.3, stiff), (0.02, weak), (1.68, stiff)], np.eye(4)
    for length, bending in parts:  # of y, y', M and Q
        across = expm(length * np.array([[0, 1, 0, 0], [0, 0, 1 / bending, 0], [0, 0, 0, 1], [-K, 0, 0, 0]])) @ across
    exact = np.linalg.solve(across[2:, :2], -15 * across[2:, 3])[0]
    keys = {"embedment": 3, "EI": stiff, "sections": [{"bottom": 1.3}, {"bottom": 1.32, "EI": weak}]}
    result = outcome(case({"H": 15}, analysis={"elements": elements}, **keys))
    assert abs(result.head.deflection / exact - 1) <= result.error_estimate
    assert result.status == "converged" and (result.error_estimate < 1e-3) == (elements is None)


def test_the_rotation_at_a_point_moment_beside_a_boundary():
    """Hetényi's infinite beam turns by M β³ / k there. The boundary changes nothing, but takes the nearest node."""
    layers = [{"bottom": bottom, "lateral": Linear(k=K)} for bottom in (19.9, 40)]
    result = pf.solve(case({"point_load": {"depth": 20, "M": 300}}, layers=layers))
    assert result.profile_at(20).rotation == approx(300 * BETA**3 / K, rel=1e-3)


def test_loads_that_cancel_leave_the_pile_at_rest():
    parts = (0, 4, [0, 40]), (0, 2, [0, -20]), (2, 4, [-20, -40])
    result = pf.solve(case({"line_load": [{"top": top, "bottom": bottom, "q": q} for top, bottom, q in parts]}))
    assert abs(result.head.deflection) < 1e-15 and not result.warnings


def test_a_point_moment_just_below_the_head_leaves_no_sliver():
    """So near, it is all but a moment on the head."""
    keys = {"embedment": 6, "diameter": 2, "EI": 3e7, "lateral": APISand(phi=35, k=22_000)}
    near, on = (pf.capacity(case({"point_load": {"depth": z, "M": 100}}, {"H": 1}, **keys)).H for z in (0.001, 0))
    assert near == approx(on, rel=1e-3)
