from collections.abc import Iterator
from functools import reduce
from typing import Self

import numpy as np
from pydantic import model_validator

from pilefe.arrays import ratio
from pilefe.errors import InputError
from pilefe.materials.curve import Array, BackboneWithSlope, Curve, Site, parameter
from pilefe.materials.shapes import polyline
from pilefe.materials.table import MAX_POINTS


class DepthTable(Curve):
    """Tables of (y, p) at several depths, with one point in each row. Between depths, p is interpolated at equal y."""

    name = "depth-table"
    source = "the user's"
    valid_for = "depths from the first table to the last, and movements up to each one's last y"
    roles = ("lateral",)

    depth: Array = parameter("m", "the depth of each point, from the top down", shape="list", at_least=0)
    y: Array = parameter("m", "the movement of each point, in increasing order at each depth", shape="list", at_least=0)
    p: Array = parameter("kN/m", "the reaction at each point", shape="list", at_least=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("y", "p"):
            if (count := len(getattr(self, key))) != len(self.depth):
                raise InputError(f"There are {count} values for {len(self.depth)} of depth. Give one for each.", key)
        if len(self.depth) > MAX_POINTS:
            raise InputError(f"{len(self.depth)} points are too many. Give at most {MAX_POINTS:,} in a layer.", "depth")
        depth, y, p, last = self._rows()
        for key, faults, remedy in (
            ("depth", np.diff(depth, prepend=0) < 0, "Give the depths from the top down."),
            ("y", ~np.roll(last, 1) & (y <= np.roll(y, 1)), "Give values of y that rise at each depth."),
            ("p", (y == 0) & ((p != 0) | last), "Start at p = 0, and give a point beyond."),
        ):
            if faults.any():
                at = faults.argmax()
                point = f"Point {at + 1} (depth {depth[at]:g}, y {y[at]:g}, p {p[at]:g})"
                raise InputError(f"{point} cannot be used. {remedy}", key)
        return self

    def backbone(self, site: Site) -> BackboneWithSlope:
        share, *tables = self._around(site)
        upper, lower = (polyline(*table) for table in tables)

        def backbone(y: Array) -> tuple[Array, Array]:
            p, slope = (a + share * (b - a) for a, b in zip(upper(y), lower(y), strict=True))
            return p, slope

        return backbone

    def ultimate(self, site: Site) -> Array:
        backbone, (_, upper, lower) = self.backbone(site), self._around(site)
        corners = np.moveaxis(np.concatenate([upper[0], lower[0]], axis=-1), -1, 0)
        greatest: Array = reduce(np.maximum, (backbone(y)[0] for y in corners))
        return greatest

    def reach(self, site: Site) -> Array:
        _, y, p, last = self._rows()
        flat = p == np.where(np.roll(last, 1, axis=-1), 0, np.roll(p, 1, axis=-1))  # so it is meant to go on
        ends = np.where(last & ~flat, y, np.inf)
        _, upper, lower = self._neighbours(site)
        shortest: Array = np.where(upper | lower, ends, np.inf).min(axis=-1)
        return shortest

    def cautions(self, site: Site) -> Iterator[str]:
        depth = _below_ground(site)
        if np.any((depth < np.min(self.depth, axis=-1) - 1e-6) | (depth > np.max(self.depth, axis=-1) + 1e-6)):
            yield (
                "The layer reaches above its first table or below its last. The nearest table is used there unchanged."
            )

    @property
    def concave(self) -> bool:  # type: ignore[override]
        _, y, p, last = self._rows()
        run, rise = (v - np.where(np.roll(last, 1, axis=-1), 0, np.roll(v, 1, axis=-1)) for v in (y, p))
        slope = ratio(rise, run)
        return bool(((np.where(last, 0, np.roll(slope, -1, axis=-1)) <= slope + 1e-9 * np.abs(slope)) | (y == 0)).all())

    def _rows(self) -> tuple[Array, Array, Array, Array]:
        """Depth, y and p along the last axis, and whether each row is the last of its table."""
        depth, y, p = np.broadcast_arrays(*map(np.asarray, (self.depth, self.y, self.p)))
        return depth, y, p, np.diff(depth, append=np.inf) != 0

    def _neighbours(self, site: Site) -> tuple[Array, Array, Array]:
        """How far each point lies from the table above it to the one below, and which rows those two hold."""
        depth = self._rows()[0]
        z = np.clip(_below_ground(site)[..., None], depth[..., :1], depth[..., -1:])
        above = np.where(depth <= z, depth, -np.inf).max(axis=-1, keepdims=True)
        below = np.where(depth >= z, depth, np.inf).min(axis=-1, keepdims=True)
        return ratio(z - above, below - above)[..., 0], depth == above, depth == below

    def _around(self, site: Site) -> tuple[Array, tuple[Array, Array], tuple[Array, Array]]:
        """The same, with each table as (y, p) from the origin. Short ones are run on, level, to a common length."""
        (share, upper, lower), (_, y, p, _) = self._neighbours(site), self._rows()

        def table(rows: Array) -> tuple[Array, Array]:
            rows = rows & (y > 0)
            count = rows.sum(axis=-1, keepdims=True)
            position = np.arange(count.max())
            index = rows.argmax(axis=-1, keepdims=True) + np.minimum(position, count - 1)
            ys, ps = (np.take_along_axis(np.broadcast_to(v, rows.shape), index, axis=-1) for v in (y, p))
            ys = ys * np.maximum(position - count + 2, 1)
            return np.insert(ys, 0, 0, axis=-1), np.insert(ps, 0, 0, axis=-1)

        return share, table(upper), table(lower)


def _below_ground(site: Site) -> Array:
    """The tables stay with their layers, whose depths are from the original ground: scour does not move them down."""
    return np.asarray(getattr(site, "below", site.depth))
