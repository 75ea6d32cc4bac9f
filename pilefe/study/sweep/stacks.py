"""Solves many variants of one case as stacked arrays."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import islice

import numpy as np

from pilefe import fem
from pilefe.analysis.adaptation import error_of_fixed_mesh, on_fixed_mesh, refine, refinements
from pilefe.analysis.run import Run
from pilefe.analysis.solve import foundation_of, problem_of
from pilefe.analysis.step_error import without_the_path
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group, row_cases
from pilefe.discretise.foundation import FoundationModel
from pilefe.errors import InputError
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.results.diagnostics.status import Diagnostics
from pilefe.study.keys import changes_make_up, for_rows
from pilefe.study.result_figures import FunctionFault, ResultFigure
from pilefe.study.stack_figures import UNITS, StackFigures, needs_each_alone, reads_the_path
from pilefe.study.sweep.validation import CheckedRows

TEXTS = "message", "warnings"
_CELLS = 8000  # in one stack, so that its arrays stay in the processor's cache
_LARGE_CELLS = 2000  # the same, for cells with fibres or with a settlement, which have several times the arrays
_CELLS_IN_ONE_STEP = 60_000  # with so little to solve, it matters more to build few models
_MESHES = 5  # that a stack tries. A row that needs more is solved alone.
_ROWS_PER_PILOT, _LEAST_PILOTS = 40, 15  # with fewer pilots, solving them first costs more than it saves
_FEW = 4  # hard rows, which take no longer one by one than as a stack
_GRADED = 500  # rows whose first meshes are chosen together


def solve_rows(
    case: Case | Group, values: Mapping[str, Array], figures: Sequence[ResultFigure] = ()
) -> dict[str, Array]:
    """One row for each set of values, with its `status`, the columns of `TEXTS` and `UNITS`, and any more `figures`.

    The figures of an invalid row are NaN, as is the error estimate on a fixed mesh unless it is among `figures`.
    """
    numbers = {key: np.asarray(column, dtype=float) for key, column in values.items()}
    stacks = _Stacks(problem_of(case), numbers, figures)
    with naming_faulty_extensions():
        stacks.solve()
    return stacks.table


def takes_one_step(case: Case | Group) -> bool:
    """Whether a row is likely to be so quick that setting it up is much of its cost."""
    if len(case.stages) != 1 or not case.analysis.elements or isinstance(case, Group):
        return False
    foundation = foundation_of(case)
    stage = foundation.stages()[-1]
    return not (stage.steps or stage.drive or stage.arc_length or foundation.yields)


class _Stacks:
    def __init__(self, case: Case | Group, values: dict[str, Array], figures: Sequence[ResultFigure]) -> None:
        self.case, self.values, self.figures, count = case, values, figures, len(next(iter(values.values())))
        self.with_error = any(figure.source == "error_estimate" for figure in figures)
        self.table = {"status": np.full(count, "converged")} | {
            name: np.full(count, "", dtype=object) for name in TEXTS
        }
        self.table |= {name: np.full(count, np.nan) for name in (*UNITS, *(figure.name for figure in figures))}

    def solve(self) -> None:
        checked = CheckedRows(self.case, self.values)
        self.table["warnings"] = checked.warnings
        for row, fault in checked.faults.items():
            self._refuse(row, fault)
        alone = needs_each_alone(self.case, self.figures) or any(changes_make_up(self.case, key) for key in self.values)
        alone |= checked.moves_piles
        for rows in checked.alike:
            for stack in rows[:, None] if alone else self._stacks(rows):
                self._solve(stack)

    def _refuse(self, row: int, fault: InputError | str) -> None:
        self.table["status"][row], self.table["message"][row], self.table["warnings"][row] = "invalid", str(fault), ""

    def _stacks(self, rows: Array) -> Iterator[Array]:
        """Rows that start from as many elements as each would alone."""
        fixed, piles = self.case.analysis.elements, len(row_cases(self.case)) if isinstance(self.case, Group) else 1
        if fixed:
            counts = np.full((len(rows), 1), fixed)
        else:
            counts = np.concatenate(
                [self._first_counts(each) for each in np.array_split(rows, 1 + len(rows) // _GRADED)]
            )
        kinds, kind = _distinct_rows(counts)
        most = _CELLS_IN_ONE_STEP if takes_one_step(self.case) else _CELLS
        if self.case.axial.model == "springs" or foundation_of(self.case).yields:
            most = _LARGE_CELLS
        for index, count in enumerate(kinds.max(axis=1).astype(int)):
            alike, cells = rows[kind == index], piles * (count * (1 if fixed else 4) + len(self.case.layers))
            yield from np.array_split(alike, min(len(alike), 1 + len(alike) * cells // most))

    def _first_counts(self, rows: Array) -> Array:
        """Of elements, in each row of the sweep and each pile."""
        try:
            with _if_stackable(rows):
                foundation = foundation_of(for_rows(self.case, self.values, rows), len(rows))
                counts = foundation.by_row([mesher.counts() for mesher in foundation.meshers])
        except InputError:  # they push a group in different directions, or a user's curve takes no arrays
            if len(rows) == 1:
                raise
            return np.concatenate([self._first_counts(half) for half in np.array_split(rows, 2)])
        for alike in foundation.rows:
            counts = np.where(np.isin(np.arange(counts.shape[1]), alike), counts[:, alike].max(axis=1)[:, None], counts)
        return counts

    def _solve(self, rows: Array) -> None:
        """A few hard rows would hold up all the others, so they are left behind and solved as a stack of their own."""
        try:
            with _if_stackable(rows):
                waiting = self._solve_together(rows)
        except FunctionFault as fault:
            row = ", ".join(f"{key} = {column[rows[0]]:g}" for key, column in self.values.items())
            raise InputError(f"Where {row}: {fault.problem}", fault.key) from fault.__cause__
        except InputError as fault:
            if len(rows) == 1:
                return self._refuse(rows[0], fault)
            waiting = rows
        if len(waiting):
            parts = len(waiting) if len(waiting) <= _FEW else 2 if len(waiting) == len(rows) else 1
            for part in np.array_split(waiting, parts):
                self._solve(part)
        return None

    def _solve_together(self, rows: Array) -> Array:
        """Record each row on the mesh that it would end on alone. Returns those that are still to be solved."""
        foundation = foundation_of(for_rows(self.case, self.values, rows), len(rows))
        analysis, left = self.case.analysis, np.zeros(len(rows), dtype=bool)

        def solver(model: FoundationModel) -> Run:
            if len(rows) >= _ROWS_PER_PILOT * _LEAST_PILOTS and takes_one_step(self.case) and not self.with_error:
                model.guesses = self._guesses(rows)
            run = Run(model, stragglers=len(rows) // 4)
            if run.interrupted:
                raise KeyboardInterrupt
            left[run.solution.ending == fem.Ending.LEFT_BEHIND] = True
            return run

        if analysis.elements:
            ends_only = len(rows) > 1 and not reads_the_path(self.figures)
            run = on_fixed_mesh(foundation, without_the_path(solver) if ends_only else solver)
            error = np.full(len(rows), np.nan)
            if self.with_error:
                error = error_of_fixed_mesh(run, solver)
            self._record(rows, run, error, ~left)
            return rows[left]
        if len(rows) == 1:
            run, error_of_run = refine(foundation, solver)
            self._record(rows, run, error_of_run(), ~left)
            return rows[left]
        waiting = ~left
        for run, error, _ in islice(refinements(foundation, solver), 1, _MESHES):
            if (done := waiting & ~left & (error <= analysis.tolerance)).any():
                self._record(rows, run, error, done)
            waiting = waiting & ~done
            if 2 * np.count_nonzero(waiting & ~left) <= len(rows):
                return rows[waiting]
        for row in rows[waiting & ~left]:
            self._solve(row[None])
        return rows[waiting & left]

    def _guesses(self, rows: Array) -> dict[int, Array]:
        """A few pilot rows are solved first. Each row starts from the nearest one's answer, which saves iterations."""
        pilots = rows[_ROWS_PER_PILOT // 2 :: _ROWS_PER_PILOT]
        run = on_fixed_mesh(foundation_of(for_rows(self.case, self.values, pilots), len(pilots)), Run)
        if run.interrupted:
            raise KeyboardInterrupt
        if len(run.stages) > 1 or not run.solution.assembler.concave or not run.solution.reached.all():
            return {}
        distances = np.zeros((len(rows), len(pilots)))
        for column in self.values.values():
            distances += ((column[rows, None] - column[pilots]) / (np.ptp(column[rows]) or 1)) ** 2
        return {0: run.final.step.u[distances.argmin(axis=1)]}

    def _record(self, rows: Array, run: Run, error: Array, done: Array) -> None:
        short = rows[done & ~run.solution.reached]
        if len(rows) > 1 and (len(short) <= _FEW or run.model.foundation.yields):  # hinges are found only alone
            for row in short:
                self._solve(row[None])
            done = done & run.solution.reached
        diagnostics, found = Diagnostics(run, lambda: error), StackFigures(run, lambda: error)
        for name, column in (found.usual() | found.read(self.figures)).items():
            self.table[name][rows[done]] = column[done]
        self.table["status"][rows[done]] = diagnostics.status[done]
        self.table["message"][rows[done]] = diagnostics.messages(np.flatnonzero(done))
        for case, texts in diagnostics.warnings().items():
            if done[case]:
                self.table["warnings"][rows[case]] = "\n".join([self.table["warnings"][rows[case]], *texts]).strip()


def _if_stackable(rows: Array) -> AbstractContextManager[None]:
    """A user's curve that fails on arrays raises `InputError` here, so that its rows are then solved alone."""
    return naming_faulty_extensions() if len(rows) > 1 else nullcontext()


def _distinct_rows(table: Array) -> tuple[Array, Array]:
    if (table == table[0]).all():
        return table[:1], np.zeros(len(table), dtype=int)
    return np.unique(table, axis=0, return_inverse=True)
