"""A section's curves in words, and as JSON."""

from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.results.moment_curvature import SectionCurves

_NEGLIGIBLE = 1e-4  # of the ultimate moment: a smaller yield moment is zero, but for the error of its search


def figures(curves: SectionCurves, units: str) -> list[tuple[str, str]]:
    show = Units(units).figure
    rows = [("Depth", show(curves.depth, "m") + (f", in row {curves.row}" if curves.row else ""))]
    for N, first, most, EI in zip(curves.N, curves.yield_moment, curves.ultimate_moment, curves.EI, strict=True):
        elastic = f"first yield {show(first, 'kN m')}, at a secant EI of {show(EI, 'kN m^2')}"
        text = elastic if first > _NEGLIGIBLE * most else "N alone yields it"
        rows.append((f"N = {show(N, 'kN')}", f"ultimate moment {show(most, 'kN m')}; {text}"))
    if curves.interaction is None:
        return [*rows, ("Axial strength", "not known: a table is the same under any N")]
    N = curves.interaction[0]
    return [*rows, ("Axial strength", f"{show(N[-1], 'kN')} in compression, {show(-N[0], 'kN')} in tension")]


def plain(curves: SectionCurves) -> dict[str, Any]:
    def listed(values: Array) -> Any:
        return np.ma.masked_invalid(values).tolist()  # None for NaN

    names, both = ("N", "EI", "yield_moment", "ultimate_moment", "moment"), curves.interaction
    return {
        "depth": curves.depth,
        **({"row": curves.row} if curves.row else {}),
        "curvature": listed(curves.curvature),
        "curves": [{name: listed(getattr(curves, name))[row] for name in names} for row in range(len(curves.N))],
        "interaction": both and {"N": listed(both[0]), "M": listed(both[1])},
    }
