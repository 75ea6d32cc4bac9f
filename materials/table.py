from typing import Self

import numpy as np
from pydantic import model_validator

from pilefe.errors import InputError
from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import polyline

MAX_POINTS = 1000  # since every point of a pile holds the whole table


class Table(Curve):
    """Straight lines from the origin through the points (y, p). After the last point, p is constant."""

    name = "table"
    source = "the user's"
    valid_for = "movements up to the last y"

    y: Array = parameter("m", "the movements, in increasing order", shape="list", at_least=0, in_role={"moment": "rad"})
    p: Array = parameter(
        "kN/m", "the reaction at each movement", shape="list", at_least=0, in_role={"moment": "kN", "tip": "kN"}
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.y) != len(self.p):
            raise InputError(f"There are {len(self.p)} values for {len(self.y)} of y. Give one p for each y.", "p")
        if len(self.y) > MAX_POINTS:
            raise InputError(f"{len(self.y)} points are too many. Give at most {MAX_POINTS:,}.", "y")
        if (falls := np.diff(self.y) <= 0).any():
            before, after = self.y[falls.argmax() :][:2]
            raise InputError(f"{after:g} follows {before:g}. Give values of y that rise.", "y")
        if self.y[0] == 0 and (self.p[0] != 0 or len(self.y) == 1):
            raise InputError(f"{self.p[0]:g} at y = 0 cannot be used. Start at p = 0, and give a point beyond.", "p")
        return self

    def _points(self) -> tuple[Array, Array]:
        """From the origin. A table that starts there already gets a spare point on its first line."""
        y, p = np.broadcast_arrays(np.asarray(self.y), np.asarray(self.p))
        at_origin = y[..., :1] == 0
        first = (np.where(at_origin, v[..., :2].mean(axis=-1, keepdims=True), v[..., :1]) for v in (y, p))
        origin = np.zeros(at_origin.shape)
        y, p = (np.concatenate([origin, start, v[..., 1:]], axis=-1) for start, v in zip(first, (y, p), strict=True))
        return y, p

    def backbone(self, site: Site) -> Backbone:
        return polyline(*self._points())

    def ultimate(self, site: Site) -> Array:
        greatest: Array = np.max(self.p, axis=-1)
        return greatest

    def reach(self, site: Site) -> Array:
        y, p = self._points()
        return np.where(p[..., -1] == p[..., -2], np.inf, y[..., -1])  # one that ends flat is meant to go on

    @property
    def concave(self) -> bool:  # type: ignore[override]
        y, p = self._points()
        slopes = np.diff(p) / np.diff(y)
        return bool((np.diff(slopes, append=0) <= 1e-9 * slopes[..., :1]).all())
