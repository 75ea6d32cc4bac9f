"""The page on the PISA field piles stays true. Its measured loads are published, and its predictions are ours."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import pilefe as pf

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "validation" / "field-tests.md").read_text(encoding="utf-8")
EXAMPLE = runpy.run_path(str(ROOT / "examples" / "pisa_field_tests.py"))


def numbers(text):
    return np.array([float(each.replace(",", "")) for each in re.findall(r"\d[\d,.]*", text)])


def table(pile):
    """The deflections in m, the measured loads, and for each curve its loads and ratios."""
    head, _, measured, *rows = re.search(rf"^\| {pile} \| 2 mm.*?\n\n", PAGE, re.M | re.S)[0].strip().split("\n")
    cells = [row.split("|", 2)[1:] for row in rows]
    curves = {
        re.sub("[`°]", "", name.strip()).replace("φ =", "phi"): numbers(rest).reshape(-1, 2).T for name, rest in cells
    }
    return numbers(head.split("|", 2)[2]) / 1000, numbers(measured), curves


@pytest.mark.parametrize("pile", ["CL1", *(pytest.param(n, marks=pytest.mark.slow) for n in ("CL2", "DL1", "DL2"))])
def test_the_tables(pile):
    deflections, measured, curves = table(pile)
    assert measured == pytest.approx(np.interp(deflections, *EXAMPLE["measured"](pile)), abs=0.5)
    assert list(curves) == list(EXAMPLE["CURVES"][pile])
    for curve, (loads, ratios) in curves.items():
        assert EXAMPLE["predicted"](pile, curve, deflections) == pytest.approx(loads, rel=2e-3, abs=0.6)
        assert loads / measured == pytest.approx(ratios, abs=0.008)


@pytest.mark.parametrize("pile", ["CL1", "CL2"])
def test_the_standard_clay_curves_give_half_to_two_thirds(pile):
    curves = table(pile)[2]
    ratios = np.array([curves[name][1, 1:] for name in ("matlock-clay", "api-clay", "welch-reese-clay")])
    assert ratios.min() >= 0.5 and ratios.max() <= 0.67


def test_the_fit():
    deflections, loads = EXAMPLE["measured"]("CL1")
    readings = np.loadtxt(EXAMPLE["DATA"] / "CL1_readings.csv", delimiter=",", skiprows=1)
    assert readings == pytest.approx(np.column_stack([loads, 1000 * deflections]))
    keys = {"layer.1.lateral.su": 1, "layer.1.lateral.G0": 1000}
    fit = pf.fit(pf.read_case(EXAMPLE["DATA"] / "CL1_fit.toml"), list(keys), H=loads, ground_deflection=deflections)
    for key, unit in keys.items():
        stated, found = numbers(re.search(rf"\| `{key[-2:]}` \[\w+\](.*)", PAGE)[1]), fit.parameters[key]
        assert np.array([found.value, *found.interval]) / unit == pytest.approx(stated, abs=0.6)
    assert f"about the fit by {100 * fit.scatter:.0f} %" in PAGE


@pytest.mark.slow
def test_what_unloading_leaves():
    case = EXAMPLE["case_of"]("CL1", "pisa-clay")
    stages = [pf.Stage(H=pf.capacity(case, deflection=0.275, at="ground").H), pf.Stage(H=65)]
    result = pf.solve(case.replace(layers=[each.replace(hysteresis="masing") for each in case.layers], stages=stages))
    assert f"leaves {result.ground.deflection / 0.1735:.2f} times that" in PAGE
