"""Draws every built-in p-y curve at three depths, on a pile 1 m wide and 6 m deep, and saves curves.png."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pilefe import materials as m

DEPTHS = {1: "#E69F00", 3: "#0072B2", 6: "#222222"}  # in m, with their colours
WEIGHT, COLUMNS = 9, 5  # effective, in kN/m³
CYCLIC = {"cyclic": True}

GALLERY = [  # a curve, the last deflection to draw in mm, and the keys that make it cyclic
    (m.APISand(phi=35, k=22_000), 60, CYCLIC),
    (m.ReeseSand(phi=35, k=16_300), 60, CYCLIC),
    (m.HyperbolicSand(phi=35, n_h=22_000, xi=4), 60, None),
    (m.WedgeSand(phi=35, n_h=22_000), 60, None),
    (m.MatlockClay(su=25, eps50=0.01), 450, CYCLIC),
    (m.APIClay(su=25, eps50=0.01), 450, CYCLIC),
    (m.JeanjeanClay(su=25), 450, None),
    (m.SlopeClay(su=25, E50=2500, adhesion=0.5), 100, None),
    (m.WelchReeseClay(su=100, eps50=0.005), 500, {"cycles": 100}),
    (m.StiffClayFreeWater(su=150), 70, CYCLIC | {"yp_from": "Ac"}),
    (m.WeakRock(qu=2000, E_ir=100_000, RQD=50), 10, None),
    (m.StrongRock(qu=20_000), 3, None),
    (m.Loess(qc=2000), 60, {"cycles": 10}),
    (m.LiquefiedSand(), 150, None),
    (m.HybridLiquefiedSand(su=5, eps50=0.05), 150, None),
    (m.PISASand(Dr=0.75, G0=80_000), 100, None),
    (m.PISAClay(su=100, G0=80_000), 100, None),
    (m.Linear(k=20_000), 20, None),
    (m.PowerLaw(m=10_000, n=0.5), 20, None),
    (m.MMethod(m=10_000), 6, None),
    (m.ElasticPlastic(k=20_000, pu=200), 60, None),
    (m.Hyperbolic(k=20_000, pu=200), 60, None),
    (m.Table(y=[0.005, 0.02, 0.04], p=[100, 200, 160]), 60, None),
    (m.DepthTable(depth=[1, 1, 6, 6, 6], y=[0.01, 0.03, 0.005, 0.02, 0.05], p=[60, 80, 150, 300, 350]), 60, None),
]


def draw() -> Figure:
    rows = len(GALLERY) // COLUMNS + 1
    figure = Figure(figsize=(3 * COLUMNS, 2.3 * rows))
    figure.subplots_adjust(0.06, 0.06, 0.985, 0.97, wspace=0.27, hspace=0.38)
    depth = np.array([*DEPTHS], dtype=float)[:, None]
    site = m.Site(depth, width=1.0, stress=WEIGHT * depth, embedment=6.0)
    for number, (curve, last, cyclic) in enumerate(GALLERY, 1):
        axes, y = figure.add_subplot(rows, COLUMNS, number), last * np.linspace(0, 1, 300) ** 2
        for each, style in [(curve, "-"), (curve.replace(**cyclic), "--")] if cyclic else [(curve, "-")]:
            p = each.backbone(site)(np.tile(y / 1000, (len(depth), 1)))
            p = p[0] if isinstance(p, tuple) else p  # a curve may give its slope too
            assert (p[:, 0] == 0).all() and (p.max(axis=1) > 0).all() and np.isfinite(p).all(), each.name
            assert (p <= each.ultimate(site) * (1 + 1e-9)).all(), each.name
            for row, colour in zip(p, DEPTHS.values(), strict=True):
                axes.plot(y, row, style, color=colour, linewidth=1.3)
        axes.set(xlim=(0, last), ylim=(0, None))
        axes.set_title(curve.name, fontsize=11, y=1)
        axes.locator_params(nbins=4)
        axes.spines[["top", "right"]].set_visible(False)
    keys = [Line2D([], [], color=colour, label=f"{depth} m deep") for depth, colour in DEPTHS.items()]
    keys.append(Line2D([], [], color="grey", linestyle="--", label="cyclic"))
    figure.legend(handles=keys, loc="lower right", bbox_to_anchor=(0.95, 0.09), frameon=False, fontsize=11)
    figure.supxlabel("Deflection y [mm]")
    figure.supylabel("Soil reaction p [kN/m]", x=0.008)
    return figure


if __name__ == "__main__":
    draw().savefig("curves.png", dpi=90)
