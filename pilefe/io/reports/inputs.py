"""The inputs that act, found from the models themselves, so that a new key or curve needs nothing here."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case, Problem
from pilefe.case.group import Group, distinct_piles, row_cases
from pilefe.case.shaft import Shaft
from pilefe.case.space.position import Position
from pilefe.case.space.scope import is_spatial
from pilefe.formatting import significant
from pilefe.inputs import Input
from pilefe.io.display import Units
from pilefe.io.outlines import section_ends, section_property
from pilefe.io.reports.blocks import Beside, Block, Calculation, Picture, Table, Words
from pilefe.io.reports.page import ROWS, by_page, written
from pilefe.io.summaries.listing import Entry, listing
from pilefe.io.tables import by_row, stacked

LISTED = 8  # values of a list. A longer one is told by its range
ONE_TO_A_LINE = 26  # values of the pile and the ground, if there are no more than these
IN_MPA = 1e4  # kPa, from which a stress is shown in MPa
BELOW_TIP = 4  # widths: the soil that a tip's curve may read
DEFAULTS = "A value with * was not given, and is the default that was used."
_ELSEWHERE = re.compile(r"(layer|stage|load_case|limits|report|position)\.|$")  # parts that have a place of their own
_HEAD_LOADS = ("V", "H", "Hy", "M", "Mx", "T")
_NOT_LOADS = ("steps", "control")  # how a stage is solved


def foundation(calculation: Calculation) -> Iterator[Block]:
    case, plain = calculation.case, Units(calculation.units, millimetres=False)
    words = pile_and_ground(case, plain, calculation.held)
    scale = "The rows are to scale, and the cap is not." if isinstance(case, Group) else "Only depths are to scale."
    sketch, arrows = calculation.pictures["sketch"], "Arrows show the positive sense."
    if is_spatial(case):
        yield from (words, Picture(sketch, f"The two planes. {scale.replace('rows', 'piles')} {arrows}"))
        yield from position_tables(case, plain)
    else:
        yield Beside(words, Picture(sketch, f"{scale} {arrows}"), narrow=True)
    piles, note = row_cases(case) if isinstance(case, Group) else [case], _crests(case, plain)
    if isinstance(case, Group) and is_spatial(case):
        different = {piles.index(each) + 1: section_table(each, plain) for each in distinct_piles(case)}
        table, note = stacked("pile", different), "A pile that is like an earlier one is left out."
    else:
        table = by_row(case, [section_table(each, plain) for each in piles])
    for rows in written(table, aligned=False):
        yield Table("The sections, as worked out from these", rows, note)


def position_tables(case: Problem, show: Units) -> Iterator[Table]:
    """A row for each [[position]], with a column for each key that any of them gives."""
    given = [_split(position, show) for position in case.positions] if isinstance(case, Group) else []
    if not given:
        return
    units = {key: entry.unit for own, _ in given for key, entry in own.items() if entry.given}
    keys = [key for key in Position.model_fields if key in units]
    rows = [["Pile", *(key.replace("p_", "p-") + (units[key] and f" [{units[key]}]") for key in keys), "Other keys"]]
    for number, (own, parts) in enumerate(given, 1):
        cells = [_values(own[key]) if key in own and own[key].given else "" for key in keys]
        rows.append([str(number), *cells, "\n".join(f"{label}: {text}" for label, text in parts)])
    note = (
        "An empty cell has its default: a vertical pile that is fixed to the cap, with a p-multiplier from the spacing."
    )
    for page in by_page(_without_empty_columns(rows)):
        yield Table("The piles", page, note, {len(keys) + 1})


def soil(calculation: Calculation) -> Iterator[Block]:
    yield soil_table(calculation.case, Units(calculation.units, millimetres=False))


def loading(calculation: Calculation) -> Iterator[Block]:
    yield from loading_table(calculation.case, Units(calculation.units, millimetres=False), calculation.held)


def pile_and_ground(case: Problem, show: Units, held: bool = False) -> Words:
    parts = {}
    for prefix, _, entries in listing(case, show, held):
        acting = [entry for entry in entries if _acts(entry) and (entry.given or prefix != "analysis.")]
        if not _ELSEWHERE.match(prefix) and any(entry.given for entry in acting):
            parts[_label(prefix).capitalize()] = acting
    between = "\n" if sum(map(len, parts.values())) <= ONE_TO_A_LINE else "; "
    rows = [(label, _phrases(entries, between)) for label, entries in parts.items()]
    if len(rows) > ROWS:
        rows[ROWS:] = [("And more", f"{len(rows) - ROWS:,} more parts are in the workbook.")]
    return Words("The pile and the ground", rows, DEFAULTS)


def soil_table(case: Problem, show: Units) -> Table:
    """One row for each layer that the piles reach."""
    piles = [each.pile for each in row_cases(case)] if isinstance(case, Group) else [case.pile]
    bearing = BELOW_TIP if case.axial.model == "springs" else 0
    reach = max(pile.embedment + bearing * Shaft(pile).sections["width"].max() for pile in piles)
    (unit, scale), heavy = show.of("m"), show.of("kN/m^3")[0]
    rows = [["Layer", f"Top [{unit}]", f"Bottom [{unit}]", f"Unit weight [{heavy}]", "Curves and their parameters"]]
    top = 0.0
    for number, layer in enumerate(case.layers, 1):
        if top >= reach * (1 - 1e-9):
            break
        own, parts = _split(layer, show)
        name = " ".join([str(number), *(own.pop("name").values if "name" in own else ())])
        weights = [_values(own.pop(key)) + mark for key, mark in _WEIGHTS.items() if key in own]
        del own["bottom"]
        lines = [*(f"{_ROLES.get(label, label)}: {text}" for label, text in parts), _phrases(list(own.values()))]
        depths = [significant(scale * depth, 5) for depth in (top, layer.bottom)]
        rows.append([name, *depths, "".join(weights), "\n".join(filter(None, lines))])
        top = layer.bottom
    notes = (
        ["A range runs from the top of the layer to its bottom."]
        if any(" to " in " ".join(r[3:]) for r in rows)
        else []
    )
    notes += ["Unit weights are total, unless they are marked as effective."] if any(row[3] for row in rows[1:]) else []
    if below := len(case.layers) + 1 - len(rows):
        notes.append(f"{below:,} more below the tip {'does' if below == 1 else 'do'} not act.")
    return Table(
        "The soil", _without_empty_columns(rows), " ".join(notes), {0, len(_without_empty_columns(rows)[0]) - 1}
    )


_WEIGHTS = {"unit_weight": "", "effective_unit_weight": " effective"}
_ROLES = {"lateral": "p-y", "axial": "t-z", "moment": "m-θ"}


def loading_table(case: Problem, show: Units, held: bool = False) -> Iterator[Table]:
    """The stages that all load cases share, and then those of each."""
    if held or not (case.stages or case.load_cases):
        return
    common = "All" if case.load_cases else ""
    stages = [(common, number, stage) for number, stage in enumerate(case.stages, 1)]
    for each in case.load_cases:
        stages += [(each.name, number, stage) for number, stage in enumerate(each.stages, len(case.stages) + 1)]
    scours = {each.name: each.scour for each in case.load_cases}
    cells: dict[str, dict[int, str]] = defaultdict(dict)
    units, split = {}, {id(stage): _split(stage, show) for stage in {id(s): s for *_, s in stages}.values()}
    for at, (name, number, stage) in enumerate(stages):
        own, parts = split[id(stage)]
        cells["Load case"][at], cells["Stage"][at] = "" if at and name == stages[at - 1][0] else name, str(number)
        for key in own.keys() & set(_HEAD_LOADS):
            cells[key][at], units[key] = _values(own[key]), f" [{own[key].unit}]"
        others = [entry for key, entry in own.items() if key not in (*_HEAD_LOADS, *_NOT_LOADS)]
        lines = [_phrases(others), *(f"{label}: {text}" for label, text in parts)]
        lines += [f"no {_label(key)} from here on" for key, value in stage if value == ()]
        if scour := scours.pop(name, None):
            lines.append(f"scour: {_phrases(list(_split(scour, show)[0].values())) or 'none'}")
        cells["Other actions"][at] = "\n".join(filter(None, lines))
    order = [key for key in ("Load case", "Stage", *_HEAD_LOADS, "Other actions") if any(cells[key].values())]
    rows = [[key + units.get(key, "") for key in order]]
    rows += [[cells[key].get(at, "") for key in order] for at in range(len(stages))]
    note = "Each stage takes the loads that it names to these totals, and holds the rest."
    yield Table("The loading", rows, note, {order.index(key) for key in ("Load case", "Other actions") if key in order})


def section_table(case: Problem | Case, units: Units) -> dict[str, Array]:
    """A row for each section, or for both ends of each if any tapers."""
    shaft, ends = Shaft(case.pile), section_ends(case.pile)
    tapers = any(isinstance(value, tuple) for _, keys in case.pile._lengths() for value in keys.values())
    first, depth = ("depth", ends.ravel()) if tapers else ("bottom", ends[:, 1])
    names = {"width": "m", "height": "m", "EI": "kN m^2", "EA": "kN", "weight": "kN/m"}
    values = {name: section_property(shaft, name, depth) for name in names} | {first: depth}
    if is_spatial(case):
        names |= {"EI_y": "kN m^2", "GJ": "kN m^2"}
        along_y = Shaft(case.pile, along_y=True)
        values |= {"EI_y": section_property(along_y, "EI", depth), "GJ": along_y.torsional_stiffness(depth[None])[0]}
        values["GJ"] = np.broadcast_to(values["GJ"], depth.shape)
    if shaft.sections["round"].all():
        del names["height"]
    names = {first: "m"} | {name: unit for name, unit in names.items() if np.nan_to_num(values[name]).any()}
    return {f"{name} [{units.of(u, name)[0]}]": units.of(u, name)[1] * values[name] for name, u in names.items()}


def _crests(case: Problem, show: Units) -> str:
    if not isinstance(case, Group) or not case.ground.slope:
        return ""
    crests = [show.figure(slope.crest_distance, "m") for each in row_cases(case) if (slope := each.ground.slope)]
    return f"Row by row, the slope's crest is this far from the axis at the ground: {', '.join(crests)}."


def _split(part: Input, show: Units) -> tuple[dict[str, Entry], list[tuple[str, str]]]:
    """A layer's or a stage's own entries that act, and the label and the text of each part within it."""
    found = {prefix: [each for each in entries if _acts(each)] for prefix, _, entries in listing(part, show)}
    own = {entry.key: entry for entry in found.pop("", [])}
    return own, [(_label(prefix), _phrases(entries)) for prefix, entries in found.items()]


def _acts(entry: Entry) -> bool:
    """A default of nothing, a multiplier of one, or a switch that is left alone, changes nothing."""
    is_neutral = entry.values == (1,) and (entry.key.endswith("multiplier") or entry.values[0] is True)
    if is_neutral and not entry.given:
        return False
    return bool(entry.values) and (entry.given or any(entry.values))


def _label(prefix: str) -> str:
    return re.sub(r"\.(?=\d)", " ", prefix.rstrip(".")).replace(".", ", ").replace("_", " ")


def _phrases(entries: list[Entry], between: str = "; ") -> str:
    phrases = []
    for entry in entries:
        if entry.unit == "kPa" and all(isinstance(each, float) and each >= IN_MPA for each in entry.values):
            entry = entry._replace(values=tuple(each / 1e3 for each in entry.values), unit="MPa")
        unit = entry.unit.replace(" ", "\u00a0")
        text = _values(entry) + ("°" if unit == "deg" else unit and f"\u00a0{unit}") + ("" if entry.given else "*")
        phrases.append(
            text if entry.key == "model" and not entry.meaning else f"{entry.key.replace('_', ' ')} =\u00a0{text}"
        )
    return between.join(phrases)


def _values(entry: Entry) -> str:
    values = entry.values
    if len(values) > LISTED and all(isinstance(each, float) for each in values):
        return f"{len(values):,} values between {_value(min(values))} and {_value(max(values))}"
    if len(values) > LISTED:
        return f"{len(values):,} values"
    return " to ".join(map(_value, values)) if entry.is_pair else " / ".join(map(_value, values))


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return significant(value, 6) if isinstance(value, float) else str(value)


def _without_empty_columns(rows: list[list[str]]) -> list[tuple[str, ...]]:
    return list(zip(*(column for column in zip(*rows, strict=True) if any(column[1:])), strict=True))
