"""What the pseudo-velocity does to the error: as cash dilutes it, and when it is left out."""

from __future__ import annotations

import pandas as pd

from mpdata_replication.core import style
from mpdata_replication.csv_files import read_csv

GRIDS = {
    "fig1": "Fig. 1's grid",
    "moved": "nodes moved",
    "finer": "half the cell size",
    "shorter": "twice the steps",
}
PAYOFFS = ("corridor", "put", "call", "forward")
LAMBDA2 = {2: ("k", "o"), 4: ("0.55", "s")}  # a colour and a marker for each


def draw(figure: style.Figure, cash: str, controls: str) -> None:
    """Draw the corridor's error against the cash added, and each payoff's against the control's."""
    figure.set_size_inches(6.4, 2.7)
    left, right = figure.subplots(1, 2, width_ratios=(1.15, 1), gridspec_kw={"wspace": 0.06})
    _draw_cash(left, read_csv(cash))
    _draw_controls(right, read_csv(controls))
    for axes in (left, right):
        axes.axhline(1, color="k", linewidth=0.8)
        axes.set_yscale("log")
        style.plain_log_ticks(axes.yaxis)
        axes.legend(fontsize=8)
    left.set_ylim(top=2 * left.get_ylim()[1])  # room for the legend, above the curves


def _draw_cash(axes: style.Axes, table: pd.DataFrame) -> None:
    for (grid, label), colour, marker in zip(
        GRIDS.items(), style.COLOURS, style.MARKERS, strict=False
    ):
        rows = table[table["grid"] == grid]
        ratios = (rows["max_error"] / rows["ftcs_max_error"]).to_numpy()
        axes.plot(ratios, color=colour, marker=marker, label=label)
    amounts = table["cash"].unique()
    axes.set_xticks(range(len(amounts)), [f"{amount:g}" for amount in amounts])
    axes.set(xlabel="cash added to the payoff (currency units)", ylabel="largest error ÷ FTCS's")
    axes.set_title("(a) The corridor, with cash added", size=9, loc="left")


def _draw_controls(axes: style.Axes, table: pd.DataFrame) -> None:
    """A mark for each cell size. Those of one lambda^2 stand in a column."""
    for shift, (lambda2, (colour, marker)) in zip((-0.12, 0.12), LAMBDA2.items(), strict=True):
        rows = table[table["variant"].isin(PAYOFFS) & (table["lambda2"] == lambda2)]
        places = rows["variant"].map(PAYOFFS.index) + shift
        axes.plot(places, rows["ratio_rms"], marker, color=colour, label=f"λ² = {lambda2}")
    axes.set_xticks(range(len(PAYOFFS)), PAYOFFS)
    axes.set(xlim=(-0.5, len(PAYOFFS) - 0.5), ylabel="RMS error ÷ the control's")
    axes.set_title("(b) The pseudo-velocity left out", size=9, loc="left")
