"""Small builders that the tests share."""

import numpy as np

import pilefe as pf
from pilefe import fem
from pilefe.materials import APISand, ElasticPlastic, Linear

EI, K = 1e5, 1e4
BETA = (K / (4 * EI)) ** 0.25


def case(*stages, lateral=None, layers=None, **keys):
    """A long pile on linear springs, unless the keys say otherwise. Stages are dicts."""
    of_case = {
        name: keys.pop(name) for name in ("ground", "axial", "springs", "props", "analysis", "title") if name in keys
    }
    pile = {"embedment": 40, "diameter": 1} | ({} if "E" in keys else {"EI": EI}) | keys
    layers = layers or [{"bottom": pile["embedment"], "effective_unit_weight": 10, "lateral": lateral or Linear(k=K)}]
    return pf.Case(pile=pile, layers=layers, stages=stages, **of_case)


def tube(*stages, **keys):
    """The benchmark pile: 21.3737 mm and 10,899.6 kN m under 3000 kN, by benchmarks/collocation."""
    return case(
        *stages,
        **{"embedment": 30, "diameter": 2, "wall": 0.05, "E": 210e6, "lateral": APISand(phi=35, k=22_000)} | keys,
    )


def rigid(*stages, **keys):
    """Broms' short pile: it carries (√2 - 1) pu L = 124.26 kN."""
    return case(*stages, **{"embedment": 3, "EI": 1e7, "lateral": ElasticPlastic(k=1e4, pu=100)} | keys)


def column(*stages, **keys):
    """A short pile under 2000 kN. By benchmarks/collocation it peaks at H = 630.462 kN."""
    pile = {"embedment": 8, "free_length": 4, "wall": 0.02, "E": 210e6, "lateral": APISand(phi=34, k=18_000)}
    return case({"V": 2000}, *stages, **pile | keys)


def cantilever(*stages, **keys):
    """10 m long, with no soil."""
    return case(*stages, **{"embedment": 10, "tip": "fixed", "lateral": Linear(k=0)} | keys)


def outcome(problem):
    try:
        return pf.solve(problem)
    except pf.NotReached as error:
        return error.result


def straight(start, end, count, **options):
    """A model of one straight member in `count` elements, and its line."""
    model = fem.Model(np.linspace(start, end, count + 1), **options)
    return model, model.line(np.arange(count)[:, None] + [0, 1])
