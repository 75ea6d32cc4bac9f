"""Plots against frequency and period: the impedance, the kinematic transfer function and response spectra."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pilefe.analysis.impedance import Impedance
from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, expect, name_axes, new_axes
from pilefe.io.summaries.vibration import impedance_entries


def impedance(found: Impedance, /, *, axes: Any = None, units: str = "si") -> list[Axes]:
    """Draw three entries of the impedance, and the kinematic transfer function, on four axes.

    For a cap, the three entries are the diagonal of its matrix.
    """
    expect(found, Impedance, "pf.impedance")
    axes = new_axes(14, 3.8, 4, sharey=False) if axes is None else np.ravel(axes)
    *panels, last = checked_axes(axes, 4, "three for the impedance, and one for the transfer function")
    names = ["H/deflection", "V/settlement" if found.matrix.shape[1] > 2 else "H/rotation", "M/rotation"]
    order, entries = found.frequency.argsort(), impedance_entries(found, units)
    frequency, marker = found.frequency[order], "." if len(order) < 60 else ""
    for panel, name in zip(panels, names, strict=True):
        unit, values = entries[name]
        panel.plot(frequency, values[order].real, marker=marker, label="real: stiffness")
        panel.plot(frequency, values[order].imag, "--", marker=marker, label="imaginary: ω × damping")
        panel.ticklabel_format(axis="y", scilimits=(-3, 4))
        name_axes(panel, "Frequency [Hz]", f"{name} [{unit}]")
    panels[0].legend(fontsize=8)
    width = found.result._run.model.piles[0].shaft.sections["width"].max()
    last.plot(frequency, np.abs(found.deflection[order]), marker=marker, color="C2", label="deflection")
    label = f"rotation × {Units(units).figure(width, 'm', 'width')}"
    last.plot(frequency, width * np.abs(found.rotation[order]), "--", marker=marker, color="C4", label=label)
    name_axes(last, "Frequency [Hz]", "|Kinematic transfer function|")
    last.set_ylim(bottom=0)
    last.legend(fontsize=8)
    return [*panels, last]
