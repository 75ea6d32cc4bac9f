"""The stress, the forces and the hinges on the solid of one pile, or of one row of a group."""

from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.io.outlines import outline, section_property
from pilefe.results.base import BaseResult
from pilefe.results.space.profile import SpaceProfile
from pilefe.soil.site import JUST_ABOVE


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
        self._x, self._y = self.outline.reshape(len(self.rings), -1, 2).transpose(2, 0, 1)
        self._along_y = Shaft(self.shaft.pile, along_y=True) if foundation.is_spatial else None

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
        along = {"moment": profile.moment, "axial_force": profile.axial_force}
        if isinstance(profile, SpaceProfile):
            strain = strain - self._y * self._curvature_y(profile, step)[:, None]
            along |= {name: getattr(profile, name) for name in ("moment_x", "resultant_moment", "torque")}
        stress = section_property(self.shaft, "E", self._within)[:, None] * strain
        if self.shaft.yields:
            of_fibres = self._fibre_stress(step)
            stress = np.where(np.isnan(of_fibres), stress, of_fibres)
        if self.yields:
            along["hinge"] = self.in_hinge(step)
        data = {name: values[self.rings].repeat(self._x.shape[1]) for name, values in along.items()}
        return {"bending_stress": stress.ravel(), "bending_strain": strain.ravel(), **data}

    def _curvature_y(self, profile: SpaceProfile, step: int) -> Array:
        """At the rings, in the pile's own y-z plane."""
        if self._along_y and not self.shaft.yields:
            return np.asarray(-profile.moment_x[self.rings] / section_property(self._along_y, "EI", self._within))
        values: Any = self._history.usual_values(self._stack, step)
        return np.asarray(values._y.curvature[self._copy, self._history.usual_depths(self._row)[1][self.rings]])

    def _fibre_stress(self, step: int) -> Array:
        """That of the nearest integration point in the same cell, since a cell lies within one length of the pile."""
        state = self._history.state(step).piles[self._stack]
        pile, beam = state.pile, state.pile.yielding_beam
        edges, points = (each[self._copy % len(each)] for each in (pile.mesh.edges, pile.depth))
        cell = edges[1:-1].searchsorted(self._within, "right")
        point = np.abs(points[cell] - self._within[:, None]).argmin(axis=1)
        if (of_beam := state.step.states[pile.model.blocks.index(beam)]) is None:
            return np.full(self._x.shape, np.nan)  # unloaded, where E times the strain will do
        places = self._x + 1j * self._y if self._along_y else self._x
        return -pile.sections.stress_across(of_beam[0], (self._copy, cell, point), places)
