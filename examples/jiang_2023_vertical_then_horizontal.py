"""Jiang, Fu, Chai and Ou (2023): vertical, then horizontal load in sand. Reruns sections 3 and 4.

The paper omits inputs. Assumed: δ = 0.6 φ and E = 210 GPa; for the monopile H = 16 MN and a 70 mm wall; for the
model pile n_h = 35 MN/m³. Fitted to the paper's results: ξ = 4 for the monopile and 4.5 for the model pile.
"""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

import pilefe as pf
from pilefe.materials import HyperbolicSand, ShaftFriction

METHODS = {"Proposed": "cosine", "Method 1": "uniform", "No friction": None}
V_ULT = 1.417


@cache
def monopile(pressure: str | None) -> pf.Result:
    friction = pressure and ShaftFriction(delta=0.6 * 40.5, pressure=pressure)
    sand = HyperbolicSand(phi=40.5, n_h=35_000, xi=4)
    case = pf.Case(
        pile=pf.Pile(embedment=38.9, diameter=6, wall=0.07, E=210e6, unit_weight=78.5),
        axial=pf.Axial(model="friction" if friction else "constant"),
        layers=[pf.Layer(bottom=38.9, effective_unit_weight=17, lateral=sand, moment=friction)],
        stages=[pf.Stage(H=16_000, M=855_000)],
    )
    return pf.solve(case)


@cache
def model_pile(preload: float) -> pf.Result:
    sand = HyperbolicSand(phi=34, n_h=35_000, xi=4.5, V_ult=V_ULT)
    case = pf.Case(
        pile=pf.Pile(embedment=0.75, diameter=0.03, wall=0.002, E=210e6, unit_weight=78.5),
        axial=pf.Axial(model="friction"),
        layers=[pf.Layer(bottom=0.75, effective_unit_weight=16.01, lateral=sand, moment=ShaftFriction(delta=0.6 * 34))],
        stages=[pf.Stage(V=preload * V_ULT), pf.Stage(H=0.4, steps=16)],
    )
    return pf.solve(case)


def figures() -> list[tuple[str, float, float]]:
    """What is compared, the paper's value, and ours."""
    rows = [
        (f"Monopile's head deflection, {name.lower()} [mm]", paper, 1e3 * monopile(pressure).head.deflection)
        for (name, pressure), paper in zip(METHODS.items(), (114.29, 117.06, 122.69), strict=True)
    ]
    for name, way, papers, measure in (
        ("Fall in deflection", -1, (49, 59), lambda result: result.head.deflection),
        ("Fall in rotation", -1, (37, 46), lambda result: result.head.rotation),
        ("Fall in largest moment", -1, (25, 32), lambda result: result.max_moment.value),
        ("Rise in largest soil reaction", 1, (14, 27), lambda result: result.profile.soil_reaction.max()),
    ):
        for preload, paper in zip((0.4, 0.8), papers, strict=True):
            change = measure(model_pile(preload)) / measure(model_pile(0)) - 1
            rows.append((f"{name} at {preload} V_ult [%]", paper, 100 * way * change))
    return rows


def draw() -> Figure:
    sheet = Figure(figsize=(15, 8), layout="constrained")
    top, bottom = sheet.subplots(2, 5)
    labels = {
        "deflection": "Deflection [m]",
        "rotation": "Rotation [rad]",
        "moment": "Moment [kN m]",
        "soil_reaction": "Soil reaction [kN/m]",
        "shaft_moment": "Shaft moment [kN m/m]",
        "axial_force": "Axial force [kN]",
    }
    monopiles = {name: monopile(pressure) for name, pressure in METHODS.items()}
    models = {f"V = {preload} V_ult": model_pile(preload) for preload in (0, 0.4, 0.8)}
    for row, results, fields in (
        (top[:4], monopiles, ("deflection", "soil_reaction", "shaft_moment", "axial_force")),
        (bottom, models, ("deflection", "rotation", "moment", "soil_reaction", "shaft_moment")),
    ):
        for axes, field in zip(row, fields, strict=True):
            for name, result in results.items():
                axes.plot(getattr(result.profile, field), result.profile.depth, label=name)
            axes.set(xlabel=labels[field], ylabel="Depth [m]", ylim=(result.case.pile.embedment, 0))
            axes.locator_params(axis="x", nbins=4)
    for name, result in models.items():
        top[4].plot(1e3 * result.path.deflection, 1e3 * result.path.H, label=name)
    top[4].set(title="Model pile (Fig. 11)", xlabel="Head deflection [mm]", ylabel="H [N]")
    top[0].set_title("Monopile (Figs. 9 and 10)")
    bottom[0].set_title("Model pile at 400 N (Fig. 12)")
    for axes in (top[0], top[4], bottom[0]):
        axes.legend()
    return sheet


if __name__ == "__main__":
    for what, paper, ours in figures():
        print(f"{what:50} paper {paper:7.5g}   ours {ours:7.5g}")
    draw().savefig("jiang_2023_vertical_then_horizontal.png")
    assert np.isclose(monopile("cosine").head.deflection, 0.114048, rtol=1e-3)  # by benchmarks/collocation
