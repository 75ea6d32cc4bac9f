"""Zhang, Hai, Gan, Cao and Wang 2020: uplift with horizontal load, and the reading of a load test.

The paper prints no gauge readings. Those used here are SYNTHETIC: computed from a known pile, with 2 % noise.
"""

import math

import numpy as np
from matplotlib.figure import Figure

import pilefe as pf
from pilefe.materials import Hyperbolic
from pilefe.study import LoadTest, Readings, Uplift, interpret, moment_parts

# The paper's model pile: a PVC tube in loess, whose dry density is 1.41 g/cm³ at a water content of 16.7 %.
PILE = Uplift(diameter=0.04, embedment=1.2, mu=0.362, phi=26.8, adhesion=10.1, effective_unit_weight=16.45)
EI = 3.018e6 * math.pi / 64 * (0.04**4 - 0.036**4)
ES = EI / (2e-5 * 1.2**4)  # not printed: it follows from the paper's EI / (Es L⁴) of about 2e-5
MEASURED = {0.0: 2.460, 0.195: 2.740, 0.295: 2.880}  # the paper's uplift capacities under each H, in kN

# An assumed steel tube in an assumed soil.
TUBE = pf.Pile(embedment=20, free_length=1, diameter=1, EI=1.5e6)
SOIL = pf.Layer(bottom=20, lateral=Hyperbolic(k=[20_000, 60_000], pu=[150, 1200]))


def under(H):
    keys = {"height": 0.075, "deflection": 0.006, "zero_depth": 0.12, "lateral_capacity": 0.59}
    return PILE.under(H=H, EI=EI, Es=ES, measured=MEASURED[0], **keys)


def figures() -> list[tuple[str, float, float]]:
    """What, the paper's value, and ours."""
    third, half = under(0.195), under(0.295)
    return [
        ("Uplift capacity by Eq. 14 [N]", 2400.0, 1e3 * PILE.capacity),
        ("Length of the equivalent rigid pile [mm]", 289.0, 1e3 * half.rigid_length),
        ("Depth of separation [mm]", 103.0, 1e3 * half.separation_depth),
        ("Uplift capacity under H = 195 N [N]", 2616.0, 1e3 * third.capacity),
        ("Uplift capacity under H = 295 N [N]", 2730.0, 1e3 * half.capacity),
        ("Its error against the test under H = 195 N [%]", -4.53, 100 * (third.capacity / MEASURED[0.195] - 1)),
        ("Its error against the test under H = 295 N [%]", -5.21, 100 * (half.capacity / MEASURED[0.295] - 1)),
        ("Deflection at which the soil separates [mm]", 0.84, 6 * (1 - half.separation_depth / 0.12)),
    ]


def synthetic_test():
    loads, depths = 300.0 * np.arange(1, 7), [*range(13), 14, 16, 18]
    result = pf.solve(pf.Case(pile=TUBE, layers=[SOIL], stages=[pf.Stage(H=H) for H in loads]))
    steps = result.path.stage.searchsorted(np.arange(1, 7), "right") - 1
    strain = 1e6 * np.array([result.profile_at(depths, step=step).moment for step in steps]) / TUBE.EI * 0.5
    exact = {
        "deflection": np.array([result.profile_at(-0.5, step=step).deflection[0] for step in steps]),
        "rotation": np.degrees(result.path.rotation[steps]),
        "front": -strain,
        "back": strain,
    }
    random = np.random.default_rng(1)
    noisy = {name: value * random.normal(1, 0.02, value.shape) for name, value in exact.items()}
    pile = {"diameter": 1, "embedment": 20, "EI": TUBE.EI, "load_height": 1, "dial_height": 0.5}
    return LoadTest(title="SYNTHETIC readings", gauge_depths=depths, **pile), Readings(H=loads, **noisy)


def draw(cases):
    sheet = Figure(figsize=(13, 4.8), layout="constrained")
    rise, *splits = sheet.subplots(1, 3)
    loads = [0.195, 0.295]
    rise.plot(1e3 * np.array(list(MEASURED)), 1e3 * np.array(list(MEASURED.values())), "o", label="measured (paper)")
    rise.plot(1e3 * np.array(loads), [1e3 * under(H).capacity for H in loads], "s", label="Eqs. 16 to 19")
    rise.plot(0, 1e3 * PILE.capacity, "^", label="Eq. 14")
    rise.set(xlabel="H [N]", ylabel="Uplift capacity [N]", title="The paper's model pile")
    for split, (title, parts) in zip(splits, cases.items(), strict=True):
        split.plot(parts.total, parts.depth, "k", label="total")
        split.plot(parts.loads + parts.soil, parts.depth, label="H and soil reaction")
        split.plot(parts.p_delta, parts.depth, label="P-Δ")
        split.plot(parts.shaft, parts.depth, label="shaft friction")
        split.set(xlabel="Moment [kN m]", ylabel="Depth [m]", ylim=(20, -1), title=title)
    for axes in sheet.axes:
        axes.grid(alpha=0.3)
        axes.legend()
    sheet.savefig("zhang-2020-uplift.png", dpi=120)


if __name__ == "__main__":
    for what, paper, ours in figures():
        print(f"{what:48} paper {paper:6g}   ours {ours:7.5g}")
        figures_printed = 2 if "[%]" in what else 3  # μ and c′ have three, and a difference of capacities loses one
        assert f"{ours:.{figures_printed}g}" == f"{paper:.{figures_printed}g}"

    # The law of the shaft's friction moment is one for compression, so the pulled pile has none.
    rough = SOIL.replace(moment={"model": "shaft-friction", "delta": 20})
    pulled, pushed = (
        moment_parts(pf.solve(pf.Case(pile=TUBE, layers=[soil], stages=[pf.Stage(V=V), pf.Stage(H=1200)])))
        for soil, V in ((SOIL, -3000), (rough, 3000))
    )
    for parts in (pulled, pushed):
        assert np.allclose(parts.loads, 1200 * (parts.depth + 1), atol=1e-3 * parts.total.max())  # statics
    assert pulled.p_delta[-1] < 0 < pushed.p_delta[-1]  # Eq. 9: uplift straightens the pile
    draw({"An assumed tube under uplift and H": pulled, "The same under compression and H": pushed})

    found = interpret(*synthetic_test())
    known = pf.capacity(pf.Case(pile=TUBE, layers=[SOIL], stages=[pf.Stage(H=1000)]), deflection="0.15D", at="ground").H
    print(f"SYNTHETIC load test: capacity {found.capacity.value:.0f} ± {found.capacity.error:.0f} kN, true {known:.0f}")
    assert abs(found.capacity.value - known) < 3 * found.capacity.error
    assert found.warnings == []
    pf.write_results(found, "zhang-2020-load-test")
