from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from pilefe.arrays import ratio
from pilefe.errors import InputError
from pilefe.materials.curve import Array, Backbone, Curve, Site, Values, parameter
from pilefe.materials.lateral.dilatancy import PHI_STEP, Dilatancy
from pilefe.materials.shapes import hyperbola


class WedgeSand(Curve):
    """A hyperbola with k = n_h z. Its pu is the resistance of a passive wedge minus the thrust of an active one."""

    name = "wedge-sand"
    source = "Jiang, Liu and Lin 2023, Eqs. 22 to 39"
    valid_for = "sand, level or with a slope behind the pile; it has no flow-around limit, so it overstates pu at depth"
    roles = ("lateral",)
    slope_side = "behind"

    n_h: Array = parameter("kN/m^3", "the initial modulus (the slope is n_h z)", at_least=0, usual=(1000, 100_000))
    phi: Array | None = parameter("deg", "a constant friction angle", None, above=0, below=60, usual=(25, 45))
    phi_c: Array = parameter(
        "deg", "the critical-state angle, in place of phi", None, at_least=15, at_most=45, usual=(26, 37)
    )
    Dr: Array = parameter("", "the relative density as a fraction, with phi_c", None, at_least=0, at_most=1)
    alpha_ratio: Array = parameter(
        "", "the wedge's angle of spread, as a fraction of φ", 0.5, at_least=0, at_most=1, usual=(0.33, 1)
    )
    delta_ratio: Array = parameter(
        "", "the interface's friction angle, as a fraction of φ", 0.6, at_least=0, at_most=1, usual=(0.5, 1)
    )
    deflection_softening: bool = Field(
        default=True, strict=True, description="if true, φ falls as the deflection raises the stress"
    )
    confinement: Literal["at-rest", "current"] = Field(
        default="at-rest", description='the confining stress that Q is found from; Eq. 36 prints "current"'
    )
    signed_deflection: bool = Field(
        default=False, strict=True, description="if true, K(y) takes y along +H, in place of |y|"
    )

    @model_validator(mode="after")
    def _one_kind_of_angle(self) -> Self:
        for key in ("phi_c", "Dr"):
            if self.phi is None and getattr(self, key) is None:
                raise InputError("This key is missing. Give phi, or both phi_c and Dr.", key)
        for key in ("phi_c", "Dr", "deflection_softening", "confinement", "signed_deflection"):
            if self.phi is not None and getattr(self, key) != type(self).model_fields[key].default:
                raise InputError("A constant phi does not use it. Give phi, or both phi_c and Dr.", key)
        if self.signed_deflection and not self.deflection_softening:
            raise InputError("It has no effect when deflection_softening is false. Leave it out.", "signed_deflection")
        return self

    def resistance(self, phi: Array, site: Site) -> Array:
        """Eqs. 22 to 26, with the δ and the bracket that they lost in print."""
        phi, z, D = np.radians(phi), site.depth, site.width
        beta, delta, slope = np.pi / 4 + phi / 2, self.delta_ratio * phi, np.tan(np.radians(site.slope_angle))
        passive, spread = np.tan(beta), np.tan(self.alpha_ratio * phi)  # R = tan β1 = 1 / tan β2
        K0, sides = 1 - np.sin(phi), np.tan(phi) * np.sin(beta)
        q = passive * (K0 * sides + passive**2 * spread) + K0 * passive * (sides - spread)
        cut = np.minimum(1, (1 + ratio(site.crest_distance * slope, z)) / (1 + slope / passive))
        active = cut * D / passive * np.cos(beta) / np.sin(delta + beta)  # φ + β2 = β1
        pu: Array = site.stress * (q * z + passive * D * (passive + np.pi * np.tan(delta) / 3) - active)
        return pu

    def friction_angle(self, y: Values, site: Site) -> Array:
        """In degrees, at a deflection y."""
        if self.phi is not None:
            return self.phi
        y = y if self.signed_deflection else np.abs(y)
        return self._dilatancy(site).angle(np.asarray(y) / site.width * self.deflection_softening, self.phi_c)

    def backbone(self, site: Site) -> Backbone:
        k, at_rest = self.n_h * site.depth, self.friction_angle(0.0, site)
        if self._constant_angle:
            return hyperbola(k, self.resistance(at_rest, site))
        dilatancy = self._dilatancy(site)
        diameter = -site.width if self.signed_deflection and site._way < 0 else site.width  # it gives y its sign

        def backbone(y: Array) -> tuple[Array, Array]:
            phi = dilatancy.angle(y / diameter, at_rest)
            pu = self.resistance(phi, site)
            by_phi = (self.resistance(phi + PHI_STEP, site) - self.resistance(phi - PHI_STEP, site)) / (2 * PHI_STEP)
            p, slope = hyperbola(k, pu)(y)
            return p, slope + ratio(p, pu) ** 2 * by_phi * dilatancy.rate(phi, y / diameter) / diameter

        return backbone

    def ultimate(self, site: Site) -> Values:
        if self._constant_angle:
            return self.resistance(self.friction_angle(0.0, site), site)
        return super().ultimate(site)

    def cautions(self, site: Site) -> Iterator[str]:
        if self.signed_deflection:
            yield "signed_deflection makes the sand stronger against −H. It is only for a pile pushed along +H."

    def _is_two_sided(self, site: Site) -> bool:
        return self.signed_deflection

    @property
    def concave(self) -> bool:  # type: ignore[override]
        return self._constant_angle

    @property
    def _constant_angle(self) -> bool:
        return self.phi is not None or not self.deflection_softening

    def _dilatancy(self, site: Site) -> Dilatancy:
        return Dilatancy(self.phi_c, self.Dr, site.stress, self.confinement == "current")
