"""Solves a case for many values of its numbers."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from pilefe.analysis.solve import problem_of
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError
from pilefe.progress import delayed_bar
from pilefe.study.arguments import whole
from pilefe.study.keys import of_half_cycles, unit_of
from pilefe.study.result_figures import ResultFigure, Wanted, figures_of
from pilefe.study.stack_figures import IN_SPACE, UNITS, can_stack
from pilefe.study.sweep.checkpoint import Checkpoint
from pilefe.study.sweep.records import with_suites
from pilefe.study.sweep.rows import is_distribution, rows_of
from pilefe.study.sweep.stacks import TEXTS, takes_one_step
from pilefe.study.sweep.table import SweepTable
from pilefe.study.sweep.workers import Solved, check_models, solve_chunks

Watcher = Callable[[int, int], object]
CHUNK = 100, 2500  # rows, at least and at most
CHUNK_IN_TIME = 25  # at least: such rows are slow, so a hundred are worth sharing among workers
WORKERS = 256


def sweep(
    case: Case | Group,
    values: Mapping[str, Any],
    *,
    grid: bool = False,
    samples: int | None = None,
    seed: int | None = None,
    sampling: str | None = None,
    workers: int = 1,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | Watcher = True,
    columns: Wanted = (),
) -> SweepTable:
    """Solve a case for many values of keys such as "layer.1.lateral.phi". Each set of values is a row with a status.

    Lists are paired row by row, unless `grid` asks for every combination. A key such as "stage.2.ground_motion.record"
    takes files or ground motions. From `scipy.stats` distributions, `samples` rows are drawn with a `seed`, by default
    0. `sampling` is "lhs" (the default), "sobol" or "random".

    `columns` adds values of a result's summary, such as "loops.1.energy", or functions of a result.

    The rows are solved by `workers` local processes, or by a Dask `client`. A sweep resumes from its `checkpoint`
    folder. `progress` shows a bar on a terminal, or is a function of the rows done and the total.
    """
    case = problem_of(case)
    check_models(case)
    if whole(workers, "workers", 1, WORKERS) > 1 and client is not None:
        raise InputError("A cluster has its own workers. Give local workers or a cluster, not both.", "workers")
    if not isinstance(values, Mapping) or not values or not all(isinstance(key, str) for key in values):
        raise InputError('Give the keys to vary and their values, as in {"pile.diameter": [1, 1.5, 2]}.', "values")
    case, values, records = with_suites(case, values)
    rows = rows_of(case, values, grid, samples, seed, sampling)
    case, figures = _as_swept(case, rows), further_columns(case, rows, columns)
    count = len(next(iter(rows.values())))
    least = CHUNK_IN_TIME if any(stage.in_time for stage in case.stages) else CHUNK[0]
    size = int(np.clip(-(-count // 8), least, CHUNK[1]))  # not set by the workers, so that neither are the answers
    if count > CHUNK[1] and can_stack(figures) and takes_one_step(case):
        size = CHUNK[1]
    chunks = {at: {key: column[at : at + size] for key, column in rows.items()} for at in range(0, count, size)}
    store = None if checkpoint is None else Checkpoint(checkpoint, case, rows, size, figures)
    solved: dict[int, Solved] = store.read(chunks) if store else {}
    waiting = {at: chunk for at, chunk in chunks.items() if at not in solved}
    with _watching(progress) as watch, closing(solve_chunks(case, waiting, figures, workers, client)) as answers:
        watch(done := sum(len(part["status"]) for part in solved.values()), count)
        for at, answer in answers:
            solved[at] = answer
            if store:
                store.write(at, answer)
            watch(done := done + len(answer["status"]), count)
    parts = [solved[at] for at in chunks]
    table = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    varied, drawn = {key: unit_of(case, key) for key in rows}, any(map(is_distribution, values.values()))
    rows |= {key: names[rows[key].astype(int) - 1] for key, names in records.items()}
    warnings = [*_one_of_each(table["warnings"]), *_of_gaps(table, figures), *of_half_cycles(case, varied)]
    return SweepTable(rows | table, varied, warnings, drawn, {figure.name: figure.unit for figure in figures})


def _as_swept(case: Case | Group, keys: Iterable[str]) -> Case | Group:
    """A plane case is solved in three dimensions if a load out of its plane is varied."""
    if not is_spatial(case) and any(key.endswith((".Hy", ".Mx", ".T", ".qy")) for key in keys):
        return case.replace(analysis=case.analysis.replace(spatial=True))
    return case


def further_columns(case: Case | Group, keys: Iterable[str], wanted: Wanted) -> list[ResultFigure]:
    """Those that every sweep does not have already. On a fixed mesh the error is estimated only if it is asked for."""
    case = _as_swept(case, keys := list(keys))
    usual = UNITS.keys() - {"error_estimate"} if case.analysis.elements else UNITS.keys()
    figures = [
        each for each in figures_of(case, wanted, "columns") if each.name not in usual or each.source != each.name
    ]
    if is_spatial(case):
        figures = list(dict.fromkeys([*figures_of(case, IN_SPACE, "columns"), *figures]))
    if any(stage.in_time for stage in case.stages):
        extremes = figures_of(
            case, [f"extremes.{name}" for name in ("deflection", "acceleration", "moment")], "columns"
        )
        figures = [*extremes, *(each for each in figures if each not in extremes)]
    for figure in figures:
        if figure.name in (*keys, "status", *TEXTS) or (
            figure.name in (*UNITS, *IN_SPACE) and figure.source != figure.name
        ):
            raise InputError(f"The table already has a column {figure.name!r}. Choose another name.", "columns")
    return figures


def _of_gaps(table: Mapping[str, Array], figures: list[ResultFigure]) -> Iterator[str]:
    converged = table["status"] == "converged"
    for figure in figures:
        if gaps := np.count_nonzero(np.isnan(table[figure.name][converged])):
            yield (
                f"{figure.name}: It is NaN in {gaps:,} of the "
                f"{converged.sum():,} converged rows, which have no such figure."
            )


def _one_of_each(by_row: Array) -> list[str]:
    """Warnings that differ only in their figures are given once, as the first row has them."""
    found: dict[tuple[str, str], str] = {}
    for lines in dict.fromkeys(by_row.tolist()):
        for text in lines.splitlines():
            key, rest = text.split(": ", 1) if ": " in text else ("", text)
            found.setdefault((key, re.sub(r"[-+\d.,]", "", rest)), text)
    return list(found.values())


@contextmanager
def _watching(progress: bool | Watcher) -> Iterator[Watcher]:
    def show(done: int, count: int) -> None:
        if progress:
            bar(f"{done:,} of {count:,} piles", done, count)

    with delayed_bar() as bar:
        yield progress if callable(progress) else show
