"""From what a user typed to a checked list of solver runs."""
