"""Writes a set of files so that a failure leaves the earlier set whole, and nothing of the user's is lost."""

import json
import os
import secrets
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from pilefe.errors import InputError

MANIFEST = ".pilefe-{}"  # lists the files that one kind of output has put in a folder
_BOTH = ".old-and-new"
_TERMINATIONS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def writing_into(folder: Path, kind: str) -> Iterator[Path]:
    """Gives an empty draft folder. When all is written there, its files replace those of the last such output."""
    draft = folder / _draft_name()
    try:
        with _exiting_on_termination():
            try:
                draft.mkdir(parents=True)
                yield draft
                _publish(draft, folder, MANIFEST.format(kind))
            finally:
                with _uninterrupted():
                    shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise _unwritable(error, folder) from None


@contextmanager
def writing(file: str | os.PathLike[str]) -> Iterator[Path]:
    """Gives the path of a draft of one file. An earlier file stays whole until the draft is."""
    path = Path(file)
    draft = path.parent / _draft_name()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with _exiting_on_termination():
            try:
                yield draft
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(error, path) from None


def write_json(path: Path, data: object) -> None:
    path.write_text(json.dumps(data, indent=1), encoding="utf-8")


def _draft_name() -> str:
    return f".pilefe-draft-{secrets.token_hex(8)}"


def _publish(draft: Path, folder: Path, manifest: str) -> None:
    new = {path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file()}
    old = _listed(folder, manifest)
    for name in sorted(new - old):
        if os.path.lexists(folder / name):
            raise InputError(
                "This file would be replaced, and pilefe did not write it. Move it, or choose another folder.",
                file=str(folder / name),
            )
    (draft / manifest).write_text("\n".join(sorted(new)), encoding="utf-8")
    (draft / _BOTH).write_text("\n".join(sorted(old | new)), encoding="utf-8")
    with _uninterrupted(), ExitStack() as undo:
        # Even if the power fails, the manifest lists every file that is ours, so the next run can replace them.
        _replace(folder / manifest, draft / _BOTH, draft, undo)
        for name in sorted(new):
            _replace(folder / name, draft / name, draft, undo)
        for name in sorted(old - new):
            _replace(folder / name, None, draft, undo)
        (draft / manifest).replace(folder / manifest)
        undo.pop_all()


def _replace(target: Path, new: Path | None, draft: Path, undo: ExitStack) -> None:
    """Replace or remove one file, and leave the way back in `undo`."""
    try:
        for parent in reversed(target.parents):
            if not parent.exists():
                parent.mkdir()
                undo.callback(parent.rmdir)
        backup = Path(shutil.copy2(target, draft / f".old-{secrets.token_hex(8)}")) if target.exists() else None
        if new:
            new.replace(target)
        else:
            target.unlink()
    except OSError as error:
        raise _unwritable(error, target) from None
    undo.callback(partial(backup.replace, target) if backup else target.unlink)


def _listed(folder: Path, manifest: str) -> set[str]:
    """What the manifest names, as far as it is a file within the folder."""
    with suppress(FileNotFoundError):
        names, root = ((folder / manifest).read_text(encoding="utf-8", errors="replace").splitlines(), folder.resolve())
        return {
            name for name in names if os.path.isfile(folder / name) and (folder / name).resolve().is_relative_to(root)
        }
    return set()


def _unwritable(error: OSError, path: Path) -> InputError:
    if isinstance(error, PermissionError):  # which is how Windows reports a file that is open
        remedy = "If another program has it open, close the file. Or else choose another place."
    else:
        remedy = "Choose another folder, or make room."
    return InputError(f"It cannot be written ({error.strerror or error}). {remedy}", file=str(path))


@contextmanager
def _handling(numbers: Sequence[int], handler: Callable[[int, object], None]) -> Iterator[None]:
    """Only the main thread gets signals, or may say how they are handled."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield


def _exiting_on_termination() -> AbstractContextManager[None]:
    """Left alone, these signals end the process at once, and its draft would stay."""
    numbers = [number for number in _TERMINATIONS if signal.getsignal(number) == signal.SIG_DFL]
    return _handling(numbers, lambda number, _: sys.exit(128 + number))


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C and termination back until the files are all in place."""
    held: list[int] = []
    try:
        with _handling([signal.SIGINT, *_TERMINATIONS], lambda number, _: held.append(number)):
            yield
    finally:
        for number in held:
            signal.raise_signal(number)
