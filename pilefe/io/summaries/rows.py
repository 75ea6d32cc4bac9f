"""The rows that the summaries of a pile and of a group share."""

from typing import TYPE_CHECKING

from pilefe.formatting import percent
from pilefe.io.display import Units
from pilefe.results.records import EarlierMoment, LoadPath
from pilefe.results.result import Result

if TYPE_CHECKING:
    from pilefe.results.group_result import GroupResult

LAST = "at the last step"


def earlier_rows(earlier: EarlierMoment | None, path: LoadPath, units: Units) -> list[tuple[str, str]]:
    if not earlier:
        return []
    show, step = units.figure, earlier.step
    when = f"H = {show(path.H[step], 'kN')} and a deflection of {show(path.deflection[step], 'm', 'y')}"
    text = f"{show(earlier.value, 'kN m')} {where(earlier.depth, units)}, at step {step}, with {when}"
    return [("Larger on the way", text)]


def where(depth: float, units: Units) -> str:
    return f"at a depth of {units.figure(depth, 'm', digits=3)}"


def with_trust(
    result: "Result | GroupResult", rows: list[tuple[str, str]], units: Units, status: bool = True
) -> list[tuple[str, str]]:
    """The rows, between the status and what says how far they can be trusted."""
    error = "not known" if result.error_estimate is None else percent(result.error_estimate)
    ending = result.status if result.status == "converged" else f"{result.status.upper()}. {units.text(result.message)}"
    rows = [*rows, ("Mesh", f"{result.elements:,} elements, estimated error {error}")]
    rows += [("Warning", units.text(text)) for text in result.warnings]
    return [("Status", ending), *rows] if status else rows


def peak_rows(result: "Result | GroupResult", units: Units) -> list[tuple[str, str]]:
    peak, show = result.peak, units.figure
    text = f"H = {show(peak.H, 'kN')} at a deflection of {show(peak.deflection, 'm', 'y')}"
    return [("Peak", text)] if abs(peak.H - result.head.H) > 1e-6 * abs(peak.H) else []


def residual_rows(result: "Result | GroupResult", units: Units) -> list[tuple[str, str]]:
    left = result.residual_deflection
    return [] if left is None else [("Residual", f"deflection {units.figure(left, 'm', 'y')}")]


def balance_row(result: "Result | GroupResult") -> tuple[str, str]:
    return "Left unbalanced", f"{result.balance.force:.0e} of the forces, {result.balance.moment:.0e} of the moments"
