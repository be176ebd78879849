"""The two causes of the wiggles within eq. 15, and how often each second pass makes any."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import ZERO_GRADIENT
from mpdata_pricing.transport.scheme import MPDATA, UPWIND, Scheme
from mpdata_replication.core import style
from mpdata_replication.core.run_file import StoredRun, load_run
from mpdata_replication.core.thresholds import WIGGLE
from mpdata_replication.csv_files import read_csv

SHAPES = {"step": "digital", "ramp": "corridor", "staircase": "staircase", "butterfly": "butterfly"}
LOOKS = {  # the label, colour and marker of each scheme
    "mpdata": ("MPDATA", style.BLUE, "o"),
    "narrow-bounds": ("narrow bounds", style.RED, "s"),
    "mid-step": ("mid-step", style.GREEN, "D"),
    "monotone": ("monotone", style.SKY, "P"),
    "fourth-order": ("fourth-order", "k", "X"),
}
STEPPED = {"mpdata": MPDATA, "monotone": Scheme(monotone=True)}


def draw(figure: style.Figure, table: str, corridor: str, butterfly: str) -> None:
    """Above, the step that makes the first wiggle of two runs. Below, the runs on random grids."""
    figure.set_size_inches(6.4, 4.7)
    rows = figure.add_gridspec(2, 1)
    above, below = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    left, right = above.subplots(1, 2, gridspec_kw={"wspace": 0.06})
    _draw_step(left, load_run(corridor), "(a) The second pass digs a dip")
    _draw_step(right, load_run(butterfly), "(b) The first pass splits a peak")
    left.set_ylabel("discounted value ψ")
    above.legend(handles=list(left.lines), loc="outside lower center", ncols=4, columnspacing=1)
    _draw_seeded_runs(below.subplots(), read_csv(table))
    below.legend(loc="outside lower center", ncols=len(LOOKS), handletextpad=0, columnspacing=1)


def _draw_step(axes: style.Axes, run: StoredRun, title: str) -> None:
    """Draw the step in which `run` first oscillates, at the nodes around the dip that it makes."""
    # These two load Numba, which planning a build can do without.
    from mpdata_pricing.transport.line import Line
    from mpdata_replication.core.one_factor import replay

    step = int(np.argmax(run.history[:, 0] > WIGGLE * run.terminal.max()))
    before = [field for _, field in replay(run, frames=run.steps)][step]

    def stepped(scheme: Scheme) -> Array:
        wind, diffusion, edges = -run.courant, 0.5 / run.lambda2, (ZERO_GRADIENT, ZERO_GRADIENT)
        line = Line(before, courant=wind, diffusion=diffusion, scheme=scheme, edges=edges)
        line.advance(1)
        return line.field

    after = {name: stepped(scheme) for name, scheme in STEPPED.items()}
    rises = np.diff(after["mpdata"])
    dip = 1 + int(np.argmax(np.minimum(-rises[:-1], rises[1:])))
    # On the corridor's high side the values are far larger than the dip, and would hide it.
    is_a_peak = before.argmax() == dip
    cells = np.arange(dip - 2 * is_a_peak, dip + 3)

    axes.plot(cells, before[cells], ":^", color="0.45", label="before the step")
    first = stepped(UPWIND)[cells]
    axes.plot(cells, first, "--D", color="0.2", mfc="white", zorder=3, label="after the first pass")
    for name, field in after.items():
        label, colour, marker = LOOKS[name]
        axes.plot(cells, field[cells], marker=marker, color=colour, ms=9, label=label)
    axes.set_xticks(cells, [f"{spot:.0f}" for spot in run.spots[cells]])
    axes.set_xlabel("price S at each node")
    axes.set_title(title, size=9, loc="left")


def _draw_seeded_runs(axes: style.Axes, table: pd.DataFrame) -> None:
    """Draw a mark for each run that oscillates, and write above each column how many do."""
    offsets = np.linspace(-0.37, 0.37, len(LOOKS))
    for column, shape in enumerate(SHAPES):
        for offset, (scheme, (label, colour, marker)) in zip(offsets, LOOKS.items(), strict=True):
            shares = table[(table["variant"] == shape) & (table["scheme"] == scheme)]["worst_share"]
            wavy, place = shares[shares > WIGGLE], column + offset
            named = None if column else label
            axes.plot(np.full(len(wavy), place), wavy, marker, color=colour, alpha=0.8, label=named)
            axes.text(place, 1, f"{len(wavy)}", color=colour, ha="center")
    axes.set_xticks(range(len(SHAPES)), list(SHAPES.values()))
    axes.set_xticks(np.arange(len(SHAPES) - 1) + 0.5, minor=True)
    axes.tick_params(axis="x", which="both", length=0)
    axes.grid(axis="x", which="major", visible=False)
    axes.grid(axis="x", which="minor", color="0.7")
    axes.set(yscale="log", ylim=(WIGGLE, 6), xlim=(-0.5, len(SHAPES) - 0.5))
    shown = (1e-5, 1e-3, 0.1)
    axes.set_yticks(shown, [f"{100 * share:g}%" for share in shown])
    axes.yaxis.minorticks_off()
    axes.set_ylabel("largest oscillation ÷\nthe payoff's height")
    title = f"(c) The runs that oscillate, and how many do, of {len(shares)} random grids"
    axes.set_title(title, size=9, loc="left")
