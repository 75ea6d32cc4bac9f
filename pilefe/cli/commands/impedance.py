"""pilefe impedance"""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

import pilefe as pf
from pilefe.cli.common import Outcome, attempt, writer
from pilefe.cli.options import AfterStage, CaseFile, InUnits, Json, LoadCase, Out, System, refuse_bare

if TYPE_CHECKING:
    from pilefe.analysis.impedance import Impedance

_LISTED = 11  # frequencies; the rest are in the tables
_FREQUENCIES = 'The frequencies in Hz, as in "1,2,5" or "linspace(0,10,101)".  [default: 0 to 20]'
_VELOCITY = (
    "The soil's shear-wave velocity, in m/s or with a unit: "
    "one value, or one for each layer.  [default: the ground moves as a rigid body]"
)


def impedance(
    case: CaseFile,
    frequencies: Annotated[str | None, typer.Option(metavar="VALUES", help=_FREQUENCIES)] = None,
    shear_wave_velocity: Annotated[str | None, typer.Option(metavar="VALUES", help=_VELOCITY)] = None,
    soil_damping: Annotated[float, typer.Option(help="The soil's damping ratio for the shear wave.")] = 0.0,
    stage: AfterStage = None,
    load_case: LoadCase = None,
    as_json: Json = False,
    out: Out = None,
    units: InUnits = System.si,
) -> None:
    """Find the head's impedance and its kinematic transfer function against frequency."""

    def job(case: "pf.Case | pf.Group") -> Outcome:
        from pilefe.cli import text
        from pilefe.cli.values import listed
        from pilefe.io.display import Units
        from pilefe.io.summaries.vibration import state_in_words

        velocities = None if shear_wave_velocity is None else shear_wave_velocity.split(",")
        refuse_bare(units, "--shear-wave-velocity", "m/s", *velocities or ())
        asked = None if frequencies is None else listed(frequencies, "Hz", "--frequencies")
        found = pf.impedance(
            case, frequencies=asked, stage=stage, shear_wave_velocity=velocities, soil_damping=soil_damping
        )
        data: dict[str, Any] = {"frequency": found.frequency.tolist()}
        for name in ("matrix", "deflection", "rotation"):
            data[name] = {"real": getattr(found, name).real.tolist(), "imaginary": getattr(found, name).imag.tolist()}
        field = "a vertical shear wave" if velocities else "the ground moves as one"
        rows = [("State analysed", state_in_words(found.result, Units(units))), ("Free field", field)]
        rows += [("Warning", each) for each in found.warnings if each not in found.result.warnings]
        data = {"warnings": found.warnings, "impedance": data}
        outcome = text.outcome_about(found.result, data, rows, units, writer(found, units.value))
        return replace(outcome, text=lambda: "\n".join([outcome.text(), *text.columns(_table(found, units))]))

    raise typer.Exit(attempt(case, job, as_json, out, units.value, load_case))


def _table(found: "Impedance", units: str) -> list[list[str]]:
    from pilefe.io.summaries.vibration import impedance_entries

    entries = impedance_entries(found, units)
    shown = [entries[name] for name in ("H/deflection", "M/rotation")]
    table = [["frequency [Hz]", f"H/deflection [{shown[0][0]}]", f"M/rotation [{shown[1][0]}]", "|kinematic| [-]"]]
    for at in range(0, len(found.frequency), -(-len(found.frequency) // _LISTED)):
        figures = [f"{values[at].real:.5g} {values[at].imag + 0:+.5g}i" for _, values in shown]
        table.append([f"{found.frequency[at]:.4g}", *figures, f"{abs(found.deflection[at]):.4f}"])
    return table
