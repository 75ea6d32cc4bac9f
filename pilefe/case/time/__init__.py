"""What a case has for its stages in time: histories, records, mass and damping."""
