"""Draws plausible piles, and checks that every run is right or says why not. All inputs are synthetic."""
