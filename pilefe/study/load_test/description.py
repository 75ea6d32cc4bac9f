"""A lateral load test, as the user describes it: the pile and its instruments."""

from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pilefe.errors import InputError
from pilefe.inputs import Input, number, shown
from pilefe.inputs.quantity import check_increasing

FEWEST_LEVELS = 6  # below the ground: one more than Eq. 6 has coefficients
MOST_LEVELS = 200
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
            check_increasing(depths, key)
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
