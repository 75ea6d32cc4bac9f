"""Distributed p-y springs."""

from pilefe.elements.distributed import Distributed
from pilefe.fem import Line, Material


class LateralSpring(Distributed):
    """Winkler springs. The force per length p(y) resists the deflection at each of the line's points."""

    def __init__(self, line: Line, material: Material) -> None:
        super().__init__(line, line.deflection, material, "soil_reaction")
