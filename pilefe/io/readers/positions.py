"""Reads a table of a group's piles, one to a row."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from pilefe.case.row import RowPile
from pilefe.case.space.position import Position
from pilefe.errors import InputError
from pilefe.inputs import quantities
from pilefe.io.readers.headings import Column
from pilefe.io.readers.table import read_table

_OF_THE_PILE = "embedment", "diameter", "height", "wall", "E", "EI", "EI_y", "EA", "GJ"
_ALIASES = {"batter": ("batter angle", "rake angle"), "p_multiplier": ("p mult",), "wall": ("wall thickness",)}
_UNITS = {name: each.unit for name, each in quantities(Position).items()}
_UNITS |= {name: quantities(RowPile)[name].unit for name in _OF_THE_PILE}
_COLUMNS = [
    Column("x", "m", required=True),
    Column("y", "m", required=True),
    *(Column(name, unit, _ALIASES.get(name, ()), gaps=True) for name, unit in _UNITS.items() if name not in ("x", "y")),
    Column("head", None, gaps=True, choices=("fixed", "pinned")),
    Column("rotational_stiffness", "kN*m/rad", gaps=True),
    Column("pile", None, ("name", "no", "no.", "number", "pile no", "pile no.", "pile number", "id"), gaps=True),
]


class PositionTable:
    """`positions` are the tables that a case file would have. An empty cell leaves its key out."""

    def __init__(self, path: Path) -> None:
        self.path, self.table = path, read_table(path, _COLUMNS)
        self.positions = [self._position(row) for row in range(len(self.table.values["x"]))]

    def _position(self, row: int) -> dict[str, Any]:
        cells = {name: column.tolist()[row] for name, column in self.table.values.items() if name != "pile"}
        keys = {
            name: value for name, value in cells.items() if (value if isinstance(value, str) else not np.isnan(value))
        }
        if "rotational_stiffness" in keys:
            if "head" in keys:
                problem = "It is given with a head that is fixed or pinned. Leave one of the two empty."
                raise InputError(problem, self.table.places["rotational_stiffness"][row], str(self.path))
            keys["head"] = {"rotational_stiffness": keys.pop("rotational_stiffness")}
        own = {name: keys.pop(name) for name in _OF_THE_PILE if name in keys}
        return keys | ({"pile": own} if own else {})

    def notes(self, us_units: bool) -> list[str]:
        found = self.table.warnings_beside(us_units=us_units)
        labels = [re.sub(r"\.0$|\D", "", str(each)).lstrip("0") for each in self.table.values.get("pile", ())]
        if labels != [str(number) for number in range(1, len(labels) + 1)]:
            found.append(
                "The results number the piles from 1, in the order of the table's rows, and not by the table's names."
            )
        return [f"{self.path.name}: {text}" for text in found]

    def at_its_cell(self, error: InputError) -> InputError:
        """The same fault, if it is one of a position, with its place in the table."""
        if error.file or not (key := re.match(r"position\.(\d+)(?:.*\.(\w+))?", error.key)):
            return error
        name, places = key[2] or "x", self.table.places
        if name not in places:
            return InputError(error.problem, f"pile {key[1]} ({name})", str(self.path))
        return InputError(error.problem, f"{places[name][int(key[1]) - 1]} ({name})", str(self.path))
