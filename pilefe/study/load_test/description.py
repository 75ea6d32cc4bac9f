"""A lateral load test, as the user describes it: the pile, its instruments and their readings."""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.inputs import Input, number, shown

FEWEST_LEVELS = 6  # below the ground: one more than Eq. 6 has coefficients
MOST_LEVELS = MOST_LOADS = 200
MOST_BOUNDARIES = 10


class Calibration(Input):
    """M = linear Ms + quadratic Ms |Ms|, where Ms is the moment from the strains: Zhang et al. 2020, Eq. 5."""

    linear: float = number("", "the factor on Ms", above=0)
    quadratic: float = number("kN^-1*m^-1", "the factor on the square of Ms", 0.0)


class LoadTest(Input):
    """A uniform pile with a free head, and pairs of strain gauges on its front and back. H pushes to the front."""

    title: str = Field(default="", max_length=500, strict=True, description="a name for summaries and plots")
    diameter: float = number("m", "the width that faces the soil", above=0)
    embedment: float = number("m", "the depth of the tip", above=0)
    EI: float = number("kN*m^2", "the bending stiffness", above=0)
    load_height: float = number("m", "the height of H above the ground", at_least=0)
    gauge_depths: tuple[float, ...] = number("m", "the depth of each pair of gauges, in increasing order", shape="list")
    gauge_spacing: float | None = number(
        "m", "the distance from the front gauge to the back gauge; by default, the diameter", None, above=0
    )
    dial_height: float | None = number(
        "m", "the height at which the deflection is read; by default, that of the load", None, at_least=0
    )
    dial_arms: tuple[float, ...] | None = number(
        "m", "the distances from the axis to the vertical dials, as [back, front]", None, shape="list", above=0
    )
    dial_error: float = number(
        "", "the standard error of a dial, as a fraction of its reading", 0.02, above=0, at_most=0.2
    )
    calibration: Calibration | Literal["ground"] | None = Field(
        default=None, description="a correction to the moments from the strains"
    )
    tip: Literal["free", "unknown"] = Field(default="free", description="a free tip carries no moment and no shear")
    fit: Literal["spline", "zhang"] = Field(default="spline", description="the fit to the moments; zhang is Eq. 6")
    layer_boundaries: tuple[float, ...] | None = number(
        "m", "the depths at which the soil changes, so that p may jump", None, shape="list", above=0
    )
    curve_depths: tuple[float, ...] | None = number(
        "m", "the depths at which to fit p-y curves; by default, every half diameter", None, shape="list", above=0
    )

    @field_validator("calibration", mode="plain")
    @classmethod
    def _read_calibration(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return Calibration(**value)
        if value is None or isinstance(value, Calibration) or (isinstance(value, str) and value == "ground"):
            return value
        raise InputError(f"{shown(value)} is not known. Use 'ground', or {{ linear = ..., quadratic = ... }}.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        counts = {"gauge_depths": MOST_LEVELS, "curve_depths": MOST_LEVELS, "layer_boundaries": MOST_BOUNDARIES}
        for key, most in counts.items():
            depths = getattr(self, key) or ()
            if len(depths) > most:
                raise InputError(f"{len(depths):,} are too many. Give at most {most}.", key)
            for above, below in pairwise(depths):
                if below <= above:
                    raise InputError(f"{below:g} follows {above:g}. Give depths in increasing order.", key)
            if off := [depth for depth in depths if not -self.load_height <= depth <= self.embedment]:
                span = f"{0 - self.load_height:g} (the load) to {self.embedment:g} m (the tip)"
                raise InputError(f"{off[0]:g} is not on the pile. Give depths from {span}.", key)
        if (count := sum(depth > 0 for depth in self.gauge_depths)) < FEWEST_LEVELS:
            problem = f"{count} levels of gauges below the ground are too few to find the soil reaction."
            raise InputError(f"{problem} Give at least {FEWEST_LEVELS}.", "gauge_depths")
        for top, bottom in pairwise([0, *(self.layer_boundaries or ()), self.embedment]):
            if not any(top < depth < bottom for depth in self.gauge_depths):
                problem = f"No gauge lies between {top:g} and {bottom:g} m."
                raise InputError(f"{problem} Give only the boundaries of layers that hold one.", "layer_boundaries")
        if (self.dial_height or 0) > self.load_height:
            raise InputError(f"It is above the load. Give at most {self.load_height:g} m.", "dial_height")
        if self.dial_arms and len(self.dial_arms) != 2:
            raise InputError(f"{shown(self.dial_arms)} cannot be used. Give two, as [back, front].", "dial_arms")
        return self


@dataclass(frozen=True, kw_only=True)
class Readings:
    """One entry for each load, rising. A first entry with H = 0 is the zero of every instrument."""

    H: Array  # kN
    deflection: Array  # m
    front: Array  # microstrain, positive in tension: (loads, levels), with NaN for no reading
    back: Array  # likewise
    rotation: Array | None = None  # degrees, at the load
    rise_back: Array | None = None  # m: two vertical dials on the head, in place of `rotation`
    rise_front: Array | None = None  # m
    V: Array | None = None  # kN, positive in compression
    warnings: tuple[str, ...] = ()  # from reading the table


def checked(readings: Readings, test: LoadTest) -> Readings:
    """As arrays, measured from their zeros."""
    given = {f.name: value for f in fields(readings)[:-1] if (value := getattr(readings, f.name)) is not None}
    try:
        values = {name: np.array(value, dtype=float) for name, value in given.items()}
    except (TypeError, ValueError):
        raise InputError(
            "The readings are not all numbers. Give arrays with one entry for each load.", "readings"
        ) from None
    H = values["H"]
    for name, value in values.items():
        shape = (H.size, len(test.gauge_depths)) if name in ("front", "back") else (H.size,)
        if value.shape != shape:
            raise InputError(f"Its shape is {value.shape}. Give a row for each load: {shape}.", name)
        if not (np.abs(np.nan_to_num(value) if value.ndim == 2 else value) < 1e12).all():
            raise InputError("A reading is missing or huge. Give a finite number for each load.", name)
    if H.size and H[0] == 0:
        values = {name: value[1:] if name == "V" else value[1:] - value[0] for name, value in values.items()}
    if not 1 <= values["H"].size <= MOST_LOADS:
        raise InputError(f"There are {values['H'].size:,} loads. Give 1 to {MOST_LOADS}.", "H")
    for before, load in pairwise([0, *values["H"]]):
        if load <= before:
            remedy = "Give the first loading only, with one row for each load, positive and rising."
            raise InputError(f"{load:g} kN follows {before:g} kN. {remedy}", "H")
    if values["deflection"][-1] <= 0:
        raise InputError("It is not positive under the last load. Take the direction of H as positive.", "deflection")
    dials = ["rise_back" in values, "rise_front" in values, test.dial_arms is not None]
    if any(dials) and (not all(dials) or "rotation" in values):
        remedy = "Give dial_arms with both rise_back and rise_front, or else give rotation alone."
        raise InputError(f"The head's rotation is given twice, or only in part. {remedy}", "dial_arms")
    return Readings(**values, warnings=readings.warnings)
