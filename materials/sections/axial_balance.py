"""Finds the axial strain at which a section's fibres carry a given N, and condenses it out of the tangent."""

from typing import NamedTuple, TypeAlias

import numpy as np

from pilefe.arrays import Array, Values, all_of, any_of, ratio
from pilefe.fem import State
from pilefe.materials.sections.fibre_group import Fibres, product

MAX_ITERATIONS = 100  # enough for bisection alone to reach round-off
FORCE_TOLERANCE = 1e-7  # of the section's forces. A linear correction follows, which all but squares the error
ROUND_OFF = 1e-13  # of a sum over fibres
TRACE = 1e-30  # a curvature in 1/m that stands for none, so that concrete starts cracked
FIRST_STRIDE, GROWTH = 1e-4, 4  # of steps in ε along a plateau, where Newton's method has no direction
LONGEST = 1.0  # a longer step of Newton's in ε comes from a slope that is only round-off
NO_ROOT = 1e6  # a search that reaches this strain has passed the section's strength
BLOCK = 1000  # points at a time: the arrays of more would not fit the processor's cache
MANY_POINTS = 250  # with fewer, setting the balanced ones aside costs more than it saves

# The answer at a point is a table. Its rows are M and ε, and its columns their values and gradients.
MOMENT, STRAIN = 0, 1
VALUE, BY_N, BY_CURVATURE, BY_MEAN_STRAIN, BY_MEAN_CURVATURE = range(5)
_SYMMETRIC = np.array([[0, 0, 1, 0, 1], [1, 1, 0, 1, 0]])  # the entries that a symmetric section has when straight

Shares: TypeAlias = list[tuple[Array, Array] | None]  # of each part's stress that softening leaves, and its slope


class Points(NamedTuple):
    """Points of a member, at which the axial strain is sought."""

    parts: list[Fibres]
    height: Values
    given: Array  # N and κ, on the last axis
    guess: Array  # of ε
    slack: Array  # a correction of ε that is small enough to be made linearly
    states: State  # of each part
    shares: Shares

    @property
    def separable(self) -> bool:
        return all(part._separable for part in self.parts)

    @property
    def share_a_section(self) -> bool:
        return not any(self.shares) and isinstance(self.height, float) and not any(part._shape for part in self.parts)

    def in_a_list(self) -> "Points":
        """All of them along one axis, if they share a section."""
        given, states = _in_a_list(self.given), [_in_a_list(state) for state in self.states]
        return Points(self.parts, self.height, given, self.guess.ravel(), self.slack.ravel(), states, self.shares)

    def are_alike(self) -> bool:
        """For a list of them."""
        return not any(any_of(each[1:] != each[:-1]) for each in (self.given, *self.states))

    def take(self, index: Array) -> "Points":
        """Some of them, by their places in one list of all."""
        shape = self.guess.shape
        return Points(
            [part._take(index, shape) for part in self.parts],
            self.height if isinstance(self.height, float) else np.broadcast_to(self.height, shape).take(index),
            _in_a_list(self.given).take(index, axis=0),
            self.guess.take(index),
            self.slack.take(index),
            [_in_a_list(state).take(index, axis=0) for state in self.states],
            [share and (_in_a_list(share[0])[index], _in_a_list(share[1])[index]) for share in self.shares],
        )


def balance(points: Points) -> tuple[Array, State]:
    """The table and the fibres' new states at every point. The table is NaN where no strain carries N."""
    shape, count = points.guess.shape, points.guess.size
    if count == 1 or not points.separable:
        return _iterate(points)
    listed = points.in_a_list() if points.share_a_section else None
    if listed and not any_of(listed.given[:, 1]) and listed.are_alike():  # as under an axial load alone
        table, first = _iterate(listed.take(np.array([0])))
        table, *states = (each.repeat(count, axis=0) for each in (table, *first))
    elif count > BLOCK:
        table, states = np.empty((*shape, 2, 5)), [np.empty(state.shape) for state in points.states]
        balance_where(np.ones(shape, bool), points, table, states)
    else:
        table, states = _iterate(listed or points)
    return table.reshape(*shape, 2, 5), tuple([state.reshape(*shape, -1) for state in states])


def balance_where(chosen: Array, points: Points, table: Array, states: State) -> None:
    """Balance the chosen points, and write their answers into the `table` and the `states` of all."""
    places = chosen.ravel().nonzero()[0]
    for start in range(0, len(places), BLOCK):
        index = places[start : start + BLOCK]
        table.reshape(-1, 2, 5)[index], new = _iterate(points.take(index))
        for state, some in zip(states, new, strict=True):
            _in_a_list(state)[index] = some


def _iterate(points: Points) -> tuple[Array, State]:
    """Newton's method within a bracket."""
    parts, height, given, guess, slack, old, shares = points
    N, curvature, strain, bracket, set_aside = given[..., 0], given[..., 1], given.copy(), Bracket(), False
    if any_straight := not all_of(curvature):
        strain[..., 1][curvature == 0] = TRACE
    for _ in range(MAX_ITERATIONS):
        strain[..., 0] = guess
        forces, k, softening, new = integrate(parts, strain, old, shares)
        excess, EA = forces[..., 0] - N, k[..., 0, 0]
        beyond_slack = np.abs(excess) - slack * EA
        if not (left := int(np.count_nonzero(beyond_slack > 0))):  # as it mostly is while the member iterates
            break
        size, span = np.abs(forces), np.abs(strain[..., 1]) * height
        round_off = ROUND_OFF * (np.abs(points.guess) + span) * EA
        unbalanced = beyond_slack > FORCE_TOLERANCE * (size[..., 0] + size[..., 1] / height) + round_off
        if not (left := int(np.count_nonzero(unbalanced))):
            break
        guess = bracket.improve(guess, excess, EA, unbalanced, span)
        if set_aside := N.size > max(MANY_POINTS, 2 * left) and points.separable:
            break
    if any_straight:  # else ε would never settle within the round-off of a light load, if a prestress is part of N
        excess = np.where((curvature == 0) & (np.abs(excess) <= ROUND_OFF * np.abs(N)), 0.0, excess)
    table = condense(guess, excess, forces[..., 1], k, softening)
    if any_straight:  # round-off must not bend a straight member that carries no moment
        size = np.abs(forces)
        table[(curvature == 0) & (size[..., 1] <= ROUND_OFF * (1 + size[..., 0] * height))] *= _SYMMETRIC
        table[..., STRAIN, VALUE][np.abs(guess) < TRACE / ROUND_OFF] = 0
    if set_aside:
        balance_where(unbalanced, points._replace(guess=guess), table, new)
    elif left:
        table[unbalanced] = np.nan
    return table, new


class Bracket:
    """The strains between which each root lies. N never falls as ε grows."""

    low: Values = -np.inf
    high: Values = np.inf
    growth: Values = 1.0

    def improve(self, strain: Array, excess: Array, slope: Array, wanted: Array, span: Array) -> Array:
        """Newton's step in the wanted places, or else a stride or a bisection. `span` is κ × height."""
        over = excess > 0
        self.low, self.high = np.where(over, self.low, strain), np.where(over, strain, self.high)
        guess = strain - ratio(excess, slope)
        strays = wanted & ((guess <= self.low) | (guess >= self.high) | (np.abs(guess - strain) > LONGEST + span))
        if any_of(strays):
            step = np.minimum(self.growth * (span / 8 + FIRST_STRIDE), (self.high - self.low) / 2)
            guess = np.where(strays, strain - np.copysign(step, excess), guess)
            guess[np.abs(guess) > NO_ROOT] = np.nan
            self.growth = self.growth * GROWTH**strays
        return np.where(wanted, guess, strain)


def integrate(
    parts: list[Fibres], strain: Array, old: State, shares: Shares
) -> tuple[Array, Array, Array | None, State]:
    """(N, M), its tangents by the strain and by the averaged strain, and the fibres' new states."""
    forces = tangent = softening = None
    states = []
    for part, state, share in zip(parts, old, shares, strict=True):
        stress, slope, new = part.material(part.strain(strain), state)
        if share:
            softening = _plus(softening, part.stiffness(stress * share[1]))
            stress, slope = stress * share[0], slope * share[0]
        forces, tangent = _plus(forces, product(stress, part.arms.mT)), _plus(tangent, part.stiffness(slope))
        states.append(new)
    assert forces is not None and tangent is not None
    return forces, tangent, softening, tuple(states)


def condense(strain: Array, excess: Array, moment: Array, k: Array, softening: Array | None) -> Array:
    """The table, with ε eliminated by the linearised balance of N."""
    table = np.zeros((*excess.shape, 2, 5))
    flexibility, coupling = ratio(1.0, k[..., 0, 0]), k[..., 0, 1]
    lever = coupling * flexibility  # from the axis to the centroid of the stiffness
    table[..., MOMENT, VALUE], table[..., STRAIN, VALUE] = moment - lever * excess, strain - flexibility * excess
    table[..., MOMENT, BY_N], table[..., STRAIN, BY_N] = lever, flexibility
    table[..., MOMENT, BY_CURVATURE], table[..., STRAIN, BY_CURVATURE] = k[..., 1, 1] - lever * coupling, -lever
    if softening is not None:
        table[..., MOMENT, BY_MEAN_STRAIN:] = softening[..., 1, :] - lever[..., None] * softening[..., 0, :]
        table[..., STRAIN, BY_MEAN_STRAIN:] = -flexibility[..., None] * softening[..., 0, :]
    return table


def _plus(so_far: Array | None, term: Array) -> Array:
    return term if so_far is None else so_far + term


def _in_a_list(values: Array) -> Array:
    return values.reshape(-1, values.shape[-1])
