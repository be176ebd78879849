"""The look of every figure: readable in print, and in Okabe and Ito's colour-blind-safe hues."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

# Planning a build imports each plot, but not matplotlib, which is slow. Plots take its types here.
if TYPE_CHECKING:
    from matplotlib.artist import Artist as Artist
    from matplotlib.axes import Axes as Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Figure

PURPLE, BLUE, GREEN, YELLOW, RED, SKY = (
    "#8E44AD",
    "#0072B2",
    "#009E73",
    "#E6B000",
    "#D55E00",
    "#56B4E9",
)
COLOURS = (BLUE, RED, GREEN, PURPLE, YELLOW, SKY)
MARKERS = "os^Dv<>"
THIN, THICK = 0.8, 2.4


def scheme_label(name: str) -> str:
    """A scheme as a legend names it."""
    return "MPDATA" if name == "mpdata" else name


def scheme_line(name: str) -> dict[str, Any]:
    """Thin for upwind and thick for the rest, as in the paper."""
    if name == "upwind":
        return {"linewidth": THIN, "markerfacecolor": "white"}
    return {"linewidth": THICK, "markersize": 5}


def legend(figure: Figure, lines: Sequence[Artist], where: Any, **options: Any) -> None:
    """A legend outside the axes, where it can hide no data."""
    drawn = figure.legend(lines, ["-"] * len(lines), loc=where, **options)
    for text, line in zip(drawn.get_texts(), lines, strict=True):
        text.set_text(str(line.get_label()))  # matplotlib would drop one that starts with "_"


def plain_log_ticks(axis: Axis, at: Sequence[float] = (1, 2, 5)) -> None:
    """Label a logarithmic axis with plain numbers, `at` these places in each decade."""
    from matplotlib.ticker import LogLocator

    axis.set_major_locator(LogLocator(subs=at))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")


def power_of_ten_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with powers of ten in plain text, as the figures parse no TeX."""
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    axis.set_major_formatter(
        lambda value, _: f"10{str(round(math.log10(value))).translate(raised)}"
    )
    axis.minorticks_off()


def legend_key(label: str, **look: Any) -> Artist:
    """An entry for a `legend` that stands for no one line of the plot."""
    from matplotlib.lines import Line2D

    return Line2D([], [], label=label, **look)
