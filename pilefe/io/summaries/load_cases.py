"""Load cases side by side, for the terminal and the report."""

from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.summaries.pile import loaded_part
from pilefe.results.extremes import largest_shear
from pilefe.study.load_cases import LoadCaseResults

_COLUMNS = {
    "H": "kN",
    "M": "kN m",
    "V": "kN",
    "Head deflection": "m",
    "Head rotation": "rad",
    "Largest moment": "kN m",
    "Largest shear": "kN",
}


def comparison(found: LoadCaseResults, show: Units) -> list[list[str]]:
    """Headings, and a row for each load case's last step. One that is not carried has no figures to show."""
    part = loaded_part(found.case).title()
    shown = {name.replace("Head", part): show.of(unit, name.split()[-1]) for name, unit in _COLUMNS.items()}
    rows = [["Load case", "Status", *(f"{name} [{unit}]" for name, (unit, _) in shown.items())]]
    for name, result in found.results.items():
        head, moment, shear = result.head, result.max_moment, largest_shear(result)
        values = head.H, head.M, head.V, head.deflection, head.rotation, moment.value, shear.value
        cells = [significant(factor * value) for value, (_, factor) in zip(values, shown.values(), strict=True)]
        carried = result.status == "converged"
        rows.append([name, result.status, *cells] if carried else [name, result.status.upper(), *"-" * len(cells)])
    return rows


def overall(found: LoadCaseResults, show: Units) -> list[tuple[str, str]]:
    """The worst status, what governs, and any moments that the last steps hide."""
    status = found.status if found.status == "converged" else found.status.upper()
    rows = [("All load cases", f"{status}. {show.text(found.message)}")]
    for name, result in found.results.items():
        if earlier := result.earlier_moment:
            text = f"{name!r} passes through a moment of {show.figure(earlier.value, 'kN m')} before its last step."
            rows.append(("Larger on the way", text))
    return rows
