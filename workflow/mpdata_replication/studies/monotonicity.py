"""Oscillation, negative values and blow-up over the plane of C and lambda^2.

In the corridor's own market a large C leaves a single step. So here every run takes the same
number of steps, and a dividend yield sets the drift, in the paper's direction, that gives its C.
The corridor and a narrow butterfly also run on coarse grids in the corridor's own market.

Wiggles come and go, and depend on where the strike lies between two nodes. So every step of a run
is looked at, each grid runs with several placements of its nodes, and the worst counts.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.solver.grid import STABLE_LAMBDA2
from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.sweeps import cross, on_grids
from mpdata_replication.core.variations import with_nodes_moved
from mpdata_replication.studies import monotonicity_plot

SHIFTS = (0.25, 0.5, 0.75)  # of a cell: the placements of the nodes besides that on the strike
MOVED = "nodes-moved"  # the name of the cases that have one of those


def _grids(settings: Settings) -> Iterator[Point]:
    """The corridor at each point of the plane, and both payoffs on the coarse grids."""
    section, corridor = settings["checks"]["monotonicity"], cases.european(settings)
    for grid in on_grids(corridor, section):
        case = cases.with_wind(corridor, -grid.courant, grid.lambda2, section["steps"])
        reach = math.exp(case.make_grid().dx * (section["steps"] + 0.5))  # of the spreading values
        yield replace(case, domain=[min(case.strikes) / reach, case.market["spot"] * reach])
    for name, fields in {"butterfly": cases.BUTTERFLY, "coarse": {}}.items():
        yield from on_grids(
            replace(corridor, case=name, variant=name, **fields), section["butterfly"]
        )


def points(settings: Settings) -> Iterator[Point]:
    """Each grid with a node on the strike and, unless eq. 16 rules it out, with its nodes moved."""
    for point in cross("monotonicity", _grids(settings), named(settings, "mpdata")):
        yield point
        for shift in SHIFTS if point.lambda2 >= STABLE_LAMBDA2 else ():
            moved = with_nodes_moved(point, shift)
            # On the coarsest grid the butterfly can fall between two nodes, and leave no field.
            if moved.make_payoff()(moved.make_grid().spots).any():
                yield replace(moved, case=MOVED, name=f"{point.name}_nodes{shift:g}")


def worst_steps(evidence: Evidence) -> list[pd.DataFrame]:
    """This study's rows, with the `oscillation` and the `lowest` value of each run's worst step."""
    histories = [run.history for run in evidence.runs("monotonicity")]
    worst = evidence.rows("monotonicity").assign(
        study="monotonicity_worst",
        oscillation=[history[:, 0].max(initial=0.0) for history in histories],
        lowest=[history[:, 1].min(initial=0.0) for history in histories],
    )
    return [worst]


STUDY = Study(
    name="monotonicity",
    section="checks.monotonicity",
    keys={
        "steps": {"type": "integer", "minimum": 1, "maximum": 200},
        "courant": "sweep",
        "lambda2": "sweep",
        "butterfly": {"courant": "sweep", "lambda2": "sweep"},
    },
    points=points,
    may_blow_up=True,
    watches_every_step=True,
    tables=[
        Table(
            rule="monotonicity",
            make=worst_steps,
            inputs=("errors/monotonicity.csv",),
            outputs=("errors/monotonicity_worst.csv",),
        )
    ],
    plots=[
        Plot(
            name="monotonicity",
            caption="At which C and λ² the corridor oscillates at some step, or blows up.",
            inputs=("errors/monotonicity_worst.csv", "runs/fig1"),
            draw=monotonicity_plot.draw,
        )
    ],
)
