"""Implicit integration in time."""
