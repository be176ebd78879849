"""BENCHOP (von Sydow et al. 2015), the field's common test, put to `price()`."""
