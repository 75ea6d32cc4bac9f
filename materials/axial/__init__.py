"""Friction along the shaft, and bearing under the tip."""
