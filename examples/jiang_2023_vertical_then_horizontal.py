"""Jiang, Fu, Chai and Ou (2023): vertical, then horizontal load in sand. Reruns sections 3 and 4.

The paper omits inputs. Assumed: δ = 0.6 φ; for the monopile H = 16 MN, E = 210 GPa and a 70 mm wall.
Fitted to the paper's results: ξ = 4 for the monopile, and the model pile's inputs, which they do not determine.
"""

from functools import cache

import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import solve_bvp

import pilefe as pf
from pilefe.materials import HyperbolicSand, ShaftFriction
from pilefe.materials.lateral.dilatancy import earth_pressure

METHODS = {"Proposed": "cosine", "Method 1": "uniform", "No friction": None}
V_ULT = 1.417
INPUTS = {"A": (70e6, 70_000, 7.5), "B": (210e6, 300_000, 9), "C": (210e6, 35_000, 4.5)}  # E, n_h and ξ
SECTION_4 = {  # the change in % at 0.4 and 0.8 V_ult
    "Fall in deflection": (49, 59),
    "Fall in rotation": (37, 46),
    "Fall in largest moment": (25, 32),
    "Fall in depth of largest moment": (23, 29),
    "Rise in largest soil reaction": (14, 27),
    "Fall in depth of largest soil reaction": (33, 43),
    "Fall in largest reverse reaction": (20, 29),
    "Fall in depth of largest reverse reaction": (16, 20),
}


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


def collocation(method_2: bool) -> float:
    """The monopile's head deflection, by SciPy. pilefe has no law for Method 2, whose friction does not follow p."""
    D, sine, mu = 6, np.sin(np.radians(40.5)), np.tan(np.radians(0.6 * 40.5))
    EI, weight = 210e6 * np.pi / 64 * (D**4 - 5.86**4), 78.5 * np.pi / 4 * (D**2 - 5.86**2)

    def rates(z, state):
        y, slope, (M, Q, N) = state[0], state[1], EI * state[2:]
        p = z * y / (1 / 35_000 + np.abs(y) / (4 * (1 + sine) / (1 - sine) * 17 * D))
        pressure = 4 * p / (np.pi * D)  # Eq. 5
        if method_2:  # it changes sides with y, here within 0.1 mm
            pressure = 17 * z * earth_pressure(sine, np.abs(y) / D) * np.tanh(y / 1e-4)
        moment, friction = mu * np.pi * D**2 / 8 * pressure, mu * D * pressure * np.cos(slope)
        return np.array([EI * slope, M, Q - N * slope - moment, -p, weight - friction]) / EI

    def ends(head, tip):
        return np.r_[head[2:] - np.array([855_000, 16_000, 0]) / EI, tip[2:4]]

    z = np.linspace(0, 38.9, 400)
    found = solve_bvp(rates, ends, z, np.outer([1, 0, 0, 0, 0], 0.1 - z / 200), tol=1e-7, max_nodes=20_000)
    assert found.success
    return float(found.y[0, 0])


@cache
def model_pile(preload: float, inputs: str = "A") -> pf.Result:
    E, n_h, xi = INPUTS[inputs]
    sand = HyperbolicSand(phi=34, n_h=n_h, xi=xi, V_ult=V_ULT)
    case = pf.Case(
        pile=pf.Pile(embedment=0.75, diameter=0.03, wall=0.002, E=E, unit_weight=78.5),
        axial=pf.Axial(model="friction"),
        layers=[pf.Layer(bottom=0.75, effective_unit_weight=16.01, lateral=sand, moment=ShaftFriction(delta=0.6 * 34))],
        stages=[pf.Stage(V=preload * V_ULT), pf.Stage(H=0.4, steps=16)],
    )
    return pf.solve(case)


def measures(result: pf.Result) -> np.ndarray:
    """In the order of SECTION_4."""
    head, moment, profile = result.head, result.max_moment, result.profile_at(np.linspace(0, 0.75, 3001))
    p, z = profile.soil_reaction, profile.depth
    reactions = p.max(), z[p.argmax()], p.min(), z[p.argmin()]
    return np.array([head.deflection, head.rotation, moment.value, moment.depth, *reactions])


def figures() -> list[tuple[str, float, float]]:
    """What is compared, the paper's value, and ours."""
    rows = [
        (f"Monopile's head deflection, {name.lower()} [mm]", paper, 1e3 * monopile(pressure).head.deflection)
        for (name, pressure), paper in zip(METHODS.items(), (114.29, 117.06, 122.69), strict=True)
    ]
    profile = monopile("cosine").profile_at(np.linspace(0, 38.9, 779))
    rows += [
        ("Monopile's head deflection, method 2 [mm]", 119.08, 1e3 * collocation(method_2=True)),
        ("Monopile's first depth of zero deflection [m]", 15, profile.depth[np.argmax(profile.deflection < 0)]),
        ("Monopile's depth of largest reverse friction [m]", 25, profile.depth[profile.soil_reaction.argmin()]),
    ]
    for inputs in INPUTS:
        changes = [measures(model_pile(V, inputs)) / measures(model_pile(0, inputs)) - 1 for V in (0.4, 0.8)]
        for (name, papers), pair in zip(SECTION_4.items(), np.transpose(changes), strict=True):
            for V, paper, change in zip((0.4, 0.8), papers, pair if "Rise" in name else -pair, strict=True):
                rows.append((f"Inputs {inputs}: {name.lower()} at {V} V_ult [%]", paper, 100 * change))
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
    bottom[0].set_title("Inputs A, at 400 N (Fig. 12)")
    for axes in (top[0], top[4], bottom[0]):
        axes.legend()
    return sheet


if __name__ == "__main__":
    for what, paper, ours in figures():
        print(f"{what:72} paper {paper:7.5g}   ours {ours:7.5g}")
    draw().savefig("jiang_2023_vertical_then_horizontal.png")
    assert np.isclose(monopile("cosine").head.deflection, 0.114048, rtol=1e-3)  # by benchmarks/collocation
    assert np.isclose(collocation(method_2=False), 0.114048, rtol=1e-4)
