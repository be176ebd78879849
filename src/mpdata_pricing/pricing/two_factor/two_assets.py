"""Two correlated assets.

The variables are two independent Brownian motions, in standard deviations at maturity:

    ln(S_i / spot_i) = drift_i t + a_i X + b_i Y.

That removes the cross term at any correlation. They are turned so that X alone moves S1 / S2,
which puts the payoff's kink at S1 = S2 along a line of nodes. An American value keeps that kink
at all times, so X is then given a wind that holds the line still.

As a correlation nears 1 or -1, or a volatility 0, a deviation of X or Y shrinks to nothing beside
the move of one spot alone that delta and gamma need. The axes are stretched to reach that far:

    X = width sinh(x / width),    and the same for Y.
"""

import math

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import TwoAssets
from mpdata_pricing.finance.options import Maximum, Minimum, Option, Spread
from mpdata_pricing.pricing.two_factor.flux_form import Term, Terms
from mpdata_pricing.pricing.two_factor.model import Payments, PlaneModel
from mpdata_pricing.pricing.two_factor.sheet import Axis

COMBINATIONS: dict[type, np.ufunc] = {Minimum: np.minimum, Maximum: np.maximum, Spread: np.subtract}
CELL = 0.3  # in seeded sweeps, leaves the first estimate well within the default tolerance
WIDTH = 2.0  # beyond this many deviations the cells grow, where few paths go
STRONG_WIND = 4.0  # a kink that crosses this many deviations is left to move
MOST_CANCELLATION = 8.0  # of X against Y in the move of one spot; gamma's error goes as its square
# Where the payoff is sampled in a cell. On Fibonacci's lattice no two points line up along a kink.
LATTICE = (np.outer(np.arange(34), [1, 21]) % 34 + 0.5) / 34


def of_the_ratio(s1: float, s2: float, rho: float) -> float:
    """The volatility of S1 / S2, given those of the two assets; or its deviation, given theirs."""
    return math.sqrt((s1 - s2) ** 2 + 2 * (1 - rho) * s1 * s2)


def _factors(s1: float, s2: float, rho: float, kinked: bool) -> tuple[Array, Array, bool]:
    """The rows (a_i, b_i), the diffusivities of X and Y, and whether X alone moves S1 / S2.

    Assets that move almost as one get their principal axes instead, unless the value stays
    `kinked`. A variable that hardly moves either asset keeps a sliver of width all the same.
    """
    sliver, spread = 1e-3 * max(s1, s2), of_the_ratio(s1, s2, rho)
    conditioned = abs(s1**2 - s2**2) < MOST_CANCELLATION * spread**2
    if turned := spread > 1e-3 * sliver and (conditioned or kinked):
        first, common = s1 * (s1 - rho * s2) / spread, s1 * s2 * math.sqrt(1 - rho**2) / spread
        directions = np.array([[first / spread, 1.0], [first / spread - 1, 1.0]])
        sizes, widths = np.array([spread, common]), np.array([spread, max(common, sliver)])
    else:
        variances, directions = np.linalg.eigh([[s1 * s1, rho * s1 * s2], [rho * s1 * s2, s2 * s2]])
        sizes = np.sqrt(variances.clip(0))
        widths = sizes.clip(sliver)
    return directions * widths, (sizes / widths) ** 2 / 2, turned


class TwoAssetModel(PlaneModel[TwoAssets]):
    """A European or American option on the minimum, maximum or spread."""

    factor = "second spot"

    def __init__(self, option: Option, market: TwoAssets, reach: float) -> None:
        self.combine, self.reach = COMBINATIONS[type(option.payoff)], reach
        super().__init__(option, market, *market.spots)
        self.convex = self.combine is np.subtract

    def take(self, market: TwoAssets) -> None:
        self.market, deviations = market, np.array(market.volatilities) * math.sqrt(self.maturity)
        kinked = self.american and self.combine is not np.subtract
        s1, s2 = deviations
        self.loadings, self.diffusion, turned = _factors(s1, s2, market.correlation, kinked)
        self.drifts = (market.rate - np.array(market.dividends)) * self.maturity - deviations**2 / 2
        spread = self.loadings[0, 0] - self.loadings[1, 0]

        self.wind, kink, creased = 0.0, 0.0, False
        if turned:
            wind = (self.drifts[0] - self.drifts[1]) / spread
            creased = kinked and abs(wind) <= STRONG_WIND
            self.wind = wind if creased else 0.0
            self.drifts -= self.loadings[:, 0] * self.wind
            kink = -math.log(self.spot / self.second) / spread - wind + self.wind
        # A payoff that grows like an asset counts as far out as that asset's own measure reaches.
        tilts = np.abs(self.loadings).max(axis=0)
        self.widths = WIDTH + 2 * tilts + np.array([abs(self.wind), 0.0])
        anchor = float(self._coordinates(kink, 0.0)[0])
        self.crease = anchor if creased else None

        moves = np.abs(np.linalg.inv(self.loadings))  # of X and Y, for a unit of each ln(spot)
        self.units = np.minimum(
            1 / moves.max(axis=0), 1.0
        )  # the moves that shift neither by over 1
        cancellation = (np.abs(self.loadings) @ moves[:, 0]).max()
        self._stride = min(1.0, max(2 * self.units[0], max(s1, s2) / cancellation))
        # The surface's corners may use up one and a half deviations of the reach.
        far = self.reach + tilts + (moves @ [self.spot_reach(), self.units[1]] - 1.5).clip(0)
        x, y = self._coordinates(far[0] + np.array([-self.wind, self.wind]).clip(0), far[1])
        self.axes = (
            Axis(-x[0], x[1], CELL, math.fmod(anchor, CELL)),
            Axis(-float(y), float(y), CELL),
        )

    def variables(self, x: Array, y: Array) -> tuple[Array, Array]:
        across, along = self.widths
        return across * np.sinh(x / across), along * np.sinh(y / along)

    def _coordinates(self, first: Term, second: Term) -> tuple[Array, Array]:
        across, along = self.widths
        return across * np.arcsinh(first / across), along * np.arcsinh(second / along)

    def coefficients(self, first: Array, second: Array) -> Terms:
        return self.wind, 0.0, self.diffusion[0], 0.0, self.diffusion[1]

    def payments(self, x: Array, y: Array) -> Payments:
        x, y = self.variables(x, y)
        first, second = (np.exp(a * x) * np.exp(b * y) for a, b in self.loadings)

        def paid(time: float) -> Array:
            one, other = self.market.spots * np.exp(self.drifts * time)
            return self.payoff(self.combine(one * first, other * second)) * (1 / self.growth(time))

        return paid

    def terminal(self, x: Array, y: Array) -> Array:
        # A point counts towards each corner of its cell, by its nearness.
        xs, ys = (np.append(2 * nodes[0] - nodes[1], nodes) for nodes in (x, y))
        total = np.zeros((len(x), len(y)))
        for p, q in LATTICE:
            paid = self.payments(xs[:, None] + p * (x[1] - x[0]), ys + q * (y[1] - y[0]))(1.0)
            rows = q * paid[:, :-1] + (1 - q) * paid[:, 1:]
            total += p * rows[:-1] + (1 - p) * rows[1:]
        return total / len(LATTICE)

    def locate(self, spots: Array, seconds: Array, time: float) -> tuple[Array, Array, Term]:
        first = np.log(spots / self.spot) - self.drifts[0] * time
        second = np.log(seconds / self.second) - self.drifts[1] * time
        (a, b), (c, d) = np.linalg.inv(self.loadings)
        return *self._coordinates(a * first + b * second, c * first + d * second), self.growth(time)

    def exercise_value(self, spots: Array, seconds: Array) -> Array:
        return self.payoff(self.combine(spots, seconds))

    def spot_reach(self) -> float:
        return float(max(2 * self.units[0], self._stride / 3))

    def stride(self) -> float:
        return float(self._stride)

    def second_range(self) -> tuple[float, float]:
        return self.second * math.exp(-self.units[1]), self.second * math.exp(self.units[1])
