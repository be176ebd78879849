"""Merton's (1976) jumps, as a source term beside the transport of eq. 7:

    d(psi)/d(tau) = ... + intensity (E[psi(x + J)] - psi),    J normal.

The drift is lower by intensity (E[exp J] - 1), which keeps the forward price. Counted in shares,
jumps are E[exp J] times as frequent, and their mean is larger by their variance. The source is held
over a slab at its value for the slab's middle, which is extrapolated from the last two.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Merton
from mpdata_pricing.pricing.one_factor.black_scholes import Dynamics
from mpdata_pricing.pricing.one_factor.curve import WIDE, scatter
from mpdata_pricing.pricing.one_factor.legs import Mesh, Slab
from mpdata_pricing.transport.line import Line

SLABS, SLABS_PER_JUMP = 6, 3  # over the whole life; they keep the source's error below the grid's
TAIL = 8.0  # standard deviations of a jump
LEAST_DIFFUSION = 0.005  # of the jumps' own spread: a grid is sized for no less than that


@dataclass(frozen=True, kw_only=True)
class Jumps(Dynamics):
    """Diffusion and jumps."""

    market: Merton
    steady = False

    @property
    def _law(self) -> tuple[float, float, float]:
        """The intensity, mean and deviation of the jumps, in the unit of account."""
        mean, deviation = self.market.jump_mean, self.market.jump_deviation
        tilt = math.exp(mean + deviation**2 / 2) if self.in_shares else 1.0
        return self.market.intensity * tilt, mean + self.in_shares * deviation**2, deviation

    @property
    def drift(self) -> float:
        gain = math.expm1(self.market.jump_mean + self.market.jump_deviation**2 / 2)
        return super().drift - self.market.intensity * gain

    def strays(self, deviations: Array) -> Array:
        """By Chernoff's bound, which a normal law meets with equality in its exponent."""
        (intensity, mean, deviation), diffused = self._law, self.deviation(0.0, self.maturity)
        slopes = np.geomspace(0.01, 20 / diffused + 1, 60)[:, None] * np.where(
            deviations < 0, -1, 1
        )
        exponents = np.minimum(slopes * mean + (slopes * deviation) ** 2 / 2, 300.0)
        jumped = intensity * self.maturity * np.expm1(exponents)
        cumulants = np.maximum(jumped, 0.0) + (slopes * diffused) ** 2 / 2
        return np.sign(deviations) * ((cumulants + deviations**2 / 2) / np.abs(slopes)).min(axis=0)

    def cuts(self, start: float, end: float) -> list[float]:
        count = (SLABS / self.maturity + SLABS_PER_JUMP * self._law[0]) * (end - start)
        return np.linspace(start, end, max(1, math.ceil(count)) + 1).tolist()

    def prepare(self, line: Line, mesh: Mesh, lift: float) -> Iterator[Slab]:
        (intensity, mean, deviation), count = self._law, len(mesh.y)
        # The odds of each jump in cells. One longer than the line ends beyond it all the same.
        normal = np.linspace(-TAIL, TAIL, 65 + 8 * math.ceil(TAIL * deviation / mesh.cell))
        cells = np.clip((mean + deviation * normal) / mesh.cell, -count - WIDE, count + WIDE)
        margin, density = math.ceil(np.abs(cells).max()) + WIDE, np.exp(-(normal**2) / 2)
        odds = np.zeros(2 * margin + 1)
        scatter(odds, margin - cells, density / density.sum())
        padded = np.empty(1 << (count + 2 * margin).bit_length())
        spectrum, inside = np.fft.rfft(odds, len(padded)), padded[margin : margin + count]

        earlier = None
        for slab in super().prepare(line, mesh, lift):
            psi = inside[:] = line.field - lift
            # Beyond a wall nothing is left, and its own node stands for both sides of it.
            padded[:margin], padded[margin + count :] = psi[[0, -1]] * np.logical_not(
                mesh.leg.walls
            )
            inside[[0, -1]] = (psi[[0, -1]] + padded[[0, -1]]) / 2
            expected = np.fft.irfft(np.fft.rfft(padded) * spectrum)[2 * margin :][:count]
            gain = intensity * (expected - psi)
            midway = gain if earlier is None else 1.5 * gain - 0.5 * earlier
            line.source, earlier = midway * ((slab.end - slab.start) / slab.steps), gain
            yield slab


def jumps(market: Merton, maturity: float) -> Dynamics:
    """The dynamics of Merton's model."""
    spread = math.sqrt(market.intensity) * math.hypot(market.jump_mean, market.jump_deviation)
    volatility = max(market.volatility, LEAST_DIFFUSION * spread)
    return Jumps(market=market, maturity=maturity, volatility=volatility)
