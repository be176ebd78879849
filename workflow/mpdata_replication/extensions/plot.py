"""The convergence of the three two-factor models."""

from __future__ import annotations

import numpy as np

from mpdata_replication.core import style
from mpdata_replication.csv_files import read_csv
from mpdata_replication.latex import in_words


def draw(figure: style.Figure, path: str) -> None:
    """Draw each model's RMS error against its cell size."""
    errors = read_csv(path)
    figure.set_size_inches(6.4, 2.1)
    panels = figure.subplots(1, errors["study"].nunique(), sharey=True)
    for axes, (study, runs) in zip(panels, errors.groupby("study", sort=False), strict=True):
        x, y = np.log2(runs["dx"] / runs["dx"].max()), np.log2(runs["rms"])
        axes.plot(x, y, "o-", color=style.BLUE, label="MPDATA")
        for order, dashes, name in ((1, ":", "first order"), (2, "-", "second order")):
            axes.plot(x, y.max() + 0.5 + order * x, dashes, color="k", linewidth=1.2, label=name)
        axes.set(title=in_words(study), xlabel="log₂ relative cell size")
    panels[0].set_ylabel("log₂ RMS error\n(currency units)")
    style.legend(figure, panels[0].lines, "outside right center")
