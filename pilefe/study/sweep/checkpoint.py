"""Keeps the finished chunks of a sweep in a folder, as plain arrays."""

import hashlib
import inspect
import json
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from types import CodeType

import numpy as np

from pilefe import __version__
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.study.result_figures import ResultFigure
from pilefe.study.stack_figures import UNITS
from pilefe.study.sweep.stacks import TEXTS, solve_rows
from pilefe.study.sweep.workers import Solved, users_modules

_DAMAGE = OSError, EOFError, ValueError, TypeError, KeyError, NotImplementedError, zipfile.BadZipFile, zlib.error


class Checkpoint:
    """Each file's name holds a digest of all that its rows depend on."""

    def __init__(
        self,
        folder: str | os.PathLike[str],
        case: Case | Group,
        rows: Mapping[str, Array],
        size: int,
        figures: Sequence[ResultFigure],
    ) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise InputError(f"{shown(folder)} cannot be used. Give the path of a folder.", "checkpoint")
        self.folder, self.prefix = Path(folder), f"chunk-{_digest(case, rows, size, figures)}-"
        self.names = [*UNITS, *(figure.name for figure in figures)]
        with self._writing():
            self.folder.mkdir(parents=True, exist_ok=True)
        if any(not path.name.startswith(self.prefix) for path in self.folder.glob("chunk-*.npz")):
            problem = "It holds a sweep of another case, of other values or columns, or by other code."
            raise InputError(f"{problem} Remove it, or choose another folder.", "checkpoint", str(folder))

    def read(self, starts: Iterable[int]) -> dict[int, Solved]:
        """A chunk that is missing or damaged is left to be solved again."""
        found = {}
        for at in starts:
            with suppress(*_DAMAGE), self._path(at).open("rb") as file, np.load(file, allow_pickle=False) as saved:
                texts = json.loads(saved["texts"].tobytes())
                columns = {"status": saved["status"]} | {name: np.array(texts[name], dtype=object) for name in TEXTS}
                found[at] = columns | dict(zip(self.names, saved["figures"], strict=True))
        return found

    def write(self, at: int, columns: Solved) -> None:
        texts = np.frombuffer(json.dumps({name: columns[name].tolist() for name in TEXTS}).encode(), dtype=np.uint8)
        figures = np.array([columns[name] for name in self.names])
        draft = self._path(at).with_suffix(f".{os.getpid()}.draft")
        with self._writing():
            try:
                with draft.open("wb") as file:
                    np.savez(file, allow_pickle=False, texts=texts, status=columns["status"], figures=figures)
                draft.replace(self._path(at))
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, at: int) -> Path:
        return self.folder / f"{self.prefix}{at}.npz"

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            problem = f"It cannot be written ({error.strerror}). Choose another folder, or make room."
            raise InputError(problem, "checkpoint", str(self.folder)) from None


def _digest(case: Case | Group, rows: Mapping[str, Array], size: int, figures: Sequence[ResultFigure]) -> str:
    """A curve's code may be in no file, as in a notebook, so the answers to a few rows count too."""
    few = {key: column[:: 1 + len(column) // 5] for key, column in rows.items()}
    solved, names = solve_rows(case, few, figures), ["head.deflection", *(figure.name for figure in figures)]
    answers = [f"{value:.7g}" for name in names for value in solved[name]]
    columns = [(figure.name, figure.unit, _definition(figure.source)) for figure in figures]
    facts = [__version__, case.plain(), list(rows), size, answers, columns]
    digest = hashlib.sha256(json.dumps(facts, sort_keys=True, default=repr).encode())
    for column in rows.values():
        digest.update(column.tobytes())
    for file in sorted({str(module.__file__) for module in users_modules(case)}):
        with suppress(OSError):
            digest.update(Path(file).read_bytes())
    return digest.hexdigest()[:20]


def _definition(source: object, levels: int = 6) -> object:
    """A function's code and the plain values that it reads, since a few rows may not show that one has changed."""
    if isinstance(source, str | int | float):
        return source
    if isinstance(source, np.ndarray | np.generic) and source.dtype != object:
        return hashlib.sha256(source.tobytes()).hexdigest()
    return [_definition(part, levels - 1) for part in _parts(source)] if levels else None


def _parts(source: object) -> Iterable[object]:
    if isinstance(source, partial):
        return source.func, source.args, source.keywords
    if isinstance(source, dict):
        return *source, *source.values()
    if inspect.iscode(source):
        return source.co_code.hex(), source.co_names, *source.co_consts
    if not inspect.isfunction(source):
        return source if isinstance(source, list | tuple) else ()
    read = {name: source.__globals__.get(name) for name in _names(source.__code__)}
    read |= {**inspect.getclosurevars(source).nonlocals, **(source.__kwdefaults__ or {})}
    module = source.__module__
    own = [each for _, each in sorted(read.items()) if getattr(each, "__module__", module) == module]
    return source.__code__, *(source.__defaults__ or ()), *own


def _names(code: CodeType) -> set[str]:
    """With those of the generators and functions within it."""
    return set(code.co_names).union(*(_names(each) for each in code.co_consts if inspect.iscode(each)))
