"""The exceptions that pilefe raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the key, the value and the remedy."""

    def __init__(self, problem: str, key: str = "", file: str = "") -> None:
        super().__init__(problem, key, file)
        self.problem, self.key, self.file = problem, key, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.problem) if part)

    def under(self, *parents: object) -> "InputError":
        """The same error, with the keys of the enclosing tables put before its own key."""
        return InputError(self.problem, ".".join(str(p) for p in (*parents, self.key) if p != ""), self.file)


def in_file(error: InputError, path: object) -> InputError:
    """The same error, in this file unless it already names one."""
    return InputError(error.problem, error.key, error.file or str(path))


class NotReached(RuntimeError):
    """A stage did not reach its target. `result` holds the path so far, and its status says why."""

    def __init__(self, message: str, result: Any) -> None:
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds the steps solved so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


def suggest(word: object, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = {name.lower(): name for name in known}
    if nearest := get_close_matches(str(word).lower()[:100], names, n=1):
        return f"Did you mean {names[nearest[0]]!r}?"
    return f"Use one of: {', '.join(names.values())}." if names else "There are none to choose from."
