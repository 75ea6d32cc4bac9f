"""The p-y curves, each written out from its publication. Angles are given in degrees."""

from collections.abc import Callable

import numpy as np
from beam import Curve
from numpy import cos, pi, sin, tan

Profile = Callable[[np.ndarray], np.ndarray]  # against depth
SURFACE = 1e-12  # m: several curves are 0 / 0 at the surface, so they are taken just below it


def api_sand(phi: float, k: float, D: float, stress: Profile) -> Curve:
    """O'Neill and Murchison 1983, static."""
    f = np.radians(phi)
    a, b, K0, Ka = f / 2, pi / 4 + f / 2, 0.4, tan(pi / 4 - f / 2) ** 2
    sides = tan(f) * sin(b) / (cos(a) * tan(b - f)) + tan(b) * (tan(f) * sin(b) - tan(a))
    C1 = tan(b) ** 2 * tan(a) / tan(b - f) + K0 * sides
    C2 = tan(b) / tan(b - f) - Ka
    C3 = Ka * (tan(b) ** 8 - 1) + K0 * tan(f) * tan(b) ** 4

    def p(z: np.ndarray, y: np.ndarray) -> np.ndarray:
        z = np.maximum(z, SURFACE)
        pu = np.maximum(0.9, 3 - 0.8 * z / D) * stress(z) * np.minimum(C1 * z + C2 * D, C3 * D)
        return pu * np.tanh(k * z * y / pu)

    return p


def soft_clay(su: Profile, eps50: float, D: float, stress: Profile, shape: Profile) -> Curve:
    """Matlock 1970, static, with J = 0.5. `shape` is p / pu against y / y50."""

    def p(z: np.ndarray, y: np.ndarray) -> np.ndarray:
        pu = np.minimum((3 * su(z) + stress(z)) * D + 0.5 * su(z) * z, 9 * su(z) * D)
        return pu * shape(y / (2.5 * eps50 * D))

    return p


def api_lines(x: np.ndarray) -> np.ndarray:
    return np.interp(x, [0, 0.1, 0.3, 1, 3, 8], [0, 0.23, 0.33, 0.5, 0.72, 1])


def cube_root(rounding: float) -> Profile:
    """Matlock's 0.5 x^(1/3). Newton's method cannot cross its infinite slope, so that is rounded off near x = 0."""
    return lambda x: np.minimum(0.5 * x / np.cbrt(x**2 + rounding**2), 1)


def slope_clay(su: float, E50: float, adhesion: float, D: float, EI: float, angle: float, B: float) -> Curve:
    """Jiang, Li, Liu and Lin 2018, with the critical depth kept from turning negative."""
    t, delta, rate = np.radians(angle), np.arcsin(adhesion), 0.55 - 0.15 * adhesion
    K = 3 * E50 * (E50 * D**4 / EI) ** (1 / 12)  # Eq. 6
    alpha = 1 - sin(t) * (1 + sin(t)) / 2  # Eq. 11
    zc = max(8.5 - 10 * np.log10(8 - B / D), 0) * D  # Eq. 12
    Npu = pi + 2 * delta + 2 * cos(delta) + 4 * (cos(delta / 2) + sin(delta / 2))  # Eq. 13

    def level(z: np.ndarray | float) -> np.ndarray:
        return Npu - (Npu - 2 - 1.5 * adhesion) * np.exp(-rate * z / D)

    def p(z: np.ndarray, y: np.ndarray) -> np.ndarray:
        u = np.minimum(cos(t) + (1 - cos(t)) / 6 * (z / D + (B / D - 0.5) * tan(t)), 1)  # Eq. 7
        Np = np.where(z <= zc, level(z), Npu - (Npu - level(zc)) * np.exp(-rate * alpha * (z - zc) / D))  # Eq. 10
        return np.minimum(u * K * y, Np * su * D)

    return p


def hyperbolic_sand(phi: float, n_h: float, xi: float, D: float, gamma: float, preload: float = 0) -> Curve:
    """Jiang, Fu, Chai and Ou 2023, Eqs. 1 and 2. `preload` is V / V_ult."""
    pu_per_depth = (1 + 3 * preload) * xi * tan(np.radians(45 + phi / 2)) ** 2 * gamma * D
    return lambda z, y: z * y / (1 / n_h + y / pu_per_depth)


def wedge_sand(
    phi_c: float, Dr: float, n_h: float, D: float, gamma: float, softens: bool = True, angle: float = 0, b: float = 0
) -> Curve:
    """Jiang, Liu and Lin 2023, Eqs. 24 to 26 as corrected in docs/theory/papers.md, and Eqs. 38 and 39."""
    fall = tan(np.radians(angle))

    def p(z: np.ndarray, y: np.ndarray) -> np.ndarray:
        z = np.maximum(z, SURFACE)
        f = np.radians(_friction_angle(phi_c, Dr, gamma * z, y / D if softens else 0.0))
        b1, b2, a, d, K0 = pi / 4 + f / 2, pi / 4 - f / 2, 0.5 * f, 0.6 * f, 1 - sin(f)
        R = 1 / tan(b1 - f)
        q = R * (K0 * tan(f) * sin(b1) + tan(b1) ** 2 * tan(a)) + K0 * tan(b1) * (sin(b1) * tan(f) - tan(a))
        cut = np.minimum(1, (1 + b * fall / z) / (1 + fall * tan(b2)))
        active = cut * D * tan(b2) * cos(f + b2) / sin(d + f + b2)
        pu = gamma * z * (q * z + R * D * (tan(b1) + pi * tan(d) / 3) - active)
        return y / (1 / (n_h * z) + y / pu)

    return p


def _friction_angle(phi_c: float, Dr: float, stress: np.ndarray, y: np.ndarray | float) -> np.ndarray:
    """The root of Eq. 36 by bisection, with Q from 7.4 to 10 at rest and I_R from 0 to 4. y is in diameters."""
    low, width = np.full_like(stress, phi_c), 3.8 * 4
    for _ in range(50):
        width /= 2
        s = sin(np.radians(low + width))
        K0, Kp, Ka = 1 - s, (1 + s) / (1 - s), (1 - s) / (1 + s)
        A1, A2 = 4 * Kp / K0 - 4, (Kp - Ka) / (Kp - 2 * K0 + Ka)  # Eqs. 32 and 33
        K = (A1 / (1 + np.exp(-np.log(A2) * y / 0.01)) - (A1 - 4) / 2) * K0 / 2  # Eq. 31
        Q = np.clip(7.4 + 0.6 * np.log(K0 * stress), 7.4, 10)
        at_failure = (3 - s) / (3 - 3 * s) * (1 + 2 * K) / 3 * stress  # Eqs. 30 and 35
        implied = phi_c + 3.8 * np.clip(Dr * (Q - np.log(at_failure)) - 1, 0, 4)
        low = np.where(implied > low + width, low + width, low)
    return low
