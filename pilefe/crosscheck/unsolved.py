class Unsolved(RuntimeError):
    """A method of the cross-check found no reliable answer."""
