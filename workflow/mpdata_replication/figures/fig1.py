"""Fig. 1: one run, from its terminal condition to its error."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from mpdata_replication.figures import style
from mpdata_replication.runs.references import closed_form
from mpdata_replication.runs.run_file import load_run


def draw(figure: Figure, path: str, *_verified: str) -> None:
    """Draw the run in `path`."""
    run = load_run(path)
    faces = np.append(run.spots, run.spots[-1] * np.exp(run.dx)) * np.exp(-run.dx / 2)
    smooth = np.geomspace(faces[0], faces[-1], 400)
    figure.set_size_inches(6.4, 3.7)
    axes = figure.subplots()
    right = axes.twinx()
    error = run.values - run.reference
    solved = f"{style.scheme_label(run.point.scheme)} solution, t = 0"
    steps: dict[str, Any] = {"baseline": None, "linewidth": 1.6}
    lines = [
        axes.stairs(
            run.terminal, faces, color=style.PURPLE, label="terminal condition, t = T", **steps
        ),
        axes.stairs(run.values, faces, color=style.BLUE, label=solved, **steps),
        *axes.plot(
            smooth,
            closed_form(run.point, smooth),
            "--",
            color=style.GREEN,
            label="analytical solution, t = 0",
        ),
        *right.plot(
            run.spots, error, "o-", color=style.YELLOW, markersize=3, label="error (right axis)"
        ),
    ]
    axes.set(xscale="log", xlim=faces[[0, -1]], xlabel="underlying S (currency units)")
    axes.set_ylabel("discounted value ψ (currency units)")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    reach = 1.15 * np.abs(error).max() or 1.0
    right.set(ylim=(-reach, reach), ylabel="numerical − analytical (currency units)")
    right.grid(visible=False)
    style.legend(figure, lines, "outside upper center", ncols=2)
