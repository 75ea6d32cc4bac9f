"""Jiang, Liu and Lin (2023): a pile pushed away from a sand slope. Reruns sections 4 and 5.

Section 5 names the pile of Table 2, which would not carry its 110 MN. We assume the 4 m centrifuge pile.
"""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

import pilefe as pf
from pilefe.materials import Site, WedgeSand


def toyoura(softening: bool = True, Dr: float = 0.65) -> WedgeSand:
    return WedgeSand(phi_c=31, Dr=Dr, n_h=42_000, deflection_softening=softening)


@cache
def centrifuge(softening: bool, D: float = 4) -> pf.Result:
    case = pf.Case(
        pile=pf.Pile(embedment=60, free_length=10, diameter=D, EI={4: 311e6, 6: 1106e6}[D]),
        layers=[pf.Layer(bottom=60, effective_unit_weight=15.3, lateral=toyoura(softening))],
        stages=[pf.Stage(H=110_000, steps=11)],
    )
    return pf.solve(case)


def near_slope(angle: float) -> pf.Result:
    case = pf.Case(
        pile=pf.Pile(embedment=21, free_length=0.3, diameter=1, E=25.2e6),
        ground=pf.Ground(slope=pf.Slope(angle=angle, crest_distance=4, side="behind")),
        layers=[pf.Layer(bottom=21, effective_unit_weight=9, lateral=WedgeSand(phi_c=28.5, Dr=0.9, n_h=43_000))],
        stages=[pf.Stage(H=1500, steps=10)],
    )
    return pf.solve(case)


def figures() -> list[tuple[str, float, float]]:
    """What is compared, the paper's value, and ours."""
    rise = centrifuge(True).max_moment.value / centrifuge(False).max_moment.value - 1
    return [("Rise in largest moment at 110 MN when deflection lowers phi [%]", 4.6, 100 * rise)]


def dilatancy_left(H: float, Dr: float) -> tuple[np.ndarray, np.ndarray]:
    """(φ - φc) over its value with no deflection, down the 4 m pile. The deflections are those for Dr = 0.65."""
    result, sand = centrifuge(True), toyoura(Dr=Dr)
    profile = result.profile_at(np.linspace(0.1, 60, 200), step=int(np.abs(result.path.H - H).argmin()))
    site = Site(profile.depth, 4, 15.3 * profile.depth)
    return (sand.friction_angle(profile.deflection, site) - 31) / (sand.friction_angle(0, site) - 31), profile.depth


def draw() -> Figure:
    sheet = Figure(figsize=(14, 8), layout="constrained")
    loads, slope, by_load, by_density, moments, deflections = sheet.subplots(2, 3).flat
    for softening, name in ((True, "φ follows y"), (False, "φ at rest")):
        for D in (4, 6):
            path = centrifuge(softening, D).path if D == 6 else centrifuge(softening).path
            loads.plot(path.deflection, path.H / 1e3, label=f"D = {D} m, {name}")
        profile = centrifuge(softening).profile
        moments.plot(profile.moment / 1e3, profile.depth, label=name)
        deflections.plot(profile.deflection, profile.depth, label=name)
    for angle, style in ((0, "-"), (30, "--")):
        path = near_slope(angle).path
        slope.plot(1e3 * path.deflection, path.H, style, label=f"{angle}°")
    for H in (10, 50, 90):
        by_load.plot(*dilatancy_left(1e3 * H, 0.65), label=f"{H} MN")
    for Dr in (0.5, 0.65, 0.9):
        by_density.plot(*dilatancy_left(30_000, Dr), label=f"Dr = {Dr}")
    loads.set(title="Centrifuge piles (Fig. 8)", xlabel="Head deflection [m]", ylabel="H [MN]")
    slope.set(title="Slope 4 D behind the pile (Fig. 11)", xlabel="Head deflection [mm]", ylabel="H [kN]")
    for axes, title in ((by_load, "Load (Fig. 12a)"), (by_density, "Density, at 30 MN (Fig. 13a)")):
        axes.set(title=title, xlabel="(φ − φc) over its value at y = 0", ylabel="Depth [m]", ylim=(60, 0))
    moments.set(title="At 110 MN (Fig. 14a)", xlabel="Moment [MN m]", ylabel="Depth [m]", ylim=(60, -10))
    deflections.set(title="At 110 MN (Fig. 14b)", xlabel="Deflection [m]", ylabel="Depth [m]", ylim=(60, -10))
    for axes in sheet.axes:
        axes.legend(fontsize=8)
    return sheet


if __name__ == "__main__":
    for what, paper, ours in figures():
        print(f"{what}: paper {paper}, ours {ours:.2f}")
    draw().savefig("jiang_2023_sand_slope.png")
    assert np.isclose(centrifuge(True).head.deflection, 4.79697, rtol=1e-3)  # by benchmarks/collocation
