"""What loads, springs and attachments put on a pile. Its internal forces are the integrals of these."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from pilefe import fem
from pilefe.arrays import Array


class LineAction(NamedTuple):
    """Per length of pile, at the points of all cells: forces and moments with the signs of the loads of these names."""

    H: Array | None = None
    M: Array | None = None
    V: Array | None = None
    Hy: Array | None = None
    Mx: Array | None = None
    T: Array | None = None


class PointAction(NamedTuple):
    """The same at single depths, each (cases, k)."""

    depth: Array
    H: Array | None = None
    M: Array | None = None
    V: Array | None = None
    Hy: Array | None = None
    Mx: Array | None = None
    T: Array | None = None


class Source(Protocol):
    def actions(self, step: fem.Step) -> Iterator[LineAction | PointAction]:
        """What it puts on the pile at a step of the pile's own model, in the pile's axes."""
