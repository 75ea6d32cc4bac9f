"""Where the rows stand, and how much they shadow each other."""

from collections.abc import Iterator, Sequence

import numpy as np

from pilefe.arrays import Array
from pilefe.case.pile import Pile
from pilefe.case.row import Row
from pilefe.case.shaft import Shaft
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.materials.group_multipliers import aashto_p_multiplier


def positions(pile: Pile, rows: Sequence[Row], depth: Array) -> Array:
    """x of each row's axis at each depth: (rows, depths)."""
    x, batter = np.array([(row.x, row.batter) for row in rows]).T[..., None]
    return x + np.tan(np.radians(batter)) * (depth + pile.free_length)


def refuse_overlaps(pile: Pile, rows: Sequence[Row]) -> None:
    shaft, order = Shaft(pile), np.argsort([row.x for row in rows], kind="stable")
    joints = shaft.joints[0][shaft.joints[0] < pile.embedment]
    depth = np.sort(np.r_[-pile.free_length, joints - 1e-9, joints, pile.embedment])
    width, height = (shaft(name, depth[None]) + 0 * depth for name in ("width", "height"))
    for count, row in enumerate(rows, 1):
        if row.spacing is not None and row.spacing < width.max() * (1 - 1e-9):
            problem = f"{row.spacing:g} makes the piles overlap. Give at least their width, {width.max():g} m."
            raise InputError(problem, f"row.{count}.spacing")
    x = positions(pile, rows, depth)[order]
    half = height / 2 / np.cos(np.radians([[rows[at].batter] for at in order]))
    for pair, at in np.argwhere(np.diff(x, axis=0) < (half[1:] + half[:-1]) * (1 - 1e-9))[:1]:
        first, second = sorted(order[pair : pair + 2] + 1)
        where, key = ("above their tips", "batter") if at else ("at the cap", "x")
        problem = f"Its piles overlap those of row {first} {where}. Move the rows apart"
        raise InputError(problem + (", or batter them less." if at else "."), f"row.{second}.{key}")


def _places(pile: Pile, rows: Sequence[Row], way: int) -> tuple[Array, Array]:
    """Each row's rank from the leading one, and its distance in widths from the row ahead, where the soil begins.

    The leading row takes the distance to the row behind, and a lone row that between its own piles.
    """
    shaft = Shaft(pile)
    x = positions(pile, rows, shaft.top[0])[:, 0]
    order = np.argsort(-way * x)
    gaps = np.abs(np.diff(x[order])) if len(rows) > 1 else np.array([rows[0].spacing or np.inf])
    rank = np.argsort(order)
    return rank + 1, gaps[np.maximum(rank - 1, 0)] / shaft("width", shaft.top).item()


def multipliers(pile: Pile, rows: Sequence[Row]) -> Array:
    """Each row's p-multiplier under a load along +H, and along -H: (2, rows)."""
    table = np.empty((2, len(rows)))
    for side, way in enumerate((1, -1)):
        for at, (row, rank, spacing) in enumerate(zip(rows, *_places(pile, rows, way), strict=True)):
            given = (row.reversed_p_multiplier if side else None) or row.p_multiplier
            if given is None and spacing < 3 - 1e-9:
                problem = f"The piles are {significant(spacing, 3)} widths apart, and AASHTO's table starts at 3."
                raise InputError(f"This key is missing. {problem} Give it.", f"row.{at + 1}.p_multiplier")
            table[side, at] = given or aashto_p_multiplier(rank, spacing)
    return table


def cautions(pile: Pile, rows: Sequence[Row]) -> Iterator[str]:
    tabled = np.array([row.p_multiplier is None for row in rows]) & (len(rows) > 1)
    if tabled.any() and any(row.batter for row in rows):
        yield "row: AASHTO's p-multipliers are for vertical piles. They are used with the spacing at the ground."
    spacing = np.maximum(*(_places(pile, rows, way)[1] for way in (1, -1)))
    if (wide := tabled & (spacing > 6)).any():
        yield (
            f"row.{wide.argmax() + 1}.p_multiplier: The rows are {significant(spacing[wide][0], 3)} widths apart, and "
            "AASHTO's values for 5 are used, which overstates the shadowing. Give each row its own."
        )
