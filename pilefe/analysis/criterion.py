"""The deflection or the rotation that defines a capacity: how it is measured, and how a pile is driven to it."""

import re
from typing import Literal, cast

import numpy as np

from pilefe import fem
from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.space.pile import SpacePileModel
from pilefe.discretise.stages import HEAD
from pilefe.errors import InputError
from pilefe.inputs import Quantity
from pilefe.results.state import State

Where = Literal["ground", "head"]


class Criterion:
    """Its `name` is deflection, rotation or peak. Its `limit` is in m or radians, and infinite for the peak."""

    def __init__(self, shaft: Shaft, deflection: object, rotation: object, at: Where) -> None:
        if deflection is not None and rotation is not None:
            raise InputError("It is given with a rotation. Give one criterion.", "deflection")
        if at not in ("ground", "head"):
            raise InputError(f"{at!r} is not known. Use 'head' or 'ground'.", "at")
        self.at = at
        self.name = "deflection" if deflection is not None else "rotation" if rotation is not None else "peak"
        diameters = re.fullmatch(r"(.*[\d.])\s*\*?\s*D\s*", deflection) if isinstance(deflection, str) else None
        try:
            if diameters:
                self.limit = Quantity("", above=0).read(diameters[1]) * shaft("width", shaft.top).item()
            elif rotation is not None:
                self.limit = np.radians(Quantity("deg", above=0, below=90).read(rotation))
            else:
                self.limit = np.inf if deflection is None else Quantity("m", above=0).read(deflection)
        except InputError as error:
            raise error.under(self.name) from None

    def passes(self, run: Run, stage: int) -> bool:
        """Whether any step of one of the solver's stages is past the criterion."""
        return any(self.measure(state) > self.limit for state in run.states_in(stage))

    def first_past(self, run: Run, factor: float) -> tuple[float, float, State | None]:
        """The factors on the loads just short of the criterion and just past it, and the state there if it has one."""
        short = 0.0
        for state in run.states_in(len(run.stages)):
            now = factor * state.step.progress[0]
            if self.measure(state) >= self.limit:
                return short, now, state
            short = now
        return short, short, None

    def _parts(self, state: State) -> Array:
        """What the criterion is on: in space, its parts in the planes x-z and y-z."""
        if self.at == "ground":
            return np.asarray(self._at_ground(state)[self._row(state)])
        values, which = state.head(), int(self.name == "rotation")
        return np.concatenate(
            [values[at] for at in ((which, which + 6) if state.model.foundation.is_spatial else [which])]
        )

    def _at_ground(self, state: State) -> Array:
        """The same for every row."""
        which = int(self.name == "rotation")
        columns = [which, which + 2] if state.model.foundation.is_spatial else [which]
        return np.asarray(state.at_ground[0][:, columns])

    def _row(self, state: State) -> int:
        """The one that is nearest to the criterion at the ground."""
        return int(np.linalg.norm(self._at_ground(state), axis=1).argmax())

    def measure(self, state: State) -> float:
        return float(np.linalg.norm(self._parts(state)))

    def drive(self, model: FoundationModel, past: State, by: dict[str, float]) -> fem.Drive:
        """To the criterion, on the side where the state `past` it lies."""
        way = self._parts(past) / self.measure(past)
        if model.foundation.is_spatial:
            return self._drive_in_space(model, past, way, by)
        target = way.item() * self.limit
        if self.at == "head":
            return fem.Drive(HEAD, "ry" if self.name == "rotation" else "ux", target, by)
        stack, copy = model.foundation.find(self._row(past))
        pile = model.piles[stack]
        point, (cos, sin, _) = pile.at(pile.shaft.top, pile.axial.dofs), pile.axes
        horizontal = cos * point.deflection[:, 0, 0] + (sin * point.axial[:, 0, 0] if pile.axes.battered else 0)
        weights = point.rotation[:, 0, 0] if self.name == "rotation" else horizontal
        nodes = point.nodes[copy % len(point.nodes)]
        nodes = model.parts[stack].nodes[copy, nodes] if model.parts else nodes
        return fem.Drive(nodes, point.dofs, target, by, weights[copy % len(weights)])

    def _drive_in_space(self, model: FoundationModel, past: State, way: Array, by: dict[str, float]) -> fem.Drive:
        """Along the `way` that the state `past` has moved or turned."""
        turns = self.name == "rotation"
        if self.at == "head":
            return fem.Drive(HEAD, ("ry", "rx") if turns else ("ux", "uy"), self.limit, by, way)
        stack, copy = model.foundation.find(self._row(past))
        pile = cast(SpacePileModel, model.piles[stack])
        point, turn = pile.space_at(pile.shaft.top), pile.mesher.turn
        x, y, z = ([way[1], way[0], 0] if turns else [*way, 0]) @ turn[copy % len(turn)]
        weights = np.vecmat([y, -x], point.rotation) if turns else np.vecmat([x, y], point.deflection)
        if pile.axes.battered and (pile.twists or not turns):
            weights = weights - z * (point.twist if turns else point.axial)
        nodes = point.nodes[copy % len(point.nodes)]
        nodes = model.parts[stack].nodes[copy, nodes] if model.parts else nodes
        return fem.Drive(nodes, point.dofs, self.limit, by, weights[copy % len(weights), 0, 0])
