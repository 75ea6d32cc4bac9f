"""How a slope shortens Reese's passive wedge. This is pilefe's own derivation, which docs/how-to/slopes.md gives."""

import numpy as np

from pilefe.arrays import Values, ratio
from pilefe.materials.site import Site


def wedge_factor(site: Site, tan_beta: Values = 1.0, deeper: Values = 0.0) -> Values:
    """W: the wedge's length over that in level ground. Its base rises at β from the vertical, which is 45° in clay.

    It follows from the geometry, so it takes the true depth, or one that is `deeper`, under any layering.
    """
    if not site._faces_slope:
        return 1.0
    fall, bench = np.tan(np.radians(site.slope_angle)), np.maximum(site.crest_distance - site.width / 2, 0)
    factor: Values = np.minimum(1, (1 + ratio(bench * fall, site.depth + deeper)) / (1 + fall * tan_beta))
    return factor
