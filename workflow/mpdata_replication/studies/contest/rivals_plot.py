"""The error and the oscillation of every scheme of the contest, on equal grids."""

from __future__ import annotations

import pandas as pd

from mpdata_replication.core import style
from mpdata_replication.core.run_file import load_run
from mpdata_replication.core.thresholds import WIGGLE
from mpdata_replication.csv_files import read_csv
from mpdata_replication.studies.contest.entrants import OURS, Looks, add_legend, drawn

NONE = WIGGLE / 10  # the height at which a run that does not oscillate is drawn


def _errors(axes: style.Axes, runs: pd.DataFrame, looks: Looks) -> None:
    """Each scheme's error over MPDATA's: a rival is more accurate below the line at 1."""
    errors = runs.pivot(index="peclet", columns="scheme", values="max_error")
    ratios = errors.div(errors.reindex(columns=[OURS])[OURS], axis=0).reindex(columns=[*looks])
    for scheme, look in looks.items():
        axes.plot(ratios[scheme], **look)
    axes.set_yscale("log")
    style.plain_log_ticks(axes.yaxis, at=(1, 3))


def _oscillations(axes: style.Axes, runs: pd.DataFrame, looks: Looks, height: float) -> None:
    """Each scheme's oscillation, as a share of the payoff's `height`."""
    for scheme, look in looks.items():
        curve = runs[runs["scheme"] == scheme]
        shares = curve["oscillation"] / height
        axes.plot(curve["peclet"], shares.where(shares > WIGGLE, NONE), **look)
    axes.set_yscale("log")
    axes.set_yticks([NONE, 1e-4, 1e-2, 1], ["none", "0.01%", "1%", "100%"])


def draw(figure: style.Figure, path: str, entrants: str, european_run: str) -> None:
    """Draw a column for each contract. A run that blew up is left out."""
    table = read_csv(path).query("variant == 'equal-grids' and not blew_up")
    looks, height = drawn(entrants), load_run(european_run).payoff.max()
    contracts = sorted(table.groupby("contract"), key=lambda pair: pair[0] == "digital")
    figure.set_size_inches(6.4, 4.2)
    top, bottom = figure.subplots(
        2, 2, sharex="col", sharey="row", width_ratios=[1, 2.4], height_ratios=[2, 1]
    )
    for above, below, (contract, runs) in zip(top, bottom, contracts, strict=True):
        _errors(above, runs, looks)
        _oscillations(below, runs, looks, 1.0 if contract == "digital" else height)
        above.set_title(str(contract), size=9)
        peclets = runs["peclet"].unique()
        below.set_xscale("log")
        below.set_xticks(peclets, [f"{peclet:.2g}" for peclet in peclets])
        for axes in (above, below):
            axes.xaxis.minorticks_off()
            axes.yaxis.minorticks_off()
    top[0].set_ylabel("largest error ÷ MPDATA's")
    bottom[0].set_ylabel("oscillation ÷\nlargest payoff")
    figure.supxlabel("cell Péclet number, Pe = 2|u|Δx/σ²", size=9)
    add_legend(figure, looks)
