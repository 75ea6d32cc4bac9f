"""Writes validation/published.md from the examples: python docs/write_validation.py"""

import runpy
from pathlib import Path

HERE = Path(__file__).parent
INTRODUCTION = """# Against published results

This page sets published calculations beside ours, including those that we do not reproduce. For measured piles, see
[Against field tests](field-tests.md). [The five papers](../theory/papers.md) gives the methods and our corrections.

Each difference is relative to the published value, also where that value is itself a percentage.
`python docs/write_validation.py` writes this page and its plots from the examples, and the tests check its numbers.
"""
PAPERS = {
    "jiang_2023_vertical_then_horizontal": (
        "Vertical, then horizontal load",
        """The source is Jiang, Fu, Chai and Ou (2023), sections 3 and 4. **With fitted inputs, we reproduce most of its
results, but not its Method 2 or the rise in the largest soil reaction.** The paper omits several inputs, so the
agreement does not validate the method. We **assumed** δ = 0.6 φ for both of its piles.

**The monopile of section 3.** We assumed H = 16 MN, E = 210 GPa and a 70 mm wall, and we **fitted** ξ = 4 to the
published deflections. The paper gives the two depths only roughly.

Method 2 takes the pressure on the pile as γ z K(y). The paper does not print K(y), so we assumed Eq. 31 of the
sand-slope paper. Friction then lowers the deflection by 0.5 mm, but by 3.6 mm in the paper. A case file cannot ask for
Method 2, so the example solves it by collocation.

**The model pile of section 4.** The paper prints sixteen changes that a vertical load causes. We calculated them for
three sets of inputs:

| Inputs | E | n_h | ξ |
|---|---|---|---|
| A | 70 GPa, fitted | 70 MN/m³, fitted | 7.5, fitted |
| B | 210 GPa, assumed | 300 MN/m³, fitted | 9, fitted |
| C | 210 GPa, assumed | 35 MN/m³, assumed | 4.5, fitted |

A and B make the pile flexible. Each matches fourteen of the sixteen values within 2.5 percentage points. The two sets
are very different, so **the published results do not determine the inputs**. The paper's pile is steel, so the E of
set A cannot be its true value. C makes the pile almost rigid, and misses the reverse reaction by over 40 percentage
points.

The paper's text has no numbers for its Figs. 3 to 5 and 11.""",
    ),
    "jiang_2018_clay_slope": (
        "Clay slope",
        """The source is Jiang, Li, Liu and Lin (2018), section 8. Nothing is fitted. **We reproduce the effect of the
slope on the moment and the deflection, but not these results:**

- The effect of the distance B/D from the crest, and that of the slope with no adhesion, are up to 16 % too small. We
  set a negative critical depth to zero. The paper's values lie between our results with and without that rule.
- At 300 kN, the rises in the depth of the largest moment are 3 to 4 percentage points too large.
- Our depths of the largest moment are shallower than the paper's rough range of 4 to 8 D.

The paper says that stronger clay lowers the deflection by 73.4 to 75 %, but not which slope gives which value. So the
table compares these values both with two slopes and with our whole range. The last row uses the angle of 40° as
printed, but we believe that the ratio 1.065 is for 10°.

The paper's text has no numbers for the three cases of section 7, so the plots show only our curves. They include the
third case at all four distances from the crest. We **assumed** the load of 600 kN in Figs. 18 to 20.""",
    ),
    "jiang_2023_sand_slope": (
        "Sand slope",
        """The source is Jiang, Liu and Lin (2023), sections 4.1 and 5. Nothing is fitted. **We reproduce the rise in
the largest moment, but not the capacities with API sand.**
Our other ratios of capacity are up to 4 % above the paper's.

We **assumed** α = φ/2 and δ = 0.6 φ. We also assumed that section 5 is for the 4 m centrifuge pile, because the pile of
its Table 2 would not carry 110 MN. Eq. 36 takes |y| unless a row says "signed". "At rest" means that φ does not change
with the deflection.

**The capacities.** Section 4.1 says by how much each method overestimates the measured load at a deflection of 0.1 D:

| Method | D = 4 m | D = 6 m |
|---|--:|--:|
| API sand | 69 % | 52 % |
| Eq. 29 | 16 % | 5.2 % |
| Eq. 36 at rest | 12 % | 2.6 % |
| Eq. 36 | 12 % | 1.3 % |

The text does not give the measured loads, so we compare the ratios between the methods. It does not say whether the
deflection is at the head or at the ground, so we give both. Our Fig. 8 uses the head. For API sand we assumed the two
values of φ, and k = 42 MN/m³. For Eq. 29 we assumed that the stress at failure is the mean stress at rest. That
variant is a small class in the example.

**The zone in which φ rises.** The paper gives this zone only roughly, and for all its loads together. We define it as
the depths where φ − φc rises by over 1 %. It is shallower under smaller loads, and with |y| there is no such zone.

The densities in Fig. 13 are our choice. The text has no numbers for the three-dimensional model of Fig. 11.""",
    ),
    "mei_li_bridge_pile": (
        "The bridge pile",
        """The source is Table 1 of Mei and Li. **We reproduce all twelve values**, with a tip that we **assumed** to be
fixed, though the text says that it is free. The paper truncates its values and does not round them.""",
    ),
    "zhang_2020_uplift_and_load_test": (
        "Uplift with horizontal load",
        """The source is Zhang, Hai, Gan, Cao and Wang (2020), Eqs. 14 to 19 and Table 2. **We reproduce the results of
its formulas.** We **assumed** that Eq. 18 takes the depth of separation, and not L1. The paper does not print the
soil's modulus, so we derived it from the stated EI / (Es L⁴) of about 2 × 10⁻⁵. The length of the rigid pile therefore
checks only Eq. 16.

The paper prints no readings, so we **cannot reproduce** what it derives from them: its p-y curves, its capacities, its
calibration, and its side friction of 9.09, 17.12 and 23.50 kPa. Our [load tests](../how-to/load-tests.md) are checked
on synthetic readings.""",
    ),
    "lpile_h_pile": (
        "An H-pile in LPILE",
        """The source is FHWA GEC 12, volume 3, appendix D. We **assumed** E, and the width that faces the soil. The
factors A and B of Reese's sand are read from charts.""",
    ),
    "pisa_monopile": (
        "A PISA monopile",
        """The source is pile C1 in Table 7 of Burd and others (2020), which we took from a secondary source. We
**assumed** E = 200 GPa and ν = 0.3.""",
    ),
}
PLOTTED = [example for example in PAPERS if example.startswith("jiang")]


def digits(paper: float) -> int:
    """One more decimal than the paper prints, and at least three for a ratio near 1."""
    return max(len(f"{paper:g}".partition(".")[2]) + 1, 3 if 1 <= paper < 2 else 0)


def page() -> str:
    parts = [INTRODUCTION]
    for example, (title, notes) in PAPERS.items():
        rows = runpy.run_path(str(HERE.parent / "examples" / f"{example}.py"))["figures"]()
        lines = [
            f"| {what} | {paper:g} | {ours:.{digits(paper)}f} | {100 * (ours / paper - 1):+.1f} % |"
            for what, paper, ours in rows
        ]
        table = "\n".join(["| Quantity | Published | Ours | Difference |", "|---|--:|--:|--:|", *lines])
        parts.append(f"## {title}\n\n{notes}\n\nThese results come from `examples/{example}.py`:\n\n{table}\n")
        if example in PLOTTED:
            parts.append(f"![Our curves for the paper's figures](../images/{example}.png)\n")
    return "\n".join(parts).replace("-0.0 %", "+0.0 %")


if __name__ == "__main__":
    (HERE / "validation" / "published.md").write_text(page(), encoding="utf-8")
    for example in PLOTTED:
        sheet = runpy.run_path(str(HERE.parent / "examples" / f"{example}.py"))["draw"]()
        sheet.savefig(HERE / "images" / f"{example}.png", dpi=80)
