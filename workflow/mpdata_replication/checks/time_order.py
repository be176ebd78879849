"""The order in time: the slope of the change in a solution when its time step is halved.

The two solutions have the same cells, so the error in space cancels in that change. The slope is
taken in two senses. On fixed cells, dt is halved again and again: that is the usual one. But a
scheme such as Lax-Wendroff or MPDATA has an error in dx dt, which then looks like first order. So
the theory of MPDATA lets dx and dt shrink together, at a fixed Courant number.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from mpdata_replication.checks import Check, Score, space_order
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.errors import row
from mpdata_replication.core.orders import slope
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import resolved
from mpdata_replication.core.run_file import StoredRun

FIXED, TOGETHER = "fixed-cells", "together"
HALVINGS = 4
# Cells to a standard deviation of ln S, and lambda^2. Their product is fixed, and so is C.
SHRINKING_TOGETHER = ((4, 16.0), (8, 8.0), (16, 4.0))
ROUND_OFF = 1e-12  # a smaller change than this, in currency units, has no order to show


def halved(point: Point, times: int = 1) -> Point:
    """`point` on the same cells, with its time step halved so many `times`."""
    grid, factor = point.make_grid(), 2**times
    courant, lambda2 = abs(grid.courant) / factor, grid.lambda2 * factor
    return replace(point, courant=courant, lambda2=lambda2, steps=grid.steps * factor)


def on_fixed_cells(point: Point, halvings: int) -> list[Point]:
    """`point`, and then the same with its time step halved again and again."""
    return [halved(point, times) for times in range(halvings + 1)]


def in_pairs(points: Iterable[Point]) -> list[Point]:
    """Each of the `points`, and after it the same with half the time step."""
    pairs = ((point, replace(halved(point), name=f"{point.name}_halved")) for point in points)
    return [point for pair in pairs for point in pair]


def changes(runs: Iterable[StoredRun]) -> pd.DataFrame:
    """A row for each run that the next repeats with half the step. Its errors are the change."""
    return pd.DataFrame(
        row(replace(whole, reference=half.values))
        for whole, half in pairwise(runs)
        if (whole.point.scheme, whole.point.variant) == (half.point.scheme, half.point.variant)
        and math.isclose(whole.dx, half.dx)
        and half.steps == 2 * whole.steps
    )


def _cases(settings: Settings) -> list[Point]:
    case = space_order.smooth_case(settings)
    coarsest = resolved(case, space_order.CELLS_PER_DEVIATION[0], space_order.LAMBDA2)
    points = on_fixed_cells(replace(coarsest, variant=FIXED), HALVINGS)
    together = replace(case, variant=TOGETHER)
    points += in_pairs(resolved(together, *grid) for grid in SHRINKING_TOGETHER)
    return [replace(x, case=f"{x.variant}_L{x.lambda2:.0f}_steps{x.steps}") for x in points]


def _score(runs: Sequence[StoredRun]) -> list[Score]:
    rows = changes(runs).query("rms > @ROUND_OFF")
    curves = (rows[rows["variant"] == sense] for sense in (FIXED, TOGETHER))
    return [slope(x["dt"], x["rms"]) if len(x) > 1 else "no error in time" for x in curves]


CHECK = Check(name="time", cases=_cases, columns=["order_in_time", "order_together"], score=_score)
