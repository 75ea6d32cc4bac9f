"""What a pile loses by standing in a group."""

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError

AASHTO_SPACINGS = 3, 5  # in widths
_AASHTO = np.array([(0.8, 1.0), (0.4, 0.85), (0.3, 0.7)])  # at those, for the first row, the second and the rest


def aashto_p_multiplier(row: int, spacing: float) -> float:
    """A layer's `p_multiplier` for a vertical pile, from AASHTO LRFD Table 10.7.2.4-1.

    Row 1 is the leading row, so the order reverses with the load. `spacing` is centre to centre in the direction of the
    load, in pile widths.
    """
    if not (row >= 1 and row % 1 == 0):
        raise InputError(f"{row!r} cannot be used. Give a whole number, from 1 for the leading row.", "row")
    if not spacing >= AASHTO_SPACINGS[0] - 1e-9:  # a quotient such as 1.2 / 0.4 falls just short
        raise InputError(f"{spacing!r} is outside AASHTO's table. Give at least 3, in widths of the pile.", "spacing")
    return float(aashto_table(np.array(int(row)), np.array(spacing)))


def aashto_table(row: Array, spacing: Array) -> Array:
    close, wide = np.moveaxis(_AASHTO[np.minimum(row, len(_AASHTO)) - 1], -1, 0)
    share = np.interp(spacing, AASHTO_SPACINGS, (0, 1))
    return np.asarray(close * (1 - share) + wide * share)
