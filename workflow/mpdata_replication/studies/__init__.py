"""Our studies of schemes. Each selects cases and schemes, and puts the `checks` to them."""
