"""A user's soil law with memory, and a user's rule of hysteresis.

An elastic-plastic law with a slip for its state is Masing's rule on the built-in elastic-plastic curve, which
test_cycles.py holds against closed forms.
"""

from typing import NamedTuple

import numpy as np
import pytest
from common import case, rigid, straight
from matplotlib.figure import Figure
from pytest import approx

import pilefe as pf
from pilefe import fem
from pilefe import materials as m
from pilefe.elements import LateralSpring
from pilefe.io.springs import sample_springs
from pilefe.testing import CheckFailed, check_material


class Slider(m.Curve):
    k: float = m.parameter("kPa", above=0)
    pu: float = m.parameter("kN/m", at_least=0)
    backward: float = m.parameter("", "the share of pu that it has the other way", 1.0)
    gives_slope: bool = True

    def material(self, site):
        def law(y, state):
            trial = self.k * (y - (0 if state is None else state["slip"]))
            p = np.clip(trial, -self.backward * self.pu, self.pu)
            return p, self.k * (p == trial) if self.gives_slope else None, {"slip": y - p / self.k, "_y": y.copy()}

        return law


class Slide(NamedTuple):
    slip: np.ndarray
    total: np.ndarray


class Lagging(m.Curve):
    """Its strength follows the slip of the steps before."""

    def material(self, site):
        def law(y, state):
            state = state or Slide(np.zeros(y.shape), np.zeros(y.shape))
            strength = (50 + 30 * site.depth) / (1 + 5 * state.total)
            p = np.clip(2e4 * (y - state.slip), -strength, strength)
            moved = y - p / 2e4 - state.slip
            slope = 200 + 2e4 * (np.abs(p) < strength)
            return p + 200 * y, slope, Slide(state.slip + moved, state.total + np.abs(moved))

        return law


class ToOrigin(m.Hysteresis):
    """It unloads on a line to the origin, and loses a share of the secant's force on the way."""

    loss: float = m.parameter("", "", 0.0)

    def material(self, spring):
        def law(y, state):
            furthest = np.maximum(np.abs(y), 1e-12 if state is None else state["furthest"])
            p = spring(furthest)[0] * y / furthest
            return p * (1 - self.loss * (1 - np.abs(y) / furthest)), None, {"furthest": furthest}

        return law


CYCLE = [{"H": 400}, {"H": -300}, {"H": 0}]
MOVING = [{"soil_movement": {"depth": [0, 4], "y": [0.06, 0]}}, {"soil_movement": {"depth": [0, 4], "y": [-0.02, 0]}}]


def twins(*stages, gives_slope=True, **keys):
    """A case on the built-in curve with Masing's rule, and the same on the user's law."""
    numbers = {"k": 2e4, "pu": [40, 400]}
    layers = [{"lateral": m.ElasticPlastic(**numbers), "hysteresis": "masing"}]
    layers += [{"lateral": Slider(**numbers, gives_slope=gives_slope)}]
    return [case(*stages, embedment=10, layers=[layer | keys | {"bottom": 10}]) for layer in layers]


@pytest.mark.parametrize(
    ("stages", "keys"),
    [
        (CYCLE, {}),
        (CYCLE, {"gives_slope": False, "p_multiplier": 0.8, "y_multiplier": 1.5}),
        (MOVING, {}),
        ([{"deflection": 0.1}, {"H": -200, "control": "arc-length"}], {}),
    ],
    ids=["loads", "multipliers", "moving soil", "other controls"],
)
def test_a_law_gives_the_built_in_answer(stages, keys):
    built_in, own = map(pf.solve, twins(*stages, **keys))
    assert own.head.deflection == approx(built_in.head.deflection, rel=2e-3)
    assert own.max_moment.value == approx(built_in.max_moment.value, rel=2e-3)
    assert own.profile.mobilised.max() <= 1 and own.warnings == []
    depth = np.linspace(0, 10, 23)
    assert own.profile_at(depth).soil_reaction == approx(built_in.profile_at(depth).soil_reaction, abs=1)


def test_in_a_group_and_a_sweep():
    rows = [{"x": 0, "piles": 2, "spacing": 3}, {"x": 3, "piles": 2, "spacing": 3}]
    keys = {"pile": {"embedment": 10, "diameter": 1, "E": 3e7}, "rows": rows}
    keys["axial"] = {"model": "springs", "tip": m.Linear(k=1e6)}
    cycled = twins({"V": 9000}, {"H": 2000}, {"H": -1000})
    groups = [pf.solve(pf.Group(layers=each.layers, stages=each.stages, **keys)) for each in cycled]
    assert groups[1].head.deflection == approx(groups[0].head.deflection, rel=2e-3)
    y, p = pf.plots.p_y_history(groups[1], depths=0.5, row=2, axes=Figure().subplots()).lines[0].get_data()
    last = groups[1].profile(2, depth=0.5)
    assert (y[-1], p[-1]) == approx((1e3 * last.deflection[0], last.soil_reaction[0]), rel=1e-3)
    sweeps = [pf.sweep(each, {"layer.1.lateral.k": [1e4, 2e4, 4e4]}) for each in twins(*CYCLE[:2])]
    assert list(sweeps[1]["head.deflection"]) == approx(list(sweeps[0]["head.deflection"]), rel=2e-3)


def sliding(lateral, *stages, **keys):
    """A stiff pile, 3 m long, that cannot turn."""
    return rigid(*stages, EI=1e10, head="fixed", layers=[{"bottom": 3, "lateral": lateral} | keys])


def test_a_law_may_differ_between_the_directions_and_shows_its_state():
    result = pf.solve(sliding(Slider(k=1e4, pu=100, backward=0.4), {"deflection": 0.04}, {"deflection": -0.04}))
    assert (result.path.H.max(), result.head.H) == approx((300, -120))
    assert result.profile.soil_reaction == approx(-40) and result.profile.mobilised == approx(1)
    assert list(result.profile.fields) == ["slider.slip"]
    assert result.profile.fields["slider.slip"] == approx(-0.036, rel=1e-4)
    curves = sample_springs(result.case, 1.0)
    assert curves.p[0] == approx(np.clip(1e4 * curves.y, -40, 100)) and curves.y.min() < 0


def test_the_plot_of_p_against_y_follows_the_law_in_moving_soil():
    moved = [{"soil_movement": {"depth": [0, 3], "y": [y, y]}} for y in (-0.04, 0.04)]
    layers = [{"bottom": 3, "lateral": Slider(k=1e4, pu=100, backward=0.4)}]
    result = pf.solve(rigid(*moved, EI=1e12, tip="fixed", layers=layers))
    y, p = pf.plots.p_y_history(result, depths=1, axes=Figure().subplots()).lines[0].get_data()
    turn = y.argmax()
    assert (y[turn], y[-1]) == approx((40, -40), rel=1e-4) and len(y) > 40
    assert p[:turn] == approx(np.minimum(10 * y[:turn], 100), abs=1e-2)
    assert p[turn:] == approx(np.maximum(100 - 10 * (40 - y[turn:]), -40), abs=1e-2)


def test_a_history_with_steps_left_out_is_plotted_and_saved(tmp_path):
    cycled = sliding(Slider(k=1e4, pu=100), *pf.cycles(2, deflection=(0.04, -0.04), steps=20))
    result = pf.solve(cycled.replace(analysis={"keep": [1, 2]}))
    dots, line, _ = pf.plots.p_y_history(result, depths=1, axes=Figure().subplots()).lines
    assert len(dots.get_xdata()) == len(result.kept_steps) < len(result.path.H)
    assert np.isnan(line.get_xdata()).sum() == (np.diff(result.kept_steps) > 1).sum()
    result.save(tmp_path / "result.pilefe")
    opened = pf.read_result(tmp_path / "result.pilefe")
    assert all(opened._history.agrees(step) for step in result.kept_steps)


def test_a_law_as_a_moment_curve_and_as_a_t_z_curve():
    law = Slider(k=1e4, pu=100, backward=0.4)
    turned = pf.solve(sliding(m.Linear(k=1e-3), {"rotation": 2}, {"rotation": 0}, moment=law))
    assert turned.profile.shaft_moment == approx(-40) and "slider.moment.slip" in turned.profile.fields
    layers = [{"bottom": 3, "lateral": m.Linear(k=1e4), "axial": law}]
    pulled = rigid({"V": 290}, {"V": -200}, EA=1e10, layers=layers, axial={"model": "springs"})
    with pytest.raises(pf.NotReached) as stop:
        pf.solve(pulled)
    assert stop.value.result.status == "limit" and approx(-120, rel=1e-3) == stop.value.result.head.V


def test_an_explicit_law_leaves_no_moment_at_a_free_tip_and_can_be_saved(tmp_path):
    result = pf.solve(case({"H": 400}, embedment=15, free_length=1, lateral=Lagging()))
    assert abs(result.profile.moment[-1]) < 1e-6 * result.max_moment.value
    assert all("estimated error" in warning for warning in result.warnings)  # its steps matter
    result.save(tmp_path / "result.pilefe")
    opened = pf.read_result(tmp_path / "result.pilefe")
    assert opened.warnings == result.warnings
    assert opened.profile_at(1.234).moment == approx(result.profile_at(1.234).moment)
    assert opened.profile.fields["lagging.total"] == approx(result.profile.fields["lagging.total"], nan_ok=True)


def test_a_law_that_changes_its_state_in_place_still_remembers_only_the_steps():
    class Careless(m.Curve):
        def material(self, site):
            def law(y, state):
                state = state or {"slip": np.zeros(y.shape)}
                p = np.clip(1e4 * (y - state["slip"]), -100, 100)
                state["slip"] += y - p / 1e4 - state["slip"]
                return p, None, state

            return law

    assert pf.solve(sliding(Careless(), {"deflection": 0.04}, {"H": 0})).head.deflection == approx(0.03, rel=1e-4)


def test_faults_in_a_law_or_a_rule_are_named():
    class Circular(m.Curve):
        def material(self, site):
            return lambda y, state: (self.ultimate(site) * np.tanh(y), None, None)

    class TooMany(m.Hysteresis):
        def material(self, spring, site):
            return spring

    with pytest.raises(pf.InputError, match="'circular' asks for `ultimate` in its `material`"):
        sliding(Circular(), {"H": 1})
    with pytest.raises(pf.InputError, match="The rule 'too-many' raised TypeError"):
        pf.solve(sliding(m.Linear(k=1e4), {"H": 1}, hysteresis="too-many"))


def test_a_law_can_be_fitted():
    """Beyond its strength the stiff pile cannot stand, so the readings are elastic: y = H / 3 k."""
    found = pf.fit(
        sliding(Slider(k=3e4, pu=100), {"H": 1}), "layer.1.lateral.k", H=[30, 90, 180], deflection=[0.001, 0.003, 0.006]
    )
    assert found.case.layers[0].lateral.k == approx(1e4, rel=1e-4)


def test_a_law_may_build_on_a_built_in_curve():
    class SlidingSand(m.APISand):
        def material(self, site):
            return Slider.model_construct(k=1e6, pu=self.ultimate(site)).material(site)

    site = m.Site(2.0, 1.0, 20.0)
    assert m.Spring(SlidingSand(phi=35, k=2e4), site)(np.ones(1))[0] == approx(m.APISand(phi=35, k=2e4).ultimate(site))


def test_a_rule_wraps_any_backbone_and_its_keys_can_be_swept():
    stages = {"deflection": 0.04}, {"deflection": 0.02}
    hyperbola = sliding(m.Hyperbolic(k=1e4, pu=100), *stages, hysteresis="to-origin", p_multiplier=0.5)
    result = pf.solve(hyperbola)
    assert approx(3 * 0.5 * 80 / 2, rel=1e-4) == result.head.H and result.warnings == []
    assert result.profile.fields["to-origin.furthest"] == approx(0.04, rel=1e-4)
    swept = pf.sweep(hyperbola, {"layer.1.hysteresis.loss": [0, 0.2, 0.4]})
    assert list(swept["head.H"]) == approx([60, 54, 48], rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"lateral": Slider(k=1, pu=1), "hysteresis": "masing"}, "hysteresis: 'slider' has its own rule for unloading"),
        ({"hysteresis": "to-origin", "gap": True}, "gap: It is for Masing's rule"),
        ({"hysteresis": "massing"}, "hysteresis: 'massing' is not a known model. Did you mean 'masing'"),
        ({"hysteresis": {"model": "to-origin", "los": 1}}, "hysteresis.los: This key is not known"),
        ({"hysteresis": True}, "hysteresis: True cannot be used"),
    ],
)
def test_keys_that_cannot_be_used(keys, words):
    with pytest.raises(pf.InputError, match=words):
        pf.Layer(**{"bottom": 1, "lateral": m.Linear(k=1)} | keys)


def test_what_follows_no_path_refuses_by_name(tmp_path):
    law = case({"H": 10}, lateral=Slider(k=1e4, pu=100))
    rule = sliding(m.Linear(k=1e4), {"H": 10}, hysteresis="to-origin")
    for problem, words in ((law, r"layer.1.lateral: .*'slider'"), (rule, r"layer.1.hysteresis: .*'to-origin'")):
        for refuses in (pf.check, lambda each: pf.lumped_springs(each, 1)):
            with pytest.raises(pf.InputError, match=words):
                refuses(problem)
    with pytest.raises(pf.InputError, match="'slider' is not a tip curve"):
        pf.Axial(model="springs", tip=Slider(k=1, pu=1))


@pytest.mark.parametrize("model", [Slider(k=1e4, pu=90), Slider(k=9, pu=1, gives_slope=False), Lagging(), ToOrigin()])
def test_the_checker_passes_sound_laws(model):
    check_material(model)


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (lambda y, state: (y, None), "must return three things"),
        (lambda y, state: (y + 1, None, None), "not zero at rest"),
        (lambda y, state: (y, np.where(y < 0, 2, 1), None), "its tangent is 2"),
        (lambda y, state: (y, None, y.copy() if state is None else np.add(state, 1, out=state)), "old state in place"),
        (lambda y, state: (y, None, (y.copy(), *(state or ()))), "keep its parts"),
    ],
)
def test_the_checker_finds_faulty_laws(law, words):
    class Faulty(m.Curve):
        def material(self, site):
            return law

    with pytest.raises(CheckFailed, match=words):
        check_material(Faulty())


def test_a_site_value_that_is_missing_is_an_error():
    sand = m.APISand(phi=35, k=22_000)
    with pytest.raises(pf.InputError, match=r"site\.(depth|width|stress): .* missing"):
        m.Spring(sand)
    with pytest.raises(pf.InputError, match=r"site\.stress: .* missing"):
        m.Spring(sand, m.Site(2.0, 1.0))
    assert sand.ultimate(m.Site(2.0, 1.0, 0.0)) == 0


def test_a_curve_under_the_tip_sees_the_overburden():
    class Bearing(m.Curve):
        def backbone(self, site):
            return lambda w: 1e3 * site.stress * w

    result = pf.solve(rigid({"V": 300}, EA=1e12, axial={"model": "springs", "tip": Bearing()}))
    assert result.profile.settlement[-1] == approx(300 / 30e3)


def test_top_and_bottom_in_the_framework():
    curve, (model, line) = m.Linear(k=[100, 300]), straight((0, 0), (0, -2), 4)
    with pytest.raises(pf.InputError, match=r"k: Outside a layer, \[top, bottom\] has no ends"):
        m.Spring(curve)
    model.add(pf.elements.Beam(line, EI=1e9, EA=1e9))
    model.add(LateralSpring(line, m.Spring(curve, along=-line.position[..., 1] / 2)))
    model.fix(0, "uz", "ry")
    model.load("P", 0, ux=1)
    assert fem.solve(model, [fem.Stage({"P": 4})]).final.displacement(0, "ux") == approx(4 / 400, rel=1e-5)


def test_a_state_of_stacked_parts_does_not_mix_the_rows_of_a_sweep():
    """Against the built-in law. The rows take their steps at different times, and there are as many parts as rows."""

    class Stacking(m.Curve):
        def material(self, site):
            def law(y, state):
                y0, p0 = (0, 0) if state is None else state
                p = np.clip(p0 + 2e4 * (y - y0), -100, 100)
                return p, None, np.stack([y, p])

            return law

    def residual(**layer):
        cycled = pf.Case(
            pile=pf.Pile(embedment=10, diameter=0.8, EI=4e5),
            layers=[pf.Layer(bottom=10, **layer)],
            stages=[pf.Stage(H=1), pf.Stage(H=0)],
            analysis=pf.Analysis(elements=10),
        )
        return pf.sweep(cycled, {"stage.1.H": [400, 200]})["head.deflection"]

    built_in = residual(lateral={"model": "elastic-plastic", "k": 2e4, "pu": 100}, hysteresis="masing")
    assert residual(lateral=Stacking()) == approx(built_in, rel=1e-3)


@pytest.mark.parametrize("explicit", [True, False])
def test_a_limit_warns_of_a_law_that_is_updated_explicitly(explicit):
    class Fading(m.Curve):
        def material(self, site):
            def law(y, old):
                old = np.zeros(y.shape) if old is None else old
                new = np.maximum(old, np.abs(y))
                return 100 * np.tanh(200 * y) / (1 + 10 * (old if explicit else new)), None, new

            return law

    with pytest.raises(pf.NotReached) as limit:
        pf.solve(case({"H": 900}, embedment=5, lateral=Fading(), analysis={"elements": 4}))
    assert any("previous step" in text for text in limit.value.result.warnings) == explicit


class OneStiffness(Slider):
    def material(self, site):
        return lambda y, state: (np.max(self.k) * y, None, None)


class OneDepth(Slider):
    def material(self, site):
        return lambda y, state: (self.k * site.depth / site.depth.max() * y, None, None)


class OwnMemory(Slider):
    def material(self, site):
        slip = [0]

        def law(y, state):
            p = np.clip(self.k * (y - slip[0]), -self.pu, self.pu)
            slip[0] = y - p / self.k
            return p, None, None

        return law


class NoSign(Slider):
    def material(self, site):
        return lambda y, state: (self.k * np.abs(y), None, None)


@pytest.mark.parametrize(
    ("kind", "words"),
    [(OneStiffness, "no axis"), (OneDepth, "no axis"), (OwnMemory, "two answers"), (NoSign, "sign of y")],
)
def test_the_checker_finds_what_would_spoil_a_sweep_or_a_reversal(kind, words):
    with pytest.raises(CheckFailed, match=words):
        check_material(kind(k=1e4, pu=100))


def test_a_changed_formula_is_not_credited_to_its_parent_s_source():
    class HalfOfTheSand(m.APISand):
        def backbone(self, site):
            return lambda y: m.APISand.backbone(self, site)(y)[0] / 2

    assert HalfOfTheSand.source == f"Modified from: {m.APISand.source}"
