"""The commands. The folder above has what they share."""
