"""Published p-y curves, one to a file."""
