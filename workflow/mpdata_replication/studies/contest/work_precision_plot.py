"""Work-precision curves: each scheme's error against its cell-steps, a panel for each case."""

from __future__ import annotations

from mpdata_replication.core import style
from mpdata_replication.csv_files import read_csv
from mpdata_replication.studies.contest.entrants import add_legend, drawn
from mpdata_replication.studies.contest.standings import title


def draw(figure: style.Figure, sampled: str, smoothed: str, entrants: str) -> None:
    """Draw a row of curves for the payoff as `sampled` at the nodes, and one for it `smoothed`."""
    looks, tables = drawn(entrants), {"sampled": read_csv(sampled), "smoothed": read_csv(smoothed)}
    cases = tables["sampled"]["case"].unique()
    figure.set_size_inches(6.4, 4.4)
    rows = figure.subplots(2, len(cases), sharex=True, sharey="col", squeeze=False)
    for panels, (payoff, table) in zip(rows, tables.items(), strict=True):
        for axes, case in zip(panels, cases, strict=True):
            for scheme, look in looks.items():
                curve = table[(table["case"] == case) & (table["scheme"] == scheme)]
                axes.loglog(curve["cell_steps"], curve["max_error"], **look)
            for axis in (axes.xaxis, axes.yaxis):
                style.power_of_ten_ticks(axis)
        panels[0].set_ylabel(f"payoff {payoff}:\nlargest error in price")
    for axes, case in zip(rows[0], cases, strict=True):
        axes.set_title(title(case), size=9)
    figure.supxlabel(
        "work in cell-steps: cells × steps (the cost of one differs between schemes)", size=9
    )
    add_legend(figure, looks)
