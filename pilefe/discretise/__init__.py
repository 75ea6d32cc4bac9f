"""From a case to a finite-element model."""
