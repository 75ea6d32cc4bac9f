"""What is refused in a case, and what is warned of, before it is solved."""
