"""The paper: the runs of Figs. 1-3 and of Table 1, and how each is drawn or laid out."""
