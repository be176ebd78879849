"""Fig. 3: the European contract as lambda^2, and with it dt and dx, falls at a fixed C."""

from collections.abc import Iterator

from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.orders import EUROPEAN_CAUSES, Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import OTHER_GRIDS
from mpdata_replication.replication import convergence_plot


def points(settings: Settings) -> Iterator[Point]:
    """Each scheme on each grid."""
    section, case = settings["fig3"], cases.european(settings)
    return grid_points("fig3", [case], section, named(settings, *section["schemes"]))


STUDY = Study(
    name="fig3",
    section="fig3",
    keys={"schemes": "schemes", "courant": "sweep", "lambda2": "sweep"},
    points=points,
    needs_the_paper=False,
    reruns=OTHER_GRIDS,
    sweeps=[
        Sweep(
            "lambda2",
            ("courant_requested",),
            title=r"European, $\lambda^2$ refined",
            causes=EUROPEAN_CAUSES,
        )
    ],
    plots=[
        Plot(
            name="fig3",
            caption="The error measure E as λ², and so both the time step and the cell size,"
            " is refined.",
            inputs=("errors/fig3.csv",),
            draw=convergence_plot.draw_fig3,
            in_the_original=True,
            in_the_readme=True,
        )
    ],
    record=lambda evidence: evidence.errors_by_point("fig3"),
)
