"""The ground and its layers, as the user describes them."""

from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from pilefe.errors import InputError
from pilefe.inputs import Converted, Input, number, quantities, shown
from pilefe.materials.curve import CURVES, Curve
from pilefe.materials.hysteresis.rule import Hysteresis


class Slope(Input):
    """Ground that falls away from a crest near the pile."""

    angle: float = number("deg", "the slope's angle from the horizontal", at_least=0, below=90)
    crest_distance: float = number(
        "m", "the distance from the crest to the pile's axis, or a group's x = 0", 0.0, at_least=0
    )
    side: Literal["front", "behind"] = Field(
        default="front", description="the side on which the ground falls away; front is the +H side"
    )


class Scour(Input):
    """Soil that water has removed. Depths in the case are still measured from the original ground."""

    global_depth: float = number(
        "m", "the depth by which the whole bed is lowered; that soil's weight is removed too", 0.0, at_least=0
    )
    local_depth: float = number(
        "m", "the depth of the hole around the pile, below the lowered bed; the API suggests 1.5 D", 0.0, at_least=0
    )
    reduction_depth: float | None = number(
        "m",
        "the depth below the lowered bed at which the hole no longer reduces the overburden; by default, 6 D",
        None,
        above=0,
    )


class Ground(Input):
    """The conditions of the whole site, such as its water table, slope and scour."""

    elevation: float | None = number(
        "m", 'the elevation of the surface at the pile; any depth may then be written "EL 12.5"', None
    )
    water_table: float | None = number(
        "m", "the depth of the water table, negative for open water; by default, the soil is dry", None
    )
    surcharge: float = number("kPa", "an effective pressure on the surface", 0.0, at_least=0, usual=(0, 1000))
    slope: Slope | None = Field(default=None, description="a slope near the pile; by default, the ground is level")
    scour: Scour | None = Field(
        default=None, description="the scour: a table, or one number for the depth of global scour"
    )
    layering: Literal["georgiadis"] | None = Field(
        default=None, description="the correction for layered soil; by default, each curve takes its true depth"
    )
    correct_like_layers: bool = Field(
        default=True, strict=True, description="if false, a layer below one of the same model keeps its true depth"
    )

    @field_validator("scour", mode="before")
    @classmethod
    def _global_scour(cls, value: Any) -> Any:
        return value if value is None or isinstance(value, dict | Scour) else {"global_depth": value}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.correct_like_layers or self.layering):
            raise InputError('It changes nothing. Set layering = "georgiadis", or leave it out.', "correct_like_layers")
        return self

    @property
    def _surface(self) -> float:
        """The depth at which the soil begins, after any scour."""
        return self.scour.global_depth + self.scour.local_depth if self.scour else 0.0


class Layer(Input):
    """Soil from the layer above (or the ground) down to `bottom`."""

    name: str = Field(default="", max_length=500, strict=True, description="a name for plots and the report")
    bottom: float = number("m", "the depth of the layer's base", above=0)
    unit_weight: Any = number("kN/m^3", "the total unit weight", None, shape="pair", at_least=0, usual=(9.81, 30))
    effective_unit_weight: Any = number(
        "kN/m^3",
        "the effective unit weight, in place of unit_weight; it is used as given",
        None,
        shape="pair",
        at_least=0,
        usual=(1, 30),
    )
    lateral: Curve = Field(description='the p-y curve, as in { model = "api-sand", phi = 35, k = 22000 }')
    moment: Curve | None = Field(
        default=None, description="a curve of shaft moment per length against rotation in radians"
    )
    axial: Curve | None = Field(default=None, description="a t-z curve: friction per length against settlement")
    p_multiplier: float = number("", "the factor on p of the p-y curve", 1.0, at_least=0, usual=(0.01, 3))
    y_multiplier: float = number("", "the factor on y of the p-y curve", 1.0, above=0, usual=(0.1, 20))
    hysteresis: Literal["masing"] | Hysteresis | None = Field(
        default=None,
        description=(
            "the rule for unloading and reloading: its name, or a table of its keys; "
            "by default, unloading retraces the curve"
        ),
    )
    gap: bool = Field(
        default=False, strict=True, description="if true, a gap opens behind the pile; it needs hysteresis"
    )
    drag: float = number(
        "", "with a gap: the share of p that acts on the pile's sides, where no gap opens", 0.0, at_least=0, at_most=1
    )
    dashpot: Any = number(
        "kN*s/m^2",
        "the dashpot's coefficient: force per length of pile, per velocity relative to the soil",
        None,
        shape="pair",
        at_least=0,
    )

    @field_validator("lateral", "moment", "axial", mode="plain")
    @classmethod
    def _read_curve(cls, value: Any, info: ValidationInfo) -> Curve | None:
        role = str(info.field_name)
        return None if value is None and role != "lateral" else fit_for(role, Curve.read(value))

    @field_validator("hysteresis", mode="plain")
    @classmethod
    def _read_rule(cls, value: Any) -> str | Hysteresis | None:
        rule = {"model": value} if isinstance(value, str) else value
        if isinstance(rule, dict) and rule.get("model") == "masing":
            if len(rule) > 1:
                raise InputError("Masing's rule has no keys. Give gap and drag in the layer itself.")
            return "masing"
        if not isinstance(rule, dict | Hysteresis | None):
            raise InputError(f'{shown(value)} cannot be used. Give the name of a rule, such as "masing".')
        try:
            return None if rule is None else Hysteresis.read(rule)
        except InputError as error:
            if isinstance(value, str) and error.key == "model":
                raise InputError(error.problem) from None
            raise

    @model_validator(mode="after")
    def _one_weight(self) -> Self:
        if self.unit_weight is not None and self.effective_unit_weight is not None:
            problem = f"{shown(self.unit_weight)} is given with effective_unit_weight. Give only one of the two."
            raise InputError(problem, "unit_weight")
        return self

    @model_validator(mode="after")
    def _one_memory(self) -> Self:
        own = f"{self.lateral.name!r} has its own rule for unloading. Leave this key out."
        if self.hysteresis and all(curve._remembers for curve in self._curves):
            raise InputError(own, "hysteresis")
        if self.gap and self.lateral._remembers:
            raise InputError(own, "gap")
        if (self.gap or self.drag) and isinstance(self.hysteresis, Hysteresis):
            problem = f"It is for Masing's rule, and {self.hysteresis.name!r} has keys of its own. Leave it out."
            raise InputError(problem, "gap" if self.gap else "drag")
        if self.gap and not self.hysteresis:
            raise InputError(
                'A gap opens only in soil that stays where it was pushed. Set hysteresis = "masing".', "gap"
            )
        if self.drag and not self.gap:
            raise InputError("Drag acts only within a gap. Set gap = true, or leave it out.", "drag")
        return self

    @property
    def _remembers(self) -> bool:
        """Whether any of its springs depends on the path that it has taken."""
        return self.hysteresis is not None or any(curve._remembers for curve in self._curves)

    @property
    def _lacks_weight(self) -> bool:
        return self.unit_weight is None and self.effective_unit_weight is None

    @property
    def _curves(self) -> list[Curve]:
        return [curve for curve in (self.lateral, self.moment, self.axial) if curve is not None]


def _models(role: str) -> list[str]:
    return [name for name, kind in CURVES.items() if role in kind.roles]


def fit_for(role: str, curve: Curve) -> Curve:
    if role not in curve.roles:
        raise InputError(f"{curve.name!r} is not a {role} curve. Use one of: {', '.join(_models(role))}.", "model")
    for name, quantity in quantities(type(curve)).items():
        wanted, value = quantity.in_role.get(role, quantity.unit), getattr(curve, name)
        for item in value if isinstance(value, tuple) else [value]:
            if isinstance(item, Converted) and item.unit != wanted:
                remedy = f"In a {role} curve, give one that converts to {wanted}."
                raise InputError(f"{item:g} {item.unit} has a unit of the wrong kind. {remedy}", name)
    return curve
