"""The beam-column that yields."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from pilefe.arrays import Array, Values, any_of, matvec, pick, ratio, vecmat
from pilefe.elements.beam_column import BeamColumn
from pilefe.errors import InputError
from pilefe.fem import Line, Loads, Response, State
from pilefe.fem.element import resumed

AVERAGED = ("mean_strain", "mean_curvature")  # the freedoms that a softening section adds
RESIDUAL_EI = 1e-6  # of EI: a hinge with no stiffness at all would have no position
RESIDUAL_STRAIN = 0.1  # the κ × height at which that has halved, so that it adds no strength to a kink
AHEAD = 1e-9  # of a change in the loads: at a kink, as in unloaded concrete, the rate is that beyond it
AVERAGING_SCALE = 0.05  # of EA and EI. More would spoil the quick test of stability, on the tangent's symmetric part
STRAIGHT = 1e-12  # a curvature in 1/m below which M / κ is round-off
FLAT = 1e-3  # of EI: a section with less stiffness is a hinge, whose rotation Newton's method can overshoot
SHARED_MISS = 0.1  # of the member's worst error in M, which any hinge may have to give up


class Section(Protocol):
    """A material from (ε, κ) to (N, M) that can also be bent under a given N, as `materials.FibreSection` is."""

    height: Values
    softens: bool

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]: ...

    def bend(self, N: Array, curvature: Array, state: State = None, averaged: Array | None = None) -> Any: ...


class BeamState(NamedTuple):
    section: State
    peak: Array  # the greatest size of κ so far
    secant_EI: Array  # M / κ there
    linearised: tuple[Array, Array, Array]  # κ, M and dM/dκ
    last_iteration: tuple[Array, Array, Array] | None = None  # the same, which only `resume` sets

    def resume(self, old: State) -> "BeamState":
        return BeamState(
            resumed(self.section, old[0]), old[1], old[2], old[3], None if old is self else self.linearised
        )


class YieldingBeam(BeamColumn):
    """A beam-column whose moment at each point comes from a `section`, under the axial force N at that point.

    N is found as in `BeamColumn`, so the axial stiffness `EA` stays elastic. Softening depends on the strains ē, which
    are averaged over the `hinge_length` L by ē - (L/2)² ē″ = e (Peerlings et al. 1996). If the section softens, give
    the line the freedoms `AVERAGED` too.
    """

    symmetric = concave = True  # if its section is

    def __init__(
        self,
        line: Line,
        section: Section,
        EA: Values | None = None,
        density: Values = 0.0,
        compression: Mapping[str, Values] | None = None,
        lean: Values = 0.0,
        hinge_length: Values | None = None,
    ) -> None:
        self.section, self.compression, self.lean = section, compression or {}, lean
        rest = np.zeros((*np.broadcast_shapes((1, 1, 1), np.shape(section.height)), 2))
        initial = section._at_rest + rest[..., None] if hasattr(section, "_at_rest") else section(rest)[1]
        self.EI = initial[..., 1, 1]
        super().__init__(line, self.EI, EA, density, compression, lean)
        self.stiffness[..., :2, :2] = 0  # the section does the bending
        self.resists = self.B.mT @ self.stiffness
        self.tangent = self._linear = self.resists @ self.B
        self.symmetric, self._stretches = self.symmetric and not section.softens, EA is not None
        self.concave = self.concave and getattr(section, "concave", False)
        self._residual_EI, self._fades = RESIDUAL_EI * _plain(self.EI), _plain(section.height) / RESIDUAL_STRAIN
        self._flat_EI, self._leans = FLAT * _plain(self.EI), any_of(lean)
        self._whole = line.member.tolist() == [list(range(len(line.members)))]
        # B matrices: of what is read at each point, of what each stress works on, and the pair in each tangent term.
        curvature, slope, own_N = line.curvature, line.slope, pick(self.shortening, line.member)[:, :, None]
        reads, works, terms = [curvature, slope], [curvature, -slope], [(curvature, curvature), (-slope, slope)]
        if section.softens:
            means = self._add_averaging(initial, section.height if hinge_length is None else hinge_length)
            source = -self._scale[..., :1] * means[0]
            reads, works = [*reads, *means], [*works, source]
            terms += [(curvature, mean) for mean in means] + [(source, each) for each in (curvature, *means)]
        if self._stretches:
            reads, terms = [*reads, own_N], terms + [(each, own_N) for each in works]
        weights = line.weights[..., None]
        self._reads, self._works = _stacked(reads), _stacked([weights * each for each in works])
        left, right = _stacked([weights * each for each, _ in terms]), _stacked([each for _, each in terms])
        outers = left[..., :, None] @ right[..., None, :]
        self._outers = outers.reshape(*outers.shape[:3], -1)

    def _add_averaging(self, initial: Array, length: Values) -> list[Array]:
        """Add the linear terms of the averages' equations, and return their B matrices."""
        line = self.line
        if not set(AVERAGED) <= set(line.dofs):
            raise InputError(f"This section softens. Add {AVERAGED} to the line's freedoms.", "line")
        stiffnesses = np.stack([initial[..., 0, 0], self.EI], axis=-1)
        self._scale = AVERAGING_SCALE * stiffnesses.mean(axis=(-3, -2), keepdims=True)
        means, terms = [line.of(dof) for dof in AVERAGED], []
        for index, (dof, mean) in enumerate(zip(AVERAGED, means, strict=True)):
            scale = self._scale[..., index]
            terms += [line.stiffness(scale, mean), line.stiffness(scale * (length / 2) ** 2, line.gradient(dof))]
        source = means[1].mT @ ((self._scale[..., 1] * line.weights)[..., None] * line.curvature)
        self._averaging = self._by_member(sum(terms, np.zeros(source.shape)))
        self._linear = self._linear + self._averaging - self._by_member(source)
        return means

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        N, curvature, slope, bent = self._bend(u, state, loads)
        size, of_M, of_strain = np.abs(curvature), bent.moment_gradient, bent.strain_gradient
        faded = 1 + self._fades * size
        residual = self._residual_EI / faded
        moment, EI = bent.moment + residual * curvature, of_M[..., 1] + residual / faded
        if getattr(state, "last_iteration", None):
            EI = self._damped(EI, curvature, moment, state)
        stresses, rates = [moment, N * slope], [EI, N]
        if self.section.softens:
            stresses += [bent.strain]
            rates += [of_M[..., 2], of_M[..., 3], of_strain[..., 1], of_strain[..., 2], of_strain[..., 3]]
        if self._stretches:
            rates += self._rates_by_N(bent, slope)
        force = self._integrate(stresses, self._works)
        tangent = self._integrate(rates, self._outers).reshape(*u.shape, -1)
        if self._stretches or self.section.softens:
            force, tangent = force + matvec(self._linear, u), tangent + self._linear
        furthest, secant = (STRAIGHT, self.EI) if state is None else state[1:3]
        peak = np.maximum(size, furthest)
        secant = np.where(size > furthest, moment / np.copysign(peak, curvature), secant)
        fields = {"curvature": curvature, "moment": moment}  # a field needs one row of points to an element
        new = BeamState(bent.state, peak, secant, (curvature, moment, EI))
        return Response(force, tangent, new, fields if size.shape[1] == u.shape[1] else {})

    def _damped(self, EI: Array, curvature: Array, moment: Array, state: State) -> Array:
        """A tangent for the iteration alone. Hinges side by side form a mechanism, until all but one unload.

        So each point is stiff enough that the last iteration's error in M would undo no more than this step's
        change in κ. As in Levenberg's method, the addition vanishes with that error.
        """
        flat = self._flat_EI > EI
        if not any_of(flat):
            return EI
        last_curvature, last_moment, last_EI = state.last_iteration
        miss, change = moment - last_moment - last_EI * (curvature - last_curvature), curvature - state.linearised[0]
        worst = np.abs(miss).max(axis=(1, 2), keepdims=True)
        least = ratio(np.maximum(miss * np.sign(change), 0) + SHARED_MISS * worst, np.abs(change))
        return np.where(flat.any(axis=(1, 2), keepdims=True), np.maximum(EI, np.minimum(least, self.EI)), EI)

    def is_elastic(self, state: State) -> Array | bool:
        if state is None or not hasattr(self.section, "has_yielded"):
            return state is None
        return np.asarray(~self.section.has_yielded(state[0]).any(axis=(1, 2)))

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array:
        ahead = {name: loads[name] + AHEAD * dloads[name] for name in loads}
        _, _, slope, bent = self._bend(u, state, ahead)
        change = sum(dloads[name] * per_level for name, per_level in self.compression.items())
        return self._integrate([rate * change for rate in self._rates_by_N(bent, slope)], self._works)

    def sections(self, u: Array, state: State, loads: Loads) -> tuple[Array, Array, Array, Array]:
        """ε, κ, N and M at the line's points."""
        N, curvature, _, bent = self._bend(u, state, loads)
        return bent.strain, curvature, N, bent.moment

    def secant_EI(self, state: State) -> Array:
        """M / κ at the greatest curvature that each point has reached."""
        return self.EI if state is None else state[2]

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        _, curvature, _, bent = self._bend(u, state, loads)
        EI = np.where(curvature == 0, bent.moment_gradient[..., 1], ratio(bent.moment, curvature))
        matrix = self._by_member(self.line.stiffness(EI, self.line.curvature)) + super().secant(u, None, loads)
        return np.asarray(matrix + self._averaging if self.section.softens else matrix)

    def _bend(self, u: Array, state: State, loads: Loads) -> tuple[Array, Array, Array, Any]:
        """N, κ and the slope at each point, and the section's answer to them."""
        read = matvec(self._reads, u if self._whole else pick(u, self.line.member))
        # Each quantity gets an array of its own, since arithmetic on a strided one takes three times as long.
        read = read.reshape(len(read), read.shape[1], -1, self.line.xi.shape[-1]).transpose(2, 0, 1, 3).copy()
        curvature, slope = read[0], read[1] + self.lean if self._leans else read[1]
        N = read[-1] if self._stretches else np.zeros(curvature.shape)
        for name, per_level in self.compression.items():
            N = N + loads[name] * per_level
        averaged = read[2:4].transpose(1, 2, 3, 0) if self.section.softens else None
        return N, curvature, slope, self.section.bend(N, curvature, state and state[0], averaged)

    def _rates_by_N(self, bent: Any, slope: Array) -> list[Array]:
        """Of each stress."""
        rates = [bent.moment_gradient[..., 0], slope]
        return [*rates, bent.strain_gradient[..., 0]] if self.section.softens else rates

    def _integrate(self, values: list[Array], matrices: Array) -> Array:
        rows = vecmat(np.concatenate(values, axis=-1), matrices)
        return rows if self._whole else self.line.by_member(rows)

    def _by_member(self, rows: Array) -> Array:
        return rows if self._whole else self.line.by_member(rows)


def _plain(values: Values) -> Values:
    """One number, if that is all that there is."""
    return float(np.asarray(values).item()) if np.size(values) == 1 else values


def _stacked(matrices: list[Array]) -> Array:
    """Matrices (cases, rows, points, n), one after another along the points."""
    are_alike = len({each.shape for each in matrices}) == 1
    return np.concatenate(matrices if are_alike else np.broadcast_arrays(*matrices), axis=2)
