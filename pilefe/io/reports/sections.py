"""The report's chapter on the strength of yielding sections."""

from collections.abc import Iterator

from pilefe.formatting import significant
from pilefe.io.quantities import row_noun
from pilefe.io.reports.blocks import Block, Calculation, Picture, Table
from pilefe.io.summaries.verdict import share
from pilefe.results.strength.demands import Demand, worst_first

MOST = 4  # sections of one load case, since each takes a while
_BLOCK = (
    "The nominal capacity is that of a block of 0.85 f′c over β1 times the depth of the neutral axis, at a strain of "
    "0.003, and is the one that is checked. The ultimate capacity is the peak of the fibres' curve, with the full f′c."
)


def capacities(calculation: Calculation) -> Iterator[Block]:
    show, found = calculation.show, []
    for name, result in calculation.detailed.items():
        if result.status == "converged":
            found += [(name, each) for each in worst_first(result._demands)[:MOST]]
    if found:
        (length, per_length), (force, per_force), (moment, per_moment) = map(show.of, ("m", "kN", "kN m"))
        factored = any(each.case.resistance_factor for each in calculation.results.values())

        def cells(name: str, each: Demand) -> dict[str, str]:
            is_concrete, ultimate = each.method == "stress block", each.ultimate(each.N)
            return {
                "Load case": name,
                row_noun(calculation.case).title(): str(each.row or ""),
                f"Depth [{length}]": significant(per_length * each.depth, 3),
                f"N [{force}]": significant(per_force * each.N),
                f"M [{moment}]": significant(per_moment * each.moment),
                f"Ultimate, by fibres or table [{moment}]": ""
                if ultimate is None
                else significant(per_moment * ultimate),
                f"Nominal, by stress block [{moment}]": significant(per_moment * each.nominal(each.N))
                if is_concrete
                else "",
                "Factor": f"{each.factor:g}" if factored else "",
                f"Factored [{moment}]": significant(per_moment * each.resistance) if factored else "",
                "Uses": share(each.utilisation),
            }

        rows = [cells(*each) for each in found]
        kept = [heading for heading in rows[0] if any(row[heading] for row in rows)]
        notes = [
            "Each section is taken where and when it comes nearest to its capacity, under the axial force N there."
        ]
        notes += [_BLOCK] if any(each.method == "stress block" for _, each in found) else []
        if any(each.direction is not None for _, each in found):
            notes.append("M is the resultant of both moments, and the capacity is that in its direction.")
        if factored:
            notes.append("The factor scales the whole N-M diagram, in N and in M alike.")
        has_table = any(each.method == "table" for _, each in found)
        headings = [heading if has_table else heading.replace(" or table", "") for heading in kept]
        alerts = [n for n, (_, each) in enumerate(found, 1) if each.utilisation > 1]
        table = [headings, *([row[heading] for heading in kept] for row in rows)]
        yield Table("Moment capacity", table, " ".join(notes), {0} if kept[0] == "Load case" else (), alerts)
    if "moment-curvature" in calculation.pictures:
        caption = "Moment against curvature, and any N-M diagram, of the section with the highest utilisation."
        yield Picture(calculation.pictures["moment-curvature"], caption)
