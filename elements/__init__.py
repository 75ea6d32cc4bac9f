"""Element blocks, one to a file."""

from pilefe.elements.beam import Beam
from pilefe.elements.beam_column import BeamColumn
from pilefe.elements.corotational import CorotationalBeam
from pilefe.elements.dashpot import Damper, Dashpot
from pilefe.elements.distributed import Distributed
from pilefe.elements.friction_spring import FrictionSpring
from pilefe.elements.lateral_spring import LateralSpring
from pilefe.elements.line_mass import LineMass
from pilefe.elements.moment_spring import MomentSpring
from pilefe.elements.point_mass import PointMass
from pilefe.elements.point_spring import PointSpring
from pilefe.elements.pressure_moment_spring import PressureMomentSpring
from pilefe.elements.space_beam import SpaceBeam
from pilefe.elements.space_yielding_beam import SpaceYieldingBeam
from pilefe.elements.two_way import ShaftSpring, TwoWaySpring
from pilefe.elements.yielding_beam import YieldingBeam

__all__ = [
    "Beam",
    "BeamColumn",
    "CorotationalBeam",
    "Damper",
    "Dashpot",
    "Distributed",
    "FrictionSpring",
    "LateralSpring",
    "LineMass",
    "MomentSpring",
    "PointMass",
    "PointSpring",
    "PressureMomentSpring",
    "ShaftSpring",
    "SpaceBeam",
    "SpaceYieldingBeam",
    "TwoWaySpring",
    "YieldingBeam",
]
