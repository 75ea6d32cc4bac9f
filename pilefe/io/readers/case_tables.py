"""Makes a case from a file's values and the tables that they name, and traces faults back to the tables' cells."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pilefe.case.case import Case
from pilefe.case.elevations import ground_elevation
from pilefe.errors import InputError
from pilefe.inputs import quantities, shown
from pilefe.inputs.named import load_installed
from pilefe.inputs.quantity import ROLE_OF_KEY
from pilefe.inputs.unit_warnings import in_us_units
from pilefe.io.case_file import case_from
from pilefe.io.readers.headings import Column
from pilefe.io.readers.site_columns import ROLES
from pilefe.io.readers.site_table import SiteTable
from pilefe.io.readers.table import Table, read_table
from pilefe.materials.curve import CURVES, Curve

if TYPE_CHECKING:
    from pilefe.case.group import Group


def with_tables(values: dict[str, Any], folder: Path) -> "Case | Group":
    site, read, points = None, {}, cache(_points)
    if key := next((key for key in ("layers", "layer") if isinstance(values.get(key), str)), None):
        if {"layers", "layer"} <= values.keys():
            raise InputError("The layers are given twice. Keep the table file, or the [[layer]] tables.", key)
        given = ground_elevation(values)
        site = SiteTable(folder / values.pop(key), given)
        if given is None and site.elevation is not None and isinstance(values.setdefault("ground", {}), dict):
            values["ground"]["elevation"] = site.elevation
        values["layer"] = site.layers
    try:
        for key, role, curve in _curves(values):
            load_installed()
            if (kind := CURVES.get(str(curve.get("model")))) and "file" not in kind.model_fields:
                name, lists = curve.pop("file"), _lists(kind)
                if not isinstance(name, str) or not lists or curve.keys() & lists:
                    remedy = f"Name a file in place of {' and '.join(lists)}." if lists else f"{kind.name} takes none."
                    raise InputError(f"{shown(name)} cannot be used. {remedy}", f"{key}.file")
                path = (site.path.parent if site and role != "tip" else folder) / name
                read[path] = points(path, kind, role)
                curve |= {name: column.tolist() for name, column in read[path].values.items()}
        case = case_from(values)
    except InputError as error:
        if site and not error.file and re.match(r"layer\b", error.key):
            raise site.at_its_cell(error) from None
        tables = [table for value in values.values() for table in (value if isinstance(value, list) else [value])]
        if "layer" not in values and any(isinstance(table, dict) and "layers" in table for table in tables):
            raise InputError("It belongs at the top of the file, above the first [table].", "layers") from None
        raise
    us_units = in_us_units(case)
    notes = site.notes(us_units=us_units) if site else []
    for path, table in read.items():
        notes += [f"{path.name}: {text}" for text in table.warnings_beside(us_units=us_units)]
    return case.replace(notes=[*case.notes, *notes]) if notes else case


def _curves(values: dict[str, Any]) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The key, role and table of each curve that names a file."""
    layers = values.get("layer", values.get("layers"))
    if not isinstance(layers, list):
        layers = []
    holders = [(f"layer.{n}", each, tuple(ROLES)) for n, each in enumerate(layers, 1)]
    holders += [("axial", values.get("axial"), ("tip",)), ("cap", values.get("cap"), ("passive_x", "passive_y"))]
    for key, holder, names in holders:
        for name in names:
            if isinstance(holder, dict) and isinstance(curve := holder.get(name), dict) and "file" in curve:
                yield f"{key}.{name}", ROLE_OF_KEY.get(name, name), curve


def _lists(kind: type[Curve]) -> list[str]:
    return [name for name, quantity in quantities(kind).items() if quantity.shape == "list"]


def _points(path: Path, kind: type[Curve], role: str) -> Table:
    """A curve's lists, one to a column."""
    aliases = {"depth": ("z",), "y": ("deflection", "displacement"), "p": ("soil reaction", "resistance")}
    units = {name: (each := quantities(kind)[name]).in_role.get(role, each.unit) for name in _lists(kind)}
    table = read_table(path, [Column(name, unit, aliases.get(name, ()), True) for name, unit in units.items()])
    lists = {name: values.tolist() for name, values in table.values.items()}

    def fault(rows: int) -> tuple[str, str] | None:
        try:
            kind(**{name: values[:rows] for name, values in lists.items()})
        except InputError as error:
            return (error.problem, error.key) if error.key in lists else None
        return None

    count = len(next(iter(lists.values())))
    if found := fault(count):  # the first row that brings this fault is the one to name
        row = bisect_left(range(1, count + 1), True, key=lambda rows: fault(rows) == found)
        raise InputError(found[0], f"{table.places[found[1]][row]} ({found[1]})", str(path))
    return table
