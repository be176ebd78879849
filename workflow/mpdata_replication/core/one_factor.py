"""Run a point on the paper's grid, through the function that `solve()` stands on."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.solver.diagnostics import blew_up, oscillation
from mpdata_pricing.solver.edges import edge_pair
from mpdata_pricing.solver.exercise import ExerciseBoundary
from mpdata_pricing.solver.grid import Grid
from mpdata_pricing.solver.solve import integrate
from mpdata_pricing.transport.edges import Edge, geometric
from mpdata_pricing.transport.formulae import with_diffusion
from mpdata_pricing.transport.line import Line, Stepper
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.core.file_stepper import SchemeError
from mpdata_replication.core.points import LINEAR_IN_LOG, Point
from mpdata_replication.core.references import closed_form
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.core.smoothing import smoothed
from mpdata_replication.core.watching import Watched
from mpdata_replication.files import PipelineError

# A watcher is shown the number of steps taken, and the discounted values. It answers False to stop
# the run.
Watcher = Callable[[int, Array], bool]
# A stand-in is given a point, its edges and the solver's own line, and returns what is to step the
# field in place of that line. `runners/` says which points have one.
StandIn = Callable[[Point, tuple[Edge, Edge], Line], Stepper]
# The most steps between two looks for a blow-up. Looking costs more than a step does, and this many
# steps cannot take a sound field as far as an overflow.
STEPS_BETWEEN_LOOKS = 50
FEWEST_LOOKS = 10  # at a short run, which can leave its bounds and return within fewer steps


class _Monitor:
    """A watcher that stops a run which blows up, and can keep the history of its steps."""

    def __init__(self, point: Point, payoff: Array, keeps_history: bool) -> None:
        self._market, self._maturity = BlackScholes(**point.market), point.maturity
        self._payoff, self._keeps_history = payoff, keeps_history
        self.history: list[tuple[float, float]] = []
        self.blew_up_at: int | None = None

    def __call__(self, taken: int, psi: Array) -> bool:
        if blew_up(psi, self._payoff, self._market, self._maturity):
            self.blew_up_at = taken
            return False
        if self._keeps_history:
            self.history.append((oscillation(psi, self._payoff), psi.min()))
        return True


def run(
    point: Point,
    stand_in: StandIn | None = None,
    may_blow_up: bool = False,
    watch_every_step: bool = False,
    may_fail: bool = False,
) -> StoredRun:
    """Run `point`, and set its values beside those of its reference.

    If it `may_blow_up`, that is a finding, and its last sound state is kept. `watch_every_step`
    adds the `history` of its oscillation and its lowest value. If it `may_fail`, so is a fault in
    its scheme's code, and the run is stored as one that took no step.
    """
    grid, market = point.make_grid(), BlackScholes(**point.market)
    spots = grid.spots
    payoff = point.make_payoff()(spots)
    start, cash = _start(point, grid, payoff)
    terminal = (start - cash) * _discount(point, grid)
    may_blow_up = may_blow_up or point.options is None  # no bound of stability is known for a file

    monitor = _Monitor(point, payoff, watch_every_step)
    watcher = monitor if may_blow_up or watch_every_step else None
    every = 1 if watch_every_step else min(STEPS_BETWEEN_LOOKS, 1 + grid.steps // FEWEST_LOOKS)
    fault = ""
    try:
        values, inflow, boundary = run_on_grid(point, stand_in, grid, payoff, watcher, every)
        if monitor.blew_up_at and every > 1:  # run again, to find the very step
            monitor.blew_up_at = None
            values, inflow, boundary = run_on_grid(point, stand_in, grid, payoff, watcher)
    except SchemeError as error:
        if not may_fail:
            raise
        # The file's folder is left out, so that the run's bytes do not depend on it.
        fault = str(error).replace(f"{Path(point.file or '.').parent}/", "")
        values, inflow, boundary, monitor.blew_up_at = terminal, 0.0, None, 1
    steps = monitor.blew_up_at - 1 if monitor.blew_up_at else grid.steps
    if blew_up(values, payoff, market, point.maturity) or (steps < grid.steps and not may_blow_up):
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
        fault=fault,
        inflow=0.0 if steps < grid.steps else inflow,
        spots=spots,
        payoff=payoff,
        terminal=terminal,
        values=values,
        reference=closed_form(point, spots),
        boundary=_rows(point, boundary),
        history=np.array(monitor.history).reshape(-1, 2),
    )


def replay(
    stored: StoredRun, frames: int, stand_in: StandIn | None = None
) -> Iterator[tuple[float, Array]]:
    """Make a run again. Yields the time and the discounted value: at maturity, then in `frames`."""
    if not len(stored.terminal):
        raise PipelineError(f"{stored.point.name} is a run on a plane, which cannot be replayed")
    wanted = {math.ceil(stored.steps * frame / frames) for frame in range(1, frames + 1)}
    states = [(stored.point.maturity, stored.terminal)]
    grid = _grid_of(stored)

    def keep(taken: int, field: Array) -> bool:
        if taken in wanted:
            states.append(((grid.steps - taken) * stored.dt, field))
        return taken < stored.steps

    run_on_grid(stored.point, stand_in, grid, stored.payoff, keep)
    yield from states


def _grid_of(stored: StoredRun) -> Grid:
    """The grid that a run was made on. A search may have chosen another than its point's."""
    if stored.point.model != "best-grid":
        return stored.point.make_grid()
    market = stored.point.market | {"spot": float(stored.spots[stored.spot_index])}
    steps = round(stored.point.maturity / stored.dt)
    return replace(stored.point, market=market, steps=steps, lambda2=stored.lambda2).make_grid()


def effective_courant(run: StoredRun, psi: Array) -> Array:
    """The Courant number of the upwind pass at each inner face: wind plus pseudo-velocity.

    The pseudo-velocity is that of the field which the scheme saw: `psi` with the run's cash.
    """
    grid = _grid_of(run)
    _, cash = _start(run.point, grid, run.payoff)
    field = psi + cash * _discount(run.point, grid)
    diffusion = 0.0 if run.point.velocity == "constant" else 0.5 / run.lambda2
    return np.vectorize(with_diffusion)(-run.courant, field[:-1], field[1:], diffusion)


def run_on_grid(
    point: Point,
    stand_in: StandIn | None,
    grid: Grid,
    payoff: Array,
    watcher: Watcher | None = None,
    every: int = 1,
) -> tuple[Array, float, ExerciseBoundary | None]:
    """The solver's `integrate`, by the point's stepper. A `watcher` looks at `every` n-th step."""
    straight = (geometric(1.0), geometric(1.0))
    edges = straight if point.edges == LINEAR_IN_LOG else edge_pair(point.edges, grid.dx)

    start, cash = _start(point, grid, payoff)
    discount = _discount(point, grid)
    height = (start * discount).max()

    def watch(taken: int, share_of_height: Array) -> bool:
        return not watcher or watcher(taken, share_of_height * height - cash * discount)

    def through(line: Line) -> Stepper:
        if point.velocity == "constant":
            line.flow = (line.flow[0], 0.0)
        stepper = stand_in(point, edges, line) if stand_in else line
        return Watched(stepper, watch, every) if watcher else stepper

    scheme, american = Scheme(**point.options or {}), point.exercise == "american"
    values, inflow, boundary = integrate(
        start, point.market["rate"], grid, scheme, edges, american=american, through=through
    )
    return values - cash * discount, inflow, boundary


def _start(point: Point, grid: Grid, payoff: Array) -> tuple[Array, float]:
    """The payoff that the scheme is given, and the cash that has been added to it.

    Smoothing overshoots, and a pseudo-velocity needs a field that is not negative. So a smoothed
    payoff gets the least cash that makes it so, whatever the scheme.
    """
    if point.exercise == "american" and (point.smoothed or point.cash):
        raise PipelineError(f"{point.name}: an American payoff cannot be smoothed or given cash")
    start = smoothed(point.make_payoff(), point.strikes, grid) if point.smoothed else payoff
    cash = max(point.cash, -start.min())
    return start + cash, cash


def _discount(point: Point, grid: Grid) -> float:
    return math.exp(-point.market["rate"] * grid.dt * grid.steps)


def _rows(point: Point, boundary: ExerciseBoundary | None) -> Array:
    """The exercise boundary as a run file holds it: rows of (time, spot)."""
    if boundary is None:
        return np.empty((0, 2))
    rows = np.column_stack([boundary.times, boundary.spots])
    if point.constraint == "after-step":
        return rows
    # Any other treatment of early exercise can leave psi crossing the payoff at every node. The
    # boundary is then the crossing nearest to the strike.
    rows = rows[np.lexsort((np.abs(np.log(rows[:, 1] / point.strikes[0])), rows[:, 0]))]
    return rows[np.unique(rows[:, 0], return_index=True)[1]]
