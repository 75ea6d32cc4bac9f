"""The strength of cross-sections, the hinges that form in them, and the design checks."""
