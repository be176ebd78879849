"""The authors' Figs. 1-3, as points and bars, over our runs of their set-ups."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from mpdata_replication.core import style
from mpdata_replication.csv_files import read_csv
from mpdata_replication.replication import convergence_plot

OURS: dict[str, dict[str, Any]] = {
    "mpdata": {"label": "ours, switches as stated", "color": style.BLUE, "ls": "-"},
    "mpdata-fully-third-order": {
        "label": "ours, fully third order",
        "color": style.RED,
        "ls": "--",
    },
}
THEIRS: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "color": "k",
    "markerfacecolor": "w",
    "markersize": 3,
}


def draw(figure: style.Figure, comparison: str, errors: str) -> None:
    """Draw the poster's Figs. 2 and 3 above, and the errors of both versions of Fig. 1 below."""
    table, runs = read_csv(comparison), read_csv(errors)
    figure.set_size_inches(6.4, 5.9)
    upper, lower = figure.subplots(2, 2, height_ratios=[3, 2], gridspec_kw={"wspace": 0.06})
    for axes, number, letter in zip(upper, (2, 3), "ab", strict=True):
        _draw_sweeps(axes, number, table[table["figure"] == number], runs)
        axes.set_title(f"({letter}) the poster's Fig. {number}", size=9)
    for axes, source, letter in zip(lower, ("poster", "slide"), "cd", strict=True):
        _draw_errors(axes, table[(table["figure"] == 1) & (table["source"] == source)])
        axes.set_title(f"({letter}) the error in the {source}'s Fig. 1", size=9)
    keys = [
        style.legend_key("the authors' points", **THEIRS),
        style.legend_key("theirs, beyond the tolerance", color="k", marker="x", linestyle=""),
        style.legend_key("the authors' error", color="0.75", linewidth=6),
        *(style.legend_key(**look) for look in OURS.values()),
    ]
    style.legend(figure, keys, "outside lower center", ncols=3)


def _draw_sweeps(axes: style.Axes, number: int, theirs: pd.DataFrame, runs: pd.DataFrame) -> None:
    layout, ours = convergence_plot.LAYOUTS[number], runs[runs["point"].isin(theirs["point"])]
    held = sorted(ours[layout.held].unique())
    convergence_plot.draw_curves(axes, ours, layout, held, convergence_plot.LINES)
    across, agrees = np.log2(ours[layout.along].to_numpy()), theirs["agrees"].to_numpy()
    axes.plot(across[agrees], theirs["published"][agrees], **THEIRS, markeredgewidth=0.6)
    axes.plot(across[~agrees], theirs["published"][~agrees], "kx", markersize=5)
    keys = convergence_plot.held_keys(layout, held)
    axes.legend(handles=keys, loc="lower right", fontsize=7, handlelength=1, labelspacing=0.2)


def _draw_errors(axes: style.Axes, rows: pd.DataFrame) -> None:
    theirs = rows.drop_duplicates("spot")
    cell = np.exp(np.log(theirs["spot"]).diff().median())
    axes.bar(theirs["spot"], theirs["published"], 0.85 * theirs["spot"] * (cell - 1), color="0.75")
    for scheme, ours in rows.groupby("scheme"):
        axes.plot(ours["spot"], ours["ours"], ".", **OURS[scheme], linewidth=1.2)
    axes.set(xscale="log", xlabel="price S (currency units)", ylabel="numerical − exact")
    axes.yaxis.set_major_formatter(
        lambda error, _: f"{error:.5f}".rstrip("0.").replace("-", "−") or "0"
    )
    style.plain_log_ticks(axes.xaxis, at=(1, 3))
