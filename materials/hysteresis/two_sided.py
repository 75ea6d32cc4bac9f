"""Any rule of hysteresis, on a backbone that differs between the two directions."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem import State
from pilefe.materials.law import fields_of
from pilefe.materials.material import BaseMaterial


class TwoSided(BaseMaterial):
    """The rule runs once on each direction's backbone, and each run gives only the force that resists its direction.

    So first loading and the strength are right each way, a loop that the rule closes stays closed, and two equal
    backbones give the rule itself.
    """

    has_gaps = True  # one side may let go a little before the other takes hold

    def __init__(self, forward: BaseMaterial, backward: BaseMaterial) -> None:
        self.forward, self.backward, self.starts_vertically = forward, backward, forward.starts_vertically

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        push, push_slope, forward = self.forward(strain, state and state["_forward"])
        pull, pull_slope, backward = self.backward(strain, state and state["_backward"])
        p = np.maximum(push, 0) + np.minimum(pull, 0)
        behind = fields_of(backward)
        fields = {
            name: np.where(p < 0, behind[name], values)
            for name, values in fields_of(forward).items()
            if isinstance(values, np.ndarray) and values.shape == p.shape
        }
        slope = push_slope * (push >= 0) + pull_slope * (pull < 0)
        return p, slope, fields | {"_forward": forward, "_backward": backward}
