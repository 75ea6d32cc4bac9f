import pytest

import pilefe as pf
from pilefe.materials import Curve, FibreLaw, Hysteresis


@pytest.fixture(autouse=True)
def _restore_models():
    """A test that runs a tutorial defines its classes again. Their names must go on meaning those that others hold."""
    before = [(kind.known, dict(kind.known)) for kind in (Curve, Hysteresis, FibreLaw, pf.Attachment, pf.BeamTheory)]
    yield
    for known, models in before:
        known.update(models)
