"""An Asian option by the paper's own method: fixed grid, pseudo-velocity, nothing added.

With x = ln S and the sum so far, y = (1/T) * integral of S dt, the discounted value obeys

    d(psi)/dt + u d(psi)/dx + (S/T) d(psi)/dy + (sigma^2/2) d2(psi)/dx2 = 0,

so that y has a wind and no diffusion. At maturity y is the average, and today it is zero. The
point's grid gives x and the steps, and a cell of y is as wide as a cell of S at the spot.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.interpolate import CubicSpline

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.transport.edges import geometric, log_linear
from mpdata_pricing.transport.plane import Medium, Plane
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.core.padding import Edges
from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.runners.references import reference_price
from mpdata_replication.runners.split_sweeps import Sweep, mpdata_sweep, van_leer_sweep

UNSPLIT = ("mpdata", "mpdata-third-order")  # any other scheme is split by dimension
# Above the strike the value is linear in y, so the grid could end there with a straight edge, and
# at y = 0 too. But such an edge amplifies the ripples that MPDATA leaves behind the kink. With
# these margins, moving the edges further out changes the errors by 2% at most.
CELLS_ABOVE_THE_STRIKE = 24
CELLS_BELOW_ZERO = 10
STRAIGHT = (geometric(1.0), geometric(1.0))
# Today's prices are read at these deviations of ln S from the spot, across the kink's width.
READ_AT = np.linspace(-0.75, 0.75, 7)


@dataclass(frozen=True)
class Flow:
    """The equation in numbers for one step, with time running backwards.

    `along_y` holds a Courant number for each node of x.
    """

    along_x: float
    diffusion: float
    along_y: Array
    x_edges: Edges


def run(point: Point) -> StoredRun:
    """Run `point`, and set today's prices at a few spots beside an independent reference."""
    grid, market = point.make_grid(), BlackScholes(**point.market)
    dy = market.spot * grid.dx
    last = int(point.strikes[0] / dy + 1e-9) + CELLS_ABOVE_THE_STRIKE
    sums = dy * np.arange(-CELLS_BELOW_ZERO, last + 1, dtype=np.float64)
    payoff = point.make_payoff()
    terminal = np.tile(payoff(sums) * math.exp(-market.rate * point.maturity), (grid.cells, 1))
    flow = Flow(
        along_x=-grid.courant,
        diffusion=0.5 / grid.lambda2,
        along_y=-grid.spots / point.maturity * grid.dt / dy,
        x_edges=log_linear(grid.dx),
    )
    integrate = unsplit if point.scheme in UNSPLIT else split
    today = integrate(point, terminal, flow, grid.steps)[:, CELLS_BELOW_ZERO]

    spots = market.spot * np.exp(READ_AT * market.volatility * math.sqrt(point.maturity))
    option = point.make_option()
    return StoredRun(
        point=point,
        courant=grid.courant,
        lambda2=grid.lambda2,
        dx=grid.dx,
        dt=grid.dt,
        cells=terminal.size,
        steps=grid.steps,
        spot_index=len(spots) // 2,
        spots=spots,
        payoff=payoff(spots),
        values=CubicSpline(np.log(grid.spots), today)(np.log(spots)),
        reference=np.array([reference_price(option, replace(market, spot=s)) for s in spots]),
    )


def unsplit(point: Point, terminal: Array, flow: Flow, steps: int) -> Array:
    """The field after `steps` steps of two-dimensional MPDATA, with its cross terms."""
    rows, columns = terminal.shape
    x_faces, y_faces = np.ones((rows + 1, columns)), np.ones((rows, columns + 1))
    medium = Medium(
        wind=(flow.along_x * x_faces, flow.along_y[:, None] * y_faces),
        diffusion=(flow.diffusion * x_faces, 0 * y_faces),
        cross=(0 * x_faces, 0 * y_faces),
    )
    scheme, edges = Scheme(**point.options or {}), (*flow.x_edges, *STRAIGHT)
    plane = Plane(terminal, medium, 1.0, scheme=scheme, edges=edges)
    plane.advance(steps)
    return plane.field


def split(point: Point, terminal: Array, flow: Flow, steps: int) -> Array:
    """The field after `steps` steps that each sweep all lines of x and all lines of y in turn.

    The two sweeps swap places at every step, which makes the splitting second order (Strang 1968).
    """
    rows, columns = terminal.shape
    make_sweep = _sweep_of(point)
    along_y = make_sweep(columns, flow.along_y, 0.0, STRAIGHT)
    of_transposed = make_sweep(rows, np.full(columns, flow.along_x), flow.diffusion, flow.x_edges)

    def along_x(field: Array) -> None:
        lines = field.T.copy()  # a sweep takes rows, and the lines of x are columns
        of_transposed(lines)
        field[:] = lines.T

    field = terminal.copy()
    for step in range(steps):
        for sweep in (along_x, along_y) if step % 2 else (along_y, along_x):
            sweep(field)
    return field


def _sweep_of(point: Point) -> Callable[[int, Array, float, Edges], Sweep]:
    """The function that makes the sweeps of the point's scheme."""
    if point.options is not None:
        return partial(mpdata_sweep, Scheme(**point.options))
    if point.scheme != "van-leer":
        raise ValueError(f"only MPDATA and van-leer can be split by dimension, not {point.scheme}")
    return van_leer_sweep
