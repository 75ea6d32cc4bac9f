"""A group's main figures in words, for the terminal and the report."""

from pilefe.formatting import percent, significant
from pilefe.io.display import Units
from pilefe.io.summaries.rows import LAST, balance_row, earlier_rows, peak_rows, residual_rows, where
from pilefe.results.group_result import GroupResult
from pilefe.results.messages import yielded_rows

LISTED = 10  # rows in the summary


def figures(result: GroupResult, units: Units) -> list[tuple[str, str]]:
    cap, moment, show = result.head, result.max_moment, units.figure
    moved = f"deflection {show(cap.deflection, 'm', 'y')}, settlement {show(cap.settlement, 'm', 'y')}"
    rows = [
        ("Loads on the cap", f"H = {show(cap.H, 'kN')}, M = {show(cap.M, 'kN m')}, V = {show(cap.V, 'kN')}"),
        ("Cap", f"{moved}, rotation {show(cap.rotation, 'rad')}"),
        ("Largest moment", f"{show(moment.value, 'kN m')} in row {moment.row}, {where(moment.depth, units)}, {LAST}"),
        *earlier_rows(result.earlier_moment, result.path, units),
    ]
    rows += peak_rows(result, units)
    shares = result.shares()
    if worst := max(share.yielded or 0 for share in shares):
        which = yielded_rows([share.yielded for share in shares]) or "No row has yielded."
        rows.append(("Yielding", f"{which} The worst strain is {significant(worst, 3)} times that of first yield."))
    rows += residual_rows(result, units)
    for loop in result.loops[-1:]:
        rows.append(("Last loop", f"energy {show(loop.energy, 'kN m')}, damping {percent(loop.damping, 3)}"))
    for number, share in enumerate(shares if len(shares) <= LISTED else (), 1):
        forces = f"axial {show(share.axial_force, 'kN')}, shear {show(share.shear, 'kN')}, {show(share.M, 'kN m')}"
        rows.append((f"Each pile, row {number}", f"{forces}; p-multiplier {share.p_multiplier:.3g}"))
    if len(shares) > LISTED:
        axial = [share.axial_force for share in shares]
        rows.append(("Axial, at a head", f"from {show(min(axial), 'kN')} to {show(max(axial), 'kN')}"))
    return [*rows, balance_row(result)]
