"""A warning is found for all the cases of a stack at once, and given with each case that has it."""

from collections.abc import Iterator

import numpy as np

from pilefe.arrays import Array

Warnings = Iterator[tuple[int, str]]


def in_each(cases: Array | np.bool, text: str) -> Warnings:
    return ((case, text) for case in np.flatnonzero(cases).tolist())
