"""What the engineer may tell `pilefe site` beside the file."""

from typing import Any, Literal, Self

from pydantic import model_validator

from pilefe.errors import InputError, suggest
from pilefe.inputs import Input, number, shown
from pilefe.inputs.named import load_installed
from pilefe.materials.curve import CURVES

AXIAL = {
    "driven": {"sand": "cpt-sand-axial", "clay": "api-clay-axial"},
    "drilled": {"sand": "drilled-sand-axial", "clay": "drilled-clay-axial", "rock": "rock-socket-axial"},
}
_STRENGTHS = {"sand": {"phi", "Dr", "qc"}, "clay": {"su"}}


class Options(Input):
    """The keys are the command's options."""

    water_table: float | None = number("m", "", None)
    unit_weight: float | None = number("kN/m^3", "", None, above=9.81, at_most=30)
    nkt: float | None = number("", "", None, at_least=5, at_most=40)
    area_ratio: float | None = number("", "", None, above=0, at_most=1)
    energy_ratio: float | None = number("%", "", None, at_least=20, at_most=100)
    thinnest: float = number("m", "", 0.5, at_least=0.1)
    boundary: Any = number("m", "", None, shape="list", above=0)
    sand: str = "api-sand"
    clay: str = "api-clay"
    axial: Literal["driven", "drilled"] | None = None

    @model_validator(mode="after")
    def _curves_suit(self) -> Self:
        load_installed()
        for kind, keys in _STRENGTHS.items():
            names = [name for name, each in CURVES.items() if "lateral" in each.roles and keys & set(each.model_fields)]
            if (name := getattr(self, kind)) not in names:
                raise InputError(f"{shown(name)} is not a p-y curve for {kind}. {suggest(name, names)}", kind)
        return self
