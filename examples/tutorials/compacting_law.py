import numpy as np

from pilefe.materials import Curve, parameter


class Compacting(Curve):
    """Elastic and then plastic. All its slip, either way, adds to its strength."""

    concave = True

    k: float = parameter("kPa", "the elastic stiffness", above=0)
    pu: float = parameter("kN/m", "the first strength", at_least=0)
    gain: float = parameter("kPa", "the strength gained for each metre of slip", at_least=0)

    def material(self, site):
        def law(y, state):
            slip, total = (0, 0) if state is None else (state["slip"], state["total"])
            trial = self.k * (y - slip)
            more = np.maximum(np.abs(trial) - self.pu - self.gain * total, 0) / (self.k + self.gain)
            slip = slip + np.sign(trial) * more
            return self.k * (y - slip), None, {"slip": slip, "total": total + more}

        return law
