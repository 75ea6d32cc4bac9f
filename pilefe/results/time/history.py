"""What a result hands out of its stages in time. It is all in kN, m, radians and s."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.results.history import ON_PILE
from pilefe.results.time.element_ends import along

if TYPE_CHECKING:
    from pilefe.results.time.recorder import TimeRecorder


@dataclass(frozen=True)
class Extremes:
    """The largest sizes in time: of the head's deflection and absolute acceleration, and of the moment anywhere."""

    deflection: float
    acceleration: float
    moment: float
    deflection_time: float
    moment_time: float
    moment_depth: float
    moment_stage: int
    row: int | None = None  # of that moment in a group, counted from 1


@dataclass(frozen=True)
class Energy:
    """In kN m since the stage began, at each of its times. The last four should add up to the first."""

    input: Array
    kinetic: Array
    strain: Array
    damped: Array
    hysteretic: Array

    @property
    def unbalanced(self) -> float:
        """The most that is ever missing, as a fraction of the most that was put in or given up."""
        parts = np.array([-self.input, self.kinetic, self.strain, self.damped, self.hysteretic])
        return float(np.abs(parts.sum(axis=0)).max() / (np.abs(parts).max() or 1))


class Quantities:
    """Named arrays, which are read as attributes. `names` lists them."""

    def __init__(self, values: Mapping[str, Array]) -> None:
        self._values, self.names = values, list(values)

    def __getattr__(self, name: str) -> Array:
        values: Mapping[str, Array] = vars(self).get("_values", {})
        if name not in values:
            raise AttributeError(f"There is no {name!r}. {suggest(name, values)}")
        return values[name]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {', '.join(self.names)}>"


class TimeHistory(Quantities):
    """One stage in time. Its quantities are those of the head or the cap at every step.

    They are time, deflection, velocity, acceleration, ground_acceleration, rotation and the loads; and where the model
    has them, settlement and those along y. `acceleration` is absolute. Under `ground_motion`, `deflection` and
    `velocity` are relative to the ground.
    """

    def __init__(self, stage: int, tables: dict[str, Array], rows: int, row: int | None = None) -> None:
        self.stage, self._tables, self._rows, self._row = stage, tables, rows, row
        super().__init__(self._under("head"))

    @property
    def time_step(self) -> float:
        """The longest."""
        return float(np.diff(self.time).max(initial=0))

    @property
    def energy(self) -> Energy:
        return Energy(**self._under("energy"))

    @property
    def residual_deflection(self) -> float | None:
        """Of the head or the cap, if the motion died out slowly after the stage; or None if it would not stand."""
        return None if np.isnan(residual := self._tables["residual"].item()) else float(residual)

    @property
    def kept_times(self) -> dict[int, float]:
        """The steps of the result's `path` that are in this stage and have profiles, each with its time."""
        return dict(zip(self._tables["kept.steps"].tolist(), self._tables["kept.times"].tolist(), strict=True))

    def envelope(self, row: int | None = None) -> Quantities:
        """Along one pile: `depth`, and each quantity's least and greatest values over all steps, as (2, depths).

        They are deflection, rotation, acceleration, shear and moment, and axial_force if the pile settles. In three
        dimensions, those of the y-z plane have the names and the signs of a profile, such as shear_y and moment_x.
        """
        found = self._under(f"envelope.{self._index(row)}")
        return Quantities(_right_handed(found, lambda values: -values[::-1]))

    def at(self, depth: float, row: int | None = None) -> Quantities:
        """The same quantities against `time`, at one depth. A long history has them only every so many steps."""
        pile = self._under(f"pile.{self._index(row)}")
        nodes = pile["nodes"]
        if not nodes[0] - ON_PILE <= depth <= nodes[-1] + ON_PILE:
            raise InputError(
                f"{depth:g} is not on the pile. Give a depth from {nodes[0]:g} to {nodes[-1]:g} m.", "depth"
            )
        at = nodes[1:-1].searchsorted(depth + ON_PILE, "right")
        xi = np.array([(depth - nodes[at]) / (nodes[at + 1] - nodes[at])])
        found = along(pile["ends"][:, at].astype(float), pile["length"][at], xi, 1 + ("deflection_y" in self.names))
        found = {name: values[:, 0] for name, values in found.items()}
        return Quantities({"time": pile["time"]} | _right_handed(found, np.negative))

    def _of_row(self, row: int) -> "TimeHistory":
        return TimeHistory(self.stage, self._tables, self._rows, row)

    def _summary(self) -> dict[str, Any]:
        energy = {name: values[-1].item() for name, values in self._under("energy").items()}
        steps = {"duration": self.time[-1].item(), "steps": len(self.time) - 1, "time_step": self.time_step}
        return {"stage": self.stage, **steps, "energy": energy | {"unbalanced": self.energy.unbalanced}}

    def _index(self, row: int | None) -> int:
        if row is None and (self._row is not None or self._rows == 1):
            return self._row or 0
        if row not in range(1, self._rows + 1):
            raise InputError(f"Give the pile's number, from 1 to {self._rows}.", "row")
        return int(row or 1) - 1

    def _under(self, prefix: str) -> dict[str, Array]:
        start = len(prefix) + 1
        return {name[start:]: table for name, table in self._tables.items() if name.startswith(f"{prefix}.")}


def _right_handed(found: dict[str, Array], reverse: Callable[[Array], Array]) -> dict[str, Array]:
    """The y-z plane is recorded with the signs of the x-z plane, but a turn about +x moves the head towards -y."""
    about_x = {"rotation_y": "rotation_x", "moment_y": "moment_x"}
    return {about_x.get(name, name): reverse(values) if name in about_x else values for name, values in found.items()}


def tables_of(recorder: "TimeRecorder", kept: dict[int, float]) -> dict[str, Array]:
    """All that a `TimeHistory` holds, as it is also saved."""
    foundation, (rest, stands) = recorder.model.foundation, recorder.at_rest
    tables = {f"head.{name}": np.concatenate([each[name] for each in recorder.head]) for name in recorder.head[0]}
    tables |= {f"energy.{name}": values[:, 0] for name, values in recorder.energy.energies.items()}
    tables |= {"residual": np.where(stands, rest.signed_deflection, np.nan)}
    tables |= {"kept.steps": np.array(list(kept), dtype=int), "kept.times": np.array(list(kept.values()))}
    for pile, rows in zip(recorder.piles, foundation.rows, strict=True):
        time, ends = np.concatenate(pile.times), np.concatenate(pile.tables)
        for copy, row in enumerate(rows):
            nodes, length, depth = (each[copy % len(each)] for each in (pile.pile.mesh.nodes, pile.length, pile.depth))
            own = {"nodes": nodes, "length": length, "time": time, "ends": ends[:, copy]}
            tables |= {f"pile.{row}.{name}": values for name, values in own.items()}
            tables[f"envelope.{row}.depth"] = depth
            for name, least in pile.least.items():
                tables[f"envelope.{row}.{name}"] = np.array([least[copy], pile.greatest[name][copy]])
    return tables
