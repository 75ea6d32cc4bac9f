"""The base of every soil curve."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar, TypeAlias

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.errors import InputError
from pilefe.fem.promises import outdated
from pilefe.inputs import Named, parameter
from pilefe.materials.advice import advice
from pilefe.materials.law import Law, follow
from pilefe.materials.site import Site

__all__ = ["CURVES", "Array", "Backbone", "BackboneWithSlope", "Curve", "Law", "Site", "Values", "parameter"]

# For movements y >= 0: the reaction p, or better (p, dp/dy).
Backbone: TypeAlias = Callable[[Array], Array | tuple[Array, Array]]
BackboneWithSlope: TypeAlias = Callable[[Array], tuple[Array, Array]]

CURVES: dict[str, type["Curve"]] = {}
COMPANIONS = {"lateral": ("shaft_moment", "shaft_moment_per_p", "base_shear", "base_moment"), "axial": ("tip",)}
_SEARCHED = np.geomspace(1e-5, 1e5, 201)  # movements, in widths, at which the greatest reaction is looked for
_STILL_RISING = 1.001  # over the last of them: a curve that gains more has no limit
_MODIFIED = "Modified from: "
_HARMLESS = ("ultimate", "reach", "defaults_used", "cautions")  # methods that leave the shape of a curve as it is


class Curve(Named):
    """The base class of soil curves, which give a reaction against a movement.

    Define either a `backbone`, which is the same in both directions, or a `material` with memory. Within these methods,
    the curve's parameters are arrays.
    """

    known: ClassVar[dict[str, Any]] = CURVES
    roles: ClassVar[tuple[str, ...]] = ("lateral", "moment", "axial", "tip")
    slope_side: ClassVar[str] = ""  # the side on which it represents a slope: "front", "behind" or "either"
    straight: ClassVar[bool] = False  # it is linear, so unloading along it is exact
    concave: ClassVar[bool] = False  # its slope never increases, so the solver can take long steps
    has_gaps: ClassVar[bool] = False  # its `material` may lose contact and regain it
    _own_keys: ClassVar[tuple[str, ...]] = ()  # these mean something else in other curves, so no mean takes them in
    _beyond_reach: ClassVar[str] = ""  # what the warning about a movement beyond `reach` adds

    def __init_subclass__(cls, **options: Any) -> None:
        """A subclass that changes the formula inherits neither a promise nor a closed form for `ultimate`."""
        super().__init_subclass__(**options)
        for promise in ("concave", "straight"):
            if outdated(cls, promise, _HARMLESS):
                setattr(cls, promise, False)
        if cls.source and not cls.source.startswith(_MODIFIED) and outdated(cls, "source", _HARMLESS):
            cls.source = _MODIFIED + cls.source
        if cls.slope_side == "either" and outdated(cls, "slope_side", [*_HARMLESS, "companions"]):
            cls.slope_side = ""
        if "material" in vars(cls) and "roles" not in vars(cls):  # a tip must not pull, which only the law can see to
            cls.roles = tuple(role for role in cls.roles if role != "tip")
        if cls.ultimate is not Curve.ultimate and outdated(cls, "ultimate", [*_HARMLESS, "companions"]):
            formula = "backbone" if cls.material is Curve.material else "material"
            closed_form, inherited = cls.ultimate, getattr(cls, formula)

            def with_closed_form(self: Curve, site: Site) -> Any:
                """The inherited formula may be built on it, so that still sees it."""
                return inherited(self.model_copy(update={"ultimate": partial(closed_form, self)}), site)

            for name, method in {"ultimate": Curve.ultimate, formula: with_closed_form}.items():
                setattr(cls, name, method)

    @classmethod
    def advise(cls, unknown: str) -> str:
        return advice(unknown, {name: kind.roles for name, kind in CURVES.items()})

    def backbone(self, site: Site) -> Backbone:
        """Return the curve at these points, as a function of y. Calculate here whatever does not depend on y."""
        raise NotImplementedError("it needs a method backbone(self, site), or material(self, site)")

    def material(self, site: Site) -> Law:
        """Instead of `backbone`, return a function (y, state) -> (p, slope or None, new state) for both signs of y."""
        raise NotImplementedError("it has a backbone, which Spring(curve, site) makes into a material")

    @property
    def _remembers(self) -> bool:
        return type(self).material is not Curve.material

    def ultimate(self, site: Site) -> Values:
        """The greatest reaction in first loading, or infinity. By default it is found by a numerical search."""
        if self._remembers:
            try:
                return greatest(self.material(site), site)
            except RecursionError:
                problem = f"The curve {self.name!r} asks for `ultimate` in its `material`, where that is searched for."
                raise InputError(f"{problem} Define ultimate(self, site), or subclass a curve that does.") from None
        backbone = self.backbone(site)
        return greatest(lambda y, _: (without_slope(backbone(y)), None, None), site)

    def _ultimate_backward(self, site: Site) -> Values:
        """The same for a movement the other way."""
        if self._remembers and type(self).ultimate is Curve.ultimate:
            return greatest(self.material(site), site, way=-1)
        return self.ultimate(site._moving(-1) if self._is_two_sided(site) else site)

    def _is_two_sided(self, site: Site) -> bool:
        """Whether the backbone depends on the way that the pile moves, which it then reads from the site."""
        return self.slope_side == "either" and site._has_slope

    def reach(self, site: Site) -> Values:
        """The largest movement for which the curve is valid."""
        return np.inf

    def companions(self, site: Site) -> dict[str, Backbone]:
        """Further reactions that belong to this curve, by name.

        A p-y curve may have shaft_moment or shaft_moment_per_p, which act against rotation. It may also have base_shear
        and base_moment, which act if the tip is in its layer. An axial curve may have tip, which is the bearing force
        against settlement.
        """
        return {}

    def defaults_used(self) -> dict[str, str]:
        """The value that it chose for each key that was left out. The report prints these."""
        return {}

    def cautions(self, site: Site) -> Iterable[str]:
        """Warnings about using the curve at this site. The site's V is the greatest V of the case."""
        return ()


def without_slope(answer: Array | tuple[Array, Array]) -> Array:
    return answer[0] if isinstance(answer, tuple) else answer


def greatest(law: Law, site: Site, way: int = 1) -> Array:
    """The greatest reaction to a push one way, or infinity if it is still rising after any real movement."""
    width = way * site.width * np.ones_like(site.depth, float)
    best = before = last = np.zeros(())
    with np.errstate(over="ignore", invalid="ignore"):  # a law that is updated explicitly may not bear such long steps
        for p, _ in follow(law, (size * width for size in _SEARCHED)):
            before, last, best = last, np.abs(p), np.maximum(best, way * p)
    return np.where(last <= _STILL_RISING * before, best, np.inf)
