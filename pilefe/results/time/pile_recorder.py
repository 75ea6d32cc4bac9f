"""Records the envelopes and the histories along a stack of piles, and how far its dashpots pass the soil's strength."""

from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.discretise.pile import PileModel
from pilefe.discretise.time.dashpots import Dashpots
from pilefe.fem.dynamic.batch import times_each
from pilefe.fem.part import Part
from pilefe.results.time.element_ends import ElementEnds, along, greatest_forces
from pilefe.soil.reactions import Reactions

SAMPLES = np.linspace(0, 1, 5)  # of each element, at which the envelopes are kept


class PileRecorder:
    """One stack of piles. `least` and `greatest` are (piles, elements × samples) for each quantity."""

    section_forces: tuple[Array, Array]  # N and M of the last batch, if they have histories and the piles yield

    def __init__(self, pile: PileModel, part: Part | None, batch: fem.Batch, checks_dashpots: bool) -> None:
        self.pile, self.ends, self._checks_dashpots = pile, ElementEnds(pile, part, batch.step(0)), checks_dashpots
        self._blocks = dict(zip(pile.model.blocks, part._blocks if part else pile.model.blocks, strict=True))
        nodes, self.beam = pile.mesh.nodes, self._blocks[pile.model.blocks[0]]
        self.length = np.diff(nodes) / pile.axes.cos
        self.depth = (nodes[:, :-1, None] + np.diff(nodes)[..., None] * SAMPLES).reshape(len(nodes), -1)
        self.least: dict[str, Array] = {}
        self.greatest: dict[str, Array] = {}
        self.peak_forces = np.zeros((self.ends.piles, 3))  # as `greatest_forces`, even in a run with few envelopes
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
                f"resultant_{name}": resultant(found, name)
                for name in ("deflection", "shear", "moment")
                if name in found
            }
        where = True if moved.all() else moved[..., None]
        for name, values in found.items():
            self.least[name] = np.minimum(self.least.get(name, np.inf), values.min(0, where=where, initial=np.inf))
            self.greatest[name] = np.maximum(
                self.greatest.get(name, -np.inf), values.max(0, where=where, initial=-np.inf)
            )
        forces = greatest_forces(table, self.ends.planes)
        self.peak_forces = np.maximum(self.peak_forces, forces.max(0, where=where, initial=0))
        if every:
            kept = slice(-self._count % every, None, every)
            self.times.append(batch.time[kept])
            self.tables.append(table[kept].astype(np.float32))
        if self._checks_dashpots and self._dashpots and np.isfinite(self._strength).any():
            self._check_dashpots(batch, moved)
        self._count += steps
        if every and self.pile.shaft.yields:
            self.section_forces = self._axial_force(batch, found), found["moment"] + 1j * found.get("moment_y", 0)
        sizes: dict[str, Array] = {name: resultant(found, name) for name in ("moment", "shear") if name in found}
        if every:
            at = np.abs(self.depth - self.pile.shaft.top).argmin(axis=1)
            on_ground = {name: values[:, np.arange(self.ends.piles), at] for name, values in found.items()}
            sizes |= {f"ground {name}": resultant(on_ground, name) for name in ("deflection", "rotation")}
        return {name: size.reshape(steps, cases, -1).max(axis=2) for name, size in sizes.items()}

    def _axial_force(self, batch: fem.Batch, found: dict[str, Array]) -> Array:
        if "axial_force" in found:
            return found["axial_force"]
        names, N = batch.assembler.load_names, np.zeros(found["moment"].shape)
        for name, per_level in self.pile.shaft.compression(self.pile.case.axial, self.depth).items():
            if name in names:
                N += batch.levels[..., names.index(name), None] * per_level
        return N

    @property
    def bytes_per_step(self) -> int:
        """At most, in `tables`: each plane has up to seven rows of single-precision values at an element's two ends."""
        return self.ends.piles * self.pile.mesh.elements * self.ends.planes * 7 * 2 * 4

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


def resultant(values: dict[str, Array], name: str) -> Array:
    """The size of a quantity, with its part along y if it has one."""
    return np.asarray(np.hypot(values[name], values[f"{name}_y"]) if f"{name}_y" in values else np.abs(values[name]))
