"""Plain numbers are in kN and m, which is seldom meant in a table whose other columns are in US units."""

from pilefe.inputs.unit_names import is_customary
from pilefe.inputs.unit_warnings import SAME_IN_US
from pilefe.io.readers.numbers import unit_in
from pilefe.io.readers.table import Reading

DEPTHS = ("bottom", "top", "bottom elevation", "top elevation")


class Systems:
    """The columns with a dimension that have been read: in US units or not, and those with no unit at all."""

    def __init__(self) -> None:
        self.customary: set[str] = set()
        self.others: set[str] = set()
        self.bare: dict[str, tuple[int, str]] = {}  # the first such row, and the unit that it was taken in

    def add(self, column: str, row: int, reading: Reading, wanted: str) -> None:
        """Note a cell that is converted to the unit `wanted`."""
        if wanted in SAME_IN_US:
            return
        unit = unit_in(reading.cell, reading.mark) or reading.unit
        if unit or reading.to(wanted):  # a plain zero is zero in any unit
            (self.customary if is_customary(unit) else self.others).add(column)
            if not unit:
                self.bare.setdefault(column, (row, wanted))

    def ambiguous(self) -> str | None:
        """A column of depths with no unit, where the other depths, or most other columns, are in US units."""
        mostly = len(self.customary) > len(self.others.difference(DEPTHS)) or self.customary.intersection(DEPTHS)
        return next((column for column in DEPTHS if column in self.bare and mostly), None)
