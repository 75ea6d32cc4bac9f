"""Piles under a rigid cap."""

import json
import tomllib
from pathlib import Path

import meshio
import numpy as np
import pytest
from typer.testing import CliRunner

import pilefe as pf
from pilefe.cli import app
from pilefe.cli.text import outcome_of
from pilefe.fem.linalg.bordered import Bordered
from pilefe.materials import APISand, APISandAxial, ElasticPlastic, Hyperbolic, Linear

EXAMPLE = Path(__file__).parents[2] / "examples" / "battered_group.toml"
SAND = pf.Layer(
    bottom=12,
    effective_unit_weight=10,
    lateral=APISand(phi=34, k=18_000),
    axial=APISandAxial(beta=0.37, f_lim=81, Nq=20, q_lim=5000),
)
EVEN = pf.Layer(bottom=12, lateral=Hyperbolic(k=2e4, pu=200), axial=Hyperbolic(k=3e4, pu=90))
TUBE = pf.Pile(embedment=12, free_length=1, diameter=0.6, wall=0.012, E=210e6, unit_weight=78.5)
SPRINGS = pf.Axial(model="springs")
PAIR = [pf.Row(x=-0.9), pf.Row(x=0.9)]


def group(rows, *stages, **keys):
    return pf.Group(**{"pile": TUBE, "layers": [SAND], "axial": SPRINGS, "rows": rows, "stages": stages} | keys)


def pilefe(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize(
    ("pile", "layer", "stages"),
    [
        (TUBE, EVEN, [{"V": 500}, {"H": 200, "M": 100}]),
        (TUBE.replace(tip="pinned"), EVEN, [{"V": 300}, {"deflection": 0.05, "control": "arc-length"}]),
        (TUBE, EVEN.replace(hysteresis="masing"), [{"V": 300}, {"H": 200, "steps": 4}, {"H": 0, "steps": 4}]),
        (TUBE.replace(yield_stress=250e3), EVEN, [{"V": 500}, {"deflection": 0.1}]),
    ],
    ids=["loads", "arc-length", "unloading", "yielding"],
)
def test_a_group_of_one_is_the_single_pile(pile, layer, stages):
    """In even soil, with no free length, the multiplier does not change the mesh."""
    keys = {"pile": pile.replace(free_length=0), "axial": SPRINGS, "stages": stages, "analysis": {"elements": 16}}
    alone = pf.solve(pf.Case(**keys, layers=[layer.replace(p_multiplier=0.7)]))
    capped = pf.solve(pf.Group(**keys, layers=[layer], rows=[pf.Row(x=0, p_multiplier=0.7)]))
    assert vars(capped.head) == pytest.approx(vars(alone.head), rel=1e-5)
    assert vars(capped.ground) == pytest.approx(vars(alone.ground), rel=1e-5)
    depth = [0, 0.3, 2.1, 7.7]
    for name, values in vars(capped.profile(1, depth=depth)).items():
        expected = getattr(alone.profile_at(depth), name)
        assert values == pytest.approx(expected, abs=1e-4 * np.abs(expected).max()), name


def test_an_elastic_battered_group_follows_the_stiffness_method():
    """Long piles: Hetényi's head stiffness across each, and √(k EA) tanh λL along it, turned and summed by hand."""
    EI, EA, k, t, depth = 2e5, 4e6, 3e4, 2e4, 30
    rows = [
        pf.Row(x=-2, piles=3, spacing=2, batter=-20, p_multiplier=0.5),
        pf.Row(x=0.4, head="pinned", batter=5, p_multiplier=1),
        pf.Row(x=2.5, piles=2, spacing=2, batter=14, p_multiplier=0.8),
    ]
    loads, stiffness, to_heads = np.array([0.03, 0.08, -0.05]), np.zeros((3, 3)), []  # too small for P-Δ
    for row in rows:
        cos, sin = np.cos(np.radians(row.batter)), np.sin(np.radians(row.batter))
        beta, along = (row.p_multiplier * k / 4 / EI) ** 0.25, np.sqrt(t * EA) * np.tanh(np.sqrt(t / EA) * depth / cos)
        across, coupled, turning = (4 * beta**3, -2 * beta**2, 2 * beta) if row.head == "fixed" else (2 * beta**3, 0, 0)
        own = np.array([[EI * across, 0, EI * coupled], [0, along, 0], [EI * coupled, 0, EI * turning]])
        turn = np.array([[cos, -sin, -sin * row.x], [sin, cos, cos * row.x], [0, 0, 1]])
        stiffness += row.piles * turn.T @ own @ turn
        to_heads.append(own @ turn)
    result = pf.solve(
        group(
            rows,
            dict(zip("HVM", loads, strict=True)),
            pile=pf.Pile(embedment=depth, diameter=0.6, EI=EI, EA=EA),
            layers=[pf.Layer(bottom=depth, lateral=Linear(k=k), axial=Linear(k=t))],
        )
    )
    moved, cap = np.linalg.solve(stiffness, loads), result.head
    assert [cap.deflection, cap.settlement, cap.rotation] == pytest.approx(moved, rel=1e-3)
    assert result.head_stiffness() == pytest.approx(stiffness, rel=1e-3)
    for share, to_head in zip(result.shares(), to_heads, strict=True):
        assert [share.shear, share.axial_force, share.M] == pytest.approx(to_head @ moved, rel=1e-3)


def test_a_battered_pile_meets_the_layers_and_its_weight_at_their_true_depths():
    """By statics: plastic friction on the slant length in each layer, less the weight, is all that it can carry."""
    layers = [
        pf.Layer(bottom=bottom, lateral=Linear(k=1e6), axial=ElasticPlastic(k=1e5, pu=pu))
        for bottom, pu in ((4, [0, 20]), (20, 50))
    ]
    pile, cos = pf.Pile(embedment=10, diameter=0.3, EI=1e4, EA=1e6, weight=3), np.cos(np.radians(30))
    rows = [pf.Row(x=x, batter=30 * x, p_multiplier=1) for x in (-1, 1)]
    result = pf.solve(group(rows, {"V": 1800}, pile=pile, layers=layers))
    friction, weight = (10 * 4 + 50 * 6) / cos, 3 * 10 / cos
    assert result.shares()[0].axial_force == pytest.approx(friction - weight * cos, rel=1e-4)
    assert result.balance.force < 1e-6


def test_the_mirror_image_moves_the_other_way_and_leads_with_its_other_end():
    def solved(way):
        rows = [pf.Row(x=-2 * way), pf.Row(x=-0.2 * way, head="pinned"), pf.Row(x=2.8 * way, batter=10 * way)]
        return pf.solve(group(rows, {"V": 900}, {"H": 600 * way, "M": 200 * way}, pile=TUBE.replace(free_length=0)))

    right, left = solved(1), solved(-1)
    assert (left.head.deflection, left.head.rotation) == pytest.approx((-right.head.deflection, -right.head.rotation))
    assert [share.V for share in left.shares()] == pytest.approx([share.V for share in right.shares()])
    # AASHTO's table: the first two rows are 5 widths apart, and the last is 3 behind.
    assert [share.p_multiplier for share in left.shares()] == pytest.approx([0.3, 0.85, 1.0])


def test_the_rows_change_places_when_the_load_reverses():
    result = pf.solve(group(PAIR, {"H": 300}, {"H": -300}))
    out = int(result.path.H.argmax())
    assert [share.p_multiplier for share in result.shares(step=out)] == pytest.approx([0.4, 0.8])
    assert [share.p_multiplier for share in result.shares()] == pytest.approx([0.8, 0.4])
    assert result.head.deflection == pytest.approx(-result.path.deflection[out], rel=1e-5)
    assert any("retraces" in text for text in result.warnings)


def test_a_group_with_no_vertical_load_at_all_reverses_its_push():
    """Its rows change places while every force is round-off. The soil has no memory, so one push is the reference."""
    rows, pile = [pf.Row(x=x, piles=2, spacing=1.8) for x in (-1.8, 0, 1.8)], TUBE.replace(unit_weight=0)
    back, once = (pf.solve(group(rows, *stages, pile=pile)) for stages in ([{"H": 600}, {"H": -600}], [{"H": -600}]))
    assert back.head.deflection == pytest.approx(once.head.deflection, rel=1e-3)


@pytest.mark.parametrize("y", [0.02, 0.1])
def test_the_rows_change_places_within_a_gap_under_an_axial_load(y):
    """No load could hold the cap there. The multipliers hardly differ, so each pile is as one that stands alone."""
    keys = {"pile": TUBE.replace(embedment=6, unit_weight=0), "layers": [EVEN.replace(hysteresis="masing", gap=True)]}
    keys |= {"axial": SPRINGS, "analysis": {"elements": 12}}
    rows = [pf.Row(x=x, head="pinned", p_multiplier=1, reversed_p_multiplier=0.9999) for x in (-2, 2)]
    cycles = pf.cycles(2, deflection=(y, -y), steps=16)
    both, one = (
        pf.solve(group(rows, {"V": 600}, *cycles, **keys)),
        pf.solve(pf.Case(stages=[{"V": 300}, *cycles], **keys)),
    )
    assert pytest.approx(2, rel=1e-3) == both.head.H / one.head.H
    last = both.path.deflection[both.path.stage == both.path.stage[-1]]
    assert (np.diff(last) > 0).all()


def test_a_moment_fails_the_group_when_both_rows_slide():
    """By statics: pinned piles carry M as a couple of their whole friction."""
    layer = pf.Layer(bottom=12, lateral=Linear(k=2e4), axial=ElasticPlastic(k=1e5, pu=40))
    rows, pile = [row.replace(head="pinned") for row in PAIR], TUBE.replace(unit_weight=0)
    with pytest.raises(pf.NotReached, match="the group carries at most M = 86") as caught:
        pf.solve(group(rows, {"M": 2000}, pile=pile, layers=[layer]))
    assert caught.value.result.status == "limit"
    assert abs(caught.value.result.head.M / (1.8 * 40 * 12) - 1) < 1e-3


def test_a_group_that_has_been_unloaded_still_says_which_rows_yielded():
    pile = pf.Pile(embedment=6, diameter=0.4, wall=0.01, E=210e6, yield_stress=250e3, tip="pinned", EA=1e9)
    layer = pf.Layer(bottom=12, lateral=ElasticPlastic(k=1e5, pu=300))
    keys = {"pile": pile, "layers": [layer], "analysis": {"elements": 30}}
    loaded = pf.solve(group([pf.Row(x=x, p_multiplier=1) for x in (-50, 50)], {"H": 950}, **keys))
    worst, unloaded = loaded.shares()[0].yielded, pf.solve(loaded, pf.Stage(H=0))
    assert unloaded.shares()[0].yielded < 1 < worst
    text = " ".join(outcome_of(unloaded).text().split())
    assert f"Rows 1 and 2 have yielded. The largest strain at any step is {worst:.3g} times" in text


def test_piles_that_yield_reach_the_plastic_capacity():
    """Broms: with hinges at the head and below it, a pile in plastic soil carries 2 √(pu Mp)."""
    pile = pf.Pile(embedment=6, diameter=0.4, wall=0.01, E=210e6, yield_stress=250e3, tip="pinned", EA=1e9)
    layer = pf.Layer(bottom=12, lateral=ElasticPlastic(k=1e6, pu=300))
    rows = [pf.Row(x=x, p_multiplier=1) for x in (-50, 50)]  # so far apart that the axial forces are slight
    result = pf.solve(group(rows, {"deflection": 0.1}, pile=pile, layers=[layer], analysis={"tolerance": 0.01}))
    plastic = 250e3 * (0.4**3 - 0.38**3) / 6
    assert abs(result.head.H / (4 * np.sqrt(300 * plastic)) - 1) < 0.01
    assert "Rows 1 and 2 have yielded" in outcome_of(result).text()


def test_many_rows_are_a_band_with_a_border():
    """Against dense algebra on the same matrix."""
    rows = [pf.Row(x=2 * n, head="pinned" if n % 2 else "fixed") for n in range(16)]
    step = pf.solve(group(rows, {"V": 900, "H": 900}, analysis={"elements": 3})).steps[-1]
    storage, matrix, yes = step.assembler.storage, step.matrix(), np.array([True])
    assert isinstance(storage, Bordered) and storage.border == 3
    sides = np.random.default_rng(0).normal(size=(2, 1, storage.size))
    dense = step.tangent().toarray()
    assert pytest.approx(np.linalg.solve(dense, sides[:, 0].T)) == storage.solve(matrix, sides)[:, 0].T
    spare = 1 / np.linalg.inv(dense)[-3, -3]  # the cap's own stiffness
    for share, stable in ((0.9, True), (1.1, False)):
        weakened = matrix.copy()
        weakened[0, storage.diagonal[-3]] -= share * spare
        assert storage.stable(weakened, False, yes)[0] == stable


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"rows": [{"x": 0}, {"x": 0.5}]}, "row.2.x", "overlap those of row 1"),
        ({"rows": [{"x": -1, "batter": 10}, {"x": 1}]}, "row.2.batter", "overlap those of row 1"),
        ({"rows": [{"x": 0, "piles": 2, "spacing": 0.5}]}, "row.1.spacing", "overlap"),
        ({"rows": [{"x": 0}, {"x": 1.5}]}, "row.1.p_multiplier", "starts at 3"),
        ({"rows": [{"x": 0, "head": "pinned"}]}, "row.1.head", "turning"),
        ({"rows": []}, "row", "Give from 1"),
        ({"axial": {}, "layers": [SAND.replace(axial=None)]}, "axial.model", "no axial support"),
        ({"layers": [SAND.replace(axial=None)]}, "axial.model", "Nothing holds the pile up"),
        ({"layers": [SAND.replace(axial=Linear(k=0))]}, "axial.model", "no axial support"),
        ({"pile": TUBE.replace(head="fixed")}, "pile.head", "each row"),
        ({"pile": TUBE.replace(tilt=2)}, "pile.tilt", "`batter` instead"),
        ({"pile": TUBE.replace(beam="corotational")}, "pile.beam", "small rotations"),
        ({"ground": {"slope": {"angle": 50, "crest_distance": 2}}}, "ground.slope.angle", "steeper than phi"),
        ({"ground": {"slope": {"angle": 0, "crest_distance": 0.5}}}, "ground.slope.crest_distance", "Row 2 stands"),
        ({"prop": [{"depth": -1}]}, "prop", "moves with the cap"),
        ({"stages": [{"rotation": 1}]}, "stage.1.rotation", "free to turn"),
        ({"rows": [{"x": 0}, {"x": 3, "pile": {"wall": 0.5}}]}, "row.2.pile.wall", "thicker"),
        ({"rows": [{"x": 0}, {"x": 3, "pile": {"embedment": 13}}]}, "layer.1.bottom", r"\(Row 2"),
        ({"rows": [{"x": 0}, {"x": 1.8, "pile": {"diameter": 3.1}}]}, "row.2.x", "overlap"),
    ],
)
def test_what_a_group_cannot_be_is_refused_by_name(keys, key, words):
    with pytest.raises(pf.InputError, match=words) as caught:
        pf.solve(group(keys.pop("rows", PAIR), {"H": 10}, **keys))
    assert caught.value.key == key


def test_the_command_writes_the_whole_group(tmp_path):
    text = EXAMPLE.read_text().replace("Battered", "<b>Battered").replace("steps = 10", "[analysis]\ntolerance = 0.1")
    (tmp_path / "case.toml").write_text(text)
    done = pilefe("run", tmp_path / "case.toml", "--out", tmp_path, "--units", "us")
    assert done.exit_code == 0 and "H = 674.4 kip" in done.stdout
    report, line = (tmp_path / "report.html").read_text("utf-8"), json.loads((tmp_path / "summary.json").read_text())
    assert "&lt;b&gt;Battered" in report and "<b>Battered" not in report
    rows = tomllib.loads(text)["row"]
    assert sum(row["piles"] * share["H"] for row, share in zip(rows, line["rows"], strict=True)) == pytest.approx(3000)
    lines, cap = meshio.read(max(tmp_path.glob("frames/group-line-*"))), line["head"]
    heads = np.isclose(lines.points[:, 2], 1.5)
    rigid = [[cap["deflection"], 0, -cap["settlement"] - cap["rotation"] * x] for x in lines.points[heads, 0]]
    assert heads.sum() == 12 and lines.point_data["displacement"][heads] == pytest.approx(np.array(rigid))


def test_the_summary_tells_of_a_larger_moment_on_the_way():
    result = pf.solve(group(PAIR, {"H": 200}, {"H": 50}, layers=[EVEN], analysis={"elements": 12}))
    most = max(abs(share.max_moment.value) for share in result.shares(step=int(result.path.H.argmax())))
    assert f"Larger earlier     -{most:.4g} kN m" in outcome_of(result).text()


@pytest.mark.parametrize(("V", "warns"), [(-900, False), (-1010, True)])
def test_battered_piles_that_are_pulled_past_their_friction_say_so(V, warns):
    """Their friction holds 2 × 40 × 12 = 960 kN, and the soil across them takes the rest."""
    layer = pf.Layer(bottom=12, lateral=Linear(k=1e3), axial=ElasticPlastic(k=3e4, pu=40))
    rows = [pf.Row(x=way, batter=10 * way, p_multiplier=1) for way in (-1, 1)]
    result = pf.solve(group(rows, {"V": V}, pile=TUBE.replace(unit_weight=0), layers=[layer]))
    assert any("In rows 1 and 2, the whole shaft slides" in text for text in result.warnings) == warns


def test_the_summary_gives_an_earlier_tension():
    """Two pinned rows 1.8 m apart carry M by their axial forces alone."""
    rows = [row.replace(head="pinned", p_multiplier=1) for row in PAIR]
    loaded = pf.solve(group(rows, {"M": 900}, pile=TUBE.replace(unit_weight=0), layers=[EVEN]))
    assert "Axial, earlier" not in outcome_of(loaded).text()
    assert "tension 500 kN at the head of row 1" in outcome_of(pf.solve(loaded, pf.Stage(M=0))).text()


def test_soil_that_settles_past_piles_on_rock_is_no_axial_failure():
    settles = {"soil_movement": {"depth": [0, 11.9, 12], "settlement": [0.3, 0.1, 0]}}
    layers = [EVEN.replace(bottom=11.9), EVEN.replace(axial=None)]
    result = pf.solve(group(PAIR, {"V": 400}, settles, pile=TUBE.replace(tip="pinned"), layers=layers))
    assert not any("slides" in text for text in result.warnings)


def test_battered_piles_that_the_soil_only_slides_are_not_said_to_be_out_of_balance():
    """The soil that moves has friction alone, so the pinned piles slide along their axes and carry no moment."""
    layers = [EVEN.replace(bottom=2, p_multiplier=0), EVEN]
    rows = [pf.Row(x=way, batter=10 * way, p_multiplier=1, head="pinned") for way in (-1, 1)]
    moves = {"soil_movement": {"depth": [0, 1.9], "y": [0.02, 0]}}
    result = pf.solve(group(rows, moves, pile=TUBE.replace(unit_weight=0, free_length=0), layers=layers))
    assert abs(result.max_moment.value) < 1e-3 and not any("out of balance" in text for text in result.warnings)
