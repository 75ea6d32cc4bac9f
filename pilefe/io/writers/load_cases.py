"""The folder that is written for load cases: one report of them all, their envelope, and a folder of each's numbers."""

import re
import shutil
from pathlib import Path

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.folder import write_json, writing_into
from pilefe.io.quantities import UNITS
from pilefe.io.tables import by_row, forces_rows, headed, write_rows, write_table
from pilefe.io.writers.pile import write_numbers, write_report
from pilefe.results.space.result import SpaceGroupResult
from pilefe.study.load_cases import LoadCaseResults, ProfileEnvelope


def write_load_cases(found: LoadCaseResults, folder: Path, units: str) -> None:
    with writing_into(folder, "results") as draft:
        write_json(draft / "summary.json", found.summary())
        write_report(found, draft, units)
        shared = [*draft.glob("*.html"), *draft.glob("*.png")]
        for number, (name, result) in enumerate(found.results.items(), 1):
            own = draft / "-".join([str(number), *re.findall(r"[^\W_]+", name[:40])])
            write_numbers(result, own, units)
            for file in shared:  # programs look for them there, and drawing each one's own takes seconds
                shutil.copy(file, own)
        if envelope := next(iter(found.envelopes), None):
            stem = draft / ("incomplete-load-cases" if envelope.left_out else "load-cases")
            tables = [_table(each, Units(units, millimetres=False)) for each in found.envelopes]
            write_table(stem.with_suffix(".csv"), by_row(found.case, tables))
            (draft / "profiles.png").rename(stem.with_suffix(".png"))
            carried = [each for each in found.results.values() if each.status == "converged"]
            if groups := [each for each in carried if isinstance(each, SpaceGroupResult)]:
                headings, *rows = forces_rows(groups, Units(units))
                write_rows(stem.with_name(f"{stem.name}-forces.csv"), headings, rows)


def _table(envelope: ProfileEnvelope, show: Units) -> dict[str, Array]:
    columns = headed(envelope, {"depth": "m"}, show)
    for name in envelope.least:
        unit, factor = show.of(UNITS[name], name)
        columns |= {f"{end} {name} [{unit}]": factor * getattr(envelope, end)[name] for end in ("least", "greatest")}
    return columns
