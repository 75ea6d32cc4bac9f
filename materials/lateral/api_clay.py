from pilefe.materials.curve import Array, BackboneWithSlope
from pilefe.materials.lateral.soft_clay import _SoftClay
from pilefe.materials.shapes import polyline, scaled

# p / pu against y / y50
STATIC = polyline([0, 0.1, 0.3, 1, 3, 8], [0, 0.23, 0.33, 0.5, 0.72, 1])
CYCLIC = polyline([0, 0.1, 0.3, 1, 3], [0, 0.23, 0.33, 0.5, 0.72])


class APIClay(_SoftClay):
    """Matlock's soft clay, with the API's straight segments. Under small loads it is much softer than his curve."""

    name = "api-clay"
    source = "Matlock 1970; API RP 2A and RP 2GEO"

    def _rise(self, pu: Array, y50: Array) -> BackboneWithSlope:
        return scaled(CYCLIC if self.cyclic else STATIC, pu, y50)
