"""`price()` on a plane: Asian, Heston and two-asset options."""
