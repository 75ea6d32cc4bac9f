"""Records a pile or a group through one stage in time, in memory that does not grow with the number of steps."""

from bisect import bisect
from collections import defaultdict
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.pile import PileModel
from pilefe.discretise.time.dashpots import Dashpots
from pilefe.fem.dynamic.batch import times_each
from pilefe.fem.dynamic.keeping import Peak
from pilefe.fem.dynamic.rest import at_rest_after
from pilefe.fem.part import Part
from pilefe.results.state import State
from pilefe.results.time.element_ends import ElementEnds, along
from pilefe.soil.reactions import Reactions

SAMPLES = np.linspace(0, 1, 5)  # of each element, at which the envelopes are kept
MEMORY = 20_000_000  # bytes of histories along the piles: beyond that, only every so many steps have them


class TimeRecorder:
    """Arrays are over cases. Only a single case that `may_be_reported` gets histories and a balance of energy."""

    stage: fem.TimeStage

    def __init__(self, model: FoundationModel, steps: int, settings: fem.Settings, may_be_reported: bool) -> None:
        self.model, self.steps, self.settings = model, steps, settings
        self.may_be_reported = may_be_reported
        self.has_histories = model.foundation.cases == 1 and may_be_reported
        self.piles: list[PileRecorder] = []
        self.deflection, self.moment, self.last = Peak(), Peak(), Peak()  # the head's; anywhere; the time
        self.acceleration, self.energy = np.zeros(1), fem.EnergyRecorder()
        self.head: list[dict[str, Array]] = []
        self._first_yield = Peak()
        self._checked: dict[str, Peak] = defaultdict(Peak)  # what a design may limit, whose steps are therefore kept

    def __call__(self, batch: fem.Batch) -> None:
        if not self.piles:
            parts: list[Part | None] = [*self.model.parts] or [None]
            self.piles = [
                PileRecorder(pile, part, batch, self.may_be_reported)
                for pile, part in zip(self.model.piles, parts, strict=True)
            ]
        head = self._of_head(batch)
        self.deflection.update(batch, _size(head, "deflection"))
        self.acceleration = np.maximum(self.acceleration, (_size(head, "acceleration") * batch.moved).max(axis=0))
        of_piles = [pile.add(batch, self._every) for pile in self.piles]
        sizes = {name: np.max([each[name] for each in of_piles], axis=0) for name in of_piles[0]}
        self.moment.update(batch, sizes.pop("moment"))
        self.last.update(batch, batch.time[:, None] * batch.moved)
        if not self.stage.histories.keys().isdisjoint(("H", "Hy")):
            sizes["H"] = np.hypot(head["H"], head.get("Hy", 0))
        if self.has_histories:
            sizes["rotation"] = np.hypot(head["rotation"], head.get("rotation_x", 0))
            sizes |= {"settlement": np.abs(head["settlement"])} if "settlement" in head else {}
        for name, size in sizes.items():
            self._checked[name].update(batch, size)
        if self.has_histories:
            self.head.append({"time": batch.time} | {name: values[:, 0] for name, values in head.items()})
            self.energy(batch)
            self._seek_first_yield(batch)

    @cached_property
    def _every(self) -> int:
        """How many steps apart the histories along the piles are, or 0 for none."""
        size = sum(pile.ends.piles * pile.ends.pile.mesh.elements * 14 * pile.ends.planes * 4 for pile in self.piles)
        return int(np.ceil(size * self.steps / MEMORY)) if self.has_histories else 0

    def _of_head(self, batch: fem.Batch) -> dict[str, Array]:
        assembler, node, names = batch.assembler, self.model.foundation.head, batch.assembler.numbering.names
        found: dict[str, Array] = {}
        for suffix, dof in {"": "ux", "_y": "uy"}.items():
            if dof in names:
                at, relative = assembler.numbering.of(node, dof), batch.relative_acceleration
                found |= {f"deflection{suffix}": batch.u[..., at], f"velocity{suffix}": batch.velocity[..., at]}
                found[f"acceleration{suffix}"] = batch.acceleration[..., at]
                found[f"ground_acceleration{suffix}"] = batch.acceleration[..., at] - relative[..., at]
        found["rotation"] = batch.u[..., assembler.numbering.of(node, "ry")]
        if self.model.piles[0].axial.has_settlement:
            found["settlement"] = -batch.u[..., assembler.numbering.of(node, "uz")]
        for name, dof in {"rotation_x": "rx", "twist": "rz"}.items():
            if dof in names:
                found[name] = batch.u[..., assembler.numbering.of(node, dof)]
        loads = (name for name in ("H", "M", "V", "Hy", "Mx", "T") if name in assembler.load_names)
        return found | {name: batch.levels[..., assembler.load_names.index(name)] for name in loads}

    def _seek_first_yield(self, batch: fem.Batch) -> None:
        """So that the step at which a pile first yields is kept."""
        if not self.model.foundation.yields or self._first_yield.step:
            return
        beams = [batch.assembler.index(pile.beam) for pile in self.piles]

        def has_yielded(index: int) -> bool:
            step = batch.step(index)
            return not all(np.all(step.assembler.blocks[at].is_elastic(step.states[at])) for at in beams)

        if (first := bisect(range(len(batch.time)), False, key=has_yielded)) < len(batch.time):
            self._first_yield.update(batch, (np.arange(len(batch.time)) == first)[:, None] * 1.0)

    @cached_property
    def largest_moment(self) -> list[Array]:
        """Its signed value, its depth and its row, from the whole of the step at which the envelopes found it."""
        return self._state(self.moment).largest_moment()

    @cached_property
    def at_rest(self) -> tuple[State, Array]:
        """Where it would stand if its motion then died out slowly, and whether it would stand at all."""
        with np.errstate(all="ignore"):
            solution = at_rest_after(
                self._state(self.last).step, self._state(self.deflection).step, self.stage, self.settings
            )
        return State(self.model, solution.final), solution.reached

    def _state(self, peak: Peak) -> State:
        return State(self.model, peak.step or fem.Solution(self.model.assembler).final)


class PileRecorder:
    """One stack of piles. `least` and `greatest` are (piles, elements × samples) for each quantity."""

    def __init__(self, pile: PileModel, part: Part | None, batch: fem.Batch, checks_dashpots: bool) -> None:
        self.pile, self.ends, self._checks_dashpots = pile, ElementEnds(pile, part, batch.step(0)), checks_dashpots
        self._blocks = dict(zip(pile.model.blocks, part._blocks if part else pile.model.blocks, strict=True))
        nodes, self.beam = pile.mesh.nodes, self._blocks[pile.model.blocks[0]]
        self.length = np.diff(nodes) / pile.axes.cos
        self.depth = (nodes[:, :-1, None] + np.diff(nodes)[..., None] * SAMPLES).reshape(len(nodes), -1)
        self.least: dict[str, Array] = {}
        self.greatest: dict[str, Array] = {}
        self.times: list[Array] = []
        self.tables: list[Array] = []
        self.beyond_strength, self.of_soil = np.zeros((2, pile.model.cases))  # the greatest forces of all the soil
        self._count, self._dashpots = 0, [each.block for each in pile.sources if isinstance(each, Dashpots)]

    def add(self, batch: fem.Batch, every: int) -> dict[str, Array]:
        """Returns the sizes whose peaks are sought, each (steps, cases)."""
        table, (steps, cases) = self.ends.table(batch), batch.moved.shape
        moved = batch.moved.repeat(self.ends.piles // cases, axis=1)
        found = along(table, self.length, SAMPLES, self.ends.planes, every=bool(every))
        found = {name: values.reshape(steps, self.ends.piles, -1) for name, values in found.items()}
        if self.ends.planes > 1:
            found |= {
                f"resultant_{name}": _size(found, name) for name in ("deflection", "shear", "moment") if name in found
            }
        where = True if moved.all() else moved[..., None]
        for name, values in found.items():
            self.least[name] = np.minimum(self.least.get(name, np.inf), values.min(0, where=where, initial=np.inf))
            self.greatest[name] = np.maximum(
                self.greatest.get(name, -np.inf), values.max(0, where=where, initial=-np.inf)
            )
        if every:
            kept = slice(-self._count % every, None, every)
            self.times.append(batch.time[kept])
            self.tables.append(table[kept].astype(np.float32))
        if self._checks_dashpots and self._dashpots and np.isfinite(self._strength).any():
            self._check_dashpots(batch, moved)
        self._count += steps
        sizes: dict[str, Array] = {name: _size(found, name) for name in ("moment", "shear") if name in found}
        if every:
            at = np.abs(self.depth - self.pile.shaft.top).argmin(axis=1)
            on_ground = {name: values[:, np.arange(self.ends.piles), at] for name, values in found.items()}
            sizes |= {f"ground {name}": _size(on_ground, name) for name in ("deflection", "rotation")}
        return {name: size.reshape(steps, cases, -1).max(axis=2) for name, size in sizes.items()}

    def size(self, name: str) -> Array:
        """The envelope of a quantity's size."""
        name = f"resultant_{name}" if self.ends.planes > 1 else name
        return np.asarray(np.maximum(self.greatest[name], -self.least[name]))

    @cached_property
    def _strength(self) -> Array:
        depth = self.pile.depth
        reactions = Reactions(self.pile.mesher.soil, depth.reshape(len(depth), -1))
        return np.maximum(reactions.ultimate, reactions.ultimate_backward).reshape(-1, *depth.shape[1:])

    def _check_dashpots(self, batch: fem.Batch, moved: Array) -> None:
        pile, shape, parts = self.pile, moved.shape, []
        for dashpot, field in zip(self._dashpots, ("soil_reaction", "soil_reaction_y"), strict=False):
            velocity = batch.relative(self._blocks[dashpot], batch.velocity, batch.rates)
            force = dashpot.c * times_each(dashpot.B, velocity.reshape(*shape, -1, velocity.shape[-1]))
            for springs in (each for each in pile.soil_springs if each.role == "lateral"):
                p = batch.field(self._blocks[springs.block], field).reshape(*shape, len(springs.cells), -1)
                force[:, :, springs.cells] += p * springs.acts[..., None]
            parts.append(force)
        size = np.abs(parts[0]) if len(parts) == 1 else np.hypot(*parts)
        beyond = np.maximum(size - self._strength, 0) * (np.asarray(self._dashpots[0].c) > 0)
        weights = pile.cells.weights.reshape(len(pile.cells.weights), -1)
        totals = [(np.vecdot(each.reshape(*shape, -1), weights) * moved).max(axis=0) for each in (beyond, size)]
        self.beyond_strength, self.of_soil = np.maximum(totals, [self.beyond_strength, self.of_soil])


def _size(values: dict[str, Array], name: str) -> Array:
    """Of the resultant, in space."""
    return np.asarray(np.hypot(values[name], values[f"{name}_y"]) if f"{name}_y" in values else np.abs(values[name]))
