"""Geometric Brownian motion, and what the solver asks of any model of one asset.

With x = ln(S / spot), the value is counted in cash, as in the paper, or in shares if that keeps it
smaller, as for a call. Either way psi = exp(-rate t) value obeys eq. 7 with constant coefficients:
in shares, the rate is the dividend yield and the drift is larger by sigma^2.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.pricing.one_factor.legs import Leg, Mesh, Slab
from mpdata_pricing.transport.line import Line


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    """How x moves until `maturity`. The two shifts are for vega and rho, and change no grid."""

    market: Any  # each kind of dynamics has its own
    maturity: float
    volatility: float  # the one that sizes the grid
    in_shares: bool = False
    smooth: bool = True  # whether the error is a power series in the cell size
    volatility_shift: float = 0.0
    rate_shift: float = 0.0
    steady: ClassVar[bool] = True  # whether one set of coefficients lasts a whole leg

    @property
    def rate(self) -> float:
        """The yield of the unit of account."""
        return self.market.dividend if self.in_shares else self.market.rate + self.rate_shift

    @property
    def carry(self) -> float:
        """The growth rate of the forward price."""
        return self.market.rate + self.rate_shift - self.market.dividend

    @property
    def variance(self) -> float:
        """sigma^2."""
        return (self.market.volatility + self.volatility_shift) ** 2

    @property
    def drift(self) -> float:
        """The motion of a grid that feels no wind."""
        return self.carry + (0.5 if self.in_shares else -0.5) * self.variance

    def deviation(self, start: float, end: float) -> float:
        """How far diffusion spreads y between two times."""
        return self.volatility * math.sqrt(end - start)

    def strays(self, deviations: Array) -> Array:
        """How far x leaves the drift's path, with the odds of so many standard deviations."""
        return deviations * self.deviation(0.0, self.maturity)

    def stretch(self, y: Array) -> Array:
        """The z at each y."""
        return y

    def unstretch(self, z: Array) -> Array:
        """The y at each z."""
        return z

    def cuts(self, start: float, end: float) -> list[float]:
        """The times that part a leg into slabs."""
        return [start, end]

    def pace(self, leg: Leg, start: float, end: float) -> float:
        """The steps between two times that would make lambda^2 = 1 at level 0."""
        return (self.deviation(start, end) / leg.cell) ** 2

    def is_windy(self, mesh: Mesh) -> bool:
        """Whether the cell Peclet number is above 2."""
        return abs(self.drift - mesh.leg.motion) * mesh.cell > self.variance

    def prepare(self, line: Line, mesh: Mesh, lift: float) -> Iterator[Slab]:
        """Give `line` the coefficients of each slab in turn, and yield the slab to be stepped."""
        wind, cell = self.drift - mesh.leg.motion, mesh.cell
        for slab in mesh.slabs:
            dt = (slab.end - slab.start) / slab.steps
            line.flow = (-wind * dt / cell, self.variance * dt / (2 * cell**2))
            yield slab


def black_scholes(market: BlackScholes, maturity: float) -> Dynamics:
    """The dynamics of a constant volatility."""
    return Dynamics(market=market, maturity=maturity, volatility=market.volatility)
