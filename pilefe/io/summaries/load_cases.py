"""Load cases side by side, for the terminal and the report."""

from collections.abc import Mapping

from pilefe.analysis.solve import AnyResult
from pilefe.case.space.scope import is_spatial
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.quantities import row_noun
from pilefe.io.summaries.pile import loaded_part
from pilefe.io.summaries.space import LOADS
from pilefe.io.summaries.verdict import governing, passes, share, subject
from pilefe.results.extremes import largest_shear
from pilefe.results.space.records import SpaceHeadState
from pilefe.study.load_cases import LoadCaseResults

_COLUMNS = {
    "H": "kN",
    "M": "kN m",
    "V": "kN",
    "Scour": "m",
    "Head deflection": "m",
    "Head rotation": "rad",
    "Largest moment": "kN m",
    "Largest shear": "kN",
}
_IN_SPACE = LOADS | {"Scour": "m", "Resultant deflection": "m", "Largest moment": "kN m", "Largest shear": "kN"}


def comparison(results: Mapping[str, AnyResult], show: Units) -> list[list[str]]:
    """Headings, and a row for each load case's last step. One that is not carried has no figures to show."""
    part = loaded_part(next(iter(results.values())).case).title()
    carried = {name: _values(result) for name, result in results.items() if result.status == "converged"}
    columns = [["Load case", *results], ["Status", *(_status(result.status) for result in results.values())]]
    for key, unit in (_IN_SPACE if is_spatial(next(iter(results.values())).case) else _COLUMNS).items():
        label, factor = show.of(unit, key.split()[-1])
        cells = [significant(factor * carried[name][key]) if name in carried else "-" for name in results]
        if key != "Scour" or any(values[key] for values in carried.values()):
            columns.append([f"{key.replace('Head', part)} [{label}]", *cells])
    if any(result.checks for result in results.values()):
        used = [result.utilisation for result in results.values()]
        columns.append(["Utilisation", *("-" if each is None else share(each) for each in used)])
    return [list(row) for row in zip(*columns, strict=True)]


def _values(result: AnyResult) -> dict[str, float]:
    head, moment, shear = result.head, result.max_moment, largest_shear(result)
    scour = result.case.ground._surface
    values = head.H, head.M, head.V, scour, head.deflection, head.rotation, moment.value, shear.value
    found = dict(zip(_COLUMNS, values, strict=True))
    if isinstance(head, SpaceHeadState):
        found |= {
            "Hy": head.Hy,
            "Mx": head.Mx,
            "T": head.T,
            "Resultant deflection": round(head.resultant_deflection, 12),
        }
    return found


def _status(status: str) -> str:
    return status if status == "converged" else status.upper()


def overall(found: LoadCaseResults, show: Units) -> list[tuple[str, str]]:
    """The worst status, what governs, and any moments that the last steps hide."""
    rows = [("All load cases", f"{_status(found.status)}. {show.text(found.message)}")]
    if found.status == "converged" and (worst := governing(found.results)):
        name, check = worst
        text = f"in {name!r}, the {subject(check, show, row_noun(found.case))} uses {share(check.utilisation)}"
        rows.append(("Checks", f"{'all met' if passes(found.results) else 'EXCEEDED'}: {text}"))
    return rows + larger_on_the_way(found.results, show)


def larger_on_the_way(results: Mapping[str, AnyResult], show: Units) -> list[tuple[str, str]]:
    rows = []
    for name, result in results.items():
        if earlier := result.earlier_moment:
            text = f"{name!r} passes through a moment of {show.figure(earlier.value, 'kN m')} before its last step."
            rows.append(("Larger earlier", text))
    return rows
