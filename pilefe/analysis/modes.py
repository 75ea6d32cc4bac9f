"""Buckling loads and natural frequencies of a pile, about a state under load."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pilefe import fem
from pilefe.analysis.mesh_error import difference
from pilefe.analysis.run import Run
from pilefe.analysis.solve import case_of, reached, settle
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.discretise.mesh import Mesher
from pilefe.discretise.pile import PileModel
from pilefe.discretise.soil_springs import refuse_infinite_stiffness
from pilefe.errors import InputError
from pilefe.results.result import Result
from pilefe.results.state import PileState

MOST_MODES = 50


@dataclass(frozen=True)
class Modes:
    """`values` are buckling loads V in kN, or frequencies in Hz. `shapes` is (modes, depths).

    A shape is the deflection, scaled so that the largest movement is 1. A mode that mostly settles shows little.
    """

    values: Array
    unit: str  # of the values
    depth: Array
    shapes: Array
    result: Result  # the state that they are about; its error estimate covers the values too


def buckling(case: Case | Result, *, count: int = 3, stage: int | None = None) -> Modes:
    """The V that buckles the pile, on soil as stiff as it is after `stage` (0: unloaded; left out: the last)."""

    def analyse(state: PileState) -> fem.Modes:
        more, shapes = fem.buckling(state.step, {"V": 1.0}, count)
        return fem.Modes(more + state.level("V").item(), shapes)

    return _modes(case_of(case), count, stage, analyse, "kN")


def vibration(case: Case | Result, *, count: int = 3, stage: int | None = None) -> Modes:
    """Natural frequencies after `stage` (0: unloaded; left out: the last). Soil and water add no mass."""
    case = case_of(case)
    if not (Mesher(case).shaft.heavy or case.pile.head_mass or case.pile.head_inertia):
        raise InputError("The pile has no mass. Give it a unit_weight, a weight or a head_mass.", "pile")
    if case.axial.model == "friction":
        raise InputError(
            "Fully mobilised friction does not describe small vibrations. Use another model.", "axial.model"
        )
    return _modes(case, count, stage, lambda state: fem.vibration(state.step, count), "Hz")


def _modes(case: Case, count: int, stage: int | None, analyse: Callable[[PileState], fem.Modes], unit: str) -> Modes:
    if not 1 <= count <= MOST_MODES:
        raise InputError(f"{count} cannot be used. Ask for 1 to {MOST_MODES} modes.", "count")
    if stage is not None and not 0 <= stage <= len(case.stages):
        raise InputError(f"{stage} does not exist. Give a stage from 0 to {len(case.stages)}.", "stage")
    found: dict[Run, fem.Modes] = {}

    def solver(pile: PileModel) -> Run:
        stages = pile.stages()[: None if stage is None else stage + pile.shaft.heavy]
        run = Run(pile, stages or [fem.Stage()])
        if run.solution.reached[0]:
            refuse_infinite_stiffness(pile, run.final.nodal)
            found[run] = analyse(run.final)
        return run

    def measure(coarse: Run, fine: Run) -> Array:
        if coarse not in found or fine not in found:
            return difference(coarse, fine)
        a, b = found[coarse].values, found[fine].values
        return np.maximum(difference(coarse, fine), np.abs(a / b - 1).max() if len(a) == len(b) else np.inf)

    result = reached(settle(Mesher(case, modal=True), solver, measure))
    run, depth = result._run, result.profile.depth
    shapes = np.array([PileState(run.pile, shape).movement(depth[None])[0][0] for shape in found[run].shapes])
    largest = np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
    return Modes(found[run].values, unit, depth, shapes / np.where(np.abs(largest) > 0.5, largest, 1), result)
