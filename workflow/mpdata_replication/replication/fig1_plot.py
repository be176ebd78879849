"""Fig. 1: one run, from its terminal condition to its error."""

from __future__ import annotations

from typing import Any

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_replication.core import style
from mpdata_replication.core.references import closed_form
from mpdata_replication.core.run_file import StoredRun, load_run
from mpdata_replication.core.thresholds import WIGGLE


def draw(figure: style.Figure, path: str, *_verified: str) -> None:
    """Draw the run in `path`. The further inputs only make the figure wait for the run's check."""
    run = load_run(path)
    faces = np.append(run.spots, run.spots[-1] * np.exp(run.dx)) * np.exp(-run.dx / 2)
    smooth = np.geomspace(faces[0], faces[-1], 400)
    figure.set_size_inches(6.4, 3.7)
    axes = figure.subplots()
    right = axes.twinx()
    error = run.values - run.reference
    when = "when it blew up" if run.blew_up else "today"
    solved = f"{style.scheme_label(run.point.scheme)} solution, {when}"
    steps: dict[str, Any] = {"baseline": None, "linewidth": 1.6}
    lines = [
        axes.stairs(
            run.terminal, faces, color=style.PURPLE, label="discounted payoff, at maturity", **steps
        ),
        axes.stairs(run.values, faces, color=style.BLUE, label=solved, **steps),
        *axes.plot(
            smooth,
            closed_form(run.point, smooth),
            "--",
            color=style.GREEN,
            label="exact solution, today",
        ),
        *right.plot(
            run.spots, error, "o-", color=style.YELLOW, markersize=3, label="error (right axis)"
        ),
    ]
    axes.set(xscale="log", xlim=faces[[0, -1]], xlabel="price of the asset S (currency units)")
    axes.set_ylabel("discounted value ψ (currency units)")
    style.plain_log_ticks(axes.xaxis)
    reach = 1.15 * np.abs(error).max() or 1.0
    right.set(ylim=(-reach, reach), ylabel="numerical − exact (currency units)")
    right.grid(visible=False)
    style.legend(figure, lines, "outside upper center", ncols=2)
    if not run.blew_up:
        _draw_wiggle(axes, right, run, faces)


def _draw_wiggle(axes: style.Axes, topmost: style.Axes, run: StoredRun, faces: Array) -> None:
    """Magnify the first place where the solution turns, which is too small to see at full scale.

    Only a solution that should fall all the way, as the corridor's does, leaves room for an inset.
    """
    (rises,) = np.nonzero(np.diff(run.values) > WIGGLE * run.payoff.max())
    if not len(rises) or (np.diff(run.payoff) > 0).any():
        return
    last = rises[rises <= rises[0] + 2][-1] + 1  # the node at which this wiggle ends
    shown = slice(max(0, rises[0] - 1), min(run.cells, last + 1))
    edges = faces[shown.start : shown.stop + 1]
    inset = topmost.inset_axes((0.68, 0.20, 0.28, 0.22))
    inset.stairs(run.values[shown], edges, baseline=None, color=style.BLUE, linewidth=1.6)
    smooth = np.geomspace(edges[0], edges[-1], 100)
    inset.plot(smooth, closed_form(run.point, smooth), "--", color=style.GREEN)
    wiggle = run.values[shown]
    inset.set_ylim(wiggle.min() - 0.1 * np.ptp(wiggle), wiggle.max() + 0.1 * np.ptp(wiggle))
    inset.set_xlim(edges[0], edges[-1])
    inset.set_title("the box below, magnified", size=7, pad=2)
    inset.tick_params(labelsize=7)
    inset.locator_params(axis="x", nbins=4, prune="both")
    inset.ticklabel_format(useOffset=False)
    height, width = 0.06 * np.ptp(run.terminal), edges[-1] - edges[0]
    bottom = wiggle.mean() - height / 2
    axes.bar(edges[0], height, width, bottom, align="edge", fill=False, linewidth=0.8)
