"""Layers from a table, one to a row."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from pilefe.case import limits
from pilefe.case.elevations import depth_below
from pilefe.case.ground import Layer
from pilefe.errors import InputError
from pilefe.inputs import Input, quantities, shown
from pilefe.inputs.quantity import Converted, first_few
from pilefe.io.readers.headings import listed, plain
from pilefe.io.readers.numbers import refuse_formula, scale, unit_in
from pilefe.io.readers.site_columns import (
    BASIS,
    ELEVATIONS,
    ENDS,
    NAMES,
    ROLES,
    STRAIN_FACTOR,
    cell_keys,
    respell,
    site_columns,
)
from pilefe.io.readers.site_units import Systems
from pilefe.io.readers.table import Reading, plain_column, read_table
from pilefe.materials.curve import CURVES

LONGEST_NAME = 500  # as in a layer: a longer description is cut short
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "1.0", "cyclic"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0", "0.0", "static"), False)


class SiteTable:
    """`layers` are as a case file would give them. `elevation` is the ground's, which the table may give."""

    def __init__(self, path: Path, elevation: float | None = None) -> None:
        self.path, self._table = path, read_table(path, site_columns(), respell)
        self._cells: dict[str, str] = {}  # by the keys of the case
        self._used: set[tuple[str, int]] = set()
        self._defaults: dict[str, None] = {}  # the cells that say "default"
        self._systems = Systems()
        self.elevation = elevation
        self._ends = {end: end for end in ELEVATIONS} if "bottom" in self._table.values else ELEVATIONS
        if (count := len(self._table.values[self._ends["bottom"]])) > limits.LAYERS:
            raise InputError(f"{count:,} layers are too many. Give at most {limits.LAYERS:,}.", file=str(path))
        self.layers = [self._layer(row) for row in range(count)]
        self._check_units()
        self._check_tops()
        self._warnings = self._left_over()
        if self._defaults:
            cells = first_few(list(self._defaults), 8)
            self._warnings.append(f"'default' takes pilefe's own value, which may not be LPILE's: {cells}.")

    def notes(self, *, us_units: bool) -> list[str]:
        """What was not used, or may be misread. `us_units`: whether the case's own file has any."""
        systems, warnings = self._systems, list(self._warnings)
        if us_units or self._table.customary:
            warnings += [plain_column(self._table.headings[name], unit) for name, (_, unit) in systems.bare.items()]
        return [f"{self.path.name}: {text}" for text in warnings]

    def at_its_cell(self, error: InputError) -> InputError:
        """The same fault, at its cell. A key that has no column is put down to its row."""
        parts, problem = error.key.split("."), error.problem.replace("This key is missing", "It has no value")
        if len(parts) > 1 and error.key not in self._cells:
            row = self._table.places[self._ends["bottom"]][int(parts[1]) - 1]
            self._cells[error.key] = "row " + row[len(row.rstrip("0123456789")) :]
            if self._table.unused:
                problem += f" These headings were not recognised: {listed(self._table.unused)}."
        place = f"{self._cells[error.key]} ({parts[-1]})" if len(parts) > 1 else ""
        return InputError(problem, place, str(self.path))

    def _layer(self, row: int) -> dict[str, Any]:
        layer = self._keys(Layer, row, f"layer.{row + 1}")
        if self._ends is ELEVATIONS and (bottom := self._depth("bottom", row)) is not None:
            layer["bottom"] = bottom
            self._cells[f"layer.{row + 1}.bottom"] = self._table.places[ELEVATIONS["bottom"]][row]
        if name := self._name(row):
            layer["name"] = name
        for role, start in ROLES.items():
            if model := self._take(start + "model", row):
                key = f"layer.{row + 1}.{role}"
                self._cells[key] = self._cells[f"{key}.model"] = self._table.places[start + "model"][row]
                layer[role] = {"model": str(model)} | self._keys(CURVES[model], row, key, role)
                if name := self._take(start + "file", row):
                    layer[role]["file"] = str(name)
                    self._cells[f"{key}.file"] = self._table.places[start + "file"][row]
        return layer

    def _name(self, row: int) -> str:
        self._used.update((column, row) for column in NAMES)
        readings = [self._table.values[column][row] for column in NAMES if column in self._table.values]
        cell = next((reading.cell for reading in readings if reading), "")
        return " ".join(cell.split())[:LONGEST_NAME] if isinstance(cell, str) else f"{cell:g}"

    def _depth(self, end: str, row: int) -> float | None:
        """Of a layer's top or bottom, whether the table gives depths or elevations."""
        if not (reading := self._take(column := self._ends[end], row)):
            return None
        if self._ends is ELEVATIONS and self.elevation is None:
            if not (top := self._take(ELEVATIONS["top"], 0)):
                raise self._at(
                    column,
                    row,
                    "An elevation needs the elevation of the ground. Give 'Top elevation', or ground.elevation.",
                )
            self.elevation = self._metres(ELEVATIONS["top"], 0, top)
            if unit := unit_in(top.cell, top.mark) or top.unit:  # a plain "EL 5" in the case must not pass for metres
                self.elevation = Converted(self.elevation)
                self.elevation.given, self.elevation.unit = "m" if scale(unit, "m") == 1 else unit, "m"
        value = self._metres(column, row, reading)
        return depth_below(self.elevation, value) if self._ends is ELEVATIONS and self.elevation is not None else value

    def _metres(self, column: str, row: int, reading: Reading) -> float:
        try:
            refuse_formula(reading.cell)
            self._systems.add(column, row, reading, "m")
            return reading.to("m")
        except InputError as error:
            raise self._at(column, row, error.problem) from None

    def _take(self, column: str, row: int) -> Any:
        self._used.add((column, row))
        value = self._table.values[column][row] if column in self._table.values else None
        if isinstance(value, Reading) and plain(value.cell) == "default":
            self._defaults[self._table.places[column][row]] = None
            return None
        return value if isinstance(value, Reading) or Reading(value or "", ".", "") else None

    def _keys(self, kind: type[Input], row: int, parent: str, role: str = "lateral") -> dict[str, Any]:
        values, places, keys = {}, self._table.places, cell_keys(kind)
        for key, pair in keys.items():
            one = plain(ROLES[role] + key)
            ends = [plain(ROLES[role] + key + end) for end in ENDS] if pair else []
            if key in ("eps50", "k_rm") and role == "lateral" and one not in places:
                one = STRAIN_FACTOR
            if key == "file" or not (present := [name for name in (one, *ends) if name in places]):
                continue
            filled = [name for name in present if self._take(name, row)]
            self._cells[f"{parent}.{key}"] = " and ".join(places[name][row] for name in filled or present[:1])
            try:
                if filled and filled not in ([one], ends):
                    raise InputError(f"Give either {key}, or both {key}_top and {key}_bottom.")
                if filled and sum(plain(other) == plain(key) for other in keys) > 1:
                    raise InputError("Two of this model's keys differ only in case. Use [[layer]] tables for it.")
                if found := [_value(self._take(name, row), kind, key, role) for name in filled]:
                    values[key] = found if len(found) == 2 else found[0]
                if len(set(found)) == 2 and all(self._take(name, row).rows > 1 for name in filled):
                    remedy = "Unmerge the cells, and give each row its own values."
                    raise InputError(
                        f"These values may apply to each of the merged rows, or to all of them together. {remedy}"
                    )
                if quantity := quantities(kind).get(key):
                    for name in filled:
                        self._systems.add(name, row, self._take(name, row), quantity.in_role.get(role, quantity.unit))
            except InputError as error:
                raise self.at_its_cell(error.under(parent, key)) from None
        return values

    def _check_units(self) -> None:
        """Refuses depths with no unit among columns in US units."""
        systems, headings = self._systems, self._table.headings
        for row in range(len(self.layers)):
            with suppress(InputError):  # a fault in a top is told with its cell later
                self._depth("top", row)
        if column := systems.ambiguous():
            (row, unit), customary = systems.bare[column], listed(sorted(headings[each] for each in systems.customary))
            problem = f"{shown(headings[column])} has no unit, which is ambiguous beside {customary}."
            raise self._at(column, row, f"{problem} Give its unit in the heading, even if that is [{unit}].")

    def _check_tops(self) -> None:
        for row, above in enumerate([0.0, *(layer.get("bottom") for layer in self.layers[:-1])]):
            top = self._depth("top", row)
            if top is not None and above is not None and not math.isclose(top, above, rel_tol=1e-6, abs_tol=1e-6):
                if self._ends is ELEVATIONS and self.elevation is not None:
                    top, above = self.elevation - top, self.elevation - above
                meets = f"the layer above, which ends at {above:g} m" if row else f"the ground, at {above:g}"
                what = "elevations" if self._ends is ELEVATIONS else "depths"
                problem = f"{top:g} m does not meet {meets}. Give {what} with no gap or overlap."
                raise self._at(self._ends["top"], row, problem)

    def _left_over(self) -> list[str]:
        table, unused, notes = self._table, list(self._table.unused), []
        for name, values in table.values.items():
            if name == BASIS:
                continue
            rows = [row for row in range(len(values)) if (name, row) not in self._used]
            filled = [row for row in rows if self._take(name, row)]
            for row in filled:
                self._refuse_if_it_matters(name, row)
            if len(rows) == len(values):
                unused.append(table.headings[name])
            elif filled := [row for row in filled if name != "cyclic"]:
                cells = first_few([table.places[name][row] for row in filled], 8)
                notes.append(f"{shown(table.headings[name])} was not used where the row's model lacks it: {cells}.")
        return replace(table, unused=unused).warnings + notes

    def _refuse_if_it_matters(self, column: str, row: int) -> None:
        """Of a filled cell that its row's model lacks. A static curve, or a default strain, would pass unseen."""
        reading, lateral = self._table.values[column][row], self.layers[row]["lateral"]
        if column == "cyclic" and _FLAGS.get(plain(reading.cell), True):
            raise self._at(column, row, f"{lateral['model']} has no such key. Leave the cell empty.")
        left_out = CURVES[lateral["model"]].model_fields.keys() - lateral.keys()
        if column == "e50" and "eps50" in left_out and not reading.unit:
            raise self._at(
                column, row, "E50 is a modulus, which this model lacks. For the strain, use the heading eps50 or e50."
            )

    def _at(self, column: str, row: int, problem: str) -> InputError:
        return InputError(problem, f"{self._table.places[column][row]} ({column})", str(self.path))


def _value(reading: Reading, kind: type[Input], key: str, role: str) -> Any:
    refuse_formula(reading.cell)
    if quantity := quantities(kind).get(key):
        return reading.to(quantity.in_role.get(role, quantity.unit))
    annotation = kind.model_fields[key].annotation
    options = [annotation, *(inner for outer in get_args(annotation) for inner in (outer, *get_args(outer)))]
    if bool in options:
        if (word := plain(reading.cell)) not in _FLAGS or (word in ("static", "cyclic") and key != "cyclic"):
            raise InputError(f"{shown(reading.cell)} is not known. Give yes or no.")
        return _FLAGS[word]
    if int in options or float in options:
        return int(value) if (value := reading.to("")).is_integer() else value
    return {plain(word): word for word in options if isinstance(word, str)}.get(plain(reading.cell), reading.cell)
