import numpy as np

from pilefe.arrays import EPS, ratio
from pilefe.fem import State
from pilefe.materials.curve import Array, Curve, Law, Site, Values, parameter

SUBSTEP = 0.15  # over n, in yield movements: it keeps the error in p below about 1e-4 pu, however long the step
SATURATED = 20.0  # a w beyond which its rate is constant, and 1 - ζ would be lost in round-off


class BoucWen(Curve):
    """p = α k y + (1 - α) pu ζ, with dζ/dy = (k / pu) [1 - |ζ|ⁿ (β sign(ζ dy) + 1 - β)]"""

    name = "bouc-wen"
    source = "Bouc 1967; Wen 1976"
    valid_for = "smooth loops, with constants fitted to a test; small loops within a large one do not close"
    concave = True

    k: Values = parameter("kPa", "the initial stiffness p/y", at_least=0, in_role={"moment": "kN/rad"})
    pu: Values = parameter("kN/m", "the ultimate reaction, if alpha is 0", at_least=0, in_role={"moment": "kN"})
    alpha: Values = parameter("", "the share of k that is left after yield", 0.0, at_least=0, at_most=1)
    n: Values = parameter("", "the sharpness of yield; with 2, first loading is a tanh", 2.0, at_least=1, at_most=20)
    beta: Values = parameter(
        "", "the shape of the loops: unloading from pu starts with the slope 2 beta k", 0.5, at_least=0.5, at_most=1
    )

    def material(self, site: Site) -> Law:
        per_y, strength = ratio(self.k, self.pu), (1 - self.alpha) * self.pu

        def law(y: Array, state: State) -> tuple[Array, Array, State]:
            last, zeta = (0.0, 0.0) if state is None else (state["_y"], state["zeta"])
            way = np.where(y < last, -1.0, 1.0)
            z = self._advance(*np.broadcast_arrays(way * zeta, per_y * np.abs(y - last)))
            p = self.alpha * self.k * y + strength * way * z
            return p, self.alpha * self.k + strength * per_y * self._rate(z), {"zeta": way * z, "_y": y.copy()}

        return law

    def ultimate(self, site: Site) -> Values:
        return np.where(self.alpha * self.k > 0, np.inf, self.pu * (self.k > 0))

    def _rate(self, z: Array) -> Array:
        """Of z, which is ζ with the sign of the movement, for each yield movement pu / k."""
        return np.asarray(1 - np.abs(z) ** self.n * np.where(z > 0, 1, 1 - 2 * self.beta))

    def _advance(self, z: Array, distance: Array) -> Array:
        """By Runge-Kutta in w = -ln(1 - z), whose rate levels off, so that the substeps can grow."""

        def rate(w: Array) -> Array:
            z = -np.expm1(-np.minimum(w, SATURATED))
            return np.asarray(self._rate(z) / (1 - z))

        w = -np.log1p(-np.minimum(z, 1 - EPS))
        while (going := (distance > 0) & (w < 2 * SATURATED)).any():
            h = np.where(going, np.minimum(distance, SUBSTEP / self.n * (1 + w**2)), 0)
            k2 = rate(w + h / 2 * (k1 := rate(w)))
            k3 = rate(w + h / 2 * k2)
            w, distance = w + h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(w + h * k3)), distance - h
        return np.asarray(-np.expm1(-w))
