"""What a stage in time leaves: histories, envelopes, extremes and energy."""
