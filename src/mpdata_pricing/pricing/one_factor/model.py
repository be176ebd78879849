"""A Black-Scholes contract on a ladder of grids.

The grid moves with the drift, which leaves MPDATA only the Fickian pseudo-velocity to carry.
An American option keeps it still, so that what exercise pays at a node does not change, unless
the drift is so strong that a still grid would need far more cells.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.payoffs import evaluate
from mpdata_pricing.pricing.grid import STABLE_LAMBDA2
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.stencil import POINTS, stencil
from mpdata_pricing.pricing.refinement import TRUNCATION, Sample, fineness
from mpdata_pricing.pricing.smoothing import hat_averages

COARSEST = 4  # cells per standard deviation at level 0
MILD_DRIFT, STRONG_DRIFT = 2.0, 10.0  # standard deviations covered by the drift
MARGIN = 2  # cells kept beyond the part of the line that is still in play


@dataclass(frozen=True, eq=False)
class Profile:
    """Today's values in cash at `x`, which is `first` cells and on from the grid's anchor."""

    first: int
    x: Array
    values: Array
    exercised: NDArray[np.bool_]


class OneFactor:
    """The `Model` of a one-factor contract."""

    def __init__(self, frame: Frame, maturity: float, american: bool, tolerance: float) -> None:
        self.frame, self.american, self.smooth = frame, american, not american
        below, above, self.unit = frame.reach(maturity, tolerance)
        if american and (cut := frame.horizon(maturity, max(below, above), tolerance)) < maturity:
            maturity = cut
            below, above, self.unit = frame.reach(maturity, tolerance)
        self.maturity, self.negligible = maturity, TRUNCATION * tolerance / 2
        self.deviation = frame.market.volatility * math.sqrt(maturity)

        travel = frame.drift * maturity
        if not american:  # cheap here, and it keeps the edges' error out of the curve's ends
            below, above = below + self.deviation, above + self.deviation
        start = min(0.0, travel) if american else travel
        end = max(0.0, travel) if american else travel
        roughness = frame.roughness(start - below - self.deviation, end + above + self.deviation)
        self.mesh = roughness.mesh
        self.pins = frame.pins(roughness.breaks) if american else []

        # A pin, or a drift out of the money, holds a sharp feature in one place.
        here, there = frame.worth(np.array([0.0, travel]))
        strongest = STRONG_DRIFT if self.pins or there <= here else MILD_DRIFT
        self.still = american and abs(travel) <= strongest * self.deviation
        self.wind = travel if self.still else 0.0  # over the whole life, as is the grid's motion
        self.motion = travel - self.wind
        self.widest = min(0.0, self.wind) - below, max(0.0, self.wind) + above
        self.low, self.high = self.widest

        # At level 0 the wind crosses a cell no faster than diffusion does, and dx <= 1/2.
        self.dx = self.deviation / max(
            COARSEST, 2 * abs(self.wind) / self.deviation, 2 * self.deviation
        )
        self.anchor = self.pins[0] if self.still and self.pins else 0.0
        if self.still and len(self.pins) > 1:
            gap = abs(self.pins[1] - self.anchor)
            self.dx = gap / (2 * math.ceil(gap / self.dx / 2))
        # A multiple of 4, so that every level takes a whole number of steps.
        self.steps = 4 * math.ceil(STABLE_LAMBDA2 * (self.deviation / self.dx) ** 2 / 4 - 1e-9)
        self._prices: list[float] = []
        self._signed = False

    def _layout(self, level: int) -> tuple[float, int, int, int]:
        """The cell size, the first and last node as counted from the anchor, and the steps."""
        dx = self.dx / fineness(level)
        first = math.floor((min(self.low, -POINTS * dx) - self.anchor) / dx)
        last = math.ceil((max(self.high, POINTS * dx) - self.anchor) / dx)
        return dx, first, last, round(self.steps * fineness(level) ** 2)

    def work(self, level: int) -> int:
        """Cells times steps at this level."""
        _, first, last, steps = self._layout(level)
        return (last + 1 - first) * steps

    def _floor(self, x: Array) -> Array:
        return (self.frame.upper_envelope(x) if self.pins else self.frame.worth(x)) / self.unit

    def least_value(self, x: Array) -> Array:
        """What no value in cash can be below; extrapolation might otherwise undershoot it."""
        if self.american:
            return evaluate(self.frame.payoff, self.frame.market.spot * np.exp(x))
        return np.full_like(x, -np.inf if self._signed else 0.0)

    def sample(self, level: int) -> Sample[Profile]:
        """Run MPDATA at this level."""
        dx, first, last, steps = self._layout(level)
        x = self.anchor + dx * np.arange(first, last + 1)
        terminal = hat_averages(self.frame.worth, x + self.motion, self.mesh) / self.unit
        floor = self._floor(x + self.motion) if self.american else terminal
        terminal = np.maximum(terminal, floor)
        line, lift = self.frame.line(terminal, floor, self.maturity, self.wind, dx, steps)
        self._signed |= bool(floor.min() < 0)
        decay = self.frame.rate * self.maturity / steps
        if self.still or not self.american:
            line.advance(steps, floor if self.american else None, decay, lift)
        else:
            for remaining in reversed(range(steps)):
                floor = self._floor(x + self.motion * remaining / steps)
                line.advance(1, floor * math.exp(-decay * remaining), lift=lift)
        values = self.frame.in_cash(x, (line.field - lift) * self.unit)
        exercised = (line.field <= floor + lift) & self.american
        profile = Profile(first, x, values, exercised)

        if self.anchor:
            used, weights = stencil(x, self.pins)
            price = float(weights[0] @ values[used])
        else:
            price = float(values[-first])
        round_off = math.ulp(lift) * self.unit * steps / 4
        if not self.american:
            return Sample(price, profile, round_off)
        self._prices.append(price)
        premium = (line.field - (floor + lift)) * self.unit
        doubt = round_off + self._doubt(profile, premium, price)
        if self.still:
            self._trim(profile)
        return Sample(price, profile, doubt)

    def _doubt(self, profile: Profile, premium: Array, price: float) -> float:
        """Error that several grids can share, so that their agreement would hide it."""
        if len(self.pins) > (2 if self.still else 0):  # a pin off the nodes: first order only
            return 2 * float(np.ptp(self._prices[-4:]))
        # A grid exercises only at nodes. The premium over the payoff should be a parabola that
        # touches zero; its dip below is what a boundary between nodes costs. Allow twice that.
        x, exercised, doubt = profile.x, profile.exercised, 0.0
        dx = x[1] - x[0]
        for face in np.flatnonzero(exercised[2:-3] != exercised[3:-2]) + 2:
            node, outward = (face, 1) if exercised[face] else (face + 1, -1)
            near, far = premium[node + outward], premium[node + 2 * outward]
            slope, bend = (4 * near - far) / 2, far - 2 * near
            pinned = any(abs(pin - x[node]) < dx / 2 for pin in self.pins)
            if bend > 0 and not pinned and x[node] * outward < dx / 2:
                distance = max(0.0, abs(x[node]) - abs(self.wind) - abs(self.motion))
                odds = math.erfc(distance / self.deviation / math.sqrt(2))
                if 0 <= price < profile.values[node]:
                    odds = min(odds, price / profile.values[node])
                doubt += odds * min(slope**2 / bend, bend)
        return float(doubt)

    def _trim(self, profile: Profile) -> None:
        """Drop the ends that are exercised or worthless today, and so at all later times too.

        A coarse grid can end a thin tail too soon, so a worthless end gets a wide margin, by
        which the next level can also grow again.
        """
        x, worthless = profile.x, np.abs(profile.values) < self.negligible
        (in_play,) = np.nonzero(~(profile.exercised | worthless))
        if in_play.size:
            left, right = MARGIN * (x[1] - x[0]) + worthless[[0, -1]] * self.deviation / 2
            self.low = max(self.widest[0], min(0.0, x[in_play[0]]) - left)
            self.high = min(self.widest[1], max(0.0, x[in_play[-1]]) + right)
