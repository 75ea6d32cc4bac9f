"""Storage and solution of the stiffness matrices."""
