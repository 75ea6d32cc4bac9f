"""Every figure, as `pf.plots`. Each draws on the Matplotlib axes it is given, or on a new figure, and returns them.

Each is in kN, m and mm, or with `units="us"` in US customary units.
"""

from pilefe.io.figures.analyses import envelope, modes, moment_curvature
from pilefe.io.figures.fit import fit
from pilefe.io.figures.in_time import energy, spectrum, time_envelopes, time_history
from pilefe.io.figures.load_test import load_test, load_test_curves, uplift_test
from pilefe.io.figures.pile import curves, load_path, p_y_history, profile, profiles, sketch
from pilefe.io.figures.plan import plan
from pilefe.io.figures.studies import length_study, load_cases
from pilefe.io.figures.vibration import impedance

__all__ = [
    "curves",
    "energy",
    "envelope",
    "fit",
    "impedance",
    "length_study",
    "load_cases",
    "load_path",
    "load_test",
    "load_test_curves",
    "modes",
    "moment_curvature",
    "p_y_history",
    "plan",
    "profile",
    "profiles",
    "sketch",
    "spectrum",
    "time_envelopes",
    "time_history",
    "uplift_test",
]
