from pilefe.materials.curve import Backbone, Curve, Site, Values, parameter
from pilefe.materials.shapes import hyperbola


class Hyperbolic(Curve):
    """p = y / (1/k + y/pu)"""

    name = "hyperbolic"
    source = "Kondner 1963"
    valid_for = "any soil for which k and pu are known"
    concave = True

    k: Values = parameter("kPa", "the initial stiffness p/y", at_least=0, in_role={"moment": "kN/rad", "tip": "kN/m"})
    pu: Values = parameter("kN/m", "the ultimate reaction", at_least=0, in_role={"moment": "kN", "tip": "kN"})

    def backbone(self, site: Site) -> Backbone:
        return hyperbola(self.k, self.pu)

    def ultimate(self, site: Site) -> Values:
        return self.pu * (self.k > 0)
