"""The error where the put is exercised, by both procedures."""

from __future__ import annotations

from mpdata_replication.core import style
from mpdata_replication.core.run_file import load_run


def draw(figure: style.Figure, _verified: str, *paths: str) -> None:
    """Draw the value less the payoff, which should be zero here, in a panel for each lambda^2."""
    runs = [load_run(path) for path in paths]
    settings = sorted({run.point.lambda2 for run in runs})
    figure.set_size_inches(6.4, 2.6)
    panels = dict(zip(settings, figure.subplots(1, len(settings), sharey=True), strict=True))
    for run in runs:
        axes, inside = panels[run.point.lambda2], run.spots <= run.boundary[0, 1] * 0.95
        spots, error = run.spots[inside], (run.values - run.payoff)[inside]
        if run.point.variant == "as-described":
            axes.plot(spots, error, color=style.BLUE, linewidth=2, label="as described", zorder=3)
            continue
        axes.plot(spots, error, ".-", color=style.RED, linewidth=0.6, markersize=3, label="as run")
        lag = run.point.market["rate"] * spots * run.dt
        axes.plot(spots, -lag, "k--", linewidth=1.2, label="−r S Δt")
        axes.set(title=f"λ² = {run.point.lambda2:g}", xlabel="price S (currency units)")
    panels[settings[0]].set_ylabel("value − payoff\n(currency units)")
    style.legend(figure, panels[settings[0]].lines, "outside upper center", ncols=3)
