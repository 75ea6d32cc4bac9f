"""Draws the manual's pictures of a pile in time. Run it from the top folder. Every motion here is synthetic."""

import numpy as np
from matplotlib.figure import Figure

import pilefe as pf
from pilefe.io.figures.in_time import time_figures

case = pf.read_case("examples/earthquake/case.toml")
for name, sheet in time_figures(pf.solve(case), "si"):
    if name.startswith("time-"):
        sheet.savefig(f"docs/images/{name}.png", dpi=85)

sheet = Figure(figsize=(9, 6), layout="constrained")
pf.plots.impedance(pf.impedance(case, stage=1, shear_wave_velocity=150), axes=sheet.subplots(2, 2))
sheet.savefig("docs/images/impedance.png", dpi=85)


def synthetic(seed):
    """Sines of 1 to 6 Hz with random phases, under an envelope."""
    time, phases = np.arange(201) * 0.02, np.random.default_rng(seed).uniform(0, 2 * np.pi, 40)
    waves = np.sin(2 * np.pi * np.outer(time, np.linspace(1, 6, 40)) + phases).sum(axis=1)
    return pf.GroundMotion(time=time, acceleration=waves * np.sin(np.pi * time / 4) ** 2)


key = "stage.2.ground_motion"
values = {f"{key}.record": list(map(synthetic, range(12))), f"{key}.pga": [0.5, 1, 1.5, 2, 3, 4]}
table = pf.sweep(case.replace(analysis={"tolerance": 0.02}), values, grid=True)
sheet = Figure(figsize=(9, 4), layout="constrained")
table.plot_ida(limit="15 mm", axes=sheet.subplots(1, 2, sharey=True))
sheet.savefig("docs/images/ida.png", dpi=85)
