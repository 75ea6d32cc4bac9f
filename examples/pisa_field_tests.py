"""The four 2 m PISA field piles, predicted beside measured, with nothing fitted.

Cowden till (Byrne et al. 2020) and Dunkirk sand (McAdam et al. 2020), both in Géotechnique 70(11). The figures are at
second hand, from the public repository
persistence2022/Load-dependent-propagation-of-geometry-freezing-errors-in-monopile-foundations.
docs/validation/field-tests.md gives the cautions.
"""

import csv
from pathlib import Path

import numpy as np

import pilefe as pf
from pilefe import materials

DATA = Path(__file__).parent / "field_tests"
TWINS = {"CL2": ("CL1", {"embedment": 10.6}), "DL2": ("DL1", {"embedment": 10.57, "free_length": 9.89})}
# Each makes a layer's curve from the PISA curve that holds the site's values. Other keys keep their defaults.
CLAY = {
    "pisa-clay": lambda site: site,
    "matlock-clay": lambda site: materials.MatlockClay(su=site.su),
    "api-clay": lambda site: materials.APIClay(su=site.su),
    "welch-reese-clay": lambda site: materials.WelchReeseClay(su=site.su),
    "stiff-clay-free-water": lambda site: materials.StiffClayFreeWater(su=site.su),
    "jeanjean-clay": lambda site: materials.JeanjeanClay(su=site.su),
}
SAND = {
    "pisa-sand": lambda site: site,
    "api-sand, phi 36": lambda site: materials.APISand(phi=36),
    "api-sand, phi 40": lambda site: materials.APISand(phi=40),
    "reese-sand, phi 36": lambda site: materials.ReeseSand(phi=36),
    "reese-sand, phi 40": lambda site: materials.ReeseSand(phi=40),
}
CURVES = {"CL1": CLAY, "CL2": CLAY, "DL1": SAND, "DL2": SAND}


def measured(pile: str) -> tuple[np.ndarray, np.ndarray]:
    """The deflections at the ground, in m, and H."""
    with (DATA / "measured.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["pile"] == pile]
    return tuple(np.array([(float(row["ground_deflection [mm]"]) / 1000, float(row["H [kN]"])) for row in rows]).T)


def case_of(pile: str, curve: str) -> pf.Case:
    name, changes = TWINS.get(pile, (pile, {}))
    case = pf.read_case(DATA / f"{name}.toml")
    layers = [layer.replace(lateral=CURVES[pile][curve](layer.lateral)) for layer in case.layers]
    return case.replace(pile=case.pile.replace(**changes), layers=layers)


def predicted(pile: str, curve: str, deflections: np.ndarray) -> np.ndarray:
    """H at each deflection of the ground, or the peak if that comes first."""
    case = case_of(pile, curve)
    return np.array([pf.capacity(case, deflection=float(y), at="ground").H for y in deflections])


def plot(path: Path) -> None:
    from matplotlib.figure import Figure

    sheet = Figure(figsize=(11, 4.5), layout="constrained")
    deflections = np.geomspace(0.0005, 0.2, 24)
    for axes, (twin, (pile, _)), site in zip(
        sheet.subplots(1, 2), TWINS.items(), ("Cowden till", "Dunkirk sand"), strict=True
    ):
        for curve in CURVES[pile]:
            axes.plot(np.r_[0, 1000 * deflections], np.r_[0, predicted(pile, curve, deflections)], label=curve)
        for name, marker in ((pile, "ko"), (twin, "kx")):
            y, H = measured(name)
            axes.plot(1000 * y, H, marker, markersize=5, label=f"{name}, measured")
        axes.set(title=f"{site}: predictions for {pile}", xlabel="Deflection at the ground [mm]", ylabel="H [kN]")
        axes.set(xlim=(0, 205), ylim=(0, None))
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8, loc="upper left" if pile == "DL1" else "lower right", ncols=1 if pile == "DL1" else 2)
    sheet.savefig(path, dpi=100)


if __name__ == "__main__":
    import sys

    for pile, curves in CURVES.items():
        y, H = measured(pile)
        print(f"{pile}, measured: " + ", ".join(f"{b:.0f} kN at {1000 * a:g} mm" for a, b in zip(y, H, strict=True)))
        for curve in curves:
            print(
                f"  {curve:22}",
                *(f"{ours:5.0f} ({ours / load:.2f})" for ours, load in zip(predicted(pile, curve, y), H, strict=True)),
            )
    # The PISA curves were calibrated on these sites, so they should at least come near the measured loads.
    y, H = measured("CL1")
    assert np.allclose(predicted("CL1", "pisa-clay", y[-1:]), H[-1], rtol=0.2)
    for name in sys.argv[1:2]:
        plot(Path(name))
