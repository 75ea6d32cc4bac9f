"""Rows of piles under a rigid cap, loaded in one plane."""
