"""The pile above the ground, from its dials and its loads: Zhang et al. 2020, Eqs. 1 to 3."""

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.errors import InputError
from pilefe.study.load_test.description import LoadTest
from pilefe.study.load_test.readings import Readings

SLENDER = 0.1  # V e² / EI at which V adds 4 % to the bending of the free length, which is left out
MAX_ROTATION = 0.5  # rad: a larger one is a mistake in the units


class FreeLength:
    """Arrays over loads. `rise`, `head_rotation` and `rotation` (at the ground) are None without their dials."""

    def __init__(self, test: LoadTest, readings: Readings) -> None:
        self._test, self._H = test, readings.H
        self.V = np.zeros_like(readings.H) if readings.V is None else readings.V
        self.dial_height = test.load_height if test.dial_height is None else test.dial_height
        self.rise: Array | None = None
        self.head_rotation: Array | None = None if readings.rotation is None else np.radians(readings.rotation)
        self.rotation: Array | None = None
        if test.dial_arms and readings.rise_back is not None and readings.rise_front is not None:
            back, front = test.dial_arms
            self.rise = (readings.rise_back * front + readings.rise_front * back) / (back + front)  # Eq. 1
            self.head_rotation = np.arctan((readings.rise_back - readings.rise_front) / (back + front))  # Eq. 2
        if self.head_rotation is not None:
            if not 0 < self.head_rotation[-1] < MAX_ROTATION:
                problem = f"The head's last rotation is {np.degrees(self.head_rotation[-1]):.3g}°."
                remedy = "Check its unit and sign: it is positive when the head leans along H, and the back rises."
                raise InputError(f"{problem} {remedy}", "rise_back" if test.dial_arms else "rotation")
            self.rotation = np.tan(self.head_rotation) - self._H * test.load_height**2 / (2 * test.EI)
        elif self.V.any():
            raise InputError("Its moment depends on the head's rotation. Give rotation, or the vertical dials.", "V")
        if np.abs(self.V).max() * test.load_height**2 > SLENDER * test.EI:
            remedy = f"Only tests with V load_height² / EI up to {SLENDER:g} can be read."
            raise InputError(f"V bends the pile above the ground too much. {remedy}", "V")

    def bending(self, height: Values) -> Array:
        """The deflection from the tangent at the ground. Eq. 3 leaves it out, as a short free length allows."""
        return np.asarray(self._H * height**2 * (3 * self._test.load_height - height) / (6 * self._test.EI))

    def moment(self, height: Values = 0.0) -> Array:
        """By statics. Heights in a column give (heights, loads)."""
        top = self._test.load_height
        sway = 0 if self.rotation is None else self.rotation * (top - height) + self.bending(top) - self.bending(height)
        return self._H * (top - height) + self.V * sway

    @property
    def moment_slope(self) -> Array:
        """M′ = H + V θ at the ground."""
        return self._H if self.rotation is None else np.asarray(self._H + self.V * self.rotation)
