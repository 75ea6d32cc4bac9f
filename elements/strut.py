"""A beam-column without its bending."""

from collections.abc import Mapping

from pilefe.arrays import Values
from pilefe.elements.beam_column import BeamColumn
from pilefe.fem import Line


class Strut(BeamColumn):
    """The stretching, the P-Δ and the mass of members that another block bends."""

    def __init__(
        self,
        line: Line,
        EA: Values | None = None,
        density: Values = 0.0,
        compression: Mapping[str, Values] | None = None,
        lean: Values = 0.0,
    ) -> None:
        super().__init__(line, 1.0, EA, density, compression, lean)
        self.stiffness[..., :2, :2] = 0
        self.resists = self.B.mT @ self.stiffness
        self.tangent = self.resists @ self.B
