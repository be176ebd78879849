"""Make the solver run of one point."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.pricing.grid import Grid
from mpdata_pricing.pricing.solve import blew_up, edge_pair, exercise, terminal_line
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.harness.files import FilePath, PipelineError
from mpdata_replication.runs.baselines import Baseline
from mpdata_replication.runs.points import Point
from mpdata_replication.runs.references import reference
from mpdata_replication.runs.run_file import StoredRun

MAY_BLOW_UP = ("stability", "options")  # studies in which that is a finding, not a fault


def solve_point(point: dict[str, Any], solver: str, path: FilePath) -> None:
    """Run `point` and store it, stamped with the digest of the `solver`."""
    replace(run(Point(**point)), solver=solver).save(path)


def run(point: Point) -> StoredRun:
    """Run `point`."""
    if point.level is not None:
        from mpdata_replication.runs.extension_runs import run_level

        return run_level(point, point.level)
    grid, market = point.make_grid(), BlackScholes(**point.market)
    spots = grid.spots
    payoff = point.make_payoff()(spots)
    line = _start(point, payoff, market.rate, grid)
    terminal, steps, boundary = line.field.copy(), grid.steps, np.empty((0, 2))
    if point.study in MAY_BLOW_UP:
        values, steps = _until_blow_up(line, payoff, market, grid)
    else:
        if point.exercise == "american" and isinstance(line, Line):
            boundary = _exercise(line, payoff, market.rate, grid, point.constraint)
        else:
            line.advance(steps)
        values = line.field
        if blew_up(values, payoff, market, point.maturity):
            raise PipelineError(
                f"{point.study}: scheme {point.scheme!r} blew up at {point.name}: "
                "raise lambda2, or give the scheme `nonoscillatory: true`"
            )
    return StoredRun(
        point=point,
        courant=grid.courant,
        lambda2=grid.lambda2,
        dx=grid.dx,
        dt=grid.dt,
        cells=grid.cells,
        steps=steps,
        spot_index=grid.below,
        blew_up=steps < grid.steps,
        inflow=0.0 if steps < grid.steps else float(line.inflow),
        spots=spots,
        payoff=payoff,
        terminal=terminal,
        values=values,
        reference=reference(point, spots),
        boundary=boundary,
    )


def _start(point: Point, payoff: Array, rate: float, grid: Grid) -> Line | Baseline:
    line = terminal_line(payoff, rate, grid, Scheme(**point.options or {}), point.edges)
    if point.options is not None:
        return line
    edges = edge_pair(point.edges, grid.dx)
    return Baseline(point.scheme, line.field, -grid.courant, 0.5 / grid.lambda2, edges)


def _until_blow_up(
    line: Line | Baseline, payoff: Array, market: BlackScholes, grid: Grid
) -> tuple[Array, int]:
    """The last values that are in bounds, and the steps taken to them."""
    for taken in range(grid.steps):
        before = line.field.copy()
        line.advance(1)
        if blew_up(line.field, payoff, market, grid.dt * grid.steps):
            return before, taken
    return line.field, grid.steps


def _exercise(line: Line, payoff: Array, rate: float, grid: Grid, constraint: str) -> Array:
    """Step an American option, with the constraint where the paper puts it or a step away."""
    if constraint == "after-step":
        boundary = exercise(line, payoff, rate, grid)
        return np.column_stack([boundary.times, boundary.spots])
    lagging, decay = payoff * math.exp(-rate * grid.dt), rate * grid.dt
    if constraint == "old-time":
        line.advance(grid.steps, lagging, decay)
    else:  # before each step is after each but the last
        line.advance(grid.steps - 1, lagging, decay)
        line.advance(1)
    return np.empty((0, 2))
