"""The plot of a fit."""

from typing import Any

from matplotlib.axes import Axes

from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, draw_path, expect, literal, name_axes, new_axes
from pilefe.io.stepping import in_steps
from pilefe.io.summaries.pile import loaded_part
from pilefe.results.group_result import worst_pile
from pilefe.study.fit.fit import Fit, parameter_lines
from pilefe.study.fit.measurements import noise_scale
from pilefe.study.load_cases import ending


def fit(found: Fit, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """The readings with the fitted curve, and the misfit, on two axes."""
    expect(found, Fit, "pf.fit")
    axes = new_axes(9, 5, 2) if axes is None else axes
    main, side = checked_axes(axes, 2, "one for the readings, and one for the misfit")
    show, data, label = Units(units), found.measured, "fitted" if found.status == "converged" else "NOT CONVERGED"
    if data.against == "H":
        names = f"{loaded_part(found.case).title() if data.quantity == 'deflection' else 'Ground'} deflection", "H"
        (unit, factor), (up, scale) = show.of("m", "y"), show.of("kN")
        path = ending(in_steps(found.result.case)).path  # the fit itself stops only at the readings
        draw_path(main, factor * getattr(path, data.quantity), scale * path.H, path.stage, label)
    else:
        (unit, factor), (up, scale), names = show.of("kN m"), show.of("m"), ("Moment", "Depth")
        profile = worst_pile(found.result).profile
        main.plot(factor * profile.moment, scale * profile.depth, label=label)
    main.plot(factor * data.values, scale * data.at, "o", color="black", mfc="white", label="readings")
    name_axes(main, f"{names[0]} [{unit}]", f"{names[1]} [{up}]")
    misfit = data.values - found.predicted
    if data.noise == "relative":
        misfit, unit, factor = misfit / noise_scale(data, found.predicted), "%", 100
    side.axvspan(-factor * found.scatter, factor * found.scatter, alpha=0.15)
    side.set_title("Shaded: ± one standard deviation", fontsize=8)
    side.axvline(0)
    side.plot(factor * misfit, scale * data.at, "o", color="black", mfc="white")
    name_axes(side, f"Reading less fit [{unit}]")
    for each in (main, side):
        each.yaxis.set_inverted(data.against == "depth")
    main.legend(fontsize=8)
    main.set_title(literal("\n".join(parameter_lines(found, show.of))), fontsize=8, loc="left")
    return [main, side]
