"""What the user describes, and its validation. It has no finite elements."""
