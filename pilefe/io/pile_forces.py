"""The forces on each pile of a spatial group, at one step or at their worst, and which piles govern."""

from collections.abc import Iterable, Sequence

import numpy as np

from pilefe.arrays import Array
from pilefe.results.space.result import SpaceGroupResult

NOISE = 1e-9  # of the largest of its kind: a smaller figure is round-off, and is shown as 0
TIED = 1e-6  # of the largest: piles that carry so nearly the same govern together
UNITS = dict.fromkeys(("Axial", "Greatest axial", "Least axial", "Shear"), "kN")
UNITS |= dict.fromkeys(("Head moment", "Largest moment", "Torque"), "kN m")

Forces = dict[str, Array]  # by their names in `UNITS`, with a value for each pile


def at_last_step(result: SpaceGroupResult) -> Forces:
    table = np.array([[p.axial_force, p.shear, p.moment, p.max_moment.value, p.torque] for p in result.piles])
    return _named(("Axial", "Shear", "Head moment", "Largest moment", "Torque"), table)


def at_their_worst(results: Sequence[SpaceGroupResult]) -> Forces:
    """Over the results' last steps, and all their steps in time. Those keep no torque, so it is then left out."""
    tables = []
    for result in results:
        tables.append([[p.axial_force, p.axial_force, p.shear, p.moment, p.max_moment.value] for p in result.piles])
        for history in result.time_histories:
            along = [history.envelope(number) for number in range(1, len(result.piles) + 1)]
            heads = [[*e.axial_force[::-1, 0], e.resultant_shear[1, 0], e.resultant_moment[1, 0]] for e in along]
            tables.append([[*head, each.resultant_moment.max()] for head, each in zip(heads, along, strict=True)])
    names, worst = ["Greatest axial", "Least axial", "Shear", "Head moment", "Largest moment"], np.max(tables, axis=0)
    worst[:, 1] = np.min(tables, axis=0)[:, 1]
    if any(result.time_histories for result in results):
        return _named(names, worst)
    torques = np.abs([[pile.torque for pile in result.piles] for result in results])
    return _named([*names, "Torque"], np.column_stack([worst, torques.max(axis=0)]))


def for_design(results: Sequence[SpaceGroupResult]) -> Forces:
    """Those of the last step of one static result, and otherwise the worst."""
    return at_their_worst(results) if len(results) > 1 or results[0].time_histories else at_last_step(results[0])


def governs(name: str, values: Array) -> Array:
    """Whether each pile has the greatest size; or of an axial force, the greatest compression or tension."""
    senses = {"Axial": [values, -values], "Greatest axial": [values], "Least axial": [-values]}
    sizes = np.array(senses.get(name, [np.abs(values)]))
    return np.asarray(((sizes >= sizes.max(axis=1, keepdims=True) * (1 - TIED)) & (sizes > 0)).any(axis=0))


def _named(names: Iterable[str], table: Array) -> Forces:
    return dict(zip(names, np.where(np.abs(table) > NOISE * np.abs(table).max(), table, 0.0).T, strict=True))
