"""MPDATA beside the other schemes, on equal grids and at equal work."""

import math
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from mpdata_replication.csv_files import read_csv
from mpdata_replication.figures import style

SCHEMES: dict[str, dict[str, Any]] = {
    "mpdata": {
        "label": "MPDATA",
        "color": style.BLUE,
        "marker": "o",
        "lw": style.THICK,
        "zorder": 3,
    },
    "upwind": {"label": "upwind", "color": style.SKY, "marker": "v"},
    "crank-nicolson": {"label": "Crank–Nicolson", "color": style.RED, "marker": "s"},
    "rannacher": {"label": "with Rannacher's start", "color": "k", "marker": "+", "ls": ":"},
    "fitted": {"label": "exponentially fitted", "color": style.GREEN, "marker": "D"},
    "ftcs": {"label": "FTCS", "color": style.YELLOW, "marker": "^"},
}
PANELS = (  # the contract, the measure and its title
    ("corridor", "max_error", "Corridor:\nerror in price"),
    ("digital", "max_error", "Digital:\nerror in price"),
    ("digital", "delta_error", "Digital:\nerror in delta"),
    ("digital", "oscillation", "Digital: oscillation (+)\nand lowest value (−)"),
)


def _power(value: float, _position: int) -> str:
    return "10" + f"{math.log10(value):.0f}".translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def draw(figure: Figure, path: str) -> None:
    """Draw a row of panels for each footing. A run that blew up is left out."""
    table = read_csv(path).query("not blew_up")
    figure.set_size_inches(7.2, 4.6)
    rows = figure.subplots(2, len(PANELS), sharex="col", sharey="col", width_ratios=[2, 3, 3, 3])
    for panels, (footing, runs) in zip(rows, table.groupby("variant"), strict=True):
        for axes, (contract, measure, _) in zip(panels, PANELS, strict=True):
            for scheme, look in SCHEMES.items():
                curve = runs[(runs["contract"] == contract) & (runs["scheme"] == scheme)]
                line = {"lw": 1, "ms": 3.5} | look
                axes.plot(curve["peclet"], curve[measure], **line)
                if measure == "oscillation":
                    axes.plot(curve["peclet"], curve["lowest"].clip(upper=0), **line)
            axes.set(xscale="log", yscale="linear" if measure == "oscillation" else "log")
            if measure != "oscillation":
                axes.yaxis.set_major_formatter(FuncFormatter(_power))
            axes.xaxis.set_minor_locator(NullLocator())
            axes.yaxis.set_minor_locator(NullLocator())
        panels[0].set_ylabel(footing.replace("-", " "), weight="bold")
    for top, bottom, (contract, _, title) in zip(*rows, PANELS, strict=True):
        top.set_title(title, size=9)
        peclets = table["peclet"][table["contract"] == contract].unique()
        ticks = [peclets.min(), peclets.max()] if contract == "corridor" else [0.01, 0.1, 1, 10]
        bottom.set_xticks(ticks, [f"{tick:.2g}" for tick in ticks])
    figure.supxlabel("cell Péclet number of MPDATA's grid, 2|u|Δx/σ²", size=9)
    style.legend(figure, rows[0][0].lines, "outside upper center", ncols=3)
