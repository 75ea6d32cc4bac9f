"""A pile that is a linear oscillator, and synthetic motions for it."""

import numpy as np

import pilefe as pf


def pulse(half, **keys):
    """A triangle of 1 m/s²."""
    return pf.GroundMotion(time=[0, half, 2 * half], acceleration=[0, 1, 0], **keys)


def oscillator(motion=None, duration=0.9, **pile):
    """10 t on a weightless cantilever of 5 m, with a period of 0.5 s."""
    EI = 10 * (4 * np.pi) ** 2 * 5**3 / 3
    return pf.Case(
        pile={"embedment": 5, "diameter": 0.3, "EI": EI, "tip": "fixed", "head_mass": 10} | pile,
        layers=[{"bottom": 5, "lateral": {"model": "linear", "k": 0}}],
        stages=[{"ground_motion": motion or pulse(0.1), "duration": duration}],
    )
