"""A result and its case in one file: a zip of JSON and NumPy arrays, with no pickle.

Format 1 holds the steps, and its figures are worked out again. Format 2 also holds every figure and profile, and names
each block's state by its label.
"""

FORMAT, VERSION = "pilefe result", 2
