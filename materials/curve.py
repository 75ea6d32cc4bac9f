"""The base of every soil curve."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar, TypeAlias

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem.promises import outdated
from pilefe.inputs import Named, parameter
from pilefe.materials.advice import advice
from pilefe.materials.site import Site

__all__ = ["CURVES", "Array", "Backbone", "BackboneWithSlope", "Curve", "Site", "Values", "parameter"]

# For movements y >= 0: the reaction p, or better (p, dp/dy).
Backbone: TypeAlias = Callable[[Array], Array | tuple[Array, Array]]
BackboneWithSlope: TypeAlias = Callable[[Array], tuple[Array, Array]]

CURVES: dict[str, type["Curve"]] = {}
_SEARCHED = np.geomspace(1e-5, 1e5, 201)  # movements, in widths, at which the greatest reaction is looked for
_STILL_RISING = 1.001  # over the last of them: a curve that gains more has no limit
_HARMLESS = ("ultimate", "reach", "defaults_used", "cautions")  # methods that leave the shape of a curve as it is


class Curve(Named):
    """A soil reaction against movement, the same both ways. While it is evaluated, its parameters are arrays."""

    known: ClassVar[dict[str, Any]] = CURVES
    roles: ClassVar[tuple[str, ...]] = ("lateral", "moment", "axial", "tip")
    slope_side: ClassVar[str] = ""  # "front" or "behind", if it represents a slope on that side of the push
    straight: ClassVar[bool] = False  # linear, so that unloading along it is no approximation
    concave: ClassVar[bool] = False  # a promise that the slope never rises, which allows long steps

    def __init_subclass__(cls, **options: Any) -> None:
        """A subclass that changes the formula inherits neither a promise nor a closed form for `ultimate`."""
        super().__init_subclass__(**options)
        for promise in ("concave", "straight"):
            if outdated(cls, promise, _HARMLESS):
                setattr(cls, promise, False)
        if cls.ultimate is not Curve.ultimate and outdated(cls, "ultimate", [*_HARMLESS, "companions"]):
            closed_form, backbone = cls.ultimate, cls.backbone

            def with_closed_form(self: Curve, site: Site) -> Backbone:
                """The inherited formula may be built on it, so that still sees it."""
                return backbone(self.model_copy(update={"ultimate": partial(closed_form, self)}), site)

            for name, method in {"ultimate": Curve.ultimate, "backbone": with_closed_form}.items():
                setattr(cls, name, method)

    @classmethod
    def advise(cls, unknown: str) -> str:
        return advice(unknown, {name: kind.roles for name, kind in CURVES.items()})

    def backbone(self, site: Site) -> Backbone:
        """The curve at these points, as a function. What does not depend on y is worked out once, here."""
        raise NotImplementedError("it needs a method backbone(self, site)")

    def ultimate(self, site: Site) -> Values:
        """The greatest reaction, or infinity. Unless a curve knows it, it is searched for."""
        backbone, width = self.backbone(site), site.width * np.ones_like(site.depth, float)
        best = p = np.zeros(())
        for size in _SEARCHED:
            before, answer = p, backbone(size * width)
            p = answer[0] if isinstance(answer, tuple) else answer
            best = np.maximum(best, p)
        return np.where(p > _STILL_RISING * before, np.inf, best)

    def reach(self, site: Site) -> Values:
        """The largest movement that the curve is meant for."""
        return np.inf

    def companions(self, site: Site) -> dict[str, Backbone]:
        """Other reactions that come with this curve, by name.

        With a p-y curve: shaft_moment, or shaft_moment_per_p, against rotation; and base_shear and base_moment,
        if the tip is in its layer. With an axial curve: tip, the bearing force against settlement.
        """
        return {}

    def defaults_used(self) -> dict[str, str]:
        """For the report: what it chose for each key that was left out."""
        return {}

    def cautions(self, site: Site) -> Iterable[str]:
        """Warnings about using the curve at this site, whose V is the greatest of the case."""
        return ()
