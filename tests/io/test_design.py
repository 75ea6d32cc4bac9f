"""Limits, scour and resistance factors by load case, the nominal capacity, and the report that tells of them."""

import re
from datetime import date

import numpy as np
import openpyxl
import pytest
from common import BETA, K, cantilever, case, outcome, rigid
from matplotlib.figure import Figure
from pytest import approx
from test_report import words

import pilefe as pf
from pilefe.io.display import Units
from pilefe.io.figures import sheets
from pilefe.io.reports.blocks import Calculation
from pilefe.io.reports.report import report_html
from pilefe.io.reports.workbook import write_workbook
from pilefe.io.stepping import in_steps
from pilefe.results.strength.stress_block import nominal_diagram

KIP, FOOT = 4.4482216, 0.3048
SHAFT = {
    "diameter": "60 in",
    "E": "3605 ksi",
    "concrete": {"strength": "4 ksi"},
    "bars": {"count": 22, "diameter": "1.41 in", "cover": "6.6 in", "yield_stress": "60 ksi"},
}
BAR = {"shape": "square", "diameter": 0.2, "E": 2e8, "yield_stress": 3e5}  # Mp = fy b³ / 4 = 600, Ny = 12,000


def with_load_cases(start, *load_cases, **keys):
    return start.replace(stages=[], load_cases=load_cases, **keys)


def page(source, units="si"):
    results = getattr(source, "results", {"": source})
    return words(report_html(Calculation(source.case, results, source.warnings, units, {"sketch": b""})))


def test_the_nominal_moment_of_a_shaft():
    """The three values are from a separate calculation by strain compatibility."""
    curves = pf.moment_curvature(pf.Pile(embedment=10, **SHAFT), N=["1061 kip", "5000 kip", "8000 kip"])
    assert curves.nominal_moment / KIP / FOOT == approx([5129, 6817, 5201], rel=3e-3)
    assert (curves.ultimate_moment > 1.04 * curves.nominal_moment).all()


@pytest.mark.parametrize("wall", [None, 0.15])
def test_the_balanced_point_of_a_rectangle(wall):
    """By hand: both faces' bars have yielded, and at 6 ksi the block is 0.75 of the neutral axis's depth."""
    fc, fy, area = 6 * 6894.757, 3e5, 3 * np.pi * 0.01**2
    bars = {"count": 6, "diameter": 0.02, "cover": 0.04, "yield_stress": fy}
    pile = pf.Pile(
        embedment=5, shape="rectangle", diameter=0.5, height=0.8, wall=wall, E=3e7, concrete={"strength": fc}, bars=bars
    )
    block = 0.75 * 0.75 * 0.003 / (0.003 + fy / 2e8)
    parts = [(0.5 * block, 0.4 - block / 2), (-area, 0.35)] + (
        [(-0.2 * (block - 0.15), 0.25 - (block - 0.15) / 2)] if wall else []
    )
    N, M = 0.85 * fc * sum(a for a, _ in parts), 0.85 * fc * sum(a * y for a, y in parts) + 2 * area * fy * 0.35
    forces, moments = nominal_diagram(pile._lengths()[0][1])
    assert np.interp(N, forces, moments) == approx(M, rel=1e-3) and forces[0] == approx(-2 * area * fy)


def test_each_load_case_has_its_own_scour_and_limits():
    """Hetényi's long pile, which with a scour of s is a cantilever on it."""
    push = [{"H": 100}]
    problem = with_load_cases(
        case(*push, ground={"scour": 1}),
        {"name": "none", "stage": push, "scour": 0},
        {"name": "deep", "stage": push, "scour": 2, "limits": {"deflection": 0.05}},
        {"name": "usual", "stage": push},
        limits={"deflection": 0.01, "moment": 400},
    )
    found, s = pf.solve_load_cases(problem), BETA * np.array([0, 2, 1])
    deflection = 200 * BETA / K * (1 + 2 * s + 2 * s**2 + 2 / 3 * s**3)
    assert [each.checks[0].utilisation for each in found.results.values()] == approx(
        deflection / [0.01, 0.05, 0.01], rel=1e-3
    )
    assert found.results["none"].checks[1].value == approx(100 / BETA * np.exp(-np.pi / 4) / 2**0.5, rel=1e-3)
    assert found.results["deep"].checks[1].limit == 400
    summary, seen = found.summary(), page(found)
    assert summary["governing"]["utilisation"] == "usual" and summary["utilisation"] == approx(
        deflection[2] / 0.01, rel=1e-3
    )
    assert "A LIMIT IS EXCEEDED in 'usual'." in seen and "Governing case|usual: the deflection at the head" in seen


def test_other_commands_meet_a_load_cases_scour():
    problem = with_load_cases(case({"H": 1}, embedment=10), {"name": "a", "stage": [{"H": 1}], "scour": 4})
    assert pf.length_study(problem, points=2).trials[0].embedment == approx(4.6)
    with pytest.raises(pf.InputError, match="depend on the scour"):
        pf.plots.curves(problem, axes=Figure().subplots())


def test_a_sweep_gives_the_utilisation():
    problem = case({"H": 100}).replace(limits={"deflection": 1})
    table = pf.sweep(problem, {"stage.1.H": [100, 300], "limits.deflection": [0.01, 0.02]}, columns=["utilisation"])
    assert table["utilisation"] == approx(2 * BETA / K * np.array([100 / 0.01, 300 / 0.02]), rel=1e-3)


def test_checks_and_a_title_block_do_not_stop_an_export_or_a_cross_check():
    problem = case({"H": 100}).replace(limits={"deflection": 1}, report={"revision": "A"})
    assert pf.opensees_script(problem) and pf.lumped_springs(problem, 0.5).difference < 0.02 and pf.check(problem)


def test_a_check_is_of_the_whole_path():
    limits = {"deflection": 0.01, "rotation": 0.2, "shear": 80, "moment": 100}
    result = pf.solve(case({"H": 100}, {"H": 0}).replace(limits=limits))
    hetenyi = [200 * BETA / K / 0.01, 200 * BETA**2 / K / np.radians(0.2), 0.3224 / BETA, 100 / 80]
    assert [check.utilisation for check in result.checks] == approx(hetenyi, rel=1e-3)


def test_a_factor_scales_the_whole_diagram():
    """A solid rectangle carries Mp (1 - (N / Ny)²)."""
    problem = cantilever({"V": -4000}, {"H": 100}, embedment=1, **BAR)
    for factor in (None, 0.8):
        result, phi = pf.solve(problem.replace(resistance_factor=factor)), factor or 1
        moment = result.checks[0]
        assert (moment.limit, moment.basis) == (
            approx(phi * 600 * (1 - (4000 / phi / 12_000) ** 2), rel=3e-3),
            "fibres",
        )
        assert moment.value == approx(abs(result.max_moment.value))
        assert ("utilisation" in result.summary()) == bool(factor)


def test_an_axial_force_beyond_the_factored_diagram_fails():
    result = pf.solve(cantilever({"V": -10_000}, {"H": 1}, embedment=1, **BAR).replace(resistance_factor=0.75))
    assert (result.checks[-1].quantity, result.utilisation) == ("axial_force", approx(10 / 9))


def test_a_weaker_section_may_govern_with_a_smaller_moment():
    problem = cantilever({"H": 50}, embedment=4, section=[{"bottom": 2, "diameter": 0.12}], **BAR)
    (check,) = pf.solve(problem).checks
    assert (check.depth, check.utilisation) == approx((2, 100 / (3e5 * 0.12**3 / 4)), rel=3e-3)


def test_a_load_that_is_not_carried_has_no_utilisation():
    result = outcome(rigid({"H": 200}).replace(limits={"deflection": 1e3}))
    assert result.utilisation is None and "NOT CARRIED" in page(result) and "is met" not in page(result)


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"resistance_factor": 0.9}, "load_case.1.resistance_factor"),
        ({"resistance_factor": 1.5}, "load_case.1.resistance_factor"),
        ({"limits": {"settlement": 0.01}}, "load_case.1.limits.settlement"),
        ({"limits": {}}, "load_case.1.limits"),
        ({"scour": 50}, "load_case.1.scour"),
    ],
)
def test_what_cannot_be_checked_is_refused(keys, key):
    with pytest.raises(pf.InputError) as error:
        with_load_cases(case({"H": 1}), {"name": "a", "stage": [{"H": 1}]} | keys)
    assert error.value.key.startswith(key)


def test_the_report_says_each_thing_once_and_leaves_out_what_does_not_act(tmp_path):
    layers = [{"bottom": bottom, "unit_weight": 19, "lateral": {"model": "linear", "k": K}} for bottom in (3, 40, 77)]
    given = {"project": '"}</style><script>', "author": "A. N.", "date": date(2026, 3, 2), "revision": 2}
    load_cases = [{"name": name, "stage": [{"H": H}]} for name, H in (("a", 10), ("b", 20), ("c", 30))]
    problem = with_load_cases(case({"H": 1}, layers=layers), *load_cases, report=given, notes=["A doubt."])
    pf.write_case(problem, tmp_path / "a.toml")
    assert pf.read_case(tmp_path / "a.toml") == problem
    found = pf.solve_load_cases(problem)
    html = report_html(Calculation(problem, found.results, found.warnings, "si", {"sketch": b""}))
    seen = words(html.partition("</style>")[2])
    assert "<script" not in html and html.count("</style>") == 1 and "Date2026-03-02|Revision2|" in seen
    assert seen.count("A doubt.") == seen.count("The soil") == 1 and seen.index("A doubt.") < seen.index("2. Inputs")
    assert not re.search(r"tilt|multiplier|surcharge|newton|\|77\|", seen)
    assert len(re.findall(r"^[\d.]+\|", seen.partition("Profiles at the last step")[2], re.MULTILINE)) < 25


@pytest.mark.parametrize(
    ("stage", "label", "last"),
    [
        ({"M": 80}, "M [kN m]", 80),
        ({"line_load": {"top": 0, "bottom": 2, "q": [10, 30]}}, "Line loads, in all [kN]", 40),
        ({"point_load": {"depth": 1, "H": 70}}, "Point loads, in all [kN]", 70),
        ({"soil_movement": {"depth": [0, 5], "y": [0.03, 0]}}, "Largest soil movement [mm]", 30),
    ],
)
def test_the_path_is_drawn_against_what_drives_it(stage, label, last):
    axes = pf.plots.load_path(pf.solve(case({"H": 1}, stage | {"steps": 4})), axes=Figure().subplots())
    assert axes.get_ylabel() == label and axes.lines[0].get_ydata() == approx(last * np.r_[0, 0:1.1:0.25])


def test_the_diagram_shows_the_demand_of_every_load_case():
    loads = {"one": (-1000, 100), "two": (-3000, 50)}
    load_cases = [{"name": name, "stage": [{"V": V}, {"H": H}]} for name, (V, H) in loads.items()]
    found = pf.solve_load_cases(
        with_load_cases(cantilever({"H": 1}, embedment=1, **BAR), *load_cases, resistance_factor=0.9)
    )
    lines = {line.get_label(): line.get_xydata() for line in sheets.demands_figure(found.results, "si").axes[1].lines}
    for name, (V, H) in loads.items():
        assert lines[name][0] == approx([H, V], rel=0.05)
    assert lines["with a factor of 0.9"][:, 0].max() == approx(0.9 * 600, rel=3e-3)


def test_the_shortest_pile_meets_each_load_cases_own_limit():
    """A rigid pile on linear springs moves by 4 H / (k L)."""
    load_cases = [
        {"name": name, "stage": [{"H": H}], "limits": {"deflection": y}}
        for name, H, y in (("a", 10, 1e-3), ("b", 30, 6e-3))
    ]
    study = pf.length_study(with_load_cases(case({"H": 1}, embedment=6, EI=1e9), *load_cases), points=3)
    assert (study.shortest.embedment, study.shortest.governing) == (approx(4, rel=1e-3), "a")


def test_forces_that_are_not_kept_are_said_to_be_unchecked():
    stages = {"H": 300}, {"H": -300, "M": 1500}, {"H": 0, "M": 0}, {"H": 10}, {"H": 20}
    checked = case(*stages).replace(limits={"moment": 1000})
    whole, thinned = (pf.solve(checked.replace(analysis={"keep": keep})) for keep in ("stages", [1]))
    assert whole.utilisation == approx(1.5) and not whole.warnings
    assert any("their forces are not checked" in text for text in thinned.warnings)
    assert not pf.solve(thinned.case.replace(limits={"deflection": 1})).warnings


@pytest.mark.parametrize("V", [6000, 9000])
def test_a_section_is_checked_in_an_early_stage_however_many_follow(V):
    stages = [{"V": V}, {"V": 0}, *({"H": H} for H in range(1, 15))]
    pile = {"embedment": 2, **BAR}
    layers = [{"bottom": 2, "lateral": {"model": "linear", "k": 1e6}}]
    result = pf.solve(pf.Case(pile=pile, layers=layers, stages=stages, resistance_factor=0.7))
    assert result.utilisation == approx(V / (0.7 * 12_000))


TUBE = {"embedment": 20, "diameter": 0.6, "wall": 0.012, "E": 210e6, "yield_stress": 355e3}
DAMPED = [{"bottom": 20, "lateral": {"model": "linear", "k": 3e4}, "dashpot": 600}]
PULSES = {"time": [0, 0.1, 0.2, 0.4, 0.5, 0.6]}


def in_time(pile, **stage):
    keys = {"layers": DAMPED, "resistance_factor": 0.6, "analysis": {"elements": 40}}
    return pf.solve(pf.Case(pile=pile, stages=[stage | {"duration": 0.8, "time_step": 0.0025}], **keys))


def test_in_time_an_axial_force_that_peaks_apart_from_the_moment_is_checked():
    history = PULSES | {"time": [0, 0.1, 0.2, 0.4, 0.5025, 0.6], "H": [0, 200, 0, 0, 0, 0], "V": [0, 0, 0, 0, 6000, 0]}
    result = in_time(TUBE | {"head_mass": 20}, history=history)
    assert result.utilisation == approx(6000 / (0.6 * 355e3 * np.pi * 0.588 * 0.012), rel=1e-4)


def test_in_time_a_weak_length_is_checked_at_its_own_worst_instant():
    """A blow bends the thick wall most, and later the ground bends the thin one. Mp = fy (D³ - d³) / 6."""
    moved = [[0, 0, 0, 0], [0, 0, 0, 0], [0.03, 0.03, 0, 0], [0, 0, 0, 0]]
    result = in_time(
        TUBE | {"head_mass": 20, "wall": 0.008, "sections": [{"bottom": 10, "wall": 0.03}]},
        history={"time": [0, 0.1, 0.2], "H": [0, 700, 0]},
        free_field={"time": [0, 0.4, 0.6, 0.8], "depth": [0, 14, 14.5, 20], "displacement": moved},
    )
    envelope = result.time_history.envelope()
    below = np.abs(envelope.moment[:, envelope.depth > 10]).max()
    assert result.extremes.moment_depth < 10
    assert result.utilisation == approx(below / (0.6 * 355e3 * (0.6**3 - 0.584**3) / 6), rel=1e-2)


def test_in_time_a_smaller_moment_about_the_weak_axis_is_checked():
    section = {"shape": "H", "diameter": 0.37, "height": 0.36, "flange": 0.018, "web": 0.018}
    history = PULSES | {"H": [0, 500, 0, 0, 0, 0], "Hy": [0, 0, 0, 0, 450, 0]}
    result = in_time(section | {"embedment": 15, "E": 210e6, "yield_stress": 355e3, "head_mass": 2}, history=history)
    envelope = result.time_history.envelope()
    weak, plastic_moment = np.abs(envelope.moment_x).max(), 355e3 * (0.018 * 0.37**2 / 2 + 0.324 * 0.018**2 / 4)
    assert np.abs(envelope.moment).max() > weak
    assert result.utilisation == approx(weak / (0.6 * plastic_moment), rel=1e-2)


def on_springs(**keys):
    layer = {"bottom": 25, "lateral": {"model": "linear", "k": 3e4}, "axial": {"model": "linear", "k": 2e4}}
    pile = {"embedment": 20, "free_length": 1, "diameter": 0.6, "wall": 0.012, "E": 210e6}
    return pf.Group(pile=pile, layers=[layer], axial={"model": "springs"}, analysis={"elements": 20}, **keys)


def test_a_limit_at_the_ground_holds_for_the_pile_that_moved_most_in_any_stage():
    """The model is linear, so the first stage by itself is the reference."""
    positions = [{"x": 0, "y": y, "p_multiplier": 1} for y in (-4, 0, 4)]
    group = on_springs(positions=positions, stages=[{"H": 200, "T": 700}], limits={"at": "ground", "deflection": 0.004})
    first, both = pf.solve(group), pf.solve(group.replace(stages=[*group.stages, {"H": 20, "T": -70}]))
    [check] = both.checks
    assert (check.value, check.row) == (approx(first.pile(1).ground.deflection), 1)


def test_a_limit_on_rotation_at_the_ground_holds_for_the_row_that_turns_most():
    rows = [{"x": -1.5, "p_multiplier": 1}, {"x": 1.5, "head": "pinned", "p_multiplier": 1}]
    result = pf.solve(on_springs(rows=rows, stages=[{"H": 200}], limits={"at": "ground", "rotation": 0.06}))
    [check] = result.checks
    assert abs(result.pile(1).ground.deflection) > abs(result.pile(2).ground.deflection)
    assert (check.value, check.row) == (approx(abs(result.pile(2).profile_at(0).rotation[0])), 2)
    assert "the rotation in row 2 at the ground" in page(result)


def test_a_load_case_cannot_move_the_place_of_a_limit_that_it_inherits():
    start, own = case({"H": 1}), {"name": "B", "stages": [{"H": 120}]}
    with pytest.raises(pf.InputError, match=r"load_case\.1\.limits\.at: The case limits the deflection at the head"):
        with_load_cases(start, own | {"limits": {"rotation": 0.5, "at": "ground"}}, limits={"deflection": 0.025})
    both = with_load_cases(start, own | {"limits": {"deflection": 0.5, "at": "ground"}}, limits={"deflection": 0.025})
    assert both.by_load_case()["B"].limits.at == "ground"


@pytest.mark.parametrize(("limits", "warns"), [(None, True), ({"moment": 2000}, False)])
def test_an_elastic_length_beside_ones_that_are_checked_is_named_as_unchecked(limits, warns):
    pile = TUBE | {"sections": [{"bottom": 6, "EI": 2e5}]}
    result = pf.solve(pf.Case(pile=pile, layers=DAMPED, stages=[{"H": 200}], resistance_factor=0.6, limits=limits))
    assert any("their strength is not checked" in text for text in result.warnings) == warns


@pytest.mark.parametrize(("count", "angle", "capacity"), [(4, 0, 167.9), (4, 45, 148.1), (6, 90, 213.7)])
def test_few_bars_in_a_circle_are_checked_as_they_lie_to_the_moment(count, angle, capacity):
    """The capacities are from a separate stress block, summed over a grid of 600 by 600 cells."""
    bars = {"count": count, "diameter": 0.025, "cover": 0.05, "yield_stress": 5e5}
    push = {"H": 40 * np.cos(np.radians(angle)), "Hy": 40 * np.sin(np.radians(angle))}
    pile = case(push, embedment=10, diameter=0.45, E=30e6, concrete={"strength": 35e3}, bars=bars)
    assert pf.solve(pile).checks[0].limit == approx(capacity, rel=7e-3)


@pytest.mark.parametrize("E", [None, 2e8])
def test_a_section_of_another_material_must_give_its_modulus(E):
    casing = {"bottom": 3, "yield_stress": 3e5, "wall": 0.02, "E": E}
    warnings = pf.solve(case({"H": 10}, embedment=10, section=[casing], **SHAFT)).warnings
    assert any("another material" in text for text in warnings) == (E is None)


def test_the_report_names_a_load_case_that_peaks_before_its_last_step():
    steady = [{"name": f"L{H}", "stages": [{"H": H}]} for H in range(50, 110, 10)]
    storm = {"name": "Storm", "stages": [{"H": 400}, {"H": 20}]}
    text = page(pf.solve_load_cases(with_load_cases(cantilever({"H": 1}), *steady, storm)))
    assert "passes through a moment of 4,000 kN m" in text and "Storm, at the last step" in text


def test_the_workbook_has_the_checks_and_the_residual_deflection(tmp_path):
    soil = [{"bottom": 10, "lateral": {"model": "linear", "k": 0}, "hysteresis": "masing"}]
    result = pf.solve(cantilever({"H": 30}, {"H": 0}, layers=soil).replace(limits={"moment": 100}))
    write_workbook(result, tmp_path / "results.xlsx", Units())
    found = {key: value for key, _, value in openpyxl.load_workbook(tmp_path / "results.xlsx")["summary"].values}
    assert (found["utilisation"], found["checks.1.moment"], found["residual_deflection"]) == approx(
        (3, 300, 0), abs=1e-3
    )
    assert found["checks.1.outcome"] == "EXCEEDED"


@pytest.mark.parametrize("stepped", [False, True])
def test_a_limit_is_checked_within_a_stage_whose_loads_oppose_each_other(stepped):
    """The crust's 100 kN is all on a rigid pile at a tenth of the stage, when H is -10 kN. At the end they cancel."""
    crust = {"bottom": 1, "lateral": {"model": "elastic-plastic", "k": 1e4, "pu": 100}}
    stage = {"H": -100, "soil_movement": {"depth": [0, 1], "y": [0.19, 0.19]}}
    case = pf.Case(
        pile={"embedment": 2, "diameter": 1, "EI": 1e9, "head": "fixed"},
        layers=[crust, {"bottom": 2, "lateral": {"model": "linear", "k": 1e4}}],
        load_cases=[{"name": name, "stage": [stage]} for name in "abcdefg"],
        limits={"deflection": 0.005},
    )
    found = pf.solve_load_cases(in_steps(case) if stepped else case)
    assert found.utilisation == approx(90 / 1e4 / 0.005, rel=1e-3)


def test_opposed_loads_along_the_pile_are_checked_as_they_are_on_the_head():
    layer = {"bottom": 20, "effective_unit_weight": 9, "lateral": {"model": "api-sand", "phi": 33, "k": 16_000}}
    keys = {"pile": TUBE | {"free_length": 2}, "layers": [layer], "limits": {"deflection": 0.004}}
    loads = {"H": 150, "M": -700}
    on_head, along = (pf.solve(pf.Case(**keys, stages=[s])) for s in (loads, {"point_load": loads | {"depth": -2}}))
    assert along.path.deflection == approx(on_head.path.deflection, abs=1e-5) and len(along.path.H) == 21


def test_a_length_study_says_if_the_section_that_it_does_not_check_fails():
    bars = {"count": 12, "diameter": 0.025, "cover": 0.075, "yield_stress": 5e5}
    pile = {"embedment": 10, "diameter": 1, "E": 28e6, "concrete": {"strength": 3e4}, "bars": bars}
    layer = {"bottom": 30, "effective_unit_weight": 10, "lateral": {"model": "api-sand", "phi": 33, "k": 16_000}}
    for H, fails in (820, True), (500, False):
        case = pf.Case(pile=pile, layers=[layer], stages=[{"V": 9000}, {"H": H}], analysis={"elements": 20})
        study = pf.length_study(case, deflection=0.2, shortest=10, longest=12, points=2)
        assert (pf.solve(case).utilisation > 1) == fails == any("fails its check" in text for text in study.warnings)
