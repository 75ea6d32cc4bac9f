from pilefe.materials.curve import Backbone, Curve, Site, Values, parameter
from pilefe.materials.shapes import bilinear


class ElasticPlastic(Curve):
    """p = min(k y, pu)"""

    name = "elastic-plastic"
    source = "the usual idealisation; with a constant pu, that of Broms 1964"
    valid_for = "any soil for which k and pu are known"
    concave = True

    k: Values = parameter("kPa", "the initial stiffness p/y", at_least=0, in_role={"moment": "kN/rad", "tip": "kN/m"})
    pu: Values = parameter("kN/m", "the ultimate reaction", at_least=0, in_role={"moment": "kN", "tip": "kN"})

    def backbone(self, site: Site) -> Backbone:
        return bilinear(self.k, self.pu)

    def ultimate(self, site: Site) -> Values:
        return self.pu * (self.k > 0)
