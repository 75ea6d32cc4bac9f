"""Jiang, Li, Liu and Lin (2018): a flexible pile near an undrained clay slope. Reruns sections 7 and 8."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

import pilefe as pf
from pilefe.materials import SlopeClay

ANGLES = (0, 10, 20, 30, 40, 50)
SECTION_8 = {"L": 14, "D": 0.6, "EI": 184_490, "e": 0, "su": 40, "E50": 14_000, "adhesion": 1, "B": 0.3}
TABLE_1 = {  # the measurements and analyses that the paper compares them with are only in its figures
    "Case 1": {"L": 14, "D": 0.5, "EI": 97_900, "e": 0.72, "su": 30, "E50": 3000, "adhesion": 0.94, "B": 0, "angle": 0},
    "Case 2, 20°": {"L": 20, "D": 1, "EI": 1_423_534, "su": 70, "adhesion": 0.5, "B": 0, "angle": 20},
    "Case 2, 40°": {"L": 20, "D": 1, "EI": 1_423_534, "su": 70, "adhesion": 0.5, "B": 0, "angle": 40},
} | {
    f"Case 3, B = {B} m": {"L": 12, "su": 50, "E50": 10_000, "adhesion": 0.73, "B": B, "angle": 45}
    for B in (0.3, 0.6, 1.2, 2.4)
}


@cache
def solve(
    angle: float, H: float | None = None, y: float | None = None, steps: int | None = None, **changes: float
) -> pf.Result:
    given = SECTION_8 | changes
    clay = SlopeClay(su=given["su"], E50=given["E50"], adhesion=given["adhesion"])
    case = pf.Case(
        pile=pf.Pile(embedment=given["L"], free_length=given["e"], diameter=given["D"], EI=given["EI"]),
        ground=pf.Ground(slope=pf.Slope(angle=angle, crest_distance=given["B"], side="front")),
        layers=[pf.Layer(bottom=given["L"], lateral=clay)],
        stages=[pf.Stage(H=H, deflection=y, steps=steps)],
        analysis=pf.Analysis(tolerance=2e-4),
    )
    return pf.solve(case)


def figures() -> list[tuple[str, float, float]]:
    """What is compared, the paper's value, and ours."""
    rows, level = [], solve(0, 600).max_moment
    for angle, paper in ((10, 2.8), (30, 12.6), (50, 31.9)):
        rows.append(
            (
                f"Rise in largest moment at 600 kN, {angle}° [%]",
                paper,
                100 * (solve(angle, 600).max_moment.value / level.value - 1),
            )
        )
    for angle, paper in ((10, 1.065), (50, 2.157)):
        ratio = solve(angle, 750).head.deflection / solve(0, 750).head.deflection
        rows.append((f"Head deflection at 750 kN relative to level ground, {angle}°", paper, ratio))
    for angle, paper in ((30, 11.3), (50, 32.0)):
        rise = solve(angle, 600).max_moment.depth / level.depth - 1
        rows.append((f"Rise in depth of largest moment at 600 kN, {angle}° [%]", paper, 100 * rise))
    for angle, paper in ((0, 73.4), (30, 75.0)):
        fall = 1 - solve(angle, 500).head.deflection / solve(angle, 500, su=20).head.deflection
        rows.append((f"Fall in deflection at 500 kN from su 20 to 40 kPa, {angle}° [%]", paper, 100 * fall))
    for angle, paper in ((10, 2.27), (30, 11.1), (50, 29.9)):
        rise = solve(angle, y=0.2, B=3.6).head.H / solve(angle, y=0.2).head.H - 1
        rows.append((f"Rise in load at 200 mm from B/D 0.5 to 6, {angle}° [%]", paper, 100 * rise))
    for angle, paper in ((10, 7.4), (30, 39.8), (50, 137)):
        rise = solve(angle, 500, adhesion=0).head.deflection / solve(0, 500, adhesion=0).head.deflection - 1
        rows.append((f"Rise in deflection at 500 kN with no adhesion, {angle}° [%]", paper, 100 * rise))
    for angle, paper in ((30, 4.46), (50, 17.34)):
        rise = solve(angle, 300).max_moment.depth / solve(0, 300).max_moment.depth - 1
        rows.append((f"Rise in depth of largest moment at 300 kN, {angle}° [%]", paper, 100 * rise))
    depths = [solve(angle, H).max_moment.depth / 0.6 for angle in (0, 50) for H in (300, 600)]
    falls = [100 * (1 - solve(a, 500).head.deflection / solve(a, 500, su=20).head.deflection) for a in ANGLES]
    as_printed = solve(40, 750).head.deflection / solve(0, 750).head.deflection
    return [
        *rows,
        ("Least depth of largest moment [D]", 4, min(depths)),
        ("Greatest depth of largest moment [D]", 8, max(depths)),
        ("Least fall in deflection from su 20 to 40 kPa, 0° to 50° [%]", 73.4, min(falls)),
        ("Greatest fall in deflection from su 20 to 40 kPa, 0° to 50° [%]", 75, max(falls)),
        ("Head deflection at 750 kN relative to level ground, 40° as printed", 1.065, as_printed),
    ]


def draw() -> Figure:
    """Figs. 6 to 24, with our curves alone."""
    sheet = Figure(figsize=(17, 17), layout="constrained")
    panels = iter(sheet.subplots(5, 4).flat)
    y, H, M, z = "Head deflection [mm]", "H [kN]", "Largest moment [kN m]", "Depth [m]"

    def panel(title, across, up, lines):
        axes = next(panels)
        for label, line in lines.items():
            axes.plot(*line, label=label)
        axes.set(title=title, xlabel=across, ylabel=up)
        axes.yaxis.set_inverted(up == z)
        axes.legend(fontsize=8)

    def push(result):
        return 1e3 * result.path.deflection, result.path.H

    def largest(result):
        return [result.profile_at(step=step).moment.max() for step in range(len(result.path.H))]

    def bending(result):
        return result.profile.moment, result.profile.depth

    cases = {name: solve(y=0.15, steps=15, **given) for name, given in TABLE_1.items()}
    for title, case in (("Fig. 6", "Case 1"), ("Fig. 7", "Case 2"), ("Fig. 8", "Case 3")):
        panel(title, y, H, {name: push(result) for name, result in cases.items() if case in name})
    panel("Fig. 8, moments", M, H, {name: (largest(r), r.path.H) for name, r in cases.items() if "Case 3" in name})

    loads, slopes = np.linspace(50, 750, 15), {f"{angle}°": angle for angle in ANGLES}
    pushed = {name: solve(angle, 750, steps=15) for name, angle in slopes.items()}
    moved = {name: np.interp(loads, r.path.H, r.path.deflection) for name, r in pushed.items()}
    panel("Fig. 9", y, H, {name: push(r) for name, r in pushed.items()})
    panel("Fig. 10", H, "Deflection over level ground's", {name: (loads, moved[name] / moved["0°"]) for name in moved})
    panel("Fig. 11", H, M, {name: (r.path.H, largest(r)) for name, r in pushed.items()})
    lines = {f"{a}°, {load} kN": bending(solve(a, load)) for load in (300, 600) for a in (0, 30, 50)}
    panel("Fig. 12", "Moment [kN m]", z, lines)
    lines = {f"{load} kN": (ANGLES, [solve(a, load).max_moment.depth / 0.6 for a in ANGLES]) for load in (300, 600)}
    panel("Fig. 13", "Slope [°]", "Depth of largest moment [D]", lines)

    distances, steep = {0.5: 0.3, 2: 1.2, 4: 2.4, 6: 3.6}, (10, 30, 50)
    for number, a in enumerate(steep, 14):
        lines = {f"B/D = {ratio}": push(solve(a, y=0.2, steps=15, B=B)) for ratio, B in distances.items()}
        panel(f"Fig. {number}, {a}°", y, H, lines | {"level": push(solve(0, y=0.2, steps=15))})
    lines = {
        f"{a}°": (list(distances), [solve(a, y=0.2, steps=15, B=B).head.H for B in distances.values()]) for a in steep
    }
    panel("Fig. 17", "B / D", "H at 200 mm [kN]", lines)
    for number, a in enumerate(steep, 18):
        lines = {f"B/D = {ratio}": bending(solve(a, 600, B=B)) for ratio, B in distances.items()}
        panel(f"Fig. {number}, {a}° at 600 kN", "Moment [kN m]", z, lines | {"level": bending(solve(0, 600))})

    for number, key, label, values in (
        (21, "adhesion", "Adhesion α", np.linspace(0, 1, 6)),
        (23, "su", "su [kPa]", (20, 40, 60, 80, 100)),
    ):
        solved = {name: [solve(a, 500, **{key: value}) for value in values] for name, a in slopes.items()}
        lines = {name: (values, [1e3 * r.head.deflection for r in row]) for name, row in solved.items()}
        panel(f"Fig. {number}, at 500 kN", label, y, lines)
        lines = {name: (values, [r.max_moment.value for r in row]) for name, row in solved.items()}
        panel(f"Fig. {number + 1}, at 500 kN", label, M, lines)
    return sheet


if __name__ == "__main__":
    for what, paper, ours in figures():
        print(f"{what:66} paper {paper:7.4g}   ours {ours:7.4g}")
    draw().savefig("jiang_2018_clay_slope.png")
    assert abs(solve(30, 600).head.deflection / 0.100015 - 1) < 1e-3  # by benchmarks/collocation
