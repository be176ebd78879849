"""Where in the plane of C and lambda^2 the solution oscillates or blows up."""

from __future__ import annotations

import numpy as np

from mpdata_pricing.solver.grid import STABLE_COURANT, STABLE_LAMBDA2
from mpdata_replication.checks.oscillation import worst_placements
from mpdata_replication.core import style
from mpdata_replication.core.points import STANDARD
from mpdata_replication.core.run_file import load_run
from mpdata_replication.core.thresholds import WIGGLE
from mpdata_replication.csv_files import read_csv

LARGE = 0.01  # of the largest payoff: an oscillation that the figure marks apart


def draw(figure: style.Figure, path: str, corridor: str) -> None:
    """Draw a mark for each grid, by what happens there, and the paper's two bounds."""
    runs = worst_placements(read_csv(path)).query(f"variant == '{STANDARD}'")
    runs["lambda2"] = runs["lambda2_requested"]
    sizes = runs["oscillation"].where(~runs["blew_up"]) / load_run(corridor).payoff.max()
    figure.set_size_inches(6.4, 3.0)
    axes = figure.subplots()
    for chosen, marker, colour, label in (
        (sizes <= WIGGLE, "o", style.BLUE, "does not oscillate"),
        (sizes.between(WIGGLE, LARGE, "right"), "^", style.YELLOW, "oscillates"),
        (sizes > LARGE, "s", style.RED, f"oscillates by over {LARGE:.0%} of the payoff"),
        (runs["blew_up"], "X", "k", "blows up"),
    ):
        place = runs["lambda2"][chosen], runs["courant"][chosen]
        axes.plot(*place, marker, color=colour, ms=6, label=label, zorder=3)
    lambda2 = np.geomspace(STABLE_LAMBDA2, max(runs["lambda2"].max(), STABLE_LAMBDA2), 100)
    axes.plot(lambda2, STABLE_COURANT - 1 / lambda2, "k", linewidth=1.2, label="C + 1/λ² = ½")
    axes.axvline(STABLE_LAMBDA2, color="k", linestyle=":", linewidth=1, label="λ² = 2")
    axes.margins(y=0.1)
    ticks = runs["lambda2_requested"].unique()
    axes.set(xscale="log", xlabel="λ²", ylabel="Courant number C")
    axes.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
    axes.xaxis.minorticks_off()
    style.legend(figure, axes.lines, "outside upper center", ncols=3)
