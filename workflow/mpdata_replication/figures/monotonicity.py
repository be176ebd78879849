"""Where in the plane of C and lambda^2 the solution oscillates or blows up."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from mpdata_pricing.pricing.grid import STABLE_COURANT, STABLE_LAMBDA2
from mpdata_replication.analysis.findings import ROUND_OFF, VISIBLE
from mpdata_replication.csv_files import read_csv
from mpdata_replication.figures import style


def draw(figure: Figure, path: str) -> None:
    """Draw a mark for each run, the size of each oscillation, and the paper's two bounds."""
    runs = read_csv(path)
    sizes = runs["oscillation"].where(~runs["blew_up"])
    figure.set_size_inches(6.4, 3.4)
    axes = figure.subplots()
    for chosen, marker, colour, face, label in (
        (sizes <= ROUND_OFF, "o", style.BLUE, style.BLUE, "monotone"),
        (sizes.between(ROUND_OFF, VISIBLE), "o", style.BLUE, "w", "to a millionth of the payoff"),
        (sizes > VISIBLE, "^", style.YELLOW, style.YELLOW, "oscillates (size shown from 0.1)"),
        (runs["blew_up"], "X", style.RED, style.RED, "blows up"),
    ):
        place = runs["lambda2"][chosen], runs["courant"][chosen]
        axes.plot(*place, marker, color=colour, mfc=face, ms=6, label=label, zorder=3)
    for run in runs[sizes >= 0.1].itertuples():
        place, size = (run.lambda2, run.courant), f"{run.oscillation:.2g}"
        axes.annotate(size, place, (4, 1), textcoords="offset points", size=7)
    lambda2 = np.geomspace(STABLE_LAMBDA2, max(runs["lambda2"].max(), STABLE_LAMBDA2), 100)
    axes.plot(lambda2, STABLE_COURANT - 1 / lambda2, "k", linewidth=1.2, label="C + 1/λ² = ½")
    axes.axvline(STABLE_LAMBDA2, color="k", linestyle=":", linewidth=1, label="λ² = 2")
    ticks = runs["lambda2_requested"].unique()
    axes.set(xscale="log", xlabel="λ²", ylabel="Courant number C")
    axes.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    style.legend(figure, axes.lines, "outside upper center", ncols=3)
