"""Ranks the points of a pile, at any number of steps, by how near they are to their strength."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.case.case import Problem
from pilefe.case.pile import Pile
from pilefe.case.shaft import Shaft
from pilefe.case.space.scope import is_spatial
from pilefe.case.strength import can_yield
from pilefe.discretise.fibres import Sections
from pilefe.results.strength.biaxial_strength import BiaxialStrength
from pilefe.results.strength.moment_curvature import axial_strength, ultimate_moment
from pilefe.results.strength.stress_block import along, length_at, nominal_diagram

TAPER_PARTS = 20  # of a tapered length, each with one diagram
MANY_BARS = 16  # in a circle: with so many, the strength is nearly the same in every direction
# In a diagram, from the greatest tension to the greatest compression.
_FORCES = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
_DIRECTIONS = np.linspace(0, np.pi / 2, 46)

# (N, the moment's direction) -> the moment's capacity; and the greatest tension and compression.
Diagram = tuple[Callable[[Array, Array], Array], Array]


class Nearness:
    """It uses tabulated diagrams, so the capacity of the point that it picks is then worked out more closely."""

    def __init__(self, pile: Pile, in_space: bool, factor: float) -> None:
        self.shaft, self.factor, self._in_space = Shaft(pile), factor, in_space
        self._lengths = {number: keys for number, (_, keys) in enumerate(pile._lengths()) if can_yield(keys)}
        self._diagram = cache(self._new_diagram)

    def is_biaxial(self, number: int) -> bool:
        """Whether the strength of a length, counted from 0, depends on the direction of the moment."""
        return self._in_space and self._lengths[number].get("shape", "circle") != "circle"

    def __call__(self, depth: Array, N: Array, M: Array) -> Iterator[tuple[int, Array, Array, Array]]:
        """For each length that yields: its number, its places among the depths, and their use in bending and in N.

        The depths are the last axis of N and M. M is complex, with the second plane's moment as its imaginary part.
        """
        numbers = length_at(self.shaft, depth)
        for number in self._lengths:
            if len(here := np.flatnonzero(numbers == number)):
                yield number, here, *self._of_length(number, depth[here], N[..., here], M[..., here])

    def _of_length(self, number: int, depth: Array, N: Array, M: Array) -> tuple[Array, Array]:
        keys, size, N = self._lengths[number], np.abs(M) / self.factor, N / self.factor
        if "moment_curvature" in keys:
            return size, np.zeros(N.shape)
        direction, parts = np.arctan2(np.abs(M.imag), np.abs(M.real)), np.zeros(len(depth))
        if "concrete" not in keys and not self.is_biaxial(number):  # steel's diagram scales with its section
            at = np.append(depth, self._middle(number))[None]
            area, modulus = (np.broadcast_to(each, at.shape)[0] for each in self._area_and_modulus(at))
            N, size = N * area[-1] / area[:-1], size * modulus[-1] / modulus[:-1]
        elif _tapers(keys):
            parts = np.round(TAPER_PARTS * along(self.shaft, depth)) / TAPER_PARTS
        bending, axial = np.zeros((2, *N.shape))
        for part in np.unique(parts).tolist():
            (capacity, ends), here = self._diagram(number, part), parts == part
            bending[..., here] = ratio(size[..., here], capacity(N[..., here], direction[..., here]))
            axial[..., here] = np.maximum(N[..., here] / ends[0], N[..., here] / ends[1])
        return bending, axial

    def _area_and_modulus(self, depth: Array) -> tuple[Array, Array]:
        return self.shaft("EA", depth), self.shaft("EI", depth) / self.shaft("height", depth)

    def _middle(self, number: int) -> float:
        return float(np.mean([self.shaft.head.item(), *self.shaft._bottoms][number : number + 2]))

    def _new_diagram(self, number: int, part: float) -> Diagram:
        keys = self._lengths[number]
        if self.is_biaxial(number):
            forces = _between((strength := BiaxialStrength(keys, part)).axial)
            grid = np.meshgrid(forces, _DIRECTIONS, indexing="ij")
            return _tabulated(forces, strength.moment(*map(np.ravel, grid)).reshape(len(forces), -1))
        if "concrete" in keys:
            forces, moments = nominal_diagram(keys, part)
            if self._in_space and keys["bars"].count < MANY_BARS:
                forces = _between(forces[[0, -1]])
                each = [np.interp(forces, *nominal_diagram(keys, part, angle)) for angle in _DIRECTIONS[::3]]
                return _tabulated(forces, np.column_stack(each))
        else:
            law = Sections(self.shaft, np.full((1, 1, 1), self._middle(number)), False).law
            forces = _between(np.ravel(axial_strength(law)))
            moments = np.r_[0, ultimate_moment(law, forces[1:-1, None]), 0]
        return lambda N, _: np.interp(N, forces, moments), forces[[0, -1]]


def nearness_by_row(case: Problem, piles: list[Pile]) -> dict[int, Nearness]:
    """Of those that yield, by their places in the list. Like piles share one."""
    made: dict[str, Nearness] = {}
    for pile in piles:
        if repr(pile) not in made:
            made[repr(pile)] = Nearness(pile, is_spatial(case), case.resistance_factor or 1.0)
    return {row: made[repr(pile)] for row, pile in enumerate(piles) if made[repr(pile)].shaft.yields}


def _tapers(keys: dict[str, Any]) -> bool:
    return any(isinstance(value, tuple) for value in keys.values())


def _between(ends: Array) -> Array:
    return np.asarray(ends[0] + (ends[1] - ends[0]) * _FORCES)


def _tabulated(forces: Array, table: Array) -> Diagram:
    """The table has a column for each of some even directions, from 0 to a right angle."""
    from scipy.ndimage import map_coordinates

    def capacity(N: Array, direction: Array) -> Array:
        places = np.interp(N, forces, np.arange(len(forces))), direction / (np.pi / 2) * (table.shape[1] - 1)
        return np.asarray(map_coordinates(table, places, order=1, mode="nearest"))

    return capacity, forces[[0, -1]]
