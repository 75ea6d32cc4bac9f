"""A case as a boundary-value problem. The springs are elastic, so only the final loads matter."""

from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.checks.scope import STRENGTH, unrepresented
from pilefe.case.direction import direction
from pilefe.case.loading import LineLoad, PointLoad
from pilefe.case.shaft import Shaft
from pilefe.errors import InputError
from pilefe.materials import Curve
from pilefe.soil.layers import Soil
from pilefe.soil.reactions import Reactions

COINCIDENT = 1e-9  # of the pile's length: depths this close are one boundary
FIRST_STRAIN = 1e-4  # of the width: the deflection at which the springs are first tried
FEWEST, MOST_AT_FIRST = 16, 4096  # intervals in a first grid
RUNAWAY = 100  # lengths of the pile: an iteration that moves further has diverged


def admit(case: Case) -> None:
    """Raise an `InputError` that names the first key that cannot be represented."""
    if not isinstance(case, Case):
        raise InputError(f"A {type(case).__name__} cannot be checked. Give a Case, from pf.Case or pf.read_case.")
    for key, what in unrepresented(case, (*STRENGTH, "beam=corotational", "hysteresis", "gap")):
        remedy = "To check the rest of the case, leave it out of a copy."
        raise InputError(f"Finite differences and state space cannot represent {what}. {remedy}", key)
    for number, stage in enumerate(case.stages[:-1], 1):
        if stage.deflection is not None:
            problem = "The cross-check follows no path, so only the last stage can be driven by a deflection."
            raise InputError(f"{problem} Give this stage loads, or end the case with it.", f"stage.{number}.deflection")


class Problem:
    """If `deflection` is not None, the head is driven there by adding some multiple of `drive` to its (M, H)."""

    def __init__(self, case: Case) -> None:
        admit(case)
        self.case, self.shaft = case, Shaft(case.pile)
        self.soil = Soil(case, self.shaft)
        self.head, self.tip = 0.0 - case.pile.free_length, case.pile.embedment
        self.length = self.tip - self.head
        self.tilt, self.direction = np.tan(np.radians(case.pile.tilt)), float(direction(case))
        self.surface = float(self.soil.surface.item())
        self.tolerance = 1e-4 * min(case.analysis.tolerance, 1e-3)  # the change in one pass that ends an iteration
        self.resists_rotation = any(x.moment or type(x.lateral).companions is not Curve.companions for x in case.layers)
        self._find_loads()
        self.cuts = self._find_cuts()

    def _find_loads(self) -> None:
        names, last = ("V", "H", "M", "rotation", "line_load", "point_load", "soil_movement"), self.case.stages[-1]
        given = [{n: v for n in names if (v := getattr(stage, n)) is not None} for stage in self.case.stages]
        self.deflection, self.drive = last.deflection, (0.0, 1.0)
        if last.deflection is not None and (H := given[-1].pop("H", None)) is not None and last.M is not None:
            self.drive = (given[-1].pop("M"), H)
        loads: dict[str, Any] = {name: value for stage in given for name, value in stage.items()}
        self.V, self.H, self.M = (float(loads.get(name, 0)) for name in "VHM")
        self.line_loads: tuple[LineLoad, ...] = loads.get("line_load", ())
        self.point_loads: tuple[PointLoad, ...] = loads.get("point_load", ())
        self.rotation, moved = float(np.radians(loads.get("rotation", 0))), loads.get("soil_movement")
        self._free_field = np.array([moved.depth, moved.y]) if moved else np.zeros((2, 1))
        self._settlement = (moved and moved.settlement) or np.zeros_like(self._free_field[0])

    def _find_cuts(self) -> Array:
        """Every depth at which something jumps or kinks."""
        case, near = self.case, COINCIDENT * self.length
        depths = [0.0, case.ground.water_table or 0.0, *self.soil.bottoms[0], *self.shaft.joints.ravel()]
        depths += [*(case.axial.depth or ()), *(end for load in self.line_loads for end in (load.top, load.bottom))]
        depths += [each.depth for kind in (case.springs, case.props, self.point_loads) for each in kind]
        depths += [self.surface, *self._free_field[0]]
        inner = np.unique([depth for depth in depths if self.head + near < depth < self.tip - near])
        return np.hstack([self.head, inner[np.diff(inner, prepend=self.head) > near], self.tip])

    def section(self, name: str, depth: Array) -> Array:
        return np.broadcast_to(self.shaft(name, depth[None])[0], depth.shape)

    def reactions(self, depth: Array) -> Reactions:
        return Reactions(self.soil, depth[None], self.V)

    def compression(self, depth: Array) -> Array:
        """N, without the shaft's friction."""
        parts = self.shaft.compression(self.case.axial, depth[None])
        return (self.V * parts["V"] + parts.get("weight", 0.0)).ravel()

    def shear_flexibility(self, depth: Array) -> Array:
        """1 / κGA, which is zero unless the beam is Timoshenko's."""
        shears = self.case.pile.beam == "timoshenko"
        return np.full(depth.shape, 1 / self.shaft.shear_stiffness(depth[None])[0] if shears else 0.0)

    def soil_movement(self, depth: Array) -> Array:
        return np.asarray(np.interp(depth, self._free_field[0], self._free_field[1], left=0, right=0))

    def soil_settlement(self, depth: Array) -> Array:
        return np.asarray(np.interp(depth, self._free_field[0], self._settlement, left=0, right=0))

    def line_load(self, depth: Array) -> Array:
        each = (np.interp(depth, [x.top, x.bottom], np.broadcast_to(x.q, 2), 0, 0) for x in self.line_loads)
        return sum(each, np.zeros(depth.shape))

    def first_nodes(self) -> Array:
        """Two intervals to each 1/β, and at least `FEWEST` both in the soil and over the whole pile."""
        spans = np.diff(self.cuts)
        depth = (self.cuts[:-1, None] + spans[:, None] * [0.02, 0.5, 0.98]).ravel()
        y, EI = FIRST_STRAIN * self.section("width", depth), self.section("EI", depth)
        beta = (np.abs(self.reactions(depth).lateral(y[None])[0][0]) / y / (4 * EI)) ** 0.25
        in_soil = min(self.tip - self.surface, self.length)
        density = np.maximum(2 * beta, FEWEST / np.where(depth > self.surface, in_soil, self.length))
        return self._divide(spans * np.minimum(density.reshape(-1, 3).max(axis=1), MOST_AT_FIRST / self.length))

    def fixed_nodes(self, division: tuple[int, int], most: int) -> Array:
        """So many equal intervals above and below the ground, or a few more if boundaries fall between them."""
        counts, lengths = np.array(division, dtype=object), np.array([max(-self.head, 0), self.tip - max(self.head, 0)])
        whole = counts.shape == (2,) and all(isinstance(n, int | np.integer) and 0 <= n <= most for n in counts)
        if not whole or np.any((counts > 0) != (lengths > 0)):
            remedy = f"Give the intervals above and below the ground, 1 to {most:,} each, or 0 where there is no pile."
            raise InputError(f"{division} cannot be used. {remedy}", "division")
        side = (self.cuts[1:] + self.cuts[:-1] > 0).astype(int)
        return self._divide(np.diff(self.cuts) * counts.astype(int)[side] / lengths[side])

    def _divide(self, wanted: Array) -> Array:
        ends = np.r_[0, np.ceil(wanted * (1 - COINCIDENT)).cumsum()]
        return np.interp(np.arange(ends[-1] + 1), ends, self.cuts)
