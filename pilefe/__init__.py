"""Finite elements for piles on nonlinear soil springs. Plain numbers are in kN, m, kPa and degrees."""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# In a clone, elements and materials are links to the folders beside this one. Git on Windows makes no links.
if not os.path.isdir(os.path.join(__path__[0], "materials")):
    __path__.append(os.path.dirname(__path__[0]))

if TYPE_CHECKING:
    from pilefe import plots as plots
    from pilefe.analysis.capacity import capacity, envelope
    from pilefe.analysis.impedance import impedance
    from pilefe.analysis.modes import buckling, vibration
    from pilefe.analysis.pile_part import PilePart
    from pilefe.analysis.solve import solve
    from pilefe.case.attachment import Attachment
    from pilefe.case.axial import Axial
    from pilefe.case.beam_theory import BeamTheory
    from pilefe.case.case import Analysis, Case
    from pilefe.case.cycles import cycles
    from pilefe.case.design import Limits, TitleBlock
    from pilefe.case.ground import Ground, Layer, Scour, Slope
    from pilefe.case.group import Group
    from pilefe.case.loading import LineLoad, LoadCase, PointLoad, Prop, Restraint, SoilMovement, Stage
    from pilefe.case.pile import Head, Pile, Section
    from pilefe.case.row import Row
    from pilefe.case.space.cap import Cap
    from pilefe.case.space.position import Position
    from pilefe.case.time.histories import FreeField, GroundMotion, LoadHistory
    from pilefe.case.time.inertia import Mass, Rayleigh
    from pilefe.crosscheck.comparison import check
    from pilefe.errors import InputError, Interrupted, NotReached
    from pilefe.io.case_file import read_case, write_case
    from pilefe.io.readers.load_test import read_load_test
    from pilefe.io.readers.mesh import read_mesh
    from pilefe.io.saved.reading import read_result
    from pilefe.io.vtk.paraview import write_paraview
    from pilefe.io.writers.opensees import opensees_script
    from pilefe.io.writers.results import write_results
    from pilefe.results.group_result import GroupResult
    from pilefe.results.result import Result
    from pilefe.results.strength.moment_curvature import moment_curvature
    from pilefe.study.export.springs import lumped_springs
    from pilefe.study.fit.fit import fit
    from pilefe.study.length import length_study
    from pilefe.study.load_cases import solve_load_cases
    from pilefe.study.sensitivity import sensitivity
    from pilefe.study.spectrum import response_spectrum
    from pilefe.study.sweep.sweep import sweep

__all__ = [
    "Analysis",
    "Attachment",
    "Axial",
    "BeamTheory",
    "Cap",
    "Case",
    "FreeField",
    "Ground",
    "GroundMotion",
    "Group",
    "GroupResult",
    "Head",
    "InputError",
    "Interrupted",
    "Layer",
    "Limits",
    "LineLoad",
    "LoadCase",
    "LoadHistory",
    "Mass",
    "NotReached",
    "Pile",
    "PilePart",
    "PointLoad",
    "Position",
    "Prop",
    "Rayleigh",
    "Restraint",
    "Result",
    "Row",
    "Scour",
    "Section",
    "Slope",
    "SoilMovement",
    "Stage",
    "TitleBlock",
    "buckling",
    "capacity",
    "check",
    "cycles",
    "envelope",
    "fit",
    "impedance",
    "length_study",
    "lumped_springs",
    "moment_curvature",
    "opensees_script",
    "read_case",
    "read_load_test",
    "read_mesh",
    "read_result",
    "response_spectrum",
    "sensitivity",
    "solve",
    "solve_load_cases",
    "sweep",
    "vibration",
    "write_case",
    "write_paraview",
    "write_results",
]

# The names in each module.
_HOMES = {
    "analysis.capacity": "capacity envelope",
    "analysis.impedance": "impedance",
    "analysis.modes": "buckling vibration",
    "results.strength.moment_curvature": "moment_curvature",
    "analysis.pile_part": "PilePart",
    "analysis.solve": "solve",
    "case.attachment": "Attachment",
    "case.axial": "Axial",
    "case.beam_theory": "BeamTheory",
    "case.case": "Analysis Case",
    "case.design": "Limits TitleBlock",
    "case.ground": "Ground Layer Scour Slope",
    "case.group": "Group",
    "case.time.histories": "FreeField GroundMotion LoadHistory",
    "case.time.inertia": "Mass Rayleigh",
    "case.loading": "LineLoad LoadCase PointLoad Prop Restraint SoilMovement Stage",
    "case.pile": "Head Pile Section",
    "case.row": "Row",
    "case.space.cap": "Cap",
    "case.space.position": "Position",
    "crosscheck.comparison": "check",
    "errors": "InputError Interrupted NotReached",
    "io.case_file": "read_case write_case",
    "io.readers.load_test": "read_load_test",
    "io.readers.mesh": "read_mesh",
    "io.saved.reading": "read_result",
    "io.vtk.paraview": "write_paraview",
    "io.writers.opensees": "opensees_script",
    "io.writers.results": "write_results",
    "case.cycles": "cycles",
    "results.group_result": "GroupResult",
    "results.result": "Result",
    "study.export.springs": "lumped_springs",
    "study.fit.fit": "fit",
    "study.length": "length_study",
    "study.load_cases": "solve_load_cases",
    "study.sensitivity": "sensitivity",
    "study.spectrum": "response_spectrum",
    "study.sweep.sweep": "sweep",
}
_MODULES = ("crosscheck", "elements", "fem", "materials", "plots", "study", "testing")

if not TYPE_CHECKING:  # Names load on first use, so that `pilefe --help` answers at once.

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            found = import_module(f"pilefe.{name}")
        elif name in __all__:
            home = next(module for module, names in _HOMES.items() if name in names.split())
            found = getattr(import_module(f"pilefe.{home}"), name)
        else:
            raise AttributeError(f"module 'pilefe' has no attribute {name!r}")
        globals()[name] = found  # so that the next use does not come here
        return found

    def __dir__() -> list[str]:
        return [*__all__, *_MODULES]
