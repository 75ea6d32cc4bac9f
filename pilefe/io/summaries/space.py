"""A spatial result's main figures in words, and the table of what its piles carry."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.summaries.studies import stiffness_units
from pilefe.results.space.result import SpaceGroupResult

LOADS = {"H": "kN", "Hy": "kN", "V": "kN", "Mx": "kN m", "M": "kN m", "T": "kN m"}
NOISE = 1e-9  # of the largest of its kind: a smaller figure is round-off, and is shown as 0
TIED = 1e-6  # of the largest: piles that carry so nearly the same govern together
STARS = "* governs. Axial is positive in compression. Shears and moments are resultants."
_COLUMNS = {"Axial": "kN", "Shear": "kN", "Head moment": "kN m", "Largest moment": "kN m", "Torque": "kN m"}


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
    axial = np.array([pile.axial_force for pile in result.piles])
    most, least = (f"{units.figure(axial[at], 'kN')} in pile {at + 1}" for at in (axial.argmax(), axial.argmin()))
    yield "Axial, at a head", f"from {least} to {most}"
    if result.passive:
        yield from loads(vars(result.passive), "On the cap's faces", units)


def pile_table(result: SpaceGroupResult, units: Units) -> list[list[str]]:
    """Headings, and a row for each pile. A star marks the largest of each column, and any greatest tension."""
    piles, (length, per_metre) = result.piles, units.of("m")
    table = np.array([[p.axial_force, p.shear, p.moment, p.max_moment.value, p.torque] for p in piles])
    table = np.where(np.abs(table) > NOISE * np.abs(table).max(), table, 0.0)
    sizes = np.column_stack([table[:, 0], np.abs(table[:, 1:])])
    governs = (sizes >= sizes.max(axis=0) * (1 - TIED)) & (sizes > 0)
    governs[:, 0] |= (table[:, 0] <= table[:, 0].min() * (1 - TIED)) & (table[:, 0] < 0)
    shown = {name: units.of(unit) for name, unit in _COLUMNS.items()}
    headings = ["Pile", f"x [{length}]", f"y [{length}]", "p-mult.", *(f"{n} [{u}]" for n, (u, _) in shown.items())]
    rows = [headings]
    for number, (pile, values, marks) in enumerate(zip(piles, table, governs, strict=True), 1):
        forces = zip(values * [factor for _, factor in shown.values()], marks, strict=True)
        place = significant(per_metre * pile.x), significant(per_metre * pile.y), f"{pile.p_multiplier:.2f}"
        rows.append([str(number), *place, *(significant(value) + ("*" if mark else " ") for value, mark in forces)])
    return rows


def matrix_table(kind: str, matrix: Array, units: Units) -> list[list[str]]:
    """Headings, and a row for each load. An entry's unit is its row's over its column's."""
    by_load, scale = stiffness_units(units.system, len(matrix)), np.sqrt(np.abs(np.diag(matrix)))
    matrix = np.where(np.abs(matrix) < NOISE * np.outer(scale, scale), 0.0, matrix)
    rows = [[kind.title(), *(f"{name} [{unit.partition('/')[2]}]" for name, (unit, _) in by_load["H"].items())]]
    for (load, entries), values in zip(by_load.items(), matrix, strict=True):
        cells = ("-" if np.isnan(v) else f"{k * v:.5g}" for (_, k), v in zip(entries.values(), values, strict=True))
        rows.append([f"{load} [{entries['twist'][0].partition('/')[0]}]", *cells])
    return rows
