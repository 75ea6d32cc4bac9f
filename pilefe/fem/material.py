"""The protocol of a material."""

from collections.abc import Callable
from typing import Any, TypeAlias

from pilefe.arrays import Array
from pilefe.fem.element import Loads, State
from pilefe.fem.promises import outdated

# A pure function: (strain, old state) -> (stress, tangent, new state).
Material: TypeAlias = Callable[[Array, State], tuple[Array, Array, State]]


class BaseMaterial:
    """A material with what it promises. A subclass that changes the formula must make its promises again."""

    concave: bool = False  # its slope never increases, so the solver can take long steps
    has_gaps: bool = False  # it may lose contact and regain it
    starts_vertically: bool = False  # its initial slope is a finite substitute for an infinite one
    symmetric: bool = True  # its tangent is, if it acts in two directions at once
    loads: tuple[str, ...] = ()  # the load levels that `under` reads

    def __init_subclass__(cls) -> None:
        if outdated(cls, "concave", harmless=["under"]):
            cls.concave = False

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        raise NotImplementedError

    def under(self, loads: Loads) -> "BaseMaterial":
        """The material at these load levels."""
        return self


class FunctionMaterial(BaseMaterial):
    """A plain function as a material, or any callable object, whose attributes show through."""

    def __init__(self, function: Material) -> None:
        self.function = function
        self.concave, self.loads = getattr(function, "concave", False), getattr(function, "loads", ())
        self.has_gaps, self.symmetric = getattr(function, "has_gaps", False), getattr(function, "symmetric", True)
        self.starts_vertically = getattr(function, "starts_vertically", False)

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self).get("function"), name)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        return self.function(strain, state)

    def under(self, loads: Loads) -> BaseMaterial:
        return as_material(self.__getattr__("under")(loads)) if self.loads else self


def as_material(material: Material) -> BaseMaterial:
    return material if isinstance(material, BaseMaterial) else FunctionMaterial(material)
