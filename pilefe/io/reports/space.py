"""What the report tells of a group in three dimensions: its plan, its piles' forces, and its cap."""

from collections.abc import Iterator, Sequence

import numpy as np

from pilefe.formatting import significant
from pilefe.io import pile_forces
from pilefe.io.reports.blocks import Block, Calculation, Picture, Table
from pilefe.io.reports.page import by_page
from pilefe.io.summaries.space import STARS, matrix_table, pile_table
from pilefe.results.space.result import SpaceGroupResult

_MOVEMENTS = {
    "deflection": ("Along x", "m"),
    "deflection_y": ("Along y", "m"),
    "settlement": ("Settlement", "m"),
    "rotation_x": ("About x", "rad"),
    "rotation": ("About y", "rad"),
    "twist": ("Twist", "rad"),
}
_AT_THE_HEAD = "All but the largest moment are at the head, in the pile's own axes."


def plan(calculation: Calculation) -> Iterator[Block]:
    if "plan" in calculation.pictures:
        yield Picture(calculation.pictures["plan"], "The piles from above, with their numbers.", whole=True)


def piles(calculation: Calculation) -> Iterator[Block]:
    """Their worst forces, if there are several load cases or a stage in time; and then those of each last step."""
    groups, show = _groups(calculation), calculation.show
    carried = {name: each for name, each in groups.items() if each.status == "converged"}
    if "" in groups and groups[""].time_histories:
        forces = pile_forces.at_their_worst(groups.values())
        yield from _marked("On each pile: the peaks in time", pile_table(groups[""], show, forces))
    elif len(carried) > 1:
        title = f"On each pile: the worst of the load cases{'' if carried == groups else ' that are carried'}"
        forces = pile_forces.at_their_worst(carried.values())
        yield from _marked(title, pile_table(next(iter(carried.values())), show, forces))
        yield _governing(calculation, carried)
    for name, result in groups.items():
        if name in calculation.detailed and not _is_moving(result):
            yield from _marked(f"On each pile, at the last step{calculation.of(name)}", pile_table(result, show))


def cap(calculation: Calculation) -> Iterator[Block]:
    if not (groups := _groups(calculation)):
        return
    shown = {name: calculation.show.of(unit, name) for name, (_, unit) in _MOVEMENTS.items()}
    table = [["Load case", *(f"{_MOVEMENTS[name][0]} [{unit}]" for name, (unit, _) in shown.items())]]
    for name, result in groups.items():
        if _is_moving(result):
            moved = np.hstack([[getattr(each, key) for key in shown] for each in result.time_histories])
            rows = {"Greatest in time": moved.max(axis=1), "Least in time": moved.min(axis=1)}
        else:
            rows = {calculation.named(name) or "At the last step": np.array([getattr(result.head, k) for k in shown])}
        for label, values in rows.items():
            values = np.where(np.abs(values) > pile_forces.NOISE * np.abs(values).max(), values, 0.0)
            table.append([label, *(significant(k * v) for (_, k), v in zip(shown.values(), values, strict=True))])
    table[0][0] = "" if "" in groups else table[0][0]
    yield Table("The cap's movements", table, "They are those of x = y = 0, level with the heads.", {0})
    if matrix := groups[calculation.worst].summary()["stiffness"]:
        (_, *headings), *cells = matrix_table("tangent", np.array(matrix), calculation.show)
        entries = [[load, *(significant(float(each), 5) for each in row)] for load, *row in cells]
        title = f"The cap's tangent stiffness at the last step{calculation.of(calculation.worst)}"
        note = "An entry's unit is that of its row's load, divided by that of its column's movement."
        yield Table(title, [["", *(each.replace("_", " ") for each in headings)], *entries], note, {0})


def _groups(calculation: Calculation) -> dict[str, SpaceGroupResult]:
    return {name: each for name, each in calculation.results.items() if isinstance(each, SpaceGroupResult)}


def _is_moving(result: SpaceGroupResult) -> bool:
    """If it ends in motion, the figures of the last instant would pass for the greatest."""
    return bool(result.time_histories and result.time_history.stage == result.path.stage[-1])


def _marked(title: str, table: Sequence[Sequence[str]]) -> Iterator[Table]:
    """Every pile is printed, however many there are."""
    for rows in by_page(table):
        governing = [number for number, row in enumerate(rows) if any(cell.endswith("*") for cell in row)]
        aligned = [[cell[:-1] + "\u2007" if cell.endswith(" ") else cell for cell in row] for row in rows]
        yield Table(title, aligned, f"{STARS} {_AT_THE_HEAD}", alerts=governing)


def _governing(calculation: Calculation, results: dict[str, SpaceGroupResult]) -> Table:
    each = [pile_forces.at_their_worst([result]) for result in results.values()]
    rows = [["Force", "Value", "Pile", "Load case"]]
    for name in each[0]:
        values = np.array([forces[name] for forces in each])
        case, pile = np.unravel_index(values.argmin() if name == "Least axial" else values.argmax(), values.shape)
        value = calculation.show.figure(values[case, pile], pile_forces.UNITS[name])
        rows.append([name, value, str(pile + 1), list(results)[case]])
    return Table("The piles and the load cases that govern", rows, text={0, 3})
