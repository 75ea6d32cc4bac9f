"""A promise about a formula, such as `concave`, does not pass to a subclass that changes the formula."""

from collections.abc import Collection
from inspect import isfunction


def outdated(kind: type, promise: str, harmless: Collection[str]) -> bool:
    """Whether a method that is not `harmless` has been overridden since the promise was made."""
    maker = next(base for base in kind.__mro__ if promise in vars(base))
    for base in kind.__mro__[: kind.__mro__.index(maker)]:
        for name in vars(base).keys() - set(harmless):
            if name.startswith("__") and name != "__call__":
                continue
            method = getattr(maker, name, None)
            if isfunction(method) and not getattr(method, "__isabstractmethod__", False):
                return True
    return False
