"""Studies built on solved piles: load cases, lengths, sweeps, fits, load tests and uplift."""

from pilefe.study.export.springs import LumpedSprings
from pilefe.study.export.stiffness import Fixity, StiffnessBelow, depth_of_fixity, stiffness_below
from pilefe.study.fit.fit import Fit
from pilefe.study.length import LengthStudy
from pilefe.study.load_cases import LoadCaseResults
from pilefe.study.load_test.description import Calibration, LoadTest
from pilefe.study.load_test.hyperbolas import FittedCurve
from pilefe.study.load_test.interpretation import Interpretation, interpret
from pilefe.study.load_test.readings import Readings
from pilefe.study.load_test.uplift_test import UpliftInterpretation, UpliftReadings, UpliftTest
from pilefe.study.moment_parts import MomentParts, moment_parts
from pilefe.study.uplift import Uplift, UpliftRise

__all__ = [
    "Calibration",
    "Fit",
    "FittedCurve",
    "Fixity",
    "Interpretation",
    "LengthStudy",
    "LoadCaseResults",
    "LoadTest",
    "LumpedSprings",
    "MomentParts",
    "Readings",
    "StiffnessBelow",
    "Uplift",
    "UpliftInterpretation",
    "UpliftReadings",
    "UpliftRise",
    "UpliftTest",
    "depth_of_fixity",
    "interpret",
    "moment_parts",
    "stiffness_below",
]
