"""One module per figure, each with a `draw(figure, *inputs)`."""
