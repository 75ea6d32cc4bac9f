"""The folder that is written for load cases: one report of them all, their envelope, and a folder of each's numbers."""

import re
import shutil
from pathlib import Path

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.folder import write_json, writing_into
from pilefe.io.tables import by_row, headed, write_table
from pilefe.io.writers.pile import write_numbers, write_report
from pilefe.results.records import PROFILE_UNITS
from pilefe.results.space import records as space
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


def _table(envelope: ProfileEnvelope, show: Units) -> dict[str, Array]:
    columns = headed(envelope, {"depth": "m"}, show)
    for name in envelope.least:
        unit, factor = show.of((PROFILE_UNITS | space.PROFILE_UNITS)[name], name)
        columns |= {f"{end} {name} [{unit}]": factor * getattr(envelope, end)[name] for end in ("least", "greatest")}
    return columns
