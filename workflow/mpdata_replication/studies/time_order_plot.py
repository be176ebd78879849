"""The error that the time step causes, beside the whole error that the paper's Fig. 3 measures."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mpdata_replication.core import style
from mpdata_replication.csv_files import read_csv

PAPERS, MID_STEP = ("mpdata", "start-of-step"), ("mpdata", "mid-step")
CURVES = {  # the label, colour and marker of each scheme and velocity
    PAPERS: ("MPDATA", style.BLUE, "o"),
    MID_STEP: ("with a mid-step velocity", style.GREEN, "D"),
    ("mpdata", "constant"): ("with no diffusion", style.RED, "s"),
}
GUIDES = {1: ("slope 1", ":"), 2: ("slope 2", "--")}


def draw(figure: style.Figure, changes: str, fig3: str) -> None:
    """Draw the change on halving dt for each of the `CURVES`, and the middle curve of Fig. 3."""
    figure.set_size_inches(6.4, 2.5)
    alone, whole = figure.subplots(1, 2, gridspec_kw={"wspace": 0.06})
    curves = dict(iter(read_csv(changes).groupby(["scheme", "variant"])))
    for case, (label, colour, marker) in CURVES.items():
        alone.loglog("dt", "rms", data=curves[case], color=colour, marker=marker, label=label)
    _guide(alone, curves[PAPERS], order=1)
    _guide(alone, curves[MID_STEP], order=2)
    alone.set(title="(a) The time step's error alone", ylabel="RMS change on halving Δt")

    sweep = read_csv(fig3).query("scheme == 'mpdata'")
    middle = sweep["courant_requested"].quantile(interpolation="lower")
    curve = sweep[sweep["courant_requested"] == middle]
    _, colour, marker = CURVES[PAPERS]
    whole.loglog("dt", "rms", data=curve, color=colour, marker=marker)
    for order in GUIDES:
        _guide(whole, curve, order)
    whole.set(title="(b) The whole error, as in Fig. 3", ylabel=f"RMS error at C ≈ {middle:g}")

    for axes in (alone, whole):
        axes.set_xlabel("time step Δt (years)")
        axes.title.set_fontsize(9)
        style.plain_log_ticks(axes.xaxis)
        style.power_of_ten_ticks(axes.yaxis)
    style.legend(figure, alone.lines, "outside upper center", ncols=5, columnspacing=1)


def _guide(axes: style.Axes, curve: pd.DataFrame, order: int) -> None:
    """A line of this slope that passes just above a `curve` if of first order, or else below."""
    scaled = curve["rms"] / curve["dt"] ** order
    height = scaled.max() * 1.4 if order == 1 else scaled.min() / 1.4
    ends, (label, dashes) = np.array([curve["dt"].min(), curve["dt"].max()]), GUIDES[order]
    axes.loglog(ends, height * ends**order, dashes, color="k", linewidth=1, label=label)
