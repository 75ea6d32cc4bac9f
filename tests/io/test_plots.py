import json
from pathlib import Path

import numpy as np
import pytest
from common import BETA, K, case, column, outcome
from matplotlib import pyplot
from matplotlib.figure import Figure
from pytest import approx
from test_command import pilefe

import pilefe as pf
from pilefe import plots
from pilefe.materials import ElasticPlastic, Linear
from pilefe.results.profile import Profile

INCH, FOOT, KIP = 0.0254, 0.3048, 4.4482216  # NIST SP 811, appendix B
TWO_LAYERS = """
pile = { embedment = 10, diameter = 1, EI = 1e5 }
stage = [{ H = 1e9 }]
[[layer]]
bottom = 4
lateral = { model = "hyperbolic", k = 1e4, pu = [0, 400] }
[[layer]]
bottom = 10
lateral = { model = "linear", k = 2e4 }
"""


@pytest.fixture(scope="module")
def winkler():
    """Hetényi's long pile: y = 2 H β / k exp(-βz) cos βz."""
    return pf.solve(case({"H": 100, "steps": 2}))


def hetenyi(depth, H=100):
    return 2 * H * BETA / K * np.exp(-BETA * depth) * np.cos(BETA * depth)


def blank():
    return Figure().subplots()


@pytest.mark.parametrize(("units", "small", "y_unit", "z_unit"), [("si", "mm", 1e-3, 1), ("us", "in", INCH, FOOT)])
def test_a_profile_is_hetenyi_s_on_the_axes_given(winkler, units, small, y_unit, z_unit):
    axes = blank()
    assert plots.profile(winkler, "deflection", axes=axes, step=1, units=units) is axes
    y, z = axes.lines[-1].get_data()
    assert y * y_unit == approx(hetenyi(z * z_unit, H=50), abs=1e-3 * hetenyi(0, H=50))
    assert axes.get_xlabel() == f"Deflection [{small}]" and axes.yaxis_inverted()


def test_several_results_are_labelled_and_all_in_view(winkler):
    longer = pf.solve(case({"H": 100}, embedment=60, free_length=5))
    pyplot.switch_backend("agg")
    ground, first, second = plots.profiles({"$short{$": winkler, "long": longer}, names=["moment", "shear"])
    first.figure.canvas.draw()  # it would raise if the label were read as mathematics
    pyplot.close(first.figure)
    assert len(first.get_legend().texts) == 2 and second.get_legend() is None
    assert ground.get_ylim()[0] >= 60 and ground.get_ylim()[1] <= -5


def test_a_field_is_drawn_where_it_is_known(winkler, monkeypatch):
    fields = property(lambda self: {"skirt.slip": np.where(self.depth < 5, self.depth, np.nan)})
    monkeypatch.setattr(Profile, "fields", fields)
    values, depth = plots.profile(winkler, "skirt.slip", axes=blank(), step=1).lines[-1].get_data()
    assert (np.isnan(values) == (depth >= 5)).all()
    with pytest.raises(pf.InputError, match=r"Did you mean 'skirt\.slip'"):
        plots.profile(winkler, "skirt.slop", axes=blank(), step=1)


def test_the_load_path_marks_the_peak_of_the_collocation_solution():
    path, _, unstable, peak = plots.load_path(outcome(column({"deflection": 0.6})), axes=blank()).lines
    assert peak.get_ydata() == approx([630.462], rel=1e-3) and path.get_xdata()[-1] == approx(600)
    assert unstable.get_xdata().min() >= peak.get_xdata()[0]


def test_the_mobilised_point_is_hetenyi_s_and_on_its_curve(winkler):
    lines = plots.curves(winkler, depths=[1, 6], axes=blank()).lines  # at 6 m the pile moves backward
    for depth, curve, dot in zip([1, 6], lines[::2], lines[1::2], strict=True):
        assert curve.get_ydata() == approx(K * curve.get_xdata() / 1e3)
        assert dot.get_xydata()[0] == approx(abs(hetenyi(depth)) * np.array([1e3, K]), rel=2e-3)


def test_the_sketch_shows_what_holds_the_pile():
    held = {"props": [{"depth": 7}], "springs": [{"depth": 3, "lateral_stiffness": 9}], "ground": {"water_table": -4}}
    axes = plots.sketch(case({"H": 1}, head="fixed", tip="pinned", **held), axes=blank())
    assert {line.get_ydata()[0] for line in axes.lines if len(line.get_ydata())} == {7, 3, -4, 40}
    assert {"fixed head", "pinned tip", "linear", "H"} == {text.get_text() for text in axes.texts}
    assert axes.get_ylim()[1] < -4


@pytest.mark.parametrize(
    ("key", "draw"),
    [
        ("units", lambda result: plots.load_path(result, axes=blank(), units="imperial")),
        ("results", lambda result: plots.load_path([result.case], axes=blank())),
        ("axes", lambda result: plots.profiles(result, axes=blank())),
        ("depth", lambda result: plots.curves(result, depths=41, axes=blank())),
        ("up_to", lambda result: plots.curves(result, depths=1, axes=blank(), up_to="3 kN")),
    ],
)
def test_bad_arguments_are_named(winkler, key, draw):
    with pytest.raises(pf.InputError, match=f"^{key}: "):
        draw(winkler)


def test_thin_layers_share_a_few_curves():
    kinds = [Linear(k=K), ElasticPlastic(k=K, pu=50)]
    layers = [{"bottom": n / 10, "lateral": kinds[n % 2]} for n in range(1, 401)]
    assert len(plots.curves(case({"H": 1}, layers=layers), axes=blank()).lines) == 8


def test_the_curves_command_gives_the_hyperbola_without_solving(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.toml").write_text(TWO_LAYERS)
    options = ["--depth", "2 m", "--depth", "1000 cm", "--up-to", "0.1 m", "--units", "us"]
    upper, lower = json.loads(pilefe("curves", "a.toml", *options, "--json", "--out", "out").stdout)["curves"]
    y = np.array(upper["y"])
    assert upper["p"] == approx(y / (1 / 1e4 + y / 200)) and (upper["ultimate"], y[-1]) == approx((200, 0.1))
    assert (lower["layer"], lower["model"], lower["ultimate"]) == (2, "linear", None)
    last = np.loadtxt("out/curves.csv", delimiter=",", skiprows=1)[-1]
    assert last == approx([10 / FOOT, 2, 0.1 / INCH, 2000 * FOOT / KIP]) and Path("out/curves.png").exists()
    assert all(words in pilefe("curves", "a.toml", *options).stdout for words in ("6.562 ft", "13.7", "no limit"))
    refused = pilefe("curves", "a.toml", "--depth", 11)
    assert refused.exit_code == 2 and "from 0 to 10 m" in refused.stderr
