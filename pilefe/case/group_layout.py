"""Where a group's rows stand, and how much they shadow each other. Tables are (cases, rows)."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, Values, columns, per_case
from pilefe.case.pile import Pile
from pilefe.case.shaft import Shaft
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.materials.group_multipliers import AASHTO_SPACINGS, aashto_table

if TYPE_CHECKING:
    from pilefe.case.group import Group

WIDE = 6  # widths: rows further apart than this hardly shadow each other, though AASHTO's table stops at 5
_ROUND_OFF = 1e-9  # a quotient such as 1.2 / 0.4 falls just short


def piles(group: "Group") -> list[Pile]:
    """The pile of each row, or at each position."""
    return [each.pile._applied_to(group.pile) if each.pile else group.pile for each in group.positions or group.rows]


def shafts(group: "Group") -> list[Shaft]:
    like = Shaft(group.pile)
    return [like if pile is group.pile else Shaft(pile) for pile in piles(group)]


def position(group: "Group", row: int, depth: Values) -> Array:
    """x of one row's axis at some depths. Rows count from 0."""
    x, batter = group.rows[row].x, group.rows[row].batter
    return np.asarray(x + np.tan(np.radians(batter)) * (depth + group.pile.free_length))


def at_ground(group: "Group") -> Array:
    """x of each row where the soil begins, after any scour."""
    return columns([position(group, row, group._soil_top) for row in range(len(group.rows))])


def multipliers(group: "Group", direction: int) -> Array:
    """Each row's p-multiplier under a push along +H (1) or against it (-1)."""
    given = [row.p_multiplier for row in group.rows]
    if direction < 0:
        reverse = [row.reversed_p_multiplier for row in group.rows]
        given = [forward if own is None else own for forward, own in zip(given, reverse, strict=True)]
    table = columns([np.nan if each is None else each for each in given])
    if not np.isnan(table).any():
        return table
    rank, spacing = _ranks_and_spacings(group, direction)
    if (too_close := np.isnan(table) & (spacing < AASHTO_SPACINGS[0] - _ROUND_OFF)).any():
        case, row = np.argwhere(too_close)[0]
        apart = significant(spacing[case % len(spacing), row], 3)
        problem = f"The piles are {apart} widths apart, and AASHTO's table starts at 3."
        raise InputError(f"This key is missing. {problem} Give the row's p_multiplier.", f"row.{row + 1}.p_multiplier")
    return np.where(np.isnan(table), aashto_table(rank, spacing), table)


def _ranks_and_spacings(group: "Group", direction: int) -> tuple[Array, Array]:
    """Each row's rank from the leading one, and its distance in its own widths from the row ahead.

    The leading row takes the distance to the row behind, and a lone row that between its own piles.
    """
    behind = -direction * at_ground(group)
    rank, gaps = behind.argsort(axis=1).argsort(axis=1), np.diff(np.sort(behind, axis=1))
    if len(group.rows) == 1:
        gaps = per_case(np.inf if group.rows[0].spacing is None else group.rows[0].spacing)
    widths = columns([shaft("width", shaft.top)[:, 0] for shaft in shafts(group)])
    return rank + 1, np.take_along_axis(gaps, np.maximum(rank - 1, 0), axis=1) / widths


def check(group: "Group") -> None:
    """Refuse piles that overlap, or that are too close for AASHTO's table."""
    every = shafts(group)
    for number, (row, shaft) in enumerate(zip(group.rows, every, strict=True), 1):
        width = shaft("width", _changes(shaft)[None]).max()
        if row.spacing is not None and row.spacing < width * (1 - _ROUND_OFF):
            problem = f"{row.spacing:g} makes the piles overlap. Give at least their width, {width:g} m."
            raise InputError(problem, f"row.{number}.spacing")
    order = np.argsort([row.x for row in group.rows], kind="stable").tolist()
    # Below a short row, its neighbours are next to each other.
    for tip in sorted({shaft.tip.item() for shaft in every}):
        for pair in pairwise(row for row in order if every[row].tip.item() >= tip):
            depth = np.unique(np.minimum(np.concatenate([_changes(every[row]) for row in pair]), tip))
            room = position(group, pair[1], depth) - position(group, pair[0], depth)
            needed = sum(
                every[row]("height", depth[None])[0] / np.cos(np.radians(group.rows[row].batter)) for row in pair
            )
            if (overlaps := room < needed / 2 * (1 - _ROUND_OFF)).any():
                first, second = sorted(row + 1 for row in pair)
                problem = f"Its piles overlap those of row {first}"
                if overlaps[0]:
                    raise InputError(f"{problem} at the cap. Move the rows apart.", f"row.{second}.x")
                remedy = "Move the rows apart, or reduce their batter."
                raise InputError(f"{problem} above their tips. {remedy}", f"row.{second}.batter")
    for direction in (1, -1):
        multipliers(group, direction)


def _changes(shaft: Shaft) -> Array:
    """The ends of the pile, and each side of every change of section."""
    joints = shaft.joints[0][shaft.joints[0] < shaft.tip.item()]
    return np.concatenate([shaft.head[0], joints - _ROUND_OFF, joints, shaft.tip[0]])


def warnings(group: "Group") -> Iterator[str]:
    rows = group.rows
    tabled = np.array([row.p_multiplier is None for row in rows]) & (len(rows) > 1)
    if tabled.any() and any(row.batter for row in rows):
        yield "row: AASHTO's p-multipliers are for vertical piles. They are used with the spacing at the ground."
    spacing = np.maximum(_ranks_and_spacings(group, 1)[1], _ranks_and_spacings(group, -1)[1])[0]
    if (wide := tabled & (spacing > WIDE)).any():
        yield (
            f"row.{wide.argmax() + 1}.p_multiplier: The rows are {significant(spacing[wide][0], 3)} widths apart, and "
            "AASHTO's values for 5 are used, which overstates the shadowing. Give each row its own p_multiplier."
        )
    for number, row in enumerate(rows, 1):
        if max(row.p_multiplier or 0, row.reversed_p_multiplier or 0) > 1:
            yield (
                f"row.{number}: A p-multiplier above 1 makes its soil stronger than that of a single pile. "
                "Check the value."
            )
