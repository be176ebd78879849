"""The American put's error against two references, and its early-exercise boundary."""

from __future__ import annotations

import numpy as np

from mpdata_replication.core import style
from mpdata_replication.core.run_file import load_run
from mpdata_replication.csv_files import read_csv


def draw_errors(figure: style.Figure, approximate: str, converged: str) -> None:
    """Draw the paper's measure E and the plain RMS error, each against both references."""
    figure.set_size_inches(6.4, 3.3)
    panels = figure.subplots(1, 2, sharex=True, gridspec_kw={"wspace": 0.06})
    references = (("BS93", approximate, style.RED, "s"), ("converged", converged, style.BLUE, "o"))
    for axes, measure, name in zip(panels, ("error", "rms"), ("E", "RMS error"), strict=True):
        for reference, path, colour, marker in references:
            for scheme, curve in read_csv(path).groupby("scheme"):
                axes.plot(
                    np.log2(curve["dx"]),
                    np.log2(curve[measure]),
                    color=colour,
                    marker=marker,
                    label=f"{style.scheme_label(scheme)} against {reference}",
                    **style.scheme_line(scheme),
                )
        axes.set(xlabel="log₂ Δx", ylabel=f"log₂ {name} (currency units)")
    style.legend(figure, panels[0].lines, "outside upper center", ncols=2)


def draw_boundary(figure: style.Figure, converged: str, *paths: str) -> None:
    """Draw the converged boundary, and that of two MPDATA runs: a middling one and the finest."""
    runs = [run for run in map(load_run, paths) if run.point.scheme == "mpdata"]
    runs.sort(key=lambda run: run.dx)
    figure.set_size_inches(6.4, 2.8)
    axes = figure.subplots()
    for run, colour, marker in ((runs[len(runs) // 2], style.RED, "s"), (runs[0], style.BLUE, "o")):
        label = f"MPDATA, C ≈ {run.point.courant:g}"
        axes.plot(*run.boundary.T, marker, color=colour, markersize=3, label=label)
    curve = read_csv(converged)
    axes.plot(curve["time"], curve["spot"], color="k", linewidth=1, label="converged (QuantLib)")
    axes.text(0.3, 0.6, "hold", transform=axes.transAxes)
    axes.text(0.8, 0.08, "exercise", transform=axes.transAxes)
    axes.set(xlabel="time t (years)", ylabel="price S (currency units)")
    style.legend(figure, axes.lines, "outside upper center", ncols=3)
