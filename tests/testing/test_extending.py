"""The tutorials against closed forms, and users' extensions wherever built-in ones go."""

import json
import os
import pickle
import runpy
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from common import EI, K, case, column, outcome, rigid
from pytest import approx
from test_closed_forms import hetenyi

import pilefe as pf
from pilefe import fem
from pilefe.analysis.run import Run
from pilefe.case.stack import stack
from pilefe.discretise.foundation import LonePile
from pilefe.elements import LateralSpring
from pilefe.materials import Curve, Linear, Spring, parameter
from pilefe.testing import CheckFailed, check_element, check_material

ROOT = Path(__file__).parents[2]
TUTORIALS = ROOT / "examples" / "tutorials"
Exponential, Compacting, Pasternak, Sleeve = (
    runpy.run_path(str(TUTORIALS / f"{file}.py"))[name]
    for file, name in (
        ("exponential_curve", "Exponential"),
        ("compacting_law", "Compacting"),
        ("pasternak_foundation", "Pasternak"),
        ("slipping_sleeve", "Sleeve"),
    )
)
SLEEVE = {"lining": 1e4, "strength": 50, "backfill": 1e4}


def test_the_tutorials_are_short_sound_and_in_the_manual():
    pages = ("own-curves", "own-elements", "own-beams")
    manual = "".join((ROOT / "docs" / "tutorials" / f"{page}.md").read_text(encoding="utf-8") for page in pages)
    for file, most in (
        ("exponential_curve", 15),
        ("compacting_law", 25),
        ("pasternak_foundation", 40),
        ("slipping_sleeve", 40),
        ("coupled_tip", 40),
        ("jointed_beam", 60),
        ("rounded_steel", 25),
    ):
        text = (TUTORIALS / f"{file}.py").read_text(encoding="utf-8")
        assert len(text.splitlines()) <= most and text in manual
    check_material(Exponential(k=1e4, pu=100))
    check_element(Pasternak(G=500), rigid=["ux"])
    check_element(Sleeve(**SLEEVE))


def test_the_law_with_memory_gains_strength_in_every_half_cycle():
    """A stiff pile, 3 m long, slides to ±a. From a strength s, it slips (2 a k - 2 s) / (k + gain) on the way back."""
    law, a = Compacting(k=1e4, pu=100, gain=500), 0.04
    check_material(law)
    result = pf.solve(rigid(*pf.cycles(2, deflection=(a, -a), steps=20), EI=1e10, head="fixed", lateral=law))
    strength = 100 + 500 * (1e4 * a - 100) / 10_500
    for number in range(1, 6):
        assert abs(result.path.H[result.path.stage == number][-1]) == approx(3 * strength, rel=1e-4)
        last, strength = strength, strength + 500 * 2 * (1e4 * a - strength) / 10_500
    assert result.profile.soil_reaction == approx(last, rel=1e-4)
    assert result.profile.fields["compacting.total"] == approx((last - 100) / 500, rel=1e-4)


@pytest.mark.parametrize("stage", [{"H": 200}, {"deflection": 0.011}, {"deflection": 0.011, "control": "arc-length"}])
def test_the_curve_on_a_pile_that_only_translates(stage):
    head = pf.solve(rigid(stage, EI=1e11, head="fixed", lateral=Exponential(k=1e4, pu=100))).head
    assert approx(300 * (1 - np.exp(-100 * head.deflection)), rel=1e-6) == head.H


def test_pasternak_s_foundation_is_hetenyi_s_beam_in_tension():
    result = pf.solve(case({"H": 100}, embedment=60).replace(attachments=[Pasternak(G="20 MN")]))
    profile = result.profile
    y, rotation, moment, _ = hetenyi(profile.depth, 100, k_moment=2e4)
    assert profile.deflection == approx(y, abs=1e-4 * y[0])
    assert profile.moment == approx(moment, abs=1e-3 * moment.max())
    assert profile.fields["pasternak.shear"] == approx(2e4 * rotation, abs=20 * rotation[0])
    assert result.balance.moment < 1e-9


def sleeved(*stages, **keys):
    return rigid(*stages, EI=1e10, head="fixed", lateral=Linear(k=1000)).replace(attachments=[Sleeve(**SLEEVE | keys)])


@pytest.mark.parametrize("first", [{"H": 240}, {"deflection": 0.03}, {"deflection": 0.03, "control": "arc-length"}])
def test_the_sleeve_remembers_its_crushing(first):
    """At 30 mm the lining carries 50 kN/m and has crushed by 20 mm. Unloaded, 1000 y = 5000 (0.02 - y)."""
    result = pf.solve(sleeved(first, {"H": 0}))
    assert approx(240, rel=1e-4) == result.peak.H and result.head.deflection == approx(0.1 / 6, rel=1e-4)
    assert result.profile.fields["sleeve.crushed"] == approx(0.02, rel=1e-3)


class Bed(pf.Attachment):
    k: float

    def element(self, line, site):
        return LateralSpring(line, Spring(Linear.model_construct(k=self.k)))


def test_the_stiffness_of_a_yielded_element_is_that_of_going_on():
    """Against the slope between two solves. With the state of the step's end, differences would straddle the kink."""
    sleeved = case({"H": 1}).replace(attachments=[Sleeve(lining=1e5, strength=20, backfill=1e5, bottom=2)])
    less, result = (pf.solve(sleeved.replace(stages=[pf.Stage(H=H)], analysis={"elements": 40})) for H in (299.9, 300))
    slope = (result.head.deflection - less.head.deflection) / 0.1
    assert np.linalg.inv(result.head_stiffness())[0, 0] == approx(slope, rel=1e-4)
    assert pickle.loads(pickle.dumps(result)).head_stiffness() == approx(result.head_stiffness())
    with pytest.raises(pf.InputError, match="'SleeveElement' is not linear here"):
        result.head_stiffness(secant=True)
    sheared = pf.solve(case({"H": 100}).replace(attachments=[Pasternak(G=500)]))
    moved = [sheared.head.deflection, sheared.head.rotation]
    assert sheared.head_stiffness(secant=True) @ moved == approx([100, 0], abs=1e-6)


def test_reading_a_load_that_was_not_named():
    class Forgetful(fem.Element):
        def __init__(self, line):
            self.nodes, self.dofs = line.nodes, line.dofs

        def respond(self, u, state, loads):
            return fem.Response(loads["V"] * u)

    class Forgets(pf.Attachment):
        def element(self, line, site):
            return Forgetful(line)

    for attempt in (
        lambda: check_element(Forgets()),
        lambda: pf.solve(column({"H": 1}).replace(attachments=[Forgets()])),
    ):
        with pytest.raises((pf.InputError, CheckFailed), match=r"loads = \('V',\)"):
            attempt()


def test_attaching_by_layer_by_range_and_at_a_point():
    def layers(*ks):
        return [{"bottom": z, "lateral": Linear(k=k)} for z, k in zip((2, 5, 40), ks, strict=True)]

    bare = case({"H": 100}, layers=layers(K, K, K))
    for attachment, same in (
        (Bed(k=[0, K], layer=2), bare.replace(layers=layers(K, [K, 2 * K], K))),
        ({"model": "bed", "k": K, "bottom": 5}, bare.replace(layers=layers(2 * K, 2 * K, K))),
        (Bed(k=3e4, depth=1.3), bare.replace(springs=[{"depth": 1.3, "lateral_stiffness": 3e4}])),
    ):
        ours, theirs = pf.solve(bare.replace(attachments=[attachment])), pf.solve(same)
        assert (ours.head.deflection, ours.max_moment.value) == approx(
            (theirs.head.deflection, theirs.max_moment.value), rel=2e-4
        )
        field = ours.profile.fields["bed.soil_reaction"]
        assert np.isfinite(field).any() and np.isnan(field[-1])


def test_an_element_may_read_the_load_level():
    class Clamp(fem.Element):
        loads = ("V",)

        def __init__(self, line):
            self.nodes, self.dofs, self.line = line.nodes, line.dofs, line

        def respond(self, u, state, loads):
            return fem.Response(
                self.line.forces(100 * loads["V"] * np.matvec(self.line.deflection, u), self.line.deflection)
            )

    class Clamped(pf.Attachment):
        def element(self, line, site):
            return Clamp(line)

    result = pf.solve(case({"V": 200, "H": 100}).replace(attachments=[Clamped()]))
    assert result.head.deflection == approx(
        pf.solve(case({"V": 200, "H": 100}, lateral=Linear(k=3e4))).head.deflection, rel=2e-4
    )


def test_extensions_in_a_stack():
    cases = [
        case({"H": 60 * n}, {"H": 0}, lateral=Exponential(k=K * n, pu=100), analysis={"elements": 24}).replace(
            attachments=[Sleeve(**SLEEVE | {"strength": 10 * n}, bottom=2.0 * n), Pasternak(G=100.0 * n, depth=n / 2)]
        )
        for n in (1, 2, 3, 4)
    ]
    foundation = LonePile(stack(cases), 4)
    model = foundation.discretise([foundation.meshers[0].of(24)])
    assert Run(model).final.deflection == approx([pf.solve(each).head.deflection for each in cases], rel=1e-4)


@pytest.mark.parametrize(
    ("backbone", "words"),
    [(lambda y: y + undefined, "raised NameError at line"), (lambda y: np.ones(7), "raised ValueError")],  # noqa: F821
)
def test_a_faulty_curve_is_named(backbone, words):
    class Faulty(Curve):
        def backbone(self, site):
            return backbone

    with pytest.raises(pf.InputError, match=f"The curve 'faulty' {words}"):
        pf.solve(case({"H": 1}, lateral=Faulty()))


@pytest.mark.parametrize(
    ("respond", "words"),
    [
        (lambda u: 1 / 0, "raised ZeroDivisionError"),
        (lambda u: u, "must return a Response"),
        (lambda u: fem.Response(u.mT), "shape"),
    ],
)
def test_a_faulty_element_is_named(respond, words):
    class Wrong(fem.Element):
        nodes, dofs = np.array([[0, 1]]), ("ux",)

        def respond(self, u, state, loads):
            return respond(u)

    model = fem.Model([(0, 0), (1, 0)])
    model.add(Wrong())
    with pytest.raises(pf.InputError, match=f"The element 'Wrong' .*{words}"):
        fem.solve(model, [fem.Stage()])


def test_a_built_in_name_cannot_be_taken():
    with pytest.raises(pf.InputError, match="built-in"):

        class Mine(Curve):
            name = "api-sand"
            k: float = parameter("kPa")


CASE = f"""[pile]
embedment = 40
diameter = 1
EI = {EI}
[[layer]]
bottom = 40
lateral = {{ model = "exponential", k = "10 MPa", pu = 1e9 }}
[[stage]]
H = 100
"""


def test_case_files_reach_a_plugin_or_an_entry_point(tmp_path):
    def pilefe(*arguments, path=""):
        command = [sys.executable, "-m", "pilefe", *map(str, arguments), "--json"]
        return subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True
        )

    (tmp_path / "a.toml").write_text(CASE)
    assert "--plugin" in pilefe("run", "a.toml").stderr
    checked = json.loads(pilefe("check", "a.toml", "--plugin", TUTORIALS / "exponential_curve.py").stdout)
    assert [checked[name]["head"]["deflection"] for name in ("fe", "fdm", "state_space")] == approx(
        [hetenyi([0], 100)[0][0]] * 3, rel=1e-3
    )
    (info := tmp_path / "site" / "mine-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[pilefe.extensions]\nmine = exponential_curve\n")
    assert pilefe("run", "a.toml", path=os.pathsep.join([str(info.parent), str(TUTORIALS)])).returncode == 0
    (tmp_path / "broken.py").write_text("import numpy\nnumpy.nothing\n")
    broken = pilefe("run", "a.toml", "--plugin", "broken.py")
    assert broken.returncode == 2 and "broken.py: line 2: It raised AttributeError" in broken.stderr


@pytest.mark.parametrize(
    "solve",
    [
        lambda: pf.solve(sleeved({"H": 240}, {"H": 0})),
        lambda: outcome(column({"H": 900}, unit_weight=78, title="<ü>", sections=[{"bottom": 2, "wall": 0.03}])),
        lambda: pf.capacity(column({"H": 1}), rotation=1).result,
        lambda: pf.buckling(case({"H": 1}, lateral=Exponential(k=K, pu=[50, 90])), stage=0).result,
    ],
)
def test_a_saved_result_loads_whole(solve, tmp_path):
    result = solve()
    result.save(tmp_path / "a.pilefe")
    loaded = pf.read_result(tmp_path / "a.pilefe")
    assert loaded.case == result.case and loaded.summary() == result.summary()
    assert np.array_equal(list(vars(loaded.path).values()), list(vars(result.path).values()))
    for step in (1, -1):
        ours, theirs = loaded.profile_at(step=step), result.profile_at(step=step)
        np.testing.assert_equal((ours.moment, ours.fields), (theirs.moment, theirs.fields))


def test_damaged_newer_and_outdated_results(tmp_path):
    path = tmp_path / "a.pilefe"
    pf.solve(case({"H": 100})).save(path)
    whole = path.read_bytes()
    for data in (b"", whole[: len(whole) // 2], whole[:-5], whole[:200] + bytes(50) + whole[250:]):
        path.write_bytes(data)
        with pytest.raises(pf.InputError, match=r"a\.pilefe: It is cut off, damaged"):
            pf.read_result(path)

    def rewritten(old, new):
        path.write_bytes(whole)
        with zipfile.ZipFile(path) as before, zipfile.ZipFile(tmp_path / "b.pilefe", "w") as after:
            for name in before.namelist():
                after.writestr(name, before.read(name).replace(old, new))
        return pf.read_result(tmp_path / "b.pilefe")

    with pytest.raises(pf.InputError, match=r"format 99.*Upgrade"):
        rewritten(b'"version": 2', b'"version": 99')
    assert "no longer in equilibrium" in rewritten(b'"k": 10000.0', b'"k": 9000.0').warnings[-1]


def test_a_misspelt_companion_is_refused():
    class Based(Linear):
        def companions(self, site):
            return {"base_sheer": lambda y: y}

    with pytest.raises(pf.InputError, match="Did you mean 'base_shear'"):
        case({"H": 1}, lateral=Based(k=K))
