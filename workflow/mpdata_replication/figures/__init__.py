"""One module per figure, each with a `draw(*inputs)` that returns it."""
