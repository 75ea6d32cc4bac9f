"""How the axial force varies down the pile."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pilefe.case.ground import fit_for
from pilefe.errors import InputError
from pilefe.inputs import Input, number, quantities
from pilefe.inputs.quantity import check_increasing
from pilefe.materials import Curve

_KEYS = {"constant": (), "linear": ("tip_fraction",), "table": ("depth", "fraction")}


def curve_at_a_point(value: Any, why_no_pairs: str) -> Curve | None:
    """A curve of force against movement."""
    if value is None:
        return None
    curve = fit_for("tip", Curve.read(value))
    for name, quantity in quantities(curve.__class__).items():
        if quantity.shape == "pair" and isinstance(getattr(curve, name), tuple):
            raise InputError(f"{why_no_pairs}. Give one number.", name)
    return curve


class Axial(Input):
    """How the axial force varies below the ground. Above the ground, it is V plus the weight of the pile above.

    `constant` continues in the same way. `linear` and `table` give the force as a fraction of its value at the ground,
    or at a buried head. `friction` subtracts the friction of the layers' shaft-friction curves. `springs` calculates
    the force from the layers' t-z curves and a Q-z curve under the tip.
    """

    model: Literal["constant", "linear", "table", "friction", "springs"] = Field(
        default="constant", description="the shape of the profile"
    )
    tip_fraction: float | None = number(
        "",
        "for the linear model: the fraction of the force at the ground that reaches the tip",
        None,
        at_least=0,
        usual=(0, 1),
    )
    depth: tuple[float, ...] | None = number(
        "m", "for the table model: the depths, in increasing order", None, shape="list", at_least=0
    )
    fraction: tuple[float, ...] | None = number(
        "",
        "for the table model: that fraction at each depth; the last applies below",
        None,
        shape="list",
        usual=(0, 3),
    )

    tip: Curve | None = Field(
        default=None,
        description=(
            "for the springs model: the tip's force against settlement (Q-z); by default, that of the tip's layer"
        ),
    )

    @field_validator("tip", mode="plain")
    @classmethod
    def _read_curve(cls, value: Any) -> Curve | None:
        return curve_at_a_point(value, "The tip is at one depth")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for model, keys in _KEYS.items():
            for key in keys:
                if model == self.model and getattr(self, key) is None:
                    raise InputError(f"This key is missing. The {model} model needs it.", key)
                if model != self.model and getattr(self, key) is not None:
                    raise InputError(
                        f'The {self.model} model does not use it. Remove it, or set model = "{model}".', key
                    )
        if self.tip and self.model != "springs":
            raise InputError(f'The {self.model} model does not use it. Remove it, or set model = "springs".', "tip")
        if self.depth and self.fraction:
            if len(self.depth) != len(self.fraction):
                raise InputError(
                    f"The number of values is {len(self.fraction)}, for {len(self.depth)} depths. Give one for each.",
                    "fraction",
                )
            check_increasing(self.depth, "depth")
        return self
