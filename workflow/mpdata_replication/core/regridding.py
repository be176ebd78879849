"""Put a point on a grid that is given by its cells and steps, and not by C and lambda^2."""

import math
from dataclasses import replace

from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_replication.core.points import Point


def on_grid(point: Point, dx: float, steps: int) -> Point:
    """`point` with cells of `dx`, and `steps` steps. Its spot, which is a node, stays."""
    market, dt = BlackScholes(**point.market), point.maturity / steps
    courant, lambda2 = abs(log_drift(market)) * dt / dx, dx**2 / (market.volatility**2 * dt)
    return replace(point, courant=courant, lambda2=lambda2, steps=steps)


def resolved(point: Point, cells_per_deviation: float, lambda2: float) -> Point:
    """`point` with about so many cells to a standard deviation of ln S, whatever its drift."""
    steps = round(lambda2 * cells_per_deviation**2)
    return on_grid(point, widest_cell(point) * math.sqrt(lambda2 / steps), steps)


def with_strike_at(point: Point, share: float) -> Point:
    """`point` with its nodes moved, so that its last strike lies a `share` of a cell above one."""
    spot = point.strikes[-1] * math.exp(-share * point.make_grid().dx)
    return replace(point, market=point.market | {"spot": spot})


def spending(point: Point, dx: float, budget: float) -> Point:
    """`point` with cells of `dx`, and the most steps that a `budget` of cell-steps allows.

    The last strike keeps its place between two nodes. There is one step at least.
    """
    share = math.log(point.strikes[-1] / point.market["spot"]) / point.make_grid().dx
    point = with_strike_at(on_grid(point, dx, 1), share)
    return on_grid(point, dx, max(1, int(budget // point.make_grid().cells)))


def widest_cell(point: Point) -> float:
    """One standard deviation of ln S. Wider cells could hide the whole error between two nodes."""
    return float(point.market["volatility"] * math.sqrt(point.maturity))
