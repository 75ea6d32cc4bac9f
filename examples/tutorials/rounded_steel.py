import numpy as np

from pilefe.materials import FibreLaw, parameter


class Rounded(FibreLaw):
    """σ = E ε / (1 + |E ε / f|ⁿ)^(1/n), which is Richard and Abbott's curve (1975) with no hardening."""

    n: float = parameter("", "the sharpness of the knee", above=0)

    def material(self, E, strength):
        def law(strain, state):
            knee = 1 + np.abs(E * strain / strength) ** self.n
            return E * strain / knee ** (1 / self.n), E / knee ** (1 + 1 / self.n), None

        return law
