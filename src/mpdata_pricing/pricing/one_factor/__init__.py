"""`price()` for one asset with no second factor."""
