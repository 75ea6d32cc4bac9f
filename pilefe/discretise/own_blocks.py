"""What a user's own beam and attachments share: their parameters at a line's points, and their output at any depth."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from pilefe.arrays import Array, Values, per_case, pick, ratio, search
from pilefe.discretise.cells import between_points
from pilefe.fem import Element
from pilefe.inputs import Named, quantities

Keys = TypeVar("Keys", bound=Named)


def at_points(keys: Keys, along: Values) -> Keys:
    """A copy whose numbers are arrays (cases, rows, points). A pair varies as `along` goes from 0 to 1."""
    values = {}
    for name, quantity in quantities(keys.__class__).items():
        if (value := getattr(keys, name)) is None or quantity.shape == "list":
            continue
        first, last = (per_case(end)[..., None] for end in (value if isinstance(value, tuple) else (value, value)))
        values[name] = first + (last - first) * along if quantity.shape == "pair" else first
    return keys.model_copy(update=values)


def has_nodes(block: Element, nodes: Array) -> bool:
    """Whether these are the block's nodes, with or without an axis of cases."""
    own = np.asarray(getattr(block, "nodes", ()))
    return own.shape[-2:] == nodes.shape[-2:] and bool((own == nodes).all())


def at_depths(fields: Mapping[str, Array], edges: Array, rows: Array, acts: Array, depth: Array) -> dict[str, Array]:
    """Output at depths (cases, k), and NaN where there is none.

    The fields are given on some `rows` of the lengths between `edges`, and `acts` says in which cases.
    """
    length = search(edges[:, 1:-1], np.minimum(depth, np.nextafter(edges[:, -1:], -np.inf)), "right")
    row = np.minimum(rows.searchsorted(length), len(rows) - 1)
    here = (rows[row] == length) & pick(acts, row)
    along = ratio(depth - pick(edges, length), pick(np.diff(edges), length))
    return {
        name: np.where(here, between_points(pick(np.atleast_3d(values), row), along), np.nan)
        for name, values in fields.items()
    }
