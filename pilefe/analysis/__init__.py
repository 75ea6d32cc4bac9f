"""Runs, mesh adaptation, capacities and modes."""
