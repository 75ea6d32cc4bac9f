"""Stages of load, and what holds the pile besides the soil."""

import os
from functools import reduce
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from pilefe.arrays import Array, Values
from pilefe.case import design, limits
from pilefe.case.design import Limits
from pilefe.case.ground import Ground, Scour
from pilefe.case.time.histories import FreeField, GroundMotion, LoadHistory, TimeSeries
from pilefe.errors import InputError
from pilefe.inputs import Input, number, quantities
from pilefe.inputs.quantity import check_increasing

_SERIES = "history", "ground_motion", "free_field"  # any of these makes a stage run in time
_OF_TIME = {*_SERIES, "duration", "time_step"}

LEAST_STEPS = 20  # to a deflection, and where springs remember their path, since they reverse within a stage too
OUT_OF_PLANE = "Hy", "Mx", "T"
PUSHES = "H", "Hy", "M", "Mx", "T"  # the loads on the head that a deflection may drive


class LineLoad(Input):
    """A horizontal load along the pile, positive along +H."""

    top: float = number("m", "the depth of the load's upper end")
    bottom: float = number("m", "the depth of the load's lower end")
    q: Any = number("kN/m", "the force per length, or [top, bottom]", None, shape="pair")
    qy: Any = number("kN/m", "in three dimensions: the intensity along y", None, shape="pair")

    def _ends(self, key: str) -> tuple[Any, Any]:
        """q or qy at the top and at the bottom."""
        value = 0.0 if getattr(self, key) is None else getattr(self, key)
        return (value[0], value[1]) if isinstance(value, tuple) else (value, value)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.q is None and self.qy is None:
            raise InputError("This key is missing. Give its intensity, or [top, bottom], in kN/m.", "q")
        if self.bottom <= self.top:
            raise InputError(
                f"{self.bottom:g} is not below the top, {self.top:g}. Depths run down from the ground.", "bottom"
            )
        return self


class PointLoad(Input):
    """A force and a moment at any depth, with the signs of H and M."""

    depth: float = number("m", "the depth at which it acts")
    H: float = number("kN", "the horizontal force", 0.0)
    M: float = number("kN*m", "the moment", 0.0)
    Hy: float | None = number("kN", "in three dimensions: the force along y", None)
    Mx: float | None = number("kN*m", "in three dimensions: the moment about x", None)
    T: float | None = number("kN*m", "in three dimensions: the moment about the vertical", None)

    def _part(self, key: str) -> Any:
        return 0.0 if getattr(self, key) is None else getattr(self, key)


class SoilMovement(Input):
    """The free field's movement, as in spreading or downdrag: linear between the depths, and zero outside."""

    depth: tuple[float, ...] = number("m", "the depths, in increasing order", shape="list", at_least=0)
    y: tuple[float, ...] = number(
        "m", "the movement at each depth, along +H; not needed if settlement is given", shape="list"
    )
    across: tuple[float, ...] | None = number(
        "m", "in three dimensions: the movement at each depth, along +Hy", None, shape="list"
    )
    settlement: tuple[float, ...] | None = number(
        "m", "the downward movement at each depth; heave is negative", None, shape="list"
    )

    @model_validator(mode="before")
    @classmethod
    def _only_settles(cls, values: Any) -> Any:
        if isinstance(values, dict) and "settlement" in values and "y" not in values and "depth" in values:
            return values | {"y": [0.0] * len(quantities(cls)["depth"].argument(values["depth"], "depth"))}
        return values

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.depth) != len(self.y) or len(self.y) < 2:
            problem = f"The number of values is {len(self.y)}, for {len(self.depth)} depths."
            raise InputError(f"{problem} Give one for each, and at least two.", "y")
        for key, sizes in (("across", self.across), ("settlement", self.settlement)):
            if sizes is not None and len(sizes) != len(self.depth):
                raise InputError(
                    f"The number of values is {len(sizes)}, for {len(self.depth)} depths. Give one for each.", key
                )
        check_increasing(self.depth, "depth")
        return self


class Restraint(Input):
    """A linear spring from the pile to a fixed point."""

    depth: float = number("m", "the depth at which it acts")
    lateral_stiffness: float = number("kN/m", "the force per deflection", 0.0, at_least=0)
    rotational_stiffness: float = number("kN*m/rad", "the moment per radian", 0.0, at_least=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.model_fields_set - {"depth"}:
            raise InputError("This key is missing. Give it, or rotational_stiffness, or both.", "lateral_stiffness")
        return self


class Prop(Input):
    """A support that stops the pile deflecting, and lets it rotate."""

    depth: float = number("m", "the depth at which it acts")


class Stage(Input):
    """A stage takes the loads that it names to these totals, together, or runs in time. Other loads are held."""

    V: float | None = number("kN", "the axial load on the head, positive in compression", None)
    H: float | None = number("kN", "the horizontal load on the head", None)
    M: float | None = number("kN*m", "the moment on the head", None)
    Hy: float | None = number("kN", "in three dimensions: the load along y", None)
    Mx: float | None = number("kN*m", "in three dimensions: the moment about x, which moves the head along -y", None)
    T: float | None = number("kN*m", "in three dimensions: the torque, anticlockwise from above", None)
    line_load: tuple[LineLoad, ...] | None = Field(
        default=None, description="loads along the pile: one or a list, which replaces those of earlier stages"
    )
    point_load: tuple[PointLoad, ...] | None = Field(
        default=None, description="loads at a depth: one or a list, which replaces those of earlier stages"
    )
    soil_movement: SoilMovement | None = Field(
        default=None, description="the soil's own movement, which replaces that of any earlier stage"
    )
    rotation: float | None = number("deg", "the rotation to impose on a fixed head", None, above=-90, below=90)
    deflection: float | None = number(
        "m", "the head's deflection to reach; H is then solved for, and M keeps its ratio to H if both are given", None
    )
    control: Literal["load", "displacement", "arc-length"] | None = Field(
        default=None,
        description="how the steps are controlled; by default, by load, or by displacement if `deflection` is given",
    )
    steps: int | None = Field(
        default=None, ge=1, le=limits.STEPS, strict=True, description="the smallest number of equal steps to record"
    )
    history: LoadHistory | None = Field(
        default=None, description="the loads on the head against time, or the name of a table's file"
    )
    ground_motion: GroundMotion | None = Field(
        default=None, description="the ground's acceleration against time, or the name of a record's file"
    )
    free_field: FreeField | None = Field(
        default=None, description="the soil's displacement against time and depth, or the name of a table's file"
    )
    duration: float | None = number("s", "the length of a stage in time; by default, that of its input", None, above=0)
    time_step: float | None = number(
        "s", "the step of a stage in time; by default, it is chosen and refined like the mesh", None, above=0
    )

    @field_validator(*_SERIES, mode="before")
    @classmethod
    def _named_file(cls, value: Any, info: ValidationInfo) -> Any:
        key = "record" if info.field_name == "ground_motion" else "file"
        return {key: value} if isinstance(value, str | os.PathLike) else value

    @field_validator("line_load", "point_load", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict | Input) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.model_fields_set.isdisjoint(_OF_TIME):
            self._check_time()
        if all(getattr(self, name) is None for name in type(self).model_fields.keys() - {"control", "steps"}):
            raise InputError("This stage changes nothing. Give V, H, M, a deflection or another load.")
        if self.control == "load" and self.deflection is not None:
            raise InputError("'load' cannot reach a deflection. Use 'displacement' or 'arc-length'.", "control")
        if self.control == "displacement" and self.deflection is None:
            raise InputError("'displacement' needs a target. Give the stage a deflection.", "control")
        if self.deflection is not None and self.H == 0 and not (self.M or self.Hy):
            raise InputError("H = 0 leaves no load to drive the deflection. Remove H, or give M too.", "H")
        if self.deflection is not None and self.Hy == 0 and not (self.H or self.M):
            raise InputError("Hy = 0 gives the deflection no direction. Remove Hy, or give H too.", "Hy")
        return self

    @property
    def _pushes(self) -> dict[str, Any]:
        return {name: value for name in PUSHES if (value := getattr(self, name)) is not None}

    @property
    def _ratio(self) -> dict[str, Any]:
        """With a deflection and a horizontal load, its pushes are no totals: they only say how the loads follow."""
        return self._pushes if self.deflection is not None and (self.H is not None or self.Hy is not None) else {}

    @property
    def _spatial_key(self) -> str:
        """The first of its keys that acts out of the x-z plane, or nothing."""
        if self.Hy is not None or self.Mx is not None or self.T is not None:
            return next(key for key in OUT_OF_PLANE if getattr(self, key) is not None)
        for key in _SERIES:
            if (series := getattr(self, key)) is not None and series._is_spatial:
                return key
        for count, line in enumerate(self.line_load or (), 1):
            if line.qy is not None:
                return f"line_load.{count}.qy"
        for count, point in enumerate(self.point_load or (), 1):
            if keys := [key for key in OUT_OF_PLANE if getattr(point, key) is not None]:
                return f"point_load.{count}.{keys[0]}"
        return "soil_movement.across" if self.soil_movement and self.soil_movement.across is not None else ""

    def _check_time(self) -> None:
        for key, value in self:
            if value is not None and self.in_time and key not in _OF_TIME:
                raise InputError(
                    "A stage in time cannot have this key. Give it in a static stage before this one.", key
                )
            if value is not None and not self.in_time and key in _OF_TIME:
                raise InputError("It is for a stage in time. Give a history, a ground_motion or a free_field.", key)
        if self.ground_motion and self.free_field:
            raise InputError("It is given with ground_motion, and both move the ground. Give one.", "free_field")
        if self.time_step and not 1 <= (steps := np.max(self._end) / self.time_step) <= limits.TIME_STEPS:
            raise InputError(f"It makes {steps:,.6g} steps. Give from 1 to {limits.TIME_STEPS:,}.", "time_step")
        if self.in_time and self.time_step is None:
            steps = max(np.count_nonzero(each.times() < np.max(self._end)) for each in self._series)
            if steps > limits.TIME_STEPS:
                problem = f"Its input could need {steps:,} steps, and a stage takes at most {limits.TIME_STEPS:,}."
                raise InputError(f"{problem} Give a shorter duration, or a time_step.")

    @property
    def in_time(self) -> bool:
        """Whether it runs in time, with inertia and damping."""
        return self.history is not None or self.ground_motion is not None or self.free_field is not None

    def _on_head(self, key: str) -> Array:
        """Every value that it gives to one load on the head: none, its total, or those of its history."""
        if self.history:
            return self.history._given().get(key, np.zeros(0))
        return np.array([] if (total := getattr(self, key)) is None else [total])

    @property
    def _as_static(self) -> "Stage":
        """A stage in time as a static one that leaves the same loads on the head. It is not checked."""
        if not self.history:
            return self
        last: dict[str, Any] = self.history.at(self._end)
        return Stage.model_construct(**last)

    @property
    def _series(self) -> list[TimeSeries]:
        return [each for each in (self.history, self.ground_motion, self.free_field) if each is not None]

    @property
    def _end(self) -> Values:
        """How long a stage in time lasts, in s."""
        return reduce(np.maximum, (each.end for each in self._series)) if self.duration is None else self.duration


def head_key(number: int, stage: Stage) -> str:
    """The key under which a stage gives its loads on the head."""
    return f"stage.{number}.history" if stage.history else f"stage.{number}"


class LoadCase(Input):
    """One of several loadings of the same pile. Its stages follow any that the case has."""

    name: str = Field(min_length=1, max_length=100, strict=True, description="a name that no other load case has")
    stages: tuple[Stage, ...] = Field(min_length=1, validation_alias="stage", description="at least one stage")
    scour: Scour | None = Field(
        default=None, description="the scour in place of the ground's; one number is global scour"
    )
    limits: Limits | None = Field(
        default=None, description="limits for this load case; each replaces the case's limit of the same name"
    )
    resistance_factor: float | None = design.resistance_factor()

    @field_validator("scour", mode="before")
    @classmethod
    def _global_scour(cls, value: Any) -> Any:
        return Ground._global_scour(value)
