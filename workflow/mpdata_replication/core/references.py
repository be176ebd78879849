"""What a one-factor run is compared with."""

import math

import numpy as np
from scipy.special import erfc

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.closed_forms import bjerksund_stensland, black_scholes
from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_replication.core.points import Point
from mpdata_replication.payoffs import Priced


def closed_form(point: Point, spots: Array) -> Array:
    """The exact value at `spots` or, for an American option, the paper's reference, BS93."""
    payoff, market, maturity = point.make_payoff(), BlackScholes(**point.market), point.maturity
    if point.reference == "soil-column":
        return concentration(np.log(spots), maturity)
    if point.velocity == "constant":
        moved = spots * math.exp(log_drift(market) * maturity)
        return math.exp(-market.rate * maturity) * payoff(moved)
    if point.exercise == "american":
        return bjerksund_stensland(payoff, maturity, market, spots)
    if isinstance(payoff, Priced):
        return payoff.value(maturity, market, spots)
    return black_scholes(payoff, maturity, market, spots)


def concentration(depth: Array, time: float) -> Array:
    """A solute in a column of soil, for unit velocity and dispersion (Ogata and Banks 1961)."""
    spread = 2 * math.sqrt(time)
    behind, ahead = erfc((depth - time) / spread), erfc((depth + time) / spread)
    return np.asarray((behind + np.exp(depth) * ahead) / 2)
