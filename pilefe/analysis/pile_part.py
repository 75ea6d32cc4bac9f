"""A pile as a part of any finite-element model."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from pilefe import fem
from pilefe.analysis.adaptation import error_of_fixed_mesh
from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case.case import Case, PileInGround
from pilefe.case.checks.input_warnings import of_piles
from pilefe.case.checks.slopes import check_slope
from pilefe.case.group import check_held_at_head
from pilefe.case.loading import Stage
from pilefe.case.pile import Head, read_head
from pilefe.case.space.scope import refuse_if_spatial
from pilefe.discretise.cap import join_heads, place_pile
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.discretise.mesh import HeldPile, Mesh, Mesher
from pilefe.discretise.pile import PileModel
from pilefe.discretise.round_off import RoundOff
from pilefe.discretise.stages import LoadStage
from pilefe.errors import InputError
from pilefe.fem.construction import has_changed
from pilefe.inputs import Quantity
from pilefe.results.result import Result, of_one_pile

NO_LOAD = 1e-5  # of the largest on the head: less is round-off, and has no direction
HALVINGS = 2  # of the first mesh: the loads are not known when the pile is added, so it cannot adapt to them


class PilePart(PileInGround):
    """A pile in its ground, to carry a model of your own. That model must be in kN and m, with z upward."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.analysis.keep is not None:
            raise InputError("The model's own solution keeps the steps. Remove this key.", "analysis.keep")
        refuse_if_spatial(case := self._case(), "A pile in a model of your own", "Leave it out.")
        check_held_at_head(case)
        return self

    def _case(self) -> Case:
        return Case(**{name: getattr(self, name) for name in self.model_fields_set}, stages=(Stage(V=0),))

    def add_to(
        self,
        model: fem.Model,
        node: int,
        *,
        batter: float | str = 0.0,
        head: Literal["fixed", "pinned"] | Head = "fixed",
    ) -> "AddedPile":
        """Put the pile's head at a node of the model. `batter` and `head` are as for a group's row.

        The pile's own weight joins the model's load named "weight".
        """
        if model.is_spatial:
            raise InputError("A pile is added to a plane model only. For piles in space, use a Group.", "model")
        if model.cases > 1:
            raise InputError("A pile is added to a model of one case. Build one for each.", "model")
        angle = Quantity("deg", at_least=-45, at_most=45).argument(batter, "batter")
        structure = _Structure(self._case(), model, int(model._known(node)), angle, read_head(head, "fixed", "pinned"))
        return AddedPile(structure)


class _Structure(Foundation):
    """The user's model, seen from one of its piles. That pile alone is meshed again to estimate the error."""

    noun = "structure"

    def __init__(self, case: Case, model: fem.Model, node: int, batter: float, joint: str | Head) -> None:
        self.case, self.cases, self.head, self.batter, self.joint = case, 1, node, np.array([[batter]]), joint
        self.meshers = [mesher := Mesher(case, held=HeldPile(self.batter[0], np.ones(1), None, 1))]
        mesher.has_inertia = True  # the model may be shaken
        mesher.soil.knows_its_stages = False
        self.rows, self.row_cases = [[0]], [case]
        mesh = mesher.of(case.analysis.elements) if case.analysis.elements else mesher.first()
        if not case.analysis.elements:
            mesh = (round_off := RoundOff(PileModel(mesher, mesh))).first_mesh
            for halvings in range(HALVINGS):
                mesh = round_off.halved(mesh, halvings)
        self.added = self._add(model, mesh)

    def discretise(self, meshes: Sequence[Mesh]) -> FoundationModel:
        return self._add(self.added.model._without(self.added.parts[0].nodes), meshes[0])

    def first_push(self) -> Array:
        return np.ones(1)

    def _add(self, model: fem.Model, mesh: Mesh) -> FoundationModel:
        pile, one = PileModel(self.meshers[0], mesh), np.ones(1)
        part = place_pile(model, pile, model.coordinates[:, [self.head]] @ np.array([1, 1j]), self.batter, one)
        join_heads(model, self.head, part.nodes[:, 0], [self.joint], one, pile)
        return FoundationModel(self, model, [pile], [part], [])


class AddedPile:
    """What `PilePart.add_to` returns."""

    def __init__(self, structure: _Structure) -> None:
        self._structure = structure

    def result(self, solution: fem.Solution) -> Result:
        """This pile's result from a solution of the model, in its own axes. It can be plotted like that of one pile.

        Its error is estimated by solving the model again with a finer mesh in this pile. If the model has been changed
        since the first stage, that is not possible, and the error is not known.
        """
        added = self._structure.added
        if solution.assembler.model is not added.model or not solution._stages:
            raise InputError("This is not a solution of the model that this pile is in. Solve that model.", "solution")
        if any(isinstance(stage, fem.TimeStage) for stage in solution._stages):
            raise InputError(
                "A pile's result cannot take a stage in time. Read that stage with recorders instead.", "solution"
            )
        stages = [LoadStage(**vars(stage), number=number) for number, stage in enumerate(solution._stages, 1)]
        stages = [replace(stage, guess=None) for stage in stages]
        run = Run(added, stages, solution=solution)

        def has_been_changed() -> bool:
            return solution.steps[0].assembler is not solution.assembler or has_changed(solution.assembler)

        def error() -> Array:
            if has_been_changed():
                return np.array([np.nan])
            return error_of_fixed_mesh(run, lambda model: Run(model, stages))

        whole = Result(run, cache(error))
        if has_been_changed():
            whole.warnings.append(
                "The mesh's error is not estimated, since the model has been changed. Try more elements."
            )
        if added.piles[0].shaft.has_self_weight and not run.final.level("weight").item():
            whole.warnings.append('pile: Its weight does not act. Give a stage the load {"weight": 1}.')
        whole.warnings += _of_the_loads(run)
        return of_one_pile(whole, 0)


def _of_the_loads(run: Run) -> list[str]:
    """The checks of the input that depend on the loads, which are known only now. One of them may refuse the case."""
    case = run.model.foundation.row_cases[0]
    on_head = np.array([run.end_of(number).pile_heads[0, 0, 2:5] for number in run.kept_ends])
    on_head[np.abs(on_head) <= NO_LOAD * np.abs(on_head).max()] = 0
    loaded = case.model_copy(update={"stages": tuple(Stage(H=H, M=M, V=V) for H, M, V in on_head.tolist())})
    check_slope(loaded)
    known = of_piles(case)
    return [text for text in of_piles(loaded) if text not in known and not text.startswith("stage.")]
