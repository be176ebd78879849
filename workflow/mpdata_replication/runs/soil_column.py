"""A solute fed at unit concentration into a clean, semi-infinite soil column.

With K = 1, sigma^2 = 2 and r = 0, eq. 7 in the time left reads c_t + c_x = c_xx, which is the
column's equation. The inlet condition c(0, t) = 1 is met on the whole line by the method of
images, which takes the payoff 1 + S below the strike and nothing above it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc

from mpdata_pricing.arrays import Array

MARKET = {"spot": 1.0, "rate": 0.0, "volatility": math.sqrt(2), "dividend": 0.0}


@dataclass(frozen=True)
class Inlet:
    """Pays 1 + S / strike below the strike, nothing above it, and the mean of the two at it."""

    strike: float

    def __call__(self, prices: Array) -> Array:
        return np.asarray((1 + prices / self.strike) * np.heaviside(self.strike - prices, 0.5))


def concentration(depth: Array, time: float) -> Array:
    """Ogata and Banks's (1961) solution, for unit velocity and dispersion; see the article."""
    spread = 2 * math.sqrt(time)
    behind, ahead = erfc((depth - time) / spread), erfc((depth + time) / spread)
    return np.asarray((behind + np.exp(depth) * ahead) / 2)
