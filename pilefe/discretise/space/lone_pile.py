"""One pile in space, which the stages load at its head."""

from collections.abc import Sequence

import numpy as np

from pilefe import fem
from pilefe.arrays import columns
from pilefe.case.pile import Head
from pilefe.discretise.foundation import FoundationModel, LonePile
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.space.pile import SpacePileModel
from pilefe.discretise.stages import HEAD
from pilefe.elements import MomentSpring

LOADS = {"H": "ux", "Hy": "uy", "Mx": "rx", "M": "ry", "T": "rz"}  # and V, which is against uz


def add_head_loads(model: fem.Model, twists: bool = True) -> None:
    for name, dof in LOADS.items():
        if dof != "rz" or twists:
            model.load(name, HEAD, **{dof: 1.0})
        else:
            model.load(name, HEAD, ux=0.0)  # the pile has no rz, but a stage may still name T = 0


class SpacePile(LonePile):
    """A head that is fixed or on a spring is so about both x and y. It is free to twist."""

    is_spatial = True

    def discretise(self, meshes: Sequence[Mesh]) -> FoundationModel:
        pile = SpacePileModel(self.meshers[0], meshes[0], self.cases)
        model, head, spring = pile.model, self.case.pile.head, None
        add_head_loads(model, pile.twists)
        if pile.compression:
            pile.axial.add_load(pile, "V")
        if isinstance(head, Head):
            stiffness = columns([head.rotational_stiffness])
            spring = pile.add_springs("head spring", MomentSpring, pile.shaft.head, stiffness)
        elif head == "fixed":
            model.fix(HEAD, "rx", "ry")
        if any(stage.rotation is not None for stage in self.case.stages):
            model.move("rotation", HEAD, ry=np.radians(1))
        return FoundationModel(self, model, [pile], [], pile.labels, spring)
