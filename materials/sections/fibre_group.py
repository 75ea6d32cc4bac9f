"""The fibres of one material in a cross-section."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem import Material
from pilefe.materials.sections.fibres import FibreMaterial

T = TypeVar("T")


@dataclass(frozen=True)
class Fibres:
    """Fibres of one material, along the last axis. The strain of each is `axial` × ε + `y` × κ.

    `softening` is a function of the strain averaged along the member. It gives the fraction of the stress that remains.
    """

    material: Material
    y: Array
    area: Values
    softening: Material | None = None
    axial: Values = 1.0

    def strain(self, of_section: Array) -> Array:
        return product(of_section, self._levers)

    @cached_property
    def arms(self) -> Array:
        """The matrix that turns the fibres' stresses into (N, M), with the shape (..., 2, fibres)."""
        arms: Array = np.atleast_1d(self.area)[..., None, :] * self._levers
        return arms

    def stiffness(self, slope: Array) -> Array:
        return product(slope, self._squares).reshape(*slope.shape[:-1], 2, 2)

    @cached_property
    def _levers(self) -> Array:
        """From (ε, κ) to the fibres' strains: (..., 2, fibres)."""
        shape = np.broadcast(self.axial, self.y, np.atleast_1d(self.area)).shape
        levers = np.empty((*shape[:-1], 2, shape[-1]))
        levers[..., 0, :], levers[..., 1, :] = self.axial, self.y
        return levers

    @cached_property
    def _squares(self) -> Array:
        squares: Array = self.arms[..., :, None, :] * self._levers[..., None, :, :]
        return squares.reshape(*squares.shape[:-3], 4, -1).mT.copy()

    @cached_property
    def _separable(self) -> bool:
        """Whether it can be evaluated at some of its points only."""
        return bool(_fields(self.material)) and (self.softening is None or bool(_fields(self.softening)))

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        """Of the points that its arrays tell apart."""
        values = [value for each in (self, self.material, self.softening) for value in _fields(each).values()]
        shapes = {value.shape[:-1] for value in values if isinstance(value, np.ndarray)}
        return shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)

    def _squeezed(self) -> "Fibres":
        """Without the axes of the points, wherever they all share an array."""

        def squeeze(values: Array) -> Values:
            if values.size == 1:
                return float(values.item())
            return values.ravel() if values.size == values.shape[-1] else values

        return _with_arrays(self, squeeze)

    def _take(self, index: Array, shape: tuple[int, ...]) -> "Fibres":
        """At some points, by their places in one list of all, which have this shape."""
        if not self._shape:
            return self
        at = np.unravel_index(index, shape)
        return _with_arrays(self, lambda a: a if a.ndim == 1 else np.broadcast_to(a, (*shape, a.shape[-1]))[at])


def product(vectors: Array, matrices: Array) -> Array:
    """`np.vecmat`, as one matrix product where every point has the same matrix."""
    if matrices.ndim > 2:
        return np.asarray(np.vecmat(vectors, matrices))
    if vectors.ndim == 2:
        return np.asarray(vectors.dot(matrices))
    return np.asarray(vectors.reshape(-1, len(matrices)).dot(matrices).reshape(*vectors.shape[:-1], -1))


def linear_range(parts: Iterable[tuple[Fibres, Material]]) -> Array | None:
    """Weights w (..., 2, 1): the materials stay linear while (|ε|, |κ|) w ≤ 1. None unless they all promise that."""
    weights = np.zeros((2, 1))
    for part, material in parts:
        if not isinstance(material, FibreMaterial) or not material.starts_linear:
            return None
        of_fibres = np.abs(part._levers) * np.atleast_1d((part.area != 0) / material.linear_limit)[..., None, :]
        weights = np.maximum(weights, of_fibres.max(axis=-1, keepdims=True))
    return weights


def _fields(item: object) -> dict[str, Any]:
    """The arguments that made fibres, or a separable material. Any other has none that are known."""
    names = getattr(item, "__dataclass_fields__", ()) if isinstance(item, Fibres | FibreMaterial) else ()
    return {name: getattr(item, name) for name in names}


def _with_arrays(item: T, change: Callable[[Array], Values]) -> T:
    """Fibres or a material of theirs, with every array changed."""
    changed = {
        name: change(value) if isinstance(value, np.ndarray) else _with_arrays(value, change)
        for name, value in _fields(item).items()
    }
    return type(item)(**changed) if changed else item
