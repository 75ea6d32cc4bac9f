"""A section's curves in words, and as JSON."""

from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.results.strength.moment_curvature import SectionCurves

_NEGLIGIBLE = 1e-4  # of the ultimate moment: a smaller yield moment is zero, but for the error of its search


def figures(curves: SectionCurves, units: str) -> list[tuple[str, str]]:
    show = Units(units).figure
    rows = [("Depth", show(curves.depth, "m") + (f", in row {curves.row}" if curves.row else ""))]
    for at, (N, first, most) in enumerate(zip(curves.N, curves.yield_moment, curves.ultimate_moment, strict=True)):
        elastic = f"first yield {show(first, 'kN m')}, at a secant EI of {show(curves.EI[at], 'kN m^2')}"
        text = elastic if first > _NEGLIGIBLE * most else "the section yields under N alone"
        by = "" if curves.nominal_moment is None else " by fibres"
        rows.append((f"N = {show(N, 'kN')}", f"ultimate moment {show(most, 'kN m')}{by}; {text}"))
        if curves.nominal_moment is not None:
            rows.append(("", f"nominal moment {show(curves.nominal_moment[at], 'kN m')} by the stress block"))
    if curves.interaction is None:
        return [*rows, ("Axial strength", "not known: a table is the same under any N")]
    for name, diagram in (("Axial strength", curves.interaction), ("Nominal axial", curves.nominal_interaction)):
        if diagram:
            least, most = diagram[0][[0, -1]]
            rows.append((name, f"{show(most, 'kN')} in compression, {show(-least, 'kN')} in tension"))
    return rows


def plain(curves: SectionCurves) -> dict[str, Any]:
    def listed(values: Array) -> Any:
        return np.ma.masked_invalid(values).tolist()  # None for NaN

    both, block = curves.interaction, curves.nominal_interaction
    names = ["N", "EI", "yield_moment", "ultimate_moment", *(["nominal_moment"] if block else []), "moment"]
    return {
        "depth": curves.depth,
        **({"row": curves.row} if curves.row else {}),
        "curvature": listed(curves.curvature),
        "curves": [{name: listed(getattr(curves, name))[row] for name in names} for row in range(len(curves.N))],
        "interaction": both and {"N": listed(both[0]), "M": listed(both[1])},
        **({"nominal_interaction": {"N": listed(block[0]), "M": listed(block[1])}} if block else {}),
    }
