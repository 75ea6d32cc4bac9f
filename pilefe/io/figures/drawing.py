"""What all figures share."""

import textwrap
import warnings
from pathlib import Path
from typing import IO, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pilefe.arrays import Array
from pilefe.errors import InputError

MAX_CHORD = 0.101  # of a path's extent in load and in movement: one longer in both may be far from the curve


def gaps(x: Array, y: Array, stage: Array) -> Array:
    """The steps of a path that are too far from the one before to be joined to it.

    A stage may be short beside the others in one direction and still bend, so it is measured by itself too.
    """
    points = np.round([x, y], 12)  # round-off is no movement
    steps = np.abs(np.diff(points))
    long = steps > MAX_CHORD * np.ptp(points, axis=1, keepdims=True)
    far = long.all(axis=0)
    for number in np.unique(stage[1:][long.any(axis=0)]):
        own = stage[1:] == number
        extent = np.ptp(points[:, np.r_[own, False] | np.r_[False, own]], axis=1, keepdims=True)
        far |= own & long.any(axis=0) & (steps > MAX_CHORD * extent).all(axis=0)
    return 1 + np.flatnonzero(far)


def draw_path(axes: Axes, x: Array, y: Array, stage: Array, label: str = "", skips: Array | None = None) -> Any:
    """A dot for each step, joined only to steps so near that the line can be read. Returns its colour.

    `skips` are the places before which steps were not kept.
    """
    dots = axes.plot(x, y, ".", ms=6 if len(x) < 200 else 1.5)[0]
    far = gaps(x, y, stage)
    breaks = far if skips is None else np.union1d(far, skips)
    axes.plot(*np.insert(np.array([x, y], float), breaks, np.nan, axis=1), color=dots.get_color(), label=label)
    if skips is not None and len(skips):
        axes.set_title("Not every step was kept. See analysis.keep.", fontsize=8, loc="right")
    elif len(far):
        axes.set_title("Steps far apart are not joined. Give the stage more `steps`.", fontsize=8, loc="right")
    return dots.get_color()


def checked_axes(axes: Any, count: int, what: str) -> list[Axes]:
    """The axes that a user gave, if there are as many as a plot draws on."""
    if np.shape(axes) != (count,):
        raise InputError(f"Give {count} axes: {what}.", "axes")
    return list(axes)


def expect(thing: object, kind: type, maker: str) -> None:
    if not isinstance(thing, kind):
        raise InputError(f"A {type(thing).__name__} cannot be drawn by this plot. Give what {maker} returns.")


def save(sheet: Figure, path: Path | IO[bytes]) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a title in a script that the font lacks
        sheet.set_dpi(120)
        if engine := sheet.get_layout_engine():  # left to savefig, the layout costs a whole drawing more
            engine.execute(sheet)
            sheet.set_layout_engine(None)
        sheet.savefig(path, dpi=120)


def literal(text: object) -> str:
    """Users' text is not mathematics."""
    return str(text).replace("$", r"\$")


def new_axes(width: float, height: float, count: int = 1, sharey: bool = True) -> Any:
    from matplotlib import pyplot  # so that notebooks and pyplot.show() find the figure

    return pyplot.subplots(1, count, sharey=sharey, figsize=(width, height), layout="constrained")[1]


def new_sheet(title: str, width: float, height: float, note: str = "") -> Figure:
    sheet = Figure(figsize=(width, height), layout="constrained")
    lines = [line for text in (title, note) for line in textwrap.wrap(text, int(11 * width))]
    sheet.suptitle("\n".join(lines), parse_math=False, fontsize=11)
    return sheet


def with_ending(sheet: Figure, status: str) -> Figure:
    """A plot of a run that did not converge says so in its title, if that does not yet."""
    if status != "converged" and f"{status.upper()}:" not in sheet.get_suptitle():
        sheet.suptitle(f"{sheet.get_suptitle()}\nNOT CONVERGED: {status}".strip(), parse_math=False, fontsize=11)
    return sheet


def name_axes(axes: Any, x: str, y: str = "") -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.grid(alpha=0.3)
