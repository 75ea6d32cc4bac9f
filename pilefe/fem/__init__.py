"""A finite-element framework for plane and spatial structures, in any consistent units."""

from pilefe.arrays import Array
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
    "Drive",
    "Element",
    "Ending",
    "Line",
    "Loads",
    "Material",
    "Model",
    "Modes",
    "Response",
    "Settings",
    "Solution",
    "SpaceLine",
    "Stage",
    "State",
    "Step",
    "buckling",
    "solve",
    "vibration",
]
