"""The change of variables for one asset, and the part of the line that matters to the price.

With x = ln(S / spot), the payoff is counted in cash, as in the paper, or in shares if that keeps
it smaller, as for a call. Either way psi = exp(-rate t) value obeys eq. 7 with constant
coefficients: in shares, the rate is the dividend yield and the drift is larger by sigma^2.
"""

import math
from dataclasses import dataclass

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_pricing.finance.payoffs import Payoff, evaluate, strikes
from mpdata_pricing.pricing.refinement import TRUNCATION, lift_for
from mpdata_pricing.pricing.smoothing import Roughness, find_roughness
from mpdata_pricing.transport.edges import log_linear
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.scheme import MPDATA

LEAST_REACH = 4.0  # standard deviations
MOST_REACH = 14.0
_SCAN = np.linspace(-MOST_REACH, MOST_REACH, 113)
_CORE = np.abs(_SCAN) <= LEAST_REACH


@dataclass(frozen=True)
class Frame:
    """A payoff and a market in the variables that the solver sees."""

    payoff: Payoff
    market: BlackScholes
    in_shares: bool

    @classmethod
    def choose(cls, payoff: Payoff, market: BlackScholes, maturity: float) -> "Frame":
        """The frame in which the payoff is clearly the smaller over likely prices; else cash."""
        deviation = market.volatility * math.sqrt(maturity)
        carry = (market.rate - market.dividend) * maturity
        x = carry + (LEAST_REACH + deviation) * deviation * _SCAN / MOST_REACH
        cash = evaluate(payoff, market.spot * np.exp(x))
        # Negative values weigh more: the lift that they call for costs digits everywhere.
        size = np.maximum(cash, -1000 * cash)
        return cls(
            payoff, market, in_shares=bool((size * np.exp(carry - x)).max() < size.max() / 2)
        )

    def split(self) -> tuple["Frame", "Frame"]:
        """Two parts that add up to the payoff: one fades at high prices, the other at low ones.

        A forward, say, is unbounded both in cash and in shares, but each part is bounded in one.
        """
        payoff, spot = self.payoff, self.market.spot
        return (
            Frame(lambda s: evaluate(payoff, s) * (spot / (s + spot)), self.market, False),
            Frame(lambda s: evaluate(payoff, s) * (s / (s + spot)), self.market, True),
        )

    @property
    def rate(self) -> float:
        """The yield of the unit of account."""
        return self.market.dividend if self.in_shares else self.market.rate

    @property
    def drift(self) -> float:
        """The drift of x."""
        return log_drift(self.market) + self.in_shares * self.market.volatility**2

    def worth(self, x: Array) -> Array:
        """The payoff at x, in the unit of account."""
        growth = np.exp(x)
        cash = evaluate(self.payoff, self.market.spot * growth)
        return cash / growth if self.in_shares else cash

    def in_cash(self, x: Array, values: Array) -> Array:
        """Today's `values` at x, converted back."""
        return values * np.exp(x) if self.in_shares else values

    def line(
        self, terminal: Array, floor: Array, maturity: float, wind: float, dx: float, steps: int
    ) -> tuple[Line, float]:
        """psi at maturity, to be carried by `wind` in all; and the constant that lifts it."""
        discount = math.exp(-self.rate * maturity)
        lift = lift_for(floor) * max(1.0, discount)
        line = Line(
            terminal * discount + lift,
            courant=-wind / steps / dx,
            diffusion=self.market.volatility**2 * maturity / (2 * steps * dx**2),
            scheme=MPDATA,
            edges=log_linear(-dx if self.in_shares else dx),
        )
        return line, lift

    def reach(self, maturity: float, tolerance: float) -> tuple[float, float, float]:
        """How far x can stray below and above its mean path and matter; and the payoff's size."""
        deviation = self.market.volatility * math.sqrt(maturity)
        x = deviation * _SCAN + [[0.0], [self.drift * maturity]]
        size = np.abs(self.worth(x)).max(axis=0)
        typical = max(float(size[_CORE].max()), tolerance)
        odds = np.exp(max(0.0, -self.rate * maturity) - _SCAN**2 / 2)
        matters = _SCAN[_CORE | (np.maximum(size, typical) * odds > TRUNCATION * tolerance)]
        if size[[0, -1]].max() * odds[0] > 1e-13 * typical:
            raise ValueError(f"payoff={self.payoff!r} grows too fast to price at this volatility")
        return (0.5 - matters[0]) * deviation, (0.5 + matters[-1]) * deviation, typical

    def roughness(self, low: float, high: float) -> Roughness:
        """Where the payoff is not smooth, between x = `low` and `high`."""
        if (known := strikes(self.payoff)) is None:
            return find_roughness(self.worth, low, high)
        places = (math.log(strike / self.market.spot) for strike in known if strike > 0)
        breaks = np.array([x for x in places if low < x < high])
        return Roughness(breaks, breaks)

    def upper_envelope(self, x: Array) -> Array:
        """The better side of a jump: one who may exercise can wait the instant it takes."""
        return np.maximum(self.worth(x - 1e-10), self.worth(x + 1e-10))

    def pins(self, breaks: Array) -> list[float]:
        """The jumps and concave kinks, at which an American value keeps a kink; nearest first."""
        step = 1e-6
        bend = self.worth(breaks - step) + self.worth(breaks + step)
        top = self.upper_envelope(breaks)
        return sorted(breaks[bend - 2 * top < -1e-10 * np.abs(top)].tolist(), key=abs)

    def horizon(self, maturity: float, reach: float, tolerance: float) -> float:
        """The time after which the drift has carried x out of the money for good, if it does.

        Cutting an American option short there keeps a thin layer at the strike within the
        grid's means when the drift dwarfs the volatility.
        """
        if self.market.volatility * math.sqrt(maturity) * LEAST_REACH > abs(self.drift) * maturity:
            return maturity
        fractions = np.geomspace(1e-12, 1, 241)[:, None]
        x = self.drift * maturity * fractions + reach * np.sqrt(fractions) * _SCAN / MOST_REACH
        growth = math.exp(max(0.0, -self.rate * maturity))
        (alive,) = np.nonzero(np.abs(self.worth(x)).max(axis=1) * growth > TRUNCATION * tolerance)
        if not alive.size:
            return maturity
        return maturity * float(fractions[min(alive[-1] + 1, len(fractions) - 1), 0])
