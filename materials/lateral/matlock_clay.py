from pilefe.materials.curve import Array, BackboneWithSlope
from pilefe.materials.lateral.soft_clay import CYCLIC_PEAK, _SoftClay
from pilefe.materials.shapes import power


class MatlockClay(_SoftClay):
    """p = 0.5 pu (y / y50)^(1/3), up to pu. The cyclic curve rises to 0.72 pu, and near the surface it then falls."""

    name = "matlock-clay"
    source = "Matlock 1970, OTC 1204"

    def _rise(self, pu: Array, y50: Array) -> BackboneWithSlope:
        return power(pu / 2, y50, 1 / 3, most=pu * (CYCLIC_PEAK if self.cyclic else 1))
