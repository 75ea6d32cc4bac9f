"""The stress, the forces and the hinges on the solid of one pile, or of one row of a group."""

import numpy as np

from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.io.outlines import JUST_ABOVE, outline, section_property
from pilefe.results.base import BaseResult


class SolidSections:
    """The solid has an `outline` at `every` so many depths of the profile, whose places among those are `rings`."""

    def __init__(self, result: BaseResult, row: int, every: int) -> None:
        self._history, self._row, foundation = result._history, row, result._run.model.foundation
        (self._stack, self._copy), self.yields = foundation.find(row), foundation.yields  # if any pile of it can
        self.shaft, self.depth = Shaft(foundation.row_cases[row].pile), self._history.usual_depths(row)[0]
        self._hinges: list[tuple[float, float]] = []  # the step in which each forms, and its depth
        if hinges := result._diagnostics.hinges:
            unseen = len(hinges.states) - len(result.steps)  # the steps under the pile's own weight
            self._hinges = [(np.ceil(each.when) - 1 - unseen, each.depth) for each in hinges.formed if each.row == row]
        # With the point above each joint and hinge, so that steps stay sharp.
        below = self.depth.searchsorted([*self.shaft.joints[0] * JUST_ABOVE, *(depth for _, depth in self._hinges)])
        chosen = np.r_[0 : len(self.depth) : every, len(self.depth) - 1, below - 1, below, below + 1]
        self.rings = np.unique(chosen.clip(0, len(self.depth) - 1))
        self._within = np.minimum(self.depth[self.rings], self.depth[-1] * JUST_ABOVE)
        self.outline = outline(self.shaft, self._within)
        self._x = self.outline[..., 0].reshape(len(self.rings), -1)

    def hinge_depths(self, step: int) -> Array:
        """Of those that have formed by this step."""
        return np.array([depth for formed, depth in self._hinges if formed <= step % len(self._history.steps)])

    def in_hinge(self, step: int) -> Array:
        """At each depth of the profile, 1 within half the section's height of a hinge, and else 0."""
        apart = np.abs(self.depth[:, None] - self.hinge_depths(step)).min(axis=1, initial=np.inf)
        return np.where(apart <= section_property(self.shaft, "height", self.depth * JUST_ABOVE) / 2, 1.0, 0.0)

    def point_data(self, step: int) -> dict[str, Array]:
        """Stress and strain are positive in tension."""
        profile = self._history.profile(self._row, step=step)
        strain = -self._x * profile.curvature[self.rings, None]
        stress = section_property(self.shaft, "E", self._within)[:, None] * strain
        along = {"moment": profile.moment, "axial_force": profile.axial_force}
        if self.shaft.yields:
            of_fibres = self._fibre_stress(step)
            stress = np.where(np.isnan(of_fibres), stress, of_fibres)
        if self.yields:
            along["hinge"] = self.in_hinge(step)
        data = {name: values[self.rings].repeat(self._x.shape[1]) for name, values in along.items()}
        return {"bending_stress": stress.ravel(), "bending_strain": strain.ravel(), **data}

    def _fibre_stress(self, step: int) -> Array:
        """That of the nearest integration point in the same cell, since a cell lies within one length of the pile."""
        state = self._history.state(step).piles[self._stack]
        pile, beam = state.pile, state.pile.yielding_beam
        edges, points = (each[self._copy % len(each)] for each in (pile.mesh.edges, pile.depth))
        cell = edges[1:-1].searchsorted(self._within, "right")
        point = np.abs(points[cell] - self._within[:, None]).argmin(axis=1)
        if (of_beam := state.step.states[pile.model.blocks.index(beam)]) is None:
            return np.full(self._x.shape, np.nan)  # unloaded, where E times the strain will do
        return -pile.sections.stress_across(of_beam[0], (self._copy, cell, point), self._x)
