"""Heston's stochastic volatility.

With F(t) the forward price, the variables are the variance v and

    z = ln(S / F(t)) - shear (v - v0) + glide t - centre.

Far from Feller's condition v spends long spells near zero, and the value keeps a sharp feature
there. A shear of rho / xi lines the grid up with it and removes the cross term; the glide holds it
still. Both axes are stretched, to be fine at the feature and still reach the fat tails:

    z = width sinh(x),    v = least + scale sinh(y).

At v = 0 the equation needs no condition, so the edge only continues the solution as a parabola.

psi is counted in cash or in shares. In shares v reverts at kappa - rho xi, so a European option
takes whichever gives v the thinner tail, and sets aside the bond or the stock that would leave psi
unbounded. An American option can set nothing aside: a call is in shares, and a put in cash.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Heston
from mpdata_pricing.finance.options import Option
from mpdata_pricing.finance.payoffs import Call, Forward, strikes
from mpdata_pricing.pricing.two_factor.flux_form import Term, Terms
from mpdata_pricing.pricing.two_factor.model import Payments, PlaneModel
from mpdata_pricing.pricing.two_factor.sheet import Axis, Sheet, hat_averages
from mpdata_pricing.pricing.two_factor.variance import Variance, mean_variance, survey
from mpdata_pricing.transport.edges import geometric, parabolic
from mpdata_pricing.transport.plane.halo import Edges

# The coarsest cells at which extrapolation is already regular, in seeded sweeps against Fourier
# prices. The work for a given error changes little within a third of these either way.
X_CELL, Y_CELL, FEWEST_Y_CELLS = 0.46, 0.42, 8
# As xi vanishes the shear grows without bound, and the cross term does no harm. In the same
# sweeps the two forms were equally good at about this spread, and each much worse on its far side.
LEAST_SPREAD = 0.45
LEAST_NOISE = 0.02  # what z is given in sizing its axis where it has none, at rho = 1 or -1
MOST_STEPS = 800  # at level 0, so that seven levels fit into the default work limit
# An exercise boundary needs finer cells in x. Of 1, 0.6 and 0.35 this took the least work.
AMERICAN_WIDTH = 0.6
CAUTION = 2.0  # on coarse grids the axes' errors can cancel; with 1, up to 8% were not covered
FARTHEST = 50.0  # in ln S; no payoff bends out there, and much further would overflow


class HestonModel(PlaneModel[Heston]):
    """A European or American option under Heston's model."""

    factor = "variance"

    def __init__(self, option: Option, market: Heston, reach: float) -> None:
        super().__init__(option, market, market.spot, market.v0)
        self.deviation = math.sqrt(mean_variance(market, self.maturity) * self.maturity)
        self.kinks = np.log(np.maximum(strikes(self.payoff) or (), 1e-300) / market.spot)
        self.in_shares, self.bond, self.stock = type(self.payoff) is Call, 0.0, 0.0
        if not self.american:
            # In shares, a digital struck far below the forward would be as good as unbounded.
            self.in_shares = market.rho < 0 and bool(self.kinks.min() > self.carry - 2)
            self.bond = float(self.payoff(np.zeros(1))[0]) if self.in_shares else 0.0
            self.stock = float(type(self.payoff) in (Call, Forward) and not self.in_shares)
            self.caution = CAUTION
        self.reversion = market.kappa - self.in_shares * market.rho * market.xi
        self.variance = survey(market, self.reversion, self.maturity, reach)

        self.weighted = sheared = self.variance.spread > LEAST_SPREAD
        self.shear = market.rho / market.xi if sheared else 0.0
        # Per unit of v: the variance of z, its covariance with v, and its drift.
        self.noise = 1 - market.rho**2 if sheared else 1.0
        self.cross = 0.0 if sheared else market.rho * market.xi
        self.wind = self.shear * self.reversion + (0.5 if self.in_shares else -0.5)
        feed = market.kappa * market.theta * self.maturity
        self.glide = self.shear * feed - self.wind * self.variance.calm
        # The feature is where a quiet path ends on the strike. The grid leans towards it by as
        # much as keeps the spot in fine cells, unless exercise may come first.
        quiet = self.shear * (self.variance.calm / self.maturity - market.v0)
        feature = self.kinks.mean() - quiet - self.carry + self.glide
        lean = 0.0 if self.american else 0.6 * math.sqrt(self.variance.calm)
        self.centre = float(np.clip(feature, -lean, lean))

        (self.width, x), (self.scale, y) = self._x(self.variance, reach), self._y(self.variance)
        self.axes = x, y

    def _x(self, variance: Variance, reach: float) -> tuple[float, Axis]:
        """The width is the deviation of z on quiet paths, unless that takes too many steps."""
        noise, wind, calm = self.noise + LEAST_NOISE, abs(self.wind), variance.calm
        # With little noise z is all but advected, which takes up to twice the cells.
        cell = X_CELL * min(1.0, 0.5 + 2 * self.noise)
        per_step = variance.most * self.maturity / MOST_STEPS
        finest = max(math.sqrt(self.noise * per_step), wind * per_step) / cell
        width = math.hypot(math.sqrt(noise * calm), wind * variance.scatter)
        width = max(width * AMERICAN_WIDTH if self.american else width, finest)
        # Against its drift, z gets as far as d with a chance of exp(-2 wind d / noise) at most.
        diffused = reach * math.sqrt(noise * variance.wild)
        resisted = reach * math.sqrt(noise * calm) + reach**2 * noise / max(4 * wind, 1e-9)
        sides = diffused + wind * variance.wild, min(diffused, resisted) + wind * calm
        below, above = np.array(sides if self.wind < 0 else sides[::-1]) + self.spot_reach()
        low, spot, high = np.arcsinh((np.array([-below, 0.0, above]) - self.centre) / width)
        return width, Axis(low, high, cell / max(1.0, width), anchor=spot)

    def _y(self, variance: Variance) -> tuple[float, Axis]:
        """The scale is that of the variance, with the same proviso."""
        scale = max(variance.scale, self.market.xi**2 * self.maturity / MOST_STEPS / Y_CELL**2)
        top = math.asinh((variance.most - variance.least) / scale)
        return scale, Axis(0.0, top, min(Y_CELL, top / FEWEST_Y_CELLS), anchor=None)

    def take(self, market: Heston) -> None:
        self.market, self.carry = market, (market.rate - market.dividend) * self.maturity

    def variables(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self.width * np.sinh(x), self.variance.least + self.scale * np.sinh(y)

    def coefficients(self, first: Array, second: Array) -> Terms:
        market, half = self.market, second * self.maturity / 2
        drift = self.wind * (2 * half - self.variance.calm)
        pull = (market.kappa * market.theta - self.reversion * second) * self.maturity
        return drift, pull, self.noise * half, self.cross * half, market.xi**2 * half

    def edges(self, x: Array, y: Array) -> Edges:
        z, v = self.padded_variables(x, y)
        # Far from the strikes psi is a constant plus a multiple of exp(-|z|).
        low, high = (geometric(math.exp(-gap)) for gap in np.diff(z)[[0, -1]])
        return low, high, parabolic(*v[:4]), super().edges(x, y)[3]

    def _offset(self, variances: Array, time: float) -> Array:
        """ln(S / spot) - z."""
        return (
            self.centre + self.shear * (variances - self.second) + (self.carry - self.glide) * time
        )

    def _unit(self, spots: Array, time: float) -> Term:
        if self.in_shares:
            return spots * (math.exp(self.market.dividend * self.maturity * time) / self.spot)
        return self.growth(time)

    def payments(self, x: Array, y: Array) -> Payments:
        z, v = self.variables(x, y)
        today = self.spot * np.exp(np.clip(z + self._offset(v, 0.0), -FARTHEST, FARTHEST))

        def paid(time: float) -> Array:
            prices = today * math.exp((self.carry - self.glide) * time)
            aside = self.stock * prices if self.stock else self.bond
            return (self.payoff(prices) - aside) / self._unit(prices, time)

        return paid

    def terminal(self, x: Array, y: Array) -> Array:
        # The strike crosses the rows, by over a cell a row if |rho| is near 1, so the average is
        # across them too, on rows a third as far apart.
        thirds = y[0] + (y[1] - y[0]) * np.arange(-2, 3 * len(y))[:, None] / 3
        kinks = (self.kinks - self._offset(self.variables(x, thirds)[1], 1.0)) / self.width
        rows = hat_averages(lambda x: self.payments(x, thirds[:, None])(1.0), x, np.arcsinh(kinks))
        return sliding_window_view(rows.T, 5, axis=1)[:, ::3] @ np.array([1, 2, 3, 2, 1]) / 9

    def locate(self, spots: Array, seconds: Array, time: float) -> tuple[Array, Array, Term]:
        z = np.log(spots / self.spot) - self._offset(seconds, time)
        y = np.arcsinh((seconds - self.variance.least) / self.scale)
        return np.arcsinh(z / self.width), y, self._unit(spots, time)

    def value(self, sheet: Sheet, spots: Array, seconds: Array) -> Array:
        left = self.maturity * (1 - sheet.time)
        bond = self.bond * math.exp(-self.market.rate * left)
        stock = self.stock * math.exp(-self.market.dividend * left) * spots
        return super().value(sheet, spots, seconds) + bond + stock

    def spot_reach(self) -> float:
        return 2 * self.deviation

    def second_range(self) -> tuple[float, float]:
        # Much above this, the shear would carry the ends of the curve off the grid.
        most = min(self.variance.most, self.second + 2 * self.variance.scale)
        return (self.variance.least + self.second) / 2, (self.second + most) / 2
