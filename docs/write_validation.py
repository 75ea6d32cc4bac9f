"""Writes validation.md beside itself, from the examples: python docs/write_validation.py"""

import runpy
from pathlib import Path

HERE = Path(__file__).parent
INTRODUCTION = """# Validation

Each table sets a published figure beside ours. `python docs/write_validation.py` writes this page from the
examples that it names, and the tests check its numbers. These compare calculations with calculations. For measured
piles, see [Against field tests](field-tests.md). [Theory](theory.md) lists the corrections to the papers.
"""
PAPERS = {
    "jiang_2023_vertical_then_horizontal": (
        "Jiang, Fu, Chai and Ou 2023: Table 1 and section 4",
        """The paper omits inputs. **Assumed:** δ = 0.6 φ and E = 210 GPa; for the monopile, H = 16 MN and a 70
mm wall; for the model pile, n_h = 35 MN/m³. **Fitted** to these same results: ξ = 4 for the monopile
and 4.5 for the model pile.

**Not reproduced:** the rise in the largest soil reaction; Method 2; and the test curves of Fig. 11,
which have no numbers.""",
    ),
    "jiang_2018_clay_slope": (
        "Jiang, Li, Liu and Lin 2018: section 8",
        """Nothing is assumed or fitted. The paper gives 73.4 to 75 % for the fall with strength,
without saying which angle has which.

**Not reproduced:** the last six rows, which are up to 16 % short. We clip a negative critical depth at zero, and the
paper's values lie between clipping it and not. The tests and analyses of Figs. 6 to 8 have no numbers.""",
    ),
    "jiang_2023_sand_slope": (
        "Jiang, Liu and Lin 2023: section 5.2",
        """**Assumed:** the pile is the 4 m centrifuge pile, α = φ/2 and δ = 0.6 φ.

**Not reproduced:** the comparisons with the centrifuge tests, API sand and the 3D model, whose data the text lacks.""",
    ),
    "mei_li_bridge_pile": (
        "Mei and Li: Table 1",
        "**Assumed:** a fixed tip, though the text says free. The paper cuts its figures and does not round them.",
    ),
    "zhang_2020_uplift_and_load_test": (
        "Zhang, Hai, Gan, Cao and Wang 2020: Eqs. 14 to 19 and Table 2",
        """**Assumed:** Eq. 18 takes the separation depth, not L1.

**Not reproduced:** the measured p-y curves, since the paper prints no readings. Our load test is
tried on synthetic ones.""",
    ),
    "lpile_h_pile": (
        "LPILE: an H-pile in FHWA GEC 12, volume 3, appendix D",
        "**Assumed:** the width that faces the soil, and E. The factors A and B of Reese's sand are read off charts.",
    ),
    "pisa_monopile": (
        "PISA: pile C1 in Table 7 of Burd et al. 2020",
        "**Assumed:** E = 200 GPa and ν = 0.3. The table is known to us at second hand.",
    ),
}


def digits(paper: float) -> int:
    """One more decimal than the paper prints."""
    return len(f"{paper:g}".partition(".")[2]) + 1


def page() -> str:
    parts = [INTRODUCTION]
    for example, (source, notes) in PAPERS.items():
        rows = runpy.run_path(str(HERE.parent / "examples" / f"{example}.py"))["figures"]()
        lines = [
            f"| {what} | {paper:g} | {ours:.{digits(paper)}f} | {100 * (ours / paper - 1):+.1f} % |"
            for what, paper, ours in rows
        ]
        table = "\n".join(["| Figure | Source | Ours | Difference |", "|---|--:|--:|--:|", *lines])
        parts.append(f"## {source}\n\nFrom `examples/{example}.py`.\n\n{table}\n\n{notes}\n")
    return "\n".join(parts).replace("-0.0 %", "+0.0 %")


if __name__ == "__main__":
    (HERE / "validation.md").write_text(page(), encoding="utf-8")
