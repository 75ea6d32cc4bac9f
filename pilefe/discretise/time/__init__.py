"""What a pile's model has only when it moves: its masses, its damping and the soil's dashpots."""
