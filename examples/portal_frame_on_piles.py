"""A steel portal frame on two piles in sand, under its roof's load and then wind. The windward pile is battered."""

import matplotlib.pyplot as plt
import numpy as np

import pilefe as pf
from pilefe import fem
from pilefe.elements import BeamColumn
from pilefe.materials import APISand, APISandAxial

sand = pf.Layer(
    bottom=14,
    effective_unit_weight=10,
    lateral=APISand(phi=33, k=16_000),
    axial=APISandAxial(beta=0.37, f_lim=81, Nq=20, q_lim=5000),
    hysteresis="masing",  # the roof spreads the feet, and then the wind pushes one of them back
)
pile = pf.PilePart(
    pile=pf.Pile(embedment=14, diameter=0.6, wall=0.012, E="210 GPa", unit_weight=78.5),
    layers=[sand],
    axial=pf.Axial(model="springs"),
)

frame = fem.Model([(0, 0), (0, 6), (10, 6), (10, 0)])
frame.add(BeamColumn(frame.line([(0, 1), (1, 2), (2, 3)]), EI=1.2e5, EA=3e6))
frame.load_along("roof", frame.line([(1, 2)]), -1.0)
frame.load("wind", 1, ux=1.0)
piles = {"Windward": pile.add_to(frame, 0, batter=-10), "Leeward": pile.add_to(frame, 3)}

solution = fem.solve(frame, [fem.Stage({"weight": 1, "roof": 60}, steps=5), fem.Stage({"wind": 250}, steps=20)])
print(f"The eaves sway by {1000 * solution.final.displacement(1, 'ux').item():.1f} mm.")
results = {name: added.result(solution) for name, added in piles.items()}
for name, result in results.items():
    head, moment = result.head, result.max_moment
    print(f"{name} pile: shear {head.H:.0f} kN, axial force {head.V:.0f} kN, and {moment.value:.0f} kN m at")
    print(f"  {moment.depth:.2f} m. The estimated error is {result.error_estimate:.1e}.", *result.warnings)

# Statics: the forces on the two heads, each in its own axes, add up to the wind and the roof's load.
windward, leeward = (each.head for each in results.values())
cos, sin = np.cos(np.radians(-10)), np.sin(np.radians(-10))
assert np.isclose(cos * windward.H + sin * windward.V + leeward.H, 250)
assert np.isclose(cos * windward.V - sin * windward.H + leeward.V, 60 * 10)

pf.plots.profiles(results)
plt.savefig("pile-profiles.png")
pf.plots.load_path(results)
plt.savefig("pile-heads.png")
