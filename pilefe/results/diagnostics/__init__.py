"""The status of a run, the message that says why it ended, and its warnings."""
