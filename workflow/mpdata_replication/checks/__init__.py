"""The questions that can be put to any scheme: which runs each takes, and what it measures."""
