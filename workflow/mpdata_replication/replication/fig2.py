"""Fig. 2: the European contract as C, and with it dx, falls at a fixed lambda^2."""

from collections.abc import Iterator

from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.orders import EUROPEAN_CAUSES, Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import (
    OTHER_GRIDS,
    WIDER,
)
from mpdata_replication.replication import convergence_plot

RERUNS = (*OTHER_GRIDS, WIDER)


def points(settings: Settings) -> Iterator[Point]:
    """Each scheme on each grid."""
    section, case = settings["fig2"], cases.european(settings)
    return grid_points("fig2", [case], section, named(settings, *section["schemes"]))


STUDY = Study(
    name="fig2",
    section="fig2",
    keys={"schemes": "schemes", "courant": "sweep", "lambda2": "sweep"},
    points=points,
    needs_the_paper=False,
    sweeps=[
        Sweep(
            "courant", ("lambda2_requested",), title="European, $C$ refined", causes=EUROPEAN_CAUSES
        )
    ],
    plots=[
        Plot(
            name="fig2",
            caption="The error measure E as the Courant number, and so the cell size, is refined.",
            inputs=("errors/fig2.csv",),
            draw=convergence_plot.draw_fig2,
            in_the_original=True,
            in_the_readme=True,
        )
    ],
    reruns=RERUNS,
    record=lambda evidence: evidence.errors_by_point("fig2"),
)
