"""The one procedure by which every scheme of the contest, MPDATA too, gets its cells and steps.

A point's own grid fixes a budget of cell-steps. The cells are doubled or halved in width for as
long as the largest error falls, always with as many steps as the budget then allows. The same is
done with ever smaller factors, and the best run is kept. No rule of any one scheme enters, not
even its bound of stability: a grid beyond it shows itself by its error.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from mpdata_replication.core import one_factor
from mpdata_replication.core.file_stepper import SchemeError
from mpdata_replication.core.one_factor import StandIn
from mpdata_replication.core.points import Point
from mpdata_replication.core.references import closed_form
from mpdata_replication.core.regridding import spending, widest_cell
from mpdata_replication.core.run_file import StoredRun

# The widths tried lie on a ladder with this many rungs to a doubling. From one rung to the next, an
# explicit scheme's diffusion number changes by 14%.
RUNGS_PER_DOUBLING = 16
STRIDES = (16, 8, 4, 2, 1)


def largest_error(point: Point, stand_in: StandIn | None) -> float:
    """The largest error of a European point over its nodes; infinite if its values overflow."""
    grid = point.make_grid()
    spots = grid.spots
    error = math.inf
    # A scheme may refuse some grids. If it refuses all, the run on the first one says why.
    with np.errstate(over="ignore", invalid="ignore"), suppress(SchemeError):
        values, _, _ = one_factor.run_on_grid(point, stand_in, grid, point.make_payoff()(spots))
        error = float(np.abs(values - closed_form(point, spots)).max())
    return error if math.isfinite(error) else math.inf


def best_grid(point: Point, stand_in: StandIn | None) -> Point:
    """`point` on the grid that serves its scheme best, for no more cell-steps than its own."""
    start = point.make_grid()
    budget, widest = start.cells * start.steps, max(start.dx, widest_cell(point))

    def on_rung(rung: int) -> Point:
        return spending(point, start.dx * 2 ** (rung / RUNGS_PER_DOUBLING), budget)

    @cache
    def error(rung: int) -> float:
        candidate = on_rung(rung)
        grid = candidate.make_grid()
        allowed = grid.cells <= budget and grid.dx <= widest * (1 + 1e-9)
        return largest_error(candidate, stand_in) if allowed else math.inf

    best = 0
    for stride in STRIDES:
        for move in (stride, -stride):
            while error(best + move) < error(best):
                best += move
    return on_rung(best)


def run(point: Point, stand_in: StandIn | None = None, **terms: Any) -> StoredRun:
    """The run on the best grid. It is stored under `point`, and holds the grid that was chosen."""
    return replace(one_factor.run(best_grid(point, stand_in), stand_in, **terms), point=point)
