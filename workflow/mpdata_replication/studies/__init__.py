"""One file for each study, and the registry that lists them. See docs/experiments.md."""
