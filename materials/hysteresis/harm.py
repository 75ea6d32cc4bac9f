"""Ratcheting. Within this file forces are over pu, and movements over yu."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from pilefe.arrays import ratio
from pilefe.fem import State
from pilefe.materials.curve import Array, Curve, Law, Site, Values, parameter
from pilefe.materials.hysteresis.series import rising_root


class HARM(Curve):
    """A spring, sliders and a ratchet in series. Without the ratchet it is Masing's rule on y = p / k + yu (p / pu)^mh.

    When a slider of strength ki moves by dα, the ratchet moves in the direction of p by R0 (ki / pu) (β / β0)^-mr (|p|
    / pu)^ms |dα|. β is β0 plus the ratchet's total movement, and each ki grows as (β / β0)^mk.
    """

    name = "harm"
    source = "Houlsby, Abadie, Beuckelaers and Byrne 2017"
    valid_for = "p up to pu; you must fit the constants, since none are known for a soil's p-y spring"

    k: Values = parameter("kPa", "the initial stiffness p/y", at_least=0, in_role={"moment": "kN/rad"})
    pu: Values = parameter("kN/m", "the strength of the last slider", at_least=0, in_role={"moment": "kN"})
    yu: Values = parameter("m", "the sliders' movement at pu", above=0, in_role={"moment": "rad"})
    mh: Values = parameter("", "the backbone's exponent", above=1, at_most=20)
    R0: Values = parameter("", "the rate of ratcheting", at_least=0)
    beta0: Values = parameter("", "the first value of β, divided by yu", above=0)
    mr: Values = parameter("", "how fast ratcheting slows down", at_least=0, at_most=20)
    ms: Values = parameter("", "how fast ratcheting grows with p", at_least=0, at_most=20)
    mk: Values = parameter("", "how fast the loops narrow", 0.0, at_least=0, at_most=1)
    Rfac: Values = parameter("", "the real cycles that each computed one stands for", 1.0, at_least=1)
    sliders: int = Field(default=40, ge=2, le=200, strict=True, description="the number of sliders")

    def material(self, site: Site) -> Law:
        return Ratchet(self)

    def ultimate(self, site: Site) -> Values:
        return np.where(self.k * self.pu > 0, np.inf, 0.0)

    def reach(self, site: Site) -> Values:
        return ratio(self.pu, self.k) + self.yu

    def cautions(self, site: Site) -> Iterator[str]:
        if np.max(self.Rfac) > 1:
            text = "Each computed cycle stands for Rfac real ones. That is approximate, and poor under two-way loading."
            yield f"{text} Check it with half the Rfac and twice the cycles."


class Ratchet:
    """The sliders lie along a last axis. Each is known by its centre Hi αi, the force in its own spring."""

    def __init__(self, keys: HARM) -> None:
        self.keys, self.pu = keys, keys.pu * (keys.k > 0)
        self.elastic = np.where(self.pu > 0, ratio(keys.pu, keys.k * keys.yu), 1.0)
        i, n, mh = np.arange(1, keys.sliders + 1), keys.sliders, np.expand_dims(keys.mh, -1)
        self.strengths, self.compliances = i / n, ((i + 1) ** mh - 2 * i**mh + (i - 1) ** mh) / n ** (mh - 1)
        self.ms, self.repeats = np.expand_dims(keys.ms, -1), np.expand_dims(keys.Rfac, -1) - 1

    def __call__(self, y: Array, state: State) -> tuple[Array, Array, State]:
        keys, rest = self.keys, np.zeros(np.broadcast_shapes(y.shape, self.elastic.shape))
        if state is None:
            state = {"ratchet": rest, "_y": rest, "_p": rest, "_peak": rest, "_beta": rest + keys.beta0}
            state |= {"_compliance": rest, "_centres": np.zeros((*rest.shape, keys.sliders))}
        # All is turned so that the movement is forward. The sliders keep their strengths until the step ends.
        way, distance = np.where(y < state["_y"], -1.0, 1.0), np.abs(y - state["_y"]) / keys.yu
        start, before, beta = way * state["_p"], way[..., None] * state["_centres"], state["_beta"]
        strengths = self.strengths * ((beta / keys.beta0) ** keys.mk)[..., None]
        visited = np.maximum(state["_peak"][..., None] - strengths, 0)
        weights = (keys.R0 * (beta / keys.beta0) ** -keys.mr / beta)[..., None] * strengths * self.compliances
        size_before, drift_before, *_ = self._ratcheting(before, strengths, visited)

        def parts(gain: Array) -> tuple[Array, Array, Array, Array, Array]:
            """For a gain in p: the movement and its slope, the centres, and the gains of the ratchet and of β."""
            pushed = (start + gain)[..., None] - strengths
            centres, moving = np.maximum(before, pushed), pushed > before
            size, drift, size_rate, drift_rate = self._ratcheting(centres, strengths, visited)
            size, drift = np.vecdot(weights, size - size_before), np.vecdot(weights, drift - drift_before)
            size_rate, drift_rate = np.vecdot(weights, moving * size_rate), np.vecdot(weights, moving * drift_rate)
            # β^(mr + 1) grows at a rate that does not depend on β, so a step of any length is exact.
            grown = beta * np.expm1(np.log1p((keys.mr + 1) * size) / (keys.mr + 1))
            share, mean_rate = ratio(drift, size), np.where(size > 0, ratio(grown, size), beta)
            last_rate = (beta + grown) / (1 + (keys.mr + 1) * size)
            moved = self.elastic * gain + np.vecdot(self.compliances, centres - before) + share * grown
            slope = self.elastic + np.vecdot(self.compliances, moving) + mean_rate * drift_rate
            return moved, slope + (last_rate - mean_rate) * share * size_rate, centres, share * grown, grown

        def misfit(gain: Array) -> tuple[Array, Array]:
            moved, slope, *_ = parts(gain)
            return moved - distance, slope

        gain = rising_root(misfit, np.minimum(distance / np.maximum(state["_compliance"], self.elastic), 1))
        _, slope, centres, ratchet, grown = parts(gain)
        p = way * (start + gain)
        new = {"ratchet": state["ratchet"] + way * ratchet * keys.yu, "_y": y + rest, "_p": p}
        new |= {"_peak": np.maximum(state["_peak"], np.abs(p)), "_beta": beta + grown, "_compliance": slope}
        return self.pu * p, self.pu / keys.yu / slope, new | {"_centres": way[..., None] * centres}

    def _ratcheting(self, centres: Array, strengths: Array, visited: Array) -> list[Array]:
        """The integrals of |p|^ms and of sign(p) |p|^ms over each slider's centre, and their rates.

        A cycle passes each centre twice, at p = centre ± strength. The cycles that are not computed add both passes
        as the slider moves outward over centres that it has `visited`. So first loading counts once, and the ratchet of
        many cycles never drives the spring against its movement.
        """
        terms = self._integrals(centres + strengths)
        if self.repeats.any():
            within = np.clip(centres, 0, visited)
            for at in (within + strengths, within - strengths):
                counts = (self.repeats,) * 2 + (self.repeats * (within == centres),) * 2
                terms = [old + count * new for old, count, new in zip(terms, counts, self._integrals(at), strict=True)]
        return terms

    def _integrals(self, p: Array) -> list[Array]:
        power = np.abs(p) ** self.ms
        return [power * p / (self.ms + 1), power * np.abs(p) / (self.ms + 1), power, np.copysign(power, p)]
