"""Spatial piles with hysteresis and with sections that yield: against the plane pile, and against plastic theory."""

import numpy as np
import pytest

import pilefe as pf
from pilefe.io.display import Units
from pilefe.io.summaries.pile import figures
from pilefe.materials import APISand, CPTSandAxial, ElasticPlastic, Hyperbolic, Linear, MatlockClay

WAY = np.array([0.6, -0.8])
FY = 3.5e5
ELASTIC = {"diameter": 0.6, "wall": 0.012, "E": 2e8}
TUBE = ELASTIC | {"yield_stress": FY}
BARS = {"count": 12, "diameter": 0.025, "cover": 0.06, "yield_stress": 5e5}
BORED = {"diameter": 0.8, "E": 3e7, "concrete": {"strength": 3e4}, "bars": BARS}
TABLE = {"diameter": 0.6, "moment_curvature": {"curvature": [0.002, 0.01, 0.05, 0.2], "moment": [400, 700, 800, 600]}}
SAND = APISand(phi=34, k=18000)
slow = pytest.mark.slow


def push(H, way):
    return {"H": H} if way is None else {"H": H * way[0], "Hy": H * way[1]}


def case(section, stages, lateral=SAND, **layer):
    layers = [pf.Layer(bottom=15, effective_unit_weight=10, lateral=lateral, **layer)]
    return pf.Case(pile=pf.Pile(embedment=15, free_length=1, **section), layers=layers, stages=stages)


def solved(problem):
    try:
        return pf.solve(problem)
    except pf.NotReached as error:
        return error.result


def in_plan(record, *names):
    return np.array([getattr(record, name) for name in names])


@pytest.mark.parametrize(
    ("lateral", "H"), [(SAND, 330), pytest.param(MatlockClay(su=30, eps50=0.01), 200, marks=slow)], ids=["sand", "clay"]
)
def test_cycles_in_any_direction_give_the_plane_answer(lateral, H):
    plane, turned = (
        pf.solve(
            case(ELASTIC, [pf.Stage(**push(H * each, way)) for each in (1, -0.7, 0)], lateral, hysteresis="masing")
        )
        for way in (None, WAY)
    )
    assert in_plan(turned.head, "deflection", "deflection_y") == pytest.approx(plane.head.deflection * WAY, rel=2e-3)
    assert turned.max_moment.value == pytest.approx(abs(plane.max_moment.value), rel=2e-3)


def test_a_yielding_pile_cycled_in_any_direction_gives_the_plane_answer():
    def stages(way):
        along = {} if way is None else push(1, way)
        return [pf.Stage(V=300), *(pf.Stage(deflection=y, **along) for y in (0.25, -0.2)), pf.Stage(**push(0, way))]

    plane, turned = (pf.solve(case(TUBE, stages(way), hysteresis="masing")) for way in (None, WAY))
    assert in_plan(turned.head, "deflection", "deflection_y") == pytest.approx(plane.head.deflection * WAY, rel=2e-3)
    assert [each.depth for each in turned.hinges] == pytest.approx([each.depth for each in plane.hinges], abs=0.05)
    bent = [np.trapezoid(each.profile.curvature, each.profile.depth) for each in (plane, turned)]
    assert bent[1] == pytest.approx(WAY[0] * bent[0], rel=0.01)


@pytest.mark.parametrize(
    "section",
    [
        pytest.param(TUBE, marks=slow),
        pytest.param(TUBE | {"head": "fixed"}, marks=slow),
        pytest.param(ELASTIC | {"sections": [{"bottom": 8, "yield_stress": FY}]}, marks=slow),
        pytest.param(TUBE | {"fill": {"strength": 3e4, "E": 3e7}}, marks=slow),
        pytest.param(BORED, marks=slow),
        TABLE,
    ],
    ids=["tube", "fixed", "part", "fill", "concrete", "table"],
)
def test_a_limit_in_any_direction_is_the_plane_one(section):
    plane, turned = (solved(case(section, [pf.Stage(V=500), pf.Stage(**push(3000, way))])) for way in (None, WAY))
    assert turned.status == plane.status == "limit" and "plastic hinge" in turned.message
    assert in_plan(turned.head, "H", "Hy") == pytest.approx(plane.head.H * WAY, rel=3e-3)
    assert in_plan(turned.first_yield, "H", "Hy") == pytest.approx(plane.first_yield.H * WAY, rel=3e-3)


def test_a_rectangular_column_hinges_on_the_plastic_interaction():
    """At its fixed foot, m + 3/4 n² = 1. It first yields at a corner, where m + n = 2/3."""
    pile = pf.Pile(embedment=2, shape="rectangle", diameter=0.2, height=0.3, E=2e8, yield_stress=FY, tip="fixed")
    plastic = FY * 0.06 * np.array([0.3, 0.2]) / 4
    m = 0.8
    limit = plastic * [m, np.sqrt((1 - m) / 0.75)] / 2
    stages = [pf.Stage(H=2 * limit[0], Hy=2 * limit[1])]
    result = solved(pf.Case(pile=pile, layers=[pf.Layer(bottom=2, lateral=Linear(k=0))], stages=stages))
    assert in_plan(result.head, "H", "Hy") == pytest.approx(limit, rel=3e-3)
    assert (2 * in_plan(result.first_yield, "H", "Hy") / plastic).sum() == pytest.approx(2 / 3, rel=3e-3)
    (hinge,) = result.hinges
    assert hinge.depth == 2 and in_plan(hinge, "H", "Hy") == pytest.approx(0.99 * limit, rel=4e-3)


@slow
def test_a_yielding_group_turned_with_its_load_gives_the_plane_answer():
    layers = [
        pf.Layer(
            bottom=15, effective_unit_weight=10, lateral=SAND, axial=Hyperbolic(k=6e4, pu=300), hysteresis="masing"
        )
    ]
    shared = {"pile": pf.Pile(embedment=15, **TUBE), "layers": layers, "axial": pf.Axial(model="springs")}
    rows = [pf.Row(x=x, piles=1, p_multiplier=p) for x, p in ((-2, 0.6), (2, 0.9))]
    positions = [pf.Position(x=row.x * WAY[0], y=row.x * WAY[1], p_multiplier=row.p_multiplier) for row in rows]
    plane = solved(pf.Group(rows=rows, stages=[pf.Stage(V=1000), pf.Stage(H=5000)], **shared))
    turned = solved(pf.Group(positions=positions, stages=[pf.Stage(V=1000), pf.Stage(**push(5000, WAY))], **shared))
    assert turned.status == "limit" and len(turned.hinges) == len(plane.hinges) > 1
    assert in_plan(turned.head, "H", "Hy") == pytest.approx(plane.head.H * WAY, rel=2e-3)


def test_a_stiff_pile_that_turns_a_corner_drags_its_soil_round():
    """All its springs slip together, so after a right-angled turn H dies as 1 / cosh(s / y_yield)."""
    soil = [pf.Layer(bottom=2, lateral=ElasticPlastic(k=1e4, pu=20), hysteresis="masing")]
    far = {"depth": [0, 2], "y": [-0.01, -0.01]}
    stages = [pf.Stage(soil_movement=far), pf.Stage(soil_movement=far | {"across": [-0.002, -0.002]})]
    pile = pf.Pile(embedment=2, diameter=1, EI=1e9, tip="fixed")
    profile = pf.solve(pf.Case(pile=pile, layers=soil, stages=stages)).profile
    assert profile.soil_reaction == pytest.approx(20 / np.cosh(1), rel=3e-3)
    assert profile.soil_reaction_y == pytest.approx(20 * np.tanh(1), rel=3e-3)


def test_first_yield_is_saved_and_summarised_with_its_resultant_load(tmp_path):
    plane, turned = (pf.solve(case(TUBE, [pf.Stage(**push(380, way))])) for way in (None, WAY))
    turned.save(tmp_path / "turned.pilefe")
    assert pf.read_result(tmp_path / "turned.pilefe").first_yield == turned.first_yield
    assert f"a horizontal load of {plane.first_yield.H:.1f} kN" in dict(figures(turned, Units()))["First yield"]


def test_a_large_torque_on_a_section_that_can_yield_is_warned_of():
    def warnings(T):
        return pf.solve(case(TUBE | {"tip": "fixed"}, [pf.Stage(H=50, T=T)])).warnings

    assert not warnings(200) and "torsion stays elastic" in warnings(400)[0]


def test_hysteresis_of_friction_that_is_weaker_in_tension_is_refused_by_name():
    layers = [
        pf.Layer(bottom=15, effective_unit_weight=10, lateral=SAND, axial=CPTSandAxial(qc=1e4), hysteresis="masing")
    ]
    with pytest.raises(pf.InputError, match=r"layer\.1\.axial.*tension and compression"):
        pf.solve(case(ELASTIC, [pf.Stage(V=100, Hy=10)]).replace(layers=layers, axial=pf.Axial(model="springs")))


@pytest.mark.parametrize(
    ("section", "layer", "key"),
    [
        (ELASTIC, {"hysteresis": "masing", "gap": True}, "layer.1.gap"),
        (ELASTIC, {"hysteresis": {"model": "boulanger", "soil": "sand", "drag": 0.1}}, "layer.1.hysteresis"),
        (ELASTIC, {"lateral": pf.materials.BoucWen(k=1e4, pu=100)}, "layer.1.lateral"),
        (TUBE | {"EI_y": 1e5}, {}, "pile.EI_y"),
        (TABLE | {"shape": "square"}, {}, "pile.moment_curvature"),
    ],
)
def test_what_holds_in_one_plane_only_is_refused_by_name(section, layer, key):
    with pytest.raises(pf.InputError, match=key):
        pf.solve(case(section, [pf.Stage(Hy=10)], **layer))
