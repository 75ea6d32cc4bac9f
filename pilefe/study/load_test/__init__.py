"""Interpretation of a lateral load test."""
