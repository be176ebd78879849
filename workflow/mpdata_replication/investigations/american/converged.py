"""A converged American reference, from QuantLib's QdFpAmericanEngine."""

import math
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.finance.payoffs import Call, Put
from mpdata_replication.core import quantlib
from mpdata_replication.core.points import Point

FAR = 8  # standard deviations from the strike, past which most options are exercised or worthless
BOUNDARY_TIMES = 25  # enough for a smooth curve; they crowd near maturity, where it bends most
BISECTIONS = 20  # which find the boundary to a millionth of the strike
SMALLEST_PREMIUM = 1e-8  # of the strike; the boundary is where the premium reaches it


def _option(point: Point, maturity: float, *, precise: bool = False) -> Callable[[float], float]:
    """The converged value of the point's put or call at a `maturity`, as a function of the spot."""
    market, strike = BlackScholes(**point.market), point.strikes[0]
    payoff = Call(strike) if point.payoff == "call" else Put(strike)
    by_quantlib = quantlib.american_by_spot(payoff, maturity, market, precise=precise)

    def paid(spot: float) -> float:
        return float(payoff(np.array(spot)))

    # Most nodes lie far out. If the option is worth just its payoff there, it is so all the way.
    reach = math.exp(FAR * market.volatility * math.sqrt(maturity))
    low, high = (
        end if abs(by_quantlib(end) - paid(end)) < SMALLEST_PREMIUM * strike else unbounded
        for end, unbounded in ((strike / reach, 0.0), (strike * reach, math.inf))
    )
    return lambda spot: by_quantlib(spot) if low <= spot <= high else paid(spot)


def prices(table: Iterable[Point], on_grids: Iterable[Point]) -> pd.DataFrame:
    """Converged values at the spot of each point of the `table`, and at each node of `on_grids`.

    The spots get QuantLib's finest scheme, since they are printed. The many nodes get a faster one.
    """
    wanted: dict[tuple[float, float], Callable[[float], float]] = {}
    for point in on_grids:
        nodes = [(point.maturity, spot) for spot in point.make_grid().spots.tolist()]
        wanted |= dict.fromkeys(nodes, _option(point, point.maturity))
    for point in table:
        wanted[point.maturity, point.market["spot"]] = _option(point, point.maturity, precise=True)
    rows = [(maturity, spot, wanted[maturity, spot](spot)) for maturity, spot in sorted(wanted)]
    return pd.DataFrame(rows, columns=["maturity", "spot", "converged"])


def boundary(point: Point) -> pd.DataFrame:
    """The put's exercise boundary, by bisection on its premium over the payoff."""
    strike, rows = point.strikes[0], []
    for left in point.maturity * np.linspace(1, 0, BOUNDARY_TIMES, endpoint=False) ** 2:
        put, low, high = _option(point, left), 0.0, strike
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            held = put(middle) - (strike - middle) > SMALLEST_PREMIUM * strike
            low, high = (low, middle) if held else (middle, high)
        rows.append((point.maturity - left, low))
    return pd.DataFrame(rows, columns=["time", "spot"])
