import csv
import json
import re
import subprocess
import sys
from html import unescape

import numpy as np
import openpyxl
import pytest
from common import BETA, K, case
from pytest import approx
from test_command import EXAMPLES, pilefe

import pilefe as pf
from pilefe.inputs import quantities
from pilefe.inputs.units import convert
from pilefe.io.display import Units
from pilefe.materials import Linear
from pilefe.materials.curve import CURVES, Array, Curve, parameter
from pilefe.results.profile import Profile
from pilefe.results.records import PROFILE_UNITS

INCH, FOOT, KIP = 0.0254, 0.3048, 4.4482216  # NIST SP 811, appendix B
TITLE = '=HYPERLINK("x")<script>alert(1)</script>\x07'
DEFLECTION = 2 * 100 * BETA / K  # Hetényi's long pile


class Homemade(Curve):
    """p = k y, <b>as found</b>"""

    source = "Notebook 7"
    k: Array = parameter("kPa", "the stiffness", K, usual=(1, 1000))
    y50: Array = parameter("m", "where it halves", None)

    def backbone(self, site):
        return lambda y: self.k * y

    def defaults_used(self):
        return {"y50": "0.3048 m, by rule of thumb"}


def words(page):
    """What a reader sees, with a bar between cells."""
    return unescape(re.sub(r"<[^>]*>", "", re.sub(r"</t[dh]>", "|", page))).replace("\u00a0", " ")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("us")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Profile, "fields", property(lambda self: {"=a,b.c": np.where(self.depth < 5, 7.0, np.nan)}))
        problem = case({"H": 100}, lateral=Homemade(), title=TITLE)
        pf.write_results(pf.solve(problem), folder, units="us")
    return folder


def test_the_report_stands_alone_and_text_stays_text(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "<b>as" not in page and TITLE in words(page)
    links = re.findall(r'(?:src|href)="([^"]{0,22})', page)
    assert links == ["data:image/png;base64,"] * 5


def test_the_report_has_inputs_defaults_warnings_and_sources(folder):
    seen = words((folder / "report.html").read_text(encoding="utf-8"))
    for expected in (
        "The loads are carried. No limit and no strength were given, so nothing is checked.",
        "estimated error",
        "Out of balance",
        "deflection 0.3131 in",  # DEFLECTION
        "Warning|layer.1.lateral.k: 1,450 is outside the range of homemade, 0.145 to 145 psi.",
        "embedment = 131.234 ft",
        "tip = free*",
        "p-y: homemade; k = 1,450.38 psi*; y50 = 12 in, by rule of thumb*|",
        "Notebook 7",
        f"pilefe {pf.__version__}",
    ):
        assert expected in seen


def test_the_workbook_has_no_formula(folder):
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} <= {"s", "n", "b"}
    summary = {key: (unit, value) for key, unit, value in book["summary"].values}
    assert summary["title"][1] == TITLE.replace("\x07", " ")
    assert summary["head.deflection"] == ("in", approx(DEFLECTION / INCH, rel=1e-3))
    inputs = {row[0]: row[2:5] for row in book["inputs"].values}
    assert inputs["stage.1.H"] == ("given", "kip", approx(100 / KIP))
    assert inputs["pile.tip"] == ("default", None, "free")
    heading, first, *_, last = (row[-1] for row in book["profile"].values)
    assert (heading, first, last) == ("=a,b.c [not converted]", 7, None)


def test_tables_are_converted_and_json_is_not(folder):
    assert json.loads((folder / "summary.json").read_text())["head"]["deflection"] == approx(DEFLECTION, rel=1e-3)
    for name in ("profile.csv", "profiles.csv"):
        *_, tip = rows = list(csv.DictReader((folder / name).read_text(encoding="utf-8").splitlines()))
        assert float(tip["depth [ft]"]) == approx(40 / FOOT) and tip["'=a,b.c [not converted]"] == "nan"
        assert max(float(row["soil_reaction [kip/ft]"]) for row in rows) == approx(
            K * DEFLECTION * FOOT / KIP, rel=1e-3
        )


def test_every_unit_in_use_agrees_with_pint():
    kinds = [*CURVES.values(), pf.Pile, pf.Head, pf.Ground, pf.Layer, pf.Stage, pf.Restraint]
    used = {(name, q.unit) for kind in kinds for name, q in quantities(kind).items()} | set(PROFILE_UNITS.items())
    for name, unit in (each for each in used if each[1] not in ("", "-")):
        label, factor = Units("us").of(unit, name)
        assert not re.search(r"\b(kN|kPa|m|t)\b", label)
        assert convert(f"{factor!r} {label.replace('lbm', 'pound')}", unit)[0] == approx(1)


@pytest.mark.parametrize(
    ("message", "converted"),
    [
        ("H = 630.5 kN and M = -1,200 kN m: it", "H = 141.7 kip and M = -885.1 kip ft: it"),
        ("a head deflection of 0.3293 m.", "a head deflection of 12.96 in."),
        ("reaches 1e-05 m at a depth of 3.048 m, with", "reaches 3.281e-05 ft at a depth of 10 ft, with"),
        ("4.448 kN more", "1 kip more"),
        ("Stage 2 moves 5 times, 3 mm, 12 metres and 0.1 rad", "Stage 2 moves 5 times, 3 mm, 12 metres and 0.1 rad"),
    ],
)
def test_figures_in_messages_are_converted(message, converted):
    assert Units("us").text(message) == converted and Units().text(message) == message


def test_a_limit_is_told_in_us_units():
    """Broms' short pile carries 124.26 kN."""
    done = pilefe("run", EXAMPLES / "overloaded_short_pile.toml", "--units", "us")
    assert done.exit_code == 3 and "at most H = 27.9" in done.stdout and not re.search(r"\d (kN|m|mm)\b", done.stdout)


def test_notebooks_show_cases_and_results():
    layers = [{"bottom": n / 5, "lateral": Linear(k=K), "moment": Linear(k=n)} for n in range(1, 201)]
    page = case({"H": 100}, layers=layers, title=TITLE)._repr_html_()
    assert "<script" not in page and "180 more rows" in page and "m-θ: linear; k = 3 kN/rad" in words(page)
    page = pf.solve(case({"H": 100}, title=TITLE))._repr_html_()
    assert "<script" not in page and "deflection 7.953 mm" in page and "<img" in page  # DEFLECTION


def test_json_alone_loads_no_writer():
    command = [sys.executable, "-X", "importtime", "-m", "pilefe", "run", EXAMPLES / "overloaded_short_pile.toml"]
    done = subprocess.run([*command, "--json"], capture_output=True, text=True)
    assert json.loads(done.stdout)["status"] == "limit"
    # Jinja itself is no sign: Pint loads Dask where that is installed, and Dask loads Jinja.
    assert not re.search(r"matplotlib|pilefe\.io\.report|openpyxl", done.stderr)
