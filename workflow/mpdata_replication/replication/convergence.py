"""Figs. 2 and 3: the error of the European contract as its grid is refined, in two ways."""

from collections.abc import Callable, Iterator, Sequence

from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.orders import EUROPEAN_CAUSES, Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import OTHER_GRIDS, WIDER, Variation
from mpdata_replication.replication import convergence_plot


def _figure(
    name: str, sweep: Sweep, caption: str, draw: Callable[..., None], reruns: Sequence[Variation]
) -> Study:
    """The study of one figure: each scheme on each grid of the config's section of that `name`."""

    def points(settings: Settings) -> Iterator[Point]:
        section, case = settings[name], cases.european(settings)
        return grid_points(name, [case], section, named(settings, *section["schemes"]))

    plot = Plot(
        name=name,
        caption=caption,
        inputs=(f"errors/{name}.csv",),
        draw=draw,
        in_the_original=True,
        in_the_readme=True,
    )
    return Study(
        name=name,
        section=name,
        keys={"schemes": "schemes", "courant": "sweep", "lambda2": "sweep"},
        points=points,
        needs_the_paper=False,
        reruns=reruns,
        sweeps=[sweep],
        plots=[plot],
        record=lambda evidence: evidence.errors_by_point(name),
    )


FIG_2 = _figure(
    "fig2",
    Sweep("courant", ("lambda2_requested",), "European, C refined", causes=EUROPEAN_CAUSES),
    "The error measure E as the Courant number, and so the cell size, is refined.",
    convergence_plot.draw_fig2,
    reruns=(*OTHER_GRIDS, WIDER),
)
FIG_3 = _figure(
    "fig3",
    Sweep("lambda2", ("courant_requested",), "European, λ² refined", causes=EUROPEAN_CAUSES),
    "The error measure E as λ², and so both the time step and the cell size, is refined.",
    convergence_plot.draw_fig3,
    reruns=OTHER_GRIDS,
)
