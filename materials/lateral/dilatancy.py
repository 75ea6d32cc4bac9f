"""Sand's friction angle from its density and its stress (Jiang, Liu and Lin 2023, Eqs. 27 to 36)."""

import numpy as np

from pilefe.arrays import Array, Values, ratio

PHI_STEP, Y_STEP = 1e-5, 1e-7  # for central differences, in degrees and diameters
TOLERANCE = 1e-11  # degrees: the fixed point must be smooth enough to be differenced


def earth_pressure(sine: Values, y: Values) -> Array:
    """K from sin φ and the signed deflection in diameters. It is held at Ka, below which Eq. 31 turns negative."""
    K0, Kp = 1 - sine, (1 + sine) / (1 - sine)
    rate = np.log((Kp - 1 / Kp) / (Kp - 2 * K0 + 1 / Kp)) / 0.01  # Eq. 33, with y_a = 0.01 D
    K: Array = np.maximum(K0 + (Kp - K0) * np.tanh(rate * y / 2), 1 / Kp)  # Eqs. 31 and 32, rearranged
    return K


class Dilatancy:
    """Angles are in degrees and stresses in kPa. `y` is the deflection in diameters."""

    def __init__(self, phi_c: Values, Dr: Values, stress: Values, current_confinement: bool) -> None:
        self.phi_c, self.Dr, self.stress, self.current = phi_c, Dr, np.maximum(stress, 1e-30), current_confinement

    def implied(self, phi: Array, y: Array) -> Array:
        """The right side of Eq. 36, with Q kept within 7.4 to 10 and I_R within Bolton's 0 to 4."""
        sine = np.sin(np.radians(phi))
        K0, K = 1 - sine, earth_pressure(sine, y)
        Q = np.clip(7.4 + 0.6 * np.log((K if self.current else K0) * self.stress), 7.4, 10)
        at_failure = (3 - sine) / (3 * K0) * (1 + 2 * K) / 3 * self.stress  # Eqs. 30 and 35
        I_R: Array = np.clip(self.Dr * (Q - np.log(at_failure)) - 1, 0, 4)
        return self.phi_c + 3.8 * I_R

    def angle(self, y: Array, start: Array) -> Array:
        """The fixed point, by the secant method. `implied` falls with φ, which bounds the secant's slope."""
        phi, error, step = start, self.implied(start, y) - start, np.array(0.8)
        for _ in range(50):
            change = step * error
            phi, before = phi + change, error
            error = self.implied(phi, y) - phi
            if not (np.abs(error) > TOLERANCE).any():
                break
            step = np.clip(ratio(change, before - error), 0.5, 1)
        return phi

    def rate(self, phi: Array, y: Array) -> Array:
        """dφ/dy at the fixed point, by the implicit function theorem."""
        by_y = (self.implied(phi, y + Y_STEP) - self.implied(phi, y - Y_STEP)) / (2 * Y_STEP)
        by_phi = (self.implied(phi + PHI_STEP, y) - self.implied(phi - PHI_STEP, y)) / (2 * PHI_STEP)
        return ratio(by_y, 1 - by_phi)
