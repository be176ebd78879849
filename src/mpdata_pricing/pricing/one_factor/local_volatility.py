"""A volatility that depends on the price and the time.

Two changes of variables keep an explicit scheme cheap and exact where it can be. Cells are as wide
as the volatility is large, dz = (sigma / typical) dy, so that all allow about the same step. And
differences are taken in u = exp(z), or exp(-z) when counting in shares, which has no drift on a
grid that follows the forward price:

    d(psi)/d(tau) = (carry - motion) d(psi)/dz + (sigma u)^2 / 2 d2(psi)/du2.

Over a slab, sigma^2 is held at its mean.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import LocalVolatility
from mpdata_pricing.pricing.one_factor.black_scholes import Dynamics
from mpdata_pricing.pricing.one_factor.legs import Leg, Mesh, Slab
from mpdata_pricing.pricing.one_factor.survey import JUMP, Survey, take_survey, volatilities
from mpdata_pricing.transport.line import Line

STABLE_SHARE = 0.8  # what a cell may draw from its two neighbours in a step; 1 is the bound
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
_OFFSETS = (np.arange(512.0)[:, None] + 0.5) / 256 - 1  # in cells, across a node's hat


@dataclass(frozen=True, kw_only=True)
class Local(Dynamics):
    """Diffusion with a local volatility."""

    market: LocalVolatility
    survey: Survey
    steady = False

    @property
    def drift(self) -> float:
        return self.carry

    def deviation(self, start: float, end: float) -> float:
        return math.sqrt(np.ptp(np.interp([start, end], self.survey.times, self.survey.variances)))

    def strays(self, deviations: Array) -> Array:
        # The drift of -sigma^2 / 2, or of its opposite, widens one side.
        y, side = super().strays(deviations), 1 if self.in_shares else -1
        wider = y + side * self.deviation(0.0, self.maturity) ** 2 / 2 * self.survey.width(y)
        low, high = self.survey.frozen  # and a factor of a thousand in the price is far enough
        return np.clip(self.stretch(np.where(y * side > 0, wider, y)), low - 7, high + 7)

    def stretch(self, y: Array) -> Array:
        return np.interp(y, self.survey.y, self.survey.z)

    def unstretch(self, z: Array) -> Array:
        return np.interp(z, self.survey.z, self.survey.y)

    def cuts(self, start: float, end: float) -> list[float]:
        return [start, *(time for time in self.survey.cuts if start < time < end), end]

    def pace(self, leg: Leg, start: float, end: float) -> float:
        return float(np.max(sum(self._rates(leg, self.stretch(leg.nodes(0)), start, end))))

    def is_windy(self, mesh: Mesh) -> bool:
        return False  # the weighted form has no wind

    def prepare(self, line: Line, mesh: Mesh, lift: float) -> Iterator[Slab]:
        for start, end, planned in mesh.slabs:
            behind, ahead = self._rates(mesh.leg, mesh.z, start, end)
            steps = max(planned, math.ceil((behind + ahead).max() / STABLE_SHARE))
            line.exchange(behind / steps, ahead / steps)
            yield Slab(start, end, steps)

    def _rates(self, leg: Leg, z: Array, start: float, end: float) -> tuple[Array, Array]:
        """The shares of its two differences that each inner node draws between two times."""
        sign, gaps = -1 if self.in_shares else 1, z[1:] - z[:-1]
        behind, ahead = -np.expm1(-sign * gaps[:-1]), np.expm1(sign * gaps[1:])  # in units of u
        early, late = (self._variance(leg, z, time) for time in start + (end - start) * _GAUSS)
        wind = sign * (self.carry - leg.motion)
        # Where there is next to no volatility, upwinding keeps both shares from going negative.
        variance = np.maximum((early + late) / 2, np.maximum(wind * ahead, -wind * behind))
        span = (end - start) / (behind + ahead)
        return (variance - wind * ahead) * span / behind, (variance + wind * behind) * span / ahead

    def _variance(self, leg: Leg, z: Array, time: float) -> Array:
        """sigma^2 at the inner nodes; if it jumps with the price, its harmonic mean around each."""
        time, (low, high) = abs(time), self.survey.frozen  # theta looks one step behind today

        def at(points: Array) -> Array:
            x = np.minimum(np.maximum(points, low), high) + leg.motion * time
            return (volatilities(self.market, x, time) + self.volatility_shift) ** 2

        if self.survey.continuous:
            return at(z[1:-1])
        variance = at(z)
        (rough,) = np.nonzero(np.abs(np.diff(variance, 2)) > JUMP * variance[1:-1])
        if rough.size:
            slowness = 1 / (at(z[rough + 1] + _OFFSETS * (z[rough + 2] - z[rough]) / 2) + 1e-100)
            variance[rough + 1] = 1 / np.average(slowness, 0, 1 - np.abs(_OFFSETS[:, 0]))
        return variance[1:-1]


def local_volatility(market: LocalVolatility, maturity: float) -> Dynamics:
    """The dynamics of a local volatility."""
    survey = take_survey(market, maturity)
    typical = math.sqrt(survey.variances[-1] / maturity)
    return Local(
        market=market,
        maturity=maturity,
        volatility=typical,
        smooth=survey.continuous,
        survey=survey,
    )
