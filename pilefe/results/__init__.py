"""Profiles, internal forces, hinges, loops, and the diagnostics of a run."""
