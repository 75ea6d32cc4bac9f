"""The report's plots, and its tables of what the piles do."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby, islice

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.space.scope import is_spatial
from pilefe.io import tables
from pilefe.io.display import Units
from pilefe.io.figures.sketch import scoured_to
from pilefe.io.figures.studies import panel_names
from pilefe.io.quantities import UNITS, row_noun
from pilefe.io.reports import in_time
from pilefe.io.reports.blocks import Beside, Block, Calculation, Picture, Table, Words
from pilefe.io.reports.page import written
from pilefe.io.summaries.pile import figures
from pilefe.io.summaries.studies import stiffness_units
from pilefe.results.extremes import overall
from pilefe.results.group_result import GroupResult, worst_pile
from pilefe.results.result import Result
from pilefe.results.space import records as space

ABOVE, BURIED, STEPS = 4, 20, 12  # the most even rows: above the ground, below it, and along a path
FADED = 0.01  # of the largest deflection and moment in the ground: below where both are less, only the tip is listed
BOUNDARIES = 8  # with more layers or sections than this, their boundaries are not listed
ACROSS = 3  # load cases side by side
CAPTIONS = {
    "profiles": "Profiles at the last step.",
    "buried": "The buried part, at a larger scale.",
    "x-z": "Profiles in each pile's own x-z plane, at the last step.",
    "y-z": "Profiles in each pile's own y-z plane, at the last step.",
    "axial": "Settlement and axial force at the last step.",
    "secant-EI": "The pile's secant bending stiffness at the last step.",
    "fields": "The output of soil laws and attached elements at the last step.",
    "path": "The load path. Each dot is a step.",
    "curves": "p-y curves. A dot is the pile at the last step.",
    "p-y-history": "p against y through the whole loading. A ringed dot is the last step.",
}
_PROFILES = "profiles", "buried", "x-z", "y-z"
_PLACED = ("sketch", "plan", *_PROFILES, "path", "curves", "moment-curvature")  # any other follows the results
# In space there are too many columns for one table. Each title is for the headings that start in these ways.
_PROFILE_KINDS = {
    ": resultants and axial": "resultant|mobilised|axial_force|settlement",
    ": in the x-z plane": "(deflection|rotation|moment|shear|soil_reaction|shaft_moment|soil_movement) ",
    ": in the y-z plane, and in torsion": r"\w+_[xy] |twist|torque",
}
_PATH_KINDS = {": loads": "stage|H|V|M|T", ": movements": "(?!ground)", ": movements at the ground": "ground"}
_IN_THE_SUMMARY = ("Loads on the head", "Loads on the cap", "Out of balance")


def profiles(calculation: Calculation) -> Iterator[Block]:
    yield from (_picture(calculation, name) for name in _PROFILES if name in calculation.pictures)


def main_figures(calculation: Calculation) -> Iterator[Block]:
    """Of each load case. Those of a case with none are on the first page."""
    for name, result in calculation.detailed.items():
        if name:
            rows = figures(result, calculation.show)
            if result.status == "converged" and rows[0][0] in _IN_THE_SUMMARY:
                rows = list(dropwhile(lambda row: not row[0], rows[1:]))  # in space the loads have a second line
            rows = [row for row in rows if result.status != "converged" or row[0] not in _IN_THE_SUMMARY]
            rows = [
                (label, text.removesuffix(", at the last step")) for label, text in rows if "Each pile" not in label
            ]
            yield Words(calculation.named(name) + ", at the last step", rows)


def on_each_pile(calculation: Calculation) -> Iterator[Block]:
    if is_spatial(calculation.case):
        return
    note = "H and V are horizontal and downward. The axial force and the shear are the same force in the pile's axes."
    groups = {name: each for name, each in calculation.detailed.items() if isinstance(each, GroupResult)}
    for count, (name, result) in enumerate(groups.items(), 1):
        for rows in written(tables.shares_table(result, calculation.show)):
            yield Table(f"On each pile{calculation.of(name)}", rows, note if count == len(groups) else "")
    if (worst := groups.get(calculation.worst)) and (matrix := worst.summary()["stiffness"]):
        table = [["", "per deflection", "per settlement", "per rotation"]]
        for (load, entries), row in zip(stiffness_units(calculation.units, 3).items(), matrix, strict=False):
            table.append(
                [load, *(f"{k * v:z,.0f} {unit}" for (unit, k), v in zip(entries.values(), row, strict=False))]
            )
        yield Table(f"The cap's tangent stiffness at the last step{calculation.of(calculation.worst)}", table)


def other_pictures(calculation: Calculation) -> Iterator[Block]:
    pictures = dict(calculation.pictures)
    if not _softens(calculation.results[calculation.worst]):
        pictures.pop("secant-EI", None)
    pair = [_picture(calculation, name) for name in ("path", "curves") if name in pictures]
    is_narrow = len(pair) == 2 and _width(pictures["path"]) <= _width(pictures["curves"])
    yield from [Beside(pair[0], pair[1])] if is_narrow else pair
    yield from (_picture(calculation, name) for name in pictures if not name.startswith((*_PLACED, *in_time.PICTURES)))


def profile_tables(calculation: Calculation) -> Iterator[Block]:
    show, piles = calculation.show, {name: worst_pile(each) for name, each in calculation.detailed.items()}
    note = "On a boundary, the value is that just below."
    noun = row_noun(calculation.case)
    note += f" The {noun} is that with the largest moment." if any(map(_row, calculation.results.values())) else ""
    digits = 5 if "buried" in calculation.pictures else 4  # the head's deflection dwarfs that in the ground
    if "" in piles:
        result = calculation.results[""]
        table = tables.profile_table(piles[""].profile_at(_useful_depths([piles[""]], show)), show, result.case)
        table = {name: column for name, column in table.items() if "secant_EI" not in name or _softens(result)}
        spatial = is_spatial(result.case)
        for kind, rows in _by_kind(_that_vary(table), _PROFILE_KINDS if spatial else {}, digits):
            notes = f"{note} Mobilised is p divided by the curve's greatest p."
            title = f"Profiles at the last step{_row(result)}{kind}"
            yield Table(title, rows, "" if spatial and "Mobilised [-]" not in rows[0] else notes)
        return
    names = panel_names(calculation.case)
    for some in _side_by_side(piles):
        depth = _useful_depths([piles[name] for name in some], show)
        columns, spans = [], [("", 1)]
        for name in some:
            table = tables.headed(piles[name].profile_at(depth), {key: UNITS[key] for key in ("depth", *names)}, show)
            first, *rest = zip(*written(table, digits=digits)[0], strict=True)
            columns += rest
            spans.append((calculation.named(name) + _row(calculation.results[name]), len(rest)))
        yield Table("Profiles at the last step", list(zip(first, *columns, strict=True)), note, spans=spans)


def _side_by_side(piles: dict[str, Result]) -> Iterator[list[str]]:
    """The load cases of each table. They share its depths, so their piles must be of one length."""
    for _, alike in groupby(piles, lambda name: (piles[name].case.pile.embedment, piles[name].case.pile.free_length)):
        while some := list(islice(alike, ACROSS)):
            yield some


def path_table(calculation: Calculation) -> Iterator[Block]:
    """Of one static loading alone: evenly spread steps, the peak and the ends of the first stages."""
    if not (result := calculation.results.get("")) or len((path := result.path).H) < 3 or result.time_histories:
        return
    evenly = np.linspace(0, len(path.H) - 1, min(STEPS, len(path.H) // 2 + 1))[1:].round().astype(int)
    ends = np.flatnonzero(np.diff(path.stage[1:]))[:STEPS] + 1
    steps = np.unique([*evenly, *ends, np.abs(space.horizontal(path)[0][1:] - result.peak.H).argmin() + 1])
    table = {name: column[steps] for name, column in tables.path_table(result, calculation.show).items()}
    twins = ("ground_deflection", "ground_rotation") if not result.case.pile.free_length else ()
    table = _that_vary({name: column for name, column in table.items() if not name.startswith(twins)})
    note = f"These are {len(steps)} of the {len(path.H) - 1:,} steps. The workbook has them all."
    if path.stable.all():
        del table["stable [-]"]
    else:
        note += " Stable is 1 where the equilibrium is stable under constant loads."
    for kind, rows in _by_kind(table, _PATH_KINDS if is_spatial(result.case) else {}):
        yield Table(f"Load path{kind}", rows, note)


def _by_kind(
    table: dict[str, Array], kinds: dict[str, str], digits: int = 4
) -> Iterator[tuple[str, list[tuple[str, ...]]]]:
    """A table for each kind of heading, and one for the rest. Each has the first column."""
    first, *rest = table
    for kind, start in (kinds | {"": ".*"}).items():
        if chosen := [heading for heading in rest if re.match(start, heading)]:
            for rows in written({heading: table[heading] for heading in (first, *chosen)}, digits=digits):
                yield kind, rows
        rest = [heading for heading in rest if heading not in chosen]


def _picture(calculation: Calculation, name: str) -> Picture:
    caption = CAPTIONS.get(name.rstrip("-0123456789"), name.replace("-", " ").capitalize() + ".")
    if name == "axial" and is_spatial(calculation.case):
        caption = "Along each pile's axis and about it, at the last step."
    if name == "curves" and is_spatial(calculation.case) and _is_unlike_along_y(calculation.results[calculation.worst]):
        caption = "p-y curves for a movement along the pile's own x."  # no one curve holds its resultant, so no dots
    of_one = calculation.worst and name not in ("profiles", "buried", "path")
    return Picture(calculation.pictures[name], f"{calculation.worst}: {caption}" if of_one else caption)


def _is_unlike_along_y(result: AnyResult) -> bool:
    return worst_pile(result).case.pile._differs_along_y


def _softens(result: AnyResult) -> bool:
    """Whether its secant EI tells more than the table of sections does."""
    return bool(result.first_yield) or any(each.method == "stress block" for each in result._demands)


def _width(png: bytes) -> int:
    return int.from_bytes(png[16:20])


def _row(result: AnyResult) -> str:
    return f", {row_noun(result.case)} {result.max_moment.row}" if isinstance(result, GroupResult) else ""


def _that_vary(table: dict[str, Array]) -> dict[str, Array]:
    """Without the columns that hold only zeros or gaps."""
    return {name: column for name, column in table.items() if np.abs(np.nan_to_num(column)).max() > 1e-12}


def _useful_depths(piles: Sequence[Result], show: Units) -> Array:
    """Round depths down to where the response has faded, and the ends, the boundaries and the largest moments."""
    case, scale = piles[0].case, show.of("m")[1]
    head, tip = -case.pile.free_length, case.pile.embedment
    top, faded = max(head, 0.0), 0.0
    for profile in (pile.profile for pile in piles):
        buried = profile.depth >= top
        sizes = np.abs([overall(profile, name)[buried] for name in ("deflection", "moment")])
        acts = (sizes >= FADED * sizes.max(axis=1, keepdims=True)).any(axis=0)
        faded = max(faded, profile.depth[buried][acts][-1])
    marked = [head, top, tip, *(pile.max_moment.depth for pile in piles), *(scoured_to(pile.case) for pile in piles)]
    for parts in (case.layers, case.pile.sections):
        marked += [each.bottom for each in parts if each.bottom < faded] if len(parts) <= BOUNDARIES else []
    depths = np.r_[marked, _round(head, 0, ABOVE, scale), _round(top, faded, BURIED, scale)].clip(head, tip)
    _, once = np.unique(np.round(scale * depths, 2), return_index=True)  # a marked depth wins over a round one
    return np.asarray(depths[once])


def _round(top: float, bottom: float, most: int, scale: float) -> Array:
    """Depths between two, which are round numbers as they are shown."""
    if bottom <= top:
        return np.zeros(0)
    rough = scale * (bottom - top) / most
    spacing = min(s for s in np.array([1, 2, 2.5, 5, 10]) * 10 ** np.floor(np.log10(rough)) if s >= rough) / scale
    return np.asarray(spacing * np.arange(np.ceil(top / spacing), bottom / spacing))
