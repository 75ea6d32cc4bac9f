from typing import Literal

import numpy as np
from pydantic import Field

from pilefe.materials.curve import Array, Curve, Site, parameter


class ShaftFriction(Curve):
    """m = μ D p / 2, from vertical friction on the side that presses on the soil. It depends on p, not on rotation."""

    name = "shaft-friction"
    source = "Jiang, Fu, Chai and Ou 2023, Eqs. 3 to 11"
    valid_for = "round piles in sand, with the friction fully mobilised"
    roles = ("moment",)

    delta: Array = parameter("deg", "the interface's friction angle; μ = tan δ", at_least=0, below=60, usual=(10, 40))
    pressure: Literal["cosine", "uniform"] = Field(
        default="cosine", description='how the pressure is spread around the pile; "uniform" is the paper\'s Method 1'
    )

    def arm(self, site: Site) -> Array:
        """The moment per unit of soil reaction (Eq. 11)."""
        return self._mu() * site.width / 2

    def drag(self, site: Site) -> Array:
        """The friction along the pile per unit of soil reaction (Eq. 8)."""
        return 4 / np.pi * self._mu()

    def _mu(self) -> Array:
        """Method 1 takes the greatest pressure as p / D in place of 4 p / (π D)."""
        return np.tan(np.radians(self.delta)) * (np.pi / 4 if self.pressure == "uniform" else 1)
