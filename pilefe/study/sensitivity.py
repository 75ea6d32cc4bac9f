"""The derivatives of a result's figures by the numbers of its case, from differences on one mesh."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pilefe.analysis.adaptation import refine
from pilefe.analysis.solve import AnyResult, Solvable, foundation_of, problem_of, reached, result_of
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.checks.dynamics import refuse_if_in_time
from pilefe.case.group import Group
from pilefe.discretise.foundation import FoundationModel
from pilefe.errors import InputError, suggest
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.formatting import significant
from pilefe.inputs import shown
from pilefe.study.held_mesh import on_mesh_of, run_of, with_short_cells
from pilefe.study.keys import changes_make_up, for_rows, of_half_cycles, present_values, unit_of, vary
from pilefe.study.result_figures import FunctionFault, ResultFigure, Wanted, figures_of
from pilefe.study.stack_figures import StackFigures, needs_each_alone

OFFSETS = np.array([[-1, -2, -4], [1, 2, 4]])  # steps below the value, and above it
STEPS = 5e-3, 5e-4, 5e-5  # of the value. A shorter one is tried if a kink or a limit lies within the longer.
STEPS_FROM_ZERO = 100.0, 1.0, 1e-2, 1e-4  # in the key's unit, since zero says nothing of its scale
AGREE = 0.01  # slopes that differ by less than this fraction are one slope
NOISE, ROUND_OFF = 1e-8, 1e-12  # what the solver leaves in a figure: as a fraction of it, and in its unit
# Soil yields one Gauss point at a time, which a slope feels far more than a figure does. So cells are made short.
MOST_CELLS, MOST_CELL_STEPS = 1500, 40_000
# These are read at a step or at a point of the mesh, so small changes leave them where they are.
_DISCRETE = re.compile(
    r"elements|error_estimate|balance\..*|peak\.deflection|.*\.(row|pile|stage|step)|"
    r"(max_stress|first_yield|hinges)\..*depth|downdrag\.neutral_plane"
)


@dataclass(frozen=True)
class Derivative:
    """The derivative of one figure with respect to one key, in the figure's unit divided by the key's."""

    value: float | None  # None if there is no derivative; the note then says why
    relative: float | None  # the figure's change in per cent for a 1 % change in the key; None if either is zero
    below: float | None  # the slope as the key falls from its value, if there is one
    above: float | None  # the slope as the key rises from its value, if there is one
    unit: str
    note: str  # why there is no derivative, or why it is one-sided; or else empty


@dataclass(frozen=True, repr=False)
class Sensitivity:
    """Index it with a figure and a key, as in `found["head.deflection", "pile.EI"]`, for that derivative's value."""

    derivatives: dict[str, dict[str, Derivative]]  # by figure, and then by key
    warnings: list[str]  # every note, and the warnings of `result`
    result: AnyResult  # of the case itself, on the same mesh

    def __getitem__(self, names: tuple[str, str]) -> float:
        if not isinstance(names, tuple) or len(names) != 2:
            raise InputError(f'{shown(names)} cannot be used. Give a figure and a key: ["head.deflection", "pile.EI"].')
        figure, key = names
        for name, known in ((figure, self.derivatives), (key, self.derivatives.get(figure, {}))):
            if name not in known:
                raise InputError(f"{shown(name)} was not asked for. {suggest(name, known)}")
        if (found := self.derivatives[figure][key]).value is None:
            raise InputError(found.note, f"{figure} by {key}")
        return found.value

    def __repr__(self) -> str:
        lines = ["<Sensitivity>"]
        for figure, by_key in self.derivatives.items():
            for key, each in by_key.items():
                value = "none" if each.value is None else f"{significant(each.value)} {each.unit}".strip()
                relative = "" if each.relative is None else f" ({each.relative:+.3g} % for +1 %)"
                lines.append(f"{figure} by {key}: {value}{relative}")
        return "\n".join([*lines, *(f"Warning: {text}" for text in self.warnings)])


def sensitivity(case: Solvable, keys: str | Sequence[str], *, figures: Wanted = "head.deflection") -> Sensitivity:
    """Find the derivative of each figure with respect to each key, such as "layer.1.lateral.phi".

    `figures` are named like a sweep's `columns`. If a derivative does not exist, the result says why. If the case does
    not reach its loads, it raises `NotReached`.
    """
    case, keys = problem_of(case), [keys] if isinstance(keys, str) else keys
    refuse_if_in_time(case, "A sensitivity", "Sweep the keys instead.")
    values, present = {}, present_values(case, keys)
    for key, value in zip(keys, present, strict=True):
        if value is None:
            raise InputError("The case leaves this number out. Give it a value there, which may be 0.", key)
        values[key] = float(value)
    if not (wanted := figures_of(case, figures, "figures")):
        raise InputError('Give one or more, as in ["head.deflection"].', "figures")
    for figure in wanted:
        if isinstance(figure.source, str) and _DISCRETE.fullmatch(figure.source):
            raise InputError("It changes in jumps, so it has no derivative. Use pf.sweep to see how.", figure.name)
    with naming_faulty_extensions():
        run, error = refine(foundation_of(case), run_of)
        reached(result_of(run, error))
        if case.analysis.elements is None and not run.model.foundation.yields:
            run = run_of(with_short_cells(run.model, min(MOST_CELLS, MOST_CELL_STEPS / len(run.solution.steps))))
        result = reached(result_of(run, error))
        found = _Differences(case, run.model, values, wanted).derivatives(
            np.array([each.of(result) for each in wanted])
        )
    notes = [f"{name} by {key}: {each.note}" for name in found for key, each in found[name].items() if each.note]
    return Sensitivity(found, [*notes, *of_half_cycles(case, values), *result.warnings], result)


class _Differences:
    """Solves the case with each key moved a little either way."""

    def __init__(
        self, case: Case | Group, held: FoundationModel, values: dict[str, float], figures: list[ResultFigure]
    ) -> None:
        self.held, self.case, self.values, self.figures = held, case, values, figures

    def derivatives(self, here: Array) -> dict[str, dict[str, Derivative]]:
        """`here` has the figures of the case itself. Most keys need only the first and longest of their steps."""
        found: dict[str, dict[str, Derivative]] = {figure.name: {} for figure in self.figures}
        waiting = {
            key: abs(value) * np.array(STEPS) if value else np.array(STEPS_FROM_ZERO)
            for key, value in self.values.items()
        }
        while waiting:
            steps, unsettled = {key: float(each[0]) for key, each in waiting.items()}, set()
            for key, (table, reasons) in self._around(steps).items():
                for figure, at, around in zip(self.figures, here, table, strict=True):
                    known = found[figure.name].get(key)
                    if known is None or known.value is None:
                        unit = _over(figure.unit, unit_of(self.case, key))
                        found[figure.name][key] = _derivative(at, around, self.values[key], steps[key], reasons, unit)
                    if found[figure.name][key].value is None and np.isfinite(at):
                        unsettled.add(key)
            waiting = {key: each[1:] for key, each in waiting.items() if key in unsettled and len(each) > 1}
        return found

    def _around(self, steps: Mapping[str, float]) -> dict[str, tuple[Array, list[str]]]:
        """For each key, the figures at its `OFFSETS`: (figures, 2, 3). And on each side, why any is missing."""
        moved, offsets = np.repeat(list(steps), OFFSETS.size), np.tile(OFFSETS.ravel(), len(steps))
        columns = {key: self.values[key] + np.where(moved == key, step * offsets, 0) for key, step in steps.items()}
        table, reasons = np.full((len(self.figures), len(moved)), np.nan), np.full(len(moved), "", dtype=object)
        stacked: list[int] = []
        alone: list[int] = []
        for row, key in enumerate(moved.tolist()):
            try:
                vary(self.case, {key: float(columns[key][row])})
            except InputError as fault:
                reasons[row] = f"the case is invalid ({str(fault).rstrip('.')})"
                continue
            # To leave zero can change what a case means, so that it cannot share a stack.
            shares = self.values[key] and not changes_make_up(self.case, key)
            (stacked if shares and not needs_each_alone(self.case, self.figures) else alone).append(row)
        if stacked:
            try:
                with naming_faulty_extensions():
                    table[:, stacked], reasons[stacked] = self._solve(columns, stacked)
            except FunctionFault:
                raise
            except InputError:  # a user's curve may take no arrays, or a mesh may not stretch so far
                alone += stacked
        for row in alone:
            try:
                table[:, [row]], reasons[[row]] = self._solve({moved[row]: columns[moved[row]]}, [row])
            except FunctionFault:
                raise
            except InputError as fault:
                reasons[row] = f"the case cannot be solved on the same mesh ({str(fault).rstrip('.')})"
        return {
            key: (
                table[:, moved == key].reshape(-1, *OFFSETS.shape),
                [next(filter(None, side), "") for side in reasons[moved == key].reshape(OFFSETS.shape)],
            )
            for key in steps
        }

    def _solve(self, columns: Mapping[str, Array], rows: list[int]) -> tuple[Array, Array]:
        """The figures, (figures, rows), and why any row has none."""
        run = run_of(on_mesh_of(self.held, foundation_of(for_rows(self.case, columns, np.array(rows)), len(rows))))
        table = np.array([*StackFigures(run, lambda: np.full(len(rows), np.nan)).read(self.figures).values()])
        endings = {"converged": "", "limit": "the load cannot be carried", "failed": "the solver gives up"}
        reasons = np.array([endings[status] for status in run.solution.status], dtype=object)
        return np.where(run.solution.reached, table, np.nan), reasons


def _derivative(here: float, around: Array, value: float, step: float, reasons: list[str], unit: str) -> Derivative:
    """Each side's slope is that of a parabola, and counts only if twice the step gives the same."""
    if not np.isfinite(here):
        return Derivative(None, None, None, None, unit, "The result has no such figure.")
    near, middle, far = (around - here).T
    short, long = (4 * near - middle) / (2 * step) * (-1, 1), (4 * middle - far) / (4 * step) * (-1, 1)
    noise = (NOISE * abs(here) + ROUND_OFF) / step

    def agree(one: float, other: float) -> bool:
        return abs(one - other) <= AGREE * max(abs(one), abs(other)) + noise

    sides = [float(a + (a - b) / 3) if agree(a, b) else None for a, b in zip(short, long, strict=True)]
    missing, (below, above) = [np.isnan(side).any() for side in around], sides
    why = [
        f"{word} this value, {reason or ('the result has no such figure' if gap else 'the figure is not smooth')}."
        for word, reason, gap in zip(("Below", "Above"), reasons, missing, strict=True)
    ]
    slope, note = None, " ".join(text for text, side in zip(why, sides, strict=True) if side is None)
    if below is not None and above is not None:
        if agree(below, above):
            slope = float((8 * (near[1] - near[0]) - (middle[1] - middle[0])) / (12 * step))
        else:
            note = (
                f"There is a kink: the slope is {significant(below)} below this value, and {significant(above)} above."
            )
    elif (below is not None and missing[1]) or (above is not None and missing[0]):
        slope, note = above if below is None else below, f"The derivative is one-sided. {note}"
    if slope is not None and abs(slope) < noise:
        slope = 0.0
    relative = slope * value / here if slope is not None and value and abs(here) > ROUND_OFF else None
    return Derivative(slope, relative and float(relative), below, above, unit, note)


def _over(above: str, below: str) -> str:
    """Nothing, if the first unit is not known."""
    return f"{'1' if above == '-' else above} per {below}" if above and below else above
