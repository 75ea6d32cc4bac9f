"""Published values for a key that is left out, and the text that reports them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, Values
from pilefe.materials.site import Site


@dataclass(frozen=True)
class Bands:
    """One value for each class of soil. A soil on a limit belongs to the class below, which is the softer."""

    limits: tuple[float, ...]
    values: tuple[float, ...]
    unit: str = ""

    def __call__(self, soil: Values) -> Array:
        return np.take(self.values, np.searchsorted(self.limits, soil))

    def describe(self, soil: ArrayLike, key: str, unit: str) -> str:
        """The classes that a number, or a pair [top, bottom], runs through."""
        first, last = np.searchsorted(self.limits, [np.min(soil), np.max(soil)])
        over, up_to = ([f"{word} {limit:g}{unit}" for limit in self.limits] for word in ("over", "up to"))
        spans = [" and ".join(filter(None, ends)) for ends in zip(["", *over], [*up_to, ""], strict=True)]
        return ", ".join(f"{span([self.values[i]], self.unit)} for {key} {spans[i]}" for i in range(first, last + 1))


def span(values: Iterable[float], unit: str) -> str:
    """One value, or those at a layer's top and base."""
    return " to ".join(dict.fromkeys(f"{value:,.6g} {unit}".strip() for value in values))


def dry_sand_warning(site: Site) -> Iterator[str]:
    """A case that gives effective unit weights need not mention its water, and would get the stiffer k unawares."""
    if not np.any(site.submerged):
        yield (
            "k is not given, so the value for sand above the water is used. "
            "If the sand is submerged, give ground.water_table or k."
        )


# The limits are su in kPa. Matlock does not say where soft, medium and stiff clay part: these are customary.
SOFT_CLAY_EPS50 = Bands((48, 96), (0.02, 0.01, 0.005))
STIFF_CLAY_EPS50 = Bands((96, 192), (0.007, 0.005, 0.004))
