"""Runs the chunks of a sweep here, in local processes, or on a Dask cluster."""

import pickle
import shutil
import signal
import sys
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

from pilefe import __version__
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.errors import InputError
from pilefe.extension_errors import is_users
from pilefe.inputs import Named
from pilefe.study.result_figures import ResultFigure
from pilefe.study.sweep.stacks import solve_rows

Chunk: TypeAlias = Mapping[str, Array]
Solved: TypeAlias = dict[str, Array]

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def solve_chunks(
    case: Case | Group, chunks: Mapping[int, Chunk], figures: Sequence[ResultFigure], workers: int, client: Any
) -> Generator[tuple[int, Solved], None, None]:
    """Each chunk's answer, as it is finished."""
    if client is None and min(workers, len(chunks)) <= 1:
        yield from ((at, solve_rows(case, chunk, figures)) for at, chunk in chunks.items())
        return
    from concurrent.futures import as_completed

    pickled = _pack(case, figures)
    with _pool(min(workers, len(chunks))) if client is None else _cluster(client) as executor:
        jobs = {}
        try:
            for at, chunk in chunks.items():
                jobs[executor.submit(_work, __version__, pickled, chunk)] = at
            for job in as_completed(jobs):
                yield jobs.pop(job), job.result()
        except InputError:
            raise
        except Exception as error:
            remedy = "Check that each has enough memory and this version of pilefe, or use one local worker."
            problem = f"The workers could not finish ({type(error).__name__}: {str(error).strip()[:300]})."
            raise InputError(f"{problem} {remedy}", "workers") from error
        finally:
            if client is None and not _can_kill():
                for job in jobs:
                    job.cancel()


def check_models(case: Case | Group) -> None:
    """Copies of a case find its curves by name, so each name must still mean the same class."""
    for key, model in _users_models(case).items():
        if model.known.get(model.name) is not type(model):
            problem = f"{model.name!r} has been defined again since this case was made."
            raise InputError(f"{problem} Make the case again, or give each class its own name.", key.rstrip("."))


def users_modules(case: Case | Group, figures: Sequence[ResultFigure] = ()) -> list[ModuleType]:
    """Those that define the user's curves, elements and functions, and their neighbours, but no installed package."""
    kinds = [kind for model in _users_models(case).values() for kind in type(model).__mro__ if issubclass(kind, Named)]
    functions = [getattr(each.source, "func", each.source) for each in figures]  # a partial's is what it wraps
    names = {str(getattr(each, "__module__", "")) for each in (*kinds, *functions)}
    names = {name for name in names if name.partition(".")[0] not in ("pilefe", *sys.stdlib_module_names)}
    homes = {_folder(sys.modules.get(name)) for name in names}
    homes = {home for home in homes if home and not {"site-packages", "dist-packages"} & set(home.parts)}
    loaded = list(sys.modules.items()) if homes else []
    return [module for name, module in loaded if _folder(module) in homes and module.__name__ == name]


def _folder(module: object) -> Path | None:
    file = getattr(module, "__dict__", {}).get("__file__")
    return Path(file).absolute().parent if isinstance(file, str) else None


def _users_models(case: Case | Group) -> dict[str, Named]:
    return {key: part for key, part in case.parts() if isinstance(part, Named) and is_users(part)}


def _pack(case: Case | Group, figures: Sequence[ResultFigure]) -> bytes:
    """The case with the code of its own curves and functions, whose files a worker may not have."""
    import cloudpickle

    with ExitStack() as stack:
        for module in users_modules(case, figures):
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps((case, figures)))
        except Exception as error:
            remedy = "Keep open files and locks out of your curves and functions, or use one local worker."
            raise InputError(f"The case cannot be sent to workers ({error}). {remedy}", "workers") from error


@lru_cache(maxsize=1)
def _unpack(pickled: bytes) -> Any:
    return pickle.loads(pickled)


def _work(version: str, pickled: bytes, chunk: Chunk) -> Solved:
    if version != __version__:
        raise InputError(f"A worker has pilefe {__version__}. Install {version} on every one.", "workers")
    case, figures = _unpack(pickled)
    for model in _users_models(case).values():
        model.known[model.name] = type(model)
    return solve_rows(case, chunk, figures)


@contextmanager
def _pool(workers: int) -> Iterator[Any]:
    """Unlike the standard library's, loky's workers are new processes that do not run the user's script again."""
    from loky import ProcessPoolExecutor

    ignore = signal.SIGINT, signal.SIG_IGN  # Ctrl-C is for the parent, which ends them
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=ignore, env=dict.fromkeys(_THREADS, "1"))
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=_can_kill())


def _can_kill() -> bool:
    """loky needs one of these to kill its workers. Without any, they finish the chunks that they have."""
    from loky.backend.utils import psutil  # None if it is not installed

    return sys.platform == "win32" or bool(psutil or shutil.which("pgrep"))


@contextmanager
def _cluster(client: Any) -> Iterator[Any]:
    """The scheduler gives a lost worker's chunks to the others."""
    if not hasattr(client, "get_executor"):
        raise InputError(f"A {type(client).__name__} cannot be used. Give a dask.distributed.Client.", "client")
    executor = client.get_executor(pure=False)
    try:
        yield executor
    finally:
        if client.status == "running":
            executor.shutdown(wait=False)  # which cancels what is left
