"""One self-contained page for all of a file's load cases, which an engineer can print and sign.

To add to it, write a function from a `Calculation` to blocks, and name it in `CHAPTERS`. An empty chapter is left out.
"""

from collections.abc import Callable, Iterable

from pilefe.case.design import TitleBlock
from pilefe.case.group import Group
from pilefe.io.reports import findings, in_time, inputs, method, results, sections, space
from pilefe.io.reports.blocks import Block, Calculation
from pilefe.io.reports.page import render
from pilefe.io.summaries.verdict import passes, verdict

Part = Callable[[Calculation], Iterable[Block]]

CHAPTERS: dict[str, list[Part]] = {
    "Summary": [findings.headlines, findings.load_cases, findings.checks, findings.warnings],
    "Inputs": [inputs.foundation, inputs.soil, inputs.loading],
    "Response in time": [in_time.stages, in_time.pictures],
    "Results": [
        space.plan,
        space.piles,
        space.movements,
        space.stiffness,
        results.profiles,
        results.main_figures,
        results.on_each_pile,
        results.other_pictures,
    ],
    "Strength of the section": [sections.capacities],
    "Tables": [results.profile_tables, results.path_table],
    "Method and sources": [method.method, method.sources],
}


def report_html(calculation: Calculation) -> str:
    case, given = calculation.case, calculation.case.report or TitleBlock()
    chapters = [(title, [block for part in parts for block in part(calculation)]) for title, parts in CHAPTERS.items()]
    title = case.title or ("Pile group" if isinstance(case, Group) else "Pile analysis")
    subject = "Piles on soil springs under a rigid cap" if isinstance(case, Group) else "A pile on soil springs"
    return render(
        "report.html",
        title=title,
        subject="One pile of a group or a structure" if calculation.held else subject,
        given=given,
        footer=" · ".join(
            filter(None, [given.project[:40], title[:70], given.revision and f"Rev. {given.revision[:10]}"])
        ),
        units=calculation.units,
        verdict=verdict(calculation.results, calculation.show),
        passes=passes(calculation.results),
        chapters=[(title, blocks) for title, blocks in chapters if blocks],
    )
