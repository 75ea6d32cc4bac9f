"""What a load test shows."""

import math
from dataclasses import asdict
from functools import cached_property
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar, overload

import numpy as np

from pilefe.analysis.solve import solve
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.ground import Layer
from pilefe.case.loading import Stage
from pilefe.case.pile import Pile
from pilefe.errors import InputError, NotReached
from pilefe.formatting import percent, significant
from pilefe.study.load_test import consistency
from pilefe.study.load_test.description import Calibration, LoadTest
from pilefe.study.load_test.dials import FreeLength
from pilefe.study.load_test.gauges import Gauges
from pilefe.study.load_test.hyperbolas import FEWEST_POINTS, FittedCurve, fit_hyperbola, standard_error
from pilefe.study.load_test.readings import Readings, checked
from pilefe.study.load_test.recovery import Recovery
from pilefe.study.load_test.uplift_test import UpliftInterpretation, UpliftReadings, UpliftTest

CRITERION = 0.15  # diameters of deflection at the ground
MAX_MISFIT = 0.15  # of the last deflection: layers that miss the test by more do not describe it

T = TypeVar("T", float, Array)


class Inferred(NamedTuple, Generic[T]):
    """A quantity that a load test shows, and its error in the same unit."""

    value: T
    error: T  # one standard error


def _inferred(values: Array) -> Inferred[Array]:
    return Inferred(values[0], standard_error(values))


@overload
def interpret(test: LoadTest, readings: Readings) -> "Interpretation": ...
@overload
def interpret(test: UpliftTest, readings: UpliftReadings) -> UpliftInterpretation: ...
def interpret(
    test: LoadTest | UpliftTest, readings: Readings | UpliftReadings
) -> "Interpretation | UpliftInterpretation":
    """A lateral test's moments, deflections, p-y curves and capacity, or an uplift test's capacity and side friction.

    Any fault raises `InputError`.
    """
    if isinstance(test, LoadTest) and isinstance(readings, Readings):
        return Interpretation(test, checked(readings, test))
    if isinstance(test, UpliftTest) and isinstance(readings, UpliftReadings):
        return UpliftInterpretation(test, readings)
    raise InputError("Give a LoadTest with Readings, or an UpliftTest with UpliftReadings.", "readings")


class Interpretation:
    """What a lateral load test shows, in kN, m and radians. Profiles are (loads, depths), at `H` and `depth`."""

    test: LoadTest
    H: Array  # kN, at each load
    V: Array  # kN
    depth: Array  # m
    head_rise: Array | None  # m, or None without the vertical dials
    head_rotation: Array | None  # radians, or None if it was not read
    ground_deflection: Inferred[Array]  # m
    ground_rotation: Inferred[Array]  # radians
    deflection: Inferred[Array]  # m
    moment: Inferred[Array]  # kN m
    soil_reaction: Inferred[Array]  # kN/m
    gauge_moment: Array  # kN m: (loads, levels), and NaN where a pair is left out
    calibration: Calibration  # as given, or as fitted
    noise: float  # a gauge's standard error at the peak moment, as a fraction of that moment

    def __init__(self, test: LoadTest, readings: Readings) -> None:
        free = FreeLength(test, readings)
        gauges = Gauges(test, readings, free)
        step = max(test.diameter / 2, test.embedment / 100)
        self._jumps, usual = np.array(test.layer_boundaries or ()), np.arange(step, test.gauge_depths[-1], step)
        clear = (np.abs(usual[:, None] - self._jumps) > 0.45 * step).all(axis=1)
        self._curve_depths = np.array(test.curve_depths or usual[clear])
        levels = np.unique([0, *gauges.depth[gauges.depth > 0], test.embedment])
        self.depth = np.interp(np.linspace(0, len(levels) - 1, 241), np.arange(len(levels)), levels)
        self._found = found = Recovery(test, readings, free, gauges, self.depth)
        self._warnings = [*readings.warnings, *gauges.warnings, *consistency.of_fit(test, gauges, found, free)]
        self.test, self.H, self.V = test, readings.H, free.V
        self.head_rise, self.head_rotation = free.rise, free.head_rotation
        self.calibration, self.gauge_moment, self.noise = gauges.calibration, gauges.moment, found.noise
        self.ground_deflection, self.ground_rotation = _inferred(found.ground), _inferred(found.rotation)
        self.moment, self.deflection = _inferred(found.moment), _inferred(found.deflection)
        self.soil_reaction = _inferred(found.reaction)

    def _at(self, depth: float) -> tuple[Array, Array]:
        below = self.depth.searchsorted(depth).clip(1, len(self.depth) - 1)
        share = (depth - self.depth[below - 1]) / (self.depth[below] - self.depth[below - 1])
        y, p = (each[..., below - 1 : below + 1] for each in (self._found.deflection, self._found.reaction))
        return y @ [1 - share, share], p @ [1 - share, share]

    def points(self, depth: float) -> tuple[Inferred[Array], Inferred[Array]]:
        """y (m) and p (kN/m) at one depth (m), for each load."""
        if not 0 <= depth <= self.test.embedment:
            raise InputError(f"{depth:g} is not in the soil. Give 0 to {self.test.embedment:g} m.", "depth")
        y, p = self._at(depth)
        return _inferred(y), _inferred(p)

    @cached_property
    def curves(self) -> list[FittedCurve]:
        """The fitted p-y curves, at the depths where y and p are clearly larger than their errors."""
        return [curve for depth in self._curve_depths.tolist() if (curve := fit_hyperbola(depth, *self._at(depth)))]

    @cached_property
    def capacity(self) -> Inferred[float] | None:
        """H at a ground deflection of 0.15 D. It is not extrapolated, so it is None unless the test passed that."""
        (y, error), target = self.ground_deflection, CRITERION * self.test.diameter
        past = int(np.argmax(y >= target))
        if past == 0 or y[past - 1] <= 0:
            return None
        y, H, scatter = y[past - 1 : past + 1], self.H[past - 1 : past + 1], error[past] / y[past]
        power = np.log(H[1] / H[0]) / np.log(y[1] / y[0])
        load = H[0] * (target / y[0]) ** power
        # The chord between the two readings shows how much the way of interpolating matters.
        return Inferred(float(load), math.hypot(load - np.interp(target, y, H), load * min(power, 1) * scatter))

    def layers(self) -> list[Layer]:
        """One layer for each curve, down to a boundary or halfway to the next. The last is assumed to reach the tip."""
        if not self.curves:
            raise InputError(_NO_CURVES, "readings")
        depths = [curve.depth for curve in self.curves]
        bottoms = [
            next((jump for jump in self._jumps.tolist() if above < jump <= below), (above + below) / 2)
            for above, below in pairwise(depths)
        ] + [self.test.embedment]
        return [Layer(bottom=z, lateral=fit.curve, moment=None) for z, fit in zip(bottoms, self.curves, strict=True)]

    @cached_property
    def replayed(self) -> Array:
        """The test pile's ground deflection at each load, solved on `layers`. It is NaN if they cannot carry it."""
        test, deflection = self.test, np.full(len(self.H), np.nan)
        if self.curves:
            pile = Pile(
                embedment=test.embedment, free_length=test.load_height, diameter=test.diameter, EI=test.EI, head="free"
            )
            stages = tuple(Stage(H=H, V=V) for H, V in zip(self.H, self.V, strict=True))
            try:
                path, reached = solve(Case(pile=pile, layers=tuple(self.layers()), stages=stages)).path, len(stages)
            except NotReached as error:
                path, reached = error.result.path, max(error.result.path.stage[-1] - 1, 0)
            deflection[:reached] = path.ground_deflection[path.stage.searchsorted(np.arange(reached) + 1, "right") - 1]
        return deflection

    @cached_property
    def warnings(self) -> list[str]:
        """Gauges left out, instruments that disagree, and what could not be found."""
        found, fitted, y = list(self._warnings), {curve.depth for curve in self.curves}, self.ground_deflection.value
        if not fitted:
            found.append(_NO_CURVES)
        elif missed := [f"{depth:g} m" for depth in self.test.curve_depths or () if depth not in fitted]:
            found.append(
                f"There is no curve at {', '.join(missed)}, where y or p is too small compared with its error."
            )
        if fitted and np.isnan(self.replayed).any():
            found.append("The fitted layers do not carry the test's own loads. Do not use them as they are.")
        elif fitted and (off := np.abs(self.replayed - y).max() / y.max()) > MAX_MISFIT:
            found.append(f"The fitted layers miss the test's own deflections by {percent(off)} of the last.")
        if self.capacity is None:
            span = " to ".join(significant(end / self.test.diameter, 2) for end in y[[0, -1]])
            found.append(f"There is no capacity: it is read at {CRITERION} D, and the ground moved {span} D.")
        return found

    def summary(self) -> dict[str, Any]:
        """The main figures as plain values, with None for the unknown and the unbounded."""
        at = np.arange(len(self.H)), np.abs(self.moment.value).argmax(axis=1)
        loads = {
            "H": self.H,
            "V": self.V,
            "head_rise": self.head_rise,
            "head_rotation": self.head_rotation,
            "ground_deflection": self.ground_deflection.value,
            "ground_deflection_error": self.ground_deflection.error,
            "ground_rotation": self.ground_rotation.value,
            "max_moment": self.moment.value[at],
            "max_moment_error": self.moment.error[at],
            "max_moment_depth": self.depth[at[1]],
            "replayed_deflection": self.replayed,
        }
        figures = {
            "warnings": self.warnings,
            "fit": self.test.fit,
            "noise": self.noise,
            "calibration": dict(self.calibration),
            "capacity": self.capacity and {"H": self.capacity.value, "error": self.capacity.error},
            "loads": loads,
            "curves": [asdict(curve) for curve in self.curves],
        }
        return {name: _plain(value) for name, value in figures.items()}


_NO_CURVES = (
    f"There are no p-y curves: they need {FEWEST_POINTS} loads at which y and p are clearly larger than their errors."
)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return (float(value) if math.isfinite(value) else None) if isinstance(value, float) else value
