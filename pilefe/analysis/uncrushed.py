"""Solves a concrete pile first as if it could not crush, since the averaged strains of crushing double its freedoms.

Concrete crushes only after it has reached its strength. So while the pile is elastic, the answer is the same.
"""

from collections.abc import Callable

from pilefe.analysis.hinge_mesh import beams_are_elastic
from pilefe.analysis.run import Run
from pilefe.analysis.step_error import Solver
from pilefe.case.shaft import Shaft
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.results.state import State

ROOM = 1.1  # times the strain at full strength, since an average on a mesh can be a little above the greatest


class _Yielded(Exception):
    pass


def may_stay_uncrushed(foundation: Foundation) -> bool:
    """A pile that is driven to a deflection is meant to yield."""
    if not all(_crushes_late(mesher.shaft) for mesher in foundation.meshers):
        return False
    is_driven = any(stage.deflection is not None or stage.control == "arc-length" for stage in foundation.case.stages)
    return not (is_driven or foundation.is_spatial or foundation.in_time)


def uncrushed_first(foundation: Foundation, run_of: Callable[..., Run]) -> Solver:
    """Once a pile yields on any mesh, that mesh is solved again with crushing, and so are all later ones.

    `run_of` takes a model, and perhaps a watcher.
    """
    allow_crushing(foundation, False)

    def solve(model: FoundationModel) -> Run:
        if model.piles[0].sections.law.softens:
            return run_of(model)
        try:
            return run_of(model, _stop_at_yield)
        except _Yielded:
            allow_crushing(foundation, True)
        whole = foundation.discretise(model.meshes)
        whole.steps = model.steps
        return run_of(whole)

    return solve


def allow_crushing(foundation: Foundation, crushes: bool) -> None:
    """In the models that it makes from now on."""
    for mesher in foundation.meshers:
        mesher.shaft.crushes = crushes


def _crushes_late(shaft: Shaft) -> bool:
    concrete = shaft.pile.concrete
    if concrete is None or concrete.material or not shaft.uniform or shaft.pile.sections:
        return False
    return concrete.crushing_strain * (shaft.pile.E or 0.0) >= ROOM * 2 * concrete.strength


def _stop_at_yield(state: State, _: int) -> None:
    if not beams_are_elastic(state.step):
        raise _Yielded
