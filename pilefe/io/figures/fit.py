"""The plot of a fit."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, draw_path, expect, literal, name_axes
from pilefe.io.stepping import in_steps
from pilefe.results.group_result import GroupResult
from pilefe.study.fit.fit import Fit, FittedSeries, parameter_lines
from pilefe.study.fit.measurements import UNITS, noise_scale
from pilefe.study.load_cases import ending


def fit(found: Fit, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """Draw the readings with the fitted curve, and the misfit. Each series takes two axes, and all are in one list."""
    expect(found, Fit, "pf.fit")
    if axes is None:
        from matplotlib import pyplot  # so that notebooks and pyplot.show() find the figure

        axes = axes_for(found, pyplot.figure(figsize=(9, height_for(found)), layout="constrained"))
    axes = checked_axes(axes, 2 * len(found.series), "for each series, one for the readings and one for the misfit")
    show = Units(units)
    for series, main, side in zip(found.series, axes[::2], axes[1::2], strict=True):
        _draw_series(found, series, main, side, show)
    axes[0].set_title(literal("\n".join(parameter_lines(found, show.of))), fontsize=8, loc="left")
    return list(axes)


def height_for(found: Fit) -> float:
    return 2 + 3 * len(found.series)


def axes_for(found: Fit, sheet: Figure) -> list[Axes]:
    return list(np.ravel(sheet.subplots(len(found.series), 2, sharey="row", width_ratios=[2, 1])))


def _draw_series(found: Fit, series: FittedSeries, main: Axes, side: Axes, show: Units) -> None:
    data, label = series.measured, "fitted" if found.status == "converged" else "NOT CONVERGED"
    (unit, factor), (up, scale) = (show.of(UNITS[name], name) for name in (data.quantity, data.against))
    if data.against == "depth":
        result = found.result.pile(data.row or 1) if isinstance(found.result, GroupResult) else found.result
        for stage in np.unique(series.stage):
            profile = result.profile_at(step=int(np.flatnonzero(result.path.stage == stage)[-1]))
            main.plot(factor * getattr(profile, data.quantity), scale * profile.depth, "C0", label=label)
            label = ""
    elif data.depth is None and data.row is None:
        path = ending(in_steps(found.result.case)).path  # the fit itself stops only at the readings
        draw_path(main, factor * getattr(path, data.quantity), scale * path.H, path.stage, label)
    else:
        main.plot(factor * series.predicted, scale * data.at, ".-", label=label)
        main.update_datalim([(0, 0)])
    main.plot(factor * data.values, scale * data.at, "o", color="black", mfc="white", label="readings")
    name = data.name.replace("_", " ")
    if data.depth is None and not name.startswith("ground"):
        name = f"{'cap' if isinstance(found.result, GroupResult) and not data.row else 'head'} {name}"
    name_axes(main, f"{name.capitalize()} [{unit}]", f"{data.against.capitalize()} [{up}]")
    misfit = data.values - series.predicted
    if data.noise == "relative":
        misfit, unit, factor = misfit / noise_scale(data, series.predicted), "%", 100
    side.axvspan(-factor * series.scatter, factor * series.scatter, alpha=0.15)
    side.set_title("Shaded: ± one standard deviation", fontsize=8)
    side.axvline(0)
    side.plot(factor * misfit, scale * data.at, "o", color="black", mfc="white")
    name_axes(side, f"Reading minus fit [{unit}]")
    for each in (main, side):
        each.yaxis.set_inverted(data.against == "depth")
        each.locator_params(axis="x", nbins=5)
    main.legend(fontsize=8)
