"""Soil parameters from cone and SPT readings. Stresses are in kPa, and `effective` is σ′v.

The papers were not opened. Each formula but the unit weight's gives the same figure as groundhog 0.15.
"""

import numpy as np

from pilefe.arrays import Array
from pilefe.soil.layers import WATER

PA = 100.0  # kPa, the atmosphere
SAND_BELOW = 2.6  # Ic


def behaviour_index(qt: Array, fs: Array, total: Array, effective: Array) -> Array:
    """Ic (Robertson 2009). Its stress exponent n depends on Ic, and is found by bisection."""
    net = qt - total

    def index(n: Array) -> Array:
        Ic: Array = np.hypot(3.47 - np.log10(net / PA * (PA / effective) ** n), 1.22 + np.log10(100 * fs / net))
        return Ic

    low, high = np.full_like(net, -0.15), np.ones_like(net)
    for _ in range(30):  # plain iteration swings for ever where the stress is small
        n = (low + high) / 2
        larger = 0.381 * index(n) + 0.05 * effective / PA - 0.15 > n
        low, high = np.where(larger, n, low), np.where(larger, high, n)
    return index(high)


def unit_weight(qt: Array, fs: Array) -> Array:
    """Robertson 2010"""
    weight: Array = WATER * (0.27 * np.log10(100 * fs / qt) + 0.36 * np.log10(qt / PA) + 1.236)
    return weight


def undrained_strength(qt: Array, total: Array, Nkt: float) -> Array:
    su: Array = (qt - total) / Nkt
    return su


def cone_friction_angle(qt: Array, effective: Array) -> Array:
    """Kulhawy and Mayne 1990"""
    phi: Array = 17.6 + 11 * np.log10(qt / PA / np.sqrt(effective / PA))
    return phi


def relative_density(qc: Array, effective: Array) -> Array:
    """Baldi 1986"""
    return np.log(qc / (157 * effective**0.55)) / 2.41


def sand_shear_modulus(qc: Array, effective: Array) -> Array:
    """G0 (Rix and Stokoe 1991)"""
    return 1634 * qc**0.25 * effective**0.375


def clay_shear_modulus(qc: Array) -> Array:
    """G0 (Mayne and Rix 1993)"""
    return 2.78 * qc**1.335


def normalised_blows(N60: Array, effective: Array) -> Array:
    """(N1)60 (Liao and Whitman 1986)"""
    return N60 * np.sqrt(PA / effective)


def spt_friction_angle(N1: Array) -> Array:
    """Wolff 1989"""
    phi: Array = 27.1 + 0.3 * N1 - 0.00054 * N1**2
    return phi
