"""Overburden and layering: what a curve sees of the site."""
