"""LaTeX: the article, the report on an experiment, and the original manuscript rebuilt."""
