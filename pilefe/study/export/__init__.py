"""Springs for other programs."""
