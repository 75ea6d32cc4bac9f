import numpy as np

import pilefe as pf
from pilefe.fem import Element, Response
from pilefe.materials import parameter


class JointedElement(Element):
    """Elastic bending between the joints, and an elastic-plastic moment in each."""

    symmetric = True

    def __init__(self, line, EI, stiffness, strength):
        self.nodes, self.dofs, self.line = line.nodes, line.dofs, line
        self.EI, self.stiffness, self.strength = EI, stiffness, strength
        self.bending = line.stiffness(EI, line.curvature)

    def respond(self, u, state, loads):
        line, slip = self.line, 0 if state is None else state
        kink = np.matvec(line.kink, u)
        trial = self.stiffness * (kink - slip)
        moment = np.clip(trial, -self.strength, self.strength)
        slope = np.where(moment == trial, self.stiffness, 0)
        force = line.forces(self.EI * np.matvec(line.curvature, u), line.curvature) + np.vecmat(moment, line.kink)
        tangent = self.bending + line.kink.mT @ (slope[..., None] * line.kink)
        return Response(force, tangent, kink - moment / self.stiffness, {"kink": kink})


class Jointed(pf.BeamTheory):
    """A precast pile of two lengths, with a splice that turns and then yields."""

    depth: float = parameter("m", "of the splice", shape="number")
    stiffness: float = parameter("kN*m/rad", "the splice's moment per radian", shape="number", above=0)
    strength: float = parameter("kN*m", "the splice's greatest moment", shape="number", above=0)

    def joints(self):
        return [self.depth]

    def element(self, line, section):
        return JointedElement(line, section.EI, self.stiffness, self.strength)

    def curvature(self, moment, section):
        return moment / section.EI
