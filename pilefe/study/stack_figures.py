"""The figures that can be read from a whole stack at once. Any other needs each case's own result."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from pilefe.analysis.run import Run
from pilefe.analysis.solve import foundation_of, result_of
from pilefe.analysis.thinning import may_thin
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.case.space.layout import Layout
from pilefe.case.space.pushes import is_pushed
from pilefe.case.space.scope import is_spatial
from pilefe.case.space.shadowing import Shadowing
from pilefe.results import residual
from pilefe.results.loops import loops, without_first_sway
from pilefe.results.other_loads import stages_that_change_them
from pilefe.results.records import LoadPath
from pilefe.results.state import State
from pilefe.results.time import of_run
from pilefe.study.result_figures import ResultFigure, number_in

UNITS = {
    "head.deflection": "m",
    "head.rotation": "rad",
    "head.settlement": "m",
    "head.H": "kN",
    "head.M": "kN m",
    "head.V": "kN",
    "ground.deflection": "m",
    "ground.rotation": "rad",
    "max_moment.value": "kN m",
    "max_moment.depth": "m",
    "peak.H": "kN",
    "peak.deflection": "m",
    "elements": "-",
    "error_estimate": "-",
}
IN_SPACE = (  # which a sweep of a spatial case has besides
    *(f"head.{name}" for name in ("deflection_y", "rotation_x", "twist", "Hy", "Mx", "T", "resultant_deflection")),
    "ground.deflection_y",
    "ground.rotation_x",
)
_OF_A_ROW = "H", "V", "M", "axial_force", "shear", "max_moment.value", "max_moment.depth"
_STACKED = re.compile(
    rf"residual_deflection|extremes\.(?!row|pile).*|loops\..*|(rows|piles)\.\w+\.({'|'.join(_OF_A_ROW)})"
)


def can_stack(figures: Sequence[ResultFigure]) -> bool:
    sources = [figure.source for figure in figures]
    return all(isinstance(each, str) and (each in (*UNITS, *IN_SPACE) or _STACKED.fullmatch(each)) for each in sources)


def reads_the_path(figures: Sequence[ResultFigure]) -> bool:
    return any(str(figure.source).startswith(("loops", "residual_deflection")) for figure in figures)


def needs_each_alone(case: Case | Group, figures: Sequence[ResultFigure]) -> bool:
    """Loops are read from the whole path, which a stack does not keep through a long history."""
    if not can_stack(figures) or (is_spatial(case) and (reads_the_path(figures) or _has_several_pushes(case))):
        return True
    if in_time := [number for number, stage in enumerate(case.stages, 1) if stage.in_time]:
        return reads_the_path(figures) and of_run.is_pushed_after(case, in_time[-1])
    return reads_the_path(figures) and may_thin(case.analysis, foundation_of(case).stages())


def _has_several_pushes(case: Case | Group) -> bool:
    """Which of them share their p-multipliers would then depend on the other cases of a stack."""
    pushes = sum(bool(is_pushed(stage)) for stage in case.stages)
    return isinstance(case, Group) and pushes > 1 and Shadowing(Layout(case)).follows_movement


class StackFigures:
    """Arrays are over the run's cases. `error` gives the mesh's estimated errors."""

    def __init__(self, run: Run, error: Callable[[], Array]) -> None:
        self.run, self.error = run, error

    def usual(self) -> dict[str, Array]:
        """Those of `UNITS`."""
        final = self.run.final
        y, turn, H, M, V, sunk = final.head()[:6]
        figures = [y, turn, sunk, H, M, V, *final.ground()[:2], *final.largest_moment()[:2], *self.run.peak]
        return dict(zip(UNITS, [*figures, np.full(len(y), self.run.model.elements), self.error()], strict=True))

    def read(self, figures: Sequence[ResultFigure]) -> dict[str, Array]:
        """Any figures of one case, or those of several that `can_stack`."""
        if figures and self.run.model.foundation.cases == 1:
            result = result_of(self.run, self.error)
            return {figure.name: np.array([figure.of(result)]) for figure in figures}
        return {figure.name: self._column(str(figure.source)) for figure in figures}

    def _column(self, name: str) -> Array:
        first, *words = name.split(".")
        if name in UNITS:
            return self.usual()[name]
        if name in IN_SPACE:
            final = self.run.final
            return [*final.head()[6:], final.deflection, *final.ground()[2:]][IN_SPACE.index(name)]
        if first in ("rows", "piles"):
            return self._of_a_row(-1 if words[0] == "last" else int(words[0]) - 1, ".".join(words[1:]))
        if first == "extremes":
            return self._extremes[words[0]]
        if self.run.in_time:
            return np.full(len(self.error()), np.nan) if first == "loops" else of_run.residual_deflections(self.run)
        if first == "loops":
            other_work = stages_that_change_them(self.run.model.foundation.case)
            return np.array([number_in(loops(path, other_work), words) for path in self._paths])
        points = list(map(residual.in_plane, self._paths, residual.released_in(self.run)))
        return residual.deflections(self.run, points, self._steps).real

    def _of_a_row(self, row: int, name: str) -> Array:
        final, group = self.run.final, self.run.model.foundation.case
        if name == "M" and isinstance(group, Group) and not is_spatial(group) and group.rows[row].head == "pinned":
            return np.zeros(len(final.deflection))
        return np.hstack([final.head_forces[:, row, :5], final.largest_moments[:, row]])[:, _OF_A_ROW.index(name)]

    @cached_property
    def _extremes(self) -> dict[str, Array]:
        return of_run.extremes(self.run)

    @cached_property
    def _steps(self) -> list[Array]:
        """Those that each case took, from the last that has only the piles' own weight."""
        of_weight = np.count_nonzero((self.run.stage_of >= 0) & (self.run.numbers[self.run.stage_of] == 0), axis=0)
        pairs = zip(self.run.stage_of.T, of_weight, strict=True)
        return [np.flatnonzero(stages >= 0)[count - 1 :] for stages, count in pairs]

    @cached_property
    def _paths(self) -> list[LoadPath]:
        """Each case's. Loops do not read the ground's movement."""
        run, found = self.run, []
        heads = np.array([State(run.model, step).head() for step in run.solution.steps])
        stable = np.array([step.stable for step in run.solution.steps])
        first_push = np.broadcast_to(run.model.foundation.first_push(), stable.shape[1])
        for case, (stages, steps) in enumerate(zip(run.stage_of.T, self._steps, strict=True)):
            (y, turn, H, M, V, sunk), unread = heads[steps, :, case].T, np.full(len(steps), np.nan)
            path = LoadPath(run.numbers[stages[steps]], H, M, V, y, turn, unread, unread, sunk, stable[steps, case])
            found.append(without_first_sway(path, first_push[case]))
        return found
