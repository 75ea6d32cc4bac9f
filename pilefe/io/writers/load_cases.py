"""The folder that is written for load cases: a folder for each, their envelope, and a page that compares them."""

import re
from pathlib import Path

from matplotlib.figure import Figure

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.figures.drawing import new_sheet, save
from pilefe.io.figures.studies import PANELS, load_cases
from pilefe.io.folder import write_json, writing_into
from pilefe.io.reports.page import render
from pilefe.io.summaries.load_cases import comparison, overall
from pilefe.io.tables import by_row, headed, write_table
from pilefe.io.writers.pile import write_pile
from pilefe.results.records import PROFILE_UNITS
from pilefe.study.load_cases import ENVELOPED, LoadCaseResults, ProfileEnvelope


def write_load_cases(found: LoadCaseResults, folder: Path, units: str) -> None:
    show, picture = Units(units), None
    folders = ["-".join([str(n), *re.findall(r"[^\W_]+", name[:40])]) for n, name in enumerate(found.results, 1)]
    with writing_into(folder, "results") as draft:
        write_json(draft / "summary.json", found.summary())
        for name, result in zip(folders, found.results.values(), strict=True):
            write_pile(result, draft / name, units)
        if envelope := next(iter(found.envelopes), None):
            stem = draft / ("incomplete-load-cases" if envelope.left_out else "load-cases")
            tables = [_table(each, Units(units, millimetres=False)) for each in found.envelopes]
            write_table(stem.with_suffix(".csv"), by_row(found.case, tables))
            save(_figure(found, envelope, units), stem.with_suffix(".png"))
            picture = stem.with_suffix(".png").read_bytes()
        page = render(
            "load_cases.html",
            found=found,
            units=units,
            summary=[*overall(found, show), *(("Warning", show.text(text)) for text in found.warnings)],
            table=comparison(found, show),
            folders=folders,
            picture=picture,
        )
        (draft / "report.html").write_text(page, encoding="utf-8")


def _table(envelope: ProfileEnvelope, show: Units) -> dict[str, Array]:
    columns = headed(envelope, {"depth": "m"}, show)
    for name in ENVELOPED:
        unit, factor = show.of(PROFILE_UNITS[name], name)
        columns |= {f"{end} {name} [{unit}]": factor * getattr(envelope, end)[name] for end in ("least", "greatest")}
    return columns


def _figure(found: LoadCaseResults, envelope: ProfileEnvelope, units: str) -> Figure:
    missing = ", ".join(map(repr, envelope.left_out))[:200]
    note = f"INCOMPLETE: it leaves out {missing}, not carried." if missing else found.message
    sheet = new_sheet(found.case.title, 10, 6.2, note)
    _, first, *_ = load_cases(found, axes=sheet.subplots(1, len(PANELS) + 1, sharey=True), units=units)
    first.legend().remove()  # it would cover the curves
    sheet.legend(*first.get_legend_handles_labels(), loc="outside lower center", ncols=4, fontsize=8)
    return sheet
