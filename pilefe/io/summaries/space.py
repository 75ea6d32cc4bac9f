"""A spatial result's main figures in words, and the table of what its piles carry."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.io import pile_forces
from pilefe.io.display import Units
from pilefe.io.pile_forces import NOISE, Forces
from pilefe.io.summaries.in_time import ends_in_motion
from pilefe.io.summaries.studies import stiffness_units
from pilefe.results.space.result import SpaceGroupResult

LOADS = {"H": "kN", "Hy": "kN", "V": "kN", "Mx": "kN m", "M": "kN m", "T": "kN m"}
CAP_MOVEMENTS = "deflection", "deflection_y", "settlement", "rotation_x", "rotation", "twist"
STARS = "* governs. Axial is positive in compression. Shears and moments are resultants."


def loads(values: dict[str, float], label: str, units: Units) -> list[tuple[str, str]]:
    """A line of forces, and one of moments."""
    least, lines = NOISE * np.abs(list(values.values())).max(), []
    for unit in ("kN", "kN m"):
        named = {name: values[name] for name in LOADS if LOADS[name] == unit and name in values}
        lines.append(", ".join(f"{name} = {units.figure(v * (abs(v) > least), unit)}" for name, v in named.items()))
    return [(label, lines[0]), ("", lines[1])]


def movements(result: Any, units: Units) -> Iterator[tuple[str, str]]:
    head, is_group = result.head, isinstance(result, SpaceGroupResult)
    points = {"Cap" if is_group else "Head": head}
    if result.case.pile.free_length > 0 and not is_group:
        points["Ground"] = result.ground
    largest = np.abs([head.deflection, head.deflection_y, head.settlement, head.rotation, head.rotation_x, head.twist])

    def show(value: float, unit: str) -> str:
        return units.figure(value if abs(value) > NOISE * largest.max() else 0.0, unit, "deflection")

    for name, moved in points.items():
        size = show(np.hypot(moved.deflection, moved.deflection_y), "m")
        yield name, f"deflection {size}: {show(moved.deflection, 'm')} along x, {show(moved.deflection_y, 'm')} along y"
        yield "", f"rotation {show(moved.rotation_x, 'rad')} about x, {show(moved.rotation, 'rad')} about y"
        if moved is head and result.case.axial.model == "springs":
            yield "", f"twist {show(head.twist, 'rad')}, settlement {show(head.settlement, 'm')}"
        elif moved is head and head.twist:
            yield "", f"twist {show(head.twist, 'rad')}"


def carried(result: SpaceGroupResult, units: Units) -> Iterator[tuple[str, str]]:
    forces = pile_forces.at_their_worst([result])
    ends = (forces["Least axial"], np.argmin), (forces["Greatest axial"], np.argmax)
    least, most = (f"{units.figure(axial[find(axial)], 'kN')} in pile {find(axial) + 1}" for axial, find in ends)
    yield "Axial, at a head", f"from {least} to {most}" + (", in time" if result.time_histories else "")
    if result.passive:
        yield from loads(vars(result.passive), "On the cap's faces", units)


def pile_table(result: SpaceGroupResult, units: Units, forces: Forces | None = None) -> list[list[str]]:
    """Headings, and a row for each pile. A star marks the largest of each column, and any greatest tension.

    Left out, the `forces` are those of the last step, and come with its p-multipliers.
    """
    piles, (length, per_metre) = result.piles, units.of("m")
    columns = [["Pile", *map(str, range(1, len(piles) + 1))]]
    columns += [[f"{axis} [{length}]", *(significant(per_metre * getattr(p, axis)) for p in piles)] for axis in "xy"]
    if forces is None:
        columns.append(["p-mult.", *(f"{pile.p_multiplier:.2f}" for pile in piles)])
    for name, values in (forces or pile_forces.at_last_step(result)).items():
        (unit, factor), marks = units.of(pile_forces.UNITS[name]), np.where(pile_forces.governs(name, values), "*", " ")
        columns.append([f"{name} [{unit}]", *(significant(factor * v) + m for v, m in zip(values, marks, strict=True))])
    return [list(row) for row in zip(*columns, strict=True)]


def cap_movements(result: SpaceGroupResult) -> dict[str, Array]:
    """The six of them: their extremes in any stages in time, and their last values unless the cap is still moving."""
    found = {}
    if result.time_histories:
        moved = np.hstack([[getattr(each, name) for name in CAP_MOVEMENTS] for each in result.time_histories])
        found = {"greatest in time": moved.max(axis=1), "least in time": moved.min(axis=1)}
    if not ends_in_motion(result):
        found["at the last step"] = np.array([getattr(result.head, name) for name in CAP_MOVEMENTS])
    return {when: np.where(np.abs(each) > NOISE * np.abs(each).max(), each, 0.0) for when, each in found.items()}


def cap_matrices(result: SpaceGroupResult) -> dict[str, Array]:
    """The tangent and the secant stiffness at the last step, as far as the result has them."""
    found = {}
    if tangent := result.summary()["stiffness"]:
        found["tangent"] = np.array(tangent)
        with suppress(InputError):
            found["secant"] = result.head_stiffness(secant=True)
    return found


def matrix_table(kind: str, matrix: Array, units: Units) -> list[list[str]]:
    """Headings, and a row for each load. An entry's unit is its row's over its column's."""
    by_load, scale = stiffness_units(units.system, len(matrix)), np.sqrt(np.abs(np.diag(matrix)))
    matrix = np.where(np.abs(matrix) < NOISE * np.outer(scale, scale), 0.0, matrix)
    rows = [[kind.title(), *(f"{name} [{unit.partition('/')[2]}]" for name, (unit, _) in by_load["H"].items())]]
    for (load, entries), values in zip(by_load.items(), matrix, strict=True):
        cells = ("-" if np.isnan(v) else f"{k * v:.5g}" for (_, k), v in zip(entries.values(), values, strict=True))
        rows.append([f"{load} [{entries['twist'][0].partition('/')[0]}]", *cells])
    return rows
