"""A finite-element framework for plane and spatial structures, in any consistent units."""

from pilefe.arrays import Array
from pilefe.fem.dynamic.batch import Batch
from pilefe.fem.dynamic.energy import EnergyRecorder
from pilefe.fem.dynamic.method import GeneralisedAlpha
from pilefe.fem.dynamic.node_recorder import NodeRecorder
from pilefe.fem.dynamic.stage import TimeStage
from pilefe.fem.dynamic.step import TimeStep
from pilefe.fem.element import Element, Loads, Response, State
from pilefe.fem.line import Line
from pilefe.fem.material import Material
from pilefe.fem.model import Model
from pilefe.fem.modes import Modes, buckling, vibration
from pilefe.fem.solution import Ending, Solution, Step
from pilefe.fem.space_line import SpaceLine
from pilefe.fem.stage import Drive, Settings, Stage
from pilefe.fem.static.solver import solve

__all__ = [
    "Array",
    "Batch",
    "Drive",
    "Element",
    "Ending",
    "EnergyRecorder",
    "GeneralisedAlpha",
    "Line",
    "Loads",
    "Material",
    "Model",
    "Modes",
    "NodeRecorder",
    "Response",
    "Settings",
    "Solution",
    "SpaceLine",
    "Stage",
    "State",
    "Step",
    "TimeStage",
    "TimeStep",
    "buckling",
    "solve",
    "vibration",
]
