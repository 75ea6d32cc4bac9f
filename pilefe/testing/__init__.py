"""Checks for a new curve, material, element or beam. Each returns quietly, or raises with what is wrong and where."""

from pilefe.testing.beams import check_beam
from pilefe.testing.elements import check_element
from pilefe.testing.materials import check_material
from pilefe.testing.probes import CheckFailed

__all__ = ["CheckFailed", "check_beam", "check_element", "check_material"]
