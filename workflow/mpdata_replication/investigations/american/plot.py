"""The American put's error against the paper's reference and against a converged one."""

from __future__ import annotations

import numpy as np

from mpdata_replication.core import style
from mpdata_replication.csv_files import read_csv


def draw(figure: style.Figure, approximate: str, converged: str) -> None:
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
