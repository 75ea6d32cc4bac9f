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
    "Case 3, B = 0.3 m": {"L": 12, "su": 50, "E50": 10_000, "adhesion": 0.73, "B": 0.3, "angle": 45},
    "Case 3, B = 2.4 m": {"L": 12, "su": 50, "E50": 10_000, "adhesion": 0.73, "B": 2.4, "angle": 45},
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
        rows.append((f"Head deflection at 750 kN over level ground's, {angle}°", paper, ratio))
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
    return rows


def draw() -> Figure:
    sheet = Figure(figsize=(14, 8), layout="constrained")
    cases, loads, moments, distance, adhesion, strength = sheet.subplots(2, 3).flat
    for name, given in TABLE_1.items():
        path = solve(y=0.15, **given).path
        cases.plot(1e3 * path.deflection, path.H, label=name)
    for angle in ANGLES:
        path, profile = solve(angle, 750, steps=15).path, solve(angle, 600).profile
        loads.plot(1e3 * path.deflection, path.H, label=f"{angle}°")
        moments.plot(profile.moment, profile.depth, label=f"{angle}°")
        alphas = np.linspace(0, 1, 5)
        adhesion.plot(
            alphas, [1e3 * solve(angle, 500, adhesion=a).head.deflection for a in alphas], ".-", label=f"{angle}°"
        )
        strengths = [20, 40, 60, 100]
        strength.plot(
            strengths, [1e3 * solve(angle, 500, su=su).head.deflection for su in strengths], ".-", label=f"{angle}°"
        )
    for angle in (10, 30, 50):
        distance.plot(
            [0.5, 2, 4, 6], [solve(angle, y=0.2, B=B).head.H for B in (0.3, 1.2, 2.4, 3.6)], ".-", label=f"{angle}°"
        )
    cases.set(title="Table 1's piles (Figs. 6 to 8)", xlabel="Head deflection [mm]", ylabel="H [kN]")
    loads.set(title="Slope angle (Fig. 9)", xlabel="Head deflection [mm]", ylabel="H [kN]")
    moments.set(title="At 600 kN (Fig. 12)", xlabel="Moment [kN m]", ylabel="Depth [m]", ylim=(14, 0))
    distance.set(title="Distance from the crest (Fig. 17)", xlabel="B / D", ylabel="H at 200 mm [kN]")
    adhesion.set(title="Adhesion, at 500 kN (Fig. 21)", xlabel="α", ylabel="Head deflection [mm]")
    strength.set(title="Strength, at 500 kN (Fig. 23)", xlabel="su [kPa]", ylabel="Head deflection [mm]")
    for axes in sheet.axes:
        axes.legend(fontsize=8)
    return sheet


if __name__ == "__main__":
    for what, paper, ours in figures():
        print(f"{what:66} paper {paper:7.4g}   ours {ours:7.4g}")
    draw().savefig("jiang_2018_clay_slope.png")
    assert abs(solve(30, 600).head.deflection / 0.100015 - 1) < 1e-3  # by benchmarks/collocation
