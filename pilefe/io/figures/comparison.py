"""The figure of the cross-check."""

from typing import Any

from matplotlib.figure import Figure

from pilefe.crosscheck.comparison import NAMES, Comparison
from pilefe.io.display import Units
from pilefe.io.figures.drawing import name_axes, new_sheet
from pilefe.io.figures.sketch import draw_ground
from pilefe.results.records import PROFILE_UNITS


def comparison_figure(found: Comparison, units: str = "si") -> Figure:
    """The three over each other, and beside them the differences, which are otherwise too small to see."""
    sheet, show = new_sheet(found.fe.case.title, 13, 6.5, found.message), Units(units)
    down = show.of("m")[1]
    ground, *panels = sheet.subplots(1, 6, sharey=True)
    draw_ground(found.fe.case, ground, units)
    profiles: list[Any] = [found.fe.profile, found.fdm, found.state_space]
    styles: list[Any] = [{"color": "0.7", "linewidth": 4}, {"color": "C0"}, {"color": "C3", "linestyle": (0, (3, 3))}]
    for axes, name in zip(panels[:3], ("deflection", "moment", "shear"), strict=True):
        unit, factor = show.of(PROFILE_UNITS[name], name)
        for method, profile, style in zip(NAMES.values(), profiles, styles, strict=True):
            axes.plot(factor * getattr(profile, name), down * profile.depth, label=method, **style)
        name_axes(axes, f"{name.capitalize()} [{unit}]")
    for axes, name, scale in zip(panels[3:], ("deflection", "moment"), (0, 2), strict=True):
        for other, style in zip((found.fdm, found.state_space), styles[1:], strict=True):
            gap = getattr(other, name) - getattr(found.fe.profile_at(other.depth), name)
            axes.plot(100 * gap / other.scales[scale], down * other.depth, **style)
        name_axes(axes, f"{name.capitalize()} less the\nelements' [% of largest]")
    for axes in panels:
        axes.locator_params(axis="x", nbins=3)
    sheet.legend(handles=panels[0].lines, loc="outside lower center", ncols=3)
    return sheet
