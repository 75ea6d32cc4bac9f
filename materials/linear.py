import numpy as np

from pilefe.materials.curve import Backbone, Curve, Site, Values, parameter
from pilefe.materials.shapes import line


class Linear(Curve):
    """p = k y"""

    name = "linear"
    source = "Winkler 1867; Hetényi 1946"
    valid_for = "small movements; it never yields"
    concave = True
    straight = True

    k: Values = parameter("kPa", "the stiffness p/y", at_least=0, in_role={"moment": "kN/rad", "tip": "kN/m"})

    def backbone(self, site: Site) -> Backbone:
        return line(self.k)

    def ultimate(self, site: Site) -> Values:
        return np.where(self.k > 0, np.inf, 0.0)
