"""The continuous arithmetic average of one asset.

With F(t) the forward price and I(t) the integral of S so far, over the maturity T:

    x = ln(S / F(t)),    b = (I - E[I]) / (T F(t)),    y = asinh(b / scale).

The grid thus moves with the expected average, which ends as E[average] + F(T) b. Neither
coordinate's equation depends on time, and b has a wind but no diffusion:
db = [(exp(x) - 1) / T - (r - q) b] dt.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import exprel

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.finance.options import Option
from mpdata_pricing.finance.payoffs import strikes
from mpdata_pricing.pricing.two_factor.flux_form import Term, Terms
from mpdata_pricing.pricing.two_factor.model import Payments, PlaneModel
from mpdata_pricing.pricing.two_factor.sheet import Axis, hat_averages
from mpdata_pricing.transport.scheme import MPDATA


class AsianModel(PlaneModel[BlackScholes]):
    """A fixed-strike European option on the average."""

    factor = "head start of the average"
    scheme = replace(MPDATA, third_order_terms=True)  # no diffusion hides the dispersion in y

    def __init__(self, option: Option, market: BlackScholes, reach: float) -> None:
        super().__init__(option, market, market.spot, 0.0)
        # The deviation of ln(average), from the share of the average still to come at each time.
        s, left = self.deviation, np.linspace(0, 1, 101)
        spread = s * math.sqrt(
            np.mean((left * exprel(-self.carry * left) / exprel(-self.carry)) ** 2)
        )
        size = self.mean / self.forward
        self.scale = 2 * spread * size
        ends = size * np.expm1([-(reach + 1) * spread, (reach + 1) * spread + s * s / 2])
        low, high = np.arcsinh(ends / self.scale)
        self.axes = (
            # The wind grows with S and sets the time step; the value is soon linear in S.
            Axis(-(reach - 0.5) * s - s * s / 2, (reach - 1) * s, min(s / 3, 0.4)),
            Axis(low, high, 1 / 10 / max(1.0, spread)),
        )

    def take(self, market: BlackScholes) -> None:
        self.market, self.carry = market, (market.rate - market.dividend) * self.maturity
        self.deviation = market.volatility * math.sqrt(self.maturity)
        self.forward = market.spot * math.exp(self.carry)
        self.mean = market.spot * float(exprel(self.carry))

    def variables(self, x: Array, y: Array) -> tuple[Array, Array]:
        return np.exp(x), self.scale * np.sinh(y)

    def coefficients(self, first: Array, second: Array) -> Terms:
        return 0.0, first - 1 - self.carry * second, (self.deviation * first) ** 2 / 2, 0.0, 0.0

    def payments(self, x: Array, y: Array) -> Payments:
        average = self.mean + self.forward * self.scale * np.sinh(y)
        return lambda time: self.payoff(average) / self.growth(time)

    def terminal(self, x: Array, y: Array) -> Array:
        kinks = np.arcsinh((np.array(strikes(self.payoff)) - self.mean) / self.forward / self.scale)
        return np.tile(
            hat_averages(lambda y: self.payments(x, y)(1.0), y, kinks[None]), (len(x), 1)
        )

    def locate(self, spots: Array, seconds: Array, time: float) -> tuple[Array, Array, Term]:
        forward = self.spot * math.exp(self.carry * time)
        # Until `time`, the price is taken to have stayed where it is.
        ahead = seconds + time * (spots - self.spot * exprel(self.carry * time))
        return np.log(spots / forward), np.arcsinh(ahead / forward / self.scale), self.growth(time)

    def spot_reach(self) -> float:
        return 1.5 * self.deviation

    def second_range(self) -> tuple[float, float]:
        return -self.spot * min(self.scale / 2, 0.3), self.spot * min(self.scale / 2, 0.3)
