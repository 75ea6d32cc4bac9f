"""Works out the profiles of a stack of piles."""

from functools import cached_property

import numpy as np

from pilefe.arrays import Array, join, pick, ratio, search
from pilefe.discretise.cells import between_points
from pilefe.discretise.pile import PileModel
from pilefe.results.pile_state import PileState
from pilefe.soil.reactions import Reactions, soil_movements_along

DEPTHS = 120  # in a profile, at least
MOST_IN_A_CELL = 12
HARDENED = 1 + 1e-6  # of the ultimate reaction: more is not round-off
JUST_ABOVE = 1e-12  # of the pile's length


class ProfileValues:
    """Each of `Profile`'s quantities at `depth`, (cases, k), worked out when it is first asked for."""

    def __init__(self, state: PileState, depth: Array) -> None:
        self.state, self.pile = state, state.pile
        self.depth = np.broadcast_to(depth, (len(state.nodal), depth.shape[1]))

    @cached_property
    def _movement(self) -> tuple[Array, Array]:
        return self.state.movement(self.depth)

    @cached_property
    def _reactions(self) -> Reactions:
        return Reactions(self.pile.mesher.soil, self.depth, self.state.level("V"))

    @cached_property
    def _reactions_of_springs(self) -> Reactions:
        return Reactions(
            self.pile.mesher.soil, self.pile.depth.reshape(len(self.pile.depth), -1), self.state.level("V")
        )

    def at_step(self, state: PileState) -> "ProfileValues":
        """At the same depths in another state of the pile. The soil's strength is kept, unless it follows V."""
        values = type(self)(state, self.depth)
        if not any("V" in springs.block.loads for springs in self.pile.soil_springs):
            vars(values).update({name: each for name, each in vars(self).items() if isinstance(each, Reactions)})
        return values

    @property
    def _multiplier(self) -> Array:
        return self.state.p_multiplier

    @property
    def _remembers(self) -> bool:
        return any(layer._remembers for layer in self.pile.case.layers)

    def _at_springs(self, name: str) -> Array:
        """A reaction that depends on its history is known only at the springs, which are the points of the cells."""
        values = np.zeros((len(self.depth), *self.pile.depth.shape[1:]))
        for springs in self.pile.soil_springs:
            for action in springs.actions(self.state.step):
                values -= 0 if getattr(action, name) is None else getattr(action, name)
        return values

    @cached_property
    def _cell(self) -> Array:
        above = np.minimum(self.depth, np.nextafter(self.pile.shaft.tip, -np.inf))  # cells of no length may follow
        return search(self.pile.mesh.edges[:, 1:-1], above, "right")

    def _between_springs(self, values: Array) -> Array:
        along = ratio(self.depth - pick(self.pile.mesh.edges, self._cell), pick(self.pile.sizes, self._cell))
        return between_points(pick(values, self._cell), along)

    @property
    def deflection(self) -> Array:
        return self._movement[0]

    @property
    def rotation(self) -> Array:
        return self._movement[1]

    @cached_property
    def settlement(self) -> Array:
        return self.state.settlement(self.depth)

    @cached_property
    def shear(self) -> Array:
        return self.state.forces.shear.at(self.depth)

    @cached_property
    def moment(self) -> Array:
        return self.state.forces.moment.at(self.depth)

    @cached_property
    def axial_force(self) -> Array:
        return self.state.axial_force(self.depth)

    @cached_property
    def curvature(self) -> Array:
        return self.pile.beam.curvature(self.state, self.depth)

    @cached_property
    def secant_EI(self) -> Array:
        return self.pile.beam.secant_EI(self.state, self.depth)

    @cached_property
    def soil_movement(self) -> Array:
        moved = soil_movements_along(self.pile.case, self.depth, self.pile.axes.cos, -self.pile.axes.sin)
        return np.asarray(sum((self.state.level(name) * y for name, y in moved.items()), np.zeros(self.depth.shape)))

    def _ultimate(self, p: Array, reactions: Reactions) -> Array:
        """The greatest size of a reaction with the sign of p."""
        return np.asarray(self._multiplier * np.where(p < 0, reactions.ultimate_backward, reactions.ultimate))

    def _has_hardened(self, at_springs: Array) -> Array:
        """Whether a spring near each depth has passed the strength of its first loading, as a law with memory may."""
        strength = self._ultimate(at_springs.reshape(len(at_springs), -1), self._reactions_of_springs)
        beyond = np.abs(at_springs) > HARDENED * strength.reshape(at_springs.shape)
        return np.asarray(pick(beyond, self._cell).any(axis=2))

    @cached_property
    def _attached_soil(self) -> list[dict[str, Array]]:
        return [each.fields(self.state.step, self.depth) for each in self.pile.attached if each.is_reaction]

    def _with_attached(self, name: str, of_layers: Array) -> Array:
        return sum((np.nan_to_num(fields[name]) for fields in self._attached_soil if name in fields), of_layers)

    @cached_property
    def soil_reaction(self) -> Array:
        return self._with_attached("soil_reaction", self._layers_reaction)

    @cached_property
    def shaft_moment(self) -> Array:
        return self._with_attached("shaft_moment", self._layers_moment)

    @cached_property
    def _layers_reaction(self) -> Array:
        if self._remembers:
            at_springs = self._at_springs("H")
            p = self._between_springs(at_springs)
            most = self._ultimate(p, self._reactions)  # a cubic overshoots it where the soil begins to yield
            if any(springs.own_model for springs in self.pile.soil_springs):
                most = np.where(self._has_hardened(at_springs), np.inf, most)
            return np.asarray(np.clip(p, -most, most))
        return np.asarray(self._multiplier * self._reactions.lateral(self.deflection - self.soil_movement)[0])

    @property
    def _layers_moment(self) -> Array:
        if self._remembers:
            return self._between_springs(self._at_springs("M"))
        reactions, rotation, p = self._reactions, self.rotation, self._layers_reaction
        from_p = reactions.arm * p + reactions.moment_per_reaction(rotation)[0] * np.abs(p)
        return np.asarray(reactions.moment(rotation)[0] + from_p)

    @cached_property
    def mobilised(self) -> Array:
        """An attachment that gives no field `ultimate` has no limit."""
        ultimate = self._ultimate(self.soil_reaction, self._reactions)
        for fields in self._attached_soil:
            ultimate = ultimate + np.where(np.isnan(fields["soil_reaction"]), 0, fields.get("ultimate", np.inf))
        return np.abs(ratio(self.soil_reaction, ultimate))

    @cached_property
    def fields(self) -> dict[str, Array]:
        """Laws or attachments of one model at different depths share a field."""
        fields = {"secant_EI": self.secant_EI} if self.pile.shaft.yields else {}
        for springs in self.pile.soil_springs:
            for name, at_springs in springs.fields(self.state.step).items():
                values = self._between_springs(at_springs)
                fields[name] = np.where(np.isnan(values), fields.get(name, np.nan), values)
        fields |= self.pile.beam.fields(self.state, self.depth)
        for attached in self.pile.attached:
            for name, values in attached.fields(self.state.step, self.depth).items():
                key = f"{attached.name}.{name}"
                while key in fields and np.isfinite(fields[key] + values).any():
                    key += "'"
                fields[key] = np.where(np.isnan(values), fields.get(key, np.nan), values)
        return fields


def usual_depths(pile: PileModel) -> Array:
    """Some points in every cell, and one just above every boundary, so that jumps show. In a stack some may repeat."""
    edges, shaft = pile.mesh.edges, pile.shaft
    parts = min(-(-DEPTHS // pile.sizes.shape[1]), MOST_IN_A_CELL)
    within = edges[:, :-1, None] + pile.sizes[..., None] * (np.arange(parts) / parts)
    above = np.maximum(pile.mesher.cuts - JUST_ABOVE * (shaft.tip - shaft.head), shaft.head)
    return np.sort(join(within.reshape(len(edges), -1), edges[:, -1:], above), axis=1)
