"""A user's own law for a section's fibres, or for its bending."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from pilefe.arrays import Array, Values
from pilefe.errors import InputError
from pilefe.fem import Material, State
from pilefe.inputs import Named, quantities
from pilefe.materials.law import LawMaterial


class FibreLaw(Named):
    """The base class of your own laws for a section's steel, its concrete, or its moment-curvature table."""

    known: ClassVar[dict[str, Any]] = {}

    @model_validator(mode="after")
    def _has_no_pairs(self) -> Self:
        for name, quantity in quantities(self.__class__).items():
            if quantity.shape == "pair" and isinstance(getattr(self, name), tuple):
                raise InputError("A material does not vary along a section. Give one number.", name)
        return self

    def material(self, E: Array, strength: Array) -> Material:
        """Return a function (strain, state) -> (stress, slope or None, new state). Compression is positive.

        For a table, the strain is the curvature and the stress is the moment. `E` and `strength` are then the table's
        first slope and its greatest moment.
        """
        raise NotImplementedError("it needs a method material(self, E, strength)")

    def _on_fibres(self, E: Values, strength: Values) -> Material:
        """With parameters that broadcast against (cases, rows, points, fibres)."""
        names = [name for name, quantity in quantities(self.__class__).items() if quantity.shape != "list"]
        arrays = {
            name: np.reshape(value, (-1, 1, 1, 1)) for name in names if (value := getattr(self, name)) is not None
        }
        return LawMaterial(self.model_copy(update=arrays).material(np.asarray(E), np.asarray(strength)), width=1.0)


class Patchwork:
    """The first of several materials, with each of the others in its place at some points."""

    def __init__(self, first: Material, others: Sequence[tuple[Array, Material]]) -> None:
        self.first, self.others = first, others

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        old = state or (None,) * (1 + len(self.others))
        stress, slope, first = self.first(strain, old[0])
        new = [first]
        for (here, material), own in zip(self.others, old[1:], strict=True):
            own_stress, own_slope, own = material(strain, own)
            stress, slope = np.where(here, own_stress, stress), np.where(here, own_slope, slope)
            new.append(own)
        return stress, slope, tuple(new)
