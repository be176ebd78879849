"""Two correlated assets.

The coordinates are two independent Brownian motions, in standard deviations at maturity:

    ln(S_i / spot_i) = drift_i t + a_i x + b y.

That removes the cross term at any correlation. They are turned so that x alone moves S1 / S2,
which puts the payoff's kink at S1 = S2 along a line of nodes. An American value keeps that kink
at all times, so x is then given a wind that holds the line still.
"""

import math

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import TwoAssets
from mpdata_pricing.finance.options import Maximum, Minimum, Option, Spread
from mpdata_pricing.pricing.two_factor.flux_form import Term, Terms
from mpdata_pricing.pricing.two_factor.model import Axis, PlaneModel

COMBINATIONS: dict[type, np.ufunc] = {Minimum: np.minimum, Maximum: np.maximum, Spread: np.subtract}
CELL = 0.25
STRONG_WIND = 4.0
POINTS_PER_CELL = 6  # each way, in averaging the payoff


def _factors(s1: float, s2: float, rho: float) -> tuple[Array, tuple[float, float]]:
    """The rows (a_i, b), and the diffusivities of x and y.

    If one Brownian motion drives both assets, the other coordinate does not diffuse. It keeps a
    sliver of width all the same, so that one spot can be moved alone for the Greeks.
    """
    sliver, spread = 1e-3 * max(s1, s2), math.sqrt((s1 - s2) ** 2 + 2 * (1 - rho) * s1 * s2)
    if spread < 1e-3 * sliver:
        return np.array([[sliver, s1], [-sliver, s1]]), (0.0, 0.5)
    first, common = s1 * (s1 - rho * s2) / spread, s1 * s2 * math.sqrt(1 - rho**2) / spread
    b = max(common, sliver)
    return np.array([[first, b], [first - spread, b]]), (0.5, 0.5 * (common / b) ** 2)


class TwoAssetModel(PlaneModel):
    """A European or American option on the minimum, maximum or spread."""

    factor = "second spot"

    def __init__(self, option: Option, market: TwoAssets, reach: float) -> None:
        super().__init__(option, *market.spots, market.rate)
        self.combine = COMBINATIONS[type(option.payoff)]
        self.convex = self.combine is np.subtract
        deviations = np.array(market.volatilities) * math.sqrt(self.maturity)
        self.loadings, self.diffusion = _factors(deviations[0], deviations[1], market.correlation)
        self.drifts = (market.rate - np.array(market.dividends)) * self.maturity - deviations**2 / 2
        spread = self.loadings[0, 0] - self.loadings[1, 0]

        self.wind = anchor = 0.0
        if self.diffusion[0]:
            wind = (self.drifts[0] - self.drifts[1]) / spread
            equal_today = -math.log(self.spot / self.second) / spread
            if self.american and self.combine is not np.subtract and abs(wind) <= STRONG_WIND:
                self.wind, self.crease = wind, equal_today
                self.drifts -= self.loadings[:, 0] * wind
            anchor = math.fmod(equal_today - wind + self.wind, CELL)
        # A payoff that grows like an asset counts as far out as that asset's own measure reaches.
        x, y = reach + np.abs(self.loadings).max(axis=0)
        self.axes = (
            Axis(min(0, self.wind) - x, max(0, self.wind) + x, CELL, anchor),
            Axis(-y, y, CELL),
        )

    def coefficients(self, first: Array, second: Array) -> Terms:
        return self.wind, 0.0, self.diffusion[0], 0.0, self.diffusion[1]

    def paid(self, x: Array, y: Array, time: float) -> Array:
        starts = np.array([self.spot, self.second]) * np.exp(self.drifts * time)
        prices = (
            start * np.exp(a * x) * np.exp(b * y)
            for start, (a, b) in zip(starts, self.loadings, strict=True)
        )
        return self.payoff(self.combine(*prices)) * math.exp(-self.rate * self.maturity * time)

    def terminal(self, x: Array, y: Array) -> Array:
        offsets = (np.arange(2 * POINTS_PER_CELL) + 0.5) / POINTS_PER_CELL - 1
        hat = (1 - np.abs(offsets)) / POINTS_PER_CELL
        dx, dy, total = x[1] - x[0], y[1] - y[0], np.zeros((len(x), len(y)))
        for p, p_weight in zip(offsets, hat, strict=True):
            for q, q_weight in zip(offsets, hat, strict=True):
                total += p_weight * q_weight * self.paid(x[:, None] + p * dx, y + q * dy, 1.0)
        return total

    def locate(self, spots: Array, seconds: Array, time: float) -> tuple[Array, Array, Term]:
        first = np.log(spots / self.spot) - self.drifts[0] * time
        second = np.log(seconds / self.second) - self.drifts[1] * time
        (a, b), (c, d) = np.linalg.inv(self.loadings)
        growth = math.exp(self.rate * self.maturity * time)
        return a * first + b * second, c * first + d * second, growth

    def least_value(self, spots: Array, seconds: Array) -> Term:
        return super().least_value(self.combine(spots, seconds), seconds)

    def spot_reach(self) -> float:
        return 2 * self._reach(0)

    def second_range(self) -> tuple[float, float]:
        return self.second * math.exp(-self._reach(1)), self.second * math.exp(self._reach(1))

    def _reach(self, asset: int) -> float:
        """The move in one ln(spot), the other held, that shifts no coordinate by more than 1."""
        return min(1.0, float(1 / np.abs(np.linalg.inv(self.loadings)[:, asset]).max()))
