"""A reinforced section whose concrete is prestressed, or carries tension until it cracks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.fem import State
from pilefe.fem.element import resumed
from pilefe.materials.sections.axial_balance import VALUE
from pilefe.materials.sections.fibre_section import Bent, FibreSection, SectionState
from pilefe.materials.sections.fibres import Steel

# Of the cracked section's stiffness, while the concrete sheds its tension. With none, the curvature would jump.
SHEDDING_SLOPE = 0.2
LAST_TENSION = 4.0  # times the strain that the bars have left, is the greatest share: it ends as they yield
ROUND_OFF = 1e-12  # of the axial stiffness times half the height: a smaller first moment is none
_CURVATURE = np.array([0.0, 1.0, 0.0, 0.0])  # the gradient of κ, by (N, κ, averaged ε, averaged κ)


@dataclass(frozen=True)
class Tendon(Steel):
    """Steel that is under a `tension` where the concrete's strain is `at`. It gives the change from that stress."""

    tension: Values = 0.0
    at: Values = 0.0

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope, plastic = Steel.__call__(self, strain - self.at - self.tension / self.E, state)
        return stress + self.tension, slope, plastic


class Prestress(NamedTuple):
    force: Array
    strain: Array  # of the concrete, under that force alone


class Tension(NamedTuple):
    """Of the concrete, at each point. Where it has no tensile strength, E is 0."""

    part: int  # of the section
    E: Array
    cracking_strain: Array
    bars_reach: Array  # from the centre to the outermost
    bars_yield_strain: Array  # of the concrete beside them


class ConcreteState(NamedTuple):
    cracked: State  # of the section that carries no tension
    share: Array  # of the concrete's tension that is left

    def resume(self, old: State) -> "ConcreteState":
        return ConcreteState(resumed(self.cracked, old[0]), old[1])


class ConcreteSection(FibreSection):
    """Strains are counted from the prestressed state.

    Its moment is the cracked section's, plus a share of that of the tension which the concrete would carry if it
    were whole. The share is 1 until the outermost fibre cracks. It then falls so that the moment creeps up to the
    cracked curve, where a real section jumps across to it. Nothing softens, so no crack depends on the mesh.
    """

    def __init__(self, section: FibreSection, prestress: Prestress, tension: Tension | None) -> None:
        super().__init__(section.parts, section.height)
        self.prestress, self.tension = prestress, tension

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        forces, tangent, state = super().__call__(strain + _axial(self.prestress.strain), state)
        return forces - _axial(self.prestress.force), tangent, state

    def bend(self, N: Values, curvature: Array, state: State = None, averaged: Array | None = None) -> Bent:
        cracked, share = state or (None, 1.0)
        averaged = None if averaged is None else averaged + _axial(self.prestress.strain)
        bent = super().bend(N + self.prestress.force, curvature, cracked, averaged)
        share = np.broadcast_to(share, bent.moment.shape)
        if self.tension:
            bent, share = self._with_tension(self.tension, bent, np.broadcast_to(curvature, share.shape), share)
        return bent._replace(strain=bent.strain - self.prestress.strain, state=ConcreteState(bent.state, share))

    def has_yielded(self, state: State) -> Array:
        return super().has_yielded(state[0])

    def stresses(self, state: State) -> list[Array]:
        """The concrete's are those of the cracked section, and its share of the change to those of the whole one."""
        found = super().stresses(state[0])
        if not self.tension:
            return found
        at, E, cracked = self.tension.part, self.tension.E[..., None], SectionState._make(state[0])
        concrete = self._parts[at]
        strain = concrete.strain(np.stack([cracked.strain[..., VALUE], cracked.given[..., 1]], axis=-1))
        pull = (E * np.minimum(strain, 0) * concrete.area).sum(axis=-1)
        strain = strain - (pull / self._at_rest[..., 0, 0])[..., None]
        whole = concrete.material(strain, cracked.fibres[at])[0] + E * np.minimum(strain, 0)
        found[at] = found[at] + (state[1][..., None] * (E > 0)) * (whole - found[at])
        return found

    def _with_tension(self, tension: Tension, bent: Bent, curvature: Array, old: Array) -> tuple[Bent, Array]:
        """Worked out for a positive curvature. Each `of_` is a gradient."""
        sign, size = np.where(curvature < 0, -1.0, 1.0), np.abs(curvature)
        strain, of_strain, of_size = bent.strain, bent.strain_gradient, sign[..., None] * _CURVATURE
        moment, of_moment = sign * bent.moment, sign[..., None] * bent.moment_gradient
        fibres, half = self._parts[tension.part], self.height / 2
        EA, EI = np.moveaxis(self._at_rest[..., [0, 1], [0, 1]], -1, 0)

        # What the concrete in tension would add to N and M. Both are linear in (ε, κ) while the same fibres are open.
        k = fibres.stiffness((fibres.strain(np.stack([strain, size], axis=-1)) < 0) * tension.E[..., None])
        # With every fibre open there is no first moment. Its round-off would make the moment jump at no curvature.
        k = np.where((np.abs(k[..., 0, 1]) < ROUND_OFF * half * k[..., 0, 0])[..., None, None], k * np.eye(2), k)
        pull, extra = (k[..., row, 0] * strain + k[..., row, 1] * size for row in (0, 1))
        of_pull, of_extra = (k[..., row, :1] * of_strain + k[..., row, 1:] * of_size for row in (0, 1))
        at_rest = ((size == 0) & (strain <= 0) & (tension.E > 0))[..., None]  # no fibre is open yet, but half will be
        of_extra = np.where(at_rest, (EI - bent.moment_gradient[..., 1])[..., None] * of_size, of_extra)

        # The curvature at which the whole section cracks, over the present one.
        spare, of_spare = tension.cracking_strain + strain - pull / EA, of_strain - of_pull / EA[..., None]
        q = np.where(spare >= half * size, 1.0, ratio(spare, half * size).clip(0))
        of_q = ratio(of_spare - (q * half)[..., None] * of_size, (half * size)[..., None])

        # The share with which M = q M(whole) + SHEDDING_SLOPE (1 - q) M(cracked).
        lever, kept = ratio(moment, extra), 1 - SHEDDING_SLOPE
        share = q - kept * (1 - q) * lever
        of_lever = ratio(of_moment - lever[..., None] * of_extra, extra[..., None])
        of_share = (1 + kept * lever)[..., None] * of_q - (kept * (1 - q))[..., None] * of_lever
        most = LAST_TENSION * (1 - (tension.bars_reach * size - strain) / tension.bars_yield_strain)
        of_most = (of_strain - tension.bars_reach[..., None] * of_size) * (LAST_TENSION / tension.bars_yield_strain)[
            ..., None
        ]
        of_share, share = np.where((most < share)[..., None], of_most, of_share), np.minimum(most, share)
        falls, share = (share > 0) & (share <= old) & (share < 1), share.clip(0, old)

        added = share[..., None] * of_extra + (falls * extra)[..., None] * of_share
        gradient = bent.moment_gradient + sign[..., None] * added
        return bent._replace(moment=bent.moment + sign * share * extra, moment_gradient=gradient), share


def _axial(values: Array) -> Array:
    return np.asarray(values[..., None] * [1.0, 0.0])
