"""Writes validation/published.md from the examples: python docs/write_validation.py"""

import runpy
from pathlib import Path

HERE = Path(__file__).parent
INTRODUCTION = """# Validation

Each table sets a published figure beside ours. `python docs/write_validation.py` writes this page and its plots from
the examples that it names, and the tests check its numbers. The tables show the misses too. They compare calculations
with calculations. For measured piles, see [Against field tests](field-tests.md).
[The five papers](../theory/papers.md) lists the corrections to the papers.
"""
PAPERS = {
    "jiang_2023_vertical_then_horizontal": (
        "Jiang, Fu, Chai and Ou 2023: sections 3 and 4",
        """The paper omits several inputs. We **assumed** δ = 0.6 φ for both piles. For the monopile we also assumed
H = 16 MN, E = 210 GPa and a 70 mm wall, and we **fitted** ξ = 4 to these same results. The paper gives the monopile's
two depths only roughly.

**Method 2 is not reproduced.** It takes the pressure on the pile as γ z K(y). The paper does not print K(y), so we
assumed Eq. 31 of the sand-slope paper. Friction then lowers the deflection by 0.5 mm, against 3.6 mm in the paper.
A case file cannot ask for Method 2, so the example solves it by collocation.

Section 4 prints sixteen figures for the model pile. The table gives them for three sets of inputs.

| Inputs | E | n_h | ξ |
|---|---|---|---|
| A | 70 GPa, fitted | 70 MN/m³, fitted | 7.5, fitted |
| B | 210 GPa, assumed | 300 MN/m³, fitted | 9, fitted |
| C | 210 GPa, assumed | 35 MN/m³, assumed | 4.5, fitted |

A and B make the pile flexible, and each comes within 2.5 points of fourteen of the figures. They are very different, so
**the inputs are not determined**, and the agreement does not validate them. The paper's pile is steel, which A is not.
C makes the pile almost rigid, so it misses the reverse reaction by over 40 points. **No set reproduces the rise in the
largest soil reaction.** The text has no numbers for Figs. 3 to 5 and 11.""",
    ),
    "jiang_2018_clay_slope": (
        "Jiang, Li, Liu and Lin 2018: section 8",
        """Nothing is fitted. The paper gives 73.4 to 75 % for the fall with strength without saying which angle has
which, so the table sets it beside two angles and beside our whole range. The paper gives the depth of the largest
moment roughly, as 4 to 8 D. The last row uses the angle as printed, but we believe that the 1.065 is for 10°.

**Several rows are not reproduced.** The effects of B/D and of the slope with no adhesion are up to 16 % too small. We
set a negative critical depth to zero. The paper's values lie between our results with and without that rule. The rises
in depth at 300 kN are 3 to 4 points too large, and our depths are shallower than the paper's range.

The text has no numbers for the three cases of section 7, so the plots show only our curves. They include the third
case at all four distances. We **assumed** the load of 600 kN in Figs. 18 to 20.""",
    ),
    "jiang_2023_sand_slope": (
        "Jiang, Liu and Lin 2023: sections 4.1 and 5",
        """We **assumed** α = φ/2 and δ = 0.6 φ. We also assumed that section 5 is for the 4 m centrifuge pile, because
the pile of its Table 2 would not carry 110 MN. Nothing is fitted. Eq. 36 takes |y| unless a row says "signed".

Section 4.1 says by how much each method overestimates the measured capacity at a deflection of 0.1 D. For D = 4 and
6 m, that is 69 and 52 % by API sand, 16 and 5.2 % by Eq. 29, 12 and 2.6 % by Eq. 36 at rest, and 12 and 1.3 % by
Eq. 36. The text lacks the measured loads, so we compare the ratios between the methods. It does not say whether the
deflection is that of the head or of the ground, so we give both. Fig. 8 is drawn for the head.
For API sand we assumed φ and k = 42 MN/m³. For Eq. 29 we assumed that the stress at failure is the mean
stress at rest; this variant is a small class in the example.

**The ratios for API sand are not reproduced**, and our other ratios are all higher than the paper's. The paper gives
the zone in which φ rises only roughly, and for all its loads together. We count it where φ − φc rises by over 1 %. Our
zone is shallower under smaller loads, and with |y| there is no such zone.
The densities in Fig. 13 are our choice. The text has no numbers for the 3D model of Fig. 11.""",
    ),
    "mei_li_bridge_pile": (
        "Mei and Li: Table 1",
        "We **assumed** a fixed tip, though the text says free. The paper's figures are truncated, not rounded.",
    ),
    "zhang_2020_uplift_and_load_test": (
        "Zhang, Hai, Gan, Cao and Wang 2020: Eqs. 14 to 19 and Table 2",
        """We **assumed** that Eq. 18 takes the separation depth, not L1. The soil's modulus is not printed, so we
worked it out from the paper's EI / (Es L⁴) of about 2 × 10⁻⁵. The length of the rigid pile thus checks only Eq. 16.

The paper prints no readings, so we **cannot reproduce** what it derives from them: its p-y curves, its capacities, its
calibration, and its side friction of 9.09, 17.12 and 23.50 kPa. Our [load tests](../how-to/load-tests.md) are checked
on synthetic readings.""",
    ),
    "lpile_h_pile": (
        "LPILE: an H-pile in FHWA GEC 12, volume 3, appendix D",
        "We **assumed** the width that faces the soil, and E. The factors A and B of Reese's sand are read off charts.",
    ),
    "pisa_monopile": (
        "PISA: pile C1 in Table 7 of Burd et al. 2020",
        "We **assumed** E = 200 GPa and ν = 0.3. We took the table from a secondary source.",
    ),
}
PLOTTED = [example for example in PAPERS if example.startswith("jiang")]


def digits(paper: float) -> int:
    """One more decimal than the paper prints, and at least three for a ratio near 1."""
    return max(len(f"{paper:g}".partition(".")[2]) + 1, 3 if 1 <= paper < 2 else 0)


def page() -> str:
    parts = [INTRODUCTION]
    for example, (source, notes) in PAPERS.items():
        rows = runpy.run_path(str(HERE.parent / "examples" / f"{example}.py"))["figures"]()
        lines = [
            f"| {what} | {paper:g} | {ours:.{digits(paper)}f} | {100 * (ours / paper - 1):+.1f} % |"
            for what, paper, ours in rows
        ]
        table = "\n".join(["| Figure | Source | Ours | Difference |", "|---|--:|--:|--:|", *lines])
        parts.append(f"## {source}\n\nThese come from `examples/{example}.py`.\n\n{table}\n\n{notes}\n")
        if example in PLOTTED:
            parts.append(f"![Our curves for the paper's figures](../images/{example}.png)\n")
    return "\n".join(parts).replace("-0.0 %", "+0.0 %")


if __name__ == "__main__":
    (HERE / "validation" / "published.md").write_text(page(), encoding="utf-8")
    for example in PLOTTED:
        sheet = runpy.run_path(str(HERE.parent / "examples" / f"{example}.py"))["draw"]()
        sheet.savefig(HERE / "images" / f"{example}.png", dpi=80)
