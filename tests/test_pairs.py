"""Every feature works with every other, or is refused by name.

A case takes one feature from each axis of FEATURES. REFUSED lists every pair that does not work, so a new refusal
fails. The default run has a few cases that use every feature; `pytest -m slow` has enough for every pair to meet.
"""

import json
import random
import subprocess
import sys
from itertools import combinations, product
from types import SimpleNamespace

import meshio
import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.materials.curve import CURVES
from pilefe.results.records import PROFILE_UNITS

LATERAL = [
    m.APISand(phi=35, k=22_000),
    m.ReeseSand(phi=35, k=16_300),
    m.HyperbolicSand(phi=35, n_h=22_000, xi=4, V_ult=3000),
    m.WedgeSand(phi=35, n_h=22_000),
    m.LiquefiedSand(),
    m.PISASand(Dr=0.75, G0=80_000),
    m.MatlockClay(su=[30, 50], eps50=0.01),
    m.APIClay(su=[30, 50], eps50=0.01, cyclic=True),
    m.JeanjeanClay(su=[30, 50]),
    m.SlopeClay(su=40, E50=4000, adhesion=0.5),
    m.WelchReeseClay(su=100, eps50=0.005),
    m.StiffClayFreeWater(su=100),
    m.PISAClay(su=60, G0=40_000),
    m.WeakRock(qu=500, E_ir=20_000, RQD=50),
    m.StrongRock(qu=7000),
    m.Loess(qc=1000),
    m.HybridLiquefiedSand(su=10, eps50=0.05),
    m.Linear(k=20_000),
    m.PowerLaw(m=10_000, n=0.5),
    m.MMethod(m=10_000),
    m.ElasticPlastic(k=20_000, pu=80),
    m.Hyperbolic(k=20_000, pu=200),
    m.BoucWen(k=20_000, pu=200),
    m.HARM(k=20_000, pu=400, yu=0.2, mh=3, R0=10, beta0=0.05, mr=2, ms=2, sliders=8),
    m.Table(y=[0.002, 0.02, 0.04], p=[50, 200, 160]),
    m.DepthTable(depth=[0, 0, 12, 12], y=[0.003, 0.03, 0.005, 0.05], p=[40, 80, 150, 350]),
]
TUBE = {"diameter": 0.8, "wall": 0.012, "E": 210e6}
BARS = {"count": 12, "diameter": 0.032, "cover": 0.05, "yield_stress": 5e5}
PRESTRESSED = {"strength": 3e4, "tensile_strength": 3000, "prestress": 2000}
BENT = {"curvature": [2e-4, 2e-3, 2e-2], "moment": [100, 700, 900]}
SAND_AXIAL = m.APISandAxial(beta=0.46, f_lim=96, Nq=40, q_lim=10_000)

# What each feature adds: to the pile, to every layer, to the middle one, to the last stage, before it, or to the case.
FEATURES = {
    "curve": {curve.name: {"layer": {"lateral": curve}} for curve in LATERAL},
    "beam": {
        "euler-bernoulli": {},
        "timoshenko": {"pile": {"beam": "timoshenko", "shear_factor": 0.5}},
        "corotational": {"pile": {"beam": "corotational"}},
    },
    "section": {
        "tube": {"pile": TUBE},
        "EI alone": {"pile": {"diameter": 0.8, "EI": 5e5, "EA": 6e6}},
        "H": {"pile": {"shape": "H", "diameter": 0.5, "height": 0.6, "flange": 0.03, "web": 0.02, "E": 210e6}},
        "tapered": {"pile": TUBE | {"diameter": [0.9, 0.7]}},
        "stepped": {"pile": TUBE | {"sections": [{"bottom": 1.3, "diameter": 1.0, "wall": 0.02}]}},
        "steel": {"pile": TUBE | {"yield_stress": 4e4, "hardening": 0.05}},  # so weak that it does yield
        "filled": {"pile": TUBE | {"yield_stress": 355e3, "fill": {"strength": 3e4, "E": 3e7}}},
        "concrete": {"pile": {"diameter": 0.8, "E": 3e7, "concrete": {"strength": 3e4}, "bars": BARS}},
        "prestressed": {"pile": {"diameter": 0.8, "E": 3e7, "concrete": PRESTRESSED, "bars": BARS}},
        "moment-curvature": {"pile": {"diameter": 0.8, "EA": 6e6, "moment_curvature": BENT}},
    },
    "support": {
        "free": {},
        "fixed head": {"pile": {"head": "fixed"}},
        "head spring": {"pile": {"head": {"rotational_stiffness": 5e4}}},
        "buried head": {"pile": {"free_length": -0.4}},
        "fixed tip": {"pile": {"tip": "fixed"}},
        "tilt": {"pile": {"tilt": 2}},
        "spring": {"case": {"springs": [{"depth": 0.9, "lateral_stiffness": 4e3, "rotational_stiffness": 1e4}]}},
        "prop": {"case": {"props": [{"depth": 5.5}]}},
    },
    "axial": {
        "constant force": {},
        "linear force": {"case": {"axial": {"model": "linear", "tip_fraction": 0.2}}},
        "table of force": {"case": {"axial": {"model": "table", "depth": [2, 6], "fraction": [0.9, 0.3]}}},
        "friction": {"case": {"axial": {"model": "friction"}}, "middle": {"moment": m.ShaftFriction(delta=25)}},
        "sand t-z": {"case": {"axial": {"model": "springs"}}, "layer": {"axial": SAND_AXIAL}},
        "clay t-z": {"case": {"axial": {"model": "springs"}}, "layer": {"axial": m.APIClayAxial(su=120)}},
        "rock socket": {
            "case": {"axial": {"model": "springs"}},
            "layer": {"axial": m.DrilledClayAxial(su=120, w50=0.002, tip_w50=0.02)},
            "middle": {"axial": m.RockSocketAxial(qu=1000, fc=3e4, w50=0.002)},
        },
        "downdrag": {
            "case": {"axial": {"model": "springs"}},
            "layer": {"axial": m.DrilledSandAxial(N60=30)},
            "middle": {"axial": m.CPTSandAxial(qc=12_000)},
            "before": [{"soil_movement": {"depth": [0, 3], "settlement": [0.01, 0]}}],
        },
    },
    "control": {
        "load": {"stage": {"H": 90}},
        "load by arcs": {"stage": {"H": 90, "control": "arc-length"}},
        "deflection": {"stage": {"deflection": 0.008}},
        "deflection by arcs": {"stage": {"deflection": 0.008, "control": "arc-length"}},
        "deflection by H and M": {"stage": {"deflection": 0.008, "H": 2, "M": 1}},
    },
    "stage": {
        "push alone": {},
        "more V": {"stage": {"V": 450}},
        "uplift": {"before": [{"V": -60}]},
        "line load": {"stage": {"line_load": {"top": 0.5, "bottom": 2.2, "q": [4, 12]}}},
        "point load": {"stage": {"point_load": {"depth": 1.7, "H": 20, "M": 15}}},
        "soil movement": {"stage": {"soil_movement": {"depth": [0, 2.6], "y": [0.003, 0]}}},
        "turned head": {"pile": {"head": "fixed"}, "stage": {"rotation": 0.03}},
        "cycles": {"before": [{"cycles": 1, "H": [40, -30], "steps": 4}]},
    },
    "ground": {
        "dry": {},
        "water and surcharge": {"case": {"ground": {"water_table": 1.1, "surcharge": 15}}},
        "scour": {"case": {"ground": {"scour": {"global_depth": 0.3, "local_depth": 0.5}}}},
        "georgiadis": {"case": {"ground": {"layering": "georgiadis"}}},
        "like layers": {"case": {"ground": {"layering": "georgiadis", "correct_like_layers": False}}},
        "elevations": {"case": {"ground": {"elevation": 20, "water_table": "EL 18.9"}}, "middle": {"name": "<a> & $b"}},
        "signed K(y)": {"middle": {"lateral": m.WedgeSand(n_h=22_000, phi_c=31, Dr=0.7, signed_deflection=True)}},
        "slope in front": {
            "case": {"ground": {"slope": {"angle": 20, "crest_distance": 1}}},
            "middle": {"lateral": m.SlopeClay(su=80, E50=8000, adhesion=0.5)},
        },
        "slope behind": {
            "case": {"ground": {"slope": {"angle": 20, "crest_distance": 1, "side": "behind"}}},
            "middle": {"lateral": m.WedgeSand(phi=35, n_h=22_000)},
        },
        "standard slope": {"case": {"ground": {"slope": {"angle": 20, "crest_distance": 0.5}}}},
        "multipliers": {"layer": {"p_multiplier": 0.8, "y_multiplier": 1.5}},
        "shaft moment": {"layer": {"moment": m.Hyperbolic(k=2e4, pu=20)}},
        "masing": {"layer": {"hysteresis": "masing"}},
        "gap": {"layer": {"hysteresis": "masing", "gap": True}},
        "boulanger": {"middle": {"hysteresis": m.Boulanger(soil="sand", drag=0.3)}},
    },
}


def build(names):
    """An 8 m pile under V and then a push. The curve is that of the top and bottom layers, with sand between."""
    parts = [features[name] for features in FEATURES.values() for name in names if name in features]

    def added(place):
        return {key: value for part in parts for key, value in part.get(place, {}).items()}

    layer = {"unit_weight": 19} | added("layer")
    middle = layer | {"lateral": m.APISand(phi=36, k=25_000)} | added("middle")
    return pf.Case(
        pile={"embedment": 8, "free_length": 1, "weight": 3} | added("pile"),
        layers=[layer | {"bottom": 3}, middle | {"bottom": 6}, layer | {"bottom": 12}],
        stages=[{"V": 300}, *(stage for part in parts for stage in part.get("before", ())), added("stage")],
        **added("case"),
    )


def having(*names):
    """These features, on a tube in sand under a load."""
    usual = {"curve": "api-sand", "section": "tube", "control": "load"}
    return build([*names, *(name for axis, name in usual.items() if FEATURES[axis].keys().isdisjoint(names))])


def close(expected):
    """Each of two meshes may be off by the tolerance, 0.1 %."""
    return approx(expected, rel=2e-3)


def figures(result):
    return result.head.deflection, result.head.H, abs(result.max_moment.value)


def assert_sound(result):
    assert result.status == "converged"
    json.dumps(result.summary(), allow_nan=False)
    assert max(result.balance.force, result.balance.moment) < 1e-5
    if isinstance(result, pf.GroupResult):
        assert np.isfinite(list(vars(result.profile(1)).values())).all()
    else:
        assert np.isfinite([getattr(result.profile, name) for name in PROFILE_UNITS]).all()


# A study is held to the plain solve, and returns the result that the export then takes.


def alone(case, solved):
    return solved


def cross_check(case, solved):
    found = pf.check(case)
    assert found.agree, found.message
    return found.fe


def sweep(case, solved):
    longer = case.replace(pile=case.pile.replace(embedment=8.5))
    table = pf.sweep(case, {"pile.embedment": [8.5, 8]})
    assert list(table["status"]) == ["converged"] * 2, table["message"]
    rows = np.array([table["head.deflection"], table["head.H"], np.abs(table["max_moment.value"])]).T
    assert rows == close(np.array([figures(pf.solve(longer)), figures(solved)]))
    return solved


def load_cases(case, solved):
    named = [{"name": "none", "stages": [{"H": 0}]}, {"name": "push", "stages": case.stages[1:]}]
    found = pf.solve_load_cases(case.replace(stages=case.stages[:1], load_cases=named))
    assert found.status == "converged" and figures(found.results["push"]) == figures(solved)
    assert found.envelope.greatest["deflection"][0] == solved.head.deflection
    return found.results["push"]


def design(case, solved):
    """A load case's own scour and limits take the place of the case's."""
    own = {"name": "flood", "stages": case.stages[1:], "scour": 0.2, "limits": {"deflection": 0.02}}
    if case.ground.surcharge:  # which scour would wash away
        with pytest.raises(pf.InputError, match=r"ground\.surcharge"):
            case.replace(stages=case.stages[:1], load_cases=[own])
        case = case.replace(ground=case.ground.replace(surcharge=0))
    named = case.replace(stages=case.stages[:1], load_cases=[own], limits={"deflection": 1, "shear": 500})
    found = pf.solve_load_cases(named).results["flood"]
    scoured = case.replace(ground=case.ground.replace(scour={"global_depth": 0.2}))
    assert figures(found) == figures(pf.solve(scoured.replace(limits=named.limits)))
    assert figures(found) == pytest.approx(figures(pf.solve(scoured)), rel=1e-4)  # limits may add steps
    used = {check.quantity: check.utilisation for check in found.checks}
    assert used["deflection"] == approx(np.abs(found.path.deflection).max() / 0.02)
    assert used["shear"] >= np.abs(found.profile.shear).max() / 500
    return found


def sensitivity(case, solved):
    """Against the difference of two solves on one mesh. They are 0.2 % apart, since a wider gap can span a kink."""
    case, figure = case.replace(analysis={"elements": 24}), "H" if case.stages[-1].deflection else "deflection"
    top, *below = case.layers
    found = pf.sensitivity(case, "layer.1.p_multiplier", figures=f"head.{figure}")
    tops = (top.replace(p_multiplier=share * top.p_multiplier) for share in (0.999, 1.001))
    less, more = (getattr(pf.solve(case.replace(layers=[each, *below])).head, figure) for each in tops)
    assert found[f"head.{figure}", "layer.1.p_multiplier"] == approx((more - less) / 0.002 / top.p_multiplier, rel=0.02)
    return solved


def stiffness_below(case, solved):
    """Below the head it is the head's. Cutting the pile lower down leaves its answer as it was."""
    whole, part = (pf.study.stiffness_below(case, depth=depth) for depth in (-case.pile.free_length, 0.7))
    assert whole.matrices["tangent"] == close(whole.result.head_stiffness())
    assert figures(part.result) == close(figures(solved)) and np.isfinite(part.matrices["tangent"]).all()
    return part.result


def length(case, solved):
    trial = pf.length_study(case, shortest=7.5, longest=8, points=2).trials[-1]
    assert (trial.deflection, trial.max_moment) == (np.abs(solved.path.deflection).max(), figures(solved)[2])
    return solved


def assert_gives(capacity, deflection):
    """Loading the pile with a capacity brings it to the criterion. A flat curve magnifies any error in the load."""
    held = capacity.result.case.stages[:-1]
    push = {"H": capacity.H, "M": capacity.M}
    assert pf.solve(capacity.result.case.replace(stages=[*held, push])).head.deflection == approx(deflection, rel=5e-3)


def capacity(case, solved):
    found = pf.capacity(case, deflection=0.008, at="head")
    assert_gives(found, 0.008)
    return found.result


def envelope(case, solved):
    if case.ground.slope and isinstance(case.layers[0].lateral, m.SlopeClay):  # which is for one direction only
        with pytest.raises(pf.InputError, match=r"ground\.slope"):
            pf.envelope(case, points=8, deflection=0.004, at="head")
        case = case.replace(ground=case.ground.replace(slope=None))
    found = pf.envelope(case, points=8, deflection=0.004, at="head")
    pushed = max(found.points, key=lambda point: (point.M == 0, point.H))
    assert_gives(pushed, 0.004)
    return pushed.result


def buckling(case, solved):
    """The pile stands under its V, so it buckles under a larger one."""
    modes = pf.buckling(case, count=1)
    assert solved.head.V < modes.values[0] < np.inf and np.isfinite(modes.shapes).all()
    assert figures(modes.result) == close(figures(solved))
    return modes.result


def vibration(case, solved):
    """With a great mass on the head, it is a mass on a spring, whose stiffness the head's matrix gives."""
    modes = pf.vibration(case.replace(pile=case.pile.replace(head_mass=1e5)), count=2)
    (sway, one), (other, turn) = modes.result.head_stiffness()
    steady = pf.impedance(case, frequencies=[0])  # which is that matrix, and a head that moves as the ground does
    assert steady.matrix[0] == close(steady.result.head_stiffness()) and steady.deflection[0] == close(1)
    turn += np.inf if case.pile.head == "fixed" else getattr(case.pile.head, "rotational_stiffness", 0)
    swaying = modes.values[np.abs(modes.shapes).max(axis=1).argmax()]  # on axial springs, bouncing may come first
    assert swaying == close(np.sqrt((sway - one * other / turn) / 1e5) / (2 * np.pi))
    assert figures(modes.result) == close(figures(solved))
    return modes.result


def fit(case, solved):
    """The pile's own moments lead back to its own soil, from a start that is 10 % out."""
    top, depth = case.layers[0], [1.1, 2, 2.9, 4, 5]
    start = case.replace(layers=[top.replace(p_multiplier=1.1 * top.p_multiplier), *case.layers[1:]])
    found = pf.fit(start, "layer.1.p_multiplier", depth=depth, moment=solved.profile_at(depth).moment)
    assert figures(found.result) == close(figures(solved))
    return found.result


def group(case, solved):
    """A group of one pile is that pile."""
    found = pf.solve(pf.Group(**case.plain(), row=[{"x": 0, "p_multiplier": 1}]))
    assert figures(found) == close(figures(solved))
    return found


def nothing(result, folder):
    pass


def saved(result, folder):
    result.save(folder / "result.pilefe")
    loaded = pf.read_result(folder / "result.pilefe")
    assert loaded.case == result.case and loaded.summary() == result.summary()
    ours, theirs = (each.profile(1) if isinstance(each, pf.GroupResult) else each.profile for each in (loaded, result))
    assert np.array_equal(ours.soil_reaction, theirs.soil_reaction)


def paraview(result, folder):
    pf.write_paraview(result, folder)
    last = meshio.read(max(folder.glob("frames/*-line-*.vtu"))).point_data
    assert last["displacement"][0, 0] == approx(result.head.deflection) and np.isfinite(last["moment"]).all()


def report(result, folder):
    pf.write_results(result, folder, units="us")
    assert json.loads((folder / "summary.json").read_text(encoding="utf-8")) == result.summary()
    headings, *rows = (line.split(",") for line in (folder / "profile.csv").read_text(encoding="utf-8").splitlines())
    for heading, column in zip(headings, zip(*rows, strict=True), strict=True):
        is_state = heading.startswith(("boulanger.", "bouc-wen.", "harm."))  # which is NaN where its law does not act
        assert set(column) != {"nan"} if is_state else "nan" not in column


def spring_tables(result, folder):
    """The export solves a pile on its own tables, and warns beyond 2 %."""
    found = pf.lumped_springs(result.case, 0.2)
    assert found.difference < 0.02
    pf.write_results(found, folder)


def opensees(result, folder):
    """The script exits with 1 if OpenSees is over 1 % from our answer."""
    (folder / "pile.py").write_text(pf.opensees_script(result.case), encoding="utf-8")
    done = subprocess.run([sys.executable, folder / "pile.py"], capture_output=True, text=True, timeout=200)
    assert done.returncode == 0 or "import openseespy.opensees" in done.stderr, done.stdout + done.stderr[-300:]


STUDIES = [alone, cross_check, sweep, load_cases, length, capacity, envelope, buckling, vibration, fit, group]
STUDIES += [design, sensitivity, stiffness_below]
EXPORTS = [nothing, saved, paraview, report, spring_tables, opensees]
AXES = {axis: list(features) for axis, features in FEATURES.items()}
AXES |= {"study": [each.__name__ for each in STUDIES], "export": [each.__name__ for each in EXPORTS]}

YIELDING = {"steel": "yield_stress", "filled": "yield_stress", "concrete": "concrete"}
YIELDING |= {"prestressed": "concrete", "moment-curvature": "moment_curvature"}
LAWS = {"bouc-wen": "bouc-wen", "harm": "harm"}
MEMORY = dict.fromkeys(["masing", "gap", "boulanger"], "hysteresis") | LAWS
SLOPES = dict.fromkeys(["slope in front", "slope behind"], "slope")
WITHOUT_STRENGTH = dict.fromkeys(["linear", "power-law", "m-method", "harm"], "ground.layering")
DRIVEN = dict.fromkeys(["deflection", "deflection by arcs", "deflection by H and M"], "deflection")
NOT_EXPORTED = MEMORY | dict.fromkeys(["friction", "sand t-z", "clay t-z", "rock socket", "downdrag"], "axial.model")
NOT_EXPORTED |= {"pisa-sand": "pisa-sand", "group": "Group"}

# Each feature, those that it refuses, and what the error must name.
REFUSED = {
    "timoshenko": YIELDING,
    "corotational": YIELDING,
    "slope in front": {"wedge-sand": "slope"},
    "slope behind": {"slope-clay": "slope"},
    "standard slope": {"wedge-sand": "slope"},
    "georgiadis": WITHOUT_STRENGTH,
    "like layers": WITHOUT_STRENGTH,
    "masing": LAWS,
    "gap": LAWS,
    "downdrag": {"tilt": "pile.tilt"},
    "cross_check": YIELDING | MEMORY | {"corotational": "corotational"},
    "length": DRIVEN,
    "envelope": {"fixed head": "pile.head", "turned head": "pile.head"} | SLOPES,
    "vibration": {"friction": "axial.model"},
    "group": dict.fromkeys(["constant force", "linear force", "table of force", "friction"], "axial|shaft-friction")
    | dict.fromkeys(["fixed head", "head spring", "turned head"], "pile.head")
    | {"corotational": "corotational", "tilt": "tilt", "hyperbolic-sand": "hyperbolic-sand"},
    "spring_tables": NOT_EXPORTED,
    "opensees": NOT_EXPORTED
    | YIELDING
    | dict.fromkeys(["load by arcs", "deflection by arcs"], "arc-length")
    | {"tilt": "tilt", "corotational": "corotational", "deflection by H and M": "H and M"},
}
NAMED = {frozenset((one, other)): name for one, others in REFUSED.items() for other, name in others.items()}


def pairs(names):
    return set(map(frozenset, combinations(names, 2)))


def completed(names, choose):
    """These features, and from each other axis what `choose` picks among those that none of them refuses, if any."""
    for axis in reversed(AXES.values()):
        if not set(axis) & set(names):
            allowed = [one for one in axis if not any(frozenset((one, other)) in NAMED for other in names)]
            names = [*names, choose(allowed or axis[-1:], names)]
    return tuple(name for axis in AXES.values() for name in axis if name in names)


def covering(wanted):
    """Cases, chosen greedily, in which each wanted pair meets."""
    wanted, cases, chance = set(wanted), [], random.Random(0)

    def newest(allowed, names):
        return max(allowed, key=lambda one: sum(frozenset((one, other)) in wanted for other in names) + chance.random())

    for pair in sorted(map(sorted, wanted)):
        while frozenset(pair) in wanted:
            if not pairs(names := completed(pair, newest)) & NAMED.keys():
                cases.append(names)
                wanted -= pairs(names)
    return cases


def tour():
    """A case for each curve. Every feature is used; a costly one only once, and with no other."""
    cases, met, chance = [], set(), random.Random(0)

    def newest(allowed, names):
        used = {name for each in cases for name in each}
        cheap = [one for one in allowed if one not in COSTLY or not (one in used or COSTLY & set(names))]
        return max(cheap, key=lambda one: (one not in used, len(pairs([*names, one]) - met), chance.random()))

    for curve in AXES["curve"]:
        cases.append(completed([curve], newest))
        met |= pairs(cases[-1])
    return cases


COSTLY = {
    *YIELDING,
    *(MEMORY.keys() - LAWS),
    "envelope",
    "fit",
    "capacity",
    "paraview",
    "report",
    "spring_tables",
    "opensees",
}
COSTLY |= {"matlock-clay", "welch-reese-clay", "jeanjean-clay", "tilt", "cycles", "sweep"}
WORKING = {frozenset(pair) for axes in combinations(AXES.values(), 2) for pair in product(*axes)} - NAMED.keys()
TOUR = tour()


def uses(names):
    return (next(each for each in kind if each.__name__ in names) for kind in (STUDIES, EXPORTS))


def test_the_default_run_uses_every_feature_and_every_built_in_curve():
    assert set().union(*TOUR) == set().union(*AXES.values())
    built_in = {
        name for name, kind in CURVES.items() if kind.__module__.startswith("pilefe.") and "lateral" in kind.roles
    }
    assert set(AXES["curve"]) == built_in


@pytest.mark.parametrize(
    "names", [*TOUR, *(pytest.param(names, marks=pytest.mark.slow) for names in covering(WORKING))], ids=", ".join
)
def test_the_features_work_together(names, tmp_path):
    study, export = uses(names)
    assert_sound(solved := pf.solve(case := build(names)))
    assert_sound(result := study(case, solved))
    export(result, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("control", ["load", "deflection"])
@pytest.mark.parametrize("name", [name for axis in FEATURES if axis != "control" for name in FEATURES[axis]])
def test_many_equal_steps_end_where_arc_length_control_does(name, control):
    """The two have different predictors, and an error that grows from step to step needs many steps to show."""
    case = having(name, control)
    *before, push = case.stages
    equal, arcs = (
        pf.solve(case.replace(stages=[*before, push.replace(**keys)]))
        for keys in ({"steps": 150}, {"control": "arc-length"})
    )
    assert figures(equal) == close(figures(arcs))
    assert equal.head.rotation == close(arcs.head.rotation)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for features in FEATURES.values() for name in features])
def test_a_result_that_is_continued_ends_as_the_whole_case_does(name):
    result = pf.solve(having(name))
    for H in (60, 70):
        result = pf.solve(result, pf.Stage(H=H))
    whole = pf.solve(result.case)
    assert figures(result) == approx(figures(whole), rel=1e-9)
    assert (result.elements, result.warnings) == (whole.elements, whole.warnings)


def test_friction_in_moving_soil_that_starts_vertically():
    """A rate by differences would step over the start of the curve, and the path would crawl."""
    assert_sound(pf.solve(build(["matlock-clay", "tube", "friction", "deflection", "soil movement"])))


@pytest.mark.parametrize("pair", sorted(map(sorted, NAMED)), ids=", ".join)
def test_the_other_pairs_are_refused_by_name(pair, tmp_path):
    study, export = uses(names := completed(pair, lambda allowed, names: allowed[0]))
    with pytest.raises(pf.InputError, match=NAMED[frozenset(pair)]):
        case = build(names)
        solved = pf.solve(case) if study is group else SimpleNamespace(case=case)  # the rest refuse before they solve
        export(study(case, solved), tmp_path)
