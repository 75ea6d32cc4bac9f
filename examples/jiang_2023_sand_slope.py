"""Jiang, Liu and Lin (2023): a pile pushed away from a sand slope. Reruns sections 4 and 5.

Section 5 names the pile of Table 2, which would not carry its 110 MN. We assume the 4 m centrifuge pile.
"""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

import pilefe as pf
from pilefe.materials import APISand, Site, WedgeSand
from pilefe.materials.lateral.dilatancy import earth_pressure

OVERESTIMATES = {  # section 4.1: of the measured capacity, in %, for D = 4 and 6 m
    "Eq. 36": (12, 1.3),
    "Eq. 36 at rest": (12, 2.6),
    "Eq. 29": (16, 5.2),
    "API sand at 35°": (69, 52),
    "API sand at 40°": (69, 52),
}


class _Equation29(WedgeSand):
    """The paper does not say which stress at failure it put in Eq. 29. We assume the mean stress at rest."""

    def friction_angle(self, y, site):
        phi, stress = self.phi_c, np.maximum(site.stress, 1e-9)
        for _ in range(20):  # K0 depends on φ
            K0 = 1 - np.sin(np.radians(phi))
            Q = np.clip(7.4 + 0.6 * np.log(K0 * stress), 7.4, 10)
            phi = self.phi_c + 3.8 * np.clip(self.Dr * (Q - np.log((1 + 2 * K0) / 3 * stress)) - 1, 0, 4)
        return phi


def toyoura(softening: bool = True, Dr: float = 0.65, signed: bool = False) -> WedgeSand:
    return WedgeSand(phi_c=31, Dr=Dr, n_h=42_000, deflection_softening=softening, signed_deflection=signed)


CURVES = {
    "Eq. 36": toyoura(),
    "Eq. 36 at rest": toyoura(softening=False),
    "Eq. 36, signed": toyoura(signed=True),
    "Eq. 29": _Equation29(phi_c=31, Dr=0.65, n_h=42_000, deflection_softening=False),
    "API sand at 35°": APISand(phi=35, k=42_000),
    "API sand at 40°": APISand(phi=40, k=42_000),
}


@cache
def centrifuge(curve: str, D: float = 4, H: float | None = 110_000, Dr: float | None = None) -> pf.Result:
    """With no H, the head is pushed to 0.1 D."""
    sand = CURVES[curve].replace(Dr=Dr) if Dr else CURVES[curve]
    case = pf.Case(
        pile=pf.Pile(embedment=60, free_length=10, diameter=D, EI={4: 311e6, 6: 1106e6}[D]),
        layers=[pf.Layer(bottom=60, effective_unit_weight=15.3, lateral=sand)],
        stages=[pf.Stage(H=H, steps=round(H / 1e4)) if H else pf.Stage(deflection=0.1 * D, steps=8)],
    )
    return pf.solve(case)


@cache
def capacity(curve: str, D: float, at: str) -> float:
    """H at a deflection of 0.1 D."""
    pushed = centrifuge(curve, D, None)
    if at == "head":
        return pushed.head.H
    return pf.capacity(pushed.case.replace(stages=[pf.Stage(H=10_000)]), deflection=0.1 * D, at=at).H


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
    rows, at_rest = [], centrifuge("Eq. 36 at rest").max_moment.value
    for curve in ("Eq. 36", "Eq. 36, signed"):
        rise = centrifuge(curve).max_moment.value / at_rest - 1
        rows.append((f"Rise in largest moment at 110 MN when deflection changes φ, by {curve} [%]", 4.6, 100 * rise))
    for curve, overestimates in list(OVERESTIMATES.items())[1:]:
        for D, over, proposed in zip((4, 6), overestimates, OVERESTIMATES["Eq. 36"], strict=True):
            paper = round((100 + over) / (100 + proposed), 3)
            for at in ("head", "ground"):
                ratio = capacity(curve, D, at) / capacity("Eq. 36", D, at)
                rows.append((f"Capacity by {curve} / capacity by Eq. 36, D = {D} m, {at}", paper, ratio))
    z, (dilatancy, _), (before, _) = sand_state(centrifuge("Eq. 36, signed"), 90_000)
    risen = z[dilatancy > 1.01 * before]
    return [
        *rows,
        ("Top of the zone where phi rises at 90 MN, signed [m]", 20, risen.min()),
        ("Bottom of the zone where phi rises at 90 MN, signed [m]", 30, risen.max()),
    ]


def sand_state(result: pf.Result, H: float) -> tuple[np.ndarray, ...]:
    """The depths; then φ − φc and the mean stress p0′ (Eq. 35) under H; then the same with no deflection."""
    sand, z = result.case.layers[0].lateral, np.linspace(0.1, 60, 300)
    deflection = result.profile_at(z, step=int(np.abs(result.path.H - H).argmin())).deflection
    states = []
    for y in (deflection if sand.signed_deflection else np.abs(deflection), np.zeros_like(z)):
        phi = sand.friction_angle(y, Site(z, 4, 15.3 * z))
        states.append(np.array([phi - 31, (1 + 2 * earth_pressure(np.sin(np.radians(phi)), y / 4)) / 3 * 15.3 * z]))
    return z, *states


def draw() -> Figure:
    sheet = Figure(figsize=(17, 12), layout="constrained")
    top, middle, bottom = sheet.subplots(3, 4)
    sheet.suptitle("In Figs. 12 and 13, solid lines take the signed y and dotted lines take |y|")
    for axes, D in zip(top, (4, 6), strict=False):
        for curve in OVERESTIMATES:
            path = centrifuge(curve, D, None).path
            axes.plot(path.deflection, path.H / 1e3, label=curve)
        axes.set(title=f"Fig. 8, D = {D} m", xlabel="Head deflection [m]", ylabel="H [MN]")
    for curve in ("Eq. 36", "Eq. 36 at rest"):
        result = centrifuge(curve)
        for H in (90, 110):
            profile = result.profile_at(step=int(np.abs(result.path.H - 1e3 * H).argmin()))
            top[2].plot(profile.moment / 1e3, profile.depth, label=f"{curve}, {H} MN")
            top[3].plot(profile.deflection, profile.depth, label=f"{curve}, {H} MN")
    top[2].set(title="Fig. 14a", xlabel="Moment [MN m]", ylabel="Depth [m]", ylim=(60, -10))
    top[3].set(title="Fig. 14b", xlabel="Deflection [m]", ylabel="Depth [m]", ylim=(60, -10))
    for curve, style in (("Eq. 36, signed", "-"), ("Eq. 36", ":")):
        by_load = {f"{H} MN": sand_state(centrifuge(curve), 1e3 * H) for H in (10, 30, 50, 70, 90)}
        by_density = {f"Dr = {Dr}": sand_state(centrifuge(curve, 4, 30_000, Dr), 30_000) for Dr in (0.5, 0.65, 0.9)}
        for row, states in ((middle, by_load), (bottom, by_density)):
            for count, (name, (z, now, before)) in enumerate(states.items()):
                line = {"color": f"C{count}", "linestyle": style, "label": name if style == "-" else None}
                row[0].plot(now[0] / before[0], z, **line)
                row[1].plot(now[1] / before[1], z, **line)
                (middle[2] if row is middle else bottom[3]).plot(now[1], now[0], **line)
                if row is bottom:
                    row[2].plot(before[1], before[0], **line)
    for row, number in ((middle, 12), (bottom, 13)):
        for axes, part, name in zip(row, "ab", ("φ − φc", "p0′"), strict=False):
            axes.set(title=f"Fig. {number}{part}", xlabel=f"{name} / that at y = 0", ylabel="Depth [m]", ylim=(60, 0))
    for axes, title in ((middle[2], "Fig. 12c"), (bottom[2], "Fig. 13c, y = 0"), (bottom[3], "Fig. 13d, 30 MN")):
        axes.set(title=title, xlabel="p0′ [kPa]", ylabel="φ − φc [°]")
    for angle, style in ((0, "-"), (30, "--")):
        path = near_slope(angle).path
        middle[3].plot(1e3 * path.deflection, path.H, style, label=f"{angle}°")
    middle[3].set(title="Fig. 11", xlabel="Head deflection [mm]", ylabel="H [kN]")
    for axes in sheet.axes:
        axes.legend(fontsize=8)
    return sheet


if __name__ == "__main__":
    for what, paper, ours in figures():
        print(f"{what}: paper {paper}, ours {ours:.3f}")
    draw().savefig("jiang_2023_sand_slope.png")
    assert np.isclose(centrifuge("Eq. 36").head.deflection, 4.79697, rtol=1e-3)  # by benchmarks/collocation
