"""A result's main figures in words, for the terminal, the report and notebooks."""

from pilefe.analysis.capacity import Capacity
from pilefe.io.display import Units
from pilefe.io.summaries.rows import LAST, balance_row, earlier_rows, peak_rows, residual_rows, where
from pilefe.results.extremes import largest_shear
from pilefe.results.result import Result

_FIRST_LOOPS = 5  # are listed, with the last, so that a long cyclic run stays on one screen


def figures(result: Result, units: Units) -> list[tuple[str, str]]:
    head, moment, show = result.head, result.max_moment, units.figure
    rows = [("Loads on the head", f"H = {show(head.H, 'kN')}, M = {show(head.M, 'kN m')}, V = {show(head.V, 'kN')}")]
    points = {"Head": head, "Ground": result.ground} if result.case.pile.free_length > 0 else {"Head": head}
    for name, moved in points.items():
        rows.append((name, f"deflection {show(moved.deflection, 'm', 'y')}, rotation {show(moved.rotation, 'rad')}"))
    if head.settlement:
        tip = result.profile.settlement[-1]
        rows.append(("Settlement", f"head {show(head.settlement, 'm', 'y')}, tip {show(tip, 'm', 'y')}"))
    shear, stress = largest_shear(result), result.max_stress
    rows.append(("Largest moment", f"{show(moment.value, 'kN m')} {where(moment.depth, units)}, {LAST}"))
    rows += earlier_rows(result.earlier_moment, result.path, units)
    rows.append(("Largest shear", f"{show(shear.value, 'kN')} {where(shear.depth, units)}, {LAST}"))
    if stress:
        value = show(stress.value, "kPa", "bending_stress")
        rows.append(("Bending stress", f"{value} {where(stress.depth, units)}, {LAST}"))
    for name, event in [("First yield", result.first_yield), *(("Hinge", hinge) for hinge in result.hinges)]:
        if event:
            when = f"H = {show(event.H, 'kN')} and a deflection of {show(event.deflection, 'm', 'y')}"
            rows.append((name, f"{show(event.moment, 'kN m')} {where(event.depth, units)}, at {when}"))
    rows += peak_rows(result, units)
    rows += residual_rows(result, units)
    for number, loop in enumerate(result.loops, 1):
        if number <= _FIRST_LOOPS or number == len(result.loops):
            rows.append((f"Loop {number}", f"energy {show(loop.energy, 'kN m')}, damping {100 * loop.damping:.1f} %"))
    return [*rows, balance_row(result)]


def criterion(capacity: Capacity) -> str:
    """What governs a capacity, and where that is measured."""
    return "the peak" if capacity.governed_by == "peak" else f"the {capacity.governed_by} at the {capacity.at}"
