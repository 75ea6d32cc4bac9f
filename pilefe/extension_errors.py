"""Names the user's curve or element that an exception came from."""

import inspect
import traceback
from collections.abc import Iterator
from types import TracebackType

from pilefe.errors import InputError, NotReached

_KINDS = {
    "shear_flexibility": ("beam", "check_beam"),
    "_on_fibres": ("material", "check_material"),
    "backbone": ("curve", "check_material"),
    "respond": ("element", "check_element"),
    "element": ("element", "check_element"),
    "material": ("rule", "check_material"),
}


def is_users(thing: object) -> bool:
    return type(thing).__module__.partition(".")[0] != "pilefe"


def fault(thing: object, problem: str) -> InputError:
    kind, checker = next(names for method, names in _KINDS.items() if hasattr(thing, method))
    name = getattr(thing, "name", type(thing).__name__)
    return InputError(f"The {kind} {name!r} {problem}. Try it with pilefe.testing.{checker}.")


class naming_faulty_extensions:
    """A context. It costs nothing until something goes wrong: the extension is read off the traceback."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        if not isinstance(error, Exception) or isinstance(error, InputError | NotReached):
            return
        frames = list(traceback.walk_tb(trace))
        for frame, _ in reversed(frames):
            for extension in _extensions_among(frame.f_locals):
                file = getattr(inspect.getmodule(type(extension)), "__file__", None)
                lines = [line for each, line in frames if each.f_code.co_filename == file]
                where = f" at line {lines[-1]} of {file}" if lines else ""
                problem = f"raised {type(error).__name__}{where}: {str(error).rstrip('. ')}"
                raise fault(extension, ". ".join([problem, *undeclared_load(error)])) from error


def undeclared_load(error: Exception) -> list[str]:
    """The remedy, if an element may have read a load that it did not ask for."""
    missing = error.args[0] if isinstance(error, KeyError) and error.args else None
    remedy = f"If that is a load, name it in the element's class: loads = ({missing!r},)"
    return [remedy] if isinstance(missing, str) else []


def _extensions_among(variables: dict[str, object]) -> Iterator[object]:
    owner = variables.get("self")
    curves = (getattr(each, "curve", None) for each in (owner, getattr(owner, "material", None)))
    for thing in (owner, *curves, getattr(owner, "rule", None), variables.get("curve"), variables.get("block")):
        if is_users(thing) and any(callable(getattr(thing, method, None)) for method in _KINDS):
            yield thing
