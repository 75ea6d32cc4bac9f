"""Solves many variants of one case as stacked arrays."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

import numpy as np

from pilefe import fem
from pilefe.analysis.adaptation import on_fixed_mesh, refine, refinements
from pilefe.analysis.run import Run
from pilefe.analysis.solve import case_of
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.discretise.mesh import Mesher
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.formatting import significant
from pilefe.results.diagnostics import LARGE_ROTATION
from pilefe.results.result import UNTRUSTED
from pilefe.study.keys import for_rows, locate
from pilefe.study.sweep.validation import CheckedRows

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
_CELLS = 8000  # in one stack, so that its arrays stay in the processor's cache
_MESHES = 5  # that a stack tries. A row that needs more is solved alone.


def solve_rows(case: Case, values: Mapping[str, Array]) -> tuple[dict[str, Array], list[str]]:
    """One row for each set of values, with its `status`, a `message` and the columns of `UNITS`; and the warnings.

    The figures of an invalid row are NaN, as is the error estimate on a fixed mesh.
    """
    # Once glibc has freed a block this large, it keeps the stack's smaller ones, rather than paging them in each time.
    np.empty(16_000_000, dtype=np.uint8)
    batch = _Batch(case_of(case), {key: np.asarray(column, dtype=float) for key, column in values.items()})
    with naming_faulty_extensions():
        batch.solve()
    return batch.table, list(batch.warnings.values())


class _Batch:
    def __init__(self, case: Case, values: dict[str, Array]) -> None:
        self.case, self.values, count = case, values, len(next(iter(values.values())))
        self.warnings: dict[str, str] = {}
        self.table = {"status": np.full(count, "converged"), "message": np.full(count, "", dtype=object)}
        self.table |= {name: np.full(count, np.nan) for name in UNITS}

    def solve(self) -> None:
        checked = CheckedRows(self.case, self.values)
        rows, self.warnings = checked.valid, checked.warnings
        for row, fault in checked.faults.items():
            self._refuse(row, fault)
        if len(rows) and any(
            key.endswith(("head_mass", "head_inertia")) or _is_single(self.case, key) for key in self.values
        ):
            for part in rows[:, None]:
                self._solve(part)
        elif len(rows):
            for part in self._stacks(rows):
                self._solve(part)

    def _refuse(self, rows: Array, fault: InputError | str) -> None:
        self.table["status"][rows], self.table["message"][rows] = "invalid", str(fault)

    def _case(self, rows: Array) -> Case:
        return for_rows(self.case, self.values, rows)

    def _stacks(self, rows: Array) -> Iterator[Array]:
        """Rows that start from as many elements as each would alone."""
        counts = np.full(len(rows), self.case.analysis.elements or 0)
        for part in np.array_split(np.arange(len(rows)), 1 + len(rows) // 500) if not counts[0] else ():
            counts[part] = Mesher(self._case(rows[part])).counts()
        for count in np.unique(counts):
            alike, cells = (
                rows[counts == count],
                count * (1 if self.case.analysis.elements else 4) + len(self.case.layers),
            )
            yield from np.array_split(alike, min(len(alike), 1 + len(alike) * cells // _CELLS))

    def _solve(self, rows: Array) -> None:
        """A few hard rows would hold up all the others, so they are left behind and solved as a stack of their own."""
        try:
            waiting = self._solve_together(rows)
        except InputError as fault:
            waiting = rows[1:] if len(rows) == 1 else rows
            if len(rows) == 1:
                self._refuse(rows, fault)
        for part in np.array_split(waiting, 1 + (len(waiting) == len(rows))) if len(waiting) else ():
            self._solve(part)

    def _solve_together(self, rows: Array) -> Array:
        """Record each row on the mesh that it would end on alone. Returns those that are still to be solved."""
        mesher, left = Mesher(self._case(rows)), np.zeros(len(rows), dtype=bool)
        analysis = mesher.case.analysis
        settings = replace(analysis._settings(), stragglers=len(rows) // 4)

        def solver(pile: PileModel) -> Run:
            run = Run(pile, pile.stages(), settings=settings)
            if run.interrupted:
                raise KeyboardInterrupt
            left[run.solution.ending == fem.Ending.LEFT_BEHIND] = True
            return run

        if analysis.elements:
            self._record(rows, on_fixed_mesh(mesher, solver, len(rows)), np.full(len(rows), np.nan), ~left)
            return rows[left]
        if len(rows) == 1:
            run, error_of_run = refine(mesher, solver)
            self._record(rows, run, error_of_run(), ~left)
            return rows[left]
        waiting = ~left
        for run, error, _ in islice(refinements(mesher, solver, cases=len(rows)), 1, _MESHES):
            if (done := waiting & ~left & (error <= analysis.tolerance)).any():
                self._record(rows, run, error, done)
            waiting = waiting & ~done
            if 2 * np.count_nonzero(waiting & ~left) <= len(rows):
                return rows[waiting]
        for row in rows[waiting & ~left]:
            self._solve(row[None])
        return rows[waiting & left]

    def _record(self, rows: Array, run: Run, error: Array, done: Array) -> None:
        final, shaft, (index, peak) = run.final, run.pile.shaft, run.peak
        figures = [*final.nodal[:, 0].T, final.settlement(shaft.head), *(final.level(name) for name in ("H", "M", "V"))]
        figures += [*final.movement(shaft.top), *final.statics.largest_moment(), peak]
        figures += [run.solution.at(index).displacement(0, "ux"), np.full(len(rows), run.pile.mesh.elements), error]
        for name, column in zip(UNITS, figures, strict=True):
            self.table[name][rows[done]] = np.ravel(column)[done]
        for case in np.flatnonzero(done & (~run.solution.reached | (error > UNTRUSTED))):
            ending, stage = run.solution.ending[case], run.solution.ending_stage[case] - run.offset
            unsettled = error[case] > UNTRUSTED and ending.status != "failed"
            self.table["status"][rows[case]] = "failed" if unsettled else ending.status
            loads = ", ".join(f"{name} = {significant(final.level(name)[case, 0])} kN" for name in "HV")
            self.table["message"][rows[case]] = (
                "The answer still changes with the mesh." if unsettled else f"Stage {stage} {ending}, at {loads}."
            )
        for bed in run.pile.beds:
            if np.isfinite(reach := bed.reach).any() and (np.abs(bed.strain(final.step)) > reach)[done].any():
                self.warnings["range"] = f"In some rows the movement is beyond the range of the {bed.curve.name} curve."
        if not run.pile.large and (np.abs(final.nodal[done, :, 1]) > LARGE_ROTATION).any():
            self.warnings["rotation"] = (
                f"In some rows the pile rotates by more than {LARGE_ROTATION} rad, which is beyond P-Δ."
            )
        if (error[done] > self.case.analysis.tolerance).any():
            self.warnings["mesh"] = "In some rows the estimated error is above the tolerance."


def _is_single(case: Case, key: str) -> bool:
    """Whether a number changes the make-up of the model, so that its rows cannot share a stack."""
    steps = locate(case, key)[0]
    return bool(case.pile.sections) and (
        steps[:2] == ["pile", "embedment"] or (steps[1] == "sections" and steps[-1] == "bottom")
    )
