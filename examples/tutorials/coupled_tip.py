import numpy as np

import pilefe as pf
from pilefe.fem import Element, Response
from pilefe.materials import parameter


class TipElement(Element):
    """Elastic within the ellipsoid (V/Vu)² + (H/Hu)² + (M/Mu)² = 1, and plastic on it, with normal flow."""

    def __init__(self, line, strengths, settlement):
        self.nodes, self.dofs = line.nodes, line.dofs
        self.B = np.concatenate([line.axial, line.deflection, line.rotation], axis=2)
        self.strengths = strengths
        self.stiffness = strengths**2 / (strengths[..., :1] * settlement)  # so that the return is radial

    def respond(self, u, state, loads):
        moved, slip = np.matvec(self.B, u), 0 if state is None else state
        trial = self.stiffness * (moved - slip)
        used = np.linalg.norm(trial / self.strengths, axis=-1, keepdims=True)
        forces = trial / np.maximum(used, 1)
        fields = {name: forces[..., [index]] for index, name in enumerate("VHM")}
        return Response(np.vecmat(forces, self.B), state=moved - forces / self.stiffness, fields=fields)


class CoupledTip(pf.Attachment):
    """A base whose bearing, sliding and rocking share one strength."""

    dofs = ("ux", "ry", "uz")
    is_soil = True

    Vu: float = parameter("kN", "the strength under V alone", above=0)
    Hu: float = parameter("kN", "the strength under H alone", above=0)
    Mu: float = parameter("kN*m", "the strength under M alone", above=0)
    settlement: float = parameter("m", "at which V alone reaches Vu", above=0)

    def element(self, line, site):
        strengths = np.concatenate(np.broadcast_arrays(self.Vu, self.Hu, self.Mu), axis=-1)
        return TipElement(line, strengths, self.settlement)
