"""What a report is made of. blocks.html lays each kind out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pilefe.analysis.solve import AnyResult
from pilefe.case.case import Problem
from pilefe.io.display import Units
from pilefe.io.summaries.verdict import governing
from pilefe.results.space.records import size_along

DETAILED = 6  # the most load cases that each get their own profiles. Of more, only those that govern do


@dataclass(frozen=True)
class Words:
    """Rows of a label and a text."""

    title: str
    rows: Sequence[tuple[str, str]]
    note: str = ""


@dataclass(frozen=True)
class Table:
    """The first row is headings, each with any unit in brackets. Rows beyond a page are folded away."""

    title: str
    rows: Sequence[Sequence[str]]
    note: str = ""
    text: Collection[int] = ()  # the columns that hold words
    alerts: Collection[int] = ()  # the rows that stand out, counted from 1
    spans: Sequence[tuple[str, int]] = ()  # headings above the headings, each over so many columns


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str
    whole: bool = False  # it may fill a printed page, so that its small text can be read

    @property
    def is_short(self) -> bool:
        return int.from_bytes(self.png[20:24]) <= 540  # its height in pixels


@dataclass(frozen=True)
class Beside:
    left: "Block"
    right: "Block"
    narrow: bool = False  # the right one takes a third of the width, and not half


Block = Words | Table | Picture | Beside


@dataclass(frozen=True)
class Calculation:
    """What a report tells of. `results` are by load case, and the name is empty if the case has none."""

    case: Problem
    results: Mapping[str, AnyResult]
    warnings: Sequence[str]
    units: str
    pictures: dict[str, bytes] = field(default_factory=dict)  # by their names in `sheets.result_figures`

    @property
    def show(self) -> Units:
        return Units(self.units)

    @property
    def held(self) -> bool:
        """Whether it is one pile of a group or a structure."""
        return next(iter(self.results.values()))._row is not None

    def named(self, name: str) -> str:
        """A load case, with a mark if it is not carried."""
        return name if self.results[name].status == "converged" else f"{name} (NOT CARRIED)".strip()

    def of(self, name: str) -> str:
        """The end of a title that is about one load case."""
        return name and f": {self.named(name)}"

    @cached_property
    def worst(self) -> str:
        """The load case that is not carried, or has the greatest utilisation, or else the largest moment."""
        ended = [name for name, result in self.results.items() if result.status != "converged"]
        if not ended and (found := governing(self.results)):
            return found[0]
        return max(ended or self.results, key=lambda name: abs(self.results[name].max_moment.value))

    @cached_property
    def detailed(self) -> dict[str, AnyResult]:
        every = self.results
        if len(every) <= DETAILED:
            return dict(every)
        furthest = max(every, key=lambda name: size_along(every[name].path, "deflection")[-1])
        most_bent = max(every, key=lambda name: abs(every[name].max_moment.value))
        ever_bent = max(every, key=lambda name: abs((every[name].earlier_moment or every[name].max_moment).value))
        return {name: result for name, result in every.items() if name in (self.worst, furthest, most_bent, ever_bent)}
