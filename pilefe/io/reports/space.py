"""What the report tells of a group in three dimensions: its plan, its piles' forces, and its cap."""

from collections.abc import Iterator, Sequence

import numpy as np

from pilefe.formatting import significant
from pilefe.io import pile_forces
from pilefe.io.quantities import UNITS
from pilefe.io.reports.blocks import Block, Calculation, Picture, Table, Words
from pilefe.io.reports.page import by_page
from pilefe.io.summaries.in_time import ends_in_motion
from pilefe.io.summaries.space import CAP_MOVEMENTS, STARS, cap_matrices, cap_movements, matrix_table, pile_table
from pilefe.results.space.result import SpaceGroupResult

_HEADINGS = "Along x", "Along y", "Settlement", "About x", "About y", "Twist"  # of `CAP_MOVEMENTS`
_AT_THE_HEAD = "All but the largest moment are at the head, in the pile's own axes."


def plan(calculation: Calculation) -> Iterator[Block]:
    if "plan" in calculation.pictures:
        yield Picture(calculation.pictures["plan"], "The piles from above, with their numbers.", whole=True)


def piles(calculation: Calculation) -> Iterator[Block]:
    """Their worst forces, if there are several load cases or a stage in time; and then those of each last step."""
    groups, show = _groups(calculation), calculation.show
    carried = {name: each for name, each in groups.items() if each.status == "converged" or not name}
    results = list(carried.values())
    if len(results) > 1 or any(each.time_histories for each in results):
        over = "the peaks in time" if "" in groups else "the worst of the load cases"
        title = f"On each pile: {over}{'' if len(carried) == len(groups) else ' that are carried'}"
        title += "" if "" in groups else ", at their last steps"
        yield from _marked(title, pile_table(results[0], show, pile_forces.at_their_worst(results)))
    if len(results) > 1:
        yield _governing(calculation, carried)
    for name, result in groups.items():
        if name in calculation.detailed and not ends_in_motion(result):  # an instant's forces would pass for peaks
            yield from _marked(f"On each pile, at the last step{calculation.of(name)}", pile_table(result, show))


def movements(calculation: Calculation) -> Iterator[Block]:
    if not (groups := _groups(calculation)):
        return
    units, factors = zip(*(calculation.show.of(UNITS[name], name) for name in CAP_MOVEMENTS), strict=True)
    table = [["", *(f"{heading} [{unit}]" for heading, unit in zip(_HEADINGS, units, strict=True))]]
    for name, result in groups.items():
        for when, values in cap_movements(result).items():
            label = f"{calculation.named(name)}, {when}" if calculation.named(name) else when.capitalize()
            table.append([label, *map(significant, values * factors)])
    for rows in by_page(table):
        yield Table("The cap's movements", rows, "They are those of x = y = 0, level with the heads.", {0})


def stiffness(calculation: Calculation) -> Iterator[Block]:
    """Of the governing load case. If that has none, it is of the one with the largest moment that has."""
    if not (groups := _groups(calculation)):
        return
    known = [name for name, each in groups.items() if each.summary()["stiffness"]]
    if not known:
        why = "It is not given, because the last step is in motion, is not carried, or has no finite stiffness."
        yield Words("", [("Cap's stiffness", why)])
        return
    name = max(known, key=lambda name: (name == calculation.worst, groups[name].max_moment.value))
    for kind, matrix in cap_matrices(groups[name]).items():
        (_, *headings), *cells = matrix_table(kind, matrix, calculation.show)
        entries = [[load, *(significant(float(each), 5) for each in row)] for load, *row in cells]
        title = f"The cap's {kind} stiffness at the last step{calculation.of(name)}"
        note = "An entry's unit is that of its row's load, divided by that of its column's movement."
        yield Table(title, [["", *(each.replace("_", " ") for each in headings)], *entries], note, {0})


def _groups(calculation: Calculation) -> dict[str, SpaceGroupResult]:
    return {name: each for name, each in calculation.results.items() if isinstance(each, SpaceGroupResult)}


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
    return Table("The piles and the load cases that govern, at their last steps", rows, text={0, 3})
