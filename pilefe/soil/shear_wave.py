"""A steady shear wave that travels vertically through level, elastic layers."""

import numpy as np

from pilefe.arrays import Array


def shear_wave(omega: float, depth: Array, tops: Array, velocity: Array, density: Array) -> tuple[Array, Array]:
    """The displacement and its gradient with depth, for a unit displacement at the surface, which is `tops[0]`.

    In a layer u = a cos qz + b sin qz, with q = ω / Vs. The surface has no shear stress, and both u and the stress
    ρ Vs² du/dz pass unchanged into the next layer. A complex velocity damps the wave. Above the surface u is 1.
    """
    q, modulus = omega / velocity, density * velocity**2
    u, gradient = np.ones(depth.shape, dtype=complex), np.zeros(depth.shape, dtype=complex)
    at_top, stress = 1.0, 0.0
    for layer, (top, bottom) in enumerate(zip(tops, [*tops[1:], depth.max()], strict=True)):
        inside = (depth >= top) & (depth <= bottom)
        z = np.append(depth[inside], bottom) - top
        cos, sin_over_q, slope = np.cos(q[layer] * z), z * np.sinc(q[layer] * z / np.pi), stress / modulus[layer]
        moved, turned = at_top * cos + slope * sin_over_q, slope * cos - at_top * q[layer] ** 2 * sin_over_q
        u[inside], gradient[inside], at_top, stress = moved[:-1], turned[:-1], moved[-1], modulus[layer] * turned[-1]
    return u, gradient
