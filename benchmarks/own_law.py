"""The cost of a user's elastic-plastic law with state, over that of the built-in curve with Masing's rule.

python benchmarks/own_law.py
"""

from functools import partial

import numpy as np
from timing import in_turn

import pilefe as pf
from pilefe.materials import Curve, ElasticPlastic, parameter


class Slider(Curve):
    k: float = parameter("kPa", above=0)
    pu: float = parameter("kN/m", above=0)
    gives_slope: bool = True

    def material(self, site):
        def law(y, slip):
            trial = self.k * (y - (0 if slip is None else slip))
            p = np.clip(trial, -self.pu, self.pu)
            return p, self.k * (p == trial) if self.gives_slope else None, y - p / self.k

        return law


class ConcaveSlider(Slider):
    concave = True


KEYS = {"k": 2e4, "pu": [40, 600]}
LAYERS = {
    "built in": {"lateral": ElasticPlastic(**KEYS), "hysteresis": "masing"},
    "concave": {"lateral": ConcaveSlider(**KEYS)},
    "concave, no slope": {"lateral": ConcaveSlider(**KEYS, gives_slope=False)},
    "no promise": {"lateral": Slider(**KEYS)},
    "neither": {"lateral": Slider(**KEYS, gives_slope=False)},
}
PILE, CYCLE = {"embedment": 15, "diameter": 0.8, "E": 3e7}, [{"H": 400}, {"H": -300}]


def jobs(layer):
    case = pf.Case(pile=PILE, layers=[layer | {"bottom": 15}], stages=CYCLE)
    rows, axial = (
        [{"x": x, "piles": 2, "spacing": 3} for x in (0, 3)],
        {"model": "springs", "tip": ElasticPlastic(k=1e6, pu=1e5)},
    )
    stages = [{"V": 9000}, {"H": 2000}, {"H": -1000}]
    moving = [{"soil_movement": {"depth": [0, 4], "y": [y, 0]}} for y in (0.1, -0.03)]
    return {
        "one pile": partial(pf.solve, case),
        "a group": partial(pf.solve, pf.Group(pile=PILE, layers=case.layers, rows=rows, axial=axial, stages=stages)),
        "a sweep of 20": partial(pf.sweep, case, {"layer.1.lateral.k": np.linspace(1e4, 4e4, 20)}),
        "moving soil": partial(pf.solve, case.replace(stages=moving)),
    }


if __name__ == "__main__":
    by_law = [jobs(layer) for layer in LAYERS.values()]
    print(f"{'':14}" + "".join(f"{name:>19}" for name in LAYERS))
    for name in by_law[0]:
        first, *others = in_turn([each[name] for each in by_law], calls=1).min(axis=0)
        print(f"{name:14}{first:16.0f} ms" + "".join(f"{each / first:19.2f}" for each in others))
