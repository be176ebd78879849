"""Heston's stochastic volatility.

With F(t) the forward price, both coordinates are stretched, to be fine where the market is
likely to be and still reach its fat tails:

    ln(S / F(t)) = centre + width sinh(x),    v = least + scale sinh(y).

The cross term stays, as part of the pseudo-velocity. A call is counted in shares, which bounds
it; the drifts of ln S and v then gain v and rho xi v. Where the grid reaches v = 0 the equation
needs no condition, Feller's or any other, and the edge only continues the solution as a parabola.
"""

import math

import numpy as np
from scipy.special import exprel

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Heston
from mpdata_pricing.finance.options import Option
from mpdata_pricing.finance.payoffs import Call, strikes
from mpdata_pricing.pricing.smoothing import hat_averages
from mpdata_pricing.pricing.two_factor.flux_form import Term, Terms
from mpdata_pricing.pricing.two_factor.model import Axis, PlaneModel
from mpdata_pricing.transport.edges import parabolic
from mpdata_pricing.transport.plane.halo import Edges

X_CELL, Y_CELL, FEWEST_Y_CELLS = 0.28, 0.3, 10
MOST_EXTRA_STEPS = 5000  # so that the first five levels fit into the default work limit


def mean_variance(market: Heston, maturity: float) -> float:
    """The expected variance, averaged over the option's life."""
    return market.theta + (market.v0 - market.theta) * float(exprel(-market.kappa * maturity))


class HestonModel(PlaneModel):
    """A European or American option under Heston's model."""

    factor = "variance"

    def __init__(self, option: Option, market: Heston, reach: float) -> None:
        self.in_shares = type(option.payoff) is Call
        super().__init__(
            option, market.spot, market.v0, market.dividend if self.in_shares else market.rate
        )
        self.market, maturity = market, self.maturity
        self.carry = (market.rate - market.dividend) * maturity
        self.reversion = market.kappa - self.in_shares * market.rho * market.xi
        typical = mean_variance(market, maturity)
        self.deviation = math.sqrt(typical * maturity)

        # The root of the variance has roughly normal tails. The wind blows out through both of
        # its edges, so they can be nearer than those of the price.
        memory = maturity * float(exprel(-self.reversion * maturity))
        last = (
            market.v0 * math.exp(-self.reversion * maturity) + market.kappa * market.theta * memory
        )
        tail = max((reach - 2) * market.xi * math.sqrt(memory) / 2, 0.2 * math.sqrt(typical))
        self.least = max(0.0, math.sqrt(min(market.v0, last)) - 1.5 * tail) ** 2
        self.most = (math.sqrt(max(market.v0, last)) + tail) ** 2
        self.scale = 0.8 * typical
        top = math.asinh((self.most - self.least) / self.scale)

        self.kinks = (
            np.log(np.maximum(strikes(self.payoff) or (), 1e-300) / market.spot) - self.carry
        )
        self.width = self.deviation
        self.centre = float(np.clip(self.kinks.mean() / 2, -self.width, self.width))
        wide = math.sqrt((typical + self.most) / 2 * maturity)
        far = math.asinh((reach * wide + wide**2 / 2 + self.width) / self.width)
        self.axes = (
            Axis(-far, far, X_CELL / max(1.0, self.width)),
            Axis(0.0, top, min(Y_CELL, top / FEWEST_Y_CELLS), anchor=None),
        )

    def coarsest_steps(self, stable: int) -> int:
        # Near zero variance the wind is xi^2 / 2 and the diffusion nearly cancels it. Far from
        # Feller's condition, steps at the stability bound leave too much of that in the error.
        rush = (self.market.xi * self.maturity / self.deviation) ** 2 / 2
        return round(max(stable, min(rush**2, 6 * stable, MOST_EXTRA_STEPS)))

    def variables(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self.centre + self.width * np.sinh(x), self.least + self.scale * np.sinh(y)

    def coefficients(self, first: Array, second: Array) -> Terms:
        market, time, half = self.market, self.maturity, second * self.maturity / 2
        pull = (market.kappa * market.theta - self.reversion * second) * time
        sign = 1 if self.in_shares else -1
        return sign * half, pull, half, market.rho * market.xi * half, market.xi**2 * half

    def edges(self, x: Array, y: Array) -> Edges:
        low_x, high_x, _, high_y = super().edges(x, y)
        return low_x, high_x, parabolic(*self.padded_variables(x, y)[1][:4]), high_y

    def paid(self, x: Array, y: Array, time: float) -> Array:
        growth = np.exp(self.centre + self.width * np.sinh(x) + self.carry * time)
        cash = self.payoff(self.spot * growth) * math.exp(-self.rate * self.maturity * time)
        return cash / growth if self.in_shares else cash

    def terminal(self, x: Array, y: Array) -> Array:
        kinks = np.arcsinh((self.kinks - self.centre) / self.width)
        return np.tile(hat_averages(lambda x: self.paid(x, y, 1.0), x, kinks)[:, None], len(y))

    def locate(self, spots: Array, seconds: Array, time: float) -> tuple[Array, Array, Term]:
        x = np.arcsinh((np.log(spots / self.spot) - self.carry * time - self.centre) / self.width)
        growth = math.exp(self.rate * self.maturity * time)
        unit = growth * spots / self.spot if self.in_shares else growth
        return x, np.arcsinh((seconds - self.least) / self.scale), unit

    def spot_reach(self) -> float:
        return 2 * self.deviation

    def second_range(self) -> tuple[float, float]:
        return (self.least + self.second) / 2, (self.second + self.most) / 2
