"""The pile and the group in three dimensions."""
