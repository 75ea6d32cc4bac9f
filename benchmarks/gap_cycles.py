"""A reference for cycles through a gap, by finite differences and energy descent. It shares no code with pilefe.

A pile of 15 m, 0.8 m wide with EI = 640,000 kN m², in Matlock's clay (su = 30 kPa, ε50 = 0.01, γ′ = 8 kN/m³).
"""

import numpy as np
from scipy.linalg import solveh_banded
from scipy.optimize import brentq
from scipy.sparse import diags_array

INTERVALS, LENGTH, WIDTH, EI, SU, Y50 = 300, 15.0, 0.8, 640e3, 30.0, 0.02
STRAIGHT = 1e-7  # m: the cube root is straight up to here

h, depth = LENGTH / INTERVALS, np.linspace(0, LENGTH, INTERVALS + 1)
lengths = np.r_[h / 2, np.full(INTERVALS - 1, h), h / 2]
pu = np.minimum((3 * SU + 8 * depth) * WIDTH + 0.5 * SU * depth, 9 * SU * WIDTH)
curvature = diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(INTERVALS - 1, INTERVALS + 1)) / h**2
bending = (curvature.T @ curvature * EI * h).tocsr()
band = np.array([np.r_[bending.diagonal(k), np.zeros(k)] for k in range(3)])


def backbone(y):
    return np.minimum(y / STRAIGHT, 1) * pu * np.minimum(np.cbrt(np.maximum(y, STRAIGHT) / Y50) / 2, 1)


def push(y, before):
    """Of the soil on one side, which unloads by Masing's rule and cannot pull."""
    furthest = np.maximum(before, y)
    return np.maximum(backbone(furthest) - 2 * backbone((furthest - y) / 2), 0)


def equilibrium(H, y, forward, back):
    def residual(y):
        return H * (depth == 0) - bending @ y - lengths * (push(y, forward) - push(-y, back))

    def work(fraction, y, dy):
        return dy @ residual(y + fraction * dy)

    while np.abs(residual(y)).sum() > 2e-3:
        slope = (
            push(y + 1e-9, forward) - push(y - 1e-9, forward) + push(1e-9 - y, back) - push(-1e-9 - y, back)
        ) / 2e-9
        dy = solveh_banded(band + np.outer([1, 0, 0], lengths * (slope + 0.1)), residual(y), lower=True)
        y = y + dy * (1 if work(1, y, dy) >= 0 else brentq(work, 0, 1, args=(y, dy), rtol=1e-3))
    return y


for steps in (1, 41):
    y = forward = back = np.zeros(INTERVALS + 1)
    peaks, start = [], 0
    for end in (200, -200, 200, -200, 200):
        for H in np.linspace(start, end, steps + 1)[1:]:
            y = equilibrium(H, y, forward, back)
            forward, back = np.maximum(forward, y), np.maximum(back, -y)
        peaks, start = [*peaks, round(1e3 * float(y[0]), 2)], end
    print(f"{steps} steps each way: {peaks} mm, and at last {EI * np.abs(curvature @ y).max():.1f} kN m")
