"""One pile of a group, in its own axes: an upright pile whose depths are lengths along the battered one."""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group_scope import REFUSAL
from pilefe.case.shaft import Shaft
from pilefe.discretise.mesh import Mesh, Mesher
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError
from pilefe.fem import Loads, State
from pilefe.inputs import Input
from pilefe.materials import Curve
from pilefe.soil.layers import Soil
from pilefe.soil.site import SiteInGround

Part = TypeVar("Part", bound=Input)


class SlantedSoil(Soil):
    """Asked at a length along the pile, it answers with the curves at that point's true depth."""

    def __init__(self, case: Case, cos: float) -> None:
        super().__init__(case, Shaft(case.pile))
        self.cos = cos

    def curves(self, role: str, depth: Array, V: Array = 0.0) -> Iterator[tuple[Array, Array, Curve, SiteInGround]]:
        return super().curves(role, self.cos * depth, V)


class Shadowed:
    """A material that loses the fraction of its stress that the level named "shadow" says."""

    loads = ("shadow",)

    def __init__(self, material: Any, left: Array = 1.0) -> None:
        self.material, self.left = material, left

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self).get("material"), name)

    def under(self, loads: Loads) -> "Shadowed":
        return Shadowed(self.material, 1 - loads["shadow"])

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope, state = self.material(strain, state)
        return self.left * stress, self.left * slope, state


class Battered:
    """Makes the models of one kind of pile. `piles` share the loads, which only guides the first mesh."""

    def __init__(self, case: Case, batter: float, fixed: bool, piles: int) -> None:
        self.fixed = fixed
        self.cos, self.sin = cos, _ = float(np.cos(np.radians(batter))), float(np.sin(np.radians(batter)))

        def member(part: Part, *depths: str) -> Part:
            return _scaled(_scaled(part, 1 / cos, *depths), cos, "weight", "unit_weight")

        pile, ground = member(case.pile, "embedment", "free_length"), _scaled(case.ground, 1 / cos, "water_table")
        sections = tuple(member(section, "bottom") for section in pile.sections)
        scour = ground.scour and _scaled(ground.scour, 1 / cos, "global_depth", "local_depth", "reduction_depth")
        along = {
            "pile": pile.model_copy(update={"sections": sections, "head": "fixed" if fixed else "free"}),
            "ground": ground.model_copy(update={"scour": scour}),
            "layers": tuple(_scaled(layer, 1 / cos, "bottom") for layer in case.layers),
            "stages": tuple(_scaled(stage, 1 / piles, "V", "H", "M") for stage in case.stages),
        }
        self.mesher = Mesher(case.model_copy(update=along))
        self.mesher.soil = SlantedSoil(case, cos)

    def on(self, mesh: Mesh) -> PileModel:
        """The pile with nothing holding its head. Its levels V, H and M are what the cap puts on it."""
        pile = PileModel(self.mesher, mesh)
        pile.model.supports = [support for support in pile.model.supports if support.nodes.all()]
        for bed in pile.beds:
            if bed.block.loads:
                layer = self.mesher.soil.layer_at(bed.site.below[:, :1, 0]).item() + 1
                problem = REFUSAL.format(f"{bed.curve.name!r} in a form that reads the axial load")
                raise InputError(problem, f"layer.{layer}.{bed.role}")
            if bed.role == "lateral":
                bed.block.material, bed.block.loads = Shadowed(bed.block.material), Shadowed.loads
        if pile.shaft.heavy and self.sin:  # the shaft's own weight is the part along it, and this is the rest
            across = pile.line_loads["weight"] = (
                -self.sin / self.cos * pile.shaft("weight", pile.depth) + 0 * pile.depth
            )
            pile.model.load_along("weight", pile.cells, across)
        return pile


def _scaled(part: Part, factor: float, *keys: str) -> Part:
    return part.model_copy(update={key: factor * value for key in keys if (value := getattr(part, key)) is not None})
