"""Results and inputs in words, for the terminal and the reports."""
