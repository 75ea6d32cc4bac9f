"""The folder that `pilefe impedance` writes."""

from pathlib import Path

from pilefe.analysis.impedance import Impedance
from pilefe.io.display import Units
from pilefe.io.figures import vibration
from pilefe.io.figures.drawing import new_sheet, save
from pilefe.io.folder import writing_into
from pilefe.io.summaries.vibration import impedance_entries, state_in_words
from pilefe.io.tables import write_table


def write_impedance(found: Impedance, folder: Path, units: str) -> None:
    length, factor = Units(units, millimetres=False).of("m", "y")
    transfer = {"deflection": ("-", found.deflection), "rotation": (f"rad/{length}", found.rotation / factor)}
    note = f"State analysed: {state_in_words(found.result, Units(units))}"
    sheet = new_sheet(found.result.case.title, 10, 7.5, note)
    vibration.impedance(found, axes=sheet.subplots(2, 2), units=units)
    with writing_into(folder, "impedance") as draft:
        for file, entries in (("impedance", impedance_entries(found, units)), ("kinematic", transfer)):
            table = {"frequency [Hz]": found.frequency}
            for name, (unit, values) in entries.items():
                table |= {f"{name}, real [{unit}]": values.real, f"{name}, imaginary [{unit}]": values.imag}
            write_table(draft / f"{file}.csv", table)
        save(sheet, draft / "impedance.png")
