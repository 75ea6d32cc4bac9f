"""Small vibrations in words."""

from typing import TYPE_CHECKING

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.summaries.pile import loads_at
from pilefe.io.summaries.studies import stiffness_units

if TYPE_CHECKING:
    from pilefe.analysis.impedance import Impedance


def state_in_words(result: AnyResult, show: Units) -> str:
    """Which state a vibration is about. Soil that has been pushed is softer, so that matters."""
    if not (stage := int(result.path.stage[-1])):
        return "before any stage"
    loads = ", ".join(line for _, line in loads_at(result, -1, "", show))
    return f"after stage {stage}, under {loads}, with the tangent stiffness there"


def impedance_entries(found: "Impedance", units: str) -> dict[str, tuple[str, Array]]:
    """Each entry of the matrix by a name such as H/deflection, with its unit and its values in that."""
    by_load = stiffness_units(units, found.matrix.shape[1])
    return {
        f"{load}/{name}": (unit, factor * found.matrix[:, row, column])
        for row, (load, entries) in enumerate(by_load.items())
        for column, (name, (unit, factor)) in enumerate(entries.items())
    }
