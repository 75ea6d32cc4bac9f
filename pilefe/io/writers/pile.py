"""The folders that are written for a pile or a group: its result, curves, section, modes and H-M envelope."""

from pathlib import Path

import numpy as np

from pilefe.analysis.capacity import Envelope, PlanEnvelope
from pilefe.analysis.modes import Modes, SpaceModes
from pilefe.analysis.solve import AnyResult, Solvable
from pilefe.io.display import Units
from pilefe.io.figures import sheets
from pilefe.io.figures.drawing import save, with_ending
from pilefe.io.folder import write_json, writing_into
from pilefe.io.reports.blocks import Calculation
from pilefe.io.reports.report import report_html
from pilefe.io.springs import Springs
from pilefe.io.tables import by_row, headed, springs_table, write_table, write_tables
from pilefe.io.vtk.paraview import write_series
from pilefe.results.group_result import GroupResult
from pilefe.results.strength.moment_curvature import SectionCurves
from pilefe.study.load_cases import LoadCaseResults


def write_pile(result: AnyResult, folder: Path, units: str) -> None:
    """The report, workbook, tables, plots and ParaView series."""
    with writing_into(folder, "results") as draft:
        write_numbers(result, draft, units)
        write_report(result, draft, units)


def write_numbers(result: AnyResult, draft: Path, units: str) -> None:
    from pilefe.io.reports.workbook import write_workbook

    plain = Units(units, millimetres=False)
    draft.mkdir(exist_ok=True)
    write_json(draft / "summary.json", result.summary())
    write_tables(result, draft, plain)
    write_workbook(result, draft / "results.xlsx", plain)
    write_series(result, draft, "group" if isinstance(result, GroupResult) else "pile")
    if result._row is None:  # one pile of something larger has no case of its own to save
        result.save(draft / "result.pilefe")


def write_report(source: AnyResult | LoadCaseResults, draft: Path, units: str) -> None:
    """With each of its plots as a file."""
    results = source.results if isinstance(source, LoadCaseResults) else {"": source}
    calculation = Calculation(source.case, results, source.warnings, units)
    for name, sheet in sheets.result_figures(source, calculation.worst, units):
        is_envelope = (
            name in ("sketch", "plan", "profiles", "buried")
            and isinstance(source, LoadCaseResults)
            and source.envelopes
        )
        save(sheet if is_envelope else with_ending(sheet, source.status), draft / f"{name}.png")
        calculation.pictures[name] = (draft / f"{name}.png").read_bytes()
    (draft / "report.html").write_text(report_html(calculation), encoding="utf-8")


def write_curves(source: Solvable, springs: Springs, folder: Path, units: str) -> None:
    with writing_into(folder, "curves") as draft:
        write_table(draft / "curves.csv", springs_table(springs, Units(units, millimetres=False)))
        sheet = sheets.curves_figure(source, units, row=springs.row, depths=springs.depth, up_to=springs.y[-1])
        save(sheet, draft / "curves.png")


def write_section(curves: SectionCurves, title: str, folder: Path, units: str) -> None:
    show = Units(units, millimetres=False)
    (bend, per_bend), (moment, per_moment), (force, per_force) = map(show.of, ("1/m", "kN m", "kN"))
    table = {f"curvature [{bend}]": per_bend * curves.curvature}
    for N, M in zip(curves.N, curves.moment, strict=True):
        table[f"moment at N = {per_force * N:.6g} {force} [{moment}]"] = per_moment * M
    with writing_into(folder, "section") as draft:
        write_table(draft / "moment-curvature.csv", table)
        for name, kind, diagram in (
            ("interaction", "ultimate", curves.interaction),
            ("nominal-interaction", "nominal", curves.nominal_interaction),
        ):
            if diagram:
                N, M = per_force * diagram[0], per_moment * diagram[1]
                write_table(draft / f"{name}.csv", {f"N [{force}]": N, f"{kind} moment [{moment}]": M})
        save(sheets.section_figure(curves, units, title), draft / "moment-curvature.png")


def write_modes(modes: Modes, name: str, folder: Path, units: str) -> None:
    show = Units(units)
    unit, factor = show.of(modes.unit)
    with writing_into(folder, name) as draft:
        headings = [f"mode {n} at {factor * value:.6g} {unit} [-]" for n, value in enumerate(modes.values, 1)]
        shapes = modes.shapes
        if isinstance(modes, SpaceModes):
            headings = [each.replace(" [", f", {part} [") for each in headings for part in ("x", "y", "twist")]
            shapes = np.stack([shapes, modes.shapes_y, modes.twists], axis=1)
        rows = shapes.reshape(len(headings), -1, len(modes.depth)).swapaxes(0, 1)
        tables = [headed(modes, {"depth": "m"}, show) | dict(zip(headings, each, strict=True)) for each in rows]
        write_table(draft / f"{name}.csv", by_row(modes.result.case, tables))
        save(sheets.modes_figure(modes, units), draft / f"{name}.png")
        write_series(modes, draft, name)


def write_envelope(envelope: Envelope, folder: Path, units: str) -> None:
    other = {"Hy": "kN"} if isinstance(envelope, PlanEnvelope) else {"M": "kN m"}
    table = headed(envelope, {"H": "kN"} | other | {"V": "kN"}, Units(units))
    with writing_into(folder, "envelope") as draft:
        write_table(
            draft / "envelope.csv", {name: np.broadcast_to(values, envelope.H.shape) for name, values in table.items()}
        )
        save(sheets.envelope_figure(envelope, units), draft / "envelope.png")
