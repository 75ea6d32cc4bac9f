"""The report's first page, below the verdict."""

from collections.abc import Iterator

from pilefe.formatting import percent
from pilefe.io.quantities import row_noun
from pilefe.io.reports.blocks import Block, Calculation, Table, Words
from pilefe.io.summaries.load_cases import comparison, larger_on_the_way
from pilefe.io.summaries.pile import figures
from pilefe.io.summaries.verdict import basis, governing, share, sizes, subject
from pilefe.results.extremes import overall
from pilefe.results.group_result import each_pile


def headlines(calculation: Calculation) -> Iterator[Block]:
    results, show, rows = calculation.results, calculation.show, []
    if any(each.status != "converged" for each in results.values()):
        rows += [("Governing case", calculation.worst)] if calculation.worst else []
    elif found := governing(results):
        name, check = found
        text = f"the {subject(check, show, row_noun(calculation.case))} uses {share(check.utilisation)}"
        rows.append(("Governing case", f"{name}: {text}") if name else ("Governing check", text))
    elif len(results) > 1:
        moved = {
            name: max(abs(overall(p.profile, "deflection")).max() for p in each_pile(each))
            for name, each in results.items()
        }
        furthest = max(moved, key=moved.__getitem__)
        text = f"{calculation.worst} for the moment, and {furthest} for the deflection, at their last steps"
        rows.append(("Governing case", text))
    if "" in results:
        rows += figures(results[""], show)[:-1]
    else:
        rows += larger_on_the_way(results, show)
    errors = [each.error_estimate for each in results.values() if each.error_estimate is not None]
    error = f"at most {percent(max(errors))}" if len(errors) == len(results) else "not known"
    rows.append(
        ("Accuracy", f"The mesh's estimated error is {error}. That says nothing of how well the curves fit the site.")
    )
    yield Words("", rows)


def load_cases(calculation: Calculation) -> Iterator[Block]:
    if "" in (results := calculation.results):
        return
    alerts = [
        n for n, each in enumerate(results.values(), 1) if each.status != "converged" or (each.utilisation or 0) > 1
    ]
    note = "Each row is a load case's last step. Its utilisation is that of its worst check, at any step."
    rows = comparison(results, calculation.show)
    if all(each.status == "converged" for each in results.values()):
        rows = [[name, *rest] for name, _, *rest in rows]
    yield Table("Load cases", rows, note if governing(results) else note.partition(" Its")[0], {0}, alerts)


def checks(calculation: Calculation) -> Iterator[Block]:
    show, rows, alerts = calculation.show, [["Load case", "Check", "Value", "Limit", "Basis", "Uses", ""]], []
    for name, result in calculation.results.items():
        for check in result.checks:
            what, over = subject(check, show, row_noun(result.case)).replace("a depth of ", ""), check.utilisation > 1
            rests_on = basis(check, result.case.resistance_factor)
            ending = [share(check.utilisation), "EXCEEDED" if over else "met"]
            rows.append([name, what[0].upper() + what[1:], *sizes(check, show), rests_on, *ending])
            if over:
                alerts.append(len(rows) - 1)
    if len(rows) > 1:
        skip = int("" in calculation.results)
        note = "The loads are used as given, with no load factors. Detailing and local buckling are not checked."
        if not any(check.quantity == "shear" for each in calculation.results.values() for check in each.checks):
            note = note.replace("Detailing", "Shear, detailing")
        text = {column - skip for column in (0, 1, 4, 6)}
        yield Table("Checks", [row[skip:] for row in rows], note, text, alerts)


def warnings(calculation: Calculation) -> Iterator[Block]:
    rows = [("Warning", calculation.show.text(text)) for text in calculation.warnings]
    yield Words("Warnings", rows or [("None", "The run gave no warning.")])
