"""The figure of every claim against the choices that the paper leaves open. It has no runs."""

from mpdata_replication.claims import robustness_plot
from mpdata_replication.core.study import Plot, Study

STUDY = Study(
    name="robustness",
    plots=[
        Plot(
            name="variations",
            caption="Each claim's verdict, and what other choices, one at a time, do to it.",
            inputs=("tables/findings.json",),
            draw=robustness_plot.draw,
        )
    ],
)
